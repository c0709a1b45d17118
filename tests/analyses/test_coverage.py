"""Slabs in which a check could miss a place, each worked by hand, in kN, m and MPa. Every place has a row."""

import json
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from by_hand import CENTRE, bars, checked, en_stress, fault, in_strength, inner_column, result_of, worst
from code_slabs import LOADS, MATERIALS, column, strip
from coded_floors import box, coded_floor
from support import case, codes, run

import fem_slab as fs
from fem_slab.checks.audit import audit
from fem_slab.checks.brittle import Brittle

slow = pytest.mark.slow


def test_a_load_inside_the_first_section_counts_by_its_distance():
    shear = 1.35 * (800 * 5.5 / 6 * 0.5 / (2 * 0.55) + 15 * 3)
    assert worst("near-support", "shear").utilisation == pytest.approx(
        shear / (en_stress(bars(25, 150), 0.55) * 0.55), rel=0.02
    )


def test_a_footing_punches_inside_two_depths_and_shears_across_its_width():
    force, depth, stress = 1.35 * 2450, 0.49, en_stress(bars(20, 150), 0.49)
    a = np.linspace(0.2, 2, 50) * depth
    net = force * (1 - (0.45**2 + 4 * 0.45 * a + math.pi * a**2) / 2.8**2)
    punching = net / (stress * 2 * depth / a * (1.8 + 2 * math.pi * a) * depth)
    assert worst("footing", "punching").utilisation == pytest.approx(punching.max(), rel=0.02)
    shear = force / 2.8**2 * (1.175 - depth)
    assert worst("footing", "shear").utilisation == pytest.approx(shear / (stress * depth), rel=0.01)


def test_the_worst_perimeter_governs_and_not_the_shortest():
    """In kip and inches. The perimeter to a corner is shorter, but has most of the ground inside it."""
    net = 1.4 * 650 * (1 - (42 / 120) ** 2)
    resistance = 0.75 * math.sqrt(2 / (1 + 24 / 10)) * 4 * math.sqrt(4000) * 168 * 24 / 1e3
    assert worst("footing-aci", "punching").utilisation == pytest.approx(net / resistance, rel=0.02)


def test_a_landing_on_one_corner_column_is_checked_for_punching():
    corner = fs.Column(at=(0.2, 0.2), size=(0.4, 0.4), moment="fixed", resting=False)
    top = fs.Bars(bars="16@100", cover="25 mm")
    landing = strip("EN 1992", size=(1.5, 1.5), edges="free", columns=[corner], top=top)
    assert worst(checked(landing), "punching").demand == pytest.approx(14.1e3 * 1.5**2, rel=0.02)


def test_a_raft_spreads_its_load_on_winklers_ground():
    """Its radius of stiffness is 1.85 m, and under the load an endless one presses with P/(8·l²)."""
    depth = 0.3275
    inside = 0.16 + 3.2 * depth + 4 * math.pi * depth**2
    resistance = en_stress(bars(25, 125), depth, 40) * (1.6 + 4 * math.pi * depth) * depth
    endless = 1.35 * 1500 * (1 - inside / (8 * 1.85**2)) / resistance
    assert 0.97 * endless < worst("raft-bay", "punching").utilisation < endless
    stiff = fault("raft-bay").replace(ground=[fs.Ground(bearing="400 kPa", modulus="500 MN/m^3")])
    assert worst(checked(stiff), "punching").utilisation < 0.9 * endless


