"""A slab under one placed combination: its plastic limit, on the supports that can be counted on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.assess.once import once
from fem_slab.checks.finding import Finding
from fem_slab.checks.punching import BendingStrength
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.models.adaptive import Enough, Method, Refinement, Start, refine, refine_to_collapse
from fem_slab.models.criterion import Criterion, thin_criterion
from fem_slab.models.fields import Fields
from fem_slab.models.model import State
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.models.statics import Statics, statics
from fem_slab.progress import Progress, silent
from fem_slab.slab.slab import Slab
from fem_slab.structure import Part
from fem_slab.structure.tipping import RigidMotion, rigid_motion

NOTABLE_SHEAR = 0.25
"""With this share of the work in shear, the mechanism is no longer that of bending."""

_SLIGHT_SHEAR = 0.05
_SLIGHT_PULL = 2e-3  # of the load: twice the loosest precision of a solve
_CLOSEST = 5e-4  # the least accuracy that a user may ask for
_MORE_ELEMENTS = 8  # times those of the first answer, for a bracket that lies either side of 1


def _nielsen(parts: tuple[Part, ...], shear_reduction: float) -> Criterion:
    return Criterion.of(parts, shear_reduction).thin()


@dataclass(frozen=True, eq=False)
class PlasticLimit:
    """A slab under one combination, and its collapse."""

    slab: Slab
    refinement: Refinement
    envelope: float | None = None
    """The load factor that is proven under every pattern and every choice of the combination's factors."""
    rests_on_envelope: bool = False
    """Whether the placement is only the one that the envelope points to, and no search has confirmed it."""

    @property
    def name(self) -> str | None:
        """That of the combination."""
        return self.slab.combination.name if self.slab.combination else None

    @property
    def upper(self) -> float:
        """The plastic limit from above."""
        return self.refinement.last.load_factor

    @property
    def assured(self) -> float:
        """The lower bound or, where the model proves none, the upper one less its error estimate."""
        lower = self.refinement.last.lower
        if lower is None:
            return self.upper / (1 + self.refinement.error)
        return max(0.0 if self.rests_on_envelope else lower, self.envelope or 0.0)

    @property
    def mode(self) -> str:
        """ "bending" or "shear", whichever does most of the plastic work."""
        return "shear" if self.refinement.last.shear_share > 0.5 else "bending"

    @property
    def proof(self) -> Bracket | None:
        """The checked bracket on the whole slab, if the model proves one."""
        last = self.refinement.last
        return last.proof if isinstance(last, PlateState) else None

    @once
    def fields(self) -> Fields:
        """The mechanism and the forces on the whole slab."""
        return self.refinement.fields()

    @once
    def statics(self) -> Statics:
        """The reactions at collapse."""
        return _reactions(self.refinement.symmetry, self.refinement.last)

    def pulls_on(self, support: str) -> bool:
        """Whether the whole reaction of the support of this name holds the slab down at collapse."""
        return self.statics.reactions[support] < -_SLIGHT_PULL * self.statics.load

    @once
    def motion(self) -> RigidMotion | None:
        """How the slab tips, sinks or turns on its supports, if it does so before it breaks."""
        return rigid_motion(self.slab.plan) if self.proof and not self.proof.breaks else None

    @once
    def in_bending(self) -> State[Any] | None:
        """The thin plate with the slab's own plastic moments, if it stands. It has the same symmetry."""
        method = Method(PlateModel(_nielsen))
        last = self.refinement.last
        try:
            if last.lower is not None and last.shear_share < NOTABLE_SHEAR:
                return method.model.solve_from_above(last.mesh, method.accuracy)
            return refine_to_collapse(self.refinement.plan, method, silent).last
        except NoAnswerError:
            return None  # Only arching or a solid's struts held it up.

    @once
    def without_shear(self) -> "PlasticLimit | None":
        """The same with no limit on shear, as `bounds` has it, where shear does much of the work."""
        if self.refinement.last.shear_share < NOTABLE_SHEAR:
            return None
        method = Method(PlateModel(thin_criterion))
        try:
            return PlasticLimit(self.slab, refine_to_collapse(self.refinement.plan, method, silent))
        except NoAnswerError:
            return None

    @once
    def bending_strength(self) -> BendingStrength:
        """The collapse itself, or that of the thin plate where shear or arching has a part in it."""
        last = self.refinement.last
        strength = bending_strength_of(self.refinement.symmetry, last)
        is_mixed = last.shear_share > _SLIGHT_SHEAR or last.lower is None
        if self.refinement.plan.punching_zones and is_mixed and self.in_bending:
            return strength._replace(load_factor=self.in_bending.load_factor or self.upper)
        return strength

    @once
    def finding(self) -> Finding:
        """The plastic limit, named for what gives way in it."""
        return self._finding("lifting" if self.motion else self.mode, self.assured, self.upper, self.fields)

    def bending_alone(self) -> Iterator[Finding]:
        """The thin plate's limit, where the slab's own is one of shear."""
        if self.finding.kind == "shear" and (thin := self.without_shear):
            lower = max(thin.assured, self.assured)
            yield self._finding("bending", lower, max(thin.upper, lower), thin.fields)

    def _finding(self, kind: str, lower: float, upper: float, fields: Fields) -> Finding:
        x, y = _place(fields).tolist()
        plan = self.slab.plan
        clause = "proven lower bound" if self.proof else "estimate with arching"
        if rules := self.slab.rules:
            clause = rules.lifting_clause if kind == "lifting" else rules.bending_clause
        return Finding(
            kind=kind,
            place=f"the slab round {plan.show.point((x, y), 1)}",
            at=(x, y),
            demand=plan.total_load(),
            resistance=plan.total_load(lower),
            unit="force",
            clause=clause,
            formula="lower bound × the whole load",
            terms={"lower bound": lower, "upper bound": upper},
            combination=self.name,
            load_factor=upper,
            carried=lower,
            binding=upper < 1,
        )


