"""Self-weight under a code, and the loads that are too ambiguous to analyse."""

import pickle

import pytest
from sheets import box
from support import codes

import fem_slab as fs
from fem_slab.parametric.paths import changed
from fem_slab.slab.case import analysable
from fem_slab.slab.combinations import loadings

IMPOSED = fs.Pressure("5 kPa", kind="imposed")
FINISHES = fs.Pressure("2 kPa", kind="permanent")


def slab(*loads, **changes):
    keys = {
        "name": "case",
        "size": (6, 4),
        "edges": "simple",
        "thickness": "200 mm",
        "code": "EN 1992",
        "concrete": fs.Concrete(fc="30 MPa"),
        "steel": fs.Steel(fy="500 MPa"),
        "bottom": fs.Bars(area="500 mm^2/m", axis="30 mm"),
        "loads": loads or [IMPOSED],
    }
    return fs.Slab(**keys | changes)


def weight(given):
    return sum(load.total for load in given.plan.loads if load.self_weight)


def written(given, folder):
    fs.write_case(given, folder / "case.toml")
    return fs.read_case(folder / "case.toml")


@pytest.mark.parametrize(
    ("changes", "total"),
    [
        ({}, 25e3 * 0.2 * 24),
        ({"code": "GB 50010"}, 25e3 * 0.2 * 24),
        ({"code": "ACI 318"}, 23_563.1 * 0.2 * 24),
        ({"code": None}, 0),
        ({"concrete": fs.Concrete(fc="30 MPa", density=1800)}, 9.80665 * (1800 * 0.2 + 6050 * 5e-4) * 24),
        ({"concrete": fs.Concrete(fc="30 MPa", density=2400)}, 9.80665 * (2400 * 0.2 + 5450 * 5e-4) * 24),
        ({"loads": [IMPOSED, fs.SelfWeight()]}, 25e3 * 0.2 * 24),
        ({"loads": [IMPOSED, fs.SelfWeight(self_weight=False)]}, 0),
        ({"zones": [fs.Zone(outline=box(0, 0, 2, 2), thickness=0.3)]}, 25e3 * (0.2 * 20 + 0.3 * 4)),
        (
            {"beams": [fs.Beam(along=[(3, 0), (3, 4)], moment=1e5, width=0.3, depth=0.6)]},
            25e3 * (0.2 * 24 + 0.3 * 0.4 * 4),
        ),
        ({"ribs": fs.Ribs(spacing=1, width=0.2, topping=0.05)}, 25e3 * (0.2 - 0.8**2 * 0.15) * 24),
    ],
)
def test_a_code_counts_self_weight_once(changes, total, tmp_path):
    given = slab(**changes)
    assert weight(given) == weight(written(given, tmp_path)) == pytest.approx(total, rel=1e-5)
    assert given.includes_self_weight == bool(total)


def test_a_slab_with_no_thickness_is_told_that_its_weight_is_missing():
    by_moments = slab(bottom=fs.Bars(moment="30 kN*m/m"), thickness=None)
    assert codes(by_moments.plan) == {"load-left-out"}
    assert codes(by_moments.replace(loads=[IMPOSED, fs.SelfWeight(self_weight=False)]).plan) == set()


@pytest.mark.parametrize(
    ("loads", "constant"),
    [
        ([IMPOSED], False),
        ([IMPOSED, FINISHES], False),
        ([IMPOSED, FINISHES.replace(constant=True)], True),
        ([IMPOSED.replace(constant=True)], True),
    ],
)
def test_self_weight_is_constant_if_the_loads_like_it_are(loads, constant):
    given = slab(*loads)
    assert [load.constant for load in given.plan.loads if load.self_weight] == [constant]
    assert not any(load.constant for load in given.all_variable().plan.loads)


@pytest.mark.parametrize(
    ("listed", "in_crowd"),
    [([], 5), ([fs.SelfWeight(case="crowd")], 5), ([fs.SelfWeight(self_weight=False, case="crowd")], 0)],
)
def test_every_case_and_every_combination_has_its_self_weight(listed, in_crowd):
    given = slab(IMPOSED.replace(case="crowd"), fs.Pressure("3 kPa", kind="imposed", case="snow"), *listed)
    assert weight(given.for_case("snow")) == pytest.approx(5e3 * 24)
    pressures = [1.35 * in_crowd + 1.5 * 5, 1.35 * 5 + 1.5 * 3]
    combined = loadings(given)
    assert [loaded.plan.total_load() / 24e3 for loaded in combined] == pytest.approx(pressures)
    together = analysable(given.under(*(loaded.combination for loaded in combined)))
    assert together.plan_of_all_cases.total_load() / 24e3 == pytest.approx(sum(pressures))


