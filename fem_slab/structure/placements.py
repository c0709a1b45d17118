"""The places that a load which moves may take: a vehicle's stands, and the bays of a floor."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure import shapes
from fem_slab.structure.bearers import bearers
from fem_slab.structure.loading import Combination, PlacedLoad, Route
from fem_slab.structure.plan import Plan
from fem_slab.structure.supports import Support

_MOST_STANDS, _MOST_AT_EDGES = 120, 32
_FEW_BAYS = 4
_MOST_PIECES = 150


def combined(plan: Plan, combinations: Sequence[Combination]) -> Plan:
    """The plan under these alone. If there are several, each is a load case."""
    loads = [
        replace(load, case=each.name if len(combinations) > 1 else None, intensity=factor * load.intensity)
        for each in combinations
        for name, factor in each.factors.items()
        if factor
        for load in placed_loads(plan, each, name)
    ]
    return replace(plan, loads=tuple(loads))


def placed_loads(plan: Plan, combination: Combination, name: str) -> Iterator[PlacedLoad]:
    """The load or the vehicle of this name where the combination puts it, without its factor."""
    for load in (each for each in plan.loads if each.name == name):
        if not load.patterned or combination.pattern is None:
            yield load
        elif (
            area := shapes.areas(load.geometry.intersection(combination.pattern))
        ).area > plan.tolerance * area.length:
            yield replace(load, geometry=area)
    for route in (each for each in plan.routes if each.name == name):
        yield from route.loads(combination.stands[name], plan.outline, plan.tolerance)


def stands(plan: Plan, route: Route, spacing: float) -> tuple[Floats, float]:
    """(places, 1 or 2) about this far apart, with a wheel on the slab; and how far apart they are."""
    near, filled = plan.tolerance, plan.outline
    if not route.geometry.area:
        length = route.geometry.length
        fine = np.linspace(0, length, 2001)[:, None]
        centres = route.centres(route.along(fine[:, 0]))
        on = shapely.dwithin(filled, shapely.points(centres), near)
        step = max(spacing, on.any(axis=1).mean() * length / _MOST_STANDS)
        # Just as a wheel comes on or goes off, it stands on the very edge.
        changes = np.flatnonzero((on[1:] != on[:-1]).any(axis=1))
        changes = (changes + (on[changes + 1].sum(axis=1) > on[changes].sum(axis=1)))[:_MOST_AT_EDGES]
        chosen = np.union1d(
            np.linspace(0, 2000, int(np.ceil(length / step)) + 1).round().astype(int), changes
        )
        return fine[chosen[on[chosen].any(axis=1)]], step
    reach = shapely.union_all(
        [shapely.transform(filled, lambda points, by=wheel: points - by) for wheel in route.wheels]
    )
    if not (area := shapes.areas(reach.intersection(route.geometry))).area:
        return np.zeros((0, 2)), spacing
    step = max(spacing, np.sqrt(area.area / _MOST_STANDS))
    x0, y0, x1, y1 = area.bounds
    axes = (
        np.linspace(low, high, 2 * int(np.ceil((high - low) / step)) + 1)[1::2]
        for low, high in ((x0, x1), (y0, y1))
    )
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    free = plan.outline.boundary.difference(plan.held_along(Support.is_edge).buffer(near))
    edges = np.unique(
        shapely.get_coordinates(
            free.segmentize(max(2 * step, free.length / _MOST_AT_EDGES * len(route.wheels[:4])))
        ),
        axis=0,
    )
    outer = route.wheels[
        np.unique(np.concatenate([route.wheels.argmin(axis=0), route.wheels.argmax(axis=0)]))
    ]
    places = np.vstack(
        [
            grid,
            shapely.get_coordinates(area.representative_point()),
            shapely.get_coordinates(area.convex_hull.simplify(step))[:-1],
            *(edges - wheel for wheel in outer),
        ]
    )
    return np.unique(places[shapely.dwithin(area, shapely.points(places), near)], axis=0), step


def stands_beside_supports(plan: Plan, route: Route, start: float, reach: float) -> Floats:
    """(places, 1 or 2) that are known to be worst for shear.

    A wheel touches a support, or lies just beyond the section at the distance `start`, or has its far side
    at `reach`, from where all of it counts.
    """
    supports = shapely.union_all([bearer.shape for bearer in bearers(plan)])
    halves = np.unique(route.size or (0.0,)) / 2
    distances = np.unique([halves, halves + start, np.maximum(reach - halves, halves)]) + 10 * plan.tolerance
    if supports.is_empty:
        return np.zeros((0, 2 if route.geometry.area else 1))
    outer = np.unique(
        np.concatenate([route.wheels.argmin(axis=0), route.wheels.argmax(axis=0), [route.forces.argmax()]])
    )
    if route.geometry.area:
        rows = shapely.intersection(
            shapely.boundary(shapely.buffer(supports, distances, quad_segs=1)), plan.outline
        )
        pieces = shapes.segments(rows)
        middles = pieces[
            np.argsort(-np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1), kind="stable")
        ].mean(axis=1)
        places = (middles[:, None] - route.wheels[outer]).reshape(-1, 2)
        nearest = shapely.get_coordinates(shapely.shortest_line(route.geometry, shapely.points(places)))[::2]
        return np.asarray(nearest[np.linalg.norm(nearest - places, axis=1) <= reach][:_MOST_AT_EDGES])
    along = np.linspace(0, route.geometry.length, 2001)
    wheels = shapely.points(route.centres(route.along(along))[:, outer])
    gaps = np.where(shapely.intersects(plan.outline, wheels), shapely.distance(supports, wheels), np.nan)
    beyond = gaps[..., None] - distances
    step, wheel, distance = np.nonzero(beyond[:-1] * beyond[1:] <= 0)
    before, after = beyond[step, wheel, distance], beyond[step + 1, wheel, distance]
    places = along[step] + along[1] * before / np.where(before == after, 1, before - after)
    return np.asarray(np.unique(places.round(9))[:, None][:: len(places) // _MOST_AT_EDGES + 1])


def column_lines(plan: Plan) -> list[BaseGeometry]:
    """The lines through the columns, as far as they lie inside the slab.

    They run along x and y, or with the slab's longest side if fewer lines then take all the columns.
    """
    columns = [each.footprint or each.geometry for each in plan.supports if each.is_column()]
    centres = shapely.get_coordinates(shapely.centroid(columns)).reshape(-1, 2)
    corners = shapely.get_coordinates(plan.outline.convex_hull.simplify(plan.tolerance))
    sides = np.diff(corners, axis=0)
    x, y = sides[np.linalg.norm(sides, axis=1).argmax()]

    def rows(axes: np.ndarray) -> list[tuple[int, float]]:
        # Columns a little out of line still stand on one line.
        return [
            (axis, float(np.median(row)))
            for axis, places in enumerate(np.sort(centres @ axes.T, axis=0).T)
            for row in np.split(places, np.flatnonzero(np.diff(places) > plan.extent / 100) + 1)
            if len(row)
        ]

    axes = min(np.eye(2), np.array([[x, y], [-y, x]]) / np.hypot(x, y), key=lambda axes: len(rows(axes)))
    lines = []
    for axis, place in rows(axes):
        ends = np.array([(corners @ axes.T).min(axis=0), (corners @ axes.T).max(axis=0)])
        if ends[0, axis] < place < ends[1, axis]:
            ends[:, axis] = place
            lines.append(shapes.clip_line(shapely.LineString(ends @ axes), plan.outline))
    return [line for line in lines if not line.is_empty]


def bays(plan: Plan) -> np.ndarray:
    """The slab cut along its walls, beams and lines of columns.

    A strip too narrow to matter joins a neighbour.
    """
    faces = _faces(plan)
    if not len(faces):
        return np.array([plan.outline])
    widths = shapely.area(faces) / shapely.length(faces)
    wide = widths > 0.15 * widths.max()
    owner = shapely.STRtree(faces[wide]).nearest(shapely.point_on_surface(faces))
    return np.array([shapely.union_all(faces[owner == index]) for index in range(wide.sum())])


def pieces_of_bays(plan: Plan) -> np.ndarray:
    """Each bay and each narrow strip cut into about three by three, or fewer if there are many bays."""
    faces = _faces(plan)
    if not len(faces):
        faces = np.array([plan.outline])
    across = np.clip(np.sqrt(_MOST_PIECES / len(bays(plan))), 1, 3)
    pieces = []
    for face in faces:
        low, high = np.reshape(face.bounds, (2, 2))
        counts = np.ceil(across * np.minimum((high - low) / np.sqrt(shapely.area(faces).max() / 2), 1) - 0.01)
        x, y = (np.linspace(low[axis], high[axis], max(int(counts[axis]), 1) + 1) for axis in range(2))
        boxes = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel()
        pieces += [shapes.areas(piece) for piece in shapely.intersection(face, boxes) if piece.area]
    return np.array(pieces)


def _faces(plan: Plan) -> np.ndarray:
    lines = [
        plan.outline.boundary,
        plan.held_along(Support.is_wall),
        *(each.line for each in plan.beams),
        *column_lines(plan),
    ]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    return np.asarray(faces[shapely.contains(plan.outline, shapely.point_on_surface(faces))])


def with_patterns(plan: Plan, names: Collection[str]) -> Plan:
    """The plan in which the pressures of these names are patterned, if they lie in several bays."""
    if not names:
        return plan
    cells = bays(plan)

    def marked(load: PlacedLoad) -> PlacedLoad:
        if load.name not in names:
            return load
        # A patch that is far smaller than a bay is one load, wherever it stands.
        is_large = load.geometry.area > shapely.area(cells).min() / 4
        shares = shapely.area(shapely.intersection(cells, load.geometry)) / load.geometry.area
        return replace(load, patterned=bool(is_large and shares.max() < 0.999))

    return replace(plan, loads=tuple(map(marked, plan.loads)))


def patterns(found: np.ndarray) -> list[BaseGeometry]:
    """Alternate bays, in squares and in rows; two rows in every three; and each of a few bays alone."""
    centres, size = shapely.get_coordinates(shapely.centroid(found)), np.sqrt(shapely.area(found).min())
    rows = []
    for values in centres.T:
        ordered = np.sort(values)
        rows.append(np.searchsorted(ordered[1:][np.diff(ordered) > size / 4], values, side="right"))
    masks = [(each + shift) % period > 0 for each in rows for period in (2, 3) for shift in range(period)]
    masks += [(sum(rows) + shift) % 2 > 0 for shift in range(2)]
    if len(found) <= _FEW_BAYS:
        masks += list(np.eye(len(found), dtype=bool))
    return [
        shapely.union_all(found[mask]) for mask in np.unique(masks, axis=0) if 0 < mask.sum() < len(found)
    ]
