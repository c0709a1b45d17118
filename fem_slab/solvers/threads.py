"""How the solver shares out the cores. No result depends on how many there are."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from functools import cached_property
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Answer = TypeVar("Answer")


class _OneBlasThread:
    """BLAS's idle threads spin, and would take the cores from the jobs. Its limit is the whole process's."""

    def __init__(self) -> None:
        self._lock, self._users, self._limit = threading.Lock(), 0, ExitStack()

    @cached_property
    def _libraries(self) -> ThreadpoolController:
        return ThreadpoolController()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit.enter_context(self._libraries.limit(limits=1, user_api="blas"))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.close()


_ONE_BLAS_THREAD = _OneBlasThread()
_unwanted: ContextVar[threading.Event | None] = ContextVar("unwanted", default=None)


def thread_limit() -> int:
    """The threads that one solve may use: the cores, or fewer if OMP_NUM_THREADS says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    allowed = os.environ.get("OMP_NUM_THREADS", "").split(",")[0]
    return min(cores, int(allowed) or cores) if allowed.isdecimal() else cores


@contextmanager
def run_concurrently(job: Callable[[], Answer]) -> Iterator[Callable[[], Answer]]:
    """Run a job beside the block, and give the function that returns its answer or raises its error.

    With one core, it runs when its answer is asked for. If the block ends first, the job is given up.
    The job must use no geometry: two threads cannot share shapely's prepared ones.
    """
    if thread_limit() == 1:
        yield job
        return
    unwanted = threading.Event()
    context = copy_context()
    context.run(_unwanted.set, unwanted)
    with _ONE_BLAS_THREAD, ThreadPoolExecutor(1, "fem-slab") as pool:
        try:
            yield pool.submit(context.run, job).result
        finally:
            unwanted.set()


def stop_if_unwanted() -> None:
    """End a job whose block has ended, as it does on Ctrl-C."""
    if (unwanted := _unwanted.get()) and unwanted.is_set():
        raise CancelledError
