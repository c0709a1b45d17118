"""What a yield-line result warns of."""

from collections.abc import Iterator

from fem_slab.analyses.ranges import arching_left_out
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.cautions import Caution
from fem_slab.checks.screening import screen
from fem_slab.section.capacities import hand_moments
from fem_slab.structure.supports import FREE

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
    yield from (each for each in screen(slab).warnings if each.code != "restrained")
    yield from arching_left_out(slab)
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
