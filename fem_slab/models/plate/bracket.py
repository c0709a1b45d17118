"""Both bounds on one mesh."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import SolverError, UnloadedError
from fem_slab.models.plate.lower import POINTS
from fem_slab.models.plate.mechanism import Mechanism, dissipation, support_work
from fem_slab.models.plate.moment_fields import DualMechanism, MomentFields, moment_fields
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.upper import Mechanisms
from fem_slab.solvers import cone
from fem_slab.solvers.problem import Problem, Solution
from fem_slab.solvers.threads import run_concurrently

TOLERANCE = 1e-6
"""A field with a larger residual proves nothing."""
# The solver measures the balance in its own way, which the check may find several times worse.
BALANCE = 0.03 * TOLERANCE
FIRST_FACTOR, _LAST_FACTOR = 10.0, 1e12
_UNBROKEN = 2e-3  # of the work: twice the loosest precision of a solve
_Begun = tuple[MomentFields, Callable[[], Solution]]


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
    dual_mechanism: DualMechanism | None = None
    given: dict[str, Floats] = field(default_factory=dict)
    """The lower bound's forces in any beams, ground and resting supports, by the names of their groups."""
    vanishes: bool = False  # whether the solver could not tell the upper bound from zero

    @classmethod
    def of(cls, plate: Plate, mechanism: Mechanism) -> "Bracket":
        """The upper bound from a mechanism's work equation, with no lower bound yet."""
        pressures, lines, points = plate.loads
        variable, constant = (
            pressures @ mechanism.deflection.mean(axis=1)
            + lines @ mechanism.line_deflection.mean(axis=1)
            + points @ mechanism.at_vertices(plate)
            + np.einsum("hlp,hp->l", plate.head_loads, mechanism.head_planes(plate))
        )
        resisted = np.sum(dissipation(plate, mechanism.strains(plate))) + support_work(plate, mechanism)
        upper = float((resisted - constant) / variable)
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
        return self.vanishes or self.upper <= self.noise

    @cached_property
    def work(self) -> tuple[float, float, float]:
        """The shares of the resistance from the slab's bending, from its shear, and from everything else."""
        plate, mechanism = self.plate, self.mechanism
        bending, shear = map(float, np.sum(dissipation(plate, mechanism.strains(plate)), axis=1))
        whole = bending + shear + support_work(plate, mechanism)
        # A slab that tips does no plastic work at all, while the variable loads do one unit.
        whole = max(whole, self.upper * bool(plate.mesh.plan.support_keys)) or 1.0
        return bending / whole, shear / whole, 1 - (bending + shear) / whole

    @property
    def breaks(self) -> bool:
        """Whether the slab itself yields, and does not just tip, sink or turn on its supports."""
        return not self.plate.mesh.plan.support_keys or self.work[2] < 1 - _UNBROKEN

    def with_forces(self, other: "Bracket", scale: float) -> "Bracket":
        """This bracket with another's lower bound and forces, multiplied."""
        forces = {name: scale * getattr(other, name) for name in ("lower", "moments", "shears")}
        forces["given"] = {name: scale * values for name, values in other.given.items()}
        return replace(
            self, **forces, squares=np.sqrt(scale) * other.squares, dual_mechanism=other.dual_mechanism
        )


