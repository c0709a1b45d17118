import json

import numpy as np
import pytest
from support import REFERENCES, case, codes, run

import fem_slab as fs

MOMENT = fs.Bars(moment="10 kN*m/m")
CORNERS = [fs.Column(at=(x, y)) for x in (0, 4) for y in (0, 4)]
# With bays of 1 m a rib's Mp is 10 kN·m, so these load factors are multiples of Mp/L and of m/L².
NINE_FORCES = [fs.Force(1e4 / 4, at=(x, y)) for x in (1, 2, 3) for y in (1, 2, 3)]
PRESSURE = fs.Pressure(1e4 / 16)


def grid(topping=0.0, bays=4, **changes):
    ribs = fs.Ribs(spacing=4 / bays, width=0.4 / bays, topping=topping)
    keys = {"size": (4, 4), "thickness": 0.4, "edges": "simple", "bottom": MOMENT, "top": MOMENT}
    return fs.Slab(**keys | {"ribs": ribs, "loads": [PRESSURE]} | changes)


@pytest.mark.parametrize(("edges", "hinges"), [("simple", 1), ("clamped", 2)])
def test_bare_grid_under_nine_forces_collapses_below_the_pyramids_load(edges, hinges):
    result = fs.waffle(grid(edges=edges, loads=NINE_FORCES))
    assert result.load_factor == pytest.approx(4 * hinges, rel=2e-4)
    assert result.roof_load_factor == pytest.approx(4.8 * hinges, rel=1e-5)
    assert result.shares == {"plate": {"x": 0, "y": 0}, "beams": {"x": 1, "y": 1}}


def test_force_on_the_only_node_is_shared_by_two_beams():
    result = fs.waffle(grid(bays=2, loads=[NINE_FORCES[4]]))
    assert result.load_factor == pytest.approx(2 * 4 * 2, rel=2e-4)
    assert "few-ribs" in codes(result)


def test_fine_bare_grid_carries_the_load_of_two_sets_of_strips():
    result = fs.waffle(grid(bays=20))
    assert result.load_factor == pytest.approx(16, rel=1e-3)
    assert result.roof_load_factor == pytest.approx(24 * 19 / 20, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "exact", "roof"),
    [({}, 24, 24), ({"edges": "clamped"}, 42.851, 48), ({"edges": "free", "columns": CORNERS}, 8, 8)],
)
def test_slab_whose_ribs_vanish_carries_the_solid_slabs_load(changes, exact, roof):
    result = fs.waffle(grid(topping=0.4, **changes))
    assert result.shares["plate"] == {"x": 1, "y": 1}
    assert result.roof_load_factor == pytest.approx(roof, rel=1e-5)
    assert result.load_factor == pytest.approx(exact, rel=0.01)
    assert abs(result.numerical_load_factor / exact - 1) <= result.error_estimate


def test_vanishing_ribs_leave_the_corner_levers_of_a_slab_without_top_steel():
    lower, upper = REFERENCES["square-no-top-steel"]
    result = fs.waffle(grid(topping=0.399, top=None))
    assert 0.999 * lower <= result.load_factor / 10 <= upper * (1 + result.error_estimate)


def test_vanishing_ribs_give_the_yield_line_load_of_a_slab_with_bars():
    solid = case("floor-panel").replace(size=(6, 4), edges=["clamped", "simple", "free", "simple"])
    result = fs.waffle(solid.replace(ribs=fs.Ribs(spacing=1, width=0.1, topping=0.15)))
    assert result.roof_load_factor == pytest.approx(fs.yield_line(solid).load_factor, rel=1e-5)


def test_plate_and_beams_together_carry_at_least_the_sum_of_their_own_loads():
    result = fs.waffle(grid(topping=0.05, bays=8))
    share = result.shares["beams"]["x"]
    assert 0 < share < 1
    assert 16 * share + 24 * (1 - share) <= result.load_factor < result.roof_load_factor


@pytest.mark.parametrize("topping", [0, 0.05])
@pytest.mark.parametrize(("edges", "exact"), [(["free", "simple"] * 2, 8), (["clamped"] + ["free"] * 3, 2)])
def test_one_way_slab_uses_the_whole_moment_however_it_is_shared(topping, edges, exact):
    result = fs.waffle(grid(topping, edges=edges))
    assert result.roof_load_factor == pytest.approx(exact, rel=1e-5)
    assert result.numerical_load_factor == pytest.approx(exact, rel=0.01)


def test_bare_grid_on_its_corners_hangs_from_its_edge_ribs():
    """Each edge rib has Mp = m·L/4 and takes a quarter of the central force at its middle: P = 4·m."""
    result = fs.waffle(grid(bays=2, edges="free", columns=CORNERS, loads=[NINE_FORCES[4]]))
    assert result.numerical_load_factor == pytest.approx(16, rel=2e-4)
    assert result.roof_load_factor == pytest.approx(16, rel=1e-5)


def test_grid_without_torsion_cannot_stand_on_three_corners():
    with pytest.raises(fs.NoAnswerError, match="twist"):
        fs.waffle(grid(edges="free", columns=CORNERS[:3]))


