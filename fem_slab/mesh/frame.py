"""The part of a plan that is meshed, and where it lies in the whole."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.mesh.symmetry import Mirror, fold, halve
from fem_slab.slab.plan import Plan


@dataclass(frozen=True, eq=False)
class Frame:
    """A plan moved to the origin, where survey coordinates keep their digits, and folded on its mirrors."""

    origin: Floats  # (2,), in the user's coordinates
    whole: Plan
    folded: Plan
    mirrors: tuple[Mirror, ...]

    @classmethod
    def of(
        cls, plan: Plan, mirrors: tuple[Mirror, ...] | None = None, *, given_mesh: bool = False
    ) -> "Frame":
        """The frame of a plan, folded on all its mirrors or on some of them that another frame has found.

        A mesh file's own triangles are left out, unless the `given_mesh` is wanted.
        """
        origin = np.array(plan.outline.bounds[:2])

        def moved(geometry: BaseGeometry | None) -> BaseGeometry:
            return shapely.transform(geometry, lambda points: points - origin)

        triangles = plan.given_mesh if given_mesh else None
        whole = replace(
            plan,
            outline=moved(plan.outline),
            supports=tuple(
                replace(support, geometry=moved(support.geometry), footprint=moved(support.footprint))
                for support in plan.supports
            ),
            parts=tuple(replace(part, region=moved(part.region)) for part in plan.parts),
            loads=tuple(replace(load, geometry=moved(load.geometry)) for load in plan.loads),
            given_mesh=(triangles[0] - origin, triangles[1]) if triangles else None,
        )
        if mirrors is None:
            return cls(origin, whole, *fold(whole))
        return cls(origin, whole, reduce(halve, mirrors, whole), mirrors)

    @property
    def placed_mirrors(self) -> tuple[Mirror, ...]:
        """The mirrors in the user's coordinates."""
        return tuple(Mirror(each.axis, each.at + float(self.origin[each.axis])) for each in self.mirrors)
