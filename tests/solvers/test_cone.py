from dataclasses import replace

import numpy as np
import pytest
from general_solver import solve_with_clarabel
from random_slabs import any_slab
from solver_problems import beam, random_problem, stressed_point
from support import case

import fem_slab as fs
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.adaptive import Method
from fem_slab.models.criterion import Criterion
from fem_slab.models.mitc.problem import build_plate
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.model import PlateModel
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.upper import Mechanisms
from fem_slab.solvers import cone
from fem_slab.solvers.cone import solve
from fem_slab.solvers.equilibrium import Equilibrium


@pytest.fixture
def first_attempt_only(monkeypatch):
    monkeypatch.setattr(cone, "ATTEMPTS", cone.ATTEMPTS[:1])


def plate(slab, size=None):
    return build_plate(triangulate(fold(slab.plan)[0], size)).problem


@pytest.mark.parametrize("solver", [solve, solve_with_clarabel])
@pytest.mark.parametrize(
    ("ends", "load"), [("simple", 8 * 1e4 / 16), ("clamped", 8 * 3e4 / 16), ("cantilever", 2 * 2e4 / 16)]
)
def test_a_beam_collapses_at_the_textbook_load(solver, ends, load):
    assert solver(beam(1e4, 2e4, ends=ends)).load_factor == pytest.approx(load / 1e3, rel=1e-4)


@pytest.mark.usefixtures("first_attempt_only")
class TestFirstAttempt:
    @pytest.mark.parametrize("seed", range(5))
    def test_agrees_with_clarabel_on_random_blocks(self, seed):
        problem = random_problem(seed)
        expected = solve_with_clarabel(problem, gap=1e-8).load_factor
        assert solve(problem, gap=1e-6).load_factor == pytest.approx(expected, rel=2e-6)

    @pytest.mark.parametrize("name", ["karst-cover", "floor-panel", "square-clamped"])
    def test_agrees_with_clarabel_on_a_plate(self, name):
        problem = plate(case(name), size=1.0)
        assert solve(problem).load_factor == pytest.approx(solve_with_clarabel(problem).load_factor, rel=2e-4)

    def test_forces_balance_the_load_and_do_its_work(self):
        problem = random_problem(7)
        solution = solve(problem)
        assert np.abs(solution.unbalanced[~problem.held]).max() < 1e-6 * solution.load_factor
        assert problem.load @ solution.mechanism == pytest.approx(1)
        parts = zip(problem.groups, solution.forces, solution.strains, strict=True)
        work = sum(np.einsum("ep,epc,epc", group.weight, force, strain) for group, force, strain in parts)
        assert work == pytest.approx(solution.load_factor + problem.constant_load @ solution.mechanism)

    @pytest.mark.parametrize(("strength", "load", "span"), [(1e-9, 1, 1), (1e12, 1e-6, 1e3), (1, 1e9, 1e-3)])
    def test_units_do_not_matter(self, strength, load, span):
        solution = solve(beam(strength, strength, load=load, span=span))
        assert solution.load_factor == pytest.approx(8 * strength / load / span**2, rel=1e-4, abs=0)

    def test_gives_the_same_digits_twice(self):
        first, second = (solve(random_problem(3)) for _ in range(2))
        assert np.array_equal(first.mechanism, second.mechanism)

    @pytest.mark.parametrize(
        ("sagging", "hogging", "ends"), [(0, 1, "simple"), (1, 0, "cantilever"), (0, 0, "clamped")]
    )
    def test_a_mechanism_without_resistance_carries_exactly_nothing(self, sagging, hogging, ends):
        assert solve(beam(sagging, hogging, ends=ends)).load_factor == 0.0

    @pytest.mark.parametrize(("constant", "factor"), [(2e3, 3.0), (7e3, -2.0)])
    def test_a_constant_load_uses_up_strength(self, constant, factor):
        assert solve(beam(1e4, 1e4, constant=constant)).load_factor == pytest.approx(factor, rel=1e-4)

    def test_a_constant_load_that_no_factor_relieves_has_no_answer(self):
        problem = beam(1e4, 1e4, constant=1e5)
        with pytest.raises(NoAnswerError, match="constant load"):
            solve(replace(problem, load=np.eye(21)[1]))

    def test_a_load_on_the_supports_has_no_answer(self):
        with pytest.raises(NoAnswerError, match="on the supports"):
            solve(replace(beam(1, 1), load=np.eye(21)[0]))

    @pytest.mark.parametrize("solver", [solve, solve_with_clarabel])
    @pytest.mark.parametrize(
        ("stress", "strength"),
        [
            ([-1, -0.5, 0, 0, 0, 0], 1),
            ([-0.5, -0.5, 1, 0, 0, 0], 1 / 4.5),
            ([-1, -0.1, -0.1, 0, 0, 0], 1 / 0.6),
            ([-1, -1, 0, 0.5, 0, 0], 1 / 1.5),
            ([-1, -1, -1, 0, 3, 4], 1 / (4 * 4 + 6)),
        ],
    )
    def test_mohr_coulomb_holds_k_times_the_largest_stress_less_the_least(self, solver, stress, strength):
        assert solver(stressed_point(stress, 4.0)).load_factor == pytest.approx(strength, rel=2e-4)

    @pytest.mark.parametrize("seed", [695, 743])
    def test_converges_on_the_ground_with_strong_beams_or_columns_that_lift(self, seed):
        plan = any_slab(seed).replace(other_face=True).plan.tied_down()
        lifting = [support.name for support in plan.supports if not support.is_clamped_edge()]
        mesh = Method(PlateModel()).start(plan.compression_only(lifting)).mesh
        family = Mechanisms(plate := Plate(mesh, Criterion.of(mesh.plan.parts)), 100.0)
        solution = solve(family.problem, gap=1e-3)
        by_work = Bracket.of(plate, family.read(solution.mechanism)).upper
        assert solution.load_factor == pytest.approx(by_work, rel=2e-3)

    def test_rounding_is_not_taken_for_a_constant_load_that_nothing_balances(self):
        # Without top steel, this lower bound has a mechanism that meets no force and grows without end.
        plan = any_slab(809).plan
        assert not plan.total_load(0)
        state = PlateModel().solve(Method(PlateModel()).start(plan).mesh, 0.02)
        assert 0 < state.lower <= state.load_factor

    def test_converges_on_a_fan_refined_many_times(self):
        slab = case("point-load")
        mesh = triangulate(fold(slab.plan)[0], spokes=64)
        for _ in range(6):
            at_load = mesh.nodes_on(slab.plan.loads[0].geometry)[mesh.grid.t].any(axis=0)
            mesh = mesh.refined(np.flatnonzero(at_load))
        assert solve(build_plate(mesh).problem).load_factor == pytest.approx(1.88496, rel=0.01)

    @pytest.mark.parametrize(("thickness", "ratio"), [(0.03, 0.005), (1.0, 1e-6), (1.0, 0.08)])
    def test_converges_on_a_thin_strip_and_with_extreme_steel(self, thickness, ratio):
        slab = fs.Slab(
            size=(30, 10),
            thickness=thickness,
            edges={"west": "simple", "east": "simple", "south": "free", "north": "free"},
            concrete=fs.Concrete(fc="30 MPa"),
            steel=fs.Steel(fy="400 MPa"),
            bottom=fs.Bars(ratio={"x": ratio, "y": ratio}, axis=thickness / 6),
            loads=[fs.Pressure("1 kPa")],
        )
        moment = Criterion.of(slab.plan.parts).moments[0, 0, 0]
        assert solve(plate(slab)).load_factor == pytest.approx(8 * moment / 900e3, rel=0.02)


