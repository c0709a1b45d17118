"""A thin row of triangles on each side of the lines where a slab is likely to fold or shear.

Over a wall, under a line load and at the border of a zone, the moment has a kink or the strength has a
step, and the hinge forms exactly there. An ordinary element spreads it to where the slab is stronger,
and overstates the load by up to 20 %. Refinement cannot be left to mend that: the mechanism may look so
strong that another is refined in its place.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from skfem import MeshTri

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.cutting import split
from fem_slab.mesh.slab_mesh import SlabMesh, heights
from fem_slab.structure import Support

_ROW = 0.04  # of the side of the triangle that it is cut from
_THINNEST, _WIDEST = 0.05, 0.4  # the same, for a row of a given width


@dataclass(frozen=True, eq=False)
class SeamedMesh(SlabMesh):
    """A mesh with its thin rows, and the plain one that they were cut from and that is refined."""

    plain: MeshTri
    parent: Indices  # (elements,), in the plain mesh
    thin: Flags  # (elements,)

    def refined(self, marked: Indices | None = None) -> "SeamedMesh":
        """The mesh after the `marked` elements of the plain one are cut into four."""
        return seamed(SlabMesh(self.plan, self.plain).refined(marked))

    def size_beside(self, first: "SeamedMesh") -> Floats:
        """(elements,): the size of each one's parent over that of the first mesh's triangle in that place."""
        own, coarse = (SlabMesh(self.plan, mesh.plain) for mesh in (self, first))
        return np.asarray(np.sqrt(own.areas / coarse.areas[coarse.elements_at(own.centres)])[self.parent])


def seamed(mesh: SlabMesh) -> SeamedMesh:
    """The mesh with thin rows along walls, line loads, and the borders of zones and patches."""
    plan, grid = mesh.plan, mesh.grid
    lines = [plan.held_along(Support.is_wall), *(part.region.boundary for part in plan.parts[1:])]
    lines += [load.geometry for load in plan.loads if load.kind == "line"]
    if any(any(part.bottom.area + part.top.area) for part in plan.parts):
        # A patch can punch through only where shear is limited.
        lines += [load.geometry.boundary for load in plan.loads if load.concentrated and load.kind == "area"]
    facets = mesh.facets_on(shapely.union_all(lines))
    on_seam = np.zeros(grid.nvertices, dtype=bool)
    on_seam[grid.facets[:, facets[grid.f2t[1, facets] >= 0]]] = True
    if not on_seam.any():
        return SeamedMesh(plan, grid, grid, np.arange(mesh.elements), np.zeros(mesh.elements, dtype=bool))
    points, triangles, parent = _cut(*_with_inner_points(grid.p.T, grid.t.T, on_seam), lambda *_: _ROW)
    thin = np.isin(triangles, np.flatnonzero(on_seam)).sum(axis=1) > 0
    return SeamedMesh(plan, MeshTri(points.T.copy(), triangles.T.copy()), grid, parent, thin)


def with_rows(mesh: SlabMesh, widths: Floats) -> SlabMesh:
    """The mesh with rows along the vertices that have a width, where that is thin beside their triangles."""
    grid = mesh.grid
    on = (widths > 0) & (widths < _WIDEST * np.median(heights(mesh.corners)))
    if not on.any():
        return mesh
    # A side that joins two edges, as across a corner, needs no row of its own.
    chords = np.flatnonzero(on[grid.facets].all(axis=0) & (grid.f2t[1] >= 0))
    grid, on = split(grid, chords, mesh.facet_lengths(chords)), np.pad(on, (0, len(chords)))

    def share(vertices: Indices, lengths: Floats) -> Floats:
        return np.clip(widths[vertices] / lengths, _THINNEST, _WIDEST)[:, None]

    points, triangles, _ = _cut(*_with_inner_points(grid.p.T, grid.t.T, on), share)
    return SlabMesh(mesh.plan, MeshTri(points.T.copy(), triangles.T.copy()))


def _with_inner_points(
    points: Floats, triangles: Indices, on: Flags
) -> tuple[Floats, Indices, Flags, Indices]:
    """Split at its centre each triangle that has no corner off the seams. Also gives each one's parent."""
    full = on[triangles].all(axis=1)
    centres = len(points) + np.arange(full.sum())
    thirds = [np.column_stack([np.roll(triangles[full], turn, axis=1)[:, :2], centres]) for turn in range(3)]
    return (
        np.vstack([points, points[triangles[full]].mean(axis=1)]),
        np.vstack([triangles[~full], *thirds]),
        np.append(on, np.zeros(full.sum(), dtype=bool)),
        np.concatenate([np.flatnonzero(~full), np.tile(np.flatnonzero(full), 3)]),
    )


def _cut(
    points: Floats, triangles: Indices, on: Flags, parent: Indices, share: Callable[[Indices, Floats], Any]
) -> tuple[Floats, Indices, Indices]:
    """Cut every side that leaves a seam close to it, which makes three triangles of each that touches.

    `share` tells how far along, from the sides' vertices on the seam and their lengths.
    """
    count = on[triangles].sum(axis=1)
    touching = count > 0
    # Turn each triangle so that its first corner is the only one on the seam, or the only one off it.
    odd = (on[triangles] == (count == 1)[:, None]).argmax(axis=1)[touching]
    a, b, c = np.take_along_axis(triangles[touching], (odd[:, None] + np.arange(3)) % 3, axis=1).T
    sides = np.column_stack([np.tile(a, 2), np.append(b, c)])
    sides, new = np.unique(np.where(on[sides[:, :1]], sides, sides[:, ::-1]), axis=0, return_inverse=True)
    ab, ac = len(points) + new.reshape(2, -1)
    start, along = points[sides[:, 0]], np.diff(points[sides], axis=1)[:, 0]
    points = np.vstack([points, start + share(sides[:, 0], np.linalg.norm(along, axis=1)) * along])
    # The shorter diagonal of the quadrilateral leaves the smaller angles.
    from_b = np.linalg.norm(points[b] - points[ac], axis=1) < np.linalg.norm(points[c] - points[ab], axis=1)
    pieces = [(a, ab, ac), (ab, b, np.where(from_b, ac, c)), (ac, c, np.where(from_b, b, ab))]
    return (
        points,
        np.vstack([triangles[~touching], *map(np.column_stack, pieces)]),
        np.concatenate([parent[~touching], np.tile(parent[touching], 3)]),
    )
