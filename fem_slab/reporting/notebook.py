"""A result as a notebook shows it: its warnings, its picture and its tables."""

from fem_slab.reporting.blocks import Block, picture, template
from fem_slab.results import Result


def notebook_html(result: Result) -> str:
    """A fragment that takes its colours from the notebook's theme."""
    summary = result.summary()
    blocks: list[Block] = list(summary.items)
    if plot := getattr(result, "plot", None):
        blocks.insert(1, picture(plot, "", dpi=100))
    return template("notebook.html").render(title=summary.title, warnings=result.warnings, blocks=blocks)
