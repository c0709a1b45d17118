"""Strength that a real slab may lack: arching, and the bars of the face that is not stretched."""

from functools import cache

import pytest
from support import case, codes

import fem_slab as fs


@cache
def collapse(name, **changes):
    return fs.collapse(case(name).replace(**changes))


def slab_weight(slab):
    return slab.plan.total_load(0) / slab.plan.region.area


def warning(result, code):
    return next(each for each in result.warnings if each.code == code)


def test_a_continuous_slab_does_not_arch_against_its_neighbours():
    result = collapse("arching")
    # The middle bay is a clamped square of 7 m. Its bars pull 170.8 kN/m at a mean depth of 165 mm.
    moment = 170.8e3 * (0.165 - 170.8e3 / 40e6)
    by_hand = (42.851 * moment / 7**2 - slab_weight(result.slab)) / 15e3
    assert result.lower <= 1.005 * by_hand and 0.99 * by_hand <= result.upper
    assert result.upper / result.lower - 1 == pytest.approx(result.error_estimate)
    assert "arching" not in codes(result)


@pytest.mark.slow
def test_mitc7_does_not_arch_either():
    proven, other = collapse("arching"), fs.collapse(case("arching"), model="mitc7", accuracy="5 %")
    assert proven.lower * 0.99 <= other.upper <= proven.upper * (1 + other.error_estimate)


@pytest.mark.slow
def test_arching_that_is_asked_for_runs_on_mitc7_and_says_what_it_is_worth():
    result = fs.collapse(case("arching").replace(arching=True), accuracy="10 %")
    assert (result.model, result.lower) == ("mitc7", None)
    assert warning(result, "arching").load_factor == pytest.approx(collapse("arching").load_factor)
    assert result.upper > 1.4 * collapse("arching", other_face=True).upper
    assert result.load_factor > collapse("arching").upper
    assert "MITC7, with arching" in str(result)


@pytest.mark.slow
def test_the_design_of_a_continuous_slab_passes_the_hand_method_with_the_same_section():
    slab = case("arching").replace(other_face=True)
    result = fs.design(slab)
    # The middle bay is a clamped square of 7 m under 20 kPa, which needs 20·7²/42.851 kN·m/m.
    needed = 20e3 * 7**2 / 42.851
    both = fs.materials(result.designed_with_margin).sections[0].plastic_moment
    assert (both.bottom_x + both.bottom_y + both.top_x + both.top_y) / 4 == pytest.approx(needed, rel=0.04)
    own = result.own_face.designed_with_margin
    assert result.own_face.area.bottom_x == pytest.approx(310e-6, rel=0.06)
    assert fs.yield_line(own, prove=False).load_factor >= 1
    assert fs.bounds(own).upper >= 1


def test_the_bottom_bars_of_a_cantilever_work_only_at_the_strain_that_they_have():
    result = collapse("other-face", other_face=True)
    assert result.upper == pytest.approx(2.01, abs=0.005)
    # By hand the top bars pull 109.3 kN/m on a lever arm of 166 mm less half of a 3.64 mm block.
    own = 109.33e3 * (0.166 - 0.00182) / 20e3
    assert result.own_face == pytest.approx((own, own), rel=2e-3)
    assert result.to_dict()["own_face"] == result.own_face._asdict()


def test_a_constant_load_that_only_both_faces_carry_leaves_nothing_to_the_own_face():
    # The cantilever carries 2.01 times its load with both faces' bars, and 0.90 times on its top bars.
    slab = case("other-face").replace(other_face=True)
    result = fs.collapse(slab.replace(loads=[*slab.loads, slab.loads[0].replace(constant=True)]))
    assert result.upper == pytest.approx(1.01, abs=0.005)
    assert result.own_face == (0, 0)


def test_by_default_each_face_has_its_own_bars_alone():
    result = collapse("other-face")
    both = collapse("other-face", other_face=True)
    assert result.own_face == (result.upper, result.lower)
    assert result.upper == pytest.approx(both.own_face.load_factor, rel=2e-3)
    assert result.verdict == "fails"
    assert "Not counted: the other face's bars" in str(result)
    assert "Not counted" not in str(both)


def test_a_balcony_with_its_bars_in_the_bottom_carries_nothing():
    with pytest.raises(fs.NoAnswerError, match="no top bars"):
        collapse("other-face", top=None)


def test_a_slab_that_is_given_by_moments_has_one_section():
    assert collapse("one-way").own_face is None


@pytest.mark.parametrize(("changes", "model"), [({"arching": True}, "plate"), ({}, "solid")])
def test_a_model_in_which_every_bar_pulls_refuses_to_leave_the_other_face_out(changes, model):
    with pytest.raises(fs.InputError, match="other_face = false cannot go with"):
        fs.collapse(case("other-face").replace(other_face=False, **changes), model=model)
