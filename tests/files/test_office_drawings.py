"""Drawings as offices make them."""

import json
import math
from collections import Counter
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.math import Matrix44
from ezdxf.render.forms import cube
from ezdxf.xclip import XClip
from sheets import Sheet, box, on
from support import codes, held_as

import fem_slab as fs


@pytest.fixture
def blank(tmp_path):
    return Sheet(tmp_path)


@pytest.fixture
def sheet(blank):
    return blank.loop("SLAB", box(0, 0, 8, 6))


def square(x, y, half=0.2):
    return box(x - half, y - half, x + half, y + half)


def columns(plan):
    return np.array([each.footprint.bounds for each in plan.supports if each.footprint])


def walls(plan):
    return [each for each in plan.supports if each.is_wall()]


def runs_along(plan, *paths):
    return held_as(plan, "wall").hausdorff_distance(shapely.MultiLineString(paths)) < 2e-3


def fill(sheet, layer, *loops, **more):
    hatch = sheet.space.add_hatch(**on(layer))
    for index, loop in enumerate(loops):
        hatch.paths.add_polyline_path(loop, **(more if index else {}))


L_SHAPE = [(2, 2), (5, 2), (5, 2.2), (2.2, 2.2), (2.2, 5), (2, 5)]
L_AXIS = [[(5, 2.1), (2.1, 2.1), (2.1, 5)]]


@pytest.mark.parametrize(
    ("loops", "lines", "axes", "thickness"),
    [
        ([box(7.2, 0, 7.9, 6)], [], [[(7.55, 0), (7.55, 6)]], 0.7),
        ([], [[(5, 0), (5, 6)], [(5.2, 0), (5.2, 6)]], [[(5.1, 0), (5.1, 6)]], 0.2),
        ([], [[(x, 0), (x, 6)] for x in (5, 5.15, 5.3)], [[(5.15, 0), (5.15, 6)]], 0.3),
        ([L_SHAPE], [], L_AXIS, 0.2),
        ([box(2, 2, 5, 2.2), box(2, 2.2, 2.2, 5)], [], L_AXIS, 0.2),
        ([], [[(5, 2), (2, 2), (2, 5)], [(5, 2.2), (2.2, 2.2), (2.2, 5)]], L_AXIS, 0.2),
        ([box(1, 1, 6, 1.2), box(3, 1.2, 3.2, 5)], [], [[(1, 1.1), (6, 1.1)], [(3.1, 1.1), (3.1, 5)]], 0.2),
        ([box(1, 1, 4, 4), box(1.2, 1.2, 3.8, 3.8)], [], [[*box(1.1, 1.1, 3.9, 3.9), (1.1, 1.1)]], 0.2),
        ([box(2, 1, 2.2, 5), box(2.2, 1, 2.4, 5)], [], [[(2.2, 1), (2.2, 5)]], 0.4),
    ],
)
def test_a_wall_by_its_faces_is_its_centre_line(loops, lines, axes, thickness, sheet):
    for each in loops:
        sheet.loop("WALL", each)
    for each in lines:
        sheet.line("WALL", *each)
    plan = sheet.plan()
    assert runs_along(plan, *axes)
    assert {each.thickness for each in walls(plan)} == {thickness}


def test_multilines_wide_lines_and_hatches_are_walls(sheet):
    sheet.space.add_mline([(1, 0), (1, 6)], **on("WALL", scale_factor=0.2, justification=1))
    sheet.space.add_lwpolyline([(7, 0), (7, 6)], **on("WALL", const_width=0.3))
    fill(sheet, "WALL", L_SHAPE)
    plan = sheet.plan()
    assert runs_along(plan, [(1, 0), (1, 6)], [(7, 0), (7, 6)], *L_AXIS)
    assert sorted(each.thickness for each in walls(plan)) == [0.2, 0.2, 0.3]


def test_the_room_between_two_walls_is_no_wall(sheet):
    for x in (1, 1.2, 2.1, 2.3):
        sheet.line("WALL", (x, 0), (x, 6))
    sheet.loop("WALL", box(5, 0, 5.2, 6)).loop("WALL", box(5.7, 0, 5.9, 6))
    assert runs_along(sheet.plan(), *([(x, 0), (x, 6)] for x in (1.1, 2.2, 5.1, 5.8)))


