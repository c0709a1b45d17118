import json
import pickle

import meshio
import numpy as np
import pytest
from support import case, run

import fem_slab as fs

STRIP = {"west": "simple", "east": "simple", "south": "free", "north": "free"}
# 600 mm²/m at d = 125 mm. The bottom layer's bars are 1.2 % of it, and the top layer is plain.
SECTION = {"bottom": fs.Bars(area="600 mm^2/m", axis="25 mm"), "top": None}
STEEL = 200 / 30 * 600e-6
DEPTH = np.sqrt(STEEL**2 + 2 * STEEL * 0.125) - STEEL
CRACKED = 30e9 * (DEPTH**3 / 3 + STEEL * (0.125 - DEPTH) ** 2)
MOMENT = 300e3 * (0.125 - 300e3 / 30e6 / 2)


def strip(**changes):
    return case("floor-panel").replace(**{"size": (5, 1), "edges": STRIP, **SECTION} | changes)


def sag(pressure):
    return 5 * pressure * 5**4 / 384 / CRACKED


@pytest.fixture(scope="module")
def curve():
    return fs.load_deflection(strip(), mesh_size=0.25)


def test_a_strip_starts_at_the_cracked_elastic_stiffness(curve):
    assert curve.load_factors[0] == curve.deflections[0] == 0
    assert curve.deflections[1] == pytest.approx(sag(10e3 * curve.load_factors[1]), rel=0.02)
    assert curve.at[0] == pytest.approx(2.5)


def test_a_strip_ends_within_one_per_cent_of_its_plastic_load(curve):
    assert curve.load_factors[-1] * 10e3 == pytest.approx(8 * MOMENT / 25, rel=0.01)
    assert 0.99 < curve.load_factors[-1] / fs.collapse(strip(), mesh_size=0.25).upper < 1.001
    assert (np.diff(curve.load_factors) > 0).all()


def test_nothing_yields_before_the_bars_do_and_then_only_the_middle(curve):
    first_yield = 8 * 300e3 * (0.125 - DEPTH / 3) / 25 / 10e3
    # On this coarse mesh the moments scatter by up to a tenth from point to point.
    elastic = np.flatnonzero(curve.load_factors < 0.9 * first_yield)[1:]
    assert len(elastic) > 3
    for step in elastic:
        fields = curve.at_step(step).fields
        assert not fields.cell_data["plastic_strain_increment"].any()
        assert fields.point_data["deflection"].max() == pytest.approx(curve.deflections[step], rel=1e-3)
    x = curve.fields.points[curve.fields.cells, 0].mean(axis=1)
    assert curve.fields.cell_data["plastic_work"][np.abs(x - 2.5) < 0.5].sum() > 0.95


def test_a_clamped_beam_yields_at_its_ends_first():
    # With equal moments the ends yield at q·L² = 12m and the middle at 16m, when w = m·L²/(12·D).
    bars = fs.Bars(moment=10e3)
    slab = fs.Slab(
        size=(4, 1),
        edges=STRIP | {"west": "clamped", "east": "clamped"},
        bottom=bars,
        top=bars,
        stiffness=fs.Stiffness(Dx=1e6, Dy=1e6, poisson=0),
        loads=[fs.Pressure(10e3)],
    )
    curve = fs.load_deflection(slab, mesh_size=0.15)
    expected = np.interp(curve.deflections, [0, 0.16 / 32, 0.16 / 12], [0, 0.75, 1])
    # The mesh rounds the curve's two corners, by a share that halves with the element size.
    at_corner = np.isclose(expected, 0.75, atol=0.02) | (expected > 0.98)
    assert curve.load_factors[~at_corner] == pytest.approx(expected[~at_corner], abs=0.003)
    assert curve.load_factors == pytest.approx(expected, abs=0.02)
    assert not curve.plastic_shares[curve.load_factors < 0.7].any()
    assert curve.plastic_shares[curve.load_factors > 0.8].all()


def test_the_constant_load_goes_on_first():
    curve = fs.load_deflection(
        strip(loads=[fs.Pressure(6e3, constant=True), fs.Pressure(2e3)]), mesh_size=0.25
    )
    assert curve.load_factors[0] == 0
    assert curve.deflections[0] == pytest.approx(sag(6e3), rel=0.02)
    assert curve.deflection_under_load == pytest.approx(sag(8e3), rel=0.02)
    assert 6e3 + 2e3 * curve.load_factors[-1] == pytest.approx(8 * MOMENT / 25, rel=0.01)


@pytest.mark.parametrize("step", [0, 99, -99, 1.5, "2"])
def test_a_step_that_the_curve_lacks_is_refused(curve, step):
    with pytest.raises(fs.InputError, match="whole number from 1 to"):
        curve.at_step(step)


def test_the_result_survives_pickling(curve):
    assert pickle.loads(pickle.dumps(curve)).at_step(-2).step == len(curve.load_factors) - 2


def test_a_slab_without_a_stiffness_is_refused():
    with pytest.raises(fs.InputError, match="no stiffness"):
        fs.load_deflection(case("square-simple").replace(thickness=None, concrete=None))


@pytest.mark.slow
def test_the_command_plots_and_exports_a_step(tmp_path):
    fs.write_case(strip(), path := tmp_path / "strip.toml")
    files = ["--plot", tmp_path / "curve.png", "--export", tmp_path / "step.vtu"]
    values = json.loads(
        run("load-deflection", path, "--mesh-size", "1 m", "--step", 2, "--json", *files).stdout
    )
    exported = meshio.read(tmp_path / "step.vtu").point_data["deflection"]
    assert exported.max() == pytest.approx(values["deflections"][2], rel=1e-3)
    assert (tmp_path / "curve.png").stat().st_size > 10_000


@pytest.mark.slow
@pytest.mark.parametrize("name", ["floor-panel", "karst-cover"])
def test_the_examples_end_within_one_per_cent_of_their_collapse_loads(name):
    slab = case(name)
    assert 0.99 < fs.load_deflection(slab).load_factors[-1] / fs.collapse(slab).upper < 1.01
