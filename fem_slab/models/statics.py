"""What each support carries at collapse, and the statics check."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.mesh.slab_mesh import lie_on
from fem_slab.mesh.symmetry import Mirror, unfold_points
from fem_slab.structure import PlacedLoad, Plan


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

    Supports that meet share the force there equally. A column also takes the load on its own footprint.
    """
    points, forces = unfold_points(points, mirrors), np.tile(forces, 2 ** len(mirrors))
    shapes = [*(each.geometry for each in plan.supports), *(each.area for each in plan.ground)]
    on = np.array([lie_on(points, shape, plan.tolerance) for shape in shapes])
    on[len(plan.supports) :] &= ~on[: len(plan.supports)].any(axis=0)
    if (stray := ~on.any(axis=0)).any():
        on[shapely.STRtree(shapes).nearest(shapely.points(points[stray])), np.flatnonzero(stray)] = True
    carried, on_ground = np.split(on @ (forces / on.sum(axis=0)), [len(plan.supports)])
    loads = [(load, 1.0 if load.constant else load_factor) for load in plan.loads]
    reactions: dict[str, float] = {}
    meshed = plan.region.buffer(plan.tolerance / 100, join_style="mitre")
    for support, force in zip(plan.supports, carried, strict=True):
        if support.footprint is not None:
            head = support.footprint.difference(meshed)
            meshed = meshed.union(head)
            force += sum(factor * _force_on(load, head) for load, factor in loads)
        reactions[support.name] = reactions.get(support.name, 0.0) + float(force)
    reactions |= {each.name: float(force) for each, force in zip(plan.ground, on_ground, strict=True)}
    return Statics(reactions, sum(factor * load.total for load, factor in loads))


def _force_on(load: PlacedLoad, area: BaseGeometry) -> float:
    inside = load.geometry.intersection(area)
    return 0.0 if inside.is_empty else replace(load, geometry=inside).total
