import json
from functools import cache

import pytest
from support import case, codes, run

import fem_slab as fs


@cache
def karst():
    return fs.design(case("karst-cover"))


def test_the_karst_cover_needs_0234_and_0351_percent_and_links():
    result = karst()
    assert result.ratio == pytest.approx([0.00234, 0.00234, 0.00351, 0.00351], rel=0.04)
    assert result.links and result.verdict == "carries" and not result.warnings


def test_tension_governs_the_karst_cover_whose_shear_reduction_is_near_4_2():
    assert karst().shear_reduction_factor == pytest.approx(4.2, rel=0.1)
    assert karst().governs == "tension"
    assert karst().by_shear == {"bottom": 0, "top": 0}


def test_the_designed_slab_just_stands_and_the_steel_with_margin_is_proven():
    # The bars are sized on the plate without the links, which are its only zones.
    assert fs.collapse(karst().designed.replace(zones=[])).upper == pytest.approx(1, abs=0.005)
    assert 1 <= fs.collapse(karst().designed_with_margin.replace(zones=[])).lower <= 1.01
    assert karst().own_face.ratio_with_margin.top_x == karst().ratio_with_margin.top_x > karst().ratio.top_x


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["floor-panel", "two-sections", "l-shape", "opening", "edge-beams", "curtailed"]
)
def test_a_fresh_collapse_proves_the_steel_with_margin(name):
    # The floor panel needs less than the steel that matches its cracking moment, under its own load.
    slab = case(name).replace(loads=[fs.Pressure("25 kPa")]) if name == "floor-panel" else case(name)
    assert 1 <= fs.collapse(fs.design(slab).designed_with_margin).lower <= 1.02


def test_the_answer_does_not_depend_on_the_steel_that_it_starts_from():
    result = fs.design(case("karst-cover").with_steel_scaled(0.1))
    assert result.reduction_factor < 1
    assert result.ratio == pytest.approx(karst().ratio, rel=0.02)


def test_a_clamped_square_needs_the_moment_of_the_exact_solution():
    slab = case("square-clamped")
    result = fs.design(slab)
    exact = slab.plan.uniform_pressure[0] * slab.size[0] ** 2 / 42.851
    assert result.moment == pytest.approx([exact] * 4, rel=0.01)
    assert result.shear_reduction_factor is None
    assert result.to_dict()["moment_with_margin"]["top_x"] >= exact


def fixed_beam(**changes):
    moment = fs.Bars(moment="20 kN*m/m")
    edges = ["free", "clamped", "free", "clamped"]
    return fs.Slab(
        size=(4, 1), edges=edges, bottom=moment, top=moment, loads=[fs.Pressure("15 kPa")]
    ).replace(**changes)


def test_a_held_face_keeps_its_steel_and_the_other_makes_up_the_free_moment():
    result = fs.design(fixed_beam(), hold="top")
    assert (result.moment.bottom_x, result.moment.top_x) == pytest.approx((30e3 - 20e3, 20e3), rel=0.02)


def test_a_face_that_is_not_needed_gets_no_steel_and_a_warning():
    result = fs.design(fixed_beam(top=fs.Bars(moment="40 kN*m/m")), hold="top")
    assert (result.reduction_factor, result.moment.bottom_x) == (None, 0)
    assert "no-steel-needed" in codes(result)


@pytest.mark.parametrize("variable", ["1 kPa", "0 kPa"])
def test_constant_loads_are_designed_for_too(variable):
    loads = [fs.Pressure("14 kPa", constant=True), fs.Pressure(variable)]
    result = fs.design(fixed_beam(loads=loads))
    assert result.moment.top_x == pytest.approx(sum(load.pressure for load in loads), rel=0.005)
    assert 1 <= result.collapse.upper <= 1.02
    assert result.load_factor >= 1


def test_a_constant_load_is_carried_before_the_variable_one_relieves_it():
    # Alone, 10 kPa on a simple span of 5 m needs 10·5²/8 kN·m/m.
    result = fs.design(case("relief"))
    assert result.moment.bottom_x == pytest.approx(31.25e3, rel=0.01)
    assert result.moment_with_margin.bottom_x >= 31.25e3


