"""fem-slab profile"""

from typing import TYPE_CHECKING, Any

import click

from fem_slab.cli.common import analysis
from fem_slab.cli.options import analyse, mechanism_options

if TYPE_CHECKING:
    from fem_slab.results import Result
    from fem_slab.slab.slab import Slab


@click.command("profile")
@click.option("--start", nargs=2, metavar="X Y", help="One end of the line. [through the deepest point]")
@click.option("--end", nargs=2, metavar="X Y", help="The other end.")
@mechanism_options
@analysis()
def command(
    slab: "Slab", start: tuple[str, str] | None, end: tuple[str, str] | None, **options: Any
) -> "Result":
    """Where does the deflection kink along a line?"""
    from fem_slab.analyses.profile import read_cut

    read_cut(slab.plan, start, end)
    return analyse(slab, **options).profile(start=start, end=end)
