"""The interior-point algebra of the set |x₀| + ‖(x₁, x₂)‖ ≤ 1, which every plane block is mapped onto.

The set is two second-order cones, s = e − x and s = e + x with e = (1, 0, 0), and z is their multiplier.
W is the Nesterov–Todd scaling, W·z = W⁻¹·s = v, and the steps ds and dz are kept in that scaled space.
"""

from math import sqrt

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.solvers.compiled import helper, kernel

Vector = tuple[float, float, float]
Scaling = tuple[float, float, float, float, float]


class DoubleCones:
    """The multipliers and the scaling of many blocks. `cone_family.Family` describes the methods."""

    def __init__(self, count: int) -> None:
        self.centre: Floats = np.zeros((count, 3))
        self.root: Floats = np.tile(np.eye(3), (count, 1, 1))
        self.energy_root: Floats = np.zeros((0, 3, 3))  # R for each block, if RᵀR is to be added to H
        self._z, self._v, self._aim, self._ds, self._dz = np.zeros((5, count, 2, 3))
        self._scaling = np.zeros((count, 2, 5))

    def start(self, x: Floats, work: Floats, gap: float) -> None:
        _start(x, work, gap / 2, self._z)

    def scale(self, x: Floats) -> float:
        self._aim[:] = 0
        return _scale(x, self._z, self.energy_root, self._scaling, self._v, self.root)

    def respond(self, work: Floats, out: Floats) -> None:
        _respond(self.root, work, out)

    def measure(self, dx: Floats) -> tuple[float, float, float, float, float]:
        return _measure(self._scaling, self._v, self._aim, dx, self._ds, self._dz)

    def aim(self, gap: float, pull: Floats) -> None:
        _aim(self._scaling, self._v, self._ds, self._dz, gap / 2, self._aim, pull)

    def advance(self, dual: float) -> None:
        _advance(self._scaling, self._dz, dual, self._z)

    def slack(self, x: Floats, work: Floats) -> float:
        return _slack(x, work)


