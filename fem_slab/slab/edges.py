"""How the edges are supported: the words, and the three ways to give them."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NoReturn

from pydantic import PlainSerializer, PlainValidator

from fem_slab.errors import BadValueError, suggestion

_WORDS = {
    "simple": "simple",
    "clamped": "clamped",
    "free": "free",
    "fixed": "clamped",
    "pinned": "simple",
    "simply supported": "simple",
}
_Word = Literal["simple", "clamped", "free", "fixed", "pinned", "simply supported"]


class NameTable(dict[str, str]):
    """A table from names to words that cannot be changed, like the slab that holds it."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a slab cannot be changed; use slab.replace(...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return NameTable, (dict(self),)


def _word(value: Any, key: str = "") -> str:
    if isinstance(value, Mapping):
        raise BadValueError(key, value, "expected one word; put a name that has a dot in quotes")
    spelled = " ".join(str(value).lower().replace("-", " ").replace("_", " ").split())
    if spelled not in _WORDS:
        raise BadValueError(key, value, f"not a support; {suggestion(spelled, list(_WORDS)[:3])}")
    return _WORDS[spelled]


def _read(value: Any) -> str | tuple[str, ...] | NameTable:
    if isinstance(value, Mapping):
        return NameTable({str(name): _word(word, str(name)) for name, word in value.items()})
    return tuple(_word(word) for word in value) if isinstance(value, list | tuple) else _word(value)


Edges = Annotated[
    str | tuple[str, ...] | Mapping[str, str],
    PlainValidator(_read, json_schema_input_type=_Word | list[_Word] | dict[str, _Word]),
    PlainSerializer(lambda edges: dict(edges) if isinstance(edges, Mapping) else edges),
]
