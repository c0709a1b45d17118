"""The independent check, on fields that are written down by hand and on corrupted ones."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import case

from fem_slab.analyses.methods import chosen_method
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.adaptive import refine
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import TOLERANCE, Bracket
from fem_slab.models.plate.check import residuals
from fem_slab.models.plate.mechanism import Mechanism
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.polynomials import lattice
from fem_slab.progress import silent


def controls(mesh, degree, function):
    x, y = np.moveaxis(lattice(degree) @ mesh.corners, -1, 0)
    return function(x, y) @ np.linalg.inv(bernstein.values(degree, lattice(degree))).T


def textbook_square(strength):
    """The classical field of a simple square of side 5 at q = 24 m/L², and a smooth mechanism."""
    mesh = triangulate(Symmetry.of(case("square-simple").plan).whole, 1.5)
    m, a = 25e3, 2.5
    parts = (
        lambda x, y: m * (1 - ((x - a) / a) ** 2),
        lambda x, y: m * (1 - ((y - a) / a) ** 2),
        lambda x, y: -m * (x - a) * (y - a) / a**2,
    )
    moments = np.stack([controls(mesh, 2, part) for part in parts], axis=2)
    deflection = controls(mesh, 4, lambda x, y: x * (5 - x) * y * (5 - y))
    plate = Plate(mesh, Criterion(np.full((1, 2, 2), strength)))
    mechanism = Mechanism.joined(plate, deflection, np.zeros((mesh.elements, 3, 2)))
    return replace(Bracket.of(plate, mechanism), upper=2.4, lower=2.4, moments=moments)


def test_the_textbook_field_of_a_simple_square_is_in_equilibrium():
    found = residuals(textbook_square(30e3))
    assert found["equilibrium"] < 1e-11
    assert found["yield"] == 0
    assert found["compatibility"] < 1e-12


def test_the_textbook_field_exceeds_a_lower_strength_and_a_smooth_mechanism_does_not_give_its_load():
    found = residuals(textbook_square(20e3))
    assert found["yield"] >= 25 / 20 - 1
    assert residuals(textbook_square(25e3))["work"] > 0.1


@cache
def proven(name):
    slab = case("three-edges").replace(top=None) if name == "bare" else case(name)
    return refine(slab.plan, chosen_method(slab, "plate", "10 %", None, 5000), silent).last.proof


def with_mechanism(bracket, **changes):
    return replace(bracket, mechanism=replace(bracket.mechanism, **changes))


@pytest.mark.parametrize("name", ["two-spans", "point-load", "bare", "karst-cover"])
def test_any_one_corrupted_moment_fails_the_check(name):
    bracket, rng = proven(name), np.random.default_rng(0)
    assert max(residuals(bracket).values()) <= TOLERANCE
    for _ in range(12):
        moments = bracket.moments.copy()
        moments.flat[rng.integers(moments.size)] += 1e-3 * bracket.plate.strengths.max()
        assert residuals(replace(bracket, moments=moments))["equilibrium"] > TOLERANCE


def test_any_one_corrupted_shear_force_fails_the_check():
    bracket, rng = proven("karst-cover"), np.random.default_rng(0)
    for _ in range(12):
        shears = bracket.shears.copy()
        shears.flat[rng.integers(shears.size)] += 1e-3 * bracket.plate.shear.max()
        assert residuals(replace(bracket, shears=shears))["equilibrium"] > TOLERANCE


def test_shear_forces_beyond_the_limit_fail_the_check_though_they_balance():
    bracket = proven("karst-cover")
    found = residuals(bracket.with_forces(bracket, 1.01))
    assert found["equilibrium"] <= TOLERANCE
    assert found["yield"] == pytest.approx(0.01, abs=2e-3)


def test_a_slip_that_a_thick_plate_does_not_pay_for_fails_the_check():
    bracket = proven("karst-cover")
    lines = bracket.mechanism.line_deflection
    assert residuals(with_mechanism(bracket, line_deflection=0.99 * lines))["work"] > 1e-3


def test_a_field_scaled_with_its_load_balances_but_yields():
    bracket = proven("two-spans")
    found = residuals(replace(bracket, lower=1.01 * bracket.lower, moments=1.01 * bracket.moments))
    assert found["equilibrium"] <= TOLERANCE < found["yield"]


def test_overstated_bounds_fail_the_check():
    bracket = proven("two-spans")
    assert residuals(replace(bracket, lower=1.0001 * bracket.lower))["equilibrium"] == pytest.approx(
        1e-4, rel=0.01
    )
    assert residuals(replace(bracket, upper=0.9999 * bracket.upper))["work"] == pytest.approx(1e-4, rel=0.01)


def test_a_moment_on_a_simple_edge_fails_although_it_adds_no_force():
    bracket = textbook_square(40e3)
    shifted = replace(bracket, moments=bracket.moments + np.array([400.0, 400.0, 0]))
    assert residuals(shifted)["equilibrium"] == pytest.approx(0.01)


def test_a_torn_or_lifted_mechanism_fails_the_check():
    bracket = proven("two-spans")
    whole = bracket.mechanism.deflection
    step, torn = 1e-3 * np.abs(whole).max(), whole.copy()
    torn[torn.min(axis=1).argmax()] += step
    for deflection in (torn, whole + step):
        assert residuals(with_mechanism(bracket, deflection=deflection))["compatibility"] > 1e-4


def test_a_field_that_is_not_a_number_fails_the_check():
    bracket = proven("two-spans")
    moments, deflection = bracket.moments.copy(), bracket.mechanism.deflection.copy()
    moments[3, 1, 2] = deflection[3, 7] = np.nan
    assert set(
        residuals(with_mechanism(replace(bracket, moments=moments), deflection=deflection)).values()
    ) == {np.inf}


def test_moments_beside_a_bare_free_edge_hold_between_the_control_points():
    bracket = proven("bare")
    assert bracket.squares.any()
    mx, my, mxy = np.moveaxis(bernstein.values(2, lattice(40)) @ bracket.moments, -1, 0)
    radius, strength = np.hypot((mx - my) / 2, mxy), bracket.plate.strengths.max()
    assert ((mx + my) / 2 - radius).min() >= -TOLERANCE * strength
    assert ((mx + my) / 2 + radius).max() <= (1 + TOLERANCE) * strength
    assert residuals(replace(bracket, squares=2 * bracket.squares))["yield"] > TOLERANCE
