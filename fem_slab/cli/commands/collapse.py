"""fem-slab collapse"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run
from fem_slab.cli.options import model_options


@click.command("collapse")
@model_options
@analysis(export=True)
def command(slab: "fs.Slab", **options: Any) -> Any:
    """What load breaks it?"""
    return run("collapse", slab, **options)
