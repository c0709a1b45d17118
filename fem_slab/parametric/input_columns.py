"""The columns that say which case a row is: its varied values, in SI, under headings with their units."""

import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

from fem_slab import units
from fem_slab.slab.base import Description
from fem_slab.slab.dimensions import KEYS, dimension_of, last_key

_TEXTS = ("name", "case", "load_case", "bars", "grade", "code", "kind", "mesh", "drawing", "units")


def heading(name: str, unit: str) -> str:
    """A column's name, with its unit if it has one."""
    return f"{name} [{unit}]" if unit else name


def split_heading(column: str) -> tuple[str, str]:
    """The name and the unit in a heading."""
    match = re.fullmatch(r"(.*) \[([^\[\]]*)\]", str(column), re.DOTALL)
    return (match[1], match[2]) if match else (str(column), "")


def is_text(name: str) -> bool:
    """Whether a path leads to a word, which a table must not read as a number."""
    return last_key(name) in _TEXTS


def quantity(name: str, value: Any, known: bool = True) -> tuple[float, str] | None:
    """A value in SI with its unit, if it is a number. Unless the name is `known`, only the text has a say."""
    dimension = dimension_of(name) if known else None
    if isinstance(value, Real) and not isinstance(value, bool):
        if dimension:
            return float(value), dimension.si
        return value if isinstance(value, int) else float(value), ""
    if isinstance(value, str) and not is_text(name):
        for each in [dimension] if dimension else _guesses(value):
            with suppress(ValueError):
                return units.to_si(value, each), each.si
    return None


def _guesses(text: str) -> list[units.Dimension]:
    """The dimensions to try. Some share their SI unit's dimension, and only the spelling tells them apart."""
    if not re.match(r"\s*[-+.\d]+(e[-+]?\d+)?\s*[^-+.\d\s]", text, re.IGNORECASE):
        return []
    per_width = [units.MOMENT, units.BAR_AREA] if "/" in text else []
    return [*per_width, units.RATIO, *KEYS]


def input_cells(name: str, value: Any, known: bool = True) -> dict[str, Any]:
    """One cell for a number or a word, two for a pair, and one of text for anything larger."""
    if read := quantity(name, value, known):
        return {heading(name, read[1]): read[0]}
    parts = {}
    if isinstance(value, list | tuple) and len(value) == 2:
        parts = {f"{name}[{index}]": part for index, part in enumerate(value)}
    elif isinstance(value, Mapping) and set(value) == {"x", "y"}:
        parts = {f"{name}.{key}": value[key] for key in "xy"}
    if parts and all(quantity(name, part, known) for part in parts.values()):
        return {
            key: cell for path, part in parts.items() for key, cell in input_cells(path, part, known).items()
        }
    dimension = dimension_of(name) if known else None
    cell = value if value is None or isinstance(value, bool) else _text(value)
    return {heading(name, dimension.si if dimension else ""): cell}


def _text(value: Any) -> str:
    def plain(part: Any) -> Any:
        if isinstance(part, Description):
            return part.model_dump(exclude_defaults=True) or type(part).__name__
        return os.fspath(part) if isinstance(part, os.PathLike) else getattr(part, "__name__", str(part))

    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple) and value and all(isinstance(part, str) for part in value):
        return ", ".join(value)
    return json.dumps(value, default=plain, ensure_ascii=False, skipkeys=True).replace('"', "")
