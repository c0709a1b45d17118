"""fem-slab bounds"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run


@click.command("bounds")
@click.option(
    "--gap", default="2%", metavar="SHARE", show_default=True, help="Refine until the bounds are this close."
)
@click.option("--max-elements", type=int, default=50_000, show_default=True, help="Stop refining here.")
@analysis(export=True)
def command(slab: "fs.Slab", gap: str, max_elements: int) -> Any:
    """Between which loads does it surely break?"""
    return run("bounds", slab, gap=gap, max_elements=max_elements)
