import re
from functools import partial
from math import hypot, pi

import numpy as np
import pytest
import shapely
from random_slabs import random_slab
from support import CASES, REFERENCES, case, run, vouched

import fem_slab as fs

by_hand = partial(fs.yield_line, prove=False)
slow = pytest.mark.slow
QUICK = ("square-clamped", "on-corners", "one-way", "cantilever")
BY_MOMENTS = [
    name if name in QUICK else pytest.param(name, marks=slow)
    for name in REFERENCES
    if name not in ("karst-cover", "floor-panel")
]
M = 10e3


def slab(size=(6, 3), edges="fsfs", loads=None, **more):
    words = [{"s": "simple", "c": "clamped", "f": "free"}[letter] for letter in edges]
    keys = {"size": size, "edges": words, "bottom": fs.Bars(moment=M), "top": fs.Bars(moment=M)}
    return fs.Slab(**keys | more, loads=loads or [fs.Pressure(1e3)])


def closure(result):
    """The largest sum of the rotation vectors that meet at a node inside the slab, from the lines alone."""
    plan, lines = result.slab.plan, result.lines
    if not lines:  # The slab turns on its support in one piece.
        return 0.0
    ends = np.array([(line.start, line.end) for line in lines])
    signed = np.array([line.rotation / line.length * (1 if line.sign == "sagging" else -1) for line in lines])
    vectors = signed[:, None] * (ends[:, 1] - ends[:, 0])
    nodes, vectors = np.concatenate([ends[:, 0], ends[:, 1]]), np.concatenate([vectors, -vectors])
    meet = np.linalg.norm(nodes[:, None] - nodes, axis=2) < 10 * plan.tolerance
    inner = ~shapely.dwithin(plan.region.boundary, shapely.points(nodes), 10 * plan.tolerance)
    return np.abs(meet @ vectors)[inner].max(initial=0) / max(line.rotation for line in lines)


@pytest.mark.parametrize("name", BY_MOMENTS)
def test_the_searched_load_is_just_above_the_reference(name):
    result = by_hand(vouched(case(name)), search=True)
    lower, upper = REFERENCES[name]
    assert lower * (1 - 1e-6) <= result.load_factor <= upper * (1.01 if name == "square-clamped" else 1.04)
    assert closure(result) < 1e-4


def test_the_printed_table_gives_the_printed_load_on_a_calculator():
    text = run("yield-line", CASES / "opening.toml", "--no-check").stdout
    rows = [
        [float(x) for x in re.findall(r"-?\d+\.?\d*", row)] for row in text.splitlines() if "agging" in row
    ]
    assert 4 <= len(rows) <= 12
    for _, x0, y0, x1, y1, length, rotation, moment, work in rows:
        assert length == pytest.approx(hypot(x1 - x0, y1 - y0), abs=3e-3)
        assert work == pytest.approx(length * rotation * moment, rel=2e-3)
    loads = [row.split()[-3:] for row in text.splitlines() if row.startswith("  load 0")]
    assert sum(float(force) for force, _, _ in loads) == pytest.approx(10 * (35 - 3), rel=1e-3)
    external = sum(float(force) * float(deflection) for force, deflection, _ in loads)
    printed = float(re.search(r"Load factor +([\d.]+)", text)[1])
    assert sum(row[-1] for row in rows) / external == pytest.approx(printed, rel=2e-3)


@slow
def test_more_allowance_gives_the_textbook_pattern():
    result = by_hand(case("square-clamped"), search=True, simplify="15 %")
    assert len(result.lines) == 6 and result.load_factor == pytest.approx(4.8)


