"""A mesh as the checks see it: the sides of its triangles, and what the plan puts on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.bernstein import OPPOSITE, SIDES
from fem_slab.models.plate.plate import vertex_under
from fem_slab.structure import Head, PlacedLoad, Support, Which


@dataclass(frozen=True, eq=False)
class Sides:
    """Arrays of shape (elements, sides, ...). A side runs from its lower vertex number to its higher."""

    mesh: SlabMesh
    criterion: Criterion

    @cached_property
    def strengths(self) -> Floats:
        """(elements, bottom and top, 3): the xx, yy and xy of the plastic moments."""
        bars = self.criterion.bars
        tensors = np.einsum("pfs,pfsi,pfsj->pfij", self.criterion.moments, bars, bars)
        return np.asarray(tensors[..., [0, 1, 0], [0, 1, 1]][self.mesh.part])

    @cached_property
    def shear(self) -> Floats | None:
        """(elements,): the limit on the shear force, if there is one."""
        return (
            None
            if self.criterion.shear is None
            else self.criterion.shear[self.mesh.part] * self.mesh.shear_gain
        )

    @cached_property
    def flattened(self) -> Floats:
        """(elements, 2): the share of the criterion that is flattened, and what that keeps of mxy."""
        given = self.criterion.flattened
        return np.zeros((self.mesh.elements, 2)) if given is None else given[self.mesh.part]

    @cached_property
    def lengths(self) -> Floats:
        """In m."""
        return np.asarray(np.linalg.norm(np.diff(self.mesh.corners[:, SIDES], axis=2)[:, :, 0], axis=2))

    @cached_property
    def tangents(self) -> Floats:
        """Of unit length."""
        return np.asarray(np.diff(self.mesh.corners[:, SIDES], axis=2)[:, :, 0] / self.lengths[..., None])

    @cached_property
    def normals(self) -> Floats:
        """Outward, of unit length."""
        normals, corners = self.tangents[..., ::-1] * [1, -1], self.mesh.corners
        outward = np.sum(normals * (corners[:, SIDES[:, 0]] - corners[:, OPPOSITE]), axis=2, keepdims=True)
        return np.asarray(np.sign(outward) * normals)

    @cached_property
    def supported(self) -> Flags:
        """(facets,): those that cannot deflect."""
        return self.mesh.along(Support.holds)

    @cached_property
    def resting(self) -> Flags:
        """(facets,): those that can only lift."""
        return self.mesh.along(Support.rests) & ~self.supported & ~self.on_heads

    @cached_property
    def heads(self) -> list[tuple[Head, Flags]]:
        """Every column with a footprint, and which facets are its faces."""
        mesh, numbers = self.mesh, np.arange(self.mesh.grid.nfacets)
        columns = [each for each in mesh.plan.supports if each.footprint is not None]
        near = np.flatnonzero(mesh.along(lambda each: each.footprint is not None))
        middles = mesh.grid.p.T[mesh.grid.facets[:, near]].mean(axis=0)
        nearest = shapely.STRtree([each.geometry for each in columns]).nearest(shapely.points(middles))
        return [
            (Head(mesh.plan, each), np.isin(numbers, near[nearest == at])) for at, each in enumerate(columns)
        ]

    @cached_property
    def on_heads(self) -> Flags:
        """(facets,): those that go with a head that tilts."""
        return self.mesh.along(Support.tilts) & ~self.supported

    @cached_property
    def beams(self) -> Members:
        """The facets that beams follow."""
        return Members.of(self.mesh)

    @cached_property
    def edge_moments(self) -> Floats:
        """(facets,): the most that a support takes across each one of the border."""
        limits = np.where(self.mesh.along(lambda each: each.footprint is not None), np.inf, 0.0)
        for edge in filter(Support.is_clamped_edge, self.mesh.plan.supports):
            facets = self.mesh.facets_on(edge.geometry)
            limits[facets] = np.maximum(limits[facets], edge.restraint.moment)
        return np.where(self.border, limits, 0.0)

    @cached_property
    def twist_held(self) -> Flags:
        """(facets,): those that cannot twist either: columns' faces, and clamps on bars that run one way."""
        one_way = self.criterion.one_way[self.mesh.part[self.mesh.grid.f2t[0]]]
        return np.asarray((self.edge_moments > 0) & (self.mesh.along(Support.takes_twist) | one_way))

    @cached_property
    def outward(self) -> Floats:
        """(facets, 2): the normals of the border. Elsewhere they are zero."""
        return self.summed(self.normals)

    @cached_property
    def border(self) -> Flags:
        """(facets,): those with a triangle on one side only."""
        return np.asarray(self.mesh.grid.f2t[1] < 0)

    def vertices(self, which: Which) -> Flags:
        """(vertices,): those on the supports that it picks."""
        facets, found = self.mesh.on(which)
        found[self.mesh.grid.facets[:, facets]] = True
        return found

    @cached_property
    def loads(self) -> tuple[Floats, Floats, Floats, float]:
        """The variable and the constant force on each element, facet and vertex, and the share astray."""
        return self.forces_of(self.mesh.plan.loads)

    def forces_of(self, loads: Sequence[PlacedLoad]) -> tuple[Floats, Floats, Floats, float]:
        """The same for any loads. What is astray is still a share of the plan's."""
        mesh, grid, plan = self.mesh, self.mesh.grid, self.mesh.plan
        forces = {"area": grid.nelements, "line": grid.nfacets, "force": grid.nvertices}
        placed = {kind: np.zeros((2, count)) for kind, count in forces.items()}
        astray = 0.0
        where: Indices
        for load in loads:
            if load.kind == "area":
                where = np.flatnonzero(mesh.elements_in(load.geometry))
                sizes, wanted = mesh.areas[where], load.geometry.intersection(plan.region).area
                snapping = 4 * plan.tolerance * (load.geometry.length + plan.region.length)
            elif load.kind == "line":
                where = mesh.facets_on(load.geometry)
                near = plan.region.buffer(plan.tolerance)
                sizes, wanted = mesh.facet_lengths(where), load.geometry.intersection(near).length
                snapping = 100 * plan.tolerance
            else:
                where = vertex_under(mesh, load.geometry)
                sizes, snapping = np.ones(len(where)), 0.0
                wanted = float(plan.region.distance(load.geometry) <= plan.tolerance)
            placed[load.kind][int(load.constant), where] += load.intensity * sizes
            astray += load.intensity * max(abs(sizes.sum() - wanted) - snapping, 0.0)
        return (
            placed["area"],
            placed["line"],
            placed["force"],
            astray / sum(load.total for load in plan.loads),
        )

    def summed(self, values: Floats) -> Floats:
        """(facets, points): the (elements, sides, points) of the triangles beside each facet, added up."""
        total = np.zeros((self.mesh.grid.nfacets, values.shape[2]))
        np.add.at(total, self.mesh.grid.t2f.T, values)
        return total

    def jumps(self, values: Floats) -> Floats:
        """The same with one triangle's values taken from the other's. Beyond the border they are zero."""
        grid = self.mesh.grid
        first = grid.f2t[0, grid.t2f.T] == np.arange(grid.nelements)[:, None]
        return self.summed(np.where(first[..., None], values, -values))


def side_points(count: int) -> Floats:
    """(sides, count, 3): barycentric coordinates in equal steps along each side."""
    steps, ends = np.linspace(0, 1, count)[:, None], np.eye(3)[SIDES]
    return np.asarray((1 - steps) * ends[:, :1] + steps * ends[:, 1:])
