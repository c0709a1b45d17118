"""Static equilibrium, which has a code's factors of its own: whether the slab overturns on its supports."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.checks.finding import Finding
from fem_slab.slab.combinations import for_equilibrium
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination, PlacedLoad, Plan, Support
from fem_slab.structure.placements import stands
from fem_slab.structure.rays import turned
from fem_slab.structure.shapes import segments
from fem_slab.structure.tipping import pieces_of, rigid_motion

_SLIGHT = 0.05  # of the moment that holds the slab down: a smaller one that overturns it gets no finding
_STANDS = 40  # of a vehicle, over the slab's length


def equilibrium_findings(slab: Slab) -> Iterator[Finding]:
    """One for each combination and each side of the supports that the slab reaches beyond."""
    assert slab.rules
    plan = slab.plan_of_all_cases
    if "hold-down" not in slab.accept:
        edges = [support for support in plan.supports if support.is_hinged_edge()]
        cast_in = [each for each in plan.supports if each.as_built and each.footprint]
        cast_in = [column for column in cast_in if any(edge in plan.touching(column) for edge in edges)]
        plan = plan.compression_only([support.name for support in (*edges, *cast_in)])
    for piece, _ in pieces_of(plan):
        for axis in _axes(plan, piece):
            for combination in for_equilibrium(slab):
                if finding := _about(slab, plan, piece, axis, combination):
                    yield finding


def _axes(plan: Plan, piece: BaseGeometry) -> Iterator[Floats]:
    """The (2, 2) sides of the supports' outline, anticlockwise, that any of a piece lies beyond."""
    near = piece.buffer(plan.tolerance)
    contacts = [_contact(support) for support in plan.supports if near.intersects(support.geometry)]
    contacts += [ground.area for ground in plan.ground if ground.bearing]
    hull = shapely.union_all(
        shapely.intersection(contacts, piece.convex_hull.buffer(plan.tolerance))
    ).convex_hull
    if hull.area:
        corners = shapely.get_coordinates(piece)
        for axis in segments(shapely.orient_polygons(hull.simplify(plan.tolerance)).exterior):
            if _arms(axis, corners).max() > 100 * plan.tolerance:
                yield axis


def _contact(support: Support) -> BaseGeometry:
    """A column that takes less than any moment bears at its centre."""
    if support.footprint is None:
        return support.geometry
    return support.footprint if support.restraint.moment == math.inf else support.footprint.centroid


def _arms(axis: Floats, points: Floats) -> Floats:
    """How far some (..., 2) points lie beyond an axis."""
    along = axis[1] - axis[0]
    return np.asarray((axis[0] - points) @ turned(along) / np.linalg.norm(along))


def _moment(axis: Floats, loads: list[PlacedLoad]) -> float:
    return sum(
        load.total * _arms(axis, shapely.get_coordinates(load.geometry.centroid)).item() for load in loads
    )


def _about(
    slab: Slab, plan: Plan, piece: BaseGeometry, axis: Floats, combination: Combination
) -> Finding | None:
    """The loads that overturn, against what the others and the supports resist."""
    assert slab.rules
    overturning: list[PlacedLoad] = []
    holding: list[PlacedLoad] = []
    for choice in combination.choices:
        (name,) = choice.high
        for loads in _parts(slab, plan, piece, axis, name):
            if _moment(axis, loads) > 0:
                overturning += [replace(load, intensity=choice.high[name] * load.intensity) for load in loads]
            else:
                holding += [replace(load, intensity=choice.low[name] * load.intensity) for load in loads]
    demand = _moment(axis, overturning)
    if demand <= -_SLIGHT * _moment(axis, holding):
        return None
    loads = [replace(load, constant=False) for load in overturning]
    loads += [replace(load, constant=True) for load in holding]
    motion = rigid_motion(replace(plan, loads=tuple(loads)))
    if motion is None:
        return None
    resistance = motion.load_factor * demand
    constant = _moment(axis, [load for load in overturning if load.constant])
    factor = math.inf if resistance >= constant else 0.0
    if demand > constant * (1 + 1e-9):
        factor = max(resistance - constant, 0) / (demand - constant)
    rule = slab.rules.equilibrium_rule
    start, end = (plan.show.point(point, 2) for point in sorted(axis.tolist()))
    name = f"{rule.unfavourable:.4g}·G + {rule.imposed:.4g}·Q against {rule.favourable:.4g}·G"
    return Finding(
        kind="lifting",
        place=f"the line from {start} to {end}",
        at=tuple(axis.mean(axis=0).tolist()),
        demand=demand,
        resistance=resistance,
        unit="work",
        clause=slab.rules.lifting_clause,
        formula="the moment that overturns, against that which holds",
        combination=f"{combination.case}: {name}" if combination.case else name,
        load_factor=factor,
        carried=factor,
    )


def _parts(
    slab: Slab, plan: Plan, piece: BaseGeometry, axis: Floats, name: str
) -> Iterator[list[PlacedLoad]]:
    """The parts of a load on a piece that each take one factor. A vehicle stands where it overturns most."""
    for route in (route for route in plan.routes if route.name == name):
        places = stands(plan, route, plan.extent / _STANDS)[0]
        wheels = [list(route.loads(route.stand(place), piece, plan.tolerance)) for place in places]
        yield max(wheels, key=lambda loads: _moment(axis, loads))
    loads = [load for load in plan.loads if load.name == name]
    along = (axis[1] - axis[0]) * 2 * plan.extent / np.linalg.norm(axis[1] - axis[0])
    beyond = shapely.Polygon(
        axis[0] + np.array([along, -along, -along - turned(along), along - turned(along)])
    )
    is_free = (
        name in slab.permanent_loads
        or name in slab.patterned_by_the_code
        or any(load.patterned for load in loads)
    )
    near = piece.buffer(plan.tolerance).union(shapely.union_all([each.footprint for each in plan.supports]))
    for area in (near.intersection(beyond), near.difference(beyond)) if is_free else (near,):
        inside = [replace(load, geometry=load.geometry.intersection(area)) for load in loads]
        yield [load for load in inside if not load.geometry.is_empty]
