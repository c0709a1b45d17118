"""How the solver shares out the cores. No result depends on how many there are."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

Answer = TypeVar("Answer")
_solves_at_once = ContextVar("solves_at_once", default=1)


def thread_limit() -> int:
    """The threads that one solve may use: its share of what the environment allows, and at most 4."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    values = (os.environ.get(name, "").split(",")[0] for name in ("RAYON_NUM_THREADS", "OMP_NUM_THREADS"))
    allowed = min([cores, *(int(value) for value in values if value.isdecimal() and int(value) > 0)])
    return min(4, max(1, allowed // _solves_at_once.get()))


@contextmanager
def meanwhile(solve: Callable[[], Answer]) -> Iterator[Callable[[], Answer]]:
    """Run a solve beside the block, and give the function that returns its answer or raises its error.

    With one core, it runs when its answer is asked for. It must not touch shapely's prepared geometries,
    which two threads cannot share.
    """
    if thread_limit() == 1:
        yield solve
        return
    token = _solves_at_once.set(2 * _solves_at_once.get())
    try:
        with ThreadPoolExecutor(1, "fem-slab") as pool:
            yield pool.submit(copy_context().run, solve).result
    finally:
        _solves_at_once.reset(token)
