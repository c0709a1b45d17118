"""Whether sections have too much steel or too little, as far as can be told without their moments."""

from collections.abc import Iterator, Sequence

from fem_slab.cautions import Caution
from fem_slab.checks.bar_sets import BarSet, bar_sets, held
from fem_slab.checks.finding import Finding
from fem_slab.codes.en1992 import EN1992
from fem_slab.codes.rules import Resistance
from fem_slab.slab.slab import Slab

_DEEPEST_AXIS = 0.25  # x/d, EN 1992-1-1 clause 5.6.2
_LOW_OVER_MEAN = 0.7  # of the tensile strength, EN 1992-1-1 table 3.1


def uncoded_findings(slab: Slab) -> Iterator[Finding]:
    """Without a code: the depth of each neutral axis, and the bars that would snap even with the low ft."""
    for bars in bar_sets(slab.plan_of_all_cases):
        yield deep_compression(slab, bars)
        least = _as_strong_as_uncracked(bars, bars.part.concrete.tensile_strength)
        if least.value > bars.area:
            yield bars.finding("minimum-steel", least.value, bars.area, least, binding=False)


def against_least_steel(slab: Slab, bars: BarSet) -> Finding:
    """Its demand is the code's least area or, without one, that whose moment is the mean cracking moment."""
    assert slab.concrete
    if rules := slab.rules:
        least = rules.least_steel(bars.depth, bars.thickness, bars.main, held(slab.plan_of_all_cases))
    else:
        least = _as_strong_as_uncracked(
            bars, slab.concrete.ft or slab.concrete.tensile_strength / _LOW_OVER_MEAN
        )
    return bars.finding("minimum-steel", least.value, bars.area, least)


def _as_strong_as_uncracked(bars: BarSet, ft: float) -> Resistance:
    """Bars that only run across a span are not what holds it once it cracks."""
    fc = bars.part.concrete.fc
    moment = 0.0 if bars.is_across else ft * bars.thickness**2 / 6
    block = bars.depth - max(bars.depth**2 - 2 * moment / fc, 0) ** 0.5
    terms = {"ft": ft / 1e6, "h": 1e3 * bars.thickness, "d": 1e3 * bars.depth}
    return Resistance(block * fc / bars.part.steel.fy, "the cracking moment", "As·fy·z ≥ ft·h²/6", terms)


def deep_compression(slab: Slab, bars: BarSet) -> Finding:
    """The compressed share of the effective depth."""
    if rules := slab.rules:
        axis, limit = rules.ductility(bars.area, bars.depth)
        return bars.finding("ductility", axis, limit.value, limit, binding=rules.is_ductility_binding)
    limit = Resistance(_DEEPEST_AXIS, f"as in {EN1992.name} 5.6.2", "x/d", {})
    return bars.finding("ductility", bars.axis, limit.value, limit, binding=False)


def ductility_warnings(slab: Slab, findings: Sequence[Finding] | None = None) -> Iterator[Caution]:
    """One for too little steel, and one for too much. Without `findings`, every face counts as stretched."""
    if findings is None:
        sets = list(bar_sets(slab.plan_of_all_cases))
        findings = [check(slab, bars) for bars in sets for check in (against_least_steel, deep_compression)]
    if "minimum-steel" not in slab.accept and (worst := _worst_to_fail(findings, "minimum-steel")):
        given = slab.show(worst.resistance, "bar area")
        needed = slab.show(worst.demand, "bar area")
        message = f"The steel ({worst.place}: {given}) is below the {needed} of {worst.clause}"
        if slab.code:
            yield Caution("minimum-steel", f"{message}.")
        else:
            yield Caution("below-cracking-moment", f"{message}, so it may snap as the first crack opens.")
    if worst := _worst_to_fail(findings, "ductility"):
        yield Caution(
            "low-ductility",
            f"The neutral axis lies at x/d = {worst.demand:.2f} ({worst.place}), above "
            f"{worst.resistance:.2g}, so the concrete may crush before the mechanism forms. Thicken the "
            "slab or use less steel.",
        )
    elif worst := _worst_to_fail(findings, "redistribution"):
        yield Caution(
            "low-ductility",
            f"The plastic limit redistributes more than {worst.clause} allows: see the {worst.place}.",
        )


def _worst_to_fail(findings: Sequence[Finding], kind: str) -> Finding | None:
    failed = [finding for finding in findings if finding.kind == kind and not finding.passes]
    return max(failed, key=lambda finding: finding.utilisation, default=None)
