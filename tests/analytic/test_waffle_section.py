import numpy as np
import pytest

import fem_slab as fs
from fem_slab.analytic.waffle_section import beam_shares, stiffnesses, tee_moment
from fem_slab.structure.rib_grid import stations
from fem_slab.structure.sections import XY

E = 30e9


def stiffnesses_of(ribs, thickness, *elastic):
    return stiffnesses(ribs.spacing, ribs.width, ribs.depths(thickness), ribs.topping, *elastic)


def test_slab_without_webs_is_an_isotropic_plate():
    found = stiffnesses_of(fs.Ribs(spacing=1, width=0.1, topping=0.2), 0.2, E, 0.2)
    plate = E * 0.2**3 / 12 / (1 - 0.2**2)
    assert [found.Dx, found.Dy, found.H, found.plate, found.D1] == pytest.approx([plate] * 4 + [0.2 * plate])


def test_bending_stiffness_is_that_of_the_tee_over_its_spacing():
    found = stiffnesses_of(fs.Ribs(spacing=(1, 0.6), width=0.15, topping=0.08), 0.45, E, 0)
    depth = (np.arange(4500) + 0.5) * 1e-4
    for stiffness, spacing in ((found.Dx, 1), (found.Dy, 0.6)):
        area = 1e-4 * np.where(depth < 0.08, spacing, 0.15)
        assert stiffness == pytest.approx(
            E * area @ (depth - area @ depth / area.sum()) ** 2 / spacing, rel=1e-6
        )


def test_bare_grid_twists_with_saint_venants_constant():
    """A rectangle twice as deep as it is wide has J = 0.229·b³·h."""
    found = stiffnesses_of(fs.Ribs(spacing=1, width=0.2, topping=0), 0.4, E, 0.2)
    torsion = found.H
    assert torsion == pytest.approx(E / 2.4 * 0.229 * 0.2**3 * 0.4, rel=2e-3)
    assert found.D1 == 0


def test_shares_make_plate_and_beams_bend_alike():
    """Equations 11 to 14, at the curvatures that equations 16 and 17 give."""
    found = stiffnesses_of(
        fs.Ribs(spacing=(1, 0.7), width=0.15, topping=0.08, depth=(0.45, 0.4)), 0.45, E, 0.2
    )
    moment = XY(9e4, 6e4)
    curvature = np.linalg.solve([[found.Dx, found.D1], [found.D1, found.Dy]], moment)
    in_plate = found.plate * (curvature + 0.2 * curvature[::-1])
    assert beam_shares(found, moment) == pytest.approx(1 - in_plate / moment)


def test_compression_that_outgrows_the_topping_goes_on_into_the_rib():
    moment, block = tee_moment(1.2e6, 0.4, 20e6, skin=0.05, widths=(1, 0.2))
    assert block == pytest.approx(0.1)
    assert moment == pytest.approx(1e6 * 0.375 + 0.2e6 * 0.325)


@pytest.mark.parametrize(
    ("span", "spacing", "expected"),
    [(3.5, 1, [0, 0.75, 1.75, 2.75, 3.5]), (2.5, 0.833, np.linspace(0, 2.5, 4))],
)
def test_ribs_are_centred_on_the_span(span, spacing, expected):
    assert stations(span, spacing) == pytest.approx(expected)
