"""The ways an analysis ends without a result, and the warnings that come with one."""

from dataclasses import dataclass


class SlabError(Exception):
    """Base of every error that fem-slab raises on purpose."""


class InputError(SlabError, ValueError):
    """The input is wrong. The message names the key, the value and the way out. Exit status 2."""


class NoAnswerError(SlabError):
    """The input is valid but has no answer, as when nothing holds the slab up. Exit status 3."""


class SolverError(NoAnswerError):
    """The solver gave up. This says nothing about the slab's strength."""


class UnloadedError(NoAnswerError):
    """No load acts where the slab can move."""

    def __str__(self) -> str:
        return "All of the variable load stands on the supports, so no load factor is too large."


@dataclass(frozen=True)
class Caution:
    """One entry of a result's `warnings`: a stable code for programs and a message for people."""

    code: str
    message: str
    load_factor: float | None = None
    """For a warning that names a weaker way to fail, the load factor of that way."""

    def values(self) -> dict[str, str | float]:
        """For JSON."""
        weaker = {} if self.load_factor is None else {"load_factor": self.load_factor}
        return {"code": self.code, "message": self.message, **weaker}

    def __str__(self) -> str:
        return self.message
