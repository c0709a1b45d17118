"""Brittle shear under every combination, with each check's loads at their worst for it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem_slab.assess.elastic import ElasticSlab
from fem_slab.assess.placement import PlacementSearch
from fem_slab.cautions import Caution
from fem_slab.checks.brittle import Brittle
from fem_slab.checks.finding import Finding, where
from fem_slab.checks.punching import BendingStrength
from fem_slab.checks.verdict import by_use
from fem_slab.errors import NoAnswerError
from fem_slab.slab.slab import Slab
from fem_slab.structure.placements import stands_beside_supports

_EXACT = 3  # placements that are solved again, where the supports give way


@dataclass(frozen=True, eq=False)
class Sheared:
    """A slab under one combination with its vehicles where they stand, and its checks."""

    slab: Slab  # with its loads where they are worst for the first check to fail
    elastic: ElasticSlab
    checks: tuple[Brittle, ...]
    """One, or where the supports give way, one for each of a few placements. The worst comes first."""
    findings: tuple[Finding, ...]

    @classmethod
    def of(cls, elastic: ElasticSlab, slab: Slab, strength: BendingStrength) -> "Sheared":
        """By superposition. If that does not hold, it still tells which placements to solve one by one."""
        forces = elastic.under(slab)
        checks = [Brittle.of(forces, strength, slab.rules)]
        if not elastic.holds(forces):
            slabs = [slab]
            if len(forces.options):
                worst = [
                    finding.placed for finding in sorted(checks[0].checked, key=by_use) if finding.placed
                ]
                distinct = [placed for index, placed in enumerate(worst) if placed not in worst[:index]]
                slabs += [slab.under(placed) for placed in distinct[:_EXACT] if placed != slab.combination]
            checks = [
                Brittle.of(elastic.exactly(each), strength, slab.rules) for each in slabs if each.plan.loads
            ]
        checks.sort(key=lambda brittle: _severity(brittle.checked))
        findings = [finding for brittle in checks for finding in brittle.checked]
        first = min(findings, key=lambda finding: _severity([finding]), default=None)
        return cls(
            slab.under(first.placed) if first and first.placed else slab,
            elastic,
            tuple(checks),
            tuple(findings),
        )

    @property
    def brittle(self) -> Brittle:
        """The worst of its checks."""
        return self.checks[0]

    @property
    def carried(self) -> float:
        """The least load factor of any finding, on the safe side."""
        return min((finding.carried for finding in self.findings), default=np.inf)

    @property
    def severity(self) -> float:
        """The least is the worst."""
        return _severity(self.findings)


def _severity(findings: Sequence[Finding]) -> float:
    """The load factor. Among those that fail under the constant loads, the worst is the most used."""
    carried = min((finding.carried for finding in findings), default=np.inf)
    return carried or min(map(by_use, findings))


def sheared(
    slab: Slab, strength: BendingStrength, elastic: Callable[[Slab], ElasticSlab] = ElasticSlab.of
) -> Sheared:
    """The worst of every placement of one combination, at each place."""
    if slab.combination and slab.combination.stands:
        worst = _driven(slab, strength)
    else:
        worst = Sheared.of(elastic(slab), slab, strength)
    worst = _at_failure(worst, strength)
    return replace(worst, findings=(*worst.findings, *worst.brittle.unchecked(worst.findings)))


def _driven(slab: Slab, strength: BendingStrength) -> Sheared:
    seen: list[Finding] = []
    worst: list[Sheared] = []

    def severity(placed: Slab) -> float:
        if not placed.plan.loads:
            return np.inf
        try:
            trial = Sheared.of(ElasticSlab.of(placed), placed, strength)
        except NoAnswerError:
            return np.inf  # It tips there, which the plastic limit finds.
        seen.extend(trial.findings)
        worst[:] = [min([*worst, trial], key=lambda placement: placement.severity)]
        return trial.severity

    assert slab.combination
    plan = slab.plan
    depth = min(part.depth(0) for part in plan.parts)
    start = slab.rules.start if slab.rules else 0.5
    known = {
        route.name: stands_beside_supports(plan, route, start * depth, 2 * depth) for route in plan.routes
    }
    PlacementSearch(severity, severity, depth / 2, known).worst(slab.under(slab.combination.at_its_fullest()))
    if not worst:
        return Sheared.of(ElasticSlab.of(slab), slab, strength)
    return replace(worst[0], findings=worst_at_each_place(seen))


def _at_failure(given: Sheared, strength: BendingStrength) -> Sheared:
    """Where the forces are not linear in the load, the load factors come from a solve near failure."""
    if not 0 < given.carried < np.inf:
        return given
    first = min(given.findings, key=lambda finding: finding.load_factor)
    factor = min(first.load_factor, strength.load_factor)
    if given.elastic.holds(given.elastic.under(given.slab), factor):
        return given
    again = Brittle.of(given.elastic.exactly(given.slab, factor), strength, given.slab.rules).checked
    breaks = min((finding.load_factor for finding in again), default=np.inf)
    carried = min((finding.carried for finding in again), default=np.inf)
    # The forces under the loads as given are exact, so they tell which side of 1 the factor lies on.
    if (carried < 1) != (given.carried < 1) or not np.isfinite(breaks):
        return given
    findings = []
    for finding in given.findings:
        load_factor = finding.load_factor * breaks / first.load_factor
        safe = finding.carried * carried / given.carried
        findings.append(replace(finding, load_factor=load_factor, carried=min(safe, load_factor)))
    return replace(given, findings=tuple(findings))


def worst_at_each_place(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Those that fail first and that are most used. The first to break come first."""
    by_place: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        by_place.setdefault((finding.kind, finding.owner if finding.is_judged else finding.place), []).append(
            finding
        )
    kept = []
    for group in by_place.values():
        kept.append(min(group, key=lambda finding: (float(f"{finding.load_factor:.6g}"), by_use(finding))))
        kept.append(min(group, key=lambda finding: (float(f"{finding.carried:.6g}"), by_use(finding))))
        kept.append(min(group, key=by_use))
    most_used = sorted(dict.fromkeys(kept), key=lambda finding: round(by_use(finding), 6))
    # Rounding keeps those that are alike in the order of their places.
    return tuple(sorted(most_used, key=lambda finding: float(f"{finding.load_factor:.6g}")))


def bending_only(slab: Slab, strength: BendingStrength) -> Iterator[Caution]:
    """For a method that leaves out shear: a warning if shear comes below the load factor of `strength`."""
    if slab.given_by_moments or not slab.plan.loads:
        return
    if (point := slab.plan.bare_point) is not None:
        reason = f"The force or column at {slab.show.point(point)} has no size, so it would punch."
        yield Caution("bending-only", f"This result leaves out shear. {reason}")
        return
    first = min(sheared(slab, strength).findings, key=lambda finding: finding.carried, default=None)
    if first and first.carried < strength.load_factor:
        yield Caution(
            "bending-only",
            f"This result leaves out shear. In {first.mode} {where(first.place)} the slab carries a load "
            f"factor of only {first.carried:.3g}. Collapse takes that into account.",
            first.carried,
        )
