"""Supports, openings and edges that miss each other by a few millimetres are one."""

import numpy as np
import pytest
import shapely
from shapely import affinity

import fem_slab as fs
from fem_slab.mesh.symmetry import fold
from fem_slab.structure.supports import Support

ONE_WAY = {"west": "simple", "east": "simple", "north": "free", "south": "free"}


def slab(**keys):
    """5 m by 4 m, with m = m' = 25 kN·m/m under 10 kPa. As a simple span it carries 8·m/(q·L²) = 0.8."""
    bars = fs.Bars(moment="25 kN*m/m")
    usual = {"size": (5, 4), "edges": ONE_WAY, "bottom": bars, "top": bars, "loads": [fs.Pressure("10 kPa")]}
    return fs.Slab(**usual | keys)


def walls(*paths):
    return [fs.Wall(along=path) for path in paths]


def narrowest_strip_is_wide(region):
    opened = region.buffer(-0.0025, join_style="mitre").buffer(0.0025, join_style="mitre")
    return opened.length == pytest.approx(region.length, abs=1e-4)


TWICE = {
    "inside the edges": {"walls": walls([(0.002, 0), (0.002, 4)], [(4.998, 0), (4.998, 4)])},
    "at the limit": {"walls": walls([(0.005, 0), (0.005, 4)], [(4.995, 0), (4.995, 4)])},
    "outside the edges": {"walls": walls([(-0.002, 0), (-0.002, 4)], [(5.002, 0), (5.002, 4)])},
    "past the corners": {"walls": walls([(0.004, -1), (0.004, 5)], [(4.996, -1), (4.996, 2)])},
    "across the edge": {"edges": "free", "walls": walls([(0.003, 0), (-0.003, 4)], [(5, 0), (5, 4)])},
    "points": {"columns": [fs.Column(at=(x, y)) for x in (0.003, 5.002) for y in (0.004, 1, 2, 3)]},
}


@pytest.mark.parametrize("keys", TWICE.values(), ids=TWICE)
def test_a_support_beside_a_simple_edge_does_not_clamp_it(keys):
    given = slab(**keys)
    assert all(given.plan.outline.boundary.covers(support.geometry) for support in given.plan.supports)
    assert fs.yield_line(given, check=False).load_factor == pytest.approx(0.8, rel=1e-3)


def test_a_wall_beside_a_simple_edge_takes_no_more_than_the_load():
    result = fs.collapse(slab(**TWICE["inside the edges"]))
    assert result.upper == pytest.approx(0.8, rel=0.01)
    forces = list(result.to_dict()["reactions"].values())
    assert np.abs(forces).sum() == pytest.approx(0.8 * 10e3 * 20, rel=0.01)


@pytest.mark.parametrize(
    "beside",
    [
        {"walls": walls([(1, 0), (1, 4)], [(1.003, 0), (1.003, 4)])},
        {"walls": walls([(1.003, 1), (1.003, 3)], [(1, 0), (1, 4)])},
        {"walls": walls([(1, 0), (1, 3)], [(1.003, 1), (1.003, 4)])},
        {"walls": walls([(1, 0), (1, 4)]), "columns": [fs.Column(at=(1.004, y)) for y in (1, 2, 3)]},
    ],
)
def test_supports_beside_a_wall_do_not_clamp_the_slab(beside):
    # A span of 4 m with a cantilever of 1 m, which relieves it: the end reaction is 15·q/8.
    exact = 25 / ((15 / 8) ** 2 / 2 * 10)
    given = slab(edges=ONE_WAY | {"west": "free"}, **beside)
    proof = fs.bounds(given)
    assert proof.lower == pytest.approx(exact, rel=0.02)
    assert proof.upper == pytest.approx(exact, rel=0.02)


def test_supports_further_apart_stay_where_they_are_given():
    given = slab(walls=walls([(0.006, 0), (0.006, 4)]), columns=[fs.Column(at=(4.994, 2))])
    assert [support.geometry.bounds[0] for support in given.plan.supports[2:]] == [4.994, 0.006]


