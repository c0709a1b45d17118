"""Brittle shear under every combination, with the loads that move at their worst for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fem_slab.analyses.worst.moving import PlacementSearch
from fem_slab.checks.brittle.demand import Demand
from fem_slab.checks.brittle.failure import Brittle
from fem_slab.checks.brittle.findings import Finding
from fem_slab.checks.brittle.punching import BendingStrength
from fem_slab.codes.rules import ShearRules
from fem_slab.errors import NoAnswerError
from fem_slab.progress import Progress
from fem_slab.slab.slab import Slab


class Sheared(NamedTuple):
    """A slab under one placed combination, and its checks."""

    slab: Slab
    brittle: Brittle

    @property
    def load_factor(self) -> float:
        """That of the first to fail."""
        return min((each.load_factor for each in self.brittle.findings), default=np.inf)

    @property
    def utilisation(self) -> float:
        """The largest."""
        return max((each.utilisation for each in self.brittle.findings), default=0.0)


@dataclass(frozen=True)
class ShearEnvelope:
    """The loading that fails first, and the worst of every loading at each place."""

    worst: Sheared
    findings: tuple[Finding, ...]


def shear_envelope(
    cases: Sequence[tuple[Slab, BendingStrength]], progress: Progress, rules: ShearRules | None = None
) -> ShearEnvelope:
    """By these `rules`, or the slab's code, or else the crack theory."""
    progress("Shear and punching")
    worst: list[Sheared] = []
    seen: list[tuple[Finding, ...]] = []
    for slab, strength in cases:

        def measure(placed: Slab, strength: BendingStrength = strength) -> float:
            if not placed.plan.loads:
                return np.inf
            try:
                found = Sheared(
                    placed, Brittle.of(placed, Demand.of(placed), strength, rules or placed.rules)
                )
            except NoAnswerError:
                if not placed.moves:
                    raise
                return np.inf
            name = placed.combination.name if placed.combination else None
            seen.append(tuple(replace(each, combination=name) for each in found.brittle.findings))
            worst[:] = [min([*worst, found], key=lambda each: (each.load_factor, -each.utilisation))]
            return found.load_factor or -found.utilisation

        if slab.moves and slab.combination:
            PlacementSearch(measure, measure, min(part.depth(0) for part in slab.plan.parts) / 2).worst(slab)
        else:
            measure(slab)
    return ShearEnvelope(
        worst[0],
        seen[0] if len(seen) == 1 else _worst_at_each_place([each for found in seen for each in found]),
    )


def _worst_at_each_place(findings: list[Finding]) -> tuple[Finding, ...]:
    alike: dict[tuple[str, str], list[Finding]] = {}
    for each in findings:
        place = (
            each.place if each.kind == "punching" else each.place.partition(" near ")[0].partition(" at (")[0]
        )
        alike.setdefault((each.kind, place), []).append(each)
    kept = {
        id(each): each
        for group in alike.values()
        for each in (
            min(group, key=lambda each: (each.load_factor, -each.utilisation)),
            max(group, key=lambda each: each.utilisation),
        )
    }
    return tuple(sorted(kept.values(), key=lambda each: (each.load_factor, -each.utilisation)))
