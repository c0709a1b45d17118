"""A triangle mesh together with the plan that it covers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from skfem import MeshTri

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.linework import plan_points
from fem_slab.structure import Plan, Which


@dataclass(frozen=True, eq=False)
class SlabMesh:
    """Triangles over `plan.region` whose sides follow every support, part and load.

    What lies where is read from the plan's geometry and is not stored as tags, so it survives any
    refinement, and `dataclasses.replace(mesh, plan=...)` gives the mesh of a slab with other steel.
    """

    plan: Plan
    grid: MeshTri

    @property
    def elements(self) -> int:
        """The number of triangles."""
        return int(self.grid.nelements)

    @cached_property
    def corners(self) -> Floats:
        """(elements, 3, 2), in m."""
        return np.asarray(self.grid.p.T[self.grid.t.T])

    @cached_property
    def centres(self) -> Floats:
        """(elements, 2), in m."""
        return np.asarray(self.corners.mean(axis=1))

    @cached_property
    def areas(self) -> Floats:
        """(elements,), in m²."""
        (ax, ay), (bx, by) = (self.corners[:, 1:] - self.corners[:, :1]).transpose(1, 2, 0)
        return np.asarray(np.abs(ax * by - ay * bx) / 2)

    @cached_property
    def sizes(self) -> Floats:
        """(elements,), in m."""
        return np.sqrt(2 * self.areas)

    @cached_property
    def part(self) -> Indices:
        """(elements,), each one's index in `plan.parts`."""
        part = np.full(self.elements, -1)
        for index, candidate in enumerate(self.plan.parts):
            part[self.elements_in(candidate.region)] = index
        if (stray := part < 0).any():
            regions = shapely.STRtree([candidate.region for candidate in self.plan.parts])
            part[stray] = regions.nearest(shapely.points(self.centres[stray]))
        return part

    @cached_property
    def anticlockwise(self) -> Indices:
        """(elements, 3): the vertices of each, in the order that makes it face up."""
        (ax, ay), (bx, by) = (self.corners[:, 1:] - self.corners[:, :1]).transpose(1, 2, 0)
        return np.where((ax * by > ay * bx)[:, None], self.grid.t.T, self.grid.t.T[:, ::-1])

    @cached_property
    def fan_centres(self) -> Flags:
        """Which vertices are under a point load or over a point support."""
        return self.nodes_on(shapely.multipoints(plan_points(self.plan)))

    def elements_in(self, area: BaseGeometry) -> Flags:
        """Which elements lie in an area."""
        return np.asarray(shapely.contains_xy(area, *self.centres.T))

    @cached_property
    def _triangles(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.corners))

    def locate(self, points: Floats) -> tuple[Indices, Indices]:
        """Which of some (points, 2) lie on the mesh, and an element for each."""
        point, element = self._triangles.query(shapely.points(points))
        corners = self.corners[element] - points[point, None]
        following = np.roll(corners, 1, axis=1)
        shares = corners[..., 0] * following[..., 1] - corners[..., 1] * following[..., 0]
        inside = (shares / shares.sum(axis=1, keepdims=True)).min(axis=1) > -1e-9
        found = np.full(len(points), -1)
        np.maximum.at(found, point[inside], element[inside])
        return np.flatnonzero(found >= 0), found[found >= 0]

    def elements_at(self, points: Floats) -> Indices:
        """The element that each of some (points, 2) lies in, or is nearest to."""
        found = np.full(len(points), -1)
        point, element = self.locate(points)
        found[point] = element
        found[found < 0] = self._triangles.nearest(shapely.points(points[found < 0]))
        return found

    def nodes_on(self, geometry: BaseGeometry) -> Flags:
        """Which vertices lie on some lines or points."""
        return lie_on(self.grid.p.T, geometry, self.plan.tolerance)

    def facets_on(self, lines: BaseGeometry) -> Indices:
        """The facets that lie along some lines."""
        if lines not in self._facets_on:
            near = np.flatnonzero(self.nodes_on(lines)[self.grid.facets].all(axis=0))
            middles = self.grid.p.T[self.grid.facets[:, near]].mean(axis=0)
            self._facets_on[lines] = near[lie_on(middles, lines, self.plan.tolerance)]
        return self._facets_on[lines].copy()

    @cached_property
    def _facets_on(self) -> dict[BaseGeometry, Indices]:
        return {}

    def facets(self, *which: Which) -> Indices:
        """The facets along the supports that these pick."""
        return self.facets_on(self.plan.held_along(*which))

    def along(self, *which: Which) -> Flags:
        """Which facets those are."""
        return np.bincount(self.facets(*which), minlength=self.grid.nfacets) > 0

    def on(self, which: Which) -> tuple[Flags, Flags]:
        """Those facets, and which vertices stand on the point supports that it picks."""
        return self.along(which), self.nodes_on(
            self.plan.held_along(lambda each: each.is_point() and which(each))
        )

    @cached_property
    def bearing(self) -> Floats:
        """(elements,): the most that the ground under each can push with, in Pa."""
        limits = [np.where(self.elements_in(each.area), each.bearing, 0.0) for each in self.plan.ground]
        return sum(limits, 0 * self.areas)

    @cached_property
    def subgrade(self) -> Floats:
        """(elements,): Winkler's modulus of the ground under each, in Pa/m."""
        return sum((each.modulus * self.elements_in(each.area) for each in self.plan.ground), 0 * self.areas)

    @cached_property
    def shear_gain(self) -> Floats:
        """(elements,): what multiplies the plastic shear limit, which hands the punching zones over."""
        gains = [factor * self.elements_in(area) for area, factor in self.plan.punching_zones]
        return np.asarray(np.max([np.ones(self.elements), *gains], axis=0))

    def facet_lengths(self, facets: Indices) -> Floats:
        """In m."""
        start, end = self.grid.p.T[self.grid.facets[:, facets]]
        return np.asarray(np.linalg.norm(end - start, axis=1))

    def refined(self, marked: Indices | None = None) -> "SlabMesh":
        """A conforming mesh with the marked elements, or all of them, cut into four."""
        return SlabMesh(self.plan, self.grid.refined(np.arange(self.elements) if marked is None else marked))


def heights(corners: Floats) -> Floats:
    """The least height of each of some (triangles, 3, 2)."""
    sides = corners - np.roll(corners, 1, axis=1)
    twice_the_area = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
    return np.asarray(twice_the_area / np.linalg.norm(sides, axis=2).max(axis=1))


def lie_on(points: Floats, geometry: BaseGeometry, tolerance: float) -> Flags:
    """Which of the (..., 2) points are on a geometry, allowing for the snapping that meshing does."""
    found = np.zeros(points.shape[:-1], dtype=bool)
    if geometry.is_empty:
        return found
    shapely.prepare(geometry)
    low, high = np.reshape(geometry.bounds, (2, 2))
    near = ((points >= low - 2 * tolerance) & (points <= high + 2 * tolerance)).all(axis=-1)
    found[near] = shapely.dwithin(geometry, shapely.points(points[near]), 2 * tolerance)
    return found
