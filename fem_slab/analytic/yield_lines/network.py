"""Nodes joined by lines, and the linear conditions that make their rotations a mechanism.

This is discontinuity layout optimisation (Gilbert, He, Smith and Le, 2014). The unknowns, or members, are the
rotation of each line and of each stretch of edge, and the deflection at each end of a free stretch.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fem_slab.analytic.yield_lines.domain import SAME, Domain
from fem_slab.analytic.yield_lines.load_work import Jumps
from fem_slab.analytic.yield_lines.segments import left_of, lengths, split
from fem_slab.arrays import Floats, Indices

_STEP = 1e-6


class Network:
    """The members of these lines, sagging positive, followed by those of the edges.

    The first points must be `domain.corners`.
    """

    def __init__(self, domain: Domain, points: Floats, lines: Indices) -> None:
        self.domain, self.points, self.lines = domain, points, lines
        self.edges = split(points, domain.side_corners, SAME)[0]
        held = domain.supports.hold(points)
        lifts = [self.edges[~held[self.edges[:, end]]] for end in (0, 1)]
        groups = [lines, self.edges, *lifts]
        self.pairs = np.concatenate(groups)
        # 0 for a line, 1 for an edge's rotation, and 2 and 3 for the deflection at its start and its end.
        self.kind = np.repeat(np.arange(4), [len(group) for group in groups])
        self.resists = self.kind == 0
        self.resists[self.kind == 1] = domain.hinges.hold(points[self.edges].mean(axis=1))
        on_edge = np.bincount(self.edges.ravel(), minlength=len(points)) > 0
        (self.resting,) = np.nonzero(held & ~on_edge)
        self.probes = np.concatenate([points[self.resting], domain.hole_probes])

    @cached_property
    def conditions(self) -> sparse.csc_array:
        """Compatibility: the jumps round each node add up to nothing, and no probe deflects."""
        return self._conditions(self.jumps, self.pairs)

    @cached_property
    def jumps(self) -> Jumps:
        """The jump in plane for a unit of each member."""
        return _jumps(self.points[self.pairs], self.kind)

    @cached_property
    def resistance(self) -> Floats:
        """The internal work for a unit of each member, (members, sagging and hogging)."""
        return self.domain.resistance(self.jumps.ends, self.kind > 0) * self.resists[:, None]

    @cached_property
    def load_work(self) -> Floats:
        """The external work for a unit of each member, (members, variable and constant)."""
        return self.domain.load_work.work(self.jumps)

    @cached_property
    def freedoms(self) -> Floats:
        """The two directions in which each node may move."""
        return self.domain.freedoms(self.points)

    @cached_property
    def reach(self) -> Floats:
        """The length of the shortest member at each node, against which its moves are measured."""
        reach = np.full(len(self.points), 0.3)
        np.minimum.at(reach, self.pairs.ravel(), np.repeat(lengths(self.jumps.ends), 2))
        return reach

    def _conditions(self, jumps: Jumps, pairs: Indices) -> sparse.csc_array:
        at_end = jumps.height + (jumps.slope * (jumps.ends[:, 1] - jumps.ends[:, 0])).sum(axis=1)
        values = np.column_stack([jumps.slope, jumps.height, -jumps.slope, -at_end])
        values[np.abs(values) < 1e-13] = 0
        rows = 3 * np.repeat(pairs, 3, axis=1) + [0, 1, 2, 0, 1, 2]
        shape = (3 * len(self.points), len(pairs))
        closure = sparse.csc_array(
            (values.ravel(), rows.ravel(), np.arange(0, values.size + 1, 6)), shape=shape
        )
        closure.eliminate_zeros()
        return sparse.vstack([closure, jumps.at(self.probes).tocsc()], "csc") if len(self.probes) else closure

    @cached_property
    def _nudged(self) -> tuple[Jumps, Indices, Indices]:
        """Members with one end moved along one freedom, forward and then back, and which of each."""
        member, end, freedom = np.nonzero(self.freedoms[self.pairs].any(axis=3))
        node = self.pairs[member, end]
        shift = np.zeros((len(member), 2, 2))
        shift[np.arange(len(member)), end] = _STEP * self.freedoms[node, freedom]
        ends = self.jumps.ends[member]
        both = _jumps(np.concatenate([ends + shift, ends - shift]), np.tile(self.kind[member], 2))
        return both, member, 2 * node + freedom

    def _differences(self, amounts: Floats) -> sparse.csr_array:
        """The map from values at the nudged members to their sum's derivative along each freedom."""
        _, member, freedom = self._nudged
        weights = np.concatenate([amounts[member], -amounts[member]]) / (2 * _STEP)
        shape = (len(weights), 2 * len(self.points))
        return sparse.csr_array((weights, np.tile(freedom, 2), np.arange(len(weights) + 1)), shape=shape)

    def condition_slopes(self, amounts: Floats) -> sparse.csc_array:
        """The derivative of `conditions @ amounts` along each freedom of each node."""
        nudged, member, _ = self._nudged
        slopes = self._conditions(nudged, np.tile(self.pairs[member], (2, 1))) @ self._differences(amounts)
        if len(self.resting):
            points, shift = self.points[self.resting], _STEP * self.freedoms[self.resting, 0]
            own = (self.jumps.at(points + shift) - self.jumps.at(points - shift)) @ amounts / (2 * _STEP)
            rows = 3 * len(self.points) + np.arange(len(own))
            slopes = slopes + sparse.csc_array((own, (rows, 2 * self.resting)), shape=slopes.shape)
        return slopes.tocsc()

    def work_slopes(self, amounts: Floats) -> tuple[Floats, Floats]:
        """The same for the internal work, (freedoms,), and the external work, (freedoms, 2)."""
        nudged, member, freedom = self._nudged
        hogging = (amounts[member] < 0).astype(int)
        moved = self.domain.resistance(nudged.ends, np.tile(self.kind[member] > 0, 2)).reshape(2, -1, 2)
        ahead, behind = (
            moved[:, np.arange(len(member)), hogging] * self.resists[member]
            - self.resistance[member, hogging]
        )
        # The resistance leaps as a line leaves a zone's border, so take the gentler of the two slopes.
        gentler = np.median([ahead, -behind, np.zeros(len(member))], axis=0) / _STEP
        internal = np.bincount(freedom, gentler * np.abs(amounts[member]), 2 * len(self.points))
        return internal.astype(float), self._differences(amounts).T @ self.domain.load_work.work(nudged)


