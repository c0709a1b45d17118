"""The full plan of a slab: supports, openings, zones, loads and dimensions."""

import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fem_slab.analyses.plan import load_intensity, load_kind, steel_amount, zone_name
from fem_slab.arrays import Floats
from fem_slab.display import Display
from fem_slab.pictures.canvas import axes, literal
from fem_slab.pictures.plan import draw_area, draw_lines, plan_axes, support_legend
from fem_slab.slab.account import Drawn
from fem_slab.slab.slab import Slab
from fem_slab.structure import SQUARE, Part, PlacedLoad, Plan, Route
from fem_slab.structure.shapes import segments

_ZONES = ["#cfe3f5", "#d5ecc9", "#f7e6b5", "#e2d6f0", "#c8ece6", "#f3d9cf"]
_LOAD = "#c0392b"
_MOST_ENTRIES = 10
_MOST_LABELS = 40
_SMALL: dict[str, Any] = {"fontsize": 8, "ha": "center", "va": "center", "zorder": 7}
_ARROW: dict[str, Any] = {"arrowstyle": "<->", "color": "#1f4e79", "shrinkA": 0, "shrinkB": 0}


def plan_sheet(slab: Slab, title: str, ax: Axes | None = None, drawn: Sequence[Drawn] = ()) -> Axes:
    """Draw everything that the analyses know of a plan, with a legend beside it."""
    plan = slab.plan_of_all_cases
    x0, y0, x1, y1 = plan.outline.bounds
    height = float(np.clip(6.2 * plan.shape, 2.4, 6.2)) + 1.2
    ax = plan_axes(plan, axes(ax, (10.0, height)), placed=False)
    entries = support_legend(plan)
    entries += _few(_parts(ax, plan), "sections")
    entries += _few(_ground(ax, plan), "areas of ground")
    entries += _few([_load(ax, plan, load, load_kind(slab, load)) for load in plan.loads], "loads")
    entries += _few([_route(ax, plan, route) for route in plan.routes], "vehicles")
    entries += _drawing(ax, drawn)
    _name_supports(ax, plan)
    _dimensions(ax, plan)
    margin = 0.14 * plan.extent
    ax.set(xlim=(x0 - margin, x1 + margin), ylim=(y0 - margin, y1 + margin))
    ax.set_title(literal(title), loc="left")
    ax.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    return ax


def _drawing(ax: Axes, drawn: Sequence[Drawn]) -> list[Artist]:
    """The drawing lies faintly under the plan. What a layer in use has lost is marked."""
    entries: list[Artist] = []
    for lost, label in ((False, "The drawing"), (True, "Left out of a layer in use")):
        style: dict[str, Any] = {"color": "#e67e22", "linestyle": "--"} if lost else {"color": "0.65"}
        style["linewidth"] = 0.8
        parts = shapely.get_parts(
            [each.geometry for each in drawn if lost == (each.in_use and not each.used)]
        )
        if len(parts := parts[~shapely.is_empty(parts)]):
            paths = [shapely.get_coordinates(each) for each in parts]
            ax.add_collection(LineCollection([each for each in paths if len(each) > 1], zorder=2, **style))
            points = np.reshape([path for path in paths if len(path) == 1], (-1, 2))
            ax.plot(*points.T, ".", color=style["color"], markersize=3)
            entries.append(Line2D([], [], label=label, **style))
    return entries


def _few(entries: list[Artist], noun: str) -> list[Artist]:
    entries = list({entry.get_label(): entry for entry in entries}.values())
    if len(entries) <= _MOST_ENTRIES:
        return entries
    rest = f"and {len(entries) - _MOST_ENTRIES + 1} more {noun}"
    return [*entries[: _MOST_ENTRIES - 1], Patch(color="none", label=rest)]


