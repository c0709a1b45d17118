"""Control perimeters and critical sections in plan, coloured by their utilisation."""

import math
from collections.abc import Sequence
from typing import Any

import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from fem_slab.checks.finding import Finding
from fem_slab.pictures.canvas import colour_bar, legend_below, titled
from fem_slab.pictures.plan import draw_area, draw_lines, placed_legend, plan_axes
from fem_slab.structure import Plan

_MOST_LABELS = 40
_WIDTHS = {"punching": 2.4, "shear": 4.5, "beam-shear": 7.0}
_NAMES = {"punching": "Control perimeter", "shear": "Critical section", "beam-shear": "Section of a beam"}
_LABEL: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "size": 8, "zorder": 9}


def scale() -> tuple[Colormap, Normalize]:
    """From unused to fully used. Whatever fails is red."""
    return colormaps["viridis"].with_extremes(over="#e31a1c"), Normalize(0, 1)


def draw_checks(plan: Plan, findings: Sequence[Finding], title: str, ax: Axes | None = None) -> Axes:
    """Each is labelled with its utilisation, and the first of them with a box round that."""
    ax, (colours, norm) = plan_axes(plan, ax), scale()
    thinnest = min(part.thickness or 0 for part in plan.parts)
    for part in plan.parts:
        shade = "0.88" if (part.thickness or 0) > thinnest else "0.96"
        draw_area(ax, part.region, fc=shade, ec="0.7", lw=0, hatch=".." if part.links.ratio else "")
    for load in plan.loads:
        if load.concentrated and load.kind == "area":
            draw_area(ax, load.geometry, facecolor="none", edgecolor="0.3", linestyle=":", zorder=3)
        elif load.kind == "line" and not load.self_weight:
            draw_lines(ax, load.geometry, color="0.3", linestyle=":", zorder=3)
    drawn = [finding for finding in findings if not finding.geometry.is_empty]
    for finding in reversed(drawn):
        colour = colours(norm(min(finding.utilisation, 2)))
        draw_lines(ax, finding.geometry, color=colour, linewidth=_WIDTHS[finding.kind], zorder=7)
    _label(ax, drawn, 0.05 * plan.extent)
    colour_bar(ax, ScalarMappable(norm, colours), "Utilisation under the given load", extend="max")
    kinds = sorted({finding.kind for finding in drawn})
    entries = [Line2D([], [], color="0.45", lw=_WIDTHS[kind], label=_NAMES[kind]) for kind in kinds]
    legend_below(ax, 2, [*entries, *placed_legend(plan)])
    return titled(ax, title)


def _label(ax: Axes, findings: Sequence[Finding], room: float) -> None:
    """Each that has this much room round it."""
    places: list[tuple[float, float]] = []
    halo = [withStroke(linewidth=3, foreground="w")]
    for finding in findings:
        line = shapely.get_parts(shapely.line_merge(finding.geometry))[0]
        at = (line.centroid.x, line.bounds[3])
        if len(places) < _MOST_LABELS and all(math.dist(at, other) > room for other in places):
            box = None if places else {"facecolor": "w", "edgecolor": "k", "pad": 1.5}
            ax.annotate(finding.used, at, (0, 6), bbox=box, path_effects=halo, **_LABEL)
            places.append(at)
