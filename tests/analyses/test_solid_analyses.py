import numpy as np
import pytest
from support import case, vouched

import fem_slab as fs

STRIP = {"west": "simple", "east": "simple", "south": "free", "north": "free"}


@pytest.fixture(scope="module")
def karst():
    return fs.collapse(case("karst-cover"), model="solid", mesh_size=1.0)


def test_struts_make_the_karst_cover_far_stronger_as_a_solid_and_the_load_factor_does_not_count_on_them(
    karst,
):
    # In bending alone it carries about 2,020 kPa, and the plate's shear limit stops it at 619.
    assert 500 * karst.upper == pytest.approx(2020, rel=0.05)
    assert 500 * karst.load_factor <= 619
    assert sum(karst.reactions.values()) == pytest.approx(karst.upper * 500e3 * 18, rel=1e-5)


def test_the_mirrored_bricks_fill_the_slab_layer_by_layer(karst):
    grid = karst.to_pyvista().compute_cell_sizes()
    volumes = np.bincount(grid["layer"].astype(int), grid["Volume"])
    assert volumes == pytest.approx(18 * np.array([0.09, 0.32, 0.09]))
    assert grid["deflection"].max() == pytest.approx(1)
    assert grid["plastic_work"].min() >= 0


def test_a_slab_given_by_moments_has_no_solid():
    with pytest.raises(fs.InputError, match="needs bars and materials"):
        fs.collapse(case("square-simple"), model="solid")


def test_too_many_bricks_are_refused_before_solving():
    with pytest.raises(fs.InputError, match="count as 5 elements each"):
        fs.collapse(case("floor-panel"), model="solid", mesh_size=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes", [{"edges": "simple"}, {}, {"size": (8, 4)}, {"size": (7, 4), "edges": "simple"}], ids=str
)
def test_a_thin_solid_is_within_its_estimate_of_the_plate_and_closer_on_finer_meshes(changes):
    slab = case("floor-panel").replace(**changes)
    solid, plate = fs.collapse(slab, model="solid"), fs.collapse(vouched(slab)).upper
    misses = [load / plate - 1 for _, load in solid.meshes]
    assert 0 < misses[-1] < solid.error_estimate <= 0.1
    assert misses[-1] < misses[0]
    assert solid.load_factor <= plate


@pytest.mark.slow
def test_the_solid_designs_a_strip_as_a_beam():
    # m = 8 kPa × (4 m)²/8 = F·(d − F/(2·fc)), with F = ρ·h·fy.
    slab = case("floor-panel").replace(size=(4, 0.5), edges=STRIP, top=None, loads=[fs.Pressure("8 kPa")])
    force = 30e6 * (0.125 - np.sqrt(0.125**2 - 2 * 16e3 / 30e6))
    design = fs.design(slab, model="solid", mesh_size=0.5).to_dict()
    assert design["ratio"]["bottom_x"] == pytest.approx(force / 0.15 / 500e6, rel=0.015)
    assert design["governs"] == "tension"
