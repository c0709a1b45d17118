"""Control perimeters for punching: the shortest that the free edges and the openings allow."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.plan import Plan
from fem_slab.structure.shapes import lines, segments
from fem_slab.structure.supports import Support

_NEAREST_EDGES = 4


@dataclass(frozen=True, eq=False)
class Perimeter:
    """Lines at one distance from a footprint."""

    lines: BaseGeometry  # those that count
    whole: BaseGeometry  # the same before the openings' shadows are taken away
    inside: BaseGeometry  # the slab within them
    towards: Floats  # (free edges that it runs to, 2): their outward normals

    @property
    def length(self) -> float:
        """In m."""
        return float(self.lines.length)

    @property
    def sides(self) -> int:
        """4 for an inner place, 3 at an edge and 2 at a corner."""
        return 4 - len(self.towards)

    @cached_property
    def samples(self) -> tuple[Floats, Floats]:
        """(points, 2) along the whole of it, and the length that each stands for."""
        pieces = segments(self.whole.segmentize(self.whole.length / 200))
        return pieces.mean(axis=1), np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1)

    @cached_property
    def centre(self) -> Floats:
        """(2,): the centroid of the whole of it."""
        return np.array(self.whole.centroid.coords[0])


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The edges and openings of a plan."""

    plan: Plan

    @cached_property
    def _held(self) -> BaseGeometry:
        return shapely.line_merge(self.plan.held_along(Support.is_edge))

    @cached_property
    def holes(self) -> np.ndarray:
        """The openings that lie wholly inside the slab."""
        return np.array(
            [
                shapely.Polygon(ring)
                for piece in shapely.get_parts(self.plan.outline)
                for ring in piece.interiors
            ],
            dtype=object,
        )

    @cached_property
    def solid(self) -> BaseGeometry:
        """The slab with its openings filled in. Beyond a supported edge a perimeter goes on counting."""
        reach = 3 * max(part.thickness or 0 for part in self.plan.parts)
        beyond = self._held.buffer(reach, cap_style="flat", join_style="mitre")
        return shapely.union_all([self.plan.outline, beyond, *self.holes])

    @cached_property
    def _free(self) -> tuple[np.ndarray, Floats, np.ndarray]:
        """The straight free edges, their outward normals, and which of them belong to openings."""
        plan = self.plan
        pieces = segments(shapely.get_rings(shapely.get_parts(shapely.orient_polygons(plan.outline))))
        along, edges = pieces[:, 1] - pieces[:, 0], shapely.linestrings(pieces)
        free = (
            shapely.length(shapely.difference(edges, self._held.buffer(2 * plan.tolerance)))
            > 10 * plan.tolerance
        )
        normals = along[free, ::-1] * [1, -1] / np.linalg.norm(along[free], axis=1, keepdims=True)
        return (
            edges[free],
            normals,
            shapely.dwithin(shapely.union_all(self.holes), shapely.centroid(edges[free]), plan.tolerance),
        )

    def perimeter(
        self,
        footprint: BaseGeometry,
        offset: float,
        *,
        square: bool = False,
        shadows: float = 0.0,
        longest: float = math.inf,
    ) -> Perimeter:
        """The shortest at an `offset`, with round or `square` corners.

        It loses the shadow of each opening within the distance `shadows`, and whatever faces the middle of a
        side that is over the `longest`.
        """
        hull = footprint.convex_hull
        reach = hull.length / 2 + 4 * offset
        solid = self.solid.intersection(hull.buffer(3 * reach, quad_segs=1))
        holes = [
            each
            for each in self.holes
            if each.dwithin(hull, reach + shadows) and not each.intersects(hull.centroid)
        ]
        slab = solid.difference(shapely.union_all(holes))
        lost = shapely.union_all(
            [
                *(_shadow(hull.centroid, each) for each in holes if each.dwithin(hull, shadows)),
                *_middles(hull, longest, offset),
            ]
        )
        ways = self._ways(hull, reach, openings=False)
        plain = min((self._ring(hull, way, offset, square, solid) for way in ways), key=_rank)
        if lost.is_empty and not holes:
            return plain
        rings = [
            self._ring(hull, way, offset, square, slab)
            for way in (*ways, *self._ways(hull, reach, openings=True))
        ]
        found = min((replace(each, lines=lines(each.lines.difference(lost), 0)) for each in rings), key=_rank)
        # An opening makes no edge column into an inner one.
        return (
            found if found.sides < plain.sides else replace(found, whole=plain.whole, towards=plain.towards)
        )

    def round_a_wall(
        self, piece: BaseGeometry, walls: BaseGeometry, offset: float, *, square: bool, shadows: float
    ) -> Perimeter:
        """That of a wall's end or corner, which stays open where the wall goes on."""
        inside, beyond = (
            each.buffer(offset, join_style="mitre" if square else "round")
            for each in (piece, walls.intersection(piece.buffer(4 * offset)))
        )
        whole = lines(
            inside.boundary.difference(beyond.buffer(-offset / 100)).intersection(self.plan.outline), 0
        )
        lost = [
            _shadow(piece.centroid, each)
            for each in self.holes
            if each.dwithin(piece, shadows) and not each.intersects(piece.centroid)
        ]
        return Perimeter(
            lines(whole.difference(shapely.union_all(lost)), 0),
            whole,
            inside.intersection(self.plan.outline),
            np.zeros((0, 2)),
        )

    def _ways(self, hull: BaseGeometry, reach: float, *, openings: bool) -> list[Floats]:
        """Sets of up to two directions in which the perimeter may run out to a free edge."""
        edges, normals, of_openings = self._free
        distance = np.where(of_openings & (not openings), np.inf, shapely.distance(edges, hull))
        nearest: list[Floats] = []
        for index in np.argsort(distance)[: (distance < reach).sum()]:
            if len(nearest) < _NEAREST_EDGES and all(normals[index] @ each < 0.98 for each in nearest):
                nearest.append(normals[index])
        return [np.reshape(way, (-1, 2)) for count in range(3) for way in combinations(nearest, count)]

    def _ring(
        self, hull: BaseGeometry, way: Floats, offset: float, square: bool, slab: BaseGeometry
    ) -> Perimeter:
        swept, reach, near = hull, hull.length / 2 + 5 * offset, self.plan.tolerance
        for normal in way:
            swept = shapely.union(swept, affinity.translate(swept, *(reach * normal))).convex_hull
        grown = swept.buffer(
            offset,
            join_style="mitre" if square else "round",
            cap_style="square" if square else "round",
            mitre_limit=2,
        )
        pieces = shapely.get_parts(grown.intersection(slab))
        inside = shapely.union_all(pieces[shapely.dwithin(pieces, hull, near)])
        ring = lines(grown.boundary.intersection(slab).intersection(inside.buffer(near)), 10 * near)
        return Perimeter(ring, ring, inside.intersection(self.plan.outline), way)


def _rank(perimeter: Perimeter) -> tuple[float, int]:
    """The shortest comes first, and of those that only rounding tells apart the one with most edges."""
    return float(f"{perimeter.length:.4g}"), perimeter.sides


def _shadow(centre: BaseGeometry, opening: BaseGeometry) -> BaseGeometry:
    """All that lies between the tangents from a centre to an opening."""
    at = np.array(centre.coords[0])
    far = at + 1e3 * (segments(opening.exterior) - at)
    rays = shapely.polygons(np.concatenate([far, np.broadcast_to(at, (len(far), 1, 2))], axis=1))
    return shapely.union_all(rays[shapely.is_valid(rays)])


def _middles(hull: BaseGeometry, longest: float, offset: float) -> list[BaseGeometry]:
    """What lies beside each side of a footprint, but for half of the `longest` at each end."""
    found = []
    for start, end in segments(hull.simplify(offset / 1000).exterior) if hull.area else ():
        if (share := longest / 2 / np.linalg.norm(end - start)) < 0.5:
            middle = shapely.LineString([start + share * (end - start), end - share * (end - start)])
            found.append(middle.buffer(1.01 * offset, cap_style="flat"))
    return found
