"""The cores change how long a solve takes, and nothing else."""

import threading

import pytest

import fem_slab as fs
from fem_slab.solvers import threads


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 1}, raising=False)
    for name in ("RAYON_NUM_THREADS", "OMP_NUM_THREADS"):
        monkeypatch.setenv(name, "2")


def test_two_solves_share_the_cores_between_them(two_cores):
    with threads.meanwhile(lambda: (threading.get_ident(), threads.thread_limit())) as answer:
        assert threads.thread_limit() == answer()[1] == 1
        assert answer()[0] != threading.get_ident()
    assert threads.thread_limit() == 2


def test_bounds_and_warnings_are_the_same_on_one_core_and_on_two(request):
    slab = fs.read_case("floor-panel").replace(edges="simple")
    alone = fs.collapse(slab, accuracy="5%").to_dict()
    request.getfixturevalue("two_cores")
    assert fs.collapse(slab, accuracy="5%").to_dict() == alone
