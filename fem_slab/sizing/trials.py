"""The trials of a strength reduction, and the slabs that they try."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from fem_slab.errors import InputError
from fem_slab.mesh.symmetry import Mirror, Symmetry
from fem_slab.models.adaptive import Method, Refinement, Start, placed, refine_to_collapse, rescaled
from fem_slab.models.fields import Fields
from fem_slab.models.model import State
from fem_slab.progress import Progress
from fem_slab.records import Record
from fem_slab.slab.quantities import MAX_RATIO
from fem_slab.slab.slab import Slab
from fem_slab.solvers.bisection import Search
from fem_slab.structure import Plan
from fem_slab.structure.stability import OverloadedError

_ROUGH_ACCURACY = 0.01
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

    def refined(self, factor: float, *, assured: bool = False) -> float:
        """The factor on all the loads at this Ft, fully refined. If `assured`, it is the lower bound."""
        if factor not in self.refinements:
            try:
                self.refinements[factor] = self._refine(self.reduced(factor).plan, factor <= self.limits()[0])
            except OverloadedError as error:
                return error.carried
        found = self.refinements[factor]
        on_variable = found.assured if assured else found.last.load_factor
        load = min(max(1 + self.slab.plan.variable_share * (on_variable - 1), 0.0), found.constant_factor)
        if assured:
            self.progress(f"Ft = {factor:.4g}: a load factor of {load:.4g} is proven")
        else:
            self._record("Ft", factor, load, found.last, found.symmetry)
        return load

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
        start, tell = proven[-1].end if proven else None, lambda line: self.progress(f"  {line}")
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