def solve_upper(plate: Plate, precision: float) -> tuple[Bracket, Floats, Floats]:
    """The least upper bound to a relative `precision`, and the supports' points and forces at that load."""
    factor = FIRST_FACTOR
    while True:
        family = Mechanisms(plate, factor)
        problem, bearing = family.problem, family.supports.bearing
        standing = problem.load[: len(bearing)]
        if not (standing[~bearing].any() or plate.head_loads[:, 0, 1:].any()):
            raise UnloadedError
        solution = cone.solve(problem, gap=precision)
        with np.errstate(divide="ignore", invalid="ignore"):
            bracket = Bracket.of(plate, family.read(solution.mechanism))
        bracket = replace(bracket, vanishes=solution.load_factor == 0)
        # A load that stands on a resting support may have pushed it past the limit that stands in for none.
        # The mechanism then needs more load once it is put back on its supports.
        exact = 0 < bracket.upper <= (1 + 2 * precision) * solution.load_factor
        if exact or solution.load_factor < factor or not {"push", "tie"} & {*family.supports.groups}:
            break
        if (factor := FIRST_FACTOR * solution.load_factor) > _LAST_FACTOR:
            raise UnloadedError
    points, forces = family.reactions(solution)
    # The solver's forces carry a load factor that may lie below the bound by its precision.
    carried, wanted = standing.sum() * np.array([solution.load_factor, bracket.upper])
    constant = problem.constant_load[: len(bearing)].sum()
    return bracket, points, forces * (wanted + constant) / (carried + constant or 1.0)


def solve_both(plate: Plate, precision: float) -> tuple[Bracket, Floats, Floats]:
    """What `solve_upper` gives, with the lower bound too. The two are solved side by side."""
    fields = moment_fields(plate, FIRST_FACTOR)
    with run_concurrently(_solver(fields.problem, plate, precision)) as solution:
        bracket, points, forces = solve_upper(plate, precision)
        # A support's stand-in limit allows only for the load factor that it was made for.
        suits = 2 * bracket.upper <= FIRST_FACTOR or not plate.mesh.plan.support_keys
        return solve_lower(bracket, precision, begun=(fields, solution) if suits else None), points, forces


def solve_from_below(plate: Plate, factor: float, precision: float) -> Bracket:
    """A rough lower bound, of at most `factor`, with no upper bound. It only tells where to refine."""
    fields = moment_fields(plate, 2 * max(factor, 1.0))
    solution = cone.solve(fields.problem, gap=precision, persist=False)
    dual = fields.dual_mechanism(plate, solution)
    forces = fields.read(solution)
    return Bracket(plate, np.inf, dual.mechanism, solution.load_factor, dual_mechanism=dual, **forces)


def solve_lower(
    bracket: Bracket, precision: float, *, eased_edges: bool = False, begun: _Begun | None = None
) -> Bracket:
    """The bracket with the best lower bound that its mesh allows.

    If the solver finds no forces that keep to the bare edges, those get a trace of strength too, as they do
    with `eased_edges`. They then lose their fans, and often a good part of the bound.
    """
    plate = bracket.plate
    if bracket.carries_nothing and not any(forces[1].any() for forces in plate.loads):
        return bracket
    if plate.strengths.all():
        return _with_lower(bracket, plate, precision, begun)
    if not eased_edges:
        with suppress(SolverError):
            return _with_lower(bracket, plate, precision, begun)
    return _with_lower(bracket, plate.eased, precision, None)


def _solver(problem: Problem, plate: Plate, precision: float) -> Callable[[], Solution]:
    return partial(cone.solve, problem, gap=precision, balance=BALANCE, persist=bool(plate.strengths.all()))


def _with_lower(bracket: Bracket, plate: Plate, precision: float, begun: _Begun | None) -> Bracket:
    fields = begun[0] if begun else moment_fields(plate, 2 * max(bracket.upper, 1.0))
    problem = fields.problem
    solution = begun[1]() if begun else _solver(problem, plate, precision)()
    bracket = replace(bracket, dual_mechanism=fields.dual_mechanism(bracket.plate, solution))
    # At a load factor of zero the solver's field is noise. The exact one carries the constant load alone.
    if solution.load_factor > bracket.noise:
        return replace(bracket, lower=solution.load_factor, **fields.read(solution))
    if not problem.constant_load[~problem.held].any():
        return bracket
    constant_alone = replace(problem, load=problem.constant_load, constant_load=0 * problem.load)
    alone = _solver(constant_alone, plate, precision)()
    return bracket.with_forces(
        replace(bracket, lower=0.0, **fields.read(alone)), 1 / max(alone.load_factor, 1.0)
    )
