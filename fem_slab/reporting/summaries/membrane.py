"""The summary of the membrane reserve."""

from statistics import mean, stdev

from fem_slab.analyses.membrane.analysis import MembraneResult
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table


def summary(result: MembraneResult) -> Summary:
    """The load, the enhancement and how far to trust them."""
    show = result.slab.show
    answer = (
        f"At a deflection of {show(result.deflection, 'depth')} the slab carries "
        f"{show(result.pressure, 'pressure')}, which is a load factor of {result.load_factor:.4g}."
    )
    rows = [
        ("Deflection limit", show(result.deflection_limit, "depth")),
        ("Yield-line load", show(result.yield_line_pressure, "pressure")),
        ("Enhancement", f"{result.enhancement:.3f}"),
    ]
    method = "The load is by Dong's equation alone."
    if result.finite_elements:
        method = "The load is the lower of the equation's and the finite elements'."
        flat, sagged = (show(load, "pressure") for load in result.finite_elements.pressure[[0, -1]])
        rows.append(
            ("Dong's equation", show(result.slab.plan.pressure_at(result.by_equation) or 0, "pressure"))
        )
        rows.append(("Finite elements", f"{sagged}, from {flat} when flat"))
    ratios = [test.calculated_load / test.measured_load for test in result.tests.values()]
    notes = (
        f"{method} In {len(ratios)} tests, the equation's load over the measured one is {mean(ratios):.2f} ± "
        f"{stdev(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}. Only the bottom bars count, and "
        f"they must stretch this far without breaking. {loads_note(result.slab)}"
    )
    return Summary(result._title("Tensile membrane action"), [answer, Table(rows), notes])