def test_zones_are_scaled_alike_and_reported():
    zone = fs.Zone(outline=[[1, 0], [3, 0], [3, 1], [1, 1]], bottom=fs.Bars(moment="40 kN*m/m"))
    values = fs.design(fixed_beam(zones=[zone])).to_dict()
    # The hinges form where the zone ends, at three quarters of the free moment of 30 kN·m/m.
    assert values["moment"]["bottom_x"] == pytest.approx(22.5e3 / 2, rel=0.02)
    assert values["zones"][0]["moment"]["bottom_x"] == pytest.approx(2 * values["moment"]["bottom_x"])


def test_the_plain_bisection_halves_1_to_17_and_reports_the_end_that_stands():
    result = fs.design(fixed_beam(loads=[fs.Pressure("3.1 kPa")]), bisection="midpoint")
    assert [trial.factor for trial in result.trials[:3]] == [9, 5, 7]
    assert 20 / 3.1 - 0.1 <= result.reduction_factor <= 20 / 3.1


@pytest.mark.slow
def test_the_restrained_karst_cover_stands_without_steel_but_is_given_what_it_needs_without_arching():
    result = fs.design(case("karst-cover").replace(restrained=True), accuracy="10 %")
    assert result.ratio == (0, 0, 0, 0)
    assert "restraint-ignored" in codes(result)
    assert fs.collapse(result.designed_with_margin.sliding(), accuracy="10 %").load_factor >= 1


@pytest.mark.slow
def test_no_steel_saves_a_slab_that_fails_in_shear(tmp_path):
    # About 2,500 kN/m of shear, where the struts of any truss crush at 0.65·fc·z/2 = 1,840 kN/m or less.
    fs.write_case(case("karst-cover").replace(loads=[fs.Pressure("2000 kPa")]), tmp_path / "heavy.toml")
    ran = run("design", tmp_path / "heavy.toml", "--accuracy", "10%")
    assert ran.exit_code == 3
    assert all(words in " ".join(ran.stderr.split()) for words in ("In shear", "The least thickness"))


def test_the_command_saves_a_slab_that_carries_the_load(tmp_path):
    fs.write_case(fixed_beam(loads=[fs.Pressure("30 kPa")]), tmp_path / "beam.toml")
    assert run("design", tmp_path / "beam.toml", "--output", tmp_path / "built.toml").exit_code == 0
    assert 30e3 <= fs.read_case(tmp_path / "built.toml").top.moment.x <= 30.6e3


def test_a_face_without_steel_cannot_be_scaled():
    with pytest.raises(fs.InputError, match="top face has none"):
        fs.design(fixed_beam(top=None), hold="bottom")


def test_the_json_has_the_steel_by_face_and_direction_and_the_trials():
    values = json.loads(karst().to_json())
    assert values["area"]["top_y"] == pytest.approx(0.5 * values["ratio"]["top_y"])
    assert values["ratio"]["bottom_x"] == pytest.approx(0.01 / values["reduction_factor"])
    assert {trial["stands"] for trial in values["trials"]} == {True, False}
    assert "0.834 % to 0.952 %" in " ".join(karst().summary(details=True).text().split())


@pytest.mark.parametrize("given", [1e-2, 1, 1e3])
def test_moments_that_alone_resist_are_sized_on_one_mesh_however_far_off_they_were_given(given):
    bars = fs.Bars(moment=given * 1e4)
    result = fs.design(
        fs.Slab(size=(5, 5), edges="clamped", bottom=bars, top=bars, loads=[fs.Pressure(12e3)])
    )
    exact = 12e3 * 5**2 / 42.851
    assert exact / 1.02 <= result.moment.bottom_x <= 1.005 * exact
    assert exact <= result.designed_with_margin.plan.parts[0].bottom.moment[0] <= 1.03 * exact
    assert len({each.elements for each in result.trials}) == 1
