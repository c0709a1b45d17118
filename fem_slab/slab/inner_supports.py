"""Columns, walls, beams and ground, from coordinates or from the groups and layers of a file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError
from fem_slab.slab.beams import beam_runs, with_flange
from fem_slab.slab.features import Column, Wall
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.snapping import closed_up, onto_edges, with_footprint
from fem_slab.slab.tracing import Tracing
from fem_slab.structure import COLUMN, SIMPLE, BeamRun, Bearing, Part, Plan, Restraint, Support, shapes
from fem_slab.structure.shapes import tolerance

_SETTLEMENT = 0.025  # m, at which ground without a modulus gives its bearing


def column_supports(slab: SlabKeys, tracing: Tracing, outline: BaseGeometry) -> Iterator[Support]:
    """The listed columns and then the drawn ones, numbered in that order."""
    listed = [
        (f"columns[{index}].{'outline' if column.at is None else 'at'}", column)
        for index, column in enumerate(slab.columns)
    ]
    listed += [("layers", Column(at=name)) for name, role in tracing.roles.items() if role == "columns"]
    numbers, margin = count(), tolerance(outline)
    for key, column in listed:
        given = column.outline if column.at is None else column.at
        places = (
            shapely.get_parts(tracing.area(key, column.outline))
            if column.outline
            else tracing.places(key, column.at or "")
        )
        everywhere = [onto_edges(_footprint(column, place), outline) for place in places]
        on_slab = [
            s for s in everywhere if (s.intersection(outline).area if s.area else s.dwithin(outline, margin))
        ]
        if not on_slab:
            raise BadValueError(key, given, "the column is off the slab, or in an opening")
        if missed := len(everywhere) - len(on_slab):
            tracing.warnings.append(
                Caution(
                    "off-the-slab",
                    f"Of the columns in {given}, {missed} lie off the slab and hold nothing.",
                )
            )
        is_fixed = column.moment == "fixed" or (column.moment is None and "fixed-columns" in slab.accept)
        # A column whose far end is fixed takes 4·E·I/H for a unit slope.
        stiffness = math.inf if is_fixed else 4 * (1 + column.above) / column.height
        for number, shape in enumerate(on_slab, 1):
            name = f"column {next(numbers)}"
            if column.name:
                name = column.name if len(on_slab) == 1 else f"{column.name} {number}"
            if not shape.area and column.moment not in (None, 0):
                raise BadValueError(
                    f"{key.rpartition('.')[0]}.moment",
                    column.moment,
                    "a column needs a size to take a moment",
                )
            if not shape.area:
                yield as_vouched_for(slab, Support(name, SIMPLE, shape), column.resting)
            elif shape.covers(outline):
                raise BadValueError(key, given, "the column covers the whole slab")
            else:
                rigid = with_footprint(Support(name, COLUMN, shape, stiffness=stiffness), shape, outline)
                yield as_vouched_for(slab, rigid, column.resting, column.moment)


def as_vouched_for(
    slab: SlabKeys, rigid: Support, resting: bool | None, moment: float | str | None = None
) -> Support:
    """A rigid wall or column, with only the pull and the moment that its keys or `accept` vouch for."""
    built = rigid.restraint
    if resting:
        built = replace(built, pull=0.0)
    if isinstance(moment, float):
        built = replace(built, moment=moment)
    counted = built
    if resting is None and "hold-down" not in slab.accept:
        counted = replace(counted, pull=0.0)
    if moment is None and "fixed-columns" not in slab.accept:
        counted = replace(counted, moment=0.0)
    return _counting(replace(rigid, as_built=built), counted)


def _footprint(column: Column, place: BaseGeometry) -> BaseGeometry:
    centre = place.centroid.coords[0]
    if column.size or column.diameter:
        place = (
            shapes.box(centre, column.size) if column.size else shapes.circle(centre, column.diameter or 0)
        )
    return affinity.rotate(place, column.angle, centre, use_radians=True) if column.angle else place


def wall_supports(slab: SlabKeys, tracing: Tracing, outline: BaseGeometry) -> Iterator[Support]:
    """The listed walls and then the drawn ones, numbered in that order."""
    listed = [(f"walls[{index}].along", wall) for index, wall in enumerate(slab.walls)]
    listed += [("layers", Wall(along=name)) for name, role in tracing.roles.items() if role == "walls"]
    numbers = count()
    for key, given in listed:
        along = given.along
        walls = [
            (shapes.clip_line(onto_edges(line, outline), outline), thickness)
            for line, thickness in tracing.axes(key, along)
        ]
        on_slab = sorted((wall for wall in walls if not wall[0].is_empty), key=lambda wall: wall[0].bounds)
        if not on_slab:
            raise BadValueError(key, along, "the wall is off the slab or has no length")
        if missed := len(walls) - len(on_slab):
            tracing.warnings.append(
                Caution(
                    "off-the-slab", f"Of the walls in {along}, {missed} lie off the slab and hold nothing."
                )
            )
        for line, drawn in on_slab:
            thickness = given.thickness or drawn
            wall = Support(f"wall {next(numbers)}", SIMPLE, line, inner=True, thickness=thickness)
            yield as_vouched_for(slab, wall, given.resting)


def ground_areas(slab: SlabKeys, tracing: Tracing, outline: BaseGeometry) -> Iterator[Bearing]:
    """Each ground, less its cavity and whatever a later one covers."""
    covered = shapely.Polygon()
    for index, ground in reversed(list(enumerate(slab.ground))):
        key = f"ground[{index}]"
        whole = outline if ground.outline is None else tracing.area(f"{key}.outline", ground.outline)
        if not (area := whole.intersection(outline)).area:
            raise BadValueError(f"{key}.outline", ground.outline, "lies off the slab")
        if ground.cavity is not None:
            cavity = onto_edges(tracing.area(f"{key}.cavity", ground.cavity), outline)
            if not cavity.intersection(area).area:
                raise BadValueError(
                    f"{key}.cavity", ground.cavity, "lies outside its ground, or off the slab"
                )
            area = area.difference(cavity)
        if (area := shapes.areas(area.difference(covered))).area > tolerance(outline) * area.length:
            yield Bearing(
                f"ground {index}", area, ground.bearing, ground.modulus or ground.bearing / _SETTLEMENT
            )
        covered = covered.union(whole)


def placed_beams(
    slab: SlabKeys,
    tracing: Tracing,
    outline: BaseGeometry,
    supports: Sequence[Support],
    parts: Sequence[Part],
) -> list[BeamRun]:
    """The beams, moved onto the edges, supports and other beams that they nearly meet."""
    drawn = [
        shapely.MultiLineString([line for line, _ in tracing.axes(f"beams[{index}].along", beam.along)])
        for index, beam in enumerate(slab.beams)
    ]
    fixed = [
        each.geometry if each.geometry.length else shapely.LineString([each.geometry] * 2)
        for each in supports
        if each.footprint is None
    ]
    runs = [
        run
        for index, (beam, lines) in enumerate(
            zip(slab.beams, closed_up(drawn, outline, fixed) if drawn else [], strict=True)
        )
        for run in beam_runs(beam, index, lines, outline, slab.materials)
    ]
    lines, near = np.array([run.line for run in runs], dtype=object), tolerance(outline)
    for one, other in shapely.STRtree(lines).query(lines, "dwithin", near).T:
        if one < other and lines[one].intersection(lines[other].buffer(near)).length > 1000 * near:
            key = f"beams[{runs[other].name.split()[1]}].along"
            raise BadValueError(
                key, None, f"runs along {runs[one].name}; give one beam with the strength of both"
            )
    return [with_flange(run, outline, parts) for run in runs]


def with_shared_heads(slab: SlabKeys, plan: Plan) -> Plan:
    """The plan in which a column at its defaults moves with whatever its head is cast into.

    Such columns that touch each other are one column. One in a clamped edge or a fixed column is built in,
    and one in a wall that is tied down is held down with it.
    """
    rigid = [support for support in plan.supports if support.as_built and support.footprint]
    for name in [column.name for column in rigid if column.restraint.moment in (0, math.inf)]:
        while column := next((support for support in plan.supports if support.name == name), None):
            alike = [
                other
                for other in plan.touching(column)
                if other.footprint and other.as_built == column.as_built
            ]
            if not alike:
                break
            footprint = shapely.union_all([member.footprint for member in (column, *alike)])
            pull = max(member.restraint.pull for member in (column, *alike))
            moment = max(member.restraint.moment for member in (column, *alike))
            merged = with_footprint(column, footprint, plan.outline)
            merged = _counting(merged, replace(column.restraint, pull=pull, moment=moment))
            kept = [merged if other is column else other for other in plan.supports if other not in alike]
            plan = replace(plan, supports=tuple(kept))
    if "hold-down" not in slab.accept:
        plan = _without_prying(plan)
    return replace(plan, supports=tuple(_cast_in(plan, support) for support in plan.supports))


def _without_prying(plan: Plan) -> Plan:
    """An edge that held down the side of a pin's head would clamp the slab there, so it is let go."""
    pins = [column for column in plan.supports if column.tilts() and column.as_built and column.as_built.pull]
    touched = [other for column in pins for other in plan.touching(column)]
    supports = [
        replace(edge, restraint=replace(edge.restraint, pull=0.0), as_built=edge.restraint)
        if edge in touched and edge.is_edge() and edge.holds() and not edge.holds_slope()
        else edge
        for edge in plan.supports
    ]
    return replace(plan, supports=tuple(supports))


