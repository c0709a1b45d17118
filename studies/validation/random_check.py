"""Seeded random slabs through the proven plate, MITC7 and design.

    python studies/validation/random_check.py --count 60 --record random-slabs.jsonl

Each slab is added to the record as it ends, so an interrupted run goes on where it stopped.
"""

import argparse
import json
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

import fem_slab as fs

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from random_slabs import random_slab, real_slab

Row = dict[str, Any]
# The proven plate has its defaults. With them, these would take five times as long.
ROUGH = {"accuracy": "10 %", "max_elements": 1500}
ROUTES = {
    "plate": (fs.collapse, ("lower", "load_factor", "error_estimate")),
    "mitc7": (partial(fs.collapse, model="mitc7", **ROUGH), ("load_factor", "error_estimate")),
    "design": (partial(fs.design, **ROUGH), ("reduction_factor",)),
}


def check(seed: int) -> Row:
    """What each route makes of one slab, without arching. Every third is given by bars."""
    by_moments = seed % 3 < 2
    draw, number = (real_slab, seed // 2 + seed // 6) if seed % 2 else (random_slab, seed)
    slab = draw(number, by_moments=by_moments).replace(restrained=False)
    # One section is enough here: with both, each face's own bars would be solved beside them.
    slab = slab.replace(other_face=slab.top is None)
    with threadpool_limits(1):
        found = {name: _outcome(partial(route, slab), keys) for name, (route, keys) in ROUTES.items()}
    return {"seed": seed, "by_moments": by_moments, **found}


def _outcome(analyse: Callable[[], Any], keys: tuple[str, ...]) -> Row:
    start = time.process_time()
    try:
        result = analyse()
        values = result.to_dict()
        outcome = {"end": "answer", **{key: values[key] for key in keys}}
        outcome["warnings"] = [warning.code for warning in result.warnings]
        if "collapse" in values:
            outcome["designed_load_factor"] = values["collapse"]["load_factor"]
    except fs.SolverError as error:
        outcome = {"end": "solver failure", "message": str(error)}
    except fs.SlabError as error:
        outcome = {"end": "refusal", "message": str(error)}
    except Exception as error:
        outcome = {"end": "traceback", "message": repr(error)}
    return outcome | {"seconds": round(time.process_time() - start, 2)}


def contradiction(row: Row) -> str | None:
    """How MITC7 disagrees with the bracket, if it does."""
    proven, other = row["plate"], row["mitc7"]
    if "answer" not in (proven["end"], other["end"]) or "cannot take" in other.get("message", ""):
        return None
    if proven["end"] != "answer":
        return "MITC7 has an answer and the proven plate has none"
    if other["end"] != "answer":
        return "the proven plate carries a load that MITC7 refuses" if proven["lower"] > 0 else None
    load, error, lower, upper = (
        other["load_factor"], other["error_estimate"], proven["lower"], proven["load_factor"]
    )  # fmt: skip
    if not lower * (1 - error) <= load <= upper * (1 + error):
        return f"{load:.5g} ± {100 * error:.2g} % lies outside {lower:.5g} to {upper:.5g}"
    return None


def run(count: int, record: Path, workers: int) -> list[Row]:
    """The rows of the first `count` seeds, from the record where it has them."""
    lines = record.read_text().splitlines() if record.exists() else []
    rows = {row["seed"]: row for row in map(json.loads, lines)}
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        for future in as_completed([pool.submit(check, seed) for seed in range(count) if seed not in rows]):
            row = future.result()
            rows[row["seed"]] = row
            with record.open("a") as file:
                file.write(json.dumps(row) + "\n")
    return [rows[seed] for seed in range(count)]


def faults(rows: list[Row]) -> list[str]:
    """One line for each failure, traceback and contradiction."""
    found = [
        f"seed {row['seed']}, {name}: {row[name]['end']}: {row[name]['message']}"
        for row in rows
        for name in ROUTES
        if row[name]["end"] not in ("answer", "refusal")
    ]
    return found + [f"seed {row['seed']}: {why}" for row in rows if (why := contradiction(row))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--record", type=Path, default=Path("random-slabs.jsonl"))
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    rows = run(options.count, options.record, options.workers)
    for name in ROUTES:
        print(name, dict(Counter(row[name]["end"] for row in rows)))
    print("\n".join(faults(rows)) or "No failure, traceback or contradiction.")
    sys.exit(bool(faults(rows)))


if __name__ == "__main__":
    main()
