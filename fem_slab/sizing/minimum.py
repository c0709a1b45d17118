"""Raising bars to the least steel that a section needs, whatever its load."""

from collections.abc import Sequence

from fem_slab.checks.bar_sets import BarSet, bar_sets
from fem_slab.checks.ductility import against_least_steel
from fem_slab.checks.finding import Wanted
from fem_slab.slab.bars import Bars
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES, NONE, SQUARE, XY, Face, Part


def with_least_steel(slab: Slab, faces: tuple[str, ...] = FACES) -> Slab:
    """The slab with each set of bars in these faces raised to its code's least, or to the cracking moment."""
    for zone in (None, *range(len(slab.zones))):
        for _ in range(2):  # The bars across a span go by those along it, which the first pass may raise.
            own = [bars for bars in bar_sets(slab.plan_of_all_cases) if bars.part.zone == zone]
            short = []
            for bars in own:
                finding = against_least_steel(slab, bars)
                if FACES[bars.number // 2] in faces and not finding.passes:
                    short.append(Wanted(zone, bars.number, finding.demand))
            slab = with_areas(slab, short)
    return slab


def with_areas(slab: Slab, wants: Sequence[Wanted]) -> Slab:
    """The slab with at least these areas. A face that has no bars gets them at the other face's depth."""
    for zone, side in sorted({(want.zone, want.number // 2) for want in wants}, key=_in_order):
        parts = [part for part in slab.plan_of_all_cases.parts if part.zone == zone]
        areas = []
        for number in (2 * side, 2 * side + 1):
            wanted = [want.area for want in wants if (want.zone, want.number) == (zone, number)]
            areas.append(max(*wanted, *(BarSet(part, number).area for part in parts), 0.0))
        face = FACES[side]
        owner = slab if zone is None else slab.zones[zone]
        given = getattr(owner, face)
        if given is None or given.is_empty or _has_a_new_layer(getattr(parts[0], face), areas):
            given = _bars_of(parts[0], side)
        raised = owner.replace(**{face: given.with_area(areas)})
        if isinstance(raised, Slab):
            slab = raised
        else:
            slab = slab.replace(
                zones=[raised if index == zone else each for index, each in enumerate(slab.zones)]
            )
    return slab


def _in_order(owner: tuple[int | None, int]) -> tuple[int, int]:
    """The slab before its zones, which may take their bars from it."""
    zone, side = owner
    return -1 if zone is None else zone, side


def _has_a_new_layer(face: Face, areas: list[float]) -> bool:
    """Whether some bars are wanted in a direction that has none, and so has no size of bar."""
    sizes = zip(areas, face.area, face.diameter, strict=True)
    return any(face.diameter) and any(wanted and not (area or size) for wanted, area, size in sizes)


def _bars_of(part: Part, side: int) -> Bars:
    """Those of a face of a part, which may take them from another zone. A new layer lies inside the old."""
    face, other = (part.bottom, part.top)[:: 1 - 2 * side]
    if face.area == NONE:
        face = other
    axis = face.axis
    diameter = face.diameter
    if any(diameter) and not all(diameter):
        size = max(diameter)
        old = axis[diameter.index(size)]
        axis = XY(
            *(old if own else max(old + size, depth) for own, depth in zip(diameter, axis, strict=True))
        )
        diameter = XY(size, size)
    bars = Bars(area=face.area, axis=axis, angle=None if face.angle == SQUARE else face.angle)
    return bars.replace(diameter=diameter).by_cover() if any(diameter) else bars
