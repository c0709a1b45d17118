import math

import numpy as np
import pytest
import shapely
from sheets import Sheet, box, on
from support import ROOT, codes, held_as

import fem_slab as fs
from fem_slab.structure.supports import Support


@pytest.fixture
def blank(tmp_path):
    return Sheet(tmp_path)


@pytest.fixture
def sheet(blank):
    return blank.loop("Slab", box(0, 0, 10, 6))


def lengths(plan):
    return {kind: held_as(plan, kind).length for kind in {support.kind for support in plan.supports}}


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize(("code", "metres"), [(1, 0.0254), (2, 0.3048), (4, 1e-3), (5, 1e-2), (6, 1)])
def test_a_drawing_is_read_in_its_own_units(code, metres, fmt, tmp_path):
    plan = Sheet(tmp_path, code).loop("0", box(0, 0, 6 / metres, 3 / metres)).plan(fmt)
    assert (plan.outline.bounds, plan.warnings) == (pytest.approx((0, 0, 6, 3)), ())
    assert [support.name for support in plan.supports] == ["south", "east", "north", "west"]


def test_a_drawing_that_states_no_units_asks_for_them(tmp_path):
    unitless = Sheet(tmp_path, 0).loop("0", box(0, 0, 6000, 3000))
    with pytest.raises(fs.InputError, match='states no unit; add units = "mm"'):
        unitless.plan()
    assert unitless.plan(units="mm").outline.area == pytest.approx(18)
    with pytest.raises(fs.InputError, match="states no unit"):
        fs.read_case(ROOT / "tests/stored/case-version-1/drawing.toml").replace(units=None)


def test_a_drawing_that_states_wrong_units_is_caught_and_can_be_overruled(tmp_path):
    in_metres, in_inches = (Sheet(tmp_path, code).loop("0", box(0, 0, 6000, 3000)) for code in (6, 1))
    with pytest.raises(fs.InputError, match="read in m, the slab is 6000 m long"):
        in_metres.plan()
    assert codes(in_inches.plan()) == {"odd-value"}
    plan = in_metres.plan(units="mm")
    assert (plan.outline.area, codes(plan)) == (pytest.approx(18), {"units-overridden"})


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("bulge", [1, -0.5, 0.05, 2.5])
def test_a_bulge_adds_or_removes_its_circular_segment(bulge, mirrored, blank):
    corners = [(0, 0, 0), (8, 0, bulge), (8, 4, 0), (0, 4, 0)]
    outline = blank.loop("0", corners, extrusion=(0, 0, -1 if mirrored else 1)).plan().outline
    angle = 4 * math.atan(bulge)
    segment = (2 / math.sin(angle / 2)) ** 2 * (angle - math.sin(angle)) / 2
    assert outline.area == pytest.approx(32 + segment)
    reach = 8 + max(2 * bulge, 0)
    assert outline.bounds[::2] == pytest.approx((-reach, 0) if mirrored else (0, reach), abs=0.01)


def test_loose_lines_and_arcs_with_small_gaps_make_an_outline_and_name_its_edges(blank):
    blank.line("fixed", (3, 0), (-3.0002, 0.0001))
    blank.space.add_arc((0, 0), 3, 0, 90, **on("rest"))
    blank.space.add_arc((0, 0), 3, 90, 180, **on("open"))
    plan = blank.plan(edges={"FIXED": "clamped", "rest": "simple", "open": "free"})
    assert plan.outline.area == pytest.approx(4.5 * math.pi, rel=1e-4)
    assert lengths(plan) == pytest.approx({"clamped": 6, "simple": 1.5 * math.pi}, rel=1e-3)


