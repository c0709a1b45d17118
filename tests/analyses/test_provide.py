"""What `design` and `yield_line` say to provide, against the codes' clauses worked by hand."""

import math

import numpy as np
import pytest
import shapely
from code_slabs import MATERIALS, strip
from support import case

import fem_slab as fs
from fem_slab.models.elastic.thick import ThickPlate
from fem_slab.models.plate.model import PlateModel

slow = pytest.mark.slow
ROUGH = {"accuracy": "10 %"}
STRENGTH_AND_LEAST_STEEL = ("bending", "lifting", "shear", "punching", "minimum-steel")
BARS = fs.Bars(area="1000 mm^2/m", axis="35 mm")
DEPTH = 215  # mm, of those bars in a slab of 250 mm
CODES = ["EN 1992", *(pytest.param(code, marks=slow) for code in ("GB 50010", "ACI 318"))]


def designed(slab, **options):
    """A design, once a fresh `check` has passed what it hands out."""
    result = fs.design(slab, **ROUGH | options)
    checks = fs.check(result.designed_with_margin, **ROUGH).checks
    assert all(finding.passes for finding in checks if finding.kind in STRENGTH_AND_LEAST_STEEL)
    assert result.load_factor >= 1
    return result


def floor(code="EN 1992", pressure="14 kPa", **changes):
    """8 m square between simple edges, with a column of 300 mm in the middle."""
    keys = {
        "size": (8, 8),
        "thickness": 0.25,
        "edges": "simple",
        "bottom": BARS,
        "top": BARS,
        "columns": [fs.Column(at=(4, 4), size=(0.3, 0.3))],
        "loads": [fs.Pressure(pressure, kind="permanent")],
    }
    return fs.Slab(code=code, **keys | MATERIALS[code] | changes)


def punching(result):
    """The check of the innermost control perimeter."""
    rings = [finding for finding in result.brittle_checks if finding.kind == "punching"]
    return next(ring for ring in rings if not ring.place.startswith("outside"))


def legs(result):
    """The diameter and the spacing of the links, in mm."""
    diameter, spacing = result.links[0].bars.split("@")
    return float(diameter), float(spacing)


def linked_area(result):
    return shapely.union_all([shapely.Polygon(zone.outline) for zone in result.links])


def en_stress(ratio, depth=DEPTH):
    """vRd,c of C30/37 in MPa: EN 1992-1-1, eq. 6.47."""
    k = min(1 + math.sqrt(200 / depth), 2)
    return max(0.12 * k * (100 * ratio * 30) ** (1 / 3), 0.035 * k**1.5 * math.sqrt(30))


def en_area(moment, depth):
    """The area of B500 in C30/37 that resists a moment, in SI."""
    return 20 / (500 / 1.15) * (depth - math.sqrt(depth**2 - 2 * moment / 20e6))


def stress_outside_links(code, result):
    """In MPa: EN 1992-1-1 6.4.5(4), GB 50010 6.5.4 and ACI 318-19 22.6.6.1."""
    if code == "EN 1992":
        return en_stress(1e3 * result.area_with_margin.top_x / DEPTH)
    return 0.7 * 1.43 if code == "GB 50010" else 0.75 * math.sqrt(28) / 6


def assert_links_keep_to_the_code(code, result):
    diameter, spacing = legs(result)
    widest = {"EN 1992": 0.75 * DEPTH, "GB 50010": DEPTH / 3, "ACI 318": DEPTH / 2}[code]
    least = {"EN 1992": 0.08 * 30**0.5 / 500, "GB 50010": 0.24 * 1.43 / 360, "ACI 318": 0.35 / 420}[code]
    assert 0.8 * widest < spacing <= widest
    assert result.links[0].ratio == pytest.approx(math.pi * diameter**2 / 4 / spacing**2)
    assert result.links[0].ratio >= least
    assert diameter <= DEPTH / 16


def test_what_the_karst_cover_is_given_carries_its_load_when_read_back_from_a_file(tmp_path):
    result = fs.design(case("karst-cover"), **ROUGH)
    assert result.ratio == pytest.approx([0.00234, 0.00234, 0.00351, 0.00351], rel=0.04)
    fs.write_case(result.designed_with_margin, tmp_path / "to-build.toml")
    assert fs.read_case(tmp_path / "to-build.toml") == result.designed_with_margin
    assert 1 <= fs.collapse(tmp_path / "to-build.toml", **ROUGH).load_factor < 1.15
    assert fs.collapse(result.designed_with_margin.replace(zones=[]), **ROUGH).load_factor < 0.6


