"""Slabs with bottom bars only, whose unloaded overhang can droop at no cost."""

import pytest
from support import case

import fem_slab as fs
from fem_slab.models.adaptive import Method, refine_to_collapse
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import silent

thin_and_thick = pytest.mark.parametrize(
    "criterion", [Criterion.by_hand, Criterion.of], ids=["thin", "thick"]
)


def collapse_state(slab, criterion=Criterion.of):
    refinement = refine_to_collapse(slab.plan, Method(PlateModel(criterion)), silent)
    assert refinement.error <= 0.02
    return refinement.last


def square(half):
    return [(-half, -half), (half, -half), (half, half), (-half, half)]


def overhanging(**features):
    """A free square of 2.6 m, with the section of the larger ring."""
    return case("overhang-ring-large").replace(
        **{"outline": square(1.3), "walls": [], "zones": [], **features}
    )


def sagging_moment(slab, criterion):
    return criterion(slab.plan.parts, 1.0).moments[0, 0, 0]


@pytest.mark.parametrize(
    ("name", "load_factor"), [("overhang-ring-small", 2.33), ("overhang-ring-large", 1.185)]
)
def test_a_bare_overhang_round_a_ring_of_walls_carries_as_much_as_with_a_token_of_top_steel(
    name, load_factor
):
    slab = case(name)
    bare = collapse_state(slab)
    token = collapse_state(slab.replace(top=fs.Bars(area="1 mm^2/m", axis="25 mm")))
    assert bare.lower <= load_factor <= bare.load_factor
    assert bare.load_factor == pytest.approx(token.load_factor, rel=0.02)


@thin_and_thick
@pytest.mark.parametrize("resting", [True, False])
def test_a_strip_with_bare_overhangs_carries_the_line_load_of_a_simple_beam(criterion, resting):
    walls = [fs.Wall(along=[(x, -1.3), (x, 1.3)], resting=resting) for x in (-1, 1)]
    slab = overhanging(walls=walls, loads=[fs.LineLoad(50e3, along=[(0.4, -1.3), (0.4, 1.3)])])
    exact = sagging_moment(slab, criterion) / (50e3 * 1.4 * 0.6 / 2)
    state = collapse_state(slab, criterion)
    assert state.lower / 1.00001 <= exact <= state.load_factor * 1.00001


@thin_and_thick
def test_a_bare_overhang_adds_nothing_to_a_slab_on_pinned_columns(criterion):
    columns = [fs.Column(at=centre, size=(0.2, 0.2)) for centre in square(1)]
    slab = overhanging(columns=columns, loads=[fs.Pressure(1e6, region=square(0.15))])
    # One yield line across the 2.2 m between the columns' outer faces, with half the load 75 mm from it.
    exact = sagging_moment(slab, criterion) * 2.2 / (45e3 * (1 - 0.075))
    state = collapse_state(slab, criterion)
    assert state.lower / 1.00001 <= exact <= state.load_factor * 1.00001


@thin_and_thick
def test_a_loaded_overhang_without_top_steel_carries_nothing(criterion):
    slab = case("overhang-ring-large").replace(loads=[fs.Pressure(10e3)])
    assert collapse_state(slab, criterion).load_factor == 0


@thin_and_thick
@pytest.mark.parametrize("zoned", [True, False])
def test_a_loaded_bare_overhang_beyond_pinned_columns_carries_nothing(criterion, zoned):
    columns = [fs.Column(at=centre, size=(0.25, 0.25)) for centre in square(0.8)]
    zones = case("overhang-ring-large").zones if zoned else []
    slab = overhanging(
        columns=columns, zones=zones, loads=[fs.Pressure(5e3), fs.Pressure(2e6, region=square(0.2))]
    )
    assert collapse_state(slab, criterion).load_factor == 0
