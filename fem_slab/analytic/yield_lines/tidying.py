"""Fewer nodes and lines, so that a pattern can be read."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fem_slab.analytic.yield_lines.moving import moved
from fem_slab.analytic.yield_lines.network import Layout
from fem_slab.analytic.yield_lines.nodes import snapped
from fem_slab.analytic.yield_lines.restoring import restored
from fem_slab.analytic.yield_lines.segments import lengths
from fem_slab.arrays import Floats, Indices

_SNAP = 0.03  # of the slab's size
_SECOND_CHANCE = 3  # steps of moving for an edit that nearly passes


class _Edit(NamedTuple):
    """A way to make a layout plainer."""

    effect: float  # rotation × distance: how much of the pattern it disturbs
    place: Floats
    apply: Callable[[], Layout | None]


def pruned(layout: Layout) -> Layout:
    """The same mechanism without the nodes that it does not need."""
    return _rebuilt(layout, layout.network.points, layout.network.lines) or layout


def merged(layout: Layout, ceiling: float, effort: int) -> Layout:
    """Merge nodes and drop lines, the slightest first, while the load stays under the ceiling."""
    refused: set[bytes] = set()
    while True:
        # While there are many lines, no one edit may use up the whole allowance.
        room = ceiling - layout.load
        limit = layout.load + room * min(1, 12 / max(layout.line_count, 1))
        for edit in sorted(
            [*_drops(layout), *_merges(layout), *_snaps(layout)], key=lambda edit: edit.effect
        ):
            if effort <= 0:
                return layout
            if (key := edit.place.round(2).tobytes()) in refused:
                continue
            trial, effort = edit.apply(), effort - 1
            if trial and _size(trial) < _size(layout):
                if limit < trial.load < limit + 3 * room:
                    trial, effort = moved(trial, _SECOND_CHANCE), effort - 2 * _SECOND_CHANCE
                if trial.load <= limit:
                    layout = trial
                    break
            refused.add(key)
        else:
            return layout


def _size(layout: Layout) -> tuple[int, int]:
    return layout.line_count, int(layout.network.freedoms.any(axis=2).sum())


def _turning(layout: Layout) -> Floats:
    """The rotation of all lines at each node."""
    network = layout.network
    return np.bincount(
        network.lines.ravel(), np.repeat(np.abs(layout.rotations), 2), len(network.points)
    ).astype(float)


def _drops(layout: Layout) -> list[_Edit]:
    """Stop one line, or one stretch of clamped edge, from turning."""
    network = layout.network
    effect = np.abs(layout.amounts) * lengths(network.jumps.ends) * network.resists

    def without(member: int) -> Layout | None:
        amounts = np.where(np.arange(len(effect)) == member, 0, layout.amounts)
        return _rebuilt(Layout(network, amounts), network.points, network.lines)

    (members,) = np.nonzero((effect > 0) & (effect < 0.3 * effect.sum()))
    return [
        _Edit(effect[each], -network.jumps.ends[each], partial(without, each)) for each in members.tolist()
    ]


def _merges(layout: Layout) -> list[_Edit]:
    """Make two nodes one. A node that is held in more directions stays, and takes the other."""
    network, turning = layout.network, _turning(layout)
    points, lines, domain = network.points, network.lines, network.domain
    neighbours = np.column_stack([np.arange(len(points)), KDTree(points).query(points, 2)[1][:, 1]])
    pairs = np.unique(np.sort(np.concatenate([lines, network.edges, neighbours]), axis=1), axis=0)
    rank = 2 - network.freedoms.any(axis=2).sum(axis=1) + domain.rim.hold(points) + domain.pins.hold(points)
    pairs = np.where((rank[pairs[:, 0]] < rank[pairs[:, 1]])[:, None], pairs[:, ::-1], pairs)
    pairs = pairs[(pairs[:, 1] >= len(domain.corners)) & (turning[pairs[:, 1]] > 0)]

    def joined(pair: Indices) -> Layout | None:
        stays, goes = pair
        new = points.copy()
        if rank[stays] == rank[goes] and network.freedoms[stays].any():
            middle = turning[pair] @ points[pair] / turning[pair].sum()
            new[stays] = snapped(domain, middle[None], lengths(points[pair][None]) * min(rank[stays], 1))[0]
        return _rebuilt(layout, new, np.where(lines == goes, stays, lines))

    effect = lengths(points[pairs]) * np.where(
        rank[pairs[:, 0]] == rank[pairs[:, 1]], turning[pairs].min(axis=1), turning[pairs[:, 1]]
    )
    return [
        _Edit(size, points[pair], partial(joined, pair)) for size, pair in zip(effect, pairs, strict=True)
    ]


def _snaps(layout: Layout) -> list[_Edit]:
    """Put a node on the edge, wall, zone border or line load that it nearly touches."""
    network, points = layout.network, layout.network.points
    feet = snapped(network.domain, points, np.full(len(points), _SNAP))
    effect = np.hypot(*(feet - points).T) * _turning(layout) * network.freedoms[:, 1].any(axis=1)

    def placed(node: int) -> Layout | None:
        return _rebuilt(
            layout, np.where((np.arange(len(points)) == node)[:, None], feet, points), network.lines
        )

    return [
        _Edit(effect[node], points[node], partial(placed, node)) for node in np.flatnonzero(effect).tolist()
    ]


def _rebuilt(layout: Layout, points: Floats, lines: Indices) -> Layout | None:
    """The layout with its lines put here. Doubled ones add up, and two that meet alone are joined."""
    domain = layout.network.domain
    # A line that has come to lie along an edge hands its rotation over to it.
    lost = ~domain.admits(points, lines) & (lines[:, 0] != lines[:, 1])
    rotations = np.where(lost, 0, layout.rotations)
    anchored = domain.pins.hold(points) | domain.rim.hold(points)
    least = 1e-7 * layout.size
    while True:
        lines, line = np.unique(np.sort(lines, axis=1), axis=0, return_inverse=True)
        rotations = np.bincount(line, rotations, len(lines)).astype(float)
        kept = (lines[:, 0] != lines[:, 1]) & (np.abs(rotations) > least)
        lines, rotations = lines[kept], rotations[kept]
        degree = np.bincount(lines.ravel(), minlength=len(points))
        (loose,) = np.nonzero((degree > 0) & (degree < 3) & ~anchored)
        if not len(loose):
            break
        line, end = np.nonzero(lines == loose[0])
        lines[line[0], end[0]] = lines[line[-1], 1 - end[-1]]
        rotations[line[0]], rotations[line[-1]] = rotations[line].mean(), 0
    needed = (degree > 0) | (np.arange(len(points)) < len(domain.corners))
    return restored(
        layout, points[needed], (np.cumsum(needed) - 1)[lines], rotations, new_hinges=bool(lost.any())
    )
