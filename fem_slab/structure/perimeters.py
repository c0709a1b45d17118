"""Control perimeters for punching: those that the free edges and the openings allow."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.plan import Plan
from fem_slab.structure.shapes import areas, lines, segments
from fem_slab.structure.supports import Support

_NEAREST_EDGES = 4
_STEPS = 30  # to an offset, in which a wall's perimeter is cut where it comes nearer to the rest of the wall


class Shape(NamedTuple):
    """How some rules draw a perimeter."""

    square: bool = False  # whether it keeps the footprint's corners
    shadows: float = 0.0  # the distance within which an opening counts, in m
    widens_slots: bool = False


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

    @property
    def is_straight_across(self) -> bool:
        """Whether it runs to two opposite edges, as a section in one-way shear does."""
        return len(self.towards) == 2 and bool(self.towards[0] @ self.towards[1] < -0.98)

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

    def perimeters(
        self, footprint: BaseGeometry, offset: float, shape: Shape, longest: float = math.inf
    ) -> list[Perimeter]:
        """Those at an `offset` that could govern, with the shortest first.

        The others run to other free edges, and cross none. Each loses the shadows of the openings, and
        whatever faces the middle of a side that is over the `longest`.
        """
        hull = footprint.convex_hull
        reach = hull.length / 2 + 4 * offset
        solid = self.solid.intersection(hull.buffer(3 * reach, quad_segs=1))
        holes = [
            each
            for each in self.holes
            if each.dwithin(hull, reach + shape.shadows) and not each.intersects(hull.centroid)
        ]
        lost = shapely.union_all([self._shadows(hull, shape), *_middles(hull, longest, offset)])
        ways = self._ways(hull, reach, openings=False)
        rings = [self._ring(hull, way, offset, shape.square, solid) for way in ways]
        rings = sorted((ring for ring in rings if self.has_length(ring)), key=_rank)
        if not rings:
            return []
        others = [ring for ring in rings[1:] if not (self._is_cut(ring) or ring.is_straight_across)]
        closed = min((ring.length for ring in (rings[0], *others) if ring.sides == 4), default=math.inf)
        plain, *others = [rings[0], *(ring for ring in others if ring.length <= closed)]
        if lost.is_empty and not holes:
            return [plain, *others]

        def shaded(way: Floats) -> Perimeter:
            ring = self._ring(hull, way, offset, shape.square, solid.difference(shapely.union_all(holes)))
            return replace(ring, lines=lines(ring.lines.difference(lost), 0))

        rings = [shaded(way) for way in (*ways, *self._ways(hull, reach, openings=True))]
        shortest = min(filter(self.has_length, rings), key=_rank, default=plain)
        if shortest.sides >= plain.sides:  # An opening makes no edge column into an inner one.
            shortest = replace(shortest, whole=plain.whole, towards=plain.towards)
        return [shortest, *(replace(shaded(ring.towards), whole=ring.whole) for ring in others)]

    def has_length(self, perimeter: Perimeter) -> bool:
        """Whether any of it lies on the slab."""
        return perimeter.whole.length > 100 * self.plan.tolerance and perimeter.whole.intersects(
            self.plan.outline
        )

    def _is_cut(self, perimeter: Perimeter) -> bool:
        """Whether it ends on a free edge other than those that it runs to."""
        edges, normals, of_openings = self._free
        is_own = (normals @ perimeter.towards.T > 0.98).any(axis=1)
        return bool(
            shapely.dwithin(edges[~is_own & ~of_openings], perimeter.whole, self.plan.tolerance).any()
        )

    def _shadows(self, footprint: BaseGeometry, shape: Shape) -> BaseGeometry:
        centre = footprint.centroid
        near = [
            each
            for each in self.holes
            if each.dwithin(footprint, shape.shadows) and not each.intersects(centre)
        ]
        if shape.widens_slots:
            near = [_widened(centre, opening) for opening in near]
        return shapely.union_all([_shadow(centre, opening) for opening in near])

    def round_a_wall(
        self, piece: BaseGeometry, walls: BaseGeometry, offset: float, shape: Shape
    ) -> Perimeter:
        """That of a wall's end or corner, which stays open where the wall goes on."""
        inside = piece.buffer(offset, join_style="mitre" if shape.square else "round")
        pieces = segments(inside.boundary.intersection(self.plan.outline).segmentize(offset / _STEPS))
        middles = shapely.points(pieces.mean(axis=1))
        rest = walls.intersection(piece.buffer(4 * offset)).difference(piece.buffer(self.plan.tolerance))
        is_own = ~shapely.dwithin(rest, middles, shapely.distance(piece, middles))
        whole = shapely.line_merge(shapely.multilinestrings(pieces[is_own])).simplify(self.plan.tolerance)
        whole = lines(whole, 0)
        return Perimeter(
            lines(whole.difference(self._shadows(piece, shape)), 0),
            whole,
            areas(inside.intersection(self.plan.outline)),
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
        return Perimeter(ring, ring, areas(inside.intersection(self.plan.outline)), way)


def _rank(perimeter: Perimeter) -> tuple[float, int]:
    """The shortest comes first, and of those that only rounding tells apart the one with most edges."""
    return float(f"{perimeter.length:.4g}"), perimeter.sides


def _widened(centre: BaseGeometry, opening: BaseGeometry) -> BaseGeometry:
    """An opening that is l₁ long toward a centre and l₂ wide, made √(l₁·l₂) wide if that is more."""
    middle = np.array(opening.centroid.coords[0])
    away = middle - centre.coords[0]
    corners = shapely.get_coordinates(opening.oriented_envelope)[:3]
    short, long = sorted(np.diff(corners, axis=0), key=np.linalg.norm)
    length, width = np.linalg.norm([long, short], axis=1)
    if abs(long @ away) / length <= abs(short @ away) / width:
        return opening
    across = short / width
    gain = math.sqrt(length / width) - 1
    wider = shapely.transform(
        opening, lambda points: points + gain * np.outer((points - middle) @ across, across)
    )
    return opening if wider.intersects(centre) else wider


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
