"""The codes' formulas, against other people's packages and against slabs worked by hand."""

import math

import numpy as np
import pytest
from by_hand import in_strength
from code_slabs import LOADS, column, row, strip
from support import peer

import fem_slab as fs
from fem_slab.codes.code import Strengths
from fem_slab.codes.crack_theory import CrackTheory
from fem_slab.codes.en1992 import EN1992
from fem_slab.codes.rules import Cut

BLUEPRINTS = "blueprints.codes.eurocode.en_1992_1_1_2004."
AREA, DEPTH = math.pi * 36 / 150, 169  # 12 mm bars at 150 mm, in mm²/mm, under 25 mm of cover


def formula(number):
    chapter = "6_ultimate_limit_state" if number[0] == "6" else "9_detailling_and_specific_rules"
    return peer(f"{BLUEPRINTS}chapter_{chapter}.formula_{number}")


def random_cut(seed, links=0.0):
    random = np.random.default_rng(seed)
    depth, ratio, fck = random.uniform(0.08, 1.0), random.uniform(0.001, 0.03), random.uniform(20, 80)
    cut = Cut(
        *(np.array([each]) for each in (3e5 * depth, 6e5 * depth**2, depth, *[ratio * depth] * 2, links))
    )
    return cut, fck, 1e3 * depth, 1e6 * ratio * depth


