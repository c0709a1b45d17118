"""The tension reduction, the shear reduction and the margin for the mesh's error."""

import math
from functools import partial

from fem_slab.analytic.yield_lines.rectangle import rectangle_pattern
from fem_slab.errors import NoAnswerError
from fem_slab.models.adaptive import Start, refine_to_collapse, require_strength_left
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import silent
from fem_slab.section.capacities import hand_moments
from fem_slab.section.equivalent import layers, ratio_for_shear_gain, shear_gain
from fem_slab.sizing.thickness import TooThinError
from fem_slab.sizing.trials import Trials
from fem_slab.slab.slab import Slab
from fem_slab.solvers.bisection import Search, guided, midpoint
from fem_slab.structure import FACES

LARGEST_SHEAR_REDUCTION = 100.0
# Where shear starts to govern, each per cent of load costs three of steel, so the last trial must be close.
_SPARE = 0.005


class ShearLimitError(NoAnswerError):
    """No bending steel is enough, since the slab shears off."""


def reduce_tension(trials: Trials, plain: bool) -> float:
    """Ft: the largest factor that the steel can be divided by. Raises NoAnswerError if no steel is enough.

    The first mesh finds it roughly, unless one trial tells it.
    """
    limits = trials.limits()
    guess = min(max(_first_guess(trials), limits[0]), limits[1])
    if not trials.rough(guess, record=False):  # No multiple of the steel stops a fold that none crosses.
        plan = trials.reduced(guess).plan.as_variable()
        require_strength_left(refine_to_collapse(plan, trials.method, silent))
    if plain:
        search = midpoint(trials.refined, limits=limits)
    else:
        is_steered = isinstance(trials.method.model, PlateModel) and not trials.method.mesh_size
        rough = trials.curve(1.0)
        if not trials.proportional:
            # The steps on the later meshes take it from anywhere near.
            near = {"tolerance": 0.05, "spare": 0.25} if is_steered else {"tolerance": 0.004}
            rough = guided(trials.rough, start=guess, limits=limits, **near)
        start = rough.factor or limits[0]
        if is_steered and not trials.proportional and limits[0] < start < limits[1]:
            start = trials.steered(start)
        # Where only the variable loads are scaled, their factor must come as close as the whole load's.
        spare = min(_SPARE, 2 * _SPARE * trials.slab.plan.variable_share)
        search = guided(
            trials.refined, start=start, limits=limits, slope=rough.slope(), tolerance=spare / 5, spare=spare
        )
    if search.factor is not None:
        return search.factor
    best = max(load for _, load in search.trials)
    most = trials.refinements.get(min(search.trials)[0])
    if most:
        require_strength_left(most)
    reason = f"With the most steel that fits, the slab carries under {math.ceil(100 * best)} % of the load."
    if most and most.last.shear_share > 0.5:
        raise ShearLimitError(reason)
    reason += " A face or a direction that has no bars, or is held, may need some."
    if best < 0.01 or trials.slab.given_by_moments:
        raise NoAnswerError(f"No amount of steel is enough. {reason}")
    raise TooThinError(reason, 1 / best)


def reduce_shear(trials: Trials, slab: Slab, tension: float, plain: bool) -> float | None:
    """Fs: the largest factor that c and tan φ can be divided by, or None if the slab stands at any."""
    refinement, limits = trials.refinements[tension], (1.0, LARGEST_SHEAR_REDUCTION)
    fine = partial(trials.sheared, slab, refinement.end)
    if plain:
        factor = midpoint(fine, limits=limits).factor
    else:
        coarse, excess = partial(trials.sheared, slab, trials.first), _excess(trials, tension)
        if coarse(limits[1]) >= excess:  # As most slabs do, which are slender.
            rough = Search((), limits[1])
        else:
            rough = guided(lambda factor: coarse(factor) / excess, start=3, limits=limits, tolerance=0.03)
        start = rough.factor or 1.0
        # The ratio is very sensitive to Fs, but it is zero once plain concrete is enough.
        tolerance = 0.002
        if not any(shear_scales(slab, start / 1.2).values()):
            tolerance = 0.03
            fine = partial(trials.sheared, slab, Start(refinement.symmetry, refinement.states[-2:][0].mesh))
        factor = guided(fine, start=start, limits=limits, tolerance=tolerance, slope=rough.slope()).factor
    return None if factor == limits[1] else factor or 1.0


def shear_scales(slab: Slab, factor: float | None) -> dict[str, float]:
    """For each face, ρ₁ over the slab's own ratio: eq. 20, in the part that needs the most."""
    scales = dict.fromkeys(FACES, 0.0)
    for part in slab.plan.parts:
        for face, layer in zip(FACES, layers(part)[::2], strict=True):
            if factor and (ratio := min(layer.ratio)):
                gain = shear_gain(ratio, part.concrete, part.steel) / factor
                scales[face] = max(
                    scales[face], ratio_for_shear_gain(gain, part.concrete, part.steel) / ratio
                )
    return scales


def scaled(slab: Slab, scales: dict[str, float]) -> Slab:
    """The slab with each face's steel multiplied by its own factor."""
    for scale in sorted({*scales.values()} - {1}):
        slab = slab.with_steel_scaled(scale, faces=tuple(face for face in scales if scales[face] == scale))
    return slab


def margin(trials: Trials, tension: float) -> float:
    """What the least steel must be multiplied by for a lower bound of 1, as far as more steel fits.

    It is a Newton step, which the assessment of the steel to provide then proves. A model without a lower
    bound needs a load factor of 1 + its error estimate. Its first mesh then gives the curve of
    load against steel, scaled to pass through the accurate result.
    """
    least, limits = trials.refinements[tension], (trials.limits()[0], tension)
    if least.last.lower is None:
        wanted = _excess(trials, tension) * (1 + least.error)
        search = guided(
            lambda factor: trials.rough(factor, record=False) / wanted,
            start=tension,
            limits=limits,
            tolerance=0.004,
        )
        return tension / (search.factor or limits[0])
    # A lower bound varies from mesh to mesh by a part of its gap, and cannot be aimed more closely.
    spare = trials.slab.plan.variable_share * max(_SPARE, min(least.error, trials.method.accuracy) / 2) / 2
    proven = max(trials.on_all_loads(least, least.assured), 0.5)
    wanted = max((1 + spare) / proven, 1.0) ** (1 / trials.slope(tension, least.end, least.last))
    return float(min(wanted, tension / limits[0]))


def _first_guess(trials: Trials) -> float:
    """The hand method's factor where it has a formula, which spares the trials on a plateau of shear."""
    plan = trials.slab.plan
    if len(trials.faces) < 2 or not (plan.has_closed_form and plan.rectangle and plan.uniform_pressure):
        return 1.0
    rectangle = plan.rectangle
    pattern = rectangle_pattern(rectangle.lx, rectangle.ly, rectangle.edges, hand_moments(plan.parts[0]))
    return pattern.pressure / sum(plan.uniform_pressure) or 1.0


def _excess(trials: Trials, tension: float) -> float:
    """The first mesh's load factor over the accurate one, for the designed slab."""
    exact = [trial.load_factor for trial in trials.tension if trial.factor == tension][-1]
    return trials.rough(tension, record=False) / exact
