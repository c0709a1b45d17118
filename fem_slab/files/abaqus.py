"""The nodes, elements and sets of an Abaqus input file.

meshio is not used here. Its reader keeps only the last block of nodes, gives a set named on an *ELEMENT
line to the wrong elements and ignores an instance's position, each without a word.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from fem_slab.arrays import Floats, Indices
from fem_slab.errors import InputError
from fem_slab.files.cells import CellMesh, Cells
from fem_slab.files.text import decode

_SHEET = re.compile(r"(?:CPS|CPEG?|S|M3D|R3D|SFM3D|DC2D|DS|STRI)([34689])\w*")
_BAR = re.compile(r"(?:T[23]D([23])|B[23]([123]))\w*")
_LUMPED = re.compile(r"MASS|ROTARYI|HEATCAP|(SPRING|DASHPOT)[12A]|CONN[23]D2|DCOUP[23]D")
_SHEETS = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_NOT_FOLLOWED = {"include", "ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "system"}
Rows = list[list[str]]


@dataclass
class _Part:
    """Nodes and elements with their own numbering."""

    nodes: dict[int, list[float]] = field(default_factory=dict)
    elements: dict[int, tuple[str, list[int]]] = field(default_factory=dict)
    sets: dict[tuple[str, str], set[int]] = field(default_factory=dict)  # by "nset" or "elset", and name

    def copy(self) -> "_Part":
        return _Part(dict(self.nodes), dict(self.elements), {key: set(ids) for key, ids in self.sets.items()})

    def members(self, kind: str, name: str) -> set[int]:
        key = next(
            (key for key in self.sets if (key[0], key[1].lower()) == (kind, name.lower())), (kind, name)
        )
        return self.sets.setdefault(key, set())

    def listed(self, kind: str, name: str, prefix: str) -> set[int]:
        """Those of a set that another one lists, with the instance's name before it or without."""
        known = {key[1].lower(): ids for key, ids in self.sets.items() if key[0] == kind}
        return known.get((prefix + name).lower(), known.get(name.lower(), set()))


def read_abaqus(content: bytes) -> CellMesh:
    """The mesh of a flat input file, or of an assembly with each instance in its place."""
    parts: dict[str, _Part] = {}
    placed = {"": _Part()}
    current = placed[""]
    own_sets: dict[str, str] = {}
    for keyword, options, rows in _blocks(decode(content)):
        if (keyword in _NOT_FOLLOWED and (rows or keyword != "system")) or "input" in options:
            raise InputError(
                f"its *{keyword.upper()} line is not followed; list all nodes and elements in one file"
            )
        if keyword == "part":
            current = parts[options["name"].lower()] = _Part()
        elif keyword == "instance":
            current = placed[options["name"].lower()] = parts[options["part"].lower()].copy()
            instance = options["name"]
            position = rows
        elif keyword in ("end part", "end instance"):
            if keyword == "end instance":
                _move(current, position)
                # From here on its sets go by the instance's name, and a bare name is the assembly's.
                own_sets |= {f"{instance}.{name}": name for _, name in current.sets}
                current.sets = {
                    (kind, f"{instance}.{name}"): ids for (kind, name), ids in current.sets.items()
                }
            current = placed[""]
        elif keyword == "node":
            nodes = {int(row[0]): _place(row[1:4], options.get("system", "R").upper()) for row in rows}
            current.nodes |= nodes
            if "nset" in options:
                current.members("nset", options["nset"]).update(nodes)
        elif keyword == "element":
            elements = _elements(options["type"].upper(), rows)
            current.elements |= elements
            if "elset" in options:
                current.members("elset", options["elset"]).update(elements)
        elif keyword in ("nset", "elset"):
            owner = placed[options["instance"].lower()] if "instance" in options else current
            prefix = options["instance"] + "." if "instance" in options else ""
            if owner is placed[""] and len(placed) > 1 and "generate" not in options:
                # An assembly's set may list Slab-1.5, or Slab-1.Edge.
                words = [word.strip('"') for row in rows for word in row if word]
                for name, part in placed.items():
                    if name and (own := [word for word in words if word.lower().startswith(f"{name}.")]):
                        listed = [[word[len(name) + 1 :] for word in own]]
                        part.members(keyword, options[keyword]).update(
                            _members(part, keyword, options, listed, f"{name}.")
                        )
                        words = [word for word in words if word not in own]
                rows = [words]
            owner.members(keyword, options[keyword]).update(_members(owner, keyword, options, rows, prefix))
    return _assemble(list(placed.values()), own_sets)


def _place(words: list[str], system: str) -> list[float]:
    """From rectangular, cylindrical or spherical coordinates, with angles in degrees."""
    first, second, third = [*(float(word or 0) for word in words), 0.0, 0.0, 0.0][:3]
    if system == "R":
        return [first, second, third]
    if system == "S":
        first, third = first * math.cos(math.radians(third)), first * math.sin(math.radians(third))
    elif system != "C":
        raise InputError(f"its nodes have SYSTEM={system[:20]}; use R, C or S")
    return [first * math.cos(math.radians(second)), first * math.sin(math.radians(second)), third]


