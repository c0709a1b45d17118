"""A code's least steel: wherever a face is stretched, and over the columns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.checks.bar_sets import BarSet
from fem_slab.checks.finding import Finding, Wanted
from fem_slab.checks.one_way import Cuts
from fem_slab.checks.rings import Ring
from fem_slab.checks.stations import Stations
from fem_slab.checks.stretched import Stretch
from fem_slab.codes.code import Band, DesignCode, Joint
from fem_slab.codes.en1992 import EN1992
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.structure import Plan, Support
from fem_slab.structure.bearers import half_panels
from fem_slab.structure.punching import parts_at
from fem_slab.structure.rays import Obstacles, turned

_SAMPLES = 48


def least_steel(stretch: Stretch, code: DesignCode) -> Iterator[Finding]:
    """A finding for each set of bars in a face that is stretched, whether it has any or not."""
    for bars, at in stretch.bar_sets():
        if bars.is_across and bars.number >= 2 and not code.distributes_top_bars:
            continue
        least = code.least_steel(bars.depth, bars.thickness, bars.main, stretch.held)
        other = 0.0
        if bars.is_across and code.faces_share_distribution:
            other = BarSet(bars.part, bars.number ^ 2).area
        if least.value:
            wanted = Wanted(bars.part.zone, bars.number, least.value - other)
            yield bars.finding("minimum-steel", least.value, bars.area + other, least, at=at, wants=(wanted,))


def over_columns(rings: Sequence[Ring], code: DesignCode, counted: Mapping[str, Floats]) -> Iterator[Finding]:
    """Those of the columns under the slab itself. `counted` has their moments in the plastic limit."""
    own = [ring for ring in rings if _is_a_flat_joint(ring)]
    centres = np.reshape(
        [ring.place.centre for ring in rings if ring.place.columns and not ring.place.joined], (-1, 2)
    )
    for ring in own:
        joint = _joint(ring, centres)
        for band in code.over_a_column(joint):
            if band.area.value:
                yield _in_a_band(ring, joint, band)
        if isinstance(code, EN1992) and ring.name in counted:
            yield from _edge_moments(ring, code, counted[ring.name])


def _is_a_flat_joint(ring: Ring) -> bool:
    plan = ring.forces.plan
    columns = ring.place.columns
    if len(columns) != 1 or columns[0].footprint is None or ring.cone.beyond or not ring.cone.face:
        return False
    lines = [
        plan.held_along(Support.is_edge, Support.is_wall),
        *(beam.line for beam in plan.beams if beam.is_deep),
    ]
    return not shapely.dwithin(lines, ring.place.footprint, plan.tolerance).any()


def _joint(ring: Ring, columns: Floats) -> Joint:
    forces = ring.forces
    plan = forces.plan
    centre = ring.place.centre
    bars = ring.place.part(plan).top.directions
    across = turned(bars)
    corners = shapely.get_coordinates(ring.place.footprint) - centre
    panels = half_panels(plan, centre, np.vstack([across, -across]), columns).reshape(2, 2).T
    force = ring.force - ring.beams.force
    about_the_section = force[1:] - np.outer(ring.cone.perimeter.centre - centre, force[0])
    unbalanced = np.min(
        [
            np.maximum(forces.most(bars @ each), forces.most(-bars @ each))
            for each in (force[1:], about_the_section)
        ],
        axis=0,
    )
    hogging = []
    for direction, reach in enumerate(panels):
        faces = np.array([np.min(corners @ bars[direction]), np.max(corners @ bars[direction])]) * 1.001
        cuts = _cuts(plan, centre + np.outer(faces, bars[direction]), bars[direction], reach)
        moments = forces.response.mean(cuts.samples, cuts.weights)[0]
        elastic = forces.most(-np.einsum("i,j,lijs->ls", bars[direction], bars[direction], moments))
        strengths = np.array([hand_moments(part)[2 + direction] for part in plan.parts])
        # The design moment is the elastic one, unless the bars redistribute some of that.
        provided = cuts.mean(strengths[parts_at(plan, cuts.samples.reshape(-1, 2))])
        hogging.append(np.minimum(elastic, provided).max(initial=0))
    section = ring.loaded(forces.weights(forces.worst(force[0])).sum(axis=1)[None])
    return Joint(section, bars, np.ptp(corners @ across.T, axis=0), panels, unbalanced, np.array(hogging))


def _cuts(plan: Plan, points: Floats, normal: Floats, reach: Floats) -> Cuts:
    """Through some points, across openings, and from the left to the right."""
    stations = Stations(points, np.broadcast_to(normal, points.shape), np.broadcast_to(reach, points.shape))
    return Cuts.of(stations, Obstacles.of(), _SAMPLES, 2)


def _in_a_band(ring: Ring, joint: Joint, band: Band) -> Finding:
    plan = ring.forces.plan
    number = 2 + band.direction
    cuts = _cuts(plan, ring.place.centre[None], joint.bars[band.direction], band.reach)
    sampled = parts_at(plan, cuts.samples[0])
    areas = np.array([BarSet(part, number).area for part in plan.parts])
    provided = cuts.mean(areas[sampled]).item()
    shortfall = band.area.value - provided
    finding = BarSet(ring.place.part(plan), number).finding(
        "minimum-steel", band.area.value, provided, band.area
    )
    return replace(
        finding,
        place=f"{FACE_LABELS[number]}, over {ring.name}",
        at=tuple(ring.place.centre.tolist()),
        wants=tuple(
            Wanted(plan.parts[index].zone, number, areas[index] + shortfall) for index in np.unique(sampled)
        ),
    )


def _edge_moments(ring: Ring, code: EN1992, counted: Floats) -> Iterator[Finding]:
    """The moment across each free edge: the elastic one or that of the plastic limit, whichever is less."""
    plan = ring.forces.plan
    towards = ring.cone.perimeter.towards
    corners = shapely.get_coordinates(ring.place.footprint) - ring.place.centre
    to_edges = half_panels(plan, ring.place.centre, towards, np.zeros((0, 2)))
    # From each edge to the column's far face.
    depths = to_edges - (corners @ towards.T).min(axis=0)
    for index, toward in enumerate(towards):
        width = depths[index] + np.ptp(corners @ turned(toward))
        if len(towards) == 2:
            width = depths[index] / 2 + depths[1 - index]
        elastic = float(ring.forces.most(-toward @ (ring.force[1:] - ring.beams.force[1:])))
        limit = code.edge_moment(float(width), ring.cone.depth)
        yield Finding(
            kind="detailing",
            place=f"moment into {ring.name}",
            at=tuple(ring.place.centre.tolist()),
            demand=max(min(elastic, float(-toward @ counted)), 0.0),
            resistance=limit.value,
            unit="work",
            clause=limit.clause,
            formula=limit.formula,
            terms=limit.terms,
            binding=False,
        )
