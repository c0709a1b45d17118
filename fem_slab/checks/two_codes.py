"""The same sections under GB 50010 and EN 1992-1-1, for comparison. Nothing else rests on these figures.

Without a code of its own, the case's `ft` serves as GB 50010's design strength.
Its `fc` serves as EN 1992-1-1's fck, with γc = 1.5, which errs low if it is a design strength already.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fem_slab.checks.brittle import Brittle
from fem_slab.checks.punching import BendingStrength, Punching
from fem_slab.codes.en1992 import EN1992
from fem_slab.codes.gb50010 import GB50010
from fem_slab.codes.rules import ShearRules
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.slab.slab import Slab


@dataclass(frozen=True)
class ShearCheck:
    """The worst one-way shear, in N/m, or the punching force at one place, in N."""

    kind: str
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


def two_codes(slab: Slab) -> tuple[ShearRules, ShearRules]:
    """GB 50010 and EN 1992-1-1. Under a code each has its own factors, once."""
    rules = slab.rules
    if rules is None:
        unfactored = GB50010(characteristic=slab.strengths, gamma_c=1.0, gamma_s=1.0)
        return unfactored, EN1992(characteristic=slab.strengths, gamma_s=1.0)
    chinese = rules if isinstance(rules, GB50010) else GB50010(characteristic=rules.characteristic)
    european = rules if isinstance(rules, EN1992) else EN1992(characteristic=rules.characteristic)
    return chinese, european


def shear_checks(slab: Slab, forces: ElasticForces) -> Iterator[ShearCheck]:
    """The worst section from d beyond the supports, and every place that may punch."""
    chinese, european = two_codes(slab)
    by_en = Brittle.of(forces, BendingStrength(1.0, {}), european)
    sections = by_en.sections
    if len(sections.part):
        others = replace(sections, rules=chinese)
        factors = np.minimum(others.onset.breaks, sections.onset.breaks)
        worst = int(factors.argmin() if factors.min() else sections.utilisations.argmax())
        section = sections.finding(worst)
        gb50010 = others.finding(worst).resistance
        factor = float(factors[worst])
        yield ShearCheck("shear", section.place, section.demand, gb50010, section.resistance, factor)
    european_rings = {(ring.name, *ring.place.centre): ring for ring in by_en.punching.rings}
    for ring in Punching(forces, chinese).rings:
        if other := european_rings.get((ring.name, *ring.place.centre)):
            force = ring.gross(ring.weights.sum(axis=1)[None]).item()
            findings = (ring.finding(), other.finding())
            gb50010, en1992 = (max(force, each.demand) / each.utilisation for each in findings)
            factor = min(each.load_factor for each in findings)
            yield ShearCheck("punching", ring.name, force, gb50010, en1992, factor)
