"""The codes' combinations, static equilibrium, least steel and redistribution, by hand, in kN, m and MPa."""

import json
import math

import pytest
from by_hand import CENTRE, bars, checked, en_moment, fault, in_strength, result_of, worst
from code_slabs import LOADS, MATERIALS, strip
from coded_floors import box
from support import case

import fem_slab as fs
from fem_slab.slab.combinations import loadings

slow = pytest.mark.slow


def test_the_imposed_loads_of_a_floor_are_one_action():
    moment = (1.35 * 5 + 1.5 * 8) * 25 / 8
    assert worst("split-imposed", "bending").utilisation == pytest.approx(
        moment / en_moment(bars(12, 150), 0.17), rel=0.01
    )


def test_an_imposed_pressure_may_be_absent_from_the_overhang():
    load, hogging = 1.35 * 5 + 1.5 * 7.5, 1.35 * 5 * 2
    sagging = (load * 2.5 - hogging / 5) ** 2 / (2 * load)
    assert worst("unpatterned", "bending").utilisation == pytest.approx(
        sagging / en_moment(bars(12, 200), 0.17), rel=0.02
    )
    slab = fault("unpatterned")
    everywhere = slab.replace(loads=[slab.loads[0], slab.loads[1].replace(patterned=False)])
    sagging = (load * 2.5 - load * 2 / 5) ** 2 / (2 * load)
    assert worst(checked(everywhere), "bending").utilisation == pytest.approx(
        sagging / en_moment(bars(12, 200), 0.17), rel=0.02
    )


def test_each_section_takes_its_own_worst_pattern():
    """Two equal spans: 7/16·w·L at an end with its span alone loaded, and 5/8·w·L inside with both."""
    slab = strip("EN 1992", size=(10, 1), walls=[fs.Wall(along=[(5, 0), (5, 1)])])
    result = checked(slab.replace(top=slab.bottom))
    shears = {row.owner: row.demand / 1e3 for row in result.checks[::-1] if row.kind == "shear"}
    assert shears["west"] == pytest.approx(3 / 8 * 8.1 * 5 + 7 / 16 * 6 * 5 - 14.1 * 0.163, rel=0.01)
    assert shears["wall 0"] == pytest.approx(14.1 * (25 / 8 - 0.163), rel=0.01)
    assert result.reactions["west"].imposed_least == pytest.approx(-4e3 * 5 / 16, rel=0.01)
    assert result.reactions["west"].imposed_most == pytest.approx(4e3 * 5 * 7 / 16, rel=0.01)


def test_a_force_that_relieves_the_span_may_be_absent():
    slab = fault("unpatterned")
    span = fs.Force("40 kN", at=(2.5, 1), size=(0.1, 2), kind="imposed")
    tip = fs.Force("10 kN", at=(6.9, 1), size=(0.1, 2), kind="imposed")
    both, one = (checked(slab.replace(loads=[slab.loads[0], *loads])) for loads in ([span, tip], [span]))
    assert worst(both, "bending").utilisation == pytest.approx(worst(one, "bending").utilisation, rel=0.01)
    assert worst(both, "bending").combination == "1.35·G + 1.5·Q(1)"


@pytest.mark.parametrize(
    ("name", "pressure"),
    [("storage-and-snow", 1.35 * 5 + 1.5 * 4 + 1.5 * 3), ("eq-6-10b", 0.89 * 1.35 * 6 + 1.5 * 5)],
)
def test_actions_accompany_each_other_by_their_own_factors(name, pressure):
    assert worst(name, "bending").demand == pytest.approx(15e3 * pressure)


def test_eq_6_10a_governs_under_a_light_imposed_load():
    slab = strip("EN 1992", loads=[LOADS[0], fs.Pressure("1 kPa", kind="imposed")])
    result = checked(slab.replace(code=fs.Code("EN 1992", xi=0.85)))
    assert worst(result, "bending").demand == pytest.approx(5e3 * (1.35 * 6 + 1.05))


def test_the_number_of_loads_does_not_multiply_the_combinations():
    forces = [
        fs.Force("3 kN", at=(0.2 * n, 0.5), size=(0.1, 0.1), kind=("imposed", "permanent")[n % 2])
        for n in range(1, 24)
    ]
    assert len(loadings(strip("EN 1992", loads=forces))) == 1
    moment = 1.35 * 5 * 25 / 8 + 1.5 * 6 * (1.5 * 2.5 - 1)
    assert worst("six-forces", "bending").utilisation == pytest.approx(
        moment / en_moment(bars(12, 125), 0.17), rel=0.03
    )


