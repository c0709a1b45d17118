"""The meshes of the elastic plate. Bars and links have no part in that for shear, so they change no force."""

from dataclasses import replace

import numpy as np
import shapely

from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.triangulation import starting_size, triangulate
from fem_slab.structure import Part, Plan, Support
from fem_slab.structure.bearers import local_loads
from fem_slab.structure.punching import part_at, wall_tips

# There are ACROSS elements over a span. They are FINEST thicknesses wide where the shear gathers, and grow by
# GROWTH times the distance from there. The tests halve all three sizes, and no utilisation moves by 5 %.
ACROSS = 6
FINEST = 1.0
GROWTH = 0.6
IN_SERVICE = 1.0  # multiplies the sizes of that mesh. The tests halve it, and no deflection moves by 3 %.
_GROWTH_IN_SERVICE = 1.6
_AT_A_TIP = 12  # times finer at the very end of a wall, where the error falls only as fast as the size


def elastic_mesh(folded: Plan, whole: Plan) -> SlabMesh:
    """Halved along the line supports, and fine at columns, local loads, walls' ends and inner corners."""
    parts: dict[float | None, Part] = {}
    for part in folded.parts:
        alike = [other.region for other in folded.parts if other.thickness == part.thickness]
        parts.setdefault(
            part.thickness, replace(part, region=shapely.union_all(alike).simplify(whole.tolerance))
        )
    mesh = _along_the_supports(replace(folded, parts=tuple(parts.values())), ACROSS)
    mesh = _graded(mesh, whole, _gathering(whole), FINEST, GROWTH)
    tips = [point for tip in wall_tips(whole) for point in _corners(tip.footprint, whole)]
    return _graded(mesh, whole, tips, FINEST / _AT_A_TIP, GROWTH)


def service_mesh(plan: Plan) -> SlabMesh:
    """The same for deflections, which need less. It follows the zones of bars."""
    mesh = _along_the_supports(plan, ACROSS / IN_SERVICE)
    return _graded(mesh, plan, _gathering(plan), IN_SERVICE * FINEST, IN_SERVICE * _GROWTH_IN_SERVICE)


def _along_the_supports(plan: Plan, across: float) -> SlabMesh:
    mesh = triangulate(plan, starting_size(plan, across), spokes=8, max_elements=10**7)
    lines = shapely.union_all(
        [plan.held_along(Support.is_edge, Support.is_wall), *(each.line for each in plan.beams)]
    )
    on_lines = mesh.nodes_on(lines)[mesh.grid.t].any(axis=0)
    return mesh.refined(np.flatnonzero(on_lines)) if on_lines.any() else mesh


def _corners(footprint: shapely.Geometry, plan: Plan) -> list[shapely.Geometry]:
    """Those of the walls and supported edges on a footprint."""
    lines = shapely.line_merge(plan.held_along(Support.is_edge, Support.is_wall)).simplify(plan.tolerance)
    points = shapely.points(shapely.get_coordinates(lines))
    return list(points[shapely.dwithin(footprint, points, plan.tolerance)])


def _graded(
    mesh: SlabMesh, plan: Plan, spots: list[shapely.Geometry], thicknesses: float, growth: float
) -> SlabMesh:
    if not spots:
        return mesh
    tree = shapely.STRtree(spots)
    finest = thicknesses * np.array([part_at(plan, spot).thickness for spot in spots])
    known = np.zeros(0, dtype=complex)
    while True:
        # A triangle that is small enough stays so, and is known by its centre.
        centres = mesh.centres @ [1, 1j]
        doubtful = np.flatnonzero(~np.isin(centres, known) & (mesh.sizes > finest.min()))
        triangles = shapely.polygons(mesh.corners[doubtful])
        (_, nearest), distance = tree.query_nearest(triangles, return_distance=True, all_matches=False)
        coarse = doubtful[mesh.sizes[doubtful] > finest[nearest] + growth * distance]
        if not len(coarse):
            return mesh
        known = centres
        mesh = mesh.refined(coarse)


def _gathering(plan: Plan) -> list[shapely.Geometry]:
    """Where the shear varies quickly."""
    spots = [support.geometry for support in plan.supports if support.is_column()]
    spots += [tip.footprint for tip in wall_tips(plan)]
    for load in local_loads(plan):
        spots += list(shapely.points(shapely.get_coordinates(load.geometry.simplify(plan.extent / 100))))
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(plan.outline))):
        corners = shapely.get_coordinates(ring)
        sides = np.diff(corners @ [1, 1j])
        is_inner = np.angle(sides / np.roll(sides, 1)) < -np.pi / 6
        spots += list(shapely.points(corners[:-1][is_inner]))
    return spots
