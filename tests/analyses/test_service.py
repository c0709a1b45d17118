"""The slab in service, against strips that are worked by hand, and against itself."""

import cmath
import math

import numpy as np
import pytest
from code_slabs import MATERIALS, row, strip
from coded_floors import box, coded_floor
from support import run

import fem_slab as fs
from fem_slab.assess import elastic_mesh
from fem_slab.models.cracked import plate

GIVEN = fs.Service(creep=2.5, shrinkage=0.00045)
AT_ONCE = fs.Service(creep=0, shrinkage=0)
slow = pytest.mark.slow


def bars(main):
    return fs.Bars(bars={"x": main, "y": "10@200"}, cover={"x": 0.025, "y": 0.025 + int(main[:2]) / 1e3})


def loaded(permanent, imposed, patterned=False):
    return [
        fs.Pressure(1e3 * permanent, kind="permanent"),
        fs.Pressure(1e3 * imposed, kind="imposed", patterned=patterned),
    ]


def span(code="EN 1992", **keys):
    concrete = fs.Concrete(grade="C30", poisson=0) if code == "GB 50010" else fs.Concrete(fc=30e6, poisson=0)
    given = {"concrete": concrete, "bottom": bars("12@125"), "loads": loaded(7, 3)}
    return strip(code, **given | {"service": GIVEN if code == "EN 1992" else None} | keys)


def held(east):
    return {"west": "clamped", "east": east, "south": "free", "north": "free"}