@pytest.mark.parametrize(
    ("name", "load", "resistance"),
    [
        ("hidden-beam", 1.35 * 7.5 + 1.5 * 5, inner_column(bars(16, 150), 0.179)),
        ("band-beam", 1.35 * 5.5 + 1.5 * 6, inner_column(bars(16, 150), 0.185)),
        ("links-far-apart", 1.35 * 7.75 + 1.5 * 3, inner_column(bars(16, 200), 0.209)),
        ("links-thin-slab", (1.35 * 4 + 1.5 * 1.5) * 1.1**2, inner_column(bars(12, 150), 0.128, 0.4)),
        # ACI 318 with λ = 0.75, and a weight of 1,600 kg/m³ with the bars' own.
        ("lightweight", 1.2 * 4.51 + 1.6 * 4.5, 0.75 * 0.75 * 30**0.5 / 3 * 4 * 0.479 * 179),
    ],
)
def test_a_column_punches_as_if_what_does_not_count_were_not_there(name, load, resistance):
    """A real column takes a little more than a point, and under ACI 318 a pattern gives it a moment too."""
    assert 1 < worst(name, "punching").utilisation / (CENTRE * 100 * load / resistance) < 1.08
    assert ("links-not-counted" in codes(result_of(name))) == name.startswith("links")


def test_a_square_perimeter_ends_where_the_wall_goes_on():
    slab = fault("wall-end-links").replace(code="ACI 318", zones=[], **MATERIALS["ACI 318"])
    assert worst(checked(slab), "punching").terms["b0"] == pytest.approx(2 * 2 * 179 + 200 + 179, rel=0.01)


def test_a_slot_that_points_at_a_column_counts_wider():
    """It is 1.6 m by 0.1 m, so it counts 0.4 m wide, at 0.35 m from the centre."""
    half = math.atan(0.2 / 0.35)
    along = np.linspace(0, math.pi / 4, 1000)
    x, y = 0.15 + 0.37 * np.cos(along), 0.15 + 0.37 * np.sin(along)
    lost = 0.3 + 2 * 0.37 * np.interp(half, np.arctan(y / x), along)
    row = worst("slot-by-column", "punching")
    assert row.terms["u1"] == pytest.approx(1e3 * (1.2 + 4 * math.pi * 0.185 - lost), rel=0.01)
    assert 1 < row.utilisation < 1.25


@slow
def test_real_columns_leave_the_inner_one_more_than_rigid_ones_and_less_than_pins():
    def share(**keys):
        slab = fault("column-stiffness")
        result = checked(slab.replace(columns=[each.replace(**keys) for each in slab.columns]))
        return result.reactions["column 4"].permanent.force / (7.5e3 * 12.4**2)

    assert [share(moment="fixed"), share(), share(moment=0)] == pytest.approx([0.26, 0.305, 0.36], abs=0.012)
    assert share() < share(above=False) < share(above=False, height="6 m")
    force = 0.3 * (1.35 * 7.5 + 1.5 * 1.5) * 12.4**2
    assert worst("column-stiffness", "punching").utilisation == pytest.approx(
        force / inner_column(bars(16, 150), 0.239), rel=0.03
    )


def test_a_column_bends_as_in_a_portal_frame():
    """A strip between two wall-like columns: M = w·L²/12 · k/(k + 2·E·I/L), with k = 2 · 4·E·Ic/H."""
    columns = [
        fs.Column(at=(x, 0.5), size=(0.1, 1), moment=1e6, name=name) for x, name in ((0.05, "A"), (5.05, "B"))
    ]
    slab = strip(
        "EN 1992", size=(5.1, 1), edges="free", columns=columns, top=fs.Bars(bars="12@150", cover=0.025)
    )
    reaction = checked(slab).reactions["A"]
    stem, span = 8 * 0.1**3 / 3, 2 * 0.2**3 / 4.9
    assert reaction.permanent.force == pytest.approx(6e3 * 2.55)
    assert reaction.permanent.mx == pytest.approx(6e3 * 25 / 12 * stem / (stem + span), rel=0.02)
    assert reaction.imposed.mx == pytest.approx(reaction.permanent.mx * 4 / 6)


@slow
def test_a_few_links_at_a_walls_end_leave_it_as_it_was():
    plain = worst(checked(fault("wall-end-links").replace(zones=[])), "punching")
    row = worst("wall-end-links", "punching")
    perimeter = 2 * 1.5 * 0.179 + 0.2 + 2 * math.pi * 0.179
    assert row.resistance == pytest.approx(
        1e3 * en_stress(bars(16, 150), 0.179) * perimeter * 0.179, rel=0.02
    )
    assert row.utilisation == pytest.approx(plain.utilisation, rel=0.01)
    assert 1.25 < row.utilisation < 1.9


