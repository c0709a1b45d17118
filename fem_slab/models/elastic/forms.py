"""The stiffness of a Mindlin plate on MITC7 triangles, as scikit-fem forms.

The deflection w is quadratic, and the rotation θ is quadratic with a bubble. The curvature is κ = −sym ∇θ,
and the shear strain is γ = ∇w − Π·θ.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from skfem import Basis, BilinearForm, DiscreteField, ElementTriP2B, ElementVector
from skfem.helpers import dot, grad, mul

from fem_slab.arrays import Floats, Indices
from fem_slab.models.mitc.element import SHEAR_ORDER, PlateSpace, nedelec_interpolant


class TiedRotation(ElementVector):
    """Its gradient is that of θ, and its value is Π·θ, which the shear strain takes."""

    def __init__(self) -> None:
        super().__init__(ElementTriP2B())

    def gbasis(self, mapping: Any, X: Floats, i: int, tind: Indices | None = None) -> tuple[DiscreteField]:
        (own,) = super().gbasis(mapping, X, i, tind)
        node, axis = divmod(i, 2)
        on_the_reference = np.einsum(
            "qab,beq->aeq", nedelec_interpolant()[..., node], mapping.DF(X, tind)[axis]
        )
        tied = np.einsum("aieq,aeq->ieq", mapping.invDF(X, tind), on_the_reference)
        return (DiscreteField(value=tied, grad=own.grad),)


def curvature(rotation: DiscreteField) -> Floats:
    """κx, κy and 2κxy."""
    slopes = grad(rotation)
    return -np.array([slopes[0, 0], slopes[1, 1], slopes[0, 1] + slopes[1, 0]])


@BilinearForm
def _turning(theta: DiscreteField, eta: DiscreteField, section: Any) -> Any:
    return dot(mul(section.bending, curvature(theta)), curvature(eta)) + dot(section.shear * theta, eta)


@BilinearForm
def _coupling(theta: DiscreteField, v: DiscreteField, section: Any) -> Any:
    return -dot(section.shear * theta, grad(v))


@BilinearForm
def _sinking(w: DiscreteField, v: DiscreteField, section: Any) -> Any:
    return dot(section.shear * grad(w), grad(v))


@dataclass(frozen=True, eq=False)
class ElasticSpace(PlateSpace):
    """A plate in bending alone, integrated exactly: three points would leave first-order noise in moments."""

    in_plane: bool = False
    section_order: int = SHEAR_ORDER

    @cached_property
    def rotation_basis(self) -> Basis:
        """The basis of θ."""
        return Basis(self.mesh.grid, TiedRotation(), intorder=SHEAR_ORDER)

    @cached_property
    def _order(self) -> Indices:
        """That basis's degrees of freedom in the order of the space, which has all θx before all θy."""
        return np.concatenate(self.rotation_basis.split_indices())

    def stiffness(self, bending: Floats, shear: Floats) -> sparse.csr_array:
        """From each element's (elements, 3, 3) law of moments and its (elements, 2) shear stiffness."""
        section = {"bending": bending.transpose(1, 2, 0)[..., None], "shear": shear.T[..., None]}
        turning = _turning.assemble(self.rotation_basis, **section)[self._order][:, self._order]
        coupling = _coupling.assemble(self.rotation_basis, self.deflection_basis, **section)[:, self._order]
        sinking = _sinking.assemble(self.deflection_basis, **section)
        return sparse.block_array([[sinking, coupling], [coupling.T, turning]], format="csr")

    def strains(self, motion: Floats) -> tuple[Floats, Floats]:
        """The (elements, points, 3, sets) curvatures and the (elements, points, 2, sets) shear strains."""
        deflections = motion[self.deflection_basis.element_dofs.T]
        rotations = motion[self.first_dof(0) + np.argsort(self._order)[self.rotation_basis.element_dofs.T]]

        def summed(functions: list[Floats], values: Floats) -> Floats:
            return np.asarray(np.array(functions).transpose(2, 3, 1, 0) @ values[:, None])

        turns = [function for (function,) in self.rotation_basis.basis]
        slopes = [grad(function) for (function,) in self.deflection_basis.basis]
        shear = summed(slopes, deflections) - summed(turns, rotations)
        return summed([curvature(function) for function in turns], rotations), shear
