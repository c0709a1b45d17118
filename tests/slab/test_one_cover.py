"""Two layers of bars cannot both lie at one cover."""

import math
import pickle

import numpy as np
import pytest
from sheets import box

import fem_slab as fs
from fem_slab.parametric.paths import changed, value_at
from fem_slab.slab.case import analysable


def slab(bars="12@150", cover="25 mm", **changes):
    keys = {
        "name": "case",
        "size": (6, 4),
        "edges": "simple",
        "thickness": "200 mm",
        "concrete": fs.Concrete(fc="30 MPa"),
        "steel": fs.Steel(fy="500 MPa"),
        "bottom": fs.Bars(bars=bars, cover=cover),
        "loads": [fs.Pressure("10 kPa")],
    }
    return fs.Slab(**keys | changes)


def axes(given):
    """From the face to the bottom bars in x and y, in mm, for each part from west to east."""
    parts = sorted(given.plan.parts, key=lambda part: part.region.bounds[0])
    return np.round([1e3 * np.array(part.bottom.axis) for part in parts], 6).tolist()


def zone(west, east, **bars):
    return fs.Zone(outline=box(west, 0, east, 4), bottom=fs.Bars(**bars))


@pytest.mark.parametrize(
    ("bars", "cover", "expected"),
    [
        ("12@150", "25 mm", [31, 43]),
        ({"x": "16@150", "y": "10@200"}, "25 mm", [33, 46]),
        ({"x": "10@200", "y": "16@150"}, "25 mm", [46, 33]),
        ({"x": "16@400", "y": "12@100"}, "25 mm", [45, 31]),
        ("12@150", {"x": "25 mm", "y": "25 mm"}, [31, 31]),
    ],
)
def test_the_layer_with_less_steel_lies_behind_the_other(bars, cover, expected, tmp_path):
    given = slab(bars, cover)
    fs.write_case(given, tmp_path / "case.toml")
    for copy in (given, fs.read_case(tmp_path / "case.toml"), pickle.loads(pickle.dumps(given))):
        assert (copy, axes(copy)) == (given, [expected])
    fs.write_case(given.with_steel_scaled(1.5), tmp_path / "case.toml")
    assert axes(fs.read_case(tmp_path / "case.toml")) == [expected]


def test_one_cover_is_not_the_same_as_two_equal_ones():
    assert slab() != slab(cover={"x": "25 mm", "y": "25 mm"})


def test_bars_in_one_direction_lie_at_the_cover():
    assert axes(slab({"x": 0, "y": "12@150"}))[0][1] == 31


def test_the_inner_layer_has_the_smaller_plastic_moment():
    force = 500e6 * math.pi * 0.006**2 / 0.15
    by_hand = [force * (depth - force / (2 * 30e6)) for depth in (0.169, 0.157)]
    moments = fs.materials(slab()).to_dict()["plastic_moment"]
    assert [moments["bottom_x"], moments["bottom_y"]] == pytest.approx(by_hand, rel=0.005)
    assert moments["bottom_x"] - moments["bottom_y"] == pytest.approx(force * 0.012)


@pytest.mark.parametrize(
    ("zones", "expected"),
    [
        ([zone(4, 6, bars="20@150")], [[31, 43], [35, 55]]),
        ([zone(4, 6, bars={"x": "10@200", "y": "20@150"})], [[31, 43], [50, 35]]),
        ([zone(4, 6, area="900 mm^2/m")], [[31, 43], [31, 43]]),
        ([zone(4, 6, bars="20@150", cover="40 mm")], [[31, 43], [50, 70]]),
        (
            [zone(2, 6, bars="10@150", cover="40 mm"), zone(4, 6, bars="20@150")],
            [[31, 43], [45, 55], [50, 70]],
        ),
        (
            [zone(2, 6, bars="10@150", axis="60 mm"), zone(4, 6, bars="20@150")],
            [[31, 43], [60, 60], [60, 60]],
        ),
        ([zone(4, 6, bars="20@150"), fs.Zone(outline=box(4, 0, 6, 4), thickness=0.3)], [[31, 43], [35, 55]]),
    ],
)
def test_a_zones_bars_take_the_cover_under_them_and_stay_there_when_scaled(zones, expected):
    given = slab(zones=zones)
    assert axes(given) == expected
    assert axes(given.with_steel_scaled(1.5)) == expected
    assert axes(given.with_steel_scaled(1.5, faces=("top",))) == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"bottom.cover": "30 mm"}, [36, 48]),
        ({"bottom.bars": "16@150"}, [33, 49]),
        ({"bottom.bars.y": "16@150"}, [47, 33]),
        ({"thickness": "250 mm"}, [31, 43]),
        ({"bottom.cover.x": "20 mm"}, [26, 43]),
        ({"bottom.cover.y": "40 mm"}, [31, 46]),
    ],
)
def test_a_study_keeps_the_layers_apart(changes, expected):
    assert axes(changed(slab(), changes)) == [expected]


def test_a_study_reads_the_one_cover_and_that_of_each_layer():
    paths = ["bottom.cover", "bottom.cover.x", "bottom.cover.y"]
    assert [value_at(slab(), path) for path in paths] == [0.025, 0.025, 0.037]


def test_a_slab_with_no_room_for_its_inner_layer_opens_and_is_refused():
    thin = slab(cover="30 mm", thickness="50 mm")
    with pytest.raises(fs.InputError, match=r"in y lie behind the other layer.*50 mm thick"):
        analysable(thin)
