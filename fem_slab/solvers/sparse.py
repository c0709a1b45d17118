"""Factorising an assembled matrix."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats
from fem_slab.errors import SolverError

Solve = Callable[[Floats], Floats]


def factorise(matrix: sparse.sparray) -> Solve:
    """A solver for a symmetric matrix, which is scaled to a unit diagonal. The caller checks its answers."""
    from scipy.sparse.linalg import splu

    diagonal = np.abs(matrix.diagonal())
    scale = sparse.diags_array(1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0)))
    try:
        factor = splu(
            sparse.csc_array(scale @ matrix @ scale),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=1e-3,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise SolverError(f"The stiffness matrix is singular: splu says '{error}'.") from error
    return lambda rhs: scale @ factor.solve(scale @ rhs)
