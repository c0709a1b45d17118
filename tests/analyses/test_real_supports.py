"""Beams, ground, supports that lift or yield, and skew bars: what every route must make of them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from random_slabs import FEATURES, random_slab, real_slab
from support import case, codes, run, vouched

import fem_slab as fs
from fem_slab.analytic.yield_lines.search import search
from fem_slab.models.adaptive import Method, refine_to_collapse
from fem_slab.models.plate.bracket import TOLERANCE
from fem_slab.models.plate.check import residuals
from fem_slab.models.plate.mechanism import gap_shares, support_gaps
from fem_slab.models.plate.model import PlateModel
from fem_slab.models.statics import statics
from fem_slab.progress import silent
from fem_slab.section.capacities import hand_moments

M = fs.Bars(moment="25 kN*m/m")
SQUARE = [(0, 0), (5, 0), (5, 5), (0, 5)]
STRIP = fs.Slab(size=(6, 1), edges="free", bottom=M, top=M, loads=[fs.Pressure("10 kPa")])
STIFF = {"thickness": 0.2, "concrete": fs.Concrete(fc="30 MPa", E="30 GPa", poisson=0)}
D = 30e9 * 0.2**3 / 12


def refined(slab, accuracy=0.05):
    return refine_to_collapse(slab.plan, Method(PlateModel(), accuracy, None, 500), silent)


def bracket(slab, accuracy=0.05):
    last = refined(slab, accuracy).last
    return last.lower, last.load_factor


def overlap(one, other):
    return one[0] <= other[1] * (1 + 1e-6) and other[0] <= one[1] * (1 + 1e-6)


def small_slab(seed):
    rng = np.random.default_rng(seed)
    corners = np.array(SQUARE) * rng.uniform(0.8, 1.3, 2) + rng.uniform(-0.6, 0.6, (4, 2))
    bottom, top = (fs.Bars(moment=rng.uniform(15e3, 40e3, 2).tolist()) for _ in range(2))
    return STRIP.replace(size=None, outline=corners.tolist(), edges="simple", bottom=bottom, top=top)


@pytest.mark.parametrize("seed", range(3))
def test_a_very_strong_beam_equals_a_wall(seed):
    slab = small_slab(seed)
    corners = np.array(slab.outline)
    line = [corners[:2].mean(axis=0).tolist(), corners[2:].mean(axis=0).tolist()]
    beam = bracket(slab.replace(beams=[fs.Beam(along=line, moment="100 MN*m")]))
    assert overlap(beam, bracket(slab.replace(walls=[fs.Wall(along=line, resting=False)])))
    assert beam[1] < 1.06 * beam[0]


@pytest.mark.parametrize("seed", range(3))
def test_a_very_large_moment_equals_a_clamp_and_a_fixed_column(seed):
    slab, column = vouched(small_slab(seed)), fs.Column(at=(1.5, 2), size=(0.4, 0.3), angle=seed)
    limited = slab.replace(edges=[fs.Edge(moment=1e9), *["free"] * 3], columns=[column.replace(moment=1e9)])
    fixed = slab.replace(edges=["clamped", *["free"] * 3], columns=[column])
    assert bracket(limited) == pytest.approx(bracket(fixed), rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_resting_never_beats_held(seed):
    held = small_slab(seed).replace(walls=[fs.Wall(along=[(1, 1), (1.5, 3)], resting=False)])
    resting = held.replace(edges="resting", walls=[held.walls[0].replace(resting=True)])
    assert bracket(resting)[0] <= bracket(held)[1]


@pytest.mark.parametrize("seed", range(4))
def test_turning_a_slab_with_its_bars_changes_nothing(seed):
    slab, angle = small_slab(seed).replace(edges=["clamped", "simple", "free", "resting"]), 0.3 + 0.5 * seed
    if seed % 2:
        bars = fs.Bars(area=[900e-6, 400e-6], axis=0.03)
        slab = slab.replace(bottom=bars, top=bars, steel=fs.Steel(fy="435 MPa"), **STIFF)
    points = (np.array(slab.outline) @ [1, 1j]) * np.exp(1j * angle)
    turned = slab.replace(
        outline=np.column_stack([points.real, points.imag]).tolist(),
        bottom=slab.bottom.replace(angle=angle),
        top=slab.top.replace(angle=angle),
    )
    assert overlap(bracket(turned), bracket(slab))


@pytest.mark.parametrize(
    ("seed", "by_moments"),
    [(seed, True) for seed in (1, 3, 8, 10, 14, 23)]
    + [pytest.param(seed, False, marks=pytest.mark.slow) for seed in (4, 6, 8, 11)],
)
def test_reactions_balance_the_load_and_no_resting_support_pulls(seed, by_moments):
    slab = real_slab(seed, by_moments=by_moments)
    found = refined(slab, 0.1)
    last, symmetry = found.last, found.symmetry
    balance = statics(
        symmetry.whole, last.support_points, last.support_forces, symmetry.mirrors, last.load_factor
    )
    assert balance.imbalance < 1e-4
    resting = [each.name for each in slab.plan.supports if not each.restraint.pull]
    for name in (*resting, *(each.name for each in slab.plan.ground)):
        # Where a resting support meets one that holds, they share the force there.
        assert balance.reactions[name] > -0.02 * balance.load
    assert max(last.residuals.values()) < TOLERANCE


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 3, 7, 10, 12])
def test_the_search_lies_above_the_lower_bound_and_within_five_per_cent_of_the_upper(seed):
    plan = real_slab(seed, by_moments=True).plan
    found = refine_to_collapse(plan, Method(PlateModel(), 0.05), silent).last
    hand = search(plan, [hand_moments(part) for part in plan.parts], None).load_factor
    assert found.lower * (1 - 1e-6) <= hand <= 1.05 * found.load_factor


def test_the_random_slabs_have_every_feature():
    slabs = [real_slab(seed, by_moments=True) for seed in range(2 * len(FEATURES))]
    assert len({key for slab in slabs for key in slab.plan.support_keys}) == 5
    assert any(slab.plan.has_turned_bars for slab in slabs)
    assert not vouched(random_slab(0, by_moments=True)).plan.support_keys


@pytest.mark.parametrize("name", ["edge-beams", "resting-square", "ground-strip", "partly-fixed"])
def test_the_shares_of_the_gap_add_up_to_it(name):
    found = refined(case(name), 0.5).last.bracket
    plate, mechanism = found.plate, found.mechanism
    shares = gap_shares(plate, mechanism.strains(plate), found.moments, found.shears)
    shares = np.concatenate([shares, *support_gaps(plate, mechanism, found.moments, found.given)])
    assert shares.sum() == pytest.approx(found.upper - found.lower, abs=1e-6)


@pytest.mark.parametrize(
    ("held", "weaker"),
    [
        ("square-simple", {"edges": "resting"}),
        ("partly-fixed", {"edges": ["free", fs.Edge(moment="9 kN*m/m")] * 2}),
        ("ground-strip", {"ground": [case("ground-strip").ground[0].replace(bearing="45 kPa")]}),
        ("edge-beams", {"beams": [beam.replace(moment="70 kN*m") for beam in case("edge-beams").beams]}),
        ("weak-column", {"columns": [case("weak-column").columns[0].replace(moment="7 kN*m")]}),
        ("weak-column", {"columns": [case("weak-column").columns[0].replace(resting=True)]}),
    ],
)
def test_the_check_refuses_a_lower_bound_that_needs_a_stronger_support(held, weaker):
    slab = vouched(case(held))
    proof = refined(slab).last.proof
    plate = replace(proof.plate, mesh=replace(proof.plate.mesh, plan=slab.replace(**weaker).plan))
    found = residuals(replace(proof, plate=plate))
    assert max(found["equilibrium"], found["yield"]) > 1000 * TOLERANCE


def test_the_check_refuses_a_mechanism_that_sinks_into_a_resting_edge():
    proof = refined(case("resting-square")).last.proof
    old, sink = proof.mechanism, 0.01 * proof.mechanism.deflection.max()
    sunk = replace(old, deflection=old.deflection + sink, line_deflection=old.line_deflection + sink)
    assert residuals(replace(proof, mechanism=sunk))["compatibility"] > 1e-3


def test_edge_beams_yield_at_mid_span():
    result = fs.collapse(case("edge-beams"))
    yielded = [beam for beam in result.beams if beam.hinges]
    assert len(yielded) >= 2
    for beam in yielded:
        (hinge,) = beam.hinges
        assert beam.sagging == pytest.approx(75e3, rel=0.01) and hinge.sign == "sagging"
        assert min(abs(each - 2.5) for each in hinge.at) < 0.05


def test_a_beam_by_its_bars_has_the_moment_of_the_hand_formula():
    (beam, *_) = case("floor-on-beams").plan.beams
    force = 3 * math.pi * 0.01**2 * 435e6
    assert beam.sagging == pytest.approx(force * (0.505 - force / (2 * 0.3 * 20e6)))


@pytest.mark.parametrize("route", [fs.collapse, fs.bounds, fs.yield_line])
def test_a_clamp_holds_a_beams_end_and_a_simple_edge_does_not(route):
    beam = fs.Beam(along=[(0, 0.5), (6, 0.5)], moment={"sagging": "5 kN*m", "hogging": "10 kN*m"})
    strong = fs.Bars(moment=["25 kN*m/m", "500 kN*m/m"])
    for edge, moments in (("simple", 30), ("clamped", 65)):
        result = route(STRIP.replace(edges=["free", edge] * 2, beams=[beam], bottom=strong, top=strong))
        assert (getattr(result, "upper", None) or result.load_factor) == pytest.approx(
            8 * moments / 360, rel=0.02
        )


def test_a_weak_column_takes_its_moment_and_the_slab_stays_whole():
    result = fs.collapse(vouched(case("weak-column")))
    assert result.column_moments["column 0"] == pytest.approx((8e3, 0), abs=20)
    assert "unbroken" in codes(result)
    assert not result.fields.cell_data["plastic_strain_increment"].any()


def test_a_fixed_column_takes_the_moment_of_statics():
    slab = vouched(case("weak-column")).replace(columns=[fs.Column(at=(1, 1), size=(0.4, 0.4))])
    result = fs.collapse(slab, accuracy="10%")
    assert result.column_moments["column 0"] == pytest.approx((result.lower * 10e3, 0), abs=1)


@pytest.mark.parametrize("route", [fs.collapse, fs.yield_line])
def test_a_resting_column_tips_when_the_resultant_reaches_its_face(route):
    column = fs.Column(at=(1, 1), size=(0.4, 0.4), moment="fixed", resting=True)
    weight = fs.Pressure("3 kPa", constant=True)
    slab = case("weak-column").replace(columns=[column], loads=[*case("weak-column").loads, weight])
    assert route(slab).load_factor == pytest.approx(12 * 0.2 / (20 * 0.3), rel=2e-3)


@pytest.mark.parametrize("route", [fs.collapse, fs.yield_line])
def test_a_slab_on_even_ground_sinks_at_the_bearing(route):
    assert route(STRIP.replace(ground=[fs.Ground(bearing="35 kPa")])).load_factor == pytest.approx(
        3.5, rel=2e-3
    )


def test_a_seesaw_tips_at_the_load_of_statics_and_says_so():
    slab = case("seesaw")
    result = fs.collapse(slab)
    weight = slab.plan.loads[0].intensity
    assert result.load_factor == pytest.approx(weight * (4.5 - 2) / (4e3 * 2), rel=2e-3)
    (warning,) = (warning for warning in result.warnings if warning.code == "unbroken")
    assert "tips about the line from (3, 0) to (3, 2)" in warning.message


def test_a_slab_on_columns_that_would_pull_tips_until_they_are_vouched_for():
    slab = case("pulling-columns")
    with pytest.raises(fs.NoAnswerError, match=r"tips.*hold-down"):
        fs.collapse(slab, accuracy="20%")
    result = fs.collapse(slab.replace(accept=["hold-down"]), accuracy="20%")
    assert result.load_factor > 0 > result.reactions["column 0"]


def test_corner_columns_are_pins_until_they_are_vouched_for():
    slab = case("corner-columns")
    pinned = fs.collapse(slab, accuracy="5%")
    # It folds across the middle. The inner bars pull 246 kN/m at a depth of 207 mm, and the span is 5.75 m.
    moment = 246e3 * (0.207 - 246e3 / 60e6)
    fold = moment / (9e3 * (3 * 2.875 - 3**2 / 2))
    assert pinned.lower <= 1.002 * fold
    assert pinned.upper == pytest.approx(fold, rel=0.01)
    fixed = slab.replace(accept=["fixed-columns", "hold-down"])
    assert fs.collapse(fixed, accuracy="5%").lower > 1.1 * fold


@pytest.mark.parametrize(("name", "load"), [("parapet", 1.85), ("force-over-small-opening", 0.95)])
def test_a_load_beside_an_edge_or_an_opening_counts_whole(name, load):
    result = fs.collapse(case(name))
    assert result.upper == pytest.approx(load, abs=0.01) and "load-dropped" not in codes(result)


def test_a_line_load_that_crosses_an_edge_by_a_hair_counts_whole_and_one_that_leaves_it_is_refused():
    slab = case("parapet-crossing")
    assert slab.plan.loads[1].total == pytest.approx(8e3 * math.hypot(4, 2 / 3), rel=1e-4)
    leaving = STRIP.replace(edges="simple", loads=[fs.LineLoad("10 kN/m", along=[(3, 0), (3, 1.5)])])
    with pytest.raises(fs.InputError, match="5 kN"):
        fs.collapse(leaving)


@pytest.mark.parametrize("command", ["collapse", "design", "bounds", "layout", "yield-line", "elastic"])
@pytest.mark.parametrize("says", ["tips about the line from (2, 0) to (2, 3)", "sinks into the ground"])
def test_a_slab_that_tips_or_sinks_has_no_answer(command, says, tmp_path):
    slab = case("tipping")
    if "tips" in says:
        slab = slab.replace(edges=["free"] * 3 + ["resting"], walls=[slab.walls[0].replace(resting=True)])
    else:
        slab = slab.replace(edges="free", walls=[], ground=[fs.Ground(bearing="5 kPa")])
    fs.write_case(slab, path := tmp_path / "slab.toml")
    ran = run(command, path)
    assert ran.exit_code == 3 and says in " ".join(ran.stderr.split())


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("[[beam]]\nalong = [[0, 9], [5, 9]]\nmoment = 1e4", "beam"),
        ("[[beam]]\nalong = [[0, 1], [5, 1]]\nmoment = -1e4", "moment"),
        ("[[ground]]\nbearing = 1e5\ncavity = [[9, 9], [10, 9], [10, 10]]", "cavity"),
        ("[[ground]]\nbearing = -1e5", "bearing"),
        ("[[column]]\nat = [2, 2]\nsize = [0.3, 0.3]\nmoment = -1", "moment"),
        (
            "[[zone]]\noutline = [[0, 0], [1, 0], [1, 1]]\nreinforcement.top = { moment = 1e4, angle = 45 }",
            "angle",
        ),
    ],
)
def test_bad_input_names_its_key(table, key, tmp_path):
    fs.write_case(case("square-simple"), path := tmp_path / "slab.toml")
    path.write_text(f"{path.read_text()}\n{table}\n")
    ran = run("collapse", path)
    assert ran.exit_code == 2 and key in ran.stderr


@pytest.mark.parametrize(
    "route",
    [
        lambda slab: fs.collapse(slab, model="mitc7"),
        lambda slab: fs.collapse(slab, model="solid"),
        lambda slab: fs.collapse(slab.replace(arching=True)),
        lambda slab: fs.design(slab, criterion="first-yield"),
        fs.load_deflection,
        fs.membrane,
        fs.cutoff,
    ],
)
@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"edges": "resting"}, "resting supports"),
        ({"beams": [fs.Beam(along=[(0, 2), (5, 2)], moment=1e4)]}, r"\[\[beam"),
        ({"ground": [fs.Ground(bearing=1e3)]}, r"\[\[ground"),
        ({"top": case("floor-panel").top.replace(angle=0.5)}, "bars at an angle"),
    ],
)
def test_a_route_that_cannot_take_a_feature_names_it(route, changes, name):
    with pytest.raises(fs.InputError, match=f"cannot take {name}"):
        route(case("floor-panel").replace(**changes))


@pytest.mark.parametrize(
    "name", ["floor-on-beams", "karst-on-ground", "rhombus", "weak-column", "partly-fixed"]
)
def test_a_slab_with_real_supports_is_saved_whole(name, tmp_path):
    fs.write_case(case(name), path := tmp_path / "slab.toml")
    assert fs.read_case(path) == case(name)


@pytest.mark.parametrize(
    ("name", "least"), [("partly-fixed", 21.25e3), ("edge-beams", 250e3 / 24), ("rhombus", 250e3 / 24)]
)
def test_design_and_the_hand_method_leave_the_supports_as_they_are(name, least):
    assert fs.yield_line(case(name)).required.bottom_x == pytest.approx(least, rel=0.01)
    assert fs.design(case(name), accuracy="3%").moment.bottom_x == pytest.approx(least, rel=0.03)


@pytest.mark.parametrize("name", ["ground-strip", "edge-beams", "resting-square", "partly-fixed"])
def test_a_layout_on_real_supports_is_proven(name):
    assert 1 <= fs.layout(case(name), strips=False, gap="10%").lower < 1.15


def test_a_layout_keeps_the_bars_angles():
    designed = fs.layout(case("rhombus"), strips=False, gap="10%").designed
    assert designed.bottom.angle == case("rhombus").bottom.angle


def test_a_pattern_of_ones_own_counts_the_beams_and_the_ground():
    halves = [[(0, 0), (2.5, 0), (2.5, 5), (0, 5)], [(2.5, 0), (5, 0), (5, 5), (2.5, 5)]]
    fold = fs.Pattern(regions=[fs.Region(outline=each) for each in halves])
    result = fs.yield_line(case("edge-beams").replace(pattern=fold), check=False)
    assert result.load_factor == pytest.approx(1.76)
    assert [(each.kind, each.resistance) for each in result.equation.yielding] == [("sagging", 75e3)] * 2
    assert "Work in the beams" in str(result)
    halves = [[(0, 0), (3, 0), (3, 1), (0, 1)], [(3, 0), (6, 0), (6, 1), (3, 1)]]
    fold = fs.Pattern(regions=[fs.Region(outline=each) for each in halves])
    assert fs.yield_line(
        case("ground-strip").replace(pattern=fold), check=False
    ).load_factor == pytest.approx(5 / 3, rel=2e-3)


def test_an_elastic_strip_shares_its_load_with_a_beam_by_stiffness():
    beam = fs.Beam(along=[(0, 0.2), (6, 0.2)], moment=1e5, width=0.2, depth=0.3)
    slab = STRIP.replace(size=(6, 0.4), edges=["free", "simple"] * 2, beams=[beam], **STIFF)
    result = fs.elastic(slab, accuracy="3%")
    # A T whose flange is the whole strip.
    h = slab.thickness
    flange, web = 0.4 * h, 0.2 * (0.3 - h)
    whole = 30e9 * (flange * h**2 / 12 + web * (0.3 - h) ** 2 / 12 + flange * web / (flange + web) * 0.15**2)
    assert result.max_deflection == pytest.approx(5 * 4e3 * 6**4 / 384 / whole, rel=0.01)
    assert result.beam_moments["beam 0"].sagging == pytest.approx(18e3 * (1 - 0.4 * D / whole), rel=0.02)


@pytest.mark.parametrize(("limit", "taken"), [(10e3, 10e3), (50e3, 30e3)])
def test_an_elastic_edge_takes_its_limit_or_the_clamps_moment(limit, taken):
    result = fs.elastic(STRIP.replace(edges=["free", fs.Edge(moment=limit)] * 2, **STIFF), accuracy="3%")
    assert (result.hogging.mx, result.sagging.mx) == pytest.approx((-taken, 45e3 - taken), rel=0.02)


def test_an_elastic_beam_lifts_off_its_far_end():
    walls = [fs.Wall(along=[(x, 0), (x, 1)], resting=True) for x in (3, 6)]
    load = fs.Pressure("10 kPa", region=[(0, 0), (3, 0), (3, 1), (0, 1)])
    slab = STRIP.replace(edges=["free"] * 3 + ["simple"], walls=walls, loads=[load], **STIFF)
    assert fs.elastic(slab, accuracy="5%").sagging.mx == pytest.approx(10e3 * 9 / 8, rel=0.02)


def test_an_elastic_strip_on_the_ground_has_the_moment_of_statics():
    slab = case("ground-strip")
    rigid = [ground.replace(modulus="1e7 MN/m^3") for ground in slab.ground]
    result = fs.elastic(slab.replace(ground=rigid, **STIFF), accuracy="5%")
    assert result.sagging.mx == pytest.approx(9e4 / 8 + 15e3**2 / 1e5, rel=0.02)


def test_an_elastic_strip_on_a_pinned_column_is_simply_supported():
    column = fs.Column(at=(0.2, 0.5), size=(0.4, 1), moment=0)
    result = fs.elastic(
        STRIP.replace(edges=["free", "simple", "free", "free"], columns=[column], **STIFF), accuracy="5%"
    )
    assert result.sagging.mx == pytest.approx((60e3 * 2.8 / 5.8) ** 2 / 20e3, rel=0.01)


def test_a_study_varies_a_beam_and_the_ground():
    table = fs.study(
        case("ground-strip"), "bounds", vary={"ground[0].bearing": ["50 kPa", "5 MPa"]}, workers=1
    )
    assert table["upper"].tolist() == pytest.approx([5 / 3, 2.21], rel=0.02)
    table = fs.study(case("edge-beams"), "bounds", vary={"beams[0].moment.sagging": ["75 kN*m"]}, workers=1)
    assert table["upper"].tolist() == pytest.approx([1.76], rel=0.02)
