"""Scaling the given steel until a hand mechanism just carries the loads."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import sqrt

from fem_slab.analytic.yield_lines.rectangle import least_steel_ratio
from fem_slab.analytic.yield_lines.work import WorkEquation, resultants
from fem_slab.errors import InputError
from fem_slab.progress import Progress
from fem_slab.section.capacities import ByFace, hand_moments
from fem_slab.slab.slab import Slab
from fem_slab.structure import XY, Face, Plan

Surplus = Callable[[Plan], Callable[[list[ByFace]], float]]
"""For a plan's loads: the resistance less the loads' effect, as a function of the parts' plastic moments."""

_RANGE = 1e9
_HALVINGS = 48
_TURNS, _LEAST_TRIED = 4, 0.01
_OTHER_PROPORTIONS = 1.02  # a change among the moments that may make another pattern the weakest
_LEVER_ARMS = (0.97, 0.85)  # of the effective depth: the range that goes with the least-steel formula


def scaled_moments(slab: Slab, scale: float, lever_arm: float | None) -> list[ByFace]:
    """The hand moments of each part of the slab with its steel multiplied."""

    def times(face: Face) -> Face:
        area, moment = (XY(scale * x, scale * y) for x, y in (face.area, face.moment))
        return replace(face, area=area, moment=moment)

    parts = (replace(part, bottom=times(part.bottom), top=times(part.top)) for part in slab.plan.parts)
    return [hand_moments(part, lever_arm) for part in parts]


def steel_scale(slab: Slab, surplus: Surplus, lever_arm: float | None) -> float | None:
    """The least multiple of the steel that leaves no shortfall, or None where no steel that fits does."""
    plan = slab.plan
    # The steel is part of the self-weight, though so small a part that a few rounds settle it.
    for _ in range(4 if slab.includes_self_weight else 1):
        left, low, high = surplus(plan), 1 / _RANGE, _RANGE
        if left(scaled_moments(slab, high, lever_arm)) < 0:
            return None
        for _ in range(_HALVINGS):
            middle = sqrt(low * high)
            low, high = (middle, high) if left(scaled_moments(slab, middle, lever_arm)) < 0 else (low, middle)
        try:
            plan = slab.with_steel_scaled(high).plan
        except InputError:
            return None
    return high


def reduction_factor(
    slab: Slab,
    equation: WorkEquation,
    alone: WorkEquation | None,
    weakest: Callable[[Plan, Sequence[ByFace]], WorkEquation],
    lever_arm: float | None,
    progress: Progress,
) -> float | None:
    """The given steel over the least that serves this pattern, and any that then takes over.

    `alone` is the weakest pattern under the constant loads alone, which the slab must carry too.
    """

    def scale_for(each: WorkEquation, *, only_constant: bool = False) -> float | None:
        def surplus(plan: Plan) -> Callable[[list[ByFace]], float]:
            loaded = plan.constant_alone() if only_constant else plan
            external = sum(piece.work for piece in resultants(loaded, each.mechanism))
            return lambda moments: each.folds.work(moments) + each.support_work - external

        return steel_scale(slab, surplus, lever_arm)

    scale = scale_for(equation)
    if scale and alone:
        unrelieved = scale_for(alone, only_constant=True)
        scale = unrelieved and max(scale, unrelieved)
    if scale is None:
        return None
    tried = scaled_moments(slab, 1.0, lever_arm)
    for turn in range(_TURNS if slab.plan.support_keys else 1):
        scaled = scaled_moments(slab, max(scale, _LEAST_TRIED), lever_arm)
        growth = [
            new / old
            for part in zip(tried, scaled, strict=True)
            for old, new in zip(*part, strict=True)
            if old
        ]
        growth += [1.0] * bool(slab.plan.support_keys)  # Beams and supports stay as they are.
        if (turn or slab.plan.loads_grow_alike) and max(growth) <= _OTHER_PROPORTIONS * min(growth):
            break
        progress("Looking for the pattern that sets the required steel")
        if (other := scale_for(weakest(slab.plan.as_variable(), scaled))) is None:
            return None
        scale, tried = max(scale, other), scaled
    return 1 / scale


def least_total_ratio(slab: Slab, lever_arm: float | None) -> tuple[float, float] | None:
    """The range of the least-steel formula, where it holds: bars, four like edges and a pressure."""
    plan, part = slab.plan, slab.plan.parts[0]
    rectangle, steel, thickness = plan.rectangle, slab.steel, part.thickness
    if slab.given_by_moments or not (rectangle and plan.uniform_pressure and steel and thickness):
        return None
    cover = part.bottom.axis.y if rectangle.ly <= rectangle.lx else part.bottom.axis.x
    if len(set(rectangle.edges.values())) > 1 or not plan.has_closed_form or not cover:
        return None
    levers = ((lever_arm or share) * (thickness - cover) for share in _LEVER_ARMS)
    low, high = (
        least_steel_ratio(
            rectangle.lx, rectangle.ly, sum(plan.uniform_pressure), lever, thickness, part.steel.fy
        )
        for lever in levers
    )
    return low, high
