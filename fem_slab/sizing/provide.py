"""The steel to provide. One loop adds bars or links until the slab's own assessment passes."""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from fem_slab.assess.assessment import Assessment, as_checked
from fem_slab.assess.case import PlasticLimit, solved
from fem_slab.assess.limits import plastic_limits
from fem_slab.checks.bar_sets import bar_sets
from fem_slab.checks.ductility import deep_compression
from fem_slab.checks.finding import Finding, Wanted, where
from fem_slab.checks.verdict import by_use
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.models.adaptive import Method, Refinement, rescaled
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress, indented, silent
from fem_slab.sizing.beam_links import with_beam_links
from fem_slab.sizing.links import Remedy, Shortfall, cured, links_for, stock
from fem_slab.sizing.minimum import with_areas, with_least_steel
from fem_slab.sizing.reductions import scaled
from fem_slab.sizing.thickness import TooThinError
from fem_slab.sizing.trials import reduction_limits
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES, Links
from fem_slab.structure.stability import OverloadedError

_ROUNDS = 18
_ROUGH_ACCURACY = 0.06
_LOCAL_ROUNDS = 4  # after which links that keep falling short go everywhere
_SPARE = 1.005  # A lower bound varies from mesh to mesh by a part of its gap.
_STEP = 1.02  # between the multiples of the bars that are tried for shear


@dataclass(frozen=True)
class Provided:
    """A slab's bars and any links, and the assessment that they pass together."""

    bars: Slab
    remedy: Remedy | None
    assessment: Assessment


def provide(
    start: Slab,
    faces: tuple[str, ...],
    method: Method,
    progress: Progress,
    remedy: Remedy | None = None,
    alike: Refinement | None = None,
) -> Provided:
    """From the steel of `start` upward. `method` is that of `check`. Raises TooThinError if none passes.

    A refinement is `alike` if its bounds are in proportion to the steel: `check` would only repeat it.
    """
    bars = _as_drawn(start, faces)
    slope = 1.0  # of the load against the steel, on logarithmic scales
    before: Finding | None = None
    factor = 1.0
    link_rounds = 0
    # A floor on columns seldom passes at once, and what it lacks shows without a close plastic limit.
    is_rough = bars.given_by_bars and any(support.is_column() for support in bars.plan_of_all_cases.supports)
    for _ in range(_ROUNDS):
        progress("Checking the steel to provide")
        slab = remedy.added_to(bars) if remedy else bars
        is_rough = is_rough and not remedy and isinstance(method.model, PlateModel)
        if alike and (proof := rescaled(alike, slab.plan)) and proof.assured >= 1:
            assessment = Assessment(slab, method, known=(PlasticLimit(slab, proof),))
        elif is_rough:
            assessment = _roughly(slab, method)
        else:
            assessment = _first_to_fall_short(slab, method, progress)
        _require_upright(assessment)
        _require_ductile(assessment)
        linked = with_beam_links(bars, assessment)
        wants = _wanted(bars, faces, assessment)
        if linked is not bars or wants:
            bars = _as_drawn(with_areas(linked, wants), FACES if wants else faces)
            require_yielding(bars)
            before = None
            continue
        shears = any(finding.is_judged and not finding.passes for finding in assessment.brittle_findings)
        if is_rough and not shears:
            is_rough = False
            continue
        if assessment.load_factor >= 1:
            return Provided(bars, remedy, assessment)
        plastic = max((case.finding for case in assessment.cases), key=lambda finding: finding.utilisation)
        if shears:
            factor, remedy = _against_shear(assessment, bars, faces, remedy)
            link_rounds += 1
            if remedy and link_rounds >= _LOCAL_ROUNDS:
                remedy = remedy.everywhere()
            before = None
        elif plastic.kind == "shear" and (heavier := _against_slip(assessment, plastic, remedy)):
            factor, remedy, before = 1.0, heavier, None
        else:
            if before:
                slope = math.log(before.utilisation / plastic.utilisation) / math.log(factor)
            factor = _against_bending(bars, faces, plastic, slope)
            before = plastic
        bars = _as_drawn(scaled(bars, dict.fromkeys(faces, factor)), faces)
        require_yielding(bars)
    raise SolverError(f"The design did not settle on steel that passes in {_ROUNDS} rounds.")


