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
_LEAK = 0.02  # of the force through a face, or of their mean: the shear that runs along one brings less


def audit(forces: ElasticForces, findings: Sequence[Finding]) -> Iterator[Finding]:
    """A finding for each support whose reaction gets past those that are given.

    The ground has no face, so on ground the same is asked of each local load.
    """
    plan = forces.plan
    rings = [finding for finding in findings if finding.kind == "punching" and len(finding.covers)]
    perimeters = _lines(rings)
    encircled = shapely.union_all(
        [shapely.multipoints(ring.covers.reshape(-1, 2)).convex_hull for ring in rings]
    )
    sections = _lines([finding for finding in findings if finding.kind != "punching"])
    supports = bearers(plan)
    slab = plan.outline.difference(shapely.union_all([bearer.shape for bearer in supports]))
    borders = Obstacles.of(slab)
    thicknesses = np.array([part.thickness or 0 for part in plan.parts])
    line_loads = Obstacles.of(*(load.geometry for load in local_loads(plan) if load.kind == "line"))
    faces = [(bearer.name, bearer.shape, line_loads) for bearer in supports]
    if plan.ground:
        faces += [(load.name, load.geometry, Obstacles.of()) for load in local_loads(plan)]
    for name, shape, loads in faces:
        points, outward, flows = _flows(forces, shape, slab)
        furthest = _FURTHEST * thicknesses[parts_at(plan, points)]
        section = sections.reach(points, outward, furthest)
        # A perimeter has the whole force of its place, but a section misses any load on this side of it.
        passes = (section < furthest) & (section <= loads.reach(points, outward, furthest))
        passes |= perimeters.reach(points, outward, furthest) < furthest
        passes |= shapely.contains_xy(encircled, *points.T)
        # Where the slab ends within reach, all that lies on it goes straight into the support.
        passes |= borders.reach(points, outward, furthest) < furthest
        leak = float(flows[~passes].sum())
        if leak > _LEAK * max(flows.sum(), plan.total_load() / len(faces)):
            at = points[np.where(passes, 0, flows).argmax()]
            place = f"{name} near {plan.show.point(at, 2)}"
            yield Finding.unjudged("shear", place, at, "this force crosses no section that was checked", leak)


def _lines(findings: Sequence[Finding]) -> Obstacles:
    return Obstacles(np.concatenate([np.zeros((0, 2, 2)), *(finding.covers for finding in findings)]))


def _flows(forces: ElasticForces, shape: BaseGeometry, slab: BaseGeometry) -> tuple[Floats, Floats, Floats]:
    """(points, 2) on the faces of a shape, the outward normals, and the force that each stands for."""
    plan = forces.plan
    spacing = min(part.thickness or 0 for part in plan.parts) / 2
    grown = shapely.orient_polygons(shape.buffer(3 * plan.tolerance, join_style="mitre", cap_style="flat"))
    points, inward = along_lines(grown.boundary, spacing)
    is_on_the_slab = shapely.contains_xy(slab, *points.T)
    points = points[is_on_the_slab]
    outward = -inward[is_on_the_slab]
    shears = forces.response.at(points)[1] @ forces.fullest.sum(axis=1)
    share = grown.length / max(len(inward), 1)
    return points, outward, share * np.abs(np.sum(shears * outward, axis=1))
