"""Slabs with no steel across the span, or next to none."""

import pytest
from support import case, codes

import fem_slab as fs

MOMENT, PRESSURE, SPAN = 10e3, 10e3, 4


def strip(edges, across=0.0, **changes):
    bars = fs.Bars(moment=(MOMENT, across * MOMENT))
    slab = fs.Slab(size=(SPAN, 3), edges=edges, bottom=bars, top=bars, loads=[fs.Pressure(PRESSURE)])
    return slab.replace(**changes)


@pytest.mark.parametrize("across", [0, 1e-6, 2e-4, 1e-2])
@pytest.mark.parametrize(
    ("east", "west", "coefficient"),
    [
        ("simple", "simple", 8),
        ("simple", "clamped", 11.657),
        ("clamped", "clamped", 16),
        ("free", "clamped", 2),
    ],
)
def test_a_slab_with_free_sides_carries_the_load_of_a_beam(east, west, coefficient, across):
    result = fs.collapse(strip(["free", east, "free", west], across))
    exact = coefficient * MOMENT / SPAN**2 / PRESSURE
    assert result.upper == pytest.approx(exact, rel=result.error_estimate)
    assert result.error_estimate <= 0.02
    assert "one-way" not in codes(result)


def test_edges_that_no_bars_reach_add_nothing():
    slab = strip("clamped", bottom=fs.Bars(moment=(0, MOMENT)), top=None)
    assert fs.collapse(slab).upper == pytest.approx(8 * MOMENT / 3**2 / PRESSURE, rel=0.01)


def test_a_layered_slab_with_main_bars_alone_is_designed_as_a_beam():
    slab = case("floor-panel").replace(edges="simple", bottom=fs.Bars(area=(3e-4, 0), axis=0.025), top=None)
    result = fs.design(slab)
    force = result.area.bottom_x * 500e6
    assert force * (0.125 - force / (2 * 30e6)) == pytest.approx(10e3 * 5**2 / 8, rel=0.01)
    assert result.area.bottom_y == 0


@pytest.mark.slow
def test_strips_are_clamped_along_their_own_length_at_a_skew_edge():
    outline = [(0, 0), (SPAN, 0), (SPAN + 2, 3), (2, 3)]
    result = fs.collapse(strip(["free", "clamped"] * 2, size=None, outline=outline), accuracy="5 %")
    assert result.upper == pytest.approx(16 * MOMENT / SPAN**2 / PRESSURE, rel=0.03)


def test_a_load_on_some_of_the_strips_is_theirs_alone_and_mitc7_warns_that_it_spreads_it():
    patch = fs.Pressure(PRESSURE, region=[(0, 1), (SPAN, 1), (SPAN, 2), (0, 2)])
    slab, exact = strip(["free", "simple"] * 2, loads=[patch]), 8 * MOMENT / SPAN**2 / PRESSURE
    proven, smeared = fs.collapse(slab), fs.collapse(slab, model="mitc7", accuracy="10 %")
    assert proven.lower <= exact <= proven.upper <= 1.02 * exact
    assert smeared.upper == pytest.approx(exact, rel=0.1)
    assert "one-way" in codes(smeared) - codes(proven)


def test_bars_that_run_past_the_supports_carry_nothing():
    with pytest.raises(fs.NoAnswerError, match="carries no load"):
        fs.collapse(strip(["simple", "free"] * 2))
