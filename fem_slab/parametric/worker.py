"""What runs in a worker: one case at a time, on one thread."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING
from unittest.mock import patch

from threadpoolctl import threadpool_limits

if TYPE_CHECKING:
    from fem_slab.parametric.outcome import Outcome

ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMEXPR_NUM_THREADS",
        "NUMBA_NUM_THREADS",
        "RAYON_NUM_THREADS",
    ),
    "1",
)
# Numba refuses a change to its variable once its threads have started.
_SAFE_TO_CHANGE = {name: value for name, value in ONE_THREAD.items() if not name.startswith("NUMBA")}
_in_a_study = threading.Event()


@dataclass(frozen=True)
class Job:
    """One case as it travels. Its parts are already pickled, so that any executor can carry a lambda."""

    function: bytes
    arguments: bytes  # the slab and the options
    keep_result: bool = False


def run_job(job: Job) -> "Outcome":
    """Whatever the function raises becomes the outcome."""
    from fem_slab.parametric.outcome import Outcome
    from fem_slab.results import Result

    if not _in_a_study.is_set():
        _limit_threads()
    try:
        function = pickle.loads(job.function)
        slab, options = pickle.loads(job.arguments)
    except Exception as error:
        return replace(Outcome.of_error(error), lasting=False)
    try:
        answer = function(slab, **options)
        outcome = Outcome.of_answer(answer, slab)
    except (Exception, SystemExit) as error:
        return Outcome.of_error(error)
    return replace(outcome, result=answer) if job.keep_result and isinstance(answer, Result) else outcome


@cache
def _limit_threads() -> None:
    """For a worker that somebody else started: the variables reach the libraries that are yet to load."""
    os.environ.update(_SAFE_TO_CHANGE)
    threadpool_limits(1)


@contextmanager
def one_thread_here() -> Iterator[None]:
    """Limit this process while a study runs, for an executor whose workers are threads of it."""
    # Libraries that loaded under the variables would keep their one thread after the study.
    import scipy.linalg  # noqa: F401

    with threadpool_limits(1), patch.dict(os.environ, _SAFE_TO_CHANGE):
        _in_a_study.set()
        try:
            yield
        finally:
            _in_a_study.clear()


def start_worker(parent: int) -> None:
    """Leave Ctrl-C to the study, and do not outlive it if it is killed."""

    def watch() -> None:
        if os.name == "nt" and (process := multiprocessing.parent_process()):
            process.join()
        while os.name != "nt" and os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
