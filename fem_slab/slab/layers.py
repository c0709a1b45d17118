"""Sorting a drawing's layers into the outline, openings, columns and walls."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError, listing
from fem_slab.files.curves import Curve, enclosed, flatten, joined
from fem_slab.files.drawings import Drawing, DrawingLayer
from fem_slab.files.groups import NOTHING, NamedShapes
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.quantities import MAX_CORNERS
from fem_slab.slab.sources import metres_in
from fem_slab.slab.tracing import LARGE, Tracing, check_size, find_name
from fem_slab.structure import shapes
from fem_slab.structure.shapes import extent

# Only whole names count. An architect's A-WALL holds partitions, which must never become supports.
_USUAL = {
    "outline": r"(slab[-_ ]?)?(outlines?|boundary|edges?)|slabs?|楼?板|板边线?|轮廓线?",
    "openings": r"(slab[-_ ]?)?(openings?|holes?|voids?|opng)|板?洞口?|开洞",
    "columns": r"columns?|cols?|柱子?",
    "walls": r"walls?|墙体?|剪力墙",
}
_SAG = 6.2e-4  # of the slab's size: a round slab gets 64 sides, and a small hole fewer
_STEP = math.pi / 8
_GAP = 2e-4


def trace_drawing(slab: SlabKeys) -> Tracing:
    """The outline of a slab's drawing, and its layers as groups."""
    assert slab.drawing is not None
    drawing, file = slab.drawing.content, slab.drawing.path.name
    unit, scale, warnings = _unit(drawing, slab.units, file)
    roles = _roles(slab, drawing)
    borders = _outline_layers(slab, drawing, roles)
    size = _size(drawing, borders)
    lines, outline = _trace([drawing.layers[name] for name in borders], size)
    if outline.is_empty:
        loose = shapely.get_coordinates(shapely.line_merge(lines).boundary)
        where = f", and a line ends near ({loose[0, 0]:.8g}, {loose[0, 1]:.8g})" if len(loose) else ""
        raise BadValueError("drawing", file, f"the outline on layer {listing(borders)} is not closed{where}")
    whole = NamedShapes(outline, lines).scaled(scale)
    check_size("drawing", file, whole.areas, unit)
    if slab.units is None and not 0.3 <= extent(whole.areas) <= LARGE:
        message = f"The drawing says that it is in {unit}, so the slab is {extent(whole.areas):.4g} m long."
        warnings.append(Caution("odd-value", f'{message} If that is wrong, add units = "mm" or the like.'))
    if "outline" not in roles.values() and shapes.has_holes(outline):
        message = f"Layer {listing(borders)} was taken as the outline, and the loops inside it as openings."
        warnings.append(Caution("guessed-outline", f"{message} Check the plan, or name the layer in layers."))
    near = 2.5 * _SAG * size * scale

    @cache
    def read(name: str) -> NamedShapes:
        layer = drawing.layers[name]
        lines, areas = _trace([layer], size, columns=roles.get(name) == "columns")
        if shapely.get_num_coordinates(lines) > 2 * MAX_CORNERS:
            raise BadValueError(
                "drawing", file, f"layer {name} has more than the limit of {MAX_CORNERS:,} corners"
            )
        points = shapely.multipoints(np.unique(layer.points, axis=0)) if layer.points else NOTHING
        group = NamedShapes(areas, lines, points).scaled(scale)
        warnings.extend(_skipped(name, layer) if name not in borders else ())
        if roles.get(name) in ("openings", "columns"):
            warnings.extend(_unclosed(name, group, near))
        return group

    warnings += [warning for name in borders for warning in _skipped(name, drawing.layers[name])]
    rims = shapely.union_all([whole.areas.boundary, whole.areas.envelope.difference(whole.areas)])
    warnings += (
        _unclosed(listing(borders), NamedShapes(rims, whole.lines), near)
        if "outline" in roles.values()
        else ()
    )
    unused = [
        name for name in drawing.layers if name not in (*roles, *borders) and name.lower() != "defpoints"
    ]
    unused = [name for name in unused if _reaches(drawing.layers[name], outline)]
    return Tracing(whole.areas, "layer", list(drawing.layers), read, near, None, roles, warnings, unused)


def _unit(drawing: Drawing, given: str | None, file: str) -> tuple[str, float, list[Caution]]:
    if given is None:
        if drawing.unit is None:
            raise BadValueError("drawing", file, 'it states no unit; add units = "mm", or whichever it is in')
        return *drawing.unit, []
    if drawing.unit is None or math.isclose(drawing.unit[1], metres_in(given)):
        return given, metres_in(given), []
    message = f"The drawing says that it is in {drawing.unit[0]}, and was read in {given} as units asks."
    return given, metres_in(given), [Caution("units-overridden", message)]


