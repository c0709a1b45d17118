import json
import pickle
from math import pi, tan

import numpy as np
import pytest
from support import REFERENCES, case, codes, run

import fem_slab as fs

A, B, C, D = (0, 0), (8, 0), (8, 4), (0, 4)


def roof(e=("a", 2), f=("8 - a", 2), **parameters):
    outlines = {
        "south": [A, B, "F", "E"],
        "east": [B, C, "F"],
        "north": [C, D, "E", "F"],
        "west": [D, A, "E"],
    }
    regions = [fs.Region(outline, axis=edge) for edge, outline in outlines.items()]
    return fs.Pattern(regions=regions, points={"E": e, "F": f}, parameters=parameters)


def checked(pattern, name="rectangle-clamped", **changes):
    return fs.yield_line(case(name).replace(pattern=pattern, **changes), check=False)


def test_a_roof_with_a_free_ridge_length_finds_the_closed_form():
    result = checked(roof(a=(0.5, 3.9)))
    assert result.load_factor == pytest.approx(2.25)
    assert result.parameters == pytest.approx({"a": 2}, abs=1e-3)
    assert result.required.top_y == pytest.approx(18e3 / 2.25)


def test_a_fixed_pattern_gives_its_own_work_equation():
    internal = 2 * 30 * 8 / 2 + 2 * 15 * 4 / 3
    assert checked(roof((3, 2), ("5000 mm", 2))).load_factor == pytest.approx(internal / (10 * 4 * (4 - 1)))


@pytest.mark.slow
def test_three_parameters_find_an_unsymmetric_roof():
    edges = {"south": "clamped", "east": "simple", "north": "simple", "west": "clamped"}
    result = checked(roof(("a", "y"), ("b", "y"), a=(0.5, 4), b=(4.1, 7.5), y=(0.5, 3.5)), edges=edges)
    closed = fs.yield_line(case("rectangle-clamped").replace(edges=edges), prove=False)
    assert result.load_factor == pytest.approx(closed.load_factor, rel=1e-6)


@pytest.mark.slow
def test_parameters_that_must_agree_are_made_to():
    result = checked(roof((2, "y"), (6, "z"), y=(0.5, 3), z=(1.5, 3.8)))
    assert result.load_factor == pytest.approx(2.25, rel=1e-5)
    assert result.parameters == pytest.approx({"y": 2, "z": 2}, abs=0.01)


def test_what_a_fan_leaves_uncovered_stays_at_rest():
    rim = [(2.5 + np.cos(angle), 2.5 + np.sin(angle)) for angle in np.arange(12) * pi / 6]
    fan = fs.Pattern(regions=[fs.Region([(2.5, 2.5), rim[i - 1], rim[i]]) for i in range(12)])
    assert checked(fan, "point-load").load_factor == pytest.approx(24 * tan(pi / 12) * 30e3 / 100e3)


def test_a_pattern_with_several_motions_takes_the_weakest():
    strips = [fs.Region([(x0, -1), (x1, -1), (x1, 4), (x0, 4)]) for x0, x1 in ((0, 1), (1, 3), (3, 5))]
    result = checked(fs.Pattern(regions=strips), "one-way")
    assert result.load_factor == pytest.approx(2 * 40 / (10 * 3 * 2))
    assert [line.start[0] for line in result.lines] == [3]


def test_an_opening_is_cut_out_of_the_regions():
    hole = fs.Opening(outline=[(3, 1), (5, 1), (5, 3), (3, 3)])
    result = checked(roof((2, 2), (6, 2)), openings=[hole])
    assert result.load_factor == pytest.approx((300 - 12 * 2) / (400 / 3 - 10 * 4 * 0.75))


def test_coordinates_rounded_to_a_millimetre_still_fit():
    assert checked(roof((2, 2), (6, 2.001))).load_factor == pytest.approx(2.25, rel=1e-3)


