"""A problem's operators as plain arrays and sparse matrices, and the solution that its unknowns imply."""

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats
from fem_slab.solvers.elements import Operator
from fem_slab.solvers.problem import Blocks, Group, Problem, Solution


def flat_maps(blocks: Blocks) -> Floats:
    """The maps side by side, of shape (sections, components, blocks · unknowns)."""
    sections, count, components, size = blocks.map.shape
    return blocks.map.transpose(0, 2, 1, 3).reshape(sections, components, count * size)


def block_friction(group: Group, blocks: Blocks) -> Floats:
    """k of each Mohr–Coulomb block, in the order of elements, points and blocks."""
    assert blocks.friction is not None
    return np.repeat(blocks.friction[group.section], group.weight.shape[1], axis=0).ravel()


def point_forces(group: Group, unknowns: tuple[Floats, ...]) -> Floats:
    """offset + Σ map · x, of shape (elements, points, components)."""
    forces = np.repeat(group.offset[group.section][:, None, :], group.weight.shape[1], axis=1).astype(float)
    for blocks, x in zip(group.blocks, unknowns, strict=True):
        maps = flat_maps(blocks)
        forces += x.reshape(*x.shape[:2], maps.shape[2]) @ maps.mT[group.section]
    return forces


def internal_force(group: Group, forces: Floats, size: int) -> Floats:
    """Σ weight · strainᵀ · force, at each of `size` degrees of freedom."""
    local = np.einsum("epcd,epc->ed", group.strain, group.weight[:, :, None] * forces)
    return np.asarray(np.bincount(group.dofs.ravel(), local.ravel(), minlength=size), dtype=float)


def strain_matrix(group: Group | Operator, size: int) -> sparse.csr_array:
    """The strain operator, with one row for each element, point and component."""
    shape = group.strain.shape
    columns = np.broadcast_to(group.dofs[:, None, None, :], shape).ravel()
    rows = np.repeat(np.arange(np.prod(shape[:3])), shape[3])
    matrix = sparse.csr_array((group.strain.ravel(), (rows, columns)), shape=(np.prod(shape[:3]), size))
    matrix.eliminate_zeros()
    return matrix


def complete(
    problem: Problem,
    load_factor: float,
    mechanism: Floats,
    unknowns: tuple[tuple[Floats, ...], ...],
    iterations: int,
) -> Solution:
    """The solution, with the forces, strains and reactions that follow from the unknowns."""
    forces = tuple(point_forces(group, x) for group, x in zip(problem.groups, unknowns, strict=True))
    unbalanced = load_factor * problem.load + problem.constant_load
    for group, force in zip(problem.groups, forces, strict=True):
        unbalanced = unbalanced - internal_force(group, force, len(problem.load))
    strains = tuple(np.einsum("epcd,ed->epc", each.strain, mechanism[each.dofs]) for each in problem.groups)
    return Solution(float(load_factor), mechanism, forces, strains, unknowns, unbalanced, iterations)
