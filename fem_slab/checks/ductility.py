"""Whether the sections can turn far enough for a mechanism to form: neither too much steel nor too little."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from fem_slab.cautions import Caution
from fem_slab.checks.finding import Finding
from fem_slab.codes.code import DesignCode
from fem_slab.codes.en1992 import EN1992
from fem_slab.codes.rules import Resistance
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.plastic import BLOCK
from fem_slab.slab.slab import Slab
from fem_slab.structure import Part, Plan, Support
from fem_slab.structure.placements import column_lines
from fem_slab.structure.shapes import segments

_DEEPEST_AXIS = 0.25  # x/d, EN 1992-1-1 clause 5.6.2
_LOW_OVER_MEAN = 0.7  # of the tensile strength, EN 1992-1-1 table 3.1


class BarSet(NamedTuple):
    """The bars of one face and direction."""

    part: Part
    number: int  # in the order of a ByFace
    area: float
    depth: float
    thickness: float
    main: float | None  # the area of the bars that span, if these only run across them

    @property
    def axis(self) -> float:
        """x/d, if the bars yield."""
        return self.area * self.part.steel.fy / (BLOCK * self.part.concrete.fc * self.depth)

    def finding(self, kind: str, demand: float, resistance: float, rule: Resistance, **more: Any) -> Finding:
        """One about these bars."""
        zone = "" if self.part.zone is None else f", zone {self.part.zone}"
        return Finding(
            kind=kind,
            place=FACE_LABELS[self.number] + zone,
            at=self.part.region.representative_point().coords[0],
            demand=float(demand),
            resistance=float(resistance),
            unit="bar area" if kind == "minimum-steel" else None,
            clause=rule.clause,
            formula=rule.formula,
            terms=rule.terms,
            **more,
        )


def bar_sets(plan: Plan) -> Iterator[BarSet]:
    """Every set that has bars, in every part."""
    across = None if plan.has_turned_bars else _across_the_span(plan)
    for part in plan.parts:
        areas = (*part.bottom.area, *part.top.area)
        axes = (*part.bottom.axis, *part.top.axis)
        for number, area in enumerate(areas):
            if area and part.thickness:
                main = areas[number ^ 1] if number % 2 == across else None
                yield BarSet(part, number, area, part.thickness - axes[number], part.thickness, main)


def _across_the_span(plan: Plan) -> int | None:
    """The axis along which every support runs, from one side of the slab to the other."""
    if plan.ground or plan.beams or not plan.supports or any(map(Support.is_column, plan.supports)):
        return None
    lines = shapely.line_merge(shapely.union_all([support.geometry for support in plan.supports]))
    runs = segments(lines.simplify(plan.tolerance))
    reach = np.abs(runs[:, 1] - runs[:, 0])
    width = np.ptp(np.reshape(plan.outline.bounds, (2, 2)), axis=0)
    for axis in range(2):
        if np.allclose(reach, np.eye(2)[axis] * width, atol=100 * plan.tolerance):
            return axis
    return None


def section_findings(slab: Slab) -> list[Finding]:
    """The least steel and the conditions for plastic analysis. The worst come first."""
    findings = [*_too_little(slab), *deep_compression(slab), *_plastic_analysis(slab)]
    worst: dict[tuple[str, str], Finding] = {}
    for finding in sorted(findings, key=lambda finding: -finding.utilisation):
        worst.setdefault((finding.kind, finding.place), finding)
    return list(worst.values())


def _least_steel(slab: Slab, bars: BarSet) -> Resistance:
    """The code's. Without one, the steel whose plastic moment is the mean cracking moment."""
    if rules := slab.rules:
        return rules.least_steel(bars.depth, bars.thickness, bars.main)
    assert slab.concrete
    return _as_strong_as_uncracked(bars, slab.concrete.ft or slab.concrete.tensile_strength / _LOW_OVER_MEAN)


def against_least_steel(slab: Slab, bars: BarSet) -> Finding:
    """Its demand is the least area."""
    least = _least_steel(slab, bars)
    return bars.finding("minimum-steel", least.value, bars.area, least, waived="minimum-steel" in slab.accept)


def _as_strong_as_uncracked(bars: BarSet, ft: float) -> Resistance:
    """Bars that only run across a span are not what holds it once it cracks."""
    fc = bars.part.concrete.fc
    moment = ft * bars.thickness**2 / 6 if bars.main is None else 0.0
    block = bars.depth - max(bars.depth**2 - 2 * moment / fc, 0) ** 0.5
    terms = {"ft": ft / 1e6, "h": 1e3 * bars.thickness, "d": 1e3 * bars.depth}
    return Resistance(block * fc / bars.part.steel.fy, "the cracking moment", "As·fy·z ≥ ft·h²/6", terms)


def _too_little(slab: Slab) -> Iterator[Finding]:
    """Without a code there is a finding only where the bars would snap even with the low ft."""
    waived = "minimum-steel" in slab.accept
    for bars in bar_sets(slab.plan_of_all_cases):
        if slab.code:
            yield against_least_steel(slab, bars)
            continue
        least = _as_strong_as_uncracked(bars, bars.part.concrete.tensile_strength)
        if least.value > bars.area:
            yield bars.finding("minimum-steel", least.value, bars.area, least, waived=waived, binding=False)


