"""The least steel for which admissible moments exist under every load case, as one cone program.

The strengths are unknowns here, so each couples all the points of its zone. The product's own solver
eliminates points one by one and cannot do that; Clarabel can.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats, Indices
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate import bernstein, lower
from fem_slab.models.plate.bare_edges import bare_edges
from fem_slab.models.plate.lower import POINTS
from fem_slab.models.plate.plate import Plate
from fem_slab.solvers.operators import strain_matrix
from fem_slab.solvers.problem import Group, Problem
from fem_slab.structure.sections import squared

_AMPLE = 1e3  # usual plastic moments: fifty times the load on a bay


@dataclass(frozen=True)
class Choices:
    """The amounts of steel to choose. An amount a gives the plastic moment lever·a − crushing·a²."""

    cost: Floats  # (amounts,)
    least: Floats
    most: Floats
    amount: Indices  # (parts, bottom and top, x and y): which amount it has, or −1 for no steel
    lever: Floats  # the same shape
    crushing: Floats
    directions: Floats  # (parts, bottom and top, x and y, 2): of the bars


@dataclass(frozen=True)
class Lightest:
    """The optimum on one mesh."""

    amounts: Floats
    criterion: Criterion
    moments: Floats  # (cases, elements, control points, 3)
    mechanisms: Floats  # (cases, elements, control points): quartic deflections, which decide the amounts


def lightest(plates: Sequence[Plate], choices: Choices, factor: float) -> Lightest:
    """For plates that differ in their loads alone, each under `factor` times all of its loads."""
    mesh, space = plates[0].mesh, plates[0].continuous(lower.DEGREE + 1)
    whole = factor * max(plate.mesh.plan.total_load() for plate in plates)
    # No slab needs moments beyond its whole load, and the supports must allow for any that it does need.
    ample = Criterion(np.full(choices.lever.shape, whole), directions=choices.directions)
    problems = [lower.equilibrium(replace(plate, criterion=ample), factor).problem for plate in plates]
    problem = problems[0]
    group, free = problem.groups[0], np.flatnonzero(~problem.held)
    loads = np.array([factor * (each.load + each.constant_load) for each in problems])
    if not loads[:, free].any():
        raise NoAnswerError("All of the load stands on the supports, so the slab needs no steel for it.")
    # The moments of a slab are about a twentieth of the load on one of its bays.
    bays = max(sum(support.is_column() for support in mesh.plan.supports), 1)
    unit = (loads[:, free[free < len(space.load)]].sum(axis=1).max() or whole) / 20 / bays
    amount_unit = unit / choices.lever.max()

    balance = _balance(group, problem)
    supports = [_supports(each, unit) for each in problems]
    rows = 1 / abs(sparse.hstack([balance, supports[0][0]])).max(axis=1).toarray().ravel()
    strengths, count, cases = choices.amount.size, len(choices.cost), len(plates)
    open_faces = Criterion(1.0 * (choices.amount >= 0), directions=choices.directions)
    own_terms, shared_terms, cones = nielsen_rows(Plate(mesh, open_faces))
    balance = sparse.diags_array(rows) @ balance
    balance.resize((len(free), own_terms.shape[1]))
    shared_terms.resize((own_terms.shape[0], strengths + count))
    pushes, held_in, reaches, support_cones = zip(*supports, strict=True)
    sections, limits, section_cones = _sections(choices, unit, amount_unit)
    matrix = sparse.block_array(
        [
            [
                sparse.block_diag([sparse.diags_array(rows) @ each for each in pushes]),
                sparse.block_diag([balance] * cases),
                None,
            ],
            [None, sparse.block_diag([-own_terms] * cases), sparse.vstack([-shared_terms] * cases)],
            [None, None, sections],
            [sparse.block_diag(held_in), None, None],
        ],
        format="csc",
    )
    equations, cost = cases * len(free), np.zeros(matrix.shape[1])
    cost[-count:] = choices.cost / choices.cost.sum() * np.sqrt(mesh.elements)
    solution = _solve(
        cost,
        matrix,
        np.concatenate(
            [(rows * loads[:, free]).ravel() / unit, np.zeros(cases * own_terms.shape[0]), limits, *reaches]
        ),
        [clarabel.ZeroConeT(equations), *cones * cases, *section_cones, *chain(*support_cones)],
    )

    x, multipliers = np.array(solution.x), np.zeros_like(loads)
    multipliers[:, free] = -rows * np.reshape(solution.z[:equations], (cases, -1))
    amounts = np.clip(amount_unit * x[-count:], choices.least, choices.most)
    own = np.append(amounts, 0)[choices.amount]
    moments = x[cases * pushes[0].shape[1] : -count - strengths].reshape(cases, -1)[
        :, : group.weight.size * 3
    ]
    return Lightest(
        amounts,
        replace(ample, moments=choices.lever * own - choices.crushing * own**2),
        unit * moments.reshape(cases, mesh.elements, lower.POINTS, 3),
        multipliers[:, space.dofs] @ bernstein.elevation(lower.DEGREE + 1).T,
    )


def _balance(group: Group, problem: Problem) -> Any:
    """(free equations, the group's forces)."""
    weights = sparse.diags_array(np.repeat(group.weight.ravel(), group.strain.shape[2]))
    return (weights @ strain_matrix(group, len(problem.load)))[:, ~problem.held].T.tocsr()


def _supports(problem: Problem, unit: float) -> tuple[Any, Any, Floats, list[Any]]:
    """The terms of the beams' and the supports' forces in the balance, and their rows, limits and cones."""
    terms, rows = [sparse.csr_array(((~problem.held).sum(), 0))], [sparse.csr_array((0, 0))]
    limits, cones = [np.zeros(0)], []
    for group in problem.groups[1:]:
        (blocks,), (_, points, components, _) = group.blocks, group.strain.shape
        # Each unknown is a whole force or moment, in units of a usual plastic moment.
        terms.append(_balance(replace(group, weight=np.ones_like(group.weight)), problem))
        centre, reach = (
            np.repeat(each[group.section], points) * group.weight.ravel() / unit
            for each in (group.offset[:, 0], blocks.map[:, 0, 0, 0])
        )
        low, high, count = np.maximum(centre - reach, -_AMPLE), np.minimum(centre + reach, _AMPLE), len(reach)
        if components == 1:
            rows.append(sparse.kron([[1], [-1]], sparse.eye_array(count)))
            limits.append(np.append(high, -low))
            cones.append(clarabel.NonnegativeConeT(2 * count))
        else:
            rows.append(sparse.kron(sparse.eye_array(count), np.eye(3, 2, -1)))
            limits.append(np.outer(high, [1, 0, 0]).ravel())
            cones += [clarabel.SecondOrderConeT(3)] * count
    return sparse.hstack(terms), sparse.block_diag(rows), np.concatenate(limits), cones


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


# Takes a tensor (xx, yy, xy) into a second-order cone just when neither of its eigenvalues is negative.
_TO_CONE = np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 2]])


