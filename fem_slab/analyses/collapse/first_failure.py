"""What the plastic analysis gives to the search for what breaks first."""

from collections.abc import Iterator, Sequence

from fem_slab.analyses.collapse.comparison import InBending
from fem_slab.cautions import Caution
from fem_slab.checks.brittle.failure import Failure
from fem_slab.checks.brittle.findings import sudden
from fem_slab.checks.brittle.punching import BendingStrength
from fem_slab.checks.statics import Statics, statics
from fem_slab.models.adaptive import Refinement
from fem_slab.models.fields import Fields

PLASTIC = "plastic limit"
_SLIGHT_SHEAR = 0.05


def plastic_limit(refinement: Refinement, fields: Fields) -> Failure:
    """Its place is where the mechanism goes down furthest."""
    last, down = refinement.last, fields.point_data["deflection"]
    deepest = fields.points[down >= down.max() - 1e-3 * abs(down.max()), :2]
    middle = deepest[((deepest - deepest.mean(axis=0)) ** 2).sum(axis=1).argmin()]
    place = f"the slab round {refinement.plan.show.point(middle, 1)}"
    return Failure(last.load_factor, "shear" if last.shear_share > 0.5 else "bending", place, PLASTIC)


def balance_of(refinement: Refinement) -> Statics:
    """The reactions at collapse."""
    last, symmetry = refinement.last, refinement.symmetry
    return statics(
        symmetry.whole, last.support_points, last.support_forces, symmetry.mirrors, last.load_factor
    )


def bending_strength(refinement: Refinement, thin: InBending | None = None) -> BendingStrength:
    """The collapse itself, or that of the `thin` plate where shear or arching has a part in it."""
    last, balance = refinement.last, balance_of(refinement)
    factor = last.load_factor
    if refinement.plan.punching_zones and (last.shear_share > _SLIGHT_SHEAR or last.lower is None):
        factor = (thin or InBending.of(refinement)).load_factor or factor
    return BendingStrength(
        factor, {name: force / (balance.load or 1.0) for name, force in balance.reactions.items()}
    )


def with_failure(warnings: Sequence[Caution], failure: Failure) -> Iterator[Caution]:
    """The screening's warnings, with a brittle failure in place of any that puts it later."""
    if failure.method == PLASTIC or any(
        each.code == failure.mode and (each.load_factor or 0) <= failure.load_factor for each in warnings
    ):
        yield from warnings
        return
    yield sudden(failure.mode, failure.place, failure.load_factor, failure.method)
    yield from (each for each in warnings if each.code != failure.mode)
