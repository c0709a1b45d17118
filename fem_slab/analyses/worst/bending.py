"""Every combination at its worst placement, solved, and the one that governs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.analyses.worst.moving import PlacementSearch, placement_words
from fem_slab.errors import NoAnswerError, SolverError, UnloadedError
from fem_slab.mesh.symmetry import unfold_points
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.adaptive import Enough, Method, Refinement, carried_alone, refine, refine_to_collapse
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.progress import Progress, silent
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan, shapes
from fem_slab.structure.placements import bays
from fem_slab.structure.stability import RigidMotionError, require_load, require_stable

_MOST_ELEMENTS = 4000
_SLIGHT = 0.05  # of a bay's movement: with less the other way, it moves as one
_WORTH_TRYING = 2e-3  # of the loads' work


class Solved(NamedTuple):
    """A slab under one combination, and its collapse."""

    slab: Slab
    refinement: Refinement

    @property
    def name(self) -> str | None:
        """That of the combination."""
        return self.slab.combination.name if self.slab.combination else None


@dataclass(frozen=True)
class Envelope:
    """Every combination of a slab."""

    cases: tuple[Solved, ...]

    @property
    def governing(self) -> Solved:
        """That with the least load factor."""
        return min(self.cases, key=lambda each: each.refinement.last.load_factor)

    @property
    def lower(self) -> float | None:
        """What is proven for them all."""
        lowers = [each.refinement.last.lower for each in self.cases]
        return None if None in lowers else min(each or 0.0 for each in lowers)

    @property
    def load_factors(self) -> dict[str, float]:
        """Those of the combinations that have names."""
        return {each.name: each.refinement.last.load_factor for each in self.cases if each.name}


def envelope(
    slabs: Sequence[Slab], method: Method, progress: Progress, enough: Enough = lambda *_: False
) -> Envelope:
    """For the `loadings` of a slab. One whose variable loads do no work is passed over."""
    if not (loaded := [each for each in slabs if each.plan.variable_share]):
        require_load(slabs[0].plan)
    cases, unloaded = [], None
    for slab in loaded:
        with named(slab, progress):
            try:
                slab = placed_for_bending(slab, method, progress)
                cases.append(Solved(slab, refine_to_collapse(slab.plan, method, progress, None, enough)))
            except UnloadedError as error:
                unloaded = error
    for slab in (each for each in slabs if each.plan.loads and not each.plan.variable_share):
        with named(slab, silent):
            carried_alone(slab.plan, method, silent, method.start(slab.plan))
    if not cases:
        raise unloaded or UnloadedError
    return Envelope(tuple(cases))


@contextmanager
def named(slab: Slab, progress: Progress) -> Iterator[None]:
    """Say which combination is being solved, and which one an error belongs to."""
    name = slab.combination and slab.combination.name
    if name:
        progress(name)
    try:
        yield
    except NoAnswerError as error:
        if not name or isinstance(error, SolverError | UnloadedError):
            raise
        raise (type(error) if isinstance(error, RigidMotionError) else NoAnswerError)(
            f"Under {name}: {error}"
        ) from None


def one_loading(slab: Slab, progress: Progress) -> Slab:
    """For a method that takes one loading: that which governs with the hand method's moments."""
    if len(slab.load_cases) > 1:
        _ = slab.plan  # which asks for a choice
    slabs = loadings(slab)
    if len(slabs) == 1 and not slab.moves:
        return slabs[0]
    return envelope(slabs, Method(PlateModel(Criterion.by_hand)), progress).governing.slab


def placed_for_bending(
    slab: Slab, method: Method, progress: Progress, variant: Callable[[Plan], Plan] = Plan.without_arching
) -> Slab:
    """The slab with its loads that move at their worst, for the proven plate of a `variant` of its plan."""
    if not (slab.moves and slab.combination):
        return slab
    model = method.model if isinstance(method.model, PlateModel) else PlateModel()
    looking = PlacementEvaluator(
        Method(model, max(method.accuracy, Method.accuracy), None, min(method.max_elements, _MOST_ELEMENTS)),
        variant,
        progress,
    )
    return PlacementSearch(
        looking.rough, looking.close, starting_size(slab.plan, 20), looking.better_pattern
    ).worst(slab)


class PlacementEvaluator:
    """Load factors for the search. A placement with no answer is the worst of all."""

    def __init__(self, method: Method, variant: Callable[[Plan], Plan], progress: Progress) -> None:
        self._method, self._variant, self._progress = method, variant, progress
        self._least = np.inf
        self._found: dict[object, Refinement] = {}

    def _guarded(self, slab: Slab, solve: Callable[[Plan], float]) -> float:
        plan = self._variant(slab.plan)
        try:
            require_stable(plan)
            return solve(plan) if plan.variable_share else np.inf
        except (UnloadedError, SolverError):
            return np.inf
        except NoAnswerError:
            return -np.inf

    def rough(self, slab: Slab) -> float:
        method = replace(self._method, accuracy=0.2)
        return self._guarded(
            slab, lambda plan: method.model.solve_from_above(method.start(plan).mesh, 0.2).load_factor
        )

    def close(self, slab: Slab) -> float:
        """The middle of a bracket, which is not narrowed once it lies above the worst so far."""

        def solve(plan: Plan) -> float:
            assert slab.combination
            found = refine(
                plan, self._method, silent, None, lambda state, _: (state.lower or 0) > self._least
            )
            self._found[slab.combination.pattern] = found
            middle = (found.assured + found.last.load_factor) / 2
            self._least = min(self._least, middle)
            self._progress(f"With {placement_words(slab)}: load factor about {middle:.3g}")
            return middle

        return self._guarded(slab, solve)

    def better_pattern(self, slab: Slab) -> BaseGeometry | None:
        """All that goes down in the slab's mechanism, and nothing that goes up."""
        assert slab.combination
        found, plan = self._found.get(slab.combination.pattern), slab.plan
        if found is None or not isinstance(found.last, PlateState):
            return None
        mesh, mirrors = found.last.mesh, found.symmetry.mirrors
        corners = unfold_points(mesh.corners, mirrors) + found.symmetry.origin
        deflection = np.tile(found.last.bracket.mechanism.deflection.mean(axis=1), 2 ** len(mirrors))
        down = np.tile(mesh.areas, 2 ** len(mirrors)) * deflection
        now = plan.outline if slab.combination.pattern is None else slab.combination.pattern
        centres, least, pieces = corners.mean(axis=1), _WORTH_TRYING * np.abs(down).sum(), []
        if np.abs(down[(down > 0) != shapely.contains_xy(now, *centres.T)]).sum() < least:
            return None
        for bay in bays(plan):
            own = shapely.contains_xy(bay, *centres.T)
            sinks, lifts = down[own].clip(min=0).sum(), -down[own].clip(max=0).sum()
            if sinks + lifts < least:
                pieces.append(bay.intersection(now))
            elif min(sinks, lifts) < max(_SLIGHT * (sinks + lifts), least):
                pieces += [bay] * bool(sinks > lifts)
            else:
                rising, step = own & (deflection < -1e-3 * np.abs(deflection).max()), starting_size(plan, 20)
                bare = shapely.union_all(
                    shapely.buffer(shapely.polygons(corners[rising]), step, join_style="mitre")
                )
                pieces.append(bay.difference(bare.buffer(-step / 2, join_style="mitre").simplify(step)))
        return shapes.without_hairs(shapes.areas(shapely.union_all(pieces))) if pieces else None
