"""What each support carries at collapse, and the statics check."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.mesh.slab_mesh import lie_on
from fem_slab.mesh.symmetry import Mirror, unfold_points
from fem_slab.structure import Plan
from fem_slab.structure.loading import resultants


@dataclass(frozen=True)
class Statics:
    """The upward force at each named support, beside the load that the plan's geometry adds up to. In N."""

    reactions: dict[str, float]
    load: float

    @property
    def imbalance(self) -> float:
        """How far the reactions miss the load, as a share of it."""
        return abs(sum(self.reactions.values()) / self.load - 1)


def statics(
    plan: Plan, points: Floats, forces: Floats, mirrors: tuple[Mirror, ...], load_factor: float
) -> Statics:
    """Gather the forces at the points of a folded plan's supports into those of the whole plan.

    A column also takes the load on its own footprint.
    """
    forces = np.tile(forces, 2 ** len(mirrors))
    shares = shares_of_supports(plan, unfold_points(points, mirrors))
    reactions = {name: float(share @ forces) for name, share in shares.items()}
    factors = np.array([1.0 if load.constant else load_factor for load in plan.loads])
    for name, head in head_areas(plan).items():
        reactions[name] += float(resultants(plan.loads, head, np.zeros(2))[0] @ factors)
    return Statics(reactions, plan.total_load(load_factor))


def shares_of_supports(plan: Plan, points: Floats) -> dict[str, Floats]:
    """For each support and each ground by name, its share of the force at each of some (points, 2).

    Supports that meet share it equally.
    """
    shapes = [*(each.geometry for each in plan.supports), *(each.area for each in plan.ground)]
    on = np.array([lie_on(points, shape, plan.tolerance) for shape in shapes])
    on[len(plan.supports) :] &= ~on[: len(plan.supports)].any(axis=0)
    if (stray := ~on.any(axis=0)).any():
        on[shapely.STRtree(shapes).nearest(shapely.points(points[stray])), np.flatnonzero(stray)] = True
    shares: dict[str, Floats] = {}
    names = [*(each.name for each in plan.supports), *(each.name for each in plan.ground)]
    for name, share in zip(names, on / on.sum(axis=0), strict=True):
        shares[name] = shares.get(name, 0.0) + share
    return shares


def head_areas(plan: Plan) -> dict[str, BaseGeometry]:
    """For each column with a size, the area whose loads go straight into it."""
    meshed = plan.region.buffer(plan.tolerance / 100, join_style="mitre")
    heads = {}
    for support in plan.supports:
        if support.footprint is not None:
            heads[support.name] = support.footprint.difference(meshed)
            meshed = meshed.union(heads[support.name])
    return heads
