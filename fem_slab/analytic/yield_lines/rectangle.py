"""The classical patterns of a rectangle under uniform pressure.

Equation numbers are those of Liu Zhengbao's paper on the length of top bars in slabs. Each of its patterns is
a roof: a region turns about every supported edge, and w = min(distance from an edge / that edge's reach).
Opposite regions share a span in proportion to √(m + m′) (eqs 7 and 8), which leaves one unknown length.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import sqrt

import numpy as np
import shapely

from fem_slab.analytic.yield_lines.mechanism import RigidMechanism
from fem_slab.arrays import Floats
from fem_slab.errors import NoAnswerError
from fem_slab.section.capacities import ByFace
from fem_slab.structure import Restraint

_X_EDGES, _Y_EDGES = ("west", "east"), ("south", "north")
# A region that no bar resists shrinks to nothing. This much of the longer span keeps it a region.
_NARROWEST = 2e-5


@dataclass(frozen=True)
class RectanglePattern:
    """A pattern on the rectangle from (0, 0) to (lx, ly), and the uniform pressure in Pa that it carries."""

    name: str
    pressure: float
    lx: float
    ly: float
    reach: dict[str, float]  # by supported edge: how far from it its region has deflected by 1, in m
    corner: bool = False  # the roof stays at rest, and the free corner breaks off along the diagonal

    def planes(self) -> Floats:
        """Each region's deflection w = w₀ + sx·x + sy·y, as (regions, 3)."""
        distance = {
            "west": (0, 1, 0),
            "east": (self.lx, -1, 0),
            "south": (0, 0, 1),
            "north": (self.ly, 0, -1),
        }
        least = _NARROWEST * max(self.lx, self.ly)
        planes = np.array(
            [np.divide(distance[edge], max(reach, least)) for edge, reach in self.reach.items()]
        )
        return np.array([np.zeros(3), planes.sum(axis=0) - (1, 0, 0)]) if self.corner else planes

    def mechanism(self, origin: tuple[float, float] = (0.0, 0.0)) -> RigidMechanism:
        """The rigid regions, with the rectangle's south-west corner at `origin`."""
        planes, regions = self.planes(), []
        for index, plane in enumerate(planes):
            corners = np.array([[0, 0], [self.lx, 0], [self.lx, self.ly], [0, self.ly]], dtype=float)
            for other in np.delete(planes, index, axis=0):
                corners = _where_positive(corners, plane - other if self.corner else other - plane)
            regions.append(shapely.make_valid(shapely.Polygon(corners + origin), method="structure"))
        return RigidMechanism(np.array(regions), planes, np.array(origin))


def rectangle_pattern(
    lx: float, ly: float, edges: Mapping[str, Restraint], moments: ByFace
) -> RectanglePattern:
    """The weakest classical pattern. `edges` maps south, east, north and west to simple, clamped or free."""
    patterns = list(_patterns(lx, ly, edges, moments))
    if not patterns:
        raise NoAnswerError("Nothing holds the slab up. Support two edges, or clamp one.")
    return min(patterns, key=lambda pattern: pattern.pressure)


def least_steel_ratio(
    lx: float, ly: float, pressure: float, lever: float, thickness: float, fy: float
) -> float:
    """ρ = q·ly²·(3 − 1/λ²)/(24·z·h·fy), for the short span ly, λ = lx/ly and the lever arm z in m.

    This is the steel of both directions and both faces together, for four like edges, at mx/my = 1/(3λ² − 2).
    """
    short, long = sorted((lx, ly))
    return pressure * short**2 * (3 - (short / long) ** 2) / (24 * lever * thickness * fy)


@dataclass(frozen=True)
class _Span:
    """One direction of the slab: its length, its bars, and the hogging moment at each supported end."""

    length: float
    sagging: float
    top: float
    hogging: dict[str, float]

    @property
    def strength(self) -> float:
        """(Σ √(m + m′))², which is 4·m between two simple edges."""
        return sum(sqrt(self.sagging + moment) for moment in self.hogging.values()) ** 2

    def share(self, length: float) -> dict[str, float]:
        """A length divided among the supported ends, by eqs 7 and 8."""
        roots = {edge: sqrt(self.sagging + moment) for edge, moment in self.hogging.items()}
        total = sum(roots.values())
        return {edge: length * (root / total if total else 1 / len(roots)) for edge, root in roots.items()}


def _patterns(
    lx: float, ly: float, edges: Mapping[str, Restraint], moments: ByFace
) -> Iterator[RectanglePattern]:
    x, y = (
        _Span(length, bottom, top, {e: top * edges[e].clamps for e in ends if edges[e].bears})
        for length, bottom, top, ends in zip(
            (lx, ly), moments[:2], moments[2:], (_X_EDGES, _Y_EDGES), strict=True
        )
    )
    for main, other in ((y, x), (x, y)):
        # The `main` regions cross their whole span, and the `other` ones are triangles at its sides.
        if len(main.hogging) == 2:
            name = "a ridge with lines to the corners" if other.hogging else "a beam"
            fixed, growing = main.strength * other.length / main.length, 0.0
        elif len(main.hogging) == 1 and (other.hogging or any(edge.clamps for edge in edges.values())):
            name = "lines from the corners to a free edge" if other.hogging else "a cantilever"
            fixed, growing = (
                sum(main.hogging.values()) * other.length / main.length,
                main.sagging / main.length,
            )
        else:
            continue
        pressure, depth = _least_pressure(
            fixed, growing, other.strength * main.length, main.length, other.length
        )
        yield RectanglePattern(name, pressure, lx, ly, main.share(main.length) | other.share(depth))
    if len(x.hogging) == len(y.hogging) == 1:
        pressure = 6 * (x.top / lx**2 + y.top / ly**2)
        yield RectanglePattern(
            "the free corner breaks off", pressure, lx, ly, x.share(lx) | y.share(ly), True
        )


def _least_pressure(
    fixed: float, growing: float, falling: float, span: float, width: float
) -> tuple[float, float]:
    """The least q, and its s ≤ width, in q·span·(width/2 − s/6) = fixed + growing·s + falling/s.

    s is the joint depth of the triangles. This is eq. 6 for four edges, and eqs 12 and 15 for three, so the
    root of dq/ds = 0 gives eqs 10, 14 and 17. With no triangles it is a beam.
    """
    if falling == 0:
        return 2 * fixed / (span * width), 0.0
    depth = min(width, 3 * width / (1 + sqrt(1 + 3 * width * (3 * width * growing + fixed) / falling)))
    return (fixed + growing * depth + falling / depth) / (span * (width / 2 - depth / 6)), depth


def _where_positive(corners: Floats, plane: Floats) -> Floats:
    """The part of a convex polygon where a plane is not negative."""
    height = plane[0] + corners @ plane[1:]
    following, next_height = np.roll(corners, -1, axis=0), np.roll(height, -1)
    crosses = height * next_height < 0
    share = height / np.where(crosses, height - next_height, 1)
    candidates = np.stack([corners, corners + share[:, None] * (following - corners)], axis=1)
    return candidates[np.column_stack([height >= 0, crosses])]
