"""One control perimeter of a place, and the force through it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats
from fem_slab.checks.finding import Finding
from fem_slab.checks.onset import judged_at, on_the_safe_side, onset
from fem_slab.codes.rules import PunchingSection, Resistance, ShearRules
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import Links
from fem_slab.structure.punching import Place
from fem_slab.structure.shapes import segments

# Patterns are tried with these weights on a place's moments over its perimeter's radius, beside its force.
_TURNS = np.exp(1j * np.arange(16) * np.pi / 8)
_LEANS = np.append(0, np.outer([0.3, 0.6, 1.2, 2.5, 6], _TURNS))


class BeamsShare(NamedTuple):
    """What the beams on a column may take off the slab."""

    force: Floats  # (3, sets): their elastic force, and its moments about the column's centre
    resistance: float = 0.0  # of all their ends together, in N
    width: float = 0.0  # of the perimeter that their webs take up, in m
    are_deep: bool = False


@dataclass(frozen=True, eq=False)
class Ring:
    """By one set of rules, with one choice of the combination's options."""

    rules: ShearRules
    forces: ElasticForces
    name: str
    place: Place  # whose force it carries
    outside_links: bool
    cone: PunchingSection  # with no force yet
    force: Floats  # (3, sets): the place's force, and its moments about its centre
    relief: Floats  # (sets,): what acts against it inside the perimeter
    beams: BeamsShare
    least: Floats  # (sets,): its share of the whole load in the plastic limit, which it is not below
    in_bending: float  # its force when the slab fails in bending
    taken: Flags

    @cached_property
    def weights(self) -> Floats:
        """(sets, constant and variable)."""
        return self.forces.weights(self.taken)

    def at_its_worst(self, factor: float = 1.0) -> "Ring":
        """With the options that use it most at a load factor."""
        if not len(self.taken):
            return self
        force = self.force - self.beams.force
        radius = self.cone.perimeter.whole.length / (2 * np.pi)
        leaning = np.column_stack([_LEANS.real, _LEANS.imag]) @ force[1:] / radius
        net = force[0] - self.relief
        effects = np.vstack([leaning + net, leaning - net, self.force[0]])
        options = np.unique(self.forces.worst(effects), axis=0)[::-1]
        used = self._used(self.forces.weights(options) @ [1, factor])
        return replace(self, taken=options[used.argmax()])

    def gross(self, weights: Floats) -> Floats:
        """The place's own force, for (n, sets) weights."""
        return np.asarray(np.maximum(np.abs(weights @ self.force[0]), weights @ self.least))

    def loaded(self, weights: Floats) -> PunchingSection:
        """The perimeter with the force that the beams leave to it, for (n, sets) weights."""
        moments = weights @ (self.force[1:] - self.beams.force[1:]).T
        sign = np.where(weights @ self.force[0] < 0, -1, 1)
        # A column with a moment and next to no force still shears the slab round it.
        by_moment = 1e-3 * np.linalg.norm(moments, axis=1) / self.cone.depth + 1e-9
        gross = np.maximum(self.gross(weights), by_moment)
        net = np.maximum(gross - sign * (weights @ (self.relief + self.beams.force[0])), 1e-3 * gross)
        acts_at = self.cone.acts_at + sign[:, None] * moments / net[:, None]
        of_bending = np.minimum(gross / max(self.in_bending, 1e-9), 1)
        return replace(self.cone, force=net, acts_at=acts_at, of_bending=of_bending)

    def _demand(self, weights: Floats, cone: PunchingSection, resistance: Floats) -> Floats:
        """Beams and slab share the force by resistance. Shallow beams take their elastic share at most."""
        if not self.beams.width:
            return cone.force
        whole = np.maximum(self.gross(weights) - weights @ self.relief, 0)
        beside = resistance * max(1 - self.beams.width / cone.perimeter.length, 0)
        together = np.maximum(beside + self.beams.resistance, resistance)
        shared = whole * resistance / together
        return np.asarray(shared if self.beams.are_deep else np.maximum(cone.force, shared))

    def _used(self, weights: Floats) -> Floats:
        cone = self.loaded(weights)
        resistance = np.min(
            [np.broadcast_to(way.value, len(weights)) for way in self.rules.punching(cone)], axis=0
        )
        return np.asarray(self._demand(weights, cone, resistance) / resistance)

    def _usage(self, constant: Floats, variable: Floats) -> Floats:
        return self._used(np.column_stack([constant.ravel(), variable.ravel()]) @ self.weights.T)[None]

    @cached_property
    def _as_given(self) -> tuple[float, Resistance]:
        """The demand, and the resistance by the weakest way to fail."""
        given = self.weights.sum(axis=1)[None]
        ways = self.rules.punching(self.loaded(judged_at(self._usage, 1, self.rules) * given))
        weakest = min(ways, key=lambda way: float(np.min(way.value)))
        demand = self._demand(given, self.loaded(given), np.atleast_1d(weakest.value))
        return demand.item(), on_the_safe_side(weakest, self.rules)

    @property
    def utilisation(self) -> float:
        """Under the loads as given."""
        demand, resistance = self._as_given
        return float(demand / resistance.value)

    def findings(self) -> list[Finding]:
        """That under the loads as given and, if other options make it fail sooner, theirs."""
        first = self.finding()
        if self.weights[:, 0].any() and 0 < first.load_factor < np.inf:
            other = self.at_its_worst(first.load_factor)
            if (other.taken != self.taken).any():
                return [first, other.finding()]
        return [first]

    def finding(self) -> Finding:
        """Under the loads as given."""
        factors = onset(self._usage, 1, self.rules)
        demand, resistance = self._as_given
        x, y = self.place.centre.tolist()
        return Finding(
            kind="punching",
            place=self.name,
            at=(x, y),
            demand=demand,
            resistance=resistance.value,
            unit="force",
            clause=resistance.clause,
            formula=resistance.formula,
            terms=resistance.terms,
            load_factor=factors.breaks.item(),
            carried=factors.carried.item(),
            owner=self.name,
            geometry=self.cone.perimeter.lines,
            covers=segments(self.cone.perimeter.whole),
        ).under(self.forces.placed(self.taken))

    def strengthened(self, steel: float, links: Links, outline: BaseGeometry) -> "Ring":
        """The same with the slab's bars multiplied, and with at least these links within its `outline`."""
        cone = replace(self.cone, ratio=steel * self.cone.ratio)
        if links.ratio:
            area = partial(link_area, [(outline, links.ratio)], cone.footprint)
            cone = replace(cone, links=links, link_area=area)
        return replace(self, cone=cone, in_bending=steel * self.in_bending)


def link_area(
    linked: Sequence[tuple[BaseGeometry, float]], footprint: BaseGeometry, inner: float, outer: float
) -> float:
    """That of the legs between two distances from a footprint, in some areas that each have their ratio."""
    if not linked:
        return 0.0
    band = footprint.convex_hull.buffer(outer).difference(footprint.convex_hull.buffer(inner))
    return float(sum(ratio * band.intersection(region).area for region, ratio in linked))
