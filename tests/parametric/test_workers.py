"""Studies on real processes: our own, the standard library's, and Dask's on the loopback address."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from types import SimpleNamespace

import pandas
import psutil
import pytest

import fem_slab as fs

SQUARE = fs.Slab(size=(4, 4), edges="simple", bottom=fs.Bars(moment=10e3), loads=[fs.Pressure("10 kPa")])
SPANS = {"size": [(span, span) for span in range(2, 10)]}

# No main guard, and a function that exists in the script alone, as in a notebook.
SCRIPT = """
import os, pathlib, sys, time
import fem_slab as fs

def load(slab):
    with open("started", "a") as log:
        print(slab.size[0], os.getpid(), file=log)
    while slab.size[0] > 5 and pathlib.Path("hold").exists():
        time.sleep(0.05)
    return fs.yield_line(slab, check=False)

print("the script runs", flush=True)
slab = fs.Slab(size=(4, 4), edges="simple", bottom=fs.Bars(moment=10e3), loads=[fs.Pressure("10 kPa")])
vary = {"size": [(span, span) for span in range(2, 10)]}
fs.write_table(fs.study(slab, load, vary=vary, store="store.sqlite", workers=2), "table.csv")
"""


def deadly():
    def load(slab):
        if slab.size[0] == 4:
            os._exit(1)
        return fs.yield_line(slab, check=False)

    return load


def check_that_only_the_deadly_case_is_lost(table):
    assert list(table["status"]) == ["ok", "ok", "killed", *["ok"] * 5]
    assert "worker died" in table["error"][2]
    assert list(table["load_factor"].drop(2)) == pytest.approx(
        [24 / span**2 for span in (2, 3, 5, 6, 7, 8, 9)]
    )


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_case_that_kills_its_worker_is_the_only_one_lost():
    check_that_only_the_deadly_case_is_lost(fs.study(SQUARE, deadly(), vary=SPANS, workers=2))


def test_killed_script_resumes_without_repeating_a_finished_case(tmp_path):
    def started():
        log = tmp_path / "started"
        return [line.split() for line in log.read_text().splitlines()] if log.exists() else []

    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "hold").touch()
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        try:
            until(lambda: len(started()) == 6)  # Four have ended, and each worker waits in a fifth.
        finally:
            process.kill()
    until(lambda: all(has_ended(int(pid)) for _, pid in started()))
    for name in ("hold", "started"):
        (tmp_path / name).unlink()
    second = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert (second.stdout, second.stderr) == ("the script runs\n", "")
    assert sorted(float(span) for span, _ in started()) == [6, 7, 8, 9]
    with ThreadPoolExecutor(1) as executor:
        whole = fs.study(SQUARE, lambda slab: fs.yield_line(slab, check=False), vary=SPANS, executor=executor)
    fs.write_table(whole, tmp_path / "whole.csv")
    assert (tmp_path / "table.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes()


def thread_counts():
    def count(slab):
        import numba
        import scipy.linalg  # noqa: F401
        import threadpoolctl

        from fem_slab.solvers.threads import thread_limit

        blas = max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
        return {"blas": blas, "solver": thread_limit(), "numba": numba.config.NUMBA_NUM_THREADS}

    return count


def test_workers_use_one_thread_each_whatever_the_environment_asks(monkeypatch):
    for library in ("OMP", "OPENBLAS", "RAYON"):
        monkeypatch.setenv(f"{library}_NUM_THREADS", "4")
    assert list(fs.study(SQUARE, thread_counts()).iloc[0, :3]) == [1, 1, 1]
    with ThreadPoolExecutor(1) as executor:
        assert list(fs.study(SQUARE, thread_counts(), executor=executor).iloc[0, :2]) == [1, 1]
    assert os.environ["RAYON_NUM_THREADS"] == "4"


THREADS = """
from concurrent.futures import ThreadPoolExecutor
import fem_slab as fs

slab, tables = fs.read_case("floor-panel"), []
collapse = lambda slab, **keys: fs.collapse(slab, **keys)  # The solver first loads in a thread.
vary = {"loads[0].pressure": [1e4, 2e4, 3e4, 4e4], "accuracy": ["20%"]}
for threads in (1, 4, 1):
    with ThreadPoolExecutor(threads) as executor:
        tables.append(fs.study(slab, collapse, vary=vary, executor=executor))
