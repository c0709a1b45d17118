"""A study of designs that is killed halfway and run again, beside an unbroken run.

    python studies/benchmarks/killed_study.py [--designs 1000]

It is done on local workers, and on a Dask cluster on the loopback address with default settings, which also
loses a worker in each half. It needs the `dask` extra.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

import psutil
from distributed import Client, LocalCluster
from parallel_study import LOOPBACK, SLAB, cases

import fem_slab as fs


def study(designs: int, store: Path, cluster: str | None) -> None:
    """The process that is killed. It prints a line as each case ends, and leaves its table by the store."""
    with Client(cluster) if cluster else nullcontext() as client:
        table = fs.study(
            SLAB,
            "design",
            cases=cases(designs),
            store=store,
            progress=lambda line: print(line, flush=True),
            **({"executor": client} if client else {"workers": 2}),
        )
    assert (table["status"] == "ok").all(), table["error"].max()
    fs.write_table(table, store.with_suffix(".csv"))


def run(
    designs: int, store: Path, client: Client | None, kill_at: int | None = None
) -> tuple[set[str], set[str]]:
    """The rows that were worked out, and those that came from the store."""
    command = [sys.executable, __file__, "--designs", str(designs), "--store", str(store)]
    command += ["--cluster", client.scheduler.address] if client else []
    solved: set[str] = set()
    stored: set[str] = set()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            row = line.partition(": ")[2].partition(",")[0]
            if "from the store" in line:
                stored.add(row)
                continue
            solved.add(row)
            if client and len(solved) == designs // 4:
                psutil.Process(min(client.run(os.getpid).values())).kill()
            if len(solved) == kill_at:
                process.kill()
    assert bool(process.returncode) == bool(kill_at), process.returncode
    return solved, stored


def broken(designs: int, store: Path, unbroken: Path, client: Client | None) -> str:
    finished, _ = run(designs, store, client, designs // 2)
    solved, stored = run(designs, store, client)
    same = store.with_suffix(".csv").read_bytes() == unbroken.with_suffix(".csv").read_bytes()
    return (
        f"killed after {len(finished)} of {designs} designs. Run again, {len(stored)} came from the store, "
        f"{len(finished & solved)} were repeated, and the table is the same: {same}"
    )


def main(designs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        whole, local, dask = (Path(folder, f"{name}.sqlite") for name in ("whole", "local", "dask"))
        run(designs, whole, None)
        print("Local workers:", broken(designs, local, whole, None), flush=True)
        with (
            LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
            Client(cluster) as client,
        ):
            print("Dask:", broken(designs, dask, whole, client))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=1000)
    parser.add_argument("--store", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--cluster", help=argparse.SUPPRESS)
    options = parser.parse_args()
    study(options.designs, options.store, options.cluster) if options.store else main(options.designs)
