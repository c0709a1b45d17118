"""Timoshenko's figures are the classical ones of Theory of Plates and Shells, for ν = 0.3."""

import json

import meshio
import numpy as np
import pytest
from matplotlib import pyplot
from random_slabs import random_slab
from scipy.special import j1
from support import case, codes, run

import fem_slab as fs

Q, D = 1e4, 1e7
ONE_CLAMPED = {"south": "simple", "east": "simple", "north": "clamped", "west": "simple"}
CONCRETE = fs.Concrete(fc="30 MPa", E="30 GPa")


def plate(poisson=0.3, ratio=1, **keys):
    stiffness = fs.Stiffness(Dx=ratio * D, Dy=D, poisson=poisson)
    return fs.Slab(**{"edges": "simple", "stiffness": stiffness, "loads": [fs.Pressure(Q)]} | keys)


def circle(sides=32):
    angles = 2 * np.pi * np.arange(sides) / sides
    return (5 * np.column_stack([np.cos(angles), np.sin(angles)])).tolist()


def test_the_papers_example_in_si_with_its_check():
    result = fs.elastic(plate(0, 2, size=(3, 4), edges=ONE_CLAMPED))
    assert result.method == "series" and not result.warnings
    expected = (0.00701 * Q * 81 / (2 * D), 0.0657 * Q * 9, 0.0283 * Q * 9 / 2**0.5)
    assert result.centre == pytest.approx(expected, rel=1e-3)
    assert result.edge_moments == pytest.approx({"north": -0.1146 * Q * 9 / 2**0.5}, rel=1e-3)
    assert result.check.centre == pytest.approx(result.centre, rel=5e-3)
    assert 0 < result.difference(result.check) < 5e-3


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [0.5, 1, 2, 10])
@pytest.mark.parametrize("size", [(3, 6), (4, 4), (6, 3)])
@pytest.mark.parametrize("clamped", [[], ["north"], ["west", "east"]])
def test_finite_elements_agree_with_the_series_within_half_a_per_cent(ratio, size, clamped):
    edges = dict.fromkeys(ONE_CLAMPED, "simple") | dict.fromkeys(clamped, "clamped")
    result = fs.elastic(plate(0.2, ratio, size=size, edges=edges))
    assert result.check.centre == pytest.approx(result.centre, rel=5e-3)
    assert result.difference(result.check) < 5e-3


def test_the_series_obeys_reciprocity_and_gives_the_papers_equation_32_beside_it():
    bare, full = (fs.elastic(plate(nu, 4, size=(3, 4), edges=ONE_CLAMPED), check=False) for nu in (0, 0.2))
    w, mx, my = bare.centre
    assert full.centre == pytest.approx((w, mx + 0.2 * 2 * my, my + 0.2 / 2 * mx))
    assert full.by_equation == pytest.approx((w, mx + 0.2 * 4 * my, my + 0.2 / 4 * mx))
    assert "eq. 32" in str(full) and not full.warnings


def test_finite_elements_use_hubers_reciprocal_law():
    w, mx, my = fs.elastic(plate(0, 4, size=(3, 4)), check=False).centre
    halves = [fs.Pressure(Q, region=[(0, y), (3, y), (3, y + 2), (0, y + 2)]) for y in (0, 2)]
    result = fs.elastic(plate(0.2, 4, size=(3, 4), loads=halves))
    assert result.method == "finite elements"
    assert result.centre == pytest.approx(
        (w, mx + 0.2 * 2 * my, my + 0.2 / 2 * mx), rel=result.error_estimate
    )


def test_a_composite_slab_is_as_stiff_as_the_cubes_of_its_two_depths():
    depths = fs.Stiffness(depth={"x": "120 mm", "y": "90 mm"})
    result = fs.elastic(plate(size=(3, 4), stiffness=depths, concrete=CONCRETE), check=False)
    assert (result.stiffness.Dx, result.stiffness.Dy) == pytest.approx((4.5e6, 4.5e6 * 0.75**3))
    assert result.span_ratio == pytest.approx(0.75**1.75)


