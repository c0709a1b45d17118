"""Finite moments at the points where an elastic plate's are infinite.

Within a disc round each such point, the moments are replaced by the plane that has the same resultant and
the same first moments. Inside the slab that is the mean, which is also the moment that a point force would
give if it were spread over the disc. At an edge it keeps the rise toward the edge, which a mean would lose.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.linework import plan_lines
from fem_slab.mesh.symmetry import Mirror
from fem_slab.models.elastic.plate import Bending

_CUTS = 4
# The centroids of the equal triangles that cutting each side into _CUTS makes, as area coordinates.
_CENTROIDS = (
    np.array(
        [
            (i + shift, j + shift, _CUTS - i - j - 2 * shift)
            for shift, spare in ((1 / 3, 0), (2 / 3, 1))
            for i in range(_CUTS - spare)
            for j in range(_CUTS - spare - i)
        ]
    )
    / _CUTS
)


@dataclass(frozen=True, eq=False)
class Averaged:
    """A plate's response with its singular peaks taken off."""

    bending: Bending
    centres: Floats  # (discs, 2)
    radius: float
    mirrors: tuple[Mirror, ...]
    unread: BaseGeometry  # where moments are an artefact of the model

    def samples(self) -> Floats:
        """(samples, 4, sets): the nodes outside the discs, the discs' rims, and their centres."""
        bending, plan = self.bending, self.bending.mesh.plan
        discs = shapely.buffer(shapely.points(self.centres), self.radius, quad_segs=6)
        hidden = shapely.union_all([self.unread, *discs])
        if hidden.is_empty:
            return bending.values
        # The largest value may lie on a rim, and there the nearest node would move from mesh to mesh.
        crossings = shapely.intersection(hidden.boundary, plan_lines(plan))
        rims = shapely.get_coordinates([hidden.boundary, *crossings])
        point, element = self._find(rims, plan.tolerance)
        shapely.prepare(hidden)
        outside = bending.values[~shapely.contains_xy(hidden, *bending.points.T)]
        planes = [value for centre in self.centres for value in self._planes(centre, centre)]
        return np.concatenate([outside, bending.at(rims[point], element), *(each[None] for each in planes)])

    def at(self, place: tuple[float, float]) -> Floats:
        """(4, sets) at a point of the whole slab. Where a border passes through it, the stiffer side."""
        point = np.array(place)
        for mirror in self.mirrors:
            point = mirror.reflect(point) if point[mirror.axis] > mirror.at else point
        elements = self._find(point[None], 4 * self.bending.mesh.plan.tolerance)[1]
        sides = self.bending.at(np.tile(point, (len(elements), 1)), elements)
        distances = np.linalg.norm(self.centres - point, axis=1)
        if len(distances) and distances.min() < self.radius:
            deflection = sides[0, 0]
            sides = np.array(self._planes(self.centres[distances.argmin()], point))
            sides[:, 0] = deflection
        return np.asarray(sides[np.abs(sides[:, 1:3]).sum(axis=(1, 2)).argmax()])

    @cached_property
    def _triangles(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.bending.mesh.corners))

    def _find(self, points: Floats, distance: float) -> Indices:
        return np.asarray(self._triangles.query(shapely.points(points), "dwithin", distance))

    def _planes(self, centre: Floats, point: Floats) -> list[Floats]:
        """(4, sets) at a point, for each stiffness that meets at the centre of a disc."""
        bending, mesh = self.bending, self.bending.mesh
        section = bending.section[bending.cells[:, 0]]
        near = self._find(centre[None], self.radius)[1]
        planes = []
        for kind in np.unique(section[self._find(centre[None], 4 * mesh.plan.tolerance)[1]]):
            elements = near[section[near] == kind]
            points = (_CENTROIDS @ mesh.corners[elements]).reshape(-1, 2)
            elements = np.repeat(elements, len(_CENTROIDS))
            values, areas = bending.at(points, elements), mesh.areas[elements] / len(_CENTROIDS)
            for mirror in self.mirrors:
                points, areas = np.vstack([points, mirror.reflect(points)]), np.tile(areas, 2)
                values = np.vstack([values, values * np.array([1, 1, 1, -1])[:, None]])
            beyond = np.linalg.norm(points - centre, axis=1) - self.radius
            weight = areas * np.clip(0.5 - beyond / np.sqrt(areas), 0, 1)
            linear = np.column_stack([np.ones(len(points)), (points - point) / self.radius])
            share = weight * (linear @ np.linalg.pinv(linear.T * weight @ linear)[0])
            planes.append(np.tensordot(share, values, 1))
        return planes
