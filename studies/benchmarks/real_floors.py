"""What the features of a real floor cost, as ratios within one run.

python studies/benchmarks/real_floors.py [--quick]
"""

import cProfile
import pstats
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import ezdxf
from floor_scaling import floor

import fem_slab as fs
from fem_slab.parametric.worker import one_thread_here
from fem_slab.results import Table

Rows = Iterator[tuple[str, str]]


def brittle(name: str, slab: fs.Slab) -> Rows:
    profile = cProfile.Profile()
    profile.runcall(fs.collapse, slab)
    times = pstats.Stats(profile).get_stats_profile().func_profiles
    search = times["sheared"].cumtime
    yield (
        f"{name}: the search for brittle failure over the rest of collapse",
        f"{search / (times['collapse'].cumtime - search):.2f}",
    )


def patterned(bays: int) -> Rows:
    slab, times = floor(bays, bays), []
    for moves in (False, True):
        start = time.perf_counter()
        fs.collapse(slab.replace(loads=[fs.Pressure("7 kPa"), fs.Pressure("5 kPa", patterned=moves)]))
        times.append(time.perf_counter() - start)
    yield (
        f"{bays**2} bays: collapse with a pattern over one without, which took {times[0]:.0f} s",
        f"{times[1] / times[0]:.1f}",
    )


def sheet(path: Path, floors: int) -> None:
    """Each floor has 25 columns, their grid lines, and a core."""
    document = ezdxf.new(units=ezdxf.units.M)

    def draw(layer: str, points: list[tuple[float, float]], close: bool = True) -> None:
        moved = [(x + 40 * (number % 12), y + 40 * (number // 12)) for x, y in points]
        document.modelspace().add_lwpolyline(moved, close=close, dxfattribs={"layer": layer})

    for number in range(floors):  # noqa: B007
        draw("SLAB", [(0, 0), (26, 0), (26, 26), (0, 26)])
        draw("WALL", [(9, 9), (12, 9), (12, 9.2), (9.2, 9.2), (9.2, 12), (9, 12)])
        for x, y in product(range(1, 26, 6), repeat=2):
            draw("COLUMN", [(x - 0.2, y - 0.2), (x + 0.2, y - 0.2), (x + 0.2, y + 0.2), (x - 0.2, y + 0.2)])
        for along in range(1, 26, 6):
            draw("COLUMN", [(along, -1), (along, 27)], close=False)
    document.saveas(path)


def reading(floors: int) -> Rows:
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (1, floors, 10 * floors):
            sheet(path := Path(folder, f"{count}.dxf"), count)
            start = time.perf_counter()
            fs.plan(fs.Slab(drawing=path, inside=(3, 3), edges="free")).to_json()
            seconds = time.perf_counter() - start
            tracemalloc.start()
            fs.plan(fs.Slab(drawing=path, inside=(3, 3), edges="free")).to_json()
            costs.append((seconds, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
    _, (seconds, memory), (longer, more) = costs
    yield f"Ten times a sheet of {floors} floors, which took {seconds:.1f} s: time", f"{longer / seconds:.1f}"
    yield "The same: Python's memory", f"{more / memory:.1f}"


def main(quick: bool) -> None:
    with one_thread_here():  # The profiler sees only the thread that it started on.
        fs.collapse(panel := fs.read_case("floor-panel"))
        rows = [*brittle("Floor panel", panel), *reading(2 if quick else 12), *patterned(1 if quick else 2)]
        if not quick:
            rows += brittle("Flat slab of 4 bays", floor(2, 2, bars=True))
    print(Table(rows, ("Measure", "found")).text())


if __name__ == "__main__":
    main("--quick" in sys.argv[1:])
