"""The linear elastic plate, on MITC7 triangles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from skfem import ElementTriP2

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.elastic.forms import ElasticSpace
from fem_slab.models.elastic.solving import solve_limited, solve_linear
from fem_slab.models.elastic.supports import Holding, beam_strains
from fem_slab.section.rigidity import Rigidity
from fem_slab.solvers.elements import Operator
from fem_slab.solvers.stiffness import Term

# A thin plate's shear stiffness, in D per element area. Its shear deflection, and the layer along a free edge
# in which the twisting moment dies away, then stay far below what any mesh can resolve.
_THIN = 3000.0
_FINEST = 2e-3  # of the span. Smaller elements get no stiffer, or rounding would take over
_NODES = ElementTriP2.doflocs.T  # (2, 6), on the reference triangle
_TO_ENDS = 0.5 + np.sqrt(0.75) * np.array([[1, -1], [-1, 1]])  # from the two Gauss points of a member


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
    shears: Floats  # (elements, 3 corners, 2, sets): vx and vy of a thick plate, in N/m
    members: Floats  # (members of beams, 2 ends, 2, sets): the moment in N·m, and the shear in N

    @cached_property
    def _to_reference(self) -> Floats:
        return np.linalg.inv((self.mesh.corners[:, 1:] - self.mesh.corners[:, :1]).transpose(0, 2, 1))

    def at(self, points: Floats, elements: Indices) -> Floats:
        """(points, 4, sets): the values at points that lie in these elements."""
        local = np.einsum("pai,pi->ap", self._to_reference[elements], points - self.mesh.corners[elements, 0])
        shapes = np.array([ElementTriP2().lbasis(local, node)[0] for node in range(6)])
        return np.asarray(np.einsum("np,pncs->pcs", shapes, self.values[self.cells[elements]]))


def bend(
    space: ElasticSpace,
    rigidities: Sequence[Rigidity],
    forces: Floats,
    *,
    shear: Floats | None = None,
    modulus: float = 0.0,
    twists: bool = False,
    on_heads: Floats | None = None,
) -> Bending:
    """The response to (dofs, sets) `forces`, with one rigidity for each part of the plan.

    The plate is thin unless `shear` gives each part's shear stiffness, in N/m. A thick plate that `twists`
    does so on its simple edges and walls. Beams and columns have Young's `modulus`. The loads `on_heads` are
    as `Holding.reduced` takes them.
    """
    mesh = space.mesh
    laws = np.array([each.matrix for each in rigidities])
    law = laws[mesh.part]
    span = starting_size(mesh.plan, across=1)
    areas = np.maximum(mesh.areas, (_FINEST * span) ** 2)
    members = Members.of(mesh)
    inertia, web = np.reshape([(beam.inertia, beam.web) for beam in mesh.plan.beams], (-1, 2))[members.run].T
    if shear is None:
        slip = _THIN * law[:, [0, 1], [0, 1]] / areas[:, None]
        of_beams = modulus * np.column_stack(
            [inertia, _THIN * inertia / areas[mesh.grid.f2t[0, members.facets]]]
        )
    else:
        slip = np.column_stack([shear[mesh.part]] * 2)
        of_beams = modulus * np.column_stack([inertia, web / 3])  # ⅚·G·A
    holding = Holding(space, thin=shear is None, twists=twists)
    free = holding.motions
    beams = beam_strains(space, members)
    own = [
        Term(free, space.dofs, space.matrices(law[:, None], slip)),
        Term(free, beams.dofs, element_matrices(beams, of_beams[..., None] * np.eye(2))),
    ]
    motion = held_motion(holding, own, modulus, holding.reduced(forces, on_heads), laws.max())
    curvatures = space.curvatures(motion)
    shear_strains = space.shears(motion)
    # The plane that best fits the values at each element's points, read at its nodes.
    linear = np.vstack([np.ones(6), space.rotation_basis.X])
    weight = space.rotation_basis.W
    to_nodes = np.vstack([np.ones(6), _NODES]).T @ np.linalg.solve(
        linear * weight @ linear.T, linear * weight
    )
    own_moments = np.einsum("nq,eqcs->encs", to_nodes, law[:, None] @ curvatures, optimize=True)
    shears = np.einsum("nq,eqcs->encs", to_nodes[:3], slip[:, None, :, None] * shear_strains, optimize=True)

    kind = np.unique(laws.reshape(-1, 9), axis=0, return_inverse=True)[1].ravel()[mesh.part]
    keys = kind[:, None] * len(space.nodes) + space.deflection_basis.element_dofs.T
    keys, cells, count = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    section, dof = np.divmod(keys, len(space.nodes))
    averaging = sparse.csr_array((1 / count[cells], (cells, np.arange(len(cells)))))
    moments = (averaging @ own_moments.reshape(len(cells), -1)).reshape(len(keys), 3, -1)
    cells = cells.reshape(-1, 6)
    jump = moments[cells] - own_moments
    error = mesh.areas / 6 * np.sum(jump * (np.linalg.inv(laws)[mesh.part, None] @ jump), axis=(1, 2, 3))

    in_members = of_beams[:, None, :, None] * (beams.strain @ motion[beams.dofs][:, None])
    at_ends = np.einsum("ep,mpcs->mecs", _TO_ENDS, in_members)
    values = np.concatenate([motion[dof, None], moments], axis=1)
    reactions = forces - sum(term.resisting(motion) for term in own)
    return Bending(mesh, space.nodes[dof], cells, section, values, reactions, error, shears, at_ends)


def held_motion(holding: Holding, own: list[Term], modulus: float, forces: Floats, stiffest: float) -> Floats:
    """(dofs, sets), for forces on the unknowns. On supports that give way, each set is solved on its own."""
    held = [*own, *holding.springs(modulus)]
    load = float(np.abs(forces).sum(axis=0).max())
    limited = holding.limited(load)
    if not len(limited.low):
        return np.asarray(holding.motions @ solve_linear(held, forces))
    work = (load * starting_size(holding.space.mesh.plan, across=1)) ** 2 / stiffest
    solved = [solve_limited(held, one, limited, work) if one.any() else one for one in forces.T]
    return np.asarray(holding.motions @ np.column_stack(solved))


def element_matrices(operator: Operator, law: Floats) -> Floats:
    """∫ Bᵀ·law·B for each element, with a law of its own or one for all."""
    stress = operator.weight[..., None, None] * (law[:, None] @ operator.strain)
    count, points, components, local = stress.shape
    shape = (count, points * components, local)
    return np.asarray(operator.strain.reshape(shape).mT @ stress.reshape(shape))
