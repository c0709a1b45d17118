"""Named geometry from a mesh or a drawing."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices

FURTHEST = 1e13  # A coordinate beyond this is no place on Earth, even in mm.
NOTHING = shapely.GeometryCollection()


@dataclass(frozen=True)
class NamedShapes:
    """What a mesh's group or a drawing's layer holds. Each of the three may be empty."""

    areas: BaseGeometry = NOTHING
    lines: BaseGeometry = NOTHING
    points: BaseGeometry = NOTHING

    @property
    def is_empty(self) -> bool:
        """Whether all three are."""
        return bool(self.areas.is_empty and self.lines.is_empty and self.points.is_empty)

    def scaled(self, factor: float) -> "NamedShapes":
        """The same in another unit of length."""
        return NamedShapes(
            *shapely.transform([self.areas, self.lines, self.points], lambda points: factor * points)
        )


def first_of_cluster(points: Floats, distance: float) -> Indices:
    """For each point, the first of those that are linked to it by steps shorter than the distance."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    pairs = KDTree(points).query_pairs(distance, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points), len(points)))
    labels = connected_components(graph, directed=False)[1]
    return np.asarray(np.unique(labels, return_index=True)[1][labels])
