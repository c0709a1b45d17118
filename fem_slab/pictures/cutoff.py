"""Where the top bars lie, and where each method lets them stop."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from fem_slab.analyses.cutoff.analysis import CutoffResult
from fem_slab.analytic.cutoff import AXIS, Lengths
from fem_slab.arrays import Floats
from fem_slab.display import Display, rounded_up
from fem_slab.pictures.canvas import legend_below, titled
from fem_slab.pictures.plan import draw_area, draw_lines, plan_axes
from fem_slab.structure import Rectangle

_STEEL: dict[str, Any] = {"facecolor": "#cfe2f3", "edgecolor": "none"}
_LABEL: dict[str, Any] = {"textcoords": "offset points", "bbox": {"pad": 1, **_STEEL}, "zorder": 6}


def draw_cutoff(result: CutoffResult, ax: Axes | None = None) -> Axes:
    """The top steel to provide, shaded and dimensioned. The free hinges at the bars' ends are dashed."""
    plan, rectangle, check = result.slab.plan, result.bars.rectangle, result.finite_elements
    ax = plan_axes(plan, ax)
    if not any(result.provide.values()):
        return titled(ax, result._title("There are no top bars to cut off"))
    steel = plan.outline.difference(shapely.box(*_inside(rectangle, result.provide).ravel()))
    if check:
        from fem_slab.analyses.cutoff.curtailed_plate import corner_mats

        mats = shapely.transform(shapely.union_all(corner_mats(rectangle)), lambda xy: xy + rectangle.origin)
        steel = steel.union(mats)
    draw_area(ax, steel, zorder=1, **_STEEL)
    methods = [
        ("45° patterns", result.length_at_45, "0.35", ":"),
        ("Exact patterns", result.length, "crimson", "--"),
    ]
    methods += [("Finite elements", check.length, "C0", "-.")] if check else []
    for label, lengths, color, style in methods:
        ring = shapely.box(*_inside(rectangle, lengths).ravel()).boundary
        ends = ring.difference(plan.outline.boundary.buffer(plan.tolerance))
        draw_lines(ax, ends, colors=color, linestyles=style, linewidths=1.4, label=label, zorder=3)
    for edge, length in result.provide.items():
        if length:
            _dimension(ax, rectangle, edge, length, plan.show)
    handles = [Patch(label="Top steel to provide", **_STEEL), *ax.get_legend_handles_labels()[0]]
    legend_below(ax, 4, handles)
    return titled(ax, result._title("Where the top bars may stop"))


def _inside(rectangle: Rectangle, lengths: Lengths) -> Floats:
    """(2, 2): the low and the high corner of the area that bars of these lengths leave bare."""
    low = [lengths.get("west", 0), lengths.get("south", 0)]
    high = [rectangle.lx - lengths.get("east", 0), rectangle.ly - lengths.get("north", 0)]
    return np.array([low, high]) + rectangle.origin


def _dimension(ax: Axes, rectangle: Rectangle, edge: str, length: float, show: Display) -> None:
    axis, high = AXIS[edge], edge in ("east", "north")
    ends = np.tile(rectangle.origin + np.array([rectangle.lx, rectangle.ly]) * [0.5, 0.45], (2, 1))
    ends[:, axis] = _inside(rectangle, {})[int(high), axis] + np.array([0, -length if high else length])
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
    ax.annotate("", tuple(ends[0]), tuple(ends[1]), arrowprops=arrow, zorder=6)
    offset, across, up = ((5, 0), "left", "center") if axis else ((0, 3), "center", "bottom")
    text = show(length, "length", 3, rounded_up)
    ax.annotate(text, tuple(ends.mean(axis=0)), offset, ha=across, va=up, **_LABEL)
