"""Ten times the bays of a flat slab without symmetry: the time and the memory, on Linux or macOS.

python studies/benchmarks/floor_scaling.py [--quick]
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import fem_slab as fs


def floor(across: int, along: int, *, bars: bool = False) -> fs.Slab:
    """Bays of 6 m on columns of 400 mm, with 1 m of slab beyond them on two sides and 1.5 m on the others."""
    slab = fs.Slab(
        size=(6 * across + 2.5, 6 * along + 2.5),
        edges="free",
        columns=[
            fs.Column(at=(1 + 6 * i, 1 + 6 * j), size=(0.4, 0.4))
            for i in range(across + 1)
            for j in range(along + 1)
        ],
        bottom=fs.Bars(moment="40 kN*m/m"),
        top=fs.Bars(moment="60 kN*m/m"),
        loads=[fs.Pressure("12 kPa")],
    )
    if not bars:
        return slab
    return slab.replace(
        thickness="250 mm",
        concrete=fs.Concrete(fc="20 MPa"),
        steel=fs.Steel(fy="435 MPa"),
        bottom=fs.Bars(bars="12@200", cover="25 mm"),
        top=fs.Bars(bars="12@125", cover="25 mm"),
    )


def cost(bays: tuple[int, int], accept: tuple[str, ...] = ()) -> tuple[float, float]:
    """The seconds by the clock, and the peak resident size of the whole process in GB."""
    fs.collapse("floor-panel")
    start = time.perf_counter()
    result = fs.collapse(floor(*bays).replace(accept=accept))
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    print(
        f"{bays[0]} by {bays[1]} bays{' on fixed columns' if accept else ''}: "
        f"{seconds:.1f} s, {peak:.2f} GB, {result.elements:,} elements, "
        f"a gap of {100 * result.error_estimate:.2g} %",
        flush=True,
    )
    return seconds, peak


if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        small, large = pool.map(cost, [(1, 1), (1, 2)] if "--quick" in sys.argv else [(3, 3), (9, 10)])
        if "--quick" not in sys.argv:
            pool.submit(cost, (9, 10), ("hold-down", "fixed-columns")).result()
    slower, larger = (large[index] / small[index] for index in (0, 1))
    print(f"The larger floor takes {slower:.1f} times the time and {larger:.1f} times the memory.")
