"""What people read, in the units that the case was written in."""

import re

import pytest
from matplotlib.text import Text
from support import case, run

import fem_slab as fs
from fem_slab.display import SI, Display, rounded_up
from fem_slab.results import Table

METRIC = re.compile(r"(?<![\w'])(m|mm|m²|kN|kPa|MPa|GPa|kg)(?![\w′'/]|\.\w| = )|kN/m|mm²/m")
SLAB = """
[slab]
size = ["20 ft", "15 ft"]
thickness = "8 in"
edges = "simple"
[concrete]
fc = "4000 psi"
[steel]
fy = "60 ksi"
[reinforcement.bottom]
area = "0.31 in2/ft"
axis = "1.25 in"
[reinforcement.top]
area = "0.2 in2/ft"
axis = "1.25 in"
[[load]]
pressure = "900 psf"
"""


@pytest.fixture
def slab(tmp_path):
    (tmp_path / "us.toml").write_text(SLAB)
    return fs.read_case(tmp_path / "us.toml")


@pytest.mark.parametrize(
    ("si", "kind", "text"),
    [
        (47.880259, "pressure", "1 psf"),
        (6894.757, "stress", "1 psi"),
        (14593.9, "line load", "1 kip/ft"),
        (4448.22, "moment", "1 kip·ft/ft"),
        (1355.818, "work", "1 kip·ft"),
        (2.116667e-3, "bar area", "1 in²/ft"),
        (16.01846, "density", "1 pcf"),
    ],
)
def test_american_units_have_their_published_sizes(si, kind, text):
    assert Display(american=True)(si, kind) == text


def test_large_numbers_keep_their_digits_and_steel_is_rounded_up():
    assert SI(12_345.6e3, "force") == "12,346 kN"
    assert SI(236.01e-6, "bar area", 3, rounded_up) == "237 mm²/m"


def test_the_display_follows_the_slabs_own_lengths_and_survives_changes_and_saving(slab, tmp_path):
    assert (slab.display, case("floor-panel").display) == ("US", "SI")
    fs.write_case(slab.replace(thickness=0.3), tmp_path / "saved.toml")
    assert fs.read_case(tmp_path / "saved.toml").display == "US"
    metric = slab.replace(display="si")
    assert (metric.display, metric, hash(metric)) == ("SI", slab, hash(slab))
    with pytest.raises(fs.InputError, match="display"):
        slab.replace(display="furlongs")


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        ("plan", {}),
        ("materials", {}),
        ("collapse", {"accuracy": 0.1}),
        ("design", {"accuracy": 0.1}),
        ("bounds", {"gap": 0.1}),
        ("elastic", {"check": False}),
        ("membrane", {"check": False}),
        ("load_deflection", {"mesh_size": "4 ft"}),
    ],
)
def test_an_american_slab_shows_no_metric_unit_and_has_the_same_numbers(slab, analysis, options):
    slab = slab.replace(loads=[fs.Pressure("300 psf")]) if analysis == "design" else slab
    result = getattr(fs, analysis)(slab, **options)
    drawn = result.plot()
    figure = (drawn[0] if isinstance(drawn, list) else drawn).get_figure(root=True)
    texts = [each.get_text() for each in figure.findobj(Text)]
    assert METRIC.findall(" ".join([str(result), result.summary(details=True).text(), *texts])) == []
    if analysis in ("plan", "materials", "bounds"):
        same = getattr(fs, analysis)(slab.replace(display="SI"), **options)
        assert same.to_dict() | {"warnings": []} == result.to_dict() | {"warnings": []}


def test_the_work_equation_in_feet_balances_on_a_calculator(slab):
    items = fs.yield_line(slab, check=False).summary().items
    lines, loads = (item for item in items if isinstance(item, Table) and item.title.startswith("Work"))
    assert lines.title.endswith("1 ft")
    for row in lines.rows:
        length, rotation, moment, work = map(float, row[3:])
        assert length * rotation * moment == pytest.approx(work, rel=2e-3)
    assert sum(float(row[2]) for row in loads.rows) == pytest.approx(20 * 15 * 0.9, rel=1e-3)
    assert all(float(row[2]) * float(row[3]) == pytest.approx(float(row[4]), rel=2e-3) for row in loads.rows)


def test_a_map_has_its_ticks_in_feet_and_its_data_in_metres(slab):
    ax = fs.plan(slab).plot()
    ticks = {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}
    assert ticks["20"] == pytest.approx(6.096)


def test_a_study_prints_its_table_in_the_same_units(tmp_path):
    study = '[study]\nanalysis = "yield_line"\noptions.check = false\nvary.thickness = ["8 in", "9 in"]'
    (tmp_path / "us.toml").write_text(SLAB + study)
    printed = run("study", tmp_path / "us.toml", "--no-store", "--workers", 1).stdout
    assert re.search(r"\bin\n +0 +8 .*\n +1 +9 ", printed)
