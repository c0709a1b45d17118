"""The sections on what the analyses found, for one load case."""

from collections.abc import Iterator
from functools import partial

from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.errors import SlabError
from fem_slab.pictures.strain_map import strain_map
from fem_slab.reporting.blocks import Block, Refusal, picture
from fem_slab.reporting.calculation import Calculation
from fem_slab.reporting.summaries.assessed import amounts
from fem_slab.results import Table


def check_blocks(calculation: Calculation) -> Iterator[Block]:
    """The worst check of each kind, written out."""
    result = calculation.check
    if isinstance(result, SlabError):
        yield Refusal(str(result))
        return
    yield (
        "Each is the most highly used of its kind. Terms are in N, mm and MPa, and per mm of width where "
        "they belong to a section."
    )
    for each in result.governing:
        demand, resistance = amounts(each, result.slab.show)
        rows = [
            ("Loads", each.combination or ""),
            ("Formula", each.formula),
            (
                "With",
                ", ".join(
                    f"{name} = {value:.4g}" if abs(value) < 1e4 else f"{name} = {value:.0f}"
                    for name, value in each.terms.items()
                ),
            ),
        ]
        rows.append(
            (
                "Utilisation",
                f"{demand} / {resistance} = {each.used}" if each.resistance else "no resistance",
            )
        )
        yield Table(
            [row for row in rows if row[1]],
            title=f"{each.kind.replace('-', ' ').capitalize()}, {each.place}: {each.clause}",
        )
    if result.brittle_checks:
        yield picture(
            result.plot_shear, "The control perimeters and the critical sections.", result.slab.plan
        )


def collapse_blocks(calculation: Calculation) -> Iterator[Block]:
    """The slab as given."""
    result = calculation.collapse
    if isinstance(result, SlabError):
        yield Refusal(str(result))
        return
    yield from result.summary(details=True).items
    if isinstance(result, CollapseResult) and len(result.meshes) > 1:
        rows = [(str(n), f"{count:,}", f"{factor:.4g}") for n, (count, factor) in enumerate(result.meshes, 1)]
        yield Table(rows, ("Mesh", "elements", "upper bound"))


def design_blocks(calculation: Calculation) -> Iterator[Block]:
    """The steel to provide, the least in bending, and the trials that led to that."""
    result = calculation.design
    if isinstance(result, SlabError):
        yield Refusal(str(result))
        return
    yield from result.summary(details=True).items


def map_blocks(calculation: Calculation) -> Iterator[Block]:
    """Where the slab yields, under the hand method's lines."""
    given, design, plan = calculation.collapse, calculation.design, calculation.slab.plan_of_all_cases
    hand = None if isinstance(calculation.hand, SlabError) else calculation.hand
    if isinstance(given, CollapseResult):
        caption = f"The slab as given at its plastic limit, where it yields in {given.governs}."
        yield from _maps(given, hand, caption)
        profile = given.profile()
        yield picture(profile.plot, f"The mechanism of the slab as given, {profile.line}.")
    elif not isinstance(given, SlabError):
        yield picture(given.plot, "The numerical mechanism, under the lines of the hand mechanism.", plan)
    if not isinstance(design, SlabError):
        caption = f"The slab with the bending minimum, which yields in {design.collapse.governs}."
        yield from _maps(design.collapse, hand, caption)
    elif isinstance(given, SlabError):
        yield Refusal("Neither the slab as given nor a designed one has a mechanism to draw.")


def _maps(result: CollapseResult, hand: YieldLineResult | None, caption: str) -> Iterator[Block]:
    plan, lines = result.slab.plan, hand.lines if hand else ()
    for panel, words in zip(result._panels(hand), (caption, "The same slab."), strict=False):
        notes = "".join(f" {line}." for line in panel.note.splitlines())
        yield picture(
            partial(strain_map, plan, panel, "plastic_strain_increment", lines, ""),
            words + notes,
            plan,
        )


def hand_blocks(calculation: Calculation) -> Iterator[Block]:
    """The yield lines and their work equation."""
    result = calculation.hand
    if isinstance(result, SlabError):
        yield Refusal(str(result))
        return
    yield picture(result.plot, "The yield lines, over the deflection.", calculation.slab.plan_of_all_cases)
    yield from result.summary().items


def bounds_blocks(calculation: Calculation) -> Iterator[Block]:
    """Both bounds, with the field that proves each."""
    result, plan = calculation.bounds, calculation.slab.plan_of_all_cases
    if isinstance(result, SlabError):
        yield Refusal(str(result))
        return
    yield from result.summary().items
    yield picture(
        partial(result.plot, field="utilisation"), "The lower bound's moments over the strength.", plan
    )
    yield picture(partial(result.plot, field="mechanism"), "The upper bound's mechanism.", plan)
