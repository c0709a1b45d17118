"""The MITC7 Mindlin triangle: its degrees of freedom, strains and load vectors.

The deflection w is downward and quadratic. The rotations θ ≈ ∇w and the in-plane displacements u are
quadratic with a bubble. At a depth z below the reference plane the displacement is u − z·θ, so the
strain is ε + z·κ with κ = −sym ∇θ, and sagging is positive.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from skfem import Basis, ElementTriN2, ElementTriP2, ElementTriP2B, FacetBasis, LinearForm
from skfem.quadrature import get_quadrature
from skfem.refdom import RefLine, RefTri

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.solvers.elements import Operator

THREE_POINTS, SIX_POINTS = 2, 4  # the orders of these rules
SHEAR_ORDER = SIX_POINTS


@dataclass(frozen=True, eq=False)
class PlateSpace:
    """Numbers w, then θx and θy, then ux and uy if the plate has `in_plane` displacements."""

    mesh: SlabMesh
    in_plane: bool
    section_order: int = THREE_POINTS  # With six, the error of a collapse load about doubles.

    @cached_property
    def deflection_basis(self) -> Basis:
        """Its degrees of freedom are the plate's first: the vertices, then the middles of the facets."""
        return Basis(self.mesh.grid, ElementTriP2(), intorder=SHEAR_ORDER)

    @cached_property
    def vector_basis(self) -> Basis:
        """The basis of each component of θ and u."""
        return Basis(self.mesh.grid, ElementTriP2B(), intorder=self.section_order)

    @property
    def nodes(self) -> Floats:
        """(deflection dofs, 2), in m."""
        return np.asarray(self.deflection_basis.doflocs.T)

    @property
    def size(self) -> int:
        """The number of degrees of freedom."""
        return self.first_dof(4 if self.in_plane else 2)

    def first_dof(self, component: int) -> int:
        """Where θx (0), θy (1), ux (2) or uy (3) starts."""
        return int(self.deflection_basis.N + component * self.vector_basis.N)

    def facet_nodes(self, facets: Indices) -> Indices:
        """(facets, 3): the deflection dofs at both ends and the middle."""
        return np.column_stack([self.mesh.grid.facets[:, facets].T, self.mesh.grid.nvertices + facets])

    def tributary_lengths(self, facets: Indices, scale: Floats | float = 1.0) -> Floats:
        """(deflection dofs,): ∫ scale·w along the facets, which is Simpson's rule."""
        shares = (scale * self.mesh.facet_lengths(facets))[:, None] * np.array([1, 1, 4]) / 6
        return np.bincount(self.facet_nodes(facets).ravel(), shares.ravel(), len(self.nodes)).astype(float)

    def section_strains(self) -> Operator:
        """κxx, κyy and 2κxy, followed by εxx, εyy and 2εxy if the plate has them."""
        basis = self.vector_basis
        dx, dy = np.stack([function[0].grad for function in basis.basis], axis=-1)
        zero = np.zeros_like(dx)
        symmetric_gradient = np.stack(
            [np.block([dx, zero]), np.block([zero, dy]), np.block([dy, dx])], axis=2
        )
        return Operator(
            self._vector_dofs(basis), self._both(-symmetric_gradient, symmetric_gradient), basis.dx
        )

    def shear_strains(self) -> Operator:
        """γ = ∇w − Π·θ. Π projects onto Nédélec's space, which holds every ∇w, so nothing locks."""
        basis = self.deflection_basis
        gradient = np.stack([function[0].grad for function in basis.basis], axis=-1).transpose(1, 2, 0, 3)
        jacobian = (self.mesh.corners[:, 1:] - self.mesh.corners[:, :1]).transpose(0, 2, 1)
        projected = np.einsum(
            "eai,qabn,ejb->eqijn", np.linalg.inv(jacobian), nedelec_interpolant(), jacobian, optimize=True
        )
        dofs = np.hstack([basis.element_dofs.T, self._vector_dofs(self.vector_basis)[:, :14]])
        strain = np.concatenate([gradient, -projected.reshape(*gradient.shape[:3], 14)], axis=-1)
        return Operator(dofs, strain, basis.dx)

    def strip_shear_strains(self, carrying: Flags) -> Operator:
        """The shear strains, where only the (elements, x and y) that are `carrying` resist bending.

        Π mixes θx and θy, so a rotation that costs nothing would let the slab shear for nothing as well.
        An element that carries one way is a set of strips instead: γ is the linear part of ∂w/∂s − θs.
        """
        shear, one_way = self.shear_strains(), ~carrying.all(axis=1)
        shear.strain[one_way, :, :, -14:] = -np.kron(np.eye(2), _linear_part()[:, None, :])
        shear.strain[one_way] *= carrying[one_way, None, :, None]
        return shear

    def hinge_strains(self, facets: Indices, carrying: Flags, *, thrust: bool) -> tuple[Operator, Floats]:
        """The rotation and, with `thrust`, the opening of boundary facets at a support; and the normals.

        The strips of an element that carries one way end square, so a skew edge is a staircase to them.
        """
        basis = FacetBasis(self.mesh.grid, ElementTriP2B(), facets=facets, intorder=4)
        normals = np.asarray(basis.normals)[:, :, 0].T * carrying[basis.tind]
        values = np.stack([np.asarray(function[0]) for function in basis.basis], axis=-1)[:, :, None]
        outward = np.block([values * normals[:, axis, None, None, None] for axis in (0, 1)])
        directions = np.where(carrying[basis.tind].all(axis=1)[:, None], normals, carrying[basis.tind])
        strain = self._both(outward, -outward) if thrust else outward
        return Operator(self._vector_dofs(basis)[:, : strain.shape[3]], strain, basis.dx), directions

    def joint_strains(self, facets: Indices) -> Operator:
        """κx, κy and 2κxy, times a width of nothing, where a support holds both rotations of some facets."""
        basis = FacetBasis(self.mesh.grid, ElementTriP2B(), facets=facets, intorder=4)
        values = np.stack([np.asarray(function[0]) for function in basis.basis], axis=-1)[:, :, None]
        x, y = np.asarray(basis.normals)[..., None, None] * values
        strain = np.block([[x, 0 * x], [0 * y, y], [y, x]])
        return Operator(self._vector_dofs(basis)[:, : strain.shape[3]], strain, basis.dx)

    def loads(self, constant: bool, *, except_on: Flags | None = None) -> Floats:
        """(dofs,): the nodal forces of the constant loads, or of the others, in N.

        Line and point loads are left out where they lie on the deflection dofs in `except_on`.
        """
        mesh, forces = self.mesh, np.zeros(self.size)
        skipped = np.zeros(len(self.nodes), dtype=bool) if except_on is None else except_on
        on_nodes, pressure = forces[: len(self.nodes)], np.zeros(mesh.elements)
        for load in (load for load in mesh.plan.loads if load.constant == constant):
            if load.kind == "area":
                pressure += load.intensity * mesh.elements_in(load.geometry)
            elif load.kind == "line":
                facets = mesh.facets_on(load.geometry)
                facets = facets[~skipped[self.facet_nodes(facets)].all(axis=1)]
                on_nodes += self.tributary_lengths(facets, load.intensity)
            else:
                node = np.flatnonzero(mesh.nodes_on(load.geometry))[:1]
                on_nodes[node[~skipped[node]]] += load.intensity
        on_nodes += LinearForm(lambda w, _: pressure[:, None] * w).assemble(self.deflection_basis)
        return forces

    def _vector_dofs(self, basis: Basis) -> Indices:
        components = range(4 if self.in_plane else 2)
        return np.hstack([basis.element_dofs.T + self.first_dof(component) for component in components])

    def _both(self, of_rotations: Floats, of_displacements: Floats) -> Floats:
        if not self.in_plane:
            return of_rotations
        zero = np.zeros_like(of_rotations)
        return np.block([[of_rotations, zero], [zero, of_displacements]])


