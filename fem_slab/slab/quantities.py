"""Field types: quantities with the range that a real slab can have, points, and values by direction."""

import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, GetPydanticSchema, PlainSerializer, PlainValidator
from pydantic_core import core_schema

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.slab.base import match_keys
from fem_slab.structure import XY

MAX_CORNERS = 10_000
MAX_RATIO = 0.1
MAX_SPAN = 1e3
LEAST_BARE_PRESSURE = 100.0  # Pa. A smaller number without a unit was surely meant in kPa.


def within(dimension: units.Dimension, low: float, high: float) -> Callable[[Any], float]:
    """A reader that refuses values outside [low, high], in SI, and spots a forgotten unit."""

    def read(value: Any) -> float:
        number = units.to_si(value, dimension)
        if low <= number <= high:
            return number
        if number < 0 <= low:
            is_load = dimension in (units.PRESSURE, units.LINE_LOAD, units.FORCE)
            raise ValueError("cannot be negative" + ("; a positive load acts downward" if is_load else ""))
        for unit in (dimension.usual, *dimension.others) if _is_bare(value) else ():
            if low <= number * units.to_si(f"1 {unit}", dimension) <= high:
                read_as = f"{number:g} {dimension.si}" if dimension.si else f"{100 * number:g} %"
                raise ValueError(f'a bare number is SI, so this is {read_as}; write "{number:.10g} {unit}"')
        scale = units.to_si(f"1 {dimension.usual}", dimension)
        raise ValueError(
            f"expected a value from {low / scale:,.10g} to {high / scale:,.10g} {dimension.usual}"
        )

    return read


def _is_bare(value: Any) -> bool:
    return not isinstance(value, str) or bool(re.fullmatch(r"[-+\d.eE\s]+", value))


class Pascals(float):
    """A pressure so small that it needs its unit to be believed, and that was given with one."""

    def __repr__(self) -> str:
        return f"'{float(self)!r} Pa'"

    __str__ = float.__repr__


def _pressure(value: Any) -> float:
    pressure = within(units.PRESSURE, 0, 1e9)(value)
    has_unit = isinstance(value, Pascals) or not _is_bare(value)
    if has_unit and 0 < pressure < LEAST_BARE_PRESSURE:
        return Pascals(pressure)
    return float(pressure)


