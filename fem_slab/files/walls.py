"""Walls and beams as centre lines, however they are drawn. Supports along both faces would clamp the slab."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.files.areas import Linework
from fem_slab.files.groups import first_of_cluster
from fem_slab.structure import shapes

THICKEST, USUAL = 1.0, 0.6  # m. Few walls are thicker than the second.
_CLOSED = 1.5  # times that, for a wall that is drawn as a closed shape
_SKEW = 0.05  # radians, between two faces


class Axis(NamedTuple):
    """A centre line, and the thickness in m if that is drawn."""

    line: BaseGeometry
    thickness: float


def centre_lines(drawn: Linework, thickest: float) -> tuple[list[Axis], BaseGeometry | None]:
    """The walls, and any point between two lines that still run side by side, as a curved wall's faces do."""
    gap = drawn.tolerance.gap
    wide = [line.buffer(width / 2, cap_style="flat", join_style="mitre") for line, width in drawn.strokes]
    thin = shapely.is_empty(shapely.buffer(drawn.loops, -_CLOSED * thickest / 2))
    loops = np.array(drawn.loops, dtype=object)
    solid = shapely.buffer([*drawn.fills, *wide, *loops[thin]], gap / 2, join_style="mitre")
    bodies = shapely.union_all(solid).buffer(-gap / 2, join_style="mitre")
    lines = shapely.union_all([*drawn.loose, *shapely.boundary(loops[~thin])])
    lines = lines.difference(bodies.buffer(gap, join_style="mitre")) if len(solid) else lines
    borders = map(shapely.LineString, shapely.get_rings(shapely.get_parts(bodies)))
    lines = shapely.line_merge(
        shapely.MultiLineString([*shapely.get_parts(shapes.lines(lines, 0)), *borders])
    )
    axes = _axes(lines, bodies, thickest, gap)
    on_a_body = [bodies.dwithin(each.line.interpolate(0.5, normalized=True), gap) for each in axes]
    faces = [each.line for each, on in zip(axes, on_a_body, strict=True) if on and not each.thickness]
    loose = [each for each, on in zip(axes, on_a_body, strict=True) if not on]
    between = _between_faces(loose, thickest, drawn.tolerance.near)
    return axes, next(iter([each.centroid for each in faces]), between or _doubled(axes))


def _axes(lines: BaseGeometry, bodies: BaseGeometry, thickest: float, gap: float) -> list[Axis]:
    """Parallel lines that are closer than the `thickest` wall are one. Its ends reach those that it meets."""
    sides = shapes.segments(lines.simplify(gap / 10))
    ends, thickness = _paired(sides, bodies, thickest, gap)
    if not len(ends):
        return [Axis(each, 0.0) for each in shapely.get_parts(lines)]
    ends = _met(ends, thickness, gap)
    taken = shapely.union_all(
        shapely.buffer(shapely.linestrings(ends), thickness / 2 + 2 * gap, cap_style="square")
    )
    # At a skew corner the outer face runs on past both centre lines.
    rest = shapely.get_parts(shapely.line_merge(shapes.lines(lines.difference(taken), 0)))
    rest = [each for each in rest if each.length > 2 * thickness.max() or not taken.dwithin(each, gap)]
    # A line that runs on along a wall's axis or its face is a grid line or a lintel.
    onward = shapely.union_all(
        [
            shapely.LineString([start - (end - start) * far, end + (end - start) * far]).buffer(
                width / 2 + gap
            )
            for (start, end), width in zip(ends, thickness, strict=True)
            for far in [2 * thickest / math.dist(start, end)]
        ]
    )
    rest = [each for each in rest if not (onward.covers(each) and taken.dwithin(each, gap))]
    single = shapes.segments(shapely.MultiLineString(rest)).reshape(-1, 2, 2)
    ends, thickness = np.vstack([ends, single]), np.append(thickness, np.zeros(len(single))).round(3)
    ends = _met(ends, thickness, gap)
    return [
        Axis(each.simplify(gap / 10), value)
        for value in np.unique(thickness).tolist()
        for each in shapely.get_parts(
            shapely.line_merge(
                shapely.set_precision(shapely.multilinestrings(ends[thickness == value]), 1e-6, "pointwise")
            )
        )
    ]


