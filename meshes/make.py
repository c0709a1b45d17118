"""Write the sample meshes and drawings beside this file: python meshes/make.py

It needs Gmsh's Python module (pip install gmsh), which fem-slab itself does not use.
"""

import os
from pathlib import Path

import ezdxf
import gmsh

# The floor of floor.toml, in mm.
OUTLINE = [(0, 0), (10000, 0), (11000, 4000), (7000, 7000), (0, 7000)]
EDGES = {"core": [4], "beams": [0, 3]}  # the sides in each group
STAIRS = [(1000, 4500), (3000, 4500), (3000, 6000), (1000, 6000)]
WALL = [(4000, 0), (4000, 3500)]
COLUMN = [(7800, 3800), (8200, 3800), (8200, 4200), (7800, 4200)]
HEAD = [(7000, 3000), (9000, 3000), (9000, 5000), (7000, 5000)]
STORE = [(5000, 500), (7000, 500), (7000, 2500), (5000, 2500)]


def side(index):
    return OUTLINE[index], OUTLINE[(index + 1) % len(OUTLINE)]


def floor_meshes():
    """The floor in each format. The store is meshed with quadrilaterals, and the rest with triangles."""
    occ = gmsh.model.occ

    def area(corners):
        points = [occ.addPoint(x, y, 0) for x, y in corners]
        lines = [occ.addLine(a, b) for a, b in zip(points, points[1:] + points[:1], strict=True)]
        return 2, occ.addPlaneSurface([occ.addCurveLoop(lines)])

    def line(ends):
        return 1, occ.addLine(*(occ.addPoint(x, y, 0) for x, y in ends))

    slab = occ.cut([area(OUTLINE)], [area(STAIRS)])[0]
    named = [("column", area(COLUMN)), ("head", area(HEAD)), ("store", area(STORE)), ("wall", line(WALL))]
    named += [(name, line(side(index))) for name, sides in EDGES.items() for index in sides]
    pieces = occ.fragment(slab, [entity for _, entity in named])[1]
    occ.synchronize()
    groups = {}
    for name, entities in zip(["slab", *(name for name, _ in named)], pieces, strict=True):
        groups.setdefault(name, []).extend(entities)
    for name, entities in groups.items():
        gmsh.model.addPhysicalGroup(entities[0][0], [tag for _, tag in entities], name=name)
    gmsh.model.mesh.setRecombine(*groups["store"][0])
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1000)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.option.setNumber("Mesh.SaveGroupsOfNodes", 1)
    gmsh.model.mesh.generate(2)
    for name, version, binary in [
        ("floor.msh", 4.1, 0),
        ("floor-binary.msh", 4.1, 1),
        ("floor-2.2.msh", 2.2, 0),
        ("floor-2.2-binary.msh", 2.2, 1),
        ("floor.inp", 4.1, 0),
        ("floor.vtk", 4.1, 0),
    ]:
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        gmsh.write(name)


def round_mesh():
    """A disc of 3 m radius in second-order triangles, in m, saved with the elements outside all groups."""
    gmsh.clear()
    gmsh.model.occ.addDisk(0, 0, 0, 3, 3)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(1, [1], name="rim")
    for option, value in {"MeshSizeMax": 0.6, "ElementOrder": 2, "SaveAll": 1}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(2)
    gmsh.write("round.msh")


def drawings():
    """The floor, with its column as a block and its wall as a rectangle, and the disc."""
    document = ezdxf.new(units=ezdxf.units.MM)
    space = document.modelspace()
    for layer, corners in {"SLAB": OUTLINE, "OPENINGS": STAIRS, "HEAD": HEAD, "STORE": STORE}.items():
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    for layer, sides in EDGES.items():
        for index in sides:
            space.add_line(*side(index), dxfattribs={"layer": layer.upper()})
    (x, south), (_, north) = WALL
    faces = [(x - 100, south), (x + 100, south), (x + 100, north), (x - 100, north)]
    space.add_lwpolyline(faces, close=True, dxfattribs={"layer": "WALLS"})
    document.blocks.new("C400").add_lwpolyline([(x - 8000, y - 4000) for x, y in COLUMN], close=True)
    space.add_blockref("C400", (8000, 4000), dxfattribs={"layer": "COLUMNS"})
    space.add_text("First floor", height=300, dxfattribs={"layer": "NOTES", "insert": (0, 7300)})
    document.saveas("floor.dxf")

    document = ezdxf.new(units=ezdxf.units.M)
    document.modelspace().add_circle((0, 0), 3, dxfattribs={"layer": "SLAB"})
    document.saveas("round.dxf")


def office():
    """Two floors on one sheet, as an office might draw them."""
    document = ezdxf.new(units=ezdxf.units.MM)
    floor = document.blocks.new("FLOOR")

    def draw(layer, *points, close=False):
        floor.add_lwpolyline(points, close=close, dxfattribs={"layer": f"Frame$0${layer}"})

    def box(layer, x0, y0, x1, y1):
        draw(layer, (x0, y0), (x1, y0), (x1, y1), (x0, y1), close=True)

    box("S-FLOR", 0, 0, 13000, 7000)
    box("S-FLOR", 0, 6500, 7000, 12000)
    for x, y in [
        (500, 500),
        (6500, 500),
        (12500, 500),
        (500, 6500),
        (12500, 6500),
        (500, 11500),
        (6500, 11500),
    ]:
        box("S-CONC-COLS", x - 200, y - 200, x + 200, y + 200)
    for along in (500, 6500):
        draw("S-CONC-COLS", (-1000, along), (14000, along))
        draw("S-CONC-COLS", (along, -1000), (along, 13000))
    inner = [(6750, 5800), (6750, 3850), (4850, 3850), (4850, 5800)]
    draw("S-CORE", (4600, 5800), (4600, 3600), (7000, 3600), (7000, 5800), *inner, close=True)
    box("S-SHAFT", 5100, 4100, 6500, 5600)
    for x in (8500, 10500):
        box("A-FURN", x, 2000, x + 800, 3600)
    for x in (0, 30000):
        document.modelspace().add_blockref("FLOOR", (x, 0))
    document.saveas("../fem_slab/examples/office.dxf")


if __name__ == "__main__":
    os.chdir(Path(__file__).parent)
    ezdxf.options.write_fixed_meta_data_for_testing = True
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    floor_meshes()
    round_mesh()
    gmsh.finalize()
    drawings()
    office()