def test_a_round_core_and_a_massive_wall_are_one_line_each(blank):
    for radius in (3, 3.25):
        blank.space.add_circle((5, 6), radius, **on("WALL"))
    plan = blank.loop("SLAB", box(0, 0, 20, 12)).loop("WALL", box(16, 0, 17.3, 6)).plan()
    assert held_as(plan, "wall").length == pytest.approx(2 * math.pi * 3.125 + 6, rel=0.01)
    assert codes(plan) == {"guessed-outline"}


def test_a_line_through_a_wall_does_not_lengthen_it(sheet):
    plan = sheet.loop("WALL", box(2, 2, 2.2, 5)).line("WALL", (2.1, 1), (2.1, 6)).plan()
    assert runs_along(plan, [(2.1, 2), (2.1, 5)])


def test_a_tapered_wall_is_refused(sheet):
    with pytest.raises(fs.InputError, match="two faces"):
        sheet.loop("WALL", [(2, 1), (2.2, 1), (2.9, 5), (2, 5)]).plan()


@pytest.mark.parametrize("loop", [box(0.2, 0.2, 7.8, 5.8), box(0, 0, 1.4, 1.4)], ids=["grid", "corner panel"])
def test_a_loop_through_or_against_a_column_does_not_swallow_it(loop, sheet):
    plan = sheet.loop("COLUMN", square(0.2, 0.2)).loop("COLUMN", loop).plan()
    assert (columns(plan), codes(plan)) == (pytest.approx(np.array([[0, 0, 0.4, 0.4]])), {"guessed-outline"})


def test_bodies_in_three_dimensions_hold_up_the_floor_above_them(blank):
    for z in (3, 6):
        cube().scale(8, 6, 0.2).translate(4, 3, z - 0.1).render_polyface(blank.space, **on("SLAB"))
        cube().scale(0.4, 0.4, 2.8).translate(z, 3, z - 1.6).render_mesh(blank.space, **on("COLUMN"))
        cube().scale(0.2, 4, 2.8).translate(z / 3, 3, z - 1.6).render_3dfaces(blank.space, **on("WALL"))
    plan = blank.plan(level=3)
    assert columns(plan) == pytest.approx(np.array([[2.8, 2.8, 3.2, 3.2]]))
    assert runs_along(plan, [(1, 1), (1, 5)]) and plan.warnings == ()


def test_a_curved_wall_by_its_faces_is_refused(sheet):
    sheet.space.add_arc((4, 0), 3, 10, 170, **on("WALL"))
    sheet.space.add_arc((4, 0), 3.5, 14, 160, **on("WALL"))
    with pytest.raises(fs.InputError, match="two faces"):
        sheet.plan()


def test_a_beam_or_an_edge_by_its_faces_counts_once(sheet):
    sheet.loop("B1", box(3.85, 0, 4.15, 6)).loop("masonry", box(0, 0, 0.2, 6))
    plan = sheet.plan(edges={"masonry": "simple"}, beams=[fs.Beam(along="B1", moment=1e5)])
    assert np.array([each.line.bounds for each in plan.beams]) == pytest.approx(np.array([[4, 0, 4, 6]]))
    assert len(plan.supports) == 1 and runs_along(plan, [(0.1, 0), (0.1, 6)])


def test_one_of_several_levels_is_chosen(blank):
    for z, places in ((3, [1, 4, 7]), (6, [1, 7])):
        blank.loop("SLAB", box(0, 0, 8, 6), elevation=z)
        for x in places:
            blank.loop("COLUMN", square(x, 3), elevation=z)
    blank.loop("COLUMN", square(4, 5), elevation=3, thickness=3)
    with pytest.raises(fs.InputError, match=r"level.*3 m \(48 m²\), 6 m \(48 m²\)"):
        blank.plan()
    assert columns(blank.plan(level="6 m"))[:, :2] + 0.2 == pytest.approx(np.array([[1, 3], [7, 3], [4, 5]]))
    assert len(columns(blank.plan(level=3))) == 3


def test_a_single_plan_may_be_extruded_upward_or_lie_at_another_height(sheet):
    sheet.loop("COLUMN", square(2, 2), thickness=3).loop("COLUMN", square(6, 2))
    plan = sheet.loop("OPENING", box(1, 4, 2, 5), elevation=40).plan()
    assert (plan.outline.area, len(columns(plan)), plan.warnings) == (47, 2, ())


def test_one_of_several_floors_is_chosen(blank):
    for x, width in ((0, 8), (50, 9), (100, 10)):
        blank.loop("SLAB", box(x, 0, x + width, 6)).loop("COLUMN", square(x + 4, 3))
    blank.loop("OPENING", box(1, 1, 2, 2))
    with pytest.raises(fs.InputError, match=r"(?s)3 floors.*48 m².*54 m².*60 m²"):
        blank.plan()
    plan = blank.plan(inside=(55, 1))
    assert (plan.outline.area, len(columns(plan)), plan.warnings) == (54, 1, ())
    with pytest.raises(fs.InputError, match="none holds this point"):
        blank.plan(inside=(30, 1))


