"""What would let a slab carry its loads, where shear breaks it first."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from fem_slab.checks.brittle.demand import Demand
from fem_slab.checks.brittle.failure import Brittle
from fem_slab.checks.brittle.punching import BendingStrength
from fem_slab.display import Display, rounded_up
from fem_slab.errors import SlabError
from fem_slab.slab.bars import Bars
from fem_slab.slab.features import Zone
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES

_THICKEST = 4  # times the slab's own
_STEP = 0.005  # m
_LINKS = np.arange(1, 201) * 1e-4
# Links stiffen nothing, but a zone of them changes the mesh of the demand, and so that by a little.
_SPARE = 0.98


@dataclass(frozen=True)
class Remedy:
    """Either of two changes, with the bending steel as it is. None is for one that does not help."""

    thickness: float | None
    """Of the slab, in m. Zones thicken by as much."""
    links: float | None
    """Their area over the plan's."""
    reach: dict[str, float]
    """How far those links must reach from each support or load that needs them, in m."""

    def values(self) -> dict[str, Any]:
        """For JSON."""
        return {"thickness": self.thickness, "links": self.links, "reach": self.reach}

    def text(self, show: Display) -> str:
        """A sentence."""
        ways = [f"a thickness of {show(self.thickness, 'depth', 3, rounded_up)}"] if self.thickness else []
        if self.links:
            furthest = max(self.reach, key=self.reach.__getitem__)
            others = f", the furthest of the {len(self.reach)} places that need them" * (len(self.reach) > 1)
            reach = show(self.reach[furthest], "length", 2, rounded_up)
            ways.append(
                f"links of {show(self.links, 'ratio', 3, rounded_up)} of the plan area that reach {reach} "
                f"from {furthest}{others}"
            )
        if not ways:
            return (
                f"Neither links nor {_THICKEST} times the thickness are enough. Widen the supports, or add "
                "some."
            )
        return (
            "With this steel it needs "
            f"{', or else '.join(ways)}.{' Links alone are not enough.' * (not self.links)}"
        )


def remedy(slab: Slab, brittle: Brittle) -> Remedy:
    """For a slab in which some of these findings fail under the loads as given."""
    return Remedy(_thickness(slab, brittle), *_links(slab, brittle))


def thickened(slab: Slab, extra: float) -> Slab:
    """The slab and its zones made thicker, with the same bars."""

    def keys(owner: Slab | Zone) -> dict[str, Any]:
        thickness = owner.thickness or slab.thickness or 0
        faces: dict[str, Bars | None] = {face: getattr(owner, face) for face in FACES}
        by_area = {
            face: bars.replace(ratio=None, area=[thickness * each for each in bars.ratio])
            for face, bars in faces.items()
            if bars and bars.ratio
        }
        return by_area | ({"thickness": owner.thickness + extra} if owner.thickness else {})

    return slab.replace(**keys(slab), zones=[zone.replace(**keys(zone)) for zone in slab.zones])


def _thickness(slab: Slab, brittle: Brittle) -> float | None:
    """The least, in steps of 5 mm. The load at which the slab fails in bending grows with its lever arm."""
    assert slab.thickness
    plan, bending, depth = (
        slab.plan,
        brittle.punching.in_bending,
        max(part.depth(0) for part in slab.plan.parts),
    )
    thickness, used = slab.thickness, max(each.utilisation for each in brittle.findings)
    low, high = math.floor(thickness / _STEP + 1e-6), math.inf
    while high - low > 1:
        # Resistance grows a little faster than the depth, so this guess soon brackets the answer.
        guess = thickness + (depth + thickness - slab.thickness) * (used**0.8 - 1)
        steps = int(np.clip(math.ceil(guess / _STEP), low + 1, high - 1))
        if (thickness := round(steps * _STEP, 3)) > _THICKEST * slab.thickness:
            return None
        try:
            thicker = thickened(slab, thickness - slab.thickness)
            whole, constant = (
                plan.total_load(bending.load_factor) * (1 + (thickness - slab.thickness) / depth),
                thicker.plan.total_load(0),
            )
            factor = max(whole - constant, 0) / (thicker.plan.total_load(1) - constant)
            found = Brittle.of(
                thicker, Demand.of(thicker), BendingStrength(factor, bending.shares), brittle.rules
            )
        except SlabError:
            return None
        used = max((each.utilisation for each in found.findings), default=0.0)
        low, high = (steps, high) if used > 1 else (low, steps)
    return round(high * _STEP, 3)


def _links(slab: Slab, brittle: Brittle) -> tuple[float | None, dict[str, float]]:
    """The least ratio, and how far from each place the slab stands without it."""
    plan, rules, sections, one = slab.plan, brittle.rules, brittle.sections, np.ones(1)

    rings = [ring for ring in brittle.rings if ring.utilisation(one).item() > 1]
    ratio = _first(
        _LINKS,
        lambda ratio: (
            max(
                [
                    sections.with_links(ratio).utilisations(rules).max(initial=0),
                    *(ring.with_links(ratio).utilisation(one).item() for ring in rings),
                ]
            )
            <= _SPARE
        ),
    )
    if ratio is None:
        return None, {}
    reach: dict[str, float] = {}
    for place in brittle.punching.demand.places:
        if any(ring.name.endswith(place.name) for ring in rings):

            def stands(distance: float, place: Any = place) -> bool:
                outer = replace(place, footprint=place.footprint.buffer(distance).intersection(plan.outline))
                ring = brittle.punching.ring(rules, place, outer, links=True)
                return ring is None or ring.utilisation(one).item() <= _SPARE

            distances = place.depth(plan) * np.arange(1.5, 12, 0.25)
            reach[place.name] = _first(distances, stands) or float(distances[-1])
    names = [each.name for group in (plan.supports, plan.beams, plan.ground) for each in group]
    shapes = [
        *(each.geometry for each in plan.supports),
        *(each.line for each in plan.beams),
        *(each.area for each in plan.ground),
    ]
    for index in np.flatnonzero(sections.utilisations(rules) > _SPARE):
        distances = shapely.distance(shapes, shapely.Point(sections.points[index]))
        name = names[distances.argmin()]
        reach[name] = max(reach.get(name, 0.0), float(distances.min() + 2 * sections.steel[index, 0, 0]))
    return ratio, reach


def _first(values: np.ndarray, holds: Callable[[float], bool]) -> float | None:
    """The first of some rising values for which something holds, as it does for all that follow."""
    index = bisect.bisect_left(values.tolist(), True, key=holds)
    return round(float(values[index]), 6) if index < len(values) else None
