"""A design chart: one result of a study against one varied value, with a curve for each value of another."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fem_slab.arguments import public
from fem_slab.errors import InputError
from fem_slab.parametric.display import display_of, find_column, label, shown, usual_unit, words
from fem_slab.parametric.input_columns import split_heading
from fem_slab.pictures.canvas import axes, literal

if TYPE_CHECKING:
    import pandas

_FAILS = "#d55e00"
_HOLLOW: dict[str, Any] = {"marker": "o", "markerfacecolor": "w", "linestyle": "", "markersize": 5.5}
_NO_ANSWER: dict[str, Any] = {"marker": "^", "markerfacecolor": "w", "linestyle": "", "markersize": 6}
_CROSS: dict[str, Any] = {"marker": "x", "linestyle": "", "markersize": 10, "markeredgewidth": 2, "zorder": 3}


@public
def design_chart(
    table: "pandas.DataFrame", *, x: str, y: str, curves: str | Sequence[str] = (), ax: Axes | None = None
) -> Axes:
    """One column of a study's table against another, in engineers' units.

    A case that fails is a cross on its curve, and one with a warning is a hollow point. One without
    a value is a triangle above the chart.

    Parameters:
        table: What `study` returned.
        x: The column to plot across. A column may be named without its unit.
        y: The column to plot upward.
        curves: One or more columns. Each of their values has its own curve.
        ax: Matplotlib's axes to draw on. Without them a new figure is made.

    Returns:
        Matplotlib's axes.

    Examples:
        >>> import fem_slab as fs
        >>> table = fs.study("floor-panel", "yield_line", vary={"thickness": ["160 mm", "200 mm"]}, workers=1)
        >>> fs.design_chart(table, x="thickness", y="load_factor").get_xlabel()
        'Thickness (mm)'
    """
    x, y = find_column(table, x, "x"), find_column(table, y, "y")
    by = [find_column(table, name, "curves") for name in ([curves] if isinstance(curves, str) else curves)]
    _require_one_case_a_point(table, [x, *by])
    if table[y].dtype.kind not in "iuf":
        raise InputError(f"The column {y} holds text, and a chart needs numbers.")
    ax, show = axes(ax), display_of(table)
    is_numeric = table[x].dtype.kind in "iuf"
    groups = list(table.groupby(by, dropna=False, sort=False)) if by else [((), table)]
    colours = colormaps["viridis"](np.linspace(0, 0.82, len(groups)))
    handles = []
    codes: set[str] = set()
    unanswered = 0
    above = ax.get_xaxis_transform()
    failed = _failed(table)
    for (values, rows), colour in zip(groups, colours, strict=True):
        rows = rows.sort_values(x) if is_numeric else rows
        across = (
            rows[x] * usual_unit(x, show)[0] if is_numeric else rows[x].map(lambda cell: literal(str(cell)))
        )
        across, up = across.to_numpy(), rows[y].to_numpy(float) * usual_unit(y, show)[0]
        name = ", ".join(shown(column, value, show, True) for column, value in zip(by, values, strict=True))
        handles += ax.plot(across, up, "o-", color=colour, markersize=5.5, label=literal(name))
        missing = np.isnan(up)
        if "warning_codes" in rows:
            warned = rows["warning_codes"].fillna("").to_numpy(str)
            hollow = (warned != "") & ~missing
            ax.plot(across[hollow], up[hollow], color=colour, **_HOLLOW)
            codes |= {code for each in warned[hollow] for code in each.split(", ")}
        fails = failed[rows.index].to_numpy(bool)
        if fails.any():
            ax.plot(across[fails], up[fails], color=_FAILS, **_CROSS)
        if missing.any():
            unanswered += 1
            heights = np.full(missing.sum(), 0.985 + 0.035 * unanswered)
            ax.plot(across[missing], heights, color=colour, transform=above, clip_on=False, **_NO_ANSWER)
    notes = []
    if failed.any():
        notes.append(Line2D([], [], color=_FAILS, label="Fails", **_CROSS))
    if codes:
        notes.append(Line2D([], [], color="0.3", label="Warnings:\n" + "\n".join(sorted(codes)), **_HOLLOW))
    if unanswered:
        notes.append(Line2D([], [], color="0.3", label="No answer", **_NO_ANSWER))
    if entries := (handles if by else []) + notes:
        title = literal(", ".join(map(words, by)))
        ax.legend(handles=entries, title=title, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    if (table[y].dropna() >= 0).all():
        ax.set_ylim(bottom=0)
    ax.set(xlabel=literal(label(x, show)), ylabel=literal(label(y, show)))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.3)
    return ax


def _failed(table: "pandas.DataFrame") -> "pandas.Series":
    """By the outermost verdicts: a design holds that of its bending minimum too, which is not to be built."""
    verdicts = [name for name in table.columns if str(name).rpartition(".")[2] == "verdict"]
    depth = min((name.count(".") for name in verdicts), default=0)
    return table[[name for name in verdicts if name.count(".") == depth]].eq("fails").any(axis="columns")


def _require_one_case_a_point(table: "pandas.DataFrame", columns: list[str]) -> None:
    if table.empty:
        raise InputError("The table has no rows to chart.")
    if table.duplicated(columns).any():
        varied = [name for name in table.attrs.get("varied", ()) if name in table and name not in columns]
        others = ", ".join(split_heading(name)[0] for name in varied if table[name].nunique() > 1)
        raise InputError(
            f"Several cases fall on one point of the chart{f', and differ in {others}' if others else ''}. "
            "Name what else varies in curves, or select rows of the table first."
        )
