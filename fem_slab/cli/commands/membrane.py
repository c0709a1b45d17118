"""fem-slab membrane"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run


@click.command("membrane")
@click.option(
    "--deflection", metavar="LENGTH", help='At the centre, such as "150 mm". Default: Bailey\'s limit.'
)
@click.option("--check/--no-check", default=True, help="Check by finite elements. On by default.")
@analysis()
def command(slab: "fs.Slab", deflection: str | None, check: bool) -> Any:
    """What reserve is there at a large deflection?"""
    return run("membrane", slab, deflection=deflection, check=check)
