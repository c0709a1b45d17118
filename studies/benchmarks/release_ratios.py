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
from collections.abc import Callable
from functools import partial
from pathlib import Path

from floor_scaling import floor
from parallel_study import measured

import fem_slab as fs
from fem_slab.results import Table

RELEASE = "c597553"
HERE = Path(__file__).parent
ROOT = HERE.parents[1]
OFFICE = "Office floor, collapse"
PANEL = {"size": (8, 6), "edges": "simple", "columns": []}


def coded(slab: fs.Slab, *loads: fs.Pressure | fs.LineLoad, **keys: object) -> fs.Slab:
    materials = {"concrete": fs.Concrete(grade="C30/37"), "steel": fs.Steel(grade="B500B")}
    return slab.replace(code="EN 1992", loads=[fs.SelfWeight(), *loads], **materials, **keys)


def jobs_of_both() -> dict[str, Callable[[], object]]:
    """Those that the release ends in good time."""
    office = fs.read_case(HERE / "office-floor.toml")
    vouched = office.replace(accept=["hold-down", "fixed-columns"], other_face=True)
    return {
        OFFICE: partial(fs.collapse, office),
        "The same with supports and both faces vouched for": partial(fs.collapse, vouched),
        "Flat slab of 4 by 3 bays, collapse": partial(fs.collapse, floor(4, 3, bars=True)),
        "A study of 200 designs": partial(measured, 200),
    }


def further_jobs() -> dict[str, Callable[[], object]]:
    """Those that are set against the release's office floor alone."""
    bays = floor(2, 2, bars=True)
    panel = bays.replace(**PANEL)
    partitions = [
        fs.LineLoad("4 kN/m", along=[(2 + 2 * n, 1.5 + n % 2), (2 + 2 * n, 12 - n % 3)], kind=kind)
        for n, kind in enumerate(["imposed", "permanent"] * 3)
    ]
    vehicles = [
        fs.Vehicle(wheels=[[0, 0], [1.2, 0]], force="50 kN", size=[0.4, 0.4], along=[(0, y), (8, y)])
        for y in (1.5, 4)
    ]
    places = [(0.4 + 0.8 * i + 0.02 * j, 0.3 + 0.6 * j - 0.01 * i) for i in range(10) for j in range(10)]
    forces = [fs.Force("5 kN", at=at, size=(0.1, 0.1)) for at in places]
    imposed = [vehicle.replace(kind="imposed") for vehicle in vehicles]
    return {
        "Six bays, check": partial(fs.check, fs.read_case(HERE / "six-bays.toml")),
        "Residential floor, check": partial(fs.check, fs.read_case(HERE / "residential-floor.toml")),
        "Residential floor, service": partial(fs.service, fs.read_case(HERE / "residential-floor.toml")),
        "Six partitions on four bays, check": partial(
            fs.check, coded(bays, fs.Pressure("2.5 kPa", kind="imposed"), *partitions)
        ),
        "Two vehicles on a panel, check": partial(fs.check, coded(panel, vehicles=imposed)),
        "The same without a code, collapse": partial(fs.collapse, panel.replace(vehicles=vehicles)),
        "100 forces on a panel, collapse": partial(fs.collapse, panel.replace(loads=forces)),
    }


def seconds(quick: bool) -> dict[str, float]:
    """Each job's time with the package that this process has imported."""
    panel = fs.read_case("floor-panel")
    jobs = {
        "Floor panel, collapse": partial(fs.collapse, panel),
        "Floor panel, design": partial(fs.design, panel),
    }
    if not quick:
        jobs |= jobs_of_both()
        if Path(fs.__file__).is_relative_to(ROOT.resolve()):
            jobs |= further_jobs()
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
    rows = []
    for name, taken in new.items():
        before = f"{old[name]:.1f}" if name in old else "as its office floor"
        rows.append((name, before, f"{taken:.1f}", f"{old.get(name, old.get(OFFICE)) / taken:.2f}"))
    print(Table(rows, ("Job", "0.2.3, s", f"{fs.__version__}, s", "ratio")).text())


if __name__ == "__main__":
    if "--here" in sys.argv:
        print(json.dumps([fs.__file__, seconds("--quick" in sys.argv)]))
    else:
        main()
