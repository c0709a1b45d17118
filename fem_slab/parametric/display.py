"""A study's columns as people read them: found by their bare names, and in engineering units."""

from typing import TYPE_CHECKING, Any

from fem_slab.display import SI, Display, Kind, rounded_up
from fem_slab.errors import BadValueError, suggestion
from fem_slab.parametric.input_columns import last_key, split_heading

if TYPE_CHECKING:
    import pandas

_KINDS: dict[str, Kind] = {
    "m": "length", "m^2": "area", "Pa": "pressure", "N": "force", "N/m": "line load", "N*m": "work",
    "N*m/m": "moment", "m^2/m": "bar area", "kg/m^3": "density",
}  # fmt: skip
_STRESSES: dict[str, Kind] = {
    "fc": "stress",
    "ft": "stress",
    "fy": "stress",
    "cohesion": "stress",
    "e": "modulus",
}
_SMALL_LENGTHS = ("thickness", "cover", "diameter", "axis", "topping", "deflection", "max_deflection", "w")
_SHARES = ("error_estimate", "accuracy", "gap", "shear_share", "excess", "work_near_lines", "area_near_lines")
_STEEL_RATIOS = ("ratio", "required", "least_total_ratio")


def find_column(table: "pandas.DataFrame", name: str, role: str) -> str:
    """The heading of a column, whether or not `name` has its unit."""
    bare = {split_heading(column)[0]: column for column in table.columns}
    if name not in table.columns and name not in bare:
        raise BadValueError(role, name, f"the table has no such column; {suggestion(str(name), list(bare))}")
    return name if name in table.columns else bare[name]


def usual_unit(column: str, show: Display = SI) -> tuple[float, str]:
    """The factor from a column's SI values to the unit that engineers use for them, and that unit."""
    name, unit = split_heading(column)
    key, parts, kind = last_key(name), name.split("."), _KINDS.get(unit)
    # A bare "ratio" is the user's own, and may be one of spans.
    is_steel = len(parts) > 1 and any(part.startswith(_STEEL_RATIOS) for part in parts[-2:])
    if unit == "Pa":
        kind = _STRESSES.get(key, kind)
    elif unit == "m" and key in _SMALL_LENGTHS:
        kind = "depth"
    elif not unit and (key in _SHARES or is_steel or parts[-1].startswith("least_total_ratio")):
        kind = "ratio"
    return (show.value(1.0, kind), show.unit(kind)) if kind else (1.0, unit)


def display_of(table: "pandas.DataFrame") -> Display:
    """The units in which the study's slab is shown."""
    return Display(american=table.attrs.get("display") == "US")


def label(column: str, show: Display) -> str:
    """A heading with its usual unit."""
    unit = usual_unit(column, show)[1]
    return split_heading(column)[0] + (f" ({unit})" if unit else "")


def shown(column: str, cell: Any, show: Display, with_unit: bool = False) -> str:
    """A cell in its usual unit. Steel to provide is rounded up."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, str | bool):
        return str(cell)
    scale, unit = usual_unit(column, show)
    value, written = scale * cell, rounded_up if "_with_margin" in column else format
    digits = written(value, ",.0f" if abs(value) >= 9999.5 else ".4g")
    return f"{digits} {unit}".strip() if with_unit else digits
