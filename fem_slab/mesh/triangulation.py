"""The first mesh of a plan."""

import numpy as np
import pythoncdt as cdt
import shapely
from shapely.geometry.base import BaseGeometry
from skfem import MeshTri

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.errors import InputError, SolverError
from fem_slab.mesh.linework import Linework, clean, plan_lines, plan_points, zone_lines
from fem_slab.mesh.slab_mesh import SlabMesh, heights
from fem_slab.structure import Plan, Support

MAX_ELEMENTS = 50_000
LARGEST_AREA = 0.62  # of a triangle, over the square of the mesh size
_MOST_GIVEN = 2000


def starting_size(plan: Plan, across: float = 6) -> float:
    """An element size that puts about `across` elements over the shorter span of the whole slab.

    A very long slab gets larger elements, since refinement will find where small ones are needed.
    """
    region = plan.region
    border = (
        region.length
        - plan.held_along(Support.is_mirror).length
        + 2 * plan.held_along(Support.is_wall).length
    )
    border += sum(each.line.difference(region.boundary.buffer(plan.tolerance)).length for each in plan.beams)
    columns = sum(support.is_column() for support in plan.supports)
    span = max(4 * region.area / border, np.sqrt(region.area) / 6)
    return float(min(span, 2 * np.sqrt(region.area / max(columns, 1))) / across)


def triangulate(
    plan: Plan,
    size: float | None = None,
    *,
    spokes: int = 32,
    max_elements: int = MAX_ELEMENTS,
    fanned: Floats | None = None,
    zoned: bool = False,
    angle: float = 25,
    also_along: tuple[BaseGeometry, ...] = (),
) -> SlabMesh:
    """Triangles of about `size` that follow every line of the plan, with `spokes` round each point.

    Those are the plan's point loads and supports, and any other (points, 2) that are to be `fanned`. A mesh
    for a plastic shear limit is `zoned`, and follows the punching zones too. Triangles keep an `angle`, in
    degrees, where the lines allow it. Their sides run `also_along` any other lines that are given.
    Without a size, a mesh file's own triangles serve if they follow those lines and are few enough to
    start a refinement from.
    """
    lines = plan_lines(plan) + (zone_lines(plan) if zoned else []) + list(also_along)
    mesh = _given(plan, lines) if size is None else None
    if mesh is None:
        size = size or starting_size(plan)
        require_few(plan.region.area / (0.44 * size**2), max_elements)
        fan_centres = plan_points(plan) if fanned is None else np.vstack([plan_points(plan), fanned])
        mesh = SlabMesh(plan, _generate(plan, lines, size, fan_centres, spokes, angle, max_elements))
    require_few(mesh.elements, max_elements)
    if abs(mesh.areas.sum() - plan.region.area) > 4 * plan.tolerance * plan.region.length:
        raise SolverError("The mesh does not cover the slab. Look for outlines that almost touch.")
    return mesh


def require_few(elements: float, limit: int) -> None:
    """Raise InputError if a mesh has more elements than the limit."""
    if elements > limit:
        raise InputError(
            f"The mesh needs {elements:,.0f} elements or more, and the limit is {limit:,}. "
            "Use a coarser mesh or a simpler outline, or raise --max-elements."
        )


def _given(plan: Plan, followed: list[BaseGeometry]) -> SlabMesh | None:
    if plan.given_mesh is None or len(plan.given_mesh[1]) > _MOST_GIVEN or len(plan_points(plan)):
        return None
    points, triangles = plan.given_mesh
    inside = shapely.contains_xy(plan.region, *points[triangles].mean(axis=1).T)
    mesh = SlabMesh(plan, _grid(points, triangles[inside]))
    near = plan.region.buffer(plan.tolerance, join_style="mitre")
    for lines in followed:
        wanted = lines.intersection(near).length
        if abs(mesh.facet_lengths(mesh.facets_on(lines)).sum() - wanted) > 1e-4 * plan.extent:
            return None
    return mesh


