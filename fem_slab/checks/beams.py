"""Beams in shear, and what they take from the columns under them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats
from fem_slab.checks.finding import Finding
from fem_slab.checks.rings import BeamsShare
from fem_slab.checks.sections import Sections
from fem_slab.codes.code import DesignCode
from fem_slab.codes.rules import ShearRules, cut_of, steel_across
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import BeamRun, Plan
from fem_slab.structure.bearers import bearers, footprint_of, local_loads
from fem_slab.structure.punching import Place, parts_at
from fem_slab.structure.rays import turned

_ACROSS = (np.arange(8) + 0.5) / 8 - 0.5  # where the slab's own shear is read, over a web's width
_NUDGE = 1e-3  # of an effective depth
_PICKED_UP = 2  # effective depths from a column, where a beam must have the moments to pick its load up
_WIDEST_LEGS = 0.6  # m, across a beam: EN 1992-1-1 eq. 9.8N, and ACI 318-19 table 9.7.6.2.2
_UNKNOWN = "a beam that is given by its moment needs its size and its links too"


def unjudged_beams(forces: ElasticForces) -> Iterator[Finding]:
    """A finding for each beam whose bars are not known."""
    for name, runs in groupby(forces.plan.beams, key=lambda run: run.name):
        unknown = [run for run in runs if run.bars is None]
        if unknown:
            yield _unjudged(forces, name, unknown)


def _unjudged(forces: ElasticForces, name: str, runs: list[BeamRun]) -> Finding:
    largest = 0.0
    covers = []
    for run in runs:
        distances = np.linspace(0, run.line.length, 50)
        shears = forces.response.in_beam(run, distances)[:, 1]
        largest = max(largest, forces.most(shears).max(), forces.most(-shears).max())
        covers.append(_across(run, distances))
    finding = Finding.unjudged("beam-shear", name, runs[0].line.centroid.coords[0], _UNKNOWN, largest)
    return replace(finding, owner=name, covers=np.concatenate(covers))


def beam_sections(
    forces: ElasticForces, rules: ShearRules, run: BeamRun, punched: BaseGeometry
) -> Sections | None:
    """Those of a run that hangs below the slab. Close to a support they are checked against crushing alone.

    Within `punched`, a shallow beam is a part of the control perimeter.
    """
    if not (run.bars and run.size and run.inertia):
        return None
    plan = forces.plan
    distances, is_spared = _stations(plan, rules, run)
    points = run.ends[0] + np.outer(distances, run.direction)
    if not run.is_deep:
        kept = ~shapely.contains_xy(punched, *points.T)
        distances, is_spared, points = distances[kept], is_spared[kept], points[kept]
    if not len(points):
        return None
    width, depth = run.size
    samples = points[:, None] + width * np.outer(_ACROSS, turned(run.direction))
    moments, shears = forces.response.mean(samples, np.full(samples.shape[:2], 1 / len(_ACROSS)))
    own = forces.response.in_beam(run, distances) / width
    part = parts_at(plan, points)
    sections = Sections.at_their_worst(
        forces,
        rules,
        np.broadcast_to(~is_spared[:, None], own[:, 0].shape),
        points=points[:, None],
        ends=_across(run, distances)[:, None],
        owners=np.full((len(points), 1), run.name),
        part=part,
        whole=own[:, 1] + np.einsum("i,pis->ps", run.direction, shears),
        moment=own[:, 0] + np.einsum("i,j,pijs->ps", run.direction, run.direction, moments),
        steel=_steel(plan, run, points),
        links=np.full(len(points), counted_links(rules, run)),
    )
    return replace(sections, width=width, slenderness=(depth - (plan.parts[part[0]].thickness or 0)) / width)


def _across(run: BeamRun, distances: Floats) -> Floats:
    """(distances, 2, 2): lines across its web."""
    points = run.ends[0] + np.outer(distances, run.direction)
    return np.asarray(points[:, None] + run.width * np.outer([-0.5, 0.5], turned(run.direction)))


def _steel(plan: Plan, run: BeamRun, points: Floats) -> Floats:
    """As `steel_across`. The slab's top bars over the web count too."""
    assert run.bars
    steel = steel_across(plan, parts_at(plan, points), np.broadcast_to(run.direction, points.shape))
    steel[:, 0] = 0
    steel[..., 0] = run.bars.depths
    steel[..., 1:] += np.array(run.bars.areas)[:, None] / run.width
    return steel


def objection_to_links(rules: ShearRules, run: BeamRun) -> str | None:
    """Why a beam's links do not count, if it has some that do not."""
    if not (run.bars and run.size and run.bars.links.ratio):
        return None
    width, depth = run.size
    effective = min(run.bars.depths)
    between = (width - 2 * (depth - effective)) / max(run.bars.legs - 1, 1)
    if between > min(rules.legs_apart * effective, _WIDEST_LEGS):
        return "their legs are too far apart across the beam"
    return rules.objection(run.bars.links, effective, depth, punching=False)


def counted_links(rules: ShearRules, run: BeamRun) -> float:
    """The ratio of a beam's links that counts."""
    assert run.bars and run.size
    if objection_to_links(rules, run):
        return 0.0
    return rules.counted(run.bars.links, min(run.bars.depths), run.size[1], punching=False).ratio


