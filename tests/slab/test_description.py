import math
import pickle

import numpy as np
import pytest
import shapely
from support import case, codes, restraints

import fem_slab as fs
from fem_slab.structure.stability import require_held, require_load
from fem_slab.structure.supports import Support

SQUARE = [(0, 0), (6, 0), (6, 6), (0, 6)]


def slab(**changes):
    keys = {"size": (6, 6), "edges": "simple", "bottom": fs.Bars(moment=3e4), "loads": [fs.Pressure(1e4)]}
    return fs.Slab(**keys | ({"size": None} if "outline" in changes else {}) | changes)


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def test_a_slab_cannot_be_changed_but_can_be_copied_with_changes():
    first = slab(edges={"south": "fixed", "east": "free", "north": "free", "west": "free"})
    with pytest.raises(ValueError, match="frozen"):
        first.size = (1, 1)
    with pytest.raises(TypeError, match="replace"):
        first.edges["south"] = "free"
    assert first.replace(size=("3 m", "2 m")).plan.outline.area == 6
    assert first.plan.outline.area == 36
    assert first.replace() == first == pickle.loads(pickle.dumps(first))
    assert hash(first.replace()) == hash(first)
    with pytest.raises(fs.InputError, match="did you mean thickness"):
        first.replace(thicknes=0.2)


def test_numpy_values_are_accepted():
    assert slab(outline=np.array(SQUARE), thickness=np.float32(0.25)) == slab(outline=SQUARE, thickness=0.25)


@pytest.mark.parametrize(
    "outline",
    [
        SQUARE[::-1],
        [*SQUARE, SQUARE[0]],
        [(0, 0), (2, 0), (6, 0), (6, 0), (6, 6), (0, 6)],
        [(x + 4_000_000.1, y + 500_000.7) for x, y in SQUARE],
        [(f"{1000 * x} mm", f"{100 * y}cm") for x, y in SQUARE],
    ],
)
def test_a_rectangle_is_recognised_however_its_corners_are_listed(outline):
    edges = {"South": "Fixed", "east": "pinned", "NORTH": "free", "west": "simply supported"}
    rectangle = slab(outline=outline, edges=edges).plan.rectangle
    assert (rectangle.lx, rectangle.ly) == pytest.approx((6, 6))
    assert rectangle.edges == restraints(
        {"south": "clamped", "east": "simple", "north": "free", "west": "simple"}
    )


def test_side_i_runs_from_corner_i_in_either_direction():
    (support,) = slab(outline=[(0, 0), (0, 6), (5, 1)], edges=["free", "clamped", "free"]).plan.supports
    assert support.geometry.equals(shapely.LineString([(0, 6), (5, 1)]))


def test_the_many_sides_of_a_curve_are_one_support():
    arc = [(3 * math.cos(angle), 3 * math.sin(angle)) for angle in np.linspace(0, math.pi, 33)]
    assert [support.name for support in slab(outline=arc).plan.supports] == ["sides 0 to 31", "side 32"]


def test_an_opening_that_cuts_an_edge_takes_its_support_away():
    plan = slab(openings=[fs.Opening(outline=box(1, -1, 3, 2))]).plan
    assert plan.held_along(Support.is_hinged_edge).length == pytest.approx(22)
    assert plan.loads[0].total == pytest.approx(32e4)


def test_an_opening_flush_with_a_skew_edge_leaves_no_hair_of_slab():
    for share in np.linspace(0.11, 0.4, 12):
        notch = [(7 * share, 3 * share), (14 * share, 6 * share), (14 * share, 4), (7 * share, 4)]
        skew = slab(outline=[(0, 0), (7, 3), (7, 6), (0, 6)], openings=[fs.Opening(outline=notch)])
        assert not skew.plan.outline.interiors
        assert skew.plan.held_along(Support.is_hinged_edge).length == pytest.approx(
            16 + (1 - share) * 58**0.5, abs=1e-4
        )


def test_bars_give_their_area_and_axis():
    panel = case("floor-panel").replace(bottom=fs.Bars(bars={"x": "φ12@150", "y": 0}, cover="20 mm"))
    face = panel.plan.parts[0].bottom
    assert face.area == pytest.approx((math.pi * 0.006**2 / 0.15, 0))
    assert face.axis.x == pytest.approx(0.026)


