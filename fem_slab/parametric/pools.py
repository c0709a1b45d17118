"""Running jobs a few at a time, so that memory stays flat and a worker's death blames only its own case."""

import os
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from itertools import chain
from typing import Any, TypeVar

import loky

from fem_slab.parametric.outcome import Outcome
from fem_slab.parametric.worker import ONE_THREAD, Job, one_thread_here, run_job, start_worker

Tag = TypeVar("Tag")
_MOST_IN_FLIGHT = 1000


def on_own_workers(
    jobs: Iterator[tuple[Tag, Job]], workers: int | None
) -> Generator[tuple[Tag, Outcome], None, None]:
    """Each worker is a pool of its own, since a pool that loses one worker gives up all its jobs.

    Loky starts fresh processes on every system without running the user's script again.
    """
    running: dict[Future[Outcome], tuple[Tag, Any]] = {}
    pools: list[Any] = []

    def new_pool() -> Any:
        pools.append(
            loky.ProcessPoolExecutor(1, initializer=start_worker, initargs=(os.getpid(),), env=ONE_THREAD)
        )
        return pools[-1]

    def start_next(pool: Any) -> bool:
        for tag, job in jobs:
            pool = pool or new_pool()
            try:
                future = pool.submit(run_job, job)
            except BrokenExecutor:
                pools.remove(pool)
                pool.shutdown()
                pool = new_pool()
                future = pool.submit(run_job, job)
            running[future] = tag, pool
            return True
        return False

    try:
        while len(running) < (workers or loky.cpu_count()) and start_next(None):
            pass
        while running:
            for future in _finished(running):
                tag, pool = running.pop(future)
                error = future.exception()
                yield tag, future.result() if error is None else _lost(error)
                start_next(pool)
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=bool(running))


def on_executor(
    jobs: Iterator[tuple[Tag, Job]], executor: Executor, workers: int | None
) -> Generator[tuple[Tag, Outcome], None, None]:
    """A job that the executor loses may have shared a worker with the guilty one, so it runs again alone."""
    most = 2 * (workers or getattr(executor, "_max_workers", 0)) or _MOST_IN_FLIGHT
    running: dict[Future[Outcome], tuple[Tag, Job]] = {}
    suspects: list[tuple[Tag, Job]] = []

    def collect(until: int) -> Iterator[tuple[Tag, Outcome]]:
        while len(running) > until or any(future.done() for future in running):
            for future in _finished(running):
                tag, job = running.pop(future)
                if future.cancelled() or future.exception():
                    suspects.append((tag, job))
                else:
                    yield tag, future.result()

    def try_alone() -> Iterator[tuple[Tag, Outcome]]:
        yield from collect(0)
        while suspects:
            try:
                outcome = _submitted(executor, suspects[-1][1]).result()
            except BrokenExecutor:
                raise
            except (Exception, CancelledError) as error:
                outcome = _lost(error)
            yield suspects.pop()[0], outcome

    try:
        with one_thread_here():
            for tag, job in jobs:
                try:
                    running[_submitted(executor, job)] = tag, job
                except BrokenExecutor:
                    suspects.append((tag, job))
                yield from try_alone() if suspects else collect(most - 1)
            yield from try_alone()
    except BrokenExecutor:
        warnings.warn(
            "The executor lost a worker or was shut down; the study goes on here without it.", stacklevel=2
        )
        yield from on_own_workers(chain(suspects, jobs), workers)
    finally:
        for future in running:
            future.cancel()


def _submitted(executor: Executor, job: Job) -> Future[Outcome]:
    try:
        return executor.submit(run_job, job)
    except RuntimeError as error:  # It has been shut down.
        raise BrokenExecutor from error


def _finished(running: dict[Future[Outcome], Any]) -> set[Future[Outcome]]:
    # Windows does not deliver Ctrl-C during a wait that has no end.
    wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
    # It never reports a future that was cancelled by its executor's shutdown.
    return {future for future in running if future.done()}


def _lost(error: BaseException) -> Outcome:
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
        message = "The worker died on this case, as after a crash or with no memory left"
        return Outcome("killed", error=f"{message} ({type(error).__name__}).", lasting=False)
    return Outcome("failed", error=f"{type(error).__name__}: {error}", lasting=False)
