"""Walls and columns give only the pull and the moment that the case vouches for."""

import json
import tomllib
from math import inf

import jsonschema
import pytest
from support import run

import fem_slab as fs
from fem_slab.slab.case import case_text

ACROSS = [(3, 0), (3, 6)]


def slab(**changes):
    bars = fs.Bars(moment="30 kN*m/m")
    keys = {"size": (6, 6), "edges": "free", "bottom": bars, "top": bars, "loads": [fs.Pressure("10 kPa")]}
    return fs.Slab(**keys | changes)


def column(x=3, y=3, **keys):
    return fs.Column(at=(x, y), size=(0.4, 0.4), **keys)


def limits(given):
    """The pull and the moment of each wall and column."""
    inner = [support.restraint for support in given.plan.supports if not support.is_edge()]
    return [(restraint.pull, restraint.moment) for restraint in inner]


@pytest.mark.parametrize(
    ("keys", "accept", "counted", "elastic"),
    [
        ({}, [], (0, 0), (inf, inf)),
        ({"moment": "Fixed"}, [], (0, inf), (inf, inf)),
        ({"moment": "60 kN*m"}, [], (0, 60e3), (inf, 60e3)),
        ({"resting": False}, [], (inf, 0), (inf, inf)),
        ({}, ["fixed-columns"], (0, inf), (inf, inf)),
        ({}, ["hold-down"], (inf, 0), (inf, inf)),
        ({}, ["hold-down", "fixed-columns"], (inf, inf), (inf, inf)),
        ({"moment": 0, "resting": True}, ["hold-down", "fixed-columns"], (0, 0), (0, 0)),
    ],
)
def test_a_column_is_a_resting_pin_unless_more_is_vouched_for(keys, accept, counted, elastic, tmp_path):
    given = slab(name="case", columns=[column(**keys)], accept=accept)
    assert (limits(given), limits(given.tied_down())) == ([counted], [elastic])
    fs.write_case(given, tmp_path / "case.toml")
    assert fs.read_case(tmp_path / "case.toml") == given


@pytest.mark.parametrize(
    ("resting", "accept", "pull"),
    [(None, [], 0), (False, [], inf), (None, ["hold-down"], inf), (True, ["hold-down"], 0)],
)
def test_a_wall_or_a_point_support_pulls_only_when_that_is_vouched_for(resting, accept, pull):
    supports = {
        "walls": [fs.Wall(along=ACROSS, resting=resting)],
        "columns": [fs.Column(at=(1, 1), resting=resting)],
    }
    assert limits(slab(accept=accept, **supports)) == [(pull, 0), (pull, 0)]


def test_a_long_overhang_tips_off_its_walls_unless_the_far_one_holds_it_down():
    walls = [fs.Wall(along=[(x, 0), (x, 6)]) for x in (0, 2)]
    with pytest.raises(fs.NoAnswerError, match="tips"):
        fs.bounds(slab(walls=walls))
    proof = fs.bounds(slab(walls=[walls[0].replace(resting=False), walls[1]]))
    # A cantilever of 4 m: 2·m / (q·L²).
    assert (proof.lower, proof.upper) == pytest.approx((0.375, 0.375), rel=0.02)


def test_a_point_support_cannot_be_fixed():
    with pytest.raises(fs.InputError, match="needs a size"):
        slab(columns=[fs.Column(at=(1, 1), moment="fixed")])


def test_columns_that_touch_are_one_column():
    (merged,) = slab(columns=[column(3), column(3.8), column(3.4)]).plan.supports
    assert merged.footprint.bounds == pytest.approx((2.8, 2.8, 4, 3.2))
    assert merged.geometry.length == pytest.approx(3.2)
    assert (merged.restraint.pull, merged.restraint.moment) == (0, 0)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("keys", "both"), [({"moment": "fixed"}, (0, inf)), ({"resting": False}, (inf, 0))])
def test_a_shared_head_has_what_either_column_vouches_for(keys, both, order):
    assert limits(slab(columns=[column(3, **keys), column(3.4)][::order])) == [both]


@pytest.mark.parametrize("other", [{}, {"moment": "60 kN*m"}])
def test_a_column_with_a_limit_on_its_moment_shares_its_head_with_no_other(other):
    with pytest.raises(fs.InputError, match="give both as one outline"):
        slab(columns=[column(3, moment="60 kN*m"), column(3.4, **other)])


@pytest.mark.parametrize(
    ("keys", "counted"),
    [
        ({"edges": "clamped"}, (inf, inf)),
        ({"edges": "simple"}, (0, 0)),
        ({"edges": "simple", "accept": ["hold-down"]}, (inf, 0)),
        ({"edges": "resting"}, (0, 0)),
        ({"walls": [fs.Wall(along=ACROSS)]}, (0, 0)),
        ({"walls": [fs.Wall(along=ACROSS, resting=False)]}, (inf, 0)),
    ],
)
def test_a_column_is_held_like_the_edge_or_the_wall_that_it_is_cast_into(keys, counted):
    assert limits(slab(columns=[column(3, 0.2)], **keys))[0] == counted


def test_a_column_that_is_built_in_has_nothing_left_to_vouch_for():
    given = slab(columns=[column(3, 0.2)], edges="clamped")
    assert [support.as_built for support in given.plan.supports] == [None] * 5


def test_the_schema_takes_what_can_be_vouched_for():
    schema = jsonschema.Draft202012Validator(json.loads(run("schema").stdout))
    given = slab(
        columns=[column(1, moment="fixed", resting=False), column(5, moment="60 kN*m")],
        walls=[fs.Wall(along=ACROSS, resting=False)],
        loads=[fs.SelfWeight(self_weight=False), fs.Pressure("50 Pa")],
        accept=["hold-down", "minimum-steel", "detailing", "deflection", "cracking"],
    )
    text = case_text(given)
    assert list(schema.iter_errors(tomllib.loads(text))) == []
    assert not schema.is_valid(tomllib.loads(text.replace('"fixed"', '"glued"')))
