"""Where the loads lie, and which act, when they are worst for the plastic limit."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.assess.case import PlasticLimit, pulling_in, solved
from fem_slab.assess.placement import PlacementSearch, key_of, placement_words
from fem_slab.errors import NoAnswerError, UnloadedError
from fem_slab.mesh.symmetry import Symmetry, unfold_points
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.adaptive import Enough, Method, bracket_words
from fem_slab.models.model import State
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.progress import Progress, SoFar, silent
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination, PlacedLoad, shapes
from fem_slab.structure.placements import bays, placed_loads
from fem_slab.structure.stability import require_stable

_MOST_ELEMENTS = 4000
_ROUGH_ACCURACY = 0.2
_FOR_STANDS = 0.05  # The middle of such a bracket is within about 1 %, and so are the stands round the worst.
_SLIGHT = 0.05  # of a bay's movement: with less the other way, it moves as one
_SAMPLES = 100  # of a load, for its work
_WORTH_TRYING = 2e-3  # of the loads' work


def worst_case(
    slab: Slab,
    method: Method,
    progress: Progress,
    enough: Enough = lambda *_: False,
    known: PlasticLimit | None = None,
) -> PlasticLimit:
    """The plastic limit of a combination, with its loads at their worst for the proven plate.

    A placement that is `known` already takes part in the search.
    """
    if not slab.has_placements:
        return solved(slab, method, progress, None, enough)
    model = method.model if isinstance(method.model, PlateModel) else PlateModel()
    assert slab.combination
    accuracy = max(method.accuracy, _FOR_STANDS if slab.combination.stands else Method.accuracy)
    evaluator = PlacementEvaluator(
        Method(model, accuracy, None, min(method.max_elements, _MOST_ELEMENTS)), progress, enough
    )
    search = PlacementSearch(
        evaluator.rough, evaluator.close, starting_size(slab.plan, 20), improved=evaluator.improved
    )
    worst = search.worst(slab.sliding(), [evaluator.take(slab, known)] if known else [])
    assert worst.combination
    case = evaluator.cases.get(key_of(worst))
    if case is None or model is not method.model or slab.arches or method.mesh_size:
        return solved(slab.under(worst.combination), method, progress, None, enough)
    refinement = case.refinement
    if refinement.error <= method.accuracy or enough(refinement.last, refinement.error):
        return replace(case, refinement=replace(refinement, method=method))
    return solved(case.slab, method, progress, refinement.end, enough)


class PlacementEvaluator:
    """Load factors for the search. A placement with no answer is the worst of all."""

    def __init__(self, method: Method, progress: Progress, enough: Enough) -> None:
        self._method = method
        self._progress = progress
        self._enough = enough
        self._least = np.inf
        self._rough: dict[object, float] = {}
        self._mechanisms: dict[object, tuple[Symmetry, State[Any]]] = {}
        self.cases: dict[object, PlasticLimit] = {}

    def rough(self, slab: Slab) -> float:
        """The upper bound on a first mesh."""
        key = key_of(slab)
        if key not in self._rough:
            self._rough[key] = _guarded(slab, self._from_above)
        return self._rough[key]

    def close(self, slab: Slab) -> float:
        """The middle of a bracket, which is not narrowed once it lies above the worst so far."""
        return _guarded(slab, self._bracketed)

    def take(self, slab: Slab, case: PlasticLimit) -> Slab:
        """Keep a bracket that was found elsewhere. Returns the slab under its placement."""
        assert case.slab.combination
        key = key_of(case.slab)
        self.cases[key] = replace(case, envelope=None, rests_on_envelope=False)
        self._least = min(self._least, self.cases[key].assured)
        return slab.under(case.slab.combination)

    def _from_above(self, slab: Slab) -> float:
        start = replace(self._method, accuracy=_ROUGH_ACCURACY).start(slab.plan)
        state = self._method.model.solve_from_above(start.mesh, _ROUGH_ACCURACY)
        if pulling := pulling_in(slab, start.symmetry, state):
            return _guarded(slab.letting_go(pulling), self._from_above)
        self._mechanisms.setdefault(key_of(slab), (start.symmetry, state))
        return state.load_factor

    def _bracketed(self, slab: Slab) -> float:
        def enough(state: State[Any], error: float) -> bool:
            return (state.lower or 0) > self._least or (
                self._enough(state, error) and error < _ROUGH_ACCURACY
            )

        if key_of(slab) not in self.cases:
            self.cases[key_of(slab)] = solved(slab, self._method, silent, None, enough)
        case = self.cases[key_of(slab)]
        self._mechanisms[key_of(slab)] = (case.refinement.symmetry, case.refinement.last)
        middle = (case.assured + case.upper) / 2
        if case.assured < self._least:
            self._least = case.assured
            bracket = bracket_words(case.refinement.last, case.refinement.error)
            self._progress(SoFar(f"plastic limit {bracket}, at the worst placement yet"))
        self._progress(f"With {placement_words(slab) or case.name}: load factor about {middle:.3g}")
        return middle

    def improved(self, slab: Slab) -> Combination | None:
        """The loads are high where the slab's mechanism moves down, and low where it moves up."""
        assert slab.combination
        symmetry, state = self._mechanisms[key_of(slab)]
        assert isinstance(state, PlateState)
        images = 2 ** len(symmetry.mirrors)
        corners = unfold_points(state.mesh.corners, symmetry.mirrors) + symmetry.origin
        deflection = np.tile(state.bracket.mechanism.deflection.mean(axis=1), images)
        combination = slab.combination.choosing(_worse_choices(slab, corners, deflection))
        if any(load.patterned for load in slab.unfactored.loads):
            down = np.tile(state.mesh.areas, images) * deflection
            combination = replace(combination, pattern=_worse_pattern(slab, corners, down))
        return None if combination == slab.combination else combination


