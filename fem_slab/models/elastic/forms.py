"""The stiffness of a Mindlin plate on MITC7 triangles, as scikit-fem forms.

The deflection w is quadratic, and the rotation θ is quadratic with a bubble. The curvature is κ = −sym ∇θ,
and the shear strain is γ = ∇w − Π·θ.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from skfem import Basis, BilinearForm, DiscreteField, ElementTriP2B, ElementVector, LinearForm
from skfem.helpers import dot, grad, mul

from fem_slab.arrays import Floats, Indices
from fem_slab.models.mitc.element import SHEAR_ORDER, PlateSpace, nedelec_interpolant


class TiedRotation(ElementVector):
    """Its value is what the strains take from θ: κx, κy and 2κxy, and then Π·θ."""

    def __init__(self) -> None:
        super().__init__(ElementTriP2B())

    def gbasis(self, mapping: Any, X: Floats, i: int, tind: Indices | None = None) -> tuple[DiscreteField]:
        slopes = grad(super().gbasis(mapping, X, i, tind)[0])
        node, axis = divmod(i, 2)
        on_the_reference = np.einsum(
            "qab,beq->aeq", nedelec_interpolant()[..., node], mapping.DF(X, tind)[axis]
        )
        projected = np.einsum("aieq,aeq->ieq", mapping.invDF(X, tind), on_the_reference)
        bent = [-slopes[0, 0], -slopes[1, 1], -slopes[0, 1] - slopes[1, 0]]
        return (DiscreteField(np.array([*bent, *projected])),)


def curvature(rotation: DiscreteField) -> Floats:
    """κx, κy and 2κxy."""
    return np.asarray(rotation)[:3]


def tied(rotation: DiscreteField) -> Floats:
    """Π·θ."""
    return np.asarray(rotation)[3:]


@BilinearForm
def _turning(theta: DiscreteField, eta: DiscreteField, section: Any) -> Any:
    moments = mul(section.bending, curvature(theta))
    return dot(moments, curvature(eta)) + dot(section.shear * tied(theta), tied(eta))


@BilinearForm
def _coupling(theta: DiscreteField, v: DiscreteField, section: Any) -> Any:
    return -dot(section.shear * tied(theta), grad(v))


@BilinearForm
def _sinking(w: DiscreteField, v: DiscreteField, section: Any) -> Any:
    return dot(section.shear * grad(w), grad(v))


@LinearForm
def _working(eta: DiscreteField, section: Any) -> Any:
    return dot(section.moments, curvature(eta))


def _by_element(form: BilinearForm, trial: Basis, test: Basis, section: dict[str, Floats]) -> Floats:
    """(elements, trial functions, test functions)."""
    entries = form.elemental(trial, test, **section).data
    return np.asarray(np.moveaxis(entries.reshape(trial.Nbfun, test.Nbfun, -1), 2, 0))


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
    def dofs(self) -> Indices:
        """(elements, 20): those of w and then those of θ. The space numbers all θx before all θy."""
        order = np.argsort(np.concatenate(self.rotation_basis.split_indices()))
        rotations = self.first_dof(0) + order[self.rotation_basis.element_dofs.T]
        return np.hstack([self.deflection_basis.element_dofs.T, rotations])

    def matrices(self, bending: Floats, shear: Floats) -> Floats:
        """(elements, 20, 20), from (elements, 1 or points, 3, 3) laws and (elements, 2) shear stiffnesses."""
        w = self.deflection_basis
        theta = self.rotation_basis
        laws = {"bending": bending.transpose(2, 3, 0, 1), "shear": shear.T[..., None]}
        section = {name: np.multiply(law, np.ones(w.dx.shape), order="C") for name, law in laws.items()}
        coupling = _by_element(_coupling, theta, w, section)
        return np.block(
            [
                [_by_element(_sinking, w, w, section), coupling.mT],
                [coupling, _by_element(_turning, theta, theta, section)],
            ]
        )

    def forces_of(self, moments: Floats) -> Floats:
        """(dofs,): those that do the same work as some (elements, points, 3) moments."""
        local = _working.elemental(self.rotation_basis, moments=moments.transpose(2, 0, 1)).data
        rotations = self.dofs[:, self.deflection_basis.Nbfun :]
        return np.bincount(rotations.T.ravel(), local, self.size).astype(float)

    def curvatures(self, motion: Floats) -> Floats:
        """(elements, points, 3, sets)."""
        turns = [curvature(function) for (function,) in self.rotation_basis.basis]
        return _summed(turns, motion[self.dofs[:, self.deflection_basis.Nbfun :]])

    def shears(self, motion: Floats) -> Floats:
        """The (elements, points, 2, sets) shear strains."""
        slopes = [grad(function) for (function,) in self.deflection_basis.basis]
        turns = [-tied(function) for (function,) in self.rotation_basis.basis]
        return _summed([*slopes, *turns], motion[self.dofs])


def _summed(functions: list[Floats], values: Floats) -> Floats:
    return np.asarray(np.array(functions).transpose(2, 3, 1, 0) @ values[:, None])
