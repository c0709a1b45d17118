"""The audit of shear: whatever flows into a support, or out of a load, must cross a line that was checked.

It knows nothing of how those lines were chosen. It walks straight out from each face, and looks for one.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.checks.finding import Finding
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure.bearers import bearers, local_loads
from fem_slab.structure.punching import parts_at
from fem_slab.structure.rays import Obstacles, along_lines

_FURTHEST = 3.0  # thicknesses from a face, within which every code has its section or its perimeter
_LEAK = 0.02  # of the force through a face: more than the shear that merely runs along one brings


def audit(forces: ElasticForces, findings: Sequence[Finding]) -> Iterator[Finding]:
    """A finding for each support whose reaction, or load whose force, gets past those that are given."""
    plan = forces.plan
    perimeters = _lines([finding for finding in findings if finding.kind == "punching"])
    sections = _lines([finding for finding in findings if finding.kind != "punching"])
    supports = bearers(plan)
    held = shapely.union_all([bearer.shape for bearer in supports])
    slab = plan.outline.difference(held)
    line_loads = Obstacles.of(*(load.geometry for load in local_loads(plan) if load.kind == "line"))
    borders = Obstacles.of(slab)
    faces = [(bearer.name, bearer.shape) for bearer in supports]
    if plan.ground:
        faces += [(load.name, load.geometry.buffer(plan.tolerance)) for load in local_loads(plan)]
    for name, shape in faces:
        points, outward, flows = _flows(forces, shape, slab)
        furthest = _FURTHEST * np.array([part.thickness or 0 for part in plan.parts])[parts_at(plan, points)]
        section = sections.reach(points, outward, furthest)
        # A perimeter has the whole force of its place, but a section only what crosses it.
        passes = (section < furthest) & (section <= line_loads.reach(points, outward, furthest))
        passes |= perimeters.reach(points, outward, furthest) < furthest
        # Where the slab ends within reach, all that lies on it goes straight into the support.
        passes |= borders.reach(points, outward, furthest) < furthest
        leak = float(flows[~passes].sum())
        if leak > _LEAK * flows.sum() and leak > _LEAK**2 * plan.total_load():
            at = points[np.where(passes, 0, flows).argmax()]
            place = f"{name} near {plan.show.point(at, 2)}"
            yield Finding.unjudged("shear", place, at, "this force crosses no section that was checked", leak)


def _lines(findings: Sequence[Finding]) -> Obstacles:
    return Obstacles(np.concatenate([np.zeros((0, 2, 2)), *(finding.covers for finding in findings)]))


def _flows(forces: ElasticForces, shape: BaseGeometry, slab: BaseGeometry) -> tuple[Floats, Floats, Floats]:
    """(points, 2) on the faces of a shape, the outward normals, and the force that each stands for."""
    plan = forces.plan
    spacing = min(part.thickness or 0 for part in plan.parts) / 2
    grown = shapely.orient_polygons(shape.buffer(3 * plan.tolerance, join_style="mitre"))
    points, inward = along_lines(grown.boundary, spacing)
    on_slab = shapely.contains_xy(slab, *points.T)
    points = points[on_slab]
    outward = -inward[on_slab]
    shears = forces.response.at(points)[1] @ forces.fullest.sum(axis=1)
    return points, outward, spacing * np.abs(np.sum(shears * outward, axis=1))
