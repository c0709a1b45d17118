"""The collapse load of a slab as it is given."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fem_slab.analyses.collapse.comparison import InBending, compare
from fem_slab.analyses.collapse.first_failure import balance_of, bending_strength, plastic_limit, with_failure
from fem_slab.analyses.collapse.frame import beam_actions, column_moments
from fem_slab.analyses.collapse.own_face import other_face_warnings, own_face
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.inputs import require_strength
from fem_slab.analyses.methods import chosen_method
from fem_slab.analyses.worst.bending import Envelope, Solved, envelope, named
from fem_slab.analyses.worst.shear import shear_envelope
from fem_slab.arguments import callback, public
from fem_slab.cautions import Caution
from fem_slab.checks.assumptions import arches_unasked, arching_warning, support_warnings
from fem_slab.checks.brittle.remedy import remedy
from fem_slab.checks.screening import screen, screen_shear
from fem_slab.errors import InputError, NoAnswerError, SolverError
from fem_slab.mesh.linework import bare_points
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import Method, Refinement, refine_to_collapse, require_strength_left
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.solvers.threads import run_concurrently
from fem_slab.structure.stability import require_held
from fem_slab.structure.tipping import rigid_motion

_WORST_IMBALANCE = 1e-3


@public
def collapse(
    slab: Case,
    *,
    model: str = "plate",
    accuracy: float | str | None = None,
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    search: bool = False,
    progress: ProgressOption = silent,
) -> CollapseResult:
    """The factor on the loads at which the slab collapses, and how it breaks.

    Of several load cases or combinations, the result is the one that governs. It is compared with the slab's
    own pattern, or with the closed form of a plain rectangle.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        model: "plate", which proves a lower and an upper bound, or "mitc7" or "solid", which estimate their
            error.
        accuracy: The gap between the bounds, or the error estimate, at which the mesh stops refining: a
            share, such as 0.02 or "2%". The default is 2 %, and 10 % for the solid.
        mesh_size: A length, in m or such as "250 mm". One mesh of this size is then used, and not refined.
        max_elements: The number of elements at which refinement stops, with a warning.
        search: Compare with searched yield lines where no closed form fits. It takes longer.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `CollapseResult`. Its `lower` is proven to be carried, and its `failure` is what breaks first.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.collapse("karst-cover")
        >>> round(result.lower, 1), round(result.load_factor, 1), result.governs
        (1.2, 1.2, 'shear')
    """
    slab, progress = analysable(slab), callback(progress)
    method = chosen_method(slab, model, accuracy, mesh_size, max_elements)
    slabs = loadings(slab)
    for each in slabs:
        require_analysable(each)
    return conclude(envelope(slabs, method, progress), search, progress)


def require_analysable(slab: Slab) -> None:
    """Refuse a slab without strength, without support, or with a force that would punch at once."""
    require_strength(slab)
    plan = slab.plan
    require_held(plan)
    if not slab.given_by_moments and len(points := bare_points(plan)):
        raise InputError(
            f"The force or the column at {plan.show.point(points[0])} has no size, and a slab that is given "
            "by bars has a shear limit, which a point exceeds under any load. Give it a size, such as "
            'size = ["300 mm", "300 mm"].'
        )


def conclude(cases: Envelope, search: bool, progress: Progress, *, advise: bool = False) -> CollapseResult:
    """The result of finished refinements, with its checks, its comparison and, to `advise`, a remedy."""
    slab, refinement = cases.governing
    with named(slab, silent):
        require_strength_left(refinement)
    last, symmetry, balance = refinement.last, refinement.symmetry, balance_of(refinement)
    if balance.imbalance > _WORST_IMBALANCE:
        raise SolverError(
            f"The reactions miss the load by {100 * balance.imbalance:.2g} %, so the result is withheld. "
            "Look for a load that is far smaller than the slab, or for outlines that almost touch."
        )
    plain = without_arching(refinement, progress)
    fields, in_bending = refinement.fields(), InBending.of(refinement)
    failure, sheared, shear = plastic_limit(refinement, fields), None, None
    with run_concurrently(partial(own_face, slab, plain)) as with_own_face:
        if not slab.given_by_moments:
            strengths = [
                (each.slab, bending_strength(each.refinement, in_bending if each.slab is slab else None))
                for each in cases.cases
            ]
            sheared = shear_envelope(strengths, progress)
            worst, brittle = sheared.worst
            failure = brittle.failure(worst, failure)
            shear = screen_shear(worst, last.load_factor, brittle.punching.demand, sheared.findings)
        progress("What the load relies on")
        screening = screen(
            slab, plain if plain and plain.last.lower is not None else None, quick=False, shear=shear
        )
        own = with_own_face()
    relied_on: list[Caution] = []
    if own:
        relied_on += _in_plane_warnings(slab, refinement, plain)
        relied_on += other_face_warnings(plain.last.load_factor if plain else 0.0, own)
    proof = last.proof if isinstance(last, PlateState) else None
    if proof and not proof.breaks and (motion := rigid_motion(slab.plan)):
        relied_on.append(Caution("unbroken", f"{motion.words} before it breaks. {motion.way_out}"))
    others = [warning for each in cases.cases if each.slab is not slab for warning in _about_another(each)]
    comparison, about_the_pattern = compare(slab, refinement, fields, in_bending, search, progress)
    return CollapseResult(
        slab=slab,
        warnings=(
            *refinement.warnings(),
            *relied_on,
            *with_failure(screening.warnings, failure),
            *about_the_pattern,
            *(each for each in dict.fromkeys(others) if each not in screening.warnings),
        ),
        fields=fields,
        model=refinement.method.model.name,
        load_factor=last.load_factor,
        lower=cases.lower,
        load_case=cases.governing.name,
        cases=cases.load_factors,
        _sheared=sheared.worst.slab if sheared else None,
        failure=failure,
        error_estimate=last.load_factor / cases.lower - 1 if cases.lower else refinement.error,
        own_face=own,
        shear_share=last.shear_share,
        meshes=tuple((state.mesh.elements, state.load_factor) for state in refinement.states),
        mirrors=len(symmetry.mirrors),
        statics=balance,
        column_moments=column_moments(proof) if proof else None,
        beams=beam_actions(proof, symmetry.origin) if proof else (),
        shear_checks=screening.checks,
        comparison=comparison,
        _in_bending=in_bending,
        brittle_checks=sheared.findings if sheared else (),
        remedy=remedy(*sheared.worst) if advise and sheared and sheared.worst.utilisation > 1 else None,
    )


def _about_another(case: Solved) -> Iterator[Caution]:
    """A combination that does not govern may still be the one that lifts the slab, or needs its columns."""
    yield from case.slab.plan.warnings
    proven = case.refinement if case.refinement.last.lower is not None else None
    for each in support_warnings(case.slab.plan, proven, by_hand=False):
        if (each.load_factor or 0) < 1:
            yield replace(each, message=f"Under {case.name}: {each.message}")


def without_arching(refinement: Refinement, progress: Progress) -> Refinement | None:
    """The refinement itself or, if it may arch, that of the proven plate. None if that cannot stand."""
    if refinement.method.model.name != "solid" and not refinement.plan.arching:
        return refinement
    progress("The proven plate, which does not arch")
    try:
        return refine_to_collapse(refinement.plan.without_arching(), Method(PlateModel()), silent)
    except SolverError:
        raise
    except NoAnswerError:
        return None


def _in_plane_warnings(slab: Slab, refinement: Refinement, plain: Refinement | None) -> Iterator[Caution]:
    """What arching is worth, and how the solid differs from the plate, whose mesh is much finer."""
    solid = refinement.method.model.name == "solid"
    arches = slab.arches or (solid and arches_unasked(slab))
    if arches:
        yield arching_warning(slab, plain.last.load_factor if plain else 0.0)
    if not (solid and plain):
        return
    plate, load = plain.last.load_factor, refinement.last.load_factor
    if load < plain.assured * 0.98:
        reason = "The solid lets shear and bending weaken each other, and the plate does not: take the lower."
    elif arches or load <= plate * (1 + refinement.error):
        return
    elif plain.last.shear_share > 0.05:
        reason = (
            "The solid can carry shear on concrete struts tied by the bars, which brittle concrete may not "
            "deliver: let the plate's answer stand."
        )
    else:
        reason = (
            "The solid's bricks are coarser, its bars all yield, and it confines the crushing concrete, "
            "which real cover may not: let the plate's answer stand."
        )
    yield Caution(
        "models-differ", f"The solid gives a load factor of {load:.3g} and the plate {plate:.3g}. {reason}"
    )