def _wanted(slab: Slab, faces: tuple[str, ...], assessment: Assessment) -> list[Wanted]:
    """What a code's rules on steel ask of the slab. A zone of links has the bars that lie under it."""
    asked = []
    for finding in assessment.section_findings:
        if not finding.passes:
            asked += [want for want in finding.wants if finding.binding or FACES[want.number // 2] in faces]
    linked = assessment.slab.plan_of_all_cases.parts
    wants = []
    for want in asked:
        area = shapely.union_all([part.region for part in linked if part.zone == want.zone])
        under = [
            part
            for part in slab.plan_of_all_cases.parts
            if part.region.intersection(area).area > 1e-6 * area.area
        ]
        wants += [want._replace(zone=part.zone, area=_SPARE * want.area) for part in under]
    return wants


def _require_upright(assessment: Assessment) -> None:
    for finding in assessment.overturning:
        if not finding.passes:
            raise NoAnswerError(
                f"No steel keeps the slab from overturning about {finding.place}: under "
                f"{finding.combination} the utilisation is {finding.used}. Give it a wider base or, if its "
                'supports are tied down, say so with accept = ["hold-down"] under [slab].'
            )


def _require_ductile(assessment: Assessment) -> None:
    for finding in assessment.section_findings:
        if finding.kind == "ductility" and finding.binding and not finding.passes:
            raise TooThinError(
                f"It needs more steel ({finding.place}) than {finding.clause} allows.", finding.utilisation
            )


def _as_drawn(slab: Slab, faces: tuple[str, ...]) -> Slab:
    """With the least steel, and rounded up. A code's least holds in a face that is held too."""
    rounded = slab.with_steel_rounded_up(faces)
    raised = with_least_steel(rounded, FACES if slab.code else faces)
    return rounded if raised is rounded else _as_drawn(raised, faces)


def _roughly(slab: Slab, method: Method) -> Assessment:
    """That of `check` with a wide bracket, which is only for the loads at their fullest."""
    rough = replace(method, accuracy=max(method.accuracy, _ROUGH_ACCURACY))
    slabs = loadings(as_checked(slab), whole=True)
    if any(loaded.combination and loaded.combination.stands for loaded in slabs):
        return Assessment(as_checked(slab), rough, whole=True)
    known = plastic_limits(slabs, rough, silent, find=lambda loaded, *_: solved(loaded, rough, silent))
    return Assessment(as_checked(slab), rough, whole=True, known=known)


def _first_to_fall_short(slab: Slab, method: Method, progress: Progress) -> Assessment:
    """That of `check` or, if it passes, that of `collapse`. They differ where some loads are constant."""
    given = Assessment(as_checked(slab), method, indented(progress))
    whole = given.on_the_whole_load
    if whole.load_factor < 1 or not slab.plan_of_all_cases.variable_share:
        return whole
    try:
        _ = given.load_factor
    except OverloadedError:
        return whole  # It has proven the constant loads alone, and the variable ones add next to nothing.
    return given


def require_yielding(slab: Slab) -> None:
    """Plastic theory says nothing of bars that are still elastic when the concrete crushes."""
    for bars in bar_sets(slab.plan_of_all_cases):
        if bars.axis > bars.balanced:
            reason = "It needs so much steel that the concrete would crush before the bars yield."
            raise TooThinError(reason, bars.axis / bars.balanced)


def _against_bending(slab: Slab, faces: tuple[str, ...], plastic: Finding, slope: float) -> float:
    """What the bars are to be multiplied by."""
    most = 1 / reduction_limits(slab, faces)[0] / _SPARE
    if most <= 1:
        reason = f"With the most steel that fits, its utilisation {where(plastic.place)} is {plastic.used}."
        raise NoAnswerError(reason) if slab.given_by_moments else TooThinError(reason, plastic.utilisation)
    return min((_SPARE * min(plastic.utilisation, 4)) ** (1 / np.clip(slope, 0.05, 1)), most)


def _against_slip(assessment: Assessment, plastic: Finding, earlier: Remedy | None) -> Remedy | None:
    """Links for the plate's own limit in shear, which a truss with flat struts may pass."""
    part = assessment.slab.plan_of_all_cases.parts[0]
    ratio = earlier.links if earlier else 0.0
    concrete = part.concrete.tensile_strength / part.steel.fy  # the ratio of links that is about as strong
    shortfalls = [Shortfall(placement.brittle, FACES) for placement in assessment.shear]
    callouts = stock(shortfalls, _SPARE * plastic.utilisation * (ratio + concrete) - concrete)
    return Remedy(callouts[0], {}, shortfalls[0].plan).everywhere() if callouts else None


def _against_shear(
    assessment: Assessment, slab: Slab, faces: tuple[str, ...], earlier: Remedy | None
) -> tuple[float, Remedy | None]:
    """The lighter of more bars alone, and of links with no more bars than they need."""
    shortfalls = [Shortfall(brittle, faces) for placement in assessment.shear for brittle in placement.checks]
    factors = _ductile_multiples(slab, faces)
    options: list[tuple[float, Remedy | None]] = []
    with_links = _first(factors, lambda factor: links_for(shortfalls, factor, earlier) is not None)
    if with_links:
        options.append((with_links, links_for(shortfalls, with_links, earlier)))
    alone = _first(factors, lambda factor: cured(shortfalls, factor, Links()))
    if alone:
        options.append((alone, earlier))
    if not options:
        worst = min(assessment.brittle_findings, key=by_use)
        links = "Links are not enough" if stock(shortfalls, 0.0) else "It is too thin for links"
        raise TooThinError(
            f"In {worst.mode} {where(worst.place)} its utilisation is {worst.used}. {links}, "
            "and more bars cannot make it up.",
            worst.utilisation,
        )
    volume = sum(bars.area * bars.part.region.area for bars in bar_sets(slab.plan_of_all_cases))
    return min(options, key=lambda option: option[0] * volume + (option[1].volume if option[1] else 0.0))


def _ductile_multiples(slab: Slab, faces: tuple[str, ...]) -> list[float]:
    """From 1 up to where the bars no longer fit, or no longer allow a plastic analysis."""
    sets = [bars for bars in bar_sets(slab.plan_of_all_cases) if FACES[bars.number // 2] in faces]
    used = max(deep_compression(slab, bars).utilisation for bars in sets)
    most = min(1 / used, 1 / reduction_limits(slab, faces)[0]) / _SPARE
    return [_STEP**power for power in range(max(int(math.log(most, _STEP)), 0) + 1)]


def _first(values: Sequence[float], holds: Callable[[float], bool]) -> float | None:
    """The first of some rising values for which something holds, as it does for all that follow."""
    if holds(values[0]):
        return values[0]
    index = bisect.bisect_left(values, True, key=holds)
    return values[index] if index < len(values) else None
