"""The entry point: the commands, and the exit statuses of their errors."""

import io
import json
import sys
from pathlib import Path
from typing import Any

import click

import fem_slab as fs
from fem_slab import __version__
from fem_slab.cli import study
from fem_slab.cli.common import (
    analysis,
    force_option,
    mechanism_options,
    mesh_options,
    model_options,
    quiet_option,
    run,
    show,
    slab_argument,
    spare_inputs,
    strict_option,
    wants_progress,
)
from fem_slab.errors import InputError, SlabError, suggestion
from fem_slab.files.writing import check_writable, replacing


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        # The system's code page may lack the ² and the φ of a summary, so a file or a pipe gets UTF-8.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(
                    encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace"
                )
        try:
            return super().invoke(ctx)
        except SlabError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 3)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="fem-slab")
@quiet_option
def main() -> None:
    """Collapse analysis of reinforced-concrete slabs.

    CASE is a case file or the name of a shipped example. To begin: fem-slab design karst-cover

    Exit status: 0 done, 2 bad input, 3 no answer or the solver gave up, 4 it does not pass --strict.
    """


main.add_command(study.command)


@main.command()
@strict_option
@mesh_options
@analysis(export=True, assessed=True)
def check(slab: "fs.Slab", **options: Any) -> Any:
    """Does it pass, by how much, and under which clause?"""
    return run("check", slab, **options)


@main.command()
@model_options
@analysis(export=True, assessed=True)
def collapse(slab: "fs.Slab", **options: Any) -> Any:
    """What load does it carry, and how does it break?"""
    return run("collapse", slab, **options)


@main.command()
@click.option(
    "--criterion", default="collapse", metavar="collapse|first-yield", help="What the slab must not reach."
)
@click.option("--hold", metavar="bottom|top", help="Keep this face's steel, and reduce the other's.")
@click.option(
    "--bisection", default="guided", metavar="guided|midpoint", help="How the next trial is chosen."
)
@click.option(
    "--output", metavar="FILE.toml", help="Save the slab with the steel to provide, as a case file."
)
@model_options
@analysis(export=True, assessed=True)
def design(slab: "fs.Slab", output: str | None, **options: Any) -> Any:
    """What steel carries the load?"""
    if output is not None:
        check_writable(output, (".toml",))
    result = run("design", slab, **options)
    if output is not None:
        fs.write_case(result.designed_with_margin, output)
    return result


@main.command()
@click.option(
    "--search", is_flag=True, help="Search for the pattern, even where there is a closed form or a given one."
)
@click.option(
    "--simplify",
    default="0.5%",
    show_default=True,
    metavar="SHARE",
    help="How much the load may rise for a searched pattern with fewer lines.",
)
@click.option(
    "--check/--no-check", default=True, help="Find what the slab is proven to carry. On by default."
)
@click.option(
    "--lever-arm",
    metavar="SHARE",
    help="Take the lever arm as this share of the effective depth, such as 0.9.",
)
@strict_option
@analysis()
def yield_line(slab: "fs.Slab", **options: Any) -> Any:
    """What does the hand method say, and is it right?"""
    if click.get_current_context().params["strict"] and not options["check"]:
        raise InputError("--strict needs a verdict, which --no-check leaves out. Give one of the two.")
    return run("yield_line", slab, **options)


@main.command()
@click.option(
    "--gap", default="2%", metavar="SHARE", show_default=True, help="Refine until the bounds are this close."
)
@click.option("--max-elements", type=int, default=50_000, show_default=True, help="Stop refining here.")
@analysis(export=True)
def bounds(slab: "fs.Slab", gap: str, max_elements: int) -> Any:
    """Between which loads does it surely break?"""
    return run("bounds", slab, gap=gap, max_elements=max_elements)


