import csv
import json
import math
from fractions import Fraction
from itertools import product

import pytest
from support import REFERENCES, ROOT, case, codes, restraints, run

import fem_slab as fs
from fem_slab.analyses.cutoff.curtailed_plate import CurtailedPlate
from fem_slab.analytic.cutoff import pressure_at_45
from fem_slab.section.capacities import ByFace

SIDES = ("south", "east", "north", "west")
WORDS = {"c": "clamped", "s": "simple", "f": "free"}
with (ROOT / "tests" / "printed" / "cutoff-table-2.csv").open(encoding="utf-8") as file:
    TABLE_2 = list(csv.DictReader(line for line in file if not line.startswith("#")))


def edges(letters):
    """From letters for south, east, north and west."""
    return {side: WORDS[letter] for side, letter in zip(SIDES, letters, strict=True)}


def slab(size, letters, bottom=(15e3, 15e3), fixity=2):
    top = [fixity * moment for moment in bottom]
    faces = {"bottom": fs.Bars(moment=bottom), "top": fs.Bars(moment=top)}
    return fs.Slab(size=size, edges=edges(letters), loads=[fs.Pressure("10 kPa")], **faces)


def by_hand(*arguments, **options):
    return fs.cutoff(slab(*arguments, **options), check=False)


@pytest.mark.parametrize(("fixity", "coefficient"), [(2, 0.2113), (1, 0.1464), (3, 0.25)])
def test_four_clamped_edges_follow_equation_24_whatever_the_spans_and_bars(fixity, coefficient):
    result = by_hand((7, 4), "cccc", (9e3, 15e3), fixity)
    expected = {side: coefficient * span for side, span in zip(SIDES, (4, 7, 4, 7), strict=True)}
    for lengths in (result.length, result.length_at_45, result.length_edge_by_edge):
        assert lengths == pytest.approx(expected, rel=4e-4)


@pytest.mark.parametrize(
    ("column", "letters", "rows"),
    [
        ("three_clamped", "ccfc", 25),
        ("three_clamped_45", "ccfc", 24),
        ("back_clamped", "csfs", 15),
        ("back_clamped_45", "csfs", 25),
        ("sides_clamped", "scfc", 25),
        ("sides_clamped_45", "scfc", 19),
    ],
)
def test_table_2_is_reproduced_to_its_printed_digits_in_the_rows_that_the_docs_count(column, letters, rows):
    misses = []
    for row in TABLE_2:
        size, ratio = (6, 6 * float(Fraction(row["span_ratio"]))), float(row["moment_ratio"])
        result = by_hand(size, letters, (1e4, 1e4 * ratio))
        edge, length = next(iter((result.length_at_45 if column.endswith("45") else result.length).items()))
        misses.append(length / result.bars.gauge(edge) - float(row[column]))
    assert sum(abs(miss) <= 0.005 for miss in misses) == rows
    assert min(misses) > -0.01


def test_bars_opposite_a_free_edge_reach_twice_the_coefficient():
    result = by_hand((6, 2), "ccfc")
    assert result.coefficient["south"] == pytest.approx(0.237, abs=5e-4)
    assert result.length["south"] == pytest.approx(2 * 0.237 * 2, abs=2e-3)
    assert result.length["east"] == pytest.approx(0.237 * 6, abs=3e-3)


@pytest.mark.parametrize(
    ("letters", "span_ratio", "expected"),
    [
        ("cccc", 1.5, 12 * (1.5 * 6 + 0.6 * 6) / 3.5),  # eq. 11
        ("ccfc", 0.4, 6 * (6 + 0.6 * (2 + 2 / 0.4)) / (2.2 * 0.4)),  # eq. 18
        ("ccfc", 1.5, 24 * (2 * 3 * 1.5 + 3 * 0.6) / 8),  # eq. 19
    ],
)
def test_patterns_at_45_degrees_give_the_papers_loads(letters, span_ratio, expected):
    assert pressure_at_45(1, span_ratio, restraints(edges(letters)), ByFace(1, 0.6, 2, 1.2)) == pytest.approx(
        expected
    )


def test_each_of_four_supported_edges_needs_its_share_of_the_reduced_span():
    """A span acts as 2·l/Σ√(1 + i), so an edge needs l·(√(1 + i) − 1)/Σ√(1 + i)."""
    root = math.sqrt(3)
    result = by_hand((6, 4), "cccs")
    paired, alone = 4 * (root - 1) / (2 * root), 6 * (root - 1) / (root + 1)
    assert result.length_edge_by_edge == pytest.approx({"south": paired, "east": alone, "north": paired})
    assert result.length["east"] < alone == pytest.approx(result.provide["east"])
    assert "length-too-short" in codes(result)


MIXES = ["".join(mix) for mix in product("csf", repeat=4) if mix.count("f") <= 1 and "c" in mix]


