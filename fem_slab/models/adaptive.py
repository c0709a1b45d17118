"""Refining a model's mesh until its load factor is as accurate as was asked."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fem_slab.cautions import Caution
from fem_slab.errors import NoAnswerError, SolverError, UnloadedError
from fem_slab.mesh.refining import settle
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.fields import Fields
from fem_slab.models.model import CARRIES_NOTHING, Model, State
from fem_slab.progress import Progress, SoFar, indented
from fem_slab.section.capacities import ONE_WAY, direction_shares
from fem_slab.structure import FACES, Plan
from fem_slab.structure.stability import OverloadedError, require_stable

_ROOM = 1.001  # Constant loads that are proven to this factor leave the next solve some room.

Enough = Callable[[State[Any], float], bool]
"""Whether a state with this error already answers the question."""


class Start(NamedTuple):
    """A mesh of a slab, and the symmetry that it is folded by."""

    symmetry: Symmetry
    mesh: Any
    coarse: Any = None  # one that it was refined from

    def of(self, plan: Plan) -> "Start":
        """The same for a plan that has other steel or fewer loads."""
        symmetry = Symmetry.of(plan, self.symmetry.mirrors)
        return Start(symmetry, *(each and replace(each, plan=symmetry.folded) for each in self[1:3]))


@dataclass(frozen=True)
class Method:
    """A model, and how far to refine it."""

    model: Model[Any]
    accuracy: float = Model.default_accuracy
    mesh_size: float | None = None
    max_elements: int = MAX_ELEMENTS

    def start(self, plan: Plan) -> Start:
        """The mesh that refinement starts from."""
        symmetry = Symmetry.of(plan, given_mesh=self.model.takes_given_mesh)
        return Start(
            symmetry, self.model.first_mesh(symmetry, self.mesh_size, self.accuracy, self.max_elements)
        )


@dataclass(frozen=True)
class Refinement:
    """The collapse states on successive meshes, and the relative error of the last."""

    plan: Plan
    method: Method
    symmetry: Symmetry
    states: tuple[State[Any], ...]
    error: float
    limited: bool = False  # whether the limit on the elements stopped it
    coarse: Any = None  # a mesh that the last one was refined from
    alone: "Refinement | None" = None  # under the constant loads alone

    @property
    def last(self) -> State[Any]:
        """The state that is the answer."""
        return self.states[-1]

    @property
    def end(self) -> Start:
        """Its mesh, for another refinement to go on from."""
        return Start(self.symmetry, self.last.mesh, self.coarse)

    @property
    def assured(self) -> float:
        """The lower bound or, where nothing is proven, the load factor itself."""
        return self.last.load_factor if self.last.lower is None else self.last.lower

    @property
    def constant_factor(self) -> float:
        """What the constant loads alone could be multiplied by, at most."""
        return self.alone.last.load_factor if self.alone else math.inf

    def fields(self) -> Fields:
        """Those of the answer, on the whole slab."""
        return placed(self.last.fields, self.symmetry).unfolded(self.symmetry.placed_mirrors)

    def warnings(self, code: str = "accuracy-not-reached") -> Iterator[Caution]:
        """Warnings if the accuracy was not reached, or if its estimate cannot be trusted."""
        plan, lower = self.plan, self.last.lower
        strips_alike = plan.rectangle and plan.uniform_pressure and len(plan.parts) == 1
        if (
            lower is None
            and not strips_alike
            and any(min(direction_shares(part)) <= ONE_WAY for part in plan.parts)
        ):
            yield Caution(
                "one-way",
                "Where the bars run one way only, each strip stands alone. The mesh can hide a narrow one "
                "that is weak, so the load may be too high by more than the error estimate. Add "
                "distribution bars, or take the lower bound from the proven plate.",
            )
        if self.error > self.method.accuracy:
            state = f"The plastic limit is known only to within {100 * self.error:.2g} %"
            proof = "" if lower is None else " Both bounds still hold."
            way_out = "Finer meshes did not help, as can happen where a face or a direction has no steel."
            if self.method.mesh_size:
                way_out = "Choose a smaller mesh size, or leave it out so that the mesh refines itself."
            elif self.limited:
                way_out = (
                    f"It stopped at {self.last.mesh.elements:,} elements; raise --max-elements to go on."
                )
            yield Caution(
                code,
                f"{'No load is proven to be carried' if lower == 0 else state}, and "
                f"{100 * self.method.accuracy:g} % was asked for.{proof} {way_out}",
            )


def placed(fields: Callable[[], Fields], symmetry: Symmetry) -> Fields:
    """The fields of a folded plan, made and moved to the user's coordinates."""
    return fields().moved(symmetry.origin)


class _Step(NamedTuple):
    """The refinement as far as one mesh. Its last state is not yet checked, unless it is `final`."""

    refinement: Refinement
    finer: Any
    final: bool