def _paired(sides: Floats, solid: BaseGeometry, thickest: float, gap: float) -> tuple[Floats, Floats]:
    """(walls, 2, 2) centre lines and their thicknesses. The outermost two of several lines are the faces."""
    lines = shapely.linestrings(sides.reshape(-1, 2, 2))
    strips, bounds_a_solid = [], shapely.dwithin(shapely.centroid(lines), solid, gap / 2)
    for one, other in shapely.STRtree(lines).query(lines, "dwithin", _CLOSED * thickest + gap).T:
        if (lines[one].length, one) <= (lines[other].length, other):
            continue
        start, along = sides[one, 0], (sides[one, 1] - sides[one, 0]) / lines[one].length
        frame = np.array([along, along[::-1] * [-1, 1]])
        (low, first), (high, last) = sorted(((sides[other] - start) @ frame.T).tolist())
        reach = np.clip([low, high], 0, lines[one].length)
        if abs(last - first) < _SKEW * (high - low) and reach[1] > reach[0]:
            offsets = np.interp(reach, [low, high], [first, last])
            thickness = abs(offsets.mean())
            if offsets.prod() > 0 and gap < thickness <= min(_CLOSED * thickest, reach[1] - reach[0]) + gap:
                line = shapely.LineString(start + np.column_stack([reach, offsets / 2]) @ frame)
                if solid.contains(line.centroid) or (
                    thickness <= thickest + gap and not bounds_a_solid[[one, other]].any()
                ):
                    strips.append((thickness, line))
    strips.sort(key=lambda each: (each[0] > USUAL + gap, -round(each[0], 3), -each[1].length))
    centres = np.array([line for _, line in strips], dtype=object)
    found: list[tuple[Floats, float]] = []
    bodies: dict[int, BaseGeometry] = {}
    tree = shapely.STRtree(centres)
    for index, (thickness, line) in enumerate(strips):
        before = [bodies[each] for each in tree.query(line, "dwithin", thickest) if each in bodies]
        # A wide strip that has a wall along its side is the room between two walls.
        beside = shapely.dwithin(before, line.centroid, thickness / 2 + gap).any()
        if thickness > USUAL + gap and beside and not solid.contains(line.centroid):
            continue
        left = shapes.lines(
            line.difference(shapely.union_all(before)), max(2 * gap, thickness / 2) if before else 0
        )
        found += [(each, thickness) for each in shapes.segments(left)]
        if not left.is_empty:
            bodies[index] = left.buffer(thickness / 2, cap_style="flat")
    return np.reshape([each for each, _ in found], (-1, 2, 2)), np.array([each for _, each in found])


def _met(ends: Floats, thickness: Floats, gap: float) -> Floats:
    """With each end that stops in or at another wall moved along its own line to that one's centre line."""
    steps, moved = ends[:, 1] - ends[:, 0], ends.copy()
    lengths = np.linalg.norm(steps, axis=1)
    along, lines, least = steps / lengths[:, None], shapely.linestrings(ends), np.full(ends.shape[:2], np.inf)
    # Ends that all but meet, as along a curve, meet half way.
    cluster = first_of_cluster(ends.reshape(-1, 2), gap + 2 * _SKEW * thickness.max()).reshape(-1, 2)
    for first in np.flatnonzero(np.bincount(cluster.ravel()) > 1):
        if not (own_ends := cluster == first).all(axis=1).any():
            moved[own_ends], least[own_ends] = ends[own_ends].mean(axis=0), 0
    for one, other in shapely.STRtree(lines).query(lines, "dwithin", 2 * thickness.max() + 3 * gap).T:
        sine = np.linalg.det([along[one], along[other]])
        if abs(sine) < 2 * _SKEW or not thickness[one] + thickness[other]:
            continue
        own, theirs = np.linalg.solve(
            np.column_stack([along[one], -along[other]]), ends[other, 0] - ends[one, 0]
        )
        reach = (thickness[one] + thickness[other]) / 2 / max(abs(sine), 0.3) + 3 * gap
        reach += max(thickness[one], thickness[other]) / 2 * (not thickness[one] * thickness[other])
        end = int(own > lengths[one] / 2)
        shift = own - lengths[one] if end else -own
        # A wall that ends past a centre line is cut back only if it ends within that wall.
        if (
            -thickness[other] / 2 - gap <= shift <= reach
            and abs(shift) < least[one, end]
            and -reach <= theirs <= lengths[other] + reach
        ):
            moved[one, end], least[one, end] = ends[one, 0] + own * along[one], abs(shift)
    return moved


def _between_faces(axes: list[Axis], thickest: float, near: float) -> BaseGeometry | None:
    between = shapely.MultiLineString([each.line for each in axes]).buffer(
        thickest / 2, cap_style="square", join_style="mitre"
    )
    for strip in shapely.get_parts(between.buffer(-thickest / 2 - near, join_style="mitre")):
        # The tip of a sharp junction fills up too, but it widens: it is a triangle and no strip.
        hull = strip.convex_hull.area
        is_tip = hull < 0.7 * strip.oriented_envelope.area and strip.area > 0.9 * hull
        if strip.area > 0 and shapes.extent(strip) > 2 * thickest and not is_tip:
            return strip.representative_point()
    return None


def _doubled(axes: list[Axis]) -> BaseGeometry | None:
    """A point where centre lines lie in each other's walls, so that those cover less than they should."""
    lines = shapely.MultiLineString([each.line for each in axes])
    half = min((each.thickness for each in axes if each.thickness), default=0) / 2
    for body in shapely.get_parts(lines.buffer(half)):
        if body.area < 0.8 * 2 * half * lines.intersection(body).length:
            return body.representative_point()
    return None
