"""Polynomials on triangles in Bernstein form.

The basis functions are positive and sum to one, so a polynomial is everywhere an average of its control
values. A convex limit that holds at the control points therefore holds on the whole triangle.
"""

from functools import cache
from math import isqrt

import numpy as np

from fem_slab.arrays import Floats, Indices

SIDES = np.array([[0, 1], [1, 2], [0, 2]])
"""The corners at the ends of each side, in scikit-fem's order."""
OPPOSITE = np.array([2, 0, 1])
"""The corner that faces each side."""


@cache
def exponents(degree: int) -> Indices:
    """(control points, 3): the powers of the three barycentric coordinates."""
    return np.array([(degree - j - k, j, k) for k in range(degree + 1) for j in range(degree + 1 - k)])


def degree_of(count: int) -> int:
    """The degree that has this many control points."""
    return (isqrt(8 * count + 1) - 3) // 2


def position(powers: Indices) -> Indices:
    """Where (..., 3) powers stand among the `exponents` of their degree."""
    degree, j, k = powers.sum(axis=-1), powers[..., 1], powers[..., 2]
    return np.asarray(k * (degree + 1) - k * (k - 1) // 2 + j)


@cache
def along_sides(degree: int, row: int = 0) -> Indices:
    """(3, degree + 1 − row): the control points of each side from its first corner, or of a row inside it."""
    steps, unit = np.arange(degree + 1 - row)[:, None], np.eye(3, dtype=int)
    first, second, third = unit[SIDES[:, 0], None], unit[SIDES[:, 1], None], unit[OPPOSITE, None]
    return position(steps[::-1] * first + steps * second + row * third)


def small_triangles(degree: int) -> Indices:
    """(degree², 3): the triangles that the control points cut the whole into, turning as it does."""
    unit = np.eye(3, dtype=int)
    pointing_out = exponents(degree - 1)[:, None] + unit
    pointing_in = exponents(degree - 2).reshape(-1, 1, 3).astype(int) + 1 - unit
    return position(np.concatenate([pointing_out, pointing_in]))


def values(degree: int, points: Floats) -> Floats:
    """(points, control points): the basis at (points, 3) barycentric coordinates."""
    powers = exponents(degree)
    return np.asarray(_multinomials(powers) * np.prod(points[:, None, :] ** powers, axis=2))


@cache
def derivative(degree: int) -> Floats:
    """(3, control points of one degree less, control points): ∂/∂ each barycentric coordinate."""
    raised = position(exponents(degree - 1) + np.eye(3, dtype=int)[:, None])
    return np.asarray(degree * np.eye(len(exponents(degree)))[raised])


@cache
def elevation(degree: int) -> Floats:
    """(control points of one degree more, control points): the same polynomial, written one degree higher."""
    powers = exponents(degree + 1)
    return np.asarray(np.einsum("iab,bi->ba", derivative(degree + 1), powers) / (degree + 1) ** 2)


@cache
def mean_products(first: int, second: int, corners: int = 3) -> Floats:
    """The mean of each product of two bases, over a triangle or, with two `corners`, along a side."""
    a, b = (exponents(n) if corners == 3 else exponents(n)[: n + 1] for n in (first, second))
    count = len(exponents(first + second)) if corners == 3 else first + second + 1
    return np.asarray(np.outer(_multinomials(a), _multinomials(b)) / _multinomials(a[:, None] + b) / count)


def _multinomials(powers: Indices) -> Floats:
    factorials = np.cumprod([1.0, *range(1, powers.sum(axis=-1).max() + 1)])
    return np.asarray(factorials[powers.sum(axis=-1)] / factorials[powers].prod(axis=-1))