@pytest.mark.parametrize(("key", "value"), [("links", "12@100"), ("thickness", 0.35)])
@slow
def test_a_zone_that_reaches_another_support_still_has_a_perimeter_outside_it(key, value):
    zone = fs.Zone(outline=box(0, 4.5, 5.5, 5.5), **{key: value})
    result = checked(fault("hidden-beam").replace(beams=[], zones=[zone]))
    (row,) = (row for row in result.checks if row.place.startswith("outside"))
    # The zone reaches 0.35 m from three faces, and counts 1.5 times that and a depth from the fourth.
    depth, offset = (0.179, 1.5) if key == "links" else (0.309, 2)
    sides = 2 * (1 + 0.65 + 1.5 * 0.35 + depth)
    assert row.terms["u1"] == pytest.approx(1e3 * (sides + 2 * math.pi * offset * 0.179), rel=0.01)


@slow
def test_a_blade_column_and_a_wall_of_its_size_are_alike():
    wall = fault("blade-column").replace(columns=[], walls=[fs.Wall(along=[(4, 5), (6, 5)], thickness=0.2)])
    rows = [worst(result, "punching") for result in ("blade-column", checked(wall))]
    assert rows[0].resistance == pytest.approx(rows[1].resistance, rel=1e-3)
    assert rows[0].utilisation == pytest.approx(rows[1].utilisation, rel=0.1)
    assert all("end" in row.place and row.utilisation > 1.09 for row in rows)


@slow
def test_a_vehicle_is_no_better_than_any_fixed_stand_beside_the_support():
    slab = fault("vehicle-shear")
    found = worst("vehicle-shear", "shear").utilisation
    assert 0.92 < found < 1.1
    for x in (0.2, 0.33, 0.47, 0.72):
        wheels = [fs.Force("100 kN", at=(x + step, 2), size=(0.4, 0.4), kind="imposed") for step in (0, 1.2)]
        fixed = slab.replace(vehicles=[], loads=[*slab.loads, *wheels])
        assert worst(checked(fixed), "shear").utilisation < 1.01 * found


def with_links(name, links):
    slab = fault(name)
    return slab.replace(beams=[beam.replace(links=links) for beam in slab.beams])


def test_a_beam_crushes_whatever_its_links():
    shear = 1.5 * (1.35 * (450 + 3.5 + 7.5) + 1.5 * 3)
    crushing = 200 * 0.9 * 0.8375 * 0.6 * (1 - 30 / 250) * 20 / 2
    row = worst(checked(with_links("beam-shear", "2φ16@75")), "beam-shear")
    assert row.resistance == pytest.approx(1e3 * crushing, rel=1e-3)
    assert row.demand == pytest.approx(1e3 * shear * 1.4 / 1.5, rel=0.02)  # at the face
    assert worst("beam-shear", "beam-shear").utilisation > 5


def on_a_beam(code, links="2φ8@150", **keys):
    """A strip as wide as its beam, which is 300 mm by 550 mm with d = 500 mm."""
    given = {"width": 0.3, "depth": 0.55, "bottom": "3φ20", "top": "2φ12", "cover": 0.04, "links": links}
    beam = fs.Beam(along=[(0, 0.15), (5, 0.15)], **keys or given)
    wall = fs.LineLoad("40 kN/m", along=[(0, 0.15), (5, 0.15)], kind="permanent")
    return strip(code, size=(5, 0.3), beams=[beam], loads=[wall])


