"""The mesh that the bounds start from."""

import numpy as np
import shapely
from skfem import MeshTri

from fem_slab.arrays import Floats
from fem_slab.mesh.cutting import split
from fem_slab.mesh.seams import with_rows
from fem_slab.mesh.slab_mesh import SlabMesh, lie_on
from fem_slab.mesh.symmetry import Symmetry, unfold_points
from fem_slab.mesh.triangulation import require_few, spokes_for, starting_size, triangulate
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.plate import Plate
from fem_slab.structure import Support

# Refinement across the yield lines does more for the gap than a finer start does.
_ACROSS = 4
# The bounds hold on slivers, so a narrow strip beside a column need not be filled with small triangles.
_ANGLE = 8
_CORNER_SPOKES, _SHARP = 12, np.radians(30)


def first_mesh(
    symmetry: Symmetry,
    max_elements: int,
    gap: float = 0.02,
    size: float | None = None,
    criterion: Criterion | None = None,
) -> SlabMesh:
    """Triangles over the folded plan, with fans fine enough for the gap: they seldom split.

    A thick plate has no point loads. With a bare face, its moments must turn round each inward corner
    without stretching that face, which takes a fan too.
    """
    plan, spokes, corners = symmetry.folded, spokes_for(gap), None
    if (
        criterion
        and criterion.shear is not None
        and not criterion.moments.all()
        and not criterion.one_way.any()
    ):
        spokes, corners = _CORNER_SPOKES, _inward_corners(symmetry)
    size = size or starting_size(plan, _ACROSS)
    grid = triangulate(
        plan,
        size,
        spokes=spokes,
        max_elements=max_elements,
        fanned=corners,
        zoned=bool(criterion and criterion.shear is not None),
        angle=_ANGLE if criterion else 25,
        also_along=_border_of_stressed_area(symmetry, criterion) if criterion else (),
    ).grid
    points = grid.p.copy()
    for mirror in symmetry.mirrors:
        points[mirror.axis, np.abs(points[mirror.axis] - mirror.at) <= 2 * symmetry.folded.tolerance] = (
            mirror.at
        )
    return SlabMesh(symmetry.folded, MeshTri(points, grid.t))


def _border_of_stressed_area(symmetry: Symmetry, criterion: Criterion) -> tuple[shapely.LinearRing, ...]:
    """The convex outline of the supports, the loads and the top steel, if the slab reaches beyond it.

    Out there the slab can droop freely, so it has no moments. Nor could a triangle that crossed the outline.
    """
    plan = symmetry.folded
    shapes = [plan.held_along(Support.bears), *(load.geometry for load in plan.loads)]
    shapes += [*(beam.line for beam in plan.beams), *(ground.area for ground in plan.ground)]
    shapes += [plan.parts[part].region for part in np.flatnonzero(criterion.moments[:, 1].any(axis=1))]
    corners = unfold_points(shapely.get_coordinates(shapes), symmetry.mirrors)
    hull = shapely.multipoints(corners).convex_hull
    if hull.buffer(plan.tolerance).covers(plan.region):
        return ()
    return tuple(shapely.get_rings(hull))


def _inward_corners(symmetry: Symmetry) -> Floats:
    """(corners, 2): the sharp ones of the folded plan that no clamp or column holds."""
    plan, found = symmetry.whole, [np.zeros((0, 2))]
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(plan.region))):
        corners = shapely.get_coordinates(ring)
        sides = np.diff(corners @ [1, 1j])
        found.append(corners[:-1][np.angle(sides / np.roll(sides, 1)) < -_SHARP])
    corners = np.vstack(found)
    held = lie_on(corners, plan.held_along(Support.clamps), plan.tolerance)
    return np.asarray(corners[lie_on(corners, symmetry.folded.region, plan.tolerance) & ~held])


def without_bridges(plate: Plate) -> SlabMesh:
    """The mesh with every inner side cut that joins two points of free edges, if a face has no steel.

    Beside such an edge the moment can only run along it, so a triangle that touches two would carry nothing.
    """
    mesh, grid = plate.mesh, plate.mesh.grid
    if plate.strengths.all():
        return mesh
    inner = grid.f2t[1] >= 0
    free = np.isin(grid.facets, grid.facets[:, ~inner & ~plate.clamped & ~plate.borne[0]])
    bridges = np.flatnonzero(inner & free.all(axis=0))
    return SlabMesh(mesh.plan, split(grid, bridges, plate.lengths[bridges]))


def with_edge_rows(plate: Plate, max_elements: int) -> SlabMesh:
    """The mesh with a thin row along the free and simple edges of a thick plate, and along some beams.

    The twisting moment falls to zero there, no more steeply than the shear limit allows. As a parabola, it
    needs a band of twice that moment over the limit. A beam on an edge that has a bare face can part from the
    slab, which folds freely beside it. The thinner the row, the nearer a mechanism comes to that.
    """
    mesh, grid = plate.mesh, plate.mesh.grid
    facets = np.flatnonzero((grid.f2t[1] < 0) & ~plate.clamped)
    element, side = (each[0, facets] for each in plate.beside)
    # With no moment across it, an edge can twist by the geometric mean of its two plastic moments.
    moments = plate.criterion.hinge_moments(mesh.part[element], plate.normals[element, side])
    band = 2 * np.sqrt(moments.prod(axis=0)) / plate.shear[element] if plate.thick else np.zeros(len(facets))
    band[np.isin(facets, plate.beams.facets) & ~moments.all(axis=0)] = mesh.plan.tolerance
    if not band.any():
        return mesh
    widths = np.zeros(grid.nvertices)
    np.maximum.at(widths, grid.facets[:, facets].ravel(), np.tile(band, 2))
    rowed = with_rows(mesh, widths)
    require_few(rowed.elements, max_elements)
    return rowed
