"""A load that the slab is proven to carry, and one that is proven to break it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fem_slab import units
from fem_slab.analyses.bounds.scope import scope_warnings, statement
from fem_slab.analyses.inputs import element_limit, quantity, require_strength
from fem_slab.analyses.viewable import Viewable
from fem_slab.analyses.worst.bending import envelope
from fem_slab.analyses.worst.moving import placement
from fem_slab.arguments import callback, public
from fem_slab.arrays import Floats
from fem_slab.display import outward
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import Method, require_strength_left
from fem_slab.models.criterion import Criterion
from fem_slab.models.fields import Fields
from fem_slab.models.plate.bracket import TOLERANCE, Bracket
from fem_slab.models.plate.maps import bracket_fields, hinge_lines
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.progress import ProgressOption, silent
from fem_slab.results import Result, Summary, Table, draw
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.combinations import loadings
from fem_slab.structure.stability import require_held

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CHECKS = {
    "equilibrium": "lower bound, equilibrium",
    "yield": "lower bound, yield",
    "compatibility": "upper bound, compatibility",
    "work": "upper bound, work equation",
}
_OTHER_FACE = (
    "These bounds are for each face's own bars. Collapse also counts the other face's unless "
    "other_face = false, and so may find more than this upper bound."
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BoundsResult(Result, Viewable):
    """Two factors on the variable loads, between which a thin slab collapses in bending.

    Examples:
        >>> import fem_slab as fs
        >>> fs.bounds("floor-panel", gap="20%").residual < 1e-6
        True
    """

    _state: PlateState
    _lower: float  # of every combination
    _origin: Floats

    @property
    def _proof(self) -> Bracket:
        assert self._state.proof
        return self._state.proof

    @property
    def lower(self) -> float:
        """The slab carries every load factor up to this one."""
        return self._lower

    @property
    def upper(self) -> float:
        """The slab carries no load factor above this one."""
        return self._state.load_factor

    @property
    def gap(self) -> float:
        """upper / lower − 1."""
        return max(self.upper / self.lower - 1, 0.0) if self.lower > 0 else math.inf

    @property
    def residuals(self) -> dict[str, float]:
        """What the independent checks found: `equilibrium`, `yield`, `compatibility` and `work`."""
        return dict(self._state.residuals)

    @property
    def residual(self) -> float:
        """The largest of them."""
        return max(self.residuals.values())

    @property
    def elements(self) -> int:
        """The number of elements in the part of the slab that was analysed."""
        return self._state.mesh.elements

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

    def plot(self, ax: "Axes | None" = None, *, field: str | None = None) -> Any:
        """One map of "mx", "my", "mxy", "utilisation" or "mechanism", on `ax` if it is given.

        With neither argument, a sheet of them all, whose list of axes is returned.
        """
        hinges = hinge_lines(self._proof, self._origin)
        maps = draw("pictures.bounds:BoundsMaps", self.slab.plan, self.fields, *hinges)
        return (
            maps.sheet(self._caption())
            if ax is None and field is None
            else maps.draw(field or "mechanism", ax)
        )

    def summary(self) -> Summary:
        lower, upper = outward(self.lower, self.upper, 5).split(" to ")
        rows = [("Lower bound", f"load factor {lower}"), ("Upper bound", f"load factor {upper}")]
        if self.lower:
            rows.append(("Gap", f"{100 * self.gap:.2f} %"))
        if self.slab.plan.uniform_pressure:
            low, high = (
                self._show.value(self.slab.plan.pressure_at(each), "pressure")
                for each in (self.lower, self.upper)
            )
            rows.append(("Collapse pressure", f"{outward(low, high, 5)} {self._show.unit('pressure')}"))
        copies = self._proof.plate.mesh.elements // self.elements
        part = {1: "the slab", 2: "half of the slab", 4: "a quarter of the slab"}[copies]
        rows.append(("Mesh", f"{self.elements:,} elements on {part}"))
        checks = [(label, f"{self.residuals[key]:.1e}") for key, label in _CHECKS.items()]
        return Summary(
            self._title("Proven bounds"),
            [
                Table(rows),
                Table(checks, (f"Independent check, limit {TOLERANCE:.0e}", "residual")),
                f"{statement(self.slab)} {self._self_weight_note()}",
                *([] if self.slab.given_by_moments else [_OTHER_FACE]),
            ],
        )

    def _caption(self) -> str:
        return f"{self._title('Proven bounds')}\nload factor from {outward(self.lower, self.upper, 5)}"

    def _values(self) -> dict[str, Any]:
        return {
            "lower": self.lower,
            "upper": self.upper,
            "gap": self.gap if self.lower else None,
            "residual": self.residual,
            "residuals": self.residuals,
            "elements": self.elements,
            "load_case": self.load_case,
            "placement": self.placement,
        }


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
    slab, progress = analysable(slab), callback(progress)
    method = thin_method(gap, max_elements)
    require_strength(slab)
    require_held(slab.plan_of_all_cases)
    cases = envelope(loadings(slab), method, progress)
    slab, refinement = cases.governing
    require_strength_left(refinement)
    state = refinement.last
    assert isinstance(state, PlateState)
    warnings = (*refinement.warnings("gap-not-reached"), *scope_warnings(slab, state.load_factor, refinement))
    return BoundsResult(
        slab=slab,
        warnings=warnings,
        _state=state,
        _lower=cases.lower or 0.0,
        _origin=refinement.symmetry.origin,
    )


def thin_method(gap: float | str, max_elements: int) -> Method:
    """The thin plate with the hand method's moments. Raises InputError if a limit makes no sense."""
    limit = element_limit(max_elements)
    return Method(PlateModel(Criterion.by_hand), quantity("gap", gap, units.RATIO, 1e-4, 0.5), None, limit)
