"""The interior-point algebra of Mohr–Coulomb blocks, each of which is three semidefinite 3×3 matrices S.

Z is the multiplier of S. P is the Nesterov–Todd scaling, P·S·Pᵀ = P⁻ᵀ·Z·P⁻¹ = diag(v), and the steps dS and
dZ are kept in that scaled space.
"""

from math import sqrt

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.solvers.compiled import helper, kernel
from fem_slab.solvers.tensors import (
    Tensor,
    add,
    eigen,
    get,
    inner,
    put,
    reach,
    rows,
    times,
    transform,
    transposed,
)


class MohrCoulombCones:
    """The multipliers and the scaling of many blocks. `cone_family.Family` describes the methods."""

    def __init__(self, friction: Floats) -> None:
        count = len(friction)
        self.centre: Floats = np.tile([-0.5, -0.5, -0.5, 0, 0, 0, 0], (count, 1))
        self.root: Floats = np.zeros((count, 7, 7))
        self._friction = np.ascontiguousarray(friction, dtype=float)
        self._z, self._v, self._ds, self._dz, self._aim = np.zeros((5, count, 3, 6))
        self._scaling = np.zeros((count, 3, 3, 3))

    def start(self, x: Floats, work: Floats, gap: float) -> None:
        self._z[:] = 2 * gap / 9 * np.array([1, 1, 1, 0, 0, 0])

    def scale(self, x: Floats) -> float:
        self._aim[:] = 0
        return _scale(x, self._friction, self._z, self._scaling, self._v, self.root)

    def respond(self, work: Floats, out: Floats) -> None:
        np.einsum("bki,bk->bi", self.root, np.einsum("bki,bi->bk", self.root, work), out=out)

    def measure(self, dx: Floats) -> tuple[float, float, float, float, float]:
        return _measure(self._friction, self._scaling, self._v, self._aim, dx, self._ds, self._dz)

    def aim(self, gap: float, pull: Floats) -> None:
        _aim(self._v, self._ds, self._dz, gap / 9, self._aim)
        pull[:] = self._transpose(_unscale(self._scaling, self._aim.copy()))

    def advance(self, dual: float) -> None:
        self._z += dual * _unscale(self._scaling, self._dz.copy())

    def slack(self, x: Floats, work: Floats) -> float:
        # The set has no bound in compression. This is s·z plus the misfit of z, for stresses of unit size.
        pull = self._transpose(self._z)
        gap = self._z[:, 1, :3].sum() + 0.5 * self._z[:, 2, 2].sum() + (pull * x).sum()
        return float(gap + np.abs(work + pull).sum())

    def _transpose(self, z: Floats) -> Floats:
        """−Gᵀ·z: the transpose of `_matrix`."""
        stress = (z[:, 1] - z[:, 0] - z[:, 2] * [1, 1, 0, 1, 0, 0]) * [1, 1, 1, 2, 2, 2]
        traces = z[:, :2, 0] + z[:, :2, 1] + z[:, :2, 2]
        return np.column_stack([stress, traces[:, 0] - self._friction * traces[:, 1]])


@helper
def _matrix(cone: int, k: float, a: Tensor, s: float, one: float) -> Tensor:
    """s·I − σ, then σ − (k·s − 1)·I, then −σ's in-plane part padded to 3×3. `one` is 0 for a change."""
    if cone == 0:
        return s - a[0], s - a[1], s - a[2], -a[3], -a[4], -a[5]
    if cone == 1:
        shift = one - k * s
        return a[0] + shift, a[1] + shift, a[2] + shift, a[3], a[4], a[5]
    return -a[0], -a[1], 0.5 * one, -a[3], 0.0, 0.0


