"""The work of the loads, shared out among the lines of a mechanism.

Walk from outside the slab to a point along a fixed direction. The deflection there is the sum of the
jumps in plane across the lines that were crossed. So each line's jump does work on the load in its shadow.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from fem_slab.analytic.yield_lines.segments import border, lengths
from fem_slab.arrays import Floats
from fem_slab.structure import PlacedLoad
from fem_slab.structure.shapes import extent, segments

# The walk runs up the lines x + 0.3779·y = constant, which no grid or drawing is likely to follow.
_SHEAR = 1 / np.sqrt(7.001)
_ACROSS = np.array([1.0, _SHEAR])
_UP = np.array([-_SHEAR, 1.0])
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_ON_THE_LINE = 3e-6
_ROUGHNESS = 1e-3  # of a loaded area's size; the final work equation takes the true outline


class Jumps(NamedTuple):
    """Across each segment, the plane on its left less that on its right: height + slope·(point − start)."""

    ends: Floats  # (segments, 2, 2)
    height: Floats  # (segments,)
    slope: Floats  # (segments, 2)

    def at(self, points: Floats) -> sparse.csr_array:
        """Each segment's share of the deflection at each point, as (points, segments)."""
        across, place = self.ends @ _ACROSS, points @ _ACROSS
        point, line = np.nonzero((across[:, 0] <= place[:, None]) != (across[:, 1] <= place[:, None]))
        start, end = self.ends[line, 0], self.ends[line, 1]
        run = across[line, 1] - across[line, 0]
        share = (place[point] - across[line, 0]) / run
        below = start[:, 1] + share * (end - start)[:, 1] < points[point, 1]
        # A hinge that starts at the point adds nothing there, and must not as the point slides with it.
        own = (np.abs(self.ends[line] - points[point, None]).max(axis=2) < 2 * _ON_THE_LINE).any(axis=1)
        own &= np.abs(self.height[line]) + np.abs((self.slope[line] * (end - start)).sum(axis=1)) < 1e-9
        value = np.sign(run) * (self.height[line] + (self.slope[line] * (points[point] - start)).sum(axis=1))
        kept = below & ~own
        return sparse.csr_array((value[kept], (point[kept], line[kept])), shape=(len(points), len(self.ends)))


@dataclass(frozen=True)
class LoadWork:
    """Loads as pieces. Each has two intensities, of which one is zero: variable, then constant."""

    strips: Floats  # (pieces, 2, 2): the sides of loaded areas, and the stretches of line loads
    is_area: Floats  # (pieces,): 1 or 0
    intensity: Floats  # (pieces, 2), per unit across the walk
    points: Floats  # (forces, 2)
    forces: Floats  # (forces, 2)
    factor: float  # the slab's load factor over the one in these units

    @classmethod
    def of(
        cls,
        loads: Sequence[tuple[PlacedLoad, BaseGeometry]],
        size: float,
        moment: float,
        place: Callable[[Floats], Floats],
    ) -> "LoadWork":
        """Loads with their scaled geometry, for a plan of this size in m and this unit of moment in N·m/m."""
        whole = sum(load.total for load, _ in loads if not load.constant)
        strips, points = [np.empty((0, 7))], [np.empty((0, 4))]
        for load, shape in loads:
            share = np.array([0, 1 / moment] if load.constant else [1 / whole, 0]) * load.intensity
            if load.kind == "force":
                points += [np.array([[*at, *share]]) for at in place(shapely.get_coordinates(shape))]
                continue
            area = load.kind == "area"
            ends = border(shape.simplify(_ROUGHNESS * extent(shape)))[0] if area else segments(shape)
            run = np.diff(ends @ _ACROSS)[:, 0]
            weight = -np.sign(run) * size**2 if area else size * lengths(ends) / np.abs(run)
            strips.append(
                np.column_stack([ends.reshape(-1, 4), np.full(len(ends), area), np.outer(weight, share)])
            )
        strip, point = np.concatenate(strips), np.concatenate(points)
        return cls(
            strip[:, :4].reshape(-1, 2, 2),
            strip[:, 4],
            strip[:, 5:],
            point[:, :2],
            point[:, 2:],
            moment / whole,
        )

    def work(self, jumps: Jumps) -> Floats:
        """Each jump's share of the work of the variable and of the constant loads, as (segments, 2)."""
        work = jumps.at(self.points).T @ self.forces if len(self.points) else np.zeros((len(jumps.ends), 2))
        batch = max(1, 400_000 // max(1, len(self.strips)))
        for start in range(0, len(work), batch):
            work[start : start + batch] += self._of_strips(
                Jumps(*(each[start : start + batch] for each in jumps))
            )
        return work

    def _of_strips(self, jumps: Jumps) -> Floats:
        u, w = jumps.ends @ _ACROSS, self.strips @ _ACROSS
        low = np.maximum(np.minimum(*u.T)[:, None], w.min(axis=1))
        high = np.minimum(np.maximum(*u.T)[:, None], w.max(axis=1))
        line, strip = np.nonzero(high > low)
        span = np.stack([low[line, strip], high[line, strip]])  # (2, pairs), as are the next three
        ends, edge, run, area = (
            jumps.ends[line],
            self.strips[strip],
            u[line, 1] - u[line, 0],
            self.is_area[strip],
        )
        share = (span - u[line, 0]) / run
        top = edge[:, 0, 1] + (span - w[strip, 0]) / (w[strip, 1] - w[strip, 0]) * (
            edge[:, 1, 1] - edge[:, 0, 1]
        )
        gap = top - ends[:, 0, 1] - share * (ends[:, 1, 1] - ends[:, 0, 1])
        # A line load along an edge lies on the slab, which is on the edge's left.
        clear = gap + (1 - area) * _ON_THE_LINE * lengths(ends) / run
        root = np.clip(clear[0] / np.where(clear[0] == clear[1], 1, clear[0] - clear[1]), 0, 1)
        first, last = np.where(clear[0] > 0, 0, root), np.where(clear[1] > 0, 1, root)
        at = first + _GAUSS[:, None] * (last - first)
        gap, share = (pair[0] + at * (pair[1] - pair[0]) for pair in (gap, share))
        base = jumps.height[line] + share * (jumps.slope[line] * (ends[:, 1] - ends[:, 0])).sum(axis=1)
        rise = (jumps.slope @ _UP)[line] * gap
        mean = np.where(area, (base + rise / 2) * gap, base + rise).mean(axis=0)
        work = np.sign(run) * (span[1] - span[0]) * (last - first) * mean
        return np.column_stack([np.bincount(line, work * each[strip], len(u)) for each in self.intensity.T])
