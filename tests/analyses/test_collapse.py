import json
import pickle
from functools import cache

import meshio
import numpy as np
import pytest
from random_slabs import random_slab
from support import REFERENCES, case, codes, run, vouched

import fem_slab as fs


@cache
def collapse(name):
    return fs.collapse(vouched(case(name)))


def assert_closes_round_the_reference(result, name, gap):
    lower, upper = REFERENCES[name]
    assert result.upper / result.lower - 1 == pytest.approx(result.error_estimate)
    assert result.error_estimate <= gap
    assert result.load_factor <= result.lower
    assert "accuracy-not-reached" not in codes(result)
    if result.slab.given_by_moments:
        assert result.lower <= upper * (1 + 1e-6) and lower * (1 - 1e-6) <= result.upper
    else:  # These two references let every bar yield.
        assert 0.98 * lower <= result.lower <= result.upper <= 1.02 * upper


@pytest.mark.parametrize("name", REFERENCES)
def test_the_bracket_closes_to_2_percent_round_each_reference(name):
    assert_closes_round_the_reference(collapse(name), name, 0.02)


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCES)
def test_the_bracket_closes_to_half_a_percent_on_request(name):
    assert_closes_round_the_reference(fs.collapse(vouched(case(name)), accuracy="0.5%"), name, 0.005)


def test_shear_governs_the_karst_cover_at_its_strength_times_the_cheeger_constant():
    result = collapse("karst-cover")
    assert result.governs == "shear"
    assert result.upper * 500e3 == pytest.approx(651e3 * 0.9498, rel=0.02)
    assert collapse("floor-panel").governs == "bending"


def test_a_slab_1000_times_wider_than_it_is_thick_does_not_lock():
    bars = fs.Bars(ratio="0.05 %", axis="1 mm")
    slab = case("floor-panel").replace(thickness="5 mm", bottom=bars, top=bars, edges="simple")
    slab = vouched(slab)
    result = fs.collapse(slab)
    moment = fs.materials(slab).sections[0].plastic_moment.bottom_x
    assert result.upper * 10e3 == pytest.approx(24 * moment / 25, rel=0.02)


@pytest.mark.parametrize("inset", [0.9, 1.0])
def test_top_bars_that_stop_a_little_short_are_not_hidden_by_the_whole_slabs_mechanism(inset):
    low, high = inset, 5 - inset
    zone = case("curtailed").zones[0].replace(outline=[[low, low], [high, low], [high, high], [low, high]])
    result = fs.collapse(case("curtailed").replace(zones=[zone]))
    # The middle is a simple square without top steel, which carries 21.39 to 21.53 m/L².
    lower, upper = (factor * 15e3 / (high - low) ** 2 / 10e3 for factor in (21.39, 21.53))
    assert lower * 0.995 <= result.upper <= upper * (1 + result.error_estimate)


def test_refinement_ends_where_shear_governs_and_bending_is_not_far_behind():
    slab = vouched(case("karst-cover")).with_steel_scaled(1 / 1.862)
    result = fs.collapse(slab, max_elements=1500)
    assert "accuracy-not-reached" not in codes(result)
    strength = fs.materials(slab).sections[0].shear_strength
    assert result.upper * 500e3 == pytest.approx(strength * 0.9498, rel=0.02)


def test_reactions_balance_the_load_and_follow_statics():
    beam = collapse("one-way")
    assert beam.imbalance < 1e-6
    whole = beam.upper * sum(load.total for load in beam.slab.plan.loads)
    assert list(beam.reactions.values()) == pytest.approx([whole / 2] * 2, rel=1e-6)
    slipping = collapse("karst-cover")
    assert sum(slipping.reactions.values()) == pytest.approx(slipping.upper * 500e3 * 18, rel=1e-6)


def test_a_load_on_a_support_goes_into_it_and_leaves_the_collapse_load_alone():
    slab = vouched(case("karst-cover"))
    wall = fs.LineLoad("400 kN/m", along=[[0, 0], [6, 0]], constant=True)
    result = fs.collapse(slab.replace(loads=[*slab.loads, wall]))
    assert result.upper == pytest.approx(collapse("karst-cover").upper, rel=0.01)
    assert result.reactions["south"] - result.reactions["north"] == pytest.approx(2400e3, rel=0.02)
    with pytest.raises(fs.NoAnswerError, match="stands on the supports"):
        fs.collapse(slab.replace(loads=[wall.replace(constant=False)]))


def test_the_load_factor_does_not_multiply_a_constant_load():
    slab = case("one-way")
    result = fs.collapse(slab.replace(loads=[*slab.loads, slab.loads[0].replace(constant=True)]))
    assert result.load_factor == pytest.approx(REFERENCES["one-way"][0] - 1, abs=1e-3)