@helper
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def _add(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@helper
def _determinant(a: Vector) -> float:
    return a[0] * a[0] - a[1] * a[1] - a[2] * a[2]


@helper
def _get(array: Floats, i: int, k: int) -> Vector:
    return array[i, k, 0], array[i, k, 1], array[i, k, 2]


@helper
def _put(array: Floats, i: int, k: int, a: Vector) -> None:
    array[i, k, 0], array[i, k, 1], array[i, k, 2] = a


@helper
def _get_scaling(array: Floats, i: int, k: int) -> Scaling:
    return array[i, k, 0], array[i, k, 1], array[i, k, 2], array[i, k, 3], array[i, k, 4]


@helper
def _unscale(w: Scaling, a: Vector) -> Vector:
    """W⁻¹·a, where w holds the unit scaling point, 1/(1 + w₀) and the size of W⁻¹."""
    along = w[1] * a[1] + w[2] * a[2]
    shift = along * w[3] - a[0]
    return w[4] * (w[0] * a[0] - along), w[4] * (a[1] + shift * w[1]), w[4] * (a[2] + shift * w[2])


@helper
def _reach(v: Vector, d: Vector, step: float) -> float:
    """`step`, or the shorter one at which v + step·d leaves the cone."""
    end = _add(v, step, d)
    if end[0] > 0 and _determinant(end) > 0:
        return step
    b, c = v[0] * d[0] - v[1] * d[1] - v[2] * d[2], _determinant(v)
    return min(step, c / (sqrt(max(b * b - _determinant(d) * c, 0.0)) - b))


@kernel
def _start(x: Floats, work: Floats, gap: float, z: Floats) -> None:
    """The multipliers of the central path, and as little more as makes them add up to the work."""
    for i in range(len(x)):
        left = work[i, 0], work[i, 1], work[i, 2]
        for k in range(2):
            sign = 2.0 * k - 1.0
            mirrored = 1 + sign * x[i, 0], -sign * x[i, 1], -sign * x[i, 2]
            _put(z, i, k, _add((0.0, 0.0, 0.0), gap / _determinant(mirrored), mirrored))
            left = _add(left, sign, _get(z, i, k))
        lift = (abs(left[0]) + sqrt(left[1] ** 2 + left[2] ** 2)) / 2
        for k in range(2):
            _put(z, i, k, _add(_add(_get(z, i, k), 0.5 - k, left), lift, (1.0, 0.0, 0.0)))


@kernel
def _scale(x: Floats, z: Floats, energy: Floats, scaling: Floats, v: Floats, root: Floats) -> float:
    gap = 0.0
    for i in range(len(x)):
        for k in range(2):
            sign = 2.0 * k - 1.0
            s, y = (1 + sign * x[i, 0], sign * x[i, 1], sign * x[i, 2]), _get(z, i, k)
            gap += _dot(s, y)
            s_size, y_size = sqrt(_determinant(s)), sqrt(_determinant(y))
            p, q, size = 1 / s_size, 1 / y_size, sqrt(s_size * y_size)
            s, y = (p * s[0], p * s[1], p * s[2]), (q * y[0], q * y[1], q * y[2])
            gamma = sqrt(0.5 + 0.5 * _dot(s, y))
            half, mix = 0.5 / gamma, 1 / (s[0] + y[0] + 2 * gamma)
            scaling[i, k, 0] = half * (s[0] + y[0])
            scaling[i, k, 1] = half * (s[1] - y[1])
            scaling[i, k, 2] = half * (s[2] - y[2])
            scaling[i, k, 3] = 2 * gamma * mix
            scaling[i, k, 4] = size * p
            p, q = size * mix * (gamma + y[0]), size * mix * (gamma + s[0])
            _put(v, i, k, (size * gamma, p * s[1] + q * y[1], p * s[2] + q * y[2]))

        # The Hessian is AᵀA for the stack A = (W₁⁻¹, W₂⁻¹, energy). Forming it would square a condition
        # number that grows as the gap closes, so A's columns a, b and c are orthogonalised instead.
        w1, w2 = _get_scaling(scaling, i, 0), _get_scaling(scaling, i, 1)
        a3 = b3 = c3 = (0.0, 0.0, 0.0)
        if len(energy):
            a3, b3, c3 = _get(energy, i, 0), _get(energy, i, 1), _get(energy, i, 2)
        a1, a2 = _unscale(w1, (1.0, 0.0, 0.0)), _unscale(w2, (1.0, 0.0, 0.0))
        b1, b2 = _unscale(w1, (0.0, 1.0, 0.0)), _unscale(w2, (0.0, 1.0, 0.0))
        c1, c2 = _unscale(w1, (0.0, 0.0, 1.0)), _unscale(w2, (0.0, 0.0, 1.0))
        aa = 1 / (_dot(a1, a1) + _dot(a2, a2) + _dot(a3, a3))
        ab = -aa * (_dot(a1, b1) + _dot(a2, b2) + _dot(a3, b3))
        ac = -aa * (_dot(a1, c1) + _dot(a2, c2) + _dot(a3, c3))
        b1, b2, b3 = _add(b1, ab, a1), _add(b2, ab, a2), _add(b3, ab, a3)
        c1, c2, c3 = _add(c1, ac, a1), _add(c2, ac, a2), _add(c3, ac, a3)
        bb = 1 / (_dot(b1, b1) + _dot(b2, b2) + _dot(b3, b3))
        bc = -bb * (_dot(b1, c1) + _dot(b2, c2) + _dot(b3, c3))
        c1, c2, c3 = _add(c1, bc, b1), _add(c2, bc, b2), _add(c3, bc, b3)
        aa, bb, cc = sqrt(aa), sqrt(bb), 1 / sqrt(_dot(c1, c1) + _dot(c2, c2) + _dot(c3, c3))
        _put(root, i, 0, (aa, 0.0, 0.0))
        _put(root, i, 1, (ab * bb, bb, 0.0))
        _put(root, i, 2, ((ac + ab * bc) * cc, bc * cc, cc))
    return gap


@kernel
def _slack(x: Floats, work: Floats) -> float:
    total = 0.0
    for i in range(len(x)):
        a, b, c = work[i, 0], work[i, 1], work[i, 2]
        # Unlike max, this passes on a NaN.
        total += np.maximum(abs(a), sqrt(b * b + c * c)) - (a * x[i, 0] + b * x[i, 1] + c * x[i, 2])
    return total


@kernel
def _respond(root: Floats, work: Floats, out: Floats) -> None:
    for i in range(len(work)):
        load, total = (work[i, 0], work[i, 1], work[i, 2]), (0.0, 0.0, 0.0)
        for k in range(3):
            row = _get(root, i, k)
            total = _add(total, _dot(row, load), row)
        out[i, 0], out[i, 1], out[i, 2] = total


@kernel
def _measure(
    scaling: Floats, v: Floats, aim: Floats, dx: Floats, ds: Floats, dz: Floats
) -> tuple[float, float, float, float, float]:
    primal = dual = 2.0
    by_primal = by_dual = by_both = 0.0
    for i in range(len(dx)):
        for k in range(2):
            sign, point = 2.0 * k - 1.0, _get(v, i, k)
            s = _unscale(_get_scaling(scaling, i, k), (sign * dx[i, 0], sign * dx[i, 1], sign * dx[i, 2]))
            z = _add(_add(_get(aim, i, k), -1.0, point), -1.0, s)
            _put(ds, i, k, s)
            _put(dz, i, k, z)
            primal, dual = _reach(point, s, primal), _reach(point, z, dual)
            by_primal += _dot(point, s)
            by_dual += _dot(point, z)
            by_both += _dot(s, z)
    return primal, dual, by_primal, by_dual, by_both


@kernel
def _aim(scaling: Floats, v: Floats, ds: Floats, dz: Floats, goal: float, aim: Floats, pull: Floats) -> None:
    for i in range(len(v)):
        total = (0.0, 0.0, 0.0)
        for k in range(2):
            point, s, z = _get(v, i, k), _get(ds, i, k), _get(dz, i, k)
            wanted = goal - _dot(s, z), -s[0] * z[1] - z[0] * s[1], -s[0] * z[2] - z[0] * s[2]
            # Solve v ∘ c = wanted.
            first = (point[0] * wanted[0] - point[1] * wanted[1] - point[2] * wanted[2]) / _determinant(point)
            rest = 1 / point[0]
            c = first, rest * (wanted[1] - first * point[1]), rest * (wanted[2] - first * point[2])
            _put(aim, i, k, c)
            total = _add(total, 2.0 * k - 1.0, _unscale(_get_scaling(scaling, i, k), c))
        pull[i, 0], pull[i, 1], pull[i, 2] = total


@kernel
def _advance(scaling: Floats, dz: Floats, step: float, z: Floats) -> None:
    for i in range(len(z)):
        for k in range(2):
            _put(z, i, k, _add(_get(z, i, k), step, _unscale(_get_scaling(scaling, i, k), _get(dz, i, k))))
