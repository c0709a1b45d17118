"""Beams and supports that give way, in a mechanism of rigid regions: where they yield, and their work."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from fem_slab.analytic.yield_lines.joints import held_points
from fem_slab.analytic.yield_lines.mechanism import RigidMechanism
from fem_slab.analytic.yield_lines.segments import border, crossings, cut
from fem_slab.arrays import Floats, Indices
from fem_slab.structure import BeamRun, Head, Plan, Support

_NO_MOVEMENT = 1e-7  # of the largest deflection
SINKING = 1e-6
"""Of the largest deflection: how far rounding may leave a resting head below its column."""


@dataclass(frozen=True)
class Yielding:
    """A beam's hinge, a column's top, or the ground under one region, when the largest deflection is 1 m."""

    name: str
    kind: str  # "sagging", "hogging", a column's "top" or "ground"
    at: tuple[float, float]
    resistance: float  # a moment in N·m, or the ground's force in N
    movement: float  # a rotation, or the ground's settlement in m
    work: float


def yielding(plan: Plan, mechanism: RigidMechanism) -> tuple[Yielding, ...]:
    """Everything but the slab that does plastic work."""
    return (*_beam_hinges(plan, mechanism), *_columns(plan, mechanism), *_ground(plan, mechanism))


def sinking(plan: Plan, mechanism: RigidMechanism) -> Floats:
    """How far resting supports and columns' heads go where they cannot, and how far a head is from flat."""
    found = [mechanism.deflection(held_points(plan, mechanism.regions, Support.rests)).clip(min=0)]
    for head in Head.tilting(plan):
        plane, own = head_plane(head, mechanism), head.footprint.intersection(plan.outline)
        corners = shapely.get_coordinates(shapely.intersection(mechanism.regions, own))
        found.append(mechanism.deflection(corners) - head.terms(corners) @ plane)
        if not head.rests or head.turn(plane, SINKING) == np.inf:
            lowest = (head.corners @ plane[1:]).max() if head.rests and head.moment == np.inf else 0.0
            found.append(plane[:1] + lowest)
    return np.concatenate(found)


def head_region(head: Head, regions: np.ndarray) -> int:
    """The region that a column's head lies in."""
    inside = head.footprint.intersection(head.plan.outline).representative_point()
    return int(shapely.distance(regions, inside).argmin())


def head_plane(head: Head, mechanism: RigidMechanism) -> Floats:
    """(3,): as a `Head` takes it."""
    region = np.array([head_region(head, mechanism.regions)])
    return np.append(mechanism.plane_at(region, head.centre[None]), mechanism.planes[region, 1:])


def kinks(plan: Plan, beam: BeamRun, regions: np.ndarray) -> tuple[Floats, Indices, Indices]:
    """The (points, 2) where a beam may fold, and the regions before and after each. A fixed support is −1."""
    near, path = 2 * plan.tolerance, beam.ends[None]
    sides = border(regions)[0]
    points, pieces, _ = cut(path, np.concatenate([sides[:, 0], crossings(path, sides)]), near)
    middles = shapely.points(points[pieces].mean(axis=1))
    piece, found = shapely.STRtree(regions).query_nearest(middles, 2 * near, all_matches=False)
    region = np.full(len(pieces), -1)
    region[piece] = found
    beyond = region[[0, -1]]
    for head in Head.tilting(plan):
        beyond[shapely.dwithin(head.footprint, shapely.points(beam.ends), near)] = head_region(head, regions)
    beyond[plan.holds_level(beam.ends, np.array([beam.direction] * 2))] = -1
    places = points[np.append(pieces[:, 0], pieces[-1, 1])]
    return places, np.append(beyond[0], region), np.append(region, beyond[1])


def _beam_hinges(plan: Plan, mechanism: RigidMechanism) -> Iterator[Yielding]:
    slopes = np.vstack([mechanism.planes[:, 1:], np.zeros(2)])
    for beam in plan.beams:
        places, before, after = kinks(plan, beam, mechanism.regions)
        turns = (slopes[before] - slopes[after]) @ beam.direction
        for (x, y), turn in zip(places.tolist(), turns.tolist(), strict=True):
            if abs(turn) > _NO_MOVEMENT / plan.extent:
                kind, moment = ("sagging", beam.sagging) if turn > 0 else ("hogging", beam.hogging)
                yield Yielding(beam.name, kind, (x, y), moment, abs(turn), moment * abs(turn))


def _columns(plan: Plan, mechanism: RigidMechanism) -> Iterator[Yielding]:
    for head in Head.tilting(plan):
        turn = head.turn(head_plane(head, mechanism), SINKING)
        if head.moment and _NO_MOVEMENT / plan.extent < turn < np.inf:
            x, y = head.centre.tolist()
            yield Yielding(head.support.name, "top", (x, y), head.moment, turn, head.moment * turn)


def _ground(plan: Plan, mechanism: RigidMechanism) -> Iterator[Yielding]:
    """Under each region, the ground that sinks lies on one side of a straight line."""
    for ground in plan.ground:
        pieces = shapely.intersection(mechanism.regions, ground.area.intersection(plan.region))
        for region in np.flatnonzero(shapely.area(pieces) > plan.tolerance**2):
            piece, slope = pieces[region], mechanism.planes[region, 1:]
            corners = shapely.get_coordinates(piece)
            down = mechanism.plane_at(np.full(len(corners), region), corners)
            if down.max() <= _NO_MOVEMENT:
                continue
            if down.min() < 0:
                level = corners[down.argmax()] - down.max() * slope / (slope @ slope)
                across = 3 * plan.extent * slope / np.linalg.norm(slope)
                along = across[::-1] * [1, -1]
                piece = piece.intersection(
                    shapely.Polygon(level + np.array([along, -along, across - along, across + along]))
                )
            if piece.area:
                centre = shapely.get_coordinates(piece.centroid)
                force, settlement = (
                    ground.bearing * piece.area,
                    mechanism.plane_at(np.array([region]), centre).item(),
                )
                yield Yielding(
                    ground.name, "ground", (centre[0, 0], centre[0, 1]), force, settlement, force * settlement
                )
