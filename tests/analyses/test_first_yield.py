import csv
import json
from functools import cache

import meshio
import numpy as np
import pytest
from matplotlib import pyplot
from random_slabs import random_slab
from support import ROOT, case, codes, run, vouched

import fem_slab as fs
from fem_slab.analyses.design.first_yield.refinement import balance
from fem_slab.analyses.design.first_yield.state import Stresses
from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import triangulate
from fem_slab.section.equivalent import layers
from fem_slab.section.first_yield import gain_needed, principal_stresses, shear_ratio, tension_share
from fem_slab.sizing.trials import reduction_limits

# Steel as stiff as the concrete makes the three layers one material, which plate formulas describe.
ALIKE = fs.Steel(fy="500 MPa", E="30 GPa")


def first_yield(slab, **options):
    return fs.design(slab, criterion="first-yield", **options)


def stressed(slab, size):
    return Stresses(slab, triangulate(fold(slab.plan)[0], size))(slab)


def strip(edges=("free", "simple", "free", "simple"), **changes):
    """A beam 4 m long and 150 mm deep, with layers of 50 mm."""
    concrete = fs.Concrete(fc="30 MPa", ft="2.9 MPa", E="30 GPa", poisson=0)
    keys = {"size": (4, 1), "edges": edges, "concrete": concrete, "steel": ALIKE}
    return case("floor-panel").replace(**keys | changes)


@cache
def karst(**options):
    return first_yield(case("karst-cover"), **options)


def test_the_shear_ratio_is_one_at_the_cylinder_strength_and_ignores_tension():
    slab = case("karst-cover")
    core = layers(slab.plan.parts[0])[1]
    crushed = principal_stresses(np.array([[-13.8e6, 0, 0, 0, 0, 0], [-13.8e6, 9e6, 0, 0, 0, 0]]))
    assert shear_ratio(crushed, core) == pytest.approx([1, 1])
    assert gain_needed(crushed, core) == pytest.approx([1, 1])
    # Confinement adds fc/ft times itself.
    assert shear_ratio(np.array([-13.8e6 - 13.8e6 / 1.39, -2e6, -1e6]), core) == pytest.approx(1)


def test_each_direction_is_measured_by_its_own_bars():
    slab = strip(bottom=fs.Bars(area={"x": 5e-4, "y": 1e-4}, axis=0.025))
    bottom = layers(slab.plan.parts[0])[0]
    stress = 1e6 * np.array([[5, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0], [4, 0, 0, 1, 0, 0]])
    # The last is on Nielsen's criterion: (5 − 4)·(1 − 0) = 1².
    assert tension_share(stress, bottom, 500e6) == pytest.approx([1, 1, 1])


@pytest.mark.slow
@pytest.mark.parametrize("north", ["simple", "clamped"])
def test_the_elastic_solid_matches_the_plate_series(north):
    edges = {"south": "simple", "east": "simple", "north": north, "west": "simple"}
    slab = case("floor-panel").replace(
        size=(4, 5), thickness=0.03, edges=edges, steel=ALIKE, top=None, bottom=fs.Bars(area=1e-4, axis=0.005)
    )
    series, solid = fs.elastic(slab, check=False), stressed(slab, 0.2)
    assert -solid.displacement[:, 2].min() == pytest.approx(series.max_deflection, rel=0.01)
    assert solid.largest_tension("bottom") == pytest.approx(6 * series.sagging.mx / 0.03**2, rel=0.01)
    if north == "clamped":
        assert solid.largest_tension("top") == pytest.approx(-6 * series.hogging.my / 0.03**2, rel=0.03)


def test_a_beam_with_stiff_layers_has_the_stress_of_the_transformed_section():
    slab = strip(steel=fs.Steel(fy="500 MPa"), bottom=fs.Bars(area=5e-3, axis=0.025), top=None)
    moduli, depths = np.array([0.9 * 30 + 0.1 * 200, 30, 30]), np.array([0.125, 0.075, 0.025])
    axis = moduli @ depths / moduli.sum()
    stiffness = moduli @ (0.05**3 / 12 + 0.05 * (depths - axis) ** 2)
    expected = 1e4 * 4**2 / 8 * moduli[0] * (0.15 - axis) / stiffness
    assert stressed(slab, 0.25).largest_tension("bottom") == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("turn", [1, np.exp(0.6j)])
