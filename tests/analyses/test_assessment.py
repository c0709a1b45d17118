"""The one safe answer: what it counts, what it leaves out, and what it costs."""

import math
import pickle
from contextlib import contextmanager

import pytest
from by_hand import worst
from code_slabs import MATERIALS, row
from random_slabs import any_slab
from support import case, codes, vouched

import fem_slab as fs
from fem_slab.analyses.collapse import result as collapse_result
from fem_slab.assess import case as assessed_case
from fem_slab.models.elastic.thick import ThickPlate
from fem_slab.models.plate.model import PlateModel

ROUGH = {"accuracy": "10 %"}
ONE_WAY = ["free", "simple"] * 2
WEST_ONLY = ["free", "free", "free", "simple"]
FYD, FCD = 500 / 1.15, 20
MOMENT = fs.Bars(moment="30 kN*m/m")
MESH = fs.Bars(bars="12@150", axis=("30 mm", "42 mm"))


def moment(diameter, spacing, depth, fy=FYD, fc=FCD):
    """In kN·m/m, from mm and MPa."""
    pull = math.pi * diameter**2 / 4 / spacing * fy
    return pull * (depth - pull / fc / 2) / 1e3


def under_en(imposed, **keys):
    loads = [fs.SelfWeight(), fs.Pressure(imposed, kind="imposed")]
    return fs.Slab(code="EN 1992", **MATERIALS["EN 1992"] | {"loads": loads} | keys)


def on_four_columns():
    columns = [fs.Column(at=(x, y), size=(0.3, 0.3)) for x in (0.15, 5.85) for y in (0.15, 5.85)]
    return under_en(
        "3 kPa", size=(6, 6), thickness=0.25, edges="free", columns=columns, bottom=MESH, top=MESH
    )


def deep_strip(*loads, **keys):
    """It spans 3 m, and shears off long before its bars yield."""
    given = {
        "size": (3, 1),
        "thickness": 0.3,
        "edges": ONE_WAY,
        "concrete": fs.Concrete(fc="30 MPa"),
        "steel": fs.Steel(fy="500 MPa"),
        "bottom": fs.Bars(area="3000 mm^2/m", axis="40 mm"),
        "loads": loads,
    }
    return fs.Slab(**given | keys)


def across(x, load, **keys):
    return fs.LineLoad(load, along=[(x, 0), (x, 1)], **keys)


def between(start, end, pressure, **keys):
    return fs.Pressure(pressure, region=[(start, 0), (end, 0), (end, 1), (start, 1)], **keys)


def seesaw(*loads, **keys):
    """A span of 3 m from the west edge to a wall, and 2 m of overhang."""
    wall = fs.Wall(along=[(3, 0), (3, 1)])
    given = {"size": (5, 1), "edges": WEST_ONLY, "walls": [wall], "bottom": MOMENT, "top": MOMENT}
    return fs.Slab(loads=loads, **given | keys)


def calls(monkeypatch, owner, name):
    """The arguments of each call from now on."""
    seen = []
    original = getattr(owner, name)

    def counted(*arguments, **keys):
        seen.append(arguments)
        return original(*arguments, **keys)

    monkeypatch.setattr(owner, name, counted)
    return seen


def test_a_slab_on_four_columns_stands_on_pins_and_punches_before_it_folds():
    result = fs.collapse(on_four_columns())
    load = 1.35 * 25 * 0.25 + 1.5 * 3
    fold = moment(12, 150, 208) / (load * (3 * 2.85 - 3**2 / 2))
    assert result.lower <= fold * 1.001 and result.upper == pytest.approx(fold, rel=0.005)
    # EN 1992-1-1 6.4.4 at a corner, where β is at least 1.5 and vmin governs.
    d = 214
    resistance = 0.035 * (1 + math.sqrt(200 / d)) ** 1.5 * math.sqrt(30) * (600 + math.pi * d) * d / 1.5
    assert result.load_factor == pytest.approx(resistance / (1e3 * load * 9), rel=0.01)
    assert (result.failure.mode, result.verdict) == ("punching", "fails")


def test_a_cantilever_breaks_at_its_root_and_not_where_it_goes_down_furthest():
    result = fs.collapse(case("cantilever"), **ROUGH)
    x, y = fs.check(case("cantilever"), **ROUGH).checks[0].at
    assert x == pytest.approx(2, abs=0.5) and y < 0.3
    assert (result.failure.mode, result.failure.place) == ("bending", f"the slab round ({x:.1g}, {y:.1g})")


