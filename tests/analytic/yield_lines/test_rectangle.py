import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from support import restraints

import fem_slab as fs
from fem_slab.analytic.yield_lines.rectangle import least_steel_ratio, rectangle_pattern
from fem_slab.analytic.yield_lines.work import work_equation
from fem_slab.section.capacities import ByFace

SIDES = ("south", "east", "north", "west")
STANDING = [
    dict(zip(SIDES, words, strict=True))
    for words in itertools.product(("simple", "clamped", "free"), repeat=4)
    if "clamped" in words or words.count("simple") > 1
]
UNIT = ByFace(1, 1, 1, 1)


def edges(letters):
    words = {"s": "simple", "c": "clamped", "f": "free"}
    return {side: words[letter] for side, letter in zip(SIDES, letters, strict=True)}


@pytest.mark.parametrize(
    ("letters", "coefficient"),
    [
        ("ssss", 24),
        ("cccc", 48),
        ("sfsf", 8),
        ("cfcf", 16),
        ("cfsf", 2 * (1 + 2**0.5) ** 2),
        ("cfff", 2),
        ("ssfs", 14.141),
        ("ssff", 4 * (1 + 10**0.5) / 3),
    ],
)
def test_a_square_carries_the_textbook_load(letters, coefficient):
    assert rectangle_pattern(1, 1, restraints(edges(letters)), UNIT).pressure == pytest.approx(
        coefficient, rel=1e-4
    )


def test_four_supported_edges_follow_johansens_reduced_spans():
    lx, ly, moments = 7.0, 4.0, ByFace(6e3, 12e3, 9e3, 15e3)
    a = 2 * ly / (1 + np.sqrt(1 + 15 / 12))
    b = 2 * lx / (2 * np.sqrt(1 + 9 / 6)) / np.sqrt(6 / 12)
    expected = 24 * 12e3 / (a * (np.sqrt(3 + (a / b) ** 2) - a / b)) ** 2
    assert rectangle_pattern(lx, ly, restraints(edges("ccsc")), moments).pressure == pytest.approx(expected)


def test_strong_bars_across_the_short_span_or_along_the_long_one_turn_the_ridge():
    across = rectangle_pattern(6, 4, restraints(edges("ssss")), ByFace(1, 4, 0, 0))
    along = rectangle_pattern(6, 4, restraints(edges("ssss")), ByFace(9, 1, 0, 0))
    assert across.reach["south"] == 2 and across.reach["west"] < 3
    assert along.reach["west"] == 3 and along.reach["south"] < 2


def test_weak_top_steel_lets_the_free_corner_break_off():
    pattern = rectangle_pattern(2, 3, restraints(edges("ssff")), ByFace(10, 10, 1, 2))
    assert pattern.pressure == pytest.approx(6 * (1 / 4 + 2 / 9))


@pytest.mark.parametrize("seed", range(len(STANDING)))
def test_every_closed_form_equals_the_work_equation_of_its_own_regions(seed):
    rng = np.random.default_rng(seed)
    lx, ly = rng.uniform(2, 9, 2)
    moments = ByFace(*rng.uniform(2e3, 4e4, 4))
    slab = fs.Slab(size=(lx, ly), edges=STANDING[seed], loads=[fs.Pressure(1e3)])
    pattern = rectangle_pattern(lx, ly, restraints(STANDING[seed]), moments)
    equation = work_equation(slab.plan, [moments], pattern.mechanism())
    assert equation.misfit < 1e-9
    assert 1e3 * equation.load_factor == pytest.approx(pattern.pressure, rel=1e-9)


@pytest.mark.parametrize("letters", ["scsc", "csfs", "scfs", "csff"])
@pytest.mark.parametrize("lx", [2.0, 8.0])
def test_no_roof_with_other_slopes_is_weaker(letters, lx):
    moments = ByFace(10e3, 14e3, 25e3, 18e3)
    plan = fs.Slab(size=(lx, 4), edges=edges(letters), loads=[fs.Pressure(1e3)]).plan
    best = rectangle_pattern(lx, 4, restraints(edges(letters)), moments)

    def pressure(logs):
        reach = dict(zip(best.reach, np.exp([0, *logs]), strict=True))
        return 1e3 * work_equation(plan, [moments], type(best)("", 0, lx, 4, reach).mechanism()).load_factor

    simplex = np.eye(len(best.reach))[:, 1:] - 0.3
    options = {"initial_simplex": simplex, "maxfev": 45}
    found = minimize(pressure, simplex[0], method="Nelder-Mead", options=options)
    assert best.pressure <= found.fun * (1 + 1e-9) <= 1.01 * best.pressure


def test_the_least_steel_formula_is_the_best_split_of_the_closed_form():
    lever, thickness, fy, pressure = 0.4, 0.5, 280e6, 5e5
    total = least_steel_ratio(6, 3, pressure, lever, thickness, fy) * thickness * fy * lever
    carried = [
        rectangle_pattern(
            6, 3, restraints(edges("ssss")), ByFace(share * total, (1 - share) * total, 0, 0)
        ).pressure
        for share in (0.07, 1 / 11, 0.11)
    ]
    assert carried[1] == pytest.approx(pressure)
    assert max(carried[0], carried[2]) < pressure
