import numpy as np
import pytest
from support import case

from fem_slab.mesh.frame import Frame
from fem_slab.models.plate.bracket import solve_bracket
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.refinement import refine
from fem_slab.solvers.general import solve_with_clarabel


def trial_on(mesh, precision=1e-6):
    return solve_bracket(Plate(mesh, np.array([[[20e3, 12e3], [25e3, 8e3]]])), precision)


def test_the_shares_of_the_gap_are_positive_and_add_up_to_it():
    trial = trial_on(first_mesh(Frame.of(case("l-shape").plan), 1000))
    bracket, family = trial.bracket, trial.family
    shares = family.gap_shares(family.coefficients(bracket.deflection), bracket.moments)
    assert shares.min() > -1e-12
    assert shares.sum() == pytest.approx(bracket.upper - bracket.lower, rel=1e-5)


def test_refinement_covers_the_slab_without_cracks_and_worsens_neither_bound():
    mesh = first_mesh(Frame.of(case("rectangle-clamped").plan), 1000)
    old = trial_on(mesh)
    for _ in range(3):
        mesh = refine([old], 0.6)
        new = trial_on(mesh)
        assert mesh.areas.sum() == pytest.approx(mesh.plan.region.area)
        assert mesh.facet_lengths(mesh.grid.boundary_facets()).sum() == pytest.approx(mesh.plan.region.length)
        assert old.bracket.lower < new.bracket.lower < new.bracket.upper < old.bracket.upper
        old = new


def test_clarabel_finds_the_same_upper_bound():
    trial = trial_on(first_mesh(Frame.of(case("three-edges").plan), 1000))
    assert trial.bracket.upper == pytest.approx(
        solve_with_clarabel(trial.family.problem).load_factor, rel=1e-5
    )
