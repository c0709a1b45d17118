"""Whether the sections can turn far enough for a mechanism to form: neither too much steel nor too little."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.cautions import Caution
from fem_slab.checks.rows import Check
from fem_slab.codes.code import DesignCode
from fem_slab.codes.en1992 import EN1992
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.plastic import BLOCK
from fem_slab.slab.bars import Bars
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES, SQUARE, Face, Part, Plan, Support
from fem_slab.structure.placements import column_lines
from fem_slab.structure.shapes import segments

_DEEPEST_AXIS = 0.25  # x/d, EN 1992-1-1 clause 5.6.2
_LOW_OVER_MEAN = 0.7  # of the tensile strength, EN 1992-1-1 table 3.1


class _Set(NamedTuple):
    """The bars of one face and direction."""

    part: Part
    place: str
    area: float
    depth: float
    moment: float
    main: float | None  # the area of the bars that span, if these only run across them


def _sets(plan: Plan) -> Iterator[_Set]:
    across = _across_the_span(plan)
    for part in plan.parts:
        areas, axes = (*part.bottom.area, *part.top.area), (*part.bottom.axis, *part.top.axis)
        for index, (label, moment) in enumerate(zip(FACE_LABELS, hand_moments(part), strict=True)):
            if areas[index] and part.thickness:
                main = areas[index ^ 1] if index % 2 == across and not plan.has_turned_bars else None
                yield _Set(
                    part,
                    label if part.zone is None else f"{label}, zone {part.zone}",
                    areas[index],
                    part.thickness - axes[index],
                    moment,
                    main,
                )


def _across_the_span(plan: Plan) -> int | None:
    """The axis along which every support runs, from one side of the slab to the other."""
    if plan.ground or plan.beams or not plan.supports or any(each.is_column() for each in plan.supports):
        return None
    runs = segments(
        shapely.line_merge(shapely.union_all([each.geometry for each in plan.supports])).simplify(
            plan.tolerance
        )
    )
    reach, width = np.abs(runs[:, 1] - runs[:, 0]), np.ptp(np.reshape(plan.outline.bounds, (2, 2)), axis=0)
    return next(
        (axis for axis in range(2) if np.allclose(reach, np.eye(2)[axis] * width, atol=100 * plan.tolerance)),
        None,
    )


def detailing_checks(slab: Slab) -> list[Check]:
    """The least steel and the conditions for plastic analysis, by the slab's code. The worst come first."""
    plan, rules, found = slab.plan_of_all_cases, slab.rules, []
    for each in _sets(plan):
        assert each.part.thickness
        if rules is None:
            axis = each.area * each.part.steel.fy / (BLOCK * each.part.concrete.fc * each.depth)
            found.append(
                Check("ductility", each.place, None, axis, _DEEPEST_AXIS, f"as in {EN1992.name} 5.6.2", "x/d")
            )
            continue
        least, (axis, limit) = (
            rules.least_steel(each.depth, each.part.thickness, each.main),
            rules.ductility(each.area, each.depth),
        )
        found.append(Check("minimum-steel", each.place, None, least.value, each.area, *least[1:]))
        found.append(Check("ductility", each.place, None, axis, *limit))
    if rules and rules.support_ratio:
        found += _support_ratios(plan, rules)
        if slab.steel and (slab.steel.grade or "").endswith("A"):
            # Annex C: the strain at the highest load is 2.5 % in class A, and 5 % in class B.
            found.append(
                Check(
                    "ductility",
                    "steel of class A, by its strain",
                    None,
                    0.05,
                    0.025,
                    f"{rules.name} 5.6.2",
                    "εuk of class B",
                )
            )
    return sorted(
        {(each.kind, each.place): each for each in sorted(found, key=lambda each: each.utilisation)}.values(),
        key=lambda each: -each.utilisation,
    )


