from dataclasses import replace

import numpy as np
import pytest
from general_solver import solve_with_clarabel
from random_slabs import any_slab
from support import case

from fem_slab.mesh.symmetry import Symmetry
from fem_slab.models import adaptive
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.bracket import solve_lower, solve_upper
from fem_slab.models.plate.first_mesh import first_mesh
from fem_slab.models.plate.mechanism import dissipation, gap_shares
from fem_slab.models.plate.model import PlateModel
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.refinement import refine
from fem_slab.models.plate.upper import Mechanisms
from fem_slab.progress import silent
from fem_slab.solvers import cone

thin_and_thick = pytest.mark.parametrize("shear", [None, np.array([45e3])], ids=["thin", "thick"])


def mesh_of(name):
    return first_mesh(Symmetry.of(case(name).plan), 1000)


def bracket_on(mesh, shear):
    plate = Plate(mesh, Criterion(np.array([[[20e3, 12e3], [25e3, 8e3]]]), shear))
    return solve_lower(solve_upper(plate, 1e-6)[0], 1e-6)


@thin_and_thick
def test_the_shares_of_the_gap_are_positive_and_add_up_to_it(shear):
    bracket = bracket_on(mesh_of("l-shape"), shear)
    plate = bracket.plate
    shares = gap_shares(plate, bracket.mechanism.strains(plate), bracket.moments, bracket.shears)
    assert shares.min() > -1e-12
    assert shares.sum() == pytest.approx(bracket.upper - bracket.lower, rel=1e-4)


@thin_and_thick
def test_the_strains_at_which_the_moments_give_out_dissipate_the_lower_bound(shear):
    bracket = bracket_on(mesh_of("l-shape"), shear)
    work = dissipation(bracket.plate, bracket.dual_mechanism.strains)
    assert np.sum(work) == pytest.approx(bracket.lower, rel=1e-4)


@pytest.mark.parametrize("seed", [71, 237, 695, 791])
def test_slivers_and_bare_edges_do_not_draw_the_refinement_from_where_the_lower_bound_is_held_down(seed):
    method = adaptive.Method(PlateModel(), max_elements=2000)
    assert adaptive.refine(any_slab(seed).plan, method, silent).error <= 0.02


def test_no_triangle_across_a_corner_between_free_edges_without_top_steel_holds_the_lower_bound_down():
    plan, method = any_slab(432).plan, adaptive.Method(PlateModel(), 0.5)
    first = method.start(plan)
    (state,) = adaptive.refine(plan.constant_alone(), method, silent, first, lambda *_: True).states
    assert state.lower > state.load_factor / 2


def test_an_edge_beam_beside_a_face_without_steel_has_a_thin_row_to_part_from_the_slab_in():
    method = adaptive.Method(PlateModel(), 0.04, max_elements=2000)
    assert adaptive.refine(any_slab(327).plan, method, silent).error <= 0.04


def test_a_trace_of_the_missing_steel_leaves_a_bare_free_edge_its_fans():
    bracket = PlateModel().solve(adaptive.Method(PlateModel()).start(any_slab(745).plan).mesh, 0.02).bracket
    assert bracket.squares.any()
    assert solve_lower(bracket, 1e-3, eased_edges=True).lower < 0.95 * bracket.lower


@thin_and_thick
def test_refinement_covers_the_slab_without_cracks_and_worsens_neither_bound(shear):
    old = bracket_on(mesh_of("rectangle-clamped"), shear)
    for _ in range(3):
        mesh = refine([old], 0.6)
        new = bracket_on(mesh, shear)
        assert mesh.areas.sum() == pytest.approx(mesh.plan.region.area)
        assert mesh.facet_lengths(mesh.grid.boundary_facets()).sum() == pytest.approx(mesh.plan.region.length)
        assert old.lower < new.lower < new.upper < old.upper
        old = new


def test_the_bracket_of_a_coarser_mesh_stands_where_the_solver_gives_up(monkeypatch):
    plan, method = case("rectangle-clamped").plan, adaptive.Method(PlateModel(), 0.03)

    def give_up_from_now_on(_):
        monkeypatch.setattr(cone, "ATTEMPTS", [replace(each, iterations=1) for each in cone.ATTEMPTS])

    found = adaptive.refine(plan, method, give_up_from_now_on)
    assert len(found.states) == 1 and found.last.proof
    assert [each.code for each in found.warnings()] == ["accuracy-not-reached"]


@thin_and_thick
def test_clarabel_finds_the_same_upper_bound(shear):
    bracket = bracket_on(mesh_of("three-edges"), shear)
    problem = Mechanisms(bracket.plate, 1.0).problem
    assert bracket.upper == pytest.approx(solve_with_clarabel(problem).load_factor, rel=1e-5)