def test_a_clamped_edge_holds_a_cantilever_whichever_way_it_points(turn):
    corners = turn * np.array([0, 2, 2 + 1j, 1j]) + complex(4e6, 5e5)
    slab = strip(("free", "free", "free", "clamped"), size=None, outline=[(z.real, z.imag) for z in corners])
    assert -stressed(slab, 0.5).displacement[:, 2].min() == pytest.approx(
        1e4 * 16 / (8 * 30e9 * 0.15**3 / 12), rel=0.01
    )


def test_a_thicker_zone_is_stressed_by_its_own_depth():
    slab = strip(zones=[fs.Zone(outline=[(1, 0), (3, 0), (3, 1), (1, 1)], thickness=0.2)])
    solid = stressed(slab, 0.4)
    middle = np.abs(solid.places.points[:, 0] - 2) < 1e-6
    assert solid.stress[middle, 0, 0, 0] == pytest.approx(6 * 2e4 / 0.2**2, rel=0.01)


@pytest.mark.parametrize("given", [1e-4, pytest.param(3e-3, marks=pytest.mark.slow)])
def test_a_beam_needs_the_steel_that_its_face_stress_asks_for_whatever_is_given(given):
    result = first_yield(strip(bottom=fs.Bars(area=given, axis=0.025), top=None), mesh_size=0.25)
    area = 6 * 2e4 / 0.15**2 * 0.05 / 500e6
    assert result.area[:2] == pytest.approx([area, area], rel=5e-3)
    assert result.reduction_factor == pytest.approx(given / area, rel=5e-3)
    assert result.ratio_with_margin.bottom_x > result.ratio.bottom_x
    assert result.core_tension == pytest.approx(2 * 2e4 / 0.15**2, rel=0.03)
    assert "core-cracks" not in codes(result)


@pytest.mark.slow
def test_the_shear_reduction_governs_a_face_that_would_crush():
    weak = fs.Concrete(fc="5 MPa", ft="0.5 MPa", E="30 GPa", poisson=0)
    result = first_yield(strip(concrete=weak, steel=fs.Steel(fy="500 MPa")), mesh_size=0.5)
    top = layers(result.designed.plan.parts[0])[2]
    strength = 2 * top.cohesion * np.tan(np.pi / 4 + np.arctan(top.tan_phi) / 2)
    assert result.governs == "shear" and result.faces["top"].shear_reduction_factor < 1.1
    assert result.fields.cell_data["largest_compression"].max() == pytest.approx(strength, rel=0.02)
    assert 1 <= result.faces["top"].shear_ratio < 1.003


def test_each_face_of_the_karst_cover_has_its_own_factors_and_just_stands():
    result = karst(mesh_size=1.0)
    for face, ratio, given in (("bottom", result.ratio.bottom_x, 0.01), ("top", result.ratio.top_y, 0.015)):
        own = result.faces[face]
        assert ratio == pytest.approx(given / own.reduction_factor, rel=2e-3)
        assert 1 <= ratio * 0.5 / 0.09 * 280e6 / own.largest_tension < 1.005
        assert {trial.stands for trial in result.trials if trial.face == face} == {True, False}
    assert result.governs == "tension" and "core-cracks" in codes(result)
    assert result.fields.cell_data["shear_ratio"][result.fields.cell_data["layer"] == 0].min() > 1


@pytest.mark.slow
def test_the_ratios_change_by_less_than_five_per_cent_when_the_mesh_size_is_halved():
    assert karst(mesh_size=0.25).ratio == pytest.approx(karst(mesh_size=0.5).ratio, rel=0.05)


def test_the_papers_table_2_does_not_follow_from_its_equations():
    slab = case("karst-cover")
    bottom, core, top = layers(slab.plan.parts[0])
    with (ROOT / "tests" / "printed" / "strength-reduction-table-2.csv").open() as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        for row, layer, given in zip(rows, (bottom, top), (1.0, 1.5), strict=True):
            assert given * 1e6 * float(row["ft"]) / layer.ft < 0.9 * float(row["ratio_by_tension"])
            assert 1e6 * float(row["cohesion"]) < core.cohesion
            assert 1e6 * float(row["cohesion"]) / float(row["tan_phi"]) > 1.4 * layer.cohesion / layer.tan_phi


@pytest.mark.slow
def test_the_midpoint_bisection_is_the_papers():
    result = karst(mesh_size=1.0, bisection="midpoint")
    assert [trial.factor for trial in result.trials if trial.face == "top"][:4] == [9, 5, 3, 2]
    for face, own in karst(mesh_size=1.0).faces.items():
        assert -0.01 < own.reduction_factor - result.faces[face].reduction_factor < 0.1


