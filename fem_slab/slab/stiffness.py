"""Bending stiffnesses that the user gives in place of the section's."""

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import PlainValidator, model_validator

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.slab.base import Description
from fem_slab.slab.given import ByDirection, Quantity
from fem_slab.slab.quantities import AS_TABLE, BendingStiffness, Poisson, by_direction, within
from fem_slab.structure import XY

_Depths = Annotated[XY, PlainValidator(by_direction(within(units.DEPTH, 1e-3, 10))), AS_TABLE]


class Stiffness(Description):
    """Bending stiffnesses for the elastic analysis: `Dx` and `Dy`, or the concrete `depth` in {x, y}.

    A precast composite slab has its whole depth along the planks, and only the depth above the joints across
    them.

    Parameters:
        Dx, Dy: In N·m, or such as "9000 kN*m".
        depth: In m, or such as "150 mm".
        poisson: Takes the place of the concrete's.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Stiffness(depth={"x": "150 mm", "y": "90 mm"}).depth
        XY(x=0.15, y=0.09)
    """

    Dx: BendingStiffness | None = None
    Dy: BendingStiffness | None = None
    depth: _Depths | None = None
    poisson: Poisson | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            Dx: Quantity | None = None,
            Dy: Quantity | None = None,
            depth: ByDirection | None = None,
            poisson: Quantity | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.Dx is None) != (self.Dy is None) or (self.Dx is None) == (self.depth is None):
            raise BadValueError("", None, "give either both Dx and Dy, or depth = {x, y}")
        return self
