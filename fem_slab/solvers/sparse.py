"""Factorising an assembled matrix: the one place that knows rslab, with scipy's `splu` to fall back on."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from importlib import import_module
from typing import Any

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats
from fem_slab.errors import SolverError
from fem_slab.solvers.threads import thread_limit

Solve = Callable[[Floats], Floats]

# Of the equilibrated matrix. A pivot below this is rounding error.
_SMALLEST_PIVOT = 1e-16


def _import_rslab() -> Any:
    """The module, or None where it is missing or its library cannot be loaded."""
    try:
        return import_module("rslab")
    except (ImportError, OSError):
        return None


def _load_rslab() -> Any:
    """Load it on a thread that never ends: its allocator crashes once the thread that loaded it has gone."""
    if threading.current_thread() is threading.main_thread():
        return _import_rslab()
    loaded: Future[Any] = Future()

    def load_and_stay() -> None:
        try:
            loaded.set_result(_import_rslab())
        except Exception as error:
            loaded.set_exception(error)
        threading.Event().wait()

    threading.Thread(target=load_and_stay, name="rslab", daemon=True).start()
    return loaded.result()


rslab = _load_rslab()
# A forked process inherits rslab's pool without its threads, and would wait for them for ever.
_pool_owner: int | None = None


def _rslab_works() -> bool:
    """Whether rslab is there, and this process is the first in its line to use it."""
    global _pool_owner
    _pool_owner = _pool_owner or os.getpid()
    return rslab is not None and _pool_owner == os.getpid()


def factorise(matrix: sparse.sparray) -> Solve:
    """A solver for a symmetric matrix. The caller checks its answers."""
    if _rslab_works():
        lower = sparse.tril(matrix, format="csc")
        lower.sum_duplicates()
        with suppress(RuntimeError):
            order = rslab.analyze(lower, path="ldlt", threads=thread_limit())
            factor = order.factor(lower.data, threads=thread_limit(), preconditioner=_SMALLEST_PIVOT)
            return lambda rhs: factor.solve(rhs) if rhs.ndim == 1 else factor.solve_many(rhs)
    return factorise_with_scipy(matrix)


def factorise_with_scipy(matrix: sparse.sparray) -> Solve:
    """A solver by `splu`, which is slow, but pivots."""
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
