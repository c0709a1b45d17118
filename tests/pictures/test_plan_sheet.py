import json

import matplotlib.image
import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from support import ROOT, case, codes, run

import fem_slab as fs
from fem_slab.pictures.plan import plan_axes

STORED = ROOT / "tests" / "stored" / "case-version-1" / "by-hand.toml"


def strokes(slab):
    """The two-point lines that leave the slab."""
    ax = plan_axes(slab.plan, Figure().subplots())
    lines = [shapely.LineString(line) for group in ax.collections for line in group.get_segments()]
    return [line for line in lines if not slab.plan.outline.buffer(1e-6).covers(line)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_simple_edge_is_hatched_once_and_a_clamped_one_twice_outside_the_slab(order):
    corners = [(0, 0), (5, 2), (1, 6)][::order]
    simple, clamped, free = (
        strokes(fs.Slab(outline=corners, edges=e)) for e in ("simple", "clamped", "free")
    )
    assert len(clamped) == 2 * len(simple) > 100
    assert free == []
    assert max(line.intersection(shapely.Polygon(corners)).length for line in clamped) < 0.05


def test_the_plan_shows_dimensions_sections_and_every_load_case():
    ax = fs.plan(fs.read_case(STORED)).plot(ax=Figure().subplots())
    legend = "\n".join(text.get_text() for text in ax.get_legend().get_texts())
    for part in ("Clamped edge", "Wall", "Zone 0, 300 mm", "754 / 392.7 mm²/m", "self-weight", "case snow"):
        assert part in legend
    assert {"12 m", "8 m", "2 × 1 m", "8 kN/m", "wall 0"} <= {text.get_text() for text in ax.texts}


def legend_of(result):
    return [
        " ".join(text.get_text().split())
        for text in result.plot(ax=Figure().subplots()).get_legend().get_texts()
    ]


def test_a_permanent_load_is_called_permanent_whether_or_not_it_is_held_constant():
    loads = [
        fs.SelfWeight(),
        fs.Pressure("1 kPa", kind="permanent", constant=True),
        fs.Pressure("3 kPa", kind="imposed"),
    ]
    result = fs.plan(case("floor-panel").replace(loads=loads, code="EN 1992"))
    assert [load["kind"] for load in result.loads] == ["permanent", "permanent", "imposed"]
    rows = result.summary().items[-2].rows
    assert [(row[1], row[-1]) for row in rows] == [
        ("permanent", "no"),
        ("permanent", "yes"),
        ("imposed", "no"),
    ]
    assert "Load 1: 1 kPa, everywhere, permanent, held constant" in legend_of(result)


@pytest.mark.parametrize(
    ("accept", "words"),
    [
        ([], ["pinned column, cannot pull", "wall, cannot pull"]),
        (["hold-down", "fixed-columns"], ["fixed column, tied down", "wall, tied down"]),
    ],
)
def test_walls_and_columns_are_shown_with_what_they_can_give(accept, words):
    supports = {
        "columns": [fs.Column(at=(1, 1), size=(0.3, 0.3))],
        "walls": [fs.Wall(along=[(3, 0), (3, 5)])],
    }
    result = fs.plan(case("floor-panel").replace(accept=accept, **supports))
    for phrase in words:
        assert phrase in str(result)
        assert phrase.capitalize() in legend_of(result)


def test_the_plan_command_prints_totals_and_saves_a_picture(tmp_path):
    done = run("plan", ROOT / "meshes" / "floor-drawing.toml", "--json", "--plot", tmp_path / "plan.png")
    values = json.loads(done.stdout)
    assert (values["area"], shapely.geometry.shape(values["outline"]).area) == pytest.approx((66, 66))
    assert [load["total"] for load in values["loads"]] == pytest.approx([660e3, 30e3])
    red, green, _, _ = np.moveaxis(matplotlib.image.imread(tmp_path / "plan.png"), 2, 0)
    assert np.mean(red - green > 0.05) > 0.005


def test_the_plan_of_a_slab_that_nothing_holds_is_drawn_with_a_warning():
    assert codes(fs.plan(case("floor-panel").replace(edges="free"))) == {"not-held"}


def test_dollar_signs_in_a_name_stay_text():
    ax = fs.plan(case("floor-panel").replace(name=r"$\oops$")).plot(ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    assert r"\$\oops\$" in ax.get_title(loc="left")
