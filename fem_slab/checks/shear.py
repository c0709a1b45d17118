"""Shear and punching under the given loads, against two codes.

Plasticity is optimistic about a slab without stirrups, whose concrete fails in shear without yielding.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from fem_slab.errors import Caution
from fem_slab.results import Table
from fem_slab.section.shear_resistance import en1992, gb50010, tension_steel
from fem_slab.slab.slab import Slab
from fem_slab.structure.plan import Rectangle

_CODES = {"gb50010": "GB 50010", "en1992": "EN 1992-1-1"}
_MOST_ROWS = 6


@dataclass(frozen=True)
class ShearCheck:
    """The worst shear along the line supports, in N/m, or the punching force at one place, in N."""

    kind: Literal["shear", "punching"]
    place: str
    force: float
    gb50010: float
    en1992: float

    @property
    def utilisation(self) -> float:
        """The force over the lower resistance."""
        return self.force / min(self.gb50010, self.en1992)

    def _in_units(self, value: float) -> str:
        return f"{value / 1e3:,.0f} {'kN/m' if self.kind == 'shear' else 'kN'}"

    def _exceeded(self) -> str:
        limits = {name: getattr(self, key) for key, name in _CODES.items()}
        return " and ".join(
            f"{self._in_units(limit)} by {name}" for name, limit in limits.items() if self.force > limit
        )


def shear_checks(slab: Slab) -> tuple[ShearCheck, ...]:
    """By strips for a plain rectangle, and from the elastic plate for any other slab."""
    plan = slab.plan
    plain = plan.rectangle and plan.uniform_pressure and len(plan.parts) == 1
    if plain and plan.rectangle and (check := _by_strips(slab, plan.rectangle)):
        return (check,)
    from fem_slab.checks.elastic_shear import elastic_checks

    return tuple(elastic_checks(slab))


def shear_warnings(checks: Sequence[ShearCheck]) -> Iterator[Caution]:
    """One warning for shear and one for punching, each naming the worst place."""
    for kind in ("shear", "punching"):
        failed = [check for check in checks if check.kind == kind and check.utilisation > 1]
        if not failed:
            continue
        worst = max(failed, key=lambda check: check.utilisation)
        subject = "The shear at d from" if kind == "shear" else "The punching force at"
        others = f" This check fails at {len(failed)} places in all." if len(failed) > 1 else ""
        yield Caution(
            kind,
            f"{subject} {worst.place} is {worst._in_units(worst.force)}, above the concrete's resistance of "
            f"{worst._exceeded()}.{others} The slab may fail suddenly in {kind} below the load found here: "
            "thicken it, or design shear reinforcement.",
        )


def checks_table(checks: Sequence[ShearCheck]) -> Table:
    """The most highly used checks."""
    rows = [
        (f"{check.kind}, {check.place}", *map(check._in_units, (check.force, check.gb50010, check.en1992)))
        for check in sorted(checks, key=lambda check: -check.utilisation)[:_MOST_ROWS]
    ]
    return Table(rows, ("Screening under the given load", "force", *_CODES.values()))


def _by_strips(slab: Slab, rectangle: Rectangle) -> ShearCheck | None:
    """The load carried by strips in the direction that strains the concrete less, if any strip can stand."""
    assert slab.concrete and slab.plan.uniform_pressure
    checks = []
    for ends, span, normal in (
        (("west", "east"), rectangle.lx, (1, 0)),
        (("south", "north"), rectangle.ly, (0, 1)),
    ):
        end, other = sorted(ends, key=lambda side: ("clamped", "simple", "free").index(rectangle.edges[side]))
        words = rectangle.edges[end], rectangle.edges[other]
        share = {("clamped", "free"): 1.0, ("clamped", "simple"): 0.625}.get(
            words, math.inf if "free" in words else 0.5
        )
        if share < math.inf:
            depth, ratio = tension_steel(slab.plan.parts[0], normal, hogging=words[0] == "clamped")
            force = sum(slab.plan.uniform_pressure) * max(share * span - depth, 0)
            limits = gb50010(slab.concrete.tensile_strength, depth), en1992(slab.concrete.fc, depth, ratio)
            checks.append(ShearCheck("shear", f"the {end} edge", force, *limits))
    return min(checks, key=lambda check: check.force, default=None)
