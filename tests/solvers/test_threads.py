"""The cores change how long a solve takes, and nothing else."""

import threading
from concurrent.futures import CancelledError

import pytest
from solver_problems import beam
from threadpoolctl import threadpool_info, threadpool_limits

import fem_slab as fs
from fem_slab.solvers import cone
from fem_slab.solvers.threads import run_concurrently


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 1}, raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "2")


def test_a_job_runs_beside_its_block(two_cores):
    begun = threading.Event()

    with run_concurrently(lambda: begun.wait(60) and threading.get_ident()) as answer:
        begun.set()
        assert answer() not in (False, threading.get_ident())


def test_a_jobs_error_is_raised_where_its_answer_is_asked_for(two_cores):
    with run_concurrently(lambda: 1 / 0) as answer, pytest.raises(ZeroDivisionError):
        answer()


def test_an_interrupted_block_ends_its_job(two_cores):
    ended = []

    def for_ever():
        try:
            for _ in range(10_000):
                cone.solve(beam(1e4, 1e4))
        except CancelledError:
            ended.append(threading.current_thread())
            raise

    with pytest.raises(KeyboardInterrupt), run_concurrently(for_ever):
        raise KeyboardInterrupt
    assert len(ended) == 1 and not ended[0].is_alive()


def test_blas_has_one_thread_beside_a_job_and_its_own_number_afterwards(two_cores):
    def blas():
        return min(each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas")

    with threadpool_limits(2):
        before = blas()
        with run_concurrently(blas) as answer:
            assert answer() == 1
        assert blas() == before


def test_the_result_is_the_same_on_one_core_and_on_two(two_cores, monkeypatch):
    columns = [fs.Column(at=(x, y), size=(0.4, 0.4)) for x in (0.2, 4.8) for y in (0.2, 4.8)]
    slab = fs.read_case("floor-panel").replace(edges="free", columns=columns)
    together = fs.collapse(slab, accuracy="5%")
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert fs.collapse(slab, accuracy="5%").to_dict() == together.to_dict()
