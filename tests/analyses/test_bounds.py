import json
import math
import pickle
import re
from dataclasses import replace

import meshio
import numpy as np
import pytest
from random_slabs import random_slab
from support import CASES, REFERENCES, case, codes, run, vouched

import fem_slab as fs
from fem_slab.display import outward
from fem_slab.solvers import cone

BY_MOMENTS = [name for name in REFERENCES if case(name).given_by_moments]


def assert_encloses(result, exact, gap=0.02):
    assert result.lower <= exact * (1 + 1e-6)
    assert result.upper >= exact * (1 - 1e-6)
    assert result.upper <= result.lower * (1 + gap)
    assert result.residual <= 1e-6


@pytest.mark.parametrize("name", BY_MOMENTS)
def test_each_bracket_overlaps_its_reference_and_closes_to_two_per_cent(name):
    result, (lower, upper) = fs.bounds(vouched(case(name))), REFERENCES[name]
    assert result.lower <= upper * (1 + 1e-6) and lower * (1 - 1e-6) <= result.upper
    assert result.lower <= result.upper <= 1.02 * result.lower
    assert result.residual <= 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(("name", "exact"), [("square-clamped", 4.2851), ("point-load", 0.6 * math.pi)])
def test_a_bracket_closes_to_a_fifth_of_a_per_cent_on_request(name, exact):
    assert_encloses(fs.bounds(case(name), gap="0.2 %"), exact, 0.002)


def strip(**changes):
    """Five metres between simple edges, with a plastic moment of 40 kN·m/m along the span."""
    return case("one-way").replace(**changes)


@pytest.mark.parametrize(
    ("slab", "exact"),
    [
        (strip(loads=[fs.LineLoad(10e3, along=[(2, 0), (2, 3)])]), 40 / (10 * 2 * 3 / 5)),
        (strip(loads=[fs.Pressure(10e3, region=[(0, 0), (2.5, 0), (2.5, 3), (0, 3)])]), 40 / (9 / 128 * 250)),
        (strip(loads=[fs.Pressure(10e3), fs.Pressure(4e3, constant=True)]), (12.8 - 4) / 10),
        (strip(top=None), 1.28),
        (strip(top=None, bottom=fs.Bars(moment=(40e3, 0))), 1.28),
        (case("cantilever").replace(bottom=None), 1.5),
        (strip(zones=[fs.Zone(outline=[(0, 0), (1, 0), (1, 3), (0, 3)], bottom=fs.Bars(moment=10e3))]), 0.5),
        (case("point-load").replace(top=None), 2 * math.pi * 20 / 100),
    ],
    ids=["line", "patch", "constant", "no top", "bars one way", "no bottom", "weak zone", "fan without top"],
)
def test_the_bounds_enclose_what_statics_gives(slab, exact):
    assert_encloses(fs.bounds(slab), exact)


def test_an_orthotropic_rectangle_is_a_stretched_square():
    bars = fs.Bars(moment=(25e3, 100e3))
    assert_encloses(fs.bounds(case("square-clamped").replace(size=(5, 10), bottom=bars, top=bars)), 4.2851)


def test_a_turned_square_at_survey_coordinates_keeps_its_load():
    corners = [(500_000 + x, 4_000_000 + y) for x, y in [(0, 0), (4, 3), (1, 7), (-3, 4)]]
    result = fs.bounds(case("square-simple").replace(size=None, outline=corners))
    assert_encloses(result, 2.4)
    assert result.fields.points[:, 1].max() == pytest.approx(4_000_007, abs=1e-6)


def test_a_free_edge_without_top_steel_does_not_have_to_span_alone():
    slab = case("three-edges").replace(top=None)
    result = fs.bounds(slab)
    assert result.gap <= 0.02
    assert 8 * 25 / 250 < result.lower < REFERENCES["three-edges"][0]


@pytest.mark.slow
def test_refinement_that_only_widens_the_bracket_stops_and_keeps_the_narrowest():
    seen = []
    result = fs.bounds(random_slab(230, by_moments=False), max_elements=4000, progress=seen.append)
    widths = [
        float(high) - float(low) for low, high in re.findall(r"from ([\d.]+) to ([\d.]+)", " ".join(seen))
    ]
    assert result.upper - result.lower == pytest.approx(min(widths), abs=0.002)
    assert "gap-not-reached" in codes(result)


def test_a_free_corner_without_top_steel_carries_nothing():
    with pytest.raises(fs.NoAnswerError, match="carries no load"):
        fs.bounds(case("cantilever").replace(top=None))


