"""What a map shows, and how well it is said to agree with the hand method."""

from functools import cache

import numpy as np
import pytest
import shapely
from support import case, codes

import fem_slab as fs
from fem_slab.analyses.collapse.comparison import work_near_lines


@cache
def collapse(name):
    return fs.collapse(case(name))


@pytest.mark.parametrize("model", ["plate", "mitc7"])
def test_hinges_that_turn_equally_show_equally_at_either_face(model):
    # Each end turns by θ and the middle by 2θ, of which each half of the strip has θ.
    grid = fs.collapse(case("hidden-hogging"), model=model).to_pyvista()
    y, area = grid.cell_centers().points[:, 1], grid.compute_cell_sizes()["Area"]
    end, middle = y < 1.25, (y > 1.25) & (y < 2.5)
    strain = grid["plastic_strain_increment"]
    assert (strain * area)[end].sum() == pytest.approx((strain * area)[middle].sum(), rel=0.03)
    assert np.quantile(strain[end], 0.98) == pytest.approx(np.quantile(strain[middle], 0.98), rel=0.25)
    assert grid["plastic_work_hogging"].sum() == pytest.approx(0.5, abs=0.02)
    assert grid["plastic_strain_increment_top"][middle].max() < 0.05 * strain.max()


def test_a_slab_that_shears_off_follows_no_yield_line_and_its_picture_says_so():
    result = collapse("karst-cover")
    assert result.comparison.work_near_lines < 0.02
    titles = [ax.get_title() for ax in result.plot().figure.axes if ax.get_title()]
    assert len(titles) == 2
    assert "% of the work" in titles[0] and "Shear does" in titles[0] and "In bending alone" in titles[1]


@pytest.mark.slow
def test_the_karst_cover_with_its_least_steel_follows_the_roof_only_once_bending_governs():
    slab = case("karst-cover").with_steel_scaled(0.234)
    assert fs.collapse(slab).comparison.work_near_lines < 0.35
    assert fs.collapse(slab.replace(links="16@200")).comparison.work_near_lines > 0.75


def test_a_wrong_pattern_scores_clearly_below_the_right_one_on_the_same_map():
    result = collapse("square-simple")
    edges = ["simple", "free", "simple", "free"]
    one_way = fs.yield_line(result.slab.replace(edges=edges), prove=False)
    assert result.comparison.work_near_lines > 0.95
    assert work_near_lines(result.slab.plan, one_way, result.fields) < 0.35


def test_a_line_of_the_wrong_sign_counts_for_nothing():
    result = collapse("cantilever")
    # Propped at its root instead, the slab's hand lines all sag, and two of them end there.
    hand = fs.yield_line(result.slab.replace(edges="simple"), prove=False)
    root = next(each.geometry for each in result.slab.plan.supports)
    assert any(shapely.LineString([line.start, line.end]).intersects(root) for line in hand.lines)
    assert work_near_lines(result.slab.plan, hand, result.fields) < 1e-3


@pytest.mark.slow
def test_the_users_own_pattern_is_the_hand_method():
    result = collapse("own-pattern")
    # The bars pull 227.8 kN/m under a block of 11.4 mm. The pattern is weakest at the end of its range.
    mx, my = (227.77 * (depth - 0.01139 / 2) for depth in (0.15, 0.14))
    b = 3.95
    by_hand = (2 * my * 6 / b + 2 * mx * 4 / 3) / (15 * (12 - b))
    assert result.comparison.hand.load_factor == pytest.approx(by_hand, abs=1e-3)
    assert result.comparison.steps[0][1] == result.comparison.hand.load_factor
    assert "weaker-pattern" in codes(result)