def test_a_clamped_square_matches_the_classical_values_within_its_estimate():
    result = fs.elastic(plate(size=(1, 1), edges="clamped"))
    # The usual high-precision values of Timoshenko's 0.00126, 0.0231 and −0.0513.
    expected = (0.00126532 * Q / D, 0.022905 * Q, 0.022905 * Q)
    assert result.error_estimate < 0.01 and result.averaging_length is None
    assert result.centre == pytest.approx(expected, rel=result.error_estimate)
    assert result.hogging == pytest.approx([-0.051334 * Q] * 2, rel=result.error_estimate)


def test_free_edges_match_timoshenko():
    result = fs.elastic(plate(size=(1, 1), edges=["free", "simple", "free", "simple"]))
    assert result.centre == pytest.approx((0.01309 * Q / D, 0.1225 * Q, 0.0271 * Q), rel=5e-3)


@pytest.mark.parametrize(
    ("edges", "w", "m"), [("simple", 5.3 / 1.3 / 64, 3.3 / 16), ("clamped", 1 / 64, 1.3 / 16)]
)
def test_a_polygon_that_stands_for_a_circle_bends_like_one(edges, w, m):
    result = fs.elastic(plate(outline=circle(64), edges=edges), accuracy="3 %")
    assert result.max_deflection == pytest.approx(w * Q * 5**4 / D, rel=0.01)
    assert result.sagging.mx == pytest.approx(m * Q * 25, rel=0.01)


def test_a_turned_triangle_at_survey_coordinates_matches_the_closed_form():
    corners = 2 * np.exp(1j * (0.3 + 2 * np.pi * np.arange(3) / 3)) + complex(4e6, 5e5)
    result = fs.elastic(plate(outline=[(z.real, z.imag) for z in corners]))
    assert result.max_deflection == pytest.approx(Q * 3**4 / (972 * D), rel=2e-3)


def test_two_spans_over_a_wall_are_a_continuous_beam():
    beam = plate(
        0, size=(8, 2), edges=["free", "simple", "free", "simple"], walls=[fs.Wall(along=[(4, 0), (4, 2)])]
    )
    result = fs.elastic(beam)
    assert (result.hogging.mx, result.sagging.mx) == pytest.approx((-Q * 16 / 8, 9 * Q * 16 / 128), rel=5e-3)


def strip_loaded_on_its_first_span(end="free", **keys):
    """Two spans of 4 m. Tied down, the far support pulls with q·L/16."""
    load = fs.Pressure(Q, region=[(0, 0), (4, 0), (4, 1), (0, 1)])
    walls = [fs.Wall(along=[(4, 0), (4, 1)]), *keys.pop("walls", [])]
    return plate(0, size=(8, 1), edges=["free", end, "free", "simple"], walls=walls, loads=[load], **keys)


@pytest.mark.parametrize(
    ("far_support", "names"),
    [
        ({"end": "simple"}, ["east"]),
        ({"walls": [fs.Wall(along=[(8, 0), (8, 1)])]}, ["wall 1"]),
        ({"columns": [fs.Column(at=(8, 0)), fs.Column(at=(8, 1))]}, ["column 0", "column 1"]),
        ({"columns": [fs.Column(at=(7.8, 0.5), size=(0.4, 0.4))]}, ["column 0"]),
    ],
)
def test_a_support_that_would_pull_is_let_go_and_leaves_a_simple_span(far_support, names):
    result = fs.elastic(strip_loaded_on_its_first_span(**far_support), accuracy="5 %")
    assert result.to_dict()["released_supports"] == names
    assert result.sagging.mx == pytest.approx(Q * 16 / 8, rel=5e-3)
    assert result.max_deflection == pytest.approx(5 * Q * 4**4 / (384 * D), rel=5e-3)
    assert f"let go: {names[0]}" in " ".join(str(result).split())


