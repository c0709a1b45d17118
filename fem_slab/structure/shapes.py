"""Shapely geometry from the user's points, with errors that name the key."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.errors import BadValueError

Points = Sequence[tuple[float, float]]
CIRCLE_SIDES = 32


def polygon(key: str, corners: Points) -> shapely.Polygon:
    """The polygon with these corners, in either order."""
    if len(set(corners)) < 3 or (shape := shapely.Polygon(corners)).convex_hull.area == 0:
        raise BadValueError(key, corners, "encloses no area")
    if not shape.is_valid:
        place = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").replace(" ", ", ")
        raise BadValueError(key, corners, f"crosses itself near ({place}); list the corners in order")
    return shape


def box(centre: tuple[float, float], size: tuple[float, float]) -> shapely.Polygon:
    """The rectangle of this size round a centre."""
    (x, y), (width, depth) = centre, size
    return shapely.box(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2)


def circle(centre: tuple[float, float], diameter: float) -> shapely.Polygon:
    """A regular polygon inside the circle."""
    return shapely.Point(centre).buffer(diameter / 2, quad_segs=CIRCLE_SIDES // 4)


def areas(geometry: BaseGeometry) -> BaseGeometry:
    """The polygons of a geometry, without the stray lines and points that overlays leave."""
    if isinstance(geometry, shapely.Polygon) and geometry.area > 0:
        return geometry
    return shapely.union_all([part for part in shapely.get_parts(geometry) if part.area > 0])


def lines(geometry: BaseGeometry, shortest: float) -> BaseGeometry:
    """The lines of a geometry that are longer than `shortest`."""
    return shapely.MultiLineString([part for part in shapely.get_parts(geometry) if part.length > shortest])


def clip_line(line: BaseGeometry, area: BaseGeometry) -> BaseGeometry:
    """The stretch of a line on an area, which includes a stretch that runs along a skew border."""
    margin = tolerance(area)
    return lines(line.intersection(area.buffer(margin / 100, join_style="mitre")), 10 * margin)


def segments(lines: shapely.Geometry) -> Floats:
    """The straight pieces of some lines, as (pieces, 2 ends, 2)."""
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def has_holes(area: BaseGeometry) -> bool:
    """Whether any of some polygons has an inner ring."""
    return bool(shapely.get_num_interior_rings(shapely.get_parts(area)).any())


def without_hairs(area: BaseGeometry) -> BaseGeometry:
    """An area less any strip that is narrower than the tolerance. An area without one is left as it is."""
    margin = tolerance(area)
    opened = area.buffer(-margin, join_style="mitre").buffer(margin, join_style="mitre")
    return opened.simplify(margin) if area.length - opened.length > 1000 * margin else area


def lumped(area: BaseGeometry, count: int) -> tuple[Floats, Floats]:
    """About `count` (points, 2) in an area and on its border, and weights that integrate a plane exactly."""
    if not area.area:
        return np.zeros((0, 2)), np.zeros(0)
    step = (area.length / 2 + np.sqrt(area.length**2 / 4 + 4 * count * area.area)) / (2 * count)
    x0, y0, x1, y1 = area.bounds
    x, y = (
        np.linspace(low, high, max(round((high - low) / step), 1) + 1) for low, high in ((x0, x1), (y0, y1))
    )
    cells = shapely.intersection(shapely.box(x[:-1], y[:-1, None], x[1:], y[1:, None]).ravel(), area)
    cells = shapely.get_parts(cells)
    triangles = shapely.get_parts(
        shapely.constrained_delaunay_triangles(cells[shapely.area(cells) > 1e-9 * step**2])
    )
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
    _, first, point = np.unique(
        ((corners - [x0, y0]) / step).round(6), axis=0, return_index=True, return_inverse=True
    )
    return corners[first], np.bincount(point, np.repeat(shapely.area(triangles) / 3, 3)).astype(float)


def extent(geometry: BaseGeometry) -> float:
    """The longer side of a geometry's bounding box."""
    x0, y0, x1, y1 = geometry.bounds
    return float(max(x1 - x0, y1 - y0))


def tolerance(geometry: BaseGeometry) -> float:
    """A millionth of the size: finer than any drawing, and coarser than rounding at survey coordinates."""
    return 1e-6 * extent(geometry)
