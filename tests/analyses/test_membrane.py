import json
import math

import numpy as np
import pytest
from support import case, codes, run

import fem_slab as fs
from fem_slab.analyses.membrane.specimens import specimens

NOT_REPRODUCED = {"M9": 1.11, "M10": 1.17, "M11": 3.59, "M12": 2.95}
REPRODUCED = sorted(set(specimens()) - set(NOT_REPRODUCED))


def panel(**changes):
    return case("floor-panel").replace(**{"edges": "simple"} | changes)


def by_hand(slab, **options):
    return fs.membrane(slab, check=False, **options)


def at_failure(name, **options):
    test = specimens()[name]
    return fs.membrane(test.slab, deflection=test.deflection, **{"check": False} | options)


@pytest.mark.parametrize("name", specimens())
def test_specimen_has_its_printed_yield_line_load(name):
    printed = specimens()[name].printed_yield_line_load
    assert at_failure(name).yield_line_pressure == pytest.approx(printed, rel=0.002)


@pytest.mark.parametrize("name", REPRODUCED)
def test_specimen_has_its_printed_enhancement(name):
    assert at_failure(name).enhancement == pytest.approx(specimens()[name].printed_enhancement, rel=0.02)


@pytest.mark.parametrize("name", NOT_REPRODUCED)
def test_four_printed_enhancements_do_not_follow_from_the_equation(name):
    enhancement = at_failure(name).enhancement
    assert enhancement == pytest.approx(NOT_REPRODUCED[name], abs=0.01)
    assert enhancement != pytest.approx(specimens()[name].printed_enhancement, rel=0.05)


def test_summary_gives_the_true_scatter_of_all_fourteen_tests():
    result = by_hand(panel())
    assert len(result.tests) == 14
    assert "1.11 ± 0.35" in result.summary().items[-1]


def test_only_the_specimens_with_bars_near_mid_depth_are_warned_of():
    assert {name for name in specimens() if "bars-near-mid-depth" in codes(at_failure(name))} == {
        "M11",
        "M12",
    }


def test_square_follows_equation_21():
    force, span, sag = 300e-6 * 500e6, 5, 0.3
    moment = force * (0.125 - force / 60e6)
    onset = math.sqrt(0.1 * 500 / 200e3 * 3 * span**2 / 8)
    work = 8 * moment + 4 * force * span / 2 * (sag - onset) / (math.hypot(span / 2, sag) + span / 2)
    result = by_hand(panel(), deflection="300 mm")
    assert result.load_factor == pytest.approx(3 * work / span**2 / 10e3)
    assert result.by_equation == result.load_factor
    assert result.enhancement == pytest.approx(work / (8 * moment))


def test_default_deflection_is_baileys_limit_on_the_long_span():
    result = by_hand(panel(size=(4, 6)))
    assert result.deflection == pytest.approx(math.sqrt(0.5 * 500 / 200e3 * 3 * 6**2 / 8))
    assert "beyond-deflection-limit" not in codes(result)


def test_curve_is_flat_until_the_yield_lines_have_formed_and_then_rises():
    result = by_hand(panel())
    deflection, pressure = result.curve
    early = deflection <= result.deflection_limit / math.sqrt(5) + 1e-12
    assert pressure[early] == pytest.approx(result.yield_line_pressure)
    assert (np.diff(pressure[~early]) > 0).all()
    assert pressure[-1] == pytest.approx(result.pressure)


@pytest.mark.parametrize(("size", "area"), [((6, 4), (3, 6)), ((6, 5), (12, 2)), ((5, 5), (2, 9))])
def test_unequal_bars_start_from_the_yield_line_load_whichever_way_the_slab_is_turned(size, area):
    area = [1e-4 * each for each in area]
    slab, turned = (panel(size=size[::s], bottom=fs.Bars(area=area[::s], axis=0.025)) for s in (1, -1))
    assert by_hand(slab, deflection=0).load_factor == pytest.approx(fs.yield_line(slab).load_factor)
    assert by_hand(slab).load_factor == pytest.approx(by_hand(turned).load_factor)


