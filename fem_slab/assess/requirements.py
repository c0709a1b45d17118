"""What a slab must have before its strength can be assessed."""

from fem_slab.errors import InputError
from fem_slab.slab.slab import Slab
from fem_slab.structure.stability import require_held


def require_strength(slab: Slab) -> None:
    """Raise InputError unless the slab has plastic moments or the materials to work them out.

    A slab with ribs is refused as well, since a solid section would overstate its strength.
    """
    if slab.ribs:
        raise InputError(
            "This analysis is for solid slabs, and the slab has [ribs]. "
            "Use waffle, or remove the ribs to analyse a solid slab of the same depth."
        )
    if not slab.given_by_moments and not (slab.concrete and slab.steel and slab.thickness):
        raise InputError(
            "The slab has no strength to analyse. Give [reinforcement.bottom] a moment, "
            "or give bars together with the thickness, [concrete] and [steel]."
        )


def require_analysable(slab: Slab) -> None:
    """Refuse a slab without strength, without support, or with a force that would punch at once."""
    require_strength(slab)
    plan = slab.plan
    require_held(plan)
    if not slab.given_by_moments and plan.bare_point is not None:
        raise InputError(
            f"The force or the column at {plan.show.point(plan.bare_point)} has no size, and a slab that is "
            "given by bars has a shear limit, which a point exceeds under any load. Give it a size, such as "
            'size = ["300 mm", "300 mm"].'
        )
