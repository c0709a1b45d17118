"""Whether a code allows the moments that the plastic limit redistributes, place by place.

A place passes if it meets the conditions for plastic analysis. If it does not, it must resist the share δ of
its elastic moment, averaged over a strip.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.checks.bar_sets import BarSet
from fem_slab.checks.finding import Finding, Wanted
from fem_slab.checks.one_way import Cuts
from fem_slab.checks.stations import Stations
from fem_slab.checks.stretched import Stretch
from fem_slab.codes.code import DesignCode
from fem_slab.codes.rules import Resistance
from fem_slab.mesh.triangulation import starting_size
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.structure import Plan
from fem_slab.structure.bearers import bearers
from fem_slab.structure.punching import parts_at
from fem_slab.structure.rays import Obstacles

_STRIPS = 3  # across a span: about a flat slab's column strip
_CELLS = 8  # across a span. Each has one strip, through its largest moment
_SAMPLES = 24


def redistribution(stretch: Stretch, code: DesignCode) -> list[Finding]:
    """The findings of the strips, and the depth of the neutral axis in each face that is stretched."""
    findings = [finding for number in range(4) for finding in _Strips.of(stretch, code, number).findings()]
    is_elastic = all(finding.passes for finding in findings)
    for bars, at in stretch.bar_sets():
        if bars.area and not bars.is_across:
            axis, limit = code.ductility(bars.area, bars.depth)
            if axis > limit.value and is_elastic and not code.is_ductility_binding:
                axis = bars.axis
                limit = Resistance(bars.balanced, "on elastic moments, the bars yield", "x/d", limit.terms)
            findings.append(
                bars.finding("ductility", axis, limit.value, limit, at=at, binding=code.is_ductility_binding)
            )
    return findings


@dataclass(frozen=True, eq=False)
class _Strips:
    """Across one set of bars, wherever it is stretched."""

    stretch: Stretch
    code: DesignCode
    number: int  # in the order of a ByFace
    stations: Stations

    @classmethod
    def of(cls, stretch: Stretch, code: DesignCode, number: int) -> "_Strips":
        plan = stretch.forces.plan
        own = np.flatnonzero(stretch.is_stretched[:, number])
        if number < 2 and not code.is_class_a:  # The lower bound proves a span that is ductile.
            own = own[~_is_ductile(plan, code, number)[stretch.part[own]]]
        own = own[np.argsort(-stretch.moments[own, number], kind="stable")]
        cells = np.floor((stretch.points[own] - plan.outline.bounds[:2]) / starting_size(plan, _CELLS))
        own = own[np.unique(np.column_stack([cells, stretch.part[own]]), axis=0, return_index=True)[1]]
        normals = np.array([part.directions.reshape(4, 2)[number] for part in plan.parts])[stretch.part[own]]
        reach = np.full((len(own), 2), starting_size(plan, _STRIPS) / 2)
        return cls(stretch, code, number, Stations(stretch.points[own], normals, reach))

    @property
    def plan(self) -> Plan:
        return self.stretch.forces.plan

    @cached_property
    def _cuts(self) -> Cuts:
        obstacles = Obstacles.of(self.plan.outline, *(bearer.shape for bearer in bearers(self.plan)))
        return Cuts.of(self.stations, obstacles, _SAMPLES)

    @cached_property
    def _sampled(self) -> Indices:
        """(strips, samples): the parts."""
        return parts_at(self.plan, self._cuts.samples.reshape(-1, 2)).reshape(-1, _SAMPLES)

    def _strengths(self, face: int, parts: Indices) -> Floats:
        """(strips, samples): the plastic moments of a face across each strip, in such parts."""
        moments = np.reshape([hand_moments(part) for part in self.plan.parts], (-1, 2, 2))[parts, face]
        bars = np.array([part.directions[face] for part in self.plan.parts])[parts]
        return np.asarray(
            np.sum(moments * np.einsum("spbi,si->spb", bars, self.stations.normals) ** 2, axis=2)
        )

    def _moments(self) -> Floats:
        """(strips, sets): the mean across each.

        At a column's face the plate's own converge slowly, so they come by statics from a little way off.
        """
        plan = self.plan
        points, normals, _ = self.stations
        columns = shapely.union_all([bearer.shape for bearer in bearers(plan) if bearer.is_column])
        steps = np.array([part.thickness or 0 for part in plan.parts])[parts_at(plan, points)] / 2
        behind, ahead = (
            shapely.contains_xy(columns, *(points + way * steps[:, None] * normals).T) for way in (-1, 1)
        )
        steps *= behind.astype(float) - ahead
        samples = self._cuts.samples + (steps[:, None] * normals)[:, None]
        moments, shears = self.stretch.forces.response.mean(samples, self._cuts.weights)
        across = np.einsum("si,sj,sijc->sc", normals, normals, moments)
        return np.asarray(across - steps[:, None] * np.einsum("si,sic->sc", normals, shears))

    def findings(self) -> Iterator[Finding]:
        """The worst beside each support, of those that are plastic and of those that are not."""
        if not len(self.stations.points):
            return
        forces = self.stretch.forces
        face = self.number // 2
        effects = (1 - 2 * face) * self._moments()
        elastic = forces.most(effects)
        strength = np.sum(self._cuts.weights * self._strengths(face, self._sampled), axis=1)
        axes = [self.code.ductility(bars.area, bars.depth)[0] for bars in self._bar_sets]
        rule = self.code.redistribution(np.array(axes)[self._sampled].max(axis=1))
        demand = rule.value * elastic
        ratios = self._support_ratios(strength)
        is_plastic = self._is_plastic(ratios)
        # What is left after redistribution may be too little to stretch the face.
        counts = demand > self.stretch.least[self._sampled].min(axis=1)
        owners = self._owners()
        for owner in np.unique(owners[counts]):
            beside = counts & (owners == owner)
            if (own := np.flatnonzero(beside & ~is_plastic)).size:
                index = own[(demand[own] / np.maximum(strength[own], 1e-9)).argmax()]
                terms = {"δ": float(rule.value[index]), "m": float(elastic[index])}
                finding = self._finding(
                    index, owner, float(demand[index]), float(strength[index]), rule._replace(terms=terms)
                )
                yield finding.under(forces.placed(forces.worst(effects[index])))
            if owner and self.code.support_ratio and (own := np.flatnonzero(beside & is_plastic)).size:
                yield self._ratio_finding(own[elastic[own].argmax()], owner, ratios)

    @property
    def _bar_sets(self) -> list[BarSet]:
        return [BarSet(part, self.number) for part in self.plan.parts]

    def _is_plastic(self, ratios: Floats) -> Flags:
        """Which strips meet the conditions for plastic analysis."""
        code = self.code
        is_plastic = _is_ductile(self.plan, code, self.number)[self._sampled].all(axis=1)
        is_plastic &= code.allows_plastic_analysis(self.stretch.held)
        if code.support_ratio:
            low, high = code.support_ratio
            is_beyond = (ratios < low) | (ratios > high)
            is_plastic &= ~is_beyond.any(axis=1) & ~np.isnan(ratios).all(axis=1)
        return np.asarray(is_plastic)

    def _support_ratios(self, strength: Floats) -> Floats:
        """(strips, 2): each one's strength over that where any span on either side sags most."""
        ratios = np.full((len(strength), 2), np.nan)
        if self.number < 2 or not self.code.support_ratio:
            return ratios
        plan = self.plan
        forces = self.stretch.forces
        points, normals, _ = self.stations
        lines = Obstacles.of(
            plan.outline, *(bearer.shape for bearer in bearers(plan) if not bearer.is_column)
        )
        for side, way in enumerate((normals, -normals)):
            reach = np.outer(lines.reach(points, way, plan.extent), (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
            samples = (points[:, None] + reach[..., None] * way[:, None]).reshape(-1, 2)
            moments = forces.response.at(samples)[0] @ forces.fullest.sum(axis=1)
            sagging = np.einsum("si,sj,spij->sp", normals, normals, moments.reshape(-1, _SAMPLES, 2, 2))
            has_sagged = np.logical_or.accumulate(sagging > 0, axis=1)
            is_beyond = np.logical_or.accumulate(has_sagged & (sagging <= 0), axis=1)
            peak = np.where(is_beyond, 0, sagging).argmax(axis=1)
            rows = np.arange(len(peak))
            span = self._strengths(0, parts_at(plan, samples).reshape(-1, _SAMPLES))[rows, peak]
            sags = sagging[rows, peak] > self.stretch.least.min()
            ratios[sags, side] = strength[sags] / np.maximum(span[sags], 1e-9)
        return ratios

    def _owners(self) -> np.ndarray:
        """The support that each strip lies beside, or nothing."""
        supports = bearers(self.plan)
        owners = np.full(len(self.stations.points), "", dtype=object)
        if supports and self.number >= 2:
            tree = shapely.STRtree([bearer.shape for bearer in supports])
            reach = starting_size(self.plan, 2 * _CELLS)
            strip, nearest = tree.query_nearest(
                shapely.points(self.stations.points), reach, all_matches=False
            )
            owners[strip] = [supports[index].name for index in nearest]
        return owners.astype(str)

    def _finding(self, index: int, owner: str, demand: float, strength: float, rule: Resistance) -> Finding:
        x, y = self.stations.points[index].tolist()
        wants = []
        for bars in (self._bar_sets[part] for part in np.unique(self._sampled[index])):
            own = hand_moments(bars.part)[self.number]
            more = self.code.area_for(own + max(demand - strength, 0), bars.depth) - self.code.area_for(
                own, bars.depth
            )
            wants.append(Wanted(bars.part.zone, self.number, bars.area + more))
        return Finding(
            kind="redistribution",
            place=f"{FACE_LABELS[self.number]}, at {owner or self.plan.show.point((x, y), 1)}",
            at=(x, y),
            demand=demand,
            resistance=strength,
            unit="moment",
            clause=rule.clause,
            formula=f"δ·m, with δ = {rule.formula}",
            terms=rule.terms,
            binding=not self.code.checks_rotation,
            wants=tuple(wants),
        )

    def _ratio_finding(self, index: int, owner: str, ratios: Floats) -> Finding:
        assert self.code.support_ratio
        low, high = self.code.support_ratio
        least, most = float(np.nanmin(ratios[index])), float(np.nanmax(ratios[index]))
        demand, resistance = (most, high) if most * least > low * high else (low, least)
        rule = Resistance(0.0, f"{self.code.name} 5.6.2", f"{low:g} ≤ m′/m ≤ {high:g}", {})
        finding = self._bar_sets[0].finding("ductility", demand, resistance, rule, binding=False)
        return replace(
            finding,
            place=f"support over span moment at {owner}",
            at=tuple(self.stations.points[index].tolist()),
        )


def _is_ductile(plan: Plan, code: DesignCode, number: int) -> Flags:
    """(parts,): whether one set of bars leaves the neutral axis shallow enough for a hinge."""
    checks = [code.ductility(bars.area, bars.depth) for bars in (BarSet(part, number) for part in plan.parts)]
    return np.array([axis <= limit.value for axis, limit in checks])