def _stations(plan: Plan, rules: ShearRules, run: BeamRun) -> tuple[Floats, Flags]:
    """Distances along a run, and which lie so close to a support that their loads go straight into it."""
    assert run.bars
    depth = min(run.bars.depths)
    length = run.line.length
    start = rules.start * depth
    supports = _stretches(run, [bearer.shape for bearer in bearers(plan) if bearer.kind != "beam"], 0.0)
    crossing = [load.geometry for load in local_loads(plan)]
    crossing += [other.line for other in plan.beams if other is not run]
    loads = _stretches(run, crossing, run.width / 2)
    loads = loads[np.diff(loads)[:, 0] < 4 * depth]  # A longer one is spread along the beam.
    steps = _NUDGE * depth + np.array([0, start])
    beside = [supports[:, :1] - steps, supports[:, 1:] + steps, loads + _NUDGE * depth * np.array([-1, 1])]
    evenly = np.linspace(_NUDGE * depth, length - _NUDGE * depth, math.ceil(2 * length / depth) + 1)
    distances = np.concatenate([evenly, *map(np.ravel, beside)])
    distances = distances[(distances > 0) & (distances < length)]
    beyond = np.maximum(supports[:, 0] - distances[:, None], distances[:, None] - supports[:, 1])
    is_spared = np.zeros(len(distances), dtype=bool)
    for (first, last), away in zip(supports, beyond.T, strict=True):
        # A load that stands on the support is none of the beam's.
        middles = loads.mean(axis=1)
        is_loaded_before = ((middles < first - run.width / 2) & (loads[:, 1] > first - start)).any()
        is_loaded_after = ((middles > last + run.width / 2) & (loads[:, 0] < last + start)).any()
        is_spared |= (away < start) & ~np.where(distances < first, is_loaded_before, is_loaded_after)
    kept = beyond.min(axis=1, initial=np.inf) > 0
    return distances[kept], is_spared[kept]


def _stretches(run: BeamRun, shapes: list[BaseGeometry], reach: float) -> Floats:
    """(stretches, 2): the distances along a run between which each piece of some shapes lies this near it."""
    near = run.line.buffer(reach, cap_style="flat") if reach else run.line
    pieces = shapely.get_parts(shapely.intersection(near, shapes))
    along = [
        (shapely.get_coordinates(piece) - run.ends[0]) @ run.direction
        for piece in pieces
        if not piece.is_empty
    ]
    return np.reshape([(each.min(), each.max()) for each in along], (-1, 2))


def share_of_beams(forces: ElasticForces, rules: ShearRules, place: Place) -> BeamsShare:
    """That of every beam that leaves the faces of a place's columns."""
    plan = forces.plan
    force = np.zeros((3, forces.response.sets.shape[1]))
    resistance = 0.0
    width = 0.0
    are_deep = True
    shapes = [column.footprint or column.geometry.buffer(2 * plan.tolerance) for column in place.columns]
    for run in (run for run in plan.beams if run.inertia):
        for first, last in _stretches(run, shapes, 0.0):
            for distance, sense in ((first, -1), (last, 1)):
                beside = distance + sense * 10 * plan.tolerance
                # A stub has no length in which to pick a load up.
                reach = distance + sense * _PICKED_UP * (place.depth(plan) + run.web / run.width)
                if not 0 < reach < run.line.length:
                    continue
                moment, shear = forces.response.in_beam(run, np.array([beside]))[0]
                point = run.ends[0] + distance * run.direction
                force += sense * np.outer([1, *(point - place.centre)], shear)
                force[1:] -= sense * np.outer(run.direction, moment)
                width += run.width
                are_deep &= run.is_deep and run.bars is not None
                resistance += _at_a_column(forces, rules, run, place, moment, shear)
    return BeamsShare(force, resistance, width, are_deep)


def _at_a_column(
    forces: ElasticForces, rules: ShearRules, run: BeamRun, place: Place, moment: Floats, shear: Floats
) -> float:
    """What a beam's end resists, in N. A band counts only as wide as a control perimeter in its own depth."""
    if run.bars is None:
        return math.inf  # Its own finding says that it cannot be judged.
    plan = forces.plan
    weights = forces.fullest.sum(axis=1)
    cut = cut_of(
        np.abs([[shear @ weights]]) / run.width,
        np.array([[moment @ weights]]) / run.width,
        _steel(plan, run, place.centre[None]),
        np.array([[counted_links(rules, run)]]),
    )
    per_width = min(np.min(rules.one_way(cut).value), np.min(rules.crushing(cut).value))
    column = shapely.union_all([footprint_of(plan, column) for column in place.columns])
    across = np.ptp(shapely.get_coordinates(column) @ turned(run.direction))
    depth = cut.depth.item()
    in_shear = per_width * min(run.width, across + 2 * rules.offset * depth)
    return float(min(in_shear, (run.sagging + run.hogging) / (_PICKED_UP * depth)))


def least_links(plan: Plan, code: DesignCode, findings: list[Finding]) -> Iterator[Finding]:
    """Each beam's links against the least that a code asks for under the shear of these findings."""
    for run in {run.name: run for run in plan.beams if run.bars and run.inertia}.values():
        assert run.bars
        shear = max((finding.demand for finding in findings if finding.owner == run.name), default=0.0)
        thickness = plan.parts[parts_at(plan, run.ends.mean(axis=0)[None])[0]].thickness or 0
        least = code.least_links(run, thickness, shear / (run.width * min(run.bars.depths)))
        is_misplaced = objection_to_links(code, run) and run.bars.links.ratio >= code.least_ratio(
            punching=False
        )
        if least.value:
            yield Finding(
                kind="minimum-steel",
                place=f"links of {run.name}",
                at=run.line.centroid.coords[0],
                demand=least.value,
                resistance=0.0 if is_misplaced else run.bars.links.ratio * run.width,
                unit="bar area",
                clause=least.clause,
                formula=least.formula,
                terms=least.terms,
                owner=run.name,
            )
