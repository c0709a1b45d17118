"""The trials of a strength reduction, and the slabs that they try."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from fem_slab.errors import InputError, SolverError
from fem_slab.mesh.symmetry import Mirror, Symmetry
from fem_slab.models.adaptive import (
    Method,
    Refinement,
    Start,
    bracket_words,
    placed,
    refine_to_collapse,
    rescaled,
)
from fem_slab.models.fields import Fields
from fem_slab.models.model import State
from fem_slab.progress import Progress, SoFar, indented
from fem_slab.records import Record
from fem_slab.slab.quantities import MAX_RATIO
from fem_slab.slab.slab import Slab
from fem_slab.solvers.bisection import Search
from fem_slab.structure import Plan
from fem_slab.structure.stability import OverloadedError

_ROUGH_ACCURACY = 0.01
_AIM = 1.004  # for the upper bound. Fields serve for a little less steel, and seldom for more.
_NEARLY = 2.5  # times the accuracy
_NUDGE = 1.01  # of Ft, for a slope
_FLATTEST = 0.1  # slope that a step is taken on
_MOST_MOMENT = 1e10
_NO_STEEL = 1e6  # A slab that stands with its steel divided by this needs none.


@dataclass(frozen=True, eq=False)
class Trial(Record):
    """One reduction factor, and the factor on all the loads that the reduced slab carries."""

    _keys = "factor load_factor elements stands"

    factor: float
    load_factor: float
    elements: int
    _make_fields: Callable[[], Fields] | None = field(default=None, repr=False)
    mirrors: tuple[Mirror, ...] = field(default=(), repr=False)

    @property
    def stands(self) -> bool:
        """Whether the reduced slab carries the loads."""
        return self.load_factor >= 1

    @property
    def outcome(self) -> str:
        """The same in a word."""
        return "stands" if self.stands else "fails"

    @cached_property
    def folded(self) -> Fields | None:
        """The trial's mechanism on the part of the slab that was analysed, if it has one."""
        return self._make_fields() if self._make_fields else None

    @property
    def fields(self) -> Fields | None:
        """The same on the whole slab."""
        return self.folded and self.folded.unfolded(self.mirrors)


