"""The supports that `edges` describes: by side, by compass direction, or by a group's or a layer's name."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError
from fem_slab.slab.base import match_keys
from fem_slab.slab.edges import Edge
from fem_slab.slab.inner_supports import as_vouched_for
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.tracing import Tracing, corners
from fem_slab.structure import CLAMPED, RESTING, SIDES, SIMPLE, Restraint, Support, shapes
from fem_slab.structure.shapes import tolerance

_MANY_SIDES = 12
_SMOOTH = np.cos(np.radians(25))


def _restraint(slab: SlabKeys, word: str | Edge) -> Restraint:
    if word in ("simple", "resting"):
        return SIMPLE if word == "simple" else RESTING
    moment = word.moment if isinstance(word, Edge) else math.inf
    return replace(CLAMPED, moment=moment, thrust=math.inf if slab.restrained else 0.0)


def edge_supports(slab: SlabKeys, tracing: Tracing, outline: BaseGeometry) -> Iterator[Support]:
    """The supported edges of `outline`, which is the traced one less the openings."""
    if not tracing.noun:
        yield from _by_side(slab, [np.array(corners(slab))], tracing.outline, outline)
        return
    if isinstance(slab.edges, tuple):
        raise BadValueError(
            "edges", slab.edges, f"give one word, or a table from {tracing.noun} names to words"
        )
    known = {name.lower() for name in tracing.names}
    if isinstance(slab.edges, str | Edge) or (
        slab.edges and all(n.lower() in {*SIDES} - known for n in slab.edges)
    ):
        pieces = shapely.get_parts(shapely.orient_polygons(shapely.normalize(tracing.outline)))
        rings = [shapely.get_coordinates(piece.exterior)[:-1] for piece in pieces]
        yield from _by_side(slab, rings, tracing.outline, outline)
    else:
        yield from _by_name(slab, slab.edges, tracing, outline)


def _by_side(
    slab: SlabKeys, rings: list[Floats], whole: BaseGeometry, outline: BaseGeometry
) -> Iterator[Support]:
    ends = np.concatenate([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings])
    compass = _compass_names(ends, shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings]))
    words = _words(slab, len(ends), compass)
    # The many sides of a curve are one support, with one reaction.
    turned = np.ones(len(ends), dtype=bool)
    if len(ends) > _MANY_SIDES:
        along = ends[:, 1] - ends[:, 0]
        along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-300)
        turned[1:] = (np.sum(along[1:] * along[:-1], axis=1) < _SMOOTH) | (ends[1:, 0] != ends[:-1, 1]).any(
            axis=1
        )
    cut_away = whole.difference(outline)
    for (_, word), run in groupby(
        range(len(ends)), key=list(zip(np.cumsum(turned), words, strict=True)).__getitem__
    ):
        sides = list(run)
        name = f"side {sides[0]}" if len(sides) == 1 else f"sides {sides[0]} to {sides[-1]}"
        held = shapely.LineString([*ends[sides, 0], ends[sides[-1], 1]])
        if word != "free" and held.dwithin(cut_away, tolerance(whole)):
            held = shapes.clip_line(held, outline)
        if word != "free" and held.length > 0:
            yield Support(
                compass[sides[0]] if compass and len(ends) == 4 else name, _restraint(slab, word), held
            )


def _words(slab: SlabKeys, sides: int, compass: list[str] | None) -> list[str | Edge]:
    if isinstance(slab.edges, str | Edge):
        return [slab.edges] * sides
    if not isinstance(slab.edges, Mapping):
        if len(slab.edges) != sides:
            raise BadValueError("edges", slab.edges, f"has {len(slab.edges)} words for {sides} sides")
        return list(slab.edges)
    if compass is None:
        cure = "name its groups or layers" if slab.mesh or slab.drawing else "list one word for each side"
        raise BadValueError("edges", slab.edges, f"this outline is no rectangle along the axes; {cure}")
    try:
        table = match_keys(slab.edges, list(SIDES))
    except BadValueError as error:
        raise BadValueError(f"edges.{error.key}", error.value, error.reason) from None
    if missing := [side for side in SIDES if side not in table]:
        raise BadValueError("edges", slab.edges, f"give a word for {' and '.join(missing)} too")
    return [table[name] for name in compass]


def _compass_names(ends: Floats, shape: BaseGeometry) -> list[str] | None:
    """Which way each side of a rectangle faces, or None for any other shape."""
    if shape.area < (1 - 1e-9) * shape.envelope.area:
        return None
    x0, y0, x1, y1 = shape.bounds
    x, y = ends.mean(axis=1).T
    return [SIDES[side] for side in np.abs([y - y0, x - x1, y - y1, x - x0]).argmin(axis=0)]


def _by_name(
    slab: SlabKeys, table: Mapping[str, str | Edge], tracing: Tracing, outline: BaseGeometry
) -> Iterator[Support]:
    near, border = tracing.near, outline.boundary
    stretches: dict[str, BaseGeometry] = {}
    inner: list[Support] = []
    for name, word in table.items():
        key, group = f"edges.{name}", tracing.group("edges", name)
        lines = group.lines
        if lines.is_empty and group.points.is_empty:
            reason = (
                f'this {tracing.noun} has no lines; if it holds columns, give it as [[column]] at = "{name}"'
            )
            raise BadValueError(key, word, reason)
        stretches[name] = _along(border, lines, near)
        if word == "free":
            continue
        walls = _inside(lines, outline, near)
        points = [p for p in shapely.get_parts(group.points) if p.dwithin(outline, tolerance(outline))]
        points = [point for point in points if not point.dwithin(lines, near)]
        if _restraint(slab, word).clamps and (points or not walls.is_empty):
            x, y = shapely.get_coordinates([walls, *points])[0]
            reason = (
                "only the slab's edge can be clamped, and this has a "
                f"point or an inner line at ({x:.8g}, {y:.8g})"
            )
            raise BadValueError(key, word, f"{reason}; make it simple, or give a column with a size")
        if stretches[name].is_empty and walls.is_empty and not points:
            raise BadValueError(key, word, f"this {tracing.noun} lies off the slab")
        if any(not line.dwithin(outline, near) for line in shapely.get_parts(lines)):
            tracing.warnings.append(
                Caution("off-the-slab", f"Some lines of {name} lie off the slab and hold nothing.")
            )
        if not walls.is_empty:
            inner.append(
                Support(
                    name if stretches[name].is_empty else f"{name}, inside",
                    _restraint(slab, word),
                    walls,
                    inner=True,
                )
            )
        inner += [
            Support(f"{name} {index}", _restraint(slab, word), point) for index, point in enumerate(points)
        ]
    for name, word in table.items():
        if word != "free" and not (held := _uncontested(name, table, stretches, near)).is_empty:
            yield Support(name, _restraint(slab, word), held)
    for support in inner:
        yield as_vouched_for(slab, support, None)


def _uncontested(
    name: str, table: Mapping[str, str | Edge], stretches: dict[str, BaseGeometry], near: float
) -> BaseGeometry:
    """A stretch less the shorter ones within it, which are its exceptions."""
    own = held = stretches[name]
    for other, theirs in stretches.items():
        shared = _along(own, theirs, near / 100).length
        if other == name or shared <= near:
            continue
        within = (shared > theirs.length - near, shared > own.length - near)
        if within[0] == within[1] and table[other] != table[name]:
            reason = (
                f"it shares {shared:.4g} m of edge with {other}, which is {table[other]}; "
                "name only one of them"
            )
            raise BadValueError(f"edges.{name}", table[name], reason)
        if within == (True, False) or (within[0] == within[1] and other < name):
            held = _along(held, theirs, near / 100, keep=False)
    return held


def _along(border: BaseGeometry, lines: BaseGeometry, near: float, *, keep: bool = True) -> BaseGeometry:
    """The stretches of a border that some lines follow, or the others. They keep the border's exact place."""
    if lines.is_empty or border.is_empty:
        return shapely.MultiLineString() if keep else border
    pieces, marks = shapes.segments(border), shapely.get_coordinates(lines)
    cuts: list[list[float]] = [[0.0, 1.0] for _ in pieces]
    lengths = np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1)
    mark, piece = shapely.STRtree(shapely.linestrings(pieces)).query(shapely.points(marks), "dwithin", near)
    reach = np.sum((marks[mark] - pieces[piece, 0]) * (pieces[piece, 1] - pieces[piece, 0]), axis=1)
    for index, distance in zip(piece, reach / np.maximum(lengths[piece], 1e-300), strict=True):
        if near < distance < lengths[index] - near:
            cuts[index].append(distance / lengths[index])
    shares = [np.unique(cut)[:, None] for cut in cuts]
    paths = [(1 - share) * start + share * end for share, (start, end) in zip(shares, pieces, strict=True)]
    parts = np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
    shapely.prepare(lines)
    probes = shapely.points(np.concatenate([parts, parts.mean(axis=1, keepdims=True)], axis=1))
    chosen = parts[shapely.dwithin(lines, probes, 1.5 * near).all(axis=1) == keep]
    merged = (
        shapely.line_merge(shapely.multilinestrings(chosen)) if len(chosen) else shapely.MultiLineString()
    )
    return merged.simplify(tolerance(border) / 100)


def _inside(lines: BaseGeometry, outline: BaseGeometry, near: float) -> BaseGeometry:
    """The stretches of some lines that cross the slab, and do not follow its edge."""
    if lines.is_empty:
        return lines
    pieces = shapely.linestrings(shapes.segments(lines))
    core = outline.buffer(-1.5 * near, join_style="mitre")
    shapely.prepare(core)
    return shapes.clip_line(
        shapely.line_merge(shapely.multilinestrings(pieces[shapely.intersects(core, pieces)])), outline
    )
