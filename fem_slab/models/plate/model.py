"""The proven plate as the analyses use it: solving it, checking it and refining it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.models.criterion import Criterion
from fem_slab.models.fields import Fields
from fem_slab.models.model import Model, State
from fem_slab.models.plate.bracket import (
    TOLERANCE,
    Bracket,
    solve_both,
    solve_from_below,
    solve_lower,
    solve_upper,
)
from fem_slab.models.plate.check import residuals
from fem_slab.models.plate.first_mesh import first_mesh, with_edge_rows, without_bridges
from fem_slab.models.plate.maps import bracket_map
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.refinement import coarseness, refine
from fem_slab.models.plate.unfolding import unfolded
from fem_slab.structure import Part

# Refinement gives up when this many meshes in a row have not narrowed the bracket by a fifth.
_PATIENCE = 4
# A finer mesh than this that widens the bracket has run out of the solver's digits, as happens without steel.
_FINE = 3000
# Measured on flat slabs of 12 to 90 bays: below this many elements, the upper bound saves more by steering
# the refinement than it costs.
_LARGE = 2000
_ONE_STEP = 3  # times the accuracy: a gap that one more mesh is likely to close
_ROUGH = 16  # the gap over the precision of a lower bound that only steers


@dataclass(frozen=True, kw_only=True, eq=False)
class PlateState(State[SlabMesh]):
    """A state whose load factor is the upper end of a bracket."""

    lower: float
    bracket: Bracket
    proof: Bracket | None = None
    """The bracket on the whole slab, once it has passed the check."""
    residuals: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, bracket: Bracket, points: Floats, forces: Floats) -> "PlateState":
        """From a bracket and its supports' points and forces."""
        return cls(
            mesh=bracket.plate.mesh,
            load_factor=bracket.upper,
            lower=0.0,
            shear_share=bracket.work[1],
            support_points=points,
            support_forces=forces,
            fields=partial(_map, bracket),
            bracket=bracket,
        ).with_bracket(bracket)

    def with_bracket(self, bracket: Bracket) -> "PlateState":
        """The state with other bounds from the same mechanism."""
        return replace(
            self,
            load_factor=0.0 if bracket.carries_nothing else max(bracket.upper, bracket.lower),
            lower=bracket.lower,
            bracket=bracket,
            fields=partial(_map, bracket),
        )


