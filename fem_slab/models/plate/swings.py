"""One lower bound for loads that swing about their mean, as in Melan's theorem of shakedown.

Each swing gets forces that balance it exactly. The sum of their absolute values, as matrices, is the reserve
that is taken off the limits at every point. Forces within what is left then carry the mean load, and with it
any mixture of the swings.

Forces are in the solver's unknowns here, whose limits are the unit sets. A reserve or a room is a tensor
(xx, yy, xy) at each point, and is the same in all directions for an interval or a disc.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from fem_slab.arrays import Flags, Floats
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.models.criterion import congruence
from fem_slab.models.plate.bracket import BALANCE
from fem_slab.solvers import cone
from fem_slab.solvers.elements import Elements, Operator
from fem_slab.solvers.frontal import Cholesky
from fem_slab.solvers.operators import flat_maps, internal_force, strain_matrix
from fem_slab.solvers.problem import Group, Kind, Problem, Solution, between

_WHOLE = np.array([1.0, 1.0, 0.0])
_MIDDLING = 0.3  # a gap at which the solver's forces still keep well clear of their limits
_FULLEST = 0.998  # of a limit, that the reserve may take: the solver needs some room
# Swings that take more than this share of a limit are steered away from it, up to three times over.
_PEAK, _SOFTENINGS = 0.45, 3
_TRIES = 4
_CORRECTIONS = 5  # of what rounding leaves unbalanced


class Enveloped(NamedTuple):
    """The forces that carry the mean load, and those of each swing, for each of the problem's groups."""

    mean: Solution
    swings: tuple[Floats, ...]  # each (swings, elements, points, components), at the mean's load factor


class Reserve(NamedTuple):
    """That of a group's points, for the constant swings and for the others. Each is (elements, points, 3)."""

    constant: Floats
    variable: Floats

    def at(self, factor: float) -> Floats:
        """Both together, at a load factor."""
        return self.constant + factor * self.variable

    def filling(self) -> float:
        """The load factor at which it first fills a limit."""
        return float(
            np.min((_FULLEST - _largest(self.constant)) / np.maximum(_largest(self.variable), 1e-12))
        )