def deep_compression(slab: Slab) -> Iterator[Finding]:
    """The compressed share of each effective depth."""
    rules = slab.rules
    for bars in bar_sets(slab.plan_of_all_cases):
        if rules:
            axis, limit = rules.ductility(bars.area, bars.depth)
        else:
            axis = bars.axis
            limit = Resistance(_DEEPEST_AXIS, f"as in {EN1992.name} 5.6.2", "x/d", {})
        yield bars.finding("ductility", axis, limit.value, limit, binding=False)


def _plastic_analysis(slab: Slab) -> Iterator[Finding]:
    """A code's further conditions for it."""
    plan = slab.plan_of_all_cases
    rules = slab.rules
    if not (rules and rules.support_ratio and plan.by_bars):
        return
    yield from _support_ratios(plan, rules)
    if slab.steel and (slab.steel.grade or "").endswith("A"):
        # Annex C: the strain at the highest load is 2.5 % in class A, and 5 % in class B.
        yield Finding(
            kind="ductility",
            place="steel of class A, by its strain",
            at=plan.outline.representative_point().coords[0],
            demand=0.05,
            resistance=0.025,
            unit=None,
            clause=f"{rules.name} 5.6.2",
            formula="εuk of class B",
            binding=False,
        )


def _support_ratios(plan: Plan, rules: DesignCode) -> Iterator[Finding]:
    """The mean hogging strength along each line of supports between two spans, over the mean sagging one."""
    assert rules.support_ratio
    low, high = rules.support_ratio
    regions = np.array([part.region for part in plan.parts])
    moments = np.reshape([hand_moments(part) for part in plan.parts], (-1, 2, 2))
    bars = np.array([part.directions for part in plan.parts])
    lines = [(wall.name, wall.geometry) for wall in plan.supports if wall.is_wall() or wall.is_clamped_edge()]
    lines += [(beam.name, beam.line) for beam in plan.beams]
    for line in column_lines(plan):
        lines.append((f"the line of columns through {plan.show.point(line.centroid.coords[0], 1)}", line))
    holding = shapely.union_all([plan.held_along(Support.is_edge), *(line for _, line in lines)])
    near = 100 * plan.tolerance
    for name, line in lines:
        start, end = max(segments(shapely.line_merge(line)), key=lambda ends: np.hypot(*(ends[1] - ends[0])))
        normal = (end - start)[::-1] * [1, -1] / np.hypot(*(end - start))
        middle = (start + end) / 2
        rays = shapely.linestrings([middle + np.outer([near, plan.extent], way) for way in (normal, -normal)])
        is_clamp = plan.held_along(Support.is_clamped_edge).dwithin(shapely.Point(middle), near)
        if shapely.intersects(rays, holding).sum() + is_clamp < 2:
            continue
        across = np.sum(moments * (bars @ normal) ** 2, axis=2)
        beside = shapely.area(shapely.intersection(regions, line.buffer(near)))
        hogging = float(np.average(across[:, 1], weights=beside))
        sagging = float(np.average(across[:, 0], weights=shapely.area(regions)))
        if not sagging:
            continue
        ratio = hogging / sagging
        demand, resistance = (ratio, high) if ratio**2 > low * high else (low, ratio)
        yield Finding(
            kind="ductility",
            place=f"support over span moment at {name}",
            at=tuple(middle.tolist()),
            demand=demand,
            resistance=resistance,
            unit=None,
            clause=f"{rules.name} 5.6.2",
            formula=f"{low:g} ≤ m′/m ≤ {high:g}",
            terms={"m′": hogging, "m": sagging},
            binding=False,
        )


def ductility_warnings(slab: Slab) -> Iterator[Caution]:
    """A warning for too little steel and one for too much, each naming the worst place."""
    light = [against_least_steel(slab, bars) for bars in bar_sets(slab.plan_of_all_cases)]
    if worst := _worst_to_fail(light):
        given = slab.show(worst.resistance, "bar area")
        needed = slab.show(worst.demand, "bar area")
        message = f"The steel ({worst.place}: {given}) is below the {needed} of {worst.clause}"
        if slab.code:
            yield Caution("minimum-steel", f"{message}.")
        else:
            yield Caution("below-cracking-moment", f"{message}, so it may snap as the first crack opens.")
    if worst := _worst_to_fail(list(deep_compression(slab))):
        yield Caution(
            "low-ductility",
            f"The neutral axis lies at x/d = {worst.demand:.2f} ({worst.place}), above "
            f"{worst.resistance:.2g}, so the concrete may crush before the mechanism forms. Thicken the "
            "slab or use less steel.",
        )
    elif worst := _worst_to_fail(list(_plastic_analysis(slab))):
        yield Caution(
            "low-ductility",
            f"{worst.clause} does not allow plastic analysis without a check of the rotations: see the "
            f"{worst.place}.",
        )


def _worst_to_fail(findings: list[Finding]) -> Finding | None:
    failed = [finding for finding in findings if not (finding.passes or finding.waived)]
    return max(failed, key=lambda finding: finding.utilisation, default=None)