def _blocks(text: str) -> Iterator[tuple[str, dict[str, str], Rows]]:
    """Each keyword with its options and its rows of values."""
    text = re.sub(r"^[ \t]*\*\*.*\n?", "", text, flags=re.MULTILINE)
    for block in re.split(r"^[ \t]*\*", text, flags=re.MULTILINE)[1:]:
        head, *lines = block.split("\n")
        while head.rstrip().endswith(",") and lines and "=" in lines[0]:
            head += lines.pop(0)
        keyword, *pairs = (item.partition("=") for item in head.split(","))
        options = {key.strip().lower(): value.strip().strip('"') for key, _, value in pairs}
        rows = [
            [word.strip() for word in line.strip().rstrip(",").split(",")] for line in lines if line.strip()
        ]
        yield keyword[0].strip().lower(), options, rows


def _elements(name: str, rows: Rows) -> dict[int, tuple[str, list[int]]]:
    if sheet := _SHEET.fullmatch(name):
        kind, order = _SHEETS[int(sheet[1])], list(range(int(sheet[1])))
    elif bar := _BAR.fullmatch(name):
        kind, order = ("line3", [0, 2, 1]) if bar[1] == "3" or bar[2] == "2" else ("line", [0, 1])
    elif _LUMPED.fullmatch(name):
        return {int(row[0]): (name, []) for row in rows}
    else:
        what = "solid elements" if name.startswith(("C3D", "SC")) else "elements of an unknown type"
        raise InputError(f"it has {what} ({name}); mesh the plan with triangles or quadrilaterals")
    if kind in _SHEETS.values():
        rows = np.reshape([word for row in rows for word in row], (-1, 1 + len(order))).tolist()
    return {int(row[0]): (kind, [int(row[1 + index]) for index in order]) for row in rows}


def _members(part: _Part, kind: str, options: dict[str, str], rows: Rows, prefix: str) -> set[int]:
    known = part.nodes if kind == "nset" else part.elements
    if "generate" in options:
        ranges = [range(int(row[0]), int(row[1]) + 1, int(row[2]) if row[2:] else 1) for row in rows]
        return {number for number in known if any(number in numbers for numbers in ranges)}
    if kind == "nset" and "elset" in options:
        return {
            node
            for element in part.listed("elset", options["elset"], prefix)
            for node in part.elements[element][1]
        }
    members: set[int] = set()
    for word in (word for row in rows for word in row if word):
        named = {int(word)} if word.isdigit() else part.listed(kind, word.strip('"'), prefix)
        if not named or not named <= known.keys():
            raise InputError(f"its set {options[kind]} lists {word}, which the file does not define")
        members |= named
    return members


def _move(part: _Part, rows: Rows) -> None:
    """Shift an instance by the first row, then turn it about the axis and by the angle of the second."""
    points: Floats = np.array(list(part.nodes.values())).reshape(-1, 3)
    for row in ([float(word) for word in row] for row in rows):
        if len(row) == 7:
            start, axis = np.array(row[:3]), np.subtract(row[3:6], row[:3])
            turn = Rotation.from_rotvec(row[6] * axis / np.linalg.norm(axis), degrees=True)
            points = start + turn.apply(points - start)
        else:
            points = points + [*row, 0.0][:3]
    part.nodes = dict(zip(part.nodes, points.tolist(), strict=True))


def _assemble(parts: list[_Part], own_sets: dict[str, str]) -> CellMesh:
    """An instance's own set also goes by its bare name, unless the assembly has a set of that name."""
    mesh = CellMesh(np.array([point for part in parts for point in part.nodes.values()]).reshape(-1, 3), [])
    taken = {name.lower() for part in parts for _, name in part.sets}
    bare, first = {name: short for name, short in own_sets.items() if short.lower() not in taken}, 0
    for part in parts:
        index = {number: first + place for place, number in enumerate(part.nodes)}
        first += len(index)
        mesh.cells += _cells([*part.elements.values()], index)
        for (kind, whole), numbers in part.sets.items():
            for name in {whole, bare.get(whole, whole)} if numbers else ():
                if kind == "elset":
                    mesh.cell_sets.setdefault(name, []).extend(
                        _cells([part.elements[n] for n in numbers], index)
                    )
                else:
                    nodes: Indices = np.array(
                        [*mesh.node_sets.get(name, ()), *(index[n] for n in numbers)], int
                    )
                    mesh.node_sets[name] = nodes
    mesh.skipped = tuple(
        sorted({kind for part in parts for kind, nodes in part.elements.values() if not nodes})
    )
    mesh.aliases = frozenset(bare)
    return mesh


def _cells(elements: list[tuple[str, list[int]]], index: dict[int, int]) -> list[Cells]:
    by_kind: dict[str, list[list[int]]] = {}
    for kind, nodes in elements:
        by_kind.setdefault(kind, []).append([index.get(node, -1) for node in nodes])
    return [Cells.of_type(kind, np.array(nodes)) for kind, nodes in by_kind.items() if nodes[0]]