@pytest.mark.parametrize(
    ("code", "demand", "resistance"),
    [
        ("EN 1992", 1.35 * 40 * 2, 100.53 / 150 * 450 * 500 / 1.15 * 2.5 / 1e3),
        ("ACI 318", 1.4 * 40 * 2, 0.75 * (0.17 * 28**0.5 * 150 + 100.53 * 420 * 0.5 / 150)),
        ("GB 50010", 1.3 * 40 * 2.5, 0.7 * 1.43 * 150 + 360 * 100.53 * 0.5 / 150),
    ],
)
def test_a_beam_with_links_by_hand(code, demand, resistance):
    result = checked(on_a_beam(code))
    row = worst(result, "beam-shear")
    assert (row.demand, row.resistance) == pytest.approx((1e3 * demand, 1e3 * resistance), rel=0.01)
    assert in_strength(result) == "carries"
    sparse = checked(on_a_beam(code, "2φ16@450"))
    assert "links-not-counted" in codes(sparse) and in_strength(sparse) == "fails"


def test_a_beam_is_checked_without_a_code_too():
    def factor(links):
        slab = on_a_beam("EN 1992", links).replace(
            code=None, concrete=fs.Concrete(fc=3e7), steel=fs.Steel(fy=5e8)
        )
        return next(row for row in fs.collapse(slab).brittle_checks if row.kind == "beam-shear").load_factor

    # Between the least that cracked concrete carries and the most, and then with a truss at 45° or flatter.
    assert 0.5 * 150 / 100 < factor(None) < 30**0.5 / 3 * 150 / 90
    assert factor("2φ8@150") > 100.53 / 150 * 450 * 0.5 / 90


@slow
def test_design_gives_a_beam_its_links_or_says_that_none_will_do():
    result = fs.design(on_a_beam("EN 1992", None), accuracy="5 %")
    assert list(result.beam_links) == ["beam 0"] and result.beam_links["beam 0"] in str(result)
    assert in_strength(fs.check(result.designed_with_margin)) == "carries"
    with pytest.raises(fs.NoAnswerError, match=r"beam 0.*wider or deeper"):
        fs.design(fault("beam-shear"), accuracy="10 %")


@slow
def test_a_beam_takes_from_a_column_only_what_it_can_carry():
    def punching(**keys):
        beam = fault("hidden-beam").beams[0].replace(depth=0.6, **keys)
        return worst(checked(fault("hidden-beam").replace(beams=[beam])), "punching")

    assert not punching().passes
    assert punching(links="2φ12@100", top="4φ20", bottom="3φ20").passes


@pytest.mark.parametrize(
    "slab",
    [
        lambda: on_a_beam("EN 1992", moment="400 kN*m"),
        lambda: strip("EN 1992", bottom=fs.Bars(moment="60 kN*m/m")),
    ],
    ids=["beam", "slab"],
)
def test_what_is_given_by_its_moment_cannot_be_judged_under_a_code(slab):
    result = checked(slab())
    row = next(row for row in json.loads(result.to_json())["checks"] if row["utilisation"] is None)
    assert "moment" in row["clause"] and row["resistance"] is None
    assert result.verdict == "doubtful" and result.utilisation < 1
    assert "not judged" in str(result)


@slow
def test_the_slab_between_beams_has_its_tributary_shear_whatever_the_zones():
    """In lb and inches: 250 psf on half the short span, less half a beam and d."""
    shear = 250 * (17.5 / 2 - (7 + 4.75) / 12)
    resistance = 0.75 * 8 * (0.2 / 12 / 5) ** (1 / 3) * math.sqrt(4000) * 12 * 5
    found = worst("aci-on-beams", "shear").utilisation
    assert found == pytest.approx(shear / resistance, rel=0.1)
    zone = fs.Zone(outline=box(1, 1, 6.1, 7.3), thickness="6 in")
    assert worst(checked(fault("aci-on-beams").replace(zones=[zone])), "shear").utilisation == pytest.approx(
        found, rel=0.02
    )


def test_aci_spreads_the_shear_beside_a_column_over_the_whole_width():
    """In kip and feet: half the column's force, over the 20 ft between the middles of its panels."""
    most = CENTRE * 0.224 * 1600 / 2 / 20
    resistance = 0.75 * 8 * (0.02 / 6.75) ** (1 / 3) * math.sqrt(4000) * 12 * 6.75 / 1e3
    assert 0.7 < worst("aci-flat-plate", "shear").utilisation / (most / resistance) < 1


