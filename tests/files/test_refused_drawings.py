"""A drawing that may have lost an opening, a column or a piece of slab is shown, but never analysed."""

from itertools import pairwise

import pytest
from sheets import Sheet, box, on
from support import codes, run

import fem_slab as fs
from fem_slab.slab.case import analysable

HOLE = box(3, 2, 5, 4)
THE_REST = {"*": "ignore"}


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path).loop("SLAB", box(0, 0, 8, 6))


def slab_of(sheet, **keys):
    sheet.document.saveas(sheet.path)
    usual = {"edges": "simple", "bottom": fs.Bars(moment="30 kN*m/m"), "loads": [fs.Pressure("10 kPa")]}
    return fs.Slab(drawing=sheet.path, **usual | keys)


def refusals(sheet, **keys):
    return [refusal.code for refusal in slab_of(sheet, **keys).plan.refusals]


def lines(sheet, layer, *points):
    for start, end in pairwise(points):
        sheet.line(layer, start, end)


def sides(sheet, layer, past):
    """The sides of HOLE, each of which runs past both its corners, or stops short of them."""
    for y in (2, 4):
        sheet.line(layer, (3 - past, y), (5 + past, y))
    for x in (3, 5):
        sheet.line(layer, (x, 2 - past), (x, 4 + past))


def crossed_out(sheet, layer):
    lines(sheet, layer, *HOLE, (3, 2.05))
    sheet.line(layer, (3, 2), (5, 4)).line(layer, (5, 2), (3, 4))


def two_arcs(sheet, layer):
    for start in (0, 180):
        sheet.space.add_arc((4, 3), 0.5, start, start + 180, **on(layer))


def block(sheet, layer):
    sheet.document.blocks.new("SHAFT").add_lwpolyline(box(0, 0, 1, 1), close=True)
    sheet.space.add_blockref("SHAFT", (3, 2), **on(layer))


def grid(sheet, layer):
    for x in (2, 4, 4, 6):
        sheet.line(layer, (x, 0.5), (x, 5.5))
    sheet.line(layer, (0.5, 3), (7.5, 3))


def dimension(sheet, layer):
    sheet.line(layer, (2, 3), (6, 3)).line(layer, (2.1, 3.03), (2, 3), (2.1, 2.97))
    for x in (2, 6):
        sheet.line(layer, (x, 2), (x, 3.1))
    sheet.line(layer, (5.95, 2.95), (6.05, 3.05))


OPEN = {
    "a gap of 50 mm": lambda sheet, layer: sheet.line(layer, *HOLE, (3, 2.05)),
    "a side missing": lambda sheet, layer: sheet.line(layer, *HOLE),
    "separate lines": lambda sheet, layer: lines(sheet, layer, *HOLE, (3, 2.05)),
    "a gap at every corner": lambda sheet, layer: sides(sheet, layer, -0.05),
    "an arc": lambda sheet, layer: sheet.space.add_arc((4, 3), 0.5, 0, 340, **on(layer)),
    "a sleeve of 60 mm": lambda sheet, layer: lines(sheet, layer, *box(3, 2, 3.06, 2.06), (3, 2.02)),
}
CLOSED = {
    "a polyline": lambda sheet, layer: sheet.loop(layer, HOLE),
    "separate lines": lambda sheet, layer: lines(sheet, layer, *HOLE, HOLE[0]),
    "lines that overshoot": lambda sheet, layer: sides(sheet, layer, 0.25),
    "a circle": lambda sheet, layer: sheet.space.add_circle((4, 3), 0.05, **on(layer)),
    "two arcs": two_arcs,
    "an ellipse": lambda sheet, layer: sheet.space.add_ellipse((4, 3), (1, 0), 0.5, **on(layer)),
    "a hatch": lambda sheet, layer: sheet.space.add_hatch(**on(layer)).paths.add_polyline_path(HOLE),
    "a block": block,
    "a notch": lambda sheet, layer: sheet.loop(layer, box(7, 2, 9, 4)),
    "a round notch": lambda sheet, layer: sheet.space.add_circle((4, -0.5), 1, **on(layer)),
}
STRAY = {
    "a grid": grid,
    "a dimension": dimension,
    "a leader": lambda sheet, layer: sheet.line(layer, (2, 2), (3, 3), (4, 3)),
    "a line from edge to edge": lambda sheet, layer: sheet.line(layer, (4, 0), (4, 6)),
    "an open detail beside the slab": lambda sheet, layer: sheet.line(layer, *box(12, 0, 14, 2)),
}


