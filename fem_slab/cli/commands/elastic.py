"""fem-slab elastic"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run


@click.command("elastic")
@click.option(
    "--chequerboard", is_flag=True, help="Put loads that are not constant on the worst panels only."
)
@click.option("--table", is_flag=True, help="Add the series' coefficients at other span ratios.")
@click.option("--check/--no-check", default=True, help="Check a series by finite elements. On by default.")
@click.option("--accuracy", metavar="PERCENT", help="Of the finite elements' values. Default: 1%.")
@click.option("--max-elements", type=click.IntRange(1), metavar="N", help="Default: 50000.")
@analysis(export=True)
def command(slab: "fs.Slab", **options: Any) -> Any:
    """How does it bend in service?"""
    given = {name: value for name, value in options.items() if value is not None}
    return run("elastic", slab, **given)
