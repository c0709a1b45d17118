"""The least steel for which admissible moments exist under every load case, as one cone program.

The strengths are unknowns here, so each couples all the points of its zone. The product's own solver
eliminates points one by one and cannot do that; Clarabel can.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats, Indices
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate import bernstein, lower
from fem_slab.models.plate.nielsen_rows import nielsen_rows
from fem_slab.models.plate.plate import Plate
from fem_slab.solvers.operators import strain_matrix


@dataclass(frozen=True)
class Choices:
    """The amounts of steel to choose. An amount a gives the plastic moment lever·a − crushing·a²."""

    cost: Floats  # (amounts,)
    least: Floats
    most: Floats
    amount: Indices  # (parts, bottom and top, x and y): which amount it has, or −1 for no steel
    lever: Floats  # the same shape
    crushing: Floats


@dataclass(frozen=True)
class Lightest:
    """The optimum on one mesh."""

    amounts: Floats
    strengths: Floats  # (parts, bottom and top, x and y), N·m/m
    moments: Floats  # (cases, elements, control points, 3)
    mechanisms: Floats  # (cases, elements, control points): quartic deflections, which decide the amounts


def lightest(plates: Sequence[Plate], choices: Choices, factor: float) -> Lightest:
    """For plates that differ in their loads alone, each under `factor` times all of its loads."""
    mesh, problem = plates[0].mesh, lower.equilibrium(plates[0]).problem
    (group,), free = problem.groups, np.flatnonzero(~problem.held)
    spaces = [plate.continuous(lower.DEGREE + 1) for plate in plates]
    loads = np.zeros((len(plates), len(problem.load)))
    loads[:, : len(spaces[0].load)] = [factor * (space.load + space.constant_load) for space in spaces]
    if not loads[:, free].any():
        raise NoAnswerError("All of the load stands on the supports, so the slab needs no steel for it.")
    # The moments of a slab are about a twentieth of the load on one of its bays.
    bays = max(sum(support.is_column() for support in mesh.plan.supports), 1)
    unit = loads[:, free].sum(axis=1).max() / 20 / bays
    amount_unit = unit / choices.lever.max()

    weights = sparse.diags_array(np.repeat(group.weight.ravel(), 3))
    balance = (weights @ strain_matrix(group, len(problem.load)))[:, free].T.tocsr()
    rows = 1 / abs(balance).max(axis=1).toarray().ravel()
    strengths, count, cases = choices.amount.size, len(choices.cost), len(plates)
    own_terms, shared_terms, cones = nielsen_rows(Plate(mesh, Criterion(1.0 * (choices.amount >= 0))))
    balance = sparse.diags_array(rows) @ balance
    balance.resize((len(free), own_terms.shape[1]))
    shared_terms.resize((own_terms.shape[0], strengths + count))
    sections, limits, section_cones = _sections(choices, unit, amount_unit)
    matrix = sparse.block_array(
        [
            [sparse.block_diag([balance] * cases), None],
            [sparse.block_diag([-own_terms] * cases), sparse.vstack([-shared_terms] * cases)],
            [None, sections],
        ],
        format="csc",
    )
    equations, cost = cases * len(free), np.zeros(matrix.shape[1])
    cost[-count:] = choices.cost / choices.cost.sum() * np.sqrt(mesh.elements)
    solution = _solve(
        cost,
        matrix,
        np.concatenate(
            [(rows * loads[:, free]).ravel() / unit, np.zeros(cases * own_terms.shape[0]), limits]
        ),
        [clarabel.ZeroConeT(equations), *cones * cases, *section_cones],
    )

    x, multipliers = np.array(solution.x), np.zeros_like(loads)
    multipliers[:, free] = -rows * np.reshape(solution.z[:equations], (cases, -1))
    amounts = np.clip(amount_unit * x[-count:], choices.least, choices.most)
    own = np.append(amounts, 0)[choices.amount]
    moments = x[: -count - strengths].reshape(cases, -1)[:, : group.weight.size * 3]
    return Lightest(
        amounts,
        choices.lever * own - choices.crushing * own**2,
        unit * moments.reshape(cases, mesh.elements, lower.POINTS, 3),
        multipliers[:, spaces[0].dofs] @ bernstein.elevation(lower.DEGREE + 1).T,
    )


def _sections(choices: Choices, unit: float, amount_unit: float) -> tuple[Any, Floats, list[Any]]:
    """The rows that bound the amounts and tie the strengths to them, with their right sides and cones."""
    strengths, count = choices.amount.size, len(choices.cost)
    own = np.eye(count + 1)[choices.amount.ravel(), :count]
    lever, crushing = (
        choices.lever.ravel() * amount_unit / unit,
        choices.crushing.ravel() * amount_unit**2 / unit,
    )
    spare = np.hstack([-np.eye(strengths), lever[:, None] * own])
    amounts, capped = np.eye(count, strengths + count, strengths), np.isfinite(choices.most)
    curved = (crushing > 0) & (choices.amount.ravel() >= 0)
    linear = np.vstack([amounts, -amounts[capped], spare[~curved]])
    ends = np.concatenate([-choices.least, choices.most[capped]]) / amount_unit
    # spare ≥ crushing·a² is the cone ‖(spare − 1, 2·√crushing·a)‖ ≤ spare + 1.
    root = np.pad(2 * np.sqrt(crushing)[:, None] * own, [(0, 0), (strengths, 0)])
    bent = np.stack([spare, spare, root], axis=1)[curved].reshape(-1, strengths + count)
    return (
        sparse.csr_array(-np.vstack([linear, bent])),
        np.concatenate([ends, np.zeros((~curved).sum()), np.tile([1.0, -1.0, 0.0], curved.sum())]),
        [clarabel.NonnegativeConeT(len(linear)), *[clarabel.SecondOrderConeT(3)] * curved.sum()],
    )


def _solve(cost: Floats, matrix: Any, limits: Floats, cones: list[Any]) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    # The amounts are rounded up and proven afresh, so three or four digits of them are enough.
    settings.tol_gap_rel, settings.tol_feas, settings.tol_ktratio = 2e-4, 1e-6, 1e-4
    settings.reduced_tol_gap_rel, settings.reduced_tol_feas, settings.reduced_tol_ktratio = 5e-3, 1e-3, 1e-2
    settings.static_regularization_constant = 1e-7
    settings.direct_solve_method, settings.iterative_refinement_enable = "qdldl", False
    settings.max_iter = 100
    matrix.eliminate_zeros()
    nothing = sparse.csc_array((len(cost), len(cost)))
    solution = clarabel.DefaultSolver(nothing, cost, matrix, limits, cones, settings).solve()
    status = str(solution.status)
    if "PrimalInfeasible" in status:
        raise NoAnswerError(
            "No amount of steel is proven to be enough. Thicken the slab, allow heavier bars, or give bars "
            "to every face that may be in tension, since a face that is given none stays without."
        )
    if "Solved" not in status:
        raise SolverError(
            f"Clarabel stopped after {solution.iterations} iterations with the status {status}."
        )
    return solution
