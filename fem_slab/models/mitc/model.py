"""The MITC7 plate as the analyses use it: solving it, judging its error and refining it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.mesh.cutting import largest_share
from fem_slab.mesh.seams import SeamedMesh, seamed
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.mesh.triangulation import LARGEST_AREA, spokes_for, starting_size, triangulate
from fem_slab.models.mitc.fields import plastic_work, plate_fields, shear_share, support_forces
from fem_slab.models.mitc.problem import MitcPlate, build_plate
from fem_slab.models.mitc.strengths import strengths_of
from fem_slab.models.model import CARRIES_NOTHING, Model, State
from fem_slab.models.plate.bracket import solve_upper
from fem_slab.models.plate.plate import Plate
from fem_slab.solvers import cone
from fem_slab.solvers.problem import Solution

_GAP = 1e-4
# The least error over indicator that is assumed after one mesh, two, and more.
_LEAST_EFFECTIVITY = (1.5, 1.0, 0.5)
_RIVAL_EFFECTIVITY = 0.75


@dataclass(frozen=True, kw_only=True, eq=False)
class MitcState(State[SeamedMesh]):
    """A state with the share of each element's strength that the mesh leaves in doubt."""

    indicator: Floats  # (elements,): how much of the load factor each one's coarseness may have added
    uncertainty: Floats  # (elements,)
    plate: MitcPlate


class MitcModel(Model[SeamedMesh]):
    """The layered Mindlin plate on MITC7 triangles."""

    name = "mitc7"

    def first_mesh(self, symmetry: Symmetry, size: float | None, accuracy: float, limit: int) -> SeamedMesh:
        return seamed(
            triangulate(symmetry.folded, size, spokes=spokes_for(accuracy), max_elements=limit, zoned=True)
        )

    def solve(self, mesh: SeamedMesh, accuracy: float, shear_reduction: float = 1.0) -> MitcState:
        plate = build_plate(mesh, strengths_of(mesh, shear_reduction))
        try:
            solution = cone.solve(plate.problem, gap=_solver_gap(accuracy))
        except SolverError:
            if _folds_freely(plate):
                raise NoAnswerError(CARRIES_NOTHING) from None
            raise
        points, forces = support_forces(plate, solution)
        rough, uncertainty = roughness(plate, solution)
        return MitcState(
            mesh=mesh,
            load_factor=solution.load_factor,
            shear_share=shear_share(plate, solution),
            indicator=rough,
            uncertainty=uncertainty,
            plate=plate,
            support_points=points,
            support_forces=forces,
            fields=plate_fields(plate, solution),
        )

    def assess(self, states: Sequence[State[SeamedMesh]], accuracy: float) -> tuple[float, SeamedMesh]:
        states = cast("Sequence[MitcState]", states)
        last = states[-1]
        mesh, indicator = last.mesh, last.indicator
        fixed = _fan_error(mesh) + _solver_gap(accuracy)
        error = _mesh_error(states) / last.load_factor + fixed
        if len(states) == 1 and (blind := _first_mesh_error(last)) > error:
            error, indicator = blind, indicator + blind * last.load_factor * mesh.areas / mesh.areas.sum()
        if error <= accuracy:
            hidden, where = _rival(last, states[0].mesh, accuracy)
            error, indicator = max(error, hidden + fixed), indicator + where
        # The last step need only go as far as the accuracy: refining an element halves its error.
        share = float(np.clip(2.5 * (1 - accuracy / error), 0.5, 0.8))
        return float(error), mesh.refined(
            largest_share(np.bincount(mesh.parent, indicator).astype(float), share)
        )


def _folds_freely(plate: MitcPlate) -> bool:
    """Whether a mechanism with hinges meets no resistance.

    MITC7 has no hinges, and can only come ever nearer to such a mechanism, on which the solver stalls.
    """
    mesh, criterion = plate.space.mesh, plate.strengths.criterion
    if mesh.plan.arching or criterion.moments.all() or not criterion.moments.any():
        return False
    return solve_upper(Plate(mesh, criterion.thin()), _GAP)[0].carries_nothing


def _solver_gap(accuracy: float) -> float:
    return min(max(accuracy / 200, _GAP), 1e-3)


def _mesh_error(states: Sequence[MitcState]) -> float:
    """The indicator, times the rate at which the load has fallen with it, and half as much again."""
    load, indicator = np.array([(state.load_factor, state.indicator.sum()) for state in states[-3:]]).T
    changes = np.abs(np.diff(load))
    rates = changes / np.maximum(-np.diff(indicator), 1e-12 * load[-1])
    error = np.clip(1.5 * rates.max(initial=0), _LEAST_EFFECTIVITY[len(rates)], 2) * indicator[-1]
    # In some mechanisms of shear and twist the forces are rough on every mesh. If several steps to four times
    # the elements have left the indicator as it was, they have measured the error themselves.
    last = states[-1]
    coarser = [at for at, state in enumerate(states[:-2]) if 4 * state.mesh.elements < last.mesh.elements]
    if coarser and indicator[-1] > 0.7 * states[coarser[-1]].indicator.sum():
        error = min(error, 4 * np.abs(np.diff([state.load_factor for state in states[coarser[-1] :]])).sum())
    return float(error)


