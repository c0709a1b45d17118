import csv

import numpy as np
import pytest
from support import ROOT, restraints

from fem_slab.analytic.levy import LevyPlate, has_series


def edges(south="simple", east="simple", north="simple", west="simple"):
    return restraints({"south": south, "east": east, "north": north, "west": west})


def printed(name):
    with (ROOT / "tests" / "printed" / f"elastic-{name}.csv").open() as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def last_digits_apart(text, value):
    return abs(round(value * 10 ** len(text.partition(".")[2])) - int(text.replace(".", "")))


@pytest.mark.parametrize(("table", "stiffness_ratio"), [(1, 0.5), (2, 2.0), (3, 1.0)])
def test_the_printed_tables_are_reproduced_but_for_one_misprint(table, stiffness_ratio):
    rows, misses = printed(f"table-{table}"), []
    for row in rows:
        ratio = 1 / float(row["equivalent"]) if row["ly_over_lx"] else float(row["equivalent"])
        lx = ratio * stiffness_ratio**0.25
        found = LevyPlate(lx, 1, edges(north="clamped"), stiffness_ratio, 1).coefficients()._asdict()
        misses += [
            (row[key], round(found[key], 4)) for key in found if last_digits_apart(row[key], found[key]) > 1
        ]
        assert not row["lx_over_ly"] or last_digits_apart(row["lx_over_ly"], lx) <= 1
    assert len(rows) == 21
    assert misses == [("0.0588", 0.0583)]


def test_the_first_columns_of_tables_1_and_2_belong_to_each_other():
    misses = []
    for table, other_stiffness_ratio in ((1, 2.0), (2, 0.5)):
        for row in printed(f"table-{table}")[:11]:
            ly = float(row["equivalent"]) / other_stiffness_ratio**0.25
            misses += [(row["ly_over_lx"], round(ly, 5))] * (last_digits_apart(row["ly_over_lx"], ly) > 1)
    assert misses == [("0.45406", 0.65406)]


def test_the_papers_example_is_reproduced():
    plate = LevyPlate(3, 4, edges(north="clamped"), 2, 1)
    found = plate.coefficients()._asdict() | {"span_ratio": plate.span_ratio}
    for row in printed("example"):
        assert all(last_digits_apart(row[key], value) <= 1 for key, value in found.items())


def test_a_simple_orthotropic_plate_matches_naviers_double_series():
    lx, ly, dx, dy, x, y = 3.0, 5.0, 7.0, 2.0, 0.8, 1.7
    a, b = np.meshgrid(np.arange(1, 1200, 2) * np.pi / lx, np.arange(1, 1200, 2) * np.pi / ly)
    terms = 16 / (lx * ly * a * b) / (dx**0.5 * a**2 + dy**0.5 * b**2) ** 2
    waves = terms * np.sin(a * x) * np.sin(b * y)
    twist = -2 * terms * a * b * np.cos(a * x) * np.cos(b * y)
    found = LevyPlate(lx, ly, edges(), dx, dy).bending(np.array([x]), np.array([y]))[:, 0, 0]
    assert found == pytest.approx(
        [each.sum() for each in (waves, a**2 * waves, b**2 * waves, twist)], rel=1e-5
    )


@pytest.mark.parametrize(
    ("north", "south", "af", "my", "edge"),
    [
        ("simple", "simple", 5 / 384, 1 / 8, 0),
        ("clamped", "simple", 1 / 192, 1 / 16, -1 / 8),
        ("clamped", "clamped", 1 / 384, 1 / 24, -1 / 12),
    ],
)
def test_a_very_wide_plate_is_a_beam(north, south, af, my, edge):
    found = LevyPlate(200, 1, edges(north=north, south=south)).coefficients()
    assert found == pytest.approx((af, 0, my, edge), rel=1e-4, abs=1e-6)


def test_turning_a_plate_exchanges_its_moments():
    af, mx, my, edge = LevyPlate(3, 4, edges(north="clamped"), 2, 1).coefficients()
    assert LevyPlate(4, 3, edges(west="clamped"), 1, 2).coefficients() == pytest.approx((af, my, mx, edge))


def test_the_series_needs_two_opposite_simple_edges_and_no_free_one():
    assert has_series(edges(east="clamped", west="clamped"))
    assert not has_series(edges(north="clamped", west="clamped"))
    assert not has_series(edges(north="free"))
