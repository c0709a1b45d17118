"""How the edges are supported: the words, and the three ways to give them."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, NoReturn

from pydantic import PlainSerializer, PlainValidator

from fem_slab.errors import BadValueError, suggestion
from fem_slab.slab.base import Description
from fem_slab.slab.given import Quantity
from fem_slab.slab.quantities import Moment

_WORDS = {
    "simple": "simple",
    "clamped": "clamped",
    "free": "free",
    "resting": "resting",
    "fixed": "clamped",
    "pinned": "simple",
    "simply supported": "simple",
}
_Word = Literal["simple", "clamped", "free", "resting", "fixed", "pinned", "simply supported"]


class Edge(Description):
    """An edge that holds the slab like a clamped one, but takes only so much moment.

    Parameters:
        moment: Per length, in N·m/m or such as "10 kN*m/m".

    Examples:
        >>> import fem_slab as fs
        >>> fs.Slab(size=(6, 4), edges=fs.Edge(moment="10 kN*m/m")).edges.moment
        10000.0
    """

    moment: Moment

    if TYPE_CHECKING:

        def __init__(self, *, moment: Quantity) -> None: ...


class NameTable(dict[str, str | Edge]):
    """A table from names to words that cannot be changed, like the slab that holds it."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a slab cannot be changed; use slab.replace(...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return NameTable, (dict(self),)


def _word(value: Any, key: str = "") -> str | Edge:
    if isinstance(value, Edge):
        return value
    if isinstance(value, Mapping):
        if not any(str(name).lower() == "moment" for name in value):
            raise BadValueError(
                key, value, "expected one word or a moment; put a name that has a dot in quotes"
            )
        try:
            return Edge(**value)
        except BadValueError as error:
            raise BadValueError(f"{key}.{error.key}".strip("."), error.value, error.reason) from None
    spelled = " ".join(str(value).lower().replace("-", " ").replace("_", " ").split())
    if spelled not in _WORDS:
        raise BadValueError(key, value, f"not a support; {suggestion(spelled, list(_WORDS)[:4])}")
    return _WORDS[spelled]


def _read(value: Any) -> str | Edge | tuple[str | Edge, ...] | NameTable:
    # A group may be called "moment" too, but what it is given is no number.
    is_limit = (
        isinstance(value, Mapping)
        and re.fullmatch(r"moment[-+.\d].*", "".join(f"{name}{each}" for name, each in value.items()).lower())
        and len(value) == 1
    )
    if isinstance(value, Mapping) and not is_limit:
        return NameTable({str(name): _word(word, str(name)) for name, word in value.items()})
    return tuple(_word(word) for word in value) if isinstance(value, list | tuple) else _word(value)


def _written(edges: Any) -> Any:
    if isinstance(edges, Mapping):
        return {name: _written(each) for name, each in edges.items()}
    return (
        tuple(map(_written, edges))
        if isinstance(edges, tuple)
        else edges.model_dump()
        if isinstance(edges, Edge)
        else edges
    )


_Given = _Word | Edge
Edges = Annotated[
    str | Edge | tuple[str | Edge, ...] | Mapping[str, str | Edge],
    PlainValidator(_read, json_schema_input_type=_Given | list[_Given] | dict[str, _Given]),
    PlainSerializer(_written),
]
