"""Running the cases that are not yet saved, with a progress bar."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from typing import Any

import cloudpickle

from fem_slab.errors import BadValueError, InputError
from fem_slab.files.writing import FilePath
from fem_slab.parametric.cases import Cases
from fem_slab.parametric.cluster import as_executor
from fem_slab.parametric.fingerprint import fingerprint
from fem_slab.parametric.outcome import Outcome
from fem_slab.parametric.pools import on_executor, on_own_workers
from fem_slab.parametric.store import Store
from fem_slab.parametric.worker import Job
from fem_slab.progress import Progress, is_watched

Receiver = Callable[[int, dict[str, Any], Outcome], None]
"""Takes a case's number, the cells that name it, and its outcome."""


def run_cases(
    cases: Cases,
    receive: Receiver,
    *,
    store: FilePath | None,
    workers: int | None,
    executor: Any,
    progress: bool | Progress,
    keep_results: bool = False,
) -> None:
    """Hand over each case as it ends, in any order."""
    if workers is not None and (isinstance(workers, bool) or not isinstance(workers, int) or workers < 1):
        raise BadValueError("workers", workers, "expected a whole number above zero, or none for all cores")
    if not (isinstance(executor, Executor | None) or hasattr(executor, "get_executor")):
        raise BadValueError("executor", executor, "expected a concurrent.futures executor or a Dask client")
    function = _pickled(cases.function, "function")
    identity = fingerprint(cases.function) if store is not None else ""

    with Store(store) as saved, _counter(len(cases), progress) as count, as_executor(executor) as pool:

        def jobs() -> Iterator[tuple[tuple[int, dict[str, Any], str], Job]]:
            for number, case in enumerate(cases):
                options = dict(sorted(case.options.items()))
                outcome: Outcome | None
                if isinstance(case.slab, Exception):
                    key, outcome = "", Outcome.of_error(case.slab)
                else:
                    key = identity and fingerprint(identity, case.slab, options)
                    outcome = saved.get(key)
                if outcome is None:
                    arguments = _pickled((case.slab, options), "options")
                    yield (number, case.cells, key), Job(function, arguments, keep_results)
                else:
                    receive(number, case.cells, outcome)
                    count(number, outcome, bool(key))

        ends = on_own_workers(jobs(), workers) if pool is None else on_executor(jobs(), pool, workers)
        with closing(ends):
            for (number, cells, key), outcome in ends:
                saved.put(key, outcome)
                receive(number, cells, outcome)
                count(number, outcome, False)


def _pickled(value: Any, what: str) -> bytes:
    try:
        pickled: bytes = cloudpickle.dumps(value)
    except Exception as error:
        raise InputError(
            f"The {what} cannot be sent to a worker: {error}. Open files and connections inside the function."
        ) from None
    return pickled


@contextmanager
def _counter(total: int, progress: bool | Progress) -> Iterator[Callable[[int, Outcome, bool], None]]:
    """A bar in a terminal or a notebook, or one line for each case to the user's callback."""
    from tqdm import tqdm

    tally = {"done": 0, "saved": 0, "failed": 0}

    with tqdm(total=total, unit="case", disable=not (progress is True and is_watched()), miniters=1) as bar:

        def count(number: int, outcome: Outcome, was_saved: bool) -> None:
            tally.update(
                done=tally["done"] + 1,
                saved=tally["saved"] + was_saved,
                failed=tally["failed"] + (outcome.status != "ok"),
            )
            notes = {"from the store": tally["saved"], "without an answer": tally["failed"]}
            bar.set_postfix_str(", ".join(f"{n:,} {words}" for words, n in notes.items() if n), refresh=False)
            bar.update()
            if callable(progress):
                source = ", from the store" * was_saved
                progress(f"{tally['done']:,} of {total:,}: row {number}, {outcome.status}{source}")

        yield count
