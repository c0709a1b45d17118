"""fem-slab materials"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis


@click.command("materials")
@analysis()
def command(slab: "fs.Slab") -> Any:
    """What are the layers made of?"""
    return fs.materials(slab)
