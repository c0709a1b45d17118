"""The ribs of a waffle slab."""

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import BeforeValidator, PlainValidator, model_validator

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.slab.base import Description
from fem_slab.slab.given import ByDirection, Quantity
from fem_slab.slab.quantities import AS_TABLE, by_direction, within
from fem_slab.structure import XY

_Spacings = Annotated[XY, PlainValidator(by_direction(within(units.DEPTH, 0.01, 20))), AS_TABLE]
_Sizes = Annotated[XY, PlainValidator(by_direction(within(units.DEPTH, 1e-3, 5))), AS_TABLE]
_Topping = Annotated[float, BeforeValidator(within(units.DEPTH, 0, 2))]


class Ribs(Description):
    """Ribs in both directions. The slab's thickness is the overall depth.

    A size is one value or {"x": ..., "y": ...}, where x means the ribs that run along x.

    Parameters:
        spacing, width: In m, or such as "900 mm".
        topping: Its thickness in m, which is zero for a bare grid.
        depth: The overall depth in m, needed only to make one set shallower.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Ribs(spacing="1 m", width="125 mm", topping="80 mm").solidity
        XY(x=0.125, y=0.125)
    """

    spacing: _Spacings
    width: _Sizes
    topping: _Topping
    depth: _Sizes | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            spacing: ByDirection,
            width: ByDirection,
            topping: Quantity,
            depth: ByDirection | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _leave_voids(self) -> Self:
        for width, spacing in zip(self.width, self.spacing, strict=True):
            if width >= spacing:
                reason = f"must be below the spacing of {1e3 * spacing:g} mm; a solid slab needs no ribs"
                raise BadValueError("width", f"{1e3 * width:g} mm", reason)
        return self

    def check_fit(self, thickness: float | None) -> None:
        """Raise an InputError unless these ribs make a slab of this overall depth."""
        if thickness is None:
            raise BadValueError("thickness", None, "a slab with ribs needs its overall depth here")
        depths = self.depths(thickness)
        if abs(max(depths) - thickness) > 1e-9:
            reason = f"the deeper ribs must have the slab's thickness, {1e3 * thickness:g} mm"
            raise BadValueError("ribs.depth", f"{1e3 * max(depths):g} mm", reason)
        if self.topping > min(depths) + 1e-9:
            reason = f"is more than the overall depth of {1e3 * min(depths):g} mm, which includes the topping"
            raise BadValueError("ribs.topping", f"{1e3 * self.topping:g} mm", reason)

    def depths(self, thickness: float) -> XY:
        """The overall depth of the ribs along x and along y."""
        return self.depth or XY(thickness, thickness)

    @property
    def solidity(self) -> XY:
        """The share of the slab's width that each set of ribs fills."""
        return XY(self.width.x / self.spacing.x, self.width.y / self.spacing.y)

    def mean_thickness(self, thickness: float) -> float:
        """The volume of concrete per area, in m."""
        (x, y), share = (depth - self.topping for depth in self.depths(thickness)), self.solidity
        return self.topping + share.x * x + share.y * y - share.x * share.y * min(x, y)