@pytest.mark.parametrize(
    "far_support",
    [{"end": "simple", "accept": ["hold-down"]}, {"walls": [fs.Wall(along=[(8, 0), (8, 1)], resting=False)]}],
)
def test_a_support_that_is_vouched_for_pulls_and_makes_the_beam_continuous(far_support):
    result = fs.elastic(strip_loaded_on_its_first_span(**far_support))
    assert not result.released_supports
    assert (result.hogging.mx, result.sagging.mx) == pytest.approx((-Q, 49 / 512 * Q * 16), rel=5e-3)


def test_a_clamped_edge_that_is_let_go_keeps_its_moment():
    result = fs.elastic(strip_loaded_on_its_first_span("clamped"), accuracy="5 %")
    assert result.released_supports == ["east"]
    # The far span resists turning with D/L, against the loaded span's 3·D/L.
    assert result.edge_moments["east"] == pytest.approx(-Q * 16 / 8 / 4, rel=5e-3)


def test_letting_go_of_one_support_can_make_the_next_one_pull():
    walls = [fs.Wall(along=[(6, 0), (6, 1)])]
    result = fs.elastic(strip_loaded_on_its_first_span("simple", walls=walls), accuracy="5 %")
    assert result.released_supports == ["east", "wall 1"]
    assert result.sagging.mx == pytest.approx(Q * 16 / 8, rel=5e-3)


def test_an_overhang_longer_than_its_back_span_tips_unless_it_is_tied_down():
    slab = plate(0, size=(5, 1), edges=["free"] * 3 + ["simple"], walls=[fs.Wall(along=[(2, 0), (2, 1)])])
    with pytest.raises(fs.NoAnswerError, match="tips about"):
        fs.elastic(slab)
    assert fs.elastic(slab.replace(accept=["hold-down"])).hogging.mx == pytest.approx(-Q * 9 / 2, rel=5e-3)
    patterned = fs.elastic(slab, chequerboard=True)
    assert patterned.hogging.mx == pytest.approx(-Q * 9 / 2, rel=5e-3)
    assert "tied down" in " ".join(str(patterned).split())


def test_a_slab_that_overhangs_the_ends_of_its_walls_tips_unless_they_hold_it_down():
    walls = [fs.Wall(along=[(0, y), (2, y)]) for y in (0, 2)]
    slab = plate(size=(5, 2), edges="free", walls=walls)
    with pytest.raises(fs.NoAnswerError, match="tips about"):
        fs.elastic(slab, accuracy="20 %")
    assert fs.elastic(slab.replace(accept=["hold-down"]), accuracy="20 %").max_deflection > 0


@pytest.mark.parametrize("chequerboard", [False, True])
def test_a_column_at_its_defaults_is_rigid_and_makes_two_propped_cantilevers(chequerboard):
    column = fs.Column(at=(4.2, 0.5), size=(0.4, 1))
    slab = plate(0, size=(8.4, 1), edges=["free", "simple"] * 2, columns=[column])
    result = fs.elastic(slab, chequerboard=chequerboard, accuracy="5 %")
    assert result.sagging.mx == pytest.approx(9 * Q * 16 / 128, rel=5e-3)
    assert result.slab == slab and not result.warnings


def test_a_thicker_zone_stiffens_a_cantilever_by_the_cube_of_its_depth():
    root = fs.Zone(outline=[(0, 0), (1, 0), (1, 2), (0, 2)], thickness=0.2)
    slab = plate(0, size=(2, 2), edges=["free", "free", "free", "clamped"], thickness=0.1, zones=[root])
    result = fs.elastic(slab)
    assert result.max_deflection == pytest.approx(Q / (8 * D) * (1 + 15 / 8), rel=2e-3)
    assert result.edge_moments["west"] == pytest.approx(-2 * Q, rel=5e-3)


def test_the_moment_under_a_point_load_is_that_of_a_load_spread_over_the_thickness():
    slab = plate(outline=circle(64), edges="clamped", thickness=0.2, loads=[fs.Force(1e5, at=(0, 0))])
    result = fs.elastic(slab, accuracy="5 %")
    assert result.averaging_length == 0.2
    assert result.sagging.mx == pytest.approx(1e5 / (4 * np.pi) * 1.3 * np.log(5 / 0.1), rel=0.01)
    assert result.max_deflection == pytest.approx(1e5 * 25 / (16 * np.pi * D), rel=0.01)


