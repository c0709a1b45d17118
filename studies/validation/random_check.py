"""Seeded random slabs with every feature at their defaults, and another route that could contradict each.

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
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import fem_slab as fs
from fem_slab.analyses.methods import chosen_method
from fem_slab.analytic.yield_lines.domain import Domain
from fem_slab.analytic.yield_lines.member_adding import weakest_layout
from fem_slab.analytic.yield_lines.nodes import first_nodes
from fem_slab.analytic.yield_lines.regions import mechanism_of
from fem_slab.analytic.yield_lines.tidying import pruned
from fem_slab.analytic.yield_lines.work import work_equation
from fem_slab.assess.case import solved
from fem_slab.errors import UnloadedError
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import refine_to_collapse, require_strength_left
from fem_slab.parametric.worker import one_thread_here
from fem_slab.progress import silent
from fem_slab.section.capacities import hand_moments
from fem_slab.slab.combinations import loadings
from fem_slab.solvers.problem import UNBALANCED

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from coded_floors import placed_by_chance
from random_slabs import checked_slab

Row = dict[str, Any]
ROUTES = ("collapse", "check", "design", "mitc7", "lines", "chance")
DESIGN_EVERY = 11  # It shares no factor with the periods in which the slabs take their kinds.
# MITC7 and the yield lines are only witnesses. With their defaults they would take ten times as long.
NODES = 60
PLACEMENTS = 3  # by chance, for each combination that has an envelope
ROUGH = {"accuracy": "10 %", "max_elements": 1500}
_KEYS = (
    "lower",
    "upper",
    "load_factor",
    "error_estimate",
    "envelope",
    "bending_alone",
    "own_face",
    "verdict",
    "reduction_factor",
)


def check(seed: int) -> Row:
    """What each route makes of one slab. MITC7 and the yield lines take the loading that governs."""
    slab, row = checked_slab(seed), {"seed": seed}
    result, row["collapse"] = _outcome(partial(fs.collapse, slab))
    if slab.code:
        row["check"] = _outcome(partial(fs.check, slab))[1]
    if seed % DESIGN_EVERY == 0:
        row["design"] = _outcome(partial(fs.design, slab))[1]
    if result and result.envelope and not slab.arches:
        row["chance"] = _outcome(partial(_placed_by_chance, slab, seed))[1]
    if result and not slab.arches:
        loaded = result.slab
        row["lines"] = _outcome(partial(_yield_lines, loaded))[1]
        row["mitc7"] = _outcome(partial(_mitc7, loaded, **ROUGH))[1]
        if _mitc7_disagrees(row):  # Its estimate is least sure on coarse meshes.
            row["rough mitc7"], row["mitc7"] = row["mitc7"], _outcome(partial(_mitc7, loaded))[1]
    return row


def _mitc7(slab: fs.Slab, accuracy: str | None = None, max_elements: int = MAX_ELEMENTS) -> Row:
    """Its own figure alone, on the very supports that the proven plate took."""
    if slab.plan.support_keys:
        raise fs.InputError("MITC7 has only rigid supports.")
    method = chosen_method(slab, "mitc7", accuracy, None, max_elements)
    found = refine_to_collapse(slab.plan, method, silent)
    require_strength_left(found)
    return {"load_factor": found.last.load_factor, "error_estimate": found.error}


def _placed_by_chance(slab: fs.Slab, seed: int) -> Row:
    """The least upper bound of some random patterns and choices of factors."""
    random = np.random.default_rng(seed)
    method = chosen_method(slab, "plate", "5 %", None, MAX_ELEMENTS)
    open_ones = [loading for loading in loadings(slab) if loading.has_placements]
    bounds = [np.inf]
    for placed in (placed_by_chance(loading, random) for loading in open_ones for _ in range(PLACEMENTS)):
        with suppress(UnloadedError):
            if placed.plan.variable_share:
                bounds.append(solved(placed, method, silent).upper)
    return {"upper": min(bounds)}


def _yield_lines(slab: fs.Slab) -> Row:
    """The weakest straight lines between the nodes of one coarse grid, which is how the search begins."""
    moments = [hand_moments(part) for part in slab.plan.parts]
    domain = Domain(slab.plan, moments)
    layout = pruned(weakest_layout(domain, first_nodes(domain, NODES), np.empty((0, 2), dtype=int)))
    equation = work_equation(slab.plan, moments, mechanism_of(layout, ()))
    if not equation.misfit < 1e-5:
        raise fs.SolverError("The regions do not fit together.")
    return {"load_factor": equation.load_factor}


def _outcome(analyse: Callable[[], Any]) -> tuple[Any, Row]:
    result, start = None, time.process_time()
    try:
        result = analyse()
        values = result.to_dict() if isinstance(result, fs.Result) else result
        outcome = {"end": "answer", **{key: values[key] for key in _KEYS if key in values}}
        if isinstance(result, fs.Result):
            outcome["warnings"] = {warning.code: warning.load_factor for warning in result.warnings}
    except fs.SolverError as error:
        outcome = {"end": "solver failure", "message": str(error)}
    except fs.SlabError as error:
        end = "refusal" if isinstance(error, fs.InputError) else "no answer"
        outcome = {"end": end, "message": str(error)}
    except Exception as error:
        outcome = {"end": "traceback", "message": repr(error)}
    # The constant loads are tried alone first, so these words of the solver's can only hide its failure.
    if UNBALANCED.rstrip(".") in (said := f"{outcome.get('message')} {getattr(result, 'warnings', '')}"):
        outcome = {"end": "solver failure", "message": said}
    return result, outcome | {"seconds": round(time.process_time() - start, 2)}


def _mitc7_disagrees(row: Row) -> bool:
    own, other = row["collapse"], row["mitc7"]
    if not own["end"] == other["end"] == "answer":
        return False
    error = other["error_estimate"]
    # MITC7 limits the shear, which a bracket does not under a code or where a floor punches first.
    least = own["load_factor" if "check" in row or own.get("bending_alone") else "lower"]
    return not least * (1 - error) <= other["load_factor"] <= own["upper"] * (1 + error)


def contradiction(row: Row) -> str | None:
    """How another route disagrees with the bracket, if one does."""
    own, other, lines = (row.get(name, {"end": None}) for name in ("collapse", "mitc7", "lines"))
    if own["end"] != "answer":
        return None
    lower, upper = own["lower"], own["upper"]
    if own["load_factor"] > (upper if lower is None else lower):
        return f"its load factor of {own['load_factor']:.5g} lies above the plastic limit"
    if row.get("check", own).get("verdict", own["verdict"]) != own["verdict"]:
        return "check and collapse give two verdicts"
    if (chance := row.get("chance")) and chance.get("upper", 0) < own["envelope"]:
        return f"a placement by chance lies below the envelope's {own['envelope']:.5g}"
    if lower is None:
        plain = own["warnings"].get("arching", 0) / 1.02
        return f"{upper:.5g} with arching is below {plain:.5g} without" if upper < plain else None
    if other["end"] == "no answer" and lower:
        return "the proven plate carries a load for which MITC7 has no answer"
    if _mitc7_disagrees(row):
        load, error = other["load_factor"], other["error_estimate"]
        return f"MITC7's {load:.5g} ± {100 * error:.2g} % lies outside {lower:.5g} to {upper:.5g}"
    # The hand method counts each face's own bars. If the constant loads break the slab on those, both its
    # figures are given as zero, and yield lines agree by giving less.
    hand = own["own_face"] or {"load_factor": upper, "lower": lower}
    if lines["end"] == "answer" and hand["load_factor"] and lines["load_factor"] < hand["lower"]:
        return f"yield lines give {lines['load_factor']:.5g}, below the lower bound of {hand['lower']:.5g}"
    return None


def run(count: int, record: Path, workers: int) -> list[Row]:
    """The rows of the first `count` seeds, from the record where it has them."""
    lines = record.read_text().splitlines() if record.exists() else []
    rows = {row["seed"]: row for row in map(json.loads, lines)}
    with one_thread_here(), ProcessPoolExecutor(workers, get_context("spawn")) as pool:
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
        if name in row and row[name]["end"] in ("solver failure", "traceback")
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
        print(name, dict(Counter(row[name]["end"] for row in rows if name in row)))
    print("\n".join(faults(rows)) or "No failure, traceback or contradiction.")
    sys.exit(bool(faults(rows)))


if __name__ == "__main__":
    main()
