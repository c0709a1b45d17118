"""The values of every case: each listed case, with every combination of the varied values."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np

from fem_slab.errors import BadValueError, InputError
from fem_slab.parametric.input_columns import quantity
from fem_slab.slab.base import match_keys

MAX_CASES = 1_000_000


@dataclass(frozen=True)
class Grid:
    """The cases of a study, which are made one at a time. The last varied name changes fastest."""

    listed: Sequence[Mapping[str, Any]]
    varied: Mapping[str, Sequence[Any]]

    @classmethod
    def of(cls, vary: Mapping[str, Any] | None, cases: Any, repeats: int = 1) -> "Grid":
        """Read a user's values. The grid will be run on `repeats` slabs, which counts toward the limit."""
        if vary is not None and not isinstance(vary, Mapping):
            raise BadValueError(
                "vary", vary, 'expected names with their values, as in {"thickness": [0.2, 0.3]}'
            )
        varied = {name: _values(name, values) for name, values in (vary or {}).items()}
        listed = [{}] if cases is None else _values("cases", cases, ranges=False)
        _require_few(repeats * len(listed) * math.prod(map(len, varied.values())))
        for case in listed:
            if not isinstance(case, Mapping):
                raise BadValueError(
                    "cases", case, 'expected names with a value each, as in {"thickness": 0.2}'
                )
            for name in case.keys() & varied.keys():
                raise BadValueError(name, None, "this is both varied and in the list of cases; keep one")
        return cls(listed, varied)

    @property
    def names(self) -> list[str]:
        """Every name that some case gives a value."""
        return list(dict.fromkeys(name for case in (*self.listed, self.varied) for name in case))

    def __len__(self) -> int:
        return len(self.listed) * math.prod(map(len, self.varied.values()))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for case in self.listed:
            for values in product(*self.varied.values()):
                yield {
                    name: _plain(value)
                    for name, value in (*case.items(), *zip(self.varied, values, strict=True))
                }


def _require_few(count: float) -> None:
    if count > MAX_CASES:
        raise InputError(
            f"The study has {count:,.0f} cases or more, and the limit is {MAX_CASES:,}. "
            "Vary fewer values, or split it."
        )


def _values(name: str, values: Any, ranges: bool = True) -> Sequence[Any]:
    if ranges and isinstance(values, Mapping):
        return _range(name, values)
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable) or _is_one(values):
        raise BadValueError(name, values, "expected a list")
    if isinstance(values, Sized):
        try:
            _require_few(len(values))
        except OverflowError:
            _require_few(2.0**63)
    listed = sorted(values, key=str) if isinstance(values, set) else list(islice(values, MAX_CASES + 1))
    if not listed:
        raise BadValueError(name, [], "the list is empty")
    return listed


def _is_one(values: Any) -> bool:
    """Whether this is one value that merely can be iterated, such as a `Bars`."""
    return hasattr(type(values), "model_fields") or getattr(values, "ndim", 1) == 0


def _range(name: str, table: Mapping[str, Any]) -> list[Any]:
    """Even steps from one value to another, both included."""
    try:
        given = match_keys(table, ["from", "to", "count", "step"])
    except BadValueError as error:
        raise BadValueError(f"{name}.{error.key}", error.value, error.reason) from None
    if not {"from", "to"} < given.keys() or len(given) != 3:
        raise BadValueError(name, table, "expected a list, or from and to with either count or step")
    read = {key: quantity(name, value) for key, value in given.items() if key != "count"}
    numbers = {key: each[0] for key, each in read.items() if each}
    if len(numbers) < len(read) or len(units := {each[1] for each in read.values() if each}) > 1:
        raise BadValueError(name, table, "expected numbers with units that suit this key")
    if len({isinstance(given[key], str) for key, number in numbers.items() if number}) > 1:
        raise BadValueError(name, table, "a bare number is SI; give a unit to all of these or to none")
    count = given.get("count")
    if count is None:
        steps = abs((numbers["to"] - numbers["from"]) / numbers["step"]) if numbers["step"] else math.inf
        _require_few(min(steps, 1e18))
        if abs(steps - round(steps)) > 1e-6:
            raise BadValueError(name, table, "the step does not divide the range; give a count instead")
        count = round(steps) + 1
    elif isinstance(count, bool) or not isinstance(count, int) or count < 2:
        raise BadValueError(f"{name}.count", count, "expected a whole number, 2 or more")
    _require_few(min(count, 1e18))
    # Twelve digits drop the noise of the steps, so that a range that is widened finds its saved cases.
    values = [float(f"{value:.12g}") for value in np.linspace(numbers["from"], numbers["to"], count).tolist()]
    if (unit := units.pop()) and any(isinstance(value, str) for value in given.values()):
        return [f"{value!r} {unit}" for value in values]
    whole = all(isinstance(value, int) for value in given.values()) and all(v.is_integer() for v in values)
    return [int(value) for value in values] if whole else values


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value
