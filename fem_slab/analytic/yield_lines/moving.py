"""Moving the nodes of a pattern to where it is weakest, after He and Gilbert (2016)."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from fem_slab.analytic.yield_lines.network import Layout
from fem_slab.analytic.yield_lines.restoring import restored
from fem_slab.arrays import Floats

_BOLDEST = 0.3  # of the shortest member at a node


def moved(layout: Layout, steps: int) -> Layout:
    """A layout that is no stronger, by linear programs within move limits. Lines may vanish."""
    boldness = np.full((len(layout.network.points), 2), _BOLDEST / 2)
    last: Floats = np.zeros_like(boldness)
    for _ in range(steps):
        network = layout.network
        step = _best_step(layout, boldness)
        if step is None:
            break
        amounts, moves = step
        points = network.points + np.einsum("ij,ijk->ik", moves, network.freedoms)
        rotations = amounts[: len(network.lines)]
        alive = np.abs(rotations) > 1e-6 * np.abs(layout.rotations)
        trial = restored(Layout(network, amounts), points, network.lines[alive], rotations[alive])
        if trial is not None and trial.load < layout.load:
            # A node that turns back has stepped over its best place.
            boldness = np.minimum(boldness * np.where(moves * last < 0, 0.5, 1.3), _BOLDEST)
            layout, last = trial, moves
            continue
        blocked = network.lines[alive][~network.domain.admits(points, network.lines[alive])]
        if len(blocked):
            boldness[blocked] *= 0.1
        else:
            boldness *= 0.4
    return layout


def _best_step(layout: Layout, boldness: Floats) -> tuple[Floats, Floats] | None:
    """The amounts and the moves (nodes, 2) of the linearised problem, unless they gain nothing."""
    network, amounts = layout.network, layout.amounts
    limits = (boldness * network.reach[:, None] * network.freedoms.any(axis=2)).ravel()
    internal, external = network.work_slopes(amounts)
    members = sparse.vstack([network.conditions, network.load_work[:, :1].T], "csc")
    shifts = sparse.vstack([network.condition_slopes(amounts), external[:, :1].T], "csc") * limits
    cost = network.resistance + np.outer(network.load_work[:, 1], [-1, 1])
    now = np.maximum(np.outer(amounts, [1, -1]), 0)
    # The error of the linearisation is a change of rotation times a move, so both are held in.
    play = (
        4
        * boldness[network.pairs].max(axis=(1, 2))
        * (np.abs(amounts) + 0.3 * np.abs(amounts[network.kind < 2]).mean())
    )
    play = np.where(network.resists, play, np.inf)[:, None]
    low, high = np.maximum(now - play, 0), np.where((now > 0) | ~network.resists[:, None], now + play, 0)
    modes, work = network.allowance
    modes = sparse.vstack([-modes, sparse.coo_array((1, len(work)))], "csr")
    matrix = sparse.hstack([members, -members, shifts, modes], "csr")
    used = np.diff(matrix.indptr) > 0
    # What is left of a measure that must vanish is rounding, and stays.
    right = (np.diff(modes.indptr) == 0) * (members @ amounts)
    lowest, highest = [*low.T.ravel(), *-np.sign(limits)], [*high.T.ravel(), *np.sign(limits)]
    found = linprog(
        np.concatenate([cost.T.ravel(), (internal - external[:, 1]) * limits, work]),
        A_eq=matrix[used],
        b_eq=right[used],
        bounds=np.vstack([np.column_stack([lowest, highest]), np.tile([0, np.inf], (len(work), 1))]),
        method="highs-ds",
    )
    if not found.success or layout.load - found.fun < 2e-5 * layout.scale:
        return None
    sagging, hogging, moves = np.split(found.x[: len(lowest)], [len(amounts), 2 * len(amounts)])
    return sagging - hogging, (moves * limits).reshape(-1, 2)