def _generate(
    plan: Plan,
    followed: list[BaseGeometry],
    size: float,
    fan_centres: Floats,
    spokes: int,
    angle: float,
    max_elements: int,
) -> MeshTri:
    # Work near zero, where survey coordinates keep their digits.
    origin = np.array(plan.region.bounds[:2])
    region, *lines = shapely.transform([plan.region, *followed], lambda points: points - origin)
    fan_centres = fan_centres - origin
    work = clean(lines, fan_centres, plan.tolerance)
    fans = [shapely.Polygon(rim(work, apex, size, spokes)) for apex in range(len(fan_centres))]
    if fans:
        work = clean([*lines, *(fan.boundary for fan in fans)], fan_centres, plan.tolerance)
    fanned = shapely.union_all(fans)

    def outside(centres: Floats) -> Flags:
        return np.asarray(~shapely.contains_xy(region, *centres.T) | shapely.contains_xy(fanned, *centres.T))

    work = work.divided(size)
    mesher = _constrained(work)
    # Below this length a sliver between two close lines stays a sliver; else it takes countless elements.
    shortest = min([size / 30, *(fan.length / spokes / 2 for fan in fans)])
    points, triangles = _arrays(mesher)
    erased = set(np.flatnonzero(outside(points[triangles].mean(axis=1))).tolist())
    for criterion, threshold in (
        (cdt.RefinementCriterion.LARGEST_AREA, LARGEST_AREA * size**2),
        (cdt.RefinementCriterion.SMALLEST_ANGLE, np.radians(angle)),
    ):
        mesher.refine_triangles(max_elements, criterion, threshold, erased, shortest)
    points, triangles = _arrays(mesher)
    centres = points[triangles].mean(axis=1)
    # A point that divides a skew edge rounds to one side of it, and leaves a triangle of no height.
    flat = heights(points[triangles]) < plan.tolerance / 10
    kept = [triangles[~outside(centres) & ~flat]]
    for apex, fan in zip(fan_centres, fans, strict=True):
        inside = shapely.contains_xy(fan, *centres.T) & shapely.contains_xy(region, *centres.T)
        kept.append(_fan(points, triangles[inside], apex))
    return _grid(points + origin, np.vstack(kept))


def _constrained(work: Linework) -> cdt.Triangulation:
    mesher = cdt.Triangulation(
        cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.TRY_RESOLVE, 0.0
    )
    mesher.insert_vertices(np.ascontiguousarray(work.points, dtype=np.float64))  # type: ignore[call-overload]
    mesher.insert_edges(np.ascontiguousarray(work.edges, dtype=np.uintc))  # type: ignore[call-overload]
    return mesher


def _arrays(mesher: cdt.Triangulation) -> tuple[Floats, Indices]:
    vertices = mesher.vertices_array()
    return np.column_stack([vertices["x"], vertices["y"]]), mesher.triangles_array()["vertices"].astype(int)


def _fan(points: Floats, triangles: Indices, centre: Floats) -> Indices:
    """Triangles from the centre to each side of a patch's rim, to take the patch's place."""
    apex = np.linalg.norm(points - centre, axis=1).argmin()
    sides = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    sides, uses = np.unique(sides, axis=0, return_counts=True)
    start, end = (points[sides.T] - centre) @ np.array([1, 1j])
    # The mesher may have divided a side of the rim. The patch's other borders run through its centre.
    distance = np.abs((start.conj() * end).imag / np.abs(end - start))
    on_rim = (uses == 1) & (distance > np.abs(start).max() / 2)
    return np.column_stack([sides[on_rim], np.full(on_rim.sum(), apex)])


def _grid(points: Floats, triangles: Indices) -> MeshTri:
    """The mesh without the points that no triangle uses, which would make a system singular."""
    used, index = np.unique(triangles, return_inverse=True)
    return MeshTri(np.ascontiguousarray(points[used].T), np.ascontiguousarray(index.reshape(-1, 3).T))


def spokes_for(accuracy: float) -> int:
    """Enough spokes that the fans use up at most a sixth of the accuracy."""
    return 8 * int(np.clip(np.ceil(np.pi * np.sqrt(2 / accuracy) / 8), 4, 16))


def rim(work: Linework, apex: int, size: float, spokes: int) -> Floats:
    """(corners, 2): the polygon round one of the points, with a corner on every line that leaves it."""
    centre = work.points[apex]
    leaving = (work.edges == apex).any(axis=1)
    others = [*work.lines()[~leaving], shapely.multipoints(np.delete(work.points, apex, axis=0))]
    radius = min(size, 0.45 * shapely.distance(shapely.Point(centre), others).min())
    away = work.points[work.edges[leaving].sum(axis=1) - apex] - centre
    starts = np.sort(np.arctan2(away[:, 1], away[:, 0])) if len(away) else np.zeros(1)
    sectors = np.diff(starts, append=starts[0] + 2 * np.pi)
    angles = np.concatenate(
        [
            np.linspace(start, start + sector, int(np.ceil(spokes * sector / (2 * np.pi) - 1e-6)), False)
            for start, sector in zip(starts, sectors, strict=True)
        ]
    )
    return np.asarray(centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]))