def test_a_slab_that_turns_whole_on_its_column_is_not_said_to_break():
    result = fs.collapse(vouched(case("weak-column")), **ROUGH)
    assert (result.failure.mode, result.failure.load_factor) == ("lifting", pytest.approx(0.8, rel=1e-3))
    assert "its supports give way at 0.8" in " ".join(str(result).split())


def test_a_square_with_bars_in_both_faces_counts_the_stretched_face_alone():
    bars = fs.Bars(bars="10@200", axis=("35 mm", "45 mm"))
    slab = fs.Slab(
        size=(5, 5),
        thickness=0.18,
        edges="simple",
        concrete=fs.Concrete(fc="20 MPa"),
        steel=fs.Steel(fy="435 MPa"),
        bottom=bars,
        top=bars,
        loads=[fs.Pressure("12 kPa")],
    )
    diagonals = 24 * moment(10, 200, 140, fy=435) / 5**2 / 12
    result = fs.collapse(slab)
    assert diagonals / 1.03 <= result.load_factor <= diagonals
    assert fs.collapse(slab.replace(other_face=True), **ROUGH).lower > 1.1 * diagonals


def test_one_cover_puts_the_second_layer_one_diameter_further_in():
    faces = {"bottom": fs.Bars(bars="12@200", cover="25 mm"), "top": fs.Bars(bars="10@200", cover="25 mm")}
    result = fs.collapse(under_en("10 kPa", size=(5, 5), thickness=0.15, edges="simple", **faces))
    mean = (moment(12, 200, 119) + moment(12, 200, 107)) / 2
    diagonals = 24 * mean / 5**2 / (1.35 * 25 * 0.15 + 1.5 * 10)
    assert diagonals / 1.03 <= result.load_factor <= diagonals


def test_a_code_counts_the_self_weight_that_the_case_leaves_out():
    loads = [fs.Pressure("5 kPa", kind="permanent"), fs.Pressure("5 kPa", kind="imposed")]
    slab = under_en("5 kPa", size=(5, 2), thickness=0.2, edges=ONE_WAY, bottom=MESH, loads=loads)
    per_kpa = 5**2 / 8 / moment(12, 150, 170)
    counted = fs.check(slab)
    assert worst(counted, "bending").utilisation == pytest.approx(
        (1.35 * (5 + 5) + 1.5 * 5) * per_kpa, rel=2e-3
    )
    assert counted.verdict == "fails"
    held_by_another = fs.check(slab.replace(loads=[*loads, fs.SelfWeight(self_weight=False)]))
    assert worst(held_by_another, "bending").utilisation == pytest.approx(
        (1.35 * 5 + 1.5 * 5) * per_kpa, rel=2e-3
    )


def test_reinforced_concrete_weighs_25_kn_a_cubic_metre_under_en_1992():
    bars = MESH.replace(bars=("12@125", "10@200"))
    result = fs.check(under_en("1.6 kPa", size=(7, 2), thickness=0.28, edges=ONE_WAY, bottom=bars))
    load = 1.35 * 25 * 0.28 + 1.5 * 1.6
    assert row(result, "bending").utilisation == pytest.approx(load * 49 / 8 / moment(12, 125, 250), rel=2e-3)


def test_a_slab_whose_overhang_outweighs_its_span_tips_unless_it_is_held_down():
    wall = fs.Wall(along=[(2, 0), (2, 2)])
    top = MESH.replace(bars="12@100")
    slab = under_en("3 kPa", size=(5, 2), thickness=0.2, edges=WEST_ONLY, walls=[wall], bottom=MESH, top=top)
    for analysis in (fs.collapse, fs.check):
        with pytest.raises(fs.NoAnswerError, match=r"tips about the line from \(2, 0\).*hold-down"):
            analysis(slab)
    cantilever = moment(12, 100, 170) / ((1.35 * 5 + 1.5 * 3) * 3**2 / 2)
    assert fs.collapse(slab.replace(accept=["hold-down"])).upper == pytest.approx(cantilever, rel=2e-3)


