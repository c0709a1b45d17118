"""Reading a solid's solution: its plastic work, its reactions and its fields."""

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.models.fields import Fields
from fem_slab.models.solid.problem import Solid
from fem_slab.solvers.problem import Solution
from fem_slab.structure import Support

_STRESSES = ("stress_xx", "stress_yy", "stress_zz", "stress_xy", "stress_xz", "stress_yz")
_ODD = {"stress_xy": (0, 1), "stress_xz": (0,), "stress_yz": (1,)}
_TENSOR = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])


def plastic_work(solid: Solid, solution: Solution) -> Floats:
    """(elements,), with the work of a crack at a support in the brick beside it."""
    work = np.zeros(len(solid.layer))
    for index, (rows, group) in enumerate(zip(solid.bricks, solid.problem.groups, strict=True)):
        each = np.einsum("epc,epc,ep->e", solution.forces[index], solution.strains[index], group.weight)
        np.add.at(work, rows, np.maximum(each, 0))
    return work


def shear_share(solid: Solid, solution: Solution) -> float:
    """The share of the plastic work that the transverse stresses σzz, σxz and σyz do."""
    total = plastic_work(solid, solution).sum() or 1.0
    return float(np.clip(_transverse_work(solid, solution).sum() / total, 0, 1))


def _transverse_work(solid: Solid, solution: Solution) -> Floats:
    work = (solid.in_bricks(solution.forces) * solid.in_bricks(solution.strains))[..., [2, 4, 5]].sum(axis=2)
    return np.asarray((work * solid.space.basis.dx).sum(axis=1))


def _sagging_share(solid: Solid, stretching: Floats) -> Floats:
    """(elements,): in each one's stack of bricks, the stretch of the lowest over that of both outer ones."""
    centres = solid.space.nodes[solid.space.vtk_cells[:, :8]].mean(axis=1)
    stack = np.unique(np.round(centres[:, :2] / np.ptp(centres[:, :2]), 9), axis=0, return_inverse=True)[1]
    upward = np.lexsort((centres[:, 2], stack))
    first = np.flatnonzero(np.diff(stack[upward], prepend=-1))
    bottom, top = stretching[upward[first]], stretching[upward[np.append(first[1:], len(stack)) - 1]]
    return np.asarray((bottom / np.maximum(bottom + top, 1e-300))[stack])


def support_forces(solid: Solid, solution: Solution) -> tuple[Floats, Floats]:
    """The (points, 2) on the supports, and the upward force through the thickness at each."""
    space = solid.space
    supported = space.nodes_on(Support.bears)
    points, column = np.unique(space.nodes[supported, :2], axis=0, return_inverse=True)
    forces = np.bincount(column.ravel(), -solution.unbalanced[2 : space.size : 3][supported])
    return points, forces.astype(float)


def solid_fields(solid: Solid, solution: Solution) -> Fields:
    """The mechanism, scaled to a largest deflection of 1, and each brick's mean stress at collapse."""
    space = solid.space
    displacement = solution.mechanism[: space.size].reshape(-1, 3)
    scale = 1 / (np.abs(displacement[:, 2]).max() or 1.0)
    volumes = space.basis.dx.sum(axis=1)
    shares = space.basis.dx / volumes[:, None]
    strains = scale * solid.in_bricks(solution.strains)
    largest = np.linalg.eigvalsh((strains * [1, 1, 1, 0.5, 0.5, 0.5])[..., _TENSOR])[..., -1]
    stretching = (np.maximum(largest, 0) * shares).sum(axis=1)
    if solution.strains[-1].shape[2] == 1:  # A crack has no width, so it is spread over the brick beside it.
        opening = (np.maximum(solution.strains[-1][..., 0], 0) * solid.problem.groups[-1].weight).sum(axis=1)
        stretching += scale * np.bincount(solid.bricks[-1], opening, len(volumes)) / volumes
    work = plastic_work(solid, solution)
    bending = np.clip(work - _transverse_work(solid, solution), 0, work) / (work.sum() or 1.0)
    sagging = _sagging_share(solid, stretching)
    stresses = np.einsum("epc,ep->ce", solid.in_bricks(solution.forces), shares)
    return Fields(
        points=space.nodes,
        cells=space.vtk_cells,
        cell_type="hexahedron20",
        point_data={"deflection": -scale * displacement[:, 2], "displacement": scale * displacement},
        cell_data={
            "plastic_strain_increment": stretching,
            "plastic_shear_increment": (np.hypot(strains[..., 4], strains[..., 5]) * shares).sum(axis=1),
            "plastic_work": work / (work.sum() or 1.0),
            "plastic_work_sagging": sagging * bending,
            "plastic_work_hogging": (1 - sagging) * bending,
            **dict(zip(_STRESSES, stresses, strict=True)),
            "layer": solid.layer.astype(float),
        },
        odd=dict(_ODD),
    )