@pytest.mark.parametrize("attempt", range(1, len(cone.ATTEMPTS)))
def test_each_fallback_finds_the_answer_when_those_before_it_fail(monkeypatch, attempt):
    attempts = [replace(each, iterations=1) for each in cone.ATTEMPTS[:attempt]]
    monkeypatch.setattr(cone, "ATTEMPTS", [*attempts, *cone.ATTEMPTS[attempt : attempt + 1]])
    assert solve(beam(1e4, 1e4)).load_factor == pytest.approx(5, rel=1e-4)


@pytest.mark.usefixtures("first_attempt_only")
def test_an_attempt_whose_balance_is_out_of_reach_ends_early(monkeypatch):
    force, rng = Equilibrium.force, np.random.default_rng(0)
    monkeypatch.setattr(Equilibrium, "force", lambda self, x: force(self, x) * rng.normal(1, 1e-7, self.size))
    with pytest.raises(SolverError, match="stayed unbalanced"):
        solve(random_problem(7), gap=1e-3, balance=1e-10, persist=False)
    settled = solve(random_problem(7), gap=1e-3, balance=1e-10)
    assert settled.load_factor == pytest.approx(solve(random_problem(7)).load_factor, rel=2e-3)


def test_giving_up_says_what_was_tried(monkeypatch):
    monkeypatch.setattr(cone, "ATTEMPTS", [replace(each, iterations=2) for each in cone.ATTEMPTS])
    with pytest.raises(SolverError, match=r"says nothing of the slab.*after 2 iterations.*shorter steps"):
        solve(beam(1e4, 1e4))