def test_a_constant_load_that_breaks_the_slab_is_found_even_if_the_other_load_would_hold_it():
    overhang = [(5, 0), (7, 0), (7, 3), (5, 3)]
    span = [(0, 0), (5, 0), (5, 3), (0, 3)]
    slab = strip(
        size=(7, 3),
        edges=["free", "free", "free", "simple"],
        walls=[fs.Wall(along=[(5, 0), (5, 3)])],
        top=fs.Bars(moment=60e3),
        loads=[fs.Pressure(15e3, region=span, constant=True), fs.Pressure(10e3, region=overhang)],
    )
    # Over the wall the top steel helps only if the overhang is loaded: 8·40/25 = 12.8 kPa without it.
    with pytest.raises(fs.NoAnswerError, match="constant loads alone break"):
        fs.bounds(slab)


def test_a_load_on_the_supports_has_no_bounds():
    with pytest.raises(fs.NoAnswerError, match="stands on the supports"):
        fs.bounds(strip(loads=[fs.LineLoad(10e3, along=[(0, 0), (0, 3)])]))


def test_bounds_that_stop_short_still_hold_and_say_so():
    result = fs.bounds(case("square-clamped"), max_elements=20)
    assert_encloses(result, 4.2851, gap=0.2)
    assert codes(result) == {"gap-not-reached"}
    assert "--max-elements" in result.warnings[0].message


def test_a_solver_that_overstates_the_load_gives_no_bound(monkeypatch):
    honest = cone.solve

    def boasting(problem, **options):
        solution = honest(problem, **options)
        return replace(solution, load_factor=1.001 * solution.load_factor)

    monkeypatch.setattr(cone, "solve", boasting)
    with pytest.raises(fs.SolverError, match="nothing is proven"):
        fs.bounds(strip(), max_elements=30)


def test_a_slab_given_by_bars_is_bounded_with_the_hand_moments():
    slab = case("floor-panel")
    pull = slab.plan.parts[0].bottom.area.x * slab.steel.fy
    moment = pull * (slab.thickness - slab.plan.parts[0].bottom.axis.x - pull / (2 * slab.concrete.fc))
    result = fs.bounds(slab)
    assert_encloses(result, 42.851 * moment / slab.size[0] ** 2 / slab.plan.uniform_pressure[0])
    assert not codes(result) & {"low-ductility", "restraint-ignored"}


def test_shear_and_restraint_are_said_to_be_left_out():
    result = fs.bounds(case("karst-cover").replace(restrained=True), gap="10 %")
    assert codes(result) >= {"bending-only", "restraint-ignored"}


def test_printed_bounds_are_rounded_outward():
    assert outward(1.23459, 1.25001, 5) == "1.2345 to 1.2501"


@pytest.mark.parametrize("options", [{"gap": 2}, {"gap": 0}, {"gap": "2 m"}, {"max_elements": 0}])
def test_a_senseless_option_is_refused_by_name(options):
    with pytest.raises(fs.InputError, match=next(iter(options))):
        fs.bounds(strip(), **options)


def test_the_fields_are_those_of_a_beam_and_survive_pickling():
    fields = pickle.loads(pickle.dumps(fs.bounds(strip(), gap="0.1 %"))).fields
    middle = np.abs(fields.points[:, 0] - 2.5) < 1e-9
    assert fields.point_data["mx"][middle] == pytest.approx(40e3, rel=0.01)
    assert fields.point_data["utilisation"].max() == pytest.approx(1, abs=1e-3)
    assert fields.point_data["deflection"][middle].max() == pytest.approx(1, abs=0.01)
    assert fields.cell_data["plastic_work"].sum() == pytest.approx(1)


def test_the_command_prints_json_and_saves_the_picture_and_the_fields(tmp_path):
    picture, fields = tmp_path / "bounds.png", tmp_path / "bounds.vtu"
    done = run(
        "bounds",
        CASES / "square-clamped.toml",
        "--gap",
        "5%",
        "--json",
        "--plot",
        picture,
        "--export",
        fields,
    )
    values = json.loads(done.stdout)
    assert values["lower"] < 4.2851 < values["upper"] <= 1.05 * values["lower"]
    assert values["residual"] == max(values["residuals"].values()) <= 1e-6
    assert picture.stat().st_size > 20_000
    assert {"mx", "my", "mxy", "utilisation", "deflection"} <= set(meshio.read(fields).point_data)
    assert "In bending alone" in run("bounds", CASES / "one-way.toml").stdout
