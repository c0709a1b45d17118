"""The sparsity pattern of a problem's Newton matrix, and where each element's entries go in it."""

from functools import lru_cache

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats, Indices
from fem_slab.solvers.compiled import kernel
from fem_slab.solvers.sparse import Factoriser


class Sparsity:
    """The lower triangle over `size` equations. A held dof has the number `size`, and is left out."""

    def __init__(self, size: int, equations: list[Indices]) -> None:
        joined = sparse.eye_array(size + 1, format="csr", dtype=np.float32)
        for local in equations:
            starts = np.arange(len(local) + 1) * local.shape[1]
            ones = np.ones(local.size, dtype=np.float32)
            incidence = sparse.csr_array((ones, local.ravel(), starts), shape=(len(local), size + 1))
            joined = joined + incidence.T @ incidence
        lower = sparse.tril(joined[:size, :size], format="csc").astype(float)
        lower.sort_indices()
        self.entries = lower.nnz
        self.diagonal = lower.indptr[:-1]
        self.factoriser = Factoriser(lower)
        # For each group, (elements, pairs of local dofs). Pairs with a held dof go to one spare last entry.
        self.places = []
        for local in equations:
            places = np.empty((len(local), local.shape[1] * (local.shape[1] + 1) // 2), dtype=np.uint32)
            _locate(lower.indptr.astype(np.int64), lower.indices.astype(np.int64), local, places)
            self.places.append(places)


def pattern_of(size: int, equations: list[Indices]) -> Sparsity:
    """The pattern, which the trials of a design share: they change the strengths and keep the mesh."""
    return _remembered(size, tuple((local.shape, local.astype(np.int64).tobytes()) for local in equations))


@lru_cache(maxsize=2)
def _remembered(size: int, equations: tuple[tuple[tuple[int, ...], bytes], ...]) -> Sparsity:
    return Sparsity(size, [np.frombuffer(data, np.int64).reshape(shape).copy() for shape, data in equations])


@kernel
def _locate(starts: Indices, rows: Indices, equations: Indices, places: Indices) -> None:
    for element in range(len(equations)):
        pair = 0
        for i in range(equations.shape[1]):
            for j in range(i + 1):
                row, column = equations[element, i], equations[element, j]
                if row < column:
                    row, column = column, row
                place = len(rows)
                if row < len(starts) - 1:
                    place, length = starts[column], starts[column + 1] - starts[column]
                    while length > 1:
                        half = length >> 1
                        place += half * (rows[place + half] <= row)
                        length -= half
                places[element, pair] = place
                pair += 1


@kernel
def scatter(matrices: Floats, equations: Indices, places: Indices, values: Floats) -> None:
    """Add symmetric element matrices to the values of the lower triangle."""
    for element in range(len(matrices)):
        pair = 0
        for i in range(matrices.shape[1]):
            for j in range(i + 1):
                twice = j < i and equations[element, i] == equations[element, j]
                values[places[element, pair]] += (2.0 if twice else 1.0) * matrices[element, i, j]
                pair += 1