@dataclass(frozen=True, eq=False)
class Swinging:
    """A problem under its mean load, with one block at each point, and the loads that swing about that."""

    problem: Problem
    loads: Floats  # (swings, dofs)
    constant: Flags  # (swings,): those that the load factor does not multiply

    def solve(self, precision: float) -> Enveloped | None:
        """The largest load factor that is found. None if the reserve leaves no forces for any."""
        whole = [np.broadcast_to(_WHOLE, (*group.weight.shape, 3)) for group in self.problem.groups]
        mean = self._within(whole, _MIDDLING)
        if mean.load_factor <= 0:
            return None
        swings, reserves = self._softened(mean)
        most = min(reserve.filling() for reserve in reserves)
        best = None
        for _ in range(_TRIES if most > 0 else 0):
            factor = self._by_the_work_equation(mean.mechanism, reserves, most)
            try:
                mean = self._within(_rooms(reserves, factor), precision, cap=factor)
            except (NoAnswerError, SolverError):
                most = factor / 2
                continue
            if mean.load_factor > (best.load_factor if best else 0):
                best = mean
            if mean.load_factor > factor * (1 - 3 * precision):
                break
        if best is None:
            return None
        factors = np.where(self.constant, 1.0, best.load_factor)[:, None, None, None]
        forces = [factors * _times(maps, each) for maps, each in zip(self._maps, swings, strict=True)]
        return Enveloped(best, tuple(forces))

    @cached_property
    def _maps(self) -> list[Floats]:
        """(elements, 1, components, unknowns)."""
        return [flat_maps(group.blocks[0])[group.section, None] for group in self.problem.groups]

    @cached_property
    def _offsets(self) -> list[Floats]:
        """(elements, 1, components)."""
        return [group.offset[group.section, None] for group in self.problem.groups]

    @cached_property
    def _operators(self) -> list[Operator]:
        """The strains that work on the unknowns."""
        pairs = zip(self.problem.groups, self._maps, strict=True)
        return [Operator(group.dofs, maps.mT @ group.strain, group.weight) for group, maps in pairs]

    @cached_property
    def _constant_load(self) -> Floats:
        """What the forces in the middle of their limits leave of it."""
        size = len(self.problem.load)
        pairs = zip(self.problem.groups, self._offsets, strict=True)
        return self.problem.constant_load - sum(internal_force(*pair, size) for pair in pairs)

    def _within(self, rooms: Sequence[Floats], precision: float, cap: float | None = None) -> Solution:
        """The mean load's solution in these rooms, with a load factor of at most the `cap`."""
        problem = self.problem
        size = len(problem.load)
        maps = [_map_of(*pair) for pair in zip(rooms, self._operators, strict=True)]
        groups = []
        for group, operator, own in zip(problem.groups, self._operators, maps, strict=True):
            unknowns = own.shape[-1]
            blocks = replace(group.blocks[0], map=np.eye(unknowns)[None, None])
            limits = (0 * group.section, np.zeros((1, unknowns)), (blocks,))
            groups.append(Group(group.dofs, own.mT @ operator.strain, group.weight, *limits))
        # One more equation sets the load factor against a force that cannot exceed the cap.
        reach = np.array([[cap or 1.0]])
        capping = between(-reach, reach, np.ones(1))
        groups.append(Group(np.array([[size]]), np.ones((1, 1, 1, 1)), np.ones((1, 1)), *capping))
        load = np.append(problem.load, 1.0)
        held = np.append(problem.held, cap is None)
        narrowed = Problem(tuple(groups), load, np.append(self._constant_load, 0.0), held, problem.eased)
        solution = cone.solve(narrowed, gap=precision, balance=BALANCE, persist=False)
        unknowns_found = [_times(own, found) for own, found in zip(maps, solution.forces, strict=False)]
        forces = [
            offset + _times(own, found)
            for offset, own, found in zip(self._offsets, self._maps, unknowns_found, strict=True)
        ]
        return replace(
            solution,
            mechanism=solution.mechanism[:size],
            forces=tuple(forces),
            unknowns=tuple((found,) for found in unknowns_found),
        )

    def _softened(self, mean: Solution) -> tuple[list[Floats], list[Reserve]]:
        """The swings' unknowns and reserves. A support that the mean has near a limit takes little."""
        rooms = []
        for group, (unknowns,) in zip(self.problem.groups, mean.unknowns, strict=True):
            room = _WHOLE - _absolute(unknowns)
            is_moment = group.blocks[0].kind is Kind.PRINCIPAL
            rooms.append(np.broadcast_to(_WHOLE, room.shape) if is_moment else room)
        for _ in range(1 + _SOFTENINGS):
            swings = self._balancing(rooms)
            sizes = [_absolute(unknowns) for unknowns in swings]
            reserves = [
                Reserve(size[self.constant].sum(axis=0), size[~self.constant].sum(axis=0)) for size in sizes
            ]
            used = [_largest(reserve.at(mean.load_factor)) for reserve in reserves]
            if max(share.max() for share in used) < 2 * _PEAK:
                break
            rooms = [
                room / np.maximum(share / _PEAK, 1)[..., None]
                for room, share in zip(rooms, used, strict=True)
            ]
        return swings, reserves

    def _balancing(self, rooms: Sequence[Floats]) -> list[Floats]:
        """The unknowns that balance each swing with the least sum of squares, each over its room."""
        free = np.flatnonzero(~self.problem.held)
        numbers = np.full(len(self.problem.load), len(free))
        numbers[free] = np.arange(len(free))
        maps = [_map_of(*pair) for pair in zip(rooms, self._operators, strict=True)]
        tangents = [own @ own.mT for own in maps]
        cholesky = Cholesky(len(free), Elements.of(self._operators, numbers))
        cholesky.factorise(np.concatenate(tangents, axis=None), cone.ATTEMPTS[0].shift)
        balancing = [_balance(operator, len(numbers)) for operator in self._operators]
        swings = [np.zeros((*operator.strain.shape[:3], len(self.loads))) for operator in self._operators]
        left = self.loads.T.copy()
        for _ in range(_CORRECTIONS):
            moved = np.zeros_like(left)
            moved[free] = np.column_stack([cholesky.solve(column) for column in left[free].T])
            for balance, tangent, unknowns in zip(balancing, tangents, swings, strict=True):
                change = tangent @ (balance @ moved).reshape(unknowns.shape)
                unknowns += change
                left -= balance.T @ change.reshape(-1, len(self.loads))
            if np.abs(left[free]).sum() < BALANCE * np.abs(self.loads).sum():
                break
        return [np.ascontiguousarray(np.moveaxis(unknowns, -1, 0)) for unknowns in swings]

    def _by_the_work_equation(self, mechanism: Floats, reserves: Sequence[Reserve], most: float) -> float:
        """The load factor, up to the `most`, whose own reserve leaves this mechanism just enough strength."""
        strains = [_times(each.strain, mechanism[each.dofs][:, None]) for each in self._operators]

        def surplus(factor: float) -> float:
            work = 0.0
            for operator, room, strain in zip(
                self._operators, _rooms(reserves, factor), strains, strict=True
            ):
                work += np.sum(operator.weight * _most_work(_times(_map_of(room, operator).mT, strain)))
            return float(work - (self._constant_load + factor * self.problem.load) @ mechanism)

        with suppress(ValueError):
            return float(brentq(surplus, 0, most, rtol=1e-4))
        return most


