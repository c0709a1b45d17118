"""Where a slab may punch: at columns, under concentrated loads, and at the ends and corners of walls."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices
from fem_slab.structure.bearers import bearers, footprint_of, strip
from fem_slab.structure.plan import Plan
from fem_slab.structure.sections import Part
from fem_slab.structure.shapes import segments
from fem_slab.structure.supports import Support

ZONE = 1.5
"""In effective depths: how far a punching zone reaches, and how much of a wall's end punches."""
_NEIGHBOURS = 4  # effective depths between footprints whose widest control perimeters touch
# A patch with a longer border, in effective depths, is left to one-way shear: going round its corners adds
# less than a half to the border of its punching zone.
_LARGEST_PATCH = 19
_SHARP, _SHARP_END = np.radians(210), np.radians(150)  # of slab round a wall's corner, and round its end
_CLEAR = 2  # what the face of a zone can carry, over its border


@dataclass(frozen=True, eq=False)
class Place:
    """A footprint that a control perimeter goes round."""

    name: str
    footprint: BaseGeometry
    columns: tuple[Support, ...] = ()  # or a wall that stands free
    walls: BaseGeometry | None = (
        None  # for the end or corner of a wall or a long column: what goes on from it
    )
    joined: bool = False  # whether it is several that stand close
    members: tuple[str, ...] = ()  # the names of the loads on it

    @property
    def is_load(self) -> bool:
        """Whether it pushes down."""
        return not self.columns and self.walls is None

    @property
    def centre(self) -> Floats:
        """(2,), in m."""
        return np.array(self.footprint.centroid.coords[0])

    def part(self, plan: Plan) -> Part:
        """The section that it stands on."""
        return part_at(plan, self.footprint.centroid)

    def depth(self, plan: Plan) -> float:
        """The effective depth there, in m."""
        return self.part(plan).depth(int(not self.is_load))


def part_at(plan: Plan, point: BaseGeometry) -> Part:
    """The nearest to a point."""
    return plan.parts[int(shapely.distance([part.region for part in plan.parts], point).argmin())]


def parts_at(plan: Plan, points: Floats) -> Indices:
    """The index of the part that each of some (points, 2) lies in, or is nearest to."""
    found = np.zeros(len(points), dtype=int)
    if len(plan.parts) == 1:
        return found
    left = np.arange(len(points))
    for index, part in enumerate(plan.parts):
        shapely.prepare(part.region)
        inside = shapely.contains_xy(part.region, *points[left].T)
        found[left[inside]] = index
        left = left[~inside]
    found[left] = shapely.STRtree([part.region for part in plan.parts]).nearest(shapely.points(points[left]))
    return found


def single_places(plan: Plan) -> list[Place]:
    """Each column, each footprint of loads, and each end and corner of a wall."""
    columns = [
        Place(
            each.name, (each.footprint or each.geometry).intersection(plan.outline) or each.geometry, (each,)
        )
        for each in plan.supports
        if each.is_column()
    ]
    footprints: list[tuple[BaseGeometry, list[str]]] = []
    for load in plan.loads:
        if load.concentrated and load.intensity:
            hull = load.geometry.convex_hull
            same = (names for shape, names in footprints if shape.hausdorff_distance(hull) <= plan.tolerance)
            if (names := next(same, None)) is None:
                footprints.append((hull, names := []))
            names.append(load.name)
    loads = [
        Place(" and ".join(dict.fromkeys(names)), shape, members=tuple(names)) for shape, names in footprints
    ]
    loads = [each for each in loads if each.footprint.length < _LARGEST_PATCH * each.depth(plan)]
    return [*columns, *loads, *wall_tips(plan)]


def places(plan: Plan) -> list[Place]:
    """Those that the slab itself must carry, and each pair and cluster of them that stand close.

    A wall that stands free and a column are the same to the slab. Both punch as a whole and, if they are
    long, at each end.
    """
    singles = single_places(plan)
    piers = [place if place.footprint.area else _widened(plan, place) for place in singles if place.columns]
    piers += _free_walls(plan)
    on_piers = shapely.union_all([pier.footprint for pier in piers])
    tips = [
        tip for tip in singles if tip.walls is not None and not on_piers.intersects(tip.footprint.centroid)
    ]
    supports = shapely.union_all([bearer.shape for bearer in bearers(plan)])
    loads = [
        place
        for place in singles
        if place.is_load and not supports.dwithin(place.footprint.centroid, place.depth(plan) / 2)
    ]
    ends = [end for pier in piers for end in _ends(plan, pier)]
    return [*piers, *loads, *tips, *ends, *_joined(plan, piers), *_joined(plan, loads)]


def _widened(plan: Plan, point: Place) -> Place:
    return replace(point, footprint=footprint_of(plan, point.columns[0]).intersection(plan.outline))


def _free_walls(plan: Plan) -> Iterator[Place]:
    """Each that is straight, and meets no edge and no other support."""
    for wall in filter(Support.is_wall, plan.supports):
        others = [support.footprint or support.geometry for support in plan.supports if support is not wall]
        is_free = not shapely.dwithin(
            [plan.outline.boundary, *others], wall.geometry, 10 * plan.tolerance
        ).any()
        if is_free and len(segments(shapely.line_merge(wall.geometry).simplify(plan.tolerance))) == 1:
            footprint = strip(plan, wall.geometry, wall.thickness).intersection(plan.outline)
            yield Place(wall.name, footprint, (wall,))


