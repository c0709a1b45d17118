"""What people may write for each kind of key. The classes hold the same in SI."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

Quantity = float | str
"""A number in SI, or a text with its unit, such as "150 mm"."""
Pair = Sequence[Quantity] | NDArray[Any]
"""Two quantities, for x and y. Where a place is meant, the name of a group or a layer may stand instead."""
Points = Sequence[Pair] | NDArray[Any]
"""Several places, or such a name."""
ByDirection = Quantity | Mapping[str, Quantity] | Pair
"""One quantity for both directions, or one for x and one for y."""
Keys = Mapping[str, Any]
"""A dictionary of a class's keys, in place of the class."""