@dataclass(frozen=True)
class PlateModel(Model[SlabMesh]):
    """The layered Mindlin plate or, with a criterion that has no shear limit, the thin one."""

    criterion: Callable[[tuple[Part, ...], float], Criterion] = Criterion.of
    name: str = "plate"
    takes_given_mesh = False  # Such triangles suit other analyses.

    def first_mesh(self, symmetry: Symmetry, size: float | None, accuracy: float, limit: int) -> SlabMesh:
        criterion = self.criterion(symmetry.folded.parts, 1.0)
        mesh = without_bridges(Plate(first_mesh(symmetry, limit, accuracy, size, criterion), criterion))
        return with_edge_rows(Plate(mesh, criterion), limit)

    def solve(self, mesh: SlabMesh, accuracy: float, shear_reduction: float = 1.0) -> PlateState:
        return PlateState.of(*solve_both(self.plate(mesh, shear_reduction), _precision(accuracy)))

    def solve_from_above(self, mesh: SlabMesh, accuracy: float, shear_reduction: float = 1.0) -> PlateState:
        return PlateState.of(*solve_upper(self.plate(mesh, shear_reduction), _precision(accuracy)))

    def rescaled(self, mesh: SlabMesh, state: State[SlabMesh]) -> PlateState:
        """From the same mechanism, and the same forces multiplied by the least change in a plastic moment.

        The check fails if constant loads, shear or a support cannot follow them.
        """
        assert isinstance(state, PlateState)
        old, plate = state.bracket, self.plate(mesh)
        resisting = old.plate.strengths > 0
        scale = float((plate.strengths[resisting] / old.plate.strengths[resisting]).min())
        new = Bracket.of(plate, old.mechanism).with_forces(old, scale)
        forces = state.support_forces * new.upper / old.upper if old.upper > 0 else state.support_forces
        return PlateState.of(new, state.support_points, forces)

    def assess(self, states: Sequence[State[SlabMesh]], accuracy: float) -> tuple[float, SlabMesh | None]:
        last, widths = states[-1], [state.load_factor - (state.lower or 0) for state in states]
        assert isinstance(last, PlateState)
        gap = last.bracket.gap
        stalled = len(widths) > _PATIENCE and widths[-1] > 0.8 * widths[-1 - _PATIENCE]
        if stalled or (last.mesh.elements > _FINE and widths[-1] > 1.2 * min(widths)):
            return gap, None
        finer = refine([last.bracket], _share_to_cut(gap, accuracy))
        return gap, finer if finer.elements > last.mesh.elements else None

    def from_below(
        self, last: State[SlabMesh], mesh: SlabMesh, accuracy: float
    ) -> Iterator[tuple[float, SlabMesh]]:
        """It costs a third of a bracket. A rough solve also spreads its mechanism over all equal bays."""
        assert isinstance(last, PlateState)
        if mesh.elements < _LARGE or not (last.lower and last.bracket.plate.strengths.all()):
            return
        width = (last.load_factor - last.lower) / max(coarseness(last.bracket), last.bracket.noise)
        gap = last.gap
        with suppress(SolverError):
            while gap > _ONE_STEP * accuracy:
                bracket = solve_from_below(self.plate(mesh), last.load_factor, min(gap, 0.5) / _ROUGH)
                before = gap
                gap = min(width * coarseness(bracket), last.load_factor - bracket.lower) / bracket.lower
                finer = refine([bracket], _share_to_cut(gap, accuracy))
                if not (accuracy < gap < before and finer.elements > mesh.elements):
                    return
                yield bracket.lower, finer
                mesh = finer

    def verified(self, symmetry: Symmetry, state: State[SlabMesh], accuracy: float) -> PlateState | None:
        """Forces that fail the check are solved for more closely, and then with eased edges."""
        assert isinstance(state, PlateState)
        for eased_edges in (False,) if state.bracket.plate.strengths.all() else (False, True):
            if proven := self.checked(symmetry, state):
                return proven
            with suppress(SolverError):
                state = state.with_bracket(
                    solve_lower(state.bracket, min(_precision(accuracy), 1e-5), eased_edges=eased_edges)
                )
        return self.checked(symmetry, state)

    def checked(self, symmetry: Symmetry, state: State[SlabMesh]) -> PlateState | None:
        """The state with its proof, if its fields pass the independent check on the whole slab."""
        assert isinstance(state, PlateState)
        bracket = state.bracket
        proof = unfolded(bracket, symmetry.mirrors, symmetry.whole, self.criterion(symmetry.whole.parts, 1.0))
        found = residuals(proof)
        if max(found.values()) > TOLERANCE or bracket.lower > bracket.upper + 100 * bracket.noise:
            return None
        return replace(state, proof=proof, residuals=found)

    def plate(self, mesh: SlabMesh, shear_reduction: float = 1.0) -> Plate:
        """The mesh with its strengths."""
        criterion = self.criterion(mesh.plan.parts, shear_reduction)
        if not criterion.moments.any():
            raise NoAnswerError("The slab has no steel, so in plastic bending it carries no load.")
        return Plate(mesh, criterion)


def _map(bracket: Bracket) -> Fields:
    """The forces of a bracket that was solved from above alone are found when they are first looked at."""
    return bracket_map(bracket if bracket.dual_mechanism else solve_lower(bracket, _precision(1.0)))


def _share_to_cut(gap: float, accuracy: float) -> float:
    """Of the gap. The last step need only go as far as the accuracy."""
    return float(np.clip(2 * (1 - 0.9 * accuracy / max(gap, accuracy)), 0.35, 0.75))


def _precision(accuracy: float) -> float:
    """How closely each bound is solved."""
    return min(accuracy / 20, 1e-3)
