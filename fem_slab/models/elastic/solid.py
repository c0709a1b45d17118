"""The three-layer solid while it is elastic, on 20-node bricks."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.spatial import KDTree

from fem_slab.arrays import Floats, Indices
from fem_slab.errors import SolverError
from fem_slab.mesh.extrusion import SolidMesh, level_depths
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.elastic.plate import element_matrices
from fem_slab.models.mitc.problem import in_plane_pins
from fem_slab.models.solid.bricks import BrickSpace
from fem_slab.section.equivalent import layer_thicknesses
from fem_slab.solvers.elements import Operator
from fem_slab.solvers.sparse import Solve, factorise
from fem_slab.structure import Plan, Support, Which

# Faces whose normals differ by less than a degree hold the same direction: this is half that angle squared.
_SAME_DIRECTION = 1.5e-4


def elastic_bricks(mesh: SlabMesh) -> SolidMesh:
    """One brick through each layer, which is enough where stress is nearly linear with depth."""
    depths = level_depths(mesh.plan)
    nearest = np.abs(depths[:, None] - layer_borders(mesh.plan).ravel()).argmin(axis=0)
    return SolidMesh(mesh.plan, mesh.grid, depths[np.unique(nearest)])


def layer_borders(plan: Plan) -> Floats:
    """(parts, 4): the depths of the soffit, of both borders of the core, and of the top face."""
    thicknesses = np.array([layer_thicknesses(part) for part in plan.parts])
    return np.pad(np.cumsum(thicknesses[:, ::-1], axis=1)[:, ::-1], [(0, 0), (0, 1)])


class ElasticSolid:
    """A solid under all its loads, to be solved for one set of layer moduli after another."""

    def __init__(self, mesh: SolidMesh, poisson: float) -> None:
        self.mesh, self.space = mesh, BrickSpace(mesh)
        middles = ((mesh.depths[1:] + mesh.depths[:-1]) / 2)[mesh.bricks[1]]
        self.layer: Indices = (middles[:, None] < layer_borders(mesh.plan)[mesh.part, 1:3]).sum(axis=1)
        self._law = np.diag([2.0, 2, 2, 1, 1, 1]) / (2 + 2 * poisson)
        self._law[:3, :3] += poisson / ((1 + poisson) * (1 - 2 * poisson))
        self._strains, self._free = self.space.strains(), _free_motions(self.space)
        self._forces = self._free.T @ (self.space.loads(constant=True) + self.space.loads(constant=False))
        self._matrices = {}
        for part, layer in np.unique(np.column_stack([mesh.part, self.layer]), axis=0):
            rows = (mesh.part == part) & (self.layer == layer)
            some = Operator(*(values[rows] for values in vars(self._strains).values()))
            matrix = _assembled(some, self._law[None], self.space.size)
            self._matrices[part, layer] = (self._free.T @ matrix @ self._free).tocsr()
        self._springs = self._free.T @ _pins(self.space) @ self._free
        self._first: Solve | None = None
        self._motion = np.zeros_like(self._forces)

    def forget(self) -> None:
        """Free the memory of the factorisation."""
        self._first = None

    def solve(self, moduli: Floats) -> tuple[Floats, Floats]:
        """The (nodes, 3) displacements and (bricks, 8, 6) stresses for (parts, 3) moduli, bottom layer first.

        A trial changes the moduli little, so the first factorisation speeds up all later ones.
        """
        terms = [
            (moduli.max(), self._springs),
            *((moduli[key], each) for key, each in self._matrices.items()),
        ]
        if self._first is None:
            self._first = factorise(sum(modulus * matrix for modulus, matrix in terms))
        shape = (len(self._forces),) * 2
        stiffness = LinearOperator(
            shape, lambda x: sum(modulus * (matrix @ x) for modulus, matrix in terms), dtype=float
        )
        guide = LinearOperator(shape, self._first, dtype=float)
        self._motion, failed = cg(stiffness, self._forces, self._motion, rtol=1e-6, maxiter=200, M=guide)
        if failed:
            raise SolverError("The elastic solid could not be balanced. Look for outlines that almost touch.")
        motion = self._free @ self._motion
        strain = np.einsum("epcd,ed->epc", self._strains.strain, motion[self._strains.dofs])
        return motion.reshape(-1, 3), moduli[self.mesh.part, self.layer][:, None, None] * strain @ self._law


def _assembled(operator: Operator, law: Floats, size: int) -> sparse.csr_array:
    """The stiffness matrix."""
    dofs = operator.dofs.astype(np.int32)
    local = dofs.shape[1]
    places = (np.repeat(dofs, local, axis=1).ravel(), np.tile(dofs, local).ravel())
    return sparse.coo_array((element_matrices(operator, law).ravel(), places), shape=(size, size)).tocsr()


def _free_motions(space: BrickSpace) -> sparse.csc_array:
    """(dofs, unknowns). A supported face is held vertically, and a clamped one stays upright as it slides."""
    mesh, count = space.mesh, len(space.nodes)
    # Σ n·nᵀ over the directions n that are held, and over those that move alike through the thickness.
    held, upright = _normals(space, Support.takes_thrust), _normals(space, Support.clamps)
    on_top = np.flatnonzero(space.nodes[:, 2] > -mesh.depths[1] / 4)
    lead = on_top[KDTree(space.nodes[on_top, :2]).query(space.nodes[:, :2])[1]]

    def along(tensors: Floats, directions: Floats) -> np.ndarray:
        return np.asarray(np.einsum("nad,nab,nbd->nd", directions, tensors, directions) > _SAME_DIRECTION)

    frames = np.linalg.eigh(np.where(held.any(axis=(1, 2), keepdims=True), held, upright))[1]
    fixed, tied = along(held, frames), along(upright, frames)
    own = 2 * np.arange(count)[:, None] + np.arange(2)
    node, direction = np.nonzero(~fixed)
    unknown = np.unique(np.where(tied, own[lead], own)[node, direction], return_inverse=True)[1]
    rising = np.flatnonzero(~space.nodes_on(Support.bears))
    values = np.concatenate([*frames[node, :, direction].T, np.ones(len(rising))])
    rows = np.concatenate([3 * node, 3 * node + 1, 3 * rising + 2])
    columns = np.concatenate([unknown, unknown, unknown.max() + 1 + np.arange(len(rising))])
    free = sparse.coo_array((values, (rows, columns)), shape=(space.size, columns.max() + 1)).tocsc()
    free.eliminate_zeros()
    return free


def _pins(space: BrickSpace) -> sparse.dia_array:
    """Just enough springs to stop the slab sliding and turning in its plane. They carry no force."""
    mesh, springs = space.mesh, np.zeros((len(space.nodes), 3))
    for vertex, axis in in_plane_pins(mesh.flat, mesh.flat.facets(Support.takes_thrust)):
        springs[np.linalg.norm(space.nodes - [*mesh.points[vertex], 0], axis=1).argmin(), axis] = mesh.depths[
            -1
        ]
    return sparse.diags_array(springs.ravel())


def _normals(space: BrickSpace, *which: Which) -> Floats:
    tensors = np.zeros((len(space.nodes), 2, 2))
    if not (lines := space.mesh.plan.held_along(*which)).is_empty:
        faces = space.faces_on(lines)
        for nodes in faces.nodes.T:
            np.add.at(tensors, nodes, faces.normal[:, :, None] * faces.normal[:, None])
    return tensors
