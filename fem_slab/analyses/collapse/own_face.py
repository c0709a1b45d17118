"""What the slab carries on each face's own bars, as hand design counts them."""

from collections.abc import Iterator
from typing import NamedTuple

from fem_slab.cautions import Caution
from fem_slab.errors import SolverError
from fem_slab.models.adaptive import Method, Refinement, Start, refine_to_collapse
from fem_slab.progress import silent
from fem_slab.section.capacities import hand_moments
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan
from fem_slab.structure.stability import OverloadedError

_NOTICEABLE = 0.1


class OwnFace(NamedTuple):
    """The collapse load factor with `other_face = false`, and its lower bound where one is proven."""

    load_factor: float
    lower: float | None


def own_face(slab: Slab, both: Refinement | None) -> OwnFace | None:
    """From the refinement with both faces' bars, if it stands. Its fields often bound this section too."""
    if slab.given_by_moments:
        return None
    if not both:
        return OwnFace(0.0, 0.0)
    if not both.plan.parts[0].other_face:
        return OwnFace(both.last.load_factor, both.last.lower)
    plan, model, last = both.plan.with_sections(other_face=False), both.method.model, both.last
    known = None
    symmetry, mesh, *_ = both.end.of(plan)
    if state := model.rescaled(mesh, last):
        known = OwnFace(max(state.load_factor, 0.0), 0.0)
        if state.gap <= both.method.accuracy and model.checked(symmetry, state):
            return OwnFace(state.load_factor, state.lower)
    method, start = going_on(both, plan)
    start = start._replace(above=state) if start.mesh is last.mesh else start
    try:
        found = refine_to_collapse(plan, method, silent, start).last
    except OverloadedError as error:
        return known if known and error.may_stand else OwnFace(0.0, known and 0.0)
    except SolverError:
        if known is None:
            raise
        return known
    return OwnFace(max(min(found.load_factor, (known or found).load_factor), 0.0), found.lower)


def going_on(both: Refinement, plan: Plan) -> tuple[Method, Start]:
    """How to refine the slab with each face's own bars.

    The first mesh serves, unless a face is now left with no strength, which needs a mesh of its own.
    """
    bare = not all(all(hand_moments(part)) for part in plan.parts)
    return both.beside, both.method.start(plan) if bare else both.end


def other_face_warnings(both: float, own: OwnFace) -> Iterator[Caution]:
    """A warning if much of the load factor `both` hangs on the other face's bars."""
    if own.load_factor < (1 - _NOTICEABLE) * both:
        yield Caution(
            "other-face",
            f"With each face's own bars the load factor is {own.load_factor:.4g}, which is "
            f"{100 * (1 - own.load_factor / both):.0f} % less. The rest comes from the bars of the face that "
            "is not stretched, whose short lever arm depends on where they really lie. Hand design leaves "
            "them out, and so does other_face = false.",
            own.load_factor,
        )