def _roles(slab: SlabKeys, drawing: Drawing) -> dict[str, str]:
    """The roles that `layers` gives, and then those that usual names imply for layers not named elsewhere."""
    names = list(drawing.layers)
    roles = {find_name("layers", name, names, "layer"): role for name, role in (slab.layers or {}).items()}
    named = {name.lower() for name in slab.names_used}
    in_edges = {name.lower() for name in slab.edges} if isinstance(slab.edges, Mapping) else set()
    for role, usual in _USUAL.items():
        if role == "outline" and role in roles.values():
            continue
        for name in names:
            taken = name.lower() in (named if role == "outline" else named | in_edges)
            if not taken and re.fullmatch(f"(s[-_ ])?({usual})", name, re.IGNORECASE):
                roles.setdefault(name, role)
    return roles


def _outline_layers(slab: SlabKeys, drawing: Drawing, roles: dict[str, str]) -> list[str]:
    """The outline's own layers, with those in `edges` if needed to close it, or else the only one left."""

    def closes(names: list[str]) -> bool:
        size = _size(drawing, names)
        return not _trace([drawing.layers[name] for name in names], size)[1].is_empty

    own = [name for name, role in roles.items() if role == "outline"]
    if closes(own):
        return own
    table = slab.edges if isinstance(slab.edges, Mapping) else {}
    edges = [name for name in drawing.layers if name.lower() in map(str.lower, table) and name not in own]
    if closes(own + edges) or own:
        return own + edges
    named = [name.lower() for name in slab.names_used]
    rest = [name for name, layer in drawing.layers.items() if layer.curves or layer.fills]
    rest = [name for name in rest if name not in (*roles, *edges) and name.lower() not in named]
    if len(rest) > 1 or not rest + edges:
        assert slab.drawing is not None
        reason = f"its layers are {listing(list(drawing.layers))}; say which is the slab's edge, as in "
        reason += f'layers = {{ "{(rest or ["SLAB"])[0]}" = "outline" }}'
        raise BadValueError("drawing", slab.drawing.path.name, reason if drawing.layers else "it is empty")
    return rest if closes(rest) else rest + edges


def _size(drawing: Drawing, names: list[str]) -> float:
    curves = [curve for name in names for curve in drawing.layers[name].curves or drawing.layers[name].fills]
    points = [flatten(curve, math.inf, _STEP) for curve in curves]
    return float(np.ptp(np.vstack(points), axis=0).max() or 1.0) if points else 1.0


def _trace(
    layers: list[DrawingLayer], size: float, *, columns: bool = False
) -> tuple[BaseGeometry, BaseGeometry]:
    """The lines of some layers, and the areas that they enclose or that are filled."""

    def lines_of(curves: list[Curve]) -> BaseGeometry:
        # A round column gets the corners of one that is given by its diameter.
        step = 2 * math.pi / shapes.CIRCLE_SIDES if columns else _STEP
        return joined([flatten(curve, _SAG * size, step, inscribed=columns) for curve in curves], _GAP * size)

    lines = lines_of([curve for layer in layers for curve in layer.curves])
    areas = enclosed(lines, _GAP * size)
    # A hatch mostly repeats an outline, with other corners on its curves.
    borders = lines_of([curve for layer in layers for curve in layer.fills])
    fills = [fill for fill in shapely.get_parts(enclosed(borders, _GAP * size)) if not fill.intersects(areas)]
    return shapely.union_all([lines, *(fill.boundary for fill in fills)]), shapely.union_all([areas, *fills])


def _reaches(layer: DrawingLayer, outline: BaseGeometry) -> bool:
    drawn = [shapely.multipoints(curve[:, :2]).envelope for curve in layer.curves + layer.fills]
    return bool(layer.skipped) or bool(
        shapely.intersects(outline, [*drawn, *map(shapely.Point, layer.points)]).any()
    )


def _skipped(name: str, layer: DrawingLayer) -> Iterator[Caution]:
    if layer.skipped:
        kinds = listing([f"{count} × {kind}" for kind, count in layer.skipped.items()])
        yield Caution(
            "skipped-entities",
            f"Layer {name} has entities that were not read ({kinds}). Explode or bind them.",
        )


def _unclosed(name: str, group: NamedShapes, near: float) -> Iterator[Caution]:
    for line in shapely.get_parts(shapely.line_merge(group.lines)):
        if not line.dwithin(group.areas, near):
            x, y = line.coords[0]
            yield Caution(
                "open-outline",
                f"A line on layer {name}, from ({x:.8g}, {y:.8g}), encloses nothing and was left out. "
                "Close it if it is an opening or a column.",
            )
            return
