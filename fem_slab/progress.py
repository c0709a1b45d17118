"""How long work tells what it is doing."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Receives one short line as each step of long work starts."""


def silent(_: str) -> None:
    """The progress callback that shows nothing."""
