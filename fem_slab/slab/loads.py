"""Loads. All act downward."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, StrictBool

from fem_slab.errors import BadValueError
from fem_slab.slab.base import Description, match_keys
from fem_slab.slab.quantities import (
    AreaLoad,
    LengthLoad,
    OutlineOrName,
    PathOrName,
    PointLoad,
    PointOrName,
    Widths,
)


class _Load(Description):
    constant: StrictBool = False
    """The load factor does not multiply a constant load."""
    case: str | None = None
    """The load case that this load belongs to. A load without one belongs to every case."""


class Pressure(_Load):
    """A uniform pressure on the whole slab, or on the part inside `region`."""

    positional = ("pressure",)
    pressure: AreaLoad
    region: OutlineOrName | None = None


class Force(_Load):
    """A force at a point, or spread evenly over a rectangle of `size` centred there."""

    positional = ("force",)
    force: PointLoad
    at: PointOrName
    size: Widths | None = None


class LineLoad(_Load):
    """A force per length `along` a path of two or more points."""

    positional = ("line",)
    line: LengthLoad
    along: PathOrName


class SelfWeight(_Load):
    """The slab's own weight, which counts only when it is listed."""

    self_weight: Literal[True] = True


_KINDS: dict[str, type[_Load]] = {
    "pressure": Pressure,
    "force": Force,
    "line": LineLoad,
    "self_weight": SelfWeight,
}


def _choose(value: Any) -> Any:
    """Build the kind of load that a table's keys name, so that errors speak of that kind alone."""
    if isinstance(value, _Load):
        return value
    if not isinstance(value, Mapping):
        raise ValueError('expected a load, such as Pressure("10 kPa")')
    table = match_keys(value, list({key: 0 for kind in _KINDS.values() for key in kind.model_fields}))
    kinds = [kind for key, kind in _KINDS.items() if key in table]
    if len(kinds) != 1:
        raise BadValueError("", value, f"give exactly one of {', '.join(_KINDS)}")
    if table.get("self_weight") is False:
        raise BadValueError("self_weight", False, "leave this load out; self-weight counts only when listed")
    return kinds[0](**table)


Load = Annotated[Pressure | Force | LineLoad | SelfWeight, BeforeValidator(_choose)]
