"""A load that the slab is proven to carry, and one that is proven to break it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fem_slab import units
from fem_slab.analyses.inputs import element_limit, quantity, screened
from fem_slab.analyses.viewable import Viewable
from fem_slab.arguments import callback, public
from fem_slab.arrays import Floats
from fem_slab.assess.limits import governing, plastic_limits, proven_plate
from fem_slab.assess.placement import placement
from fem_slab.assess.requirements import require_strength
from fem_slab.display import outward
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import Method, require_strength_left
from fem_slab.models.fields import Fields
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.maps import bracket_fields, hinge_lines
from fem_slab.models.plate.model import PlateState
from fem_slab.progress import ProgressOption, silent
from fem_slab.results import Axes, Result, draw
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure.stability import require_held


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BoundsResult(Result, Viewable):
    """Two factors on the variable loads, between which a thin slab collapses in bending.

    Examples:
        >>> import fem_slab as fs
        >>> fs.bounds("floor-panel", gap="20%").residual < 1e-6
        True
    """

    _keys = "lower upper gap residual residuals elements load_case placement"

    lower: float
    """The slab carries every load factor up to this one."""
    upper: float
    """The slab carries no load factor above this one."""
    residuals: dict[str, float]
    """What the independent checks found: `equilibrium`, `yield`, `compatibility` and `work`."""
    elements: int
    """The number of elements in the part of the slab that was analysed."""
    _proof: Bracket
    _origin: Floats

    @property
    def gap(self) -> float:
        """upper / lower − 1."""
        return max(self.upper / self.lower - 1, 0.0) if self.lower > 0 else math.inf

    @property
    def residual(self) -> float:
        """The largest of `residuals`."""
        return max(self.residuals.values())

    @property
    def load_case(self) -> str | None:
        """The load case or the combination that governs, if there is a choice or a code."""
        return self.slab.combination.name if self.slab.combination else None

    @property
    def placement(self) -> dict[str, Any] | None:
        """Where the loads that move are at their worst."""
        return placement(self.slab)

    @cached_property
    def fields(self) -> Fields:  # type: ignore[override]
        """The lower bound's moments and their utilisation, and the upper bound's mechanism."""
        return bracket_fields(self._proof, self._origin)

    def plot(self, ax: Axes | None = None, *, field: str | None = None) -> Any:
        """One map of "mx", "my", "mxy", "utilisation" or "mechanism", on `ax` if it is given.

        With neither argument, a sheet of them all, whose list of axes is returned.
        """
        hinges = hinge_lines(self._proof, self._origin)
        maps = draw("pictures.bounds:BoundsMaps", self.slab.plan, self.fields, *hinges)
        if ax is None and field is None:
            return maps.sheet(self._caption())
        return maps.draw(field or "mechanism", ax)

    def _caption(self) -> str:
        return f"{self._title('Proven bounds')}\nload factor from {outward(self.lower, self.upper, 5)}"


@public
def bounds(
    slab: Case,
    *,
    gap: float | str = 0.02,
    max_elements: int = MAX_ELEMENTS,
    progress: ProgressOption = silent,
) -> BoundsResult:
    """A lower and an upper bound on the load factor at which a thin slab collapses in bending.

    The bounds hold however far the mesh is refined: each is checked afresh from its own field.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        gap: The share by which the upper bound may lie above the lower, such as 0.02 or "2%".
        max_elements: The number of elements at which refinement stops, with a warning.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `BoundsResult`.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.bounds("floor-panel", gap="10%")
        >>> 2.9 < result.lower < result.upper < 1.1 * result.lower
        True
    """
    slab = analysable(slab)
    method = thin_method(slab, gap, max_elements)
    require_strength(slab)
    require_held(slab.plan_of_all_cases)
    cases = plastic_limits(loadings(slab), method, callback(progress))
    case = governing(cases)
    refinement = case.refinement
    require_strength_left(refinement)
    state = refinement.last
    assert isinstance(state, PlateState) and state.proof
    warnings = (*refinement.warnings("gap-not-reached"), *screened(case.slab, case.upper))
    return BoundsResult(
        slab=case.slab,
        warnings=warnings,
        lower=min(case.assured for case in cases),
        upper=case.upper,
        residuals=dict(state.residuals),
        elements=state.mesh.elements,
        _proof=state.proof,
        _origin=refinement.symmetry.origin,
    )


def thin_method(slab: Slab, gap: float | str, max_elements: int) -> Method:
    """The proven plate with no limit on shear. Raises InputError if a limit makes no sense."""
    limit = element_limit(max_elements)
    return Method(proven_plate(slab, thin=True), quantity("gap", gap, units.RATIO, 1e-4, 0.5), None, limit)
