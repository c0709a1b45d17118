"""fem-slab waffle"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run


@click.command("waffle")
@analysis()
def command(slab: "fs.Slab") -> Any:
    """What does a ribbed slab carry?"""
    return run(
        "waffle",
        slab,
    )
