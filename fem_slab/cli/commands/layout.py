"""fem-slab layout"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run
from fem_slab.files.writing import check_writable


@click.command("layout")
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
@analysis()
def command(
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
