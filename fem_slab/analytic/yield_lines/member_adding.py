"""The weakest mechanism on a set of nodes, by linear programs that add lines as they need them."""

import warnings

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, OptimizeWarning, linprog
from scipy.spatial import Delaunay

from fem_slab.analytic.yield_lines.allowances import Allowance
from fem_slab.analytic.yield_lines.domain import Domain
from fem_slab.analytic.yield_lines.network import Layout, Network
from fem_slab.analytic.yield_lines.segments import lengths
from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.errors import NoAnswerError, SolverError, UnloadedError

# Every line pays a little of the weakest moment, over its length and once for being there. Of
# patterns that carry the same, one with few long lines then wins, even where no bars cross them.
_TOLL = 3e-4
_MOST_ADDED = 1200
_ROUNDS = 11
_SETTLED = 1e-3
_INFEASIBLE, _UNBOUNDED = 2, 3


def weakest_layout(domain: Domain, points: Floats, known: Indices, toll: float = 0.0) -> Layout:
    """The best mechanism on these nodes, where each line pays `toll` for a unit of rotation.

    The `known` lines, as pairs of nodes, join the first program.
    """
    pairs, first = _candidates(domain, points, known)
    network = Network(domain, points, pairs)
    cost = network.resistance + np.outer(network.load_work[:, 1], [-1, 1])
    weakest, length = domain.weakest, lengths(network.jumps.ends)
    each_line = toll + _TOLL * weakest * np.minimum(1, 20 * length)
    cost += (each_line * (network.kind == 0) + _TOLL * weakest * length * network.resists)[:, None]
    matrix = sparse.vstack([network.conditions, network.load_work[:, :1].T], "csc")
    # Each member is offered twice, as sagging and as hogging, and each is taken on its own merits.
    chosen = np.ones((len(cost), 2), dtype=bool)
    chosen[: len(pairs)] = first[:, None]
    last = np.inf
    for remaining in range(_ROUNDS, -1, -1):
        # Multipliers from the middle of the optimal face ask for far fewer lines than those at a vertex.
        found, multipliers = _solve(matrix, cost, network.allowance, chosen, vertex=False)
        excess = np.outer(matrix.T @ multipliers, [1, -1]) - cost
        excess /= network.resistance + 0.05 * weakest * length[:, None]
        excess[chosen] = 0
        wanted = np.argsort(-excess, axis=None)[: min(3 * len(points), _MOST_ADDED, (excess > 1e-3).sum())]
        if not remaining or not len(wanted) or last - found.fun < _SETTLED * abs(found.fun):
            break
        last = found.fun
        chosen.flat[wanted] = True
    # A vertex has few lines. It is found quickly among those that have not all but vanished.
    likely = chosen.copy()
    likely[chosen] = found.x > 1e-7 * found.x.max()
    likely[len(pairs) :] = True
    try:
        found, chosen = _solve(matrix, cost, network.allowance, likely, vertex=True)[0], likely
    except (NoAnswerError, SolverError):
        found, _ = _solve(matrix, cost, network.allowance, chosen, vertex=True)
    both = np.zeros(chosen.shape)
    both[chosen] = found.x
    amounts = both[:, 0] - both[:, 1]
    used = np.abs(amounts[: len(pairs)]) > 1e-9 * np.abs(amounts).max()
    return Layout(
        Network(domain, points, pairs[used]), np.append(amounts[: len(pairs)][used], amounts[len(pairs) :])
    )


def _candidates(domain: Domain, points: Floats, known: Indices) -> tuple[Indices, Flags]:
    """Every admissible line that passes through no other node, and which of them to start from."""
    count = len(points)
    offset = points[None] - points[:, None]
    distance = np.hypot(offset[..., 0], offset[..., 1])
    bearing = np.round(np.arctan2(offset[..., 1] + 1e-12, offset[..., 0]), 6) + 9 * np.eye(count)
    order = np.lexsort((distance, bearing))
    visible = np.ones((count, count), dtype=bool)
    np.put_along_axis(visible, order[:, 1:], np.diff(np.take_along_axis(bearing, order, 1)) > 0, 1)

    triangles = Delaunay(points, qhull_options="QJ").simplices
    start = np.zeros((count, count), dtype=bool)
    start[triangles, np.roll(triangles, 1, axis=1)] = True
    start[np.arange(count)[:, None], np.argsort(distance + 9 * ~visible)[:, :9]] = True
    start[*known.T] = visible[*known.T] = True
    pairs = np.argwhere(np.triu(visible & visible.T | start & visible | (start & visible).T, 1))
    pairs = pairs[domain.admits(points, pairs)]
    return pairs, (start | start.T)[*pairs.T]


def _solve(
    matrix: sparse.csc_array, cost: Floats, allowance: Allowance, chosen: Flags, *, vertex: bool
) -> tuple[OptimizeResult, Floats]:
    member, hogging = np.nonzero(chosen)
    modes = sparse.vstack([-allowance.modes, sparse.coo_array((1, len(allowance.work)))])
    columns = sparse.hstack([matrix[:, member] @ sparse.diags_array(1.0 - 2 * hogging), modes], "csr")
    costs = np.append(cost[chosen], allowance.work)
    rows = np.diff(columns.indptr) > 0
    rows[-1] = True
    unit_work = np.eye(1, rows.sum(), rows.sum() - 1)[0]
    quick = {} if vertex else {"run_crossover": "off", "presolve": False, "ipm_optimality_tolerance": 1e-5}
    for method, options in (("highs-ipm", quick), ("highs-ds", {}), ("highs-ipm", {"presolve": False})):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", OptimizeWarning)  # scipy hands on options that it does not know
            found = linprog(costs, A_eq=columns[rows], b_eq=unit_work, method=method, options=options)
        if found.success:
            multipliers = np.zeros(len(rows))
            multipliers[rows] = found.eqlin.marginals
            found.x = found.x[: len(member)]
            return found, multipliers
    if found.status == _UNBOUNDED:
        raise NoAnswerError("The constant loads alone break the slab. Add steel.")
    if found.status == _INFEASIBLE:
        raise UnloadedError
    raise SolverError(f"The search for yield lines gave up on {len(member):,} lines: {found.message}")
