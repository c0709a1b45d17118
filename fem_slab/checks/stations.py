"""Where the slab's sections in one-way shear lie, and how far each reaches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats
from fem_slab.checks.rings import Ring
from fem_slab.codes.rules import ShearRules
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import Plan
from fem_slab.structure.bearers import Bearer, bearers, half_panels, local_loads
from fem_slab.structure.perimeters import Surroundings
from fem_slab.structure.punching import parts_at
from fem_slab.structure.rays import Obstacles, along_lines, grid_over, turned
from fem_slab.structure.shapes import areas

SPREAD = 4
"""In effective depths: the length of a section, along which its forces are averaged."""
_CLOSE = (
    2  # effective depths from a support that punches, within which those that run into it have no sections
)
_RUNGS = np.array(
    [1, 2.5, SPREAD]
)  # effective depths from a footprint to the sections across its whole width
_NUDGE = 1e-3  # of an effective depth
_MOST_FREE = 600  # of the sections that lie beside no support
_NEVER = 0.2  # of a part's largest shear: none of those with less can govern


class Stations(NamedTuple):
    """The middles of some sections."""

    points: Floats  # (sections, 2)
    normals: Floats
    reach: Floats  # (sections, left and right), in m, unless something is in the way

    @classmethod
    def joined(cls, many: Sequence["Stations"]) -> "Stations":
        """All of them, in order."""
        return cls(
            *(np.concatenate([np.zeros((0, 2)), *(each[field] for each in many)]) for field in range(3))
        )

    def chosen(self, which: Flags) -> "Stations":
        """Some of them."""
        return Stations(*(values[which] for values in self))


@dataclass(frozen=True, eq=False)
class Site:
    """A slab, and the control perimeters that take its sections' place wherever the shear runs round one."""

    forces: ElasticForces
    rules: ShearRules
    rings: Sequence[Ring]

    @property
    def plan(self) -> Plan:
        """The whole slab's."""
        return self.forces.plan

    @cached_property
    def bearers(self) -> list[Bearer]:
        """What holds the slab up."""
        return bearers(self.plan)

    @cached_property
    def depths(self) -> Floats:
        """(parts,): the lesser effective depth of each."""
        return np.array([min(part.depth(0), part.depth(1)) for part in self.plan.parts])

    @cached_property
    def round_about(self) -> list[Ring]:
        """Those whose footprints the shear runs round, since they leave some of the slab's width."""
        surroundings = Surroundings(self.plan)
        slab = surroundings.solid.difference(shapely.union_all(surroundings.holes))
        pieces = len(shapely.get_parts(slab))
        found = []
        for ring in self.rings:
            depth = ring.cone.depth
            left = slab.difference(ring.cone.footprint.convex_hull.buffer(depth, quad_segs=4))
            is_whole = (shapely.area(shapely.get_parts(left)) > depth**2).sum() == pieces
            if not ring.place.joined and (is_whole or ring.cone.is_wall):
                found.append(ring)
        return found

    def _near(self, rings: Sequence[Ring], depths: float) -> BaseGeometry:
        """Round the corners of their footprints. The middle of a long side is left to the sections."""
        corners = [
            shapely.multipoints(shapely.get_coordinates(ring.cone.footprint.convex_hull)) for ring in rings
        ]
        reach = [depths * ring.cone.depth for ring in rings]
        return shapely.union_all(shapely.buffer(corners, reach, quad_segs=4))

    @cached_property
    def punched(self) -> BaseGeometry:
        """Where a control perimeter and the sections across a whole width take over from short sections."""
        return self._near(self.round_about, SPREAD)

    def _shape_of(self, *kinds: str) -> BaseGeometry:
        if kinds not in self._shapes:
            shapes = [bearer.shape for bearer in self.bearers if self._kinds[bearer.name] in kinds]
            self._shapes[kinds] = shapely.union_all(shapes)
        return self._shapes[kinds]

    @cached_property
    def _shapes(self) -> dict[tuple[str, ...], BaseGeometry]:
        return {}

    @cached_property
    def _kinds(self) -> dict[str, str]:
        """A support is a "pier" if the shear runs round it, and otherwise a "line" or a "beam"."""
        piers = {column.name for ring in self.round_about for column in ring.place.columns}
        kinds = {bearer.name: "beam" if bearer.kind == "beam" else "line" for bearer in self.bearers}
        return kinds | dict.fromkeys(piers, "pier")

    @cached_property
    def obstacles(self) -> Obstacles:
        """What ends a section."""
        return Obstacles.of(self.plan.outline, self._shape_of("line", "beam", "pier"))

    @cached_property
    def _open(self) -> BaseGeometry:
        """The slab between its supports, as far as it was solved."""
        solved = self.forces.response.mesh.plan.outline
        return solved.difference(self._shape_of("line", "beam", "pier"))

    def _by_depth(self) -> Iterator[tuple[float, BaseGeometry]]:
        for depth in np.unique(self.depths):
            regions = [
                part.region for part, own in zip(self.plan.parts, self.depths, strict=True) if own == depth
            ]
            area = self._open if len(regions) == len(self.depths) else shapely.union_all(regions) & self._open
            yield float(depth), areas(area)

    def beside_supports(self) -> Stations:
        """Parallel to each support: at the rules' distance, and at its face where a load stands closer."""
        supports = [ring for ring in self.round_about if not (ring.place.is_load or ring.cone.beyond)]
        lines, beams, piers = map(self._shape_of, ("line", "beam", "pier"))
        found = []
        for depth, area in self._by_depth():
            start = (self.rules.start + _NUDGE) * depth
            close = self._close(supports, start)
            of_lines, of_beams, of_piers = (
                shape.buffer(start, quad_segs=2) for shape in (lines, beams, piers)
            )
            rows = [
                _border(of_lines).difference(close),
                _border(of_beams).difference(of_lines).difference(close),
                _border(of_piers).difference(of_lines.union(of_beams)).difference(self.punched),
                *(row.difference(close) for row in self._at_faces(depth)),
            ]
            pieces = shapely.get_parts(shapely.intersection(rows, area))
            points, normals = along_lines(pieces, depth)
            # The worst section for a concentrated load is the nearest to it.
            centres = [load.geometry.centroid for load in local_loads(self.plan) if load.concentrated]
            for piece in pieces[shapely.length(pieces) > depth]:
                for centre in centres:
                    if piece.dwithin(centre, SPREAD * depth):
                        foot = piece.interpolate(piece.project(centre)).buffer(depth / 100)
                        point, normal = along_lines(piece.intersection(foot), depth)
                        points, normals = np.vstack([points, point]), np.vstack([normals, normal])
            reach = np.full_like(points, SPREAD * depth / 2)
            if self.rules.whole_width:
                reach[shapely.contains_xy(self._near(supports, SPREAD), *points.T)] = self._whole_width(depth)
            found.append(Stations(points, normals, reach))
        return Stations.joined(found)

    def _close(self, rings: Sequence[Ring], start: float) -> BaseGeometry:
        """Where a footprint's perimeter takes over from the sections of the supports that run into it."""
        zones = []
        for ring in rings:
            touching = [
                bearer.shape for bearer in self.bearers if bearer.shape.dwithin(ring.place.footprint, start)
            ]
            zones.append(
                self._near([ring], _CLOSE).intersection(shapely.union_all(touching).buffer(1.1 * start))
            )
        return areas(shapely.union_all(zones))

    def _at_faces(self, depth: float) -> Iterator[BaseGeometry]:
        """A line between each support and each narrow load that the first sections would not see."""
        reach = self.rules.start * depth * (2 if self.rules.mechanical else 1)
        for bearer in self.bearers if reach else ():
            for load in local_loads(self.plan):
                if self._kinds[bearer.name] == "pier" or not bearer.shape.dwithin(
                    load.geometry, 1.01 * reach
                ):
                    continue
                beside = load.geometry.difference(bearer.shape.buffer(2 * self.plan.tolerance))
                if beside.is_empty or (
                    load.kind == "area" and furthest(bearer, beside, depth) > SPREAD * depth
                ):
                    continue
                gap = bearer.shape.distance(beside) / 2
                # A real crack is read where its moment is, between the two.
                offset = max(gap, _NUDGE * depth) if self.rules.mechanical else _NUDGE * depth
                if gap > 2 * self.plan.tolerance:
                    offset = min(offset, gap)
                yield _border(bearer.shape.buffer(offset, quad_segs=2)).intersection(
                    beside.buffer(1.5 * reach)
                )

    def across_the_width(self) -> Stations:
        """Square to each side of a footprint that the shear runs round, as far as its slab reaches."""
        plan = self.plan
        found = []
        for ring in self.round_about:
            if ring.place.is_load and ring.cone.beyond:
                continue
            others = [other.place for other in self.round_about if other.place.is_load == ring.place.is_load]
            neighbours = np.reshape([place.centre for place in others if place.walls is None], (-1, 2))
            neighbours = neighbours[~shapely.contains_xy(ring.cone.footprint.convex_hull, *neighbours.T)]
            normals = np.vstack([ring.cone.axes, -ring.cone.axes])
            centre = ring.place.centre
            faces = (normals @ (shapely.get_coordinates(ring.cone.footprint) - centre).T).max(axis=1)
            panels = np.maximum(
                half_panels(plan, centre, normals, neighbours), faces + _CLOSE * ring.cone.depth
            )
            for side, normal in enumerate(normals):
                points = centre + np.outer(faces[side] + _RUNGS * ring.cone.depth, normal)
                left = int((normals @ turned(normal)).argmax())
                reach = np.tile(panels[[left, left - 2]], (len(points), 1))
                found.append(Stations(points, np.tile(normal, (len(points), 1)), reach))
        stations = Stations.joined(found)
        depths = self.depths[parts_at(plan, stations.points)]
        points = shapely.points(stations.points)
        is_clear = ~shapely.dwithin(self._shape_of("line", "beam"), points, self.rules.start * depths)
        return stations.chosen(is_clear & shapely.dwithin(self._open, points, plan.tolerance))

    def _exempt(self, depth: float) -> BaseGeometry:
        """Where there are only the sections beside supports and those across a whole width."""
        start = self.rules.start * depth
        # Within a depth of a support, the shear that runs along it is the support's own.
        exempt = [
            self.punched,
            *(bearer.shape.buffer(max(start, depth), quad_segs=2) for bearer in self.bearers),
        ]
        ground = shapely.union_all([each.area for each in self.plan.ground])
        for load in local_loads(self.plan):
            near = load.geometry.buffer(start, quad_segs=2)
            if self.rules.mechanical and load.kind == "line":
                exempt.append(near)
            elif load.geometry.buffer(-SPREAD * depth / 2).is_empty:
                exempt.append(near.intersection(ground))  # A wall on a footing is a support, upside down.
        if self.rules.mechanical:
            exempt += [ring.place.footprint.buffer(start) for ring in self.round_about if ring.place.is_load]
        return areas(shapely.union_all(exempt))

    def beside_loads(self) -> Stations:
        """Parallel to each line load, and to each side of a patch that the shear does not run round."""
        loads = shapely.union_all([_border(load.geometry) for load in local_loads(self.plan)])
        loads = loads.difference(self.plan.outline.boundary.buffer(self.plan.tolerance))
        found = []
        for depth, area in self._by_depth() if loads else ():
            rows = _border(loads.buffer((self.rules.start + _NUDGE) * depth, quad_segs=2))
            found.append(along_lines(rows.intersection(area).difference(self._exempt(depth)), depth))
        points, normals = (
            np.vstack([np.zeros((0, 2)), *(each[field] for each in found)]) for field in (0, 1)
        )
        return self._in_the_open(points, normals)

    def elsewhere(self) -> Stations:
        """Across the principal shear: on a grid, and along whatever makes the shear or the section jump."""
        plan = self.plan
        steps = [_border(part.region) for part in plan.parts] + [_border(each.area) for each in plan.ground]
        steps = shapely.union_all(steps).difference(plan.outline.boundary.buffer(plan.tolerance))
        found = [np.zeros((0, 2))]
        for depth, area in self._by_depth():
            exempt = self._exempt(depth)
            rows = [
                steps.buffer((self.rules.start + _NUDGE) * depth, quad_segs=2),
                self.punched.buffer(_NUDGE * depth, quad_segs=1),
                plan.outline.buffer(-depth / 2, quad_segs=2),
                *self._too_narrow(depth),
            ]
            on_rows = along_lines(shapely.get_parts([_border(row) for row in rows]), depth)[0]
            points = np.vstack([grid_over(self._open, depth), on_rows])
            is_open = shapely.contains_xy(area, *points.T) & ~shapely.contains_xy(exempt, *points.T)
            found.append(points[is_open])
        return self._in_the_open(*self._most_sheared(np.concatenate(found)))

    def _too_narrow(self, depth: float) -> Iterator[BaseGeometry]:
        """The stretches of parts, such as a chase, with no room for a section a depth from a step."""
        for part, own in zip(self.plan.parts, self.depths, strict=True):
            if own == depth and len(self.depths) > 1:
                roomy = part.region.buffer(-depth, join_style="mitre").buffer(depth, join_style="mitre")
                yield part.region.difference(roomy).buffer(-10 * _NUDGE * depth, join_style="mitre")

    def _in_the_open(self, points: Floats, normals: Floats) -> Stations:
        reach = SPREAD * self.depths[parts_at(self.plan, points)] / 2
        if self.rules.whole_width:
            reach = np.where(self._flows_to_a_pier(points), self._whole_width(self.depths.max()), reach)
        return Stations(points, normals, np.column_stack([reach, reach]))

    def _whole_width(self, depth: float) -> float:
        """The reach of a section across a panel: half a span each way."""
        return max(starting_size(self.plan, 2), SPREAD * depth)

    def _flows_to_a_pier(self, points: Floats) -> Flags:
        """Which of some (points, 2) are no nearer to a line support than to a footprint that punches."""
        if not self.round_about:
            return np.zeros(len(points), dtype=bool)
        footprints = shapely.union_all([ring.place.footprint for ring in self.round_about])
        distances = shapely.distance(footprints, shapely.points(points)) - 10 * self.plan.tolerance
        return ~shapely.dwithin(self._shape_of("line", "beam"), shapely.points(points), distances)

    def _most_sheared(self, points: Floats) -> tuple[Floats, Floats]:
        """Those of some points that could govern in their part, and the directions of their shears."""
        forces = self.forces
        part = parts_at(self.plan, points)
        by_set = forces.response.at(points)[1]
        kept = []
        directions = []
        # However small the variable loads are as given, their shear takes over as the load factor grows.
        for mix in [(1, 1)] if self.plan.loads_grow_alike else [(1, 1), (0, 1)]:
            shears = by_set @ (forces.fullest @ mix)
            weights = forces.weights(forces.worst(np.einsum("pi,pis->ps", shears, by_set))) @ mix
            shears = np.einsum("pis,ps->pi", by_set, weights)
            sizes = np.linalg.norm(shears, axis=1)
            peaks = np.zeros(len(self.depths))
            np.maximum.at(peaks, part, sizes)
            shares = sizes / np.maximum(peaks[part], 1e-300)
            kept.append(np.argsort(-shares)[: min((shares > _NEVER).sum(), _MOST_FREE)])
            directions.append(shears[kept[-1]] / sizes[kept[-1], None])
        return points[np.concatenate(kept)], np.concatenate(directions)


def _border(shape: BaseGeometry) -> BaseGeometry:
    return shape.boundary if shape.area else shape


def furthest(bearer: Bearer, shape: BaseGeometry, spacing: float) -> float:
    """The distance from a support to the furthest point of a shape."""
    points = shapely.get_coordinates([shape.segmentize(spacing), shape.representative_point()])
    return float(shapely.distance(bearer.shape, shapely.points(points)).max())
