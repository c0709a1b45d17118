"""The linear elastic plate, on MITC7 triangles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from skfem import Basis, ElementTriP2, ElementTriP2B

from fem_slab.arrays import Floats, Indices
from fem_slab.errors import SolverError
from fem_slab.mesh.corners import curved_simple_facets
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.mitc.element import SHEAR_ORDER, Operator, PlateSpace
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.section.rigidity import Rigidity
from fem_slab.solvers.sparse import Factoriser
from fem_slab.structure import Support

# A thin plate's shear stiffness, in D per element area. Its shear deflection, and the layer along a free edge
# in which the twisting moment dies away, then stay far below what any mesh can resolve.
_THIN = 3000.0
_FINEST = 2e-3  # of the span. Smaller elements get no stiffer, or rounding would take over
_ROUNDING = 1e-4  # of the deflections
_SAME_DIRECTION = 1e-4  # half the square of an angle, here 0.8°
_NODES = ElementTriP2.doflocs.T  # (2, 6), on the reference triangle


@dataclass(frozen=True, eq=False)
class ElasticSpace(PlateSpace):
    """A plate in bending alone, integrated exactly: three points would leave first-order noise in moments."""

    in_plane: bool = False

    @cached_property
    def vector_basis(self) -> Basis:
        """The basis of each component of θ."""
        return Basis(self.mesh.grid, ElementTriP2B(), intorder=SHEAR_ORDER)


@dataclass(frozen=True, eq=False)
class Bending:
    """A plate's response to several sets of loads, as quadratic fields.

    Moments jump where the stiffness does, so each side of such a border has nodes of its own.
    """

    mesh: SlabMesh
    points: Floats  # (nodes, 2), in m
    cells: Indices  # (elements, 6)
    section: Indices  # (nodes,), the same for nodes of the same stiffness
    values: Floats  # (nodes, 4, sets): w in m, then mx, my and mxy in N·m/m
    reactions: Floats  # (deflection dofs of the space, sets), upward, in N
    error: Floats  # (elements,), the energy of the moments' jumps between elements

    @cached_property
    def _to_reference(self) -> Floats:
        return np.linalg.inv((self.mesh.corners[:, 1:] - self.mesh.corners[:, :1]).transpose(0, 2, 1))

    def at(self, points: Floats, elements: Indices) -> Floats:
        """(points, 4, sets): the values at points that lie in these elements."""
        shapes = np.array([value for value, _ in self._shapes(points, elements)])
        return np.asarray(np.einsum("np,pncs->pcs", shapes, self.values[self.cells[elements]]))

    def shear_forces(self, points: Floats, elements: Indices) -> Floats:
        """(points, 2, sets): vx = ∂mx/∂x + ∂mxy/∂y and vy = ∂mxy/∂x + ∂my/∂y, in N/m."""
        local = np.array([gradient for _, gradient in self._shapes(points, elements)])
        gradient = np.einsum("nap,pai->pni", local, self._to_reference[elements])
        tensor = self.values[self.cells[elements]][:, :, [[1, 3], [3, 2]]]
        return np.asarray(np.einsum("pni,pnjis->pjs", gradient, tensor))

    def _shapes(self, points: Floats, elements: Indices) -> list[tuple[Floats, Floats]]:
        local = np.einsum("pai,pi->ap", self._to_reference[elements], points - self.mesh.corners[elements, 0])
        return [ElementTriP2().lbasis(local, node) for node in range(6)]


def bend(
    space: ElasticSpace, rigidities: Sequence[Rigidity], forces: Floats, *, shear: Floats | None = None
) -> Bending:
    """The response to (dofs, sets) `forces`, with one rigidity for each part of the plan.

    The plate is thin unless `shear` gives each part's shear stiffness, in N/m. A thick plate may twist
    on a simple edge or a wall, and a thin one may not.
    """
    mesh = space.mesh
    laws = np.array([each.matrix for each in rigidities])
    law, curvature = laws[mesh.part], space.section_strains()
    areas = np.maximum(mesh.areas, (_FINEST * starting_size(mesh.plan, across=1)) ** 2)
    slip = _THIN * law[:, [0, 1], [0, 1]] / areas[:, None] if shear is None else shear[mesh.part, None]
    matrix = assemble(curvature, law, space.size)
    matrix += assemble(space.shear_strains(), slip[..., None] * np.eye(2), space.size)
    free = _free_motions(space, thin=shear is None)
    motion = free @ _solve(free.T @ matrix @ free, free.T @ forces)

    sampled = law[:, None] @ (curvature.strain @ motion[curvature.dofs][:, None])
    # The plane that best fits each element's moments, read at its nodes.
    linear, weight = np.vstack([np.ones(6), space.vector_basis.X]), space.vector_basis.W
    fit = np.linalg.solve(linear * weight @ linear.T, linear * weight)
    spread = fit.T @ np.vstack([np.ones(6), _NODES])
    kind = np.unique(laws.reshape(-1, 9), axis=0, return_inverse=True)[1].ravel()[mesh.part]
    keys = kind[:, None] * len(space.nodes) + space.deflection_basis.element_dofs.T
    keys, cells, count = np.unique(keys, return_inverse=True, return_counts=True)
    section, dof = np.divmod(keys, len(space.nodes))
    cells = cells.reshape(-1, 6)
    moments = np.zeros((len(keys), *sampled.shape[2:]))
    for node in range(6):
        np.add.at(moments, cells[:, node], np.einsum("q,eqcs->ecs", spread[:, node], sampled))
    moments /= count[:, None, None]

    error = np.zeros(mesh.elements)
    for node in range(6):
        jump = moments[cells[:, node]] - np.einsum("q,eqcs->ecs", spread[:, node], sampled)
        error += mesh.areas / 6 * np.sum(jump * (np.linalg.inv(laws)[mesh.part] @ jump), axis=(1, 2))
    values = np.concatenate([motion[dof, None], moments], axis=1)
    reactions = (forces - matrix @ motion)[: len(space.nodes)]
    return Bending(mesh, space.nodes[dof], cells, section, values, reactions, error)


def _solve(matrix: sparse.sparray, forces: Floats) -> Floats:
    """Judged by its correction: in so thin a plate, rounding leaves residual forces that move nothing."""
    scale = sparse.diags_array(matrix.diagonal() ** -0.5)
    matrix, forces = scale @ matrix @ scale, scale @ forces
    lower = sparse.tril(matrix, format="csc")
    lower.sum_duplicates()
    solve, motion = Factoriser(lower).factorise(lower.data), np.zeros_like(forces)
    for _ in range(6):
        motion += (correction := solve(forces - matrix @ motion))
        if np.abs(correction).max() <= _ROUNDING * np.abs(motion).max():
            return np.asarray(scale @ motion)
    raise SolverError(
        "Rounding spoils the elastic solution. Look for a part that hangs on a very narrow neck, "
        "or for stiffnesses that differ by many orders of magnitude."
    )


def assemble(operator: Operator, law: Floats, size: int) -> sparse.csr_array:
    """The stiffness matrix ∫ Bᵀ·law·B, with one law for each element or one for all."""
    stress = operator.weight[..., None, None] * (law[:, None] @ operator.strain)
    count, local = operator.dofs.shape
    blocks = operator.strain.reshape(count, -1, local).transpose(0, 2, 1) @ stress.reshape(count, -1, local)
    dofs = operator.dofs.astype(np.int32)
    rows, columns = np.repeat(dofs, local, axis=1), np.tile(dofs, local)
    return sparse.coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size)).tocsr()


def _free_motions(space: PlateSpace, thin: bool) -> sparse.csc_array:
    """(dofs, unknowns): the motions that the supports allow."""
    mesh, nodes = space.mesh, len(space.nodes)
    held = supported_nodes(space, Support.bears)
    # Held along its sides, a thin polygon does not tend to the circle that it stands for (Babuška's
    # paradox): it stays 30 % too stiff. Held at its corners alone, it does.
    curved, corners = curved_simple_facets(mesh)
    held[space.facet_nodes(curved)] = not thin
    held[corners] = True
    held |= supported_nodes(space, Support.is_column, Support.is_wall)

    fixed = mesh.facets(Support.clamps)
    level = np.setdiff1d(mesh.facets(Support.is_line), curved) if thin else fixed
    # Σ d·dᵀ over the directions d in which a node may not slope. Rotations are numbered like deflections.
    barred = np.zeros((space.vector_basis.N, 2, 2))
    for facets, turn in ((level, 1), (np.append(fixed, mesh.facets(Support.is_mirror)), 1j)):
        start, end = mesh.grid.p.T[mesh.grid.facets[:, facets]] @ np.array([1, 1j])
        direction = turn * (end - start) / np.abs(end - start)
        vector = np.column_stack([direction.real, direction.imag])
        for node in space.facet_nodes(facets).T:
            np.add.at(barred, node, vector[:, :, None] * vector[:, None])
    strength, directions = np.linalg.eigh(barred)
    node, which = np.nonzero(strength < _SAME_DIRECTION)
    rows = node + np.array([[0], [len(barred)]])
    entries = (directions[node, :, which].T.ravel(), (rows.ravel(), np.tile(np.arange(len(node)), 2)))
    rotations = sparse.coo_array(entries, shape=(2 * len(barred), len(node)))
    free = sparse.block_diag([sparse.eye_array(nodes, format="csc")[:, ~held], rotations], format="csc")
    free.eliminate_zeros()
    return free
