import json
import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from random_slabs import random_slab
from support import CASES, case, codes, run

import fem_slab as fs
from fem_slab.analyses.layout.zoning import strip_cells


def band(x0, x1, **keys):
    return fs.Zone(outline=[(x0, 0), (x1, 0), (x1, 3), (x0, 3)], **keys)


def strip(**changes):
    """Five metres between simple edges, three wide, under 10 kPa."""
    return case("one-way").replace(**changes)


def strip_of_bars(**changes):
    materials = {"thickness": 0.2, "concrete": fs.Concrete(fc="20 MPa"), "steel": fs.Steel(fy="400 MPa")}
    bars = fs.Bars(ratio="0.5 %", cover={"x": "20 mm", "y": "30 mm"}, diameter="10 mm")
    return strip(**{"bottom": bars, "top": None, **materials, **changes})


@cache
def simple_square():
    return fs.layout(case("square-simple"))


def test_a_simple_square_beats_the_uniform_design_but_not_the_optimum_for_bars_in_any_direction():
    result, q, span = simple_square(), 10e3, 5
    # With no top steel the references give a uniform square at most 21.53 m/L².
    lightest_uniform = 2 * q * span**4 / 24
    assert 5 * q * span**4 / 96 <= result.least <= result.provided < lightest_uniform <= result.uniform
    assert result.uniform < 1.06 * 2 * q * span**4 / 21.39
    assert result.saving == pytest.approx(1 - result.least / result.uniform)


def test_the_designed_slab_carries_its_load_with_little_to_spare():
    result = simple_square()
    fresh = fs.bounds(result.designed)
    assert 1 <= result.lower <= fresh.upper < 1.06
    assert result.residual <= 1e-6


@pytest.mark.slow
def test_finer_zones_approach_the_optimum_from_above():
    steps = list(pairwise(np.linspace(0, 5, 9)))
    zones = [fs.Zone(outline=[(a, c), (b, c), (b, d), (a, d)]) for a, b in steps for c, d in steps]
    assert (
        5 * 10e3 * 5**4 / 96
        <= fs.layout(case("square-simple").replace(zones=zones)).least
        < simple_square().least
    )


def test_each_zone_of_a_beam_gets_its_largest_moment():
    result = fs.layout(strip(zones=[band(1, 4)]))
    ends, middle = result.zones
    assert ends.least.bottom_x == pytest.approx(10e3 * 1 * 4 / 2, rel=0.005)
    assert middle.least.bottom_x == pytest.approx(10e3 * 25 / 8, rel=0.005)
    assert middle.provided == (31.4e3, 0, 0, 0)
    assert result.uniform == pytest.approx(15 * 10e3 * 25 / 8, rel=0.005)


def test_several_load_cases_give_the_envelope_and_not_the_sum():
    left, right = (
        fs.LineLoad(force, along=[(x, 0), (x, 3)], case=name)
        for force, x, name in [(30e3, 1, "left"), (20e3, 4, "right")]
    )
    result = fs.layout(strip(zones=[band(0, 2), band(3, 5)], loads=[left, right]))
    moments = [zone.least.bottom_x for zone in result.zones]
    assert moments == pytest.approx([30e3 * 3 / 5, 30e3 * 4 / 5, 20e3 * 4 / 5], rel=0.005)
    assert set(result.lower_by_case) == {"left", "right"} and 1 <= result.lower < 1.02


def test_the_constant_load_is_carried_without_the_load_that_relieves_it():
    span, overhang = band(0, 5).outline, band(5, 7).outline
    slab = strip(
        size=(7, 3),
        edges=["free", "free", "free", "simple"],
        walls=[fs.Wall(along=[(5, 0), (5, 3)])],
        loads=[fs.Pressure(10e3, region=span, constant=True), fs.Pressure(5e3, region=overhang)],
    )
    (zone,) = fs.layout(slab, strips=False).zones
    assert zone.least.bottom_x == pytest.approx(10e3 * 25 / 8, rel=0.01)
    assert zone.least.top_x == pytest.approx(5e3 * 4 / 2, rel=0.02)


def test_bars_follow_the_hand_formula_and_round_up_to_stock():
    result = fs.layout(
        strip_of_bars(), strips=False, diameters=["10 mm", "12 mm"], spacings=["150 mm", "200 mm"]
    )
    (zone,), depth, moment = result.zones, 0.175, 10e3 * 25 / 8
    area = 20e6 / 400e6 * (depth - math.sqrt(depth**2 - 2 * moment / 20e6))
    assert zone.least == pytest.approx((area, 0.0015 * 0.2, 0, 0), rel=0.005)
    assert zone.bars == ("10@150", "10@200", "0", "0")
    pull = math.pi * 0.01**2 / 4 / 0.15 * 400e6
    # The compression fills the slices of a top layer 60 mm thick, which end 3.6, 9.6 and 20.4 mm down.
    pushes = np.diff([0, 0.0036 * 20e6, 0.0096 * 20e6, pull])
    levers = depth - np.array([0.0018, 0.0066, 0.015])
    assert result.lower == pytest.approx(pushes @ levers / moment, rel=0.002)


