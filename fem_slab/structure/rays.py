"""How far straight lines run before they meet something, and points along them."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.shapes import segments

_MOST_ON_A_GRID = 1500


class Obstacles:
    """Some straight pieces."""

    def __init__(self, pieces: Floats) -> None:
        self._pieces = pieces
        self._tree = shapely.STRtree(shapely.linestrings(pieces))

    @classmethod
    def of(cls, *shapes: BaseGeometry) -> "Obstacles":
        """Some lines, and the borders of some areas."""
        lines = [shape.boundary if shape.area else shape for shape in shapes if shape.length]
        return cls(segments(np.array(lines, dtype=object)))

    def reach(self, points: Floats, directions: Floats, most: Floats | float) -> Floats:
        """(points,): the distance from each of some (points, 2) along its unit direction, up to `most`."""
        reach = np.array(np.broadcast_to(most, len(points)), dtype=float)
        rays = shapely.linestrings(np.stack([points, points + reach[:, None] * directions], axis=1))
        ray, piece = self._tree.query(rays)
        start = self._pieces[piece, 0] - points[ray]
        along = self._pieces[piece, 1] - self._pieces[piece, 0]
        crossing = _cross(directions[ray], along)
        is_across = np.abs(crossing) > 1e-9 * np.linalg.norm(along, axis=1)
        crossing[~is_across] = 1.0
        distance = _cross(start, along) / crossing
        share = _cross(start, directions[ray]) / crossing
        meets = is_across & (distance > 0) & (np.abs(share - 0.5) <= 0.5 + 1e-9)
        np.minimum.at(reach, ray[meets], distance[meets])
        return reach


def _cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])


def turned(vectors: Floats) -> Floats:
    """Some (..., 2) vectors after a quarter of a turn, anticlockwise."""
    return np.asarray(vectors[..., ::-1] * [-1, 1])


def along_lines(lines: shapely.Geometry, spacing: float) -> tuple[Floats, Floats]:
    """(points, 2) at most this far apart on some lines and at their ends, and the unit normals there."""
    pieces = segments(lines)
    steps = pieces[:, 1] - pieces[:, 0]
    lengths = np.linalg.norm(steps, axis=1)
    counts = np.where(lengths > spacing / 2, np.ceil(lengths / spacing) + 1, lengths > 1e-6 * spacing)
    piece = np.repeat(np.arange(len(pieces)), counts.astype(int))
    number = np.arange(len(piece)) - np.searchsorted(piece, piece)
    # The ends are kept just inside. A short piece has its middle alone.
    share = np.where(counts[piece] > 1, number / np.maximum(counts[piece] - 1, 1), 0.5)
    margin = np.minimum(1e-3 * spacing / lengths[piece], 0.5)
    points = pieces[piece, 0] + np.clip(share, margin, 1 - margin)[:, None] * steps[piece]
    return points, turned(steps[piece] / lengths[piece, None])


def grid_over(area: BaseGeometry, spacing: float) -> Floats:
    """(points, 2) over the bounds of an area, this far apart unless that would put too many on it."""
    if not area.area:
        return np.zeros((0, 2))
    spacing = max(spacing, np.sqrt(area.area / _MOST_ON_A_GRID))
    axes = [
        np.linspace(low, high, 2 * int(np.ceil((high - low) / spacing)) + 1)[1::2]
        for low, high in np.reshape(area.bounds, (2, 2)).T
    ]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
