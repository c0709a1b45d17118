"""The summary of `bounds`."""

from fem_slab.analyses.bounds import BoundsResult
from fem_slab.display import outward
from fem_slab.models.plate.bracket import TOLERANCE
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table

_CHECKS = {
    "equilibrium": "lower bound, equilibrium",
    "yield": "lower bound, yield",
    "compatibility": "upper bound, compatibility",
    "work": "upper bound, work equation",
}


def summary(result: BoundsResult) -> Summary:
    """Both bounds, and the independent check of each."""
    show = result.slab.show
    plan = result.slab.plan
    rows = [("Gap", f"{100 * result.gap:.2f} %")] if result.lower else []
    if plan.uniform_pressure:
        low = show.value(plan.pressure_at(result.lower), "pressure")
        high = show.value(plan.pressure_at(result.upper), "pressure")
        rows.append(("Collapse pressure", f"{outward(low, high, 5)} {show.unit('pressure')}"))
    copies = result._proof.plate.mesh.elements // result.elements
    part = {1: "the slab", 2: "half of the slab", 4: "a quarter of the slab"}[copies]
    rows.append(("Mesh", f"{result.elements:,} elements on {part}"))
    checks = [(label, f"{result.residuals[key]:.1e}") for key, label in _CHECKS.items()]
    items: list[Table | str] = [
        f"In bending alone the load factor at collapse is from {outward(result.lower, result.upper, 5)}.",
        Table(rows),
        Table(checks, (f"Independent check, limit {TOLERANCE:.0e}", "residual")),
        "That is proven for a thin, perfectly plastic slab, with the strengths and supports that collapse "
        f"counts. Shear, punching and arching are not covered. {loads_note(result.slab)}",
    ]
    return Summary(result._title("Proven bounds"), items)
