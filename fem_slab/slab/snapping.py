"""Closing the gaps that rounded coordinates leave between supports, openings and the slab's edge.

Taken literally, a wall 2 mm inside a simple edge clamps the slab, with reactions that no support can give.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices
from fem_slab.structure import Support, shapes
from fem_slab.structure.plan import less_columns
from fem_slab.structure.shapes import extent, tolerance

_WIDEST_GAP = 0.005  # m: more than the rounding of a dimension, and less than can be built
# What gives way: a point moves to a column, and a column to a wall, which so stays straight.
_ORDER = {"wall": 0, "column": 1, "point": 2}


def snap_distance(outline: BaseGeometry) -> float:
    """The widest gap that is closed: 5 mm, or a hundredth of a slab that is shorter than 0.5 m."""
    return min(_WIDEST_GAP, extent(outline) / 100) + tolerance(outline) / 100


def onto_edges(shape: BaseGeometry, outline: BaseGeometry) -> BaseGeometry:
    """A point, some lines or an area, moved onto the edges of `outline` wherever it nearly meets them."""
    if not _border(shape).dwithin(outline.boundary, snap_distance(outline)):
        return shape
    return closed_up([shape], outline)[0]


def joined(supports: Sequence[Support], outline: BaseGeometry) -> tuple[Support, ...]:
    """The supports, with walls, columns and points moved onto whatever they nearly meet."""
    inner = sorted(
        (index for index, support in enumerate(supports) if support.kind in _ORDER),
        key=lambda index: _ORDER[supports[index].kind],
    )
    if not inner:
        return tuple(supports)
    edges = [support.geometry for support in supports if support.kind not in _ORDER]
    given = [supports[index].footprint or supports[index].geometry for index in inner]
    result = list(supports)
    for index, before, after in zip(inner, given, closed_up(given, outline, edges), strict=True):
        if after.equals_exact(before, 0):
            continue
        support = supports[index]
        if support.kind == "column":
            result[index] = with_footprint(support, after, outline)
        else:
            held = shapes.clip_line(after, outline) if after.length else after
            result[index] = replace(support, geometry=held)
    return tuple(result)


def with_footprint(column: Support, footprint: BaseGeometry, outline: BaseGeometry) -> Support:
    """The column on this footprint. It holds the slab along those of its faces that the slab touches."""
    faces = shapes.clip_line(footprint.boundary, less_columns(outline, footprint))
    return replace(column, geometry=faces, footprint=footprint)


def closed_up(
    movable: Sequence[BaseGeometry], outline: BaseGeometry, lines: Sequence[BaseGeometry] = ()
) -> list[BaseGeometry]:
    """Some shapes with no narrow gap to each other, to the edges of `outline` or to these fixed lines.

    Where either of two shapes could move, the later one does.
    """
    fixed = shapely.linestrings(
        np.concatenate([shapes.segments(each) for each in (outline.boundary, *lines)])
    )
    reach, every = snap_distance(outline), [*fixed, *movable]
    borders = [_border(shape) for shape in every]
    tree = shapely.STRtree(borders)
    near = {
        own: [other for other in np.sort(tree.query(borders[own], "dwithin", 2 * reach)) if other != own]
        for own in range(len(fixed), len(every))
    }
    # Corners go to earlier shapes, and then to any. A side bends only to a corner that could not come to it.
    for step, only_earlier in ((_moved, True), (_moved, False), (_bent, False)):
        for own, others in near.items():
            if targets := [_border(every[other]) for other in others if other < own or not only_earlier]:
                changed = step(every[own], shapely.union_all(targets), reach)
                every[own] = _unless_lost(changed, every[own], outline)
    return every[len(fixed) :]


def _border(shape: BaseGeometry) -> BaseGeometry:
    return shape.boundary if shape.area else shape


def _moved(shape: BaseGeometry, targets: BaseGeometry, reach: float) -> BaseGeometry:
    """The shape with each corner on the nearest target within reach, and there on a corner if one is near."""
    pieces, corners = shapes.segments(targets), shapely.get_coordinates(targets)

    def move(points: Floats) -> Floats:
        points = points.copy()
        own, piece = _nearest(points, shapely.linestrings(pieces), reach)
        start, along = pieces[piece, 0], pieces[piece, 1] - pieces[piece, 0]
        normal = along[:, ::-1] * [-1, 1] / np.linalg.norm(along, axis=1, keepdims=True).clip(1e-300)
        points[own] -= normal * np.sum((points[own] - start) * normal, axis=1, keepdims=True)
        own, corner = _nearest(points, shapely.points(corners), reach)
        points[own] = corners[corner]
        return points

    return shapely.transform(shape, move)


def _nearest(points: Floats, targets: Sequence[BaseGeometry], reach: float) -> Indices:
    """(2, pairs): the index of each point that has a target within reach, and of its nearest."""
    return shapely.STRtree(targets).query_nearest(shapely.points(points), reach, all_matches=False)


def _bent(shape: BaseGeometry, targets: BaseGeometry, reach: float) -> BaseGeometry:
    """The shape with its sides led through the targets' corners that they narrowly miss."""
    if not shape.length:
        return shape
    corners = shapely.points(np.unique(shapely.get_coordinates(targets), axis=0))
    gaps = shapely.distance(corners, _border(shape))
    beside_a_side = ~shapely.dwithin(corners, shapely.extract_unique_points(shape), reach)
    # A corner that is already on a side must stay on it when its neighbours bend the side.
    if not (beside_a_side & (gaps > reach / 1e4) & (gaps <= reach)).any():
        return shape
    return shapely.snap(shape, shapely.multipoints(corners[beside_a_side & (gaps <= reach)]), reach)


def _unless_lost(changed: BaseGeometry, shape: BaseGeometry, outline: BaseGeometry) -> BaseGeometry:
    """The changed shape, unless it was itself so small, or so barely on the slab, that little is left."""
    if changed.equals_exact(shape, 0):
        return shape
    if not shape.area:
        return shapely.remove_repeated_points(changed) if changed.length >= shape.length / 2 else shape
    changed = shapes.areas(shapely.make_valid(changed, method="structure"))
    kept = changed.intersection(outline).area >= shape.intersection(outline).area / 2
    return shapely.remove_repeated_points(changed) if kept and changed.geom_type == shape.geom_type else shape
