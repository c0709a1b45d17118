"""Gmsh files, through meshio."""

import io
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from fem_slab.errors import InputError
from fem_slab.files.cells import CellMesh, Cells, by_tag, numbered_sets
from fem_slab.files.text import decode


def read_gmsh(content: bytes) -> CellMesh:
    """A Gmsh file of version 2.2 or 4.1, as text or binary."""
    header = re.search(rb"\$MeshFormat\s+(\S+) ([01]) (\d)", content[:10_000])
    if header is None:
        raise InputError("this is not a Gmsh mesh; save it from Gmsh in version 2.2 or 4.1")
    if not header[1].startswith((b"2", b"4.1")):
        raise InputError(f"Gmsh's version {decode(header[1])} cannot be read; save it in version 2.2 or 4.1")
    if b"$EndElements" not in content:
        raise InputError("the file is damaged or cut short; save it again")
    old, binary, size = header[1].startswith(b"2"), header[2] == b"1", int(header[3])
    # meshio keeps one group for each name and one name for each element, refuses a version 4.1 file with
    # elements outside all groups, and knows neither partitions nor parametric nodes. So those are read here.
    listed, rest = _replaced(content[header.start() :], b"PhysicalNames")
    entities, rest = _replaced(rest, b"Entities")
    partitions, rest = _replaced(rest, b"PartitionedEntities")
    section = b"ParametricNodes" if old else b"Nodes"
    if nodes := _replaced(rest, section)[0]:
        plain = _old_nodes(nodes, binary) if old else _plain_nodes(_Numbers(nodes, binary, size))
        rest = _replaced(rest, section, b"\n$Nodes\n" + plain + b"\n$EndNodes")[1]
    lines = re.findall(r'^\s*(\d)\s+(\d+)\s+"(.*)"', decode(listed), re.MULTILINE)
    names = {(int(dimension), int(tag)): name for dimension, tag, name in lines}
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "mesh")).write_bytes(rest)
        mesh = meshio.gmsh.read(copy)
    cells = [Cells.of_type(block.type, block.data) for block in mesh.cells]
    if old:
        tags = mesh.cell_data.get("gmsh:physical", [])
        tagged = [pair for block, tag in zip(cells, tags, strict=False) for pair in by_tag(block, tag)]
    else:
        groups = dict(_entity_groups(_Numbers(entities, binary, size), False)) if entities else {}
        groups |= dict(_entity_groups(_Numbers(partitions, binary, size), True)) if partitions else {}
        tagged = [
            (abs(tag), block)
            for block, entity in zip(cells, mesh.cell_data["gmsh:geometrical"], strict=True)
            for tag in groups.get((block.dimension, int(entity[0])), ())
        ]
    return CellMesh(mesh.points, cells, {name: [] for name in names.values()} | numbered_sets(tagged, names))


def _replaced(content: bytes, section: bytes, by: bytes = b"") -> tuple[bytes, bytes]:
    """The body of a section, and the file with something else in the section's place."""
    start, end = content.find(b"\n$" + section), content.find(b"\n$End" + section)
    if start < 0 or end < 0:
        return b"", content
    body = content[content.index(b"\n", start + 1) + 1 : end]
    return body, content[:start] + by + content[end + len(b"\n$End" + section) :]


class _Numbers:
    """Those of a section of version 4.1."""

    def __init__(self, body: bytes, binary: bool, size: int) -> None:
        self.count, self._binary = f"u{size}", binary
        self._stream, self._words = io.BytesIO(body), iter([] if binary else body.split())

    def take(self, kind: str, count: int) -> list[Any]:
        if self._binary:
            return list(
                np.frombuffer(self._stream.read(count * np.dtype(kind).itemsize), kind, count).tolist()
            )
        return [(float if kind == "f8" else int)(next(self._words)) for _ in range(count)]

    def tags(self) -> list[int]:
        """A count, and as many whole numbers."""
        return self.take("i4", *self.take(self.count, 1))

    def written(self, kind: str, values: list[Any]) -> bytes:
        return (
            np.array(values, kind).tobytes() if self._binary else " ".join(map(repr, values)).encode() + b"\n"
        )


def _entity_groups(numbers: _Numbers, partitioned: bool) -> Iterator[tuple[tuple[int, int], list[int]]]:
    """The physical tags of each (dimension, entity). A border between partitions belongs to no group."""
    if partitioned:
        numbers.take("i4", 2 * numbers.take(numbers.count, 2)[1])
    for dimension, entities in enumerate(numbers.take(numbers.count, 4)):
        for _ in range(entities):
            (entity,), parent = numbers.take("i4", 1), dimension
            if partitioned:
                parent = numbers.take("i4", 2)[0]
                numbers.tags()
            numbers.take("f8", 6 if dimension else 3)
            yield (dimension, entity), numbers.tags() * (parent == dimension)
            if dimension:
                numbers.tags()


def _plain_nodes(numbers: _Numbers) -> bytes:
    """The section without the nodes' places along their curves and surfaces."""
    head = numbers.take(numbers.count, 4)
    pieces, total = [numbers.written(numbers.count, head)], 0
    for _ in range(head[0]):
        (dimension, entity, parametric), (count,) = numbers.take("i4", 3), numbers.take(numbers.count, 1)
        tags, width = numbers.take(numbers.count, count), 3 + dimension * parametric
        places = np.reshape(numbers.take("f8", count * width), (count, width))[:, :3].ravel().tolist()
        pieces += [
            numbers.written("i4", [dimension, entity, 0]),
            numbers.written(numbers.count, [count, *tags]),
            numbers.written("f8", places),
        ]
        total += count
    if total != head[1]:
        raise InputError(
            "the file is damaged, since it does not hold the nodes that it counts; save it again"
        )
    return b"".join(pieces)


def _old_nodes(body: bytes, binary: bool) -> bytes:
    if binary:
        raise InputError("its nodes are parametric and binary; save it in version 4.1, or as text")
    return b"\n".join(b" ".join(line.split()[:4]) for line in body.splitlines())
