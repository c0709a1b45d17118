"""What the collapse load counts on: supports that pull or take moment, the other face's bars, and arching."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from fem_slab.cautions import Caution
from fem_slab.checks.statics import statics
from fem_slab.errors import NoAnswerError, SolverError, UnloadedError
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.mesh.triangulation import starting_size, triangulate
from fem_slab.models.adaptive import Method, Refinement, Start, refine, refine_to_collapse
from fem_slab.models.criterion import Criterion
from fem_slab.models.mitc.problem import build_plate
from fem_slab.models.mitc.strengths import SlicedStrengths
from fem_slab.models.model import State
from fem_slab.models.plate.bracket import solve_upper
from fem_slab.models.plate.model import PlateModel
from fem_slab.models.plate.plate import Plate
from fem_slab.progress import silent
from fem_slab.section.capacities import FACE_LABELS
from fem_slab.slab.slab import Slab
from fem_slab.solvers import cone
from fem_slab.solvers.threads import run_concurrently
from fem_slab.structure import Plan, Support
from fem_slab.structure.stability import require_held
from fem_slab.structure.tipping import rigid_motion

_NOTICEABLE_LIFTING = 0.01
_NOTICEABLE_PINNING = 0.05
# The corners of an ordinary simply supported slab without top bars come to a few per cent.
_NOTICEABLE_BARE_FACE = 0.1
_NOTICEABLE_ARCHING = 0.03
_GAP = 2e-3
_COARSER = 3  # times fewer elements


def support_warnings(plan: Plan, proven: Refinement | None, *, by_hand: bool) -> Iterator[Caution]:
    """`hold-down` and `fixed-columns`. Unless the collapse is `proven` already, that is done first."""
    criterion = Criterion.by_hand if by_hand else Criterion.of
    if all(each.is_clamped_edge() or not each.restraint.pull for each in plan.supports) and not proven:
        return
    try:
        proven = proven or refine_to_collapse(plan.without_arching(), Method(PlateModel(criterion)), silent)
    except NoAnswerError:
        return
    with run_concurrently(partial(_pinned, proven)) as on_pins:
        lifting, pinned = _lifting(proven), on_pins()
    if lifting:
        yield _caution(
            "hold-down",
            proven,
            lifting,
            "The supports must hold the slab down. If it can lift off them",
            "Make them resting if nothing ties it down",
        )
    if pinned:
        yield _caution(
            "fixed-columns",
            proven,
            pinned,
            "The columns must take the slab's moments. If they are pins",
            "Give each the moment that it can take",
        )


Weaker = Refinement | NoAnswerError


def _caution(code: str, proven: Refinement, weaker: Weaker, opening: str, way_out: str) -> Caution:
    closing = f'{way_out}, or vouch for it with accept = ["{code}"].'
    if isinstance(weaker, SolverError):
        return Caution(code, f"{opening}, it may carry less: the solver found no answer. {closing}")
    if isinstance(weaker, NoAnswerError):
        return Caution(
            code, f"{opening}, it carries nothing. {str(weaker).partition('. ')[0]}. {closing}", 0.0
        )
    within = min(weaker.last.load_factor, weaker.assured * (1 + weaker.method.accuracy))
    within = within if weaker.error <= 2 * weaker.method.accuracy else weaker.last.load_factor
    factor = max(within if weaker.last.excludes_unity else weaker.assured, 0.0)
    motion = rigid_motion(weaker.plan)
    loss = f"which is {100 * (1 - factor / proven.last.load_factor):.0f} % less"
    tips = f" {motion.words.rstrip(',')}." if motion and motion.load_factor <= 1.01 * factor else ""
    return Caution(code, f"{opening}, the load factor is {factor:.4g}, {loss}.{tips} {closing}", factor)


def _lifting(proven: Refinement) -> Weaker | None:
    """Every support lets go, but for a clamped edge, which is built in unless it pulls as a whole."""
    plan, last, symmetry = proven.plan, proven.last, proven.symmetry
    pulled = -last.support_forces.clip(max=0).sum() > _GAP * last.support_forces.sum()
    if not (pulled or any(each.footprint is not None for each in plan.supports)):
        return None
    balance = statics(
        symmetry.whole, last.support_points, last.support_forces, symmetry.mirrors, last.load_factor
    )
    lifting = compression_only(
        plan, [name for name, force in balance.reactions.items() if force < -_GAP * balance.load]
    )
    return _weaker(proven, lifting, _NOTICEABLE_LIFTING) if lifting.supports != plan.supports else None


def _pinned(proven: Refinement) -> Weaker | None:
    """Every column that stands free takes no moment."""
    fixed = [each for each in proven.plan.supports if each.footprint is not None and not each.tilts()]
    pins = {each.name for each in fixed if _stands_free(proven.plan, each)}
    plan = proven.plan.with_restraints(lambda each: each.name in pins, moment=0.0)
    return _weaker(proven, plan, _NOTICEABLE_PINNING) if pins else None


def compression_only(plan: Plan, pulling: Sequence[str] = ()) -> Plan:
    """The plan on supports that cannot pull.

    A clamped edge stays built in, unless it is one of the `pulling`.
    """
    return plan.with_restraints(
        lambda each: each.name in pulling if each.is_clamped_edge() else _stands_free(plan, each), pull=0.0
    )


def _stands_free(plan: Plan, support: Support) -> bool:
    """Whether it is no column that is built into a clamped edge or another column."""
    return support.footprint is None or not any(map(Support.clamps, plan.touching(support)))


def _weaker(proven: Refinement, plan: Plan, noticeable: float) -> Weaker | None:
    """The collapse of a variant, if it is noticeably lower.

    One figure is wanted, and a bracket twice as wide as the accuracy holds one that is that accurate.
    """
    lower, upper = (1 - noticeable) * proven.assured, (1 - noticeable) * proven.last.load_factor

    def enough(state: State[Any], error: float) -> bool:
        if state.load_factor >= upper:
            return (state.lower or 0) >= lower
        return error <= 2 * proven.method.accuracy

    try:
        require_held(plan)
        found = refine_to_collapse(plan, proven.beside, silent, _start(proven, plan, lower), enough)
    except UnloadedError:
        return None
    except NoAnswerError as error:
        return error
    # A finer mesh lowers an upper bound by itself, so only that on the same mesh is set against the first.
    if found.states[0].load_factor >= upper and found.last.load_factor >= lower:
        return None
    if not found.last.excludes_unity:  # The verdict hangs on it.
        closer = replace(found.beside, accuracy=found.method.accuracy / 4)
        with suppress(SolverError):
            return refine(plan, closer, silent, found.end, lambda state, _: state.excludes_unity)
    return found


def _start(proven: Refinement, plan: Plan, noticeably_less: float) -> Start:
    """The last mesh or, if a far coarser one proves the variant weaker, that one.

    The variant then breaks in another way, for which most of the later elements lie in the wrong place.
    """
    end, method = proven.end, proven.method
    if early := [each.mesh for each in proven.states if _COARSER * each.mesh.elements <= end.mesh.elements]:
        start = end._replace(mesh=early[-1]).of(plan)
        with suppress(NoAnswerError):
            above = method.model.solve_from_above(start.mesh, method.accuracy)
            if above.load_factor < noticeably_less:
                return start._replace(above=above)
    return end


def bare_face_warnings(slab: Slab) -> Iterator[Caution]:
    """A warning if the layered section stretches a face without bars, and leans on the other face's."""
    areas = zip(*((*part.bottom.area, *part.top.area) for part in slab.plan.parts), strict=True)
    bare = [label for label, each in zip(FACE_LABELS, areas, strict=True) if not all(each)]
    if not (bare and slab.counts_other_face):
        return
    mesh = _coarse_mesh(slab.plan.without_arching())
    whole = Criterion.of(mesh.plan.parts).thin()
    cracked = replace(whole, moments=(Criterion.by_hand(mesh.plan.parts).moments > 0) * whole.moments)
    try:
        load, less = (solve_upper(Plate(mesh, each), _GAP)[0].upper for each in (whole, cracked))
    except UnloadedError:
        return
    if less < (1 - _NOTICEABLE_BARE_FACE) * load:
        yield Caution(
            "bare-face",
            f"The slab cracks in a face that has no bars (none at: {'; '.join(bare)}). About "
            f"{100 * (1 - less / load):.0f} % of the load then hangs on the other face's bars, whose short "
            "lever arm depends on where they really lie, and the crack will be wide. Give that face its "
            "own bars.",
        )


def arching_warning(slab: Slab, without: float) -> Caution:
    """For a result that counts arching, and would have the load factor `without` it."""
    cause = "This result counts" if slab.arches else "The solid cannot leave out"
    return Caution(
        "arching",
        f"{cause} arching: parts of the slab push against each other in its plane. Design codes do not allow "
        f"that strength, and small-deflection theory overstates it. Without it the load factor is "
        f"{without:.4g}.",
        without,
    )


def arches_unasked(slab: Slab) -> bool:
    """Whether forces in the plane would add noticeably to the load."""
    sliced = SlicedStrengths.of(mesh := _coarse_mesh(slab.plan))
    problems = [build_plate(mesh, replace(sliced, arching=each)).problem for each in (True, False)]
    if not problems[0].load[~problems[0].held].any():
        return False
    load, less = (cone.solve(each, gap=_GAP, balance=_GAP).load_factor for each in problems)
    return less < (1 - _NOTICEABLE_ARCHING) * load


def _coarse_mesh(plan: Plan) -> SlabMesh:
    """For two loads whose error cancels in their ratio."""
    folded = Symmetry.of(plan.as_variable()).folded
    return triangulate(folded, starting_size(folded, across=5), spokes=16, max_elements=10**7)
