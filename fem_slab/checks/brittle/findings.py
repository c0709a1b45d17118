"""One check of one place, and the load factor at which it fails."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.cautions import Caution
from fem_slab.codes.rules import Resistance
from fem_slab.display import Display
from fem_slab.results import Table

_MOST_ROWS = 6
_FACTORS = np.append(0, np.geomspace(1e-3, 1e5, 17))
_ROUNDS, _STEPS = 3, np.linspace(0, 1, 7)


@dataclass(frozen=True, eq=False)
class Finding:
    """A section in N/m or a control perimeter in N, under the loads as given."""

    kind: Literal["shear", "punching"]
    place: str
    demand: float
    resistance: float
    load_factor: float
    """At which the demand meets the resistance, with the constant loads held constant. It may be infinite."""
    method: str
    formula: str
    terms: dict[str, float]
    """Those of the formula, in N, mm and MPa."""
    geometry: BaseGeometry
    combination: str | None = None

    @classmethod
    def of(
        cls,
        kind: Literal["shear", "punching"],
        place: str,
        demand: float,
        resisted: Resistance,
        factor: float,
        geometry: BaseGeometry,
    ) -> "Finding":
        """From a resistance that holds one value."""
        terms = {name: float(np.ravel(value)[0]) for name, value in resisted.terms.items()}
        value = float(np.ravel(resisted.value)[0])
        return cls(
            kind,
            place,
            float(demand),
            value,
            float(factor),
            resisted.clause,
            resisted.formula,
            terms,
            geometry,
        )

    @property
    def utilisation(self) -> float:
        """The demand over the resistance."""
        return self.demand / self.resistance

    def values(self) -> dict[str, Any]:
        """For JSON."""
        values = {
            name: getattr(self, name)
            for name in ("kind", "place", "demand", "resistance", "utilisation", "method", "combination")
        }
        return values | {
            "load_factor": self.load_factor if math.isfinite(self.load_factor) else None,
            "geometry": mapping(self.geometry),
        }


def first_failure(utilisation: Callable[[Floats], Floats], count: int) -> Floats:
    """(count,): the least factor at which each utilisation reaches 1.

    They map (count, factors) to the same.
    """
    factors, rows = np.tile(_FACTORS, (count, 1)), np.arange(count)[:, None]
    used = utilisation(factors)
    at_once, never = used[:, 0] >= 1, (used < 1).all(axis=1)
    for remaining in range(_ROUNDS, -1, -1):
        pair = np.maximum((used >= 1).argmax(axis=1), 1)[:, None] + [-1, 0]
        (low, high), (below, above) = factors[rows, pair].T, used[rows, pair].T
        if remaining:
            used = utilisation(factors := low[:, None] + np.outer(high - low, _STEPS))
    found = low + (high - low) * np.clip((1 - below) / np.maximum(above - below, 1e-300), 0, 1)
    return np.asarray(np.where(at_once, 0.0, np.where(never, np.inf, found)))


def findings_table(findings: Sequence[Finding], show: Display) -> Table:
    """Those that fail first."""
    rows = [
        (
            f"{each.kind}, {each.place}",
            *(
                show(value, "line load" if each.kind == "shear" else "force", 3)
                for value in (each.demand, each.resistance)
            ),
            f"{each.load_factor:.3g}" if math.isfinite(each.load_factor) else "never",
        )
        for each in findings[:_MOST_ROWS]
    ]
    return Table(rows, ("Brittle failure, under the given load", "demand", "resistance", "fails at"))


def finding_warnings(findings: Sequence[Finding], load_factor: float) -> Iterator[Caution]:
    """One for shear and one for punching, if they come below the loads as given or below this factor."""
    for kind in ("shear", "punching"):
        if failed := [
            each for each in findings if each.kind == kind and each.load_factor < max(load_factor, 1)
        ]:
            first = min(failed, key=lambda each: each.load_factor)
            yield sudden(kind, first.place, first.load_factor, first.method)


def sudden(mode: str, place: str, load_factor: float, method: str) -> Caution:
    """The warning for a brittle failure."""
    message = (
        f"The slab fails suddenly in {mode} {where(place)}, at a load factor of {load_factor:.3g} ({method})."
    )
    return Caution(mode, message + " Thicken it, or give it links." * (load_factor < 1), load_factor)


def where(place: str) -> str:
    """A place with its preposition."""
    return (
        place
        if place.startswith("outside")
        else f"in {place}"
        if place.startswith("the slab")
        else f"at {place}"
    )
