"""Straight sections in one-way shear, each with its forces and its steel, and what they resist."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.checks.finding import Finding
from fem_slab.checks.onset import Onset, judged_at, on_the_safe_side, onset
from fem_slab.codes.rules import Cut, Resistance, ShearRules, cut_of
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import Links

_REVERSED = 0.3  # of a section's shear: with less the other way under any options, that sense cannot govern
_NEXT_TO_NONE = 1e-9  # N/m


@dataclass(frozen=True, eq=False)
class Sections:
    """Forces are per width, with a constant and a variable part. Each section is its own first image."""

    forces: ElasticForces
    rules: ShearRules
    points: Floats  # (sections, images, 2)
    ends: Floats  # (sections, images, 2, 2)
    owners: np.ndarray  # (sections, images): the name of the support or the load beside each, or nothing
    part: Indices
    shear: Floats  # (sections, parts), as far as the loads near a support count
    whole: Floats  # the same with all of them
    moment: Floats
    steel: Floats  # (sections, bottom and top, 3): the depth, Σ As·cos² and Σ As·cos⁴
    links: Floats  # (sections,): the ratio that counts
    taken: Flags  # (sections, options)
    width: float | None = None  # of a beam
    slenderness: float = 0.0

    @classmethod
    def at_their_worst(
        cls, forces: ElasticForces, rules: ShearRules, counted: Floats, **given: np.ndarray
    ) -> "Sections":
        """From `whole` shears and moments for each set of loads. Each section takes its own worst options.

        `counted` is (sections, sets): the share of each shear that adds to the demand.
        """
        shears = given.pop("whole")
        moments = given.pop("moment")
        own = np.arange(len(shears))
        senses = np.where(shears @ forces.fullest.sum(axis=1) < 0, -1, 1)
        if len(forces.options):
            # However small the variable loads are as given, their shear takes over as the load factor grows.
            variable = replace(forces, fixed=forces.fixed * [0, 1], options=forces.options * [0, 1])
            other = np.zeros(len(own), dtype=bool)
            for loads in (forces, variable):
                other |= loads.most(-senses[:, None] * shears) > _REVERSED * loads.most(
                    senses[:, None] * shears
                )
            own = np.append(own, own[other])
            senses = np.append(senses, -senses[other])
        whole = senses[:, None] * shears[own]
        reduced = np.where(whole > 0, counted[own] * whole, whole) * counted[own].any(axis=1, keepdims=True)
        taken = forces.worst(np.where(reduced.any(axis=1, keepdims=True), reduced, whole))
        weights = forces.weights(taken)
        shear, whole, moment = (
            np.einsum("ns,nsp->np", each, weights) for each in (reduced, whole, moments[own])
        )
        arrays = {name: values[own] for name, values in given.items()}
        return cls(forces, rules, shear=shear, whole=whole, moment=moment, taken=taken, **arrays)  # type: ignore[arg-type]

    def _cuts(self, constant: Floats, variable: Floats) -> tuple[Cut, Floats]:
        """At (sections, n) factors on the two kinds of load, with the whole shear beside them."""
        shear, whole, moment = (
            constant * each[:, :1] + variable * each[:, 1:] for each in (self.shear, self.whole, self.moment)
        )
        cut = cut_of(np.abs(shear), moment, self.steel, self.links[:, None])
        return cut._replace(slenderness=self.slenderness), np.abs(whole)

    def _usage(self, constant: Floats, variable: Floats) -> Floats:
        cut, whole = self._cuts(constant, variable)
        cracking = cut.shear / np.maximum(self.rules.one_way(cut).value, _NEXT_TO_NONE)
        return np.asarray(np.maximum(cracking, whole / self.rules.crushing(cut).value))

    @cached_property
    def _judged_at(self) -> Floats:
        return judged_at(self._usage, len(self.part), self.rules)

    @cached_property
    def onset(self) -> Onset:
        """The load factors at which each section fails."""
        return onset(self._usage, len(self.part), self.rules)

    @cached_property
    def utilisations(self) -> Floats:
        """(sections,): under the loads as given."""
        return np.asarray(
            (self._usage(self._judged_at, self._judged_at) / self._judged_at)[:, 0] / self.rules.safe_share
        )

    def chosen(self, which: Indices | Flags) -> "Sections":
        """Some of them."""
        arrays = {name: values for name, values in vars(self).items() if name in _BY_SECTION}
        return replace(self, **{name: values[which] for name, values in arrays.items()})

    def strengthened(self, steel: float, links: Links) -> "Sections":
        """The same with the bars multiplied, and with at least these links."""
        parts = self.forces.plan.parts
        counted = partial(self.rules.counted, links, punching=False)
        ratios = np.array(
            [counted(min(part.depth(0), part.depth(1)), part.thickness or 0).ratio for part in parts]
        )
        return replace(
            self, steel=self.steel * [1, steel, steel], links=np.maximum(self.links, ratios[self.part])
        )

    def findings(self) -> list[Finding]:
        """Those that fail first and that are most used, beside each owner and elsewhere in each part."""
        used = self.utilisations
        findings = []
        groups = np.where(self.owners == "", self.part[:, None].astype(str), np.char.add("of ", self.owners))
        for group in np.unique(groups):
            section, image = np.nonzero(groups == group)
            # Of those that fail at once or never, the most used is the worst.
            worst = {np.lexsort((-used[section], factors[section]))[0] for factors in self.onset}
            for index in sorted(worst | {used[section].argmax()}):
                finding = self.finding(section[index], image[index])
                findings.append(replace(finding, covers=self.ends[section, image]))
        return findings

    def finding(self, index: int, image: int = 0) -> Finding:
        """That of one section."""
        plan = self.forces.plan
        owner = str(self.owners[index, image])
        x, y = self.points[index, image].tolist()
        point = plan.show.point((x, y), 2)
        demand, resistance = self._governing(index)
        width = self.width or 1.0
        return Finding(
            kind="beam-shear" if self.width else "shear",
            place=f"{owner} near {point}" if owner else f"the slab at {point}",
            at=(x, y),
            demand=width * demand,
            resistance=width * resistance.value,
            unit="force" if self.width else "line load",
            clause=resistance.clause,
            formula=resistance.formula + ("·b" if self.width else ""),
            terms=resistance.terms | ({"b": 1e3 * width} if self.width else {}),
            load_factor=float(self.onset.breaks[index]),
            carried=float(self.onset.carried[index]),
            owner=owner,
            geometry=shapely.LineString(self.ends[index, image]),
        ).under(self.forces.placed(self.taken[index]))

    def _governing(self, index: int) -> tuple[float, Resistance]:
        """A section's demand, and its resistance by the way to fail that it uses most."""
        section = self.chosen(np.array([index]))
        factor = self._judged_at[[index]]
        cut, _ = section._cuts(factor, factor)
        ways = [
            (float(abs(section.shear.sum())), on_the_safe_side(self.rules.one_way(cut), self.rules)),
            (float(abs(section.whole.sum())), on_the_safe_side(self.rules.crushing(cut), self.rules)),
        ]
        return max(ways, key=lambda way: way[0] / max(way[1].value, _NEXT_TO_NONE))


_BY_SECTION = ("points", "ends", "owners", "part", "shear", "whole", "moment", "steel", "links", "taken")