BALCONY = {"size": (2.6, 1), "thickness": 0.18, "edges": held("free"), "loads": loaded(6, 4)}
END_SPAN = {"size": (7, 1), "thickness": 0.22, "edges": held("simple"), "loads": loaded(8, 5)}
# The curvatures of each code's own rule, integrated along the strip. In mm.
BY_HAND = {
    "span": (span(), 26.14, 0.108),
    "uncracked": (span(size=(3.6, 1), bottom=bars("12@200"), loads=loaded(6, 2)), 2.93, 0),
    "balcony": (span(**BALCONY, bottom=bars("10@200"), top=bars("12@125")), 20.49, 0.124),
    "end span": (span(**END_SPAN, top=bars("16@125")), 30.55, 0.159),
    "ACI 318": (span("ACI 318"), 39.85, None),
    "GB 50010": (span("GB 50010"), 24.81, 0.121),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_a_strip_deflects_and_cracks_as_by_hand(name):
    slab, deflection, width = BY_HAND[name]
    result = fs.service(slab)
    assert 1e3 * result.max_deflection == pytest.approx(deflection, rel=0.02)
    assert result.crack_width == (None if width is None else pytest.approx(width / 1e3, rel=0.1))
    assert sum(result.split) == pytest.approx(result.max_deflection)


def test_a_span_and_a_cantilever_are_set_against_their_own_lengths():
    lengths = [fs.service(BY_HAND[name][0]).panels[0].span for name in ("span", "balcony")]
    assert lengths == pytest.approx([5, 5.2], rel=0.01)


def test_a_slender_slab_that_is_strong_enough_fails_in_deflection():
    slab = span(size=(8, 3), bottom=bars("16@150"), loads=loaded(6, 2), service=None)
    result = fs.check(slab, accuracy="10 %")
    assert result.verdict == "fails"
    assert {each.kind for each in result.checks if not each.passes} == {"deflection"}
    assert row(result, "deflection").utilisation > 3
    assert fs.check(slab.replace(accept=["deflection"]), accuracy="10 %").verdict == "carries"


@slow
def test_a_design_says_whether_its_steel_passes_in_service():
    thin, thick = (fs.design(span(thickness=h), accuracy="10 %") for h in (0.16, 0.3))
    assert (thin.in_service, thin.verdict) == ("fails", "fails")
    assert "does not pass in deflection" in str(thin).replace("\n", " ")
    assert thick.in_service == "carries"


def test_below_cracking_it_is_the_elastic_plate_with_its_bars():
    mesh = fs.Bars(area="1000 mm^2/m", axis="30 mm")
    slab = fs.Slab(
        size=(8, 10),
        thickness=0.2,
        edges="clamped",
        concrete=fs.Concrete(fc=30e6, E=30e9, poisson=0),
        steel=fs.Steel(fy=500e6),
        bottom=mesh,
        top=mesh,
        loads=[fs.Pressure("1 kPa")],
        service=AT_ONCE,
    )
    plain = 30e9 * 0.2**3 / 12
    with_bars = plain + 2 * (200e9 - 30e9) * 1e-3 * 0.07**2
    result = fs.service(slab)
    bare = fs.elastic(slab, accuracy="5 %").max_deflection
    # Bars add nothing in twisting, and shear adds a little.
    assert bare * plain / with_bars < result.max_deflection < bare * (1 + plain / with_bars) / 2
    assert result.split == pytest.approx([result.max_deflection, 0, 0, 0], abs=1e-9)
    assert result.crack_width == 0


def panel(degrees=0.0, on_columns=False):
    def turn(points):
        return [(z.real, z.imag) for z in np.dot(points, [1, 1j]) * cmath.rect(1, math.radians(degrees))]

    squares = [box(x, y, x + 0.4, y + 0.4) for x in (0.5, 6.1) for y in (0.5, 5.1)]
    return strip(
        "EN 1992",
        size=None,
        outline=turn(box(0, 0, 7, 6)),
        edges="free" if on_columns else ["clamped", "simple", "simple", "simple"],
        columns=[fs.Column(outline=turn(square)) for square in squares if on_columns],
        bottom=bars("12@125").replace(angle=math.radians(degrees)),
        top=bars("12@150").replace(angle=math.radians(degrees)),
        loads=loaded(9, 4),
    )


def readings(slab):
    result = fs.service(slab)
    return result.max_deflection, result.initial_deflection, result.panels[0].ratio, result.crack_width


@pytest.mark.parametrize("on_columns", [False, pytest.param(True, marks=slow)])
def test_turning_a_slab_with_its_bars_changes_nothing(on_columns):
    assert readings(panel(37, on_columns)) == pytest.approx(readings(panel(0, on_columns)), rel=0.03)


@slow
@pytest.mark.parametrize("on_columns", [False, True])
def test_halving_the_mesh_changes_nothing(on_columns, monkeypatch):
    before = readings(panel(0, on_columns))
    monkeypatch.setattr(elastic_mesh, "IN_SERVICE", 0.5)
    assert readings(panel(0, on_columns)) == pytest.approx(before, rel=0.03)


def test_bars_in_compression_hold_the_creep_and_the_shrinkage_back():
    single, double = (fs.service(span(top=top)).split for top in (None, bars("12@125")))
    assert double.creep < single.creep
    assert double.shrinkage < 0.7 * single.shrinkage


def test_a_pattern_deflects_a_continuous_slab_further():
    keys = {"size": (10, 1), "walls": [fs.Wall(along=[(5, 0), (5, 1)])], "top": bars("12@125")}
    level, patterned = (fs.service(span(loads=loaded(6, 8, each), **keys)) for each in (False, None))
    assert patterned.max_deflection > 1.2 * level.max_deflection


def test_bars_that_yield_in_service_are_a_failed_row():
    result = fs.service(span(bottom=bars("10@300")))
    # wL²/8 = 31.25 kN·m on 262 mm², with a lever arm of 0.95 × 170 mm.
    assert row(result, "bar-stress").demand == pytest.approx(31.25e3 / 262e-6 / 0.161, rel=0.03)
    assert not row(result, "bar-stress").passes


def test_bars_without_a_diameter_get_a_deflection_and_a_word_on_the_cracks():
    result = fs.service(span(size=(3.9, 1), bottom=fs.Bars(area="905 mm^2/m", axis="31 mm")))
    assert (result.crack_width, result.verdict) == (None, "doubtful")
    assert row(result, "deflection").passes
    assert "diameter" in row(result, "cracking").clause


def test_a_slab_that_is_given_by_moments_gets_its_uncracked_deflection_and_no_pass():
    result = fs.service(span(bottom=fs.Bars(moment="60 kN*m/m")))
    assert result.max_deflection == pytest.approx(5 * 7.9e3 * 5**4 / 384 / (32.84e9 / 3.5 / 1500), rel=0.01)
    assert result.verdict == "doubtful"


def test_cracks_that_do_not_settle_are_an_error(monkeypatch):
    monkeypatch.setattr(plate, "_STEPS", 2)
    with pytest.raises(fs.SolverError, match="did not settle"):
        fs.service(BY_HAND["end span"][0])
    result = fs.check(BY_HAND["end span"][0], accuracy="20 %")
    assert result.verdict != "carries" and "did not settle" in row(result, "deflection").clause


def test_a_beam_carries_a_panel_and_has_its_own_row():
    beams = [
        fs.Beam(along=[(0, y), (6, y)], width=0.3, depth=0.5, bottom="3φ20", top="2φ12", cover=0.03)
        for y in (0.15, 3.85)
    ]
    bare = span(size=(6, 4))
    result = fs.service(bare.replace(beams=beams))
    assert result.max_deflection < fs.service(bare).max_deflection / 2
    assert [sag.span for sag in result.panels if sag.name.startswith("beam")] == pytest.approx([6, 6])


def test_a_slab_on_the_ground_settles_by_its_load_over_the_modulus():
    ground = [fs.Ground(bearing="200 kPa", modulus="10 MN/m^3")]
    result = fs.service(span(size=(3, 3), edges="free", ground=ground, service=AT_ONCE))
    assert result.max_deflection == pytest.approx(7.9e3 / 10e6, rel=0.01)


def test_a_span_that_lifts_off_its_wall_rises():
    keys = {"size": (7, 1), "top": bars("12@125"), "service": AT_ONCE}
    walls = [fs.Wall(along=[(x, 0), (x, 1)]) for x in (0.2, 1, 7)]
    result = fs.service(span(edges="free", walls=walls, **keys))
    alone = fs.service(span(edges="free", walls=walls[1:], **keys))
    assert result.max_rise > 0.002
    assert result.max_deflection == pytest.approx(alone.max_deflection, rel=0.02)


@slow
@pytest.mark.parametrize("seed", range(12))
def test_more_load_never_deflects_a_floor_less(seed):
    slab = coded_floor(seed)
    heavier = slab.replace(loads=[*slab.loads, fs.Pressure("2 kPa", kind="permanent")])
    assert fs.service(heavier).max_deflection > fs.service(slab).max_deflection


@pytest.mark.parametrize("code", MATERIALS)
def test_the_elastic_plate_has_the_codes_own_modulus(code):
    modulus = {"EN 1992": 32_837e6, "ACI 318": 25_743e6, "GB 50010": 30_000e6}[code]
    result = fs.elastic(span(code), accuracy="5 %")
    assert result.max_deflection == pytest.approx(5 * 10e3 * 5**4 / 384 / (modulus / 1500), rel=0.005)


def test_the_command_draws_and_fails_strictly(tmp_path):
    fs.write_case(span(), tmp_path / "span.toml")
    ran = run("service", tmp_path / "span.toml", "--strict", "--plot", tmp_path / "span.png")
    assert ran.exit_code == 4
    assert "Shrinkage" in ran.stdout
    assert (tmp_path / "span.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("key", "value"), [("humidity", "150 %"), ("age", "28 kg"), ("deflection_limit", 20)]
)
def test_a_bad_value_is_named(key, value):
    with pytest.raises(fs.InputError, match=key):
        fs.Service(**{key: value})