def _first_mesh_error(state: MitcState) -> float:
    """The least error to assume of one mesh alone, whose indicator is zero if it moves as rigid blocks.

    A slab that slips off its supports in one piece hides the corners that a finer mesh would leave behind,
    and a mesh coarser than the usual first one may hide anything.
    """
    coarseness = np.sqrt(state.mesh.areas.max() / LARGEST_AREA) / starting_size(state.mesh.plan)
    return float(
        0.025 * coarseness * (state.plate.strengths.criterion.shear is not None)
        + 0.1 * max(coarseness - 1, 0)
    )


def _fan_error(mesh: SlabMesh) -> float:
    """What no refinement removes: how much the fan with the widest triangles is stronger than a cone."""
    element, corner = np.nonzero(mesh.fan_centres[mesh.grid.t.T])
    if not len(element):
        return 0.0
    apex, first, second = (mesh.corners[element, (corner + turn) % 3] for turn in range(3))
    sines = (
        2 * mesh.areas[element] / np.linalg.norm(first - apex, axis=1) / np.linalg.norm(second - apex, axis=1)
    )
    half_angle = np.arcsin(min(sines.max(), 1)) / 2
    return float(np.tan(half_angle) / half_angle - 1)


def _rival(state: MitcState, first: SeamedMesh, accuracy: float) -> tuple[float, Floats]:
    """How far the load may fall by a mechanism that the mesh is too coarse to show, and its indicator.

    Refinement follows the mechanism that it sees, and could leave a weaker one looking strong. Solving
    again without the strength that is in doubt brings such a rival out. Its true load lies above that of
    the weakened slab, and above its load on the whole slab less its own error.
    """
    # Where nothing yields the forces may be rough on any mesh, but the error still falls with its size.
    uncertainty = np.minimum(state.uncertainty, LARGEST_UNCERTAINTY * state.mesh.size_beside(first))
    plate = weakened(state.plate, uncertainty)
    try:
        solution = cone.solve(plate.problem, gap=max(accuracy / 20, _GAP))
    except NoAnswerError:
        return 1.0, uncertainty * state.mesh.areas
    work = plastic_work(plate, solution, 0)
    indicator = roughness(plate, solution)[0]
    lost = work * uncertainty / (1 - uncertainty)
    regained = lost.sum() - _RIVAL_EFFECTIVITY * indicator.sum()
    return 1 - (solution.load_factor + max(regained, 0)) / state.load_factor, (indicator + lost) / 2


LARGEST_UNCERTAINTY = 0.3  # about the worst error of a first mesh


def roughness(plate: MitcPlate, solution: Solution) -> tuple[Floats, Floats]:
    """∫ |(force − smoothed force) · plastic strain| in each element, and the uncertainty about its section.

    The first is in units of the load factor. The uncertainty is the bending part of it over the bending work.
    An interior-point solution strains every element a little along the normal to its yield surface, so
    that share is known in the rigid parts too.
    """
    space, mesh = plate.space, plate.space.mesh
    assert isinstance(mesh, SeamedMesh)

    def work(index: int, forces: Floats) -> Floats:
        density = np.abs((forces * solution.strains[index]).sum(axis=2))
        return np.asarray((density * plate.problem.groups[index].weight).sum(axis=1))

    def swing(index: int, points: Floats) -> Floats:
        weight, forces = plate.problem.groups[index].weight, solution.forces[index]
        means = np.einsum("epc,ep->ec", forces, weight) / weight.sum(axis=1, keepdims=True)
        return work(index, forces - np.vstack([1 - points.sum(axis=0), points]).T @ _smoothed(mesh, means))

    bending = swing(0, space.vector_basis.X)
    uncertainty = np.minimum(bending / np.maximum(work(0, solution.forces[0]), 1e-150), LARGEST_UNCERTAINTY)
    return bending + swing(1, space.deflection_basis.X), uncertainty * ~mesh.thin


def weakened(plate: MitcPlate, uncertainty: Floats) -> MitcPlate:
    """The plate without the share of each element's section that is in doubt."""
    section, *others = plate.problem.groups
    section = replace(section, weight=section.weight * (1 - uncertainty[:, None]))
    return replace(plate, problem=replace(plate.problem, groups=(section, *others)))


def _smoothed(mesh: SeamedMesh, means: Floats) -> Floats:
    """(elements, corners, components): the mean of the elements round each corner."""
    # Forces jump where the strength does, and a thin row says little of the forces along it.
    kind = 2 * mesh.part + mesh.thin
    corners = np.unique(mesh.grid.t.T * (kind.max() + 1) + kind[:, None], return_inverse=True)[1]
    sums = np.zeros((corners.max() + 1, means.shape[1]))
    np.add.at(sums, corners.ravel(), np.repeat(means, 3, axis=0))
    smoothed = (sums / np.bincount(corners.ravel())[:, None])[corners]
    # The true moments turn with the direction round a point load or support, so there is no mean to take.
    return np.where(mesh.fan_centres[mesh.grid.t.T][..., None], means[:, None, :], smoothed)
