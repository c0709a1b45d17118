"""Clear errors for the wrong arguments of a public function."""

import functools
import inspect
import os
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar, cast

from fem_slab.errors import ArgumentError, quote, suggestion
from fem_slab.progress import Progress, ProgressOption, interruptible, shown, silent

Function = TypeVar("Function", bound=Callable[..., Any])
_PATHS = ("path", "output", "store")


def public(function: Function) -> Function:
    """Refuse unknown keywords and values of the wrong kind, and turn `progress=True` into a bar.

    A KeyboardInterrupt gets a note of the best answer so far.
    """

    @functools.wraps(function)
    def checked(*values: Any, **keys: Any) -> Any:
        signature = inspect.signature(function)
        for name, value in _bound(function.__name__, signature, values, keys).items():
            if wanted := _wanted(signature.parameters[name], value):
                raise ArgumentError(f"{name} = {quote(value)}: expected {wanted}.")
        own = signature.parameters.get("progress")
        if own is None or own.default is not silent:
            return function(*values, **keys)
        given = keys.get("progress", silent)
        with (
            nullcontext(given) if callable(given) else shown(bool(given)) as show,
            interruptible(show) as progress,
        ):
            return function(*values, **keys | {"progress": progress})

    return cast(Function, checked)


def callback(progress: ProgressOption) -> Progress:
    """The function that `public` has made of the option."""
    assert callable(progress)
    return progress


def _bound(
    name: str, signature: inspect.Signature, values: tuple[Any, ...], keys: dict[str, Any]
) -> dict[str, Any]:
    known = list(signature.parameters)
    for key in keys.keys() - known:
        hint = suggestion(key, known)
        raise ArgumentError(f"{name} has no argument {key}; {hint}{'?' if 'did you' in hint else '.'}")
    try:
        return signature.bind(*values, **keys).arguments
    except TypeError as error:
        options = [each.name for each in signature.parameters.values() if each.kind is each.KEYWORD_ONLY]
        by_keyword = f" Options go by keyword, as in {options[0]}=..." if options and values else ""
        raise ArgumentError(f"{name}: {error}.{by_keyword}") from None


def _wanted(parameter: inspect.Parameter, value: Any) -> str | None:
    is_flag = value is None or (
        not isinstance(value, str) and getattr(value, "ndim", 0) == 0 and value in (0, 1)
    )
    if parameter.name == "progress":
        return None if callable(value) or is_flag else "True, False or a function such as print"
    if parameter.annotation is bool and not is_flag:
        return "True or False, without quotes"
    if parameter.name in _PATHS and not (isinstance(value, str | os.PathLike) or value is parameter.default):
        return "the name of a file"
    return None
