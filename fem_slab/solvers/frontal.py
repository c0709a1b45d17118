"""Cholesky's factorisation of Σ strainᵀ·tangent·strain, front by front, and its substitutions.

The elements go straight into the dense fronts, so no sparse matrix is ever formed. A plate's fronts have only
tens of rows, on which a general sparse solver spends most of its time outside the arithmetic. Rows are worked
on four at a time, and the factor is stored as the 4 × 4 tiles of those strips, from the diagonal on.
"""

from functools import lru_cache
from math import sqrt

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.solvers.compiled import helper, kernel, routine
from fem_slab.solvers.elements import Elements
from fem_slab.solvers.lanes import every, fnmadd, load, one, store, times, total
from fem_slab.solvers.ordering import Fronts, fronts_of

_PANEL = 64  # So many pivots' rows stay in the processor's cache while they update the others.


class Cholesky:
    """Factorises one matrix after another in the same memory."""

    def __init__(self, size: int, elements: Elements) -> None:
        fronts = _remembered(size, elements.shapes[:, 0].tobytes(), elements.equations.tobytes())
        self._fronts, self._elements = fronts, elements
        rows = np.diff(fronts.row_starts)
        most = int(rows.max(initial=0)) + 8
        self._factor = np.empty(int((fronts.pivots * (2 * rows - fronts.pivots + 4)).sum()) // 2)
        self._front, self._stack, self._local = np.empty(most**2), np.empty(fronts.stack), np.zeros(most)
        self._size = size

    def factorise(self, tangents: Floats, shift: float) -> Floats:
        """Add this share to the diagonal, and factorise. Returns the diagonal as it was.

        An equation that nothing enters gets a diagonal of 1.
        """
        diagonal = np.zeros(self._size + 1)
        _factorise(
            *self._fronts[:-1],
            *self._elements,
            tangents,
            shift,
            self._front,
            self._stack,
            self._factor,
            diagonal,
        )
        return diagonal[:-1]

    def solve(self, forces: Floats) -> Floats:
        """The solution for the matrix that was factorised last."""
        x = np.append(forces, 0.0)
        _substitute(
            self._fronts.pivots, self._fronts.row_starts, self._fronts.rows, self._factor, self._local, x
        )
        return x[:-1]


@lru_cache(maxsize=4)
def _remembered(size: int, starts: bytes, equations: bytes) -> Fronts:
    """The trials of a design change the strengths and keep the mesh, so they share an order."""
    numbers = np.frombuffer(equations, np.uint32).copy()
    return fronts_of(size, np.append(np.frombuffer(starts, np.int64), len(numbers)), numbers)


@routine
def _subtract(
    out: Floats,
    at: int,
    pitch: int,
    columns: int,
    a: Floats,
    i: int,
    b: Floats,
    j: int,
    step: int,
    count: int,
) -> None:
    """Take aᵀ·b from a strip of four rows. a and b start at i and j, and have `count` rows `step` apart."""
    for column in range(0, columns, 8):
        o0 = at + column
        o1, o2, o3 = o0 + pitch, o0 + 2 * pitch, o0 + 3 * pitch
        l0, l1, l2, l3 = load(out, o0), load(out, o1), load(out, o2), load(out, o3)
        r0, r1, r2, r3 = load(out, o0 + 4), load(out, o1 + 4), load(out, o2 + 4), load(out, o3 + 4)
        for row in range(count):
            p, q = i + row * step, j + column + row * step
            left, right = load(b, q), load(b, q + 4)
            a0, a1, a2, a3 = one(a, p), one(a, p + 1), one(a, p + 2), one(a, p + 3)
            l0, r0 = fnmadd(l0, a0, left), fnmadd(r0, a0, right)
            l1, r1 = fnmadd(l1, a1, left), fnmadd(r1, a1, right)
            l2, r2 = fnmadd(l2, a2, left), fnmadd(r2, a2, right)
            l3, r3 = fnmadd(l3, a3, left), fnmadd(r3, a3, right)
        _put(out, o0, pitch, l0, l1, l2, l3)
        _put(out, o0 + 4, pitch, r0, r1, r2, r3)


@helper
def _put(out: Floats, at: int, pitch: int, a: object, b: object, c: object, d: object) -> None:
    store(out, at, a)
    store(out, at + pitch, b)
    store(out, at + 2 * pitch, c)
    store(out, at + 3 * pitch, d)


@helper
def _inverse_root(pivot: float, least: float) -> float:
    """The shift makes every pivot at least `least`. One that is not is all rounding error."""
    return 1 / sqrt(max(abs(pivot), least))


@routine
def _eliminate(front: Floats, pivots: int, rows: int, least: Floats, factor: Floats, written: int) -> int:
    """Factorise a front's first rows, and update the others. Returns how far the factor is then written."""
    pitch = rows + 4
    for panel in range(0, pivots, _PANEL):
        end = min(panel + _PANEL, pivots)
        for i in range(panel, rows, 4):
            at, source = i * pitch + i, panel * pitch + i
            _subtract(front, at, pitch, rows - i, front, source, front, source, pitch, min(i, end) - panel)
            if i >= end:
                continue
            o1, o2, o3 = at + pitch, at + 2 * pitch, at + 3 * pitch
            d0 = _inverse_root(front[at], least[i])
            a1, a2, a3 = front[at + 1] * d0, front[at + 2] * d0, front[at + 3] * d0
            d1 = _inverse_root(front[o1 + 1] - a1 * a1, least[i + 1])
            b2, b3 = (front[o1 + 2] - a1 * a2) * d1, (front[o1 + 3] - a1 * a3) * d1
            d2 = _inverse_root(front[o2 + 2] - a2 * a2 - b2 * b2, least[i + 2])
            c3 = (front[o2 + 3] - a2 * a3 - b2 * b3) * d2
            d3 = _inverse_root(front[o3 + 3] - a3 * a3 - b3 * b3 - c3 * c3, least[i + 3])
            for k, value in enumerate((d0, d1, d2, d3, a1, a2, a3, b2, b3, c3)):
                factor[written + k] = value
            written += 16
            for j in range(4, rows - i, 4):
                v0 = times(every(d0), load(front, at + j))
                v1 = times(every(d1), fnmadd(load(front, o1 + j), every(a1), v0))
                v2 = times(every(d2), fnmadd(fnmadd(load(front, o2 + j), every(a2), v0), every(b2), v1))
                v3 = fnmadd(fnmadd(fnmadd(load(front, o3 + j), every(a3), v0), every(b3), v1), every(c3), v2)
                v3 = times(every(d3), v3)
                _put(front, at + j, pitch, v0, v1, v2, v3)
                _put(factor, written, 4, v0, v1, v2, v3)
                written += 16
    return written


@routine
def _element_matrix(
    strains: Floats, strain: int, tangents: Floats, tangent: int, points: int, components: int, width: int,
    stress: Floats, matrix: Floats,
) -> None:  # fmt: skip
    """strainᵀ·tangent·strain, with rows `width + 8` apart."""
    for point in range(points):
        first = strain + point * components * width
        for i in range(components):
            for column in range(0, width, 4):
                value = every(0.0)
                for j in range(components):
                    value = fnmadd(
                        value, one(tangents, tangent + j), load(strains, first + j * width + column)
                    )
                store(stress, (point * components + i) * width + column, value)
            tangent += components
    pitch = width + 8
    for i in range(0, (width + 4) * pitch, 4):
        store(matrix, i, every(0.0))
    for i in range(0, width, 4):
        _subtract(matrix, i * pitch, pitch, width, strains, strain + i, stress, 0, width, points * components)


@kernel
def _factorise(
    pivots: Indices, children: Indices, row_starts: Indices, all_rows: Indices, element_starts: Indices,
    elements: Indices, shapes: Indices, equations: Indices, strains: Floats, tangents: Floats, shift: float,
    front: Floats, stack: Floats, factor: Floats, diagonal: Floats,
) -> None:  # fmt: skip
    size, widest, tallest = len(diagonal) - 1, 0, 0
    for element in range(len(shapes)):
        tallest = max(tallest, shapes[element, 3] * shapes[element, 4])
        widest = max(widest, shapes[element, 5])
    stress, matrix = np.zeros(tallest * widest + 8), np.zeros((widest + 8) ** 2)
    most = int(sqrt(len(front))) + widest
    where, places, least = np.zeros(size + 1, np.uint64), np.zeros(most, np.uint64), np.zeros(most)
    waiting, depth, top, written = np.zeros(len(pivots), np.int64), 0, 0, 0
    for index in range(len(pivots)):
        start = row_starts[index]
        rows = row_starts[index + 1] - start
        pitch = rows + 4
        for i in range(0, (rows + 1) * pitch, 4):
            store(front, i, every(0.0))
        for i in range(rows):
            where[all_rows[start + i]] = i
        where[size] = rows  # What belongs to no equation goes to a spare row and column.

        for k in range(element_starts[index], element_starts[index + 1]):
            e = elements[k]
            width = shapes[e, 5]
            _element_matrix(
                strains,
                shapes[e, 1],
                tangents,
                shapes[e, 2],
                shapes[e, 3],
                shapes[e, 4],
                width,
                stress,
                matrix,
            )
            for i in range(width):
                places[i] = where[equations[shapes[e, 0] + i]]
            for i in range(width):
                _spread(matrix, i * (width + 8), places, 0, width, front, np.int64(places[i]) * pitch)
        for i in range(rows):
            diagonal[all_rows[start + i]] += front[i * pitch + i]

        for _ in range(children[index]):
            depth -= 1
            first = row_starts[waiting[depth]] + pivots[waiting[depth]]
            count = row_starts[waiting[depth] + 1] - first
            top -= count * (count + 4) // 2
            for i in range(count):
                places[i] = where[all_rows[first + i]]
            at = top
            for i in range(count):
                _spread(stack, at - (i & -4), places, i & -4, count, front, np.int64(places[i]) * pitch)
                at += count - (i & -4)

        for i in range(pivots[index]):
            own = diagonal[all_rows[start + i]]
            least[i] = shift * own if own > 0 else 1.0
            front[i * pitch + i] += least[i]
        written = _eliminate(front, pivots[index], rows, least, factor, written)
        if rows > pivots[index]:
            waiting[depth] = index
            depth += 1
            for i in range(pivots[index], rows):
                for j in range(i & -4, rows, 4):
                    store(stack, top, load(front, i * pitch + j))
                    top += 4


@helper
def _spread(source: Floats, at: int, places: Indices, first: int, end: int, front: Floats, row: int) -> None:
    """Add a row's entries to their places in a row of the front. Unsigned indices are the faster."""
    for j in range(first, end):
        front[np.uint64(row) + places[np.uint64(j)]] += source[np.uint64(at + j)]


@kernel
def _substitute(
    pivots: Indices, row_starts: Indices, all_rows: Indices, factor: Floats, local: Floats, x: Floats
) -> None:
    at = 0
    for index in range(len(pivots)):
        start = row_starts[index]
        rows = row_starts[index + 1] - start
        for i in range(rows):
            local[i] = x[all_rows[np.uint64(start + i)]]
        for i in range(0, pivots[index], 4):
            d0, d1, d2, d3, a1, a2, a3, b2, b3, c3 = _corner(factor, at)
            y0 = local[i] * d0
            y1 = (local[i + 1] - a1 * y0) * d1
            y2 = (local[i + 2] - a2 * y0 - b2 * y1) * d2
            y3 = (local[i + 3] - a3 * y0 - b3 * y1 - c3 * y2) * d3
            local[i], local[i + 1], local[i + 2], local[i + 3] = y0, y1, y2, y3
            at += 16
            for j in range(i + 4, rows, 4):
                value = fnmadd(
                    fnmadd(load(local, j), every(y0), load(factor, at)), every(y1), load(factor, at + 4)
                )
                value = fnmadd(
                    fnmadd(value, every(y2), load(factor, at + 8)), every(y3), load(factor, at + 12)
                )
                store(local, j, value)
                at += 16
        for i in range(rows):
            x[all_rows[np.uint64(start + i)]] = local[i]
    for index in range(len(pivots) - 1, -1, -1):
        start = row_starts[index]
        rows = row_starts[index + 1] - start
        for i in range(rows):
            local[i] = x[all_rows[np.uint64(start + i)]]
        for i in range(pivots[index] - 4, -1, -4):
            s0 = s1 = s2 = s3 = every(0.0)
            for j in range(rows - 4, i, -4):
                at -= 16
                value = load(local, j)
                s0, s1 = fnmadd(s0, value, load(factor, at)), fnmadd(s1, value, load(factor, at + 4))
                s2, s3 = fnmadd(s2, value, load(factor, at + 8)), fnmadd(s3, value, load(factor, at + 12))
            at -= 16
            d0, d1, d2, d3, a1, a2, a3, b2, b3, c3 = _corner(factor, at)
            y3 = (local[i + 3] + total(s3)) * d3
            y2 = (local[i + 2] + total(s2) - c3 * y3) * d2
            y1 = (local[i + 1] + total(s1) - b3 * y3 - b2 * y2) * d1
            y0 = (local[i] + total(s0) - a3 * y3 - a2 * y2 - a1 * y1) * d0
            local[i], local[i + 1], local[i + 2], local[i + 3] = y0, y1, y2, y3
        for i in range(pivots[index]):
            x[all_rows[np.uint64(start + i)]] = local[i]


@helper
def _corner(factor: Floats, at: int) -> tuple[float, ...]:
    """A diagonal tile: the inverses of its diagonal, and then the rest row by row."""
    f, k = factor, at
    return f[k], f[k + 1], f[k + 2], f[k + 3], f[k + 4], f[k + 5], f[k + 6], f[k + 7], f[k + 8], f[k + 9]