print(set(tables[0]["status"]), all(table.equals(tables[0]) for table in tables))
"""


@pytest.mark.slow
def test_threads_give_the_same_table_even_after_the_one_that_loaded_the_solver_has_ended():
    done = subprocess.run([sys.executable, "-c", THREADS], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "{'ok'} True\n"), done.stderr


def test_only_a_few_cases_exist_at_a_time():
    made, ahead = [], []

    def square(span):
        made.append(span)
        return SQUARE

    def note(line):
        ahead.append(len(made) - len(ahead))

    with ThreadPoolExecutor(2) as executor:
        fs.study(square, lambda slab: 0, vary={"span": range(60)}, executor=executor, progress=note)
    assert len(ahead) == 60
    assert max(ahead) <= 4


def test_bar_shows_in_a_notebook_and_not_in_a_log(monkeypatch, capsys):
    with ThreadPoolExecutor(1) as executor:
        fs.study(SQUARE, "plan", vary=SPANS, executor=executor)
        assert capsys.readouterr().err == ""
        monkeypatch.setenv("TERM", "xterm-color")  # as a kernel sets it
        monkeypatch.setitem(
            sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=None))
        )
        fs.study(SQUARE, "plan", vary=SPANS, executor=executor)
    assert "8 of 8" in capsys.readouterr().err


def test_study_outlives_an_executor_that_is_shut_down():
    executor = ThreadPoolExecutor(1)
    with pytest.warns(UserWarning, match="shut down"):
        table = fs.study(
            SQUARE,
            "plan",
            vary=SPANS,
            executor=executor,
            workers=2,
            progress=lambda _: executor.shutdown(cancel_futures=True),
        )
    assert set(table["status"]) == {"ok"}


@pytest.mark.slow
def test_study_outlives_a_standard_pool_that_a_case_breaks():
    with (
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor,
        pytest.warns(UserWarning, match="lost a worker"),
    ):
        check_that_only_the_deadly_case_is_lost(fs.study(SQUARE, deadly(), vary=SPANS, executor=executor))


@pytest.fixture
def client():
    """A cluster with Dask's default settings."""
    from distributed import Client, LocalCluster

    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster, Client(cluster) as opened:
        yield opened


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The executor lost")  # Dask may give up both workers on a busy machine.
def test_dask_gives_the_same_table_and_blames_the_same_case(client):
    designs = {"vary": {"size[0]": [4, 6], "edges": ["simple", "free"]}, "options": {"accuracy": "10%"}}
    here = fs.study(SQUARE, "design", **designs)
    there = fs.study(SQUARE, "design", executor=client.get_executor(), **designs)
    check_that_only_the_deadly_case_is_lost(fs.study(SQUARE, deadly(), vary=SPANS, executor=client))
    assert list(here["status"]) == ["ok", "no answer"] * 2
    pandas.testing.assert_frame_equal(here, there, check_exact=True)


@pytest.mark.slow
def test_study_goes_on_here_when_its_cluster_has_lost_every_worker(client, monkeypatch):
    def slowly(slab):
        time.sleep(0.3)
        return fs.yield_line(slab, check=False)

    monkeypatch.setattr("fem_slab.parametric.cluster.PATIENCE", 1.0)
    vary = {"size[0]": range(2, 22)}
    with pytest.warns(UserWarning, match="lost a worker"):
        table = fs.study(
            SQUARE, slowly, vary=vary, executor=client, progress=lambda _: client.cluster.scale(0)
        )
    assert list(table["status"]) == ["ok"] * 20


@pytest.mark.slow
def test_designs_stopped_halfway_on_a_cluster_that_loses_a_worker_are_not_repeated(client, tmp_path):
    def stop_halfway(line):
        first.append(line)
        if len(first) == 2:
            psutil.Process(min(client.run(os.getpid).values())).kill()
        if len(first) == 6:
            raise KeyboardInterrupt

    first, second = [], []
    designs = {"vary": {"size[0]": range(4, 16)}, "options": {"accuracy": "10%"}}
    stored = {"store": tmp_path / "store.sqlite", "executor": client, **designs}
    with pytest.raises(KeyboardInterrupt):
        fs.study(SQUARE, "design", progress=stop_halfway, **stored)
    table = fs.study(SQUARE, "design", progress=second.append, **stored)
    assert sum("from the store" in line for line in second) == 6
    pandas.testing.assert_frame_equal(table, fs.study(SQUARE, "design", **designs), check_exact=True)
