"""MITC7, the independent check of the proven plate."""

import pytest
from random_slabs import any_slab, random_slab
from support import REFERENCES, case, codes, is_plain, vouched

import fem_slab as fs
from fem_slab.solvers import cone

BY_MOMENTS = [name for name in REFERENCES if case(name).given_by_moments and is_plain(case(name))]


def collapse(slab, **options):
    return fs.collapse(vouched(slab), model="mitc7", **options)


def outside(load_factor, name):
    lower, upper = REFERENCES[name]
    return max(load_factor / upper - 1, 1 - load_factor / lower, 0)


def slow_but(quick, every):
    return [pytest.param(each, marks=[pytest.mark.slow] * (each not in quick)) for each in every]


@pytest.mark.parametrize("name", slow_but(["square-clamped", "three-edges", "one-way"], BY_MOMENTS))
def test_the_estimate_covers_the_error_of_each_reference_and_is_below_2_percent(name):
    result = collapse(case(name))
    assert outside(result.upper, name) <= result.error_estimate <= 0.02
    assert (result.model, result.lower) == ("mitc7", None)


@pytest.mark.parametrize("seed", slow_but([1, 4], [1, 4, *range(6, 20)]))
def test_without_arching_it_lies_inside_the_bracket_widened_by_its_own_estimate(seed):
    slab = random_slab(seed, by_moments=seed % 3 > 0).replace(restrained=False)
    slab = vouched(slab.replace(other_face=slab.top is None))
    try:
        proven = fs.collapse(slab, accuracy="4 %")
    except fs.NoAnswerError:
        with pytest.raises(fs.NoAnswerError):
            collapse(slab, accuracy="4 %")
        return
    found = collapse(slab, accuracy="4 %")
    error = found.error_estimate
    assert proven.lower * (1 - error) <= found.upper <= proven.upper * (1 + error)


def test_it_holds_the_face_of_a_corner_column_about_both_axes_as_the_proven_plate_does():
    columns = [fs.Column(at=(x, y), size=(0.5, 0.5)) for x in (0, 5) for y in (0, 5)]
    slab = case("floor-panel").replace(thickness=0.6, edges="free", columns=columns, other_face=False)
    proven, found = fs.collapse(vouched(slab), accuracy="3 %"), collapse(slab, accuracy="3 %")
    assert proven.lower <= found.upper <= proven.upper * (1 + found.error_estimate)


@pytest.mark.slow
def test_a_mechanism_that_the_first_mesh_overstates_is_not_hidden_by_one_that_it_gets_exactly():
    lower, upper = REFERENCES["flat-slab"]
    # Beside the flat slab, and apart from it, a cantilever that carries 7 % more.
    end = 15 + (2 * 45 / (10 * 1.07 * upper)) ** 0.5
    both = case("flat-slab").replace(
        size=None,
        outline=[[0, 0], [end, 0], [end, 12], [0, 12]],
        edges=["free", "clamped", "free", "free"],
        openings=[fs.Opening(outline=[[14, -1], [15, -1], [15, 13], [14, 13]])],
    )
    result = collapse(both, accuracy="5 %")
    assert result.meshes[0][1] == pytest.approx(1.07 * upper, rel=1e-3)
    assert lower <= result.upper <= upper * (1 + result.error_estimate)
    assert fs.collapse(vouched(both), accuracy="5 %").lower <= upper


@pytest.mark.slow
def test_refinement_by_small_steps_ends_once_the_load_stands_still_though_the_forces_stay_rough():
    result = collapse(random_slab(236, by_moments=False), max_elements=6000)
    assert "accuracy-not-reached" not in codes(result)
    assert result.upper == pytest.approx(result.meshes[1][1], rel=result.error_estimate)


def test_an_accuracy_that_is_not_reached_is_said_and_the_estimate_still_covers_the_error():
    for options in ({"max_elements": 40}, {"mesh_size": "1.25 m"}):
        result = collapse(case("square-simple"), **options)
        assert "accuracy-not-reached" in codes(result)
        assert 0.02 < outside(result.upper, "square-simple") < result.error_estimate


@pytest.mark.parametrize("name", ["karst-cover", "square-clamped", "square-simple", "floor-panel"])
def test_a_mesh_of_a_few_elements_does_not_pass_for_an_accurate_one(name):
    result = collapse(case(name), mesh_size="3 m")
    assert outside(result.upper, name) <= result.error_estimate
    assert "accuracy-not-reached" in codes(result)


def test_a_stall_on_a_slab_that_carries_nothing_names_that_cause(monkeypatch):
    """A corner between two free edges, with no top steel. Every attempt stalls, so one is enough."""
    monkeypatch.setattr(cone, "ATTEMPTS", cone.ATTEMPTS[:1])
    with pytest.raises(fs.NoAnswerError, match="carries no load"):
        collapse(any_slab(94), accuracy="10 %")
