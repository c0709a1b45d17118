"""The steel that each face needs on one mesh, found directly and without a record of trials."""

from dataclasses import dataclass

from fem_slab.analyses.design.first_yield.state import ElasticState, Stresses
from fem_slab.analyses.design.reductions import scaled
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.slab.slab import Slab

ReductionLimits = dict[str, tuple[float, float]]
"""For each face that is reduced, the Ft that gives the most steel that fits, and next to none."""

_CLOSE = 5e-4
_MOST_STEPS = 40


@dataclass(frozen=True)
class Demand:
    """Each face's steel as a multiple of the given steel, and the stresses with that steel."""

    scales: dict[str, float]
    stressed: ElasticState


def balance(
    slab: Slab,
    stresses: Stresses,
    limits: ReductionLimits,
    start: dict[str, float],
    *,
    shear: bool,
    only_add: bool = False,
) -> Demand:
    """Give each face the steel that its stresses ask for, until that steel gives the same stresses again.

    Steel attracts little stress, so this settles in a few steps. With `only_add` it ends as soon as every
    face stands. Without `shear`, tension alone counts.
    """
    scales = dict(start)
    for _ in range(_MOST_STEPS):
        stressed = stresses(scaled(slab, scales))
        wanted = {face: _shortfall(stressed, face, shear) * scale for face, scale in scales.items()}
        if only_add:
            wanted = {
                face: scale if wanted[face] <= scale else wanted[face] * (1 + _CLOSE)
                for face, scale in scales.items()
            }
        for face, (least, most) in limits.items():
            if wanted[face] * least > 1 and scales[face] * least > 1 - 1e-9:
                raise _not_enough(stressed, face)
            wanted[face] = min(max(wanted[face], 1 / most), 1 / least)
        if all(
            abs(wanted[face] / scale - 1) <= (0 if only_add else _CLOSE) for face, scale in scales.items()
        ):
            return Demand(scales, stressed)
        scales = wanted
    raise SolverError(f"The first-yield ratios did not settle in {_MOST_STEPS} steps.")


def _shortfall(stressed: ElasticState, face: str, shear: bool) -> float:
    """What a face's steel must be multiplied by if the stresses stay as they are."""
    return max(1 / stressed.tension_margin(face), stressed.shear_scale(face) if shear else 0.0)


def _not_enough(stressed: ElasticState, face: str) -> NoAnswerError:
    cause = "yields in tension" if stressed.tension_margin(face) < 1 else "crushes"
    return NoAnswerError(
        f"No amount of steel is enough: with the most that fits, the {face} layer still {cause}. "
        "Thicken the slab, or use the collapse criterion, which lets it redistribute."
    )
