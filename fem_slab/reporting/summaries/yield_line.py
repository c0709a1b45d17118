"""The summary of `yield_line`."""

from collections.abc import Iterator

from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.analytic.yield_lines.work import WorkEquation
from fem_slab.display import Display, factor_text, rounded_down, rounded_up
from fem_slab.reporting.summaries.phrases import links_table, loads_note, pressure_rows, steel_words
from fem_slab.results import Summary, Table
from fem_slab.section.capacities import AMOUNTS, FACE_LABELS


def summary(result: YieldLineResult) -> Summary:
    """The verdict on the slab, and then the pattern's load, its steel and its work equation."""
    show = result.slab.show
    rows = [("Load factor", f"{factor_text(result.load_factor)}, an upper bound in bending")]
    rows += pressure_rows(result.slab, result.load_factor)
    rows.append(("Pattern", result.name))
    if result.parameters:
        rows.append(
            ("Weakest at", ", ".join(f"{name} = {value:.4f}" for name, value in result.parameters.items()))
        )
    if result.searched:
        rows.append(("The weakest pattern found", factor_text(result.searched.load_factor)))
    items = [
        *_opening(result),
        *links_table(result.links, show),
        Table(rows, title="By yield lines"),
        *_required(result),
        *_work_tables(result.equation, show),
        loads_note(result.slab),
    ]
    return Summary(result._title("Yield lines"), items)


def _opening(result: YieldLineResult) -> Iterator[str]:
    pattern = factor_text(result.load_factor)
    if result._proof is None:
        yield f"The pattern forms at a load factor of {pattern}, which is unchecked and may be far too high."
        return
    opinion, provided, no_design = result._proof
    if opinion.assessment is None or not opinion.load_factor:
        yield f"{opinion.verdict.sentence} The pattern gives a load factor of {pattern}."
    else:
        verb = {"carries": "carries", "fails": "does not carry"}.get(opinion.verdict.outcome, "may not carry")
        proven = rounded_down(opinion.load_factor, ".4g")
        sentence = (
            f"The slab {verb} its loads: it is proven to carry {proven} times them, "
            f"and the pattern's {pattern} {_cause(result, opinion.load_factor)}."
        )
        if opinion.verdict.outcome == "doubtful":
            sentence += f" {opinion.verdict.sentence}"
        elif not result.slab.code:
            sentence += " No code is named, so this holds no safety factors."
        yield sentence
    if provided and result.to_provide:
        steel = steel_words(result.to_provide, AMOUNTS[next(iter(result._given()))], result.slab.show)
        links = f", and links {provided.remedy.bars}" if provided.remedy else ""
        zones = " The command design gives each zone's steel." if result.slab.zones else ""
        yield f"To carry them, provide {steel}{links}.{zones}"
    elif no_design:
        yield no_design


def _cause(result: YieldLineResult, proven: float) -> str:
    """By how much the pattern overrates the slab, and what has the largest part in that."""
    assert result._proof and result._proof.opinion.assessment
    assessment = result._proof.opinion.assessment
    if result.load_factor < proven:
        return "is lower, since it counts less of the section's strength"
    searched = result.searched.load_factor if result.searched else result.load_factor
    lower = assessment.lower or proven
    causes = {
        "since a weaker pattern forms first": result.load_factor / searched,
        f"since the slab fails in {assessment.limit.kind} first": lower / proven,
    }
    plastic = "since the true mechanism is not one of these straight lines"
    if assessment.governing.mode == "shear":
        plastic = "since it leaves out shear"
    elif assessment.governing.slab.released_supports:
        plastic = f"since {', '.join(assessment.governing.slab.released_supports)} would have to pull"
    excess = f"overrates it by {100 * (result.load_factor / proven - 1):.1f} %"
    if result.load_factor <= assessment.governing.upper:
        if lower == proven:
            return f"{excess} at most, which is within the gap between the bounds"
    else:
        causes[plastic] = searched / lower
    return f"{excess}, {max(causes, key=causes.__getitem__)}"


def _required(result: YieldLineResult) -> Iterator[Table | str]:
    """The given steel beside that with which the weakest pattern just forms, which is rounded up."""
    show = result.slab.show
    if result.reduction_factor:
        columns = {}
        for name, divisor, rounding in (
            ("Given", 1, format),
            ("Required", result.reduction_factor, rounded_up),
        ):
            for key, amounts in result._given().items():
                numbers = [show.number(amount / divisor, AMOUNTS[key], 4, rounding) for amount in amounts]
                columns[show.heading(name, AMOUNTS[key])] = numbers
        title = "The steel with which the weakest of these patterns just forms: not to be built"
        yield Table(list(zip(FACE_LABELS, *columns.values(), strict=True)), ("", *columns), title)
        if len(result.slab.plan.parts) > 1:
            times = rounded_up(1 / result.reduction_factor, ".4g")
            yield f"Every zone needs {times} times its given steel too."
    if result.least_total_ratio:
        ratios = dict.fromkeys(f"{100 * ratio:.3f} %" for ratio in result.least_total_ratio)
        yield (
            f"With the best split between x and y, the least-steel formula gives {' to '.join(ratios)} for "
            "both faces and both directions added up."
        )


def _work_tables(equation: WorkEquation, show: Display) -> list[Table | str]:
    """Both sides of the work equation, to check with a calculator."""
    unit = 1 / show.value(1.0, "length")  # the largest deflection that is shown, in m

    def work(value: float, digits: int = 4) -> str:
        return show.number(unit * value, "work", digits)

    lines = [
        (
            f"{number} {line.sign}", show.point(line.start), show.point(line.end),
            show.number(line.length, "length"), f"{unit * line.rotation:.4g}",
            show.number(line.moment, "moment"), work(line.work),
        )
        for number, line in enumerate(equation.lines, 1)
    ]  # fmt: skip
    loads = [
        (
            f"{piece.load}, constant" if piece.constant else piece.load, show.point(piece.at),
            show.number(piece.force, "force"), f"{piece.deflection:.4g}", work(piece.work),
        )
        for piece in equation.resultants
    ]  # fmt: skip
    supports = []
    for hinge in equation.yielding:
        name = f"{hinge.name}, {hinge.kind}" if hinge.kind in ("sagging", "hogging") else hinge.name
        cells = (show(hinge.resistance, "work"), f"{unit * hinge.movement:.4g}")
        if hinge.kind == "ground":
            cells = (show(hinge.resistance, "force"), show(unit * hinge.movement, "length"))
        supports.append((name, show.point(hinge.at), *cells, work(hinge.work)))
    resisting = "resistance" if supports else "lines"
    words = f"{resisting} / loads"
    resisted = work(equation.internal_work, 5)
    if equation.constant_work:
        words = f"({resisting} − constant loads) / variable loads"
        resisted = f"({resisted} − {work(equation.constant_work, 5)})"
    length, moment, force = (show.heading(kind.capitalize(), kind) for kind in ("length", "moment", "force"))
    last = show.heading("Work", "work")
    tables = [
        Table(
            lines,
            ("Line", "From", "To", length, "Rotation", moment, last),
            f"Work in the lines, when the largest deflection is {show(unit, 'length')}",
        ),
        Table(
            supports,
            ("Beam or support", "At", "Resistance", "Movement", last),
            "Work in the beams and the supports",
        ),
        Table(
            loads,
            ("Load", "Centre", force, show.heading("Deflection", "length"), last),
            "Work of the loads, region by region",
        ),
    ]
    balance = (
        f"Load factor = {words} = {resisted} / {work(equation.variable_work, 5)} = {equation.load_factor:.4g}"
    )
    return [*(table for table in tables if table.rows), balance]
