"""One-way shear and punching: the two codes' figures, the crack theory, `failure` and links."""

import math

import numpy as np
import pytest
import shapely
from support import case, run

import fem_slab as fs
from fem_slab.structure.perimeters import Shape, Surroundings

ROUGH = {"accuracy": "10 %"}


def on_one_column(pressure="80 kPa", **keys):
    """The column takes the whole load, whatever the plate's stiffness."""
    given = {
        "size": (3, 3),
        "thickness": 0.2,
        "edges": "free",
        "concrete": fs.Concrete(fc="30 MPa"),
        "steel": fs.Steel(fy="500 MPa"),
        "bottom": fs.Bars(area="800 mm^2/m", axis="30 mm"),
        "top": fs.Bars(area="2000 mm^2/m", axis="30 mm"),
        "columns": [fs.Column(at=(1.5, 1.5), size=(0.3, 0.3), moment="fixed")],
        "loads": [fs.Pressure(pressure)],
    }
    return fs.Slab(**given | keys)


def strip(**keys):
    given = {
        "size": (3, 1),
        "thickness": 0.3,
        "edges": {"south": "free", "east": "simple", "north": "free", "west": "simple"},
        "concrete": fs.Concrete(fc="30 MPa"),
        "steel": fs.Steel(fy="500 MPa"),
        "bottom": fs.Bars(area="4000 mm^2/m", axis="40 mm"),
        "loads": [fs.LineLoad("100 kN/m", along=[(1, 0), (1, 1)])],
    }
    return fs.Slab(**given | keys)


def one_depth(slab):
    """With both layers of bars at the depth of the outer one, as the figures by hand take them."""
    faces = {face: getattr(slab, face) for face in ("bottom", "top")}
    covered = {face: bars for face, bars in faces.items() if bars and bars.bars}
    return slab.replace(**{face: bars.replace(cover=("25 mm", "25 mm")) for face, bars in covered.items()})


def roughly(slab):
    return fs.collapse(slab, accuracy="20 %")


def worst(result, kind):
    return max((each for each in result.shear_checks if each.kind == kind), key=lambda each: each.utilisation)


@pytest.mark.parametrize(
    ("name", "kind", "force", "resistance"),
    [
        ("punching-opening", "punching", None, 282e3),
        ("punching-setback", "punching", None, 317e3),
        ("punching-face", "punching", None, 789e3),
        ("punching-split", "punching", 400e3, 359e3),
        ("shear-step", "shear", 112e3, 89e3),
    ],
)
def test_the_codes_figures_see_the_real_geometry(name, kind, force, resistance):
    result = fs.collapse(one_depth(case(name)), **ROUGH)
    check = worst(result, kind)
    assert check.en1992 == pytest.approx(resistance, rel=0.01)
    assert check.force == pytest.approx(force, rel=0.01) if force else check.force > resistance


def test_punching_between_the_given_load_and_the_plastic_limit_sets_the_load_factor():
    result = fs.collapse(case("punching-reserve"), **ROUGH)
    # EN 1992-1-1 6.4.4. The two layers lie 169 and 157 mm deep.
    d = 163
    resistance = 0.12 * 2 * (100 * 1.131 / d * 20) ** (1 / 3) * (1600 + 4 * math.pi * d) * d
    assert worst(result, "punching").en1992 == pytest.approx(resistance, rel=3e-3)
    assert result.failure.mode == "punching"
    assert result.load_factor == pytest.approx(0.85 * result.failure.load_factor, rel=1e-3)
    assert result.failure.load_factor < result.lower


def test_one_way_shear_is_the_crack_theorys_by_hand():
    """Muttoni and Fernández Ruiz (2008), at d/2 from the load."""
    result, d, area = fs.collapse(strip()), 260, 4
    n = area / d * 200e3 / (22e3 * 3.8**0.3)
    x = d * n * (math.sqrt(1 + 2 / n) - 1)
    growth = 120 * (1000 - d / 2) / (area * 200e3 * (d - x / 3)) * (0.6 * d - x) / (d - x) * d / (16 + 16)
    shear = max(np.roots([growth, 1, -d * math.sqrt(30) / 3]))
    assert result.failure.mode == "shear"
    assert result.failure.load_factor == pytest.approx(shear / (2 / 3 * 100), rel=0.02)
    assert result.load_factor == pytest.approx(0.85 * result.failure.load_factor, rel=1e-3)
    assert result.failure.load_factor < result.lower
    assert "in shear" in str(result).split("\n\n")[1]


def test_punching_is_the_crack_theorys_by_hand():
    """Muttoni (2008), with the plate's own bending strength."""
    result = fs.collapse(on_one_column())
    (found,) = (each for each in result.brittle_checks if each.kind == "punching")
    terms, d = found.terms, 170
    assert terms["b0"] == pytest.approx(1200 + math.pi * d, rel=0.01)
    assert found.resistance == pytest.approx(
        0.85 * 0.75 * terms["b0"] * d * math.sqrt(30) / (1 + 15 * terms["ψ"] * d / 32)
    )
    assert (result.failure.mode, result.failure.place) == ("punching", "column 0")
    assert "breaks in punching" in result._caption()
    at_failure = fs.collapse(on_one_column(80e3 * result.failure.load_factor))
    assert at_failure.failure.load_factor == pytest.approx(1, abs=0.01)


def test_a_thin_slab_fails_in_bending_and_one_by_moments_has_no_brittle_checks():
    result = fs.collapse(case("floor-panel"), **ROUGH)
    assert (result.failure.mode, result.failure.load_factor) == ("bending", result.upper)
    assert not fs.collapse(case("square-simple"), **ROUGH).brittle_checks