@dataclass(frozen=True, eq=False)
class Layout:
    """A mechanism: a network and the amount of each member, at which the variable loads do unit work."""

    network: Network
    amounts: Floats

    @property
    def rotations(self) -> Floats:
        """The rotation of each of the network's lines."""
        return self.amounts[: len(self.network.lines)]

    @cached_property
    def internal_work(self) -> float:
        """Σ moment·length·rotation."""
        return float((self.network.resistance * np.maximum(np.outer(self.amounts, [1, -1]), 0)).sum())

    @cached_property
    def load(self) -> float:
        """The load factor, in the domain's units."""
        return self.internal_work - float(self.network.load_work[:, 1] @ self.amounts)

    @property
    def scale(self) -> float:
        """What a change of `load` is measured against, even where constant loads leave next to nothing."""
        return max(abs(self.load), 0.02 * self.internal_work, 1e-9)

    @property
    def line_count(self) -> int:
        """The number of yield lines, with those along clamped edges."""
        turning = np.abs(self.amounts) > 1e-7 * np.abs(self.amounts[self.network.kind < 2]).max()
        return int((turning & self.network.resists).sum())


def _jumps(ends: Floats, kind: Indices) -> Jumps:
    length = lengths(ends)[:, None]
    along = (ends[:, 1] - ends[:, 0]) / length
    slope = np.where(
        (kind < 2)[:, None], -left_of(along), np.where(kind == 2, -1, 1)[:, None] * along / length
    )
    return Jumps(ends, (kind == 2).astype(float), slope)