def refine(
    plan: Plan,
    method: Method,
    progress: Progress,
    start: Start | None = None,
    enough: Enough = lambda *_: False,
) -> Refinement:
    """The plan's collapse states, until the error meets the accuracy, is `enough`, or a limit stops it."""
    model, accuracy = method.model, method.accuracy
    symmetry, first, coarse = start.of(plan) if start else method.start(plan)
    unchecked: list[Refinement] = []

    def checked(found: Refinement) -> Refinement | None:
        if (state := model.verified(symmetry, found.last, accuracy)) is None:
            progress(f"The fields on {found.last.mesh.elements:,} elements fail the check, and prove nothing")
            return None
        error = state.gap if state.lower else found.error
        return replace(found, states=(*found.states[:-1], state), error=error)

    def solved(mesh: Any, before: _Step | None) -> _Step:
        last = model.solve(mesh, accuracy)
        states = (*(before.refinement.states if before else ()), last)
        # A finer mesh could only lower a load factor that is zero already.
        error, finer = model.assess(states, accuracy) if last.load_factor > 0 else (0.0, None)
        progress(SoFar(f"plastic limit {bracket_words(last, error)}, on {mesh.elements:,} elements"))
        found = Refinement(plan, method, symmetry, states, error, coarse=coarse or (before and first))
        if error > accuracy and not enough(last, error):
            unchecked.append(found)
        elif proven := checked(found):
            return _Step(proven, None, final=True)
        return _Step(found, None if method.mesh_size else finer, final=False)

    def fits(mesh: Any) -> bool:
        return bool(mesh.elements * model.element_cost <= method.max_elements)

    def next_mesh(step: _Step) -> Any:
        mesh = step.finer
        if mesh is None or not fits(mesh):
            return mesh
        last = step.refinement.last
        for lower, finer in model.from_below(last, mesh, accuracy):
            progress(f"{mesh.elements:,} elements: lower bound about {lower:.3g}")
            hoped = replace(last, lower=lower)
            if not fits(finer) or enough(hoped, hoped.gap):
                break
            mesh = finer
        return mesh

    step, limited = settle(solved(first, None), next_mesh, solved, fits)
    if step.final:
        return step.refinement
    # The narrowest bracket is the best, and of estimates the last.
    unchecked.reverse()
    for found in sorted(unchecked, key=lambda each: each.last.load_factor - each.assured):
        if proven := checked(found):
            return replace(proven, limited=limited)
    raise SolverError("No field passed the independent check, so nothing is proven.")


def bracket_words(state: State[Any], error: float) -> str:
    """Such as "from 1.2 to 1.3, a gap of 8.3 %"."""
    if state.lower is None:
        return f"{state.load_factor:.4g} ± {100 * error:.2g} %"
    if not state.lower:
        return f"of at most {state.load_factor:.4g}"
    return f"from {state.lower:.4g} to {state.load_factor:.4g}, a gap of {100 * error:.1f} %"


def _carried_alone(plan: Plan, method: Method, progress: Progress, start: Start) -> Refinement | None:
    """The slab under its constant loads alone, refined just far enough to tell their factor from 1.

    The main solve cannot tell: the other loads may hold the slab down, as on the span behind a cantilever.
    There is nothing to refine if no constant load acts where the slab can move.
    """
    require_stable(plan)
    if not plan.total_load(0):
        return None

    def decided(state: State[Any], error: float) -> bool:
        if state.lower is None:
            return state.load_factor < 1 or state.load_factor > 1 + 3 * error or error <= method.accuracy
        return state.load_factor < 1 or state.lower > _ROOM

    progress("The constant loads alone")
    progress = indented(progress)
    closely = replace(method, accuracy=min(method.accuracy, 0.005))
    try:
        if start.coarse:  # They seldom come near the limit, and a coarse mesh then proves as much.
            coarse = Start(start.symmetry, start.coarse)
            with suppress(SolverError):
                alone = refine(plan.constant_alone(), method, progress, coarse, lambda *_: True)
                if (alone.last.lower or 0) > _ROOM:
                    return alone
        alone = refine(plan.constant_alone(), closely, progress, start, decided)
    except UnloadedError:
        return None
    if alone.assured < 1:
        raise OverloadedError(alone.assured, alone.last.load_factor)
    return alone


def refine_to_collapse(
    plan: Plan,
    method: Method,
    progress: Progress,
    start: Start | None = None,
    enough: Enough = lambda *_: False,
) -> Refinement:
    """The constant loads first, and then the others. Raises NoAnswerError if the constant loads are too much.

    Every factor from zero to the lower bound is then safe, even where the other loads relieve the slab.
    """
    start = start or method.start(plan)
    alone = _carried_alone(plan, method, progress, start)
    finer = alone and alone.last.mesh.elements > start.mesh.elements
    found = refine(plan, method, progress, alone.end if alone and finer else start, enough)
    return replace(found, alone=alone)


def rescaled(known: Refinement, plan: Plan) -> Refinement | None:
    """The same slab with other steel, without a solve, if the known fields bound it about as closely."""
    model, accuracy = known.method.model, known.method.accuracy
    if plan.total_load(0):
        return None
    symmetry, mesh, *_ = known.end.of(plan)
    state = model.rescaled(mesh, known.last)
    if not (state and state.gap <= min(known.error + accuracy / 20, max(known.error, accuracy))):
        return None
    if not (state := model.checked(symmetry, state)):
        return None
    return replace(known, plan=plan, symmetry=symmetry, states=(state,), error=state.gap)


def require_strength_left(refinement: Refinement) -> None:
    """Raise NoAnswerError for a slab that carries nothing."""
    if refinement.last.load_factor > 0:
        return
    for name in FACES:
        faces = [getattr(part, name) for part in refinement.plan.parts]
        if not any(any(face.area + face.moment) for face in faces):
            raise NoAnswerError(f"{CARRIES_NOTHING} This slab has no {name} bars: give it some.")
    raise NoAnswerError(CARRIES_NOTHING)
