"""The screening of shear and punching against two codes.

Without a code of its own, the case's `ft` serves as GB 50010's design strength.
Its `fc` serves as EN 1992-1-1's fck, with γc = 1.5, which errs low if it is a design strength already.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fem_slab.cautions import Caution
from fem_slab.codes.en1992 import EN1992
from fem_slab.codes.gb50010 import GB50010
from fem_slab.codes.rules import ShearRules, cut_of, steel_across
from fem_slab.display import Display, Kind
from fem_slab.results import Table
from fem_slab.slab.slab import Slab
from fem_slab.structure import Rectangle

if TYPE_CHECKING:
    from fem_slab.checks.brittle.demand import Demand

_MOST_ROWS = 6


def screening_rules(slab: Slab) -> tuple[ShearRules, ShearRules]:
    """GB 50010 and EN 1992-1-1. Under a code each has its own factors, once."""
    rules = slab.rules
    if rules is None:
        given = slab.strengths
        return GB50010(characteristic=given, gamma_c=1.0, gamma_s=1.0), EN1992(
            characteristic=given, gamma_s=1.0
        )
    by_gb, by_en = (
        rules if isinstance(rules, code) else code(characteristic=rules.characteristic)
        for code in (GB50010, EN1992)
    )
    return by_gb, by_en


@dataclass(frozen=True)
class ShearCheck:
    """The worst one-way shear, in N/m, or the punching force at one place, in N."""

    kind: Literal["shear", "punching"]
    place: str
    force: float
    gb50010: float
    en1992: float
    load_factor: float
    """At which the first of the two is exceeded, with the constant loads held constant."""

    @property
    def utilisation(self) -> float:
        """The force over the lower resistance."""
        return self.force / min(self.gb50010, self.en1992)

    def values(self) -> dict[str, Any]:
        """For JSON."""
        return vars(self) | {"load_factor": self.load_factor if math.isfinite(self.load_factor) else None}

    def _texts(self, show: Display) -> list[str]:
        """The force and the two resistances."""
        kind: Kind = "line load" if self.kind == "shear" else "force"
        return [show(value, kind, 3) for value in (self.force, self.gb50010, self.en1992)]


def shear_warnings(
    checks: Sequence[ShearCheck], show: Display, load_factor: float = 1.0
) -> Iterator[Caution]:
    """One for shear and one for punching, if they come below the loads as given or at this factor."""
    for kind in ("shear", "punching"):
        failed = [each for each in checks if each.kind == kind and each.load_factor < max(load_factor, 1)]
        if not failed:
            continue
        worst = min(failed, key=lambda check: (check.load_factor, -check.utilisation))
        force, by_gb, by_en = worst._texts(show)
        subject = (
            "The shear at"
            if kind == "shear"
            else "The punching force" + " at" * (not worst.place.startswith("outside"))
        )
        others = f" This check comes first at {len(failed)} places in all." if len(failed) > 1 else ""
        way_out = " Thicken the slab, or give it links." * (worst.load_factor < 1)
        yield Caution(
            kind,
            f"{subject} {worst.place} is {force}, against {by_gb} by {GB50010.name} and {by_en} by "
            f"{EN1992.name}. By the codes the slab fails suddenly in {kind} at a load factor of "
            f"{worst.load_factor:.3g}.{others}{way_out}",
            worst.load_factor,
        )


def checks_table(checks: Sequence[ShearCheck], show: Display) -> Table:
    """The most highly used checks."""
    rows = [
        (f"{check.kind}, {check.place}", *check._texts(show))
        for check in sorted(checks, key=lambda check: -check.utilisation)[:_MOST_ROWS]
    ]
    return Table(rows, ("Screening under the given load", "force", GB50010.name, EN1992.name))


def by_strips(slab: Slab, rectangle: Rectangle) -> ShearCheck | None:
    """The load carried by strips in the direction that strains the concrete less, if any strip can stand."""
    plan = slab.plan
    assert plan.uniform_pressure
    checks, edges, (variable, constant) = [], rectangle.edges, plan.uniform_pressure
    for ends, span, normal in (
        (("west", "east"), rectangle.lx, (1, 0)),
        (("south", "north"), rectangle.ly, (0, 1)),
    ):
        end, other = sorted(ends, key=lambda side: (not edges[side].clamps, not edges[side].bears))
        near, far = edges[end], edges[other]
        if near.clamps or far.bears:
            share = 1.0 if not far.bears else 0.625 if near.clamps and far.hinged else 0.5
            steel, links = (
                steel_across(plan, np.zeros(1, dtype=int), np.array([normal])),
                np.array(plan.parts[0].links.ratio),
            )
            cut = cut_of(np.zeros((1, 1)), np.array([[-1.0 if near.clamps else 1.0]]), steel, links)
            length = max(share * span - cut.depth.item(), 0)
            by_gb, by_en = (rules.one_way(cut).value.item() for rules in screening_rules(slab))
            factor = (
                max(min(by_gb, by_en) / length - constant, 0) / variable if length * variable else math.inf
            )
            checks.append(
                ShearCheck("shear", f"the {end} edge", (variable + constant) * length, by_gb, by_en, factor)
            )
    return min(checks, key=lambda check: check.force, default=None)


def elastic_checks(slab: Slab, demand: "Demand") -> Iterator[ShearCheck]:
    """The worst section from d beyond the supports, and every place that may punch."""
    from fem_slab.checks.brittle.one_way import Sections
    from fem_slab.checks.brittle.punching import Punching

    both, sections = screening_rules(slab), Sections.of(demand, 1.0)
    if len(sections.points):
        factors = np.minimum(*map(sections.load_factors, both))
        worst = int(factors.argmin() if factors.min() else sections.utilisations(both[1]).argmax())
        by_gb, by_en = (sections.finding(rules, worst, factors[worst]) for rules in both)
        yield ShearCheck(
            "shear", by_en.place, by_en.demand, by_gb.resistance, by_en.resistance, by_en.load_factor
        )
    punching = Punching(demand)
    first, second = (
        {(ring.name, *ring.cone.acts_at[0]): ring for ring in punching.rings(rules)} for rules in both
    )
    for key in (key for key in first if key in second):
        force, found = first[key].gross(np.ones(1)).item(), (first[key].finding, second[key].finding)
        by_gb, by_en = found
        limits = (max(force, each.demand) / each.utilisation for each in found)
        yield ShearCheck(
            "punching",
            by_en.place,
            force,
            next(limits),
            next(limits),
            min(by_gb.load_factor, by_en.load_factor),
        )
