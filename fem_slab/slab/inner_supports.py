"""Columns and walls, from coordinates or from the groups and layers of a file."""

from collections.abc import Iterator
from itertools import count

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError
from fem_slab.slab.features import Column
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.snapping import column_support, onto_edges
from fem_slab.slab.tracing import Tracing
from fem_slab.structure import SIMPLE, Support, shapes
from fem_slab.structure.plan import extent, tolerance

_THICKEST_WALL = 0.6  # m


def column_supports(slab: SlabKeys, tracing: Tracing, outline: BaseGeometry) -> Iterator[Support]:
    """The listed columns and then the drawn ones, numbered in that order."""
    listed = [(f"columns[{index}].at", column) for index, column in enumerate(slab.columns)]
    listed += [("layers", Column(at=name)) for name, role in tracing.roles.items() if role == "columns"]
    numbers, margin = count(), tolerance(outline)
    for key, column in listed:
        everywhere = [
            onto_edges(_footprint(column, place), outline) for place in tracing.places(key, column.at)
        ]
        on_slab = [
            s for s in everywhere if (s.intersection(outline).area if s.area else s.dwithin(outline, margin))
        ]
        if not on_slab:
            raise BadValueError(key, column.at, "the column is off the slab, or in an opening")
        if missed := len(everywhere) - len(on_slab):
            tracing.warnings.append(
                Caution(
                    "off-the-slab",
                    f"Of the columns in {column.at}, {missed} lie off the slab and hold nothing.",
                )
            )
        for shape in on_slab:
            name = f"column {next(numbers)}"
            if not shape.area:
                yield Support(name, SIMPLE, shape)
            elif shape.covers(outline):
                raise BadValueError(key, column.at, "the column covers the whole slab")
            else:
                yield column_support(name, shape, outline)


def _footprint(column: Column, place: BaseGeometry) -> BaseGeometry:
    centre = place.centroid.coords[0]
    if column.size:
        return shapes.box(centre, column.size)
    return shapes.circle(centre, column.diameter) if column.diameter else place


def wall_supports(slab: SlabKeys, tracing: Tracing, outline: BaseGeometry) -> Iterator[Support]:
    """The listed walls and then the drawn ones, numbered in that order."""
    listed = [(f"walls[{index}].along", wall.along) for index, wall in enumerate(slab.walls)]
    listed += [("layers", name) for name, role in tracing.roles.items() if role == "walls"]
    numbers = count()
    for key, along in listed:
        lines = tracing.line(key, along)
        if tracing.noun == "layer" and isinstance(along, str):
            lines = _centre_lines(key, along, tracing)
        walls = [shapes.clip_line(onto_edges(line, outline), outline) for line in shapely.get_parts(lines)]
        on_slab = sorted((wall for wall in walls if not wall.is_empty), key=lambda wall: wall.bounds)
        if not on_slab:
            raise BadValueError(key, along, "the wall is off the slab or has no length")
        if missed := len(walls) - len(on_slab):
            tracing.warnings.append(
                Caution(
                    "off-the-slab", f"Of the walls in {along}, {missed} lie off the slab and hold nothing."
                )
            )
        yield from (Support(f"wall {next(numbers)}", SIMPLE, wall, inner=True) for wall in on_slab)


def _centre_lines(key: str, name: str, tracing: Tracing) -> BaseGeometry:
    """A layer's walls as single lines. Supports along both faces of a wall would clamp the slab."""
    group = tracing.group(key, name)
    thickest = min(_THICKEST_WALL, extent(tracing.outline) / 10)
    lines, centres = group.lines, []
    for area in shapely.get_parts(group.areas):
        box = area.oriented_envelope
        corners = shapely.get_coordinates(box)
        across, along = sorted(np.diff(corners[:3], axis=0), key=lambda side: float(side @ side))
        if np.linalg.norm(across) <= thickest * (1 + 1e-6) and area.area > 0.99 * box.area:
            centres.append(shapely.LineString(corners[:4].mean(axis=0) + np.outer([-0.5, 0.5], along)))
            lines = lines.difference(area.buffer(tracing.near / 10, join_style="mitre"))
    lines = shapely.line_merge(shapes.lines(lines, tracing.near))
    between = lines.buffer(thickest / 2, cap_style="square", join_style="mitre")
    between = between.buffer(-thickest / 2 - tracing.near, join_style="mitre")
    for strip in shapely.get_parts(between):
        # The tip of a sharp junction fills up too, but it widens: it is a triangle and no strip.
        is_tip = (
            strip.convex_hull.area < 0.7 * strip.oriented_envelope.area
            and strip.area > 0.9 * strip.convex_hull.area
        )
        if strip.area > 0 and extent(strip) > 2 * thickest and not is_tip:
            x, y = strip.representative_point().coords[0]
            reason = (
                f"the wall near ({x:.6g}, {y:.6g}) is drawn by its two faces; "
                "draw its centre line, or plain rectangles"
            )
            raise BadValueError(key, name, reason)
    return shapely.MultiLineString([*shapely.get_parts(lines), *centres])
