"""What a slab goes through in service, and the limits that it must keep to."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, PlainValidator

from fem_slab import units
from fem_slab.codes.service.rules import DAY, YEAR, Exposure
from fem_slab.slab.base import Description
from fem_slab.slab.given import Quantity
from fem_slab.slab.quantities import within

_DIVISOR = re.compile(r"\s*(?:(?:l|span)\s*/\s*)?(\d+)(?:\.0*)?\s*", re.IGNORECASE)
_LEAST_DIVISOR, _MOST_DIVISOR = 100, 10_000


def _limit(value: Any) -> int | float:
    """A whole number divides the span, and anything else is a length."""
    match = _DIVISOR.fullmatch(str(value))
    if match is None:
        return within(units.DEPTH, 1e-4, 0.99)(value)
    if not _LEAST_DIVISOR <= int(match[1]) <= _MOST_DIVISOR:
        raise ValueError(
            f"a whole number divides the span, and must be from {_LEAST_DIVISOR} to {_MOST_DIVISOR:,}; "
            f'for a length write "{match[1]} mm"'
        )
    return int(match[1])


def _limit_or_none(value: Any) -> int | float | bool:
    return False if value is False else _limit(value)


def _time(most: float) -> Callable[[Any], float]:
    return within(units.TIME, DAY, most)


_Limit = Annotated[Any, PlainValidator(_limit, json_schema_input_type=int | float | str)]
_Finishes = Annotated[Any, PlainValidator(_limit_or_none, json_schema_input_type=int | float | str | bool)]


class Service(Description):
    """Creep, shrinkage and the limits in service. What is left out comes from the code, or from EN 1992.

    Parameters:
        creep: The creep coefficient φ, in place of the code's.
        shrinkage: The free shrinkage strain, such as 0.00045, likewise.
        humidity: Of the air, by default "50 %".
        age: Of the concrete when it is loaded, by default "28 days".
        duration: Of the load, by default "50 years".
        deflection_limit: The divisor of the span, such as 250, or a length. It replaces the code's limits.
        finishes_limit: The same for the deflection after finishes, or False if none can be damaged.
        crack_limit: A width, such as "0.3 mm".

    Examples:
        >>> import fem_slab as fs
        >>> fs.Service(humidity="80 %", deflection_limit="L/300").deflection_limit
        300
    """

    creep: Annotated[float, BeforeValidator(within(units.FACTOR, 0, 10))] | None = None
    shrinkage: Annotated[float, BeforeValidator(within(units.FACTOR, 0, 0.003))] | None = None
    humidity: Annotated[float, BeforeValidator(within(units.RATIO, 0.1, 1))] = Exposure().humidity
    age: Annotated[float, BeforeValidator(_time(200 * YEAR))] = Exposure().age
    duration: Annotated[float, BeforeValidator(_time(1000 * YEAR))] = Exposure().duration
    deflection_limit: _Limit | None = None
    finishes_limit: _Finishes | None = None
    crack_limit: Annotated[float, BeforeValidator(within(units.DEPTH, 1e-5, 2e-3))] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            creep: Quantity | None = None,
            shrinkage: Quantity | None = None,
            humidity: Quantity = ...,
            age: Quantity = ...,
            duration: Quantity = ...,
            deflection_limit: Quantity | None = None,
            finishes_limit: Quantity | bool | None = None,
            crack_limit: Quantity | None = None,
        ) -> None: ...

    @property
    def exposure(self) -> Exposure:
        """What creep and shrinkage go by."""
        return Exposure(self.creep, self.shrinkage, self.humidity, self.age, self.duration)
