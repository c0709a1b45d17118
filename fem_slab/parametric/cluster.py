"""A Dask client as an executor whose every job ends.

Dask's own executor can wait for ever in two ways. It drops the error of a job whose result died with a
worker. And a local cluster gives up a worker that keeps dying, so that none may be left.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import Any

PATIENCE = 60.0
"""How many seconds a cluster that has had workers may be without any."""
_LOOK_EVERY, _FETCH_FOR = 0.05, 5.0  # s


@contextmanager
def as_executor(given: Any) -> Iterator[Any]:
    """A `Cluster` for a Dask client or its executor, and anything else as it is."""
    client = getattr(given, "_client", given)
    if not hasattr(client, "get_executor"):
        yield given
        return
    with Cluster(client, getattr(given, "_kwargs", {})) as cluster:
        yield cluster


class Cluster(Executor):
    """One thread fetches the results, and fails every job that is left once the cluster has gone."""

    def __init__(self, client: Any, options: dict[str, Any]) -> None:
        self._client, self._options = client, {**options, "pure": False}
        self._pending: dict[Future[Any], Any] = {}
        self._ended, self._lock = threading.Event(), threading.Lock()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        with self._lock:
            if self._ended.is_set() or self._client.status != "running":
                raise BrokenExecutor
            future: Future[Any] = Future()
            self._pending[future] = self._client.submit(function, *arguments, **keywords, **self._options)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Give up the jobs that are left. The client stays open."""
        self._ended.set()
        self._watcher.join()

    def _watch(self) -> None:
        last_seen = None
        with suppress(Exception):  # The client was closed, or has lost its scheduler.
            while not self._ended.wait(_LOOK_EVERY):
                if self._client.nthreads():
                    last_seen = time.monotonic()
                elif last_seen and time.monotonic() > last_seen + PATIENCE:
                    break
                for future, remote in self._pending.copy().items():
                    if remote.done() and not self._fetch(future, remote):
                        break
        with self._lock:
            self._ended.set()
        for future in self._pending:
            with suppress(InvalidStateError):
                future.set_exception(BrokenExecutor())
        self._pending.clear()  # Dask cancels the jobs that nothing refers to.

    def _fetch(self, future: Future[Any], remote: Any) -> bool:
        """False if the result died with its worker, and is being worked out again."""
        with suppress(InvalidStateError):
            try:
                future.set_result(remote.result(timeout=_FETCH_FOR))
            except TimeoutError:
                return False
            except (Exception, CancelledError) as error:
                future.set_exception(error)
        del self._pending[future]
        return True