def test_the_moment_over_a_point_column_does_not_grow_with_refinement():
    slab = plate(size=(8, 8), thickness=0.2, columns=[fs.Column(at=(4, 4))])
    coarse, fine = (fs.elastic(slab, accuracy=accuracy) for accuracy in ("10 %", "0.3 %"))
    assert fine.elements > 4 * coarse.elements
    assert fine.hogging == pytest.approx(coarse.hogging, rel=0.01)
    # Navier's series, with the column's force spread over the disc.
    a, b = np.meshgrid(*[np.arange(1, 3000, 2) * np.pi / 8] * 2)
    k, sign = np.hypot(a, b), np.sin(4 * a) * np.sin(4 * b)
    uniform, point = 16 * Q / (64 * a * b) * sign / k**4, 4 / 64 / k**4
    terms = (uniform - uniform.sum() / point.sum() * point) * 2 * j1(0.1 * k) / (0.1 * k)
    assert fine.hogging.mx == pytest.approx(np.sum(terms * (a**2 + 0.3 * b**2)), rel=5e-3)
    assert fine.fields.point_data["mx"].min() == pytest.approx(fine.hogging.mx)
    assert "averaged over a disc 200 mm across" in " ".join(str(fine).split())


def test_chequerboard_on_one_panel_is_half_the_live_load_on_clamped_and_half_on_simple_edges():
    loads = [fs.Pressure(4e3, constant=True), fs.Pressure(6e3)]
    result = fs.elastic(plate(size=(3, 4), edges=ONE_CLAMPED, loads=loads), chequerboard=True)
    clamped, simple = (
        fs.elastic(plate(size=(3, 4), edges=edges), check=False) for edges in (ONE_CLAMPED, "simple")
    )
    assert result.centre == pytest.approx(0.7 * np.array(clamped.centre) + 0.3 * np.array(simple.centre))
    assert result.edge_moments == pytest.approx(clamped.edge_moments)
    assert result.difference(result.check) < 5e-3

    # For two panels that rule is exact.
    floor = plate(size=(3, 8), loads=loads, walls=[fs.Wall(along=[(0, 4), (3, 4)])])
    both = fs.elastic(floor, chequerboard=True)
    assert both.panels == 2
    assert both.max_deflection == pytest.approx(result.max_deflection, rel=2e-3)
    assert (*both.sagging, both.hogging.my) == pytest.approx((*result.sagging, result.hogging.my), rel=0.01)


def test_live_load_on_the_worst_of_three_spans_gives_the_beam_tables_moments():
    walls = [fs.Wall(along=[(x, 0), (x, 2)]) for x in (4, 8)]
    beam = plate(0, size=(12, 2), edges=["free", "simple", "free", "simple"], walls=walls)
    result = fs.elastic(beam, chequerboard=True)
    assert (result.sagging.mx, result.hogging.mx) == pytest.approx(
        (0.10125 * Q * 16, -7 / 60 * Q * 16), rel=5e-3
    )


def test_column_lines_part_a_flat_slab_into_panels():
    columns = [fs.Column(at=(x, y)) for x in (0, 5, 10) for y in (0, 5)]
    slab = plate(size=(10, 5), edges="free", columns=columns, accept=["hold-down"])
    worst = fs.elastic(slab, chequerboard=True, accuracy="5 %")
    one = fs.elastic(
        slab.replace(loads=[fs.Pressure(Q, region=[(0, 0), (5, 0), (5, 5), (0, 5)])]), accuracy="5 %"
    )
    whole = fs.elastic(slab, accuracy="5 %")
    assert worst.panels == 2
    assert worst.max_deflection == pytest.approx(max(one.max_deflection, whole.max_deflection), rel=2e-3)
    assert worst.sagging.mx == pytest.approx(one.sagging.mx, rel=0.01)
    assert worst.sagging.mx > 1.1 * whole.sagging.mx


