"""The span that a deflection is set against, from the supports round the place where it is read."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.placements import bays
from fem_slab.structure.plan import Plan
from fem_slab.structure.rays import Obstacles
from fem_slab.structure.supports import BeamRun, Support

_TURNS = np.arange(90) * np.pi / 90
_DIRECTIONS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
_SAMPLES = 80  # along the slab's extent, on each line of support
_ASIDE = (
    1.1  # A chord between two lines of support may be this much longer than the triangle that it crosses.
)


class Span(NamedTuple):
    """A length, what it is the length of, and where the deflection is measured from."""

    length: float
    words: str
    ends: Floats  # (points, 2): the mean deflection of these is the datum. There are none on rigid supports


_RIGID = np.zeros((0, 2))


@dataclass(frozen=True, eq=False)
class Spans:
    """Those of a plan. Deep beams count as supports `on_beams`, and the rim of the ground always does."""

    plan: Plan
    on_beams: bool

    @cached_property
    def _lines(self) -> BaseGeometry:
        plan = self.plan
        lines = [plan.held_along(Support.is_edge, Support.is_wall)]
        lines += [run.line for run in plan.beams if self.on_beams and run.is_deep]
        if plan.ground:
            rim = shapely.union_all([ground.area for ground in plan.ground]).boundary
            lines.append(rim.difference(plan.outline.boundary.buffer(plan.tolerance)))
        return shapely.union_all(lines)

    @cached_property
    def _columns(self) -> Floats:
        columns = [each.footprint or each.geometry for each in self.plan.supports if each.is_column()]
        return np.asarray(shapely.get_coordinates(shapely.centroid(columns))).reshape(-1, 2)

    @cached_property
    def _slab(self) -> BaseGeometry:
        """With its openings filled, and the columns that stand out of it."""
        plan = self.plan
        rims = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(plan.outline)))
        heads = [each.footprint for each in plan.supports if each.footprint is not None]
        return shapely.union_all([*rims, *heads]).buffer(plan.extent / _SAMPLES, join_style="mitre")

    @cached_property
    def _between(self) -> np.ndarray:
        """Delaunay's triangles between the supports, and then their sides, as far as they lie on the slab."""
        on_lines = shapely.get_coordinates(self._lines.segmentize(self.plan.extent / _SAMPLES))
        points = shapely.multipoints(np.vstack([on_lines, self._columns]))
        near = self.plan.tolerance
        triangles = shapely.get_parts(shapely.delaunay_triangles(points, near))
        triangles = triangles[shapely.area(triangles) > near * shapely.length(triangles)]
        sides = shapely.get_parts(shapely.delaunay_triangles(points, near, only_edges=True))
        shapes = np.concatenate([triangles, sides, shapely.get_parts(points)])
        return np.asarray(shapes[shapely.covers(self._slab, shapes)])

    def at(self, point: Floats) -> Span:
        """For a place that deflects more than all round it."""
        place = shapely.Point(point)
        distances = shapely.distance(self._between, place)
        overhang = float(distances.min())
        if overhang > 10 * self.plan.tolerance:
            nearest = self._between[distances.argmin()]
            root = shapely.get_coordinates(shapely.shortest_line(nearest, place))[:1]
            along = self._free_side(shapely.Point(root[0]))
            if along > 2 * overhang:
                return Span(along, "the span along its free edge", _RIGID)
            return Span(2 * overhang, "twice the cantilever", root[: int(along == 0)])
        sides = _sides(self._between[distances.argmin()])
        chord = self._shortest_chord(point)
        if chord and chord.length <= _ASIDE * max(sides.max(), 2 * self._lines.distance(place)):
            return chord
        cells = bays(self.plan)
        bay = cells[shapely.distance(cells, place).argmin()]
        supported = shapely.union_all([self._lines, shapely.multipoints(self._columns)]).convex_hull
        longer = float(_sides(shapely.oriented_envelope(bay.intersection(supported))).max())
        across = longer if len(self._columns) else min(float(np.median(sides)), longer)
        between = max(across, self._free_side(place))
        return Span(between, "the longer span between columns", _RIGID)

    def _free_side(self, place: shapely.Point) -> float:
        """The length of a triangle's side that a place lies on, unless a support runs along it."""
        near = 10 * self.plan.tolerance
        sides = self._between[shapely.get_type_id(self._between) == shapely.GeometryType.LINESTRING]
        sides = sides[shapely.dwithin(sides, place, near)]
        if self._lines.dwithin(place, near) or not len(sides):
            return 0.0
        return float(shapely.length(sides).min())

    def _shortest_chord(self, point: Floats) -> Span | None:
        """The shortest line through a place that ends on a line of support both ways."""
        if self._lines.is_empty:
            return None
        most = 2 * self.plan.extent
        # From a little inside, so that a line along a free edge meets the supports at its ends.
        inside = self.plan.outline.buffer(-self.plan.extent / _SAMPLES / 2)
        if not inside.is_empty:
            point = shapely.get_coordinates(shapely.shortest_line(inside, shapely.Point(point)))[0]
        sides = np.diff(shapely.get_coordinates(self.plan.outline), axis=0)
        sides = sides[np.linalg.norm(sides, axis=1) > self.plan.extent / _SAMPLES]
        directions = np.vstack([_DIRECTIONS, sides / np.linalg.norm(sides, axis=1, keepdims=True)])
        points = np.broadcast_to(point, directions.shape)
        obstacles = Obstacles.of(self._lines)
        ahead, behind = (obstacles.reach(points, sign * directions, most) for sign in (1, -1))
        best = (ahead + behind).argmin()
        if max(ahead[best], behind[best]) >= most:
            return None
        ends = point + np.outer([ahead[best], -behind[best]], directions[best])
        return Span(float(ahead[best] + behind[best]), "the shorter span", ends)


def _sides(shape: BaseGeometry) -> Floats:
    corners = shapely.get_coordinates(shape)
    return np.linalg.norm(np.diff(corners, axis=0), axis=1) if len(corners) > 1 else np.zeros(1)


def beam_spans(plan: Plan, run: BeamRun) -> list[tuple[float, float, Span]]:
    """Each span of a run, with the distances along the run between which it lies.

    A run stands on the supports that it meets, and its ends may stand on other deep beams.
    """
    near = run.width / 2 + 10 * plan.tolerance
    bearings = []
    for support in plan.supports:
        shape = support.footprint or support.geometry
        if shape.dwithin(run.line, near):
            met = shape if support.is_column() else shape.intersection(run.line.buffer(near))
            if not support.is_column() and met.length > run.line.length / 2:
                return []
            bearings += [run.line.project(piece.centroid) for piece in shapely.get_parts(met)]
    others = shapely.union_all([other.line for other in plan.beams if other.is_deep and other is not run])
    for distance, end in zip((0.0, run.line.length), shapely.points(run.ends), strict=True):
        if others.dwithin(end, near) and all(abs(distance - each) > run.depth for each in bearings):
            bearings.append(distance)
    if not bearings:
        return []
    distances = np.unique([0.0, *bearings, run.line.length])
    places = run.ends[0] + np.outer(distances, run.direction)
    spans = []
    for index, (start, end) in enumerate(zip(distances[:-1].tolist(), distances[1:].tolist(), strict=True)):
        is_borne = np.isin([start, end], bearings)
        length, words = (
            (end - start, "its span") if is_borne.all() else (2 * (end - start), "twice the cantilever")
        )
        if end - start > 2 * run.depth:
            spans.append((start, end, Span(length, words, places[index : index + 2][is_borne])))
    return spans
