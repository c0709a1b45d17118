"""Fields as ordinary polynomials, to differentiate and evaluate without the bounds' own operators."""

from dataclasses import dataclass
from functools import cache
from math import factorial

import numpy as np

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
        (ax, ay), (bx, by) = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
        inverse = np.array([[by, -bx], [-ay, ax]]) / (ax * by - ay * bx)
        coefficients = (controls @ _to_powers(degree)).reshape(-1, degree + 1, degree + 1)
        return cls(coefficients, inverse.transpose(2, 0, 1))

    def __sub__(self, other: "Polynomials") -> "Polynomials":
        """With `other` of no higher degree."""
        more = (0, self.coefficients.shape[1] - other.coefficients.shape[1])
        return Polynomials(
            self.coefficients - np.pad(other.coefficients, [(0, 0), more, more]), self.inverse_jacobian
        )

    def derivative(self, axis: int) -> "Polynomials":
        """By x (axis 0) or y (axis 1)."""
        known, rates = self.coefficients, self.inverse_jacobian[:, :, axis, None, None]
        powers = np.arange(1, known.shape[1])
        result = rates[:, 0] * (known[:, 1:, :-1] * powers[:, None]) + rates[:, 1] * (
            known[:, :-1, 1:] * powers
        )
        return Polynomials(result, self.inverse_jacobian)

    def at(self, points: Floats) -> Floats:
        """(elements, ...): the values at (..., 3) barycentric coordinates."""
        elements, size, _ = self.coefficients.shape
        xi, eta = (points[..., axis].reshape(-1) ** np.arange(size)[:, None] for axis in (1, 2))
        values = self.coefficients.reshape(elements, -1) @ (xi[:, None] * eta).reshape(size**2, -1)
        return values.reshape(elements, *points.shape[:-1])

    def means(self) -> Floats:
        """(elements,): the mean over each triangle."""
        powers = range(self.coefficients.shape[1])
        means = [[2 * factorial(i) * factorial(j) / factorial(i + j + 2) for j in powers] for i in powers]
        return np.tensordot(self.coefficients, means, 2)


@cache
def _to_powers(degree: int) -> Floats:
    """(control points, powers of ξ × powers of η): the coefficients of each Bernstein function."""
    (_, i, j), nodes = bernstein.exponents(degree).T, lattice(degree)
    found = np.zeros((len(nodes), degree + 1, degree + 1))
    powers = nodes[:, 1, None] ** i * nodes[:, 2, None] ** j
    found[:, i, j] = np.linalg.solve(powers, bernstein.values(degree, nodes)).round().T
    return found.reshape(len(nodes), -1)


def lattice(degree: int) -> Floats:
    """(points, 3): barycentric coordinates in equal steps."""
    return bernstein.exponents(degree) / degree