def test_thicker_bars_keep_their_cover_and_push_the_inner_layer_in():
    result = fs.layout(strip_of_bars(), strips=False, diameters=["16 mm"])
    assert result.designed.plan.parts[0].bottom.axis == pytest.approx((0.028, 0.044))


def test_self_weight_counts_the_steel_that_is_chosen():
    slab = strip_of_bars(loads=[fs.Pressure(5e3), fs.SelfWeight(constant=True)])
    result = fs.layout(slab, strips=False, minimum=0)
    area = result.zones[0].least.bottom_x
    pressure = 5e3 + 9.80665 * (2400 * 0.2 + (7850 - 2400) * area / 2)
    assert area * 400e6 * (0.175 - area * 10) == pytest.approx(pressure * 25 / 8, rel=0.005)
    assert result.lower >= 1


def test_a_minimum_moment_holds_in_every_face_that_is_given_steel():
    (zone,) = fs.layout(strip(top=None), strips=False, minimum="5 kN*m/m").zones
    assert zone.provided[1:] == (5e3, 0, 0)


def test_no_steel_is_enough_for_a_slab_that_is_too_thin_or_has_none_where_it_hogs():
    with pytest.raises(fs.NoAnswerError, match="No amount of steel"):
        fs.layout(strip_of_bars(loads=[fs.Pressure("200 kPa")]), strips=False)
    with pytest.raises(fs.NoAnswerError, match="No amount of steel"):
        fs.layout(case("cantilever").replace(top=None), strips=False)
    with pytest.raises(fs.NoAnswerError, match="No bars give"):
        fs.layout(strip_of_bars(), strips=False, diameters=["6 mm"], minimum="0.5 %")


def test_what_the_thinnest_bars_cannot_carry_in_one_face_goes_to_the_other():
    bars = strip_of_bars().bottom
    slab = strip_of_bars(edges=["free", "clamped", "free", "clamped"], top=bars)
    result = fs.layout(slab, strips=False, diameters=["6 mm"], minimum=0)
    (zone,) = result.zones
    # 6@75 gives 25.8 kN·m/m, and the two faces together need q·L²/8 = 31.25.
    assert zone.bars[0].startswith("6@") and zone.bars[2].startswith("6@")
    assert 1 <= result.lower < 1.15


@pytest.mark.parametrize(
    "options",
    [{"minimum": "0.2 %"}, {"minimum": 0.002}, {"diameters": [12]}, {"spacings": []}, {"strips": "no"}],
)
def test_a_senseless_option_is_refused_by_name(options):
    with pytest.raises(fs.InputError, match=next(iter(options))):
        fs.layout(strip(), **options)


def test_a_layout_on_a_coarse_mesh_is_safe_and_says_that_it_may_be_heavy():
    result = fs.layout(case("square-clamped"), strips=False, max_elements=10)
    assert result.lower >= 1 and "gap-not-reached" in codes(result)


def test_column_strips_reach_a_quarter_of_the_shorter_span():
    cells = strip_cells(case("flat-slab").plan)
    assert sorted({cell.bounds[0] for cell in cells}) == pytest.approx([0, 2.25, 5.75, 8.25, 11.75])
    assert sum(cell.area for cell in cells) == pytest.approx(14 * 12)


def test_the_command_saves_a_case_that_bounds_proves_again(tmp_path):
    given, saved, picture = tmp_path / "given.toml", tmp_path / "saved.toml", tmp_path / "layout.png"
    fs.write_case(strip_of_bars(), given)
    values = json.loads(
        run("layout", given, "--diameters", "8,10", "--json", "--output", saved, "--plot", picture).stdout
    )
    assert values["least"] <= values["provided"] and values["lower"] >= 1
    assert {zone["bars"]["bottom_x"].split("@")[0] for zone in values["zones"]} <= {"8", "10"}
    assert fs.bounds(fs.read_case(saved)).upper >= values["lower"]
    assert picture.stat().st_size > 20_000
    assert "moment volume" in run("layout", CASES / "one-way.toml", "--no-strips").stdout


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "by_moments"), [(1, True), (7, True), (8, True), (1, False), (3, False)])
def test_no_mechanism_breaks_a_random_layout_below_its_load(seed, by_moments):
    result = fs.layout(random_slab(seed, by_moments=by_moments), gap="5 %")
    assert 1 <= result.lower <= fs.bounds(result.designed, gap="10 %").upper