def test_an_edge_that_would_pull_at_collapse_is_let_go():
    slab = seesaw(between(0, 3, "2 kPa", constant=True), between(3, 5, "1 kPa"))
    result = fs.collapse(slab)
    assert result.load_factor == pytest.approx(2 * 3**2 / 2**2, rel=2e-3)
    assert "holding down by walls and columns, west" in " ".join(str(result).split())
    assert fs.collapse(slab.replace(accept=["hold-down"])).load_factor == pytest.approx(30 / 2, rel=2e-3)


def test_yield_lines_lift_off_a_clamped_edge_that_is_let_go_and_keep_its_moment():
    slab = seesaw(between(3, 5, "1 kPa"), edges=[*WEST_ONLY[:3], fs.Edge(moment="10 kN*m/m")])
    result = fs.collapse(slab, search=True)
    # The strip turns whole about the wall, against the edge's moment: λ·2²/2 = 10.
    assert result.load_factor == pytest.approx(5, rel=2e-3)
    assert result.comparison.hand.load_factor == pytest.approx(5, rel=1e-6)
    # Taken as held down, the edge lets the hand method overrate it.
    assert "since west would have to pull" in " ".join(str(fs.yield_line(slab)).split())


@pytest.mark.slow
@pytest.mark.parametrize("seed", [86, 106, 177])
def test_the_search_lies_close_above_the_lower_bound_where_a_clamped_edge_lifts(seed):
    result = fs.collapse(any_slab(seed), search=True, accuracy="5 %")
    assert result.slab.released_supports
    assert result.lower <= result.comparison.hand.load_factor <= 1.05 * result.lower


def test_an_edge_that_pulls_under_the_constant_loads_alone_is_let_go():
    slab = seesaw(between(3, 5, "2 kPa", constant=True), between(0, 3, "10 kPa"))
    with pytest.raises(fs.NoAnswerError, match=r"tips.*constant loads"):
        fs.collapse(slab)


def test_an_edge_that_pulls_under_one_pattern_alone_is_let_go():
    slab = seesaw(fs.Pressure("2 kPa", constant=True), fs.Pressure("1 kPa", patterned=True))
    result = fs.collapse(slab, **ROUGH)
    # With the overhang alone loaded: λ·2²/2 = 2·(3² − 2²)/2.
    assert result.load_factor == pytest.approx(2.5, rel=2e-3)
    assert result.placement["patterns"][0]["area"] == pytest.approx(2)


@pytest.mark.parametrize(
    "slab",
    [
        on_four_columns(),
        under_en("3 kPa", size=(5, 2), thickness=0.2, edges=ONE_WAY, bottom=MESH),
        deep_strip(across(1, "100 kN/m")),
        case("punching-reserve"),
        case("square-simple"),
    ],
    ids=["EN punching", "EN bending", "shear", "punching", "bending"],
)
def test_the_utilisation_in_strength_is_the_inverse_of_the_load_factor(slab):
    checked = fs.check(slab, **ROUGH)
    strength = [finding for finding in checked.checks if finding.kind in ("bending", "shear", "punching")]
    carried = fs.collapse(slab, **ROUGH)
    assert strength[0].utilisation * carried.load_factor == pytest.approx(1, rel=2e-3)
    assert checked.verdict == carried.verdict


def test_the_safe_share_is_of_the_whole_force_with_its_constant_part():
    breaks = 100 * fs.collapse(deep_strip(across(1, "100 kN/m"))).failure.load_factor
    result = fs.collapse(deep_strip(across(1, "200 kN/m", constant=True), across(1, "100 kN/m")))
    assert 200 + 100 * result.failure.load_factor == pytest.approx(breaks, rel=2e-3)
    assert 200 + 100 * result.load_factor == pytest.approx(0.85 * breaks, rel=2e-3)


def test_a_small_variable_load_is_checked_in_shear_far_from_a_heavy_constant_one():
    def carried(line):
        loads = [across(1, "60 kN/m", constant=True), across(5.3, line)]
        slab = deep_strip(*loads, size=(6, 1), walls=[fs.Wall(along=[(3, 0), (3, 1)])], accept=["hold-down"])
        result = fs.collapse(slab.replace(top=slab.bottom), **ROUGH)
        assert result.load_factor < 0.6 * result.lower
        return line * result.load_factor

    assert carried(1e3) == pytest.approx(carried(1e5), rel=0.01)


