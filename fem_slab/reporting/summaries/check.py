"""The summary of `check`."""

from collections.abc import Sequence

from fem_slab.analyses.check import CheckResult
from fem_slab.checks.finding import Finding
from fem_slab.reporting.summaries.assessed import amounts, not_counted, placement_rows
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table

_MOST_OF_A_KIND = 3


def summary(result: CheckResult) -> Summary:
    """The verdict, and the most highly used checks of each kind. The details have them all."""
    assessment = result._assessment
    notes = ["Where the demand is the whole load, the resistance is the proven plastic limit."]
    if result.slab.given_by_moments:
        notes.append("Shear and punching are not checked, since the slab is given by moments.")
    notes.append("Deflection, cracking, anchorage and the supports are not checked.")
    notes.append(loads_note(assessment.slab))
    items = [assessment.verdict.sentence, *worst_checks(result), *not_counted(assessment), " ".join(notes)]
    return Summary(result._title("Check"), items, lambda: _tables(result, result.checks, "Every check"))


def worst_checks(result: CheckResult) -> list[Table | str]:
    """The few most highly used checks of each kind, with their combinations and placements."""
    shown = []
    # What the verdict names comes first.
    for worst in sorted(result.governing, key=lambda finding: finding.passes or not finding.binding):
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
        name = f"{finding.kind.replace('-', ' ')}, {finding.place}"
        rows.append([name, number, *amounts(finding, result.slab.show), used, finding.clause])
    if len(names) > 1:
        loads = [(f"Loads {number}", name) for name, number in numbers.items()]
    else:
        loads = [("Loads", name) for name in names]
        for row in (header, *rows):
            del row[1]
    loads += placement_rows(result._assessment)
    return [Table(rows, header), Table(loads)] if loads else [Table(rows, header)]
