"""Seeded random slabs: what must not change the answer, and what must never lower it."""

import pytest
import shapely
from random_slabs import random_slab
from support import case, vouched

import fem_slab as fs

ROUGH = {"accuracy": "8 %"}
MOTIONS = {
    "moved": lambda x, y: (x + 512_345.678, y + 4_000_000.25),
    "mirrored": lambda x, y: (-x, y),
    "turned": lambda x, y: (-y, x),
    "in feet": lambda x, y: (f"{x / 0.3048!r} ft", f"{y / 0.3048!r} ft"),
}


def moved(slab, name):
    """The same slab after one of the motions. A quarter turn also swaps the bars and the sizes."""

    def carried(thing):
        changes = {}
        for key in type(thing).model_fields:
            value = getattr(thing, key)
            if value is None:
                continue
            if key in ("outline", "region", "along"):
                changes[key] = [MOTIONS[name](*point) for point in value]
            elif key == "at":
                changes[key] = MOTIONS[name](*value)
            elif key in ("bottom", "top"):
                changes[key] = carried(value)
            elif key in ("loads", "openings", "columns", "walls", "zones"):
                changes[key] = [carried(each) for each in value]
            elif name == "turned" and key in ("size", "ratio", "area", "bars", "moment", "cover", "axis"):
                changes[key] = tuple(value)[::-1]
        return thing.replace(**changes)

    if slab.size:
        corners = shapely.get_coordinates(shapely.box(0, 0, *slab.size))[[3, 0, 1, 2]].tolist()
        edges = slab.edges
        edges = (
            [edges[side] for side in ("south", "east", "north", "west")] if isinstance(edges, dict) else edges
        )
        slab = slab.replace(size=None, outline=corners, edges=edges)
    return carried(slab)


def standing(seed):
    slab = random_slab(seed, by_moments=seed % 4 > 0)
    return vouched(slab.all_variable())


def seeds(quick, slow):
    return [*quick, *(pytest.param(seed, marks=pytest.mark.slow) for seed in slow)]


@pytest.mark.parametrize("seed", seeds([1, 2], range(3, 9)))
def test_moving_mirroring_turning_or_other_units_keep_the_answer_within_the_estimate(seed):
    first = fs.collapse(standing(seed), **ROUGH)
    for name in MOTIONS:
        other = fs.collapse(moved(standing(seed), name), **ROUGH)
        allowed = max(first.error_estimate, other.error_estimate)
        assert other.upper == pytest.approx(first.upper, rel=allowed), name


@pytest.mark.parametrize("seed", seeds([10], [9, *range(11, 16)]))
def test_more_steel_or_more_support_never_lowers_the_load(seed):
    slab = standing(seed)
    first = fs.collapse(slab, **ROUGH)
    column = fs.Column(at=slab.plan.region.representative_point().coords[0], size=(0.3, 0.3))
    for stronger in (
        slab.with_steel_scaled(1.1, faces=("bottom",)),
        slab.replace(columns=[*slab.columns, column]),
    ):
        assert fs.collapse(stronger, **ROUGH).upper >= first.upper * (1 - first.error_estimate)


def test_the_direction_of_the_outline_and_a_skew_position_do_not_matter():
    exact = 4.2851
    corners = [(0, 0), (4, 3), (1, 7), (-3, 4)]
    for outline in (corners, corners[::-1]):
        result = fs.collapse(case("square-clamped").replace(size=None, outline=outline), accuracy="5 %")
        assert result.lower <= exact <= result.upper <= 1.05 * result.lower
