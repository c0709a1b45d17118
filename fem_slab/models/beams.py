"""Torsion-free beams along the ribs of a waffle slab, as one group of a limit-analysis problem.

A beam is a chain of quadratic segments that knows only the deflection. It has a hinge between every two
segments, and one more that stands for each segment's own curvature.
"""

from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.section.capacities import ByFace
from fem_slab.solvers.limits import between
from fem_slab.solvers.problem import Group
from fem_slab.structure.plan import Plan
from fem_slab.structure.rib_grid import RibGrid

_ENDS = (("west", "east"), ("south", "north"))
# A segment's slope at each end, times its length, from w at its start, middle and end.
_START_SLOPE, _END_SLOPE = np.array([-3.0, 4.0, -1.0]), np.array([1.0, -4.0, 3.0])


@dataclass(frozen=True, eq=False)
class Beams:
    """The hinges that the beams may form. A hinge's strain is its rotation, and sagging is positive."""

    group: Group
    places: Floats  # (hinges, 2), m


def rib_nodes(nodes: Floats, axis: int, place: float, tolerance: float) -> Indices:
    """The nodes on the rib along x (0) or y (1) at this coordinate, in order."""
    on_rib = np.flatnonzero(np.abs(nodes[:, 1 - axis] - place) <= tolerance)
    return on_rib[np.argsort(nodes[on_rib, axis])]


def build_beams(grid: RibGrid, moments: ByFace, plan: Plan, nodes: Floats) -> Beams:
    """The beams among the `nodes` of a plan, which may be a half or a quarter of the grid's rectangle."""
    rectangle, tolerance = grid.rectangle, 2 * plan.tolerance
    whole, kept = np.add(rectangle.origin, (rectangle.lx, rectangle.ly)), np.array(plan.outline.bounds[2:])
    mirrored = kept < whole - tolerance
    pieces = []
    for axis in (0, 1):
        other = 1 - axis
        low, high = (rectangle.edges[side].clamps for side in _ENDS[axis])
        places, widths = grid.ribs_along(axis)
        for place, width in zip(places + rectangle.origin[other], widths, strict=True):
            chain = rib_nodes(nodes, axis, place, tolerance)
            if len(chain):
                dofs, strain, at = _hinges(chain, nodes, axis, low, high or mirrored[axis])
                share = 0.5 if mirrored[other] and place > kept[other] - tolerance else 1.0
                strength = share * width * np.array([moments[axis], moments[2 + axis]])
                pieces.append((dofs, strain, at, np.tile(strength, (len(at), 1))))
    dofs, strain, at, strength = (np.concatenate(arrays) for arrays in zip(*pieces, strict=True))
    limits = between(-strength[:, 1:], strength[:, :1], np.ones(1))
    return Beams(Group(dofs, strain[:, None, None, :], np.ones((len(dofs), 1)), *limits), at)


def _hinges(
    chain: Indices, nodes: Floats, axis: int, low: bool, high: bool
) -> tuple[Indices, Floats, Floats]:
    """Six dofs, their rotations and a place for each hinge of a beam whose `low` or `high` end is fixed."""
    segments = np.column_stack([chain[:-2:2], chain[1::2], chain[2::2]])
    length = np.diff(nodes[chain[::2], axis])[:, None]
    start, end, level = _START_SLOPE / length, _END_SLOPE / length, np.zeros((1, 3))
    joints = slice(0 if low else 1, None if high else -1)
    beside = np.hstack([np.vstack([segments[:1], segments]), np.vstack([segments, segments[-1:]])])
    kinks = np.hstack([np.vstack([level, end]), -np.vstack([start, level])])
    return (
        np.vstack([beside[joints], np.tile(segments, 2)]),
        np.vstack([kinks[joints], np.hstack([start, -end])]),
        nodes[np.concatenate([chain[::2][joints], chain[1::2]])],
    )
