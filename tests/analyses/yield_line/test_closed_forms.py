import json
import subprocess
import sys
from functools import partial

import pytest
from support import CASES, REFERENCES, case, codes, run

import fem_slab as fs

by_hand = partial(fs.yield_line, prove=False)
RECTANGLES = [
    "square-simple", "square-clamped", "one-way", "cantilever", "square-no-top-steel", "three-edges",
    "rectangle-clamped",
]  # fmt: skip


def test_the_floor_panel_carries_48_and_24_m_over_l_squared():
    slab = case("floor-panel")
    pressure = sum(slab.plan.uniform_pressure)
    for edges, coefficient in (("clamped", 48), ("simple", 24)):
        result = by_hand(slab.replace(edges=edges))
        moment = result.lines[0].moment
        assert moment == pytest.approx(18.4e3, abs=50)
        assert result.load_factor * pressure == pytest.approx(coefficient * moment / 5**2)


def test_the_karst_cover_needs_0834_to_0952_percent_by_the_formula():
    assert by_hand(case("karst-cover")).least_total_ratio == pytest.approx((0.00834, 0.00952), abs=5e-6)


@pytest.mark.parametrize("name", RECTANGLES)
def test_no_closed_form_lies_below_the_proven_load(name):
    result = by_hand(case(name))
    assert result.method == "closed form"
    assert result.load_factor >= REFERENCES[name][0] * (1 - 1e-9)


def test_only_plain_rectangles_have_a_closed_form():
    assert [name for name in REFERENCES if case(name).plan.has_closed_form] == [
        *RECTANGLES, "karst-cover", "floor-panel"
    ]  # fmt: skip


@pytest.mark.parametrize("weight", [[], [fs.SelfWeight(constant=True)]])
@pytest.mark.parametrize("pressure", ["300 kPa", "3000 kPa"])
def test_the_required_steel_gives_a_load_factor_of_one(pressure, weight):
    slab = case("karst-cover").replace(loads=[fs.Pressure(pressure), *weight])
    required = by_hand(slab).required
    bottom, top = slab.bottom.replace(ratio=required[:2]), slab.top.replace(ratio=required[2:])
    assert by_hand(slab.replace(bottom=bottom, top=top)).load_factor == pytest.approx(1, rel=1e-6)


def test_a_given_lever_arm_sets_the_moment():
    line = by_hand(case("karst-cover"), lever_arm=0.9).lines[0]
    assert line.moment == pytest.approx(0.005 * 280e6 * 0.9 * 0.455)
    assert "lever-arm-ignored" in codes(by_hand(case("one-way"), lever_arm=0.9))


def test_a_constant_pressure_comes_off_the_collapse_pressure():
    slab = case("square-simple").replace(loads=[fs.Pressure("10 kPa"), fs.Pressure("4 kPa", constant=True)])
    result = by_hand(slab)
    assert result.load_factor == pytest.approx(2.0)
    assert result.required.bottom_x == pytest.approx(14e3 * 25 / 24)


def test_a_rectangle_at_survey_coordinates_has_its_lines_there():
    corners = [(5e5 + x, 4e6 + y) for x, y in ((0, 0), (5, 0), (5, 5), (0, 5))]
    result = by_hand(case("square-simple").replace(size=None, outline=corners))
    assert result.load_factor == pytest.approx(2.4)
    assert {line.start for line in result.lines} == {corners[0], corners[3]}


def test_bars_in_one_direction_only_span_as_a_beam():
    slab = case("square-simple").replace(bottom=fs.Bars(moment=(25e3, 0)), top=None)
    assert by_hand(slab).load_factor == pytest.approx(0.8, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"top": None}, "no bars cross"),
        ({"loads": [fs.Pressure("1 kPa"), fs.Pressure("20 kPa", constant=True)]}, "at most 75 %"),
        ({"edges": "free"}, "Nothing holds"),
    ],
)
def test_a_slab_that_cannot_stand_has_no_answer(changes, reason):
    with pytest.raises(fs.NoAnswerError, match=reason):
        by_hand(case("cantilever").replace(**changes))


def test_a_load_beyond_any_steel_keeps_its_load_factor_and_warns():
    result = by_hand(case("karst-cover").replace(loads=[fs.Pressure("20 MPa")]))
    assert result.load_factor < 1 and result.to_dict()["required"] is None
    assert "no-steel-enough" in codes(result)


def test_an_unchecked_result_has_no_verdict_and_says_that_it_errs_on_the_unsafe_side():
    result = by_hand(case("karst-cover").replace(restrained=True))
    assert {"upper-bound", "restraint-ignored"} <= codes(result)
    assert (result.proven, result.verdict, result.to_provide) == (None, None, None)
    assert "unsafe side" in " ".join(str(result).split())


def test_a_closed_form_that_a_free_edge_makes_far_too_high_says_so():
    slab = case("three-edges").replace(size=(12, 3), top=fs.Bars(moment="6 kN*m/m"))
    result = by_hand(slab)
    assert result.load_factor > 1.2 * fs.bounds(slab, gap=0.05).upper and "free-edge" in codes(result)
    assert not any("free-edge" in codes(by_hand(case(name))) for name in RECTANGLES)


def test_the_command_prints_json_and_saves_a_picture(tmp_path):
    done = run("yield-line", CASES / "square-clamped.toml", "--json", "--plot", tmp_path / "lines.png")
    values = json.loads(done.stdout)
    assert values["load_factor"] == pytest.approx(4.8)
    assert values["verdict"] == "carries" and 4.2851 / 1.02 <= values["proven"] <= 4.2851
    assert values["required"] == pytest.approx(
        dict.fromkeys(["bottom_x", "bottom_y", "top_x", "top_y"], 25e3 / 4.8)
    )
    assert [line["sign"] for line in values["lines"]] == 2 * ["sagging"] + 4 * ["hogging"]
    assert (tmp_path / "lines.png").stat().st_size > 10_000


@pytest.mark.parametrize("option", [("--lever-arm", "1.5"), ("--simplify", "5"), ("--simplify", "nan")])
def test_a_bad_option_is_named(option):
    done = run("yield-line", "karst-cover", *option)
    assert done.exit_code == 2 and option[0][2:].replace("-", "_") in done.stderr


def test_an_unchecked_closed_form_loads_no_heavy_library():
    script = (
        "import sys, fem_slab as fs; "
        "print(fs.yield_line('karst-cover', check=False), file=sys.stderr);"
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    loaded = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", script], capture_output=True, check=True
    ).stdout
    assert b"shapely" in loaded.split()
    assert not {b"scipy", b"pint", b"matplotlib", b"skfem", b"numba"} & set(loaded.split())


def test_sagging_lines_are_drawn_solid_and_hogging_lines_dashed():
    from matplotlib.figure import Figure

    ax = by_hand(case("square-clamped")).plot(Figure().subplots())
    drawn = {each.get_label(): each for each in ax.collections}
    assert len(drawn["sagging"].get_segments()) == 2 and drawn["sagging"].get_linestyle()[0][1] is None
    assert len(drawn["hogging"].get_segments()) == 4 and drawn["hogging"].get_linestyle()[0][1]
