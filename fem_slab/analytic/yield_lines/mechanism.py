"""A collapse mechanism as flat, rigid regions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from fem_slab.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class RigidMechanism:
    """Regions that tile the slab, each deflecting downward by w = w₀ + slope·(point − origin)."""

    regions: np.ndarray  # (regions,) shapely areas
    planes: Floats  # (regions, 3): w₀ in m, then the slopes along x and y
    origin: Floats  # (2,), near the slab, so that survey coordinates lose no digits

    def plane_at(self, region: Indices, points: Floats) -> Floats:
        """The deflection of each of these regions' planes at its point."""
        planes = self.planes[region]
        return planes[:, 0] + np.einsum("ij,ij->i", planes[:, 1:], points - self.origin)

    def deflection(self, points: Floats) -> Floats:
        """The deflection at points (count, 2), by the nearest region."""
        _, region = self._tree.query_nearest(shapely.points(points), all_matches=False)
        return self.plane_at(region, points)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.regions)

    @cached_property
    def largest_deflection(self) -> float:
        """The largest movement, up or down."""
        corners, region = shapely.get_coordinates(self.regions, return_index=True)
        return float(np.abs(self.plane_at(region, corners)).max())

    def triangles(self) -> tuple[Floats, Floats, Indices]:
        """The regions cut up: corners (triangles, 3, 2), deflections (triangles, 3) and each one's region."""
        pieces, region = shapely.get_parts(
            shapely.constrained_delaunay_triangles(self.regions), return_index=True
        )
        corners = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
        return corners, self.plane_at(np.repeat(region, 3), corners.reshape(-1, 2)).reshape(-1, 3), region