def test_a_constant_load_that_breaks_the_slab_alone_is_refused_even_if_the_other_load_would_help():
    tip = fs.Pressure("30 kPa", region=[[4, 0], [6, 0], [6, 1], [4, 1]])
    span = fs.Pressure("6 kPa", region=[[0, 0], [4, 0], [4, 1], [0, 1]], constant=True)
    slab = fs.Slab(
        size=(6, 1),
        edges=["free", "free", "free", "simple"],
        walls=[fs.Wall(along=[[4, 0], [4, 1]])],
        bottom=fs.Bars(moment="5 kN*m/m"),
        top=fs.Bars(moment="10 kN*m/m"),
        loads=[tip, span],
    )
    # Without a load on the overhang the span is a simple one, and carries 8·m/L² = 2.5 kPa.
    with pytest.raises(fs.NoAnswerError, match=r"constant loads alone .* at most 42\.\d %"):
        fs.collapse(slab)


@pytest.mark.slow
@pytest.mark.parametrize("analysis", [fs.collapse, fs.design])
def test_a_free_corner_without_top_steel_is_refused_with_that_cause_and_no_solver_failure(analysis):
    with pytest.raises(fs.NoAnswerError, match="carries no load"):
        analysis(random_slab(94, by_moments=True))


def test_a_cantilever_without_top_steel_has_no_answer():
    with pytest.raises(fs.NoAnswerError, match="carries no load"):
        fs.collapse(case("cantilever").replace(top=None))


def test_a_slab_given_by_bars_refuses_a_force_without_a_size():
    with pytest.raises(fs.InputError, match=r"\(2, 3\) has no size"):
        fs.collapse(case("floor-panel").replace(loads=[fs.Force("10 kN", at=(2, 3))]))


@pytest.mark.parametrize("options", [{"max_elements": 40}, {"mesh_size": "1.25 m"}, {"mesh_size": "3 m"}])
def test_a_bracket_that_does_not_close_warns_and_is_still_a_bracket(options):
    result = fs.collapse(case("square-clamped"), **options)
    assert "accuracy-not-reached" in codes(result)
    assert result.lower < 4.2851 < result.upper
    assert result.error_estimate > 0.02


def test_a_slab_without_any_steel_has_no_answer():
    with pytest.raises(fs.NoAnswerError, match="has no steel"):
        fs.collapse(case("karst-cover").with_steel_scaled(0))


def test_restrained_edges_make_the_slab_arch_and_warn():
    result = fs.collapse(case("floor-panel").replace(restrained=True), accuracy="10 %")
    assert "restrained" in codes(result)
    assert result.upper > 2 * REFERENCES["floor-panel"][1]


def test_the_steps_from_the_hand_method_are_the_other_faces_bars_and_the_corner_fans():
    comparison = collapse("floor-panel").comparison
    loads = [load for _, load in comparison.steps]
    assert loads[:2] == pytest.approx([48 * 18.4 / 250, 48 * 20.9 / 250], rel=0.005)
    assert loads[2] == pytest.approx(42.851 * 20.9 / 250, rel=0.01)
    assert loads[3] == collapse("floor-panel").upper


def test_the_work_lies_near_the_hand_lines_where_their_pattern_is_exact():
    comparison = collapse("square-simple").comparison
    assert comparison.work_near_lines > 0.95
    assert comparison.area_near_lines < 0.55


def test_the_fields_show_the_whole_slab_with_the_hinge_of_a_beam_at_midspan():
    result = collapse("one-way")
    fields, outline = result.fields, result.slab.plan.outline
    centres = fields.points[fields.cells].mean(axis=1)[:, :2]
    assert [*fields.points.min(axis=0)[:2], *fields.points.max(axis=0)[:2]] == pytest.approx(outline.bounds)
    assert fields.cell_data["plastic_work"].sum() == pytest.approx(1)
    assert fields.point_data["deflection"].max() == pytest.approx(1)
    supported = np.array(result.slab.plan.supports[0].geometry.coords)
    axis = int(np.ptp(supported, axis=0).argmin())
    offset = np.abs(centres[:, axis] - outline.centroid.coords[0][axis])
    assert fields.cell_data["plastic_work"][offset < 0.5].sum() > 0.99


def test_a_result_survives_pickling():
    assert pickle.loads(pickle.dumps(collapse("karst-cover"))).to_dict() == collapse("karst-cover").to_dict()


def test_the_command_prints_json_and_saves_the_picture_and_the_fields(tmp_path):
    ran = run(
        "collapse", "karst-cover", "--json", "--plot", tmp_path / "a.png", "--export", tmp_path / "a.vtu"
    )
    values = json.loads(ran.stdout)
    assert (ran.exit_code, values["governs"]) == (0, "shear")
    assert values["load_factor"] == fs.collapse("karst-cover").load_factor
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert meshio.read(tmp_path / "a.vtu").cell_data["plastic_strain_increment"][0].max() > 0


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("--accuracy", "2", 'accuracy = "2"'),
        ("--model", "soild", "did you mean solid"),
        ("--mesh-size", "3 kg", "length"),
    ],
)
def test_a_bad_option_is_named_with_status_2(option, value, words):
    ran = run("collapse", "karst-cover", option, value)
    assert ran.exit_code == 2
    assert words in ran.stderr
