"""How long work tells what it is doing."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[str], None]
"""Receives one short line as each step of long work starts."""
ProgressOption = Progress | bool
"""The same, or whether to show a bar."""
_NO_RESULT = "Do not sign that figure: the work had not ended, and a later check may overrule it."


class SoFar(str):
    """A line that holds the best answer so far. The bar keeps it in view, and Ctrl-C reports it."""


def silent(_: str) -> None:
    """The progress callback that shows nothing."""


def indented(progress: Progress) -> Progress:
    """The callback for a step within a step, whose answers are not those of the whole work."""
    return lambda line: progress(f"  {line}")


@contextmanager
def interruptible(progress: Progress) -> Iterator[Progress]:
    """The same callback. A KeyboardInterrupt in the block gets a note of the best answer so far."""
    answers: list[str] = []

    def remembering(line: str) -> None:
        if isinstance(line, SoFar):
            answers.append(line)
        progress(line)

    try:
        yield remembering
    except KeyboardInterrupt as interruption:
        if answers:
            interruption.add_note(f"So far: {answers[-1]}. {_NO_RESULT}")
        raise


def in_notebook() -> bool:
    """Whether a Jupyter kernel runs this."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


def is_watched() -> bool:
    """Whether a person sees standard error, in a terminal or a notebook."""
    return in_notebook() or bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def shown(wanted: bool, total: int | None = None) -> Iterator[Progress]:
    """One bar with the time, the best answer so far and the latest step. A pipe gets nothing.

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
        best: list[str] = []

        def show(line: str) -> None:
            if isinstance(line, SoFar):
                best[:] = [line]
            text = " | ".join(dict.fromkeys([*best, line.strip()]))
            bar.update(task, description=text, advance=1)

        yield show
