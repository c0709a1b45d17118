"""fem-slab yield-line"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run


@click.command("yield-line")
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
    "--check/--no-check", default=True, help="Set a given pattern against the proven load. On by default."
)
@click.option(
    "--lever-arm",
    metavar="SHARE",
    help="Take the lever arm as this share of the effective depth, such as 0.9.",
)
@analysis()
def command(slab: "fs.Slab", **options: Any) -> Any:
    """What does the hand method say?"""
    return run("yield_line", slab, **options)