def test_an_arc_drawn_over_part_of_a_circle_supports_just_that_part(blank):
    blank.space.add_circle((0, 0), 3, **on("slab"))
    blank.space.add_arc((0, 0), 3, 17, 117, **on("held"))
    plan = blank.plan(edges={"slab": "simple", "held": "clamped"})
    assert lengths(plan) == pytest.approx(
        {"clamped": math.radians(300), "simple": math.radians(780)}, rel=2e-3
    )
    assert plan.outline.boundary.buffer(1e-8).covers(plan.held_along(Support.is_clamped_edge))


def test_a_zone_that_follows_part_of_a_curved_edge_reaches_it(blank):
    blank.space.add_circle((0, 0), 3, **on("slab"))
    first, last = ((3 * math.cos(angle), 3 * math.sin(angle)) for angle in (0.3, 2.0))
    blank.loop("thick", [(0, 0, 0), (*first, math.tan(1.7 / 4)), (*last, 0)])
    plan = blank.plan(zones=[fs.Zone(outline="thick", thickness=0.3)])
    rest, zone = (part.region for part in plan.parts)
    assert isinstance(rest, shapely.Polygon)
    assert zone.area == pytest.approx(4.5 * 1.7, rel=1e-3)
    assert plan.outline.boundary.intersection(zone.buffer(1e-7)).length == pytest.approx(3 * 1.7, abs=0.02)


def test_layers_that_disagree_over_a_stretch_of_edge_are_refused(sheet):
    sheet.line("a", (0, 0), (6, 0)).line("b", (4, 0), (10, 0))
    assert lengths(sheet.plan(edges={"a": "simple", "b": "simple"})) == pytest.approx({"simple": 10})
    with pytest.raises(fs.InputError, match="shares 2 m of edge with b"):
        sheet.plan(edges={"a": "simple", "b": "clamped"})


def test_ellipses_splines_and_old_polylines_are_read(blank):
    blank.space.add_ellipse((0, 0), (5, 0), 0.6, **on("outline"))
    blank.space.add_polyline2d(box(-3, -0.5, -2, 0.5), close=True, **on("holes"))
    blank.space.add_rational_spline([(1, 0), (1, 1), (0, 1)], [1, 0.5**0.5, 1], degree=2, **on("holes"))
    outline = blank.line("holes", (0, 1), (0, 0), (1, 0)).plan().outline
    assert shapely.Polygon(outline.exterior).area == pytest.approx(15 * math.pi, rel=2e-3)
    holes = sorted(shapely.Polygon(ring).area for ring in outline.interiors)
    assert holes == pytest.approx([math.pi / 4, 1], rel=2e-3)


def test_blocks_are_placed_turned_scaled_repeated_and_nested(sheet):
    column = sheet.document.blocks.new("column", base_point=(5, 5))
    column.add_lwpolyline(box(4.7, 4.9, 5.3, 5.1), close=True)
    column.add_text("C1")
    sheet.document.blocks.new("pair").add_blockref("column", (0, 0)).grid(size=(1, 2), spacing=(0, 3))
    sheet.space.add_blockref("pair", (1, 1), **on("S-COLS"))
    sheet.space.add_blockref("column", (8, 4), **on("S-COLS", rotation=90, xscale=-2))
    expected = [(0.7, 0.9, 1.3, 1.1), (3.7, 0.9, 4.3, 1.1), (7.9, 3.4, 8.1, 4.6)]
    found = [support.footprint.bounds for support in sheet.plan(edges="free").supports]
    assert np.array(found) == pytest.approx(np.array(expected))


def test_a_circle_a_hatch_and_a_point_are_columns(sheet):
    sheet.space.add_circle((2, 2), 0.2, **on("柱"))
    sheet.space.add_point((2, 2), **on("柱"))
    sheet.space.add_hatch(**on("柱")).paths.add_polyline_path(box(5, 3, 5.4, 3.4))
    sheet.space.add_point((8, 5), **on("柱"))
    drawn, filled, point = sheet.plan(edges="free").supports
    (typed,) = fs.Slab(size=(10, 6), edges="free", columns=[fs.Column(at=(2, 2), diameter=0.4)]).plan.supports
    assert drawn.footprint.symmetric_difference(typed.footprint).area < 1e-9
    assert (filled.footprint.area, point.kind) == (pytest.approx(0.16), "point")