def test_columns_among_grid_lines_and_drop_panels(sheet):
    for x, y in ((1, 1), (7, 1), (1, 5)):
        sheet.loop("COLUMN", square(x, y))
    for start, end in zip(square(7, 5), np.roll(square(7, 5), 1, axis=0), strict=True):
        sheet.line("COLUMN", start, end)
    for x, y in ((1, 1), (7, 5)):
        sheet.line("COLUMN", (x, 0.5), (x, 5.5)).line("COLUMN", (0.5, y), (7.5, y))
    plan = sheet.plan()
    assert np.ptp(columns(plan).reshape(4, 2, 2), axis=1) == pytest.approx(np.full((4, 2), 0.4))
    assert plan.warnings == plan.refusals == ()
    with_panel = sheet.loop("COLUMN", square(1, 1, 0.9)).plan()
    assert columns(with_panel) == pytest.approx(columns(plan))
    assert codes(with_panel) == {"guessed-outline"}


def test_a_wide_ring_is_a_round_column_and_an_empty_arc_is_none(sheet):
    sheet.space.add_lwpolyline([(3.9, 3, 1), (4.1, 3, 1)], "xyb", close=True, **on("COLUMN", const_width=0.2))
    sheet.space.add_arc((6, 3), 1, 45, 45, **on("COLUMN"))
    assert columns(sheet.plan()) == pytest.approx(np.array([[3.8, 2.8, 4.2, 3.2]]), abs=1e-3)


@pytest.mark.parametrize(("gap", "area", "refused"), [(0.005, 66, []), (0.05, 48, ["open-outline"])])
def test_a_balcony_that_misses_the_slab(gap, area, refused, sheet):
    plan = sheet.line("SLAB", (8, 0), (11, 0), (11, 6), (8 + gap, 6)).plan()
    assert (plan.outline.area, plan.warnings) == (pytest.approx(area), ())
    assert [refusal.code for refusal in plan.refusals] == refused


def test_panels_keep_the_void_between_them(blank):
    for each in (box(0, 0, 12, 4), box(0, 8, 12, 12), box(0, 3.5, 4, 8), box(8, 4.003, 12, 8)):
        blank.loop("SLAB", each)
    assert blank.plan().outline.area == pytest.approx(128)


def test_a_void_at_the_edge_is_told_and_panels_that_fill_the_outline_are_no_voids(sheet):
    plan = sheet.loop("SLAB", box(0, 2, 2.5, 4)).plan()
    assert (plan.outline.area, codes(plan)) == (pytest.approx(43), {"guessed-outline"})
    other = Sheet(sheet.path.parent).loop("SLAB", box(0, 0, 8, 6)).loop("SLAB", box(0, 0, 3, 6))
    assert other.loop("SLAB", box(3, 0, 8, 6)).plan().outline.area == pytest.approx(48)


def test_hatches(blank):
    fill(blank, "SLAB", box(0, 0, 20, 12), box(3, 2, 5, 3), flags=26)
    assert blank.plan().outline.area == 240
    fill(blank, "OPENING", box(8, 4, 12, 8))
    assert blank.loop("OPENING", box(12, 5.75, 12.5, 6.25)).plan().outline.area == pytest.approx(223.75)
    other = Sheet(blank.path.parent).loop("SLAB", box(1, 1, 3, 3))
    fill(other, "SLAB", box(0, 0, 8, 6), box(1, 1, 3, 3), flags=0)
    assert other.plan().outline.area == pytest.approx(44)


def test_faces_make_a_slab(blank):
    blank.space.add_3dface(box(0, 0, 8, 6), **on("SLAB"))
    assert blank.plan().outline.area == 48


def test_a_block_on_an_ignored_layer_holds_nothing_and_one_on_a_named_layer_does(sheet):
    sheet.document.blocks.new("C").add_lwpolyline(square(0, 0), close=True, **on("COLUMN"))
    sheet.document.blocks.new("D").add_lwpolyline(square(0, 0), close=True, **on("concrete"))
    sheet.space.add_blockref("C", (4, 2), **on("OLD"))
    sheet.space.add_blockref("D", (6, 2), **on("NEW"))
    assert columns(sheet.plan(layers={"OLD": "ignore", "NEW": "columns"})) == pytest.approx(
        np.array([[5.8, 1.8, 6.2, 2.2]])
    )


