"""Making a pattern that has been moved or edited into a true mechanism again."""

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import splu

from fem_slab.analytic.yield_lines.domain import SAME
from fem_slab.analytic.yield_lines.network import Layout, Network
from fem_slab.analytic.yield_lines.segments import lengths
from fem_slab.arrays import Floats, Indices

_CLOSED = 1e-9  # of the largest rotation
_NEWTON_STEPS = 10


def restored(
    like: Layout, points: Floats, lines: Indices, rotations: Floats, *, new_hinges: bool = False
) -> Layout | None:
    """The nearest mechanism with these lines, by Newton's method, or None where there is none near.

    Its edges move much as those of `like` do. A clamped one that was at rest may turn only with `new_hinges`.
    """
    domain, last = like.network.domain, np.inf
    size, first = like.size, like
    for _ in range(_NEWTON_STEPS):
        if lengths(points[lines]).min(initial=1) < 5 * SAME:
            return None
        network = Network(domain, points, lines)
        if lengths(points[network.edges]).min() < SAME:
            return None
        amounts = np.append(rotations, _edge_amounts(like, network))
        still = (network.kind == 1) & network.resists & (np.abs(amounts) < 1e-9 * size) & (not new_hinges)
        amounts[still] = 0
        firm = first.firm_in(network)
        conditions = network.conditions if firm.all() else network.conditions[firm]
        if last == np.inf:
            loose = (network.kind > 0) & ~still
            edges = conditions[:, loose]
            amounts[loose] -= _solve(edges.T @ edges, edges.T @ (conditions @ amounts), 1e-9)
        residual = conditions @ amounts / size
        error = np.abs(residual).max()
        if error < _CLOSED:
            work = network.load_work[:, 0] @ amounts
            stands = (
                work > 0.01 and domain.admits(points, lines).all() and network.support_work(amounts) < np.inf
            )
            return Layout(network, amounts / work) if stands else None
        if error > 1.2 * last:
            return None
        reach, last = np.repeat(network.reach, 2), error
        ease = np.where(network.kind == 0, np.abs(amounts) / size + 1e-3, ~still)
        jacobian = sparse.hstack([network.conditions, network.condition_slopes(amounts / size)], "csr")[firm]
        jacobian.data *= np.append(ease, reach)[jacobian.indices]
        change = jacobian.T @ _solve(jacobian @ jacobian.T, -residual, 1e-14 + 1e-4 * error**2)
        turns, moves = np.split(change, [len(ease)])
        if np.abs(moves).max() > 1:
            return None
        like = Layout(network, amounts + size * ease * turns)
        rotations = like.rotations
        points = points + np.einsum("ij,ijk->ik", (reach * moves).reshape(-1, 2), network.freedoms)
    return None


def _solve(matrix: sparse.sparray, right: Floats, damping: float) -> Floats:
    """Conditions repeat each other, and a slab may rock on its edges alone, so the matrix needs damping."""
    shift = sparse.diags_array(damping + 1e-14 * matrix.diagonal(), format=matrix.format)
    return splu((matrix + shift).tocsc()).solve(right)


def _edge_amounts(like: Layout, network: Network) -> Floats:
    """The amounts of the network's edge members, read off the nearest stretches of edge in another layout."""
    old, outer = like.network, network.kind > 0
    if np.array_equal(old.pairs[old.kind > 0], network.pairs[outer]):
        return like.amounts[old.kind > 0]
    deflection = np.zeros(len(old.points))
    deflection[old.pairs[old.kind == 2, 0]] = like.amounts[old.kind == 2]
    stretches = shapely.linestrings(old.points[old.edges])
    share = np.array([0.5, 0.5, 0, 1])[network.kind[outer], None]
    places = shapely.points((1 - share) * network.jumps.ends[outer, 0] + share * network.jumps.ends[outer, 1])
    nearest = shapely.STRtree(stretches).nearest(places)
    along = shapely.line_locate_point(stretches[nearest], places, normalized=True)
    start, end = deflection[old.edges[nearest]].T
    return np.where(
        network.kind[outer] == 1, like.amounts[old.kind == 1][nearest], start + along * (end - start)
    )
