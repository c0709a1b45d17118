"""fem-slab cutoff"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run


@click.command("cutoff")
@click.option("--anchorage", metavar="LENGTH", help='Such as "300 mm". Default: 15 bar diameters.')
@click.option("--check/--no-check", default=True, help="Check by finite elements. On by default.")
@analysis()
def command(slab: "fs.Slab", anchorage: str | None, check: bool) -> Any:
    """How far must the top bars reach?"""
    return run("cutoff", slab, anchorage=anchorage, check=check)
