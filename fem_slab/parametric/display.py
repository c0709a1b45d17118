"""A study's columns as people read them: found by their bare names, and in engineering units."""

import re
from typing import TYPE_CHECKING, Any

from fem_slab.display import SI, Display, Rounding, rounded_down, rounded_up
from fem_slab.errors import BadValueError, suggestion
from fem_slab.parametric.input_columns import split_heading
from fem_slab.slab.dimensions import last_key, usual_kind

if TYPE_CHECKING:
    import pandas

_SHARES = ("links", "accuracy", "gap", "excess", "saving", "error_estimate", "_share", "_near_lines")
_PHRASES = {
    r"^size\[0\]$": "span in x",
    r"^size\[1\]$": "span in y",
    r"^(load|column|wall|beam|zone|opening|vehicle)s\[": r"\1[",
    r"_with_margin\.": " to provide, ",
    r"(^|own_face\.)(ratio|area|moment)\.": r"\1least \2, ",
    r"\b(least )?ratio(?= to|,)": r"\1steel ratio",
    r"\b(least )?area(?= to|,)": r"\1bar area",
    r"^own_face\.": "own face: ",
    r"\b(bottom|top)\.ratio": r"\1 steel ratio",
    r"\b(lower|upper)$": r"\1 bound",
    r"^remedy\.links$": "links",
    r"^reduction_factor$": "tension reduction Ft",
    r"^shear_reduction_factor$": "shear reduction Fs",
}
_ROUNDINGS: dict[str, Rounding] = {
    r"_with_margin|to_provide|\b(upper|utilisation)$": rounded_up,
    r"\b(lower|proven|load_factor)$": rounded_down,
}
_STEEL_RATIOS = ("ratio", "required", "to_provide", "least_total_ratio")


def find_column(table: "pandas.DataFrame", name: str, role: str) -> str:
    """The heading of a column, whether or not `name` has its unit."""
    bare = {split_heading(column)[0]: column for column in table.columns}
    if name not in table.columns and name not in bare:
        raise BadValueError(role, name, f"the table has no such column; {suggestion(str(name), list(bare))}")
    return name if name in table.columns else bare[name]


def usual_unit(column: str, show: Display = SI) -> tuple[float, str]:
    """The factor from a column's SI values to the unit that engineers use for them, and that unit."""
    name, unit = split_heading(column)
    key, parts, kind = last_key(name), name.split("."), usual_kind(name, unit)
    # A bare "ratio" is the user's own, and may be one of spans.
    is_steel = len(parts) > 1 and any(part.startswith(_STEEL_RATIOS) for part in parts[-2:])
    if not unit and (key.endswith(_SHARES) or is_steel or parts[-1].startswith("least_total_ratio")):
        kind = "ratio"
    return (show.value(1.0, kind), show.unit(kind)) if kind else (1.0, unit)


def display_of(table: "pandas.DataFrame") -> Display:
    """The units in which the study's slab is shown."""
    return Display(american=table.attrs.get("display") == "US")


def words(column: str) -> str:
    """A column's name as an engineer would say it: loads[0].pressure is "Load 0 pressure"."""
    name = split_heading(column)[0]
    if not re.fullmatch(r"[\w.\[\]]+", name):  # It is the user's own.
        return name
    for pattern, phrase in _PHRASES.items():
        name = re.sub(pattern, phrase, name)
    name = " ".join(re.sub(r"[_.\[\]]", " ", name).split())
    return name[:1].upper() + name[1:]


def label(column: str, show: Display) -> str:
    """The same with its usual unit."""
    unit = usual_unit(column, show)[1]
    return words(column) + (f" ({unit})" if unit else "")


def shown(column: str, cell: Any, show: Display, with_unit: bool = False) -> str:
    """A cell in its usual unit. Steel to provide is rounded up, and bounds outward."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, str | bool):
        return str(cell)
    scale, unit = usual_unit(column, show)
    directed = (rounding for mark, rounding in _ROUNDINGS.items() if re.search(mark, column))
    value, written = scale * cell, next(directed, format)
    digits = written(value, ",.0f" if abs(value) >= 9999.5 else ".4g")
    return f"{digits} {unit}".strip() if with_unit else digits
