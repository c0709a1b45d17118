"""fem-slab design"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import analysis, run
from fem_slab.cli.options import model_options
from fem_slab.errors import NoAnswerError
from fem_slab.files.writing import check_writable


@click.command("design")
@click.option(
    "--criterion", default="collapse", metavar="collapse|first-yield", help="What the slab must not reach."
)
@click.option("--hold", metavar="bottom|top", help="Keep this face's steel, and reduce the other's.")
@click.option(
    "--bisection", default="guided", metavar="guided|midpoint", help="How the next trial is chosen."
)
@click.option(
    "--output", metavar="FILE.toml", help="Save the slab with the steel to provide, as a case file."
)
@model_options
@analysis(export=True)
def command(slab: "fs.Slab", output: str | None, **options: Any) -> Any:
    """What is the least steel?"""
    if output is not None:
        check_writable(output, (".toml",))
    result = run("design", slab, **options)
    if output is not None:
        if result.designed_with_margin is None:
            raise NoAnswerError(f"No amount of steel covers the error estimate, so {output} is not written.")
        fs.write_case(result.designed_with_margin, output)
    return result
