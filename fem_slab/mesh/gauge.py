"""Averaging strains over a gauge length, so that a map shows the slab and not its mesh.

A hinge has no width, and its strain in an element is as large as that element is small.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import KDTree

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Mirror
from fem_slab.mesh.triangulation import starting_size, triangulate
from fem_slab.structure import Plan

_SLIGHT = 2e-3  # of any field: what the solver's precision leaves in the parts of a slab that stay rigid


@dataclass(frozen=True, eq=False)
class Gauge:
    """The even cells that a plan's fields are shown on."""

    cells: SlabMesh
    length: float  # m, the radius of the average

    def spread(self, points: Floats, amounts: Floats) -> Floats:
        """(cells, fields): the (points, fields) amounts, shared out among the cells near each point.

        Nothing is lost over an edge. So a hinge at a clamp shows as the half of one between two spans.
        """
        centres, cells = self._with_images
        tree = KDTree(centres)
        sizes = np.abs(amounts) @ (1 / np.maximum(np.abs(amounts).sum(axis=0), 1e-300))
        order = np.argsort(sizes, kind="stable")
        notable = order[np.cumsum(sizes[order]) > _SLIGHT]
        pairs = tree.sparse_distance_matrix(KDTree(points[notable]), self.length, output_type="ndarray")
        # A point that is slight, or has no cell within reach, goes to the nearest.
        cell = cells[np.append(pairs["i"], tree.query(points)[1])]
        point = np.append(notable[pairs["j"]], np.arange(len(points)))
        nearness = np.append((1 - (pairs["v"] / self.length) ** 2) ** 2, np.full(len(points), 1e-9))
        weight = self.cells.areas[cell] * nearness
        shares = weight / np.bincount(point, weight)[point]
        return np.asarray(coo_array((shares, (cell, point)), (self.cells.elements, len(points))) @ amounts)

    @cached_property
    def _with_images(self) -> tuple[Floats, Indices]:
        """The cells' centres with their images in the plan's mirrors, and the cell that each stands for."""
        centres, cells = self.cells.centres, np.arange(self.cells.elements)
        for support in self.cells.plan.supports:
            if support.is_mirror():
                low, high = np.reshape(support.geometry.bounds, (2, 2))
                mirror = Mirror(axis := int(np.argmin(high - low)), high[axis])
                near = mirror.at - centres[:, axis] < self.length
                centres, cells = (
                    np.vstack([centres, mirror.reflect(centres[near])]),
                    np.append(cells, cells[near]),
                )
        return centres, cells


@lru_cache(maxsize=2)
def gauge_over(plan: Plan) -> Gauge:
    """With a length of about a twelfth of the span, and cells that are well below it."""
    length = 0.5 * starting_size(plan)
    return Gauge(
        triangulate(replace(plan, given_mesh=None), 0.4 * length, spokes=8, max_elements=10**8), length
    )