@slow
def test_cladding_just_inside_the_edge_is_as_on_it():
    slab = fault("cladding")
    rim = box(-0.2, -0.2, 21.2, 13.7)
    on_the_edge = slab.replace(loads=[*slab.loads[:3], slab.loads[3].replace(along=[*rim, rim[0]])])
    rows = [worst(result, "shear") for result in ("cladding", checked(on_the_edge))]
    assert rows[0].utilisation == pytest.approx(rows[1].utilisation, rel=0.05)


@slow
def test_gb_takes_no_product_of_inertia_at_a_corner():
    """Appendix F, with both legs of the perimeter a long."""
    result = result_of("gb-corner")
    row = worst(result, "punching")
    reaction = result.reactions[row.place]
    a = 0.4 + 0.185 / 2
    eccentricity = abs(reaction.permanent.mx / reaction.permanent.force) - (0.75 * a - 0.2)
    inertia = a**3 / 12 + 2 * a * (a / 4) ** 2
    assert row.terms["β"] == pytest.approx(1 + 2 * 0.4 * eccentricity * a / 4 / inertia * 2 * a, rel=0.05)


def crowded():
    """With a wall's end, a force on a wall, a beam in the slab, a named column and a wide patch."""
    loads = [
        *LOADS,
        fs.Force("50 kN", at=(2, 3), size=(0.2, 0.2), kind="permanent"),
        fs.Force("50 kN", at=(5, 1.5), size=(0.2, 0.2), kind="imposed"),
        fs.Pressure("5 kPa", region=box(1, 4, 4, 5.5), kind="imposed"),
    ]
    return strip(
        "EN 1992",
        size=(9, 6),
        edges="simple",
        top=fs.Bars(bars="12@150", cover=0.025),
        walls=[fs.Wall(along=[(0, 3), (3, 3)], thickness=0.2)],
        columns=[fs.Column(at=(6, 3), size=(0.3, 0.3), name="<C1> $x$")],
        beams=[fs.Beam(along=[(7.5, 0), (7.5, 6)], width=0.3, depth=0.2, bottom="3φ12", cover=0.03)],
        loads=loads,
    )


@cache
def crowded_result():
    return fs.check(crowded(), accuracy="20 %")


def test_every_support_load_and_beam_has_a_row_and_an_exempt_one_names_its_check():
    places = [row.place for row in crowded_result().checks if row.kind in ("shear", "punching", "beam-shear")]
    names = ["south", "east", "north", "west", "wall 0", "the end of wall 0", "<C1> $x$", "beam 0"]
    for name in (*names, "load 2", "load 3", "load 4"):
        assert any(place.startswith(name) for place in places), name
    assert any(place.startswith("load 2, by the shear at wall 0") for place in places)
    assert all(row.is_judged for row in crowded_result().checks)


@pytest.mark.parametrize("name", ["west", "wall 0", "<C1> $x$"])
def test_the_audit_catches_a_row_that_is_removed(name):
    brittle = crowded_result()._assessment.worst_in_shear.brittle
    assert list(audit(brittle.forces, brittle.checked)) == []
    (caught,) = audit(brittle.forces, [row for row in brittle.checked if row.owner != name])
    assert caught.place.startswith(name) and not caught.passes


def test_a_place_that_the_audit_misses_keeps_the_slab_from_passing(monkeypatch):
    assert in_strength(checked(strip("EN 1992"))) == "carries"
    honest = Brittle.checked.func
    monkeypatch.setattr(
        Brittle, "checked", property(lambda self: [row for row in honest(self) if row.owner != "east"])
    )
    result = checked(strip("EN 1992"))
    assert in_strength(result) == "doubtful"
    assert worst(replace(result, checks=result.checks[::-1]), "shear").demand == pytest.approx(
        14.1e3 * 2.5, rel=0.3
    )


