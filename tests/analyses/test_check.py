"""Combinations, placements, and the verdict of `check`."""

import json

import numpy as np
import pytest
import shapely
from code_slabs import LOADS, MATERIALS, row, strip
from support import case, codes, run, vouched

import fem_slab as fs
from fem_slab.sizing.minimum import with_least_steel
from fem_slab.slab.combinations import loadings

ROUGH = {"accuracy": "10 %"}


def overhang(**keys):
    given = {
        "size": (6.5, 1),
        "edges": {"south": "free", "east": "free", "north": "free", "west": "simple"},
        "walls": [fs.Wall(along=[(5, 0), (5, 1)])],
        "top": fs.Bars(bars="12@150", cover="25 mm"),
    }
    return strip("EN 1992", **given | keys)


@pytest.mark.parametrize(("name", "exact"), [("overhang", 0.8), ("two-axles", 2.0648)])
def test_the_worst_placement_of_a_beam(name, exact):
    result = fs.collapse(vouched(case(name)))
    assert 0.98 * exact <= result.lower <= result.upper <= 1.02 * exact
    assert json.loads(result.to_json())["placement"]


@pytest.mark.parametrize("seed", range(3))
def test_no_random_pattern_is_worse_than_the_one_found(seed):
    random = np.random.default_rng(seed)
    walls, width = np.cumsum(random.uniform([3, 2, 0.8], [5, 5, 2])), random.uniform(2, 4)
    slab = case("overhang").replace(
        size=(walls[-1], width),
        edges={"south": random.choice(["free", "simple"]), "east": "free", "north": "free", "west": "simple"},
        walls=[fs.Wall(along=[(x, 0), (x, width)]) for x in walls[:2]],
        top=fs.Bars(moment=random.uniform(15e3, 40e3)),
        loads=[fs.Pressure("2 kPa"), fs.Pressure("8 kPa", patterned=True)],
        accept=["hold-down"],
    )
    found = fs.collapse(slab, accuracy="3 %")
    for _ in range(4):
        low, high = np.sort(random.choice([0, *walls, *random.uniform(0, walls[-1], 2)], 2, replace=False))
        patch = fs.Pressure("8 kPa", region=shapely.box(low, 0, high, width).exterior.coords[:4])
        assert fs.collapse(slab.replace(loads=[slab.loads[0], patch]), **ROUGH).upper >= found.lower


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_no_random_stand_is_worse_than_the_one_found(seed):
    random = np.random.default_rng(seed)
    size, gauge = random.uniform(3, 6, 2), random.uniform(0.8, 1.5)
    edges = dict(
        zip(
            ("south", "east", "north", "west"),
            random.permutation(["free", "clamped", "simple", "simple"]),
            strict=True,
        )
    )
    bare = case("overhang").replace(size=tuple(size), edges=edges, walls=[], loads=[fs.Pressure("1 kPa")])
    low, high = np.array([0.3, 0.3]), size - [gauge + 0.3, 0.3]
    region = shapely.box(*low, *high).exterior.coords[:4]
    vehicle = fs.Vehicle(wheels=[(0, 0), (gauge, 0)], force="30 kN", size=(0.3, 0.3), region=region)
    found = fs.collapse(bare.replace(vehicles=[vehicle]), accuracy="3 %")
    for x, y in random.uniform(low, high, (5, 2)):
        wheels = [fs.Force("30 kN", at=(x + each, y), size=(0.3, 0.3)) for each in (0, gauge)]
        assert fs.collapse(bare.replace(loads=[*bare.loads, *wheels]), **ROUGH).upper >= found.lower


@pytest.mark.slow
def test_a_vehicle_stands_apart_for_shear_and_for_bending():
    axle = fs.Vehicle(
        wheels=[(0, 0)], force="20 kN", size=(0.2, 1), along=[(0.1, 0.5), (4.9, 0.5)], kind="imposed"
    )
    result = fs.check(strip("EN 1992", loads=LOADS[:1], vehicles=[axle]))
    bending, shear = (each["vehicles"][0]["at"][0] for each in (result.placement, result.placement["shear"]))
    assert bending == pytest.approx(2.5, abs=0.2)
    assert min(shear, 5 - shear) < 0.6
    assert row(result, "shear").demand == pytest.approx(8.1e3 * 2.331 + 30e3 * (5 - 0.269) / 5, rel=0.04)


