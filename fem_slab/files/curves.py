"""A drawing's curves as short straight sides, and the areas that they enclose."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.files.groups import NOTHING, first_of_cluster

Curve = Floats
"""(vertices, 3): x, y and the bulge of the side that starts there, which is tan(arc's angle / 4)."""


def flatten(curve: Curve, sag: float, step: float, *, inscribed: bool = False) -> Floats:
    """(points, 2) along a curve, for sides that turn by at most `step` and stray by at most `sag`.

    Chords would make a round slab smaller, and so stronger. Unless they are to be `inscribed`, the corners
    stand just far enough outside each arc to keep its area.
    """
    pieces = [curve[:1, :2]]
    for (x0, y0, bulge), (x1, y1, _) in pairwise(curve):
        start, end = complex(x0, y0), complex(x1, y1)
        if abs(bulge) > 1e-9 and start != end:
            angle = 4 * math.atan(bulge)
            arm = (start - end) / 2 * (1 + 1j / math.tan(angle / 2))  # from the centre to the start
            widest = min(step, math.sqrt(8 * sag / abs(arm)))
            count = min(math.ceil(abs(angle) / widest - 1e-9), 1000)
            count += count % 2  # An even count keeps a symmetric arc's middle.
            swell = 1.0 if inscribed else _swell(abs(angle) / count, count)
            inner = start + arm * (swell * np.exp(1j * angle * np.arange(1, count) / count) - 1)
            pieces.append(np.column_stack([inner.real, inner.imag]))
        pieces.append(np.array([[x1, y1]]))
    return np.vstack(pieces)


def _swell(turn: float, count: int) -> float:
    """The factor s on the radius of the inner corners for which 2s + (n − 2)·s² = n·θ/sin θ."""
    sector = count * turn / math.sin(turn)
    return sector / (1 + math.sqrt(1 + (count - 2) * sector))


def joined(paths: list[Floats], gap: float) -> BaseGeometry:
    """The paths as lines, with ends that miss each other by less than the gap brought together."""
    if not paths:
        return NOTHING
    ends = np.array([path[[0, -1]] for path in paths]).reshape(-1, 2)
    pairs = ends[first_of_cluster(ends, gap)].reshape(-1, 2, 2)
    lines = [shapely.LineString([a, *path[1:-1], b]) for path, (a, b) in zip(paths, pairs, strict=True)]
    return shapely.MultiLineString([line for line in lines if line.length > gap])


def faces(lines: Sequence[BaseGeometry], gap: float) -> list[BaseGeometry]:
    """The cells that some lines cut the plane into. A line that stops within the gap of another meets it."""
    tree, bridges = shapely.STRtree(lines), []
    for index, line in enumerate(lines):
        if line.geom_type != "LineString" or line.is_closed:
            continue
        for end in map(shapely.Point, (line.coords[0], line.coords[-1])):
            for other in set(tree.query(end, "dwithin", gap)) - {index}:
                start, stop = np.array(shapely.shortest_line(end, lines[other]).coords)
                # Just past it, since a point on a skew line may lie to either side by rounding.
                step = stop - start if math.dist(start, stop) > gap / 1e3 else _onward(line, end)
                bridges.append(shapely.LineString([start, stop + gap / 1e3 * step / np.linalg.norm(step)]))
    return list(
        shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all([*lines, *bridges]))))
    )


def _onward(line: BaseGeometry, end: BaseGeometry) -> Floats:
    points = np.array(line.coords if end.coords[0] == line.coords[0] else line.coords[::-1])
    return np.asarray(points[0] - next(each for each in points if (each != points[0]).any()))
