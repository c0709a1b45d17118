"""On seeded random slabs that are given by bars: one safe answer, one verdict, and designs that pass."""

import numpy as np
import pytest
from random_slabs import EXTRAS, random_slab, real_slab

import fem_slab as fs
from fem_slab.assess.elastic import is_linear

ROUGH = {"accuracy": "10 %"}
STRENGTH = ("bending", "lifting", "shear", "punching")


def seeds(quick, slow):
    return [*quick, *(pytest.param(seed, marks=pytest.mark.slow) for seed in slow)]


def drawn(seed):
    """Every other one has real supports, and two in three are under a code."""
    slab = (real_slab if seed % 2 else random_slab)(seed, by_moments=False).replace(restrained=False)
    _, with_a_code = EXTRAS["code"]
    return slab.replace(**with_a_code(np.random.default_rng(seed), slab)) if seed % 3 else slab


@pytest.mark.parametrize("seed", seeds([2, 3, 6, 7, 9, 20, 24], [0, 1, 5, 11, 15, 16, 17, 23, 25]))
def test_the_load_factor_is_never_above_the_lower_bound_or_the_failure(seed):
    slab = drawn(seed)
    result = fs.collapse(slab, **ROUGH)
    assert 0 <= result.load_factor <= min(result.lower, result.failure.load_factor)
    checked = fs.check(slab, **ROUGH)
    assert checked.verdict == result.verdict
    if not any(load.constant for load in slab.loads):
        used = max(row.utilisation for row in checked.checks if row.kind in STRENGTH)
        # Where a support yields, the shear does not grow in step with the load.
        within = 1e-3 if is_linear(slab.plan_of_all_cases) else 0.1
        assert used * result.load_factor == pytest.approx(1, rel=within)


@pytest.mark.parametrize("seed", seeds([6, 20], [3, 5, 9, 11, 14, 15, 25, 26]))
def test_what_design_hands_out_passes_check_in_strength_and_in_least_steel(seed, tmp_path):
    fs.write_case(fs.design(drawn(seed), **ROUGH).designed_with_margin, tmp_path / "designed.toml")
    rows = fs.check(tmp_path / "designed.toml").checks
    assert {row.kind for row in rows if not row.passes} <= {
        "ductility",
        "deflection",
        "cracking",
        "bar-stress",
    }


@pytest.mark.parametrize("seed", seeds([20], [2, 3, 6, 9]))
def test_check_and_the_report_give_one_verdict(seed):
    slab = drawn(seed)
    assert fs.report(slab, gap="10 %", **ROUGH).verdict == fs.check(slab, **ROUGH).verdict
