"""The load at which a slab moves on its supports in one piece: it tips, sinks, or turns a weak connection."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.heads import Head
from fem_slab.structure.plan import Plan
from fem_slab.structure.shapes import extent, lumped, segments

_SAMPLES = 600
_TIE = 1e-5


class RigidMotion(NamedTuple):
    """An upper bound on the load factor, whatever the slab's strength."""

    load_factor: float
    words: str
    way_out: str


def pieces_of(plan: Plan) -> Iterator[tuple[BaseGeometry, str]]:
    """Each piece that can move, and what to call it."""
    pieces = shapely.get_parts(plan.body)
    for piece in pieces:
        inside = plan.show.point(piece.representative_point().coords[0])
        yield piece, "the slab" if len(pieces) == 1 else f"the piece round {inside}"


def rigid_motion(plan: Plan) -> RigidMotion | None:
    """The weakest of any piece, or None if the supports allow none in which the variable loads do work."""
    found = (_weakest(plan, piece, subject) for piece, subject in pieces_of(plan))
    return min(filter(None, found), default=None)


def _weakest(plan: Plan, piece: BaseGeometry, subject: str) -> RigidMotion | None:
    """A linear program in the piece's plane, and in amounts of yielding that each cost some work."""
    from scipy import sparse
    from scipy.optimize import linprog

    centre, size, near = np.array(piece.centroid.coords[0]), extent(piece), piece.buffer(plan.tolerance)

    def at(points: Floats) -> Floats:
        return np.column_stack([np.ones(len(points)), (points - centre) / size])

    loads = np.zeros((2, 3))
    for load in plan.loads:
        if not (inside := load.geometry.intersection(near)).is_empty:
            force = replace(load, geometry=inside).total
            loads[int(load.constant)] += force * at(shapely.get_coordinates(inside.centroid))[0]
    # Each entry: some values of the plane, the modes of yielding that they must add up to, and their work.
    entries: list[tuple[Floats, Floats, Floats]] = []
    for support in plan.supports:
        if (held := support.geometry.intersection(near)).is_empty:
            continue
        if support.holds_slope() and support.holds() and held.length > 10 * plan.tolerance:
            return None
        if support.tilts():
            head = Head(plan, support)
            modes, work = head.modes()
            entries.append((np.vstack([at(head.centre[None]), np.eye(3)[1:] / size]), modes.T, work))
            continue
        points = shapely.get_coordinates(held.convex_hull.simplify(10 * plan.tolerance))
        lifts = len(points) * support.rests()
        entries.append((at(points), -np.eye(len(points), lifts), np.zeros(lifts)))
        for start, end in segments(held) if support.clamps() else ():
            across = np.array([[0, end[1] - start[1], start[0] - end[0]]]) / size
            turns = 2 * (support.restraint.moment < np.inf)
            entries.append(
                (across, np.array([[1.0, -1]])[:, :turns], np.full(turns, support.restraint.moment))
            )
    for ground in plan.ground:
        points, areas = lumped(ground.area.intersection(piece), _SAMPLES)
        modes = sparse.kron([[1, -1]], sparse.eye_array(len(areas)))
        entries.append((at(points), modes, np.append(ground.bearing * areas, 0 * areas)))
    if not (entries and loads[0, 0]):
        return None
    # Of motions that need the same load, the flattest is the one to describe.
    entries.append((np.eye(3)[1:], np.kron([1.0, -1], np.eye(2)), np.full(4, _TIE * loads[0, 0])))
    values, ways, costs = zip(*entries, strict=True)
    yielding = sparse.block_diag([sparse.coo_array(each) for each in ways])
    matrix = sparse.block_array([[loads[:1] / loads[0, 0], None], [np.vstack(values), -yielding]])
    cost, limits = np.concatenate([-loads[1], *costs]) / loads[0, 0], [(-1e6, 1e6)] * 3
    unit = np.eye(1, matrix.shape[0])[0]
    found = linprog(cost, A_eq=matrix, b_eq=unit, bounds=limits + [(0, None)] * yielding.shape[1])
    if not found.success:
        return None
    corners = shapely.get_coordinates(piece)
    words = _in_words(plan, piece, corners, at(corners) @ found.x[:3], found.x[1:3])
    return RigidMotion(
        max(float(cost[:-4] @ found.x[:-4]), 0.0), f"{subject.capitalize()} {words[0]}", words[1]
    )


def _in_words(
    plan: Plan, piece: BaseGeometry, corners: Floats, down: Floats, slope: Floats
) -> tuple[str, str]:
    show, deepest = plan.show, corners[down.argmax()]
    if down.min() > 1e-6 * down.max():
        even = down.min() > 0.99 * down.max()
        place = f"round {show.point(piece.centroid.coords[0])}" if even else f"most at {show.point(deepest)},"
        return f"sinks into the ground {place}", "Give it more ground, or stronger, or another support."
    along = slope[::-1] * [1, -1] / np.linalg.norm(slope)
    on_axis = deepest - down.max() * extent(piece) * slope / (slope @ slope)
    line = shapely.LineString(on_axis + np.outer([-2, 2], extent(piece) * along))
    ends = shapely.get_coordinates(line.intersection(piece.convex_hull.buffer(plan.tolerance)))
    start, end = (show.point(each, 2) for each in sorted(map(tuple, ends[[0, -1]].round(6))))
    sinks = f", and sinks at {show.point(deepest)}," * any(
        each.area.dwithin(shapely.Point(deepest), plan.tolerance) for each in plan.ground
    )
    return (
        f"tips about the line from {start} to {end}{sinks}",
        "Give it a wider base or stronger connections. If its supports are tied down, or its columns are "
        'fixed, say so with accept = ["hold-down"] or ["fixed-columns"] under [slab].',
    )
