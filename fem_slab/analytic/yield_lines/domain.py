"""A slab as the search sees it: one unit across, with the places where nodes and lines may lie."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from fem_slab.analytic.yield_lines.allowances import Allowance
from fem_slab.analytic.yield_lines.joints import edge_limits
from fem_slab.analytic.yield_lines.load_work import LoadWork
from fem_slab.analytic.yield_lines.segments import border, cross, crossings, left_of, lengths, weld
from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.section.capacities import ByFace
from fem_slab.structure import Head, Plan, Support, Which
from fem_slab.structure.sections import squared
from fem_slab.structure.shapes import lumped, segments

SAME = 2e-6  # places this close are one
_GRIP = 3e-4  # the end of a line that may touch the edge or the wall on which it starts
_SAMPLES = 150  # of the ground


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
        self.plan, self.unit = plan, float(np.max(moments)) or 1.0
        amounts, bars = (
            np.reshape(moments, (-1, 2, 2)) / self.unit,
            np.array([part.directions for part in plan.parts]),
        )
        self.weakest = amounts[amounts > 0].min(initial=1.0)
        self.moments = np.einsum(
            "pfs,pfsc->pfc", amounts, squared(bars)
        )  # (parts, bottom and top, xx, yy and xy)
        self.region = self.scaled(plan.body)
        self.sides = border(self.region)[0]

        def held(which: Which) -> Floats:
            """The straight pieces of some supports. A point is a piece with no length."""
            shapes = [self.scaled(support.geometry) for support in plan.supports if which(support)]
            points = self._on_slab(shapely.get_coordinates([shape for shape in shapes if not shape.length]))
            return np.concatenate(
                [np.stack([points] * 2, axis=1), *(segments(shape) for shape in shapes if shape.length)]
            )

        self.heads = Head.tilting(plan)
        # Lines may follow these and end on them, but cross none.
        barriers = [plan.held_along(Support.is_wall, Support.tilts), *(beam.line for beam in plan.beams)]
        inner = shapely.intersection(self.scaled(np.array(barriers)), self._inside(-SAME / 10))
        if plan.beams or self.heads:
            inner = shapely.difference(inner, self.region.boundary.buffer(SAME / 10, quad_segs=1))
        pieces = segments(shapely.get_parts(inner))
        self.walls = Marks(pieces[lengths(pieces) > SAME])
        self.beams = Marks(
            np.reshape([(beam.ends - self.origin) / self.size for beam in plan.beams], (-1, 2, 2))
        )
        self.head_faces = Marks(held(Support.tilts))
        self.hinges = Marks(held(lambda each: each.takes_moment() and not each.tilts()))
        self.supports, self.rests = Marks(held(Support.holds)), Marks(held(Support.rests))
        self.rim = Marks(np.concatenate([self.sides, self.walls.ends]))
        fixed = [
            self.sides.reshape(-1, 2),
            *(marks.ends.reshape(-1, 2) for marks in (self.supports, self.rests, self.beams)),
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
        paths += [border(self.scaled(each.area))[0] for each in plan.ground]
        self.guides = Marks(np.concatenate([self.rim.ends, self.zone_sides, *paths]))
        self.pins = Marks(np.concatenate([self.corners, self.forces]))
        self.columns = [
            self.scaled(each.footprint or each.geometry) for each in plan.supports if each.is_column()
        ]
        self.load_work = LoadWork.of(self.loads, self.size, self.unit, self._placed)

    def scaled(self, geometry: BaseGeometry) -> BaseGeometry:
        """A geometry of the plan in these units."""
        return shapely.transform(geometry, lambda points: (points - self.origin) / self.size)

    def _inside(self, margin: float) -> BaseGeometry:
        return self.region.buffer(-margin, join_style="mitre")

    def _on_slab(self, points: Floats) -> Floats:
        return points[shapely.dwithin(self.region, shapely.points(points), SAME)]

    def _placed(self, point: Floats) -> Floats:
        """A force's point, just inside any edge that it is on, or no point if a support takes it."""
        return self._within(self._on_slab(point[~self.supports.hold(point)]))

    def _within(self, points: Floats) -> Floats:
        return shapely.get_coordinates(shapely.shortest_line(shapely.points(points), self._inside(SAME)))[
            1::2
        ]

    @cached_property
    def ground(self) -> tuple[Floats, Floats]:
        """Points on the ground, and the force that each stands for."""
        found: list[tuple[Floats, Floats]] = [(np.zeros((0, 2)), np.zeros(0))]
        for each in self.plan.ground:
            points, areas = lumped(self.scaled(each.area.intersection(self.plan.region)), _SAMPLES)
            found.append((self._within(points), areas * each.bearing * self.size**2 / self.unit))
        places, forces = zip(*found, strict=True)
        return np.vstack(places), np.concatenate(forces)

    @cached_property
    def head_probes(self) -> tuple[Floats, sparse.sparray, Allowance]:
        """Three points in each head, what takes their deflections to its measures, and what it allows.

        The measures are its plane, with slopes in these units, and the deflections of any corners that rest.
        """
        points: list[Floats] = [np.zeros((0, 2))]
        maps, allowed = [np.zeros((0, 0))], [Allowance.none(0)]
        for head in self.heads:
            points.append(_spread_in(np.array([self.scaled(head.footprint).intersection(self.region)])))
            terms = np.vstack(
                [
                    np.diag([1, self.size, self.size]),
                    head.terms(head.centre + head.corners)[: None if head.rests else 0],
                ]
            )
            maps.append(terms @ np.linalg.inv(head.terms(self.origin + self.size * points[-1])))
            modes, work = Allowance.of_head(head, terms)
            allowed.append(Allowance(modes / self.size, work / self.size / self.unit))
        return (
            np.vstack(points),
            sparse.block_diag([sparse.coo_array(each) for each in maps], "csr"),
            Allowance.joined(allowed),
        )

    @cached_property
    def hole_probes(self) -> Floats:
        """Three points in each opening and column. Where they stay at rest, so does the void round them."""
        voids = shapely.get_parts(shapely.box(-1, -1, 2, 2).difference(self.region))
        return _spread_in(voids[shapely.bounds(voids)[:, 0] > -1])

    @cached_property
    def _open(self) -> tuple[BaseGeometry, BaseGeometry]:
        walls = shapely.multilinestrings(shapely.linestrings(self.walls.ends))
        inside = self._inside(SAME / 2)
        heads = shapely.union_all([self.scaled(head.footprint) for head in self.heads])
        areas = (
            inside.difference(walls.buffer(SAME / 2, quad_segs=1).union(heads)),
            inside.intersection(walls.buffer(SAME)).difference(heads.buffer(-SAME)),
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
        limits = edge_limits(self.plan, self.origin + self.size * ends[on_edge].mean(axis=1)) / self.unit
        resistance = self._of_the_slab(ends, on_edge)
        resistance[on_edge] = np.minimum(resistance[on_edge], (limits * lengths(ends[on_edge]))[:, None])
        return resistance

    def _of_the_slab(self, ends: Floats, on_edge: Flags) -> Floats:
        length = lengths(ends)
        along = (ends[:, 1] - ends[:, 0]) / length[:, None]
        normal = squared(left_of(along)) * [1, 1, 2]
        uniform = length[:, None] * (normal @ self.moments[0].T)
        changes = np.abs(self.moments - self.moments[0]).any(axis=(1, 2))[self._zone]
        if not changes.any():
            return np.asarray(uniform.clip(0))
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


def _spread_in(areas: np.ndarray) -> Floats:
    """Three points well inside each."""
    ends = shapely.get_coordinates(shapely.maximum_inscribed_circle(areas)).reshape(-1, 2, 2)
    spokes = 0.7 * lengths(ends)[:, None, None] * np.array([[1, 0], [-0.5, 0.8], [-0.5, -0.8]])
    return np.asarray(ends[:, :1] + spokes).reshape(-1, 2)
