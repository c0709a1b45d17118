"""Choosing what to refine, and cutting it."""

import numpy as np
from skfem import MeshTri

from fem_slab.arrays import Floats, Indices


def largest_share(indicator: Floats, share: float) -> Indices:
    """The fewest elements that hold this share of the indicator."""
    order = np.argsort(-indicator, kind="stable")
    return order[: np.searchsorted(np.cumsum(indicator[order]), share * indicator.sum()) + 1]


def split(grid: MeshTri, facets: Indices, priority: Floats) -> MeshTri:
    """The mesh with a vertex in the middle of each of these facets, cut in falling order of priority."""
    points = np.hstack([grid.p, grid.p[:, grid.facets[:, facets]].mean(axis=1)])
    middle = np.full(grid.nfacets, -1)
    middle[facets] = grid.nvertices + np.arange(len(facets))
    rank = np.concatenate([np.zeros(grid.nvertices), priority, [-np.inf]])
    triangles, cuts = grid.t.T, middle[grid.t2f[[1, 2, 0]].T]  # each cut faces the corner of its column
    while (cuts >= 0).any():
        turned = (rank[cuts].argmax(axis=1)[:, None] + np.arange(3)) % 3
        triangles, cuts = (np.take_along_axis(array, turned, axis=1) for array in (triangles, cuts))
        cut = cuts[:, 0] >= 0
        (apex, left, right), (new, facing_left, facing_right) = triangles[cut].T, cuts[cut].T
        none = np.full_like(new, -1)
        triangles = np.vstack([triangles[~cut], np.c_[new, apex, left], np.c_[new, right, apex]])
        cuts = np.vstack([cuts[~cut], np.c_[facing_right, none, none], np.c_[facing_left, none, none]])
    return MeshTri(points, np.ascontiguousarray(triangles.T))