def test_links_help_until_the_concrete_crushes_or_the_slab_punches_outside_them():
    def failure(links, reach):
        zone = fs.Zone(
            outline=shapely.Point(1.5, 1.5).buffer(reach, 1).envelope.exterior.coords[:4], links=links
        )
        checks = fs.collapse(on_one_column(zones=[zone]), **ROUGH).brittle_checks
        return next(each for each in checks if each.kind == "punching")

    plain, light, heavy, short = (
        failure(0, 0.9),
        failure("0.2 %", 0.9),
        failure("3 %", 0.9),
        failure("3 %", 0.33),
    )
    assert plain.load_factor < light.load_factor < heavy.load_factor
    assert "crushing" in heavy.method
    assert short.place.startswith("outside") and short.load_factor < heavy.load_factor
    assert (
        fs.collapse(strip(links="10@150")).failure.load_factor
        > 1.2 * fs.collapse(strip()).failure.load_factor
    )


@pytest.mark.parametrize("seed", range(20))
def test_an_opening_or_a_nearer_edge_never_lengthens_a_perimeter(seed):
    random = np.random.default_rng(seed)
    at, half = random.uniform(0.6, 2.4, 2), random.uniform(0.1, 0.3, 2)
    footprint, offset, square = shapely.box(*at - half, *at + half), random.uniform(0.1, 0.5), seed % 2 == 0
    column = fs.Column(at=tuple(at), size=tuple(2 * half), moment="fixed")

    def length(**keys):
        plan = on_one_column(columns=[column], **keys).plan
        return Surroundings(plan).perimeters(footprint, offset, Shape(square, 1.0))[0].length

    corner = at + half * [1, random.uniform(-2, 1)] + [random.uniform(0.02, 0.25), 0]
    hole = fs.Opening(outline=shapely.box(*corner, *corner + random.uniform(0.1, 0.6, 2)).exterior.coords[:4])
    whole = length(size=(9, 9))
    assert length(size=(9, 9), openings=[hole]) < whole * (1 + 1e-9)
    lengths = [whole, *(length(size=(at[0] + half[0] + gap, 9)) for gap in (1.5, 0.8, 0.3, 0.05))]
    assert (np.diff(lengths) < 1e-9).all() and lengths[-1] < whole


@pytest.mark.parametrize("seed", range(3))
def test_splitting_a_load_on_one_footprint_changes_nothing(seed):
    random = np.random.default_rng(seed)
    at, share = tuple(random.uniform(1, 3, 2)), random.uniform(0.1, 0.9)
    one, two = (
        fs.collapse(
            case("punching-reserve").replace(
                loads=[fs.Force(3e5 * each, at=at, size=(0.3, 0.4)) for each in shares]
            ),
            **ROUGH,
        )
        for shares in ([1], [share, 1 - share])
    )
    assert two.failure.load_factor == pytest.approx(one.failure.load_factor, rel=1e-3)
    assert worst(two, "punching").utilisation == pytest.approx(worst(one, "punching").utilisation)


def test_the_checks_are_drawn(tmp_path):
    fs.write_case(on_one_column(), tmp_path / "slab.toml")
    ran = run("collapse", tmp_path / "slab.toml", "--accuracy", "10%", "--plot-shear", tmp_path / "shear.svg")
    assert ran.exit_code == 0
    assert "utilisation" in (tmp_path / "shear.svg").read_text(encoding="utf-8").lower()


def test_a_clamped_strips_shear_at_d_and_both_resistances_follow_the_code_formulas():
    check = worst(roughly(case("karst-cover").replace(edges=["clamped", "free"] * 2)), "shear")
    assert check.force == pytest.approx(500e3 * (1.5 - 0.455), rel=5e-3)
    assert check.gb50010 == pytest.approx(0.7 * 1.39e6 * 0.455)
    k, percent = 1 + math.sqrt(200 / 455), 1.5 * 500 / 455
    assert check.en1992 == pytest.approx(0.12e6 * k * (percent * 13.8) ** (1 / 3) * 0.455)


@pytest.mark.parametrize("angle", [0, 30])
def test_the_elastic_shear_of_a_strip_under_a_line_load_is_that_of_statics_at_any_angle(angle):
    def turned(*points):
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        return [(x * cos - y * sin, x * sin + y * cos) for x, y in points]

    slab = case("floor-panel").replace(
        size=None,
        outline=turned((0, 0), (4, 0), (4, 6), (0, 6)),
        edges=["free", "simple", "free", "simple"],
        concrete=fs.Concrete(fc="30 MPa", poisson=0),
        loads=[fs.LineLoad("100 kN/m", along=turned((1, 0), (1, 6)))],
    )
    assert worst(roughly(slab), "shear").force == pytest.approx(75e3, rel=0.03)


def test_a_column_is_checked_for_punching_on_each_codes_perimeter():
    column = fs.Column(at=(2.5, 2.5), size=(0.3, 0.3), moment="fixed")
    check = worst(roughly(case("floor-panel").replace(edges="free", columns=[column])), "punching")
    assert check.force == pytest.approx(250e3)
    assert check.gb50010 == pytest.approx(0.7 * 2.9e6 * 0.125 * 4 * 0.425)
    least = 0.035e6 * 2**1.5 * math.sqrt(30)
    assert check.en1992 == pytest.approx(least * 0.125 * (1.2 + 4 * math.pi * 0.125) / 1.15, rel=0.002)


def test_a_concentrated_load_is_checked_for_punching():
    wheel = fs.Force("300 kN", at=(2, 2), size=(0.2, 0.2))
    check = worst(roughly(case("floor-panel").replace(loads=[wheel])), "punching")
    assert check.force == pytest.approx(300e3)
    assert check.gb50010 == pytest.approx(0.7 * 2.9e6 * 0.125 * 4 * 0.325)
