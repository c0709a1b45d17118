"""Where rigid regions meet each other and the supports."""

from dataclasses import dataclass

import numpy as np
import shapely

from fem_slab.analytic.yield_lines.segments import border, crossings, cut, near
from fem_slab.arrays import Flags, Floats
from fem_slab.structure import Plan, Support, Which
from fem_slab.structure.shapes import segments


@dataclass(frozen=True)
class Joints:
    """The stretches along which two regions meet, or a region meets a clamped edge or a column."""

    ends: Floats  # (joints, 2, 2)
    joint: np.ndarray  # (sides,): the joint that each side of a region lies on
    region: np.ndarray  # (sides,)
    side: Floats  # (sides,): 1 where the region is on the joint's left, and −1 on its right

    def jumps(self, planes: Floats) -> Floats:
        """At each joint, the plane on the left less that on the right."""
        jump = np.zeros((len(self.ends), 3))
        np.add.at(jump, self.joint, self.side[:, None] * planes[self.region])
        return jump


def joints(plan: Plan, regions: np.ndarray) -> Joints:
    """Where the regions can fold, cut wherever the support or the steel changes."""
    sides, region = border(regions)
    zones, _ = border(np.array([part.region for part in plan.parts]))
    marks = [
        shapely.get_coordinates([support.geometry for support in plan.supports]),
        zones[:, 0],
        crossings(sides, zones),
    ]
    points, pieces, parent = cut(sides, np.concatenate(marks), plan.tolerance)
    pairs, joint = np.unique(np.sort(pieces, axis=1), axis=0, return_inverse=True)
    side = np.where(pieces[:, 0] < pieces[:, 1], 1.0, -1.0)
    middles = points[pairs].mean(axis=1)
    # A side with nothing opposite counts too, unless it is the slab's edge: a hole then shows as a step.
    on_edge = (np.bincount(joint, side) != 0) & lie_on(middles, border(plan.body)[0], 2 * plan.tolerance)
    folds = ~on_edge | lie_on(
        middles, held_lines(plan, lambda each: each.clamps() and not each.tilts()), 2 * plan.tolerance
    )
    kept = folds[joint]
    return Joints(points[pairs[folds]], (np.cumsum(folds) - 1)[joint[kept]], region[parent[kept]], side[kept])


def held_points(plan: Plan, regions: np.ndarray, which: Which = Support.holds) -> Floats:
    """Points whose deflections settle those of all the supports that are picked."""
    sides, _ = border(regions)
    lines = held_lines(plan, lambda each: each.is_line() and which(each))
    corners = sides[lie_on(sides[:, 0], lines, plan.tolerance), 0]
    own = shapely.get_coordinates([support.geometry for support in plan.supports if which(support)])
    points = np.concatenate([own, crossings(lines, sides)])
    return np.concatenate(
        [corners, points[shapely.dwithin(plan.body, shapely.points(points), plan.tolerance)]]
    )


def held_lines(plan: Plan, which: Which) -> Floats:
    """The straight pieces of the supports that these pick."""
    lines = [segments(support.geometry) for support in plan.supports if which(support)]
    return np.concatenate([np.empty((0, 2, 2)), *lines])


def lie_on(points: Floats, lines: Floats, tolerance: float) -> Flags:
    """Which points lie on any of the segments."""
    return np.isin(np.arange(len(points)), near(points, shapely.linestrings(lines), tolerance)[0])


def edge_limits(plan: Plan, points: Floats) -> Floats:
    """The most that an edge takes at each of some (points, 2), in N·m/m. Elsewhere there is no limit."""
    limits = np.full(len(points), np.inf)
    for edge in filter(Support.is_clamped_edge, plan.supports):
        if edge.restraint.moment < np.inf:
            limits[lie_on(points, segments(edge.geometry), 4 * plan.tolerance)] = edge.restraint.moment
    return limits
