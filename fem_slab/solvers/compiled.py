"""How the solver's loops are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}


@cache
def _sources_digest() -> str:
    """A digest of this folder, which holds every helper, constant and option that a kernel is made of."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls, and keep the machine code on disk where that is possible."""
    # Numba watches only the kernel's own file, but names its cache after the kernel.
    function.__qualname__ += f"_{_sources_digest()}"
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder for the cache can be written.
        return numba.njit(nogil=True, **_OPTIONS)(function)


def helper(function: Function) -> Function:
    """Compile a small function that only kernels call. It belongs in this folder, which keys the cache."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def routine(function: Function) -> Function:
    """The same for a larger one, which is compiled once however many places call it."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
