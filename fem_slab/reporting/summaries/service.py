"""The summary of `service`."""

import math
from collections.abc import Iterator

from fem_slab.analyses.service import ServiceResult
from fem_slab.checks.cracks import WIDTH
from fem_slab.checks.finding import Finding
from fem_slab.codes.service.rules import DAY, YEAR
from fem_slab.reporting.summaries.assessed import amounts
from fem_slab.results import Summary, Table

_MOST_ROWS = 8


def summary(result: ServiceResult) -> Summary:
    """The answer, what the deflection is made of, the panels and the checks."""
    shown = [
        finding for index, finding in enumerate(result.checks) if index < _MOST_ROWS or not finding.passes
    ]
    tables = [_split(result), _panels(result, _MOST_ROWS), _checks(result, shown, "Check")]
    items: list[Table | str] = [_answer(result), *(table for table in tables if table.rows)]
    items.append(" ".join(_notes(result)))
    return Summary(
        result._title("In service"),
        items,
        lambda: [
            table
            for table in (_panels(result, None), _checks(result, result.checks, "Every check"))
            if table.rows
        ],
    )


def _answer(result: ServiceResult) -> str:
    show = result.slab.show
    final, first = (show(each, "depth", 3) for each in (result.max_deflection, result.initial_deflection))
    sentence = f"The slab deflects {final} in the long term, and {first} when it is first loaded."
    if not result.slab.given_by_bars:
        sentence = f"Even if it did not crack, the slab would deflect {final} in the long term."
    if result.max_rise > 0.05 * result.max_deflection:
        sentence += f" Elsewhere it rises by {show(result.max_rise, 'depth', 3)}."
    if result.crack_width == 0:
        sentence += " No crack opens."
    elif result.crack_width and math.isfinite(result.crack_width):
        sentence += f" Its cracks open to {show(result.crack_width, 'depth', 2)}."
    return f"{sentence} {result._verdict.sentence}"


def _split(result: ServiceResult) -> Table:
    show = result.slab.show
    names = [
        "Load on the uncracked slab",
        "Cracking at first",
        "Creep, and later cracking",
        "Shrinkage",
        "In all",
    ]
    if not (result.creep or result.shrinkage) and abs(result.split.creep) > 1e-3 * result.max_deflection:
        names[2] = "Time, by the code's rule"
    decimals = 2 + show.american
    rows = [
        (name, f"{show.value(value, 'depth'):z.{decimals}f}")
        for name, value in zip(names, (*result.split, result.max_deflection), strict=True)
    ]
    return Table(rows, ("The largest deflection", show.unit("depth")))


def _panels(result: ServiceResult, most: int | None) -> Table:
    show = result.slab.show
    rows = [
        (
            sag.name,
            sag.span_is,
            show.number(sag.span, "length", 3),
            show.number(sag.deflection, "depth", 3),
            f"L/{int(sag.ratio):,}" if sag.deflection else "",
        )
        for sag in sorted(result.panels, key=lambda sag: sag.ratio)[:most]
    ]
    return Table(
        rows, ("Panel", "measured over", show.heading("L", "length"), show.heading("sag", "depth"), "ratio")
    )


def _checks(result: ServiceResult, findings: list[Finding] | tuple[Finding, ...], heading: str) -> Table:
    rows = []
    for finding in findings:
        mark = "" if finding.passes else " waived" if finding.waived else " !"
        name = f"{finding.mode}, {finding.place}"
        rows.append((name, *amounts(finding, result.slab.show, 3), finding.used + mark, finding.clause))
    return Table(rows, (heading, "demand", "limit", "utilisation", "clause"))


def _notes(result: ServiceResult) -> Iterator[str]:
    slab = result.slab
    rules = slab.service_rules
    exposure = rules.exposure
    years = f"{exposure.duration / YEAR:.3g} years"
    if result.creep or result.shrinkage or exposure.creep is not None:
        yield f"The creep coefficient is {result.creep:.3g}, and the shrinkage strain {result.shrinkage:.3g}."
        if exposure.creep is None or (exposure.shrinkage is None and result.shrinkage):
            air = f"{100 * exposure.humidity:.0f} % humidity"
            yield f"What is not given is for {air}, loading at {exposure.age / DAY:.3g} days, and {years}."
    else:
        yield f"{rules.name} takes creep and shrinkage as one multiplier, whatever the humidity and the age."
    if slab.code:
        yield f"The rules, the lasting loads and the limits are those of {slab.code.name}."
    else:
        yield "No code is named, so every load lasts, and the rules and limits are those of EN 1992."
    if slab.given_by_bars:
        yield f"A crack's moment is averaged over {WIDTH} thicknesses along it, and one across."
    if slab.plan_of_all_cases.ground:
        yield "Where the slab lies on the ground its deflection is a settlement, and has no limit here."
    yield f"Self-weight is {'included' if slab.includes_self_weight else 'not included'}."
