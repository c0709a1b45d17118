"""Whether some rigid regions can move, and their weakest motion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.optimize import linprog

from fem_slab.analytic.yield_lines.allowances import Allowance
from fem_slab.analytic.yield_lines.giving import head_plane, head_region, kinks
from fem_slab.analytic.yield_lines.joints import Joints, held_points, joints
from fem_slab.analytic.yield_lines.mechanism import RigidMechanism
from fem_slab.analytic.yield_lines.segments import left_of, lengths, near
from fem_slab.analytic.yield_lines.work import Folds, WorkEquation, resultants, work_equation
from fem_slab.arrays import Floats, Indices
from fem_slab.section.capacities import ByFace
from fem_slab.structure import Head, Plan, Support
from fem_slab.structure.shapes import lumped

FREE = 1e-7  # a motion that breaks the conditions by less than this meets them
_SAMPLES = 400  # of the ground


@dataclass(frozen=True, eq=False)
class Linkage:
    """Regions that tile the slab. The first few may move, each about its axis if it has one."""

    plan: Plan
    regions: np.ndarray
    axes: Sequence[Floats | None]  # for each region that may move: points that stay at rest

    @cached_property
    def _joints(self) -> Joints:
        return joints(self.plan, self.regions)

    @cached_property
    def _frames(self) -> tuple[Floats, Floats]:
        """Centres and sizes. The unknowns are the deflection at each centre, and slope × size."""
        box = shapely.bounds(self.regions)
        return (box[:, :2] + box[:, 2:]) / 2, np.hypot(*(box[:, 2:] - box[:, :2]).T)[:, None]

    def _deflections(self, region: Indices, points: Floats) -> Floats:
        """The map from the unknowns to each of these regions' deflection at its point."""
        centre, size = self._frames
        rows = np.zeros((len(points), len(self.regions), 3))
        rows[np.arange(len(points)), region] = np.column_stack(
            [np.ones(len(points)), (points - centre[region]) / size[region]]
        )
        return rows[:, : len(self.axes)].reshape(len(points), 3 * len(self.axes))

    @cached_property
    def conditions(self) -> tuple[Floats, Floats]:
        """The steps between regions and the movements of supports and axes, and where each is."""
        meeting = self._joints
        steps = np.zeros((2, len(meeting.ends), 3 * len(self.axes)))
        for end in (0, 1):
            rows = self._deflections(meeting.region, meeting.ends[meeting.joint, end])
            np.add.at(steps[end], meeting.joint, meeting.side[:, None] * rows)
        held = held_points(self.plan, self.regions)
        point, region = near(held, self.regions, 2 * self.plan.tolerance)
        order = np.lexsort((region, point))
        pins = [head for head in Head.tilting(self.plan) if not head.rests]
        given = [(np.array([head_region(head, self.regions)]), head.centre[None]) for head in pins]
        given += [
            (np.full(len(axis), index), axis) for index, axis in enumerate(self.axes) if axis is not None
        ]
        region, still = (
            np.concatenate(each) for each in zip((region[order], held[point[order]]), *given, strict=True)
        )
        return np.concatenate([*steps, self._deflections(region, still)]), np.concatenate(
            [*meeting.ends.transpose(1, 0, 2), still]
        )

    @cached_property
    def motions(self) -> Floats:
        """All motions that meet the conditions, or else the one that comes nearest, as rows of unknowns."""
        matrix = self.conditions[0]
        _, sizes, directions = np.linalg.svd(
            np.vstack([matrix, np.zeros((matrix.shape[1],) * 2)]), full_matrices=False
        )
        return directions[-max(1, (sizes < FREE).sum()) :]

    @property
    def residual(self) -> Floats:
        """How far the freest motion breaks each condition."""
        return self.conditions[0] @ self.motions[-1]

    def weakest(self, moments: Sequence[ByFace]) -> WorkEquation | None:
        """The work equation of the weakest motion, or None if none lets the variable loads do work."""
        mechanisms = [self._mechanism(motion) for motion in self.motions]
        work = np.zeros((2, len(mechanisms)))  # of the variable and of the constant loads
        for index, mechanism in enumerate(mechanisms):
            for each in resultants(self.plan, mechanism):
                work[int(each.constant), index] += each.work
        if np.abs(work[0]).max() < 1e-7 * sum(load.total for load in self.plan.loads if not load.constant):
            return None
        shares = np.sign(work[0]) if len(mechanisms) == 1 else self._best_mix(mechanisms, work, moments)
        if shares is None:
            return None
        return work_equation(self.plan, moments, self._mechanism(shares @ self.motions))

    def _mechanism(self, motion: Floats) -> RigidMechanism:
        centre, size = self._frames
        planes = np.zeros((len(self.regions), 3))
        planes[: len(self.axes)] = motion.reshape(-1, 3)
        planes[:, 1:] /= size
        planes[:, 0] -= (planes[:, 1:] * (centre - centre[0])).sum(axis=1)
        return RigidMechanism(self.regions, planes, centre[0])

    def _best_mix(
        self, mechanisms: list[RigidMechanism], work: Floats, moments: Sequence[ByFace]
    ) -> Floats | None:
        """The share of each mechanism in the weakest motion that the supports allow, by a linear program."""
        measures, allowances = zip(*self._measures(mechanisms, moments), strict=True)
        modes, costs = Allowance.joined(allowances)
        matrix = sparse.block_array([[np.vstack(measures), -modes], [work[:1] / np.abs(work[0]).max(), None]])
        cost, count = np.append(-work[1], costs) / (np.max(moments) or 1), len(mechanisms)
        # The wide limits give an answer, far below zero, where the constant loads alone break the slab.
        bounds = [(-1e6, 1e6)] * count + [(0, np.inf)] * len(costs)
        found = linprog(
            cost, A_eq=matrix, b_eq=np.eye(1, matrix.shape[0], matrix.shape[0] - 1)[0], bounds=bounds
        )
        return found.x[:count] if found.success else None

    def _measures(
        self, mechanisms: list[RigidMechanism], moments: Sequence[ByFace]
    ) -> Iterator[tuple[Floats, Allowance]]:
        """(measures, mechanisms) for everything that can yield or lift, with what it allows."""
        plan, meeting, ends = self.plan, self._joints, self._joints.ends

        def at(points: Floats) -> Floats:
            return np.column_stack([each.deflection(points) for each in mechanisms])

        normal = left_of(ends[:, 1] - ends[:, 0]) / lengths(ends)[:, None]
        hogging = np.column_stack(
            [(meeting.jumps(each.planes)[:, 1:] * normal).sum(axis=1) for each in mechanisms]
        )
        costs = [Folds.on(plan, ends, sign * normal).moment(moments) * lengths(ends) for sign in (1, -1)]
        yield hogging, Allowance.either_way(*costs)
        resting = held_points(plan, self.regions, Support.rests)
        yield at(resting), Allowance.lifting(len(resting))
        slopes = np.array([np.vstack([each.planes[:, 1:], np.zeros(2)]) for each in mechanisms])
        for beam in plan.beams:
            _, before, after = kinks(plan, beam, self.regions)
            strengths = (np.full(len(before), each) for each in (beam.sagging, beam.hogging))
            yield (
                ((slopes[:, before] - slopes[:, after]) @ beam.direction).T,
                Allowance.either_way(*strengths),
            )
        for head in Head.tilting(plan):
            yield (
                np.column_stack([head_plane(head, each) for each in mechanisms]),
                Allowance.of_head(head, np.eye(3)),
            )
        for ground in plan.ground:
            points, areas = lumped(ground.area.intersection(plan.region), _SAMPLES)
            yield at(points), Allowance.either_way(ground.bearing * areas, 0 * areas)
