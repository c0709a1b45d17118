"""The mesh that the bounds start from."""

import numpy as np
from skfem import MeshTri

from fem_slab.mesh.fans import spokes_for
from fem_slab.mesh.frame import Frame
from fem_slab.mesh.seams import with_rows
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.triangulation import require_few, starting_size, triangulate
from fem_slab.models.plate.plate import Plate

# Refinement across the yield lines does more for the gap than a finer start does.
_ACROSS = 4


def first_mesh(frame: Frame, max_elements: int, gap: float = 0.02, size: float | None = None) -> SlabMesh:
    """Triangles over the folded plan, with fans fine enough for the gap: they seldom split."""
    size = size or starting_size(frame.folded, _ACROSS)
    grid = triangulate(frame.folded, size, spokes=spokes_for(gap), max_elements=max_elements).grid
    points = grid.p.copy()
    for mirror in frame.mirrors:
        points[mirror.axis, np.abs(points[mirror.axis] - mirror.at) <= 2 * frame.folded.tolerance] = mirror.at
    return SlabMesh(frame.folded, MeshTri(points, grid.t))


def with_edge_rows(plate: Plate, max_elements: int) -> SlabMesh:
    """The mesh with a thin row along the free and simple edges of a thick plate.

    The twisting moment falls to zero there, no more steeply than the shear limit allows. As a parabola, it
    needs a band of twice that moment over the limit.
    """
    mesh, grid = plate.mesh, plate.mesh.grid
    if not plate.thick:
        return mesh
    facets = np.flatnonzero((grid.f2t[1] < 0) & ~plate.clamped)
    element = grid.f2t[0, facets]
    widths = np.zeros(grid.nvertices)
    band = 2 * plate.criterion.reach[mesh.part[element], 2] / plate.shear[element]
    np.maximum.at(widths, grid.facets[:, facets].ravel(), np.tile(band, 2))
    rowed = with_rows(mesh, widths)
    require_few(rowed.elements, max_elements)
    return rowed