def test_a_clipped_block_hides_its_columns(sheet):
    block = sheet.document.blocks.new("GRID")
    for x in (1, 3, 5):
        block.add_lwpolyline(square(x, 3), close=True, **on("COLUMN"))
    XClip(sheet.space.add_blockref("GRID", (1, 0))).set_block_clipping_path([(2, 0), (4, 6)])
    assert columns(sheet.plan()) == pytest.approx(np.array([[3.8, 2.8, 4.2, 3.2]]))


def test_the_matrices_of_blocks_are_composed(blank):
    blank.loop("SLAB", box(0, 0, 20, 12)).document.blocks.new("C").add_lwpolyline(
        square(0, 0, 0.1), close=True
    )
    blank.document.blocks.new("G").add_blockref("C", (2, 3), **on("COLUMN")).grid((1, 3), (0, 3))
    blank.document.blocks["G"].add_blockref("C", (5, 8), **on("COLUMN", rotation=45))
    blank.space.add_blockref("G", (0, 0), dxfattribs={"xscale": 2})
    found, half = columns(blank.plan()), 0.1 * math.sqrt(2)
    assert found[:3, 0] + 0.2 == pytest.approx([4, 10, 16])
    assert found[3] == pytest.approx([10 - 2 * half, 8 - half, 10 + 2 * half, 8 + half])


@pytest.mark.parametrize("layer", [r"\M+5B6B4\M+5BFDA", "Level 2$0$OPENING"])
def test_encoded_and_prefixed_layer_names(layer, sheet):
    sheet.loop("PLACE", box(3, 2, 5, 4)).plan()
    sheet.path.write_text(sheet.path.read_text().replace("PLACE", layer))
    assert fs.Slab(drawing=sheet.path, edges="simple").plan.outline.area == 44


def test_an_unknown_entity_is_told_on_its_own_layer(sheet):
    sheet.space.add_point((1, 1), **on("OPENINGS"))
    sheet.loop("OPENINGS", box(3, 2, 5, 4)).plan()
    sheet.path.write_text(sheet.path.read_text().replace("\nPOINT\n", "\nAEC_SLAB_OPENING\n"))
    (warning,) = fs.Slab(drawing=sheet.path, edges="simple").plan.warnings
    assert warning.code == "skipped-entities" and "OPENINGS" in warning.message


def test_a_bad_spline_matters_only_on_a_layer_in_use(sheet):
    spline = sheet.space.add_spline(**on("FURNITURE"))
    spline.control_points = [(0, 0), (1, 1)]
    assert sheet.plan(layers={"FURNITURE": "ignore"}).warnings == ()
    spline.dxf.layer = "SLAB"
    assert codes(sheet.plan()) == {"skipped-entities"}


def test_a_file_without_its_end_is_read_with_a_warning(sheet):
    sheet.plan()
    sheet.path.write_text(sheet.path.read_text().removesuffix("  0\nEOF\n"))
    plan = fs.Slab(drawing=sheet.path, edges="simple").plan
    assert (plan.outline.area, codes(plan)) == (48, {"damaged-file"})


def test_a_tiny_floor_is_told_the_unit_that_fits(tmp_path):
    (warning,) = Sheet(tmp_path, 4).loop("SLAB", box(0, 0, 480, 360)).plan().warnings
    assert warning.code == "odd-value" and 'units = "in" for 12.2 m' in warning.message


def test_too_many_vertices_are_refused_unless_their_layer_is_ignored(sheet):
    sheet.document.blocks.new("T").add_lwpolyline([(k, k % 2) for k in range(2000)])
    sheet.space.add_blockref("T", (0, 0), **on("TREES")).grid((200, 200), (1, 1))
    with pytest.raises(fs.InputError, match=r'2,000,000 vertices.*"TREES" = "ignore"'):
        sheet.plan()
    assert sheet.plan(layers={"TREES": "ignore"}).outline.area == 48


