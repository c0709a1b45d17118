"""Shear and punching under the given loads, against two codes.

Plasticity is optimistic about a slab without stirrups, whose concrete fails in shear without yielding.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from fem_slab.cautions import Caution
from fem_slab.display import Display, Kind
from fem_slab.results import Table
from fem_slab.section.shear_resistance import en1992, gb50010, tension_steel
from fem_slab.slab.slab import Slab
from fem_slab.structure import Rectangle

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

    def _texts(self, show: Display) -> list[str]:
        """The force and the two resistances."""
        kind: Kind = "line load" if self.kind == "shear" else "force"
        return [show(value, kind, 3) for value in (self.force, self.gb50010, self.en1992)]


def shear_warnings(checks: Sequence[ShearCheck], show: Display) -> Iterator[Caution]:
    """One warning for shear and one for punching, each naming the worst place."""
    for kind in ("shear", "punching"):
        failed = [check for check in checks if check.kind == kind and check.utilisation > 1]
        if not failed:
            continue
        worst = max(failed, key=lambda check: check.utilisation)
        force, *limits = worst._texts(show)
        exceeded = (
            f"{limit} by {name}"
            for limit, (key, name) in zip(limits, _CODES.items(), strict=True)
            if worst.force > getattr(worst, key)
        )
        subject = "The shear at d from" if kind == "shear" else "The punching force at"
        others = f" This check fails at {len(failed)} places in all." if len(failed) > 1 else ""
        yield Caution(
            kind,
            f"{subject} {worst.place} is {force}, above the concrete's resistance of "
            f"{' and '.join(exceeded)}.{others} The slab may fail suddenly in {kind} below the load "
            "found here: thicken it, or design shear reinforcement.",
        )


def checks_table(checks: Sequence[ShearCheck], show: Display) -> Table:
    """The most highly used checks."""
    rows = [
        (f"{check.kind}, {check.place}", *check._texts(show))
        for check in sorted(checks, key=lambda check: -check.utilisation)[:_MOST_ROWS]
    ]
    return Table(rows, ("Screening under the given load", "force", *_CODES.values()))


def by_strips(slab: Slab, rectangle: Rectangle) -> ShearCheck | None:
    """The load carried by strips in the direction that strains the concrete less, if any strip can stand."""
    assert slab.concrete and slab.plan.uniform_pressure
    checks, edges = [], rectangle.edges
    for ends, span, normal in (
        (("west", "east"), rectangle.lx, (1, 0)),
        (("south", "north"), rectangle.ly, (0, 1)),
    ):
        end, other = sorted(ends, key=lambda side: (not edges[side].clamps, not edges[side].bears))
        near, far = edges[end], edges[other]
        if near.clamps or far.bears:
            share = 1.0 if not far.bears else 0.625 if near.clamps and far.hinged else 0.5
            depth, ratio = tension_steel(slab.plan.parts[0], normal, hogging=near.clamps)
            force = sum(slab.plan.uniform_pressure) * max(share * span - depth, 0)
            limits = gb50010(slab.concrete.tensile_strength, depth), en1992(slab.concrete.fc, depth, ratio)
            checks.append(ShearCheck("shear", f"the {end} edge", force, *limits))
    return min(checks, key=lambda check: check.force, default=None)