@pytest.mark.parametrize(
    ("code", "high", "imposed", "low"), [("EN 1992", 1.1, 1.5, 0.9), ("ACI 318", 1.2, 1.6, 0.9)]
)
@slow
def test_static_equilibrium_has_its_own_factors(code, high, imposed, low):
    slab = fault("overturning").replace(code=code, **MATERIALS[code])
    slab = slab.replace(
        loads=[fs.SelfWeight(self_weight=False), fs.Pressure(6250, kind="permanent"), slab.loads[1]]
    )
    result = checked(slab)
    expected = (high * 6.25 + imposed * 2) * 2.6**2 / (low * 6.25 * 3.2**2)
    assert (worst(result, "lifting").utilisation, result.verdict) == (pytest.approx(expected), "fails")
    assert fs.collapse(slab, accuracy="10 %").load_factor == pytest.approx(1 / expected)
    with pytest.raises(fs.NoAnswerError, match="overturning"):
        fs.design(slab, accuracy="10 %")


def test_a_slab_that_is_tied_down_does_not_overturn():
    slab = fault("overturning").replace(edges=["free", "free", "free", "simple"])
    assert worst(checked(slab), "lifting").utilisation == pytest.approx(1.159, abs=1e-3)
    assert checked(slab.replace(accept=["hold-down"])).verdict == "carries"


@pytest.mark.parametrize(
    ("name", "place", "least"),
    [
        ("no-top-column", "top", None),
        ("no-transverse", "bottom, y", 0.2 * bars(12, 150)),
        ("stub-top", "top, x", None),
    ],
)
def test_a_face_that_is_stretched_needs_its_least_steel_though_it_has_none(name, place, least):
    result = result_of(name)
    row = next(row for row in json.loads(result.to_json())["checks"] if row["kind"] == "minimum-steel")
    assert row["place"].startswith(place) and row["utilisation"] is None and result.verdict == "fails"
    assert least is None or row["demand"] == pytest.approx(1e-6 * least)


@pytest.mark.parametrize(
    ("name", "used"),
    [("light-top-mesh", 0.2 * 900 / 300), ("aci-shrinkage-steel", 0.0018 * 200e3 / (200 + 200))],
)
def test_a_face_that_is_compressed_needs_none(name, used):
    assert worst(name, "minimum-steel").utilisation == pytest.approx(used)
    assert (in_strength(result_of(name)), result_of(name).warnings) == ("carries", ())


@slow
def test_top_bars_may_stop_where_the_hogging_does():
    zone = fs.Zone(outline=box(3.5, 0, 6.5, 1), top=fs.Bars(bars="12@150", cover="25 mm"))
    for code in MATERIALS:
        slab = strip(code, size=(10, 1), walls=[fs.Wall(along=[(5, 0), (5, 1)])], zones=[zone])
        assert in_strength(checked(slab)) == "carries"


def test_a_panel_with_an_opening_needs_no_top_bars():
    slab = strip("EN 1992", size=(5, 6), edges="simple", openings=[fs.Opening(outline=box(2, 2, 3, 3.2))])
    assert in_strength(checked(slab)) == "carries"


def test_aci_asks_for_top_bars_by_the_shear_at_a_column():
    """Eq. 8.6.1.2 comes to 5·Vu/(φ·αs·fy·d)."""
    force = CENTRE * 121 * (1.2 * 4.713 + 1.6 * 2)
    row = worst("aci-steel-over-column", "minimum-steel")
    assert row.demand == pytest.approx(5 * force / (0.75 * 40 * 420e3 * 0.163), rel=0.04)
    assert 1.5 < row.utilisation < 2


def test_aci_asks_for_the_bars_that_pass_a_moment_to_an_edge_column():
    columns = [fs.Column(at=(x, 1.5), size=(0.4, 0.4)) for x in (0.2, 5.2)]
    slab = strip(
        "ACI 318", size=(5.4, 3), edges="free", columns=columns, accept=["hold-down", "fixed-columns"]
    )
    slab = slab.replace(top=slab.bottom, loads=[load for load in slab.loads if load.kind != "imposed"])
    result = checked(slab)
    row = worst(result, "minimum-steel")
    reaction = result.reactions["column 0"].permanent
    b1, b2 = 0.4 + 0.163 / 2, 0.4 + 0.163
    centroid = b1 - b1**2 / (2 * b1 + b2) - 0.2
    assert "8.4.2.2" in row.clause and row.terms["bslab"] == pytest.approx(1000)
    assert row.terms["γf"] == pytest.approx(1 / (1 + 2 / 3 * math.sqrt(b1 / b2)), rel=0.01)
    assert row.terms["Msc"] == pytest.approx(1.4e3 * (reaction.mx - centroid * reaction.force), rel=0.02)


@slow
def test_en_asks_for_half_the_top_steel_within_a_quarter_of_the_width():
    slab = fault("links-thin-slab").replace(zones=[], top=fs.Bars(bars="10@200", axis="32 mm"))
    row = worst(checked(slab), "minimum-steel")
    # The even mesh is no stronger than the elastic moment, so all of it is At.
    assert "9.4.1" in row.clause and row.utilisation == pytest.approx(2, rel=0.01)
    band = fs.Zone(outline=box(4.5, 4.5, 6.5, 6.5), top=fs.Bars(bars="16@150"))
    assert worst(checked(slab.replace(zones=[band])), "minimum-steel").passes


