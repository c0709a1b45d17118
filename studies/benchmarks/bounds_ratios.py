"""What a 2 % bracket costs beside MITC7's estimate of 2 %, and beside the same bracket by Clarabel.

    python studies/benchmarks/bounds_ratios.py [--quick]

Times are processor time on one thread, after the kernels have been compiled. `--quick` runs two cases.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

from threadpoolctl import threadpool_limits

import fem_slab as fs
from fem_slab.results import Table
from fem_slab.solvers.general import solve_with_clarabel

CASES = Path(__file__).parents[2] / "tests" / "cases"
NAMES = ("square-clamped", "three-edges", "opening", "l-shape", "skew-deck", "curtailed", "flat-slab")


def timed(analysis: Callable[[Any], Any], slab: Any) -> tuple[Any, float]:
    start = time.process_time()
    return analysis(slab), time.process_time() - start


def row(name: str) -> tuple[str, ...]:
    slab = fs.read_case(CASES / f"{name}.toml")
    (bracket, own), (_, mitc7) = timed(fs.bounds, slab), timed(partial(fs.collapse, model="mitc7"), slab)
    with patch(
        "fem_slab.solvers.cone.solve", lambda problem, gap, **_: solve_with_clarabel(problem, gap=gap)
    ):
        _, general = timed(fs.bounds, slab)
    figures = f"{bracket.lower:.4f}", f"{bracket.upper:.4f}", f"{bracket.elements:,}"
    return name, *figures, f"{own / mitc7:.2f}", f"{general / own:.1f}"


def main() -> None:
    with threadpool_limits(1):
        row("one-way")
        rows = [row(name) for name in (NAMES[:2] if "--quick" in sys.argv else NAMES)]
    print(Table(rows, ("Case", "lower", "upper", "elements", "over MITC7", "Clarabel over own")).text())


if __name__ == "__main__":
    main()
