import math
import pickle
import shutil

import meshio
import numpy as np
import pytest
import shapely
from support import ROOT, codes, edge_words, held_as

import fem_slab as fs
from fem_slab.mesh.triangulation import triangulate
from fem_slab.structure.stability import require_held
from fem_slab.structure.supports import Support

MESHES = ROOT / "meshes"
STEEL = {"bottom": fs.Bars(moment=3e4), "top": fs.Bars(moment=3e4), "loads": [fs.Pressure(1e4)]}


def grid(nx=4, ny=2, *, at=(0, 0), size=1.0):
    """The points and the quadrilaterals of a rectangle."""
    points = np.array(
        [(at[0] + size * i, at[1] + size * j, 0.0) for j in range(ny + 1) for i in range(nx + 1)]
    )
    firsts = np.array([j * (nx + 1) + i for j in range(ny) for i in range(nx)])
    return points, firsts[:, None] + [0, 1, nx + 2, nx + 1]


@pytest.fixture
def read(tmp_path):
    def read(points, cells, *, point_data=None, cell_data=None, **keys):
        meshio.Mesh(points, cells, point_data, cell_data).write(tmp_path / "mesh.vtu")
        return fs.Slab(**{"mesh": tmp_path / "mesh.vtu", "edges": "simple"} | STEEL | keys)

    return read


@pytest.fixture
def read_text(tmp_path):
    def read_text(name, text, **keys):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return fs.Slab(**{"mesh": tmp_path / name, "edges": "simple"} | STEEL | keys)

    return read_text


def assert_same_plan(found, wanted):
    pairs = [(found.region, wanted.region)]
    pairs += [
        (held_as(found, kind), held_as(wanted, kind)) for kind in ("simple", "clamped", "wall", "column")
    ]
    pairs += [(a.region, b.region) for a, b in zip(found.parts, wanted.parts, strict=True)]
    pairs += [(a.geometry, b.geometry) for a, b in zip(found.loads, wanted.loads, strict=True)]
    for first, second in pairs:
        assert first.buffer(1e-6).covers(second)
        assert second.buffer(1e-6).covers(first)
    assert found.warnings == ()


@pytest.mark.parametrize(
    "name", ["floor.msh", "floor-binary.msh", "floor-2.2.msh", "floor-2.2-binary.msh", "floor.inp"]
)
def test_the_floor_has_one_plan_in_every_format(name):
    slab = fs.read_case(MESHES / "floor-mesh.toml").replace(mesh=MESHES / name)
    assert_same_plan(slab.plan, fs.read_case(MESHES / "floor.toml").plan)
    points, triangles = slab.plan.given_mesh
    assert shapely.area(shapely.polygons(points[triangles])).sum() == pytest.approx(66)


def test_the_floor_has_the_same_plan_as_a_drawing():
    assert_same_plan(*(fs.read_case(MESHES / name).plan for name in ("floor-drawing.toml", "floor.toml")))


def test_gmsh_groups_in_a_vtk_file_go_by_number():
    edges = {"6": "clamped", "7": "simple", "5": "simple"}
    plan = fs.Slab(mesh=MESHES / "floor.vtk", units="mm", edges=edges, **STEEL).plan
    assert {s.kind: s.geometry.length for s in plan.supports} == pytest.approx(
        {"clamped": 7, "simple": 17, "wall": 3.5}
    )


def test_a_slab_keeps_its_mesh_when_the_file_is_gone(tmp_path):
    slab = fs.read_case(MESHES / "floor-mesh.toml").replace(mesh=shutil.copy(MESHES / "floor.msh", tmp_path))
    (tmp_path / "floor.msh").unlink()
    assert pickle.loads(pickle.dumps(slab)).with_steel_scaled(2).plan.outline.area == pytest.approx(66)


