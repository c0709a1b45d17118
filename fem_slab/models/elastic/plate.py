"""The linear elastic plate, on MITC7 triangles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from skfem import Basis, ElementTriP2, ElementTriP2B

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.elastic.solving import solve_limited, solve_linear
from fem_slab.models.elastic.supports import Holding, beam_strains
from fem_slab.models.mitc.element import SHEAR_ORDER, Operator, PlateSpace
from fem_slab.section.rigidity import Rigidity

# A thin plate's shear stiffness, in D per element area. Its shear deflection, and the layer along a free edge
# in which the twisting moment dies away, then stay far below what any mesh can resolve.
_THIN = 3000.0
_FINEST = 2e-3  # of the span. Smaller elements get no stiffer, or rounding would take over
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
    reactions: Floats  # (dofs of the space, sets): upward forces in N, and then moments
    error: Floats  # (elements,), the energy of the moments' jumps between elements
    shears: Floats  # (elements, 1 and both reference coordinates, 2, sets): the plane of the shear forces
    beams: tuple[Floats, ...] = ()  # for each run: the (members, 2 ends) moments of the first set, in N·m

    @cached_property
    def _to_reference(self) -> Floats:
        return np.linalg.inv((self.mesh.corners[:, 1:] - self.mesh.corners[:, :1]).transpose(0, 2, 1))

    def at(self, points: Floats, elements: Indices) -> Floats:
        """(points, 4, sets): the values at points that lie in these elements."""
        shapes = np.array([value for value, _ in self._shapes(points, elements)])
        return np.asarray(np.einsum("np,pncs->pcs", shapes, self.values[self.cells[elements]]))

    def shear_forces(self, points: Floats, elements: Indices) -> Floats:
        """(points, 2, sets): vx and vy of a thick plate, in N/m."""
        local = np.einsum("pai,pi->pa", self._to_reference[elements], points - self.mesh.corners[elements, 0])
        return np.asarray(
            np.einsum("pa,pacs->pcs", np.column_stack([np.ones(len(local)), local]), self.shears[elements])
        )

    def _shapes(self, points: Floats, elements: Indices) -> list[tuple[Floats, Floats]]:
        local = np.einsum("pai,pi->ap", self._to_reference[elements], points - self.mesh.corners[elements, 0])
        return [ElementTriP2().lbasis(local, node) for node in range(6)]


def bend(
    space: ElasticSpace,
    rigidities: Sequence[Rigidity],
    forces: Floats,
    *,
    shear: Floats | None = None,
    modulus: float = 0.0,
    twists: bool = False,
) -> Bending:
    """The response to (dofs, sets) `forces`, with one rigidity for each part of the plan.

    The plate is thin unless `shear` gives each part's shear stiffness, in N/m. A thick plate that `twists`
    does so on its simple edges and walls. Beams are rectangles with Young's `modulus`.
    Supports that give way allow one set of forces only.
    """
    mesh = space.mesh
    laws = np.array([each.matrix for each in rigidities])
    law, curvature = laws[mesh.part], space.section_strains()
    areas = np.maximum(mesh.areas, (_FINEST * starting_size(mesh.plan, across=1)) ** 2)
    slip = _THIN * law[:, [0, 1], [0, 1]] / areas[:, None] if shear is None else shear[mesh.part, None]
    matrix = assemble(curvature, law, space.size)
    matrix += assemble(shearing := space.shear_strains(), slip[..., None] * np.eye(2), space.size)
    members, holding = Members.of(mesh), Holding(space, thin=shear is None, twists=twists)
    width, depth = np.reshape([beam.size for beam in mesh.plan.beams], (-1, 2))[members.run].T
    beams, stiffness = beam_strains(space, members), modulus * width * depth**3 / 12
    if len(stiffness):
        sheared = (
            _THIN * stiffness / areas[mesh.grid.f2t[0, members.facets]]
            if shear is None
            else modulus * width * depth / 3
        )
        matrix += assemble(beams, np.column_stack([stiffness, sheared])[..., None] * np.eye(2), space.size)
    free, reduced = holding.motions, holding.reduced(forces)
    if mesh.plan.support_keys and len((limited := holding.limited()).low):
        work = (mesh.plan.total_load() * starting_size(mesh.plan, across=1)) ** 2 / laws.max()
        motion = free @ solve_limited(free.T @ matrix @ free, reduced[:, 0], limited, work)[:, None]
    else:
        motion = free @ solve_linear(free.T @ matrix @ free, reduced)
    # From the two points of each member to its ends.
    bent = stiffness[:, None, None] * (beams.strain[:, :, 0] @ motion[beams.dofs])
    bent = (0.5 + np.sqrt(0.75) * np.array([[1, -1], [-1, 1]])) @ bent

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
    shears = np.einsum(
        "aq,eqcs->eacs", fit, slip[:, None, :, None] * (shearing.strain @ motion[shearing.dofs][:, None])
    )
    in_beams = tuple(bent[members.run == run, :, 0] for run in range(len(mesh.plan.beams)))
    return Bending(
        mesh, space.nodes[dof], cells, section, values, forces - matrix @ motion, error, shears, in_beams
    )


def assemble(operator: Operator, law: Floats, size: int) -> sparse.csr_array:
    """The stiffness matrix ∫ Bᵀ·law·B, with one law for each element or one for all."""
    stress = operator.weight[..., None, None] * (law[:, None] @ operator.strain)
    count, local = operator.dofs.shape
    blocks = operator.strain.reshape(count, -1, local).transpose(0, 2, 1) @ stress.reshape(count, -1, local)
    dofs = operator.dofs.astype(np.int32)
    rows, columns = np.repeat(dofs, local, axis=1), np.tile(dofs, local)
    return sparse.coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size)).tocsr()