def test_a_zone_replaces_key_by_key_and_a_later_zone_wins():
    zones = [
        fs.Zone(outline=box(0, 0, 3, 5), thickness="1 m", top=fs.Bars(ratio="0.2 %")),
        fs.Zone(outline=box(2, 0, 4, 5), top=fs.Bars(ratio="0.4 %")),
    ]
    parts = case("karst-cover").replace(zones=zones).plan.parts
    found = {part.region.bounds[0]: (part.thickness, part.bottom.area.x, part.top.area.x) for part in parts}
    assert found == {
        0: (1, 0.01, 0.002),
        2: (1, 0.01, 0.004),
        3: (0.5, 0.005, 0.002),
        4: (0.5, 0.005, 0.0075),
    }
    assert {round(part.top.axis.y, 9) for part in parts} == {0.045}


def test_self_weight_is_that_of_the_three_layers():
    layers = 0.09 * 2892 + 0.32 * 2600 + 0.09 * 3038
    (load,) = case("karst-cover").replace(loads=[fs.SelfWeight()]).plan.loads
    assert load.intensity == pytest.approx(9.80665 * layers, rel=1e-4)


def test_a_force_keeps_its_total_at_an_edge_and_a_patch_loses_its_overhang():
    loads = [fs.Force("50 kN", at=(0, 3), size=(1, 1)), fs.Pressure("10 kPa", region=box(5, 0, 7, 1))]
    assert [load.total for load in slab(loads=loads).plan.loads] == pytest.approx([5e4, 1e4])


def test_several_load_cases_need_a_choice():
    both = slab(loads=[fs.Pressure(1e3), fs.Pressure(2e3, case="snow"), fs.Pressure(4e3, case="crowd")])
    assert both.for_case("Crowd").plan.uniform_pressure == (5e3, 0)
    with pytest.raises(fs.InputError, match="snow, crowd"):
        _ = both.plan
    with pytest.raises(fs.InputError, match="differ only in capitals"):
        both.replace(loads=[*both.loads, fs.Pressure(1e3, case="Snow")])


@pytest.mark.parametrize(
    "changes",
    [
        {"loads": [fs.Pressure(10)]},
        {"loads": [fs.Pressure(500)]},
        {"loads": [fs.Force(50, at=(1, 1))]},
        {"bottom": fs.Bars(moment=600)},
        {"top": fs.Bars(moment=45)},
        {"thickness": 6},
        {"size": (600, 300)},
        {"loads": [fs.Pressure(1e4, region=box(0, 0, 2000, 2000))]},
    ],
)
def test_a_possible_but_odd_value_gets_a_warning(changes):
    assert codes(slab(**changes).plan) - {"load-dropped"} == {"odd-value"}


def test_ordinary_values_get_no_warning():
    assert not slab(loads=[fs.Pressure("5 kPa"), fs.Pressure("0.5 kPa")], thickness=0.2).plan.warnings


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"edges": "free"}, "Nothing holds the slab up"),
        ({"edges": ["simple", "free", "free", "free"]}, r"turning about the line from \(., 0\) to \(., 0\)"),
        ({"edges": "free", "columns": [fs.Column(at=(2, 3))]}, r"turning about the point \(2, 3\)"),
        ({"edges": "free", "columns": [fs.Column(at=(3, 3), diameter=0.4)]}, r"about the point \(3, 3\)"),
        ({"edges": "free", "columns": [fs.Column(at=(n, n)) for n in (1, 2, 5)]}, "turning about the line"),
        (
            {
                "edges": ["clamped", "free", "free", "free"],
                "openings": [fs.Opening(outline=box(-1, 3, 7, 4))],
            },
            r"Nothing holds the piece round \(3, 5\) up",
        ),
    ],
)
def test_an_unsupported_slab_says_which_part_can_move(changes, reason):
    with pytest.raises(fs.NoAnswerError, match=reason):
        require_held(slab(**changes).plan)


def test_one_clamped_edge_or_one_fixed_column_holds_a_slab():
    assert require_held(case("cantilever").plan) is None
    column = fs.Column(at=(3, 3), diameter=0.4, moment="fixed")
    assert require_held(slab(edges="free", columns=[column]).plan) is None


def test_a_slab_with_constant_loads_alone_has_nothing_to_factor():
    with pytest.raises(fs.InputError, match="no load for the load factor"):
        require_load(slab(loads=[fs.Pressure(1e4, constant=True)]).plan)


def test_the_limit_on_corners_holds_for_one_outline_and_for_all_together():
    def ring(count, radius):
        return radius * np.exp(2j * np.pi * np.arange(count) / count).view(float).reshape(-1, 2)

    assert len(slab(outline=ring(10_000, 3)).plan.supports) == 1
    with pytest.raises(fs.InputError, match="10,001 corners, and the limit is 10,000"):
        slab(outline=ring(10_001, 3))
    with pytest.raises(fs.InputError, match="12,000 corners in all"):
        slab(outline=ring(6000, 3), openings=[fs.Opening(outline=ring(6000, 1))])
