"""Stresses at the faces of each layer of an elastic solid, averaged so that they stay finite.

At a clamped edge, a column or a re-entrant corner the stress is infinite. So it is replaced, through each
layer, by the straight line with the same force and moment, and then by its mean over the slab within one
layer thickness in plan. Away from such places neither step changes it noticeably.
"""

from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from fem_slab.arrays import Floats, Indices
from fem_slab.models.elastic.solid import ElasticSolid, layer_borders

# Points that share a unit disc equally. None is on an axis, where it could fall either side of an edge.
_DISC = np.outer(np.sqrt((np.arange(4) + 0.5) / 4), np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)).ravel()


class LayerStresses:
    """Reads a solid's stresses at places in the plan: the corners of its triangles and their sides' middles.

    A place on the border between two parts counts once for each.
    """

    def __init__(self, solid: ElasticSolid) -> None:
        self.solid, self.mesh = solid, solid.mesh
        keys = self.mesh.flat.part.repeat(3)[:, None] * len(self.mesh.points) + self.mesh.quads[:, [0, 1, 3]]
        keys, first, places = np.unique(keys, return_index=True, return_inverse=True)
        self.part, vertex = np.divmod(keys, len(self.mesh.points))
        self.points: Floats = self.mesh.points[vertex]
        self.of_quads: Indices = places.reshape(-1, 3)
        self.cells = solid.space.vtk_cells
        self._triangle = first // 9  # one that each place belongs to

    def __call__(self, stress: Floats) -> Floats:
        """(places, 3 layers, lower and upper face, 6), from the (bricks, 8, 6) stresses at Gauss points."""
        quad, level = self.mesh.bricks
        by_depth = np.zeros((len(self.mesh.quads), len(self.mesh.depths) - 1, 4, 2, 6))
        by_depth[quad, level] = stress[:, self._order].reshape(-1, 4, 2, 6)
        faces = np.einsum("qyflz,qlpzc->qpyfc", self._through_layers, by_depth, optimize=True)
        return np.asarray(self._over_discs @ faces.reshape(-1, 36)).reshape(-1, 3, 2, 6)

    @cached_property
    def _order(self) -> Indices:
        """The Gauss points by their place in the plan, each lower one before the upper."""
        return np.lexsort(np.round(self.solid.space.basis.X[::-1], 6))

    @cached_property
    def _through_layers(self) -> Floats:
        """(quads, layers, faces, levels, 2): each Gauss point's share in the fitted line at a face."""
        depths, borders = self.mesh.depths, layer_borders(self.mesh.plan)
        up = self.solid.space.basis.X[2, self._order[:2]]
        gauss = depths[1:, None] - np.diff(depths)[:, None] * up
        shares = np.zeros((len(borders), 3, 2, *gauss.shape))
        for part, layer in np.unique(np.column_stack([self.mesh.part, self.solid.layer]), axis=0):
            levels = np.unique(self.mesh.bricks[1][(self.mesh.part == part) & (self.solid.layer == layer)])
            line = np.column_stack([np.ones(2 * len(levels)), gauss[levels].ravel()])
            weighted = line.T * np.diff(depths)[levels].repeat(2)
            ends = np.column_stack([np.ones(2), borders[part, layer : layer + 2]])
            fitted = ends @ np.linalg.solve(weighted @ line, weighted)
            shares[part, layer][:, levels] = fitted.reshape(2, -1, 2)
        return shares[self.mesh.flat.part.repeat(3)]

    @cached_property
    def _over_discs(self) -> sparse.csr_array:
        """(places, 12 Gauss points of each triangle): the mean of the quadratics that fit those points."""
        flat = self.mesh.flat
        borders = layer_borders(self.mesh.plan)
        radius = np.minimum(borders[:, 0] - borders[:, 1], borders[:, 2])[self.part]
        probes = (
            self.points[:, None] + radius[:, None, None] * np.column_stack([_DISC.real, _DISC.imag])
        ).reshape(-1, 2)
        probe, triangle = shapely.STRtree(shapely.polygons(flat.corners)).query(
            shapely.points(probes), "intersects"
        )
        own = flat.part[triangle] == self.part[probe // len(_DISC)]
        probe, once = np.unique(probe[own], return_index=True)
        # A strip too narrow to catch any probe keeps its own value.
        alone = np.setdiff1d(np.arange(len(self.points)), probe // len(_DISC))
        place = np.append(probe // len(_DISC), alone)
        triangle = np.append(triangle[own][once], self._triangle[alone])
        corners = flat.grid.p.T[flat.anticlockwise]
        inverse = np.linalg.inv((corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1))
        offsets = np.vstack([probes[probe], self.points[alone]]) - corners[triangle, 0]
        shares = _quadratics(np.einsum("pai,pi->pa", inverse[triangle], offsets))
        shares = shares @ np.linalg.pinv(_quadratics(self._gauss_points())) / np.bincount(place)[place, None]
        entries = (shares.ravel(), (place.repeat(12), (12 * triangle[:, None] + np.arange(12)).ravel()))
        return sparse.coo_array(entries, shape=(len(self.points), 12 * flat.elements)).tocsr()

    def _gauss_points(self) -> Floats:
        """(12, 2), on the reference triangle."""
        xi, eta = self.solid.space.basis.X[:2, self._order[::2]]
        shapes = np.column_stack([(1 - xi) * (1 - eta), xi * (1 - eta), xi * eta, (1 - xi) * eta])
        corners = np.array([[0.0, 0], [1, 0], [0, 1]])
        after, before = (
            (corners + np.roll(corners, -1, axis=0)) / 2,
            (corners + np.roll(corners, 1, axis=0)) / 2,
        )
        return np.asarray(
            shapes @ np.stack([corners, after, np.full((3, 2), 1 / 3), before], axis=1)
        ).reshape(12, 2)


def _quadratics(points: Floats) -> Floats:
    x, y = points.T
    return np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
