"""The outline and supports of a slab, which every map is drawn on.

The signs are those of yield-line drawings: a free edge is a plain line, a simple one is hatched once
and a clamped one twice.
"""

from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.pictures.canvas import axes, in_lengths
from fem_slab.structure import Plan, Support
from fem_slab.structure.shapes import segments

_INK = "0.15"
_WALL: dict[str, Any] = {"color": "0.55", "linewidth": 4.5}
_POINT: dict[str, Any] = {"marker": "o", "color": _INK, "markerfacecolor": "w", "linestyle": ""}


def plan_axes(plan: Plan, ax: Axes | None = None) -> Axes:
    """Equal axes whose data are in m, with the outline, openings and supports on top of any map."""
    x0, y0, x1, y1 = plan.outline.bounds
    ax = axes(ax, (8.0, float(np.clip(6.4 * (y1 - y0) / (x1 - x0), 2.0, 6.4)) + 1.4))
    draw_lines(ax, plan.outline.boundary, color=_INK, linewidth=1.0, zorder=4)
    for which, slants in ((Support.is_hinged_edge, [1]), (Support.is_clamped_edge, [1, -1])):
        if not (held := plan.held_along(which)).is_empty:
            draw_lines(ax, held, color=_INK, linewidth=1.6, zorder=4)
            strokes = list(_hatching(plan, held, slants))
            ax.add_collection(LineCollection(strokes, colors=_INK, linewidths=0.7, zorder=4))
    draw_lines(ax, plan.held_along(Support.is_wall), alpha=0.8, zorder=4, **_WALL)
    for support in plan.supports:
        if support.footprint is not None:
            draw_area(ax, support.footprint, facecolor="0.35", edgecolor=_INK, zorder=5)
        elif support.is_point():
            ax.plot(*support.geometry.xy, zorder=6, **_POINT)
    footprints = [support.footprint for support in plan.supports if support.footprint is not None]
    x0, y0, x1, y1 = shapely.total_bounds([plan.outline, *footprints])
    margin = 0.05 * plan.extent
    ax.set(xlim=(x0 - margin, x1 + margin), ylim=(y0 - margin, y1 + margin), aspect="equal")
    in_lengths(ax.xaxis, "x", plan.show, 4 if max(abs(x0), abs(x1)) >= 1e4 else "auto")
    in_lengths(ax.yaxis, "y", plan.show)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def support_legend(plan: Plan) -> list[Artist]:
    """A legend entry for each kind of support that the plan has."""
    entries: dict[str, Artist] = {
        "simple": Patch(facecolor="none", edgecolor=_INK, linewidth=0, hatch="////", label="Simple edge"),
        "clamped": Patch(facecolor="none", edgecolor=_INK, linewidth=0, hatch="xxxx", label="Clamped edge"),
        "wall": Line2D([], [], label="Wall", **_WALL),
        "column": Line2D([], [], marker="s", color="0.35", linestyle="", markersize=8, label="Column"),
        "point": Line2D([], [], label="Point support", **_POINT),
    }
    kinds = {support.kind for support in plan.supports}
    return [entry for kind, entry in entries.items() if kind in kinds]


def draw_lines(ax: Axes, lines: BaseGeometry, **style: Any) -> None:
    """Draw shapely lines."""
    paths = [shapely.get_coordinates(line) for line in shapely.get_parts(shapely.line_merge(lines))]
    if paths:
        ax.add_collection(LineCollection(paths, **style))


def draw_area(ax: Axes, area: BaseGeometry, **style: Any) -> PathPatch:
    """Fill shapely polygons, leaving their holes open."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]
    patch = PathPatch(Path.make_compound_path(*paths), **style)
    ax.add_patch(patch)
    return patch


def _hatching(plan: Plan, edges: BaseGeometry, slants: list[int]) -> Floats:
    """(strokes, 2 ends, 2): evenly spaced strokes outside the slab, at 45° to the edge wherever it runs."""
    depth = 0.018 * plan.extent
    start, end = segments(shapely.line_merge(edges)).transpose(1, 0, 2)
    lengths = np.linalg.norm(end - start, axis=1)
    reach = np.cumsum(lengths)
    count = max(round(reach[-1] / (0.8 * depth)), 2)
    places = (np.arange(count) + 0.5) * reach[-1] / count
    piece = np.searchsorted(reach, places)
    along = (end - start)[piece] / lengths[piece, None]
    feet = end[piece] - (reach[piece] - places)[:, None] * along
    outward = along[:, ::-1] * [1, -1]
    outward[shapely.contains_xy(plan.outline, *(feet + 20 * plan.tolerance * outward).T)] *= -1
    # Turned from the outward normal, the strokes lean alike whichever way the outline was listed.
    shifts = [slant * depth / 2 * outward[:, ::-1] * [1, -1] for slant in slants]
    return np.concatenate([np.stack([feet - s, feet + depth * outward + s], axis=1) for s in shifts])
