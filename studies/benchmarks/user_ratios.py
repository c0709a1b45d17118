"""What a user waits for, as ratios within one run: starting up, a design, and a collapse beside OpenSeesPy.

    python studies/benchmarks/user_ratios.py [--quick]

The comparison with OpenSeesPy needs `pip install openseespy`, and is left out without it or with `--quick`.
"""

import importlib.util
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from floor_scaling import floor

import fem_slab as fs
from fem_slab.results import Table

Rows = Iterator[tuple[str, str]]
EXACT = {
    "simple": 24 * 20.9e3 / 25,
    "clamped": 42.851 * 20.9e3 / 25,
}  # Pa, for a thin slab with m = 20.9 kN·m/m


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The shortest of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def python(*arguments: str, **options: object) -> str:
    return subprocess.run(
        [sys.executable, *arguments], check=True, capture_output=True, text=True, **options
    ).stdout


def starting(repeats: int) -> Rows:
    imports = seconds(partial(python, "-c", "import numpy, scipy.optimize"), repeats)
    for command in ("--help", "yield-line karst-cover"):
        ratio = seconds(partial(python, "-m", "fem_slab", *command.split()), repeats) / imports
        yield f"fem-slab {command}, over importing numpy and scipy.optimize", f"{ratio:.2f}"


def designing(names: tuple[str, ...]) -> Rows:
    for name in names:
        slab = floor(2, 2, bars=True) if name == "four bays" else fs.read_case(name)
        designed = fs.design(slab).designed_with_margin
        design = seconds(partial(fs.design, slab), 1)
        ratio = design / seconds(partial(fs.collapse, designed), 1)
        yield (
            f"{name}: design, which took {design:.1f} s, over a collapse of the slab to provide",
            f"{ratio:.1f}",
        )


def against_opensees() -> Rows:
    environment = dict(os.environ)
    # The Linux wheel brings libraries that it does not find by itself.
    if (linux := importlib.util.find_spec("openseespylinux")) and linux.origin:
        environment["LD_LIBRARY_PATH"] = str(Path(linux.origin).parent / "lib")
    for edges, exact in EXACT.items():
        slab = fs.read_case("floor-panel").replace(edges=edges)
        own = fs.collapse(slab.replace(other_face=True)).upper * 10e3
        printed = python(str(Path(__file__).with_name("opensees_panel.py")), edges, "16", env=environment)
        peer = json.loads(next(line for line in printed.splitlines() if line.startswith("{")))
        taken = seconds(partial(fs.collapse, slab), 3)
        print(f"{edges}: OpenSeesPy {peer['seconds']:.1f} s, collapse {taken:.2f} s", file=sys.stderr)
        errors = f"{100 * (peer['pressure'] / exact - 1):+.1f} % and {100 * (own / exact - 1):+.1f} %"
        yield (
            f"{edges} panel: OpenSeesPy over collapse, with errors of {errors}",
            f"{peer['seconds'] / taken:.0f}",
        )


def main(quick: bool) -> None:
    rows = list(starting(1 if quick else 7))
    names = ("karst-cover", "floor-panel", "flat-slab", "floor-on-beams", "four bays")
    rows += designing(names[: 1 if quick else None])
    if not quick and importlib.util.find_spec("openseespy"):
        rows += against_opensees()
    print(Table(rows, ("Measure", "found")).text())


if __name__ == "__main__":
    main("--quick" in sys.argv[1:])
