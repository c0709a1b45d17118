import numpy as np
import pytest
import shapely

import fem_slab as fs
from fem_slab.analytic.yield_lines.mechanism import RigidMechanism
from fem_slab.analytic.yield_lines.work import work_equation
from fem_slab.section.capacities import ByFace

BARS = ByFace(10e3, 20e3, 30e3, 40e3)
SPANNING = {"south": "free", "east": "simple", "north": "free", "west": "simple"}


def beam(planes=((0, 1 / 2, 0), (3 / 2, -1 / 4, 0))):
    """A 6 m by 3 m slab folded at x = 2 m."""
    regions = np.array([shapely.box(0, 0, 2, 3), shapely.box(2, 0, 6, 3)])
    return RigidMechanism(regions, np.array(planes, dtype=float), np.zeros(2))


def plan(*loads, **changes):
    return fs.Slab(**{"size": (6, 3), "edges": SPANNING, "loads": loads or [fs.Pressure(1e3)]} | changes).plan


def test_a_fold_works_by_its_moment_length_and_rotation():
    (line,) = work_equation(plan(), [BARS], beam()).lines
    assert (line.start, line.end, line.sign) == ((2, 0), (2, 3), "sagging")
    assert (line.length, line.rotation, line.moment) == pytest.approx((3, 0.75, 10e3))
    assert line.work == pytest.approx(22.5e3)


@pytest.mark.parametrize(
    ("load", "work"),
    [
        (fs.Pressure(1e3), 9e3),
        (fs.Pressure(1e3, region=[(1, 0), (4, 0), (4, 1), (1, 1)]), 750 + 1500),
        (fs.Force(1e3, at=(4, 3)), 500),
        (fs.LineLoad(1e3, along=[(0, 0), (6, 0)]), 3e3),
        (fs.LineLoad(1e3, along=[(2, 0), (2, 3)]), 3e3),
        (fs.LineLoad(1e3, along=[(0, 0), (4, 3)]), 2500 * 0.5 + 2500 * 0.75),
    ],
)
def test_each_kind_of_load_works_through_its_own_deflection(load, work):
    assert work_equation(plan(load), [BARS], beam()).variable_work == pytest.approx(work)


def test_a_clamped_edge_is_a_hogging_line_and_a_simple_one_is_not():
    equation = work_equation(plan(edges=SPANNING | {"east": "clamped"}), [BARS], beam())
    assert [(line.sign, line.start[0]) for line in equation.lines] == [("sagging", 2), ("hogging", 6)]
    assert equation.lines[1].work == pytest.approx(30e3 * 3 / 4)


def test_a_line_on_the_border_of_a_zone_forms_on_the_weaker_side():
    zoned = plan(zones=[fs.Zone(outline=[(2, 0), (6, 0), (6, 1), (2, 1)])])
    for factor, mean in ((0.4, 8e3), (2.0, 10e3)):
        equation = work_equation(zoned, [BARS, BARS.times(factor)], beam())
        assert equation.internal_work == pytest.approx(mean * 3 * 0.75)


def test_regions_that_part_or_sink_into_a_support_show_a_misfit():
    assert work_equation(plan(), [BARS], beam()).misfit < 1e-12
    assert work_equation(plan(), [BARS], beam([(0, 0.4, 0), (1.5, -0.25, 0)])).misfit == pytest.approx(0.2)
    assert work_equation(plan(columns=[fs.Column(at=(4, 1))]), [BARS], beam()).misfit == pytest.approx(0.5)
    crossed = plan(walls=[fs.Wall(along=[(1, 1), (5, 1)])])
    assert work_equation(crossed, [BARS], beam()).misfit == pytest.approx(1)
