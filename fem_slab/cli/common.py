"""What the commands share: the case argument, the options, progress and printing."""

import functools
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

import fem_slab as fs
from fem_slab.errors import InputError
from fem_slab.files.writing import check_writable

if TYPE_CHECKING:
    from fem_slab.progress import Progress
    from fem_slab.results import Result
    from fem_slab.slab.slab import Slab

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def slab_argument(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add CASE and --load-case, and call the function with the slab as its first argument."""

    @click.argument("case")
    @click.option("--load-case", metavar="NAME", help="Use the loads of this load case alone.")
    @functools.wraps(function)
    def with_slab(case: str, load_case: str | None, **options: Any) -> Any:
        slab = fs.read_case(case)
        try:
            return function(slab.for_case(load_case) if load_case else slab, **options)
        except InputError as error:
            raise InputError(f"{case}: {error}") from None

    return with_slab


def analysis(*, export: bool = False, shear: bool = False) -> Decorator:
    """Make a command of `function(slab, **options) -> Result`, with the flags for its output."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI.")
        @click.option("--plot", metavar="FILE", help="Save the picture as .png, .svg or .pdf.")
        @functools.wraps(function)
        def with_output(
            slab: "Slab",
            as_json: bool,
            plot: str | None,
            export: str | None = None,
            plot_shear: str | None = None,
            **options: Any,
        ) -> None:
            for path, suffixes in (
                (plot, PICTURE_SUFFIXES),
                (plot_shear, PICTURE_SUFFIXES),
                (export, (".vtu",)),
            ):
                if path is not None:
                    check_writable(path, suffixes)
            result = function(slab, **options)
            show(result, as_json)
            for name, path in (("plot", plot), ("plot_shear", plot_shear)):
                if path:
                    from fem_slab.pictures.canvas import save_picture

                    save_picture(getattr(result, name), path)
            if export:
                result.export(export)
            if status := click.get_current_context().meta.get("status"):
                raise click.exceptions.Exit(status)

        add_export = click.option("--export", metavar="FILE.vtu", help="Save the fields for ParaView.")
        add_shear = click.option(
            "--plot-shear", metavar="FILE", help="Save the perimeters and critical sections."
        )
        command = add_shear(with_output) if shear else with_output
        return slab_argument(add_export(command) if export else command)

    return decorate


def run(name: str, slab: "Slab", **options: Any) -> Any:
    """The result of a public analysis, with its progress shown."""
    with progress_lines() as progress:
        return getattr(fs, name)(slab, progress=progress, **options)


def show(result: "Result", as_json: bool) -> None:
    """Print a result on standard output and its warnings on standard error."""
    click.echo(result.to_json() if as_json else result.summary().text())
    for warning in result.warnings:
        label = click.style("Warning:", fg="yellow", bold=True)
        click.echo("\n" + textwrap.fill(f"{label} {warning}", 100), err=True)


@contextmanager
def progress_lines() -> Iterator["Progress"]:
    """A progress callback on standard error: a spinner in a terminal, and plain lines in a log."""
    if not sys.stderr.isatty():
        yield lambda line: click.echo(line, err=True)
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Starting") as status:
        yield lambda line: status.update(Text(line))


_MESH = (
    click.option(
        "--accuracy",
        metavar="SHARE",
        help="Refine until the load is this accurate. [2%, and 10% for the solid]",
    ),
    click.option("--mesh-size", metavar="LENGTH", help='Use one mesh of this size, such as "250 mm".'),
    click.option("--max-elements", type=int, default=50_000, show_default=True, help="Stop refining here."),
)
_MODEL = click.option(
    "--model",
    default="plate",
    metavar="plate|mitc7|solid",
    help="The proven plate, the MITC7 plate or the solid.",
)
_SEARCH = click.option(
    "--search", is_flag=True, help="Compare with searched yield lines if no closed form fits."
)


def mesh_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options that choose the mesh."""
    for option in reversed(_MESH):
        function = option(function)
    return function


def model_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options of `collapse`."""
    return _MODEL(mesh_options(_SEARCH(function)))


def mechanism_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add --analysis and the options of the models."""
    return click.option(
        "--analysis",
        type=click.Choice(["design", "collapse"], case_sensitive=False),
        default="design",
        show_default=True,
        help="The slab with the least steel, or the slab as given.",
    )(model_options(function))
