"""A slab as the search sees it: one unit across, with the places where nodes and lines may lie."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.analytic.yield_lines.load_work import LoadWork
from fem_slab.analytic.yield_lines.segments import border, cross, crossings, left_of, lengths, weld
from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.section.capacities import ByFace
from fem_slab.structure import Plan, Support, Which
from fem_slab.structure.shapes import segments

SAME = 2e-6  # places this close are one
_GRIP = 3e-4  # the end of a line that may touch the edge or the wall on which it starts


class Marks:
    """Straight segments, or points, that nodes can be looked up on."""

    def __init__(self, ends: Floats) -> None:
        self.ends = ends
        self._tree = shapely.STRtree(shapely.linestrings(ends) if ends.ndim == 3 else shapely.points(ends))

    def near(self, points: Floats, distance: float | Floats = SAME) -> Indices:
        """The pairs of a point and a mark within the distance, as (2, pairs)."""
        return self._tree.query(shapely.points(points), "dwithin", distance)

    def hold(self, points: Floats) -> Flags:
        """Which points lie on a mark."""
        return np.bincount(self.near(points)[0], minlength=len(points)) > 0


class Domain:
    """The plan in units of its size, its largest plastic moment and its whole variable load."""

    def __init__(self, plan: Plan, moments: Sequence[ByFace]) -> None:
        self.origin, self.size = np.array(plan.outline.bounds[:2]), plan.extent
        unit = float(np.max(moments)) or 1.0
        self.moments = np.reshape(moments, (-1, 2, 2)) / unit  # (parts, bottom and top, x and y)
        self.region = self.scaled(plan.region)
        self.sides = border(self.region)[0]

        def held(which: Which) -> Floats:
            lines = [self.scaled(support.geometry) for support in plan.supports if which(support)]
            return np.concatenate([np.empty((0, 2, 2)), *map(segments, lines)])

        self.walls = Marks(
            segments(
                shapely.intersection(self.scaled(plan.held_along(Support.is_wall)), self._inside(-SAME / 10))
            )
        )
        self.hinges = Marks(held(Support.takes_moment))
        self.point_supports = self._on_slab(
            shapely.get_coordinates(self.scaled(plan.held_along(Support.is_point)))
        )
        resting = held(Support.is_line)
        self.supports = Marks(np.concatenate([resting, np.stack([self.point_supports] * 2, axis=1)]))
        self.rim = Marks(np.concatenate([self.sides, self.walls.ends]))
        fixed = [
            self.sides.reshape(-1, 2),
            self.point_supports,
            self.supports.ends.reshape(-1, 2),
            self.walls.ends.reshape(-1, 2),
        ]
        junctions = crossings(self.walls.ends, self.walls.ends)
        self.corners, corner = weld(self._on_slab(np.concatenate([*fixed, junctions])), SAME)
        self.side_corners = corner[: 2 * len(self.sides)].reshape(-1, 2)
        self.zone_sides, self._zone = border(np.array([self.scaled(part.region) for part in plan.parts]))

        self.loads = [(load, self.scaled(load.geometry)) for load in plan.loads if load.intensity]
        self.forces = self._on_slab(
            shapely.get_coordinates([at for load, at in self.loads if load.kind == "force"])
        )
        paths = [segments(path) for load, path in self.loads if load.kind == "line"]
        self.guides = Marks(np.concatenate([self.rim.ends, self.zone_sides, *paths]))
        self.pins = Marks(np.concatenate([self.corners, self.forces]))
        self.columns = [
            self.scaled(each.footprint or each.geometry) for each in plan.supports if each.is_column()
        ]
        self.load_work = LoadWork.of(self.loads, self.size, unit, self._placed)

    def scaled(self, geometry: BaseGeometry) -> BaseGeometry:
        """A geometry of the plan in these units."""
        return shapely.transform(geometry, lambda points: (points - self.origin) / self.size)

    def _inside(self, margin: float) -> BaseGeometry:
        return self.region.buffer(-margin, join_style="mitre")

    def _on_slab(self, points: Floats) -> Floats:
        return points[shapely.dwithin(self.region, shapely.points(points), SAME)]

    def _placed(self, point: Floats) -> Floats:
        """A force's point, just inside any edge that it is on, or no point if a support takes it."""
        point = self._on_slab(point[~self.supports.hold(point)])
        return shapely.get_coordinates(shapely.shortest_line(shapely.points(point), self._inside(SAME)))[1::2]

    @cached_property
    def hole_probes(self) -> Floats:
        """Three points in each opening and column. Where they stay at rest, so does the void round them."""
        voids = shapely.get_parts(shapely.box(-1, -1, 2, 2).difference(self.region))
        radii = shapely.maximum_inscribed_circle(voids[shapely.bounds(voids)[:, 0] > -1])
        ends = shapely.get_coordinates(radii).reshape(-1, 2, 2)
        spokes = 0.7 * lengths(ends)[:, None, None] * np.array([[1, 0], [-0.5, 0.8], [-0.5, -0.8]])
        return (ends[:, :1] + spokes).reshape(-1, 2)

    @cached_property
    def _open(self) -> tuple[BaseGeometry, BaseGeometry]:
        walls = shapely.multilinestrings(shapely.linestrings(self.walls.ends))
        inside = self._inside(SAME / 2)
        areas = (
            inside.difference(walls.buffer(SAME / 2, quad_segs=1)),
            inside.intersection(walls.buffer(SAME)),
        )
        shapely.prepare(areas)
        return areas

    def admits(self, points: Floats, pairs: Indices) -> Flags:
        """Which lines stay inside the slab and meet a wall only at their ends or all along."""
        ends = points[pairs]
        length = np.maximum(lengths(ends), SAME)[:, None, None]
        grip = self.rim.hold(points)[pairs][..., None] * np.minimum(_GRIP / length, 0.4)
        lines = shapely.linestrings(ends + grip * (ends[:, ::-1] - ends))
        free, along_walls = self._open
        admitted = shapely.contains_properly(free, lines)
        on_walls = self.walls.hold(points)[pairs].all(axis=1)
        admitted[on_walls] |= shapely.covers(along_walls, lines[on_walls])
        return admitted & (length.ravel() > 5 * SAME)

    def freedoms(self, points: Floats) -> Floats:
        """Two unit directions in which each node may move, zero where it may not, as (nodes, 2, 2).

        A node slides along an edge, a wall, a zone's border or a line load, and stays where two of them meet.
        """
        node, guide = self.guides.near(points)
        along = np.diff(self.guides.ends[guide], axis=1)[:, 0] / lengths(self.guides.ends[guide])[:, None]
        directions = np.tile(np.eye(2), (len(points), 1, 1))
        directions[node, 0], directions[node, 1] = along, 0
        directions[node[np.abs(cross(along, directions[node, 0])) > 1e-4]] = 0
        directions[self.pins.hold(points)] = 0
        return directions

    def resistance(self, ends: Floats, on_edge: Flags) -> Floats:
        """∫ m·ds, as (segments, sagging and hogging). A segment of edge has the slab on its left."""
        length = lengths(ends)
        along = (ends[:, 1] - ends[:, 0]) / length[:, None]
        normal = left_of(along) ** 2
        uniform = length[:, None] * (normal @ self.moments[0].T)
        changes = np.abs(self.moments - self.moments[0]).any(axis=(1, 2))[self._zone]
        if not changes.any():
            return uniform
        sides, step = self.zone_sides[changes], (self.moments - self.moments[0])[self._zone[changes]]
        across = [
            left_of(along) @ corner.T - cross(along, ends[:, 0])[:, None]
            for corner in sides.transpose(1, 0, 2)
        ]
        beside = []
        for offset in (SAME, -SAME):
            # A zone's length on a line is where the line leaves the zone less where it enters.
            line, side = np.nonzero((across[0] > offset) != (across[1] > offset))
            first, second = (distance[line, side] - offset for distance in across)
            at = sides[side, 0] + (first / (first - second))[:, None] * (sides[side, 1] - sides[side, 0])
            reach = np.clip(((at - ends[line, 0]) * along[line]).sum(axis=1), 0, length[line])
            extra = (
                np.sign(second - first)[:, None]
                * reach[:, None]
                * (step[side] * normal[line, None]).sum(axis=2)
            )
            beside.append(uniform + np.column_stack([np.bincount(line, face, len(ends)) for face in extra.T]))
        return np.where(on_edge[:, None], beside[0], np.minimum(*beside)).clip(0)