def test_a_mesh_in_millimetres_is_not_read_as_metres():
    with pytest.raises(fs.InputError, match='11000 long and states no unit; add units = "mm"'):
        fs.read_case(MESHES / "floor-mesh.toml").replace(units=None)
    with pytest.raises(fs.InputError, match=r'0\.006 m long; give its true unit, such as units = "m"'):
        fs.Slab(mesh=MESHES / "round.msh", units="mm", edges="simple")


def test_a_misspelt_group_is_refused_and_a_forgotten_one_is_named():
    slab = fs.read_case(MESHES / "floor-mesh.toml")
    with pytest.raises(fs.InputError, match="no group of this name; did you mean beams"):
        slab.replace(edges={"beam": "simple"})
    (warning,) = slab.replace(edges={"CORE": "clamped"}, walls=[]).plan.warnings
    assert "not used: wall, beams" in warning.message


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"edges": {"wall": "clamped"}}, "only the slab's edge can be clamped"),
        ({"edges": {"column": "clamped"}}, r'\[\[column\]\] at = "column"'),
        ({"edges": ["simple"] * 5}, "a table from group names"),
        ({"loads": [fs.Pressure(1e4, region="wall")]}, "has no areas"),
    ],
)
def test_a_group_of_the_wrong_kind_is_refused(changes, cause):
    with pytest.raises(fs.InputError, match=cause):
        fs.read_case(MESHES / "floor-mesh.toml").replace(**changes)


def test_groups_carry_line_loads_and_forces():
    loads = [fs.LineLoad("2 kN/m", along="beams"), fs.Force("30 kN", at="store")]
    plan = fs.read_case(MESHES / "floor-mesh.toml").replace(loads=loads).plan
    assert [load.total for load in plan.loads] == pytest.approx([34e3, 30e3])


def test_second_order_elements_give_their_curved_outline():
    plan = fs.Slab(mesh=MESHES / "round.msh", edges={"rim": "clamped"}, **STEEL).plan
    assert plan.outline.area == pytest.approx(32 * 9 * math.sin(math.pi / 32))
    assert plan.held_along(Support.is_clamped_edge).length == pytest.approx(plan.outline.length)


def test_a_node_that_no_element_uses_is_dropped(read):
    points, quads = grid()
    mesh = triangulate(read(np.vstack([points, [9e9, 1, 7]]), [("quad", quads)]).plan)
    assert mesh.grid.p.shape[1] == len(np.unique(mesh.grid.t)) == 15 + 8


def test_triangles_and_quadrilaterals_both_count(read):
    points, quads = grid()
    cells = [("quad", quads[:3]), ("triangle", quads[3:, :3]), ("triangle", quads[3:, [0, 2, 3]])]
    assert triangulate(read(points, cells).plan).areas.sum() == pytest.approx(8)


def test_node_order_and_element_direction_do_not_change_the_triangles(read):
    def triangles(slab):
        return sorted(map(tuple, triangulate(slab.plan).centres.round(9)))

    points, quads = grid()
    random = np.random.default_rng(1)
    order = random.permutation(len(points))
    mixed = [
        np.roll(quad, random.integers(4))[:: random.choice([1, -1])] for quad in np.argsort(order)[quads]
    ]
    assert triangles(read(points[order], [("quad", mixed)])) == triangles(read(points, [("quad", quads)]))


@pytest.mark.parametrize("miss", [0, 1e-7, 1e-4])
def test_coincident_nodes_are_merged(miss, read):
    (left, quads), (right, _) = grid(2, 2), grid(2, 2, at=(2 + miss, 0))
    plan = read(np.vstack([left, right]), [("quad", np.vstack([quads, quads + 9]))]).plan
    assert (plan.outline.length, plan.warnings) == (pytest.approx(12, abs=1e-3), ())
    assert len(plan.given_mesh[0]) == 15 + 8


