"""A slab's yield-line pattern: its own, a closed form, or the weakest that the search finds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fem_slab.analyses.yield_line.required import (
    least_total_ratio,
    reduction_factor,
    scaled_moments,
    steel_scale,
)
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.analytic.yield_lines.rectangle import RectanglePattern, rectangle_pattern
from fem_slab.analytic.yield_lines.work import WorkEquation, work_equation
from fem_slab.assess.requirements import require_strength
from fem_slab.cautions import Caution
from fem_slab.errors import InputError, NoAnswerError, UnloadedError
from fem_slab.progress import Progress
from fem_slab.section.capacities import ByFace
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan
from fem_slab.structure.stability import OverloadedError, require_held, require_load, require_stable

NOTABLY_ABOVE = 1.03  # the search itself lies up to 1.4 % above the true load
SIMPLIFY = 0.005
_AT_THE_LIMIT = 2e-3  # of a parameter's range
_UNRESISTED = "The slab carries no load: it can fold along lines that no bars cross on their tension side."


def hand_result(
    slab: Slab,
    progress: Progress,
    *,
    search: bool = False,
    simplify: float = SIMPLIFY,
    check: bool = True,
    lever_arm: float | None = None,
) -> YieldLineResult:
    """For a slab under one loading. With `check`, its own pattern is set against the search."""
    require_strength(slab)
    require_held(slab.plan)
    require_load(slab.plan)
    require_stable(slab.plan)
    if slab.pattern and not search:
        result = _given(slab, lever_arm, progress)
        if check:
            searched = _searched(slab, simplify, lever_arm, progress)
            factors = (result.reduction_factor or 0.0, searched.reduction_factor or 0.0)
            result = replace(result, searched=searched, reduction_factor=min(factors) or None)
    elif slab.plan.has_closed_form and not search:
        result = _closed_form(slab, lever_arm)
    else:
        result = _searched(slab, simplify, lever_arm, progress)
    return replace(result, least_total_ratio=least_total_ratio(slab, lever_arm))


def _closed_form(slab: Slab, lever_arm: float | None) -> YieldLineResult:
    rectangle, moments = slab.plan.rectangle, scaled_moments(slab, 1.0, lever_arm)
    assert rectangle

    def classical(bars: Sequence[ByFace]) -> RectanglePattern:
        return rectangle_pattern(rectangle.lx, rectangle.ly, rectangle.edges, bars[0])

    pattern = classical(moments)
    if pattern.pressure == 0:
        raise NoAnswerError(_UNRESISTED)
    equation = _standing(work_equation(slab.plan, moments, pattern.mechanism(rectangle.origin)), moments)
    scale = steel_scale(
        slab, lambda plan: lambda bars: classical(bars).pressure - sum(plan.uniform_pressure or ()), lever_arm
    )
    return YieldLineResult(
        slab=slab,
        method="closed form",
        name=f"{pattern.name}, in closed form",
        equation=equation,
        lever_arm=lever_arm,
        reduction_factor=scale and 1 / scale,
    )


def _searched(slab: Slab, simplify: float, lever_arm: float | None, progress: Progress) -> YieldLineResult:
    from fem_slab.analytic.yield_lines.search import search

    moments = scaled_moments(slab, 1.0, lever_arm)
    equation = _standing(search(slab.plan, moments, simplify, progress), moments)
    alone = None
    with suppress(UnloadedError):
        alone = _constant_alone(slab.plan, lambda plan: search(plan, moments, None), progress)
    if slab.plan.has_closed_form:
        classical = _closed_form(slab, lever_arm)
        if classical.load_factor <= equation.load_factor:
            equation = classical.equation
    factor = reduction_factor(
        slab, equation, alone, lambda plan, bars: search(plan, bars, None), lever_arm, progress
    )
    return YieldLineResult(
        slab=slab,
        method="search",
        name="the weakest that the search finds",
        equation=equation,
        lever_arm=lever_arm,
        reduction_factor=factor,
    )


def _given(slab: Slab, lever_arm: float | None, progress: Progress) -> YieldLineResult:
    from fem_slab.analyses.yield_line.given import minimised

    pattern, moments = slab.pattern, scaled_moments(slab, 1.0, lever_arm)
    assert pattern
    progress("Moving the given pattern")
    equation, parameters = minimised(slab.plan, moments, pattern)
    _standing(equation, moments)
    alone = None
    with suppress(InputError):  # The pattern moves none of them.
        alone = _constant_alone(slab.plan, lambda plan: minimised(plan, moments, pattern)[0], progress)
    factor = reduction_factor(
        slab, equation, alone, lambda plan, bars: minimised(plan, bars, pattern)[0], lever_arm, progress
    )
    return YieldLineResult(
        slab=slab,
        method="given",
        name="as given",
        equation=equation,
        lever_arm=lever_arm,
        reduction_factor=factor,
        parameters=parameters,
    )


def _constant_alone(
    plan: Plan, weakest: Callable[[Plan], WorkEquation], progress: Progress
) -> WorkEquation | None:
    """The weakest pattern under the constant loads alone, where the variable ones may relieve it."""
    if plan.loads_grow_alike:
        return None
    progress("Checking the constant loads alone")
    alone = weakest(plan.constant_alone())
    if alone.load_factor < 1:
        raise OverloadedError(0.0, alone.load_factor)
    return alone


def _standing(equation: WorkEquation, moments: Sequence[ByFace]) -> WorkEquation:
    """The equation, unless it shows that the slab takes no variable load."""
    # At a deflection of 1 m, a line that any bars cross does work of the order of their moment.
    if max(equation.internal_work, -equation.constant_work) <= 1e-7 * min(
        (value for part in moments for value in part if value), default=0
    ):
        raise NoAnswerError(_UNRESISTED)
    if equation.load_factor <= 0:
        raise OverloadedError(0.0, equation.internal_work / equation.constant_work)
    return equation


def about_the_pattern(result: YieldLineResult) -> Iterator[Caution]:
    """The warnings on a pattern that the slab gives."""
    if result.method != "given":
        return
    assert result.slab.pattern
    for name, (low, high) in result.slab.pattern.parameters:
        value = result.parameters[name]
        if min(value - low, high - value) < _AT_THE_LIMIT * (high - low):
            message = f"The load is least at {name} = {value:.4g}, the end of its range. Widen the range."
            yield Caution("parameter-at-limit", message)
    if result.searched is None:
        return
    own, least = result.load_factor, result.searched.load_factor
    if own > NOTABLY_ABOVE * least or least < 1 <= own:
        yield Caution(
            "weaker-pattern",
            f"The given pattern is not the weakest: the search finds one with a load factor of {least:.4g}.",
        )