@pytest.mark.parametrize("seed", [2, 4, 7])
@slow
def test_the_shear_across_a_closed_line_is_the_load_inside_it(seed):
    slab = coded_floor(seed)
    forces = fs.check(slab, accuracy="50 %")._assessment.worst_in_shear.brittle.forces
    centre, radius = np.array([0.45, 3]) * slab.thickness * [10, 4], 0.3
    angles = (np.arange(4000) + 0.5) * np.pi / 2000
    outward = np.column_stack([np.cos(angles), np.sin(angles)])
    shears = forces.response.at(centre + radius * outward)[1] @ forces.fullest.sum(axis=1)
    pressure = sum(load.intensity for load in forces.plan.loads if not load.concentrated)
    assert -np.mean(np.sum(shears * outward, axis=1)) == pytest.approx(pressure * radius / 2, rel=2e-3)


@slow
def test_the_summary_lists_every_failing_place_and_the_reactions(tmp_path):
    slab = coded_floor(9)
    columns = [each.replace(name=f"K{number}") for number, each in enumerate(slab.columns)]
    fs.write_case(
        slab.replace(columns=columns, loads=[fs.Pressure("15 kPa", kind="imposed")]), tmp_path / "a.toml"
    )
    printed = run("check", tmp_path / "a.toml", "--accuracy", "20%").stdout
    assert all(f"punching, K{number}" in printed for number in range(4))
    reactions = json.loads(run("check", tmp_path / "a.toml", "--accuracy", "20%", "--json").stdout)[
        "reactions"
    ]
    quarter = np.prod(slab.size) / 4
    assert reactions["K3"]["imposed"]["force"] == pytest.approx(15e3 * quarter, rel=1e-3)
    assert reactions["K3"]["permanent"]["force"] == pytest.approx(25e3 * slab.thickness * quarter, rel=1e-3)


@slow
def test_a_columns_name_stays_text_in_the_report():
    slab = column("EN 1992")
    slab = slab.replace(columns=[slab.columns[0].replace(name="<C1> $x$")])
    page = fs.report(slab, accuracy="20 %", gap="20 %").html
    assert "&lt;C1&gt; $x$" in page and "<C1>" not in page


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: fs.Beam(along=[(0, 0), (5, 0)], moment=1e5, links="2φ8@150"), "width.*required"),
        (lambda: on_a_beam("EN 1992", "8@150"), "links.*legs"),
        (lambda: on_a_beam("EN 1992", "9φ25@50"), "links.*does not fit"),
        (lambda: fs.Column(at=(1, 1), height="3000"), "height"),
        (lambda: fs.Ground(bearing="200 kPa", modulus=20), "modulus.*MN/m"),
        (lambda: fs.Pressure("2 kPa", kind="permanent", psi_0=0.5), "psi_0.*imposed"),
        (
            lambda: strip("EN 1992", columns=[fs.Column(at=(x, 0.5), name="C") for x in (2, 3)]),
            "name.*already",
        ),
        (lambda: fs.check(strip("GB 50010", concrete=fs.Concrete(grade="C30", density=1800))), "lightweight"),
    ],
)
def test_bad_input_is_refused_by_its_cause(build, words):
    with pytest.raises(fs.InputError, match=words):
        build()


@pytest.mark.parametrize("text", ["2φ8@150", "2 Ø8 / 150", "2x8@150", "2T8-150", "2φ8@15 cm"])
def test_a_beams_links_are_read_as_people_write_them(text):
    (beam,) = on_a_beam("EN 1992", text).plan.beams
    assert beam.bars.links.ratio == pytest.approx(2 * math.pi * 16 / 150 / 300)