def test_a_cover_under_en_1992_gets_links_and_the_least_steel():
    loads = [fs.SelfWeight(), fs.Pressure("300 kPa", kind="permanent")]
    bottom, top = (fs.Bars(bars=bars, cover="40 mm") for bars in ("16@150", "20@150"))
    cover = floor(
        size=(6, 3), thickness=0.5, edges="clamped", columns=[], bottom=bottom, top=top, loads=loads
    )
    result = designed(cover)
    assert result.in_service == "fails"  # The least steel lets its cracks open wide.
    # Eq. 9.1N, for bars 48 mm from the face.
    assert result.area_with_margin.bottom_x == pytest.approx(
        0.26 * 0.3 * 30 ** (2 / 3) / 500 * 0.452, rel=2e-3
    )
    # Eq. 6.8 with cot θ = 2.5, against the shear of a strip across the short span, at d from its end.
    force = 1.35 * (300e3 + 0.5 * 25e3) * (1.5 - 0.44)
    assert force <= result.links[0].ratio * 0.9 * 0.44 * 500e6 / 1.15 * 2.5 < 1.3 * force
    assert legs(result)[1] <= 0.75 * 430


@pytest.mark.parametrize("bisection", ["guided", pytest.param("midpoint", marks=slow)])
def test_a_balcony_with_bottom_bars_alone_needs_top_bars(bisection):
    balcony = fs.Slab(
        size=(1.5, 3),
        thickness="180 mm",
        edges=["free", "free", "free", "clamped"],
        concrete=fs.Concrete(fc="20 MPa"),
        steel=fs.Steel(fy="435 MPa"),
        bottom=fs.Bars(bars="12@150", axis=("35 mm", "47 mm")),
        loads=[fs.Pressure("6 kPa")],
    )
    with pytest.raises(fs.NoAnswerError, match="no top bars"):
        fs.design(balcony, bisection=bisection)


@pytest.mark.parametrize("code", CODES)
def test_links_round_a_column_keep_to_the_code_and_reach_to_where_the_concrete_is_enough(code):
    result = designed(floor(code))
    assert_links_keep_to_the_code(code, result)
    side = 1e3 * math.sqrt(linked_area(result).area)
    assert linked_area(result).centroid.coords[0] == pytest.approx((4, 4))
    assert side >= 300 + 2 * 1.5 * DEPTH
    force, stress = punching(result).demand, stress_outside_links(code, result)
    if code == "EN 1992":
        # The load that lies inside the perimeter does not cross it.
        force -= 1.35 * (14e-3 + 0.25 * 25e-3) * shapely.box(0, 0, side, side).buffer(1.5 * DEPTH).area
        assert 1.15 * force <= stress * (4 * side + 2 * math.pi * 1.5 * DEPTH) * DEPTH
    else:
        perimeter = 4 * (side + DEPTH)
        eta = min(0.5 + 40 * DEPTH / (4 * perimeter), 1) if code == "GB 50010" else 1
        assert force <= eta * stress * perimeter * DEPTH


@slow
@pytest.mark.parametrize("code", MATERIALS)
def test_links_at_a_walls_end_keep_to_the_code_and_reach_to_where_the_concrete_is_enough(code):
    result = designed(
        floor(code, "16 kPa", columns=[], walls=[fs.Wall(along=[(0, 4), (4, 4)], thickness=0.2)])
    )
    assert_links_keep_to_the_code(code, result)
    reach = 1e3 * (linked_area(result).bounds[2] - 4)
    # Along both sides of the wall's last 1.5·d, and round its end.
    if code == "EN 1992":
        perimeter = 2 * (1.5 * DEPTH + reach) + (200 + 2 * reach) + math.pi * 1.5 * DEPTH
    else:
        perimeter = 2 * (1.5 * DEPTH + reach + DEPTH / 2) + (200 + 2 * reach + DEPTH)
    assert punching(result).demand <= stress_outside_links(code, result) * perimeter * DEPTH


@slow
def test_links_in_a_deep_slab_are_never_below_the_least_ratio():
    # 8@400 would be strong enough, and lie within 0.75·d.
    result = designed(
        floor(pressure="42 kPa", thickness=0.6, columns=[fs.Column(at=(4, 4), size=(0.6, 0.6))])
    )
    assert result.links[0].ratio >= 0.08 * math.sqrt(30) / 500


@slow
def test_a_us_job_gets_us_bars_at_whole_inches():
    result = designed(floor("ACI 318", display="US"))
    # d/2 is 4.2 in.
    assert {zone.bars for zone in result.links} == {"#3@4"}
    assert result.links[0].ratio == pytest.approx(0.11 / 4**2, rel=0.005)


@slow
def test_a_slab_that_is_too_thin_for_links_gets_the_bars_that_punching_asks_for():
    result = designed(floor(pressure="3 kPa", thickness=0.18))
    assert not result.links
    stress = 1.15 * punching(result).demand / ((4 * 300 + 4 * math.pi * 145) * 145)
    assert stress <= en_stress(1e3 * result.area_with_margin.top_x / 145, 145) < 1.04 * stress


