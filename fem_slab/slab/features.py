"""What a slab may have besides its outline: openings, columns, walls, ground and zones.

On a slab from a mesh or a drawing, the name of a group or a layer may stand for any coordinates.
"""

from typing import Annotated, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from fem_slab.errors import BadValueError
from fem_slab.slab.bars import Bars, LinksGiven, read_angle
from fem_slab.slab.base import Description
from fem_slab.slab.quantities import (
    AreaLoad,
    OutlineOrName,
    PathOrName,
    PointOrName,
    Thickness,
    WholeMoment,
    Width,
    Widths,
)


class Opening(Description):
    """A hole with free edges and no load inside."""

    outline: OutlineOrName


class Column(Description):
    """A column. With `size`, `diameter` or `outline` it holds the slab flat; without, it is a point support.

    `moment` is the most that it takes from the slab about any axis, and 0 makes it a pin. One that is
    `resting` cannot pull. `angle` turns it about its centre.
    """

    at: PointOrName | None = None
    size: Widths | None = None
    diameter: Width | None = None
    outline: OutlineOrName | None = None
    angle: Annotated[float, BeforeValidator(read_angle)] = 0.0
    moment: WholeMoment | None = None
    resting: StrictBool = False

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.size and self.diameter:
            raise BadValueError("", None, "give size or diameter, not both")
        if self.at is None and self.outline is None:
            raise BadValueError("at", None, "this key is required, unless the column has an outline")
        if self.outline is not None and (self.at is not None or self.size or self.diameter):
            raise BadValueError(
                "outline", self.outline, "this replaces at, size and diameter; leave them out"
            )
        return self


class Wall(Description):
    """A line support that the slab runs over. One that is `resting` cannot pull.

    The support is its centre line, and its `thickness` only places the shear checks.
    """

    along: PathOrName
    resting: StrictBool = False
    thickness: Thickness | None = None


class Ground(Description):
    """Ground that pushes up with 0 to `bearing`, inside `outline` or everywhere, but for a `cavity`.

    Where two overlap, the later one counts.
    """

    bearing: AreaLoad
    outline: OutlineOrName | None = None
    cavity: OutlineOrName | None = None


class Zone(Description):
    """An area whose thickness, bars or links replace the slab's. The later of two zones wins."""

    outline: OutlineOrName
    thickness: Thickness | None = None
    bottom: Bars | None = None
    top: Bars | None = None
    links: LinksGiven | None = None
