"""Zones for a slab that has none: a strip along each line of supports, and the fields between."""

from itertools import pairwise, product

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.mesh.linework import plan_lines
from fem_slab.structure.plan import Plan
from fem_slab.structure.shapes import segments


def strip_cells(plan: Plan) -> list[shapely.Polygon]:
    """Rectangles that tile the plan, cut a quarter of the shorter span from each line of supports."""
    lines = [_support_lines(plan, axis) for axis in range(2)]
    corners = shapely.get_coordinates(plan_lines(plan))
    borders = []
    for axis in range(2):
        spans = np.diff(lines[axis])
        reach = np.minimum(spans, np.diff(lines[1 - axis]).max()) / 4
        cuts = np.concatenate([lines[axis][:-1] + reach, lines[axis][1:] - reach])
        # A cut that just misses a corner would leave a sliver that takes many elements.
        nearest = corners[np.abs(corners[:, axis] - cuts[:, None]).argmin(axis=1), axis]
        cuts = np.where(np.abs(nearest - cuts) < 0.15 * np.tile(reach, 2), nearest, cuts.round(6))
        borders.append(np.unique([*plan.outline.bounds[axis::2], *cuts]))
    cells = [shapely.box(x0, y0, x1, y1) for (y0, y1), (x0, x1) in product(*map(pairwise, borders[::-1]))]
    return [cell for cell in cells if cell.intersection(plan.outline).area > plan.tolerance * cell.length]


def _support_lines(plan: Plan, axis: int) -> Floats:
    """Where columns stand and straight supports run, along one axis; or else the plan's two ends."""
    low, high = plan.outline.bounds[axis::2]
    places, columns = [], 0
    for support in plan.supports:
        if support.is_column():
            places.append((support.footprint or support.geometry).centroid.coords[0][axis])
            columns += 1
        else:
            pieces = segments(support.geometry)
            places += pieces[np.ptp(pieces[..., axis], axis=1) <= plan.tolerance, 0, axis].tolist()
    close = 0.15 * min(np.sqrt(plan.outline.area / max(columns, 1)), high - low)

    def merged(values: list[float]) -> Floats:
        ordered = np.sort(np.clip(values, low, high))
        runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > close) + 1)
        return np.array([(run[0] + run[-1]) / 2 for run in runs if len(run)])

    for lines in (merged(places), merged([*places, low, high])):
        if len(lines) > 1:
            return lines
    return np.array([low, high])
