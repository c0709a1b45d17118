import numpy as np
import pytest

import fem_slab as fs
from fem_slab.section.plastic import ultimate_moment

STEEL = fs.Steel(fy="500 MPa")


def test_bars_that_yield_give_the_stress_blocks_moment():
    moment, axis = ultimate_moment(np.array([1e-3]), np.array([0.2]), 25e6, STEEL)
    assert axis == pytest.approx(500e3 / (0.8 * 25e6))
    assert moment == pytest.approx(500e3 * (0.2 - 0.01))


def test_too_many_bars_stay_elastic():
    area, depth, fc = 0.01, 0.2, 20e6
    stiffness = area * STEEL.E * 0.0035
    x = np.roots([0.8 * fc, stiffness, -stiffness * depth]).max()
    moment, axis = ultimate_moment(np.array([area]), np.array([depth]), fc, STEEL)
    assert axis == pytest.approx(x)
    assert moment == pytest.approx(0.8 * fc * x * (depth - 0.4 * x))


def test_the_other_faces_bars_push_when_they_lie_above_the_neutral_axis():
    moment, axis = ultimate_moment(np.array([5e-3, 1e-3]), np.array([0.3, 0.02]), 25e6, STEEL)
    # Both yield, so the concrete takes the difference.
    assert axis == pytest.approx(2000e3 / (0.8 * 25e6))
    assert moment == pytest.approx(2000e3 * (0.3 - 0.04) + 500e3 * 0.28)