@kernel
def _scale(x: Floats, k: Floats, z: Floats, scaling: Floats, v: Floats, root: Floats) -> float:
    gap, stack, unit = 0.0, np.empty((7, 25)), np.empty(7)
    for i in range(len(x)):
        for j in range(7):
            for m in range(7):
                stack[j, 18 + m] = m == j
        for cone in range(3):
            s = _matrix(cone, k[i], get(x[i]), x[i, 6], 1.0)
            # With S = L·Lᵀ and Lᵀ·Z·L = U·diag(v)²·Uᵀ, P = diag(v)^½·Uᵀ·L⁻¹.
            a = sqrt(s[0])
            b, c = s[3] / a, s[4] / a
            d = sqrt(s[1] - b * b)
            e = (s[5] - b * c) / d
            f = sqrt(s[2] - c * c - e * e)
            squares, axes = eigen(transform(((a, b, c), (0.0, d, e), (0.0, 0.0, f)), get(z[i, cone])))
            for j in range(3):
                gap += squares[j]
                v[i, cone, j] = sqrt(squares[j])
                size, axis = sqrt(v[i, cone, j]), axes[j]
                last = size * axis[2] / f
                middle = (size * axis[1] - e * last) / d
                scaling[i, cone, j, 0] = (size * axis[0] - b * middle - c * last) / a
                scaling[i, cone, j, 1], scaling[i, cone, j, 2] = middle, last
            for j in range(7):
                for m in range(7):
                    unit[m] = m == j
                column = transform(rows(scaling[i, cone]), _matrix(cone, k[i], get(unit), unit[6], 0.0))
                for m in range(6):
                    stack[j, 6 * cone + m] = column[m] * (1.0 if m < 3 else sqrt(2.0))
        # Orthogonalise the scaled G's columns. The identity carried along in the last places becomes `root`.
        for j in range(7):
            size = 0.0
            for m in range(18):
                size += stack[j, m] ** 2
            for other in range(j + 1, 7):
                along = 0.0
                for m in range(18):
                    along += stack[j, m] * stack[other, m]
                along /= size
                for m in range(25):
                    stack[other, m] -= along * stack[j, m]
            size = 1 / sqrt(size)
            for m in range(7):
                root[i, j, m] = size * stack[j, 18 + m]
    return gap


@kernel
def _measure(
    k: Floats, scaling: Floats, v: Floats, aimed: Floats, dx: Floats, ds: Floats, dz: Floats
) -> tuple[float, float, float, float, float]:
    primal = dual = 2.0
    by_primal = by_dual = by_both = 0.0
    for i in range(len(dx)):
        for cone in range(3):
            point = get(v[i, cone])
            s = transform(rows(scaling[i, cone]), _matrix(cone, k[i], get(dx[i]), dx[i, 6], 0.0))
            z = add(add(get(aimed[i, cone]), -1.0, point), -1.0, s)
            put(ds[i, cone], s)
            put(dz[i, cone], z)
            primal, dual = reach(point, s, primal), reach(point, z, dual)
            by_primal += inner(point, s)
            by_dual += inner(point, z)
            by_both += inner(s, z)
    return primal, dual, by_primal, by_dual, by_both


@kernel
def _aim(v: Floats, ds: Floats, dz: Floats, goal: float, out: Floats) -> None:
    for i in range(len(v)):
        for cone in range(3):
            s, z = get(ds[i, cone]), get(dz[i, cone])
            p, q, r = times(s, (z[0], z[3], z[4])), times(s, (z[3], z[1], z[5])), times(s, (z[4], z[5], z[2]))
            # Solve diag(v) ∘ C = goal·I − dS ∘ dZ.
            a, b, c = v[i, cone, 0], v[i, cone, 1], v[i, cone, 2]
            xy, xz, yz = -(p[1] + q[0]) / (a + b), -(p[2] + r[0]) / (a + c), -(q[2] + r[1]) / (b + c)
            put(out[i, cone], ((goal - p[0]) / a, (goal - q[1]) / b, (goal - r[2]) / c, xy, xz, yz))


@kernel
def _unscale(scaling: Floats, z: Floats) -> Floats:
    """Pᵀ·Z·P, in place."""
    for i in range(len(z)):
        for cone in range(3):
            put(z[i, cone], transform(transposed(rows(scaling[i, cone])), get(z[i, cone])))
    return z
