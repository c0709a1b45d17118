"""Choosing one of a drawing's floors, by its height and by a point in it."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.errors import BadValueError, listing
from fem_slab.files.drawings import Entity
from fem_slab.slab.keys import SlabKeys

_STEP = 1.0  # m. Slabs that lie closer in height are one level.
_JOINT = 0.5  # m. Slabs that lie closer in plan are one floor.
_MOST_LISTED = 20


def heights(entity: Entity) -> tuple[float, float]:
    """The lowest and the highest."""
    low, high = min(each[:, 2].min() for each in entity.paths), max(each[:, 2].max() for each in entity.paths)
    return float(low + min(entity.height, 0)), float(high + max(entity.height, 0))


def levels_of(outline: Sequence[Entity]) -> list[tuple[float, float]]:
    """The range of heights of each level that has an outline."""
    found: list[tuple[float, float]] = []
    for low, high in sorted(heights(each) for each in outline if each.paths):
        if found and low < found[-1][1] + _STEP:
            low, high = found[-1][0], max(high, found.pop()[1])
        found.append((low, high))
    return found


def chosen_level(
    slab: SlabKeys, levels: Sequence[tuple[float, float]], areas: Sequence[float]
) -> tuple[float, float]:
    """The one that `level` names, or the only one."""
    found = [
        each
        for each in levels
        if slab.level is None or each[0] - _STEP / 2 <= slab.level <= each[1] + _STEP / 2
    ]
    if len(found) == 1:
        return found[0]
    listed = [
        f"{slab.show(high, 'length', 5)} ({slab.show(area, 'area')})"
        for (_, high), area in zip(levels, areas, strict=True)
    ]
    raise BadValueError(
        "level",
        slab.level,
        f"the drawing has floors at {listing(listed, _MOST_LISTED)}; "
        f'choose one, as in level = "{levels[-1][1]:.6g} m"',
    )


def is_at(entity: Entity, level: tuple[float, float]) -> bool:
    """Whether it is drawn at a level, or stands under it. What stands on it holds nothing up."""
    low, high = heights(entity)
    if high - low > _STEP:
        return (low < level[0] - _STEP / 2 and high > level[0] - _STEP) or level[0] <= low <= high <= level[1]
    return low < level[1] + _STEP / 2 and high > level[0] - _STEP


def on_the_level(entities: Sequence[Entity], level: tuple[float, float], *, alone: bool) -> list[bool]:
    """Which of a layer's. A floor that is `alone` may be extruded upward, or have a layer at any height."""
    here = [not each.paths or is_at(each, level) for each in entities]
    if not alone:
        return here
    kept = [heights(each) for each, stays in zip(entities, here, strict=True) if stays and each.paths]
    if not kept and len(levels_of(entities)) == 1:
        return [True] * len(entities)
    if any(high - low > _STEP for low, high in kept):
        return here
    return [
        stays or abs(heights(each)[0] - level[0]) < _STEP for each, stays in zip(entities, here, strict=True)
    ]


def without_caps(entities: Sequence[Entity]) -> list[bool]:
    """False for the flat faces among upright ones.

    The foot of a wall would pass for one of the floor below.
    """
    rises = [np.ptp(heights(each)) if each.form == "faces" else np.nan for each in entities]
    return [not (rise < _STEP / 10 and np.nanmax(rises) > _STEP) for rise in rises]


def floors_of(outline: BaseGeometry) -> list[BaseGeometry]:
    """Its pieces that lie apart, row by row from the south-west."""
    pieces = shapely.get_parts(outline)
    if len(pieces) == 1:
        return [outline]
    filled = shapely.polygons(shapely.get_exterior_ring(pieces))
    clusters, tree = (
        shapely.get_parts(shapely.union_all(shapely.buffer(filled, _JOINT / 2))),
        shapely.STRtree(pieces),
    )
    found = [shapely.union_all(pieces[tree.query(each, "intersects")]) for each in clusters]
    return sorted(found, key=lambda each: (round(each.bounds[1]), each.bounds[0]))


def chosen_floor(slab: SlabKeys, floors: Sequence[BaseGeometry]) -> int:
    """The one that holds `inside`, perhaps in an opening, or the only one."""
    if slab.inside is None and len(floors) == 1:
        return 0
    if slab.inside is not None:
        point = shapely.Point(slab.inside)
        nearest = int(np.argmin(shapely.distance(floors, point)))
        if floors[nearest].convex_hull.dwithin(point, 1e-6):
            return nearest
    places = [shapely.maximum_inscribed_circle(each).coords[0] for each in floors[:_MOST_LISTED]]
    rows = [
        f"  inside = [{x:.2f}, {y:.2f}]  # {slab.show(each.area, 'area')}"
        for (x, y), each in zip(places, floors, strict=False)
    ]
    count = f"{len(floors)} floors" if len(floors) > 1 else "one floor"
    lead = f"the drawing has {count}" + ", and none holds this point" * (slab.inside is not None)
    raise BadValueError(
        "inside",
        slab.inside,
        "\n".join([f"{lead}:", *rows, "Put one of these lines under [slab]. Bare numbers are in m"]),
    )