@pytest.mark.parametrize("turn", [0, 0.3])
@pytest.mark.parametrize("start", [2, 2.0001, 1.5])
def test_pieces_whose_nodes_do_not_match_are_joined_with_a_warning(start, turn, read):
    (left, coarse), (right, fine) = grid(1, 1, size=2), grid(3, 3, at=(start, 0), size=2 / 3)
    points = np.vstack([left, right])
    points[:, :2] = points[:, :2] @ [[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]]
    plan = read(points, [("quad", np.vstack([coarse, fine + 4]))]).plan
    assert plan.outline.length == pytest.approx(2 * (start + 4), abs=1e-3)
    assert (codes(plan), plan.given_mesh) == ({"mesh-repaired"}, None)


def test_a_piece_that_is_not_joined_is_named(read):
    (left, quads), (right, _) = grid(2, 2), grid(2, 2, at=(2.01, 0))
    points = np.vstack([left, right])
    root = {"root": (points[:, 0] == 0) * 1}
    plan = read(
        points, [("quad", np.vstack([quads, quads + 9]))], point_data=root, edges={"root": "clamped"}
    ).plan
    assert codes(plan) == {"separate-pieces"}
    with pytest.raises(fs.NoAnswerError, match=r"piece round \(3.01, 1\)"):
        require_held(plan)


def test_a_narrow_slit_gets_a_warning(read):
    points, quads = grid()
    quads[2, 0] = len(points)
    assert "narrow-gap" in codes(read(np.vstack([points, [2.003, 0, 0]]), [("quad", quads)]).plan)


def test_a_node_set_becomes_edges_walls_and_points_without_cutting_corners(read):
    points, quads = grid(6, 3)
    x, y, _ = points.T
    held = {"held": ((x == 0) | (y == 0) | (x == 3) | ((x == 6) & (y == 3))) * 1}
    cells = [("triangle", np.vstack([quads[:, [0, 1, 3]], quads[:, 1:]]))]
    plan = read(points, cells, point_data=held, edges={"held": "simple"}).plan
    assert {s.kind: s.geometry.length for s in plan.supports} == pytest.approx(
        {"simple": 9, "wall": 3, "point": 0}
    )


def test_whole_numbers_on_vtk_cells_make_regions(read):
    points, quads = grid()
    material = {"material": [np.array([1, 2, 2, 2, 1, 1, 1, 1])]}
    slab = read(points, [("quad", quads)], cell_data=material, loads=[fs.Pressure(1e4, region="material=2")])
    assert slab.plan.loads[0].geometry.equals(shapely.box(1, 0, 4, 1))


def test_a_rectangular_mesh_without_groups_takes_compass_names(read):
    points, quads = grid(at=(4e6, 5e5))
    edges = {"south": "clamped", "east": "free", "north": "simple", "west": "free"}
    assert edge_words(read(points, [("quad", quads)], edges=edges).plan) == edges


GMSH = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 1 "板 edge"\n2 1 "板 edge"\n$EndPhysicalNames
$Nodes\n4\n10 0 0 3\n20 4 0 3\n30 4 2 3\n40 0 2 3\n$EndNodes
$Elements\n5\n1 1 2 1 1 10 20\n2 1 2 2 2 20 30\n3 15 2 2 3 40
4 2 2 1 1 10 20 30\n5 2 2 3 1 10 30 40\n$EndElements
"""


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "gb18030"])
def test_gmsh_groups_that_share_a_name_or_a_number_all_survive(codec, read_text):
    edges = {"板 edge": "clamped", "line 2": "simple", "point 2": "simple"}
    content = GMSH.replace("\n", "\r\n").encode(codec)
    plan = read_text("a.MSH", content, edges=edges, loads=[fs.Pressure(1e4, region="板 edge")]).plan
    assert {s.kind: s.geometry.length for s in plan.supports} == {"clamped": 4, "simple": 2, "point": 0}
    assert plan.loads[0].total == 4e4


ASSEMBLY = """*Heading
** Two instances of one part, the second shifted and turned.
*Part, name=Bay
*Node
1, 0., 0.
2, 2., 0.
3, 2., 2.
4, 0., 2.
*Node
5, 1., 0.
6, 2., 1.
7, 1., 2.
8, 0., 1.
*Element, type=cps8r
1, 1, 2, 3, 4,
 5, 6, 7, 8
