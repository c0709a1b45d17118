"""A stiffness that stays in its elements, and is factorised front by front."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats, Indices
from fem_slab.solvers.elements import Elements, Operator
from fem_slab.solvers.frontal import Cholesky

_SHIFT = 1e-16  # of the diagonal: as much as rounding takes from a pivot


class Term(NamedTuple):
    """Element matrices, each on some rows of the movements that the unknowns cause."""

    movements: sparse.csr_array  # (rows, unknowns)
    rows: Indices  # (elements, local)
    matrices: Floats  # (elements, local, local)

    @classmethod
    def springs(cls, movements: sparse.sparray, stiffness: Floats) -> "Term":
        """One spring on each row."""
        return cls(sparse.csr_array(movements), np.arange(len(stiffness))[:, None], stiffness[:, None, None])

    def resisting(self, moved: Floats) -> Floats:
        """(rows, sets): the forces on the rows, when they move so."""
        local = (self.matrices @ moved[self.rows]).reshape(self.rows.size, moved.shape[1])
        places = (self.rows.ravel(), np.arange(self.rows.size))
        summing = sparse.coo_array((np.ones(self.rows.size), places), (len(moved), self.rows.size))
        return np.asarray(summing @ local)


class Stiffness:
    """The sum of some terms. Their order of elimination serves any other matrices on the same rows."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self.terms = terms
        self.size = terms[0].movements.shape[1]
        self._batches = [(index, *batch) for index, term in enumerate(terms) for batch in _batches(term)]
        operators = [operator for _, _, operator in self._batches]
        self._cholesky = Cholesky(self.size, Elements.of(operators, np.arange(self.size + 1)))
        self.diagonal = self._factorise()

    def change(self, index: int, matrices: Floats) -> None:
        """Give one term other matrices, and factorise again."""
        self.terms = list(self.terms)
        self.terms[index] = self.terms[index]._replace(matrices=matrices)
        self.diagonal = self._factorise()

    def solve(self, forces: Floats) -> Floats:
        """(unknowns, sets). The caller checks the answer."""
        return np.column_stack([self._cholesky.solve(column) for column in forces.T])

    def _factorise(self) -> Floats:
        matrices = [self.terms[index].matrices[chosen] for index, chosen, _ in self._batches]
        return self._cholesky.factorise(np.concatenate(matrices, axis=None), _SHIFT)


def resisting(terms: Sequence[Term], unknowns: Floats) -> Floats:
    """K·u, for (unknowns, sets)."""
    return np.asarray(sum(term.movements.T @ term.resisting(term.movements @ unknowns) for term in terms))


def _batches(term: Term) -> Iterator[tuple[Indices, Operator]]:
    """The elements whose rows have as many unknowns at most, and what takes those unknowns to the rows."""
    movements = term.movements
    counts = np.diff(movements.indptr)[term.rows]
    widths = counts.max(axis=1)
    local = term.rows.shape[1]
    for width in np.unique(widths[widths > 0]):
        chosen = np.flatnonzero(widths == width)
        is_entry = np.arange(width) < counts[chosen, :, None]
        entries = np.where(is_entry, movements.indptr[term.rows[chosen], None] + np.arange(width), 0)
        unknowns = np.where(is_entry, movements.indices[entries], movements.shape[1])
        strain = np.zeros((len(chosen), local, local, width))
        strain[:, range(local), range(local)] = is_entry * movements.data[entries]
        strain = strain.reshape(len(chosen), 1, local, -1)
        yield chosen, Operator(unknowns.reshape(len(chosen), -1), strain, np.ones((len(chosen), 1)))
