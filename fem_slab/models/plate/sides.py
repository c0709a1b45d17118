"""A mesh as the checks see it: the sides of its triangles, and what the plan puts on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.bernstein import OPPOSITE, SIDES
from fem_slab.models.plate.plate import vertex_under
from fem_slab.structure import Support


@dataclass(frozen=True, eq=False)
class Sides:
    """Arrays of shape (elements, sides, ...). A side runs from its lower vertex number to its higher."""

    mesh: SlabMesh
    criterion: Criterion

    @cached_property
    def strengths(self) -> Floats:
        """(elements, bottom and top, x and y): the plastic moments."""
        return np.asarray(self.criterion.moments[self.mesh.part])

    @cached_property
    def shear(self) -> Floats | None:
        """(elements,): the limit on the shear force, if there is one."""
        return None if self.criterion.shear is None else self.criterion.shear[self.mesh.part]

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
        return self.mesh.along(Support.is_line)

    @cached_property
    def clamped(self) -> Flags:
        """(facets,): those of the border that cannot turn without a hinge."""
        return self.mesh.along(Support.clamps) & self.border

    @cached_property
    def twist_held(self) -> Flags:
        """(facets,): those that cannot twist either: columns' faces, and clamps on bars that run one way."""
        one_way = ~self.strengths.sum(axis=1).all(axis=1)[self.mesh.grid.f2t[0]]
        return np.asarray(self.clamped & (self.mesh.along(Support.takes_twist) | one_way))

    @cached_property
    def on_points(self) -> Flags:
        """(vertices,): those on point supports."""
        return self.mesh.nodes_on(self.mesh.plan.held_along(Support.is_point))

    @cached_property
    def border(self) -> Flags:
        """(facets,): those with a triangle on one side only."""
        return np.asarray(self.mesh.grid.f2t[1] < 0)

    @cached_property
    def held_vertices(self) -> Flags:
        """(vertices,): those that cannot deflect."""
        held = self.on_points.copy()
        held[self.mesh.grid.facets[:, self.supported]] = True
        return held

    @cached_property
    def loads(self) -> tuple[Floats, Floats, Floats, float]:
        """The variable and the constant force on each element, facet and vertex, and the share astray."""
        mesh, grid, plan = self.mesh, self.mesh.grid, self.mesh.plan
        forces = {"area": grid.nelements, "line": grid.nfacets, "force": grid.nvertices}
        placed = {kind: np.zeros((2, count)) for kind, count in forces.items()}
        astray = 0.0
        where: Indices
        for load in plan.loads:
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
