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
    assessment_options,
    errors_in,
    export_options,
    flag,
    force_option,
    json_option,
    limit_option,
    mechanism_options,
    mesh_options,
    model_options,
    option,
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
        except KeyboardInterrupt as interruption:
            click.echo(" ".join(["Stopped.", *getattr(interruption, "__notes__", ())]), err=True)
            ctx.exit(130)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="fem-slab")
@quiet_option
def main() -> None:
    """Collapse analysis of reinforced-concrete slabs.

    CASE is a case file or the name of a shipped example. To begin: fem-slab design karst-cover

    Exit status: 0 done, 2 bad input, 3 no answer or the solver gave up, 4 it does not pass --strict,
    130 stopped by Ctrl-C.
    """


main.add_command(study.command)


@main.command()
@strict_option
@mesh_options
@assessment_options
@analysis
def check(slab: "fs.Slab", **options: Any) -> Any:
    """Does it pass, by how much, and under which clause?"""
    return run("check", slab, **options)


@main.command()
@model_options
@assessment_options
@analysis
def collapse(slab: "fs.Slab", **options: Any) -> Any:
    """What load does it carry, and how does it break?"""
    return run("collapse", slab, **options)


@main.command()
@option("--criterion", "collapse|first-yield", "What the slab must not reach.", "collapse")
@option("--hold", "bottom|top", "Keep this face's steel, and reduce the other's.")
@option("--bisection", "guided|midpoint", "How the next trial is chosen.", "guided")
@option("--output", "FILE.toml", "Save the slab with the steel to provide, as a case file.")
@model_options
@assessment_options
@analysis
def design(slab: "fs.Slab", **options: Any) -> Any:
    """What steel carries the load?"""
    return run("design", slab, **options)


@main.command()
@flag("--search", "Search for the pattern, even where there is a closed form or a given one.")
@option("--simplify", "SHARE", "How much the load may rise for a searched pattern with fewer lines.", "0.5%")
@click.option("--check/--no-check", default=True, help="Find what the slab really carries. On by default.")
@option("--lever-arm", "SHARE", "Take the lever arm as this share of the effective depth, such as 0.9.")
@strict_option
@analysis
def yield_line(slab: "fs.Slab", **options: Any) -> Any:
    """What does the hand method say, and is it right?"""
    if click.get_current_context().params["strict"] and not options["check"]:
        raise InputError("--strict needs a verdict, which --no-check leaves out. Give one of the two.")
    return run("yield_line", slab, **options)


@main.command()
@option("--gap", "SHARE", "Refine until the bounds are this close.", "2%")
@limit_option
@export_options
@analysis
def bounds(slab: "fs.Slab", gap: str, max_elements: int) -> Any:
    """Between which loads does it surely break?"""
    return run("bounds", slab, gap=gap, max_elements=max_elements)


@main.command()
@option("--minimum", "AMOUNT", "The least ratio [0.15%], or moment if the slab is given by them.")
@click.option("--strips/--no-strips", default=None, help="Zone it along its supports. [if it has no zones]")
@option("--diameters", "MM,MM", "The bars to choose from. [6,8,10,12,14,16,20,25,32]")
@option("--spacings", "MM,MM", "The spacings to choose from. [75 to 250 in steps of 25]")
@option("--gap", "SHARE", "Refine until that saves less steel.", "2%")
@limit_option
@option("--output", "FILE.toml", "Save the designed slab as a case file.")
@force_option
@analysis
def layout(slab: "fs.Slab", diameters: str | None, spacings: str | None, **options: Any) -> Any:
    """What are the lightest bars that carry the load in bending?"""
    for name, listed in (("diameters", diameters), ("spacings", spacings)):
        if listed is not None:
            sizes = [size.strip() for size in listed.split(",")]
            options[name] = [size if size[-1:].isalpha() else f"{size} mm" for size in sizes]
    return run("layout", slab, **options)


@main.command()
@click.option("--step", type=click.IntRange(0), help="The step to map and to export. [the last]")
@mesh_options
@export_options
@analysis
def load_deflection(slab: "fs.Slab", step: int | None, **options: Any) -> Any:
    """How does it deflect on the way to collapse?"""
    result = run("load_deflection", slab, **options)
    return result if step is None else result.at_step(step)


