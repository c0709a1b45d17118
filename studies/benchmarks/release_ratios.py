"""Whole calls at their defaults, by the clock on all cores, beside release 0.2.3 out of the git history.

python studies/benchmarks/release_ratios.py [--quick]
"""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from functools import partial
from pathlib import Path

from floor_scaling import floor
from parallel_study import measured

import fem_slab as fs
from fem_slab.results import Table

RELEASE = "c597553"
ROOT = Path(__file__).parents[2]


def seconds(quick: bool) -> dict[str, float]:
    """Each job's time with the package that this process has imported."""
    panel = fs.read_case("floor-panel")
    jobs = {
        "Floor panel, collapse": partial(fs.collapse, panel),
        "Floor panel, design": partial(fs.design, panel),
    }
    if not quick:
        jobs["Office floor, collapse"] = partial(
            fs.collapse, fs.read_case(Path(__file__).with_name("office-floor.toml"))
        )
        jobs["Flat slab of 4 by 3 bays, collapse"] = partial(fs.collapse, floor(4, 3, bars=True))
        jobs["A study of 200 designs"] = partial(measured, 200)
    fs.design(panel)  # The kernels are compiled before the clock starts.
    times = {}
    for name, job in jobs.items():
        start = time.perf_counter()
        job()
        times[name] = time.perf_counter() - start
    return times


def timed_in(tree: Path) -> dict[str, float]:
    command = [sys.executable, __file__, "--here", *sys.argv[1:]]
    ran = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(tree)}, stdout=subprocess.PIPE, check=True
    )
    package, times = json.loads(ran.stdout)
    assert Path(package).is_relative_to(tree), package
    return times


def main() -> None:
    archive = subprocess.run(
        ["git", "-C", ROOT, "archive", "--format=zip", RELEASE], capture_output=True, check=True
    )
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        old, new = timed_in(Path(folder)), timed_in(ROOT.resolve())
    rows = [(name, f"{old[name]:.1f}", f"{new[name]:.1f}", f"{old[name] / new[name]:.2f}") for name in old]
    print(Table(rows, ("Job", "0.2.3, s", f"{fs.__version__}, s", "ratio")).text())


if __name__ == "__main__":
    if "--here" in sys.argv:
        print(json.dumps([fs.__file__, seconds("--quick" in sys.argv)]))
    else:
        main()