def test_american_bars_in_a_beam():
    keys = {"width": "12 in", "depth": "22 in", "bottom": "3#6", "cover": "2 in", "links": "2#3@6"}
    (beam,) = strip("ACI 318", beams=[fs.Beam(along=[(0, 0.5), (5, 0.5)], **keys)]).plan.beams
    assert beam.bars.areas[0] == pytest.approx(3 * 0.44 * 0.0254**2)
    assert beam.bars.links.ratio == pytest.approx(2 * 0.11 / 6 / 12)


def test_lightweight_concrete_under_en_1992():
    light = strip("EN 1992", concrete=MATERIALS["EN 1992"]["concrete"].replace(density=1650))
    expected = en_stress(bars(12, 150), 0.169) * 0.169 * 0.15 / 0.18 * 0.85
    assert worst(checked(light), "shear").resistance == pytest.approx(1e3 * expected, rel=1e-3)


@pytest.mark.parametrize("width", [0, 0.3])
def test_a_walls_footing_shears_at_a_depth_from_the_wall(width):
    wall = fs.LineLoad("100 kN/m", along=[(1, 0), (1, 3)], kind="permanent")
    if width:
        wall = fs.Force("300 kN", at=(1, 1.5), size=(width, 3), kind="permanent")
    slab = strip("ACI 318", size=(2, 3), edges="free", ground=[fs.Ground(bearing="200 kPa")], loads=[wall])
    assert worst(checked(slab), "shear").demand == pytest.approx(70e3 * (1 - width / 2 - 0.163), rel=0.02)


def test_the_strip_of_slab_outside_an_edge_beam_is_the_beams():
    ring = box(0.2, 0.2, 6.2, 5.2)
    keys = {"width": 0.3, "depth": 0.55, "bottom": "3φ20", "top": "3φ16", "cover": 0.04, "links": "2φ8@200"}
    slab = strip(
        "GB 50010",
        size=(6.4, 5.4),
        edges="free",
        columns=[fs.Column(at=corner, size=(0.4, 0.4)) for corner in ring],
        beams=[fs.Beam(along=[*ring, ring[0]], **keys)],
        top=fs.Bars(bars="10@150", cover="25 mm"),
    )
    result = checked(slab)
    # No more than twice the shear of a strip across the short span.
    assert worst(result, "shear").demand < 2 * 13.8e3 * 2.5 and result.verdict == "carries"


@pytest.mark.parametrize("name", ["on-corners", "edge-beams", "ground-strip", "resting-square"])
@slow
def test_a_slab_that_is_given_by_moments_has_its_reactions_even_if_it_fails(name):
    slab = case(name)
    slab = slab.replace(loads=[load.replace(factor=20) for load in slab.loads])
    result = fs.check(slab, accuracy="20 %")
    total = sum(reaction.permanent.force + reaction.imposed.force for reaction in result.reactions.values())
    assert result.verdict == "fails" and total == pytest.approx(slab.plan.total_load(), rel=1e-4)


@pytest.mark.parametrize("start", [1.0, 1.07])
def test_a_narrow_chase_across_the_span_has_its_own_section(start):
    chase = fs.Zone(outline=box(start, 0, start + 0.1, 4), thickness=0.22)
    slab = strip(
        "EN 1992",
        size=(8, 4),
        thickness=0.4,
        bottom=fs.Bars(bars="20@125", axis=0.035),
        zones=[chase],
        loads=[fs.Pressure("35 kPa", kind="permanent")],
    )
    resistance = en_stress(bars(20, 125), 0.185) * 0.185
    assert worst(checked(slab), "shear").utilisation == pytest.approx(
        1.35 * 35 * (4 - start) / resistance, rel=0.02
    )


def test_a_stub_of_a_strong_beam_takes_nothing_from_its_column():
    keys = {"width": 0.3, "depth": 0.6, "bottom": "3φ25", "top": "3φ25", "cover": 0.04, "links": "2φ12@100"}
    slab = fault("hidden-beam").replace(beams=[fs.Beam(along=[(4.6, 5), (5.4, 5)], **keys)])
    plain = worst("hidden-beam", "punching").utilisation
    assert worst(checked(slab), "punching").utilisation == pytest.approx(plain, rel=0.05)
