"""The summary of `collapse`."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fem_slab.analyses.collapse.comparison import Comparison
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.checks.finding import where
from fem_slab.display import Display, factor_text, rounded_down
from fem_slab.reporting.summaries.assessed import answer, basis, brittle_tables, not_counted, placement_rows
from fem_slab.reporting.summaries.phrases import limit_words, pressure_rows
from fem_slab.results import Summary, Table

_MOST_ROWS = 12
_MODES = {"bending": "in bending", "shear": "in shear, if that were ductile"}


def summary(result: CollapseResult) -> Summary:
    """The answer, the limits that it is the lowest of, and the hand method beside the plastic limit."""
    assessment = result._assessment
    items: list[Table | str] = [answer(assessment)]
    if result.load_factor >= 1 and result.verdict != "carries":
        items.append(f"Strength does not settle it. {assessment.verdict.sentence}")
    items.append(Table(list(_limit_rows(result)), title="The load factor is the lowest of"))
    if placements := placement_rows(assessment):
        items.append(Table(placements, title="Placement"))
    items += [*comparison_items(result.comparison), *not_counted(assessment), basis(assessment)]
    return Summary(result._title("Collapse load"), items, lambda: list(_details(result)))


def _limit_rows(result: CollapseResult) -> Iterator[tuple[str, str, str]]:
    assessment = result._assessment
    if not assessment.is_proven:
        case = assessment.governing
        name = "The solid" if result.model == "solid" else "MITC7"
        name += ", with arching" if result.slab.arches else ""
        reason = (
            f"its figure of {factor_text(result.upper)} may be {100 * result.error_estimate:.2g} % too high"
        )
        yield name, rounded_down(case.assured, ".4g"), reason
    plate = assessment.plate
    name = "Plastic limit" if assessment.is_proven else "The proven plate"
    if plate is None and not assessment.counts_arching:
        yield name, "0", "it finds that the slab cannot stand"
    elif plate and not assessment.counts_arching:
        case = plate.governing
        mode = "as the supports give way" if case.motion else _MODES[case.mode]
        if plate.bending_alone and result.slab.given_by_bars and not case.motion:
            mode = "in bending alone"
        reason = f"proven, {mode}; its upper bound is {factor_text(case.upper)}"
        yield name, rounded_down(plate.lower or 0.0, ".4g"), reason
    for kind in ("shear", "punching"):
        findings = [finding for finding in result.brittle_checks if finding.kind == kind]
        first = min(findings, key=lambda finding: finding.carried, default=None)
        if first and np.isfinite(first.carried):
            rule = first.clause if result.slab.code else "0.85 of the crack theory's force"
            yield kind.capitalize(), rounded_down(first.carried, ".4g"), f"{where(first.place)}: {rule}"


def comparison_items(comparison: Comparison | None) -> list[Table | str]:
    """The steps from the hand method's load factor to the upper bound."""
    if comparison is None:
        return []
    loads = [load for _, load in comparison.steps]
    changes = ["", *(f"{100 * (new / old - 1):+z.1f} %" for old, new in pairwise(loads))]
    rows = [
        (cause, f"{load:#.4g}", change)
        for (cause, load), change in zip(comparison.steps, changes, strict=True)
    ]
    band = comparison.hand.slab.show(comparison.band, "length", 2)
    work = f"{100 * comparison.work_near_lines:.0f} %"
    return [
        Table(rows, ("From the hand method to the plastic limit", "upper bound", "change")),
        f"Bending within {band} of a hand line of the same sign does {work} of the plastic work. "
        f"Those bands cover {100 * comparison.area_near_lines:.0f} % of the slab.",
    ]


def accuracy_rows(result: CollapseResult) -> list[tuple[str, str]]:
    """How the plastic limit was found."""
    error = f"{100 * result.error_estimate:.2g} %"
    if result.lower is None:
        accuracy = ("Error estimate", error)
    else:
        accuracy = ("Gap between the bounds", error if result.lower else "no load is proven")
    mechanism = result.governs
    if result._assessment.governing.motion:
        mechanism = "the slab stays whole, and its supports give way"
    elif result.shear_share > 0.005:
        mechanism += f", with {100 * result.shear_share:.0f} % of the work in shear"
    part = ("the slab", "half of the slab", "a quarter of the slab")[result.mirrors]
    return [
        accuracy,
        ("Mechanism", mechanism),
        ("Model", f"{result.model}, {result.elements:,} elements on {part}"),
    ]


def _details(result: CollapseResult) -> Iterator[Table | str]:
    show = result.slab.show
    rows = [*pressure_rows(result.slab, result.upper), *accuracy_rows(result)]
    if result.slab.counts_other_face and result.own_face:
        own = result.own_face
        rows.append(("With each face's own bars", limit_words(own.lower, own.load_factor)))
    yield Table(rows, title=f"The plastic limit, at its upper bound of {factor_text(result.upper)}")
    if len(result.cases) > 1:
        factors = [(name, rounded_down(factor, ".4g")) for name, factor in result.cases.items()]
        yield Table(factors, title="The load factor of each case")
    yield from brittle_tables(result.brittle_checks, show)
    yield _reactions(result, show)
    yield from (table for table in (_beams(result, show), _columns(result, show)) if table.rows)


def _reactions(result: CollapseResult, show: Display) -> Table:
    reactions = result.reactions
    largest = sorted(reactions, key=lambda name: -reactions[name])[:_MOST_ROWS]
    rows = [(name, force) for name, force in reactions.items() if name in largest]
    if others := [force for name, force in reactions.items() if name not in largest]:
        rows.append((f"{len(others)} others", sum(others)))
    rows += [("all supports", sum(reactions.values())), ("all loads", result.total_load)]
    texts = [(name, f"{show.value(force, 'force'):z,.1f}") for name, force in rows]
    return Table(texts, ("Reactions at the plastic limit", show.unit("force")))


def _moment(value: float, show: Display) -> str:
    return f"{show.value(value, 'work'):z,.1f}"


def _beams(result: CollapseResult, show: Display) -> Table:
    most_hinged = sorted(result.beams, key=lambda beam: -len(beam.hinges))[:_MOST_ROWS]
    rows = [
        (
            beam.name,
            f"{_moment(beam.sagging, show)} of {_moment(beam.sagging_strength, show)}",
            f"{_moment(beam.hogging, show)} of {_moment(beam.hogging_strength, show)}",
            str(len(beam.hinges)),
        )
        for beam in result.beams
        if beam in most_hinged
    ]
    return Table(rows, (show.heading("Beams at the plastic limit", "work"), "sagging", "hogging", "hinges"))


def _columns(result: CollapseResult, show: Display) -> Table:
    """A pin's moments are only rounding."""
    fixed = {support.name for support in result.slab.plan.supports if support.restraint.moment}
    moments = {name: moment for name, moment in (result.column_moments or {}).items() if name in fixed}
    largest = sorted(moments, key=lambda name: -np.hypot(*moments[name]))[:_MOST_ROWS]
    rows = [
        (name, _moment(mx, show), _moment(my, show)) for name, (mx, my) in moments.items() if name in largest
    ]
    return Table(rows, (show.heading("Columns' moments at the plastic limit", "work"), "mx", "my"))
