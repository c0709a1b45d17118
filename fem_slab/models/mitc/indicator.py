"""Where a plate's mesh is too coarse, judged by how rough its forces are where it yields.

The true forces are smooth across a yield line, and a mesh that cannot follow the line gains its extra
strength from forces that swing from point to point. The work of that swing on the plastic strains
measures the gain. Refining by the plastic work itself stalls where the mechanism is well resolved in
one place and badly in another.
"""

from dataclasses import replace

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.mesh.seams import SeamedMesh
from fem_slab.models.mitc.problem import MitcPlate
from fem_slab.solvers.problem import Solution

LARGEST_UNCERTAINTY = 0.3  # about the worst error of a first mesh


def roughness(plate: MitcPlate, solution: Solution) -> tuple[Floats, Floats]:
    """∫ |(force − smoothed force) · plastic strain| in each element, and the uncertainty about its section.

    The first is in units of the load factor. The uncertainty is the bending part of it over the bending work.
    An interior-point solution strains every element a little along the normal to its yield surface, so
    that share is known in the rigid parts too.
    """
    space, mesh = plate.space, plate.space.mesh
    assert isinstance(mesh, SeamedMesh)

    def work(index: int, forces: Floats) -> Floats:
        density = np.abs((forces * solution.strains[index]).sum(axis=2))
        return np.asarray((density * plate.problem.groups[index].weight).sum(axis=1))

    def swing(index: int, points: Floats) -> Floats:
        weight, forces = plate.problem.groups[index].weight, solution.forces[index]
        means = np.einsum("epc,ep->ec", forces, weight) / weight.sum(axis=1, keepdims=True)
        return work(index, forces - np.vstack([1 - points.sum(axis=0), points]).T @ _smoothed(mesh, means))

    bending = swing(0, space.vector_basis.X)
    uncertainty = np.minimum(bending / np.maximum(work(0, solution.forces[0]), 1e-150), LARGEST_UNCERTAINTY)
    return bending + swing(1, space.deflection_basis.X), uncertainty * ~mesh.thin


def weakened(plate: MitcPlate, uncertainty: Floats) -> MitcPlate:
    """The plate without the share of each element's section that is in doubt."""
    section, *others = plate.problem.groups
    section = replace(section, weight=section.weight * (1 - uncertainty[:, None]))
    return replace(plate, problem=replace(plate.problem, groups=(section, *others)))


def _smoothed(mesh: SeamedMesh, means: Floats) -> Floats:
    """(elements, corners, components): the mean of the elements round each corner."""
    # Forces jump where the strength does, and a thin row says little of the forces along it.
    kind = 2 * mesh.part + mesh.thin
    corners = np.unique(mesh.grid.t.T * (kind.max() + 1) + kind[:, None], return_inverse=True)[1]
    sums = np.zeros((corners.max() + 1, means.shape[1]))
    np.add.at(sums, corners.ravel(), np.repeat(means, 3, axis=0))
    smoothed = (sums / np.bincount(corners.ravel())[:, None])[corners]
    # The true moments turn with the direction round a point load or support, so there is no mean to take.
    return np.where(mesh.fan_centres[mesh.grid.t.T][..., None], means[:, None, :], smoothed)