def test_every_entity_is_accounted_for(sheet, tmp_path):
    sheet.loop("COLUMN", square(4, 3)).line("COLUMN", (4, -1), (4, 7)).loop("COLUMN", square(14, 3))
    sheet.line("A-DOOR", (1, 1), (2, 1)).line("GRID", (0, 0), (1, 1)).space.add_text("C1", **on("COLUMN"))
    sheet.plan()
    result = fs.plan(fs.Slab(drawing=sheet.path, edges="simple", layers={"GRID": "ignore"}))
    found = Counter()
    for each in json.loads(result.to_json())["entities"]:
        found[each["layer"], each["reason"]] += each["count"]
    assert found == {
        ("SLAB", "the outline"): 1,
        ("COLUMN", "a column"): 1,
        ("COLUMN", "a grid line, a drop panel or an open shape"): 1,
        ("COLUMN", "it lies off the slab"): 1,
        ("COLUMN", "text or a dimension"): 1,
        ("A-DOOR", "nothing names its layer"): 1,
        ("GRID", "its layer is ignored"): 1,
    }
    assert "Left out of a layer in use" in [
        each.get_text() for each in result.plot().get_legend().get_texts()
    ]


def draw(space, layer, area, style):
    rings = [np.array(each.coords) for each in shapely.get_rings(shapely.get_parts(area))]
    if style == "hatch":
        hatch = space.add_hatch(**on(layer))
        for ring in rings:
            hatch.paths.add_polyline_path(ring[:-1])
    for ring in rings if style != "hatch" else ():
        if style == "loop":
            space.add_lwpolyline(ring[:-1], close=True, **on(layer))
        for start, end in pairwise(ring) if style == "lines" else ():
            space.add_line(start, end + 0.002 * (start - end) / np.linalg.norm(start - end), **on(layer))


@pytest.mark.parametrize("seed", range(36))
def test_a_random_floor_reads_back_in_any_style_place_and_unit(seed, tmp_path):
    random = np.random.default_rng(seed)
    width, depth = random.uniform(14, 40, 2)
    panels = [
        shapely.box(0, 0, width, depth / 2 + 1),
        shapely.box(0, depth / 2, width * random.uniform(0.6, 0.9), depth),
    ]
    hole, thickness = shapely.box(2, 2, *random.uniform(3, 5, 2)), round(random.uniform(0.15, 0.5), 2)
    path = np.array([(7, 5.5), (7, 2), (11, 2), (11 + random.uniform(0, 1.5), 6)])[: random.integers(2, 5)]
    wall = shapely.LineString(path)
    posts = [
        shapely.affinity.rotate(
            shapely.box(x, depth - 2, x + random.uniform(0.25, 0.8), depth - 1.6), random.uniform(0, 90)
        )
        for x in (1, 4, 7)
    ]
    code, unit = [(1, 0.0254), (4, 1e-3), (5, 0.01), (6, 1.0)][seed % 4]
    document, styles = ezdxf.new(units=code), random.choice(["loop", "lines", "hatch"], 4)
    block, prefix = document.blocks.new("floor"), "L2$0$" * (seed % 2)
    for each in panels if styles[0] != "lines" else [shapely.union_all(panels)]:
        draw(block, prefix + "SLAB", each, styles[0])
    draw(block, prefix + "OPENING", hole, styles[1])
    draw(block, prefix + "WALL", wall.buffer(thickness / 2, cap_style="flat", join_style="mitre"), styles[2])
    for each in posts:
        draw(block, prefix + "COLUMN", each, styles[3])
    block.add_line((-1, depth - 1.8), (width, depth - 1.8), **on(prefix + "COLUMN"))
    turn, shift = random.uniform(0, 2 * math.pi), random.uniform(-1, 1, 2) * 10 ** random.uniform(0, 5)
    insert = document.modelspace().add_blockref("floor", (0, 0))
    insert.transform(Matrix44.z_rotate(turn) @ Matrix44.translate(*shift, 0) @ Matrix44.scale(1 / unit))
    if seed % 3 == 0:
        insert.explode()
    document.saveas(tmp_path / "floor.dxf")
    plan = fs.Slab(drawing=tmp_path / "floor.dxf", edges="free", loads=[fs.Pressure("5 kPa")]).plan

    def placed(shape):
        return shapely.affinity.translate(
            shapely.affinity.rotate(shape, turn, (0, 0), use_radians=True), *shift
        )

    slab = shapely.union_all(panels).difference(hole)
    assert (plan.outline.area, plan.total_load()) == pytest.approx((slab.area, 5e3 * slab.area), rel=5e-4)
    assert held_as(plan, "wall").hausdorff_distance(placed(wall)) < 0.01
    assert [each.thickness for each in walls(plan)] == pytest.approx([thickness] * len(walls(plan)), abs=3e-3)
    found = shapely.union_all([each.footprint for each in plan.supports if each.footprint])
    assert found.hausdorff_distance(placed(shapely.union_all(posts))) < 0.01
    assert plan.warnings == plan.refusals == ()