def _ends(plan: Plan, pier: Place) -> Iterator[Place]:
    """Those of a pier that is longer than it is wide by two punching zones."""
    corners = shapely.get_coordinates(pier.footprint.oriented_envelope)[:3]
    short, long = sorted(np.diff(corners, axis=0), key=np.linalg.norm)
    length = float(np.linalg.norm(long))
    zone = ZONE * pier.depth(plan)
    if length - np.linalg.norm(short) <= 2 * zone:
        return
    middle = (corners[0] + corners[2]) / 2
    for way in (-long, long):
        end = middle + way / 2
        stretch = shapely.LineString([end, end - zone * way / length]).buffer(length, cap_style="flat")
        name = f"the end of {pier.name} at {plan.show.point(end, 2)}"
        yield Place(name, pier.footprint.intersection(stretch), walls=pier.footprint)


def _joined(plan: Plan, singles: list[Place]) -> Iterator[Place]:
    shapes, reach = (
        np.array([each.footprint for each in singles], dtype=object),
        [_NEIGHBOURS * each.depth(plan) for each in singles],
    )
    close = shapely.STRtree(shapes).query(shapes, "dwithin", reach).T.tolist() if singles else []
    groups = {frozenset(pair) for pair in close if pair[0] != pair[1]}
    clusters = list(groups)
    while pair := next(((one, other) for one, other in combinations(clusters, 2) if one & other), None):
        clusters = [each for each in clusters if each not in pair] + [pair[0] | pair[1]]
    for group in sorted(map(sorted, groups | set(clusters))):
        members = [singles[index] for index in group]
        name = " and ".join(dict.fromkeys(each.name for each in members))
        columns = tuple(column for each in members for column in each.columns)
        yield Place(f"{name} together", shapely.union_all(shapes[group]).convex_hull, columns, joined=True)


def wall_tips(plan: Plan) -> Iterator[Place]:
    """The vertices of walls and supported edges that the slab reaches round."""
    lines = [each for each in plan.supports if each.is_edge() or each.is_wall()]
    if not lines or plan.rectangle:
        return
    near, whole = 1000 * plan.tolerance, shapely.union_all([each.geometry for each in lines])
    merged = shapely.line_merge(whole).simplify(plan.tolerance)
    points, counts = np.unique(segments(merged).reshape(-1, 2), axis=0, return_counts=True)
    open_slab = plan.region.difference(whole.buffer(near / 100, quad_segs=1))
    columns = shapely.union_all(
        [each.footprint or each.geometry for each in plan.supports if each.is_column()]
    )
    rings = shapely.boundary(shapely.buffer(shapely.points(points), near))
    arcs = shapely.line_merge(shapely.intersection(rings, open_slab))
    walls = shapely.union_all(
        [
            each.geometry.buffer(
                max(each.thickness / 2, plan.tolerance), cap_style="flat", join_style="mitre"
            )
            for each in lines
        ]
    )
    for point, count, arc in zip(shapely.points(points), counts, arcs, strict=True):
        angle = shapely.length(shapely.get_parts(arc)).max(initial=0) / near
        if angle > (_SHARP_END if count == 1 else _SHARP) and not columns.dwithin(point, near):
            own = min(lines, key=lambda each: each.geometry.distance(point))
            piece = whole.intersection(point.buffer(ZONE * part_at(plan, point).depth(1)))
            piece = shapely.line_merge(piece).buffer(
                max(own.thickness / 2, plan.tolerance), cap_style="flat", join_style="mitre"
            )
            name = (
                f"the {'end' if count == 1 else 'corner'} of {own.name} at "
                f"{plan.show.point(point.coords[0], 2)}"
            )
            yield Place(name, piece, walls=walls)


def punching_zones(plan: Plan) -> tuple[tuple[BaseGeometry, float], ...]:
    """An octagon round each place, and a gain in the shear limit with which its border governs.

    The plastic shear limit is far too low at a column's very face. The brittle checks take over there.
    """
    zones = []
    for place in single_places(plan):
        if not (hull := place.footprint.convex_hull).area:
            continue
        corners = shapely.get_coordinates(hull.simplify(plan.tolerance)) - place.centre
        sides = np.diff(corners @ [1, 1j])
        turn = np.angle(sides[np.abs(sides).argmax()]) if len(sides) < 16 else 0.0
        angles = turn + np.arange(8) * np.pi / 4
        normals = np.column_stack([np.cos(angles), np.sin(angles)])
        reach = (normals @ corners.T).max(axis=1) + ZONE * place.depth(plan)
        pairs = np.stack([normals, np.roll(normals, -1, axis=0)], axis=1)
        zone = shapely.Polygon(
            place.centre
            + np.linalg.solve(pairs, np.column_stack([reach, np.roll(reach, -1)])[..., None])[..., 0]
        )
        zones.append((zone, _CLEAR * zone.length / hull.length))
    return tuple(zones)
