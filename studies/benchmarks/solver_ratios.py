"""The cone solver on the two bounds of the floor panel, as ratios of processor time on one thread.

python studies/benchmarks/solver_ratios.py [--quick]
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import fem_slab as fs
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.plate.model import PlateModel
from fem_slab.parametric.worker import one_thread_here
from fem_slab.results import Table
from fem_slab.solvers import cone
from fem_slab.solvers.frontal import Cholesky

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from general_solver import solve_with_clarabel

GAP = 1e-3  # as at the default accuracy


class Cost(NamedTuple):
    seconds: float
    linear_seconds: float  # spent factorising and back-substituting


def plate_problems(case: str, elements: int) -> list[Any]:
    """Those of the two bounds of the whole plate, on an even mesh of about this many triangles."""
    slab = fs.read_case(case)
    size = (slab.plan.region.area / elements / 0.4) ** 0.5
    meshes = [triangulate(slab.plan, size * (0.85 + step / 50)) for step in range(15)]
    with patch.object(cone, "solve", wraps=cone.solve) as solve:
        PlateModel().solve(min(meshes, key=lambda mesh: abs(mesh.elements - elements)), 0.02)
    return [call.args[0] for call in solve.call_args_list]


def measure(elements: int, *, clarabel: bool = False) -> Cost:
    linear = 0.0

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(*arguments: Any, **options: Any) -> Any:
            nonlocal linear
            start = time.process_time()
            result = function(*arguments, **options)
            linear += time.process_time() - start
            return result

        return wrapper

    problems = plate_problems("floor-panel", elements)
    start = time.process_time()
    with patch.multiple(Cholesky, factorise=timed(Cholesky.factorise), solve=timed(Cholesky.solve)):
        for problem in problems:
            (solve_with_clarabel if clarabel else cone.solve)(problem, gap=GAP)
    return Cost(time.process_time() - start, linear)


def main(quick: bool) -> None:
    rows = []
    with one_thread_here():
        measure(50)  # The kernels are loaded before the clock starts.
        for elements in (100,) if quick else (200, 1_000):
            own = measure(elements)
            gain = measure(elements, clarabel=True).seconds / own.seconds
            rows.append(
                (
                    f"Clarabel's time over the solver's {own.seconds:.1f} s, {elements:,} triangles",
                    f"{gain:.1f}",
                )
            )
        large = measure(elements := 200 if quick else 4_000)
    share = large.linear_seconds / large.seconds
    rows.append((f"Share spent factorising and back-substituting, {elements:,} triangles", f"{share:.2f}"))
    print(Table(rows, ("Measure", "found")).text())


if __name__ == "__main__":
    main("--quick" in sys.argv[1:])
