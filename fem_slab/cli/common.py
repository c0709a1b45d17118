"""What the commands share: the case argument, the options, progress and printing."""

import functools
import os
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import fem_slab as fs
from fem_slab.errors import InputError
from fem_slab.files.writing import check_writable

if TYPE_CHECKING:
    from fem_slab.results import Result
    from fem_slab.slab.slab import Slab

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def _remembered(*names: str, text: str) -> Decorator:
    """A flag that the helpers below read, and the command itself need not pass on."""

    def remember(context: click.Context, flag: click.Parameter, given: bool) -> None:
        context.meta[names[-1]] = given or context.meta.get(names[-1], False)

    return click.option(*names, is_flag=True, expose_value=False, callback=remember, help=text)


quiet_option = _remembered("-q", "--quiet", text="Show no progress. Warnings are still printed.")
strict_option = click.option(
    "--strict", is_flag=True, help="Exit with 4 unless the verdict is that it carries."
)
force_option = _remembered("--force", text="Let an output replace one of the input files.")


def wants_progress() -> bool:
    """Whether --quiet was left out."""
    return not click.get_current_context().meta.get("--quiet")


def spare_inputs(output: str | None, *inputs: Any) -> None:
    """Refuse an output that is one of the input files under any name, unless --force is given."""
    if output is None or not Path(output).exists() or click.get_current_context().meta.get("--force"):
        return
    for each in inputs:
        if isinstance(each, str | os.PathLike) and Path(each).exists() and Path(each).samefile(output):
            raise InputError(
                f"{output} is an input of this run. Choose another name, or replace it with --force."
            )


def slab_argument(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add CASE and --load-case, and call the function with the slab as its first argument."""

    @click.argument("case")
    @click.option("--load-case", metavar="NAME", help="Use the loads of this load case alone.")
    @quiet_option
    @functools.wraps(function)
    def with_slab(case: str, load_case: str | None, **options: Any) -> Any:
        slab = fs.read_case(case)
        try:
            for key in ("output", "export"):
                spare_inputs(options.get(key), case, slab.mesh)
            return function(slab.for_case(load_case) if load_case else slab, **options)
        except InputError as error:
            raise InputError(f"{case}: {error}") from None

    return with_slab


def analysis(*, export: bool = False, assessed: bool = False) -> Decorator:
    """Make a command of `function(slab, **options) -> Result`, with the flags for its output.

    A result that is `assessed` has checks of shear to draw, and details to print.
    """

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
            details: bool = False,
            strict: bool = False,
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
            show(result, as_json, details=details)
            for name, path in (("plot", plot), ("plot_shear", plot_shear)):
                if path:
                    from fem_slab.pictures.canvas import save_picture

                    save_picture(getattr(result, name), path)
            if export:
                result.export(export)
            if strict and result.verdict != "carries":
                raise click.exceptions.Exit(4)

        add_export = click.option("--export", metavar="FILE.vtu", help="Save the fields for ParaView.")
        add_shear = click.option(
            "--plot-shear", metavar="FILE", help="Save the perimeters and critical sections."
        )
        add_details = click.option("--details", is_flag=True, help="Print the working too.")
        command = add_details(add_shear(with_output)) if assessed else with_output
        return slab_argument(force_option(add_export(command)) if export else command)

    return decorate


def run(name: str, slab: "Slab", **options: Any) -> Any:
    """The result of a public analysis, with its progress shown."""
    return getattr(fs, name)(slab, progress=wants_progress(), **options)


def show(result: "Result", as_json: bool, *, details: bool = False) -> None:
    """Print a result on standard output and its warnings on standard error."""
    click.echo(result.to_json() if as_json else result.summary(details=details).text())
    for warning in result.warnings:
        label = click.style("Warning:", fg="yellow", bold=True)
        click.echo("\n" + textwrap.fill(f"{label} {warning}", 100), err=True)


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
