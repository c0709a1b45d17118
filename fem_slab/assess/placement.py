"""The search for a placement. It scans coarsely, and then looks closely round the worst few."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping

from fem_slab.arrays import Floats
from fem_slab.mesh.triangulation import starting_size
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination, Route
from fem_slab.structure.placements import bays, patterns, placed_loads, stands

Measure = Callable[[Slab], float]
"""A load factor, so the least is the worst."""

_ROUGH = 1.12  # a rough measure may be this many times too high
_CLOSE_LOOKS, _SEEDS = 5, 2
_GAIN = 1e-3  # below which a placement is no worse than the one before
_MOST_ALONE = 12  # choices that are each tried without the others
_ALIKE = 2e-3
_SPREAD = 6
_ACROSS = 2.5  # stands over a span


@dataclass(eq=False)
class PlacementSearch:
    """For one slab under one combination."""

    rough: Measure
    close: Measure
    finest: float
    """The last step of a vehicle, in m."""
    known_stands: dict[str, Floats] = field(default_factory=dict)
    """For each vehicle, some that are always tried."""
    improved: Callable[[Slab], Combination | None] | None = None
    """Worse options for a slab that has been looked at. Without it, only the vehicles are placed."""
    _seen: dict[Any, float] = field(default_factory=dict)

    def worst(self, slab: Slab, likely: Sequence[Slab] = ()) -> Slab:
        """Each vehicle is placed in turn and then the other loads, and a second time if need be.

        Placements of those other loads that are `likely` to be the worst are looked at closely.
        """
        assert slab.combination
        routes = [each for each in slab.plan.routes if each.name in slab.combination.stands]
        has_options = bool(self.improved and (slab.combination.choices or _is_patterned(slab)))
        turns = [partial(self._driven, route=route) for route in routes]
        if has_options:
            turns.append(partial(self._with_worst_options, likely=likely))
        waiting = len(turns)
        for turn in turns * 2:
            before = slab
            slab = turn(slab)
            # One need not be placed again unless another has moved since.
            waiting = waiting - 1 if before.combination == slab.combination else len(turns) - 1
            if not waiting:
                break
        return slab

    def _measured(self, slab: Slab) -> float:
        key = key_of(slab)
        if key not in self._seen:
            self._seen[key] = self.close(slab)
        return self._seen[key]

    def _shortlist(self, slabs: Sequence[Slab]) -> list[int]:
        """The worst few, by a close look at those that a rough one cannot rule out."""
        values = np.array(
            [self._measured(each) if self.rough is self.close else self.rough(each) for each in slabs]
        )
        order = np.argsort(values, kind="stable")
        if not np.isfinite(values.min()):
            return [int(order[0])]
        likely = [
            int(index)
            for index in order[:_CLOSE_LOOKS]
            if values[index] <= values.min() + (_ROUGH - 1) * abs(values.min())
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
        places = np.vstack([places, self.known_stands.get(route.name, places[:0])])
        slabs, best = [at(each) for each in places], slab
        seeds = self._shortlist(slabs)
        # The search round one stand reaches its neighbours too.
        apart = [
            index for index in seeds[1:] if np.abs(places[index] - places[seeds[0]]).max() > 1.01 * spacing
        ]
        for index in (seeds[0], *apart):
            place, found, step = places[index], slabs[index], spacing / 2
            while step >= min(self.finest, spacing / 8):
                moves = (place + step * sign * axis for axis in np.eye(len(place)) for sign in (1, -1))
                moved = next((move for move in moves if self._is_worse(at(move), found)), None)
                if moved is None:
                    step /= 2
                else:
                    place = moved
                    found = at(moved)
            best = found if self._is_worse(found, best) else best
        return best

    def _with_worst_options(self, slab: Slab, likely: Sequence[Slab]) -> Slab:
        """From each of some usual placements, the loads follow the mechanism until nothing changes."""
        starts = [slab.under(combination) for combination in _usual(slab)]
        values = np.array([self.rough(start) for start in starts])
        order = np.argsort(values, kind="stable")
        ends = {key_of(starts[0]): starts[0]}
        for index in order[:_CLOSE_LOOKS]:
            end = self._followed(starts[index], self.rough)
            # One that is roughly no worse than another is most likely the same mechanism, or its image.
            if not any(
                math.isclose(self.rough(end), self.rough(other), rel_tol=_ALIKE) for other in ends.values()
            ):
                ends[key_of(end)] = end
        slabs = list(ends.values())
        shortlist = [*likely, *(slabs[index] for index in self._shortlist(slabs))]
        best, *others = (self._followed(start, self._measured) for start in shortlist)
        for other in others:
            if self._is_worse(other, best):
                best = other
        return best

    def _followed(self, slab: Slab, measure: Measure) -> Slab:
        assert self.improved
        while np.isfinite(value := measure(slab)) and (combination := self.improved(slab)):
            trial = slab.under(combination)
            if not measure(trial) < value - _GAIN * abs(value):
                break
            slab = trial
        return slab


def key_of(slab: Slab) -> tuple[Any, ...]:
    """The same for the same placement of a combination."""
    assert slab.combination
    pattern = slab.combination.pattern
    return (*slab.combination.stands.values(), pattern and pattern.normalize(), *slab.combination.chosen)


def _is_patterned(slab: Slab) -> bool:
    assert slab.combination
    return any(load.patterned and slab.combination.factors.get(load.name) for load in slab.unfactored.loads)


def _usual(slab: Slab) -> list[Combination]:
    """All the loads first. Then those in some bays alone, and each choice alone.

    Loads on the whole slab are high with each of these, and also low with those that leave much of it bare.
    """
    assert slab.combination
    plan = slab.unfactored
    fullest = slab.combination.at_its_fullest()
    is_patterned = _is_patterned(slab)
    areas = []
    sizes = []
    for choice in fullest.choices:
        loads = [load for name in choice.high for load in placed_loads(plan, fullest, name)]
        areas.append(shapely.union_all([load.geometry for load in loads]))
        sizes.append(sum(load.total for load in loads))
    is_everywhere = shapely.area(areas) > 0.999 * plan.outline.area
    nowhere = shapely.Polygon()
    tries = [(None, np.ones(len(areas), dtype=bool)), (nowhere, is_everywhere)]
    cells = bays(plan)
    for pattern in patterns(cells) if is_patterned or not is_everywhere.all() else ():
        is_inside = shapely.intersects(pattern, shapely.point_on_surface(areas)) & ~is_everywhere
        tries.append((pattern, is_inside | is_everywhere))
        if pattern.area < 0.6 * plan.outline.area or len(cells) == 2:
            tries.append((pattern, is_inside))
    if plan.rectangle is None:
        for index in np.argsort(-np.array(sizes))[:_MOST_ALONE]:
            if not is_everywhere[index]:
                tries.append((nowhere, np.arange(len(areas)) == index))
    usual = [
        replace(fullest.choosing(chosen.tolist()), pattern=pattern if is_patterned else None)
        for pattern, chosen in tries
    ]
    return [combination for index, combination in enumerate(usual) if combination not in usual[:index]]


def spread(slab: Slab) -> Iterator[Combination]:
    """A few placements that between them load the whole slab."""
    if not (slab.has_placements and (combination := slab.combination)):
        return
    plan = slab.plan
    yield combination
    if _is_patterned(slab):
        for pattern in patterns(bays(plan))[:_SPREAD]:
            yield replace(combination, pattern=pattern)
    for route in (each for each in plan.routes if each.name in combination.stands):
        places = stands(plan, route, starting_size(plan, 1.5))[0]
        for place in places[np.unique(np.linspace(0, len(places) - 1, _SPREAD).round().astype(int))]:
            yield replace(combination, stands=combination.stands | {route.name: route.stand(place)})


def placement(slab: Slab) -> dict[str, Any] | None:
    """Where the vehicles stand and the patterned loads lie, for JSON. None if no load moves."""
    if not (slab.combination and (slab.combination.stands or _is_patterned(slab))):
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
            if slab.combination.factors[name]
        ],
        "patterns": [
            {"name": load.name, "area": load.geometry.area, "geometry": mapping(load.geometry)}
            for load in plan.loads
            if load.patterned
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