def test_a_bare_grid_of_slender_ribs_is_nearly_free_of_torsion():
    ribs = fs.Ribs(spacing=0.5, width=0.02, topping=0)
    slab = fs.Slab(
        size=(8, 8), thickness=0.6, edges="simple", concrete=CONCRETE, ribs=ribs, loads=[fs.Pressure(Q)]
    )
    m, n = np.meshgrid(*[np.arange(1, 40, 2)] * 2)
    navier = np.sum((-1.0) ** ((m + n) // 2 - 1) * 16 / (np.pi**6 * m * n * (m**4 + n**4)))
    assert fs.elastic(slab).max_deflection == pytest.approx(
        navier * Q * 8**4 / (30e9 * 0.04 * 0.018), rel=0.01
    )


def test_a_thick_cracked_slab_says_so_and_a_thin_light_one_does_not():
    assert codes(fs.elastic(case("karst-cover"))) == {"cracked", "thick-plate"}
    assert not fs.elastic(case("floor-panel").replace(loads=[fs.Pressure("5 kPa")])).warnings


def test_an_accuracy_out_of_reach_is_told():
    result = fs.elastic(plate(size=(1, 1), edges="clamped"), accuracy="0.1 %", max_elements=500)
    assert codes(result) == {"accuracy-not-reached"}
    assert result.hogging.mx == pytest.approx(-0.051334 * Q, rel=result.error_estimate)


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"stiffness": None}, {}, "no stiffness"),
        ({"stiffness": {"Dx": D}}, {}, "both Dx and Dy"),
        ({"stiffness": {"depth": 0.1}}, {}, "needs .concrete."),
        ({"stiffness": {"depth": 0.3}, "concrete": CONCRETE, "thickness": 0.2}, {}, "more than the slab's"),
        ({"loads": []}, {}, "no load"),
        ({"edges": "clamped"}, {"table": True}, "no two opposite edges"),
        ({}, {"chequerboard": True}, "more than one panel"),
        ({"edges": ["clamped", "free", "free", "free"]}, {"chequerboard": True}, "would turn"),
        ({}, {"accuracy": "fine"}, "accuracy"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, options, words):
    with pytest.raises(fs.InputError, match=words):
        fs.elastic(plate(size=(3, 4), **changes), **options)


def test_a_slab_that_can_turn_has_no_answer():
    with pytest.raises(fs.NoAnswerError, match="turning"):
        fs.elastic(plate(size=(3, 4), edges=["simple", "free", "free", "free"]))


def test_the_command_prints_the_table_and_writes_its_files(tmp_path):
    fs.write_case(plate(0, 2, size=(3, 4), edges=ONE_CLAMPED), path := tmp_path / "slab.toml")
    files = ["--plot", tmp_path / "map.png", "--export", tmp_path / "fields.vtu"]
    found = json.loads(run("elastic", path, "--table", "--no-check", "--json", *files).stdout)
    assert found["check"] is None and len(found["table"]) == 21
    last = {
        "span_ratio": 0.5,
        "lx_over_ly": 0.5946,
        "af": 0.00927,
        "mx": 0.088,
        "my": 0.0205,
        "edge": -0.1215,
    }
    assert found["table"][-1] == pytest.approx(last, rel=2e-3)
    exported = meshio.read(tmp_path / "fields.vtu")
    assert exported.point_data["deflection"].max() == found["max_deflection"] > found["centre"]["w"]
    assert exported.points[exported.point_data["my"].argmin()] == pytest.approx([1.5, 4, 0])
    assert pyplot.imread(tmp_path / "map.png").std() > 0.1


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 4, 10])
def test_the_estimate_of_a_random_slab_covers_its_distance_from_a_finer_answer(seed):
    slab = random_slab(seed, by_moments=False)
    rough, fine = fs.elastic(slab, accuracy="10 %"), fs.elastic(slab, accuracy="1 %", max_elements=25_000)
    assert fine.difference(rough) <= rough.error_estimate
