"""Design charts and grids of maps."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas
import pytest
from matplotlib import pyplot

import fem_slab as fs

SQUARE = fs.Slab(size=(4, 4), edges="simple", bottom=fs.Bars(moment=10e3), loads=[fs.Pressure("10 kPa")])


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def table():
    vary = {"loads[0].pressure": ["20 kPa", "10 kPa"], "size": [(3, 3), (6, 6)], "edges": ["simple", "free"]}
    with ThreadPoolExecutor(1) as executor:
        return fs.study(SQUARE, "yield_line", vary=vary, options={"check": False}, executor=executor)


def test_chart_draws_the_textbook_moments_in_engineering_units(table):
    ax = fs.design_chart(table, x="loads[0].pressure", y="required.bottom_x", curves=["size[0]", "edges"])
    curves = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert curves["6 m, simple"] == pytest.approx(np.array([[10, 10 * 36 / 24], [20, 20 * 36 / 24]]))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Load 0 pressure (kPa)", "Required bottom x (kN·m/m)")
    entries = [text.get_text() for text in ax.get_legend().texts]
    assert "upper-bound" in entries[-2]
    assert entries[-1] == "No answer"


@pytest.mark.parametrize("prefix", ["", "mine."])
def test_chart_crosses_the_cases_that_fail_and_ignores_the_verdict_of_a_part(prefix):
    verdicts = {f"{prefix}verdict": ["carries", "doubtful", "fails"], f"{prefix}collapse.verdict": "fails"}
    table = pandas.DataFrame({"span": [4, 5, 6], "factor": [1.5, 1.0, 0.7], **verdicts})
    ax = fs.design_chart(table, x="span", y="factor")
    assert [line.get_xydata().tolist() for line in ax.lines if line.get_marker() == "x"] == [[[6, 0.7]]]
    assert [text.get_text() for text in ax.get_legend().texts] == ["Fails"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"y": "load_factor", "curves": "size[0]"}, "differ in size.1., edges"),
        ({"y": "load_fctor"}, "did you mean load_factor"),
        ({"y": "status", "curves": ["size[0]", "edges"]}, "holds text"),
    ],
)
def test_chart_that_would_mislead_is_refused(table, keys, message):
    with pytest.raises(fs.InputError, match=message):
        fs.design_chart(table, x="loads[0].pressure", **keys)


def test_maps_keep_their_order_and_a_failed_case_says_why():
    cases = [{"name": "a $\\b$"}, {"edges": "free"}, {"size": (8, 4)}]
    with ThreadPoolExecutor(2) as executor:
        first, free, long = fs.mechanism_maps(
            SQUARE, cases=cases, options={"accuracy": "20%"}, executor=executor
        )
    first.figure.draw_without_rendering()
    assert first.get_title().startswith("a \\$\\b\\$\ncarries 1.")
    assert "verdict" not in first.get_title()
    assert "Nothing holds" in free.texts[0].get_text()
    assert long.get_title().startswith("size[0] 8 m, size[1] 4 m")
    assert long.get_title().endswith("verdict: fails")
    assert long.get_xlim()[1] > 8 > first.get_xlim()[1]


def test_too_many_maps_are_refused_before_any_is_computed():
    with pytest.raises(fs.InputError, match="at most 64"):
        fs.mechanism_maps(SQUARE, vary={"size[0]": range(1, 100)})