def test_a_best_value_at_the_end_of_its_range_warns():
    result = checked(roof(a=(0.5, 1.5)))
    assert result.parameters["a"] == pytest.approx(1.5, abs=1e-3) and "parameter-at-limit" in codes(result)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        (roof((2, 1.5), (6, 2.5)), "cannot move: it fits worst at"),
        (roof(("a", 1.5), ("8 - a", 2.5), a=(1, 3)), "cannot move.*no other value tried works"),
        (
            fs.Pattern(regions=roof((2, 2), (6, 2)).regions[:3], points={"E": (2, 2), "F": (6, 2)}),
            "cannot move",
        ),
        (
            fs.Pattern(regions=[fs.Region([A, B, C]), fs.Region([A, B, D])]),
            r"region\[0\]: overlaps region\[1\]",
        ),
        (fs.Pattern(regions=[fs.Region([(9, 9), (9, 10), (10, 9)])]), "lies off the slab"),
        (fs.Pattern(regions=[fs.Region([A, C, B, D])]), "crosses itself"),
        (fs.Pattern(regions=[fs.Region([A, B, C], axis="soth")]), "did you mean south"),
        (fs.Pattern(regions=[fs.Region([A, B, C], axis=[A, A])]), "the two points are the same"),
        (roof(("sqrt(-a)", 2), (6, 2), a=(1, 2)), "no usable value"),
    ],
)
def test_a_pattern_that_cannot_work_is_refused_with_the_cause(pattern, message):
    with pytest.raises(fs.InputError, match=message):
        checked(pattern)


def test_a_pattern_away_from_the_loads_is_refused():
    rim = [(0.2, 0.2), (1.2, 0.2), (1.2, 1.2), (0.2, 1.2)]
    fan = fs.Pattern(regions=[fs.Region([(0.7, 0.7), rim[i - 1], rim[i]]) for i in range(4)])
    with pytest.raises(fs.InputError, match="moves none of the variable loads"):
        checked(fan, "point-load")


@pytest.mark.parametrize(
    ("e", "parameters", "message"),
    [
        (("b", 2), {"a": (1, 2)}, "not among the pattern's parameters"),
        ((2, 2), {"a": (1, 2), "b": (1, 2)}, "no region uses this parameter"),
        (("a", 2), {"a": (2, 1)}, "first value must be below"),
        (("a", "2 kPa"), {"a": (1, 2)}, "not a unit of length"),
        (("a.real", 2), {"a": (1, 2)}, "a formula holds"),
        (("print(a)", 2), {"a": (1, 2)}, "a formula holds"),
        (("a", 2), {"a": (1, 2), "pi": (1, 2)}, "cannot name a parameter"),
    ],
)
def test_a_bad_description_is_refused(e, parameters, message):
    with pytest.raises(fs.InputError, match=message):
        roof(e, **parameters)


def test_a_pattern_survives_a_case_file_and_a_pickle(tmp_path):
    slab = case("rectangle-clamped").replace(pattern=roof(a=("50 cm", 3.9)))
    fs.write_case(slab, tmp_path / "own.toml")
    assert fs.read_case(tmp_path / "own.toml") == slab == pickle.loads(pickle.dumps(slab))
    assert hash(slab.pattern) == hash(slab.pattern.replace())


@pytest.mark.slow
def test_the_command_sets_a_pattern_against_the_proven_load(tmp_path):
    slab = case("rectangle-clamped").replace(pattern=roof((2, 2), (6, 2)))
    fs.write_case(slab, tmp_path / "own.toml")
    done = run("yield-line", tmp_path / "own.toml", "--json", "--plot", tmp_path / "both.svg")
    values, (lower, upper) = json.loads(done.stdout), REFERENCES["rectangle-clamped"]
    assert lower / 1.02 <= values["lower"] <= upper and lower <= values["searched"]["load_factor"] < 2.1
    assert values["excess"] == pytest.approx(2.25 / values["lower"] - 1)
    assert "weaker-pattern" in {warning["code"] for warning in values["warnings"]}
    picture = (tmp_path / "both.svg").read_text("utf-8")
    assert "sagging, given" in picture and "sagging, weakest found" in picture


@pytest.mark.parametrize(("hinge", "told"), [(2.1, False), (2.0, True)])
def test_a_pattern_more_than_three_percent_above_the_search_is_told_so(hinge, told):
    # Folded at x, a simple span carries L²/(4·x·(L − x)) times its true load: 2.6 % and 4.2 % more.
    halves = [
        fs.Region([(0, 0), (hinge, 0), (hinge, 3), (0, 3)], axis="west"),
        fs.Region([(hinge, 0), (5, 0), (5, 3), (hinge, 3)], axis="east"),
    ]
    result = fs.yield_line(case("one-way").replace(pattern=fs.Pattern(regions=halves)), prove=False)
    assert (result.method, result.lower) == ("given", None)
    assert result.load_factor / result.searched.load_factor == pytest.approx(25 / (4 * hinge * (5 - hinge)))
    assert ("weaker-pattern" in codes(result)) == told
    assert "The weakest pattern found" in result.summary().text()
