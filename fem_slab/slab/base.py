"""The base of every class that describes a slab: immutable, validated, with errors in plain words."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from inspect import Parameter, Signature
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from fem_slab.errors import ArgumentError, BadValueError, suggestion

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

_EXPECTED = {
    "bool_type": "expected true or false, without quotes",
    "string_type": "expected text in quotes",
    "model_type": "expected a table of keys",
    "tuple_type": "expected a list",
}


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn pydantic's first complaint into a BadValueError."""
    try:
        yield
    except ValidationError as error:
        first = error.errors()[0]
        key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in first["loc"])
        cause = first.get("ctx", {}).get("error")
        if isinstance(cause, BadValueError):
            key, value, reason = f"{key}.{cause.key}", cause.value, cause.reason
        elif first["type"] == "missing":
            value, reason = None, "this key is required"
        else:
            value = first["input"]
            reason = str(cause) if cause else _EXPECTED.get(first["type"], first["msg"].lower())
        raise BadValueError(key.strip("."), value, reason) from None


class _Constructor(ModelMetaclass):
    positional: tuple[str, ...]

    documented: tuple[str, ...]

    if not TYPE_CHECKING:  # A type checker reads each class's own __init__, which says what may be given.
        # Pydantic would run a custom __init__ for nested values too, and the error would lose its path.
        def __call__(cls, *values: Any, **keys: Any) -> Any:
            if len(values) > len(cls.positional):
                raise ArgumentError(f"{cls.__name__} takes its values by keyword.")
            with plain_errors():
                return super().__call__(**dict(zip(cls.positional, values, strict=False)), **keys)

        def __dir__(cls) -> list[str]:
            """What `help` lists. Pydantic's own hundred names would bury it."""
            return list(cls.documented)

        @property
        def __signature__(cls) -> Signature:
            """The keys and their defaults, without the validators that their types carry."""
            keys = [
                Parameter(
                    name,
                    Parameter.POSITIONAL_OR_KEYWORD if name in cls.positional else Parameter.KEYWORD_ONLY,
                    default=Parameter.empty if field.is_required() else field.default,
                )
                for name, field in cls.model_fields.items()
            ]
            return Signature(sorted(keys, key=lambda key: key.kind))

        @__signature__.setter
        def __signature__(cls, _: Any) -> None:
            """Pydantic's own is not kept."""


class Description(BaseModel, metaclass=_Constructor):
    """An immutable, validated part of a slab's description."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    positional: ClassVar[tuple[str, ...]] = ()
    documented: ClassVar[tuple[str, ...]] = ("replace",)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, data: Any) -> Any:
        return match_keys(data, list(cls.model_fields)) if isinstance(data, Mapping) else data

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some values changed. Pass None to drop one."""
        return type(self)(**{name: getattr(self, name) for name in type(self).model_fields} | changes)

    def one_of(self, *names: str) -> str:
        """The one key among `names` that has a value."""
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) != 1:
            found = f", not {' and '.join(given)}" if given else ""
            raise BadValueError("", None, f"give exactly one of {', '.join(names)}{found}")
        return given[0]


def match_keys(table: Mapping[Any, Any], names: list[str]) -> dict[str, Any]:
    """The table with its keys spelled as in `names`, whatever their letter case."""
    by_lower = {name.lower(): name for name in names}
    matched: dict[str, Any] = {}
    for key, value in table.items():
        name = by_lower.get(str(key).lower().replace("-", "_"))
        if name is None:
            raise BadValueError(str(key), value, f"unknown key; {suggestion(str(key), names)}")
        if name in matched:
            # [Reinforcement.top] and [reinforcement.bottom] are two tables to TOML, and one to people.
            earlier = matched[name]
            if not (isinstance(earlier, dict) and isinstance(value, dict)) or earlier.keys() & value.keys():
                raise BadValueError(str(key), value, "this key is given twice; spell it alike each time")
            value = earlier | value
        matched[name] = value
    return matched
