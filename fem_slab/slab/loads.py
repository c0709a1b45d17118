"""Loads. All act downward."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, PlainValidator, StrictBool, model_validator

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.slab.base import Description, match_keys
from fem_slab.slab.codes import spelled
from fem_slab.slab.quantities import (
    AreaLoad,
    LengthLoad,
    OutlineOrName,
    PathOrName,
    Point,
    PointLoad,
    PointOrName,
    Widths,
    within,
)

MAX_WHEELS = 100
KINDS = ("permanent", "imposed")


class _Action(Description):
    case: Annotated[str | None, AfterValidator(lambda name: name and (name.strip() or None))] = None
    """The load case that this load belongs to. A load without one belongs to every case."""
    factor: Annotated[float, BeforeValidator(within(units.FACTOR, 0, 1000))] = 1.0
    """Multiplies this load, on top of any factor of a code."""
    kind: Annotated[str, BeforeValidator(lambda kind: spelled(kind, list(KINDS)))] | None = None
    """Under a code: "permanent" or "imposed"."""


class _Load(_Action):
    constant: StrictBool = False
    """The load factor does not multiply a constant load."""


class Pressure(_Load):
    """A uniform pressure on the whole slab, or on the part inside `region`.

    One that is `patterned` may be absent from any part of it, and is placed at its worst.
    """

    positional = ("pressure",)
    pressure: AreaLoad
    region: OutlineOrName | None = None
    patterned: StrictBool = False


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

    @model_validator(mode="after")
    def _is_permanent(self) -> Self:
        if self.kind == "imposed":
            raise BadValueError("kind", self.kind, "self-weight is permanent")
        return self


def _wheels(value: Any) -> Any:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or not len(value):
        raise ValueError("expected a list of offsets, each [x, y]")
    if len(value) > MAX_WHEELS:
        raise ValueError(f"has {len(value):,} wheels, and the limit is {MAX_WHEELS}")
    return tuple(value)


def _forces(value: Any) -> float | tuple[float, ...]:
    read = within(units.FORCE, 0, 1e11)
    return tuple(map(read, value)) if isinstance(value, list | tuple) else read(value)


class Vehicle(_Action):
    """Wheels that move together, and are placed at their worst.

    They are offsets from a point that travels `along` a path, with x forward, or stands anywhere in a
    `region` without turning. `force` is that of every wheel, or one for each. `size` is a wheel's footprint.
    """

    wheels: Annotated[tuple[Point, ...], BeforeValidator(_wheels)]
    force: Annotated[
        float | tuple[float, ...], PlainValidator(_forces, json_schema_input_type=float | list[float])
    ]
    size: Widths | None = None
    along: PathOrName | None = None
    region: OutlineOrName | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("along", "region")
        if isinstance(self.force, tuple) and len(self.force) != len(self.wheels):
            raise BadValueError(
                "force", self.force, f"give one value, or one for each of the {len(self.wheels)} wheels"
            )
        return self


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