@pytest.mark.slow
def test_a_deep_slab_with_thin_layers_is_given_more_than_first_yield_asks_for():
    slab = strip(thickness=0.6, loads=[fs.Pressure("50 kPa")])
    result = first_yield(slab.replace(top=None), mesh_size=0.5)
    # The bars take 6·M·t/h², on a lever arm of nearly d.
    assert result.collapse.upper == pytest.approx(6 * 0.05 * 0.575 / 0.36, rel=0.04)
    assert result.area_with_margin.bottom_x * 500e6 * 0.575 > 50e3 * 4**2 / 8
    assert result.load_factor >= 1


@pytest.mark.slow
def test_a_held_face_keeps_its_steel_and_is_told_to_yield():
    result = karst(mesh_size=1.0, hold="top")
    assert result.ratio.top_x == pytest.approx(0.015) and list(result.faces) == ["bottom"]
    assert "held-face-yields" not in codes(result)
    light = case("karst-cover").with_steel_scaled(0.2)
    assert "held-face-yields" in codes(first_yield(light, mesh_size=1.0, hold="top"))


@pytest.mark.slow
def test_tension_where_there_are_no_bars_is_told():
    # Over the clamps 6·(q·L²/12)/h² is 3.6 MPa, and ft is 2.9 MPa.
    fixed = strip(("free", "clamped", "free", "clamped"), top=None)
    assert "bare-face-cracks" in codes(first_yield(fixed, mesh_size=0.5))


def test_a_load_beyond_any_steel_has_no_answer():
    slab = strip(loads=[fs.Pressure("900 kPa")])
    with pytest.raises(fs.NoAnswerError, match="no bars and links carry the load"):
        first_yield(slab, mesh_size=0.5)
    stresses = Stresses(slab, triangulate(fold(slab.plan)[0], 0.5))
    limits = {"bottom": reduction_limits(slab, ("bottom",))}
    with pytest.raises(fs.NoAnswerError, match="No amount of steel"):
        balance(slab, stresses, limits, {"bottom": 1.0}, shear=False)


def test_a_slab_given_by_moments_is_refused():
    with pytest.raises(fs.InputError, match="given by plastic moments"):
        first_yield(case("square-simple"))


@pytest.mark.slow
def test_the_command_gives_the_keys_of_a_collapse_design_and_writes_its_files(tmp_path):
    files = ["--plot", tmp_path / "map.png", "--export", tmp_path / "fields.vtu"]
    common = ["design", "karst-cover", "--mesh-size", "1 m", "--json"]
    found = json.loads(run(*common, "--criterion", "first-yield", *files).stdout)
    assert found.keys() == json.loads(run(*common).stdout).keys()
    cells = meshio.read(tmp_path / "fields.vtu").cell_data
    least = cells["shear_ratio"][0][cells["layer"][0] == 0].min()
    assert least == pytest.approx(found["first_yield"]["faces"]["bottom"]["shear_ratio"])
    assert pyplot.imread(tmp_path / "map.png").std() > 0.1


def others():
    panel = case("floor-panel")
    column = fs.Column(at=(2.5, 2.5), size=(0.4, 0.4))
    notched = [(0, 0), (4, 0), (4, 2), (2, 2), (2, 4), (0, 4)]
    return {
        "simple": (panel.replace(edges="simple"), 0.5),
        "column": (panel.replace(edges="simple", columns=[column]), 0.5),
        "notched": (panel.replace(size=None, outline=notched), 0.6),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", list(others()))
def test_halving_the_mesh_size_changes_other_slabs_by_less_than_five_per_cent(name):
    slab, size = others()[name]
    coarse, fine = (first_yield(slab, mesh_size=each) for each in (size, size / 2))
    assert fine.ratio == pytest.approx(coarse.ratio, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [4])
def test_a_random_slab_just_stands_on_both_faces(seed):
    result = first_yield(vouched(random_slab(seed, by_moments=False)), max_elements=25_000)
    use = result.fields.cell_data["tension_over_strength"]
    assert result.faces and all(own.shear_ratio >= 1 for own in result.faces.values())
    assert np.isclose(use, 1, atol=5e-3).any()
    assert result.load_factor >= 1 and result.verdict == "doubtful"  # So much steel is not ductile.
