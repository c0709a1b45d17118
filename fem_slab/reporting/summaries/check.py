"""The summary of `check`."""

from collections.abc import Sequence

from fem_slab.analyses.check import CheckResult
from fem_slab.checks.finding import Finding
from fem_slab.reporting.summaries.assessed import amounts, not_counted, placement_rows
from fem_slab.results import Summary, Table

_MOST_OF_A_KIND = 3


def summary(result: CheckResult) -> Summary:
    """The verdict, and the most highly used checks of each kind. The details have them all."""
    assessment = result._assessment
    notes = [
        "In the plastic limit, the demand is the whole load and the resistance is the load that is proven."
    ]
    if result.slab.given_by_moments:
        notes.append("Shear and punching are not checked, since the slab is given by moments.")
    notes.append("Deflection, cracking, anchorage and the supports are not checked.")
    notes.append(
        "Self-weight is included." if result.slab.includes_self_weight else "Self-weight is not included."
    )
    items = [assessment.verdict.sentence, *worst_checks(result), *not_counted(assessment), " ".join(notes)]
    return Summary(result._title("Check"), items, lambda: _tables(result, result.checks, "Every check"))


def worst_checks(result: CheckResult) -> list[Table | str]:
    """The few most highly used checks of each kind, with their combinations and placements."""
    shown = []
    for worst in result.governing:
        shown += [finding for finding in result.checks if finding.kind == worst.kind][:_MOST_OF_A_KIND]
    return _tables(result, shown, "Check")


def _tables(result: CheckResult, findings: Sequence[Finding], heading: str) -> list[Table | str]:
    names = list(dict.fromkeys(finding.combination for finding in findings if finding.combination))
    numbers = {name: str(number) for number, name in enumerate(names, 1)}
    header = [heading, "loads", "demand", "resistance", "utilisation", "clause"]
    rows = []
    for finding in findings:
        mark = " waived" if finding.waived else " !"
        used = finding.used if finding.passes else finding.used + mark
        number = numbers.get(finding.combination or "", "")
        rows.append(
            [
                f"{finding.kind}, {finding.place}",
                number,
                *amounts(finding, result.slab.show),
                used,
                finding.clause,
            ]
        )
    if len(names) > 1:
        loads = [(f"Loads {number}", name) for name, number in numbers.items()]
    else:
        loads = [("Loads", name) for name in names]
        for row in (header, *rows):
            del row[1]
    loads += placement_rows(result._assessment)
    return [Table(rows, header), Table(loads)] if loads else [Table(rows, header)]
