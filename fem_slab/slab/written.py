"""A slab's values as an engineer would write them: with units, and with no more digits than they have."""

from typing import Any

from fem_slab import units
from fem_slab.display import SI, Display, Kind
from fem_slab.slab.dimensions import dimension_of, last_key, usual_kind
from fem_slab.slab.quantities import LEAST_BARE_PRESSURE, Pascals

_PLACES = ("outline", "at", "along", "region", "cavity", "wheels", "inside")
_PLAIN = str.maketrans({"·": "*", "²": "^2", "³": "^3"})


def with_units(value: Any, show: Display, path: str = "") -> Any:
    """Some tables of keys, with each quantity as a text that reads back as the very same number."""
    if isinstance(value, dict):
        return {key: with_units(each, show, f"{path}.{key}".strip(".")) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [with_units(each, show, path) for each in value]
    if not isinstance(value, float):
        return value
    if last_key(path) == "pressure" and 0 < value < LEAST_BARE_PRESSURE:
        return f"{float(value)!r} Pa" if isinstance(value, Pascals) else value
    dimension = units.RATIO if last_key(path) == "links" else dimension_of(path)
    # A pattern's coordinates may be formulas, which are in m. So are a plan's, unless it is in feet.
    is_place = path.startswith("pattern") or (last_key(path) in _PLACES and not show.american)
    if is_place or dimension is None or last_key(path) == "poisson" or not value:
        return int(value) if value.is_integer() else value
    kind: Kind | None = "ratio" if dimension is units.RATIO else usual_kind(path, dimension.si)
    usual = [each.unit(kind).translate(_PLAIN) for each in (show, SI)] if kind else [dimension.usual]
    for digits in (8, 15):
        for unit in usual:
            text = f"{value / units.to_si(f'1 {unit}', dimension):.{digits}g} {unit}"
            if units.to_si(text, dimension) == value:
                return text
    return f"{value!r} {dimension.si}" if dimension.si else value
