"""Yield-line patterns: sagging lines solid and hogging lines dashed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke
from matplotlib.tri import Triangulation

from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.analytic.yield_lines.work import Line
from fem_slab.display import rounded_down
from fem_slab.pictures.canvas import legend_below, titled
from fem_slab.pictures.plan import draw_hinges, plan_axes, shade_mechanism, support_legend
from fem_slab.structure import BeamHinge

_MOST_NUMBERED = 25
_DASHES: dict[str, Any] = {"sagging": "solid", "hogging": (0, (4, 2.5))}


def draw_lines(ax: Axes, lines: Sequence[Line], *, label: str = "{sign}", **style: Any) -> None:
    """Draw a pattern over whatever the axes hold. `label` names each sign for a legend."""
    for sign in _DASHES:
        ends = [(line.start, line.end) for line in lines if line.sign == sign]
        draw_sign(ax, ends, sign, label.format(sign=sign), **style)


def draw_sign(ax: Axes, ends: Any, sign: str, label: str, color: str = "crimson", width: float = 1.8) -> None:
    """The lines of one sign. A halo keeps them readable on any colour map, and their dashes on an edge."""
    if len(ends):
        ax.add_collection(LineCollection(ends, colors="w", lw=width + 1.2, alpha=0.85, zorder=5))
        ax.add_collection(
            LineCollection(ends, colors=color, lw=width, ls=_DASHES[sign], label=label, zorder=5.5)
        )


def draw_pattern(result: YieldLineResult, ax: Axes | None = None) -> Axes:
    """The lines, numbered as in the work table, over the deflection."""
    ax = plan_axes(result.slab.plan, ax)
    corners, deflection, _ = result.equation.mechanism.triangles()
    x, y = corners.reshape(-1, 2).T
    triangles = Triangulation(x, y, np.arange(len(x)).reshape(-1, 3))
    shade_mechanism(ax, triangles, deflection.ravel())
    few = len(result.lines) <= _MOST_NUMBERED
    if result.searched:
        draw_lines(ax, result.searched.lines, color="k", label="{sign}, weakest found", width=0.9)
    draw_lines(
        ax, result.lines, width=1.8 if few else 1.1, label="{sign}, given" if result.searched else "{sign}"
    )
    draw_hinges(ax, [BeamHinge(each.at, each.kind, each.movement) for each in result.equation.yielding])
    for number, line in enumerate(result.lines if few else (), 1):
        halo = [withStroke(linewidth=3, foreground="w")]
        across, up = np.mean([line.start, line.end], axis=0)
        ax.text(across, up, str(number), ha="center", va="center", size=9, zorder=7, path_effects=halo)
    name = f"{result.slab.name}: " if result.slab.name else ""
    title = f"{name}load factor {result.load_factor:.4g} by yield lines"
    if result.searched:
        title += f"\nweakest found {result.searched.load_factor:.4g}"
    if result.proven is not None:
        proven = rounded_down(result.proven, ".4g")
        title += f"\n{result.verdict}: proven {proven}, pattern {result.load_factor:.4g}"
    handles = [*ax.get_legend_handles_labels()[0], *support_legend(result.slab.plan)]
    legend_below(ax, 3, handles)
    return titled(ax, title)