def _parts(ax: Axes, plan: Plan) -> list[Artist]:
    entries: list[Artist] = []
    colours = cycle(_ZONES)
    for part in plan.parts:
        style: dict[str, Any] = {"edgecolor": "0.5", "linewidth": 0.5}
        style["facecolor"] = "0.95" if part.zone is None else next(colours)
        draw_area(ax, part.region, zorder=1, **style)
        thickness = f", {plan.show(part.thickness, 'depth')} thick" if part.thickness else ""
        steel = f"bottom: {steel_amount(part.bottom, plan.show)}\ntop: {steel_amount(part.top, plan.show)}"
        steel += f"\nlinks: {plan.show(part.links.ratio, 'ratio', 3)}" * bool(part.links.ratio)
        _bar_directions(ax, plan, part)
        entries.append(Patch(label=f"{zone_name(part).capitalize()}{thickness}\n{steel}", **style))
    return entries


def _bar_directions(ax: Axes, plan: Plan, part: Part) -> None:
    """Double arrows along bars that leave x and y: solid at the bottom, and dashed at the top."""
    if part.bottom.angle == part.top.angle == SQUARE:
        return
    centre, edge = shapely.get_coordinates(shapely.maximum_inscribed_circle(part.region))
    reach = min(0.5 * float(np.linalg.norm(edge - centre)), 0.1 * plan.extent)
    faces = [(part.bottom, "-", 1.0)] + [(part.top, "--", 0.7)] * (part.top.angle != part.bottom.angle)
    for face, line, share in faces:
        for name, along, amount in zip("xy", face.directions, np.add(face.area, face.moment), strict=True):
            if amount:
                start, end = centre + np.outer([-1, 1], share * reach * along)
                ax.annotate("", tuple(end), tuple(start), arrowprops=_ARROW | {"linestyle": line})
                _note(ax, name, end, 7 * along, color=_ARROW["color"])


def _note(ax: Axes, text: str, at: Any, offset: Any, color: str = "0.3", **style: Any) -> None:
    """Small text, centred some points away from a place."""
    ax.annotate(text, tuple(at), tuple(offset), textcoords="offset points", color=color, **_SMALL, **style)


def _upright(along: Floats) -> float:
    """The angle of text that runs along a direction and is not upside down."""
    return float(90 - (90 - np.degrees(np.arctan2(along[1], along[0]))) % 180)


def _ground(ax: Axes, plan: Plan) -> list[Artist]:
    entries: list[Artist] = []
    for ground, hatch in zip(plan.ground, cycle(("..", "oo", "...."))):
        label = f"{ground.name.capitalize()}, bearing {plan.show(ground.bearing, 'pressure')}"
        patch = draw_area(ax, ground.area, fc="none", ec="#b08d66", hatch=hatch, lw=0, zorder=2, label=label)
        entries.append(patch)
    return entries


def _load(ax: Axes, plan: Plan, load: PlacedLoad, kind: str | None) -> Artist:
    everywhere = (
        load.kind == "area"
        and not load.concentrated
        and (load.self_weight or load.geometry.area > 0.999 * plan.outline.area)
    )
    notes = {
        f"{load.name.capitalize()}: {load_intensity(load, plan.show)}": True,
        "self-weight": load.self_weight and "self-weight" not in load.name,
        "everywhere": everywhere and not load.self_weight,
        kind or "": kind is not None,
        "held constant": load.constant,
        "patterned": load.moves,
        f"case {load.case}": bool(load.case),
    }
    label = literal(textwrap.fill(", ".join(note for note, applies in notes.items() if applies), 40))
    if everywhere:
        return Patch(color="none", label=label)
    style: dict[str, Any]
    entry: Artist
    if load.kind == "area":
        entry = draw_area(ax, load.geometry, fc=(_LOAD, 0.15), ec=_LOAD, ls=":", zorder=3, label=label)
    elif load.kind == "line":
        style = {"color": _LOAD, "linewidth": 2.5}
        draw_lines(ax, load.geometry, zorder=5, **style)
        entry = Line2D([], [], label=label, **style)
    else:
        style = {"color": _LOAD, "marker": "$\\otimes$", "markersize": 11, "linestyle": "", "mew": 0.3}
        (entry,) = ax.plot(*load.geometry.xy, zorder=6, label=label, **style)
    if len(plan.loads) <= _MOST_LABELS:
        first = shapely.get_parts(load.geometry)[0]
        at = first.interpolate(0.5, normalized=True) if load.kind == "line" else first.representative_point()
        small = load.geometry.area < (0.15 * plan.extent) ** 2
        place = (at.x, first.bounds[3] if small and load.kind == "area" else at.y)
        box = {"facecolor": "w", "edgecolor": "none", "alpha": 0.8, "pad": 1}
        _note(ax, load_intensity(load, plan.show), place, (0, 11 if small else 0), _LOAD, bbox=box)
    return entry


