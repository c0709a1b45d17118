"""fem-slab report"""

from pathlib import Path
from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import progress_lines, show
from fem_slab.cli.options import mesh_options
from fem_slab.errors import InputError


@click.command("report")
@click.argument("case")
@click.option("--output", metavar="FILE.html", help="Where to save the page. [CASE's name with .html]")
@click.option("--load-case", metavar="NAME", help="Report this load case alone, and not all of them.")
@mesh_options
@click.option("--gap", default="2%", show_default=True, metavar="SHARE", help="Between the proven bounds.")
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as one JSON object.")
def command(case: str, output: str | None, as_json: bool, **options: Any) -> None:
    """Write one page that a checking engineer can follow and print."""
    output = output or f"{Path(case).stem}.html"
    try:
        with progress_lines() as progress:
            result = fs.report(case, output, progress=progress, **options)
    except InputError as error:
        raise InputError(f"{case}: {str(error).removeprefix(f'{case}: ')}") from None
    show(result, as_json)
    click.echo(f"\nThe report is in {output}.", err=True)
