"""Running the cases that are not yet saved, with a progress bar."""

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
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
from fem_slab.progress import Progress, shown

Receiver = Callable[[int, dict[str, Any], Outcome], None]
"""Takes a case's number, the cells that name it, and its outcome."""


def run_cases(
    cases: Cases,
    receive: Receiver,
    *,
    store: FilePath | None = None,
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

    total = len(cases)
    tally: Counter[str] = Counter()

    with Store(store) as saved, shown(progress is True, total) as bar, as_executor(executor) as pool:

        def finish(number: int, cells: dict[str, Any], outcome: Outcome, *, stored: bool = False) -> None:
            receive(number, cells, replace(outcome, warnings=(*cases.warnings(number), *outcome.warnings)))
            tally.update({"done": 1, "from the store": stored, "without an answer": outcome.status != "ok"})
            done = f"{tally['done']:,} of {total:,}"
            notes = [f"{count:,} {words}" for words, count in tally.items() if count and words != "done"]
            bar(", ".join([done, *notes]))
            if callable(progress):
                source = ", from the store" if stored else ""
                progress(f"{done}: row {number}, {outcome.status}{source}")

        def jobs() -> Iterator[tuple[tuple[int, dict[str, Any], str], Job]]:
            for number, case in enumerate(cases):
                if isinstance(case.slab, Exception):
                    finish(number, case.cells, Outcome.of_error(case.slab))
                    continue
                options = dict(sorted(case.options.items()))
                key = identity and fingerprint(identity, case.slab, options)
                if outcome := saved.get(key):
                    finish(number, case.cells, outcome, stored=True)
                else:
                    arguments = _pickled((case.slab, options), "options")
                    yield (number, case.cells, key), Job(function, arguments, keep_results)

        ends = on_own_workers(jobs(), workers) if pool is None else on_executor(jobs(), pool, workers)
        with closing(ends):
            for (number, cells, key), outcome in ends:
                saved.put(key, outcome)
                finish(number, cells, outcome)


def _pickled(value: Any, what: str) -> bytes:
    try:
        pickled: bytes = cloudpickle.dumps(value)
    except Exception as error:
        raise InputError(
            f"The {what} cannot be sent to a worker: {error}. Open files and connections inside the function."
        ) from None
    return pickled
