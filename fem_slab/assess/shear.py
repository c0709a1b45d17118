"""Brittle shear under every combination, with the loads that move at their worst for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem_slab.assess.elastic import elastic_forces, is_linear
from fem_slab.assess.placement import PlacementSearch
from fem_slab.cautions import Caution
from fem_slab.checks.brittle import Brittle
from fem_slab.checks.finding import Finding, where
from fem_slab.checks.punching import BendingStrength
from fem_slab.errors import NoAnswerError
from fem_slab.slab.slab import Slab


@dataclass(frozen=True, eq=False)
class Sheared:
    """A slab under one placed combination, and its checks."""

    slab: Slab
    brittle: Brittle
    findings: tuple[Finding, ...]

    @classmethod
    def of(cls, slab: Slab, strength: BendingStrength, factor: float = 1.0) -> "Sheared":
        """With forces that are exact at this load factor."""
        brittle = Brittle.of(elastic_forces(slab, factor), strength, slab.rules)
        name = slab.combination.name if slab.combination else None
        return cls(slab, brittle, tuple(replace(finding, combination=name) for finding in brittle.findings()))

    @property
    def carried(self) -> float:
        """The least load factor of any finding, on the safe side."""
        return min((finding.carried for finding in self.findings), default=np.inf)

    @property
    def severity(self) -> float:
        """The least is the worst. Among those that fail under the constant loads, that is the most used."""
        return self.carried or -max(finding.utilisation for finding in self.findings)


def sheared(slab: Slab, strength: BendingStrength) -> Sheared:
    """The worst placement of one combination. Its findings are the worst of every placement at each place."""
    seen: list[Finding] = []
    worst: list[Sheared] = []

    def severity(placed: Slab) -> float:
        if not placed.plan.loads:
            return np.inf
        try:
            trial = Sheared.of(placed, strength)
        except NoAnswerError:
            return np.inf  # It tips there, which the plastic limit finds.
        seen.extend(trial.findings)
        worst[:] = [min([*worst, trial], key=lambda placement: placement.severity)]
        return trial.severity

    if slab.moves and slab.combination:
        PlacementSearch(severity, severity, min(part.depth(0) for part in slab.plan.parts) / 2).worst(slab)
    if worst:
        return _at_failure(replace(worst[0], findings=worst_at_each_place(seen)), strength)
    return _at_failure(Sheared.of(slab, strength), strength)


def _at_failure(given: Sheared, strength: BendingStrength) -> Sheared:
    """Where the forces are not linear in the load, the load factors come from a solve near failure."""
    if is_linear(given.slab.plan) or not 0 < given.carried < np.inf:
        return given
    first = min(given.findings, key=lambda finding: finding.load_factor)
    again = Sheared.of(given.slab, strength, min(first.load_factor, strength.load_factor))
    breaks = min((finding.load_factor for finding in again.findings), default=np.inf)
    # The forces under the loads as given are exact, so they tell which side of 1 the factor lies on.
    if (again.carried < 1) != (given.carried < 1) or not np.isfinite(breaks):
        return given
    findings = []
    for finding in given.findings:
        load_factor = finding.load_factor * breaks / first.load_factor
        carried = finding.carried * again.carried / given.carried
        findings.append(replace(finding, load_factor=load_factor, carried=min(carried, load_factor)))
    return replace(given, findings=tuple(findings))


def worst_at_each_place(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Those that fail first and that are most used. The first to break come first."""
    by_place: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        by_place.setdefault((finding.kind, finding.owner), []).append(finding)
    kept = []
    for group in by_place.values():
        kept.append(min(group, key=lambda finding: (finding.load_factor, -finding.utilisation)))
        kept.append(min(group, key=lambda finding: (finding.carried, -finding.utilisation)))
        kept.append(max(group, key=lambda finding: finding.utilisation))
    return in_order(list(dict.fromkeys(kept)))


def in_order(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """The first to break come first. Rounding keeps those that are alike in the order of their places."""
    most_used = sorted(findings, key=lambda finding: -round(finding.utilisation, 6))
    return tuple(sorted(most_used, key=lambda finding: float(f"{finding.load_factor:.6g}")))


def bending_only(slab: Slab, strength: BendingStrength) -> Iterator[Caution]:
    """For a method that leaves out shear: a warning if shear comes below the load factor of `strength`."""
    if slab.given_by_moments:
        return
    if (point := slab.plan.bare_point) is not None:
        reason = f"The force or column at {slab.show.point(point)} has no size, so it would punch."
        yield Caution("bending-only", f"This result leaves out shear. {reason}")
        return
    first = min(sheared(slab, strength).findings, key=lambda finding: finding.carried, default=None)
    if first and first.carried < strength.load_factor:
        yield Caution(
            "bending-only",
            f"This result leaves out shear. In {first.kind} {where(first.place)} the slab carries a load "
            f"factor of only {first.carried:.3g}. Collapse takes that into account.",
            first.carried,
        )