@slow
def test_where_bars_cannot_make_it_up_the_least_thickness_that_works_is_named():
    slab = floor(pressure="8 kPa", thickness=0.19)
    with pytest.raises(fs.NoAnswerError, match=r"too thin for links.* 200 mm") as refusal:
        fs.design(slab, **ROUGH)
    # EN 1992-1-1 9.3.2 allows links from there on.
    assert refusal.value.thickness == 0.2
    assert designed(slab.replace(thickness=0.2)).links


@slow
def test_constant_loads_get_the_links_of_the_whole_load():
    loads = [fs.Pressure("450 kPa", constant=True), fs.Pressure("50 kPa")]
    result = designed(case("karst-cover").replace(loads=loads))
    assert result.ratio == pytest.approx([0.00234, 0.00234, 0.00351, 0.00351], rel=0.04)
    assert fs.collapse(result.designed_with_margin, **ROUGH).load_factor >= 1


def test_one_load_case_sets_the_bars_and_another_the_links():
    loads = [
        fs.Pressure("60 kPa", kind="imposed", case="stack"),
        fs.LineLoad("170 kN/m", along=[(0.6, 0), (0.6, 1)], kind="imposed", case="wall"),
    ]
    slab = strip("EN 1992", thickness=0.35, bottom=BARS, loads=[*loads, fs.SelfWeight(self_weight=False)])
    result = designed(slab)
    assert 1 <= result.area_with_margin.bottom_x / en_area(1.5 * 60e3 * 5**2 / 8, 0.315) < 1.06
    # The wall shears the slab with 1.5·170·4.4/5 = 224 kN/m, and the stack with 197 kN/m at d.
    west = min(result.links)
    assert shapely.Polygon(west.outline).covers(shapely.box(0, 0, 0.6, 1))
    assert sum(shapely.Polygon(zone.outline).area for zone in result.links) == pytest.approx(
        linked_area(result).area
    )


@slow
def test_a_vehicle_gets_bars_for_midspan_and_links_at_both_ends():
    axle = fs.Vehicle(
        wheels=[(0, 0)], force="160 kN", size=(0.2, 1), along=[(0.1, 0.5), (4.9, 0.5)], kind="imposed"
    )
    slab = strip(
        "EN 1992", thickness=0.35, bottom=BARS, loads=[fs.SelfWeight(self_weight=False)], vehicles=[axle]
    )
    result = designed(slab)
    assert 1 <= result.area_with_margin.bottom_x / en_area(1.5 * 160e3 * (5 / 4 - 0.2 / 8), 0.315) < 1.06
    # Links are needed wherever the axle can stand and still shear the slab by more than the concrete takes.
    plain = 1e3 * 315 * en_stress(1e3 * result.area_with_margin.bottom_x / 315, 315)
    furthest = 5 * (1 - plain / (1.5 * 160e3)) - 0.1
    assert furthest > 0.315
    assert linked_area(result).covers(shapely.box(0, 0, furthest, 1) | shapely.box(5 - furthest, 0, 5, 1))


def test_the_top_bars_that_punching_needs_are_provided_whatever_the_held_bottom_has():
    result = designed(floor(), hold="bottom")
    assert result.area_with_margin.bottom_x == pytest.approx(1e-3)
    # Links add half to the concrete's strength at the most.
    stress = 1.15 * punching(result).demand / ((4 * 300 + 4 * math.pi * DEPTH) * DEPTH)
    assert stress <= 1.5 * en_stress(1e3 * result.area_with_margin.top_x / DEPTH) < 1.04 * stress


@slow
def test_bottom_bars_are_not_added_against_punching_where_the_top_is_held():
    result = designed(floor(pressure="7.5 kPa"), hold="top")
    assert result.links and result.area_with_margin.top_x == pytest.approx(1e-3)
    assert result.area_with_margin.bottom_x == pytest.approx(
        0.26 * 0.3 * 30 ** (2 / 3) / 500 * 0.215, rel=5e-3
    )


@slow
def test_a_drop_panel_keeps_its_thickness_under_its_links_and_gets_its_own_least_steel():
    drop = fs.Zone(outline=[(3.2, 3.2), (4.8, 3.2), (4.8, 4.8), (3.2, 4.8)], thickness=0.35)
    result = designed(floor("GB 50010", "24 kPa", zones=[drop]))
    linked = [part for part in result.designed_with_margin.plan_of_all_cases.parts if part.links.ratio]
    middle = next(part for part in linked if part.region.distance(shapely.Point(4, 4)) < 0.2)
    assert middle.thickness == 0.35
    assert min(*middle.bottom.area, *middle.top.area) >= 0.002 * 0.35 * (1 - 1e-9)


