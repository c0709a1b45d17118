"""Bricks: quadrilaterals over the plan, extruded through the slab's layers. z points up from the top face."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from skfem import MeshHex, MeshTri
from skfem.refdom import RefHex

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.section.equivalent import layer_thicknesses
from fem_slab.structure import Plan


@dataclass(frozen=True, eq=False)
class SolidMesh:
    """Each triangle is cut into three quadrilaterals: triangle i gives 3i, 3i + 1 and 3i + 2.

    All columns of bricks share their levels, and a thinner part leaves the lowest ones out.
    """

    plan: Plan
    triangles: MeshTri
    depths: Floats  # (levels + 1,), in m below the top face
    source: SlabMesh | None = None  # what the triangles came from, which knows how to refine them

    @cached_property
    def flat(self) -> SlabMesh:
        """The triangles over the plan."""
        return SlabMesh(self.plan, self.triangles)

    @cached_property
    def points(self) -> Floats:
        """(vertices, 2), in m: the triangles' corners, the middles of their sides, then their centres."""
        corners = self.triangles.p.T
        return np.vstack([corners, corners[self.triangles.facets].mean(axis=0), self.flat.centres])

    @cached_property
    def quads(self) -> Indices:
        """(quads, 4), anticlockwise."""
        grid, corners = self.triangles, self.flat.anticlockwise
        # Of a triangle's three sides, the one after a corner is the one without the corner before it.
        ends = grid.facets.T[grid.t2f.T]
        touches = (ends[:, None] == np.roll(corners, 1, axis=1)[:, :, None, None]).any(axis=3)
        after = grid.nvertices + np.take_along_axis(grid.t2f.T, touches.argmin(axis=2), axis=1)
        centre = grid.nvertices + grid.nfacets + np.arange(len(corners))[:, None] + 0 * corners
        return np.stack([corners, after, centre, np.roll(after, 1, axis=1)], axis=-1).reshape(-1, 4)

    @cached_property
    def bricks(self) -> tuple[Indices, Indices]:
        """(elements,) twice: each brick's quadrilateral and its level, counted from the top."""
        thickness = np.array([part.thickness for part in self.plan.parts])[self.flat.part.repeat(3)]
        quad, level = np.nonzero((self.depths[1:] + self.depths[:-1]) / 2 < thickness[:, None])
        return quad, level

    @property
    def elements(self) -> int:
        """The number of bricks."""
        return len(self.bricks[0])

    @property
    def part(self) -> Indices:
        """(elements,), each brick's index in `plan.parts`."""
        return self.flat.part[self.bricks[0] // 3]

    @property
    def origin(self) -> Floats:
        """(3,): the point that `grid` is measured from, so that survey coordinates keep their digits."""
        return np.append(self.points.min(axis=0), 0.0)

    @cached_property
    def grid(self) -> MeshHex:
        """On the reference cube a quadrilateral goes round from (0, 0) by (1, 0), and ζ points up."""
        quad, level = self.bricks
        xi, eta, zeta = RefHex.p.astype(int)
        corner = self.quads[quad][:, np.array([[0, 3], [1, 2]])[xi, eta]]
        used, cells = np.unique(corner * len(self.depths) + level[:, None] + 1 - zeta, return_inverse=True)
        vertex, plane = np.divmod(used, len(self.depths))
        points = np.column_stack([self.points[vertex], -self.depths[plane]]) - self.origin
        return MeshHex(np.ascontiguousarray(points.T), np.ascontiguousarray(cells.reshape(-1, 8).T))


def extrude(mesh: SlabMesh) -> SolidMesh:
    """The bricks under some triangles."""
    return SolidMesh(mesh.plan, mesh.grid, level_depths(mesh.plan), mesh)


def level_depths(plan: Plan) -> Floats:
    """The depths at which bricks meet: five levels, or more if the parts' layers differ.

    The compression zone is thin, so each outer layer is cut at a quarter from its face. Restraint pushes
    compression into the core, which is then cut as well. A cut that lies close to an earlier one is left out.
    """
    faces, borders, cuts = [(0.0, 0.0)], [], []
    for part in plan.parts:
        bottom, core, top = layer_thicknesses(part)
        whole = bottom + core + top
        faces.append((whole, 1e-3 * whole))
        borders += [(top, top / 20), (whole - bottom, bottom / 20)]
        cuts += [(top / 4, top / 8), (whole - bottom / 4, bottom / 8)]
        cuts += [(top + core / 2, whole / 10)] * any(
            each.takes_thrust() and each.bears() for each in plan.supports
        )
    depths: list[float] = []
    for depth, clearance in faces + borders + cuts:
        if all(abs(depth - other) > clearance for other in depths):
            depths.append(depth)
    return np.sort(depths)
