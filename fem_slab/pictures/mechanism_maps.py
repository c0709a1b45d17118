"""A grid of maps that shows how the mechanism changes from case to case."""

import math
import textwrap
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from fem_slab.arguments import public
from fem_slab.display import SI
from fem_slab.errors import BadValueError, InputError
from fem_slab.parametric.cases import Analysis, Cases, Slabs
from fem_slab.parametric.display import shown
from fem_slab.parametric.input_columns import split_heading
from fem_slab.parametric.outcome import Outcome
from fem_slab.parametric.running import run_cases
from fem_slab.pictures.canvas import literal
from fem_slab.progress import Progress

_MOST_MAPS = 64
_PANEL = 3.9  # inches across
_LETTERS = 46  # in a line of a panel's title
_SHARED_BAR: dict[str, Any] = {"shrink": 0.6, "aspect": 30, "pad": 0.015, "panchor": False}


@public
def mechanism_maps(
    slab: Slabs,
    analysis: Analysis = "collapse",
    *,
    vary: Mapping[str, Any] | None = None,
    cases: Any = None,
    options: Mapping[str, Any] | None = None,
    columns: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Progress = True,
) -> list[Axes]:
    """Run the cases as `study` would, and draw each one's mechanism in a panel of one new figure.

    A title ends with the case's verdict unless that is "carries", and is red where the slab fails.

    Parameters:
        slab: A slab or a case file, a list of them, or a function that makes a slab from the varied values.
        analysis: "collapse", "design", "yield_line", "bounds", or a function that returns such a result.
        vary: Lists of values by name, of which every combination is a case. A name is a path in the slab,
            such as "bottom.ratio" or "loads[0].pressure", an option of the analysis, or "load_case".
        cases: Cases one by one: dictionaries, or the rows of a pandas table or of a .csv or .xlsx file.
        options: Options of the analysis, for every case.
        columns: How many panels stand in a row.
        workers: How many processes run the cases. The default is one for each core.
        executor: A `concurrent.futures` executor or a Dask client to run them instead.
        progress: Whether to show a bar in a terminal or a notebook, or a function that receives a line for
            each case.

    Returns:
        Matplotlib's axes, one for each case.

    Examples:
        >>> import fem_slab as fs
        >>> edges = {"edges": ["simple", "clamped"]}
        >>> len(fs.mechanism_maps("floor-panel", "yield_line", vary=edges, workers=1))
        2
    """
    planned = Cases(slab, analysis, vary, cases, options)
    if len(planned) > _MOST_MAPS:
        raise InputError(f"There are {len(planned):,} cases, and one figure holds at most {_MOST_MAPS} maps.")
    if columns is not None and (not isinstance(columns, int) or columns < 1):
        raise BadValueError("columns", columns, "expected a whole number above zero")
    ended: dict[int, tuple[dict[str, Any], Outcome]] = {}

    def keep(number: int, cells: dict[str, Any], outcome: Outcome) -> None:
        ended[number] = cells, outcome

    run_cases(planned, keep, workers=workers, executor=executor, progress=progress, keep_results=True)
    panels = [ended[number] for number in range(len(planned))]
    columns = min(columns or math.ceil(math.sqrt(len(panels))), len(panels))
    rows = [panels[first : first + columns] for first in range(0, len(panels), columns)]
    heights = [max(_height(outcome) for _, outcome in row) for row in rows]
    figure = pyplot.figure(
        figsize=(_PANEL * columns + 1, sum(heights) + 1.3 * len(rows) + 0.5), layout="constrained"
    )
    grid = figure.add_gridspec(len(rows), columns, height_ratios=heights)
    drawn = [figure.add_subplot(grid[divmod(number, columns)]) for number in range(len(panels))]
    for ax, (cells, outcome) in zip(drawn, panels, strict=True):
        _draw(ax, cells, outcome)
    _share_keys(drawn)
    return drawn


def _height(outcome: Outcome) -> float:
    if outcome.result is None:
        return 1.2
    width = 0.82 * _PANEL
    return float(np.clip(width * outcome.result.slab.plan_of_all_cases.shape, 0.7, width)) + 0.2


def _draw(ax: Axes, cells: dict[str, Any], outcome: Outcome) -> None:
    plot = getattr(outcome.result, "plot", None)
    show = outcome.result.slab.show if outcome.result else SI
    values = [f"{split_heading(name)[0]} {shown(name, cell, show, True)}" for name, cell in cells.items()]
    lines = [str(cells.get("name") or ", ".join(values))]
    verdict = outcome.cells.get("verdict")
    if plot is None:
        reason = outcome.error or "The function returned no result to draw."
        text = literal(textwrap.fill(reason, _LETTERS, max_lines=7))
        ax.text(0.5, 0.5, text, ha="center", va="center", size=9)
        ax.set_axis_off()
    else:
        plot(ax=ax)
        lines.append(ax.get_title().rpartition("\n")[2].replace(r"\$", "$"))
        if codes := dict.fromkeys(warning.code for warning in outcome.warnings):
            lines.append(f"warnings: {', '.join(codes)}")
        if verdict not in (None, "carries"):
            lines.append(f"verdict: {verdict}")
        ax.set_anchor("N")
        ax.tick_params(labelsize=8)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(8)
    title = "\n".join(textwrap.fill(line, _LETTERS, max_lines=3) for line in lines if line)
    ax.set_title(literal(title), size=9.5, color="#b2182b" if verdict == "fails" else "k")


def _share_keys(drawn: list[Axes]) -> None:
    """One legend for all panels, and one colour bar if they all have the same scale."""
    figure = drawn[0].figure
    handles: dict[str, Any] = {}
    for ax in drawn:
        if legend := ax.get_legend():
            for text, handle in zip(legend.texts, legend.legend_handles, strict=True):
                handles[text.get_text()] = handle
            legend.remove()
    if handles:
        figure.legend(handles.values(), handles, loc="outside lower center", ncols=4, frameon=False)
    bars = [each.colorbar for ax in drawn for each in ax.collections if each.colorbar]
    if len(bars) > 1 and len({(bar.ax.get_ylabel(), bar.mappable.get_clim()) for bar in bars}) == 1:
        shading, words = bars[0].mappable, bars[0].ax.get_ylabel()
        for bar in bars:
            bar.ax.remove()
        figure.colorbar(shading, ax=drawn, label=words, ticks=MaxNLocator(5), **_SHARED_BAR)
