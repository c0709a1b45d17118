"""Raising bars to the least steel that a section needs, whatever its load."""

from fem_slab.checks.ductility import against_least_steel, bar_sets
from fem_slab.slab.bars import Bars
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES, SQUARE, Face


def with_least_steel(slab: Slab, faces: tuple[str, ...] = FACES) -> Slab:
    """The slab with each set of bars in these faces raised to its code's least, or to the cracking moment."""
    for zone in (None, *range(len(slab.zones))):
        for face in faces:
            # The bars across a span go by those along it, which the first pass may raise.
            slab = _raised(_raised(slab, zone, face), zone, face)
    return slab


def _raised(slab: Slab, zone: int | None, face: str) -> Slab:
    own = [
        bars
        for bars in bar_sets(slab.plan_of_all_cases)
        if bars.part.zone == zone and FACES[bars.number // 2] == face
    ]
    if all(against_least_steel(slab, bars).passes for bars in own):
        return slab
    areas = [0.0, 0.0]
    for bars in own:
        least = against_least_steel(slab, bars).demand
        areas[bars.number % 2] = max(areas[bars.number % 2], bars.area, least)
    owner = slab if zone is None else slab.zones[zone]
    given = getattr(owner, face) or _bars_of(getattr(own[0].part, face))
    raised = {face: given.with_area(areas)}
    if zone is None:
        return slab.replace(**raised)
    zones = list(slab.zones)
    zones[zone] = zones[zone].replace(**raised)
    return slab.replace(zones=zones)


def _bars_of(face: Face) -> Bars:
    """Those that a zone takes from whatever lies under it, which may be another zone."""
    bars = Bars(area=face.area, axis=face.axis, angle=None if face.angle == SQUARE else face.angle)
    return bars.replace(diameter=face.diameter).by_cover() if any(face.diameter) else bars
