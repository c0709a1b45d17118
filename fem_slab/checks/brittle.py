"""One-way shear and punching, which fail without yielding."""

from dataclasses import dataclass
from functools import cached_property

from fem_slab.checks.finding import Finding
from fem_slab.checks.one_way import Sections
from fem_slab.checks.punching import BendingStrength, Punching, Ring
from fem_slab.codes.crack_theory import CrackTheory
from fem_slab.codes.rules import ShearRules
from fem_slab.models.elastic.forces import ElasticForces


@dataclass(frozen=True, eq=False)
class Brittle:
    """Every section and control perimeter of a slab, by one set of rules."""

    rules: ShearRules
    sections: Sections
    punching: Punching

    @classmethod
    def of(cls, forces: ElasticForces, in_bending: BendingStrength, code: ShearRules | None) -> "Brittle":
        """By a design code, or else by the critical shear crack theory."""
        rules = code or crack_theory(forces)
        sections = Sections.of(forces, rules.start, clear_of_loads=rules.mechanical)
        return cls(rules, sections, Punching(forces, in_bending))

    @cached_property
    def rings(self) -> list[Ring]:
        """The control perimeters."""
        return self.punching.rings(self.rules)

    def findings(self) -> list[Finding]:
        """Those of the critical sections, and of every perimeter."""
        return [*self.sections.findings(self.rules), *(ring.finding() for ring in self.rings)]


def crack_theory(forces: ElasticForces) -> CrackTheory:
    """That for the slab's materials."""
    part = forces.plan.parts[0]
    return CrackTheory(part.concrete, part.steel)
