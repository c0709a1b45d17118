"""A yield-line pattern of the user's own: rigid regions, their axes and free parameters."""

import keyword
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import PlainSerializer, PlainValidator, model_validator

from fem_slab import units
from fem_slab.errors import BadValueError, suggestion
from fem_slab.slab.base import Description
from fem_slab.slab.formulas import RESERVED, evaluate, names_in
from fem_slab.slab.given import Keys, Pair, Points
from fem_slab.slab.quantities import within

MOST_REGIONS = 200
MOST_PARAMETERS = 8
_length = within(units.LENGTH, -1e8, 1e8)

Coordinate = float | str  # in m, or a formula of the parameters
Place = tuple[Coordinate, Coordinate] | str  # or the name of one of the pattern's points


def _listed(value: Any, least: int, most: int, wanted: str) -> list[Any]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or not least <= len(value) <= most:
        raise ValueError(f"expected {wanted}")
    return list(value)


def _coordinate(value: Any) -> Coordinate:
    if not isinstance(value, str) or re.fullmatch(r"\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s*[a-zA-Z]*\s*", value):
        return _length(value)
    names_in(value)
    return value


def _point(value: Any) -> tuple[Coordinate, ...]:
    return tuple(map(_coordinate, _listed(value, 2, 2, "two coordinates, [x, y]")))


def _places(least: int, most: int, wanted: str) -> Callable[[Any], tuple[Any, ...]]:
    return lambda value: tuple(
        each if isinstance(each, str) else _point(each) for each in _listed(value, least, most, wanted)
    )


def _axis(value: Any) -> Any:
    return value if isinstance(value, str) else _places(2, 2, "two points, or the name of an edge")(value)


def _range(value: Any) -> tuple[float, float]:
    low, high = map(_length, _listed(value, 2, 2, "the least and the greatest value, [low, high]"))
    if low >= high:
        raise ValueError("the first value must be below the second")
    return low, high


def _table(read: Callable[[Any], Any]) -> PlainValidator:
    """A reader of named values. They are kept as pairs, which cannot be changed."""

    def read_all(table: Any) -> tuple[tuple[str, Any], ...]:
        if not isinstance(table, Mapping | tuple):
            raise ValueError("expected a table of names")
        pairs = []
        for name, value in dict(table).items():
            try:
                pairs.append((str(name), read(value)))
            except ValueError as error:
                raise BadValueError(str(name), value, str(error)) from None
        return tuple(pairs)

    return PlainValidator(read_all, json_schema_input_type=dict[str, tuple[Coordinate, Coordinate]])


_AS_GIVEN = PlainSerializer(lambda value: value)
_AS_TABLE = PlainSerializer(lambda pairs: dict(pairs))
_OUTLINE = PlainValidator(_places(3, 1000, "from 3 to 1,000 points"), json_schema_input_type=list[Place])
_AXIS = PlainValidator(_axis, json_schema_input_type=tuple[Place, Place] | str)


class Region(Description):
    """A part of the slab that stays flat as it moves.

    Parameters:
        outline: Its corners: each (x, y) in m, or the name of a point. Openings and columns are cut out of
            it.
        axis: Two points, or the name of an edge or a wall. Without it, the supports and the neighbours
            decide.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Region([(0, 0), ("a", 0), ("a", 2), (0, 2)], axis="west").axis
        'west'
    """

    positional = ("outline",)
    outline: Annotated[tuple[Place, ...], _OUTLINE, _AS_GIVEN]
    axis: Annotated[tuple[Place, Place] | str, _AXIS, _AS_GIVEN] | None = None

    if TYPE_CHECKING:

        def __init__(self, outline: Points, *, axis: Points | None = None) -> None: ...


class Pattern(Description):
    """A yield-line pattern to check. Whatever its regions leave uncovered stays at rest.

    A coordinate is a length, or a formula of the parameters in m, such as "6 - a".

    Parameters:
        regions: The parts that stay flat.
        points: Names for the corners that regions share, in m.
        parameters: The least and the greatest value of each, in m. The weakest is found.

    Examples:
        >>> import fem_slab as fs
        >>> halves = [fs.Region([(end, 0), ("a", 0), ("a", 2), (end, 2)]) for end in (0, 4)]
        >>> strip = fs.Slab(
        ...     size=(4, 2), edges={"west": "simple", "east": "simple", "south": "free", "north": "free"},
        ...     bottom=fs.Bars(moment="20 kN*m/m"), loads=[fs.Pressure("10 kPa")],
        ...     pattern=fs.Pattern(regions=halves, parameters={"a": (1, 3)}),
        ... )
        >>> round(fs.yield_line(strip, check=False).load_factor, 3)  # 8·m / (q·L²)
        1.0
    """

    regions: tuple[Region, ...]
    points: Annotated[tuple[tuple[str, tuple[Coordinate, Coordinate]], ...], _table(_point), _AS_TABLE] = ()
    parameters: Annotated[tuple[tuple[str, tuple[float, float]], ...], _table(_range), _AS_TABLE] = ()

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            regions: Sequence[Region | Keys],
            points: Mapping[str, Pair] = ...,
            parameters: Mapping[str, Pair] = ...,
        ) -> None: ...

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= len(self.regions) <= MOST_REGIONS:
            raise BadValueError("regions", None, f"give from 1 to {MOST_REGIONS} regions")
        free, used = [name for name, _ in self.parameters], set()
        if len(free) > MOST_PARAMETERS:
            raise BadValueError("parameters", free, f"the limit is {MOST_PARAMETERS} parameters")
        for name in free:
            if not name.isidentifier() or keyword.iskeyword(name) or name in RESERVED:
                raise BadValueError(
                    "parameters", name, "this cannot name a parameter; use a letter, such as a"
                )
        for key, place in self._corners():
            if isinstance(place, str):
                _require(key, place, [name for name, _ in self.points], "points")
                key, place = f"points.{place}", dict(self.points)[place]
            for name in sorted({name for each in place if isinstance(each, str) for name in names_in(each)}):
                _require(key, name, free, "parameters")
                used.add(name)
        if idle := [name for name in free if name not in used]:
            raise BadValueError("parameters", idle[0], "no region uses this parameter")
        return self

    def _corners(self) -> Iterator[tuple[str, Place]]:
        for index, region in enumerate(self.regions):
            yield from ((f"regions[{index}].outline", place) for place in region.outline)
            if isinstance(region.axis, tuple):
                yield from ((f"regions[{index}].axis", place) for place in region.axis)

    def locate(self, places: tuple[Place, ...], values: Mapping[str, float]) -> list[list[float]]:
        """Where some places lie, in m, for these values of the parameters."""
        named = dict(self.points)
        points = [named[place] if isinstance(place, str) else place for place in places]
        return [
            [evaluate(each, values) if isinstance(each, str) else each for each in point] for point in points
        ]


def _require(key: str, name: str, known: list[str], table: str) -> None:
    if name not in known:
        hint = suggestion(name, known) if known else "add it there"
        raise BadValueError(key, name, f"this is not among the pattern's {table}; {hint}")
