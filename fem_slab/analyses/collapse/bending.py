"""The slab in bending alone, which is all that yield lines describe."""

from dataclasses import dataclass
from functools import cached_property

from fem_slab.analyses.adaptive import Method, Refinement, placed, refine_to_collapse
from fem_slab.errors import NoAnswerError
from fem_slab.mesh.folding import Folding
from fem_slab.models.criterion import Criterion
from fem_slab.models.fields import Fields
from fem_slab.models.model import State
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import silent
from fem_slab.structure.plan import Plan
from fem_slab.structure.sections import Part

NOTABLE_SHEAR = 0.25
"""With this share of the work in shear, the mechanism is no longer that of bending."""


def _thin(parts: tuple[Part, ...], shear_reduction: float) -> Criterion:
    return Criterion.of(parts, shear_reduction).thin()


@dataclass(frozen=True, eq=False)
class InBending:
    """The thin plate with the slab's own plastic moments. It is solved when it is first asked for."""

    plan: Plan
    folding: Folding
    mesh: object | None  # one that is refined for this mechanism already

    @classmethod
    def of(cls, refinement: Refinement) -> "InBending":
        """For the slab of a refinement."""
        suits = refinement.last.lower is not None and refinement.last.shear_share < NOTABLE_SHEAR
        return cls(refinement.plan, refinement.folding, refinement.last.mesh if suits else None)

    @property
    def load_factor(self) -> float:
        """Its upper bound, which is zero if it cannot stand."""
        return self._solved[0].load_factor if self._solved else 0.0

    @cached_property
    def fields(self) -> Fields | None:
        """Its mechanism, if it can stand."""
        if not self._solved:
            return None
        state, folding = self._solved
        return placed(state.fields, folding).unfolded(folding.placed_mirrors)

    @cached_property
    def _solved(self) -> tuple[State, Folding] | None:
        method = Method(PlateModel(_thin))
        try:
            if self.mesh:
                return method.model.solve_from_above(self.mesh, method.accuracy), self.folding
            refinement = refine_to_collapse(self.plan, method, silent)
        except NoAnswerError:
            return None  # Only arching or a solid's struts held it up.
        return refinement.last, refinement.folding
