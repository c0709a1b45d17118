"""Which cases a study has, and what its table says of them. These run on a thread, to be quick."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas
import pytest
from support import case, edge_words

import fem_slab as fs
from fem_slab.parametric.input_columns import split_heading
from fem_slab.parametric.outcome import result_unit
from fem_slab.parametric.paths import changed
from fem_slab.parametric.table import _main

SQUARE = fs.Slab(size=(4, 4), edges="simple", bottom=fs.Bars(moment=10e3), loads=[fs.Pressure("10 kPa")])


def by_hand(slab):
    return fs.yield_line(slab, check=False)


def study(*values, **keys):
    with ThreadPoolExecutor(1) as executor:
        return fs.study(*values, executor=executor, **keys)


def test_grid_gives_every_combination_with_the_textbook_load():
    table = study(
        SQUARE,
        fs.yield_line,
        options={"check": False},
        vary={"bottom.moment": ["10 kN*m/m", 30e3], "loads[0].pressure": np.array([5e3, 8e3, 20e3])},
    )
    moment, pressure = table["bottom.moment [N*m/m]"], table["loads[0].pressure [Pa]"]
    assert list(zip(moment, pressure, strict=True)) == list(itertools.product([10e3, 30e3], [5e3, 8e3, 20e3]))
    assert list(table["load_factor"]) == pytest.approx(list(24 * moment / 16 / pressure))
    assert list(table["required.bottom_x [N*m/m]"]) == pytest.approx(list(pressure * 16 / 24))
    assert all("upper-bound" in codes for codes in table["warning_codes"])
    assert list(table.columns[-4:]) == ["status", "warning_codes", "warnings", "error"]


def test_listed_cases_cross_with_the_grid_and_may_come_from_pandas():
    listed = pandas.DataFrame({"edges": ["simple", "clamped"], "top.moment": [None, "10 kN*m/m"]})
    table = study(SQUARE, by_hand, cases=listed, vary={"size": [(2, 2), ("4000 mm", "4 m")]})
    assert list(table["size[1] [m]"]) == [2, 4, 2, 4]
    assert list(table["load_factor"]) == pytest.approx([24 / 4, 24 / 16, 48 / 4, 48 / 16])


def test_function_makes_the_slabs_and_a_list_names_them():
    def square(span):
        return SQUARE.replace(size=(span, span))

    made = study(square, by_hand, vary={"span": ["2 m", "300 cm"], "bottom.moment": [20e3]})
    assert list(made["span [m]"]) == [2, 3]
    assert list(made["load_factor"]) == pytest.approx([48 / 4, 48 / 9])
    assert list(study([SQUARE.replace(name="a"), square(2)], "plan")["slab"]) == ["a", "1"]


def test_options_and_load_cases_vary_like_any_field():
    slab = case("floor-panel").replace(
        edges="simple", loads=[fs.Pressure("10 kPa", case="light"), fs.Pressure("20 kPa", case="heavy")]
    )
    vary = {"lever_arm": ["75 %", 0.9], "load_case": ["light", "heavy"]}
    table = study(slab, "yield-line", vary=vary, options={"check": False})
    assert list(table["lever_arm"]) == [0.75, 0.75, 0.9, 0.9]
    assert list(table["load_factor"] / table["load_factor"][0]) == pytest.approx([1, 0.5, 1.2, 0.6])


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"bottom.ratio.y": "0.5 %"}, lambda s: s.bottom.ratio == (0.01, 0.005)),
        ({"top.ratio.x": 0.002, "top.ratio": 0.004}, lambda s: s.top.ratio == (0.002, 0.004)),
        (
            {"Reinforcement.Bottom.area": "900 mm2/m"},
            lambda s: s.bottom.ratio is None and s.bottom.area.x == 9e-4,
        ),
        ({"top.axis": "60 mm"}, lambda s: s.top.cover is None and s.plan.parts[0].top.axis.y == 0.06),
        (
            {"load[0].pressure": "1 ksf", "slab.size[0]": 9},
            lambda s: s.size == (9, 3) and s.loads[0].pressure > 47e3,
        ),
        ({"edges.north": "free"}, lambda s: list(edge_words(s.plan).values()).count("clamped") == 3),
        ({"edges[1]": "simple"}, lambda s: edge_words(s.plan)["east"] == "simple"),
        ({"concrete.e": "25 GPa"}, lambda s: s.concrete.E == 25e9 and s.concrete.fc == 13.8e6),
        ({"outline": [(0, 0), (4, 0), (0, 3)]}, lambda s: s.plan.outline.area == 6),
        ({"top": None, "bottom.bars": "12@150"}, lambda s: s.top is None and s.bottom.bars.x == "12@150"),
        ({"thickness": "40 mm", "top.cover": "5 mm", "bottom.cover": "5 mm"}, lambda s: s.thickness == 0.04),
    ],
)
def test_path_changes_its_value_and_leaves_the_given_slab(changes, expected):
    slab = case("karst-cover")
    assert expected(changed(slab, changes))
    assert slab == case("karst-cover")


def test_paths_reach_into_columns_and_zones():
    moved = changed(case("flat-slab"), {"columns[1].at.x": "5.5 m"})
    assert moved.columns[1].at == (5.5, case("flat-slab").columns[1].at[1])
    assert changed(case("curtailed"), {"zone[0].reinforcement.top.moment": 7e3}).zones[0].top.moment == (
        7e3,
        7e3,
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"vary": {"thicknes": [1]}}, "did you mean thickness"),
        ({"vary": {"pressure": [1]}}, r"did you mean loads\[0\].pressure"),
        ({"vary": {"bottom.momnt": [1]}}, "did you mean moment"),
        ({"vary": {"loads[1].pressure": [1]}}, r"from \[0\] to \[0\]"),
        ({"vary": {"loads[0].force": [1]}}, "unknown key force"),
        ({"vary": {"columns[0].at": [(1, 1)]}}, "none of these"),
        ({"vary": {"bottom..moment": [1]}}, "expected a path"),
        ({"vary": {"thickness": "0.2 m"}}, "expected a list"),
        ({"vary": {"thickness": []}}, "empty"),
        ({"vary": {"size[0]": [1], "slab.size[0]": [2]}}, "the same as"),
        ({"vary": {"thickness": [0.2]}, "cases": [{"thickness": 0.3}]}, "both varied"),
        ({"vary": {"thickness": {"from": 200, "to": "400 mm", "count": 3}}}, "unit to all"),
        ({"vary": {"thickness": {"from": 0.2, "to": 0.4, "step": 0.15}}}, "does not divide"),
        ({"options": {"lever": 0.9}}, "did you mean lever_arm"),
        ({"workers": 0}, "above zero"),
    ],
)
def test_mistake_that_would_spoil_every_case_is_refused_before_any_runs(keys, message):
    with pytest.raises(fs.InputError, match=message):
        fs.study(SQUARE, "yield_line", **keys)


@pytest.mark.parametrize(
    "vary",
    [
        {"thickness": range(1001), "size[0]": range(1000)},
        {"thickness": range(10**30)},
        {"thickness": itertools.count()},
        {"thickness": {"from": "0.2 m", "to": "0.3 m", "count": 10**12}},
        {"thickness": {"from": "0.2 m", "to": "0.3 m", "step": "0 m"}},
    ],
)
def test_more_than_a_million_cases_are_refused(vary):
    with pytest.raises(fs.InputError, match="limit is 1,000,000"):
        fs.study(SQUARE, "yield_line", vary=vary)


def test_range_includes_both_ends():
    table = study(SQUARE, "plan", vary={"size[0]": {"from": "3 m", "to": "3900 mm", "step": "0.3 m"}})
    assert list(table["size[0] [m]"]) == [3, 3.3, 3.6, 3.9]
    assert list(table["area [m^2]"]) == pytest.approx([12, 13.2, 14.4, 15.6])


def test_each_way_to_fail_is_a_row_that_says_so():
    def fragile(slab):
        if slab.name == "exit":
            raise SystemExit(1)
        return {"zero": lambda: 1 / 0, "object": object}.get(slab.name, lambda: by_hand(slab))()

    listed = [
        {},
        {"thickness": 150},
        {"edges": "free"},
        *({"name": name} for name in ("zero", "exit", "object")),
    ]
    table = study(SQUARE, fragile, cases=listed)
    assert list(table["status"]) == ["ok", "bad input", "no answer", "failed", "failed", "bad input"]
    assert table["error"][0] == ""
    assert 'write "150 mm"' in table["error"][1]
    assert table["error"][3].startswith("ZeroDivisionError: division by zero (in <lambda>, line")
    assert table["load_factor"][0] == pytest.approx(1.5)
    assert table["load_factor"][1:].isna().all()


def test_own_function_keeps_its_names_and_the_warnings_of_its_results():
    def priced(slab, price):
        return {"hand": by_hand(slab), "cost [EUR]": np.float64(price) * 2, "price": 0, "error": 1}

    row = study(SQUARE, priced, vary={"price": [3]}).iloc[0]
    assert (row["price"], row["cost [EUR]"], row["result.price"], row["result.error"]) == (3, 6, 0, 1)
    assert row["hand.required.bottom_y [N*m/m]"] == pytest.approx(1e4 / 1.5)
    assert "upper-bound" in row["warning_codes"]
    assert study(SQUARE, lambda slab: math.pi)["value"][0] == math.pi


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "analysis", "expected"),
    [
        ("floor-panel", "design", "area_with_margin.top_x [m^2/m]"),
        ("curtailed", "design", "zones.0.moment.bottom_x [N*m/m]"),
        ("floor-panel", "collapse", "reactions.south [N]"),
        ("karst-cover", "design", "remedy.links"),
        ("flat-slab", "collapse", "column_moments.column 0.mx [N*m]"),
        ("floor-panel", "check", "utilisation"),
        ("karst-cover", "yield_line", "to_provide.bottom_x"),
        ("two-axles", "collapse", "failure.load_factor"),
        ("floor-panel", "yield_line", "required.bottom_x"),
        ("floor-panel", "materials", "layers.core.cohesion [Pa]"),
        ("floor-panel", "elastic", "centre.mx [N*m/m]"),
        ("floor-panel", "cutoff", "length.south [m]"),
        ("floor-panel", "membrane", "deflection [m]"),
        ("floor-panel", "plan", "area [m^2]"),
        ("floor-panel", "layout", "provided [m^3]"),
        ("floor-panel", "load_deflection", "deflection_under_load [m]"),
        ("square-simple", "bounds", "lower"),
        ("waffle-floor", "waffle", "stiffness.Dx [N*m]"),
    ],
)
def test_every_analysis_has_units_for_its_numbers_and_a_picture_for_a_notebook(name, analysis, expected):
    slab = case(name).replace(edges="simple") if analysis == "membrane" else case(name)
    options = {"accuracy": "10%"} if analysis in ("design", "collapse", "load_deflection") else {}
    result = getattr(fs, analysis)(slab, **options | ({"check": False} if analysis == "cutoff" else {}))
    assert "data:image/png" in result._repr_html_()
    table = study(slab, lambda _: result)
    assert expected in table.columns, table["error"][0]
    if hasattr(result, "verdict"):
        assert table["verdict"][0] == result.verdict
        assert "verdict" in _main(list(table.columns))
    numbers = [split_heading(name)[0] for name in table.select_dtypes("number").dropna(axis=1)]
    assert [name for name in numbers if result_unit(name, False) is None] == []
