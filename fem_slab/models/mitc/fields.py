"""Reading a plate's solution: its plastic work, its reactions and its fields."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.models.fields import Fields
from fem_slab.models.mitc.problem import MitcPlate, supported_nodes
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.maps import plate_map
from fem_slab.models.plate.mechanism import Strains
from fem_slab.solvers.problem import Solution
from fem_slab.structure import Support

_NODES = np.vstack([np.eye(3), np.eye(3)[bernstein.SIDES].mean(axis=1)])  # of the quadratic deflection


def plastic_work(plate: MitcPlate, solution: Solution, index: int) -> Floats:
    """The work in each element or facet of one of the problem's groups."""
    weight = plate.problem.groups[index].weight
    return np.maximum(np.einsum("epc,epc,ep->e", solution.forces[index], solution.strains[index], weight), 0)


def shear_share(plate: MitcPlate, solution: Solution) -> float:
    """The share of the work that is done in shear and in slipping past the supports."""
    work = np.array([plastic_work(plate, solution, index).sum() for index in range(len(plate.roles))])
    return float(work[np.isin(plate.roles, ("shear", "bearing"))].sum() / (work.sum() or 1.0))


def support_forces(plate: MitcPlate, solution: Solution) -> tuple[Floats, Floats]:
    """The (points, 2) on the supports, and the upward force at each."""
    forces = solution.unbalanced[: len(plate.space.nodes)].copy()
    for index, group in enumerate(plate.problem.groups):
        if plate.roles[index] == "bearing":
            forces[group.dofs[:, 0]] = solution.forces[index][:, 0, 0] * group.weight[:, 0]
    supported = supported_nodes(plate.space, Support.bears)
    for constant, factor, carried in (
        (False, solution.load_factor, plate.problem.load),
        (True, 1, plate.problem.constant_load),
    ):
        forces += factor * (plate.space.loads(constant)[: len(forces)] - carried[: len(forces)])
    return plate.space.nodes[supported], forces[supported]


def plate_fields(plate: MitcPlate, solution: Solution, whole: Floats | None = None) -> Callable[[], Fields]:
    """What makes the fields: the mechanism, scaled to a largest deflection of 1, and the forces at collapse.

    Given the `whole` deflection at the dofs, the mechanism is one step toward it, and nothing is scaled.
    """
    space, grid = plate.space, plate.space.mesh.grid

    def means(values: tuple[Floats, ...], index: int) -> Floats:
        return np.average(values[index], axis=1, weights=plate.problem.groups[index].weight[0])[:, None]

    hinges, slips = np.zeros((grid.nfacets, 1, 3)), np.zeros((grid.nfacets, 1))
    for index, facets in plate.facets.items():
        y, x = np.diff(grid.p[:, grid.facets[:, facets]], axis=1)[:, 0] / space.mesh.facet_lengths(facets)
        turned, across = means(solution.strains, index), np.c_[x * x, y * y, -2 * x * y][:, None]
        hinges[facets] = turned if turned.shape[2] == 3 else turned[..., :1] * across
    if plate.strengths.criterion.shear is not None:
        facets = space.mesh.facets(Support.is_border)
        slips[facets, 0] = solution.mechanism[space.facet_nodes(facets)] @ [1, 1, 4] / 6
    curvature, shear = means(solution.strains, 0)[..., :3], means(solution.strains, 1)
    strains = Strains(curvature, hinges[grid.t2f.T], shear, slips[grid.t2f.T])

    section = np.pad(means(solution.forces, 0), [(0, 0), (0, 0), (0, 3)])
    names = ("mx", "my", "mxy", "nx", "ny", "nxy")[: 3 if plate.strengths.criterion.shear is None else 6]
    forces = dict(zip(names, section.T, strict=False)) | dict(
        zip(("vx", "vy"), means(solution.forces, 1).T, strict=True)
    )
    at_nodes = (solution.mechanism if whole is None else whole)[space.deflection_basis.element_dofs.T]
    controls = at_nodes @ np.linalg.inv(bernstein.values(2, _NODES)).T
    return partial(
        plate_map, space.mesh, plate.strengths.criterion, controls, strains, forces, scaled=whole is None
    )
