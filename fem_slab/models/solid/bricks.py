"""The 20-node brick at 2×2×2 points: its degrees of freedom, strains and load vectors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry.base import BaseGeometry
from skfem import Basis, ElementHexS2

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.extrusion import SolidMesh
from fem_slab.mesh.slab_mesh import lie_on
from fem_slab.solvers.elements import Operator
from fem_slab.structure import Which

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
# Which displacement's slope along which axis goes into each strain.
_TERMS = [(0, 0, 0), (1, 1, 1), (2, 2, 2), (3, 0, 1), (3, 1, 0), (4, 0, 2), (4, 2, 0), (5, 1, 2), (5, 2, 1)]


@dataclass(frozen=True)
class Faces:
    """Upright faces of bricks, each with 2×2 points: along the plan first, then up."""

    brick: Indices  # (faces,)
    side: Indices  # (faces,), the side of the brick's quadrilateral that starts at this corner
    normal: Floats  # (faces, 2), outward
    nodes: Indices  # (faces, 8)
    shapes: Floats  # (faces, 4 points, 8 nodes)
    weight: Floats  # (faces, 4 points), in m²


@dataclass(frozen=True, eq=False)
class BrickSpace:
    """Node n has the dofs 3n, 3n + 1 and 3n + 2: its displacements along x, along y and upward."""

    mesh: SolidMesh

    @cached_property
    def basis(self) -> Basis:
        """The basis of each component."""
        return Basis(self.mesh.grid, ElementHexS2(), intorder=3)

    @cached_property
    def nodes(self) -> Floats:
        """(nodes, 3), in m."""
        return np.asarray(self.basis.doflocs.T + self.mesh.origin)

    @property
    def cells(self) -> Indices:
        """(elements, 20), in the order of `ElementHexS2.doflocs`."""
        return np.asarray(self.basis.element_dofs.T, dtype=int)

    @property
    def vtk_cells(self) -> Indices:
        """(elements, 20), in VTK's order: the lower corners, the upper ones, then the edges' middles."""
        corners, middles = _SQUARE[:4], (_SQUARE[:4] + _SQUARE[1:]) / 2
        rings = ((corners, 0), (corners, 1), (middles, 0), (middles, 1), (corners, 0.5))
        places = ElementHexS2.doflocs.tolist()
        return self.cells[:, [places.index([*point, up]) for ring, up in rings for point in ring]]

    @property
    def size(self) -> int:
        """The number of degrees of freedom."""
        return 3 * len(self.nodes)

    def strains(self) -> Operator:
        """εxx, εyy, εzz, 2εxy, 2εxz and 2εyz."""
        return brick_strains(self.basis)

    def nodes_on(self, *which: Which) -> Flags:
        """Which nodes lie over the supports that these pick, through the whole thickness."""
        plan = self.mesh.plan
        return lie_on(self.nodes[:, :2], plan.held_along(*which), plan.tolerance)

    def faces_on(self, lines: BaseGeometry) -> Faces:
        """The faces that stand on some lines. Inside the slab, both bricks' faces are there."""
        mesh = self.mesh
        start = mesh.points[mesh.quads]
        run = np.roll(start, -1, axis=1) - start
        along = [lie_on(start + share * run, lines, mesh.plan.tolerance) for share in (0, 0.5, 1)]
        quad, level = mesh.bricks
        brick, side = np.nonzero(np.all(along, axis=0)[quad])
        run = run[quad[brick], side]
        length = np.linalg.norm(run, axis=1)
        local, shapes = (np.array(each)[side] for each in zip(*map(_side_shapes, range(4)), strict=True))
        area = length * np.diff(mesh.depths)[level[brick]]
        normal = run[:, ::-1] * [1, -1] / length[:, None]
        return Faces(
            brick, side, normal, self.cells[brick[:, None], local], shapes, np.outer(area, [0.25] * 4)
        )

    def loads(self, constant: bool) -> Floats:
        """(dofs,): the nodal forces of the constant loads, or of the others, in N.

        A pressure acts on the top face. A line load is spread through the thickness as a support's reaction
        is, since on the face alone it would crush a strip of no width.
        """
        mesh, downward = self.mesh, np.zeros(len(self.nodes))
        quad, level = mesh.bricks
        top = np.flatnonzero(level == 0)
        # The Jacobian does not vary with ζ, so the volume points serve for the top face.
        shapes = _shapes(np.vstack([self.basis.X[:2], np.ones(8)]))
        areas = self.basis.dx[top] @ shapes / mesh.depths[1]
        for load in (load for load in mesh.plan.loads if load.constant == constant):
            if load.kind == "area":
                pressure = load.intensity * mesh.flat.elements_in(load.geometry)[quad[top] // 3]
                np.add.at(downward, self.cells[top], pressure[:, None] * areas)
                continue
            assert load.kind == "line", "a slab given by bars has no force without a size"
            faces = self.faces_on(load.geometry)
            first = mesh.quads[quad[faces.brick], faces.side]
            second = mesh.quads[quad[faces.brick], (faces.side + 1) % 4]
            line = np.unique(np.sort([first, second], axis=0), axis=1, return_inverse=True)[1].ravel()
            height = np.bincount(line, np.diff(mesh.depths)[level[faces.brick]])[line]
            shares = np.einsum("fp,fpn->fn", faces.weight / height[:, None], faces.shapes)
            np.add.at(downward, faces.nodes, load.intensity * shares)
        return np.outer(downward, [0, 0, -1]).ravel()


def brick_strains(basis: Basis) -> Operator:
    """The six strains at the points of a basis of 20-node bricks."""
    slopes = np.stack([function[0].grad for function in basis.basis], axis=-1)
    strain = np.zeros((*slopes.shape[1:3], 6, 20, 3))
    for row, displacement, axis in _TERMS:
        strain[:, :, row, :, displacement] = slopes[axis]
    dofs = 3 * basis.element_dofs.T[:, :, None].astype(int) + np.arange(3)
    return Operator(dofs.reshape(-1, 60), strain.reshape(*strain.shape[:3], 60), basis.dx)


def _shapes(points: Floats) -> Floats:
    """(points, 20): the shape functions at (3, points) of the reference cube."""
    return np.stack([ElementHexS2().lbasis(points, node)[0] for node in range(20)], axis=-1)


def _side_shapes(side: int) -> tuple[Indices, Floats]:
    """The eight nodes of one upright face, and their shape functions at its points."""
    start, end = _SQUARE[side : side + 2]
    shapes = _shapes(
        np.array([[*(start + along * (end - start)), up] for up in _GAUSS for along in _GAUSS]).T
    )
    nodes = np.flatnonzero(np.abs(shapes).max(axis=0) > 1e-9)
    return nodes, shapes[:, nodes]
