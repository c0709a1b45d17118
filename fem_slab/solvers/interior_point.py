"""A primal–dual interior-point method with Nesterov–Todd scaling and Mehrotra's corrector.

The forces x give a load factor from below. The mechanism u, scaled so that load·u = 1, gives one from above.
The iteration ends when the two meet, so the gap is measured and not assumed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.solvers.equilibrium import Equilibrium
from fem_slab.solvers.newton import Direction, Newton, dot
from fem_slab.solvers.problem import UNBALANCED
from fem_slab.solvers.threads import stop_if_unwanted

Energy = Callable[[Floats], Floats]
"""The work that is stored elastically at x, for a unit of each unknown."""

# A load factor below this share of the one that the full strengths would give is zero.
_ZERO = 1e-9
# Where a strength is missing, no forces may lie strictly inside their limits, and the method stalls short of
# that. The mechanism then proves the factor to be below this share, and no digit of it is known.
# Traces of the missing strengths carry less than it too.
_STALLED_ZERO = 1e-4
# The out-of-balance forces to aim for, as a share of the load. Slivers can put that out of reach, so each
# further iteration that finds the gap closed allows ten times more, up to the caller's limit.
_BALANCE = 1e-8
# An attempt ends when this many such iterations have not halved those forces.
_PATIENCE = 10
# The share of the way to a balance that the first forces must be able to go, for a start with a narrow gap.
_ROOM = 0.8
# The work that a step's unbalanced forces may do on the mechanism, as a share of the gap.
_MISFIT = 0.05


@dataclass(frozen=True)
class Settings:
    """One attempt's trade of speed for safety."""

    name: str
    step: float  # the share of the way to a cone's boundary
    shift: float  # the share added to the Newton matrix's diagonal
    wide_start: float  # the first gap where a balance is hard to find, in first upper bounds
    iterations: int
    splu: bool