class OneCover(XY):
    """One cover for both directions. Two layers of bars cannot both lie at it, so it differs from a pair."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OneCover) and self.x == other.x

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = XY.__hash__


def _covers(value: Any) -> XY:
    covers = by_direction(within(units.DEPTH, 0, 5))(value)
    is_pair = isinstance(value, Mapping | list | tuple) and not isinstance(value, OneCover)
    return covers if is_pair else OneCover(*covers)


def _written_covers(covers: XY) -> Any:
    return covers.x if isinstance(covers, OneCover) else covers._asdict()


def by_direction(read: Callable[[Any], Any]) -> Callable[[Any], XY]:
    """A reader of one value for both directions, or of {x, y}."""

    def read_both(value: Any) -> XY:
        if isinstance(value, list | tuple) and len(value) == 2:
            value = dict(zip("xy", value, strict=True))
        if not isinstance(value, Mapping):
            return XY(read(value), read(value))
        table = match_keys(value, ["x", "y"])
        if len(table) < 2:
            raise ValueError("give both x and y; write 0 for a direction without bars")
        for key, item in table.items():
            try:
                table[key] = read(item)
            except ValueError as error:
                raise BadValueError(key, item, str(error)) from None
        return XY(**table)

    return read_both


def _pair(value: Any) -> Any:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or len(value) != 2:
        raise ValueError("expected two values, [x, y]")
    return tuple(value)


def _points(least: int) -> BeforeValidator:
    def read(value: Any) -> Any:
        if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or len(value) < least:
            raise ValueError(f"expected a list of at least {least} points, each [x, y]")
        if len(value) > MAX_CORNERS:
            raise ValueError(f"has {len(value):,} corners, and the limit is {MAX_CORNERS:,}")
        return tuple(value)

    return BeforeValidator(read)


def _quantity(dimension: units.Dimension, low: float, high: float) -> BeforeValidator:
    return BeforeValidator(within(dimension, low, high))


def _directional(dimension: units.Dimension, low: float, high: float) -> PlainValidator:
    return PlainValidator(by_direction(within(dimension, low, high)))


def _or_name(geometry: Any) -> GetPydanticSchema:
    """Geometry, or the name of a group or a layer. A union would report both readings of a mistake."""

    def schema(_: Any, handler: Any) -> core_schema.CoreSchema:
        inner = handler.generate_schema(geometry)
        return core_schema.no_info_wrap_validator_function(
            lambda value, read: value if isinstance(value, str) else read(value),
            inner,
            json_schema_input_schema=core_schema.union_schema([inner, core_schema.str_schema()]),
            serialization=core_schema.plain_serializer_function_ser_schema(lambda value: value),
        )

    return GetPydanticSchema(schema)


AS_TABLE = PlainSerializer(lambda pair: pair.x if pair.x == pair.y else pair._asdict())

Coordinate = Annotated[float, _quantity(units.LENGTH, -1e8, 1e8)]
Span = Annotated[float, _quantity(units.DEPTH, 1e-3, MAX_SPAN)]
Width = Annotated[float, _quantity(units.DEPTH, 1e-3, 20)]
Thickness = Annotated[float, _quantity(units.DEPTH, 1e-3, 10)]
Aggregate = Annotated[float, _quantity(units.DEPTH, 0, 0.15)]
Point = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_pair)]
Spans = Annotated[tuple[Span, Span], BeforeValidator(_pair)]
Widths = Annotated[tuple[Width, Width], BeforeValidator(_pair)]
Path = Annotated[tuple[Point, ...], _points(2)]
Outline = Annotated[tuple[Point, ...], _points(3)]
PointOrName = Annotated[tuple[float, float] | str, _or_name(Point)]
PathOrName = Annotated[tuple[tuple[float, float], ...] | str, _or_name(Path)]
OutlineOrName = Annotated[tuple[tuple[float, float], ...] | str, _or_name(Outline)]

CompressiveStrength = Annotated[float, _quantity(units.STRESS, 1e6, 300e6)]
TensileStrength = Annotated[float, _quantity(units.STRESS, 0.05e6, 30e6)]
YieldStrength = Annotated[float, _quantity(units.STRESS, 50e6, 3000e6)]
Modulus = Annotated[float, _quantity(units.MODULUS, 1e9, 500e9)]
Poisson = Annotated[float, _quantity(units.RATIO, 0, 0.499)]
Density = Annotated[float, _quantity(units.DENSITY, 300, 20_000)]
BendingStiffness = Annotated[float, _quantity(units.STIFFNESS, 1e-3, 1e14)]

AreaLoad = Annotated[float, _quantity(units.PRESSURE, 0, 1e9)]
GivenPressure = Annotated[
    float, PlainValidator(_pressure, json_schema_input_type=float), PlainSerializer(lambda pressure: pressure)
]
LengthLoad = Annotated[float, _quantity(units.LINE_LOAD, 0, 1e10)]
PointLoad = Annotated[float, _quantity(units.FORCE, 0, 1e11)]

Moment = Annotated[float, _quantity(units.MOMENT, 0, 1e10)]
WholeMoment = Annotated[float, _quantity(units.WHOLE_MOMENT, 0, 1e12)]
Depth = Annotated[float, _quantity(units.DEPTH, 0, 5)]

Ratios = Annotated[XY, _directional(units.RATIO, 0, MAX_RATIO), AS_TABLE]
Areas = Annotated[XY, _directional(units.BAR_AREA, 0, 0.5), AS_TABLE]
Moments = Annotated[XY, _directional(units.MOMENT, 0, 1e10), AS_TABLE]
Depths = Annotated[XY, _directional(units.DEPTH, 0, 5), AS_TABLE]
Covers = Annotated[XY, PlainValidator(_covers), PlainSerializer(_written_covers)]


def _label(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError('expected a name in quotes, such as "C1"')
    return " ".join(str(value).split())


Label = Annotated[str, PlainValidator(_label, json_schema_input_type=str | int)]