@pytest.mark.parametrize("layer", ["SLAB", "VOID", "COLUMN"])
@pytest.mark.parametrize("draw", OPEN.values(), ids=OPEN)
def test_an_open_outline_on_a_layer_in_use_is_refused(draw, layer, sheet):
    draw(sheet, layer)
    assert refusals(sheet) == refusals(sheet, layers=THE_REST) == ["open-outline"]


@pytest.mark.parametrize(
    "keys",
    [
        {"openings": [fs.Opening(outline="A")]},
        {"zones": [fs.Zone(outline="A", thickness=0.1)]},
        {"loads": [fs.Pressure("5 kPa", region="A")]},
        {"loads": [fs.Force("5 kN", at="A")]},
        {"ground": [fs.Ground(bearing="100 kPa", cavity="A")]},
    ],
)
def test_an_open_outline_beside_a_closed_one_is_refused_wherever_the_case_names_an_area(keys, sheet):
    sheet.loop("A", box(1, 1, 2, 2))
    assert refusals(sheet, **keys) == []
    assert refusals(sheet.line("A", *HOLE, (3, 2.05)), **keys) == ["open-outline"]


def test_a_crossed_opening_that_loses_one_of_its_four_triangles_is_refused(sheet):
    crossed_out(sheet, "VOID")
    assert refusals(sheet) == ["open-outline"]


@pytest.mark.parametrize(
    ("layer", "points"),
    [
        ("SLAB", [(8, 0), (11, 0), (11, 6), (8.05, 6)]),
        ("SLAB", [(8, 0), (8.6, 3), (8.05, 6)]),
        ("VOID", [(7.5, 0), (7.5, 5.7), (8, 5.7)]),
        ("SLAB", [*box(-2, -2, 10, 8), (-2, -1.9)]),
    ],
    ids=["a balcony", "a shallow bay", "a notch", "the true edge round an opening"],
)
def test_an_outline_left_open_at_the_slabs_edge_is_refused(layer, points, sheet):
    assert refusals(sheet.line(layer, *points)) == ["open-outline"]


def test_on_the_outlines_layer_in_edges_a_straight_line_is_a_wall_and_an_open_loop_is_refused(sheet):
    plan = slab_of(sheet.line("SLAB", (1, 0), (1, 6)), edges={"SLAB": "simple"}).plan
    assert (plan.refusals, plan.warnings) == ((), ())
    assert refusals(sheet.line("SLAB", *HOLE, (3, 2.05)), edges={"SLAB": "simple"}) == ["open-outline"]


def test_bent_walls_beams_and_line_loads_are_no_open_outlines(sheet):
    for layer, x in (("WALL", 0.5), ("CORE", 2.5), ("BEAM", 4.5), ("CLADDING", 6.5)):
        sheet.line(layer, *box(x, 1, x + 1.3, 5))
    keys = {
        "edges": {"CORE": "simple"},
        "beams": [fs.Beam(along="BEAM", moment=1e5)],
        "loads": [fs.LineLoad("5 kN/m", along="CLADDING")],
    }
    assert refusals(sheet, **keys) == []


@pytest.mark.parametrize("draw", CLOSED.values(), ids=CLOSED)
def test_a_loop_in_the_slab_is_refused_until_its_layer_is_named(draw, sheet):
    draw(sheet, "SHAFTS")
    assert refusals(sheet) == ["unused-groups"]
    for layers in (THE_REST, {"shafts": "ignore"}, {"shafts": "openings"}):
        plan = slab_of(sheet, layers=layers).plan
        assert (plan.refusals, plan.warnings) == ((), ())
        assert (plan.outline.area < 48) == ("openings" in layers.values())


def test_a_loop_with_a_gap_on_a_layer_that_nothing_names_is_refused_too(sheet):
    crossed_out(sheet, "SHAFTS")
    assert refusals(sheet) == ["unused-groups"]


