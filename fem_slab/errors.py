"""The ways an analysis ends without a result."""

import difflib
import json


class SlabError(Exception):
    """Base of every error that fem-slab raises on purpose.

    Examples:
        >>> import fem_slab as fs
        >>> issubclass(fs.InputError, fs.SlabError) and issubclass(fs.NoAnswerError, fs.SlabError)
        True
    """


class InputError(SlabError, ValueError):
    """The input is wrong. The message names the key, the value and the way out. Exit status 2.

    Examples:
        >>> import fem_slab as fs
        >>> try:
        ...     fs.Slab(size=(6, 4), edges="simple", thickness=200)
        ... except fs.InputError as error:
        ...     print(error)
        thickness = 200: a bare number is SI, so this is 200 m; write "200 mm".
    """


class ArgumentError(InputError, TypeError):
    """A function was given an argument that it does not have, or one of the wrong kind."""


class NoAnswerError(SlabError):
    """The input is valid but has no answer, as when nothing holds the slab up. Exit status 3.

    Examples:
        >>> import fem_slab as fs
        >>> try:
        ...     fs.collapse(fs.read_case("floor-panel").replace(edges="free"))
        ... except fs.NoAnswerError as error:
        ...     print(error)
        Nothing holds the slab up. Support an edge, or add columns or walls.
    """

    combination: str | None = None
    """The combination of loads that has no answer, if there is a choice or a code."""

    def reason(self) -> str:
        """The message without the combination."""
        return super().__str__()

    def __str__(self) -> str:
        return f"Under {self.combination}: {self.reason()}" if self.combination else self.reason()


class SolverError(SlabError):
    """The solver gave up. This says nothing about the slab's strength, so it is no `NoAnswerError`.

    The exit status is 3.

    Examples:
        >>> import fem_slab as fs
        >>> issubclass(fs.SolverError, fs.NoAnswerError)
        False
    """


class UnloadedError(NoAnswerError):
    """No load acts where the slab can move."""

    def reason(self) -> str:
        return "All of the variable load stands on the supports, so no load factor is too large."


class BadValueError(InputError):
    """An input error that knows its key, so that a case file can report it under its own names."""

    def __init__(self, key: str, value: object, reason: str) -> None:
        super().__init__(key, value, reason)
        self.key, self.value, self.reason = key, value, reason

    def __str__(self) -> str:
        subject = self.key if self.value is None else f"{self.key} = {quote(self.value)}"
        reason = self.reason + ("?" if "did you mean" in self.reason else ".")
        return f"{subject}: {reason}" if subject else reason


def quote(value: object) -> str:
    """A value much as a case file would spell it, cut short if it is long."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True).replace("NaN", "nan")
    except (ValueError, RecursionError):
        return "..."
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(word: str, choices: list[str]) -> str:
    """The nearest of the choices as a question, or else all of them."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1)
    return f"did you mean {by_lower[nearest[0]]}" if nearest else f"use one of {listing(choices)}"


def listing(names: list[str], most: int = 20) -> str:
    """Names with commas between them, cut short if there are many."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