@pytest.mark.parametrize("letters", MIXES)
def test_slab_inside_the_bars_ends_is_just_as_strong_as_the_whole(letters):
    whole = slab((6, 4), letters, (9e3, 15e3))
    length = fs.cutoff(whole, check=False).length
    assert set(length) == {side for side, word in edges(letters).items() if word == "clamped"}
    south, east, north, west = (length.get(side, 0) for side in SIDES)
    inner = slab((6 - east - west, 4 - south - north), letters.replace("c", "s"), (9e3, 15e3))
    assert fs.yield_line(inner).load_factor == pytest.approx(fs.yield_line(whole).load_factor)


def test_anchorage_is_fifteen_diameters_unless_it_is_given():
    result = fs.cutoff(case("karst-cover"), check=False)
    assert result.provide["south"] == pytest.approx(result.length["south"] + 0.15)
    result = fs.cutoff(case("karst-cover"), anchorage="400 mm", check=False)
    assert result.provide["east"] == pytest.approx(result.length["east"] + 0.4)
    assert fs.cutoff(case("karst-cover"), anchorage=2, check=False).provide["south"] == pytest.approx(1.5)
    with pytest.raises(fs.InputError, match="anchorage"):
        fs.cutoff(case("karst-cover"), anchorage=400)


def test_summary_opens_with_the_lengths_to_provide_rounded_up():
    result = fs.cutoff(slab((5, 5), "cccc"), anchorage=0.3, check=False)
    assert "with anchorage: south 1.36 m" in result.summary().items[0]  # 0.2113 × 5 m + 0.3 m


def test_lengths_need_no_load():
    unloaded = case("karst-cover").replace(loads=[])
    assert fs.cutoff(unloaded, check=False).length == fs.cutoff(case("karst-cover"), check=False).length


def test_zone_without_top_steel_does_not_change_the_lengths():
    result = fs.cutoff(case("curtailed"), check=False)
    assert result.length["west"] == pytest.approx(5 * 0.2113, rel=1e-3)
    assert "zones-ignored" in codes(result)


@pytest.mark.parametrize(
    ("letters", "fixity", "code"),
    [
        ("ssss", 2, "no-clamped-edge"),
        ("cccc", 0, "no-top-steel"),
        ("cccc", 2, "no-anchorage"),
        ("ccfc", 2, "not-checked"),
    ],
)
def test_what_is_missing_gets_a_warning(letters, fixity, code):
    assert code in codes(by_hand((6, 4), letters, fixity=fixity))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("cantilever", "one free edge"),
        ("l-shape", "rectangle"),
        ("point-load", "uniform"),
        ("waffle-floor", "ribs"),
    ],
)
def test_slab_outside_the_method_is_refused_with_the_cause(name, cause):
    with pytest.raises(fs.InputError, match=cause):
        fs.cutoff(case(name))


def test_curtailed_plate_is_within_one_percent_of_the_proven_bounds():
    plate = CurtailedPlate(case("curtailed").plan.rectangle, ByFace(15e3, 15e3, 30e3, 30e3))
    lower, upper = REFERENCES["curtailed"]
    assert lower <= plate.pressures(dict.fromkeys(SIDES, 0.6))[0] / 10e3 <= 1.01 * upper


def test_corner_levers_weaken_a_clamped_square_and_its_inner_slab_alike():
    whole = 42.851 / 2 * 45e3 / 5**2
    inner_span = math.sqrt(10 * REFERENCES["square-no-top-steel"][1] * 15e3 / (0.99 * whole))
    check = fs.cutoff(slab((5, 5), "cccc")).finite_elements
    assert check.pressure_uncut == pytest.approx(whole, rel=0.015)
    assert check.length == pytest.approx(dict.fromkeys(SIDES, (5 - inner_span) / 2), abs=0.015)


@pytest.mark.slow
def test_bounds_confirm_that_a_free_edge_needs_longer_bars_than_the_papers():
    whole = slab((6, 3), "ccfc")
    result = fs.cutoff(whole)

    def cut(length):
        x0, x1, y = length["west"], 6 - length["east"], length["south"]
        zone = fs.Zone(outline=[(x0, y), (x1, y), (x1, 3), (x0, 3)], top=fs.Bars(moment=0))
        return fs.bounds(whole.replace(zones=[zone]), gap="1%")

    uncut = fs.bounds(whole, gap="1%")
    assert cut(result.length).upper < 0.85 * uncut.lower
    assert cut(result.provide).lower > 0.97 * uncut.upper
    assert {"length-too-short", "top-steel-both-ways"} <= codes(result)


@pytest.mark.slow
def test_shallow_slab_clamped_only_opposite_its_free_edge_needs_bars_right_through():
    assert fs.cutoff(slab((6, 3), "csfs")).provide == pytest.approx({"south": 3})


def test_command_prints_json_and_saves_the_picture(tmp_path):
    done = run(
        "cutoff", "karst-cover", "--no-check", "--anchorage", "0.2 m", "--json", "--plot", tmp_path / "c.svg"
    )
    values = json.loads(done.stdout)
    assert set(values["length"]) == set(SIDES)
    assert f"{values['length']['east'] + 0.2:.2f} m" in (tmp_path / "c.svg").read_text("utf-8")
