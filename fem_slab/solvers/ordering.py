"""The order in which a matrix of elements is factorised: a tree of dense fronts.

Each step joins the elements round one node into a front, and eliminates every node that lies wholly inside.
It takes the node that adds the fewest new entries for each equation that goes (Rothberg and Eisenstat's
approximate minimum mean fill), so a triangle's own unknowns are condensed first.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Flags, Indices
from fem_slab.solvers.compiled import helper, kernel
from fem_slab.solvers.elements import runs
from fem_slab.solvers.lanes import WIDTH

_SCORES = 4096  # Nodes wait in this many queues.


class Fronts(NamedTuple):
    """The fronts, each after its children. A list's entries for a front lie between two of its `starts`."""

    pivots: Indices  # how many of each front's rows it eliminates
    children: Indices  # how many it has
    row_starts: Indices
    rows: Indices  # the equations: first the pivots, then the others, each filled up to whole lanes
    element_starts: Indices
    elements: Indices  # those that are added in the front
    stack: int  # the most numbers that wait for a parent at one time


def fronts_of(size: int, starts: Indices, equations: Indices) -> Fronts:
    """For elements whose `equations` lie between their `starts`. The number `size` stands for none."""
    count = len(starts) - 1
    labels = np.random.default_rng(0).integers(2**62, size=count + size)
    node, weights = _nodes(size, starts, equations, labels)
    parent, home, bounds, pool = _eliminate(node, weights, starts, equations, labels)
    pivots = np.bincount(home - count, weights, len(parent) - count).astype(np.int64)
    bounds = bounds[count:]
    borders = np.diff(np.append(0, np.cumsum(weights[pool]))[bounds])
    above = np.maximum(parent[count:] - count, -1)
    number, kept = _gather(above, pivots, borders)
    fronts, home = int(kept.sum()), number[home - count]

    # The rows of a front, in the order of their elimination, as nodes and then as equations.
    order = np.argsort(home, kind="stable")
    rank = np.argsort(order)
    lengths = np.diff(bounds)
    border = (np.repeat(2 * number + 1, lengths) * size + rank[pool[bounds[0] :]])[np.repeat(kept, lengths)]
    part, place = np.divmod(np.sort(np.append(2 * home * size + rank, border)), max(size, 1))
    sizes = weights[order][place]
    filled = np.bincount(part, sizes, 2 * fronts).astype(np.int64)
    padded = -(-filled // WIDTH) * WIDTH
    ends = np.append(0, np.cumsum(padded))
    rows = np.full(ends[-1], size, dtype=np.uint32)
    by_rank = np.argsort(rank[node[:size]], kind="stable")
    rows[runs(ends[:-1], filled)] = by_rank[runs((np.cumsum(weights[order]) - weights[order])[place], sizes)]

    used = np.flatnonzero(parent[:count] >= 0)
    added = number[parent[used] - count]
    child = kept & (above >= 0)
    waiting = padded[1::2] * (padded[1::2] + WIDTH) // 2
    taken = np.bincount(number[above[child]], waiting[number[child]], fronts)
    return Fronts(
        pivots=padded[::2].copy(),
        children=np.bincount(number[above[child]], minlength=fronts),
        row_starts=ends[::2].copy(),
        rows=rows,
        element_starts=np.append(0, np.cumsum(np.bincount(added, minlength=fronts))),
        elements=used[np.argsort(added, kind="stable")],
        stack=int(np.cumsum(waiting - taken).max(initial=0)),
    )


def _nodes(size: int, starts: Indices, equations: Indices, labels: Indices) -> tuple[Indices, Indices]:
    """Each equation's node, and how many each node has. Those that lie in the same elements share one."""
    sums = np.zeros(size + 1, dtype=np.int64)
    np.add.at(sums, equations, np.repeat(labels[: len(starts) - 1], np.diff(starts)))
    sums = np.where(sums[:-1], sums[:-1], labels[len(starts) - 1 :])
    _, first, node, weights = np.unique(sums, return_index=True, return_inverse=True, return_counts=True)
    order = np.argsort(first)  # Neighbours stay near each other in memory.
    return np.append(np.argsort(order)[node], -1), weights[order]


@helper
def _score(degree: int, joined: int, own: int) -> int:
    """The queue of a node that has `degree` equations round it, of which `joined` share one element."""
    fill = ((degree - own) ** 2 - (joined - own) ** 2) / sqrt(own)
    return min(int(2 * sqrt(max(fill, 0.0))), _SCORES - 1)


@helper
def _move(links: Indices, node: int, queue: int) -> None:
    """Take a node out of its ring, and put it first in the ring of `queue`, which may be the node itself."""
    before, after = links[node, 0], links[node, 1]
    links[before, 1], links[after, 0] = after, before
    links[node, 0] = links[node, 1] = node
    after = links[queue, 1]
    links[node, 0], links[node, 1] = queue, after
    links[queue, 1] = links[after, 0] = node


@kernel
def _eliminate(
    node: Indices, weights: Indices, starts: Indices, equations: Indices, labels: Indices
) -> tuple[Indices, Indices, Indices, Indices]:
    """Each element's parent, each node's front, and the bounds and the pool of the elements' lists of nodes.

    A front is a new element, whose nodes are those that it does not eliminate.
    """
    nodes, count = len(weights), len(starts) - 1
    pool, bounds = np.zeros(len(equations) + nodes, np.int64), np.zeros(count + nodes + 1, np.int64)
    parent, met = np.full(count + nodes, -1), np.full(count + nodes, -1)
    width, outside = np.zeros(count + nodes, np.int64), np.zeros(count + nodes, np.int64)
    home, seen, counted = np.full(nodes, -1), np.full(nodes, -1), np.full(nodes, -1)
    first, end = np.zeros(nodes + 1, np.int64), np.zeros(nodes, np.int64)
    kind, alike = np.zeros(nodes, np.int64), np.zeros(_SCORES, np.int64)
    top = 0
    for element in range(count):
        for i in range(starts[element], starts[element + 1]):
            v = node[equations[i]]
            if v >= 0 and seen[v] != element:
                seen[v], pool[top] = element, v
                first[v + 1] += 1
                width[element] += weights[v]
                top += 1
        bounds[element + 1] = top
    for v in range(nodes):
        end[v] = first[v]
        first[v + 1] += first[v]
    around = np.zeros(top, np.int64)  # each node's elements, from first to end
    for element in range(count):
        for i in range(bounds[element], bounds[element + 1]):
            around[end[pool[i]]] = element
            end[pool[i]] += 1

    links = np.zeros((nodes + _SCORES, 2), np.int64)
    for v in range(len(links)):
        links[v, 0] = links[v, 1] = v
    for v in range(nodes):
        degree = joined = 0
        for i in range(first[v], end[v]):
            joined = max(joined, width[around[i]])
            for j in range(bounds[around[i]], bounds[around[i] + 1]):
                degree += weights[pool[j]] * (counted[pool[j]] != v)
                counted[pool[j]] = v
        _move(links, v, nodes + _score(degree, joined, weights[v]))

    front, queue, visit = count, nodes, nodes
    while queue < len(links):
        pivot = links[queue, 1]
        if pivot == queue:
            queue += 1
            continue
        if top + nodes > len(pool):
            longer = np.zeros(2 * len(pool), np.int64)
            for i in range(top):
                longer[i] = pool[i]
            pool = longer
        seen[pivot], pool[top], last = front, pivot, top + 1
        for i in range(first[pivot], end[pivot]):
            parent[around[i]] = front
            for j in range(bounds[around[i]], bounds[around[i] + 1]):
                if seen[pool[j]] != front:
                    seen[pool[j]], pool[last] = front, pool[j]
                    last += 1
        for j in range(top, last):
            v = pool[j]
            for i in range(first[v], end[v]):
                element = around[i]
                if met[element] != front:
                    met[element], outside[element] = front, width[element]
                outside[element] -= weights[v]
        for j in range(top, last):
            v, label = pool[j], 0
            left = first[v]
            for i in range(first[v], end[v]):
                element = around[i]
                if outside[element]:
                    around[left] = element
                    label ^= labels[element]
                    left += 1
                else:
                    parent[element] = front
            if left == first[v]:
                home[v] = front
                _move(links, v, v)
                continue
            around[left], end[v], kind[v] = front, left + 1, label % _SCORES
            alike[kind[v]] += weights[v]
            width[front] += weights[v]
            pool[top] = v
            top += 1
        bounds[front + 1] = top
        for j in range(bounds[front], top):
            v = pool[j]
            beyond = outside[around[first[v]]]
            if end[v] - first[v] > 2:
                beyond, visit = 0, visit + 1
                for i in range(first[v], end[v] - 1):
                    for k in range(bounds[around[i]], bounds[around[i] + 1]):
                        other = pool[k]
                        beyond += weights[other] * ((seen[other] != front) & (counted[other] != visit))
                        counted[other] = visit
            place = nodes + _score(width[front] + beyond, width[front], alike[kind[v]])
            _move(links, v, place)
            queue = min(queue, place)
        for j in range(bounds[front], top):
            alike[kind[pool[j]]] = 0
        front += 1
    return parent[:front], home, bounds[: front + 1], pool[:top]


@kernel
def _gather(parent: Indices, pivots: Indices, borders: Indices) -> tuple[Indices, Flags]:
    """Each front's number, after its children's, and whether it is kept or has joined its parent.

    It joins where the zeros that it then carries cost less than handing on its border would.
    """
    count = len(parent)
    kept, below = np.ones(count, np.bool_), np.zeros(count, np.int64)
    for front in range(count):
        above = parent[front]
        if above >= 0:
            rows = pivots[above] + borders[above]
            zeros = pivots[front] * (rows - borders[front])
            kept[front] = zeros * (30 + rows) > 8 * borders[front] ** 2 + 4000
            pivots[above] += pivots[front] * (not kept[front])
            below[above] += below[front] + kept[front]
    number, free, roots = np.zeros(count, np.int64), np.zeros(count, np.int64), 0
    for front in range(count - 1, -1, -1):
        above = parent[front]
        if above < 0:
            free[front] = roots
            roots += below[front] + 1
        else:
            free[front] = free[above]
            free[above] += below[front] + kept[front]
        number[front] = free[front] + below[front] if kept[front] else number[above]
    return number, kept
