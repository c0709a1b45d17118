"""The rigid regions between the lines of a layout."""

import numpy as np
import shapely

from fem_slab.analytic.yield_lines.domain import SAME
from fem_slab.analytic.yield_lines.load_work import Jumps
from fem_slab.analytic.yield_lines.mechanism import RigidMechanism
from fem_slab.analytic.yield_lines.network import Layout
from fem_slab.analytic.yield_lines.segments import crossings, cut
from fem_slab.mesh.symmetry import Mirror


def mechanism_of(layout: Layout, mirrors: tuple[Mirror, ...]) -> RigidMechanism:
    """The whole slab's mechanism in the plan's coordinates, from the layout on one side of these mirrors."""
    network, domain = layout.network, layout.network.domain
    ends = network.jumps.ends[network.kind < 2]
    points, pieces, _ = cut(ends, crossings(ends, ends), SAME / 10)
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.linestrings(points[pieces]))]))
    inside = shapely.get_coordinates(shapely.point_on_surface(faces))
    on_slab = shapely.intersects_xy(domain.region, inside)
    faces, inside = faces[on_slab], inside[on_slab]

    # The plane of a region is the sum of the jumps on the way to it, and so is each of its slopes.
    deflection = network.jumps.at(inside) @ layout.amounts
    level = np.zeros_like(network.jumps.slope)
    slopes = [
        Jumps(network.jumps.ends, slope, level).at(inside) @ layout.amounts for slope in network.jumps.slope.T
    ]
    slope = np.column_stack(slopes)
    planes = np.column_stack([deflection - (slope * inside).sum(axis=1), slope / domain.size])
    regions = shapely.transform(faces, lambda corners: domain.size * corners)
    for mirror in mirrors:
        local = Mirror(mirror.axis, mirror.at - domain.origin[mirror.axis])
        regions, planes = _doubled(regions, planes, local, SAME * domain.size)
    return RigidMechanism(
        shapely.transform(regions, lambda corners: corners + domain.origin), planes, domain.origin
    )


def _doubled(
    regions: np.ndarray, planes: np.ndarray, mirror: Mirror, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """The regions and their images. One that runs flat across the mirror is joined to its image."""

    def onto_the_mirror(corners: np.ndarray) -> np.ndarray:
        corners = corners.copy()
        corners[np.abs(corners[:, mirror.axis] - mirror.at) < tolerance, mirror.axis] = mirror.at
        return corners

    regions = shapely.make_valid(
        shapely.transform(regions, onto_the_mirror), method="structure", keep_collapsed=False
    )
    regions, planes = regions[shapely.area(regions) > 0], planes[shapely.area(regions) > 0]
    images, reflected, slope = (
        shapely.transform(regions, mirror.reflect),
        planes.copy(),
        planes[:, 1 + mirror.axis],
    )
    reflected[:, 0] += 2 * mirror.at * slope
    reflected[:, 1 + mirror.axis] *= -1
    joined = (np.abs(slope) < 1e-9 * np.abs(planes[:, 1:]).max()) & (
        shapely.length(shapely.intersection(regions, images)) > 0
    )
    regions[joined] = shapely.union(regions[joined], images[joined])
    return np.concatenate([regions, images[~joined]]), np.concatenate([planes, reflected[~joined]])
