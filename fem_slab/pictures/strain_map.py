"""The plan map of a finite-element field, under a pattern of yield lines."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fem_slab.analyses.viewable import Panel
from fem_slab.analytic.yield_lines.work import Line
from fem_slab.arrays import Floats, Indices
from fem_slab.models.fields import Fields, kind_of
from fem_slab.pictures.canvas import colour_bar, legend_below, new_maps, require_field, titled
from fem_slab.pictures.plan import draw_hinges, placed_legend, plan_axes
from fem_slab.pictures.yield_lines import draw_lines
from fem_slab.structure import Plan

# The scale stops at the strain that this share of the slab stays below, so that the fainter bands show too.
_SHOWN_AREA = 0.97


def strain_maps(
    plan: Plan, panels: Sequence[Panel], field: str, lines: Sequence[Line], title: str, ax: Axes | None
) -> Axes:
    """Every panel with its note on a new figure, or the first alone on `ax`. Returns the first's axes."""
    if ax is not None:
        return strain_map(plan, panels[0], field, lines, title, ax)
    axes: Sequence[Axes | None] = _side_by_side(plan) if len(panels) > 1 else [None]
    titles = [f"{title}\n{panels[0].note}".strip(), *(panel.note for panel in panels[1:])]
    drawn = [
        strain_map(plan, panel, field, lines, words, each)
        for panel, words, each in zip(panels, titles, axes, strict=True)
    ]
    for each in drawn[:-1]:  # One legend is enough.
        if legend := each.get_legend():
            legend.remove()
    return drawn[0]


def _side_by_side(plan: Plan) -> Sequence[Axes]:
    """Two axes, which for a long slab stand one above the other."""
    if plan.shape < 0.5:
        return new_maps("", 2, 1, (8, 2 * max(6.4 * plan.shape, 1) + 3.4))
    return new_maps("", 1, 2, (13, min(5 * plan.shape, 6.4) + 2))


def strain_map(
    plan: Plan, panel: Panel, field: str, lines: Sequence[Line], title: str, ax: Axes | None = None
) -> Axes:
    """A solid shows, at each place in the plan, the largest value through its thickness."""
    fields = panel.fields
    scalars = [name for name, values in (fields.cell_data | fields.point_data).items() if values.ndim == 1]
    require_field(field, scalars)
    ax = plan_axes(plan, ax)
    points, triangles, values = _seen_from_above(fields, field)
    areas = shapely.area(shapely.polygons(points[triangles]))
    label = field.replace("_", " ").capitalize()
    if kind := kind_of(field):
        values, label = plan.show.value(values, kind), plan.show.label(field.replace("_", " "), kind)
    if field.startswith("plastic"):
        cap = strain_cap(values[triangles].mean(axis=1), areas)
        values, label = values / (cap or 1.0), f"{label}, relative"
        colours, low, high = "magma_r", 0.0, 1.0
    elif values.min() < -0.02 * (high := np.abs(values).max() or 1.0):
        colours, low = "RdBu_r", -high
    else:
        colours, low = "viridis", 0.0
    shading = ax.tricontourf(
        Triangulation(points[:, 0], points[:, 1], triangles),
        np.maximum(values, low),
        np.linspace(low, high, 41),
        cmap=colours,
        extend="max" if field.startswith("plastic") else "neither",
    )
    colour_bar(ax, shading, label, ticks=MaxNLocator(5))
    draw_lines(ax, lines, color="#0072b2", label="Hand method, {sign}", width=1.5)
    draw_hinges(ax, panel.hinges)
    if entries := [*ax.get_legend_handles_labels()[0], *placed_legend(plan)]:
        legend_below(ax, 2, entries)
    return titled(ax, title)


def strain_cap(values: Floats, sizes: Floats) -> float:
    """Where the colour scale of some cells' strains ends."""
    shown = np.quantile(values, _SHOWN_AREA, weights=sizes, method="inverted_cdf")
    return float(max(shown, 0.02 * values.max()))


def _seen_from_above(fields: Fields, field: str) -> tuple[Floats, Indices, Floats]:
    """Points in plan, triangles over them, and the field at the points."""
    corners = 3 if fields.cell_type.startswith("triangle") else 4
    offset = fields.points[:, :2] - fields.points[:, :2].min(axis=0)
    _, first, place = np.unique(
        np.round(offset / offset.max(), 8), axis=0, return_index=True, return_inverse=True
    )
    points, faces = fields.points[first, :2], place[fields.cells[:, :corners]]
    _, lowest, column = np.unique(np.sort(faces, axis=1), axis=0, return_index=True, return_inverse=True)
    faces = faces[lowest]
    if field in fields.point_data:
        values = _largest(place, fields.point_data[field])
    else:
        weights = np.repeat(shapely.area(shapely.polygons(points[faces])), corners)
        at_corners = np.repeat(_largest(column, fields.cell_data[field]), corners)
        sums = np.bincount(faces.ravel(), weights * at_corners, len(points))
        values = sums / np.maximum(np.bincount(faces.ravel(), weights, len(points)), 1e-300)
    return points, faces if corners == 3 else np.vstack([faces[:, :3], faces[:, [0, 2, 3]]]), values


def _largest(group: Indices, values: Floats) -> Floats:
    """In each group, the value that is furthest from zero."""
    order = np.lexsort((np.abs(values), group))
    return values[order[np.append(np.diff(group[order]) > 0, True)]]
