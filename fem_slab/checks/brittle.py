"""One-way shear, punching and the beams' shear, which fail without yielding. Every place has a finding."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.checks.audit import audit
from fem_slab.checks.beams import beam_sections, objection_to_links, unjudged_beams
from fem_slab.checks.finding import Finding, where
from fem_slab.checks.one_way import slab_sections
from fem_slab.checks.punching import BendingStrength, Punching
from fem_slab.checks.sections import Sections
from fem_slab.checks.stations import Site
from fem_slab.codes.crack_theory import CrackTheory
from fem_slab.codes.rules import ShearRules
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure.bearers import bearers


@dataclass(frozen=True, eq=False)
class Brittle:
    """Every section and control perimeter of a slab, by one set of rules."""

    forces: ElasticForces
    rules: ShearRules
    punching: Punching
    site: Site

    @classmethod
    def of(cls, forces: ElasticForces, in_bending: BendingStrength, code: ShearRules | None) -> "Brittle":
        """By a design code, or else by the critical shear crack theory."""
        part = forces.plan.parts[0]
        rules = code or CrackTheory(part.concrete, part.steel)
        punching = Punching(forces, rules, in_bending)
        return cls(forces, rules, punching, Site(forces, rules, punching.rings))

    @cached_property
    def sections(self) -> Sections:
        """The slab's own."""
        return slab_sections(self.site)

    @cached_property
    def beams(self) -> dict[str, list[Sections]]:
        """Those of each run of each beam."""
        beams: dict[str, list[Sections]] = {}
        for run in self.forces.plan.beams:
            if sections := beam_sections(self.forces, self.rules, run, self.site.punched):
                beams.setdefault(run.name, []).append(sections)
        return beams

    @cached_property
    def checked(self) -> list[Finding]:
        """The findings of the critical sections, of every perimeter, and of the beams."""
        findings = self.sections.findings()
        findings += [finding for ring in self.punching.rings for finding in ring.findings()]
        findings += [finding for runs in self.beams.values() for run in runs for finding in run.findings()]
        return [*findings, *unjudged_beams(self.forces)]

    def unchecked(self, findings: Sequence[Finding]) -> list[Finding]:
        """A finding for each place that has none among these, and for whatever the audit finds."""
        return [*self._handed_over(findings), *audit(self.forces, self.checked)]

    def _handed_over(self, findings: Sequence[Finding]) -> Iterator[Finding]:
        """Each repeats the check that takes its place over: the most used of those that lie nearest."""
        plan = self.forces.plan
        names = {finding.owner for finding in findings}
        names |= {name for ring in self.punching.rings for name in ring.place.members}
        takers = [finding for finding in self.checked if len(finding.covers)]
        lines = [shapely.multilinestrings(finding.covers) for finding in takers]
        beams = {finding.owner for finding in findings if finding.kind == "beam-shear"}
        for name, kind, shape in self._places():
            if name in (beams if kind else names):
                continue
            names.add(name)
            beams.add(name)
            x, y = shape.representative_point().coords[0]
            if not takers:
                continue  # Nothing spans. The audit says so if anything does.
            distances = shapely.distance(lines, shape)
            reach = distances.min() + max(part.thickness or 0 for part in plan.parts)
            taker = max((takers[index] for index in np.flatnonzero(distances <= reach)), key=_used)
            yield replace(
                taker,
                kind=kind or taker.kind,
                place=f"{name}, by the {taker.mode} {where(taker.place)}",
                at=(x, y),
                owner=name,
                geometry=shapely.LineString(),
                covers=np.zeros((0, 2, 2)),
            )

    def _places(self) -> Iterator[tuple[str, str | None, BaseGeometry]]:
        """Each that must have a finding: its name, the kind of that if it has its own, and where it is."""
        plan = self.forces.plan
        yield from ((bearer.name, None, bearer.shape) for bearer in bearers(plan) if bearer.kind != "beam")
        yield from ((place.name, None, place.footprint) for place in self.forces.places if place.walls)
        yield from ((load.name, None, load.geometry) for load in plan.loads if load.concentrated)
        yield from ((run.name, "beam-shear", run.line) for run in plan.beams)


def idle_links(brittle: Brittle) -> Iterator[Caution]:
    """A warning for each zone and each beam whose links do not count."""
    rules = brittle.rules
    plan = brittle.forces.plan
    objections = {f"of {run.name}": objection_to_links(rules, run) for run in plan.beams if run.inertia}
    for part in (part for part in plan.parts if part.links.ratio):
        punches = any(part.region.intersects(place.footprint) for place in brittle.forces.places)
        place = "of the slab" if part.zone is None else f"in zone {part.zone}"
        depth = part.depth(1) if punches else min(part.depth(0), part.depth(1))
        objections[place] = rules.objection(part.links, depth, part.thickness or 0, punching=punches)
    for place, objection in objections.items():
        if objection:
            yield Caution("links-not-counted", f"The links {place} are not counted, since {objection}.")


def _used(finding: Finding) -> float:
    return finding.utilisation