class InteriorPoint:
    """The iterate. Every tolerance is relative to the problem's own numbers, so units do not matter."""

    def __init__(self, system: Equilibrium, settings: Settings, energy: Energy | None) -> None:
        self._system, self._settings, self._energy = system, settings, energy
        self._blocks = sum(len(family.centre) for family in system.families)
        self.x = np.concatenate([family.centre.ravel() for family in system.families])
        self.factor, self.count = 0.0, 0

        # The first mechanism is the deflection of an elastic body that is as stiff as it is strong.
        self._start(1.0, 0 * self.x)
        self._scale()
        newton = Newton(system, settings.shift, settings.splu)
        self.u = newton.deflection / dot(system.load, newton.deflection)
        self._rows = np.sqrt(newton.diagonal / self._blocks)
        self._rows[self._rows == 0] = self._rows.mean() or 1.0
        work = system.work(self.u)
        self._reference = sum(float(np.linalg.norm(each, axis=1).sum()) for each in system.split(work))
        self._zero = max(_ZERO * self._reference, 1e-14 * dot(self._rows, np.abs(self.u)))
        self._reference = max(self._reference, self._zero)
        stored = float(np.abs(energy(self.x)).sum()) if energy else 0.0

        # The first forces are that body's too, as far as their limits allow. Where those leave no room for a
        # balance, as on the ground or without top steel, the gap must stay wide until one has been found.
        # Forces that reach their limits first can then leave them only in hundreds of short steps.
        balancing = newton.direction(0 * self.x, system.constant - system.force(self.x))
        room = self._measure(balancing)[0]
        self.x += (share := min(1.0, 0.7 * room)) * balancing.x
        self.factor = share * balancing.factor
        self._start((2 if room > _ROOM else settings.wide_start) * self._reference + stored, work)

    def run(self, gap: float, balance: float) -> "InteriorPoint":
        """Iterate until the load factor is within a share `gap` of its true value."""
        system = self._system
        constant = self._size(system.problem.constant_load[system.free])
        negligible = _STALLED_ZERO * self._reference if system.problem.eased else self._zero
        leeway, stalled, last = 1.0, 0, None
        left: list[float] = []
        while True:
            stop_if_unwanted()
            residual = self.factor * system.load + system.constant - system.force(self.x)
            work = system.work(self.u) - (self._energy(self.x) if self._energy else 0)
            slack = sum(family.slack(*parts) for family, *parts in system.by_family(self.x, work))
            misfit = dot(residual, self.u)
            error, load = slack + abs(misfit), abs(self.factor) * self._size(system.load) + constant
            allowed = _BALANCE * load + 1e-15 * np.sqrt(system.size)
            if not np.isfinite(error):
                raise SolverError(f"rounding broke it after {self.count} iterations")
            if error <= negligible and abs(self.factor) <= 2 * negligible:
                self.factor = 0.0
                return self
            if error <= max(gap * abs(self.factor), self._zero):
                if self._size(residual) <= leeway * allowed:
                    return self
                if last and self._balanced(*last, residual, allowed):
                    last = None
                    continue
                leeway = min(10 * leeway, balance / _BALANCE)
                left.append(self._size(residual) / (load or 1.0))
                if len(left) > _PATIENCE and left[-1] > left[-1 - _PATIENCE] / 2:
                    raise SolverError(f"{left[-1]:.1e} of the load stayed unbalanced")
            share, upper = error / max(abs(self.factor), self._zero), self.factor + slack - misfit
            stalled += (
                slack < 10 * self._zero and share > 0.1 and abs(upper) < _STALLED_ZERO * self._reference
            )
            if stalled == 10:
                self.factor = 0.0
                return self
            if upper < -1e3 * self._reference:
                # A mechanism that meets no force can grow until its work is all rounding, and proves nothing.
                if -upper < _ZERO * dot(self._rows, np.abs(self.u)):
                    raise SolverError(f"rounding broke it after {self.count} iterations")
                raise NoAnswerError(UNBALANCED)
            if self.count == self._settings.iterations:
                raise SolverError(f"the gap was {share:.1e} after {self.count} iterations")
            last = self._step(work, residual, 0.2 * gap * abs(self.factor), allowed)

    def _step(
        self, work: Floats, residual: Floats, least_gap: float, allowed: float
    ) -> tuple[Newton, Floats]:
        """One iteration. Returns its equations, and the change in x."""
        system, settings = self._system, self._settings
        gap = self._scale()
        if not np.isfinite(gap):
            raise SolverError(f"rounding broke it after {self.count} iterations")
        newton = Newton(system, settings.shift, settings.splu)
        direction = newton.direction(work, residual, 1 - dot(system.load, self.u))
        primal, dual, by_primal, by_dual, by_both = self._measure(direction)
        primal, dual = min(primal, 1), min(dual, 1)
        predicted = gap + primal * by_primal + dual * by_dual + primal * dual * by_both
        # Closing the gap further than was asked would only spoil the matrix while the balance catches up.
        target = max(gap * min(1, max(predicted, 0) / gap) ** 2, least_gap)
        pull = np.empty_like(self.x)
        for family, part in system.by_family(pull):
            family.aim(target / self._blocks, part)
        direction = newton.corrected(direction, pull, residual)
        enough = max(0.3 * allowed, 0.01 * self._size(residual))
        direction = newton.refined(direction, residual, partial(self._excess, enough, _MISFIT * gap))
        primal, dual = (min(1.0, settings.step * length) for length in self._measure(direction)[:2])
        if self._energy:  # It ties the forces to the mechanism, so they must move together.
            primal = dual = min(primal, dual)
        self.x += (taken := primal * direction.x)
        self.factor += primal * direction.factor
        self.u += dual * direction.u
        for family in system.families:
            family.advance(dual)
        self.count += 1
        return newton, taken

    def _balanced(self, newton: Newton, taken: Floats, residual: Floats, allowed: float) -> bool:
        """Remove the residual with the last step's equations, if the forces then stay inside their limits.

        An iteration only halves it, so this saves the several that would follow the closing of the gap.
        """
        change = newton.direction(np.zeros_like(taken), residual)
        change = newton.refined(change, residual, partial(self._excess, 0.3 * allowed, np.inf))
        if not self._measure(replace(change, x=taken + change.x))[0] > 1.01:
            return False
        self.x += change.x
        self.factor += change.factor
        return True

    def _start(self, gap: float, work: Floats) -> None:
        for family, *parts in self._system.by_family(self.x, work):
            family.start(*parts, gap / self._blocks)

    def _scale(self) -> float:
        return sum(family.scale(x) for family, x in self._system.by_family(self.x))

    def _measure(self, direction: Direction) -> list[float]:
        each = np.array([family.measure(dx) for family, dx in self._system.by_family(direction.x)])
        return [*each[:, :2].min(axis=0), *each[:, 2:].sum(axis=0)]

    def _excess(self, size: float, work: float, forces: Floats) -> float:
        """How many times too large some unbalanced forces are, in size or in their work on the mechanism.

        Their size alone would pass a force on a strong beam or a column's head that holds up the whole slab.
        """
        return max(self._size(forces) / size, abs(dot(forces, self.u)) / work)

    def _size(self, forces: Floats) -> float:
        """The norm of nodal forces, each measured against the strength that meets at its node."""
        scaled = forces / self._rows
        return float(np.sqrt(dot(scaled, scaled)))
