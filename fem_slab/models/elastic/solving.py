"""K·u = f, perhaps with supports that stay elastic between two limits on their forces, and give way there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats
from fem_slab.errors import SolverError
from fem_slab.solvers.stiffness import Stiffness, Term, resisting

_ROUNDING = 1e-4  # of the deflections
_GAP, _ITERATIONS = 1e-7, 80  # of the loads' work


class Limited(NamedTuple):
    """Forces r from `low` to `high`, each of which resists one row of `movements`·u."""

    movements: sparse.sparray
    low: Floats
    high: Floats
    compliance: Floats  # the movement for a unit force, between the limits


def solve_linear(terms: Sequence[Term], forces: Floats) -> Floats:
    """Judged by its correction: in so thin a plate, rounding leaves residual forces that move nothing."""
    stiffness = Stiffness(terms)
    motion = stiffness.solve(forces)
    scale = np.sqrt(stiffness.diagonal)[:, None]
    for _ in range(5):
        correction = stiffness.solve(forces - resisting(terms, motion))
        motion += correction
        if np.abs(scale * correction).max() <= _ROUNDING * np.abs(scale * motion).max():
            return motion
    raise SolverError(
        "Rounding spoils the elastic solution. Look for a part that hangs on a very narrow neck, "
        "or for stiffnesses that differ by many orders of magnitude."
    )


def solve_limited(terms: Sequence[Term], forces: Floats, limited: Limited, work: float) -> Floats:
    """K·u + Bᵀ·r = f for one set of forces, by Mehrotra's interior-point method. `work` is a rough f·u.

    B·u is what each support gives at its high limit, less what it gives at its low one, and its
    elastic movement.
    """
    rows = sparse.csr_array(limited.movements)
    _, low, high, compliance = limited
    motion, room = np.zeros_like(forces), np.tile((high - low) / 2, (2, 1))
    given, signs, left = work / room / len(low), np.array([[-1], [1]]), 1.0
    # Keeps the matrix within reach of rounding where a support does not give.
    held = Stiffness([*terms, Term.springs(rows, 0 * low)])
    least = 1e-8 * (abs(rows) @ held.diagonal.clip(min=held.diagonal.mean() * 1e-3) ** -0.5) ** 2
    for _ in range(_ITERATIONS):
        gap = float(np.sum(room * given))
        if left < _GAP and gap < _GAP * max(abs(float(forces @ motion)), _GAP * work):
            return motion
        pushing = low + room[0]
        unbalanced = forces - resisting(terms, motion[:, None])[:, 0] - pushing @ rows
        misfit = rows @ motion - compliance * pushing - np.diff(given, axis=0)[0]
        stiffness = 1 / (np.sum(given / room, axis=0) + compliance + least)
        held.change(-1, stiffness[:, None, None])
        aim = -given
        for corrector in (False, True):
            pull = stiffness * (misfit - np.diff(aim, axis=0)[0])
            step = held.solve((unbalanced - pull @ rows)[:, None])[:, 0]
            by_room = -signs * (stiffness * (rows @ step) + pull)
            by_given = aim - given / room * by_room
            length = 1 / max(1, -(by_room / room).min() / 0.99, -(by_given / given).min() / 0.99)
            if not corrector:
                share = np.sum((room + length * by_room) * (given + length * by_given)) / gap
                aim = (share**3 * gap / room.size - by_room * by_given) / room - given
        motion, room, given = motion + length * step, room + length * by_room, given + length * by_given
        left *= 1 - length
    raise SolverError("The elastic slab did not settle on its supports. It may be about to tip or sink.")
