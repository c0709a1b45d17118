"""A load that the slab is proven to carry, and one that is proven to break it."""

from collections.abc import Iterator

from fem_slab import units
from fem_slab.analyses.adaptive import Method, Refinement, refine_to_collapse, require_strength_left
from fem_slab.analyses.bounds.result import BoundsResult
from fem_slab.analyses.bounds.scope import scope_warnings
from fem_slab.analyses.options import element_limit, quantity
from fem_slab.analyses.ranges import require_strength
from fem_slab.cautions import Caution
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.progress import Progress, silent
from fem_slab.slab.slab import Slab
from fem_slab.structure.stability import require_held, require_load


def bounds(
    slab: Slab, *, gap: float | str = 0.02, max_elements: int = MAX_ELEMENTS, progress: Progress = silent
) -> BoundsResult:
    """A lower and an upper bound on the load factor at which a thin slab collapses in bending.

    The mesh refines itself until the upper bound is at most the share `gap` above the lower one, or until
    `max_elements` stops it. The bounds hold either way: each is checked afresh from its own field.
    """
    method = thin_method(gap, max_elements)
    require_strength(slab)
    require_held(slab.plan)
    require_load(slab.plan)
    refinement = refine_to_collapse(slab.plan, method, progress)
    require_strength_left(refinement)
    state = refinement.last
    assert isinstance(state, PlateState)
    warnings = (*_unfinished(refinement), *scope_warnings(slab, state.load_factor))
    return BoundsResult(slab=slab, warnings=warnings, _state=state, _origin=refinement.folding.origin)


def thin_method(gap: float | str, max_elements: int) -> Method:
    """The thin plate with the hand method's moments. Raises InputError if a limit makes no sense."""
    limit = element_limit(max_elements)
    return Method(PlateModel(Criterion.by_hand), quantity("gap", gap, units.RATIO, 1e-4, 0.5), None, limit)


def _unfinished(refinement: Refinement) -> Iterator[Caution]:
    gap, asked = refinement.error, refinement.method.accuracy
    if gap > asked:
        state = (
            f"The bounds are {100 * gap:.3g} % apart"
            if refinement.assured
            else "No load is proven to be carried"
        )
        yield Caution(
            "gap-not-reached",
            f"{state}, and a gap of {100 * asked:g} % was asked for. Both bounds still hold. "
            f"{refinement.way_out()}",
        )