@main.command()
@click.option(
    "--minimum", metavar="AMOUNT", help="The least ratio [0.15%], or moment if the slab is given by them."
)
@click.option(
    "--strips/--no-strips", default=None, help="Zone the slab along its supports. [if it has no zones]"
)
@click.option("--diameters", metavar="MM,MM", help="The bars to choose from. [6,8,10,12,14,16,20,25,32]")
@click.option("--spacings", metavar="MM,MM", help="The spacings to choose from. [75 to 250 in steps of 25]")
@click.option(
    "--gap", default="2%", metavar="SHARE", show_default=True, help="Refine until that saves less steel."
)
@click.option("--max-elements", type=int, default=50_000, show_default=True, help="Stop refining here.")
@click.option("--output", metavar="FILE.toml", help="Save the designed slab as a case file.")
@force_option
@analysis()
def layout(
    slab: "fs.Slab", diameters: str | None, spacings: str | None, output: str | None, **options: Any
) -> Any:
    """What is the lightest steel that is proven to be enough?"""
    if output is not None:
        check_writable(output, (".toml",))
    for name, listed in (("diameters", diameters), ("spacings", spacings)):
        if listed is not None:
            sizes = [size.strip() for size in listed.split(",")]
            options[name] = [size if size[-1:].isalpha() else f"{size} mm" for size in sizes]
    result = run("layout", slab, **options)
    if output is not None:
        fs.write_case(result.designed, output)
    return result


@main.command()
@click.option("--step", type=click.IntRange(0), help="The step to map and to export. [the last]")
@mesh_options
@analysis(export=True)
def load_deflection(slab: "fs.Slab", step: int | None, **options: Any) -> Any:
    """How does it deflect on the way to collapse?"""
    result = run("load_deflection", slab, **options)
    return result if step is None else result.at_step(step)


@main.command()
@click.option(
    "--chequerboard", is_flag=True, help="Put loads that are not constant on the worst panels only."
)
@click.option("--table", is_flag=True, help="Add the series' coefficients at other span ratios.")
@click.option("--check/--no-check", default=True, help="Check a series by finite elements. On by default.")
@click.option("--accuracy", metavar="PERCENT", help="Of the finite elements' values. Default: 1%.")
@click.option("--max-elements", type=click.IntRange(1), metavar="N", help="Default: 50000.")
@analysis(export=True)
def elastic(slab: "fs.Slab", **options: Any) -> Any:
    """How does it bend in service?"""
    given = {name: value for name, value in options.items() if value is not None}
    return run("elastic", slab, **given)


@main.command()
@click.option(
    "--deflection", metavar="LENGTH", help='At the centre, such as "150 mm". Default: Bailey\'s limit.'
)
@click.option("--check/--no-check", default=True, help="Take the elements' load if lower. On by default.")
@analysis()
def membrane(slab: "fs.Slab", deflection: str | None, check: bool) -> Any:
    """What reserve is there at a large deflection?"""
    return run("membrane", slab, deflection=deflection, check=check)


@main.command()
@click.option("--anchorage", metavar="LENGTH", help='Such as "300 mm". Default: 15 bar diameters.')
@click.option("--check/--no-check", default=True, help="Check by finite elements. On by default.")
@analysis()
def cutoff(slab: "fs.Slab", anchorage: str | None, check: bool) -> Any:
    """How far must the top bars reach?"""
    return run("cutoff", slab, anchorage=anchorage, check=check)


@main.command()
@analysis()
def waffle(slab: "fs.Slab") -> Any:
    """What does a ribbed slab carry?"""
    return run("waffle", slab)


@main.command()
@analysis()
def materials(slab: "fs.Slab") -> Any:
    """What are the layers made of?"""
    return fs.materials(slab)


@main.command()
@analysis()
def plan(slab: "fs.Slab") -> Any:
    """What was understood? Check the supports, zones and loads."""
    return fs.plan(slab)


@main.command()
@click.option("--start", nargs=2, metavar="X Y", help="One end of the line. [through the deepest point]")
@click.option("--end", nargs=2, metavar="X Y", help="The other end.")
@mechanism_options
@analysis()
def profile(
    slab: "fs.Slab", start: tuple[str, str] | None, end: tuple[str, str] | None, **options: Any
) -> Any:
    """Where does the deflection kink along a line?"""
    from fem_slab.analyses.profile import read_cut

    read_cut(slab.plan_of_all_cases, start, end)
    return run(options.pop("analysis"), slab, **options).profile(start=start, end=end)