def nielsen_rows(plate: Plate) -> tuple[Any, Any, list[Any]]:
    """A, B and the cones that A·(control moments, fans' sizes) + B·strengths must lie in.

    Where the plate has no strength, none may be chosen, and its bare edges are treated as in the lower bound.
    """
    bare, part = bare_edges(plate), np.repeat(plate.mesh.part, POINTS)
    (element, face, _), count = bare.fans, len(part)
    sizes, strengths = 3 * len(element), plate.strengths.size

    # What each face has to spare at each control point: ∓(moments − fans) + its strengths.
    controls = (1 - 2 * face)[:, None, None, None] * bare.fan_controls()
    fan, point, size, component = np.indices(controls.shape)
    rows = 3 * (face[fan] * count + element[fan] * POINTS + point) + component
    fans = sparse.coo_array(
        (controls.ravel(), (rows.ravel(), (3 * fan + size).ravel())), shape=(6 * count, sizes)
    )
    tensors = sparse.csr_array(sparse.block_diag(squared(plate.criterion.bars).reshape(-1, 2, 3).mT))
    picked = tensors[(3 * np.concatenate([2 * part, 2 * part + 1])[:, None] + np.arange(3)).ravel()]
    moments = sparse.kron([[-1.0], [1.0]], sparse.eye_array(3 * count))
    spare = sparse.hstack([moments, fans, picked], format="csr")

    # At a bare edge all that is spare is a multiple of t⊗t, which is its trace.
    pinched = np.ravel_multi_index(bare.places, (2, plate.mesh.elements, POINTS))
    x, y = bare.tangents.T
    across = np.stack([[y * y, x * x, -2 * x * y], [-x * y, x * y, x * x - y * y]]).transpose(2, 0, 1)
    across[~bare.tangents.any(axis=1)] = np.eye(2, 3)
    across = np.concatenate([across, np.zeros((len(x), 1, 3))], axis=1)
    across[~bare.tangents.any(axis=1), 2, 2] = 1
    vanishing = sparse.csr_array(sparse.block_diag([np.zeros((0, 0)), *across]))[across.any(axis=2).ravel()]
    single, regular = pinched[bare.tangents.any(axis=1)], np.setdiff1d(np.arange(2 * count), pinched)

    def at(points: Any) -> Any:
        return spare[(3 * points[:, None] + np.arange(3)).ravel()]

    own_sizes = sparse.eye_array(sizes, spare.shape[1], k=3 * count)
    tensors = sparse.vstack([at(regular), own_sizes])
    matrix = sparse.vstack(
        [
            vanishing @ at(pinched),
            spare[3 * single] + spare[3 * single + 1],
            sparse.kron(sparse.eye_array(tensors.shape[0] // 3), _TO_CONE, format="csr") @ tensors,
        ],
        format="csr",
    )
    cones = [clarabel.ZeroConeT(vanishing.shape[0]), clarabel.NonnegativeConeT(len(single))]
    cones += [clarabel.SecondOrderConeT(3)] * (tensors.shape[0] // 3)
    return matrix[:, :-strengths], matrix[:, -strengths:], cones