def test_gb_allows_a_fifth_of_redistribution():
    elastic = (1.3 * 5 + 1.5 * 10) * 25 / 8
    force = bars(10, 190) * 0.36
    row = worst("gb-redistribution", "redistribution")
    assert row.utilisation == pytest.approx(0.8 * elastic / (force * (0.17 - force / 28.6e3)), rel=0.02)
    assert result_of("gb-redistribution").verdict == "fails"


def test_aci_limits_redistribution_in_a_one_way_slab():
    result = checked(fault("gb-redistribution").replace(code="ACI 318", **MATERIALS["ACI 318"]))
    assert worst(result, "redistribution").demand == pytest.approx(
        0.8e3 * (1.2 * 4.713 + 16) * 25 / 8, rel=0.02
    )


def test_the_ratio_of_support_to_span_is_taken_where_the_span_sags():
    elastic = (1.35 * 5 + 1.5 * 14) * 25 / 8
    row = worst("ratio-diluted", "redistribution")
    assert row.utilisation == pytest.approx(0.7 * elastic / en_moment(bars(10, 150), 0.17), rel=0.02)
    assert in_strength(result_of("ratio-diluted")) == "doubtful"


@pytest.mark.parametrize("name", ["no-transverse", "gb-redistribution", "stub-top"])
@slow
def test_design_adds_the_steel_that_those_rules_ask_for(name):
    assert in_strength(fs.check(fs.design(fault(name), accuracy="5 %").designed_with_margin)) == "carries"


@slow
def test_heavy_steel_over_columns_passes_on_elastic_moments():
    result = result_of("heavy-over-columns")
    axis = bars(20, 125) * 500 / 1.15 / (0.8 * 17 * 195e3)
    assert (
        axis > 0.25
        and worst(result, "ductility", "redistribution").passes
        and worst(result, "bending").passes
    )


def test_a_span_that_is_not_ductile_passes_only_on_its_elastic_moment():
    heavy = fs.Bars(area="2500 mm^2/m", axis="30 mm")  # x/d = 0.4, so δ = 0.94
    result = checked(strip("EN 1992", bottom=heavy))
    assert in_strength(result) == "carries"
    assert worst(result, "redistribution").demand == pytest.approx(0.9396 * 14.1e3 * 25 / 8, rel=0.01)
    class_a = strip(
        "EN 1992", steel=fs.Steel(grade="B500A"), size=(10, 1), walls=[fs.Wall(along=[(5, 0), (5, 1)])]
    )
    result = checked(class_a.replace(top=fs.Bars(bars="10@175", cover="25 mm")))
    assert worst(result, "redistribution").demand == pytest.approx(0.8 * 14.1e3 * 25 / 8, rel=0.02)
    assert in_strength(result) == "doubtful"


def test_acis_limit_on_strain_fails_a_slab():
    result = checked(strip("ACI 318", bottom=fs.Bars(area="3500 mm^2/m", axis="30 mm")))
    assert worst(result, "ductility").demand == pytest.approx(3.5 * 420 / (0.85**2 * 28 * 170))
    assert result.verdict == "fails"


@pytest.mark.parametrize(("grade", "ratio"), [("HRB400", 0.002), ("HRB500", 0.0015)])
def test_gb_allows_less_steel_with_stronger_bars(grade, ratio):
    result = checked(strip("GB 50010", steel=fs.Steel(grade=grade)))
    assert max(row.demand for row in result.checks if row.kind == "minimum-steel") == pytest.approx(
        ratio * 0.2
    )


def test_a_panel_that_stands_may_have_its_least_steel_waived():
    least = 0.26 * 0.3 * 20 ** (2 / 3) / 410 * 146e3
    assert worst("existing-panel", "minimum-steel").utilisation == pytest.approx(
        least / bars(8, 250), rel=1e-3
    )
    slab = fault("existing-panel").replace(accept=["minimum-steel", "deflection"])
    result = fs.collapse(slab, accuracy="5 %")
    assert result.verdict == "carries" and "an imposed load of 12" in " ".join(str(result).split())


def test_strong_concrete_allows_less_redistribution():
    slab = case("high-strength")
    coded = slab.replace(
        code="EN 1992",
        concrete=fs.Concrete(grade="C60/75"),
        steel=fs.Steel(grade="B500"),
        loads=[load.replace(kind="permanent") for load in slab.loads],
    )
    row = worst(checked(coded), "redistribution")
    assert row.terms["δ"] > 0.54 + 1.25 * (0.6 + 1.4 / 2.88) * 0.15


def test_a_round_slab_on_a_simple_edge_needs_no_top_bars():
    outline = [(3 * math.cos(n * math.pi / 16), 3 * math.sin(n * math.pi / 16)) for n in range(32)]
    assert checked(strip("ACI 318", size=None, outline=outline, edges="simple")).verdict == "carries"
