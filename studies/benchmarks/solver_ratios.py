"""The cone solver's speed and memory, as ratios within one run.

    python studies/benchmarks/solver_ratios.py [--quick]

Times are processor time on one thread, after the kernels have been compiled. Each measurement has a process
of its own, so that none inherits another's memory or symbolic factorisation. Memory is the growth of the
peak resident size, which needs Linux or macOS. `--quick` leaves out the two largest meshes and the solid.
"""

import os
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, NamedTuple

import fem_slab as fs
from fem_slab.results import Table


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    linear_seconds: float  # spent factorising and back-substituting
    peak_megabytes: float


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def plate_problem(case: str, elements: int) -> Any:
    """The whole plate, on an even mesh of about this many triangles."""
    from fem_slab.mesh.triangulation import triangulate
    from fem_slab.models.mitc.problem import build_plate

    slab = fs.read_case(case)
    size = (slab.plan.region.area / elements / 0.4) ** 0.5
    meshes = [triangulate(slab.plan, size * (0.85 + step / 50)) for step in range(15)]
    return build_plate(min(meshes, key=lambda mesh: abs(mesh.elements - elements))).problem


def measure(task: str, case: str, elements: int) -> Cost:
    from fem_slab.solvers import cone, general, sparse

    linear = 0.0

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(*arguments: Any, **options: Any) -> Any:
            nonlocal linear
            start = time.process_time()
            result = function(*arguments, **options)
            linear += time.process_time() - start
            return timed(result) if callable(result) else result

        return wrapper

    sparse.Factoriser.factorise = timed(sparse.Factoriser.factorise)  # type: ignore[method-assign]
    slab = fs.read_case(case)
    if task in ("plate", "solid"):
        fs.collapse(slab, model=task, mesh_size=3)
    else:
        cone.solve(plate_problem(case, 8))
    linear, memory = 0.0, peak_megabytes()
    problem = plate_problem(case, elements) if elements else None
    start = time.process_time()
    if problem is None:
        fs.collapse(slab, model=task)
    else:
        (cone.solve if task == "cone" else general.solve_with_clarabel)(problem, gap=1e-4)
    return Cost(time.process_time() - start, peak_megabytes() - memory, linear, peak_megabytes())


def apart(task: str, case: str, elements: int = 0) -> Cost:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        cost = pool.submit(measure, task, case, elements).result()
    print(
        f"{task}, {case}, {elements or 'adaptive'}: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB",
        file=sys.stderr,
    )
    return cost


def main(quick: bool) -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")
    sizes = (200, 2_000) if quick else (200, 1_000, 2_000, 10_000)
    own = {elements: apart("cone", "floor-panel", elements) for elements in sizes}
    rows = []
    for elements in sizes[: 1 if quick else 2]:
        gain = apart("clarabel", "floor-panel", elements).seconds / own[elements].seconds
        rows.append(
            (f"Clarabel's time over the solver's, {elements:,} triangles", f"{gain:.1f}", "5 or more")
        )
    for few in (size for size in sizes if 10 * size in sizes):
        small, large, label = own[few], own[10 * few], f"{few:,} to {10 * few:,} triangles"
        rows.append((f"Time, {label}", f"{large.seconds / small.seconds:.1f}", "25 or less"))
        rows.append((f"Memory, {label}", f"{large.megabytes / small.megabytes:.1f}", "15 or less"))
    share = own[sizes[-1]].linear_seconds / own[sizes[-1]].seconds
    rows.append((f"Share in the sparse solver, {sizes[-1]:,} triangles", f"{share:.2f}", "0.5 or more"))
    if not quick:
        plate, solid = apart("plate", "karst-cover"), apart("solid", "karst-cover")
        rows.append(
            (
                "Karst cover: the solid's time over the plate's",
                f"{solid.seconds / plate.seconds:.1f}",
                "20 or less",
            )
        )
        rows.append(
            ("Karst cover: the solid's peak memory, GB", f"{solid.peak_megabytes / 1e3:.2f}", "2 or less")
        )
    print(Table(rows, ("Measure", "found", "aim")).text())


if __name__ == "__main__":
    main("--quick" in sys.argv[1:])