@main.command()
@click.option("--screenshot", metavar="FILE.png", help="Save a picture, and open no window.")
@click.option("--field", metavar="NAME", help="What colours the slab. [plastic_strain_increment]")
@click.option("--layer", default="all", metavar="all|bottom|core|top", help="Show this layer alone.")
@click.option("--clip", metavar="PLANE", help='Cut the slab open: x, y, or a plane such as "y=1.5 m".')
@click.option("--trial", type=click.IntRange(1), help="Start at this trial of the design.")
@click.option("--shear", is_flag=True, help="Draw the control perimeters and critical sections on top.")
@click.option("--yield-lines/--no-yield-lines", default=True, help="Draw the hand method's pattern on top.")
@click.option("--json", "as_json", is_flag=True, help="Print the analysis as one JSON object, in SI.")
@mechanism_options
@slab_argument
def view(slab: "fs.Slab", as_json: bool, **options: Any) -> None:
    """How does it break? See the mechanism in 3-D."""
    from fem_slab.pictures.view.choices import read_clip, read_layer
    from fem_slab.pictures.view.rendering import SCREENSHOT_SUFFIXES, require_rendering

    view = {
        key: options.pop(key)
        for key in ("screenshot", "field", "layer", "clip", "trial", "yield_lines", "shear")
    }
    # Whatever can fail without the analysis fails before it.
    plan = slab.plan_of_all_cases
    read_layer(view["layer"])
    if view["clip"] is not None:
        read_clip(view["clip"], plan)
    if view["screenshot"] is not None:
        check_writable(view["screenshot"], SCREENSHOT_SUFFIXES)
    require_rendering(window=view["screenshot"] is None)
    result = run(options.pop("analysis"), slab, **options)
    show(result, as_json)
    result.view(**view)


@main.command()
@click.argument("case")
@click.option("--output", metavar="FILE.html", help="Where to save the page. [CASE's name with .html]")
@click.option("--load-case", metavar="NAME", help="Report this load case alone, and not all of them.")
@mesh_options
@click.option("--gap", default="2%", show_default=True, metavar="SHARE", help="Between the proven bounds.")
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as one JSON object.")
@force_option
@quiet_option
def report(case: str, output: str | None, as_json: bool, **options: Any) -> None:
    """Write one page that a checking engineer can follow and print."""
    output = output or f"{Path(case).stem}.html"
    try:
        spare_inputs(output, case)
        result = fs.report(case, output, progress=wants_progress(), **options)
    except InputError as error:
        raise InputError(f"{case}: {str(error).removeprefix(f'{case}: ')}") from None
    show(result, as_json)
    if wants_progress():
        click.echo(f"\nThe report is in {output}.", err=True)


@main.command()
@click.argument("name", required=False)
@click.option("--output", metavar="FILE", help="Save it as a new file.")
def example(name: str | None, output: str | None) -> None:
    """List the shipped cases, or print one to start from. office.dxf is a drawing to try."""
    from fem_slab.slab.case import examples

    texts = examples()
    if name is None and output is None:
        for example, text in texts.items():
            click.echo(f"{example:<16}{text.splitlines()[0].lstrip('# ').partition('. ')[0].rstrip('.')}")
        return
    texts |= examples(".dxf")
    if name not in texts:
        raise InputError(
            f"There is no example {name or 'without a name'}; {suggestion(name or '', list(texts))}."
        )
    if output is None:
        click.echo(texts[name], nl=False)
    elif Path(output).exists():
        raise InputError(f"{output} is there already. Choose another name.")
    else:
        with replacing(output) as draft:
            draft.write_text(texts[name], "utf-8")


@main.command()
def schema() -> None:
    """Print the JSON Schema of a case file, for editors."""
    from fem_slab.slab.schema import case_schema

    click.echo(json.dumps(case_schema(), indent=2))
