"""On seeded random coded slabs: what changes nothing moves no utilisation, and less is never better."""

from functools import cache

import numpy as np
import pytest
from code_slabs import MATERIALS, NO_WEIGHT, strip
from coded_floors import box, coded_floor

import fem_slab as fs
from fem_slab.assess import elastic_mesh
from fem_slab.checks.verdict import OUTCOMES

WITHIN = 0.05
SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, *range(2, 12)))]


def used(slab, **keys):
    """The largest utilisation of each kind."""
    result = fs.check(slab, **{"accuracy": "3 %"} | keys)
    return {row.kind: row.utilisation for row in result.governing}


@cache
def as_drawn(seed):
    return used(coded_floor(seed))


def assert_alike(changed, seed):
    """A kind that only one of them has must be far from governing."""
    before = as_drawn(seed)
    for kind in before.keys() | changed.keys():
        if kind in before and kind in changed:
            assert changed[kind] == pytest.approx(before[kind], rel=WITHIN), kind
        else:
            assert (before | changed)[kind] < max(before.values()), kind


@pytest.mark.parametrize("seed", SEEDS)
def test_zones_that_change_nothing_move_no_utilisation(seed):
    slab = coded_floor(seed)
    corners = np.sort(np.random.default_rng(seed).uniform(0, 1, (2, 2, 2)), axis=1) * slab.size
    zones = [
        fs.Zone(outline=box(*corners[0].ravel()), thickness=slab.thickness),
        fs.Zone(outline=box(*corners[1].ravel()), top=slab.top),
    ]
    assert_alike(used(slab.replace(zones=zones)), seed)


UNSETTLED = pytest.mark.xfail(strict=True, reason="The bars' stress beside a corner column grows by 8 %.")


@pytest.mark.parametrize(
    "seed", [*SEEDS[:9], pytest.param(9, marks=[pytest.mark.slow, UNSETTLED]), *SEEDS[10:]]
)
def test_finer_meshes_move_no_utilisation(seed, monkeypatch):
    as_drawn(seed)
    monkeypatch.setattr(elastic_mesh, "FINEST", elastic_mesh.FINEST / 2)
    monkeypatch.setattr(elastic_mesh, "GROWTH", elastic_mesh.GROWTH / 2)
    monkeypatch.setattr(elastic_mesh, "ACROSS", elastic_mesh.ACROSS * 2)
    assert_alike(used(coded_floor(seed), accuracy="1.5 %"), seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_splitting_the_loads_moves_no_utilisation(seed):
    slab = coded_floor(seed)
    width, length = slab.size
    cut = round(np.random.default_rng(seed).uniform(0.3, 0.7) * length, 2)
    loads = []
    for load in slab.loads:
        if isinstance(load, fs.Force):
            x, y = load.at
            loads += [
                load.replace(force=load.force / 2, at=(x + step, y), size=(0.15, 0.3))
                for step in (-0.075, 0.075)
            ]
        else:
            loads += [
                load.replace(region=box(0, low, width, high)) for low, high in ((0, cut), (cut, length))
            ]
    assert_alike(used(slab.replace(loads=loads)), seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("below", [0, 0.02])
def test_a_token_beam_never_helps_in_shear(seed, below):
    slab = coded_floor(seed)
    y = slab.columns[0].at[1] if slab.columns else slab.size[1] / 2
    beam = fs.Beam(
        along=[(0, y), (slab.size[0], y)],
        width=0.2,
        depth=slab.thickness + below,
        bottom="2φ8",
        top="2φ8",
        cover=0.03,
    )
    before = as_drawn(seed)
    changed = used(slab.replace(beams=[beam]))
    for kind in {"shear", "punching"} & before.keys():
        assert changed[kind] > (1 - WITHIN) * before[kind], kind


@pytest.mark.parametrize("seed", SEEDS)
def test_links_that_are_too_far_apart_do_not_help(seed):
    slab = coded_floor(seed).replace(links="20@400")
    assert_alike(used(slab), seed)
    assert "links-not-counted" in {warning.code for warning in fs.collapse(slab, accuracy="20 %").warnings}


def verdict_but_for_ductility(slab):
    """From 0 for "fails"."""
    try:
        result = fs.check(slab, accuracy="20 %", max_elements=2000)
    except fs.NoAnswerError:
        return 0
    passes = all(row.passes or row.kind == "ductility" for row in result.checks)
    return OUTCOMES.index("carries" if passes else result.verdict)


@pytest.mark.parametrize("seed", SEEDS)
def test_taking_bars_away_never_improves_the_verdict(seed):
    slab = coded_floor(seed).with_steel_scaled(1.5)
    across = slab.bottom.with_area([slab.bottom.area.x, 0])
    light = slab.with_steel_scaled(0.1, faces=("top",))
    whole = verdict_but_for_ductility(slab)
    for ever_less in ([light, light.replace(top=None)], [slab.replace(bottom=across)]):
        verdicts = [whole, *map(verdict_but_for_ductility, ever_less)]
        assert verdicts == sorted(verdicts, reverse=True)
    assert verdicts[-1] == 0


@pytest.mark.parametrize("code", MATERIALS)
def test_a_wall_load_that_nears_a_support_loses_only_what_the_code_allows(code):
    depth = 0.169
    for distance in depth * np.array([2.5, 1.9, 1.02, 0.98, 0.5, 0.1]):
        wall = fs.LineLoad("100 kN/m", along=[(distance, 0), (distance, 1)], kind="permanent")
        slab = strip(code).replace(loads=[wall, NO_WEIGHT])
        row = next(row for row in fs.check(slab, accuracy="20 %").checks if row.kind == "shear")
        share = np.clip(distance / (2 * depth), 0.25, 1) if code == "EN 1992" else 1
        factor = {"EN 1992": 1.35, "GB 50010": 1.3, "ACI 318": 1.4}[code]
        assert row.demand == pytest.approx(share * factor * 100e3 * (1 - distance / 5), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("code", MATERIALS)
def test_a_force_that_nears_a_support_makes_no_jump_down(code):
    depth = 0.169
    gaps = depth * np.arange(3, -0.1, -0.25)
    shears = []
    for gap in gaps:
        force = fs.Force("100 kN", at=(gap + 0.1, 1.5), size=(0.2, 0.2), kind="imposed")
        shears.append(used(strip(code, size=(5, 3), loads=[force]), accuracy="20 %")["shear"])
    allowed = np.clip((gaps + 0.2) / (2 * depth), 0.25, 1) if code == "EN 1992" else np.ones(len(gaps))
    assert (np.diff(np.log(shears / allowed)) > -WITHIN).all()
