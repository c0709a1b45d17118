"""fem-slab plan"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis


@click.command("plan")
@analysis()
def command(slab: "fs.Slab") -> Any:
    """What was understood? Check the supports, zones and loads."""
    return fs.plan(slab)
