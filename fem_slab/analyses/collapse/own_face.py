"""What the slab carries on each face's own bars, as hand design counts them."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from fem_slab.analyses.adaptive import OverloadedError, Refinement, refine_to_collapse
from fem_slab.errors import Caution, SolverError
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.results import Progress

_NOTICEABLE = 0.1


class OwnFace(NamedTuple):
    """The collapse load factor with `other_face = false`, and its lower bound where one is proven."""

    load_factor: float
    lower: float | None


def own_face(both: Refinement, progress: Progress) -> OwnFace:
    """From the refinement with both faces' bars, whose fields often bound this section too."""
    if not both.slab.other_face:
        return OwnFace(both.last.load_factor, both.last.lower)
    slab, model, last = both.slab.replace(other_face=False), both.method.model, both.last
    known = None
    if isinstance(model, PlateModel) and isinstance(last, PlateState):
        state = model.weakened(slab, last)
        known = OwnFace(max(state.load_factor, 0.0), 0.0)
        if state.bracket.gap <= both.method.accuracy and model.checked(slab, both.frame, state):
            return OwnFace(state.load_factor, state.lower)
    progress("Each face's own bars")
    with suppress(*([SolverError] if known else [])):
        try:
            found = refine_to_collapse(slab, both.method, progress, both.end).last
        except OverloadedError as error:
            return known if known and error.may_stand else OwnFace(0.0, known and 0.0)
        return OwnFace(min(found.load_factor, (known or found).load_factor), found.lower)
    assert known
    return known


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
