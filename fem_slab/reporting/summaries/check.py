"""The summary of `check`."""

from collections.abc import Sequence

from fem_slab.analyses.check import CheckResult
from fem_slab.checks.finding import Finding
from fem_slab.display import Kind
from fem_slab.reporting.summaries.assessed import amounts, not_counted, placement_rows
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table

_PASSING = 3  # rows of each kind are shown at the least
_MOST_REACTIONS = 24  # in the summary. The details have any number


def summary(result: CheckResult) -> Summary:
    """The verdict, every check that fails, the most highly used of each kind, and the reactions."""
    assessment = result._assessment
    alone = " in bending alone" if result.bending_alone else ""
    notes = [f"Where the demand is the whole load, the resistance is the proven plastic limit{alone}."]
    if result.slab.given_by_moments:
        notes.append("Shear and punching are not checked, since the slab is given by moments.")
    in_service = "Anchorage" if result.slab.code else "Without a code, deflection, cracking, anchorage"
    notes.append(f"{in_service} and the supports are not checked.")
    notes.append(loads_note(assessment.slab))
    items = [assessment.verdict.sentence, *worst_checks(result)]
    further: list[Table | str] = []
    (items if len(result.reactions) <= _MOST_REACTIONS else further).append(reactions_table(result))
    items += [*not_counted(assessment), " ".join(notes)]
    return Summary(
        result._title("Check"), items, lambda: [*_tables(result, result.checks, "Every check"), *further]
    )


def reactions_table(result: CheckResult) -> Table:
    """The elastic slab's, without factors. Only a column's moments are shown."""
    show = result.slab.show
    columns = {support.name for support in result.slab.plan.supports if support.footprint}
    whole = sum(reaction.permanent.force + reaction.imposed.force for reaction in result.reactions.values())

    def number(value: float, kind: Kind) -> str:
        return show.number(value if abs(value) > 1e-4 * whole else 0.0, kind, 3)

    header = [show.heading("Reactions without factors", "force"), "permanent", "imposed", "imposed, at most"]
    if columns:
        header += [show.heading(f"{kind} mx, my", "work") for kind in ("permanent", "imposed")]
    rows = []
    for name, (permanent, imposed, most, _) in result.reactions.items():
        row = [name, *(number(force, "force") for force in (permanent.force, imposed.force, most))]
        for action in (permanent, imposed) if columns else ():
            row.append(f"{number(action.mx, 'work')}, {number(action.my, 'work')}" if name in columns else "")
        rows.append(row)
    return Table(rows, header)


def worst_checks(result: CheckResult) -> list[Table | str]:
    """Those that fail, and the few most highly used of each kind, with their combinations and placements."""
    shown = []
    # What the verdict names comes first.
    for worst in sorted(result.governing, key=lambda finding: finding.passes or not finding.binding):
        own = [finding for finding in result.checks if finding.kind == worst.kind]
        shown += [finding for index, finding in enumerate(own) if index < _PASSING or not finding.passes]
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
        name = f"{finding.mode}, {finding.place}"
        rows.append([name, number, *amounts(finding, result.slab.show), used, finding.clause])
    if len(names) > 1:
        loads = [(f"Loads {number}", name) for name, number in numbers.items()]
    else:
        loads = [("Loads", name) for name in names]
        for row in (header, *rows):
            del row[1]
    loads += placement_rows(result._assessment)
    return [Table(rows, header), Table(loads)] if loads else [Table(rows, header)]
