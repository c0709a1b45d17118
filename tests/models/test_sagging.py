import numpy as np
import pytest
from support import case

from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.mitc.problem import build_plate
from fem_slab.models.mitc.sagging import follow, sagged
from fem_slab.solvers.cone import solve


def strip(ends, **changes):
    slab = case("floor-panel").replace(size=(5, 0.25), edges=["free", ends, "free", ends], **changes)
    return build_plate(triangulate(fold(slab.plan)[0], 0.125))


def test_strip_on_sliding_ends_gains_nothing_by_sagging():
    flat, *later = follow(strip("simple", arching=True), np.linspace(0, 0.3, 4))
    assert later == pytest.approx([flat] * 3, rel=0.02)


def test_strip_with_held_ends_hangs_as_a_cable():
    plate, sag = strip("clamped", restrained=True), 1.0
    x = plate.space.nodes[:, 0]
    factor = solve(sagged(plate, 4 * sag * x * (5 - x) / 5**2)).load_factor
    pull = 2 * 300e-6 * 500e6
    assert 10e3 * factor == pytest.approx(8 * pull * sag / 5**2, rel=0.02)
