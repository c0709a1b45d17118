"""What a section of a page is made of, besides tables and paragraphs."""

import base64
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from matplotlib import style
from matplotlib.figure import Figure

from fem_slab.pictures.canvas import lettering
from fem_slab.results import Result, Table
from fem_slab.structure import Plan


@dataclass(frozen=True)
class Text:
    """A heading within a section, the listing of a file, or the reason that an analysis has no answer."""

    role: Literal["heading", "listing", "refusal"]
    text: str


@dataclass(frozen=True)
class Formulas:
    """Rows of a quantity, its formula, that formula with the numbers filled in, and its value."""

    title: str
    rows: Sequence[tuple[str, str, str, str]]


@dataclass(frozen=True)
class Picture:
    """A PNG, as the text that stands for it inside a page."""

    source: str
    caption: str


Block = Table | str | Text | Formulas | Picture


def picture(plot: Callable[..., Any], caption: str, plan: Plan | None = None, dpi: int = 150) -> Picture:
    """Draw on a figure of our own, so that no window opens and the user's figures and style stay as they are.

    A map gets the proportions of its `plan`. A caption takes the place of the title.
    """
    height = 3.9
    if plan is not None:
        height = float(np.clip(5.6 * plan.shape, 1.6, 3.4)) + 1.2
    with style.context("default"), lettering():
        figure = Figure((7.6, height), layout="compressed" if plan else "constrained")
        ax = figure.subplots()
        plot(ax=ax)
        if caption:
            ax.set_title("")
            ax.set_title("", loc="left")
        figure.savefig(file := io.BytesIO(), format="png", dpi=dpi, bbox_inches="tight")
    return Picture(f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}", caption)


@cache
def template(name: str) -> Template:
    """Every value is escaped, so that a user's text stays text."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template(name)


def notebook_html(result: Result) -> str:
    """A fragment that takes its colours from the notebook's theme."""
    summary = result.summary()
    blocks: list[Block] = list(summary.items)
    if plot := getattr(result, "plot", None):
        blocks.insert(1, picture(plot, "", dpi=100))
    return template("notebook.html").render(title=summary.title, warnings=result.warnings, blocks=blocks)