def test_constant_load_is_taken_off_before_the_factor():
    total = by_hand(panel()).pressure
    loaded = panel(loads=[fs.Pressure("4 kPa", constant=True), fs.Pressure("2 kPa")])
    assert by_hand(loaded).load_factor == pytest.approx((total - 4e3) / 2e3)
    with pytest.raises(fs.NoAnswerError, match="constant load"):
        by_hand(panel(loads=[fs.Pressure("40 kPa", constant=True), fs.Pressure("2 kPa")]))


@pytest.mark.parametrize(
    ("changes", "deflection", "code"),
    [({}, 0.2, "beyond-deflection-limit"), ({}, 1.0, "beyond-tests"), ({"size": (12, 5)}, None, "long-slab")],
)
def test_slab_beyond_the_evidence_gets_a_warning(changes, deflection, code):
    assert code in codes(by_hand(panel(**changes), deflection=deflection))
    assert code not in codes(by_hand(panel()))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"edges": "clamped"}, "south edge is clamped"),
        ({"edges": ["simple", "simple", "free", "simple"]}, "north edge is free"),
        ({"openings": [{"outline": [(1, 1), (2, 1), (2, 2)]}]}, "opening"),
        ({"columns": [{"at": (2, 2), "size": (0.3, 0.3)}]}, "columns"),
        ({"loads": [{"force": 1e4, "at": (2, 2), "size": (0.2, 0.2)}]}, "uniform pressure"),
        ({"zones": [{"outline": [(1, 1), (2, 1), (2, 2)], "thickness": 0.2}]}, "one thickness"),
        ({"bottom": {"moment": 1e4}, "top": None}, "yield force"),
    ],
)
def test_slab_outside_the_method_is_refused_with_the_cause(changes, cause):
    with pytest.raises(fs.InputError, match=cause):
        fs.membrane(panel(**changes))


@pytest.mark.parametrize("deflection", [150, -0.1, "150 kPa", float("nan")])
def test_impossible_deflection_is_refused(deflection):
    with pytest.raises(fs.InputError, match="deflection"):
        fs.membrane(panel(), deflection=deflection)


def test_finite_elements_agree_with_the_equation_and_the_test_on_a_square():
    result = at_failure("M4", check=True)
    flat, sagged = result.finite_elements.pressure[[0, -1]]
    assert flat == pytest.approx(result.yield_line_pressure, rel=0.05)
    assert sagged == pytest.approx(specimens()["M4"].calculated_load, rel=0.05)
    assert sagged == pytest.approx(specimens()["M4"].measured_load, rel=0.1)
    assert result.pressure == pytest.approx(min(sagged, specimens()["M4"].calculated_load))


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(set(specimens()) - {"M11", "M12"}))
def test_finite_elements_come_within_a_fifth_of_the_measured_load(name):
    sagged = at_failure(name, check=True).finite_elements.pressure[-1]
    assert sagged == pytest.approx(specimens()[name].measured_load, rel=0.2)


@pytest.mark.slow
def test_a_long_slab_carries_the_lower_load_of_the_finite_elements():
    slab = panel(size=(15, 5), loads=[fs.Pressure("4 kPa", constant=True), fs.Pressure("2 kPa")])
    result = fs.membrane(slab)
    sagged = result.finite_elements.pressure[-1]
    assert result.by_equation == by_hand(slab).load_factor > 1.3 * result.load_factor
    assert (result.pressure, result.load_factor) == pytest.approx((sagged, (sagged - 4e3) / 2e3))
    assert result.enhancement == pytest.approx(sagged / result.yield_line_pressure)
    assert f"carries {sagged / 1e3:.4g} kPa" in result.summary().items[0]
    assert "long-slab" not in codes(result)


def test_command_prints_json_and_saves_the_picture(tmp_path):
    fs.write_case(panel(), path := tmp_path / "panel.toml")
    done = run("membrane", path, "--deflection", "0.3", "--no-check", "--json", "--plot", tmp_path / "m.svg")
    assert json.loads(done.stdout) == by_hand(panel(), deflection="300 mm").to_dict()
    assert "M11" in (tmp_path / "m.svg").read_text("utf-8")


def test_command_refuses_a_clamped_slab_with_status_2():
    done = run("membrane", "floor-panel")
    assert done.exit_code == 2
    assert "four simple edges" in " ".join(done.stderr.split())