def test_without_a_code_the_least_steel_is_as_strong_as_the_uncracked_slab():
    result = designed(case("floor-panel"))
    pull = 500e6 * result.area_with_margin.bottom_x
    assert pull * (0.125 - pull / 60e6) == pytest.approx(2.9e6 * 0.15**2 / 6, rel=0.01)
    assert result.area.bottom_x < 0.6 * result.area_with_margin.bottom_x


@slow
def test_first_yield_never_provides_less_than_the_design_by_collapse():
    # First yield asks for 6·M·t/(h²·fy) = 1,000 mm²/m, and the plastic moment for over M/(d·fy) = 2,087.
    slab = case("floor-panel").replace(
        size=(4, 1), thickness=0.6, edges=["free", "simple"] * 2, top=None, loads=[fs.Pressure("300 kPa")]
    )
    by_collapse = fs.design(slab, mesh_size=0.5)
    by_first_yield = fs.design(slab, criterion="first-yield", mesh_size=0.5)
    assert by_first_yield.area.bottom_x < 2.087e-3 < by_collapse.area_with_margin.bottom_x
    assert (np.array(by_first_yield.area_with_margin) >= by_collapse.area_with_margin).all()


@slow
def test_a_wrong_pattern_fails_and_is_named_as_the_cause():
    result = fs.yield_line(case("wrong-pattern"))
    assert result.load_factor == pytest.approx(1.35)
    assert (result.verdict, result.proven) == ("fails", pytest.approx(0.79, abs=0.01))
    assert result.to_provide == pytest.approx([15e3 / 0.79] * 4, rel=0.015)
    assert result.required == result.searched.required
    assert "since a weaker pattern forms first" in " ".join(str(result).split())


@slow
def test_a_design_names_the_wrong_pattern_as_the_cause_of_its_difference():
    causes, loads = zip(
        *fs.design(case("wrong-pattern"), accuracy="5 %").collapse.comparison.steps, strict=True
    )
    assert "weaker pattern" in causes[1]
    assert loads[0] / loads[1] > 1.6 and loads[1] / loads[2] < 1.04


def test_bounds_and_collapse_agree_on_heavy_steel():
    bars = fs.Bars(area="4500 mm^2/m", axis="25 mm")
    slab = case("floor-panel").replace(size=(9, 1), edges=["free", "simple"] * 2, bottom=bars, top=None)
    bounds, collapse = fs.bounds(slab), fs.collapse(slab)
    assert bounds.lower <= collapse.upper and collapse.lower <= bounds.upper
    # The bars are still elastic when the concrete crushes: 0.8·x·fc = As·Es·0.0035·(d − x)/x.
    pull = 4.5e-3 * 200e9 * 0.0035
    x = max(np.roots([0.8 * 30e6, pull, -pull * 0.125]))
    exact = 8 * 0.8 * x * 30e6 * (0.125 - 0.4 * x) / 9**2 / 10e3
    assert bounds.lower <= exact * (1 + 1e-6) and exact * (1 - 1e-6) <= bounds.upper


def test_the_row_for_bending_alone_lies_within_the_bounds_of_a_heavy_slab_that_shears_off():
    bars = fs.Bars(ratio="2.5 %", axis="45 mm")
    slab = case("karst-cover").replace(size=(3, 3), edges="simple", bottom=bars, top=bars, other_face=True)
    (bending,) = (finding for finding in fs.check(slab).checks if finding.kind == "bending")
    bounds = fs.bounds(slab)
    assert bending.carried <= bounds.upper and bounds.lower <= bending.load_factor


def give_up(*arguments, **keys):
    raise fs.SolverError("The solver gave up.")


@pytest.mark.parametrize(("owner", "name"), [(PlateModel, "solve"), (ThickPlate, "effects")])
@pytest.mark.parametrize("analysis", [fs.design, fs.yield_line])
def test_a_solver_that_gives_up_is_neither_a_design_nor_the_lack_of_one(monkeypatch, analysis, owner, name):
    monkeypatch.setattr(owner, name, give_up)
    with pytest.raises(fs.SolverError, match="gave up"):
        analysis(strip("EN 1992"))


@slow
def test_a_solver_that_gives_up_at_another_thickness_does_not_rule_that_out(monkeypatch):
    honest = ThickPlate.effects

    def only_as_given(plate, loads):
        return honest(plate, loads) if plate.mesh.plan.parts[0].thickness == 0.18 else give_up()

    monkeypatch.setattr(ThickPlate, "effects", only_as_given)
    with pytest.raises(fs.SolverError, match="gave up"):
        fs.design(floor(pressure="8 kPa", thickness=0.18), **ROUGH)
