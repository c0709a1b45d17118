"""The outline and supports of a slab, which every map is drawn on.

The signs are those of yield-line drawings: a free edge is a plain line, a simple one is hatched once
and a clamped one twice. An edge that only rests has a gap to its hatching, and one that is partly fixed has
every other stroke crossed. Beams lie under the slab, so their sides are dashed. A wall that cannot pull is
broken, and such a column is pale. A circle in a column is a pin.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from matplotlib.tri import Triangulation
from shapely.geometry.base import BaseGeometry

from fem_slab.analyses.plan import support_words
from fem_slab.arrays import Floats
from fem_slab.pictures.canvas import axes, colour_bar, in_lengths
from fem_slab.structure import BeamHinge, Plan, Support
from fem_slab.structure.shapes import segments

_INK = "0.15"
_PLACED = "#006d5b"
_WALL: dict[str, Any] = {"color": "0.55", "linewidth": 4.5}
_POINT: dict[str, Any] = {"marker": "o", "color": _INK, "markerfacecolor": "w", "linestyle": ""}
_RESTING_WALL: dict[str, Any] = _WALL | {"linestyle": (0, (1.5, 0.5))}
_BEAM: dict[str, Any] = {"facecolor": ("0.5", 0.12), "edgecolor": "0.3", "lw": 0.8, "linestyle": (0, (5, 3))}
_WHEELS: dict[str, Any] = {"facecolor": "none", "edgecolor": (_PLACED, 0.9), "hatch": "xxxx"}
_PATTERNED: dict[str, Any] = {"facecolor": "none", "edgecolor": (_PLACED, 0.45), "hatch": "/"}
_HINGE: dict[str, Any] = {"markeredgecolor": "#00553e", "markeredgewidth": 1.6, "markersize": 9, "zorder": 8}
_CAVITY: dict[str, Any] = {"color": "#8a5a2b", "linewidth": 1.4, "linestyle": (0, (6, 2, 1, 2))}
_PIN: dict[str, Any] = _POINT | {"markersize": 4.5}
_PARTLY_FIXED: dict[str, Any] = _POINT | {"markersize": 6, "fillstyle": "left", "markerfacecoloralt": _INK}
# The gap before each edge's hatching, and which of its strokes are crossed.
_EDGES = {"simple": (0.0, 0), "resting": (0.45, 0), "partly fixed": (0.0, 2), "clamped": (0.0, 1)}


def plan_axes(plan: Plan, ax: Axes | None = None, *, placed: bool = True) -> Axes:
    """Equal axes in m, with the outline, the supports and any loads that were `placed` on top of any map."""
    x0, y0, x1, y1 = plan.outline.bounds
    ax = axes(ax, (8.0, float(np.clip(6.4 * (y1 - y0) / (x1 - x0), 2.0, 6.4)) + 1.4))
    draw_lines(ax, plan.outline.boundary, color=_INK, linewidth=1.0, zorder=4)
    _edges(ax, plan)
    for wall in filter(Support.is_wall, plan.supports):
        draw_lines(ax, wall.geometry, alpha=0.8, zorder=4, **_sign(wall))
    for ground in plan.ground:
        rim = ground.area.boundary.difference(plan.outline.boundary.buffer(plan.tolerance))
        draw_lines(ax, rim, zorder=4, **_CAVITY)
    if plan.beams:
        draw_area(ax, beam_outlines(plan), zorder=4, **_BEAM)
    for column in filter(Support.is_column, plan.supports):
        if column.footprint is not None:
            draw_area(ax, column.footprint, facecolor=_shade(column), edgecolor=_INK, zorder=5)
        if column.restraint.moment < math.inf:
            ax.plot(*(column.footprint or column.geometry).centroid.xy, zorder=6, **_sign(column))
    for load in (each for each in plan.loads if each.moves and placed):
        if load.kind == "force":
            ax.plot(*load.geometry.xy, marker="$\\otimes$", color=_PLACED, markersize=10, mew=0.3, zorder=6)
        else:
            draw_area(ax, load.geometry, zorder=4.5, **(_WHEELS if load.is_wheel else _PATTERNED))
    footprints = [support.footprint for support in plan.supports if support.footprint is not None]
    x0, y0, x1, y1 = shapely.total_bounds([plan.outline, *footprints])
    margin = 0.05 * plan.extent
    ax.set(xlim=(x0 - margin, x1 + margin), ylim=(y0 - margin, y1 + margin), aspect="equal")
    in_lengths(ax.xaxis, "x", plan.show, 4 if max(abs(x0), abs(x1)) >= 1e4 else "auto")
    in_lengths(ax.yaxis, "y", plan.show)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _edges(ax: Axes, plan: Plan) -> None:
    for word, (gap, crossed) in _EDGES.items():
        lines = [each.geometry for each in plan.supports if each.is_edge() and each.restraint.word == word]
        if lines:
            held = shapely.union_all(lines)
            draw_lines(ax, held, color=_INK, linewidth=1.0 if gap else 1.6, zorder=4)
            strokes = [
                *_hatching(plan, held, 1, gap),
                *(_hatching(plan, held, -1, gap)[::crossed] if crossed else ()),
            ]
            ax.add_collection(LineCollection(strokes, colors=_INK, linewidths=0.7, zorder=4))


def _sign(support: Support) -> dict[str, Any]:
    """The line of a wall, or the marker at the centre of a column that is not fixed."""
    if support.is_wall():
        return _WALL if support.restraint.pull else _RESTING_WALL
    if support.is_point():
        return _POINT if support.restraint.pull else _POINT | {"marker": "^"}
    return _PARTLY_FIXED if support.restraint.moment else _PIN


def _shade(column: Support) -> str:
    return "0.35" if column.restraint.pull else "0.8"


def support_legend(plan: Plan) -> list[Artist]:
    """A legend entry for each kind of support that the plan has."""
    kinds = {support_words(support): support for support in plan.supports}
    entries = [_legend_entry(support, words.capitalize()) for words, support in kinds.items()]
    if plan.beams:
        entries.append(Patch(label="Beam", **_BEAM))
    if any(ground.area.area < 0.999 * plan.outline.area for ground in plan.ground):
        entries.append(Line2D([], [], label="Edge of the ground", **_CAVITY))
    return entries


def _legend_entry(support: Support, label: str) -> Artist:
    if support.footprint is not None:
        outlines = [Path.unit_rectangle().transformed(Affine2D().translate(-0.5, -0.5))]
        if support.restraint.moment < math.inf:
            pin = Path.unit_circle_righthalf() if support.restraint.moment else Path.unit_circle()
            outlines.append(pin.transformed(Affine2D().scale(-0.25, 0.25)))  # Mirrored, so that it is a hole.
        marker = Path.make_compound_path(*outlines)
        return Line2D([], [], label=label, marker=marker, ms=10, ls="", color=_shade(support), mec=_INK)
    if not support.is_edge():
        return Line2D([], [], label=label, **_sign(support))
    if support.restraint.word == "resting":
        return Line2D([], [], label=label, color=_INK, marker=r"$/\!/\!/$", ms=16, mew=0, ls="")
    hatch = {"simple": "////", "partly fixed": "////\\", "clamped": "xxxx"}[support.restraint.word]
    return Patch(label=label, hatch=hatch, facecolor="none", edgecolor=_INK, linewidth=0)


def placed_legend(plan: Plan) -> list[Artist]:
    """An entry for the wheels, and one for the patterned loads."""
    entries = {
        True: Patch(label="Wheels, at their worst", **_WHEELS),
        False: Patch(label="Patterned load, at its worst", fc="none", ec=_PLACED, hatch="//"),
    }
    return [entries[kind] for kind in sorted({load.is_wheel for load in plan.loads if load.moves})]


def beam_outlines(plan: Plan) -> BaseGeometry:
    """The beams in plan, at their width or else at one that shows."""
    widths = [beam.size[0] if beam.size else 0.03 * plan.extent for beam in plan.beams]
    lines = [beam.line for beam in plan.beams]
    return shapely.union_all(shapely.buffer(lines, np.divide(widths, 2), cap_style="square"))


def draw_hinges(ax: Axes, hinges: Sequence[BeamHinge]) -> None:
    """Plastic hinges in beams: filled where they sag, and open where they hog."""
    for sign, colour in (("sagging", "#009e73"), ("hogging", "w")):
        if places := [hinge.at for hinge in hinges if hinge.sign == sign]:
            ax.plot(*np.transpose(places), "o", label=f"Beam hinge, {sign}", markerfacecolor=colour, **_HINGE)


def shade_mechanism(ax: Axes, mesh: Triangulation, deflection: Floats) -> None:
    """Contours of a deflection whose largest value is 1."""
    levels = np.arange(min(0, np.floor(10 * deflection.min() + 0.01)), 11) / 10
    inside = deflection.clip(levels[0] + 1e-9, 1 - 1e-9)
    shading = ax.tricontourf(mesh, inside, levels=levels, cmap="Blues", alpha=0.7, zorder=-1)
    colour_bar(ax, shading, "Deflection over the largest")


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


def _hatching(plan: Plan, edges: BaseGeometry, slant: int, gap: float) -> Floats:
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
    shift, feet = slant * depth / 2 * outward[:, ::-1] * [1, -1], feet + gap * depth * outward
    return np.stack([feet - shift, feet + depth * outward + shift], axis=1)
