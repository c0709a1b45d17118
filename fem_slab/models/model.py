"""What the collapse analyses ask of a finite-element model, be it a plate or the solid."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from fem_slab.arrays import Floats
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.models.fields import Fields
from fem_slab.structure import Plan

CARRIES_NOTHING = (
    "The slab carries no load: it can fold along a line that no steel crosses on the tension side. Look for "
    "a face or a direction without bars, such as the top over a cantilever's support or at a corner between "
    "free edges."
)


class Mesh(Protocol):
    """A dataclass whose `plan` may be replaced by that of the same slab with other steel or load factors."""

    @property
    def plan(self) -> Plan:
        """The plan that it covers, which may be folded along its mirrors."""

    @property
    def elements(self) -> int:
        """The number of elements."""


M = TypeVar("M", bound=Mesh)


@dataclass(frozen=True, kw_only=True, eq=False)
class State(Generic[M]):
    """The collapse state on one mesh. Like the mesh, it covers the folded plan alone."""

    mesh: M
    load_factor: float
    lower: float | None = None
    """A load factor that is proven to be carried, from a model that can prove one."""
    shear_share: float
    """The share of the plastic work that is done in transverse shear."""
    support_points: Floats  # (points, 2), in m
    support_forces: Floats  # (points,), upward, in N, at collapse
    fields: Callable[[], Fields]
    """Makes the fields, with the largest deflection scaled to 1. The points have at least `deflection` and
    `displacement`, and the cells `plastic_strain_increment` and `plastic_work`, their share of the whole."""

    @property
    def gap(self) -> float:
        """How far the load factor lies above the lower bound, as a share of that bound."""
        return self.load_factor / self.lower - 1 if self.lower else math.inf

    @property
    def excludes_unity(self) -> bool:
        """Whether the loads as given are proven to be carried, or shown to be too much."""
        return self.load_factor < 1 or (self.lower or 0) >= 1


class Model(ABC, Generic[M]):
    """A discretisation together with the way to refine it."""

    name: str
    default_accuracy = 0.02
    element_cost = 1
    """How many elements each of its own counts as, against the limit on their number."""
    takes_given_mesh = True
    """Whether a mesh file's own triangles may be its first mesh."""

    @abstractmethod
    def first_mesh(self, symmetry: Symmetry, size: float | None, accuracy: float, limit: int) -> M:
        """A mesh of the size that the user chose, or else a coarse one, of at most `limit` elements."""

    @abstractmethod
    def solve(self, mesh: M, accuracy: float, shear_reduction: float = 1.0) -> State[M]:
        """The collapse state under the loads of the mesh's plan, solved closely enough for the accuracy."""

    def solve_from_above(self, mesh: M, accuracy: float, shear_reduction: float = 1.0) -> State[M]:
        """The same, where no lower bound is wanted."""
        return self.solve(mesh, accuracy, shear_reduction)

    def rescaled(self, mesh: M, state: State[M]) -> State[M] | None:
        """Unchecked bounds for a state's mesh with other steel, if the model finds them without a solve."""
        return None

    @abstractmethod
    def assess(self, states: Sequence[State[M]], accuracy: float) -> tuple[float, M | None]:
        """The relative error of the last state's load factor, and the mesh to try next, if any would help.

        The states are those of successive meshes, and there may be only one.
        """

    def from_below(self, last: State[M], mesh: M, accuracy: float) -> Iterator[tuple[float, M]]:
        """Rough lower bounds alone, from `mesh` on, each with a finer mesh. They end near the accuracy."""
        return iter(())

    def checked(self, symmetry: Symmetry, state: State[M]) -> State[M] | None:
        """The state if it passes the model's own check as it is, or else None."""
        return state

    def verified(self, symmetry: Symmetry, state: State[M], accuracy: float) -> State[M] | None:
        """The same, after any attempt to mend a state that fails."""
        return state