def _route(ax: Axes, plan: Plan, route: Route) -> Artist:
    """Where its own point may go, and its wheels half way."""
    style: dict[str, Any] = {"color": _LOAD, "linestyle": "-.", "linewidth": 1.2}
    path = route.geometry
    draw_lines(ax, path.boundary if path.area else path, zorder=5, **style)
    middle = path.representative_point().coords[0] if path.area else [path.length / 2]
    ax.plot(*route.centres(route.stand(np.array(middle))).T, "s", color=_LOAD, markersize=5, zorder=6)
    label = f"{route.name.capitalize()}: {plan.show(route.forces.sum(), 'force')} in all"
    return Line2D([], [], marker="s", label=label, **style)


def _name_supports(ax: Axes, plan: Plan) -> None:
    """Number the columns, walls and beams, as the results name them."""
    inner = [support for support in plan.supports if not support.is_edge()]
    for support in inner if len(inner) <= _MOST_LABELS else ():
        if support.is_wall():
            at = shapely.get_parts(support.geometry)[0].interpolate(0.3, normalized=True).coords[0]
        else:
            at = (support.footprint or support.geometry).bounds[2:]
        name = literal(support.name.removeprefix("column "))
        ax.annotate(name, at, (5, 4), textcoords="offset points", fontsize=8, color="0.3", zorder=7)
    beams = {beam.name: beam for beam in plan.beams}
    for name, beam in beams.items() if len(beams) <= _MOST_LABELS else ():
        along, at = beam.direction, np.array([0.7, 0.3]) @ beam.ends
        across = along[::-1] * [-1, 1]
        across *= np.sign(across @ (plan.outline.centroid.coords[0] - at) + plan.tolerance)
        _note(ax, name, at, 13 * across, rotation=_upright(along))


def _dimensions(ax: Axes, plan: Plan) -> None:
    """The length of each side where there are few, and else the overall size. Openings get their size."""
    pieces = shapely.get_parts(shapely.orient_polygons(plan.outline.simplify(plan.tolerance)))
    sides = segments(shapely.get_exterior_ring(pieces))
    if len(sides) > 16:
        sides = segments(shapely.box(*plan.outline.bounds).exterior)[[0, 3]]
    for start, end in sides:
        if np.linalg.norm(end - start) > 0.06 * plan.extent:
            _dimension(ax, start, end, 0.06 * plan.extent, plan.show)
    holes = [shapely.Polygon(ring) for piece in pieces for ring in piece.interiors]
    for hole in holes if len(holes) <= _MOST_LABELS else ():
        x0, y0, x1, y1 = hole.bounds
        cross = shapely.MultiLineString([[(x0, y0), (x1, y1)], [(x0, y1), (x1, y0)]]).intersection(hole)
        draw_lines(ax, cross, color="0.6", linewidth=0.6, zorder=2)
        size = f"{plan.show.number(x1 - x0, 'length')} × {plan.show(y1 - y0, 'length')}"
        _note(ax, size, ((x0 + x1) / 2, y0), (0, -8))


def _dimension(ax: Axes, start: Floats, end: Floats, gap: float, show: Display) -> None:
    """A dimension line to the right of a side, which is outside an outline that runs anticlockwise."""
    length = float(np.linalg.norm(end - start))
    (dx, dy) = along = (end - start) / length
    outward = np.array([dy, -dx])
    ends = np.array([start, end]) + gap * outward
    ax.plot(*ends.T, color="0.4", linewidth=0.6)
    for tick in (0.12 * gap * (along + outward), 0.25 * gap * outward):
        draw_lines(ax, shapely.multilinestrings(np.stack([ends - tick, ends + tick], 1)), color="0.4", lw=0.7)
    _note(
        ax, show(length, "length"), ends.mean(axis=0) + 0.4 * gap * outward, (0, 0), rotation=_upright(along)
    )
