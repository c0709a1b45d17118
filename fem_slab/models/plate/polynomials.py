"""Fields as ordinary polynomials, to differentiate and evaluate without the bounds' own operators."""

from dataclasses import dataclass
from math import factorial

import numpy as np
from numpy.polynomial.polynomial import polyvander2d

from fem_slab.arrays import Floats
from fem_slab.models.plate import bernstein


@dataclass(frozen=True)
class Polynomials:
    """One polynomial in each triangle, in powers of the coordinates ξ and η along two of its sides."""

    coefficients: Floats  # (elements, powers of ξ, powers of η)
    inverse_jacobian: Floats  # (elements, ξ and η, x and y)

    @classmethod
    def of(cls, corners: Floats, controls: Floats) -> "Polynomials":
        """From the (elements, 3, 2) corners and the (elements, control points) of the Bernstein form."""
        degree = bernstein.degree_of(controls.shape[1])
        _, i, j = bernstein.exponents(degree).T
        nodes = lattice(degree)
        powers = nodes[:, 1, None] ** i * nodes[:, 2, None] ** j
        coefficients = np.zeros((len(controls), degree + 1, degree + 1))
        coefficients[:, i, j] = controls @ np.linalg.solve(powers, bernstein.values(degree, nodes)).round().T
        return cls(coefficients, np.linalg.inv((corners[:, 1:] - corners[:, :1]).mT))

    def __sub__(self, other: "Polynomials") -> "Polynomials":
        """With `other` of no higher degree."""
        more = (0, self.coefficients.shape[1] - other.coefficients.shape[1])
        return Polynomials(
            self.coefficients - np.pad(other.coefficients, [(0, 0), more, more]), self.inverse_jacobian
        )

    def derivative(self, axis: int) -> "Polynomials":
        """By x (axis 0) or y (axis 1)."""
        result, rates = np.zeros_like(self.coefficients), self.inverse_jacobian[:, :, axis, None, None]
        powers = np.arange(1, result.shape[1])
        result[:, :-1] += rates[:, 0] * self.coefficients[:, 1:] * powers[:, None]
        result[:, :, :-1] += rates[:, 1] * self.coefficients[:, :, 1:] * powers
        return Polynomials(result, self.inverse_jacobian)

    def at(self, points: Floats) -> Floats:
        """(elements, ...): the values at (..., 3) barycentric coordinates."""
        elements, size, _ = self.coefficients.shape
        powers = polyvander2d(points[..., 1], points[..., 2], [size - 1, size - 1])
        return np.tensordot(self.coefficients.reshape(elements, -1), powers, (1, -1))

    def means(self) -> Floats:
        """(elements,): the mean over each triangle."""
        powers = range(self.coefficients.shape[1])
        means = [[2 * factorial(i) * factorial(j) / factorial(i + j + 2) for j in powers] for i in powers]
        return np.tensordot(self.coefficients, means, 2)


def lattice(degree: int) -> Floats:
    """(points, 3): barycentric coordinates in equal steps."""
    return bernstein.exponents(degree) / degree
