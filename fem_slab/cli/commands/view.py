"""fem-slab view"""

from typing import Any

import click

import fem_slab as fs
from fem_slab.cli.common import run, show, slab_argument
from fem_slab.cli.options import mechanism_options
from fem_slab.files.writing import check_writable


@click.command("view")
@click.option("--screenshot", metavar="FILE.png", help="Save a picture, and open no window.")
@click.option("--field", metavar="NAME", help="What colours the slab. [plastic_strain_increment]")
@click.option("--layer", default="all", metavar="all|bottom|core|top", help="Show this layer alone.")
@click.option("--clip", metavar="PLANE", help='Cut the slab open: x, y, or a plane such as "y=1.5 m".')
@click.option("--trial", type=click.IntRange(1), help="Start at this trial of the design.")
@click.option("--yield-lines/--no-yield-lines", default=True, help="Draw the hand method's pattern on top.")
@click.option("--json", "as_json", is_flag=True, help="Print the analysis as one JSON object, in SI.")
@mechanism_options
@slab_argument
def command(slab: "fs.Slab", as_json: bool, **options: Any) -> None:
    """How does it break? See the mechanism in 3-D."""
    from fem_slab.pictures.view.choices import read_clip, read_layer
    from fem_slab.pictures.view.rendering import SCREENSHOT_SUFFIXES, require_rendering

    view = {key: options.pop(key) for key in ("screenshot", "field", "layer", "clip", "trial", "yield_lines")}
    # Whatever can fail without the analysis fails before it.
    read_layer(view["layer"])
    plan = slab.plan_of_all_cases
    if view["clip"] is not None:
        read_clip(view["clip"], plan)
    if view["screenshot"] is not None:
        check_writable(view["screenshot"], SCREENSHOT_SUFFIXES)
    require_rendering(window=view["screenshot"] is None)
    result = run(options.pop("analysis"), slab, **options)
    show(result, as_json)
    result.view(**view)
