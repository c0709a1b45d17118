"""Nodes joined by lines, and the linear conditions that make their rotations a mechanism.

This is discontinuity layout optimisation (Gilbert, He, Smith and Le, 2014). The unknowns, or members, are the
rotation of each line and of each stretch of edge, and the deflection at each end of a free stretch.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from fem_slab.analytic.yield_lines.allowances import Allowance
from fem_slab.analytic.yield_lines.domain import SAME, Domain
from fem_slab.analytic.yield_lines.load_work import Jumps
from fem_slab.analytic.yield_lines.segments import left_of, lengths, split
from fem_slab.arrays import Flags, Floats, Indices

_STEP = 1e-6
_SINKING = 1e-8  # of the largest amount: what rounding leaves of a measure that is zero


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
        rests = domain.rests.hold(points) & ~held
        # The nodes on supports, whose deflections are measured: those that hold come first.
        self.propped = np.concatenate([np.flatnonzero(each & ~on_edge) for each in (held, rests)])
        self._lifting = np.flatnonzero(rests & on_edge)
        self._firm = 3 * len(points) + len(domain.hole_probes) + int((held & ~on_edge).sum())

    @cached_property
    def conditions(self) -> sparse.csc_array:
        """The measures of a mechanism, for a unit of each member. `allowance` says what they may be.

        First comes compatibility: the jumps round each node add up to nothing, and no hole or support that
        holds deflects. Then come the resting supports, the beams' kinks, the heads and the ground.
        """
        return self._conditions(self.jumps, self.pairs)

    @cached_property
    def allowance(self) -> Allowance:
        """For those measures."""
        domain, forces = self.domain, self.domain.ground[1]
        parts = [Allowance.none(self._firm), Allowance.lifting(len(self._resting))]
        parts += [Allowance.either_way(*self._kinks[3].T), domain.head_probes[2]]
        return Allowance.joined([*parts, Allowance.either_way(forces, 0 * forces)])

    @cached_property
    def _resting(self) -> Indices:
        return np.append(
            self.propped[self._firm - 3 * len(self.points) - len(self.domain.hole_probes) :], self._lifting
        )

    @cached_property
    def _kinks(self) -> tuple[Indices, Floats, Floats, Floats]:
        """Where a beam may fold: the node, its direction, a normal into the slab, and its two strengths."""
        domain = self.domain
        node, beam = domain.beams.near(self.points)
        ends, at = domain.beams.ends[beam], self.points[node]
        along = (ends[:, 1] - ends[:, 0]) / lengths(ends)[:, None]
        is_end = np.abs(ends - at[:, None]).max(axis=2).min(axis=1) < 2 * SAME
        kept = (
            ~is_end
            | domain.head_faces.hold(at)
            | domain.plan.holds_level(domain.origin + domain.size * at, along)
        )
        middles = shapely.line_interpolate_point(shapely.linestrings(ends), 0.5, normalized=True)
        inward = np.sign(np.sum((shapely.get_coordinates(middles) - at) * along, axis=1))[:, None] * along
        left = [
            shapely.intersects_xy(domain.region, at + 20 * SAME * (left_of(along) + step * inward))
            for step in (1, -1)
        ]
        side = np.where((left[0] | left[1] & ~is_end)[:, None], 1, -1) * left_of(along)
        strengths = np.reshape([(each.sagging, each.hogging) for each in domain.plan.beams], (-1, 2))[beam]
        return node[kept], along[kept], side[kept], strengths[kept] / (domain.unit * domain.size)

    @cached_property
    def giving(self) -> tuple[Indices, Floats]:
        """The measures that may give, but for the ground's, and (measures, 3) keys to know them by."""
        node, along, _, _ = self._kinks
        heads = np.arange(self.domain.head_probes[1].shape[0])
        keys = [
            np.column_stack([self.points[self._resting], np.zeros(len(self._resting))]),
            np.column_stack([self.points[node], 9 + np.arctan2(*along.T)]),
            np.column_stack([heads, heads, np.full(len(heads), -9)]),
        ]
        return self._firm + np.arange(sum(map(len, keys))), np.vstack(keys)

    def support_work(self, amounts: Floats) -> float:
        """That of the beams, the columns and the ground. It is infinite if the slab sinks where it cannot."""
        domain, slack = self.domain, _SINKING * np.abs(amounts).max()
        if not domain.plan.support_keys:
            return 0.0
        counts = np.cumsum(
            [self._firm, len(self._resting), len(self._kinks[0]), domain.head_probes[1].shape[0]]
        )
        _, resting, kinks, heads, ground = np.split(self.conditions @ amounts, counts)
        if resting.max(initial=0) > slack:
            return np.inf
        kinks = np.outer(kinks * (np.abs(kinks) > slack), [1, -1]).clip(0)
        work = np.sum(self._kinks[3] * kinks) + domain.ground[1] @ ground.clip(0)
        for head in domain.heads:
            plane, heads = (
                heads[:3] * (np.abs(heads[:3]) > slack),
                heads[3 + head.rests * len(head.corners) :],
            )
            work += head.work(plane / [1, domain.size, domain.size], slack) / domain.unit
        return float(work)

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
        domain, (probes, to_measures, _) = self.domain, self.domain.head_probes
        found = [closure, jumps.at(np.concatenate([domain.hole_probes, self.points[self.propped]]))]
        if domain.plan.support_keys:
            found.append(sparse.csr_array((pairs[:, 0] == self._lifting[:, None]) * jumps.height))
            found += [self._kinking(jumps, pairs), to_measures @ jumps.at(probes), jumps.at(domain.ground[0])]
        return sparse.vstack(found, "csc") if len(found) > 2 or found[1].shape[0] else closure

    def _kinking(self, jumps: Jumps, pairs: Indices) -> sparse.coo_array:
        """A beam folds at a node by the jumps of all the members that leave it on one side."""
        node, along, side, _ = self._kinks
        kink, member, end = np.nonzero(pairs == node[:, None, None])
        away = (1 - 2 * end)[:, None] * np.diff(jumps.ends[member], axis=1)[:, 0]
        crossed = np.sum(away * side[kink], axis=1) > 2 * SAME
        sign = (1 - 2 * end) * np.sum(left_of(along) * side, axis=1)[kink] * crossed
        values = sign * np.sum(jumps.slope[member] * along[kink], axis=1)
        return sparse.coo_array((values, (kink, member)), shape=(len(node), len(pairs)))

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
        if len(self.propped):
            points, shift = self.points[self.propped], _STEP * self.freedoms[self.propped, 0]
            own = (self.jumps.at(points + shift) - self.jumps.at(points - shift)) @ amounts / (2 * _STEP)
            rows = 3 * len(self.points) + len(self.domain.hole_probes) + np.arange(len(own))
            slopes = slopes + sparse.csc_array((own, (rows, 2 * self.propped)), shape=slopes.shape)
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
        """Σ moment·length·rotation, and the work of the beams and the supports."""
        lines = (self.network.resistance * np.maximum(np.outer(self.amounts, [1, -1]), 0)).sum()
        return float(lines) + self.network.support_work(self.amounts)

    @cached_property
    def size(self) -> float:
        """The largest rotation, unless the slab only sinks."""
        turns = np.abs(self.amounts[self.network.kind < 2]).max()
        return float(max(turns, 1e-3 * np.abs(self.amounts).max()))

    def firm_in(self, network: Network) -> Flags:
        """The measures of a network like this one's that must vanish, or that do so here."""
        (rows, keys), (own, own_keys) = network.giving, self.network.giving
        firm = np.arange(network.conditions.shape[0]) < network.conditions.shape[0] - len(
            network.domain.ground[1]
        )
        if len(rows) and len(own):
            still = np.abs(self.network.conditions @ self.amounts)[own] < 1e-7 * self.size
            firm[rows] = still[KDTree(own_keys).query(keys)[1]]
        return firm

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
        turning = np.abs(self.amounts) > 1e-7 * self.size
        return int((turning & self.network.resists).sum())


def _jumps(ends: Floats, kind: Indices) -> Jumps:
    length = lengths(ends)[:, None]
    along = (ends[:, 1] - ends[:, 0]) / length
    slope = np.where(
        (kind < 2)[:, None], -left_of(along), np.where(kind == 2, -1, 1)[:, None] * along / length
    )
    return Jumps(ends, (kind == 2).astype(float), slope)
