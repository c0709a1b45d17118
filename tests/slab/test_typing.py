"""What people really type."""

import math

import pytest
from support import ROOT, case, codes

import fem_slab as fs
from fem_slab import units
from fem_slab.slab.callouts import read_callout

SQUARE = '[slab]\nsize = [5, 5]\nedges = "simple"\n'


def one_way(bars):
    return fs.Slab(
        size=("20 ft", "12 ft"),
        thickness="8 in",
        edges={"west": "simple", "east": "simple", "north": "free", "south": "free"},
        concrete=fs.Concrete(fc="4000 psi"),
        steel=fs.Steel(fy="60 ksi"),
        bottom=fs.Bars(bars=bars, axis="1 in"),
        loads=[fs.Pressure("250 psf")],
    )


@pytest.mark.parametrize(
    "text",
    [
        "T12-150",
        "H12@150",
        "C12@150",
        "Ø12/150",
        "12@15 cm",
        "φ12＠150",
        "Y12 @ 150 c/c",
        "N12-150",
        "HA12 s=0.15m",
        "12 mm at 150 mm",
    ],
)
def test_bars_in_each_countrys_spelling(text):
    assert read_callout(text) == pytest.approx((0.012, math.pi * 36e-6, 0.15))


def test_north_american_sizes_have_their_nominal_areas():
    assert read_callout('#4 @ 7 1/2" o.c.').area == pytest.approx(0.2 * 0.0254 / 7.5)
    assert read_callout("#5@300 mm").spacing == 0.3
    assert read_callout("15M@250").area == pytest.approx(800e-6)
    moment = 0.31 * 60 * (7 - 0.31 * 60 / 4 / 12 / 2) / 12  # kip·ft/ft
    assert fs.yield_line(one_way("#5@12"), check=False).load_factor == pytest.approx(
        8 * moment / 20**2 / 0.25
    )
    for text, cause in (("#13@12", "no such size"), ("D13@200", "each country"), ("16@10", '"16@10 cm"')):
        with pytest.raises(fs.InputError, match=cause):
            fs.Bars(bars=text)


@pytest.mark.parametrize(("text", "meant"), [("5@12", '"#5@12"'), ("8@20", '"8@20 cm"')])
def test_bars_with_no_room_between_them_make_the_verdict_doubtful(text, meant):
    result = fs.check(one_way(text).replace(loads=[fs.Pressure("60 psf")]), accuracy="10 %")
    assert any(each.code == "odd-value" and meant in each.message for each in result.warnings)
    assert result.verdict == "doubtful"


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("7 1/2 in", 7.5),
        ("7½ in", 7.5),
        ('7-1/2"', 7.5),
        ("3/4 in", 0.75),
        ("5 in.", 5),
        ("2'-7 1/2\"", 31.5),
        ("10³ mm", 1 / 0.0254),
        ("2.54×10⁻² m", 1),
    ],
)
def test_lengths(text, inches):
    assert units.to_si(text, units.LENGTH) == pytest.approx(0.0254 * inches)


def test_pounds():
    assert units.to_si("100 lbs", units.FORCE) == pytest.approx(444.822)
    assert units.to_si("1 lbs./ft.", units.LINE_LOAD) == pytest.approx(4.44822 / 0.3048)


def test_self_weight_twice_gets_a_warning():
    assert codes(case("floor-panel").replace(loads=[fs.SelfWeight(), fs.SelfWeight(constant=True)]).plan) == {
        "odd-value"
    }


def test_a_line_load_that_doubles_back_is_whole():
    slab = case("square-simple").replace(loads=[fs.LineLoad("10 kN/m", along=[(1, 1), (4, 2), (2.5, 1.5)])])
    assert slab.plan.total_load() == pytest.approx(1.5e4 * math.sqrt(10))


def test_names_of_load_cases_are_trimmed_and_near_twins_are_told():
    def loaded(*names):
        return case("square-simple").replace(loads=[fs.Pressure("5 kPa", case=each) for each in names])

    assert len(loaded("live", "live ").for_case("live").loads) == 2
    assert codes(loaded("live-1", "live_１").plan_of_all_cases) == {"odd-value"}


def test_a_backslash_in_a_path(tmp_path):
    (tmp_path / "plans").mkdir()
    (tmp_path / "plans/floor.dxf").write_bytes((ROOT / "meshes/floor.dxf").read_bytes())
    (tmp_path / "a.toml").write_text('[slab]\ndrawing = "plans\\floor.dxf"\nedges = "simple"\n')
    assert fs.read_case(tmp_path / "a.toml").drawing.path.name == "floor.dxf"


@pytest.mark.parametrize(
    ("name", "codec"),
    [("二階の床", "cp932"), ("床版", "cp932"), ("二层楼板", "gbk"), ("l’élève’s", "cp1252")],
)
def test_a_name_in_a_national_code_page(name, codec, tmp_path):
    (tmp_path / "a.toml").write_bytes(f'{SQUARE}name = "{name}"\n'.encode(codec))
    assert fs.read_case(tmp_path / "a.toml").name == name


@pytest.mark.parametrize(
    "text",
    [
        "a." * 40_000 + "a = 1",
        "[study.vary]\n" + "a." * 31 + "a = [1]",
        "x = " + "[" * 40 + "]" * 40,
        "x = " + "[" * 5000,
    ],
    ids=["dots", "tables", "brackets", "open brackets"],
)
def test_deep_nesting_is_refused(text, tmp_path):
    (tmp_path / "a.toml").write_text(SQUARE + text)
    with pytest.raises(fs.InputError, match="limit is 32 levels"):
        fs.read_case(tmp_path / "a.toml")