def _place(fields: Fields) -> Floats:
    """Where the mechanism goes down furthest or, for a cantilever, the middle of its root."""
    down = fields.point_data["deflection"]
    points = fields.points[down >= down.max() - 1e-3 * abs(down.max()), :2]
    if (hogging := fields.cell_data["plastic_work_hogging"]).sum() > 0.9:
        points = fields.points[fields.cells[hogging > hogging.max() / 10], :2].mean(axis=1)
    return np.asarray(points[((points - points.mean(axis=0)) ** 2).sum(axis=1).argmin()])


def solved(
    slab: Slab,
    method: Method,
    progress: Progress,
    start: Start | None = None,
    enough: Enough = lambda *_: False,
) -> PlasticLimit:
    """The collapse of a slab whose loads stand still. Each edge that would pull as a whole is let go."""
    while True:
        refinement = refine_to_collapse(slab.plan, method, progress, start, enough)
        pulling = edges_that_pull(slab, refinement)
        if not pulling:
            return PlasticLimit(slab, refinement)
        progress(f"Letting go of {', '.join(pulling)}")
        slab = slab.letting_go(pulling)


def decided(case: PlasticLimit, progress: Progress) -> PlasticLimit:
    """The case, refined further if its bracket lies either side of 1."""
    first = case.refinement
    if first.last.lower is None or not case.assured < 1 <= case.upper or first.method.mesh_size:
        return case
    most = min(first.method.max_elements, _MORE_ELEMENTS * max(first.last.mesh.elements, 250))
    closely = replace(first.method, accuracy=_CLOSEST, max_elements=most)
    try:
        closer = refine(first.plan, closely, progress, first.end, lambda state, _: state.excludes_unity)
    except SolverError:
        return case  # The wider bracket is proven all the same.
    states = (*first.states[:-1], *closer.states)
    return replace(case, refinement=replace(closer, method=first.method, states=states, alone=first.alone))


def edges_that_pull(slab: Slab, refinement: Refinement) -> list[str]:
    """Those of the proven plate, at collapse or under the constant loads alone."""
    if refinement.last.lower is None:
        return []
    names = pulling_in(slab, refinement.symmetry, refinement.last)
    if refinement.alone:
        names += pulling_in(slab, refinement.alone.symmetry, refinement.alone.last)
    return list(dict.fromkeys(names))


def pulling_in(slab: Slab, symmetry: Symmetry, state: State[Any]) -> list[str]:
    """The edges that pull in a collapse state."""
    if state.load_factor <= 0:
        return []
    balance = cache(partial(_reactions, symmetry, state))
    return pulling_edges(
        slab, lambda names: sum(balance().reactions[name] for name in names) / balance().load
    )


def pulling_edges(slab: Slab, share: Callable[[list[str]], float]) -> list[str]:
    """Each edge whose whole reaction pulls, unless that is vouched for, with the columns cast into it.

    `share` gives the reaction of some supports together, over the whole load.
    """
    plan = slab.plan
    if "hold-down" in slab.accept:
        return []
    edges = [edge for edge in plan.supports if edge.is_edge() and edge.restraint.pull]
    cast_in = [each for each in plan.supports if each.as_built and each.footprint and each.restraint.pull]
    names = []
    for edge in edges:
        group = [edge.name, *(column.name for column in cast_in if edge in plan.touching(column))]
        if share(group) < -_SLIGHT_PULL:
            names += group
    return names


def bending_strength_of(symmetry: Symmetry, state: State[Any]) -> BendingStrength:
    """A collapse state's load factor, with each support's share of the load."""
    balance = _reactions(symmetry, state)
    load = balance.load or 1.0
    return BendingStrength(
        state.load_factor, {name: force / load for name, force in balance.reactions.items()}
    )


def _reactions(symmetry: Symmetry, state: State[Any]) -> Statics:
    return statics(
        symmetry.whole, state.support_points, state.support_forces, symmetry.mirrors, state.load_factor
    )
