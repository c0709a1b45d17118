"""A study of designs on two cores against one, and its memory, as ratios within one run.

    python studies/benchmarks/parallel_study.py [--designs 200] [--dask]

Run it on a quiet machine. Times are by the clock and include starting the workers. Memory is the resident
size of this process and its workers together, read as each case ends. `--dask` repeats the study on two
Dask workers on the loopback address. It needs psutil, which the `dask` extra brings.
"""

import argparse
import math
import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

import fem_slab as fs

SLAB = fs.Slab(
    size=("5 m", "5 m"),
    edges="clamped",
    bottom=fs.Bars(moment="25 kN*m/m"),
    top=fs.Bars(moment="25 kN*m/m"),
    loads=[fs.Pressure("10 kPa")],
)
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}


def cases(designs: int) -> list[dict[str, float]]:
    """They are dealt out so that the late ones are no larger than the early ones."""
    golden = (math.sqrt(5) - 1) / 2
    return [{"size[0]": 5 + 5 * (n * golden % 1), "top.moment": 25e3 + 5e3 * (n % 4)} for n in range(designs)]


def resident() -> int:
    total, this = 0, psutil.Process()
    for process in (this, *this.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total


def measured(designs: int, **where):
    """The table, the seconds that it took, and the memory in its last quarter over that in its second."""
    memory: list[int] = []
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        table = fs.study(
            SLAB,
            "design",
            cases=cases(designs),
            store=Path(folder, "study.sqlite"),
            progress=lambda _: memory.append(resident()),
            **where,
        )
        seconds = time.perf_counter() - start
    assert (table["status"] == "ok").all(), table["error"].max()
    quarter = designs // 4
    return (
        table,
        seconds,
        statistics.median(memory[-quarter:]) / statistics.median(memory[quarter : 2 * quarter]),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=200)
    parser.add_argument("--dask", action="store_true")
    arguments = parser.parse_args()
    if arguments.designs < 4:
        parser.error("--designs must be 4 or more")

    fs.study(SLAB, "design")  # The solver's kernels are compiled before the clock starts.
    one, slow, growth_on_one = measured(arguments.designs, workers=1)
    two, fast, growth_on_two = measured(arguments.designs, workers=2)
    print(f"{len(one)} designs take {slow:.1f} s on one worker and {fast:.1f} s on two.")
    print(f"Two workers are {slow / fast:.2f} times as fast, and give the same table: {two.equals(one)}")
    print(f"Memory, last quarter over second: {growth_on_one:.3f} on one worker, {growth_on_two:.3f} on two")
    if arguments.dask:
        from distributed import Client, LocalCluster

        with (
            LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
            Client(cluster) as client,
        ):
            table, seconds, _ = measured(arguments.designs, executor=client)
        print(f"Dask is {slow / seconds:.2f} times as fast as one, with the same table: {table.equals(one)}")


if __name__ == "__main__":
    main()