def test_a_case_of_constant_loads_alone_is_checked_in_shear():
    breaks = 100e3 * fs.collapse(deep_strip(across(1, "100 kN/m"))).failure.load_factor
    crowd = fs.Pressure("5 kPa", case="crowd")
    heavy = fs.collapse(deep_strip(across(1, 1.05 * breaks, constant=True, case="plant"), crowd))
    assert (heavy.load_factor, heavy.load_case, heavy.verdict) == (0, "plant", "fails")
    assert heavy.failure[:2] == (0, "shear")
    light = fs.collapse(deep_strip(across(1, 0.8 * breaks, constant=True, case="plant"), crowd))
    assert light.load_factor == pytest.approx(fs.collapse(deep_strip(crowd)).load_factor, rel=1e-3)


def test_a_plastic_limit_that_is_all_shear_is_not_named_bending():
    slab = deep_strip(fs.Pressure("500 kPa"), size=(1.2, 1))
    rows = {finding.kind: finding for finding in fs.check(slab).checks if "lower bound" in finding.terms}
    shear_strength = fs.materials(slab).sections[0].shear_strength
    assert rows["shear"].utilisation == pytest.approx(500e3 * 0.6 / shear_strength, rel=0.02)
    # The bars pull 1,500 kN/m, on a lever arm of 260 mm less half of a 50 mm block.
    assert rows["bending"].terms["upper bound"] == pytest.approx(1500 * 0.235 / (500 * 1.2**2 / 8), rel=0.02)


def on_a_wall_and_a_column():
    wall = fs.Wall(along=[(0.2, 0), (0.2, 1)])
    column = fs.Column(at=(3.8, 0.5), size=(0.4, 1))
    return case("floor-panel").replace(size=(4, 1), edges="free", walls=[wall], columns=[column])


ON_A_PIN = 18.4 / (10 * (3.6**2 / 8 - 0.2**2 / 2))


@pytest.mark.parametrize("model", ["mitc7", pytest.param("solid", marks=pytest.mark.slow)])
def test_another_model_takes_default_walls_and_columns_and_never_carries_more_than_the_plate(model):
    slab = on_a_wall_and_a_column()
    plate = fs.collapse(slab)
    other = fs.collapse(slab, model=model, mesh_size=0.5)
    assert plate.upper == pytest.approx(ON_A_PIN, rel=0.02)
    assert other.upper > 1.3 * plate.upper
    assert other.load_factor <= plate.load_factor
    assert other.verdict == plate.verdict


def test_another_model_says_why_a_slab_on_a_row_of_pins_has_no_answer():
    columns = [fs.Column(at=(x, 0.5), size=(0.4, 1)) for x in (0.2, 3.8)]
    slab = on_a_wall_and_a_column().replace(walls=[], columns=columns)
    with pytest.raises(fs.NoAnswerError, match="Nothing stops the slab from turning"):
        fs.collapse(slab, model="mitc7", mesh_size=0.5)


def arching_strip(**keys):
    slab = case("floor-panel").replace(size=(4, 1), edges=["free", "clamped"] * 2, restrained=True)
    return slab.replace(**keys)


def test_check_counts_arching_only_once_it_is_vouched_for():
    sliding = 16 * 18.4 / 4**2 / 10
    assert fs.collapse(arching_strip(), **ROUGH).load_factor > 1.5 * sliding
    plain = fs.check(arching_strip(), **ROUGH)
    assert row(plain, "bending").utilisation == pytest.approx(1 / sliding, rel=0.02)
    assert codes(plain) == {"restraint-ignored"}
    vouched = fs.check(arching_strip(accept=["arching"]), **ROUGH)
    assert row(vouched, "bending").utilisation < 1 / (1.5 * sliding)


def test_arching_is_not_counted_on_columns_whose_moments_nothing_vouches_for():
    slab = on_a_wall_and_a_column().replace(arching=True)
    result = fs.collapse(slab, **ROUGH)
    assert result.load_factor == pytest.approx(ON_A_PIN, rel=0.02)
    assert "arching" not in codes(result)
    assert "arching" in codes(fs.collapse(slab.replace(accept=["fixed-columns", "hold-down"]), **ROUGH))