def test_constant_load_is_taken_off_before_the_factor():
    loads = [PRESSURE, fs.Pressure(6e4 / 16, constant=True)]
    assert fs.waffle(grid(loads=loads)).load_factor == pytest.approx(16 - 6, rel=1e-3)
    with pytest.raises(fs.NoAnswerError, match="constant load"):
        fs.waffle(grid(loads=[PRESSURE, fs.Pressure(17e4 / 16, constant=True)]))


def test_force_with_a_footprint_acts_at_its_node():
    spread = [force.replace(size=(0.2, 0.2)) for force in NINE_FORCES]
    assert fs.waffle(grid(loads=spread)).load_factor == pytest.approx(4, rel=2e-4)


@pytest.mark.parametrize("topping", [0, 0.06])
def test_turning_and_moving_an_uneven_slab_keeps_its_load(topping):
    def slab(step, origin):
        def pair(x, y):
            return (x, y)[::step]

        return grid(
            size=None,
            outline=(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * pair(5.5, 4) + origin).tolist(),
            ribs=fs.Ribs(spacing=pair(0.8, 1), width=pair(0.1, 0.15), topping=topping, depth=pair(0.4, 0.3)),
            bottom=fs.Bars(moment=pair(2e4, 1e4)),
        )

    first, second = fs.waffle(slab(1, 0)), fs.waffle(slab(-1, 4e6))
    assert second.roof_load_factor == pytest.approx(first.roof_load_factor, rel=1e-5)
    assert second.load_factor == pytest.approx(first.load_factor, rel=0.005)
    assert second.shares["beams"]["y"] == pytest.approx(first.shares["beams"]["x"])
    assert "uneven-bays" in codes(first)


def test_tee_is_wide_in_sagging_and_narrow_in_hogging():
    result = fs.waffle(case("waffle-floor"))
    bottom, top = (435e6 * np.pi / 4 * size**2 / apart for size, apart in ((0.02, 0.5), (0.008, 0.2)))
    assert result.moment.bottom_x == pytest.approx(bottom * (0.39 - bottom / (2 * 20e6)))
    assert result.moment.top_x == pytest.approx(top * (0.416 - top / (2 * 20e6 * 0.15)))


def test_ribs_without_stirrups_limit_the_load_in_shear():
    loads = [fs.Pressure("10 kPa", kind="permanent"), fs.SelfWeight(self_weight=False)]
    materials = {"concrete": fs.Concrete(grade="C30/37"), "steel": fs.Steel(grade="B500")}
    slab = case("waffle-floor").replace(code="EN 1992", loads=loads, **materials)
    bare = fs.waffle(slab.replace(links=None))
    # EN 1992-1-1, eq. 6.2, for two 20 mm bars in a rib 150 mm wide that takes half of the 9 m span.
    ratio = 2 * np.pi * 10**2 / (150 * 390)
    resistance = 0.12 * (1 + (200 / 390) ** 0.5) * (100 * ratio * 30) ** (1 / 3) * 150 * 390
    assert bare.load_factor == pytest.approx(resistance / (1.35 * 10e3 * 4.5))
    assert bare.verdict == "fails" and bare.upper > 1
    assert fs.waffle(slab).load_factor == bare.upper


def test_ribs_that_would_crush_get_a_warning():
    slab = case("waffle-floor")
    assert "low-ductility" in codes(fs.waffle(slab.replace(top=fs.Bars(bars="16@150", cover=0.03))))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ribs": None}, "no ribs"),
        ({"loads": [fs.Force(1e4, at=(1.4, 2))]}, r"nearest such node is \(1, 2\)"),
        ({"loads": [fs.LineLoad(1e4, along=[(1, 1), (1, 3)])]}, "line load"),
        ({"loads": [fs.Pressure(1e4, region=[(1, 1), (3, 1), (3, 3), (1, 3)])]}, "patch"),
        ({"loads": [fs.Force(1e4, at=(0, 2))]}, "stands on a support"),
        ({"columns": [fs.Column(at=(2, 2))]}, "has columns"),
        ({"openings": [fs.Opening(outline=[(1, 1), (2, 1), (2, 2)])]}, "opening"),
        ({"zones": [fs.Zone(outline=[(1, 1), (2, 1), (2, 2)], top=MOMENT)]}, "zone"),
        ({"ribs": fs.Ribs(spacing=4, width=0.1, topping=0)}, "at least two"),
        ({"ribs": fs.Ribs(spacing=0.02, width=0.01, topping=0)}, "at most"),
    ],
)
def test_slab_outside_the_method_is_refused_with_the_cause(changes, cause):
    with pytest.raises(fs.InputError, match=cause):
        fs.waffle(grid(**changes))


def test_command_prints_json_and_saves_the_picture(tmp_path):
    values = json.loads(run("waffle", "waffle-floor", "--json", "--plot", tmp_path / "w.svg").stdout)
    assert (
        values["load_factor"]
        <= values["upper"]
        == min(values["roof_load_factor"], values["numerical_load_factor"])
    )
    assert values["shares"]["plate"]["x"] + values["shares"]["beams"]["x"] == pytest.approx(1)
    assert "Sagging hinges in ribs" in (tmp_path / "w.svg").read_text("utf-8")
