"""EN 1992's clauses for service, against other people's packages."""

import numpy as np
import pytest
from support import peer

import fem_slab as fs
from fem_slab.codes.service.rules import Bent, Tension

CHAPTER = "blueprints.codes.eurocode.en_1992_1_1_2004.chapter_7_serviceability_limit_state.formula_7_"


def rules_of(fck, **service):
    slab = fs.read_case("floor-panel")
    return slab.replace(concrete=fs.Concrete(fc=1e6 * fck), service=fs.Service(**service)).service_rules


@pytest.mark.parametrize("seed", range(8))
def test_concrete_in_time_agrees_with_structuralcodes(seed):
    ec2 = peer("structuralcodes.codes.ec2_2004")
    fck, humidity, h0, age, days = np.random.default_rng(seed).uniform(
        [20, 40, 100, 7, 100], [70, 90, 600, 90, 20_000]
    )
    rules = rules_of(fck, humidity=humidity / 100, age=f"{age} days", duration=f"{days} days")
    fcm = fck + 8
    of_humidity = ec2.phi_RH(h0, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm))
    in_time = ec2.beta_c(age, age + days, ec2.beta_H(h0, fcm, humidity, ec2.alpha_3(fcm)))
    creep = ec2.phi(ec2.phi_0(of_humidity, ec2.beta_fcm(fcm), ec2.beta_t0(age)), in_time)
    basic = ec2.eps_cd_0(4, 0.12, fcm, ec2.beta_RH(humidity))
    drying = ec2.eps_cd(ec2.beta_ds(age + days, age, h0), ec2.k_h(h0), basic)
    autogenous = ec2.eps_ca(ec2.beta_as(age + days), ec2.eps_ca_inf(fck))
    assert rules.creep(h0 / 1e3) == pytest.approx(creep)
    assert rules.shrinkage(h0 / 1e3) == pytest.approx(drying + autogenous)
    assert (rules.modulus / 1e6, rules.cracking_stress / 1e6) == pytest.approx((ec2.Ecm(fcm), ec2.fctm(fck)))


@pytest.mark.parametrize(("stress", "spacing"), [(300, 125), (120, 100), (250, 250)])
def test_a_crack_agrees_with_structuralcodes_and_blueprints(stress, spacing):
    ec2, rules, area = peer("structuralcodes.codes.ec2_2004"), rules_of(30), np.pi * 36 / spacing
    bars = Tension(*np.array([1e6 * stress, area / 1e3, 0.169, 0.2, 0.012]))
    alpha = 200e3 / ec2.Ecm(38)
    axis = max(np.roots([0.5, alpha * area, -alpha * area * 169]))
    ratio = area / ec2.hc_eff(200, 169, axis)
    close = peer(f"{CHAPTER}11").Form7Dot11MaximumCrackSpacing(3.4, 25, 0.8, 0.5, 0.425, 12, ratio)
    strain = peer(f"{CHAPTER}9").Form7Dot9EpsilonSmMinusEpsilonCm(
        stress, 0.4, ec2.fctm(30), ratio, 200e3, ec2.Ecm(38)
    )
    assert 1e3 * rules.crack_spacing(bars) == pytest.approx(
        close if spacing < 155 else ec2.sr_max_far(200, axis)
    )
    assert rules.crack_strain(bars) == pytest.approx(strain)
    assert strain == pytest.approx(ec2.eps_sm_eps_cm(stress, alpha, ratio, 0.4, ec2.fctm(30), 200e3))


@pytest.mark.parametrize("beta", [0.5, 1])
def test_the_cracked_share_agrees_with_blueprints(beta):
    bent = Bent(np.array(25e3), np.array(19e3), 1e-3, *[None] * 5)
    share = peer(f"{CHAPTER}19").Form7Dot19DistributionCoefficient(beta, 19, 25)
    assert rules_of(30).cracked_share(bent, beta).share == pytest.approx(share)
