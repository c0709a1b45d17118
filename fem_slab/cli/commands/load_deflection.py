"""fem-slab load-deflection"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run
from fem_slab.cli.options import mesh_options


@click.command("load-deflection")
@click.option("--step", type=click.IntRange(0), help="The step to map and to export. [the last]")
@mesh_options
@analysis(export=True)
def command(slab: "fs.Slab", step: int | None, **options: Any) -> Any:
    """How does it deflect on the way to collapse?"""
    result = run("load_deflection", slab, **options)
    return result if step is None else result.at_step(step)