EXACT = {
    "a line load across a beam": (slab(loads=[fs.LineLoad(1e3, along=[(2, 0), (2, 3)])]), M * 0.75 / 1e3),
    "a line load on a cantilever's tip": (
        slab(edges="cfff", loads=[fs.LineLoad(1e3, along=[(0, 3), (6, 3)])]),
        M / 3e3,
    ),
    "two equal spans over a wall": (
        slab((12, 3), walls=[fs.Wall(along=[(6, 0), (6, 3)])]),
        2 * (1 + 2**0.5) ** 2 * M / 36e3,
    ),
    "a weak strip": (
        slab(zones=[fs.Zone(outline=[(1, 0), (1.05, 0), (1.05, 3), (1, 3)], bottom=fs.Bars(moment=M / 5))]),
        2 * M / 5 / (1.05 * 4.95e3),
    ),
}
EXACT_AND_SLOW = {
    "a force on a free corner": (slab(edges="cffc", loads=[fs.Force(1e3, at=(6, 3))]), 2 * M / 1e3),
    "a force near a clamped edge": (
        slab(edges="cccc", loads=[fs.Force(1e3, at=(2, 0.05))]),
        4 * pi * M / 1e3,
    ),
    "an overhang beyond a wall": (
        slab(edges="fffs", walls=[fs.Wall(along=[(3.5, 0), (3.5, 3)])]),
        2 * M / 6.25e3,
    ),
    "a long strip": (slab((40, 1), edges="fcfs"), 2 * (1 + 2**0.5) ** 2 * M / 1600e3),
    "a slab cut in two": (
        slab(edges="fcfc", openings=[fs.Opening(outline=[(2, -1), (3, -1), (3, 4), (2, 4)])]),
        2 * M / 9e3,
    ),
    "a simple 64-gon": (
        slab(None, "s" * 64, outline=shapely.Point(0, 0).buffer(3).exterior.coords[:-1]),
        6 * M / (3 * np.cos(pi / 64)) ** 2 / 1e3,
    ),
}


@pytest.mark.parametrize("name", [*EXACT, *(pytest.param(name, marks=slow) for name in EXACT_AND_SLOW)])
def test_the_search_finds_a_known_collapse_load(name):
    subject, exact = (EXACT | EXACT_AND_SLOW)[name]
    assert exact * (1 - 1e-5) <= by_hand(subject).load_factor <= exact * 1.015


@slow
def test_the_required_steel_comes_from_the_pattern_that_governs_at_the_given_load():
    # As given, the growing line load breaks the slab under itself. At a factor of 1 the constant one governs.
    lines = [
        fs.LineLoad(100, along=[(1, 0), (1, 3)]),
        fs.LineLoad(3e3, along=[(4, 0), (4, 3)], constant=True),
    ]
    result = by_hand(slab(loads=lines))
    assert result.load_factor == pytest.approx((M - 3e3 * 2 / 6) / (100 * 5 / 6), rel=5e-3)
    assert result.required.bottom_x == pytest.approx(3e3 * 8 / 6 + 100 * 2 / 6, rel=1e-3)


@slow
def test_a_constant_load_that_breaks_the_slab_is_not_saved_by_the_variable_one():
    # The variable load on the overhang lifts the span that the constant load breaks.
    loads = [
        fs.LineLoad(1e3, along=[(6, 0), (6, 3)]),
        fs.LineLoad(11e3, along=[(2, 0), (2, 3)], constant=True),
    ]
    with pytest.raises(fs.NoAnswerError, match="constant loads alone"):
        by_hand(slab(edges="fffs", loads=loads, walls=[fs.Wall(along=[(4, 0), (4, 3)])]))


def test_a_load_that_stands_on_a_support_has_no_factor():
    with pytest.raises(fs.NoAnswerError, match="stands on the supports"):
        by_hand(slab(loads=[fs.Force(1e3, at=(0, 1.5))]))


def test_an_overhang_without_top_steel_carries_nothing():
    with pytest.raises(fs.NoAnswerError, match="no bars cross"):
        by_hand(slab(edges="fffs", top=None, walls=[fs.Wall(along=[(4, 0), (4, 3)])]))


def test_too_many_corners_are_refused():
    angles = np.linspace(0, 2 * pi, 1200, endpoint=False)
    corners = np.column_stack([np.cos(angles) + 0.3 * np.sin(angles), np.sin(angles)]) * 4
    with pytest.raises(fs.InputError, match="1,000 corners"):
        by_hand(slab(None, "s" * 1200, outline=corners.tolist()))


@slow
@pytest.mark.parametrize("seed", [3, 6, 8, 12, 13])
def test_on_a_random_slab_the_search_lies_within_4_percent_of_the_proven_bracket(seed):
    subject = random_slab(seed, by_moments=True)
    result, proven = by_hand(subject), fs.bounds(subject)
    assert proven.lower <= result.load_factor <= 1.04 * proven.upper
    assert closure(result) < 1e-4
