"""The collapse load by yield lines."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fem_slab import units
from fem_slab.analyses.inputs import governing_combination, quantity, require_ready, screened
from fem_slab.analyses.yield_line.required import (
    least_total_ratio,
    reduction_factor,
    scaled_moments,
    steel_scale,
)
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.analytic.yield_lines.rectangle import RectanglePattern, rectangle_pattern
from fem_slab.analytic.yield_lines.work import WorkEquation, work_equation
from fem_slab.arguments import callback, public
from fem_slab.cautions import Caution
from fem_slab.errors import InputError, NoAnswerError, UnloadedError
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.section.capacities import ByFace, hand_moments
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.slab import Slab
from fem_slab.structure import FREE, Plan
from fem_slab.structure.stability import OverloadedError

_ABOUT_THE_PROOF = ("gap-not-reached", "heavy-steel", "bending-only")
_UNRESISTED = "The slab carries no load: it can fold along lines that no bars cross on their tension side."


@public
def yield_line(
    slab: Case,
    *,
    search: bool = False,
    simplify: float | str = 0.005,
    check: bool = True,
    prove: bool = True,
    lever_arm: float | None = None,
    progress: ProgressOption = silent,
) -> YieldLineResult:
    """The collapse load and the required steel by straight yield lines, which err on the unsafe side.

    The pattern is the slab's own `pattern`, or else the closed form for a rectangle under uniform pressure.
    For any other slab it is searched for.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        search: Search for the pattern, even where there is a closed form or a given one.
        simplify: The share by which the load may rise for a searched pattern with fewer lines.
        check: Set the slab's own pattern against the search.
        prove: With `check`, set it against the proven load too.
        lever_arm: γ in m = As·fy·γ·d, such as 0.9. By default it comes from the stress block.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `YieldLineResult`.

    Examples:
        >>> import fem_slab as fs
        >>> bars, load = fs.Bars(moment="10 kN*m/m"), fs.Pressure("10 kPa")
        >>> square = fs.Slab(size=(4, 4), edges="simple", bottom=bars, top=bars, loads=[load])
        >>> round(fs.yield_line(square).load_factor, 3)  # 24·m / (q·L²)
        1.5
    """
    slab, progress = analysable(slab), callback(progress)
    simplify = quantity("simplify", simplify, units.RATIO, 0, 0.5)
    if lever_arm is not None:
        lever_arm = quantity("lever_arm", lever_arm, units.RATIO, 0.5, 1)
    slab = governing_combination(slab, progress)
    require_ready(slab)
    if slab.pattern and not search:
        result = _given(slab, lever_arm, progress)
        if check:
            result = replace(result, searched=_searched(slab, simplify, lever_arm, progress))
        if check and prove:
            from fem_slab.analyses.bounds.analysis import bounds

            proof = bounds(slab, progress=progress)
            about_proof = tuple(each for each in proof.warnings if each.code in _ABOUT_THE_PROOF)
            result = replace(result, lower=proof.lower, warnings=about_proof)
    elif has_closed_form(slab) and not search:
        result = _closed_form(slab, lever_arm)
    else:
        result = _searched(slab, simplify, lever_arm, progress)
    return replace(
        result,
        warnings=(*cautions(result), *result.warnings),
        least_total_ratio=least_total_ratio(slab, lever_arm),
    )


def has_closed_form(slab: Slab) -> bool:
    """Whether it is a rectangle on whole edges, with one section, square bars and a uniform pressure."""
    plan = slab.plan
    sections = {part.section for part in plan.parts}
    plain = len(sections) == 1 and not plan.has_turned_bars
    return plain and plan.rectangle is not None and plan.uniform_pressure is not None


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
    if has_closed_form(slab):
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


_NOTABLY_ABOVE = 1.03  # the search itself lies up to 1.4 % above the true load
_AT_THE_LIMIT = 2e-3  # of a parameter's range
_FREE_EDGE = Caution(
    "free-edge",
    "Beside a free edge, a hogging line across a supported corner can be far weaker than the closed forms. "
    "They can be 20 % too high with clamped edges, 45 % with light top steel, and twice the true load with "
    "none. Use --search, or search=True.",
)


def cautions(result: YieldLineResult) -> Iterator[Caution]:
    """The screening, then the limits of the method."""
    slab = result.slab
    yield from screened(slab)
    if result.reduction_factor is None:
        yield Caution(
            "no-steel-enough", "No amount of this steel that fits carries the loads. Thicken the slab."
        )
    if result.lever_arm and slab.given_by_moments:
        yield Caution("lever-arm-ignored", "The slab gives its moments, so the lever arm has no effect.")
    if result.method == "given":
        yield from _about_the_pattern(result)
    if result.method == "closed form" and _corners_may_break_off(result):
        yield _FREE_EDGE
    yield Caution("upper-bound", _upper_bound(result))


def _corners_may_break_off(result: YieldLineResult) -> bool:
    """Whether there is a free edge and a supported corner that is clamped or weak in hogging."""
    slab = result.slab
    assert slab.plan.rectangle
    edges = slab.plan.rectangle.edges
    if FREE not in edges.values() or not slab.plan.rectangle.corners(lambda edge: edge.bears):
        return False
    bars = hand_moments(slab.plan.parts[0], result.lever_arm)
    return (
        any(edge.clamps for edge in edges.values())
        or bars.top_x < bars.bottom_x
        or bars.top_y < bars.bottom_y
    )


def _upper_bound(result: YieldLineResult) -> str:
    text = "A yield-line load errs on the unsafe side, and leaves out shear."
    if result.method == "closed form":
        text += (
            " The closed forms have no corner fans: they give 48 m/L² for a clamped square that carries "
            "42.85, and 24 for a simple one without top steel that carries 21.4. The search includes fans."
        )
    return text + (" For a load that is proven to be carried, use bounds." if result.lower is None else "")


def _about_the_pattern(result: YieldLineResult) -> Iterator[Caution]:
    assert result.slab.pattern
    for name, (low, high) in result.slab.pattern.parameters:
        value = result.parameters[name]
        if min(value - low, high - value) < _AT_THE_LIMIT * (high - low):
            message = f"The load is least at {name} = {value:.4g}, the end of its range. Widen the range."
            yield Caution("parameter-at-limit", message)
    if result.searched is None:
        return
    own, least = result.load_factor, result.searched.load_factor
    if own > _NOTABLY_ABOVE * least or least < 1 <= own:
        verdict = " The slab does not carry its loads, though the given pattern says so." * (least < 1 <= own)
        yield Caution(
            "weaker-pattern",
            f"The given pattern overstates the load by at least {100 * (own / least - 1):.1f} %: "
            f"the search finds one that forms at a load factor of {least:.4g}.{verdict}",
        )
