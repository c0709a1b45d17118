"""How long work tells what it is doing."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[str], None]
"""Receives one short line as each step of long work starts."""
ProgressOption = Progress | bool
"""The same, or whether to show a bar."""


def silent(_: str) -> None:
    """The progress callback that shows nothing."""


def in_notebook() -> bool:
    """Whether a Jupyter kernel runs this."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


def is_watched() -> bool:
    """Whether a person sees standard error, in a terminal or a notebook."""
    return in_notebook() or bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def shown(wanted: bool) -> Iterator[Progress]:
    """One bar with the time and the latest step, which vanishes at the end. A pipe gets nothing."""
    if not (wanted and is_watched()):
        yield silent
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    step = progress.TextColumn("{task.description}", markup=False, table_column=Column(ratio=1, no_wrap=True))
    columns = progress.BarColumn(20), progress.TimeElapsedColumn(), step
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, expand=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda line: bar.update(task, description=line.strip())
