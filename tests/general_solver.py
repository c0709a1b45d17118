"""The same problem handed to Clarabel, a general cone solver: the independent check of `cone.solve`."""

from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.solvers.operators import block_friction, complete, internal_force, point_forces, strain_matrix
from fem_slab.solvers.problem import UNBALANCED, Blocks, Group, Kind, Problem, Solution


def solve_with_clarabel(problem: Problem, *, gap: float = 1e-6) -> Solution:
    """The collapse state, to a relative duality gap of `gap`."""
    size, free = len(problem.load), np.flatnonzero(~problem.held)
    constant = problem.constant_load.astype(float)
    columns, limits, bounds, cones = [], [], [], []
    for group in problem.groups:
        constant = constant - internal_force(group, point_forces(group, _zeros(group)), size)
        transposed = strain_matrix(group, size)[:, free].T
        for blocks in group.blocks:
            columns.append(transposed @ _weighted_maps(group, blocks))
            limit, bound, cone = _limits(group, blocks)
            limits.append(limit)
            bounds.append(bound)
            cones += cone

    # Each equation is divided by its largest term, and the load factor gets a unit near its own size.
    balance = sparse.hstack(columns, format="csr")
    largest = abs(balance).max(axis=1).toarray().ravel()
    rows = 1 / np.where(largest > 0, largest, 1.0)
    load = rows * problem.load[free]
    unit = 1 / np.abs(load).max()
    matrix = sparse.block_array(
        [[sparse.diags_array(rows) @ balance, -unit * load[:, None]], [sparse.block_diag(limits), None]],
        format="csc",
    )
    cost = np.zeros(matrix.shape[1])
    cost[-1] = -len(free)

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_rel = gap
    settings.tol_feas = min(1e-7, gap)
    settings.static_regularization_constant = 1e-7
    result = clarabel.DefaultSolver(
        sparse.csc_array((len(cost), len(cost))),
        cost,
        matrix,
        np.concatenate([rows * constant[free], *bounds]),
        [clarabel.ZeroConeT(len(free)), *cones],
        settings,
    ).solve()
    status = str(result.status)
    if "PrimalInfeasible" in status and problem.constant_load[free].any():
        raise NoAnswerError(UNBALANCED)
    if "Solved" not in status:
        raise SolverError(f"Clarabel stopped after {result.iterations} iterations with the status {status}.")

    mechanism = np.zeros(size)
    mechanism[free] = rows * np.array(result.z)[: len(free)]
    x = np.array(result.x)
    unknowns = tuple(_zeros(group) for group in problem.groups)
    start = 0
    for array in (array for arrays in unknowns for array in arrays):
        array.flat[:] = x[start : start + array.size]
        start += array.size
    mechanism /= problem.load @ mechanism
    solution = complete(problem, unit * x[-1], mechanism, unknowns, result.iterations)
    # Clarabel judges its own scaled problem. What counts is the work that the residual does on the mechanism.
    misfit = abs(solution.unbalanced @ mechanism)
    if not misfit <= max(100 * gap, 1e-4) * (abs(solution.load_factor) + 1e-6 * unit):
        raise SolverError(f"Clarabel left the load factor out of balance by {misfit:.1e}.")
    return solution


def _zeros(group: Group) -> tuple[Floats, ...]:
    return tuple(np.zeros((*group.weight.shape, b.map.shape[1], b.map.shape[3])) for b in group.blocks)


def _block_diagonal(blocks: Floats) -> sparse.csr_array:
    count, height, width = blocks.shape
    steps = np.arange(count + 1)
    matrix = sparse.bsr_array((blocks, steps[:-1], steps), shape=(count * height, count * width)).tocsr()
    matrix.eliminate_zeros()
    return matrix


def _weighted_maps(group: Group, blocks: Blocks) -> sparse.csr_array:
    """From the blocks' unknowns to weight · force."""
    _, count, components, size = blocks.map.shape
    maps = np.einsum("ep,ebcu->epcbu", group.weight, blocks.map[group.section])
    return _block_diagonal(maps.reshape(group.weight.size, components, count * size))


def _limits(group: Group, blocks: Blocks) -> tuple[sparse.csr_array, Floats, list[Any]]:
    """G, h and the cones for which h − G·x lies in the cones just when x lies in its unit sets."""
    count = group.weight.size * blocks.map.shape[1]
    if blocks.kind is Kind.MOHR_COULOMB:
        return _mohr_coulomb_limits(block_friction(group, blocks))
    if blocks.kind is Kind.INTERVAL:
        limit, bound, cones = [[1], [-1]], [1, 1], [clarabel.NonnegativeConeT(2)]
    elif blocks.kind is Kind.DISC:
        limit, bound, cones = [[0, 0], [1, 0], [0, 1]], [1, 0, 0], [clarabel.SecondOrderConeT(3)]
    else:
        limit = [[0.5, 0.5, 0], [0.5, -0.5, 0], [0, 0, 1], [-0.5, -0.5, 0], [0.5, -0.5, 0], [0, 0, 1]]  # type: ignore[list-item]
        bound, cones = [1, 0, 0, 1, 0, 0], [clarabel.SecondOrderConeT(3)] * 2
    limits = np.tile(np.array(limit, dtype=float), (count, 1, 1))
    return _block_diagonal(limits), np.tile(np.array(bound, dtype=float), count), cones * count


def _mohr_coulomb_limits(friction: Floats) -> tuple[sparse.csr_array, Floats, list[Any]]:
    # Clarabel lists a matrix as xx, xy, yy, xz, yz, zz, with √2 on the terms off the diagonal.
    stress = np.eye(7)[[0, 3, 1, 4, 5, 2]] * np.sqrt([1, 2, 1, 2, 2, 1])[:, None]
    identity = np.array([1.0, 0, 1, 0, 0, 1])
    largest = np.outer(identity, np.eye(7)[6])
    in_plane = np.array([[1, 1, 0, 0, 0, 0, 0], [1, -1, 0, 0, 0, 0, 0], [0, 0, 0, 2, 0, 0, 0]])
    limits = np.tile(np.vstack([stress - largest, -stress, in_plane]), (len(friction), 1, 1))
    limits[:, 6:12] += friction[:, None, None] * largest
    bound = np.concatenate([np.zeros(6), identity, np.zeros(3)])
    cones = [clarabel.PSDTriangleConeT(3)] * 2 + [clarabel.SecondOrderConeT(3)]
    return _block_diagonal(limits), np.tile(bound, len(friction)), cones * len(friction)