*End Part
*Assembly, name=Assembly
*Instance, name=Bay-1, part=Bay
*End Instance
*Instance, name=Bay-2, part=Bay
 2., 0., 0.
 3., 1., 0., 3., 1., 1., 180.
*End Instance
*Nset, nset=Ends, instance=Bay-1
1, 4,
** more
8
*Nset, nset=Ends, instance=Bay-2, generate
4, 8, 4
*Nset, nset=ENDS, instance=Bay-2
1
*Elset, elset=Ends, instance=Bay-2
1
*End Assembly
"""


def test_an_abaqus_assembly_keeps_its_instances_and_its_sets(read_text):
    slab = read_text("a.inp", ASSEMBLY, edges={"ends": "simple"}, loads=[fs.Pressure(1e4, region="Ends")])
    assert edge_words(slab.plan) == {"south": "free", "east": "simple", "north": "free", "west": "simple"}
    assert slab.plan.loads[0].geometry.bounds == pytest.approx((2, 0, 4, 2))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.msh", GMSH.replace("4 2 2 1 1 10 20 30", "4 4 2 1 1 10 20 30 40"), r"solid elements \(tetra\)"),
        ("a.msh", GMSH.replace("4 2 2 1 1", "4 999 2 1 1"), "element that is not known"),
        ("a.msh", GMSH.replace("10 30 40", "10 30 35"), "a node that the file does not define"),
        ("a.msh", GMSH.replace("40 0 2 3", "40 0 2 5"), "z runs from 3 to 5"),
        ("a.msh", GMSH.replace("40 0 2 3", "40 nan 2 3"), "not finite"),
        ("a.msh", GMSH.replace("$Elements\n5", "$Elements\n2"), "no triangles or quadrilaterals"),
        ("a.msh", GMSH[:-13], "cut short"),
        ("a.msh", GMSH.replace("2.2 0", "4 0"), "version 4 cannot be read"),
        ("a.msh", "a shopping list", "not a Gmsh mesh"),
        ("a.msh", (MESHES / "floor-binary.msh").read_bytes()[:9000], "damaged"),
        ("a.vtk", (MESHES / "floor.vtk").read_text().replace("\n9\n", "\n99\n"), "not known"),
        ("a.vtu", "<html>", "damaged"),
        ("a.inp", ASSEMBLY.replace("cps8r", "C3D8"), r"solid elements \(C3D8\)"),
        ("a.inp", ASSEMBLY.replace("cps8r", "U1"), r"unknown type \(U1\)"),
        ("a.inp", ASSEMBLY.replace("1, 4,\n*", "1, 44,\n*"), "set Ends lists 44"),
        ("a.inp", ASSEMBLY.replace("1, 1, 2, 3, 4", "1, 1, 3, 2, 4"), "crosses itself"),
        ("a.inp", "*Include, input=nodes.inp", r"\*INCLUDE"),
        ("a.stl", "solid", "must end in .msh"),
        ("a.dxf", "0", "give it as drawing"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mesh_that_cannot_serve_is_refused_with_its_cause(name, text, cause, read_text, capfd):
    with pytest.raises(fs.InputError, match=f"mesh = .*{cause}"):
        read_text(name, text)
    assert capfd.readouterr() == ("", "")


def test_a_missing_or_oversized_mesh_is_refused(tmp_path):
    with pytest.raises(fs.InputError, match="no such file"):
        fs.Slab(mesh=tmp_path / "big.msh", edges="simple")
    with (tmp_path / "big.msh").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(fs.InputError, match="limit of 100 MB"):
        fs.Slab(mesh=tmp_path / "big.msh", edges="simple")
