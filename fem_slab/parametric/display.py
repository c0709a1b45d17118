"""A study's columns as people read them: found by their bare names, and in engineering units."""

from typing import TYPE_CHECKING, Any

from fem_slab.errors import BadValueError, suggestion
from fem_slab.parametric.input_columns import last_key, split_heading

if TYPE_CHECKING:
    import pandas

_USUAL = {
    "Pa": (1e-3, "kPa"),
    "N": (1e-3, "kN"),
    "N/m": (1e-3, "kN/m"),
    "N*m": (1e-3, "kN·m"),
    "N*m/m": (1e-3, "kN·m/m"),
    "m^2/m": (1e6, "mm²/m"),
    "m^2": (1.0, "m²"),
    "kg/m^3": (1.0, "kg/m³"),
}
_STRESSES = dict.fromkeys(("fc", "ft", "fy", "cohesion"), (1e-6, "MPa")) | {"e": (1e-9, "GPa")}
_SMALL_LENGTHS = ("thickness", "cover", "diameter", "axis", "topping", "deflection", "max_deflection", "w")
_SHARES = ("error_estimate", "accuracy", "gap", "shear_share", "excess", "work_near_lines", "area_near_lines")
_STEEL_RATIOS = ("ratio", "required", "least_total_ratio")


def find_column(table: "pandas.DataFrame", name: str, role: str) -> str:
    """The heading of a column, whether or not `name` has its unit."""
    bare = {split_heading(column)[0]: column for column in table.columns}
    if name not in table.columns and name not in bare:
        raise BadValueError(role, name, f"the table has no such column; {suggestion(str(name), list(bare))}")
    return name if name in table.columns else bare[name]


def usual_unit(column: str) -> tuple[float, str]:
    """The factor from a column's SI values to the unit that engineers use for them, and that unit."""
    name, unit = split_heading(column)
    key = last_key(name)
    if unit == "Pa" and key in _STRESSES:
        return _STRESSES[key]
    if unit == "m" and key in _SMALL_LENGTHS:
        return 1e3, "mm"
    # A bare "ratio" is the user's own, and may be one of spans.
    parts = name.split(".")
    is_steel = len(parts) > 1 and any(part.startswith(_STEEL_RATIOS) for part in parts[-2:])
    if not unit and (key in _SHARES or is_steel or parts[-1].startswith("least_total_ratio")):
        return 100.0, "%"
    return _USUAL.get(unit, (1.0, unit))


def label(column: str) -> str:
    """A heading with its usual unit."""
    unit = usual_unit(column)[1]
    return split_heading(column)[0] + (f" ({unit})" if unit else "")


def shown(column: str, cell: Any, with_unit: bool = False) -> str:
    """A cell in its usual unit."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, str | bool):
        return str(cell)
    scale, unit = usual_unit(column)
    value = scale * cell
    digits = f"{value:,.0f}" if abs(value) >= 9999.5 else f"{value:.4g}"
    return f"{digits} {unit}".strip() if with_unit else digits
