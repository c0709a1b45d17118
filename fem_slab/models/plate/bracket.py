"""Both bounds on one mesh."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import SolverError, UnloadedError
from fem_slab.models.plate.lower import POINTS
from fem_slab.models.plate.mechanism import Mechanism, dissipation
from fem_slab.models.plate.moment_fields import moment_fields
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.upper import Mechanisms
from fem_slab.solvers import cone

TOLERANCE = 1e-6
"""A field with a larger residual proves nothing."""
_TRACE = 0.3 * TOLERANCE
# The solver measures the balance in its own way, which the check may find several times worse.
_BALANCE = 0.03 * TOLERANCE


@dataclass(frozen=True, eq=False)
class Bracket:
    """Two load factors, and the fields that are to prove them."""

    plate: Plate
    upper: float
    mechanism: Mechanism
    lower: float
    moments: Floats  # (elements, control points, 3): mx, my and mxy in N·m/m
    shears: Floats  # (elements, corners, 2): vx and vy in N/m. A thin plate leaves them at zero.
    squares: Floats  # (elements, faces, any, corners, 2): linear vectors v, whose Σ v⊗v each face can spare
    weakness: Mechanism | None = None  # the mechanism against which the mesh's moments give out

    @classmethod
    def of(cls, plate: Plate, mechanism: Mechanism) -> "Bracket":
        """The upper bound from a mechanism's work equation, with no lower bound yet."""
        pressures, lines, points = plate.loads
        at_vertices = np.zeros(plate.mesh.grid.nvertices)
        at_vertices[plate.mesh.grid.facets.T] = mechanism.line_deflection[:, [0, -1]]
        variable, constant = (
            pressures @ mechanism.deflection.mean(axis=1)
            + lines @ mechanism.line_deflection.mean(axis=1)
            + points @ at_vertices
        )
        upper = float((np.sum(dissipation(plate, mechanism.strains(plate))) - constant) / variable)
        shapes = (POINTS, 3), (3, 2), (2, 2, 3, 2)
        moments, shears, squares = (np.zeros((plate.mesh.elements, *shape)) for shape in shapes)
        return cls(plate, upper, mechanism, 0.0, moments, shears, squares)

    @property
    def gap(self) -> float:
        """How far the upper bound lies above the lower, as a share of the lower."""
        return max(self.upper / self.lower - 1, 0.0) if self.lower > 0 else np.inf

    @property
    def noise(self) -> float:
        """The load factor whose work on the mechanism is lost in the tolerance."""
        return float(TOLERANCE * self.plate.strengths.max() * np.abs(self.mechanism.deflection).max())

    @property
    def carries_nothing(self) -> bool:
        """Whether the upper bound is as good as zero."""
        return self.upper <= self.noise

    def with_forces(self, other: "Bracket", scale: float) -> "Bracket":
        """This bracket with another's lower bound and forces, multiplied."""
        forces = {name: scale * getattr(other, name) for name in ("lower", "moments", "shears")}
        return replace(self, **forces, squares=np.sqrt(scale) * other.squares, weakness=other.weakness)


def solve_upper(plate: Plate, precision: float) -> tuple[Bracket, Floats, Floats]:
    """The least upper bound to a relative `precision`, and the supports' points and forces at that load."""
    family = Mechanisms(plate)
    problem = family.problem
    if not problem.load[~problem.held].any():
        raise UnloadedError
    solution = cone.solve(problem, gap=precision)
    bracket = Bracket.of(plate, family.read(np.where(problem.held, 0.0, solution.mechanism)))
    points, forces = family.reactions(solution)
    # The solver's forces carry a load factor that may lie below the bound by its precision.
    carried, wanted = problem.load.sum() * np.array([solution.load_factor, bracket.upper])
    constant = problem.constant_load.sum()
    return bracket, points, forces * (wanted + constant) / (carried + constant or 1.0)


def solve_lower(bracket: Bracket, precision: float, *, eased: bool = False) -> Bracket:
    """The bracket with the best lower bound that its mesh allows.

    Where a strength is missing, the solver may find no room to balance the load. With `eased`, or once it has
    failed, it gets a trace of that strength, which the check then reports as its yield residual.
    """
    plate = bracket.plate
    if bracket.carries_nothing and not any(forces[1].any() for forces in plate.loads):
        return bracket
    if not eased:
        try:
            return _with_lower(bracket, plate, precision)
        except SolverError:
            if plate.strengths.all():
                raise
    traced = replace(plate.criterion, moments=np.maximum(plate.strengths, _TRACE * plate.strengths.max()))
    return _with_lower(bracket, replace(plate, criterion=traced), precision)


def _with_lower(bracket: Bracket, plate: Plate, precision: float) -> Bracket:
    fields = moment_fields(plate)
    problem = fields.problem
    solve = partial(cone.solve, gap=precision, balance=_BALANCE, persist=bool(plate.strengths.all()))
    solution = solve(problem)
    bracket = replace(bracket, weakness=Mechanism.joined(bracket.plate, *fields.weakness(solution)))
    # At a load factor of zero the solver's field is noise. The exact one carries the constant load alone.
    if solution.load_factor > bracket.noise:
        return replace(bracket, lower=solution.load_factor, **fields.read(solution))
    if not problem.constant_load[~problem.held].any():
        return bracket
    alone = solve(replace(problem, load=problem.constant_load, constant_load=0 * problem.load))
    return bracket.with_forces(
        replace(bracket, lower=0.0, **fields.read(alone)), 1 / max(alone.load_factor, 1.0)
    )
