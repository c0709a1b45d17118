"""The summary of `design`."""

from collections.abc import Iterator

from fem_slab.analyses.design.result import DesignResult, LeastSteel, amounts
from fem_slab.display import Display, Rounding, rounded_up
from fem_slab.reporting.summaries.assessed import basis, brittle_tables, carries, not_counted
from fem_slab.reporting.summaries.collapse import accuracy_rows, comparison_items
from fem_slab.reporting.summaries.phrases import limit_words, links_table, steel_words
from fem_slab.results import Summary, Table
from fem_slab.section.capacities import AMOUNTS, FACE_LABELS


def summary(result: DesignResult) -> Summary:
    """What to provide, and below it the source method's minimum in bending."""
    factors = [
        ("Tension reduction Ft", f"{result.reduction_factor:.4g}" if result.reduction_factor else "unlimited")
    ]
    if not result.slab.given_by_moments:
        factors.append(("Shear reduction Fs", _shear_reduction(result)))
    factors.append(("Governs", f"the {result.governs} reduction"))
    items = [
        *provide_items(result),
        minimum_table(result, "The bending minimum, which has no margin: not to be built"),
        Table(factors, title="The strength reduction that gives that minimum"),
        *not_counted(result._assessment),
        basis(result._assessment),
    ]
    return Summary(result._title("Design"), items, lambda: list(details(result)))


def provide_items(result: DesignResult) -> list[Table | str]:
    """The answer in a sentence, and then the bars of each zone and the links."""
    slab = result.slab
    assessment = result._assessment
    sentence = f"Provide {steel_to_provide(result)}: with that the slab {carries(assessment)}."
    if result.verdict != "carries":
        sentence += f" {assessment.verdict.sentence}"
    sentence += f" {_in_service(result)}"
    if slab.beams:
        sentence += f" The beams {'need the links below' if result.beam_links else 'stay as they are given'}."
    items: list[Table | str] = [sentence]
    for zone in result._places:
        steel = amounts(result._provided, zone)
        columns = [[_text(slab.show, key, value) for value in values] for key, values in steel.items()]
        heading = "To provide" if zone is None else f"To provide in zone {zone}"
        items.append(Table(list(zip(FACE_LABELS, *columns, strict=True)), (heading, *steel)))
    if result.beam_links:
        items.append(Table(list(result.beam_links.items()), ("Beam", "links")))
    return [*items, *links_table(result.links, slab.show)]


def _in_service(result: DesignResult) -> str:
    if not result.slab.code:
        return "Without a code it is not checked in service."
    words = {"carries": "passes", "fails": "does not pass", "doubtful": "is not shown to pass"}
    return f"This steel {words[result.in_service or '']} in deflection and cracking."


def steel_to_provide(steel: LeastSteel) -> str:
    """Such as "565 mm²/m at the bottom and 785 mm²/m at the top, and links 10@200"."""
    key, values = list(amounts(steel._provided).items())[-1]
    words = steel_words(values, AMOUNTS[key], steel._provided.show)
    if steel._provided.zones:
        words = f"each zone's own steel, and elsewhere {words}"
    return f"{words}, and links {steel.remedy.bars}" if steel.remedy else words


def minimum_table(result: DesignResult, title: str, zone: int | None = None) -> Table:
    """The given steel beside the least, and beside the hand method's."""
    show = result.slab.show
    key, given = next(iter(amounts(result.slab, zone).items()))
    columns = {
        "given": [_text(show, key, value, format) for value in given],
        "least": [_text(show, key, value) for value in amounts(result._least, zone)[key]],
    }
    if zone is None and result._by_hand:
        columns["by hand"] = [_text(show, key, value) for value in result._by_hand]
    heading = "Outside the zones" if zone is None and result.slab.zones else ""
    return Table(list(zip(FACE_LABELS, *columns.values(), strict=True)), (heading, *columns), title)


def _shear_reduction(result: DesignResult) -> str:
    factor = f"{result.shear_reduction_factor:.3g}" if result.shear_reduction_factor else "above 100"
    ratios = result._share(result.by_shear)
    if not any(ratios):
        return f"{factor}, which adds nothing to the minimum"
    return f"{factor}, which asks for {steel_words(ratios, 'ratio', result.slab.show)}"


def details(result: DesignResult) -> Iterator[Table | str]:
    """The checks of the steel to provide, and the plastic limit of the least."""
    show = result.slab.show
    yield from brittle_tables(result.brittle_checks, show, "With the steel to provide")
    for zone in result._places:
        if zone is not None:
            yield minimum_table(result, f"The least steel in zone {zone}: not to be built", zone)
    collapse = result.collapse
    limit = limit_words(collapse.lower, collapse.upper)
    title = "With the least steel and the links" if result.remedy else "With the least steel"
    yield Table([("Plastic limit", limit), *accuracy_rows(collapse)], title=title)
    yield from comparison_items(collapse.comparison)
    hand = result._hand()
    if hand and hand.least_total_ratio and result.ratio:
        low, high = (f"{100 * ratio:.3f}" for ratio in hand.least_total_ratio)
        yield (
            f"Added up over both faces and directions the least steel is {100 * sum(result.ratio):.3f} %. "
            f"The hand formula, which picks the best split between x and y, gives {low} % to {high} %."
        )
    yield (
        "Each trial divides the given steel by Ft, or c and tan φ of the reinforced layers by Fs, and "
        f"stands if its {result._measure} is 1 or more. That multiplies the constant loads too."
    )
    yield result.trials_table()


def _text(show: Display, key: str, value: float, rounding: Rounding = rounded_up) -> str:
    return show(value, AMOUNTS[key], 4, rounding)
