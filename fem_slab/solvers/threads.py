"""How the solver shares out the cores. No result depends on how many there are.

Jobs that run side by side take turns at everything but the cone solver, since two threads cannot share
shapely's prepared geometries. They must share no `cached_property` that solves: Python 3.11 locks it.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Answer = TypeVar("Answer")


@dataclass
class _Turn:
    """One thread's claim on the lock that it shares with the jobs beside it."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    unwanted: tuple[threading.Event, ...] = ()  # set when nobody waits for the thread's job any more
    held: bool = False

    def take(self) -> None:
        self.held = self.held or self.lock.acquire()

    def give(self) -> None:
        if self.held:
            self.held = False
            self.lock.release()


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
_turn: ContextVar[_Turn | None] = ContextVar("turn", default=None)


def thread_limit() -> int:
    """The threads that one solve may use: what the environment allows, and at most 4."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    values = (os.environ.get(name, "").split(",")[0] for name in ("RAYON_NUM_THREADS", "OMP_NUM_THREADS"))
    return min([4, cores, *(int(value) for value in values if value.isdecimal() and int(value) > 0)])


@contextmanager
def run_concurrently(job: Callable[[], Answer]) -> Iterator[Callable[[], Answer]]:
    """Run a job beside the block, and give the function that returns its answer or raises its error.

    With one core, it runs when its answer is asked for. If the block ends first, the job is given up.
    """
    if thread_limit() == 1:
        yield job
        return
    begun, unwanted = threading.Event(), threading.Event()
    with ExitStack() as stack:
        stack.enter_context(_ONE_BLAS_THREAD)
        turn = _turn.get() or stack.enter_context(_taking(_Turn()))

        def run() -> Answer:
            with _taking(_Turn(turn.lock, (*turn.unwanted, unwanted))):
                begun.set()
                return job()

        pool = ThreadPoolExecutor(1, "fem-slab")
        stack.callback(out_of_turn()(pool.shutdown))
        stack.callback(unwanted.set)
        with out_of_turn():
            future = pool.submit(copy_context().run, run)
            begun.wait()
        yield out_of_turn()(future.result)


@contextmanager
def out_of_turn() -> Iterator[None]:
    """Let the other jobs go on, during work that shares nothing with them."""
    turn = _turn.get() or _Turn()
    turn.give()
    try:
        yield
    finally:
        turn.take()


def stop_if_unwanted() -> None:
    """End a job whose block has ended, as it does on Ctrl-C."""
    if (turn := _turn.get()) and any(each.is_set() for each in turn.unwanted):
        raise CancelledError


@contextmanager
def _taking(turn: _Turn) -> Iterator[_Turn]:
    token = _turn.set(turn)
    try:
        turn.take()
        yield turn
    finally:
        turn.give()
        _turn.reset(token)
