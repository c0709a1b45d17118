import pytest
from random_slabs import any_slab, random_slab

import fem_slab as fs
from fem_slab.structure.stability import require_load


@pytest.mark.parametrize("by_moments", [True, False])
def test_random_slabs_are_valid_repeatable_and_of_every_kind(by_moments):
    slabs = [random_slab(seed, by_moments=by_moments) for seed in range(60)]
    for slab in slabs:
        require_load(slab.plan)
        assert slab.given_by_moments == by_moments
    assert random_slab(7, by_moments=by_moments) == slabs[7]
    assert {support.kind for slab in slabs for support in slab.plan.supports} >= {
        "simple",
        "clamped",
        "column",
        "wall",
    }
    assert {load.kind for slab in slabs for load in slab.plan.loads} >= {"area", "line"}
    assert any(slab.openings for slab in slabs) and any(slab.zones for slab in slabs)


def test_a_lower_bound_whose_balance_stalls_within_the_checks_tolerance_is_still_proven():
    """Pinned columns stand on the sharp corners of a triangle, where its edge beams meet."""
    result = fs.bounds(any_slab(939), gap="10 %")
    assert result.gap <= 0.1 and result.residual <= 1e-6


@pytest.mark.slow
def test_a_zone_that_touches_a_support_along_a_line_leaves_the_sections_their_area():
    assert fs.collapse(any_slab(68), accuracy="20 %").brittle_checks
