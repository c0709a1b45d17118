"""The keys that take a slab's plan from a file: `mesh`, `drawing`, `units` and `layers`."""

import os
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator

from fem_slab import units
from fem_slab.errors import BadValueError, suggestion
from fem_slab.slab.edges import NameTable

Role = Literal["outline", "openings", "columns", "walls", "ignore"]
ROLES = ["outline", "openings", "columns", "walls", "ignore"]
THE_REST = "*"  # in `layers`: those that nothing else names or gives a role
MAX_MEGABYTES = 100
_ESCAPES = str.maketrans(
    {
        letter.encode().decode("unicode_escape"): f"/{letter[1]}"
        for letter in (r"\a", r"\b", r"\f", r"\n", r"\r", r"\t", r"\v")
    }
)


@dataclass(frozen=True)
class Source:
    """A file with what was read from it, so that a slab's copies and pickles never read it again."""

    path: Path
    checksum: int = field(repr=False)
    content: Any = field(compare=False, repr=False)

    def __fspath__(self) -> str:
        return str(self.path)

    __str__ = __fspath__


def _file(key: str) -> Callable[[Any], Source]:
    def read(value: Any) -> Source:
        from fem_slab.files.drawings import Drawing
        from fem_slab.files.dxf import read_drawing
        from fem_slab.files.meshes import read_mesh
        from fem_slab.files.text import read_bytes

        if isinstance(value, Source) and isinstance(value.content, Drawing) == (key == "drawing"):
            return value
        if not isinstance(value, str | os.PathLike):
            raise ValueError("expected a file's name in quotes")
        path = Path(value)
        # In "plans\floor.dxf", TOML and Python both read the backslash and the f as one control character.
        path = path if os.path.exists(path) else Path(str(path).translate(_ESCAPES))  # noqa: PTH110
        suffix = path.suffix.lower()
        if key == "mesh" and suffix in (".dxf", ".dwg"):
            raise ValueError("this is a drawing; give it as drawing, not as mesh")
        content = read_bytes(path, MAX_MEGABYTES)
        parsed = read_mesh(content, suffix) if key == "mesh" else read_drawing(content)
        return Source(path.resolve(), zlib.crc32(content), parsed)

    return read


def metres_in(unit: str) -> float:
    """The length of a file's unit."""
    return units.to_si(f"1 {unit}", units.LENGTH)


def _unit(value: Any) -> str:
    if not isinstance(value, str) or not value.strip().isalpha():
        raise ValueError('expected the name of a unit of length, such as "mm"')
    metres_in(value)
    return value.strip().lower()


def _roles(value: Any) -> NameTable:
    if not isinstance(value, Mapping):
        raise ValueError('expected a table from layers to what they hold, such as { S-COLS = "columns" }')
    roles = {}
    for layer, word in value.items():
        spelled = str(word).strip().lower()
        roles[str(layer)] = next((role for role in ROLES if role in (spelled, f"{spelled}s")), "")
        if not roles[str(layer)]:
            raise BadValueError(
                str(layer), word, f"not something that a layer holds; {suggestion(spelled, ROLES)}"
            )
    if roles.get(THE_REST, "ignore") != "ignore":
        raise BadValueError(THE_REST, value[THE_REST], 'the rest can only be "ignore"; name each other layer')
    return NameTable(roles)


_AS_PATH = PlainSerializer(os.fspath)
MeshSource = Annotated[Source, PlainValidator(_file("mesh"), json_schema_input_type=str), _AS_PATH]
DrawingSource = Annotated[Source, PlainValidator(_file("drawing"), json_schema_input_type=str), _AS_PATH]
FileUnit = Annotated[str, PlainValidator(_unit, json_schema_input_type=str)]
Layers = Annotated[
    Mapping[str, str],
    PlainValidator(_roles, json_schema_input_type=dict[str, Role]),
    PlainSerializer(lambda roles: dict(roles)),
]
