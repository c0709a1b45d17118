"""What `elastic` gives for design: the reactions, the rise, and Wood and Armer's moments."""

import numpy as np
import pytest
from support import run

import fem_slab as fs
from fem_slab.analyses.elastic.wood_armer import wood_armer


def slab(**keys):
    given = {
        "size": (10, 2),
        "thickness": 0.2,
        "edges": ["free", "simple", "free", "simple"],
        "concrete": fs.Concrete(fc=30e6, E=30e9, poisson=0),
        "bottom": fs.Bars(moment=50e3),
        "loads": [fs.Pressure("10 kPa")],
    }
    return fs.Slab(**given | keys)


def test_the_design_moments_are_the_least_that_hold_in_every_direction():
    mx, my, mxy = np.random.default_rng(0).normal(size=(3, 200))
    x, y = wood_armer(mx, my, mxy)
    assert np.all((x >= mx) & (y >= my) & ((x - mx) * (y - my) >= mxy**2 - 1e-12))
    k = np.geomspace(1e-3, 1e3, 20_001)[:, None]
    sums = np.maximum(mx + k * np.abs(mxy), 0) + np.maximum(my + np.abs(mxy) / k, 0)
    assert x + y == pytest.approx(sums.min(axis=0), abs=2e-3)


def test_two_spans_have_the_reactions_and_the_totals_of_a_beam():
    lines = [[(5, 0), (5, 2)], [(1.875, -1), (1.875, 1)]]
    result = fs.elastic(slab(walls=[fs.Wall(along=lines[0])]), across=lines, accuracy="5 %")
    assert sorted(result.reactions.values()) == pytest.approx([37.5e3, 37.5e3, 125e3], rel=0.005)
    over_the_wall, in_the_span = result.strips
    assert over_the_wall.moment == pytest.approx(-62.5e3, rel=0.01)
    assert over_the_wall.design == pytest.approx([0, 0, 62.5e3, 0], abs=700)
    assert in_the_span.width == pytest.approx(1)
    assert in_the_span.design.bottom_x == pytest.approx(9 / 128 * 250e3, rel=0.01)


def test_the_corners_of_a_simple_square_ask_for_top_bars():
    result = fs.elastic(slab(size=(5, 5), edges="simple"), check=False)
    assert result.design_moments.top_x == pytest.approx(0.0464 * 250e3, rel=0.01)
    assert sum(result.reactions.values()) == pytest.approx(250e3)


def test_an_overhang_rises_by_the_slope_at_its_wall():
    keys = {"edges": ["free", "free", "free", "simple"], "walls": [fs.Wall(along=[(8, 0), (8, 2)])]}
    result = fs.elastic(
        slab(loads=[fs.Pressure("10 kPa", region=[(0, 0), (8, 0), (8, 2), (0, 2)])], **keys), accuracy="5 %"
    )
    assert result.max_rise == pytest.approx(2 * 10e3 * 8**3 / 24 / 20e6, rel=0.005)


def test_the_command_takes_strips_and_refuses_one_off_the_slab():
    line = ("elastic", "floor-panel", "--accuracy", "20%", "--across")
    assert "Strip 1, in all" in run(*line, "2", "0", "2", "3 m").stdout
    assert "does not fit" in run(*line, "50", "0", "50", "3").stderr
    with pytest.raises(fs.InputError, match="a list of lines"):
        fs.elastic("floor-panel", across=[(2, 0, 2, 3)])