@dataclass(eq=False, repr=False)
class Trials:
    """Solves a slab with reduced strengths, and keeps the record.

    Each trial of a proven model goes on from the last one's fields or mesh.
    An error estimate needs the whole series of meshes, so the other models begin afresh.
    """

    slab: Slab
    faces: tuple[str, ...]
    method: Method
    progress: Progress
    tension: list[Trial] = field(default_factory=list)
    shear: list[Trial] = field(default_factory=list)
    refinements: dict[float, Refinement] = field(default_factory=dict)
    _rough: dict[float, State[Any]] = field(default_factory=dict)
    _reached: Start | None = None

    @cached_property
    def first(self) -> Start:
        """The mesh of the rough trials."""
        return self.method.start(self.slab.plan)

    @property
    def proportional(self) -> bool:
        """Whether the load factor is in proportion to the steel, since nothing else resists or loads."""
        plan = self.slab.plan
        return not (plan.by_bars or len(self.faces) < 2 or plan.total_load(0) or plan.support_keys)

    def limits(self) -> tuple[float, float]:
        """The reduction factors that give the most steel that fits, and next to none."""
        return reduction_limits(self.slab, self.faces)

    def reduced(self, factor: float) -> Slab:
        """The slab with its steel divided by Ft (eq. 21 and 22)."""
        return self.slab.with_steel_scaled(1 / factor, faces=self.faces)

    def rough(self, factor: float, *, record: bool = True) -> float:
        """The load factor at this Ft, on the first mesh."""
        if factor not in self._rough:
            self._rough[factor] = self._solve(self.reduced(factor), self.first, 1.0)
        state = self._rough[factor]
        if record:
            self._record("Ft", factor, state.load_factor, state, self.first.symmetry)
        return state.load_factor

    def steered(self, factor: float) -> float:
        """One refinement from the first mesh, in which Ft takes a Newton step on each. Returns the last Ft.

        It stops short of the mesh that is likely to reach the accuracy, on which the trials then go on.
        """
        model, accuracy = self.method.model, self.method.accuracy
        start = self.first
        states: list[State[Any]] = []
        with suppress(SolverError):
            while True:
                state = model.solve(start.of(self.reduced(factor).plan.as_variable()).mesh, accuracy)
                states.append(state)
                self._record("Ft", factor, state.load_factor, state, start.symmetry)
                if not state.lower:
                    break
                error, finer = model.assess(states, accuracy)
                # Both bounds are about equally far from the truth.
                expected = (state.lower + state.load_factor) / 2 * (1 + min(error, accuracy) / 2)
                step = (expected / _AIM) ** (1 / self.slope(factor, start, state))
                factor = float(np.clip(factor * np.clip(step, 0.5, 2), *self.limits()))
                if error <= accuracy or finer is None or finer.elements > self.method.max_elements:
                    break
                start = Start(start.symmetry, finer, self.first.mesh)
                if error < _NEARLY * accuracy:
                    break
        self._reached = start
        return factor

    def slope(self, factor: float, start: Start, state: State[Any]) -> float:
        """−d ln λ / d ln Ft for the whole load, by the work equation of a trial's mechanism."""
        mesh = start.of(self.reduced(factor * _NUDGE).plan.as_variable()).mesh
        weaker = self.method.model.rescaled(mesh, state)
        assert weaker
        load = state.mesh.plan.total_load
        before = load(state.load_factor) / load()
        return max(math.log(before / max(weaker.load_factor, 1e-9)) / math.log(_NUDGE), _FLATTEST)

    def refined(self, factor: float) -> float:
        """The factor on all the loads at this Ft, fully refined."""
        if factor not in self.refinements:
            try:
                self.refinements[factor] = self._refine(self.reduced(factor).plan, factor <= self.limits()[0])
            except OverloadedError as error:
                return error.carried
        found = self.refinements[factor]
        load = self.on_all_loads(found, found.last.load_factor)
        self._record("Ft", factor, load, found.last, found.symmetry)
        return load

    def on_all_loads(self, found: Refinement, on_variable: float) -> float:
        """The factor that goes with one on the variable loads."""
        return min(max(1 + self.slab.plan.variable_share * (on_variable - 1), 0.0), found.constant_factor)

    def curve(self, factor: float) -> Search:
        """The tension trials on the first mesh, for the slope of load against steel near a factor."""
        if self.proportional:
            return Search((), factor)
        same = (each for each in self.tension if each.elements == self.first.mesh.elements)
        return Search(tuple((each.factor, each.load_factor) for each in same), factor)

    def sheared(self, slab: Slab, start: Start, factor: float) -> float:
        """The load factor at this Fs (eq. 19)."""
        state = self._solve(slab, start, factor)
        self._record("Fs", factor, state.load_factor, state, start.symmetry)
        return state.load_factor

    def _refine(self, plan: Plan, most: bool) -> Refinement:
        """A slab that fails with the `most` steel that fits needs no finer mesh."""
        proven = [each for each in self.refinements.values() if each.last.lower]
        if proven and (found := rescaled(proven[-1], plan)):
            return found
        start = proven[-1].end if proven else self._reached
        tell = indented(self.progress)
        return refine_to_collapse(plan, self.method, tell, start, lambda at, _: most and at.load_factor < 1)

    def _solve(self, slab: Slab, start: Start, shear_reduction: float) -> State[Any]:
        mesh = start.of(slab.plan.as_variable()).mesh
        return self.method.model.solve_from_above(mesh, _ROUGH_ACCURACY, shear_reduction)

    def _record(self, name: str, factor: float, load: float, state: State[Any], symmetry: Symmetry) -> None:
        trials = self.tension if name == "Ft" else self.shear
        if trials and (trials[-1].factor, trials[-1].elements) == (factor, state.mesh.elements):
            trials.pop()
        fields = partial(placed, state.fields, symmetry)
        trials.append(Trial(factor, load, state.mesh.elements, fields, symmetry.placed_mirrors))
        self.progress(f"{name} = {factor:.4g}: load factor {load:.4g} on {state.mesh.elements:,} elements")
        if name == "Ft" and state.lower:
            bracket = bracket_words(state, state.gap)
            self.progress(SoFar(f"with {1 / factor:.4g} times the given steel, plastic limit {bracket}"))


def reduction_limits(slab: Slab, faces: tuple[str, ...]) -> tuple[float, float]:
    """The Ft of these faces that gives the most steel that fits, and that which gives next to none."""
    shares = [
        max(area / min(MAX_RATIO * (part.thickness or 1), 2 * axis or 1), moment / _MOST_MOMENT)
        for part in slab.plan_of_all_cases.parts
        for face in (getattr(part, name) for name in faces)
        for area, axis, moment in zip(face.area, face.axis, face.moment, strict=True)
    ]
    if not any(shares):
        raise InputError(
            f"The design scales the steel that is given, and the {' and the '.join(faces)} face "
            "has none. Give any amount to start from, in the proportions that you want."
        )
    return max(shares) * (1 + 1e-9), _NO_STEEL
