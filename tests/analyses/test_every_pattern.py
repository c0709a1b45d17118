"""The envelope: one lower bound for every pattern, and for both factors on the permanent loads."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from code_slabs import MATERIALS
from coded_floors import box, patterned_floor, placed_by_chance

import fem_slab as fs
from fem_slab.assess import every_pattern, limits
from fem_slab.assess.case import solved
from fem_slab.assess.worst_bending import worst_case
from fem_slab.models.adaptive import Method
from fem_slab.models.plate import envelope as plate_envelope
from fem_slab.models.plate.bracket import TOLERANCE
from fem_slab.models.plate.check import envelope_residuals
from fem_slab.progress import silent
from fem_slab.slab.combinations import loadings

ONE_WAY = ["free", "simple"] * 2
MOMENT = fs.Bars(moment=30e3)


def strip(length, walls, dead, imposed, **keys):
    loads = [fs.Pressure(dead), fs.Pressure(imposed, patterned=True)]
    walls = [fs.Wall(along=[(x, 0), (x, 1)]) for x in walls]
    given = {"edges": ONE_WAY, "bottom": MOMENT, "top": MOMENT, "loads": loads, "walls": walls}
    return fs.Slab(size=(length, 1), **given | keys)


def test_the_envelope_of_three_spans_is_close_under_the_end_spans_collapse():
    exact = (6 + 4 * math.sqrt(2)) * 30e3 / 5**2 / 10e3
    result = fs.collapse(strip(15, [5, 10], 6e3, 4e3))
    assert 0.9 * exact < result.envelope <= result.lower <= exact <= result.upper <= 1.02 * result.lower
    assert "is proven for all at once" in str(result)


def test_a_span_behind_a_cantilever_is_proven_with_the_cantilever_bare():
    """With m = R²/(2·q) and R = q·L/2 − g·a²/(2·L)."""
    weak = fs.Bars(moment=20e3)
    slab = strip(6.5, [5], 4e3, 4e3, edges=["free", "free", "free", "simple"], bottom=weak)
    exact = 20e3 / ((8e3 * 5 / 2 - 4e3 * 1.5**2 / 10) ** 2 / 16e3)
    result = fs.collapse(slab)
    assert result.envelope == pytest.approx(exact, rel=0.02) and result.envelope <= exact
    assert result.verdict == "fails"
    assert fs.collapse(slab.replace(loads=[fs.Pressure(8e3)])).lower > 1.08 * exact


def test_no_envelope_passes_a_middle_span_that_needs_the_top_steel_it_lacks():
    """Unloaded, it lets the walls take no more hogging than its own g·x·(L − x)/2 where the bars end."""
    over_walls = [fs.Zone(outline=box(x - 1.5, 0, x + 1.5, 1), top=MOMENT) for x in (5, 10)]
    slab = strip(15, [5, 10], 2e3, 10e3, top=None, zones=over_walls)
    assert fs.collapse(slab.replace(loads=[fs.Pressure(12e3)])).verdict == "carries"
    exact = 30e3 / ((12e3 * 5 / 2 - 2e3 * 1.5 * 3.5 / 2 / 5) ** 2 / 24e3)
    result = fs.collapse(slab)
    assert result.verdict == "fails"
    assert (result.envelope or 0) <= result.lower <= exact <= result.upper <= 1.03 * exact


def flat_slab(imposed="1.5 kPa", bars="16@125"):
    columns = [fs.Column(at=(x, y), size=(0.3, 0.3)) for x in (0.5, 6.5, 11.5) for y in (0.5, 6)]
    mesh = fs.Bars(bars=bars, axis=("30 mm", "45 mm"))
    loads = [fs.Pressure(imposed, kind="imposed")]
    keys = {"edges": "free", "columns": columns, "bottom": mesh, "top": mesh, "loads": loads}
    return fs.Slab(size=(12, 7), thickness=0.22, code="EN 1992", **MATERIALS["EN 1992"] | keys)


def test_a_floor_that_punches_far_below_its_envelope_needs_no_search(monkeypatch):
    monkeypatch.setattr(limits, "worst_case", lambda *_, **__: pytest.fail("It searched."))
    result = fs.collapse(flat_slab(), accuracy="3 %")  # An envelope may be five times as wide.
    assert result.failure.mode == "punching"
    assert 1 < result.lower == result.envelope < result.upper < 1.15 * result.lower
    assert result.to_dict()["envelope"] == result.envelope


def test_a_finer_accuracy_than_the_envelopes_brings_the_search():
    result = fs.collapse(strip(15, [5, 10], 6e3, 4e3), accuracy="0.5 %")
    assert result.error_estimate <= 0.005


def test_a_vehicle_has_no_envelope_and_the_summary_says_so():
    vehicle = fs.Vehicle(wheels=[[0, 0]], force=20e3, size=(0.2, 1), along=[(0.1, 0.5), (4.9, 0.5)])
    result = fs.collapse(strip(5, [], 1e3, 1e3, vehicles=[vehicle]), accuracy="10 %")
    assert result.envelope is None and "no worse placement is ruled out" in str(result)


@pytest.fixture(scope="module")
def proof():
    proofs = []

    def kept(*arguments):
        proofs.append(plate_envelope.proven_envelope(*arguments))
        return proofs[-1]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(every_pattern, "proven_envelope", kept)
        fs.collapse(flat_slab(), accuracy="10 %")
    return proofs[0]


def with_swing(proof, factor=1.0, load=1.0):
    """The last swing, with its forces and its loads multiplied."""
    *others, last = proof.swings
    loads = [replace(each, intensity=load * each.intensity) for each in last.loads]
    forces = replace(last.forces, moments=factor * last.forces.moments)
    return envelope_residuals(proof.mean, [*others, last._replace(loads=loads, forces=forces)])


def test_the_check_finds_a_swing_that_is_out_of_balance(proof):
    assert max(with_swing(proof).values()) <= TOLERANCE
    assert with_swing(proof, factor=0.99)["equilibrium"] > 100 * TOLERANCE
    assert with_swing(proof, load=1.01)["equilibrium"] > 100 * TOLERANCE


@pytest.mark.parametrize("sign", [1, -1])
def test_the_check_finds_a_balanced_swing_that_the_reserve_does_not_cover(proof, sign):
    found = with_swing(proof, factor=sign * 1.2, load=sign * 1.2)
    assert found["equilibrium"] <= TOLERANCE < 1e-3 < found["yield"]


def test_an_envelope_that_fails_the_check_proves_nothing(monkeypatch):
    monkeypatch.setattr(plate_envelope, "envelope_residuals", lambda *_: {"yield": 10 * TOLERANCE})
    result = fs.collapse(strip(15, [5, 10], 6e3, 4e3))
    assert result.envelope is None and result.error_estimate <= 0.02


def slow(*seeds):
    return [pytest.param(seed, marks=pytest.mark.slow) for seed in seeds]


@pytest.mark.parametrize("seed", slow(*range(12)))
def test_no_placement_by_the_search_or_by_chance_lies_below_the_envelope(seed):
    slab = patterned_floor(seed)
    method = Method(limits.proven_plate(slab), 0.04)
    random = np.random.default_rng(seed)
    loading = loadings(slab)[0]
    envelope, _ = every_pattern.proven_for_all(loading, method, silent)
    searched = worst_case(loading, method, silent)
    assert envelope <= searched.upper
    for _ in range(4):
        placed = placed_by_chance(loading, random)
        assert envelope <= solved(placed, method, silent).upper


def test_the_pieces_of_a_pattern_cover_the_slab_once():
    slab = flat_slab().replace(loads=[fs.Pressure("3 kPa", kind="imposed", patterned=True)])
    halves = every_pattern.Options(loadings(slab)[0]).halves[1:]
    areas = [load.geometry for loads in halves for load in loads]
    assert len(areas) >= 18
    assert shapely.area(areas).sum() == pytest.approx(84) == shapely.union_all(areas).area