@pytest.mark.parametrize("layer", ["SLAB", "VOID", "COLUMN", "NOTES"])
@pytest.mark.parametrize("draw", STRAY.values(), ids=STRAY)
def test_a_line_that_outlines_nothing_is_no_ground_for_refusal(draw, layer, sheet):
    draw(sheet, layer)
    assert refusals(sheet) == []


def test_a_grids_bays_a_frame_and_what_lies_in_an_opening_only_bring_a_warning(sheet):
    for at in (1, 3, 5):
        sheet.line("GRID", (at, -1), (at, 7)).line("GRID", (-1, at), (9, at))
        sheet.space.add_circle((at, 7.4), 0.4, **on("GRID"))
    sheet.loop("FRAME", box(-3, -3, 11, 9)).loop("FINISH", box(0, 0, 8, 6))
    plan = slab_of(sheet.loop("VOID", HOLE).loop("LIFT", box(3.2, 2.2, 4.8, 3.8))).plan
    assert (plan.refusals, codes(plan)) == ((), {"unused-groups"})


@pytest.mark.parametrize(
    ("x", "z", "here", "there"),
    [(20, 0, {"inside": (1, 1)}, {"inside": (21, 1)}), (0, 3, {"level": 0}, {"level": 3})],
)
def test_only_the_chosen_floors_loops_count(x, z, here, there, sheet):
    sheet.loop("SLAB", box(x, 0, x + 8, 6), elevation=z).loop("SHAFTS", box(x + 1, 1, x + 2, 2), elevation=z)
    sheet.space.add_lwpolyline(box(x + 3, 2, x + 5, 4), **on("VOID", elevation=z))
    assert refusals(sheet, **here) == []
    assert refusals(sheet, **there) == ["open-outline", "unused-groups"]


def test_ignoring_the_rest_keeps_every_layer_that_is_named_even_in_a_block_on_another(tmp_path):
    sheet = Sheet(tmp_path)
    sheet.space = sheet.document.blocks.new("FLOOR")
    sheet.document.modelspace().add_blockref("FLOOR", (0, 0), **on("XREF"))
    sheet.loop("SLAB", box(0, 0, 8, 6)).loop("VOID", HOLE).loop("DESKS", box(6, 1, 7, 2))
    sheet.loop("POSTS", box(7, 5, 7.4, 5.4)).loop("STORE", box(1, 1, 2, 3)).line("BRICK", (0, 0), (0, 6))
    slab = slab_of(
        sheet,
        layers=THE_REST,
        edges={"brick": "simple"},
        columns=[fs.Column(at="posts")],
        loads=[fs.Pressure("5 kPa", region="store")],
    )
    plan = analysable(slab).plan
    assert (plan.outline.area, plan.total_load(), plan.warnings) == (44, pytest.approx(10e3), ())
    assert [support.kind for support in plan.supports] == ["simple", "column"]
    left_out = [(drawn.layer, drawn.words) for drawn in fs.plan(slab).entities if not drawn.used]
    assert left_out == [("DESKS", "its layer is ignored")]
    fs.write_case(slab, tmp_path / "case.toml")
    assert analysable(tmp_path / "case.toml") == slab.replace(name="case")


def test_the_rest_can_only_be_ignored(sheet):
    with pytest.raises(fs.InputError, match='can only be "ignore"'):
        slab_of(sheet, layers={"*": "openings"})


@pytest.mark.parametrize(
    ("layer", "last", "code", "way_out"),
    [("VOID", (3, 2.05), "open-outline", "Close it"), ("SHAFTS", (3, 2), "unused-groups", '"*" = "ignore"')],
)
def test_plan_shows_what_an_analysis_refuses(layer, last, code, way_out, sheet, tmp_path):
    path = tmp_path / "case.toml"
    fs.write_case(slab_of(sheet.line(layer, *HOLE, last)), path)
    assert [warning.code for warning in fs.plan(path).warnings] == [code]
    for command in ("collapse", "yield-line", "elastic"):
        done = run(command, path)
        assert done.exit_code == 2
        assert layer in done.stderr and way_out in " ".join(done.stderr.split())