def test_a_small_model_closes_only_gaps_of_a_hundredth_of_its_length():
    model = slab(size=(0.2, 0.2), walls=walls([(0.001, 0), (0.001, 0.2)], [(0.197, 0), (0.197, 0.2)]))
    assert [support.geometry.bounds[0] for support in model.plan.supports[2:]] == [0, 0.197]


@pytest.mark.parametrize("order", [1, -1])
def test_a_wall_that_stops_short_is_extended_and_the_other_stays_straight(order):
    given = slab(walls=walls([(2, 0), (2, 4)], [(2.003, 1), (4.998, 1)])[::order])
    bounds = {support.geometry.bounds for support in given.plan.supports[2:]}
    assert np.array(sorted(bounds)) == pytest.approx(np.array([(2, 0, 2, 4), (2, 1, 5, 1)]), abs=1e-7)


@pytest.mark.parametrize("gap", [0, 0.002])
def test_columns_that_are_flush_with_the_edges_keep_both_mirrors(gap):
    # In floating point 12.2 + 0.2 is not 12.4.
    columns = [
        fs.Column(at=(x, y), size=(0.4, 0.4)) for x in (0.2 + gap, 6.2, 12.2) for y in (0.2, 6.2, 12.2)
    ]
    given = slab(size=(12.4, 12.4), edges="free", columns=columns)
    if gap:
        given = given.replace(
            columns=[c.replace(at=(12.2 - gap, c.at[1])) if c.at[0] > 12 else c for c in columns]
        )
    assert len(fold(given.plan)[1]) == 2
    # Two faces of each corner column touch the slab, three of each edge column, and four of the middle one.
    assert given.plan.held_along(Support.takes_twist).length == pytest.approx(24 * 0.4, abs=10 * gap + 1e-5)


NOTCH = fs.Opening(outline=[(2, 1), (3, 1), (3, 2), (2, 2)])
GAPS = {
    "column and edge": {"columns": [fs.Column(at=(2, 0.203), size=(0.4, 0.4))]},
    "column and corner": {"columns": [fs.Column(at=(0.204, 0.204), size=(0.4, 0.4))]},
    "column and opening": {"columns": [fs.Column(at=(3.202, 1.5), size=(0.4, 0.4))], "openings": [NOTCH]},
    "long column and opening": {"columns": [fs.Column(at=(3.202, 1.5), size=(0.4, 2))], "openings": [NOTCH]},
    "two columns": {"columns": [fs.Column(at=(x, 2 + x / 9), size=(0.4, 0.4)) for x in (2, 2.403)]},
    "opening and edge": {"openings": [fs.Opening(outline=[(2, 0.002), (3, 0.002), (3, 1), (2, 1)])]},
    "two openings": {
        "openings": [NOTCH, fs.Opening(outline=[(3.002, 0.5), (4, 0.5), (4, 1.5), (3.002, 1.5)])]
    },
}


@pytest.mark.parametrize("keys", GAPS.values(), ids=GAPS)
def test_no_hair_of_slab_is_left_in_a_gap(keys):
    assert narrowest_strip_is_wide(slab(**keys).plan.region)


@pytest.mark.parametrize("origin", [(0, 0), (512_345.678, 4_321_987.654)])
def test_no_hair_is_left_along_a_skew_edge(origin):
    outline = affinity.translate(shapely.Polygon([(0, 0), (7, 1), (7, 5), (0, 4)]), *origin)
    centres = [(origin[0] + x, origin[1] + x / 7 + 0.203) for x in (1.3, 3.1, 5.7)]
    given = slab(
        size=None,
        outline=outline.exterior.coords[:-1],
        edges="simple",
        columns=[fs.Column(at=centre, diameter=0.4) for centre in centres],
    )
    assert shapely.get_num_geometries(given.plan.region) == 1
    assert not given.plan.region.interiors


def test_a_column_that_barely_reaches_under_the_slab_still_holds_it():
    given = slab(columns=[fs.Column(at=(2, -0.198), size=(0.4, 0.4))])
    assert given.plan.held_along(Support.takes_twist).length == pytest.approx(0.404, abs=1e-5)