def _worse_choices(slab: Slab, corners: Floats, deflection: Floats) -> list[bool]:
    """For the (triangles, 3, 2) of a mechanism, and their deflections. A load that does no work stays."""
    assert slab.combination
    plan = slab.unfactored
    triangles = shapely.STRtree(shapely.polygons(corners))

    def work(load: PlacedLoad) -> float:
        if load.kind == "area":
            points, shares = shapes.lumped(load.geometry, _SAMPLES)
        else:
            points = shapely.get_coordinates(load.geometry.segmentize(plan.extent / _SAMPLES))
            shares = np.ones(len(points))
        return load.total * float(
            np.average(deflection[triangles.nearest(shapely.points(points))], weights=shares)
        )

    works = [
        sum(work(load) for name in choice.high for load in placed_loads(plan, slab.combination, name))
        for choice in slab.combination.choices
    ]
    least = _WORTH_TRYING * np.abs(works).sum()
    return [
        work > 0 if abs(work) > least else was
        for work, was in zip(works, slab.combination.chosen, strict=True)
    ]


def _worse_pattern(slab: Slab, corners: Floats, down: Floats) -> BaseGeometry | None:
    """The same from the volumes that move down. A load that asks for it may leave a part of a bay."""
    assert slab.combination
    plan = slab.plan
    centres = corners.mean(axis=1)
    loaded = plan.outline if slab.combination.pattern is None else slab.combination.pattern
    least = _WORTH_TRYING * np.abs(down).sum()
    if np.abs(down[(down > 0) != shapely.contains_xy(loaded, *centres.T)]).sum() < least:
        return slab.combination.pattern
    triangles = shapely.polygons(corners)
    deflection = down / shapely.area(triangles)
    pieces = []
    step = starting_size(plan, 20)
    for bay in bays(plan):
        own = shapely.contains_xy(bay, *centres.T)
        sinks = down[own].clip(min=0).sum()
        lifts = -down[own].clip(max=0).sum()
        if sinks + lifts < least:
            pieces.append(bay.intersection(loaded))
        elif slab.loads_any_part and min(sinks, lifts) >= max(_SLIGHT * (sinks + lifts), least):
            rising = triangles[own & (deflection < -1e-3 * np.abs(deflection).max())]
            bare = shapely.union_all(shapely.buffer(rising, step, join_style="mitre"))
            pieces.append(bay.difference(bare.buffer(-step / 2, join_style="mitre").simplify(step)))
        elif sinks > lifts:
            pieces.append(bay)
    pattern = shapes.areas(shapely.union_all(pieces))
    if pattern.area > (1 - 1e-6) * plan.outline.area:
        return None
    return shapes.without_hairs(pattern) if pattern.area else shapely.Polygon()


def _guarded(slab: Slab, load_factor: Callable[[Slab], float]) -> float:
    try:
        require_stable(slab.plan)
        return load_factor(slab) if slab.plan.variable_share else np.inf
    except UnloadedError:
        return np.inf
    except NoAnswerError:
        return -np.inf
