"""A mesh file's nodes, elements and groups, whatever its format."""

from dataclasses import dataclass, field

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.errors import InputError

# By meshio's name: the dimension, the number of corners, and the number of nodes inside each side.
_TYPES = {
    "vertex": (0, 1, 0),
    **{f"line{nodes if nodes > 2 else ''}": (1, 2, nodes - 2) for nodes in range(2, 7)},
    **{f"triangle{n}": (2, 3, inner) for n, inner in {"": 0, 6: 1, 7: 1, 10: 2, 15: 3, 21: 4}.items()},
    **{f"quad{n}": (2, 4, inner) for n, inner in {"": 0, 8: 1, 9: 1, 16: 2, 25: 3, 36: 4}.items()},
}
_SOLIDS = ("tetra", "hexa", "wedge", "pyramid", "polyhedron")


@dataclass(frozen=True)
class Cells:
    """Elements of one type."""

    dimension: int
    corners: Indices  # (elements, corners)
    paths: Indices  # (elements, nodes): the nodes in order along a line, or round an area

    @classmethod
    def of_type(cls, name: str, nodes: Indices) -> "Cells":
        """Elements with meshio's type name and node order: the corners, then the nodes inside each side."""
        nodes = np.asarray(nodes, dtype=np.int64)
        if name.startswith(_SOLIDS):
            raise InputError(
                f"it has solid elements ({name}); mesh the plan with triangles or quadrilaterals"
            )
        if name not in _TYPES and name != "polygon":
            raise InputError(f"its elements of type {name} are not known; use triangles or quadrilaterals")
        dimension, corners, inner = _TYPES.get(name, (2, nodes.shape[1], 0))
        order = []
        for corner in range(corners):
            first = corners + corner * inner
            order += [corner, *range(first, first + inner * (dimension == 2 or corner == 0))]
        return cls(dimension, nodes[:, :corners], nodes[:, order])

    def __getitem__(self, chosen: Indices | np.ndarray) -> "Cells":
        return Cells(self.dimension, self.corners[chosen], self.paths[chosen])


@dataclass
class CellMesh:
    """The content of a mesh file."""

    points: Floats  # (nodes, 2 or 3), in the file's units
    cells: list[Cells]
    cell_sets: dict[str, list[Cells]] = field(default_factory=dict)
    node_sets: dict[str, Indices] = field(default_factory=dict)
    skipped: tuple[str, ...] = ()
    aliases: frozenset[str] = frozenset()


def numbered_sets(
    tagged: list[tuple[int, Cells]], names: dict[tuple[int, int], str]
) -> dict[str, list[Cells]]:
    """Groups from tagged elements and the names of (dimension, tag).

    A group without a name goes by its number, or by "line 3" where an area or a point has that number too.
    """
    unnamed = {(cells.dimension, tag) for tag, cells in tagged} - names.keys()
    sets: dict[str, list[Cells]] = {}
    for tag, cells in tagged:
        shared = sum((dimension, tag) in unnamed for dimension in range(3)) > 1
        number = f"{('point', 'line', 'area')[cells.dimension]} {tag}" if shared else str(tag)
        sets.setdefault(names.get((cells.dimension, tag), number), []).append(cells)
    return sets


def by_tag(cells: Cells, tags: np.ndarray) -> list[tuple[int, Cells]]:
    """The elements split by their tags, without those whose tag is zero or less."""
    return [(int(tag), cells[tags == tag]) for tag in np.unique(tags) if tag > 0]
