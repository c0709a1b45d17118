"""The head of a column that tilts: the slab over its footprint, which moves as one rigid plane.

A plane is its deflection at the footprint's centre, and its slopes along x and y.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.loading import PlacedLoad, resultants
from fem_slab.structure.plan import Plan
from fem_slab.structure.supports import Support


@dataclass(frozen=True, eq=False)
class Head:
    """That of any column with a footprint."""

    plan: Plan
    support: Support

    @staticmethod
    @lru_cache(maxsize=4)
    def tilting(plan: Plan) -> tuple["Head", ...]:
        """Those of a plan's columns that tilt. Every mesh of the plan asks again."""
        return tuple(Head(plan, each) for each in plan.supports if each.tilts())

    @property
    def footprint(self) -> BaseGeometry:
        """All of it, even what lies off the slab."""
        return self.support.footprint

    @cached_property
    def centre(self) -> Floats:
        """(2,), in m."""
        return np.array(self.footprint.centroid.coords[0])

    @property
    def rests(self) -> bool:
        """Whether it can lift."""
        return not self.support.restraint.pull

    @property
    def moment(self) -> float:
        """The most that the column takes, in N·m."""
        return self.support.restraint.moment

    @property
    def spring(self) -> Floats:
        """(2, 2): the column's moments for a unit slope of its top, over Young's modulus, in m³."""
        corners = np.array(shapely.orient_polygons(self.footprint.convex_hull).exterior.coords) - self.centre
        start, end = corners[:-1], corners[1:]
        areas = (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) / 2
        inertia = sum((areas * points.T) @ points for points in (start, end, start + end)) / 12
        return np.asarray(self.support.restraint.stiffness * inertia * self.footprint.area / areas.sum())

    @cached_property
    def corners(self) -> Floats:
        """(corners, 2), from the centre: the convex outline of the contact, with its image in any mirror."""
        corners = shapely.get_coordinates(self.footprint.intersection(self.plan.outline)) - self.centre
        for axis in self._mirrored:
            corners = np.vstack([corners, corners * (1 - 2 * np.eye(2)[axis])])
        return np.asarray(shapely.get_coordinates(shapely.multipoints(corners).convex_hull)[:-1])

    @property
    def _mirrored(self) -> list[int]:
        high, near = self.plan.outline.bounds[2:], 4 * self.plan.tolerance
        return [axis for axis in self.plan.folds if abs(self.centre[axis] - high[axis]) < near]

    def terms(self, points: Floats) -> Floats:
        """(points, 3): what takes a plane to the deflection at some (points, 2)."""
        return np.column_stack([np.ones(len(points)), points - self.centre])

    @cached_property
    def area(self) -> BaseGeometry:
        """The footprint, without the faces that the rest of the slab has."""
        return self.footprint.difference(_grown_region(self.plan))

    @cached_property
    def loads(self) -> Floats:
        """(variable and constant, 3): the work that the loads on the head do on each part of a plane."""
        loads = self.plan.loads
        return self.work_of([[load for load in loads if load.constant == kind] for kind in (False, True)])

    def work_of(self, sets: Sequence[Sequence[PlacedLoad]]) -> Floats:
        """(sets, 3): the same for any sets of loads."""
        members = np.repeat(np.eye(len(sets)), [len(loads) for loads in sets], axis=1)
        loads = [load for loads in sets for load in loads]
        return np.asarray(members @ resultants(loads, self.area, self.centre).T)

    def modes(self) -> tuple[Floats, Floats]:
        """For linear programs: (modes, 3) planes that add up to every motion, and the work of each.

        The head yields about its centre in sixteen directions, which overstates its work by 2 % at most, or
        it rocks about a side.
        """
        angles = np.arange(16 * (self.moment < math.inf)) * np.pi / 8
        modes = np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])
        work = np.full(len(modes), self.moment)
        if not self.rests:
            return modes, work
        corners = self.corners
        normals = (np.roll(corners, -1, axis=0) - corners)[:, ::-1] * [1, -1]
        normals *= np.sign(np.sum(normals * (corners - corners.mean(axis=0)), axis=1))[:, None]
        rocking = np.column_stack([-np.sum(normals * corners, axis=1), normals])
        rocking /= np.linalg.norm(normals, axis=1, keepdims=True)
        return np.vstack([modes, rocking]), np.append(work, np.zeros(len(corners)))

    def motions(self, *, surely: bool = False) -> Floats:
        """(3, motions): the planes that the column, the mirrors and the supports that it touches allow.

        A mechanism may always be held more than it need be. With `surely`, any support that could stop a
        head that cannot lift does stop it. An edge with a limit on its moment gives the head none.
        """
        size, near = math.sqrt(self.footprint.area), self.footprint.buffer(4 * self.plan.tolerance)
        rows: list[Floats] = [np.eye(3)[[1 + axis for axis in self._mirrored] + [0] * (not self.rests)]]
        for other in self.plan.touching(self.support):
            shared = other.geometry.intersection(near)
            if other.holds() or (surely and not self.rests):
                rows.append(self.terms(shapely.get_coordinates(shared)) / np.array([1, size, size]))
            if other.holds_slope() and shared.length > 20 * self.plan.tolerance:
                rows.append(np.eye(3))
        _, values, vectors = np.linalg.svd(np.vstack([*rows, np.zeros((3, 3))]))
        motions = vectors[values < 100 * self.plan.tolerance / size].T
        return np.asarray(np.where(np.abs(motions) < 1e-14, 0.0, motions) / [[1], [size], [size]])

    def turn(self, plane: Floats, slack: float = 0.0) -> float:
        """The least angle that the column's top must yield by, for the head to move so. It may be infinite.

        One that rests may sink by `slack`. The centre of any other is taken to stay in place.
        """
        if not self.rests:
            return float(np.hypot(*plane[1:]))
        corners = self.corners
        sunk = plane[0] + corners @ plane[1:] - slack
        if sunk.max() <= 0 or self.moment == math.inf:
            return 0.0 if sunk.max() <= 0 else math.inf
        from scipy.optimize import nnls

        # The least tilt that clears every corner is a least-distance problem (Lawson and Hanson, ch. 23).
        size, depth = np.abs(corners).max(), np.abs(sunk).max()
        matrix = np.vstack([corners.T / size, sunk / depth])
        left = matrix @ nnls(matrix, np.array([0.0, 0, 1]))[0] - [0, 0, 1]
        return float(np.hypot(*left[:2]) / -left[2] * depth / size) if left[2] < -1e-12 else math.inf

    def work(self, plane: Floats, slack: float) -> float:
        """The column's, in N·m. It is infinite if the head sinks."""
        turn = self.turn(plane, slack)
        return turn if turn in (0, math.inf) else turn * self.moment


@lru_cache(maxsize=4)
def _grown_region(plan: Plan) -> BaseGeometry:
    return plan.region.buffer(plan.tolerance / 100, join_style="mitre")
