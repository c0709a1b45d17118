"""The result of an elastic analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fem_slab.analyses.elastic.readings import Centre, Readings
from fem_slab.analyses.elastic.series import Row
from fem_slab.analyses.elastic.wood_armer import FIELDS, Strip
from fem_slab.analyses.viewable import Viewable
from fem_slab.analytic.levy import Coefficients
from fem_slab.assess.once import once
from fem_slab.models.fields import Fields
from fem_slab.results import Axes, Result, draw
from fem_slab.section.capacities import ByFace
from fem_slab.section.rigidity import Rigidity
from fem_slab.structure import Plan


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ElasticResult(Result, Readings, Viewable):
    """The deflections and moments of an uncracked thin plate under the loads as given.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.elastic("floor-panel", check=False)
        >>> result.centre.mx > 0
        True
    """

    _keys = f"""{Readings._keys} method span_ratio coefficients by_equation released_supports panels elements
        error_estimate averaging_length table reactions design_moments strips"""

    plan: Plan
    """The slab on its supports as they were analysed."""
    method: str
    """"series" or "finite elements"."""
    stiffness: Rigidity
    """Outside any zones."""
    fields: Fields
    strips: tuple[Strip, ...]
    """The totals across each line that was asked for."""
    _reactions: Callable[[], dict[str, float]]
    panels: int | None = None
    """How many panels take live load by turns, under chequerboard loading."""
    elements: int | None = None
    error_estimate: float | None = None
    """The relative error of the finite elements' readings."""
    averaging_length: float | None = None
    """The diameter of the discs over which infinite moments were averaged, if the slab has any."""
    coefficients: Coefficients | None = None
    by_equation: Centre | None = None
    """The centre of a series' slab, with Poisson's ratio added by the paper's equation 32."""
    check: Readings | None = None
    """The finite elements' readings, beside a series."""
    table: tuple[Row, ...] | None = None

    @once
    def reactions(self) -> dict[str, float]:
        """The whole upward force at each support by its name, in N, under all the loads."""
        return self._reactions()

    @property
    def design_moments(self) -> ByFace:
        """The largest of Wood and Armer's, for bars along x and y, in N·m/m."""
        return ByFace(*(float(self.fields.point_data[name].max()) for name in FIELDS))

    @property
    def span_ratio(self) -> float | None:
        """lx/(r·ly) of a rectangle: the proportions of the isotropic plate that bends alike."""
        rectangle = self.plan.rectangle
        return rectangle.lx / (self.stiffness.stretch * rectangle.ly) if rectangle else None

    @property
    def released_supports(self) -> list[str]:
        """The names of those that were let go, since their whole reaction would pull."""
        pairs = zip(self.slab.plan.tied_down().supports, self.plan.supports, strict=True)
        return [tied.name for tied, analysed in pairs if tied.restraint != analysed.restraint]

    def plot(self, ax: Axes | None = None, *, field: str | None = None) -> Any:
        """Maps of the deflection and the moments, as a list of axes; or one `field`, on one axes."""
        if ax is None and field is None:
            return draw("pictures.elastic:draw_fields", self)
        return draw("pictures.elastic:draw_field", self, field or "deflection", ax)

    def _caption(self) -> str:
        return self._title("Elastic response")

    def _values(self) -> dict[str, Any]:
        return super()._values() | {
            "stiffness": {key: getattr(self.stiffness, key) for key in ("Dx", "Dy", "poisson")},
            "check": self.check and self.check._values() | {"difference": self.difference(self.check)},
        }
