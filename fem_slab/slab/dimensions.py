"""Which kind of quantity each key holds, and the unit that engineers give it in."""

import re

from fem_slab import units
from fem_slab.display import Kind

KEYS = {
    units.LENGTH: "size outline thickness cover diameter axis at along region spacing width topping depth "
    "mesh_size deflection anchorage cavity aggregate wheels inside level height crack_limit "
    "deflection_limit finishes_limit",
    units.STRESS: "fc ft fy e",
    units.PRESSURE: "pressure bearing",
    units.WHOLE_MOMENT: "sagging hogging",
    units.ANGLE: "angle",
    units.FORCE: "force",
    units.LINE_LOAD: "line",
    units.MOMENT: "moment",
    units.BAR_AREA: "area",
    units.STIFFNESS: "dx dy",
    units.DENSITY: "density",
    units.SUBGRADE: "modulus",
    units.RATIO: "ratio poisson accuracy gap simplify lever_arm humidity",
    units.TIME: "age duration",
}
_DIMENSION_OF = {key: dimension for dimension, keys in KEYS.items() for key in keys.split()}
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
_SMALL_LENGTHS = re.compile(
    r"(thickness|cover|diameter|axis|topping|aggregate|width|depth|spacing|deflection|_limit|\bw)\b[^a-wz]*$"
    r"|^(column|load|vehicle)s?\b.*\bsize\b"
)


def last_key(name: str) -> str:
    """The key that says what kind of value a path leads to: the ratio of bottom.ratio.x."""
    keys = [key for key in re.findall(r"[^\W\d]\w*", str(name).lower()) if key not in ("x", "y")]
    return keys[-1] if keys else ""


def dimension_of(name: str) -> units.Dimension | None:
    """A column's or a beam's moment is a whole one, and any other is per width."""
    is_whole = last_key(name) == "moment" and re.match(r"(column|beam)s?\b", str(name).lower())
    return units.WHOLE_MOMENT if is_whole else _DIMENSION_OF.get(last_key(name))


def usual_kind(name: str, unit: str) -> Kind | None:
    """How a value with this path and this SI unit is shown."""
    if unit == "Pa":
        return _STRESSES.get(last_key(name), "pressure")
    return "depth" if unit == "m" and _SMALL_LENGTHS.search(name.lower()) else _KINDS.get(unit)
