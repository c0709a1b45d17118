"""Bars as they are written on drawings: "12@150", "T12-150", "Ø12/15 cm" or "#5@12"."""

import math
import re
import unicodedata
from typing import Any, NamedTuple

from fem_slab import units

_INCH = 0.0254
# The nominal diameter and area, in inches (ASTM A615) and in mm (CSA G30.18).
_AMERICAN = {
    3: (0.375, 0.11),
    4: (0.5, 0.2),
    5: (0.625, 0.31),
    6: (0.75, 0.44),
    7: (0.875, 0.6),
    8: (1.0, 0.79),
}
_AMERICAN |= {9: (1.128, 1.0), 10: (1.27, 1.27), 11: (1.41, 1.56), 14: (1.693, 2.25), 18: (2.257, 4.0)}
_CANADIAN = {
    10: (11.3, 100),
    15: (16, 200),
    20: (19.5, 300),
    25: (25.2, 500),
    30: (29.9, 700),
    35: (35.7, 1000),
}
_CALLOUT = re.compile(
    r"(?P<mark>[φϕø⌀∅#]|no\.? ?|ha|[abcdehnrty])? ?(?P<size>\d{1,3}(?:\.\d*)?) ?(?P<after>mm|m)?"
    r" ?(?:[@/-]|at|c/c|a|s ?=) ?"
    r"(?P<spacing>\d[\d./ ]*?) ?(?P<unit>mm|cm|m|in\.?|\"|ft)? ?(?:c/c|o\.? ?c\.?|crs|ctrs)?"
)
_LEAST_ROOM = 0.02  # m, between bars: EN 1992-1-1 clause 8.2
_WIDEST = 0.6  # m


class Callout(NamedTuple):
    """One size of bar at one spacing, in SI."""

    diameter: float
    bar_area: float
    spacing: float

    @property
    def area(self) -> float:
        """Per width."""
        return self.bar_area / self.spacing


def read_callout(text: Any) -> Callout:
    """Both numbers are in mm unless they say otherwise. A # size has its spacing in inches."""
    if text in (0, "0"):
        return Callout(0.0, 0.0, 1.0)
    spelled = " ".join(
        unicodedata.normalize("NFKC", str(text).replace("½", " 1/2").replace("″", '"')).lower().split()
    )
    if (match := _CALLOUT.fullmatch(spelled.replace("–", "-").replace("⁄", "/")[:100])) is None:
        raise ValueError(
            'expected a diameter and a spacing in mm, such as "12@150", or a US size, such as "#5@12"'
        )
    size, american = float(match["size"]), (match["mark"] or "").startswith(("#", "no"))
    if match["mark"] == "d":
        raise ValueError("a D size has another area in each country; write its true diameter, or give area")
    diameter, area = size / 1000, math.pi * (size / 1000) ** 2 / 4
    if american or match["after"] == "m":
        sizes, unit = (_AMERICAN, _INCH) if american else (_CANADIAN, 1e-3)
        if size not in sizes:
            raise ValueError(f"there is no such size; use one of {', '.join(map(str, sizes))}")
        diameter, area = sizes[int(size)][0] * unit, sizes[int(size)][1] * unit**2
    spacing = units.to_si(f"{match['spacing']} {match['unit'] or ('in' if american else 'mm')}", units.LENGTH)
    if not 0 < diameter <= 0.1 or spacing <= diameter:
        raise ValueError(
            f"the diameter must be at most 100 mm and below the spacing, both in mm{_meant(size, spacing)}"
        )
    return Callout(diameter, area, spacing)


def _meant(size: float, spacing: float) -> str:
    ways = [f'"{size:g}@{1e3 * spacing:g} cm"'] * (spacing < 0.045)
    ways += [f'"#{size:g}@{1e3 * spacing:g}" for a US size and inches'] * (
        size in _AMERICAN and spacing <= 0.024
    )
    return f"; perhaps {', or '.join(ways)}, was meant" if ways else ""


def oddity(text: Any) -> str | None:
    """A sentence on bars that leave no room for concrete between them, or lie very far apart."""
    diameter, _, spacing = read_callout(text)
    read = f'The bars "{text}" are {1e3 * diameter:.3g} mm at {1e3 * spacing:,.4g} mm'
    if diameter and spacing - diameter < max(diameter, _LEAST_ROOM):
        return (
            f"{read}, which leaves no room for concrete between "
            f"them{_meant(round(1e3 * diameter, 6), spacing)}."
        )
    return (
        f"{read}, which is too far apart for them to act as a layer."
        if diameter and spacing > _WIDEST
        else None
    )