@cache
def nedelec_interpolant() -> Floats:
    """(shear points, 2, 2, 7): Π of each rotation function along each axis, on the reference triangle.

    Π keeps the mean of a field, and the mean and the first moment of its tangential part along each side.
    """
    nedelec, rotation = ElementTriN2(), ElementTriP2B()

    def nedelec_values(points: Floats) -> Floats:
        return np.stack([nedelec.lbasis(points, index)[0] for index in range(8)], axis=-1)

    def rotation_values(points: Floats) -> Floats:
        scalars = np.stack([rotation.lbasis(points, index)[0] for index in range(7)], axis=-1)
        return np.einsum("ab,qn->aqbn", np.eye(2), scalars).reshape(2, -1, 14)

    (along,), line_weights = get_quadrature(RefLine, 5)
    inside, weights = get_quadrature(RefTri, SHEAR_ORDER)
    kept = []
    for values in (nedelec_values, rotation_values):
        rows = [np.einsum("aqn,q->an", values(inside), weights)]
        for start, end in RefTri.p.T[RefTri.facets]:
            tangential = np.tensordot(end - start, values(start[:, None] + np.outer(end - start, along)), 1)
            rows.append(np.array([line_weights, line_weights * along]) @ tangential)
        kept.append(np.vstack(rows))
    return np.asarray(
        (nedelec_values(inside) @ np.linalg.solve(*kept)).transpose(1, 0, 2).reshape(-1, 2, 2, 7)
    )


@cache
def _linear_part() -> Floats:
    """(shear points, 7): the plane that lies nearest to each rotation function."""
    points, weights = get_quadrature(RefTri, SHEAR_ORDER)
    planes = np.column_stack([np.ones(len(weights)), *points])
    values = np.column_stack([ElementTriP2B().lbasis(points, index)[0] for index in range(7)])
    return np.asarray(planes @ np.linalg.solve(planes.T * weights @ planes, planes.T * weights @ values))
