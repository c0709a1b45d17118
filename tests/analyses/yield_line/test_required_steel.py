"""The steel that yield lines require."""

import pytest

import fem_slab as fs
from fem_slab.results import Table


def overhang(**changes):
    """A span of 5 m under a constant 10 kPa, which a variable 10 kPa on its 2 m overhang relieves."""
    bars = fs.Bars(moment="50 kN*m/m")
    return fs.Slab(
        size=(7, 1),
        edges={"west": "simple", "east": "free", "north": "free", "south": "free"},
        bottom=bars,
        top=bars,
        walls=[fs.Wall(along=[(5, 0), (5, 1)])],
        loads=[
            fs.Pressure("10 kPa", region=[(0, 0), (5, 0), (5, 1), (0, 1)], constant=True),
            fs.Pressure("10 kPa", region=[(5, 0), (7, 0), (7, 1), (5, 1)]),
        ],
    ).replace(**changes)


def test_the_steel_carries_the_constant_load_before_the_variable_one_relieves_it():
    assert fs.yield_line(overhang(), prove=False).required.bottom_x == pytest.approx(
        10e3 * 5**2 / 8, rel=1e-3
    )


@pytest.mark.slow
def test_a_given_pattern_that_moves_no_constant_load_requires_the_steel_of_the_search():
    tip = fs.Pattern(regions=[fs.Region([(5, 0), (7, 0), (7, 1), (5, 1)], axis="wall 0")])
    result = fs.yield_line(overhang(pattern=tip), prove=False)
    assert result.required.top_x == pytest.approx(10e3 * 5**2 / 8, rel=1e-3)
    assert result.required == result.searched.required
    assert fs.yield_line(overhang(pattern=tip), check=False).required.top_x == pytest.approx(10e3 * 2**2 / 2)


def test_the_required_steel_is_printed_rounded_up():
    # q·L²/8 = 31.253 kN·m/m
    span = overhang(size=(5, 1), walls=[], loads=[fs.Pressure("10.001 kPa")])
    span = span.replace(edges={"west": "simple", "east": "simple", "north": "free", "south": "free"})
    items = fs.yield_line(span, prove=False).summary().items
    (table,) = (item for item in items if isinstance(item, Table) and "just forms" in item.title)
    assert table.rows[0][1:] == ("50", "31.26")
