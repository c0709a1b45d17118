import math

import pytest
from support import case, codes

import fem_slab as fs
from fem_slab.checks.screening import screen


def test_the_karst_covers_shear_at_d_and_both_resistances_follow_the_code_formulas():
    (check,) = screen(case("karst-cover")).checks
    assert check.force == pytest.approx(500e3 * (1.5 - 0.455))
    assert check.gb50010 == pytest.approx(0.7 * 1.39e6 * 0.455)
    k, percent = 1 + math.sqrt(200 / 455), 1.5 * 500 / 455
    assert check.en1992 == pytest.approx(0.12e6 * k * (percent * 13.8) ** (1 / 3) * 0.455)


def test_the_floor_panel_passes_every_check():
    assert screen(case("floor-panel")).warnings == ()


@pytest.mark.parametrize("angle", [0, 30])
def test_the_elastic_shear_of_a_strip_under_a_line_load_is_that_of_statics_at_any_angle(angle):
    def turned(*points):
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        return [(x * cos - y * sin, x * sin + y * cos) for x, y in points]

    slab = case("floor-panel").replace(
        size=None,
        outline=turned((0, 0), (4, 0), (4, 6), (0, 6)),
        edges=["free", "simple", "free", "simple"],
        concrete=fs.Concrete(fc="30 MPa", poisson=0),
        loads=[fs.LineLoad("100 kN/m", along=turned((1, 0), (1, 6)))],
    )
    screening = screen(slab)
    assert screening.checks[0].force == pytest.approx(75e3, rel=0.03)
    assert "shear" in codes(screening)


def test_a_column_is_screened_for_punching_on_each_codes_perimeter():
    column = fs.Column(at=(2.5, 2.5), size=(0.3, 0.3))
    screening = screen(case("floor-panel").replace(edges="free", columns=[column]))
    (check,) = (each for each in screening.checks if each.kind == "punching")
    assert check.force == pytest.approx(250e3)
    assert check.gb50010 == pytest.approx(0.7 * 2.9e6 * 0.125 * 4 * 0.425)
    least = 0.035e6 * 2**1.5 * math.sqrt(30)
    assert check.en1992 == pytest.approx(least * 0.125 * (1.2 + 4 * math.pi * 0.125) / 1.15, rel=0.002)
    assert "punching" in codes(screening)


def test_a_concentrated_load_is_screened_for_punching():
    slab = case("floor-panel")
    for force, punches in (("50 kN", False), ("300 kN", True)):
        wheel = fs.Force(force, at=(2, 2), size=(0.2, 0.2))
        assert ("punching" in codes(screen(slab.replace(loads=[wheel])))) == punches


def test_too_little_and_too_much_steel_are_both_named():
    slab = case("floor-panel")
    assert codes(screen(slab.with_steel_scaled(0.5))) == {"below-cracking-moment"}
    assert codes(screen(slab.with_steel_scaled(6))) == {"low-ductility"}


def test_a_balcony_with_its_bars_in_the_bottom_is_told_so_and_a_simple_panel_is_not():
    panel = case("floor-panel").replace(top=None, bottom=fs.Bars(area="1000 mm2/m", axis="40 mm"))
    balcony = panel.replace(size=(1.5, 3), edges=["free", "free", "free", "clamped"])
    other, warning = fs.collapse(balcony).warnings
    assert (other.code, other.load_factor) == ("other-face", 0)
    assert warning.code == "bare-face" and "top, x" in warning.message and "100 %" in warning.message
    assert "bare-face" not in codes(screen(balcony.replace(top=panel.bottom, bottom=None), quick=False))
    assert "bare-face" not in codes(screen(panel.replace(edges="simple"), quick=False))


@pytest.mark.parametrize("quick", [True, False])
def test_the_corners_of_a_simple_square_must_be_held_down_and_the_ends_of_a_beam_need_not(quick):
    assert "hold-down" in codes(screen(case("square-simple"), quick=quick))
    assert "hold-down" not in codes(screen(case("one-way"), quick=quick))


def test_a_loaded_overhang_lifts_the_far_edge():
    moment = fs.Bars(moment="10 kN*m/m")
    slab = fs.Slab(
        size=(6, 2),
        edges=["free", "free", "free", "simple"],
        walls=[fs.Wall(along=[[2, 0], [2, 2]])],
        bottom=moment,
        top=moment,
        loads=[fs.Pressure("1 kPa")],
    )
    (warning,) = screen(slab).warnings
    assert warning.code == "hold-down" and warning.load_factor == 0 and "tips about" in warning.message