def test_a_permanent_load_that_helps_takes_its_low_factor():
    parapet = fs.LineLoad("5 kN/m", along=[(6.5, 0), (6.5, 1)], kind="permanent")
    slab = overhang(loads=[*LOADS[:1], parapet], top=fs.Bars(bars="10@150", cover="25 mm"))
    (only,) = loadings(slab)
    result = fs.collapse(slab.replace(top=fs.Bars(bars="16@100", cover="25 mm"), accept=["hold-down"]))
    assert only.combination.name == "1.35·G" and "1.35·G(0) + 1·G(1)" in result.cases


def test_several_load_cases_in_one_run():
    loads = [fs.Pressure("5 kPa", case="crowd"), fs.LineLoad("30 kN/m", along=[(2, 0), (2, 1)], case="crane")]
    slab = strip("EN 1992").replace(
        code=None, loads=loads, concrete=fs.Concrete(fc=2e7), steel=fs.Steel(fy=4e8)
    )
    result = fs.collapse(slab)
    assert result.load_factor == pytest.approx(fs.collapse(slab.for_case("crane")).load_factor)
    assert (result.load_case, set(result.cases)) == ("crane", {"crane", "crowd"})
    assert "crane" in str(result)
    designed = fs.design(slab).designed_with_margin
    assert (
        1 - 1e-6
        <= min(fs.collapse(designed.for_case(name)).load_factor for name in ("crowd", "crane"))
        < 1.03
    )


def test_a_constant_load_of_another_case_is_not_left_out_in_silence():
    assert "load-left-out" in codes(fs.collapse(case("dead-load-as-a-case").for_case("live")))


@pytest.mark.parametrize("code", MATERIALS)
@pytest.mark.parametrize("imposed", ["0.5 kPa", "4 kPa"])
def test_design_and_layout_pass_the_check(code, imposed):
    loads = [fs.Pressure("1 kPa", kind="permanent"), fs.Pressure(imposed, kind="imposed")]
    slab = strip(code, loads=loads)
    for built in (fs.design(slab).designed_with_margin, fs.layout(slab, strips=False).designed):
        result = fs.check(built)
        assert row(result, "bending").passes and row(result, "minimum-steel").passes
        assert max(row(result, "bending").utilisation, row(result, "minimum-steel").utilisation) > 0.85


@pytest.mark.slow
def test_design_with_a_pattern_passes_the_check():
    slab = overhang(loads=[LOADS[0], LOADS[1].replace(patterned=True)])
    assert 0.95 < row(fs.check(fs.design(slab).designed_with_margin), "bending").utilisation <= 1


def test_steel_that_may_snap_as_the_slab_cracks_makes_the_verdict_doubtful():
    assert fs.check(case("brittle"), **ROUGH).verdict == "doubtful"


def test_too_little_and_too_much_steel_are_both_named():
    slab = case("floor-panel")
    for factor, warnings in ((1, set()), (0.5, {"below-cracking-moment"}), (6, {"low-ductility"})):
        assert codes(fs.check(slab.with_steel_scaled(factor), accuracy="20 %")) == warnings


def test_a_slab_that_tips_has_no_verdict():
    with pytest.raises(fs.NoAnswerError, match="tips"):
        fs.check(case("tipping"))


@pytest.mark.slow
def test_the_report_on_a_slab_that_tips_says_so():
    report = fs.report(case("tipping"))
    assert report.verdict == "unknown" and "tips" in report.html


def under_en(name, grade):
    slab = case(name)
    return slab.replace(
        code="EN 1992",
        concrete=fs.Concrete(grade=grade),
        steel=fs.Steel(grade="B500"),
        loads=[each.replace(kind="permanent") for each in slab.loads],
    )


def test_the_least_steel():
    messages = [each.message for each in fs.collapse(case("minimum-steel"), **ROUGH).warnings]
    # The mean ft is 0.3·20^⅔ = 2.21 MPa, so it cracks at 14.7 kN·m/m. That takes 201.9 mm²/m at d = 170 mm.
    assert any("150 mm" in each and "201.9 mm" in each for each in messages)
    result = fs.check(under_en("minimum-steel", "C30/37"), **ROUGH)
    assert row(result, "minimum-steel").demand == pytest.approx(256e-6, rel=2e-3)
    assert result.verdict == "fails"


