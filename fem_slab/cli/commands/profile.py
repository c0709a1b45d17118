"""fem-slab profile"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run
from fem_slab.cli.options import mechanism_options


@click.command("profile")
@click.option("--start", nargs=2, metavar="X Y", help="One end of the line. [through the deepest point]")
@click.option("--end", nargs=2, metavar="X Y", help="The other end.")
@mechanism_options
@analysis()
def command(
    slab: "fs.Slab", start: tuple[str, str] | None, end: tuple[str, str] | None, **options: Any
) -> Any:
    """Where does the deflection kink along a line?"""
    from fem_slab.analyses.profile import read_cut

    read_cut(slab.plan, start, end)
    return run(options.pop("analysis"), slab, **options).profile(start=start, end=end)
