"""The rows and sentences that several summaries share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fem_slab.display import Display, Kind, factor_text, rounded_down, rounded_up
from fem_slab.results import Table
from fem_slab.section.capacities import ByFace
from fem_slab.slab.slab import Slab

if TYPE_CHECKING:
    from fem_slab.sizing.links import LinkZone


def pressure_rows(slab: Slab, load_factor: float) -> list[tuple[str, str]]:
    """The whole pressure at a load factor, if every load covers the whole slab."""
    pressure = slab.plan.pressure_at(load_factor)
    if not pressure:
        return []
    return [("Pressure at that factor", slab.show(pressure, "pressure"))]


def loads_note(slab: Slab, governing: str | None = None) -> str:
    """Whether self-weight counts, the slab's combination or the `governing` one, and the code."""
    sentences = ["Self-weight is included." if slab.includes_self_weight else "Self-weight is not included."]
    combination = slab.combination.name if slab.combination else None
    noun = "" if slab.code else "the case "
    if governing:
        sentences.append(f"The loads that govern are {noun}{governing}.")
    elif combination:
        sentences.append(f"The loads are {noun}{combination}.")
    if slab.code and (governing or slab.combination):
        sentences.append(f"Strengths and combinations are those of {slab.code.name}.")
    return " ".join(sentences)


def limit_words(lower: float | None, upper: float) -> str:
    """A plastic limit, with the digits that the answer and the pictures give its two ends."""
    return factor_text(upper) if lower is None else f"{rounded_down(lower, '.4g')} to {factor_text(upper)}"


def steel_words(amounts: ByFace, kind: Kind, show: Display) -> str:
    """Such as "565 mm²/m at the bottom and 785 / 393 mm²/m (x / y) at the top", rounded up."""
    faces = []
    for face, pair in (("bottom", amounts[:2]), ("top", amounts[2:])):
        numbers = dict.fromkeys(show.number(amount, kind, 4, rounded_up) for amount in pair)
        directions = " (x / y)" if len(numbers) > 1 else ""
        amount = f"{' / '.join(numbers)} {show.unit(kind)}{directions}" if any(pair) else "nothing"
        faces.append(f"{amount} at the {face}")
    return " and ".join(faces)


def links_table(zones: Sequence["LinkZone"], show: Display) -> list[Table]:
    """Each rectangle of links, if there are any."""
    rows = [
        (zone.bars, show(zone.ratio, "ratio", 3), show.point(zone.outline[0]), show.point(zone.outline[2]))
        for zone in zones
    ]
    return [Table(rows, ("Links: single legs on a square grid", "of the plan", "from", "to"))] if rows else []
