"""The summary of a design by first yield."""

from fem_slab.analyses.design.first_yield.result import FirstYieldResult
from fem_slab.reporting.summaries.assessed import basis, not_counted
from fem_slab.reporting.summaries.design import details, minimum_table, provide_items
from fem_slab.results import Summary, Table


def summary(result: FirstYieldResult) -> Summary:
    """What to provide, and below it the steel with which the elastic solid just yields."""
    show = result.slab.show
    faces = [
        (
            face,
            f"{factors.reduction_factor:.4g}" if factors.reduction_factor else "unlimited",
            f"{factors.shear_reduction_factor:.3g}" if factors.shear_reduction_factor else "above 100",
            show(factors.largest_tension, "stress", 3),
            f"{factors.shear_ratio:.3g}",
            "shear" if result.by_shear[face] > result.by_tension[face] else "tension",
        )
        for face, factors in result.faces.items()
    ]
    error = f"{100 * result.error_estimate:.2g} % of the steel, on {result.elements:,} bricks"
    facts = [("Tension in the core", show(result.core_tension, "stress", 3)), ("Error estimate", error)]
    items = [
        *provide_items(result),
        minimum_table(result, "The least steel by first yield: not to be built"),
        Table(faces, ("Face", "Ft", "Fs", "largest tension", "least shear ratio", "governs")),
        Table(facts),
        "The steel to provide covers that error, and is never less than the design by collapse.",
        *not_counted(result._assessment),
        basis(result._assessment),
    ]
    return Summary(result._title("Design by first yield"), items, lambda: list(details(result)))