def _balance(operator: Operator, size: int) -> sparse.csr_array:
    """(unknowns, dofs): the work of each unknown on each degree of freedom."""
    weights = np.repeat(operator.weight, operator.strain.shape[2])
    return sparse.csr_array(sparse.diags_array(weights) @ strain_matrix(operator, size))


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("...ij,...j->...i", matrices, vectors))


def _rooms(reserves: Sequence[Reserve], factor: float) -> list[Floats]:
    return [_WHOLE - reserve.at(factor) for reserve in reserves]


def _largest(tensors: Floats) -> Floats:
    """The larger eigenvalue."""
    xx, yy, xy = np.moveaxis(tensors, -1, 0)
    return np.asarray((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy))


def _root(tensors: Floats) -> Floats:
    """The square root of tensors that have no negative eigenvalue: (T + √det·I) / √(trace + 2·√det)."""
    xx, yy, xy = np.moveaxis(tensors, -1, 0)
    mean = np.sqrt(np.maximum(xx * yy - xy**2, 0))[..., None]
    return np.asarray(
        (tensors + mean * _WHOLE) / np.sqrt(np.maximum((xx + yy)[..., None] + 2 * mean, 1e-300))
    )


def _absolute(unknowns: Floats) -> Floats:
    """The tensor that lies above the unknowns of a point and above their opposite."""
    if unknowns.shape[-1] < 3:
        return np.asarray(np.linalg.norm(unknowns, axis=-1, keepdims=True) * _WHOLE)
    xx, yy, xy = np.moveaxis(unknowns, -1, 0)
    return _root(np.stack([xx**2 + xy**2, yy**2 + xy**2, xy * (xx + yy)], axis=-1))


def _map_of(room: Floats, operator: Operator) -> Floats:
    """What takes the unit set of the operator's unknowns to the set that fits in a room."""
    unknowns = operator.strain.shape[2]
    if unknowns < 3:
        return np.asarray(room[..., :1, None] * np.eye(unknowns))
    return congruence(_root(room)[..., [[0, 2], [2, 1]]])


def _most_work(strains: Floats) -> Floats:
    """That of any unknowns in their unit set."""
    if strains.shape[-1] < 3:
        return np.asarray(np.linalg.norm(strains, axis=-1))
    x, y, twist = np.moveaxis(strains, -1, 0)
    return np.asarray(np.maximum(np.abs(x + y), np.hypot(x - y, twist)))