def test_a_loop_inside_the_outline_is_an_opening(sheet):
    assert sheet.loop("Slab", box(1, 1, 2, 3)).loop("Slab", box(0, 0, 10, 6)).plan().outline.area == 58


def test_partitions_are_no_supports_until_they_are_named(sheet):
    sheet.line("A-WALL", (5, 0), (5, 6)).line("frame", (20, 20), (30, 20))
    plan = sheet.plan()
    assert "wall" not in lengths(plan)
    assert "not used: A-WALL." in plan.warnings[0].message
    assert sheet.plan(layers={"a-wall": "ignore"}).warnings == ()
    assert lengths(sheet.plan(layers={"a-wall": "wall"}))["wall"] == pytest.approx(6)


def test_walls_may_meet_and_may_enclose_a_core(sheet):
    sheet.loop("walls", box(1, 1, 3, 4)).line("walls", (5, 1), (9, 1)).line("walls", (9, 2), (5, 1), (5, 5))
    assert lengths(sheet.plan())["wall"] == pytest.approx(18 + 17**0.5)


def test_what_could_not_be_used_gets_a_warning(sheet):
    sheet.loop("openings", box(1, 1, 2, 2)).line("openings", (4, 4), (5, 4), (5, 5), (4, 4.1))
    sheet.loop("columns", box(8, 1, 8.4, 1.4)).loop("columns", box(18, 1, 18.4, 1.4))
    sheet.space.add_xline((0, 3), (1, 0), **on("columns"))
    plan = sheet.plan()
    assert codes(plan) == {"off-the-slab", "skipped-entities"}
    assert [refusal.code for refusal in plan.refusals] == ["open-outline"]


def test_a_straight_line_that_bounds_nothing_gets_a_warning(sheet):
    plan = sheet.line("openings", (4, 4), (5, 4)).plan()
    assert (codes(plan), plan.refusals) == ({"open-outline"}, ())


def test_an_open_or_unnamed_outline_is_refused_with_the_way_out(blank):
    blank.line("P1", (0, 0.05), (0, 4), (6, 4), (6, 0), (0, 0)).loop("P2", box(1, 1, 2, 2))
    with pytest.raises(fs.InputError, match=r'(?s)P1: 1 × LWPOLYLINE.*layers = \{ "P1" = "outline", "P2"'):
        blank.plan()
    with pytest.raises(fs.InputError, match=r"layer P1 is not closed, and a line ends near \(0, 0"):
        blank.plan(layers={"P1": "outline"})


def test_blocks_that_contain_themselves_or_multiply_without_end_are_refused(sheet):
    sheet.document.blocks.new("0").add_point((0, 0))
    for level in range(1, 12):
        sheet.document.blocks.new(str(level)).add_blockref(str(level - 1), (0, 0)).grid((9, 9), (1, 1))
    sheet.space.add_blockref("11", (0, 0))
    with pytest.raises(fs.InputError, match="more than 200,000 entities"):
        sheet.plan()
    sheet.document.blocks["0"].add_blockref("11", (0, 0))
    with pytest.raises(fs.InputError, match="contains itself"):
        sheet.plan()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"AC1032\0\0", "DWG file; save it as DXF"),
        (b"a shopping list", "not a whole DXF file"),
        ((ROOT / "meshes" / "floor.dxf").read_bytes()[:9000], "not a whole DXF file"),
    ],
    ids=["dwg", "text", "cut"],
)
def test_what_is_no_drawing_is_refused(content, cause, tmp_path):
    (tmp_path / "a.dxf").write_bytes(content)
    with pytest.raises(fs.InputError, match=cause):
        fs.Slab(drawing=tmp_path / "a.dxf", edges="simple")
