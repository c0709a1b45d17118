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
def shown(wanted: bool, total: int | None = None) -> Iterator[Progress]:
    """One bar with the time and the latest step. A pipe gets nothing.

    With a `total` each line is one step of that many, and the bar stays at the end.
    """
    if not (wanted and is_watched()):
        yield silent
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    step = progress.TextColumn("{task.description}", markup=False, table_column=Column(ratio=1, no_wrap=True))
    columns = [progress.BarColumn(20), progress.TimeElapsedColumn(), step]
    if total:
        columns.append(progress.TimeRemainingColumn())
    # A notebook is written to as a terminal is, since rich's own display there needs ipywidgets.
    console = Console(stderr=True, force_jupyter=False, force_terminal=True)
    with progress.Progress(
        *columns, console=console, transient=not total, expand=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("Starting", total=total)
        yield lambda line: bar.update(task, description=line.strip(), advance=1)
