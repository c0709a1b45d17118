"""What a slab may have besides its outline: openings, columns, walls and zones.

On a slab from a mesh or a drawing, the name of a group or a layer may stand for any coordinates.
"""

from typing import Self

from pydantic import model_validator

from fem_slab.errors import BadValueError
from fem_slab.slab.bars import Bars
from fem_slab.slab.base import Description
from fem_slab.slab.quantities import OutlineOrName, PathOrName, PointOrName, Thickness, Width, Widths


class Opening(Description):
    """A hole with free edges and no load inside."""

    outline: OutlineOrName


class Column(Description):
    """A column. With `size` or `diameter` it holds the slab flat; without, it is a point support."""

    at: PointOrName
    size: Widths | None = None
    diameter: Width | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.size and self.diameter:
            raise BadValueError("", None, "give size or diameter, not both")
        return self


class Wall(Description):
    """A line support that the slab runs over."""

    along: PathOrName


class Zone(Description):
    """An area whose thickness or bars replace the slab's. Where zones give the same key, the later wins."""

    outline: OutlineOrName
    thickness: Thickness | None = None
    bottom: Bars | None = None
    top: Bars | None = None