def _cast_in(plan: Plan, column: Support) -> Support:
    if not (column.as_built and column.footprint):
        return column
    touching = plan.touching(column)
    if any(other.footprint or other.holds_slope() for other in touching):
        return _counting(column, column.as_built)
    if any(other.holds() for other in touching):
        return _counting(column, replace(column.restraint, pull=column.as_built.pull))
    return column


def _counting(support: Support, counted: Restraint) -> Support:
    """The support with this much of its restraint as built."""
    return replace(
        support, restraint=counted, as_built=None if counted == support.as_built else support.as_built
    )


def require_own_names(slab: SlabKeys, plan: Plan) -> None:
    """Refuse a column whose name is another's too, since results go by name."""
    names = [support.name for support in plan.supports] + [beam.name for beam in plan.beams]
    names += [*(ground.name for ground in plan.ground), *slab.named_loads]
    for index, column in enumerate(slab.columns):
        if column.name and names.count(column.name) > 1:
            raise BadValueError(f"columns[{index}].name", column.name, "something else has this name already")


def require_heads_apart(plan: Plan) -> None:
    """Refuse a column that tilts where another support would have a part of its head."""
    for column in filter(Support.tilts, plan.supports):
        for other in plan.touching(column):
            if other.footprint is not None:
                raise BadValueError(
                    "columns",
                    None,
                    f"{column.name} can tilt, and touches {other.name}; give both as one outline",
                )
            if other.holds() and not column.restraint.pull:
                raise BadValueError(
                    "columns",
                    None,
                    f"{column.name} is resting, and touches {other.name}, which is not; make both alike",
                )