def test_arching_is_not_counted_where_it_would_lift_an_edge_that_the_plate_does_not():
    # The overhang breaks at 0.9 on its top bars, and at 2 with the bottom ones that arching counts.
    slab = case("other-face").replace(
        size=(5, 1),
        edges=WEST_ONLY,
        walls=[fs.Wall(along=[(3, 0), (3, 1)], resting=False)],
        loads=[between(0, 3, "6 kPa", constant=True), between(3, 5, "10 kPa")],
        arching=True,
    )
    tips = 6 * 3**2 / (10 * 2**2)
    result = fs.collapse(slab, **ROUGH)
    assert result.upper > tips >= result.load_factor


def test_waived_least_steel_is_shown_and_fails_nothing():
    light = fs.Bars(bars="6@250", axis="30 mm")
    slab = under_en("1 kPa", size=(2, 1), thickness=0.2, edges=ONE_WAY, bottom=light)
    assert fs.check(slab).verdict == "fails"
    result = fs.check(slab.replace(accept=["minimum-steel"]))
    least = row(result, "minimum-steel")
    assert least.waived and least.utilisation == pytest.approx(0.26 * 2.896 / 500 * 170 / 0.1131, rel=1e-3)
    assert (result.verdict, codes(result)) == ("carries", set())
    assert result.utilisation == pytest.approx(8.25 * 2**2 / 8 / moment(6, 250, 170), rel=2e-3)


@pytest.mark.parametrize("analysis", [fs.collapse, fs.check])
@pytest.mark.parametrize("slab", [on_four_columns(), case("corner-columns")], ids=["EN", "no code"])
def test_a_default_floor_is_bracketed_once_and_bent_once(analysis, slab, monkeypatch):
    brackets = calls(monkeypatch, assessed_case, "refine_to_collapse")
    elastic = calls(monkeypatch, ThickPlate, "effects")
    result = analysis(slab, **ROUGH)
    assert result.to_json() and result.verdict and str(result)
    assert (len(brackets), len(elastic)) == (1, 1)


def test_the_two_codes_and_the_own_face_are_worked_out_when_they_are_read_and_once(monkeypatch):
    brackets = calls(monkeypatch, assessed_case, "refine_to_collapse")
    by_codes = calls(monkeypatch, collapse_result, "shear_checks")
    result = fs.collapse(case("other-face").replace(other_face=True))
    assert str(result) and result.verdict
    assert (len(brackets), len(by_codes)) == (1, 0)
    for _ in range(2):
        assert result.own_face and result.shear_checks
        assert (len(brackets), len(by_codes)) == (2, 1)


@contextmanager
def giving_up(owner, name, call):
    """The function raises SolverError at this call, and works at every other."""
    seen = []
    original = getattr(owner, name)

    def unreliable(*arguments, **keys):
        seen.append(arguments)
        if len(seen) == call:
            raise fs.SolverError("It gave up.")
        return original(*arguments, **keys)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, unreliable)
        yield


@pytest.mark.parametrize("analysis", [fs.collapse, fs.check])
@pytest.mark.parametrize(
    ("owner", "name", "call", "moves"),
    [
        (PlateModel, "solve", 1, False),
        (ThickPlate, "effects", 1, False),
        (PlateModel, "solve_from_above", 1, True),
        (assessed_case, "refine_to_collapse", 1, True),
        (ThickPlate, "effects", 1, True),
    ],
    ids=["bracket", "elastic", "rough placement", "close placement", "placement for shear"],
)
def test_a_solver_that_gives_up_is_never_taken_for_an_answer(analysis, owner, name, call, moves):
    slab = deep_strip(fs.Pressure("5 kPa"), fs.Pressure("10 kPa", patterned=moves))
    with giving_up(owner, name, call), pytest.raises(fs.SolverError, match="gave up"):
        analysis(slab, **ROUGH)


def test_a_solver_that_gives_up_in_the_plate_behind_another_model_is_not_hidden():
    with giving_up(PlateModel, "solve", 1), pytest.raises(fs.SolverError, match="gave up"):
        fs.collapse(case("one-way"), model="mitc7", **ROUGH)


@pytest.mark.parametrize("analysis", [fs.collapse, fs.check])
def test_a_result_is_pickled_with_its_findings_and_without_its_progress(analysis):
    result = analysis(on_four_columns(), progress=lambda line: None, **ROUGH)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), str(copy)) == (result.to_dict(), str(result))