def test_bars_across_a_continuous_one_way_slab_need_only_a_share_of_the_main_ones():
    bars = fs.Bars(bars={"x": "12@150", "y": "8@250"}, cover="25 mm")
    slab = overhang(size=(9, 1), edges=strip("EN 1992").edges, bottom=bars, top=bars)
    assert fs.check(slab).verdict == "carries"
    assert fs.check(slab.replace(edges="simple")).verdict == "fails"


@pytest.mark.parametrize("top", [None, fs.Bars(bars="12@150", cover="25 mm")])
@pytest.mark.parametrize("place", [{"axis": "60 mm"}, {"cover": "55 mm", "diameter": "10 mm"}])
def test_least_steel_keeps_the_depth_of_bars_that_one_zone_takes_from_another(top, place):
    zones = [
        fs.Zone(outline=[(1, 0), (4, 0), (4, 1), (1, 1)], top=fs.Bars(area="50 mm^2/m", **place)),
        fs.Zone(outline=[(2, 0), (3, 0), (3, 1), (2, 1)], thickness=0.25),
    ]
    raised = with_least_steel(strip("EN 1992", top=top, zones=zones))
    (inner,) = (part for part in raised.plan_of_all_cases.parts if part.zone == 1)
    assert inner.top.axis == pytest.approx((0.06, 0.06))
    assert inner.top.area.x == pytest.approx(0.26 * 2.9 / 500 * 0.19, rel=0.01)  # 9.2.1.1, with d = 190 mm


def test_strict_fails_a_script(tmp_path):
    for name, span, status in (("short", 3.5, 0), ("long", 6, 4)):
        fs.write_case(strip("EN 1992", size=(span, 1)), path := tmp_path / f"{name}.toml")
        assert run("check", path).exit_code == 0
        ran = run("check", path, "--strict", "--json")
        assert ran.exit_code == status
        assert json.loads(ran.stdout)["verdict"] == ("fails" if status else "carries")


def test_the_report_leads_with_the_check_and_keeps_text_as_text():
    page = fs.report(strip("EN 1992", project=fs.Project(title="<b>Hall & stair</b>", author="A. N."))).html
    assert "&lt;b&gt;Hall &amp; stair" in page and "<b>Hall" not in page
    assert page.index("EN 1992-1-1 6.2.2") < page.index("Equivalent materials")
    assert "EN 1992-1-1 7.4.1(4)" in page and "Vibration" in page


def axle(**keys):
    return fs.Vehicle(
        **{
            "wheels": [(0, 0)],
            "force": 1e4,
            "size": (0.2, 0.2),
            "along": [(1, 0.5), (4, 0.5)],
            "kind": "imposed",
        }
        | keys
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (lambda: {"loads": [fs.Pressure("5 kPa")]}, "kind.*permanent.*imposed"),
        (lambda: {"concrete": fs.Concrete(grade="C31/38")}, "grade.*C30/37"),
        (lambda: {"concrete": fs.Concrete(grade="C30")}, "grade.*EN 1992"),
        (lambda: {"vehicles": [axle(along=[(1, 5), (4, 5)])]}, "vehicle.*slab"),
        (lambda: {"vehicles": [axle(wheels=[(each, 0) for each in range(101)])]}, "wheels.*100"),
        (
            lambda: {"loads": [fs.Pressure(1e3, kind="imposed", case=f"case {n}") for n in range(201)]},
            "200",
        ),
    ],
)
def test_bad_input_is_refused_by_its_key(keys, words):
    with pytest.raises(fs.InputError, match=words):
        fs.check(strip("EN 1992", **keys()))


def test_a_factor_of_another_code_or_out_of_range_is_refused():
    with pytest.raises(fs.InputError, match=r"phi_shear.*gamma_c"):
        fs.Code("EN 1992", phi_shear=0.7)
    with pytest.raises(fs.InputError, match=r"gamma_c.*0.01 to 3"):
        fs.Code("EN 1992", gamma_c=15)
