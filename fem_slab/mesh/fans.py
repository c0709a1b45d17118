"""Fans of thin triangles round point loads and point supports.

The slab folds into a cone there. A fan of n triangles makes a pyramid of it, which is too strong by
π²/(3n²), and no refinement of an ordinary mesh adds triangles at the point itself.
"""

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.mesh.linework import Linework


def spokes_for(accuracy: float) -> int:
    """Enough spokes that the fans use up at most a sixth of the accuracy."""
    return 8 * int(np.clip(np.ceil(np.pi * np.sqrt(2 / accuracy) / 8), 4, 16))


def fan_error(spokes: float) -> float:
    """How much too strong a pyramid with this many faces is, beside a cone."""
    return float(np.tan(np.pi / spokes) / (np.pi / spokes) - 1)


def rim(work: Linework, apex: int, size: float, spokes: int) -> Floats:
    """(corners, 2): the polygon round one of the points, with a corner on every line that leaves it."""
    centre = work.points[apex]
    leaving = (work.edges == apex).any(axis=1)
    others = [*work.lines()[~leaving], shapely.multipoints(np.delete(work.points, apex, axis=0))]
    radius = min(size, 0.45 * shapely.distance(shapely.Point(centre), others).min())
    away = work.points[work.edges[leaving].sum(axis=1) - apex] - centre
    starts = np.sort(np.arctan2(away[:, 1], away[:, 0])) if len(away) else np.zeros(1)
    sectors = np.diff(starts, append=starts[0] + 2 * np.pi)
    angles = np.concatenate(
        [
            np.linspace(start, start + sector, int(np.ceil(spokes * sector / (2 * np.pi) - 1e-6)), False)
            for start, sector in zip(starts, sectors, strict=True)
        ]
    )
    return np.asarray(centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]))
