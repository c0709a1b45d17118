"""VTK files, through PyVista."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fem_slab.arrays import Indices
from fem_slab.errors import InputError
from fem_slab.files.cells import CellMesh, Cells, by_tag, numbered_sets

_GMSH_TAGS = ("CellEntityIds", "gmsh:physical")
_MOST_VALUES = 100  # An array with more values than this numbers the elements and does not group them.
_TYPES = {
    "VERTEX": "vertex",
    "LINE": "line",
    "QUADRATIC_EDGE": "line3",
    "CUBIC_LINE": "line4",
    "TRIANGLE": "triangle",
    "QUADRATIC_TRIANGLE": "triangle6",
    "BIQUADRATIC_TRIANGLE": "triangle7",
    "QUAD": "quad",
    "PIXEL": "quad",
    "QUADRATIC_QUAD": "quad8",
    "BIQUADRATIC_QUAD": "quad9",
    "POLYGON": "polygon",
}


def read_vtk(content: bytes) -> CellMesh:
    """A grid in VTK's legacy or XML form, whose arrays of whole numbers give the groups."""
    grid = _grid(content)
    blocks = list(_blocks(grid))
    found = CellMesh(np.array(grid.points, dtype=float), [cells for cells, _ in blocks])
    for array, values in _arrays(grid.cell_data):
        if array in _GMSH_TAGS:
            tagged = [pair for cells, own in blocks for pair in by_tag(cells, values[own])]
            names = {(int(v[1]), int(v[0])): name for name, v in grid.field_data.items() if np.size(v) == 2}
            found.cell_sets |= numbered_sets(tagged, names)
        for name, value in _groups(array, values).items():
            chosen = [cells[values[own] == value] for cells, own in blocks]
            found.cell_sets[name] = [cells for cells in chosen if len(cells.corners)]
    for array, values in _arrays(grid.point_data):
        for name, value in _groups(array, values).items():
            found.node_sets[name] = np.flatnonzero(values == value)
    return found


def _grid(content: bytes) -> Any:
    import pyvista

    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "mesh.vtk" if content.startswith(b"# vtk") else "mesh.vtu")
        copy.write_bytes(content)
        # VTK only logs a fault, and goes on with what it has.
        caught = pyvista.VtkErrorCatcher(send_to_logging=False)
        with pyvista.vtk_verbosity("off"), caught:
            grid = pyvista.read(copy)
    if caught.events or not grid.n_points:
        raise InputError("the file is damaged or cut short; save it again")
    return grid.cast_to_unstructured_grid()


def _blocks(grid: Any) -> Iterator[tuple[Cells, Indices]]:
    """The cells of each type and size, with their numbers."""
    import pyvista

    counts, nodes = np.diff(grid.offset), np.asarray(grid.cell_connectivity)
    for kind, count in np.unique(np.column_stack([grid.celltypes, counts]), axis=0).tolist():
        own, name = np.flatnonzero((grid.celltypes == kind) & (counts == count)), pyvista.CellType(kind).name
        order = [0, 1, 3, 2] if name == "PIXEL" else np.arange(count)
        name = _TYPES.get(name, name.lower().removeprefix("quadratic_"))
        yield Cells.of_type(name, nodes[grid.offset[own, None] + order]), own


def _arrays(data: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Those with one number for each cell or point."""
    for name in data:
        values = np.asarray(data[name])
        if values.dtype.kind in "biuf" and values.size == len(values):
            yield name, values.ravel()


def _groups(array: str, values: np.ndarray) -> dict[str, int]:
    """The groups that an array marks, each with its value. One of zeros and ones is a single group."""
    distinct = np.unique(values).astype(float)
    if (
        array.startswith(("gmsh:", "vtk", *_GMSH_TAGS))
        or len(distinct) > _MOST_VALUES
        or (distinct % 1).any()
    ):
        return {}
    if set(distinct) <= {0, 1}:
        return {array: 1} if 1 in distinct else {}
    return {f"{array}={value:.0f}": int(value) for value in distinct}
