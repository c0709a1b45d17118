"""What the commands share: the case argument, the options, progress and printing."""

import functools
import os
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
_PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_SUFFIXES = {"output": (".toml",), "plot": _PICTURES, "plot_shear": _PICTURES, "export": (".vtu",)}


def _remembered(*names: str, text: str) -> Decorator:
    """A flag that the helpers below read, and the command itself need not pass on."""

    def remember(context: click.Context, flag: click.Parameter, given: bool) -> None:
        context.meta[names[-1]] = given or context.meta.get(names[-1], False)

    return click.option(*names, is_flag=True, expose_value=False, callback=remember, help=text)


quiet_option = _remembered("-q", "--quiet", text="Show no progress. Warnings are still printed.")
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


@contextmanager
def errors_in(case: str) -> Iterator[None]:
    """Name the case in an error about its input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{case}: {str(error).removeprefix(f'{case}: ')}") from None


def slab_argument(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add CASE and --load-case, and call the function with the slab as its first argument."""

    @click.argument("case")
    @click.option("--load-case", metavar="NAME", help="Use the loads of this load case alone.")
    @quiet_option
    @functools.wraps(function)
    def with_slab(case: str, load_case: str | None, **options: Any) -> Any:
        slab = fs.read_case(case)
        with errors_in(case):
            for key in ("output", "export"):
                spare_inputs(options.get(key), case, slab.mesh)
            return function(slab.for_case(load_case) if load_case else slab, **options)

    return with_slab


def analysis(function: Callable[..., Any]) -> Callable[..., Any]:
    """Make a command of `function(slab, **options) -> Result`, and act on the flags for its output."""

    @slab_argument
    @json_option
    @click.option("--plot", metavar="FILE", help="Save the picture as .png, .svg or .pdf.")
    @functools.wraps(function)
    def with_output(
        slab: "Slab", as_json: bool, details: bool = False, strict: bool = False, **options: Any
    ) -> None:
        files = {}
        for name, suffixes in _SUFFIXES.items():
            path = options.pop(name, None)
            if path is not None:
                check_writable(path, suffixes)
                files[name] = path
        result = function(slab, **options)
        show(result, as_json, details=details)
        for name, path in files.items():
            _save(result, name, path)
        if strict and result.verdict != "carries":
            raise click.exceptions.Exit(4)

    return with_output


def _save(result: Any, option: str, path: str) -> None:
    if option == "output":
        fs.write_case(getattr(result, "designed_with_margin", result.designed), path)
    elif option == "export":
        result.export(path)
    else:
        from fem_slab.pictures.canvas import save_picture

        save_picture(getattr(result, option), path)


def run(name: str, slab: "Slab", **options: Any) -> Any:
    """The result of a public analysis, with its progress shown. An option that is None keeps its default."""
    given = {key: value for key, value in options.items() if value is not None}
    return getattr(fs, name)(slab, progress=wants_progress(), **given)


def show(result: "Result", as_json: bool, *, details: bool = False) -> None:
    """Print a result on standard output and its warnings on standard error."""
    click.echo(result.to_json() if as_json else result.summary(details=details).text())
    for warning in result.warnings:
        warn(warning.message)


def warn(message: str) -> None:
    """Print a warning on standard error."""
    label = click.style("Warning:", fg="yellow", bold=True)
    click.echo("\n" + textwrap.fill(f"{label} {message}", 100), err=True)


def flag(name: str, text: str) -> Decorator:
    """An option without a value."""
    return click.option(name, is_flag=True, help=text)


def option(name: str, metavar: str, text: str, default: str | None = None) -> Decorator:
    """An option whose text the analysis reads."""
    return click.option(name, metavar=metavar, help=text, default=default, show_default=True)


def _together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for add in reversed(options):
            function = add(function)
        return function

    return decorate


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI.")
strict_option = flag("--strict", "Exit with 4 unless the verdict is that it carries.")
export_options = _together(option("--export", "FILE.vtu", "Save the fields for ParaView."), force_option)
assessment_options = _together(
    flag("--details", "Print the working too."),
    option("--plot-shear", "FILE", "Save the perimeters and critical sections."),
    export_options,
)
limit_option = click.option("--max-elements", default=50_000, show_default=True, help="Stop refining here.")
mesh_options = _together(
    option("--accuracy", "SHARE", "Refine until the load is this accurate. [2%, and 10% for the solid]"),
    option("--mesh-size", "LENGTH", 'Use one mesh of this size, such as "250 mm".'),
    limit_option,
)
model_options = _together(
    option("--model", "plate|mitc7|solid", "The proven plate, the MITC7 plate or the solid.", "plate"),
    mesh_options,
    flag("--search", "Compare with searched yield lines if no closed form fits."),
)
mechanism_options = _together(
    click.option(
        "--analysis",
        type=click.Choice(["design", "collapse"], case_sensitive=False),
        default="design",
        show_default=True,
        help="The slab with the least steel, or the slab as given.",
    ),
    model_options,
)
