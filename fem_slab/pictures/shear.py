"""Control perimeters and critical sections in plan, coloured by their utilisation."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from fem_slab.checks.finding import Finding
from fem_slab.pictures.canvas import legend_below, literal
from fem_slab.pictures.plan import draw_area, draw_lines, placed_legend, plan_axes
from fem_slab.structure import Plan

_MOST_LABELS = 40
_WIDTHS = {"punching": 2.4, "shear": 4.5}


def scale() -> tuple[Colormap, Normalize]:
    """From unused to fully used. Whatever fails is red."""
    return colormaps["viridis"].with_extremes(over="#e31a1c"), Normalize(0, 1)


def draw_checks(plan: Plan, findings: Sequence[Finding], title: str, ax: Axes | None = None) -> Axes:
    """Each is labelled with its utilisation, and the first of them with a box round that."""
    ax, (colours, norm) = plan_axes(plan, ax), scale()
    thinnest = min(part.thickness or 0 for part in plan.parts)
    for part in plan.parts:
        stronger = (part.thickness or 0) > thinnest
        draw_area(
            ax,
            part.region,
            facecolor="0.88" if stronger else "0.96",
            edgecolor="0.7",
            lw=0,
            hatch=".." * bool(part.links.ratio),
        )
    for load in plan.loads:
        if load.concentrated and load.kind == "area":
            draw_area(ax, load.geometry, facecolor="none", edgecolor="0.3", linestyle=":", zorder=3)
        elif load.kind == "line" and not load.self_weight:
            draw_lines(ax, load.geometry, color="0.3", linestyle=":", zorder=3)
    labelled: list[np.ndarray] = []
    for index, each in enumerate(findings):
        if each.geometry.is_empty:
            continue
        draw_lines(
            ax,
            each.geometry,
            color=colours(norm(each.utilisation)),
            linewidth=_WIDTHS[each.kind],
            zorder=7 - 1e-3 * index,
        )
        line = shapely.get_parts(shapely.line_merge(each.geometry))[0]
        at, top = np.array(line.centroid.coords[0]), line.bounds[3]
        if len(labelled) < _MOST_LABELS and all(
            np.hypot(*(other - [at[0], top])) > 0.05 * plan.extent for other in labelled
        ):
            labelled.append(np.array([at[0], top]))
            box = None if index else {"facecolor": "w", "edgecolor": "k", "pad": 1.5}
            halo = [withStroke(linewidth=3, foreground="w")]
            ax.annotate(
                f"{each.utilisation:.2f}",
                (at[0], top),
                (0, 6),
                textcoords="offset points",
                ha="center",
                size=8,
                bbox=box,
                path_effects=halo,
                zorder=9,
            )
    bar = ax.inset_axes((1.02, 0.06, 0.025, 0.88))
    ax.figure.colorbar(
        ScalarMappable(norm, colours), cax=bar, label="Utilisation under the given load", extend="max"
    )
    names = {"punching": "Control perimeter", "shear": "Critical section"}
    kinds = {each.kind for each in findings}
    legend_below(
        ax,
        2,
        [Line2D([], [], color="0.45", lw=_WIDTHS[kind], label=names[kind]) for kind in names if kind in kinds]
        + placed_legend(plan),
    )
    ax.set_title(literal(title), fontsize=11, wrap=True)
    return ax
