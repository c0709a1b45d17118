"""What breaks first."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fem_slab.cautions import Caution
from fem_slab.checks.brittle.demand import Demand, is_linear
from fem_slab.checks.brittle.findings import Finding, where
from fem_slab.checks.brittle.one_way import Sections
from fem_slab.checks.brittle.punching import BendingStrength, Punching, Ring
from fem_slab.codes.crack_theory import CrackTheory
from fem_slab.codes.gb50010 import GB50010
from fem_slab.codes.rules import ShearRules
from fem_slab.slab.slab import Slab


class Failure(NamedTuple):
    """The lowest of the plastic limit, one-way shear and punching."""

    load_factor: float
    mode: str  # "bending", "shear" or "punching"
    place: str
    method: str

    @property
    def words(self) -> str:
        """Such as "in punching at column 3"."""
        return f"in {self.mode} {where(self.place)}".replace(" in the slab round", " round")


@dataclass(frozen=True, eq=False)
class Brittle:
    """Every section and control perimeter of a slab, by one set of rules."""

    rules: ShearRules
    sections: Sections
    punching: Punching

    @classmethod
    def of(
        cls, slab: Slab, demand: Demand, in_bending: BendingStrength, rules: ShearRules | None = None
    ) -> "Brittle":
        """By the critical shear crack theory, unless other `rules` are given."""
        assert slab.materials
        rules = rules or CrackTheory(*slab.materials)
        return cls(
            rules,
            Sections.of(demand, rules.start, clear_of_loads=rules.mechanical),
            Punching(demand, in_bending),
        )

    @cached_property
    def rings(self) -> list[Ring]:
        """The control perimeters."""
        return self.punching.rings(self.rules)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Those that fail first come first."""
        found = [*self.sections.findings(self.rules), *(ring.finding for ring in self.rings)]
        return tuple(
            sorted(found, key=lambda each: (float(f"{each.load_factor:.6g}"), -round(each.utilisation, 6)))
        )

    def failure(self, slab: Slab, plastic: Failure) -> Failure:
        """The first of these, unless the `plastic` limit is lower."""
        first = next(iter(self.findings), None)
        if first and first.load_factor > 0 and not is_linear(slab.plan):
            # The forces are not linear in the load, so look again at the load that matters.
            demand = Demand.of(slab, min(first.load_factor, plastic.load_factor))
            first = next(iter(Brittle.of(slab, demand, self.punching.in_bending, self.rules).findings), None)
        if first is None or first.load_factor >= plastic.load_factor:
            return plastic
        return Failure(first.load_factor, first.kind, first.place, first.method)


def second_opinion(slab: Slab, demand: Demand) -> Iterator[Caution]:
    """GB 50010's one-way shear lies far above the tests on deep slabs with little steel."""
    if isinstance(slab.rules, GB50010) and slab.materials:
        rules = CrackTheory(*slab.materials)
        findings = Sections.of(demand, rules.start, clear_of_loads=True).findings(rules)
        if (
            first := min(findings, key=lambda each: each.load_factor, default=None)
        ) and first.load_factor < 1:
            yield Caution(
                "shear",
                f"{GB50010.name} overrates one-way shear in deep slabs with little steel. With the same "
                f"design strengths, the {rules.name} has the slab fail {where(first.place)} at a load "
                f"factor of {first.load_factor:.3g}.",
                first.load_factor,
            )
