"""The work equation of a mechanism, from its rigid regions alone.

Every pattern passes through here, however it was found, so a reported load never rests on an optimiser.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely

from fem_slab.analytic.yield_lines.giving import Yielding, sinking, yielding
from fem_slab.analytic.yield_lines.joints import edge_limits, held_lines, held_points, joints, lie_on
from fem_slab.analytic.yield_lines.mechanism import RigidMechanism
from fem_slab.analytic.yield_lines.segments import border, crossings, cut, left_of, lengths, near
from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.section.capacities import ByFace
from fem_slab.structure import PlacedLoad, Plan
from fem_slab.structure.shapes import segments

_NO_ROTATION = 1e-7  # of the largest deflection over the slab's size
_NO_DEFLECTION = 1e-9


@dataclass(frozen=True)
class Line:
    """A straight yield line, in SI, when the mechanism's largest deflection is 1 m."""

    start: tuple[float, float]
    end: tuple[float, float]
    sign: Literal["sagging", "hogging"]
    length: float
    rotation: float
    moment: float  # per length, normal to the line
    work: float


@dataclass(frozen=True)
class Resultant:
    """The part of one load that lies on one rigid region, in SI."""

    load: str
    constant: bool
    at: tuple[float, float]
    force: float
    deflection: float
    work: float


@dataclass(frozen=True, eq=False)
class Folds:
    """The stretches along which a mechanism turns, each within one part of the slab or between two."""

    ends: Floats  # (folds, 2, 2)
    jump: Floats  # (folds, 2): the slope on the left less that on the right
    hogging: Flags
    touching: Indices  # (2, pairs): a fold and a part of the slab that it lies on
    bars: Floats  # (parts, bottom and top, sets, 2): their directions
    limit: Floats  # (folds,): the most that the support under each takes, or infinity

    @classmethod
    def on(cls, plan: Plan, ends: Floats, jump: Floats) -> "Folds":
        """The folds with these ends and jumps in slope."""
        hogging = np.einsum("ij,ij->i", jump, left_of(ends[:, 1] - ends[:, 0])) > 0
        parts = np.array([part.region for part in plan.parts])
        touching, bars = (
            near(ends.mean(axis=1), parts, 2 * plan.tolerance),
            [part.directions for part in plan.parts],
        )
        return cls(ends, jump, hogging, touching, np.array(bars), edge_limits(plan, ends.mean(axis=1)))

    @property
    def rotation(self) -> Floats:
        """The angle that each fold turns through."""
        return np.hypot(*self.jump.T)

    def moment(self, moments: Sequence[ByFace]) -> Floats:
        """Johansen's Σ m·cos². On the border of two zones, or on a support, the weaker of the two yields."""
        fold, part = self.touching
        face, moment = self.hogging[fold].astype(int), self.limit.copy()
        cosines = np.einsum("fsi,fi->fs", self.bars[part, face], (self.jump / self.rotation[:, None])[fold])
        np.minimum.at(moment, fold, (np.reshape(moments, (-1, 2, 2))[part, face] * cosines**2).sum(axis=1))
        return moment

    def work(self, moments: Sequence[ByFace]) -> float:
        """The internal work with these plastic moments."""
        return float(self.moment(moments) @ (lengths(self.ends) * self.rotation))


@dataclass(frozen=True, eq=False)
class WorkEquation:
    """Σ moment·length·rotation = load factor × the variable loads' work + the constant loads' work."""

    mechanism: RigidMechanism
    folds: Folds
    lines: tuple[Line, ...]
    yielding: tuple[Yielding, ...]
    resultants: tuple[Resultant, ...]
    misfit: float  # the largest step between regions or movement of a support, over the largest deflection

    @property
    def internal_work(self) -> float:
        """The work of all lines, beams and supports, in N·m."""
        return sum(line.work for line in self.lines) + self.support_work

    @property
    def support_work(self) -> float:
        """That of the beams, the columns and the ground."""
        return sum(each.work for each in self.yielding)

    @property
    def variable_work(self) -> float:
        """The work of the loads that the factor multiplies, at a factor of 1."""
        return sum(each.work for each in self.resultants if not each.constant)

    @property
    def constant_work(self) -> float:
        """The work of the other loads."""
        return sum(each.work for each in self.resultants if each.constant)

    @property
    def load_factor(self) -> float:
        """The factor on the variable loads that balances the equation. Infinite where they do no work."""
        resisted, driving = self.internal_work - self.constant_work, self.variable_work
        return resisted / driving if driving > 0 else np.copysign(np.inf, resisted)


