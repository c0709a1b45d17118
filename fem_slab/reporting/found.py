"""The sections on what the analyses found, for one load case."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from fem_slab.analyses.bounds import BoundsResult
from fem_slab.analyses.check import CheckResult
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.errors import SlabError
from fem_slab.pictures.strain_map import strain_map
from fem_slab.reporting.blocks import Block, Text, picture
from fem_slab.reporting.calculation import Calculation
from fem_slab.reporting.summaries.assessed import amounts
from fem_slab.reporting.summaries.check import reactions_table
from fem_slab.results import Result, Table


def sections(calculation: Calculation) -> dict[str, Iterator[Block]]:
    """Each by its title."""
    return {
        "The governing checks": _answered(calculation.check, _check_blocks),
        "Collapse load": _answered(calculation.collapse, _working),
        "Design": _answered(calculation.design, _working),
        "Maps": _map_blocks(calculation),
        "Hand method": _answered(calculation.hand, _hand_blocks),
        "Proven bounds": _answered(calculation.bounds, _bounds_blocks),
    }


def _answered(result: Result | SlabError, blocks: Callable[[Any], Iterator[Block]]) -> Iterator[Block]:
    if isinstance(result, SlabError):
        yield Text("refusal", str(result))
    else:
        yield from blocks(result)


def _check_blocks(result: CheckResult) -> Iterator[Block]:
    """The worst check of each kind, written out."""
    yield (
        "Each is the most highly used of its kind. Terms are in N, mm and MPa, and per mm of width where "
        "they belong to a section."
    )
    for finding in result.governing:
        demand, resistance = amounts(finding, result.slab.show)
        terms = [
            f"{name} = {value:.4g}" if abs(value) < 1e4 else f"{name} = {value:.0f}"
            for name, value in finding.terms.items()
        ]
        used = f"{demand} / {resistance} = {finding.used}" if finding.resistance else "no resistance"
        if not finding.is_judged:
            used = finding.used
        rows = {"Loads": finding.combination, "Formula": finding.formula, "With": ", ".join(terms)}
        title = f"{finding.mode.capitalize()}, {finding.place}: {finding.clause}"
        yield Table(
            [*((name, text) for name, text in rows.items() if text), ("Utilisation", used)], title=title
        )
    yield reactions_table(result)
    if result.brittle_checks:
        yield picture(result.plot_shear, "The control perimeters and critical sections.", result.slab.plan)


def _working(result: Result) -> Iterator[Block]:
    yield from result.summary(details=True).items
    if isinstance(result, CollapseResult) and len(result.meshes) > 1:
        rows = [(str(n), f"{count:,}", f"{factor:.4g}") for n, (count, factor) in enumerate(result.meshes, 1)]
        yield Table(rows, ("Mesh", "elements", "upper bound"))


def _map_blocks(calculation: Calculation) -> Iterator[Block]:
    """Where the slab yields, under the hand method's lines."""
    given, design, plan = calculation.collapse, calculation.design, calculation.slab.plan_of_all_cases
    hand = None if isinstance(calculation.hand, SlabError) else calculation.hand
    if isinstance(given, CollapseResult):
        caption = f"The slab as given at its plastic limit, where it yields in {given.governs}."
        if given.failure.load_factor < given.upper:
            caption += f" It breaks in brittle {given.failure.mode} before that."
        yield from _maps(given, hand, caption)
        profile = given.profile()
        yield picture(profile.plot, f"The mechanism of the slab as given, {profile.line}.")
    elif not isinstance(given, SlabError):
        yield picture(given.plot, "The numerical mechanism, under the lines of the hand mechanism.", plan)
    if not isinstance(design, SlabError):
        caption = f"The slab with the bending minimum, which yields in {design.collapse.governs}."
        yield from _maps(design.collapse, hand, caption)
    elif isinstance(given, SlabError):
        yield Text("refusal", "Neither the slab as given nor a designed one has a mechanism to draw.")


def _maps(result: CollapseResult, hand: YieldLineResult | None, caption: str) -> Iterator[Block]:
    plan, lines = result.slab.plan, hand.lines if hand else ()
    for panel, words in zip(result._panels(hand), (caption, "The same slab."), strict=False):
        notes = "".join(f" {line}." for line in panel.note.splitlines())
        plot = partial(strain_map, plan, panel, "plastic_strain_increment", lines, "")
        yield picture(plot, words + notes, plan)


def _hand_blocks(result: YieldLineResult) -> Iterator[Block]:
    """The yield lines and their work equation."""
    yield picture(result.plot, "The yield lines, over the deflection.", result.slab.plan)
    yield from result.summary().items


def _bounds_blocks(result: BoundsResult) -> Iterator[Block]:
    """Both bounds, with the field that proves each."""
    yield from result.summary().items
    captions = {
        "utilisation": "The lower bound's moments over the strength.",
        "mechanism": "The upper bound's mechanism.",
    }
    for field, caption in captions.items():
        yield picture(partial(result.plot, field=field), caption, result.slab.plan)
