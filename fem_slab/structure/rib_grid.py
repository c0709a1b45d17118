"""Where the ribs of a rectangular waffle slab lie."""

import math
from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.structure.plan import Rectangle
from fem_slab.structure.sections import XY

# A span may be this many spacings from a whole number and still be divided evenly, as 10 m is by 833 mm.
_ROUNDING = 0.02


def stations(span: float, spacing: float) -> Floats:
    """The places of the ribs across a span, both ends included. Leftover length shortens the two end bays."""
    bays = max(1, math.ceil(span / spacing - _ROUNDING))
    if abs(span / spacing - bays) <= _ROUNDING:
        return np.linspace(0, span, bays + 1)
    return np.clip(span / 2 + spacing * (np.arange(bays + 1) - bays / 2), 0, span)


@dataclass(frozen=True, eq=False)
class RibGrid:
    """The nodes at which ribs cross, measured from the rectangle's south-west corner, in m."""

    rectangle: Rectangle
    x: Floats  # of the ribs that run along y
    y: Floats  # of the ribs that run along x

    @classmethod
    def of(cls, rectangle: Rectangle, spacing: XY) -> "RibGrid":
        """The grid of ribs this far apart, centred on the rectangle."""
        return cls(rectangle, stations(rectangle.lx, spacing.y), stations(rectangle.ly, spacing.x))

    def ribs_along(self, axis: int) -> tuple[Floats, Floats]:
        """The places of the ribs along x (0) or y (1), and the width of slab whose steel each one holds."""
        places = self.x if axis else self.y
        borders = np.concatenate([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
        return places, np.diff(borders)

    def lines(self, axis: int) -> Floats:
        """(ribs, 2 ends, 2): the ribs along x (0) or y (1), in the slab's coordinates."""
        places, ends = (self.x, self.y[[0, -1]]) if axis else (self.y, self.x[[0, -1]])
        across, along = np.meshgrid(places, ends, indexing="ij")
        return np.asarray(
            np.stack([across, along] if axis else [along, across], axis=-1) + self.rectangle.origin
        )

    def nearest_node(self, point: Floats) -> Floats:
        """The node nearest to a point, both in the slab's coordinates."""
        x, y = point - self.rectangle.origin
        node = [self.x[np.abs(self.x - x).argmin()], self.y[np.abs(self.y - y).argmin()]]
        return np.asarray(np.add(node, self.rectangle.origin))
