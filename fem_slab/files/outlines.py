"""Telling lines that outline something from grid lines, dimensions and leaders. Lengths are in m."""

from collections.abc import Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.files.areas import Tolerance
from fem_slab.files.curves import joined
from fem_slab.structure import shapes

OVERSHOOT = 0.3  # by which a line may run past a corner unremarked
# Ends this far apart make one corner. The largest joins two overshoots, and the others keep small loops.
_REACHES = (0.03, 0.1, 0.2, 1.5 * OVERSHOOT)
_BENT = 0.9  # chord over length. A right angle with equal legs has 0.71, and a leader's elbow 0.92 or more.
_CURVED = 0.999  # the same, for a line whose two ends come back to the slab's edges


def rough_loops(lines: Sequence[BaseGeometry]) -> Iterator[tuple[BaseGeometry, float]]:
    """The rings that lines make end to end, each with the gap that was closed. A grid's lines only cross."""
    paths = [shapely.get_coordinates(line) for line in lines]
    for reach in _REACHES:
        cells, _, _, crossed = shapely.polygonize_full(shapely.get_parts(joined(paths, reach)))
        for ring in (*shapely.get_exterior_ring(shapely.get_parts(cells)), *shapely.get_parts(crossed)):
            if ring.convex_hull.area > reach**2 / 4:
                yield ring, reach


def open_outlines(
    lines: Sequence[BaseGeometry], used: BaseGeometry, edges: BaseGeometry, tolerance: Tolerance
) -> Iterator[BaseGeometry]:
    """The bent lines, and the loops with gaps, that reach beyond the area which was made of them."""
    made = used.buffer(tolerance.near, quad_segs=1)
    for chain in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines))):
        for line in shapely.get_parts(shapely.line_merge(shapes.lines(chain.difference(made), 0))):
            start, end = shapely.points([line.coords[0], line.coords[-1]])
            comes_back = edges.dwithin(start, OVERSHOOT) and edges.dwithin(end, OVERSHOOT)
            is_mark = line.length < OVERSHOOT and len(line.coords) < 4  # such as an arrow's head
            if not is_mark and start.distance(end) < (_CURVED if comes_back else _BENT) * line.length:
                yield line
    drawn = shapely.MultiLineString(lines).buffer(tolerance.gap, quad_segs=1)
    for ring, reach in rough_loops(lines):
        if not drawn.covers(ring) and not made.buffer(reach).covers(ring):
            yield ring
