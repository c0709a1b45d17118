"""Meshes as programs write them, and damaged files of every kind."""

import math
import re
import struct

import numpy as np
import pytest
import pyvista
from sheets import Sheet, box
from support import codes, held_as

import fem_slab as fs

ASSEMBLY = """*Part, name=Slab
*Node
1,0,0
2,8,0
3,8,6
4,0,6
*Element, type=S4R
1,1,2,3,4
*Nset, nset=Set-1
2,3
*End Part
*Assembly, name=Assembly
*Instance, name=Slab-1, part=Slab
*End Instance
*Nset, nset=Set-1, instance=Slab-1
1,4
*Nset, nset=Tip
Slab-1.Set-1
*End Assembly
"""
CORNERS = [(0, 0), (5, 0), (5, 5), (0, 5)]


def gmsh(binary=False, partitioned=False):
    """A square with one named side, in version 4.1, whose nodes are parametric."""

    def row(kinds, *values):
        return struct.pack("=" + kinds, *values) if binary else " ".join(map(str, values)).encode() + b"\n"

    def section(name, *rows):
        return b"$%s\n%s\n$End%s\n" % (name, b"".join(rows).removesuffix(b"" if binary else b"\n"), name)

    extent, (line, area) = (0, 0, 0, 5, 5, 0), (7, 8) if partitioned else (1, 1)
    parts = [row("QQ", 1, 0), row("4Q", 0, 1, 1, 0)]
    parts += [
        row("3iQi6dQiQ", tag, dimension, 1, 1, 1, *extent, 1, dimension, 0)
        for dimension, tag in ((1, 7), (2, 8))
    ]
    return b"".join(
        [
            section(b"MeshFormat", b"4.1 %d 8\n" % binary, struct.pack("=i", 1) * binary),
            b'$PhysicalNames\n3\n1 1 "rim"\n1 5 "lost"\n2 2 "slab"\n$EndPhysicalNames\n',
            section(
                b"Entities", row("4Q", 0, 1, 1, 0), *(row("i6dQiQ", 1, *extent, 1, tag, 0) for tag in (1, 2))
            ),
            section(b"PartitionedEntities", *parts) * partitioned,
            section(
                b"Nodes",
                row("4Q", 1, 4, 1, 4),
                row("3iQ", 2, area, 1, 4),
                row("4Q", 1, 2, 3, 4),
                *(row("5d", x, y, 0, 0.3, 0.7) for x, y in CORNERS),
            ),
            section(
                b"Elements",
                row("4Q", 2, 2, 1, 2),
                row("3iQ", 1, line, 1, 1),
                row("3Q", 1, 1, 2),
                row("3iQ", 2, area, 3, 1),
                row("5Q", 2, 1, 2, 3, 4),
            ),
        ]
    )


@pytest.fixture
def read(tmp_path):
    def plan(name, content, edges="simple"):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return fs.Slab(mesh=tmp_path / name, edges=edges).plan

    return plan


@pytest.mark.parametrize(("name", "x"), [("Set-1", 0), ("Slab-1.Set-1", 8), ("Tip", 8)])
def test_a_parts_set_and_the_assemblys_stay_apart(name, x, read):
    assert held_as(read("a.inp", ASSEMBLY, {name: "clamped"}), "clamped").bounds == (x, 0, x, 6)


def test_cylindrical_nodes(read):
    text = "*NODE, SYSTEM=C\n1,2,0\n2,6,0\n3,6,30\n4,2,30\n*ELEMENT,TYPE=S4\n1,1,2,3,4\n"
    assert read("a.inp", text).outline.area == pytest.approx((36 - 4) * math.sin(math.radians(30)) / 2)


def test_a_point_mass_is_left_out_with_a_warning(read):
    plan = read(
        "a.inp",
        ASSEMBLY.replace("*Nset, nset=Set-1\n", "*Element, type=MASS, elset=Plant\n2,3\n*Nset, nset=Set-1\n"),
    )
    assert plan.outline.area == 48 and "skipped-entities" in codes(plan)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("partitioned", [False, True])
