"""The zones of a layout, shaded by their steel and labelled with their bars."""

from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patheffects import withStroke

from fem_slab.analyses.layout.result import LayoutResult, ZoneSteel
from fem_slab.display import Kind
from fem_slab.pictures.canvas import colour_bar, new_maps, require_field
from fem_slab.pictures.plan import draw_area, plan_axes
from fem_slab.section.capacities import ByFace

_MOST_LABELLED = 90
_INK: dict[str, Any] = {"zorder": 7, "path_effects": [withStroke(linewidth=2.5, foreground="w")]}
_NUMBER: dict[str, Any] = _INK | {"textcoords": "offset points", "va": "top", "size": 6, "color": "0.35"}


def layout_sheet(result: LayoutResult, title: str) -> list[Axes]:
    """The bottom face over the top one, each in x and in y, on one colour scale."""
    height = 2 * (4.7 * float(np.clip(result.slab.plan_of_all_cases.shape, 0.25, 1.4)) + 1.0) + 0.6
    grid = new_maps(f"{title}; verdict: {result.verdict}", 2, 2, (12.5, height))
    return [layout_map(result, field, ax) for field, ax in zip(ByFace._fields, grid, strict=True)]


def layout_map(result: LayoutResult, field: str, ax: Axes | None = None) -> Axes:
    """One face and direction."""
    require_field(field, ByFace._fields)
    plan, index = result.slab.plan_of_all_cases, ByFace._fields.index(field)
    ax = plan_axes(plan, ax)
    kind: Kind = "moment" if result.slab.given_by_moments else "bar area"
    largest = plan.show.value(max(max(zone.provided) for zone in result.zones), kind)
    shades = ScalarMappable(Normalize(0, largest), colormaps["YlGnBu"])
    for zone in result.zones:
        amount = plan.show.value(zone.provided[index], kind)
        colour = shades.to_rgba(np.array(amount)) if amount else "w"
        draw_area(ax, zone.region, facecolor=colour, edgecolor="0.4", linewidth=0.5)
        clear = zone.region.intersection(plan.region)
        if len(result.zones) <= _MOST_LABELLED and clear.area:
            _label(ax, zone, zone.labels(plan.show)[index], _label_place(clear), plan.extent)
    colour_bar(ax, shades, plan.show.unit(kind))
    ax.set_title(f"{field[:-2].capitalize()}, along {field[-1]}")
    return ax


def _label(ax: Axes, zone: ZoneSteel, bars: str, at: tuple[float, ...], extent: float) -> None:
    """The zone's bars, and its number in its upper left corner."""
    x0, y0, x1, y1 = zone.region.bounds
    upright = 90 if x1 - x0 < min(0.13 * extent, 0.7 * (y1 - y0)) else 0
    ax.text(at[0], at[1], bars, ha="center", va="center", size=8, rotation=upright, **_INK)
    if zone.zone is not None:
        corners = shapely.get_coordinates(zone.region)
        ax.annotate(f"#{zone.zone}", corners[np.argmax(corners @ [-1, 1])], (2, -2), **_NUMBER)


def _label_place(area: shapely.Geometry) -> tuple[float, ...]:
    """The centroid if it has room round it, or else the roomiest spot."""
    roomiest = shapely.maximum_inscribed_circle(area)
    centred = area.contains(area.centroid) and area.boundary.distance(area.centroid) > 0.8 * roomiest.length
    return tuple((area.centroid if centred else roomiest).coords[0])
