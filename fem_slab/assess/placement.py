"""The search for a placement. It scans coarsely, and then looks closely round the worst few."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.mesh.triangulation import starting_size
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination, Route
from fem_slab.structure.placements import bays, patterns, stands

Measure = Callable[[Slab], float]
"""A load factor, so the least is the worst."""

_ROUGH = 1.12  # a rough measure may be this many times too high
_CLOSE_LOOKS, _SEEDS = 5, 2
_GAIN = 1e-3  # below which a placement is no worse than the one before
_MOST_FLIPS = 9  # bays
_SPREAD = 6
_ACROSS = 2.5  # stands over a span


@dataclass(eq=False)
class PlacementSearch:
    """For one slab under one combination."""

    rough: Measure
    close: Measure
    finest: float
    """The last step of a vehicle, in m."""
    better_pattern: Callable[[Slab], BaseGeometry | None] | None = None
    """From a slab that has been looked at closely. Without it, bays are loaded and bared one at a time."""
    _seen: dict[Any, float] = field(default_factory=dict)

    def worst(self, slab: Slab) -> Slab:
        """Each load that moves is placed in turn, and twice if there are several."""
        assert slab.combination
        routes = [each for each in slab.plan.routes if each.name in slab.combination.stands]
        patterned = any(
            load.moves and load.name in slab.combination.factors
            for load in slab.described.plan_of_all_cases.loads
        )
        for _ in range(1 + (len(routes) + patterned > 1)):
            for route in routes:
                slab = self._driven(slab, route)
            slab = self._patterned(slab) if patterned else slab
        return slab

    def _measured(self, slab: Slab) -> float:
        assert slab.combination
        key = (*slab.combination.stands.values(), slab.combination.pattern)
        if key not in self._seen:
            self._seen[key] = self.close(slab)
        return self._seen[key]

    def _shortlist(self, slabs: Sequence[Slab]) -> list[int]:
        """The worst few, by a close look at those that a rough one cannot rule out."""
        values = np.array(
            [self._measured(each) if self.rough is self.close else self.rough(each) for each in slabs]
        )
        order = np.argsort(values, kind="stable")
        likely = [
            int(index)
            for index in order[:_CLOSE_LOOKS]
            if values[index] <= values.min() + (_ROUGH - 1) * abs(values.min()) or index == order[0]
        ]
        return sorted(likely, key=lambda index: self._measured(slabs[index]))[:_SEEDS]

    def _is_worse(self, slab: Slab, than: Slab) -> bool:
        known = self._measured(than)
        return self._measured(slab) < (known - _GAIN * abs(known) if np.isfinite(known) else known)

    def _driven(self, slab: Slab, route: Route) -> Slab:
        assert slab.combination
        combination = slab.combination

        def at(place: Floats) -> Slab:
            return slab.under(
                replace(combination, stands=combination.stands | {route.name: route.stand(place)})
            )

        places, spacing = stands(slab.plan, route, starting_size(slab.plan, _ACROSS))
        slabs, best = [at(each) for each in places], slab
        for index in self._shortlist(slabs):
            place, found, step = places[index], slabs[index], spacing / 2
            while step >= min(self.finest, spacing / 8):
                moves = (place + step * sign * axis for axis in np.eye(len(place)) for sign in (1, -1))
                moved = next(
                    ((each, trial) for each in moves if self._is_worse(trial := at(each), found)), None
                )
                (place, found), step = (moved, step) if moved else ((place, found), step / 2)
            best = found if self._is_worse(found, best) else best
        return best

    def _patterned(self, slab: Slab) -> Slab:
        assert slab.combination
        combination, cells = slab.combination, bays(slab.plan)

        def on(pattern: BaseGeometry | None) -> Slab:
            return slab.under(replace(combination, pattern=pattern))

        def flipped(slab: Slab) -> list[BaseGeometry]:
            assert slab.combination
            now = slab.plan.outline if slab.combination.pattern is None else slab.combination.pattern
            return [now.symmetric_difference(bay) for bay in cells if 1 < len(cells) <= _MOST_FLIPS]

        best = on(None)
        slabs = [best, on(shapely.Polygon()), *map(on, patterns(cells, singly=bool(self.better_pattern)))]
        for found in [slabs[index] for index in dict.fromkeys([0, *self._shortlist(slabs)])]:
            while np.isfinite(self._measured(found)):
                tries = [self.better_pattern(found)] if self.better_pattern else flipped(found)
                trials = (on(pattern) for pattern in tries if pattern is not None)
                worse = next((trial for trial in trials if self._is_worse(trial, found)), None)
                if worse is None:
                    break
                found = worse
            best = found if self._is_worse(found, best) else best
        return best


def spread(slab: Slab) -> Iterator[Combination]:
    """A few placements that between them load the whole slab."""
    if not (slab.moves and (combination := slab.combination)):
        return
    plan = slab.plan
    if any(load.moves and not load.concentrated for load in plan.loads):
        for pattern in [None, *patterns(bays(plan), singly=False)[:_SPREAD]]:
            yield replace(combination, pattern=pattern)
    for route in (each for each in plan.routes if each.name in combination.stands):
        places = stands(plan, route, starting_size(plan, 1.5))[0]
        for place in places[np.unique(np.linspace(0, len(places) - 1, _SPREAD).round().astype(int))]:
            yield replace(combination, stands=combination.stands | {route.name: route.stand(place)})


def placement(slab: Slab) -> dict[str, Any] | None:
    """Where the vehicles stand and the patterned loads lie, for JSON. None if no load moves."""
    if not (slab.combination and slab.moves):
        return None
    routes, plan = {each.name: each for each in slab.plan.routes}, slab.plan
    return {
        "load_case": slab.combination.name,
        "vehicles": [
            {
                "name": name,
                "at": stand[:2],
                "heading": stand[2],
                "wheels": routes[name].centres(stand).tolist(),
            }
            for name, stand in slab.combination.stands.items()
        ],
        "patterns": [
            {"name": load.name, "area": load.geometry.area, "geometry": mapping(load.geometry)}
            for load in plan.loads
            if load.moves and not load.concentrated
        ],
    }


def placement_words(slab: Slab) -> str:
    """The same for people, or nothing."""
    if not (found := placement(slab)):
        return ""
    show = slab.show
    words = [f"{each['name']} at {show.point(each['at'], 2)}" for each in found["vehicles"]]
    words += [f"{each['name']} on {show(each['area'], 'area', 3)}" for each in found["patterns"]]
    return ", ".join(words) or "no load that moves"
