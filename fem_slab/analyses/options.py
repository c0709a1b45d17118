"""Reading the options of an analysis, with errors that name the option and the value."""

from collections.abc import Sequence

from fem_slab import units
from fem_slab.errors import BadValueError, InputError, suggestion
from fem_slab.slab.quantities import within


def quantity(name: str, value: object, dimension: units.Dimension, low: float, high: float) -> float:
    """A number in SI or a string with its unit, from `low` to `high`."""
    try:
        return within(dimension, low, high)(value)
    except ValueError as error:
        raise BadValueError(name, value, str(error)) from None


def element_limit(max_elements: int) -> int:
    """A limit on the number of elements."""
    if isinstance(max_elements, bool) or not isinstance(max_elements, int) or max_elements < 1:
        raise InputError(f"max_elements = {max_elements!r}: expected a whole number above zero.")
    return max_elements


def choice(name: str, value: object, words: Sequence[str]) -> str:
    """One of some words, in any letter case and with a hyphen or an underscore."""
    word = str(value).strip().lower().replace("_", "-")
    if word not in words:
        raise BadValueError(name, value, suggestion(word, list(words)))
    return word