@main.command()
@flag("--chequerboard", "Put loads that are not constant on the worst panels only.")
@flag("--table", "Add the series' coefficients at other span ratios.")
@click.option("--across", nargs=4, multiple=True, metavar="X Y X Y", help="Add up the moments across a line.")
@click.option("--check/--no-check", default=True, help="Check a series by finite elements. On by default.")
@option("--accuracy", "PERCENT", "Of the finite elements' values. Default: 1%.")
@click.option("--max-elements", type=click.IntRange(1), metavar="N", help="Default: 50000.")
@export_options
@analysis
def elastic(slab: "fs.Slab", across: tuple[tuple[str, ...], ...], **options: Any) -> Any:
    """How does it bend before it cracks?"""
    return run("elastic", slab, across=[(line[:2], line[2:]) for line in across], **options)


@main.command()
@strict_option
@flag("--details", "Print every panel and every check.")
@export_options
@analysis
def service(slab: "fs.Slab") -> Any:
    """How far does it deflect in the long term, and how wide are its cracks?"""
    return run("service", slab)


@main.command()
@option("--deflection", "LENGTH", 'At the centre, such as "150 mm". Default: Bailey\'s limit.')
@click.option("--check/--no-check", default=True, help="Take the elements' load if lower. On by default.")
@analysis
def membrane(slab: "fs.Slab", deflection: str | None, check: bool) -> Any:
    """What reserve is there at a large deflection?"""
    return run("membrane", slab, deflection=deflection, check=check)


@main.command()
@option("--anchorage", "LENGTH", 'Such as "300 mm". Default: 15 bar diameters.')
@click.option("--check/--no-check", default=True, help="Check by finite elements. On by default.")
@analysis
def cutoff(slab: "fs.Slab", anchorage: str | None, check: bool) -> Any:
    """How far must the top bars reach?"""
    return run("cutoff", slab, anchorage=anchorage, check=check)


@main.command()
@analysis
def waffle(slab: "fs.Slab") -> Any:
    """What does a ribbed slab carry?"""
    return run("waffle", slab)


@main.command()
@analysis
def materials(slab: "fs.Slab") -> Any:
    """What are the layers made of?"""
    return fs.materials(slab)


@main.command()
@analysis
def plan(slab: "fs.Slab") -> Any:
    """What was understood? Check the supports, zones and loads."""
    return fs.plan(slab)


@main.command()
@click.option("--start", nargs=2, metavar="X Y", help="One end of the line. [through the deepest point]")
@click.option("--end", nargs=2, metavar="X Y", help="The other end.")
@mechanism_options
@analysis
def profile(slab: "fs.Slab", start: Any, end: Any, **options: Any) -> Any:
    """Where does the deflection kink along a line?"""
    from fem_slab.analyses.profile import read_cut

    read_cut(slab.plan_of_all_cases, start, end)
    return run(options.pop("analysis"), slab, **options).profile(start=start, end=end)


@main.command()
@option("--screenshot", "FILE.png", "Save a picture, and open no window.")
@option("--field", "NAME", "What colours the slab. [plastic_strain_increment]")
@click.option("--layer", default="all", metavar="all|bottom|core|top", help="Show this layer alone.")
@option("--clip", "PLANE", 'Cut the slab open: x, y, or a plane such as "y=1.5 m".')
@click.option("--trial", type=click.IntRange(1), help="Start at this trial of the design.")
@flag("--shear", "Draw the control perimeters and critical sections on top.")
@click.option("--yield-lines/--no-yield-lines", default=True, help="Draw the hand method's pattern on top.")
@json_option
@mechanism_options
@slab_argument
def view(slab: "fs.Slab", as_json: bool, **options: Any) -> None:
    """How does it break? See the mechanism in 3-D."""
    from fem_slab.pictures.view.choices import read_clip, read_layer
    from fem_slab.pictures.view.rendering import SCREENSHOT_SUFFIXES, require_rendering

    keys = ("screenshot", "field", "layer", "clip", "trial", "yield_lines", "shear")
    view = {key: options.pop(key) for key in keys}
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
@option("--output", "FILE.html", "Where to save the page. [CASE's name with .html]")
@option("--load-case", "NAME", "Report this load case alone, and not all of them.")
@mesh_options
@click.option("--gap", default="2%", show_default=True, metavar="SHARE", help="Between the proven bounds.")
@json_option
@force_option
@quiet_option
def report(case: str, output: str | None, as_json: bool, **options: Any) -> None:
    """Write one page that a checking engineer can follow and print."""
    output = output or f"{Path(case).stem}.html"
    with errors_in(case):
        spare_inputs(output, case)
        result = fs.report(case, output, progress=wants_progress(), **options)
    show(result, as_json)
    if wants_progress():
        click.echo(f"\nThe report is in {output}.", err=True)


@main.command()
@click.argument("name", required=False)
@option("--output", "FILE", "Save it as a new file.")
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