def _support_ratios(plan: Plan, rules: DesignCode) -> Iterator[Check]:
    """The mean hogging strength along each line of supports between two spans, over the mean sagging one."""
    assert rules.support_ratio
    low, high = rules.support_ratio
    regions, moments = (
        np.array([part.region for part in plan.parts]),
        np.reshape([hand_moments(part) for part in plan.parts], (-1, 2, 2)),
    )
    bars = np.array([part.directions for part in plan.parts])
    named = [(each.name, each.geometry) for each in plan.supports if each.is_wall() or each.is_clamped_edge()]
    named += [(each.name, each.line) for each in plan.beams] + [
        (f"the line of columns through {plan.show.point(line.centroid.coords[0], 1)}", line)
        for line in column_lines(plan)
    ]
    holding = shapely.union_all(
        [plan.held_along(Support.is_edge, Support.is_wall), *(line for _, line in named)]
    )
    near = 100 * plan.tolerance
    for name, line in named:
        start, end = max(
            segments(shapely.line_merge(line)), key=lambda ends: float(np.hypot(*(ends[1] - ends[0])))
        )
        normal, middle = (end - start)[::-1] * [1, -1] / np.hypot(*(end - start)), (start + end) / 2
        rays = shapely.linestrings(
            [middle + np.outer([near, plan.extent], sign * normal) for sign in (1, -1)]
        )
        spans, is_clamp = (
            shapely.intersects(rays, holding).sum(),
            plan.held_along(Support.is_clamped_edge).dwithin(shapely.Point(middle), near),
        )
        if spans + is_clamp < 2:
            continue
        across = np.sum(moments * (bars @ normal) ** 2, axis=2)
        hogging = np.average(
            across[:, 1], weights=shapely.area(shapely.intersection(regions, line.buffer(near)))
        )
        sagging = np.average(across[:, 0], weights=shapely.area(regions))
        if sagging:
            ratio, terms = float(hogging / sagging), {"m′": float(hogging), "m": float(sagging)}
            pair = (ratio, high) if ratio * ratio > low * high else (low, ratio)
            yield Check(
                "ductility",
                f"support over span moment at {name}",
                None,
                *pair,
                f"{rules.name} 5.6.2",
                f"{low:g} ≤ m′/m ≤ {high:g}",
                terms,
            )


def ductility_warnings(slab: Slab) -> Iterator[Caution]:
    """A warning for too little steel and one for too much, each naming the worst place."""
    failed = {each.kind: each for each in reversed(detailing_checks(slab)) if not each.passes}
    if least := failed.get("minimum-steel"):
        needed, given = least.amounts(slab.show)
        yield Caution(
            "minimum-steel", f"The steel ({least.place}: {given}) is below the {needed} of {least.clause}."
        )
    if not slab.code:
        yield from _cracking(slab)
    if (worst := failed.get("ductility")) and worst.formula.startswith(("x/", "c/")):
        yield Caution(
            "low-ductility",
            f"The neutral axis lies at x/d = {worst.demand:.2f} ({worst.place}), above "
            f"{worst.resistance:.2g}, so the concrete may crush before the mechanism forms. Thicken the "
            "slab or use less steel.",
        )
    elif worst:
        yield Caution(
            "low-ductility",
            f"{worst.clause} does not allow plastic analysis without a check of the rotations: see the "
            f"{worst.place}.",
        )


def _cracking(slab: Slab) -> Iterator[Caution]:
    """Against the mean tensile strength. Below the low one too, the slab is surely brittle."""
    assert slab.concrete
    low, show = slab.concrete.tensile_strength, slab.show
    mean = low if slab.concrete.ft else low / _LOW_OVER_MEAN
    sets = [
        (each.moment / ((each.part.thickness or 0) ** 2 / 6), each) for each in _sets(slab.plan_of_all_cases)
    ]
    if sets and min(stress for stress, _ in sets) < mean:
        stress, worst = min(sets, key=lambda pair: pair[0])
        yield Caution(
            "below-cracking-moment",
            f"The plastic moment ({worst.place}: {show(worst.moment, 'moment', 3)}) is below the cracking "
            f"moment of {show(worst.moment * mean / stress, 'moment', 3)}, so the bars may snap as the "
            "first crack opens. Provide at least your code's minimum steel.",
            decisive=any(each < low and bars.main is None for each, bars in sets),
        )


def _bars_of(face: Face) -> Bars:
    """Those that a zone takes from whatever lies under it, which may be another zone."""
    bars = Bars(area=face.area, axis=face.axis, angle=None if face.angle == SQUARE else face.angle)
    return bars.replace(diameter=face.diameter).by_cover() if any(face.diameter) else bars


def with_least_steel(slab: Slab) -> Slab:
    """The slab with each set of bars raised to its code's least, if it has a code."""
    if not (rules := slab.rules) or slab.given_by_moments:
        return slab
    for zone in (None, *range(len(slab.zones))):
        plan, faces = slab.plan_of_all_cases, {}
        parts, across = [part for part in plan.parts if part.zone == zone], _across_the_span(plan)
        for name in FACES if parts else ():
            face, areas = (
                getattr(parts[0], name),
                np.max([getattr(part, name).area for part in parts], axis=0),
            )
            thickness, raised = max(part.thickness or 0 for part in parts), areas.copy()
            for axis in sorted(np.flatnonzero(areas), key=lambda axis: axis == across):
                main = raised[1 - axis] if axis == across and not plan.has_turned_bars else None
                raised[axis] = max(
                    areas[axis], rules.least_steel(thickness - face.axis[axis], thickness, main).value
                )
            if (raised > areas).any():
                own = getattr(slab if zone is None else slab.zones[zone], name) or _bars_of(face)
                faces[name] = own.with_area(raised.tolist())
        if faces:
            zones = [
                each.replace(**faces) if index == zone else each for index, each in enumerate(slab.zones)
            ]
            slab = slab.replace(zones=zones, **(faces if zone is None else {}))
    return slab