def work_equation(plan: Plan, moments: Sequence[ByFace], mechanism: RigidMechanism) -> WorkEquation:
    """Evaluate a mechanism that covers `plan.body`, with the plastic moments of each of `plan.parts`."""
    mechanism = replace(mechanism, planes=mechanism.planes / mechanism.largest_deflection)
    meeting = joints(plan, mechanism.regions)
    jump = meeting.jumps(mechanism.planes)
    steps = jump[:, :1] + np.einsum("ij,ikj->ik", jump[:, 1:], meeting.ends - mechanism.origin)
    # A clamped edge that cannot pull lets the slab rise, and resists only the slope across it.
    resting = held_lines(plan, lambda each: each.is_edge() and each.rests())
    lifts = lie_on(meeting.ends.mean(axis=1), resting, 2 * plan.tolerance)
    across = (left_of(meeting.ends[:, 1] - meeting.ends[:, 0]) / lengths(meeting.ends)[:, None])[lifts]
    steps[lifts], jump[lifts, 1:] = 0, across * np.sum(across * jump[lifts, 1:], axis=1, keepdims=True)
    settlements = mechanism.deflection(held_points(plan, mechanism.regions))
    turns = np.hypot(*jump[:, 1:].T) > _NO_ROTATION / plan.extent
    folds = Folds.on(plan, meeting.ends[turns], jump[turns, 1:])
    return WorkEquation(
        mechanism,
        folds,
        _lines(folds, moments),
        yielding(plan, mechanism),
        resultants(plan, mechanism),
        misfit=float(
            np.abs(np.concatenate([steps.ravel(), settlements, sinking(plan, mechanism)])).max(initial=0)
        ),
    )


def resultants(plan: Plan, mechanism: RigidMechanism) -> tuple[Resultant, ...]:
    """Every load cut into its pieces on the regions that move."""
    return tuple(each for load in plan.loads for each in _resultants(load, mechanism, plan.tolerance))


def _resultants(load: PlacedLoad, mechanism: RigidMechanism, tolerance: float) -> Iterator[Resultant]:
    """∫ load × deflection is exact at the centroid of each piece that lies on one region."""
    if load.kind == "area":
        pieces = shapely.intersection(mechanism.regions, load.geometry)
        (region,) = np.nonzero(shapely.area(pieces) > tolerance**2)
        centres, amounts = (
            shapely.get_coordinates(shapely.centroid(pieces[region])),
            shapely.area(pieces[region]),
        )
        deflections = mechanism.plane_at(region, centres)
    else:
        if load.kind == "line":
            path, (sides, _) = segments(load.geometry), border(mechanism.regions)
            points, ends, _ = cut(path, np.concatenate([sides[:, 0], crossings(path, sides)]), tolerance)
            centres, amounts = points[ends].mean(axis=1), lengths(points[ends])
        else:
            centres, amounts = shapely.get_coordinates(load.geometry), np.ones(1)
        off_the_columns = np.unique(near(centres, mechanism.regions, 2 * tolerance)[0])
        centres, amounts = centres[off_the_columns], amounts[off_the_columns]
        deflections = mechanism.deflection(centres)
    forces = (load.intensity * amounts).tolist()
    for (x, y), force, deflection in zip(centres.tolist(), forces, deflections.tolist(), strict=True):
        if force and abs(deflection) > _NO_DEFLECTION:
            yield Resultant(load.name, load.constant, (x, y), force, deflection, force * deflection)


def _lines(folds: Folds, moments: Sequence[ByFace]) -> tuple[Line, ...]:
    """The folds joined wherever they run on unchanged: sagging first, and most work first."""
    if not len(folds.ends):
        return ()
    rotation, moment = folds.rotation, folds.moment(moments)
    nx, ny = folds.jump.T / rotation
    alike = np.column_stack(
        [folds.hogging, np.log(rotation), moment / (np.max(moments) or 1), nx**2, nx * ny]
    )
    _, first, group = np.unique(alike.round(6) + 0.0, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(group, kind="stable")
    bundles = shapely.multilinestrings(shapely.linestrings(folds.ends[order]), indices=group[order])
    chains, bundle = shapely.get_parts(shapely.line_merge(bundles), return_index=True)
    lines = []
    for chain, index in zip(chains, first[bundle], strict=True):
        start, end = sorted([chain.coords[0], chain.coords[-1]])
        factors = chain.length, float(rotation[index]), float(moment[index])
        sign: Literal["sagging", "hogging"] = "hogging" if folds.hogging[index] else "sagging"
        lines.append(Line(start, end, sign, *factors, work=float(np.prod(factors))))
    return tuple(
        sorted(lines, key=lambda line: (line.sign == "hogging", -float(f"{line.work:.6g}"), line.start))
    )