def test_parametric_and_partitioned_gmsh_files(binary, partitioned, read):
    plan = read("a.msh", gmsh(binary, partitioned), {"rim": "clamped"})
    assert (plan.outline.area, held_as(plan, "clamped").length, plan.warnings) == (25, 5, ())


def test_a_name_that_no_element_carries(read):
    with pytest.raises(fs.InputError, match="the name is there, but no element carries it"):
        read("a.msh", gmsh(), {"lost": "simple"})


def test_every_piece_of_a_vtu_file_counts(read):
    def piece(x):
        def array(name, text, more=""):
            kind = "Float64" if more else "UInt8" if name == "types" else "Int64"
            return f'<DataArray type="{kind}" Name="{name}" {more} format="ascii">{text}</DataArray>'

        points = array(
            "Points", " ".join(f"{a} {b} 0" for a, b in box(x, 0, x + 4, 6)), 'NumberOfComponents="3"'
        )
        cells = array("connectivity", "0 1 2 3") + array("offsets", "4") + array("types", "9")
        inner = f"<Points>{points}</Points><Cells>{cells}</Cells>"
        return f'<Piece NumberOfPoints="4" NumberOfCells="1">{inner}</Piece>'

    grid = f"<UnstructuredGrid>{piece(0)}{piece(4)}</UnstructuredGrid>"
    text = f'<VTKFile type="UnstructuredGrid" version="0.1">{grid}</VTKFile>'
    assert read("a.vtu", text).outline.area == 48


@pytest.mark.parametrize("binary", [False, True])
def test_what_pyvista_writes(binary, read, tmp_path):
    grid = pyvista.Plane(i_size=8, j_size=6, i_resolution=2, j_resolution=2)
    grid.cell_data["store"] = np.array([1, 0, 0, 0], dtype=np.int64)
    for each in (grid, grid.cast_to_unstructured_grid()):
        each.save(tmp_path / "a.vtk", binary=binary)
        assert read("a.vtk", None).outline.area == pytest.approx(48)


def damaged(text, random):
    words = re.split(r"([\s,]+)", text)
    for index in 2 * random.integers(0, len(words) // 2, random.integers(1, 4)):
        words[index] = random.choice(
            ["", "0", "-1", "7", "1e308", "nan", "99999", "x", words[2 * random.integers(len(words) // 2)]]
        )
    return "".join(words[: random.integers(len(words))] if random.random() < 0.1 else words)


@pytest.mark.parametrize("suffix", ["inp", "msh", "dxf", "csv"])
def test_a_damaged_file_gives_a_plan_or_a_named_refusal(suffix, tmp_path):
    random, path, outcomes = np.random.default_rng(1), tmp_path / f"a.{suffix}", set()
    head, text = (
        "",
        {
            "inp": ASSEMBLY,
            "msh": gmsh(partitioned=True).decode(),
            "csv": "thickness [mm], size[0], Note\n150, 5, a\n200, 6, b\n",
        }.get(suffix),
    )
    if suffix == "dxf":
        sheet = Sheet(tmp_path, version="R2000").loop("SLAB", box(0, 0, 8, 6)).loop("WALL", box(2, 1, 2.2, 5))
        sheet.loop("COLUMN", [(5, 3, 1), (5.4, 3, 1), (5.2, 2.9, 0)]).line(
            "OPENING", (6, 1), (7, 1), (7, 2), (6, 1)
        ).plan()
        head, entities, text = sheet.path.read_text().partition("ENTITIES\n")
        head, text = head + entities, text.partition("ENDSEC")[0] + "ENDSEC\n0\nEOF\n"
    for _ in range(60):
        path.write_text(head + damaged(text, random))
        try:
            if suffix == "csv":
                fs.study(
                    fs.read_case("floor-panel"),
                    lambda slab: slab.thickness,
                    cases=path,
                    workers=1,
                    progress=False,
                )
            else:
                fs.plan(fs.Slab(**{"drawing" if suffix == "dxf" else "mesh": path}, edges="simple")).to_json()
            outcomes.add("read")
        except fs.InputError as error:
            assert path.name in str(error) or "layers" in str(error) or "thickness" in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
