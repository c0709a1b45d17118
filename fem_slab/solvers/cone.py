"""The product's cone solver: an interior-point method, with safer attempts behind it."""

from dataclasses import replace

import numpy as np

from fem_slab.errors import SolverError, UnloadedError
from fem_slab.solvers.equilibrium import Equilibrium
from fem_slab.solvers.interior_point import Energy, InteriorPoint, Settings
from fem_slab.solvers.operators import complete
from fem_slab.solvers.problem import Problem, Solution

ATTEMPTS = (
    Settings("the interior-point method", step=0.97, shift=1e-15, wide_start=500, iterations=120, splu=False),
    Settings("a wider start", step=0.9, shift=1e-16, wide_start=1e5, iterations=200, splu=False),
    Settings("shorter steps", step=0.8, shift=1e-13, wide_start=1e4, iterations=200, splu=True),
)
_BALANCE = 1e-5
# Beyond this many equations splu takes minutes, where the frontal solver takes seconds.
_FEW_EQUATIONS = 10_000


def solve(
    problem: Problem, *, gap: float = 1e-4, balance: float = _BALANCE, persist: bool = True
) -> Solution:
    """The collapse state, with the load factor within a share `gap` of its true value.

    The factor is 0.0 if a mechanism meets no resistance, and negative if the constant load alone is too
    much. `NoAnswerError` means that no factor balances the constant load, or that no factor is too large.
    `balance` is the largest share of the load that may be left unbalanced. A caller with a fallback of its
    own can do without the slower attempts by not asking the solver to `persist`.
    """
    system = Equilibrium(problem)
    if not system.load.any():
        raise UnloadedError
    state = converge(system, gap, balance=balance, persist=persist)
    return complete(
        problem, state.factor, system.spread(state.u), system.block_unknowns(state.x), state.count
    )


def converge(
    system: Equilibrium,
    gap: float,
    energy: Energy | None = None,
    *,
    balance: float = _BALANCE,
    persist: bool = True,
) -> InteriorPoint:
    """The end of the first attempt that converges."""
    tried, attempts = [], [(settings, balance) for settings in ATTEMPTS]
    if balance < _BALANCE:  # What is left may still pass the caller's own check.
        attempts.append((replace(ATTEMPTS[0], name="a looser balance"), _BALANCE))
    for settings, allowed in attempts if persist else attempts[:1]:
        if system.size > _FEW_EQUATIONS:
            settings = replace(settings, splu=False)
        try:
            with np.errstate(all="ignore"):
                return InteriorPoint(system, settings, energy).run(gap, allowed)
        except SolverError as failure:
            tried.append(f"{settings.name} ({failure})")
    raise SolverError(
        f"The cone solver gave up on {system.size:,} equations, which says nothing of the slab's strength. "
        f"Another mesh may succeed. It tried {', then '.join(tried)}."
    )