def test_self_weight_does_not_hide_that_a_case_leaves_out_anothers_finishes():
    crowd = [load.replace(case="crowd") for load in (IMPOSED, FINISHES, fs.SelfWeight())]
    given = slab(*crowd, IMPOSED.replace(case="snow"))
    assert codes(given.for_case("snow").plan) == {"load-left-out"}
    assert codes(given.for_case("crowd").plan) == set()


@pytest.mark.parametrize(("end", "warnings"), [(6.003, set()), (6.05, {"load-dropped"})])
def test_a_line_load_may_lose_a_hundredth(end, warnings):
    wall = fs.LineLoad("10 kN/m", along=[(0, 2), (end, 2)], kind="permanent")
    assert codes(analysable(slab(wall)).plan) == warnings


@pytest.mark.parametrize(
    ("path", "changes", "lost"),
    [
        ([(0, 2), (6.1, 2)], {}, "1 kN"),
        ([(0, 2), (6, 2)], {"openings": [fs.Opening(outline=box(2, 1, 3, 3))]}, "10 kN"),
        ([(3, 2), (3, 4.02), (6, 4.02)], {}, "30.2 kN"),
    ],
)
def test_a_line_load_that_loses_more_is_refused(path, changes, lost):
    given = slab(fs.LineLoad("10 kN/m", along=path, kind="permanent"), **changes)
    assert codes(fs.plan(given)) == {"load-dropped"}
    with pytest.raises(fs.InputError, match=f"Of load 0, {lost}.*move it onto the slab"):
        fs.materials(given)


@pytest.mark.parametrize("pressure", [10, 99.9, "10"])
def test_a_small_bare_pressure_is_refused_on_a_slab_with_bars(pressure, tmp_path):
    given = slab(fs.Pressure(pressure), code=None)
    assert codes(fs.plan(given)) == {"odd-value"}
    for copy in (given, written(given, tmp_path)):
        with pytest.raises(fs.InputError, match=f'Write "{pressure} kPa"'):
            analysable(copy)
    assert analysable(given.replace(bottom=fs.Bars(moment="30 kN*m/m")))


@pytest.mark.parametrize("pressure", [0, 100, "10 Pa", "0.05 kPa"])
def test_a_small_pressure_with_its_unit_is_taken(pressure, tmp_path):
    given = slab(fs.Pressure(pressure, constant=True), fs.Pressure("5 kPa"), code=None)
    copies = [written(given, tmp_path), pickle.loads(pickle.dumps(given)), given.all_variable()]
    for copy in (given, *copies, changed(given, {"loads[0].factor": 2})):
        assert analysable(copy)


def test_a_bare_pressure_bars_only_its_own_case():
    given = slab(fs.Pressure("5 kPa", case="crowd"), fs.Pressure(10, case="snow"), code=None)
    assert analysable(given.for_case("crowd"))
    assert len(given.for_case("snow").plan.refusals) == 1


@pytest.mark.parametrize("dead", [FINISHES, fs.SelfWeight()])
def test_dead_and_live_loads_as_two_cases_are_refused_under_a_code(dead):
    given = slab(dead.replace(case="dead"), IMPOSED.replace(case="live"))
    assert "load-left-out" in codes(fs.plan(given))
    for chosen in (given, given.for_case("live"), given.for_case("dead")):
        with pytest.raises(fs.InputError, match=r'"dead" holds permanent loads alone.*Take `case` off'):
            analysable(chosen)
    assert analysable(given.replace(code=None))


@pytest.mark.parametrize(
    "loads",
    [
        [FINISHES.replace(case="dead")],
        [FINISHES, IMPOSED.replace(case="crowd"), IMPOSED.replace(case="snow")],
        [IMPOSED, FINISHES.replace(case="tiles"), FINISHES.replace(case="screed")],
    ],
)
def test_cases_that_are_true_alternatives_are_taken(loads):
    assert analysable(slab(*loads))