@pytest.mark.parametrize("seed", range(12))
def test_en_shear_agrees_with_structuralcodes(seed):
    ec2, links = peer("structuralcodes.codes.ec2_2004"), 0.002 * (1 + seed)
    cut, fck, d, area = random_cut(seed)
    code = EN1992(characteristic=Strengths(1e6 * fck, 2e6, 500e6))
    assert code.one_way(cut).value == pytest.approx(ec2.VRdc(fck, d, area, 1e3, 0, 1e3 * d, fck / 1.5))
    truss = max(
        min(
            ec2.VRds(1e3 * links, 1, 0.9 * d, angle, 500),
            ec2.VRdmax(1e3, 0.9 * d, fck, angle, 0, 1e3 * d, fck / 1.5),
        )
        for angle in np.linspace(21.81, 45, 2000)
    )
    assert code.one_way(random_cut(seed, links)[0]).value == pytest.approx(truss, rel=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_links_by_the_model_code_agree_with_structuralcodes(seed):
    mc2010, links = peer("structuralcodes.codes.mc2010"), 0.003
    cut, fc, d, area = random_cut(seed, links)
    part = (
        strip("EN 1992")
        .replace(code=None, loads=LOADS, concrete=fs.Concrete(fc=1e6 * fc), steel=fs.Steel(fy=5e8))
        .plan.parts[0]
    )
    loads = mc2010.create_load_dict(1e3 * cut.moment.item(), cut.shear.item(), 0, 0)
    angle = 20 + 1e4 * mc2010.epsilon_x(200e3, area, 0.9 * d, loads)
    # Its own sum of the two divides the links' strength by γs twice.
    concrete = mc2010.v_rdc_approx3(3, fc, 0.9 * d, 1e3, 200e3, area, loads, gamma_c=1)
    truss = mc2010.v_rds(1e3 * links, 1, 0.9 * d, 500, angle, gamma_s=1)
    theirs = min(concrete + truss, mc2010.v_rd_max_approx3(fc, 1e3, 0.9 * d, 200e3, area, loads, gamma_c=1))
    assert CrackTheory(part.concrete, part.steel).one_way(cut).value == pytest.approx(theirs, rel=1e-3)


def test_en_punching_and_least_steel_agree_with_blueprints():
    k, u1, d = 2.0, 1600 + 4 * math.pi * 170, 170
    plain = formula("6_47").Form6Dot47PunchingShearResistance(
        0.12, k, 0.01, 30, 0.1, 0, 0.035 * k**1.5 * 30**0.5
    )
    result = fs.check(column("EN 1992"), accuracy="10 %")
    assert row(result, "punching").resistance == pytest.approx(plain * u1 * d / 1.15, rel=3e-3)
    least = formula("9_1n").Form9Dot1nMinimumTensileReinforcementBeam(0.3 * 30 ** (2 / 3), 500, 1000, DEPTH)
    assert row(fs.check(strip("EN 1992")), "minimum-steel").demand == pytest.approx(1e-6 * least)

    linked = row(fs.check(column("EN 1992", links="0.15 %"), accuracy="10 %"), "punching")
    legs, module = 0.0015 * (1600 * 1.5 * d + math.pi * (1.5 * d) ** 2), formula("6_52")
    strength = module.Form6Dot52Sub1EffectiveYieldStrength(d, 500 / 1.15)
    stress = module.Form6Dot52PunchingShearResistance(plain, d, 0.75 * d, legs / 2, strength, u1, 90)
    assert plain < stress < 1.5 * plain
    assert linked.resistance == pytest.approx(stress * u1 * d / 1.15, rel=5e-3)


def test_en_beta_of_an_inner_column_with_a_moment_agrees_with_blueprints():
    slab = column(
        "EN 1992",
        columns=[fs.Column(at=(1.7, 1.8), size=(0.4, 0.6), moment="fixed", resting=False)],
        loads=LOADS[:1],
    )
    beta = formula("6_43").Form6Dot43BetaRectangular(ey=300, ez=200, by=400 + 680, bz=600 + 680)
    assert row(fs.check(slab, accuracy="10 %"), "punching").terms["β"] == pytest.approx(beta, rel=5e-3)


def moment(fy, fc):
    """In kN·m/m."""
    return AREA * fy * (DEPTH - AREA * fy / fc / 2) / 1e3


@pytest.mark.parametrize(
    ("code", "load", "strength", "from_the_end", "shear", "least"),
    [
        ("EN 1992", 1.35 * 6 + 1.5 * 4, moment(500 / 1.15, 20), 0.169, 96.3, 0.26 * 2.896 / 500 * DEPTH),
        ("GB 50010", 1.3 * 6 + 1.5 * 4, moment(360, 14.3), 0, 0.7 * 1.43 * DEPTH, 0.002 * 200),
        (
            "ACI 318",
            1.2 * 6 + 1.6 * 4,
            0.9 * moment(420, 0.85 * 28),
            0.169,
            0.75 * 0.66 * (AREA / DEPTH) ** (1 / 3) * 28**0.5 * DEPTH,
            0.0018 * 200,
        ),
    ],
)
def test_a_strip_by_hand(code, load, strength, from_the_end, shear, least):
    result = fs.check(strip(code))
    assert row(result, "bending").utilisation == pytest.approx(load * 5**2 / 8 / strength, rel=2e-3)
    assert row(result, "shear").demand == pytest.approx(1e3 * load * (2.5 - from_the_end), rel=5e-3)
    assert row(result, "shear").resistance == pytest.approx(1e3 * shear, rel=1e-3)
    assert max(each.demand for each in result.checks if each.kind == "minimum-steel") == pytest.approx(
        1e-3 * least, rel=1e-3
    )
    assert in_strength(result) == "carries"


@pytest.mark.parametrize(
    ("code", "force", "resistance"),
    [
        ("EN 1992", 14.1 * 16, 0.12 * 2 * 30 ** (1 / 3) * (1600 + 4 * math.pi * 170) * 170 / 1.15),
        ("GB 50010", 13.8 * (16 - 0.74**2), 0.7 * 1.43 * 4 * 570 * 170),
        ("ACI 318", 13.6 * (16 - 0.57**2), 0.75 * 28**0.5 / 3 * 4 * 570 * 170),
    ],
)
def test_a_column_by_hand(code, force, resistance):
    """The demand errs high by the load that lies over the cone, which is a few per cent at most."""
    found = row(fs.check(column(code), accuracy="10 %"), "punching")
    assert found.resistance == pytest.approx(resistance, rel=3e-3)
    assert 1e3 * force * (1 - 1e-6) <= found.demand <= 1e3 * force * 1.04


def test_a_national_annex_changes_a_factor():
    plain, changed = (
        fs.check(strip("EN 1992").replace(code=code))
        for code in ("EN 1992", fs.Code("EN 1992", gamma_c=1.2, gamma_q=2))
    )
    assert row(changed, "shear").resistance == pytest.approx(
        0.15 * 2 * (100 * AREA / DEPTH * 30) ** (1 / 3) * DEPTH * 1e3
    )
    assert row(changed, "bending").demand / row(plain, "bending").demand == pytest.approx(16.1 / 14.1)


def test_gb_warns_where_its_shear_is_far_above_the_crack_theorys():
    slab = strip(
        "GB 50010",
        size=(8, 1),
        thickness=0.8,
        bottom=fs.Bars(area="9000 mm^2/m", axis="50 mm"),
        loads=[fs.LineLoad("1000 kN/m", along=[(4, 0), (4, 1)], kind="permanent")],
    )
    result = fs.check(slab)
    assert row(result, "shear").passes and result.verdict != "carries"
    assert any("crack theory" in each.message for each in result.warnings)
