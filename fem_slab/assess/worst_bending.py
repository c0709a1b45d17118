"""Where the loads that move are worst for the plastic limit."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.assess.case import pulling_in, solved
from fem_slab.assess.placement import PlacementSearch, placement_words
from fem_slab.errors import NoAnswerError, UnloadedError
from fem_slab.mesh.symmetry import unfold_points
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.adaptive import Method, Refinement
from fem_slab.models.plate.model import PlateModel, PlateState
from fem_slab.progress import Progress, silent
from fem_slab.slab.slab import Slab
from fem_slab.structure import shapes
from fem_slab.structure.placements import bays
from fem_slab.structure.stability import require_stable

_MOST_ELEMENTS = 4000
_ROUGH_ACCURACY = 0.2
_SLIGHT = 0.05  # of a bay's movement: with less the other way, it moves as one
_WORTH_TRYING = 2e-3  # of the loads' work


def placed_for_bending(slab: Slab, method: Method, progress: Progress) -> Slab:
    """The slab with its loads that move at their worst for the proven plate."""
    if not (slab.moves and slab.combination):
        return slab
    model = method.model if isinstance(method.model, PlateModel) else PlateModel()
    plate = Method(
        model, max(method.accuracy, Method.accuracy), None, min(method.max_elements, _MOST_ELEMENTS)
    )
    evaluator = PlacementEvaluator(plate, progress)
    finest = starting_size(slab.plan, 20)
    worst = PlacementSearch(evaluator.rough, evaluator.close, finest, evaluator.better_pattern).worst(
        slab.sliding()
    )
    assert worst.combination
    return slab.under(worst.combination)


class PlacementEvaluator:
    """Load factors for the search. A placement with no answer is the worst of all."""

    def __init__(self, method: Method, progress: Progress) -> None:
        self._method = method
        self._progress = progress
        self._least = np.inf
        self._refinements: dict[object, Refinement] = {}

    def rough(self, slab: Slab) -> float:
        """The upper bound on a first mesh."""
        return _guarded(slab, self._from_above)

    def close(self, slab: Slab) -> float:
        """The middle of a bracket, which is not narrowed once it lies above the worst so far."""
        return _guarded(slab, self._bracketed)

    def _from_above(self, slab: Slab) -> float:
        start = replace(self._method, accuracy=_ROUGH_ACCURACY).start(slab.plan)
        state = self._method.model.solve_from_above(start.mesh, _ROUGH_ACCURACY)
        if pulling := pulling_in(slab, start.symmetry, state):
            return self.rough(slab.letting_go(pulling))
        return state.load_factor

    def _bracketed(self, slab: Slab) -> float:
        assert slab.combination
        case = solved(slab, self._method, silent, None, lambda state, _: (state.lower or 0) > self._least)
        self._refinements[slab.combination.pattern] = case.refinement
        middle = (case.assured + case.upper) / 2
        self._least = min(self._least, middle)
        self._progress(f"With {placement_words(slab)}: load factor about {middle:.3g}")
        return middle

    def better_pattern(self, slab: Slab) -> BaseGeometry | None:
        """The load placed where the slab's mechanism moves down, and removed where it moves up."""
        assert slab.combination
        plan = slab.plan
        refinement = self._refinements.get(slab.combination.pattern)
        if refinement is None or not isinstance(refinement.last, PlateState):
            return None
        mesh = refinement.last.mesh
        mirrors = refinement.symmetry.mirrors
        corners = unfold_points(mesh.corners, mirrors) + refinement.symmetry.origin
        centres = corners.mean(axis=1)
        deflection = np.tile(refinement.last.bracket.mechanism.deflection.mean(axis=1), 2 ** len(mirrors))
        down = np.tile(mesh.areas, 2 ** len(mirrors)) * deflection
        loaded = plan.outline if slab.combination.pattern is None else slab.combination.pattern
        least = _WORTH_TRYING * np.abs(down).sum()
        if np.abs(down[(down > 0) != shapely.contains_xy(loaded, *centres.T)]).sum() < least:
            return None
        pieces = []
        step = starting_size(plan, 20)
        for bay in bays(plan):
            own = shapely.contains_xy(bay, *centres.T)
            sinks = down[own].clip(min=0).sum()
            lifts = -down[own].clip(max=0).sum()
            if sinks + lifts < least:
                pieces.append(bay.intersection(loaded))
            elif min(sinks, lifts) >= max(_SLIGHT * (sinks + lifts), least):
                rising = shapely.polygons(corners[own & (deflection < -1e-3 * np.abs(deflection).max())])
                bare = shapely.union_all(shapely.buffer(rising, step, join_style="mitre"))
                pieces.append(bay.difference(bare.buffer(-step / 2, join_style="mitre").simplify(step)))
            elif sinks > lifts:
                pieces.append(bay)
        return shapes.without_hairs(shapes.areas(shapely.union_all(pieces))) if pieces else None


def _guarded(slab: Slab, load_factor: Callable[[Slab], float]) -> float:
    try:
        require_stable(slab.plan)
        return load_factor(slab) if slab.plan.variable_share else np.inf
    except UnloadedError:
        return np.inf
    except NoAnswerError:
        return -np.inf
