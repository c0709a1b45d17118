"""The layers of a drawing's floor as groups: openings, columns, walls and whatever else a case names."""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.files.areas import THICKEST_COLUMN, Linework, width_of
from fem_slab.files.curves import flatten
from fem_slab.files.drawings import Entity
from fem_slab.files.groups import NamedShapes
from fem_slab.files.outlines import rough_loops
from fem_slab.files.walls import THICKEST, USUAL, Axis, centre_lines
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.layers import as_lines, in_edges, is_among
from fem_slab.slab.quantities import MAX_CORNERS
from fem_slab.slab.sheet import Sheet
from fem_slab.slab.tracing import Tracing
from fem_slab.structure.shapes import extent


class Layer(NamedTuple):
    """What was made of a layer."""

    shapes: NamedShapes
    warnings: tuple[Caution, ...]


class DrawnLayers:
    """Each is traced when it is first asked for."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, slab = sheet, sheet.slab
        given = [each for column in slab.columns for each in (column.at, column.outline)]
        self._columns = {each.lower() for each in given if isinstance(each, str)}
        self._edges = in_edges(slab) - {name.lower() for name in slab.names_used}
        self._lines = as_lines(slab)
        self._loops: dict[str, list[BaseGeometry]] = {}
        self._layers: dict[str, Layer] = {}
        self._axes: dict[str, list[Axis]] = {}

    def __getitem__(self, name: str) -> Layer:
        if name not in self._layers:
            self._layers[name] = self._traced(name)
        return self._layers[name]

    def _linework(self, name: str, columns: bool = False) -> Linework:
        entities = self.sheet.layers[name]
        if sum(len(path) for each in entities for path in each.paths) > 4 * MAX_CORNERS:
            raise self.sheet.refusal(f"layer {name} has more than the limit of {MAX_CORNERS:,} corners")
        return Linework.of(entities, self.sheet.tolerance, columns=columns)

    def _traced(self, name: str) -> Layer:
        sheet, is_border = self.sheet, name in self.sheet.borders
        role = sheet.roles.get(name, "columns" if is_among(name, self._columns) else "")
        drawn = self._linework(name, role == "columns")
        lines, warnings = drawn.lines, [] if is_border else list(sheet.unread(name))
        if role == "columns":
            areas, around = drawn.columns()
            warnings += self._about_columns(name, drawn, areas, around)
        elif role == "openings":
            warnings += sheet.unclosed(name, drawn.loose, areas := drawn.openings())
        else:
            areas = drawn.area()[0]
            if not (role or is_border or is_among(name, self._lines)):
                warnings += sheet.unclosed(name, drawn.loose, areas)
        is_support = not (role or is_border) and is_among(name, self._edges)
        if is_support and any(each.thickness for each in self.axes(name)):
            lines = shapely.union_all([each.line for each in self.axes(name)])
            warnings += self.thick_walls(name)
        return Layer(NamedShapes(areas, lines, shapely.union_all(drawn.points)), tuple(warnings))

    def _about_columns(
        self, name: str, drawn: Linework, areas: BaseGeometry, around: list[BaseGeometry]
    ) -> Iterator[Caution]:
        sheet, columns = self.sheet, shapely.union_all([areas, *drawn.points])
        grid = [
            each
            for each in drawn.loose
            if len(each.coords) == 2 and each.dwithin(columns, sheet.tolerance.near)
        ]
        known = {*grid, *(line for line, _ in drawn.strokes)}
        yield from sheet.unclosed(name, [each for each in drawn.loose if each not in known], areas)
        if wide := [each for each in shapely.get_parts(areas) if width_of(each) > THICKEST_COLUMN]:
            yield Caution(
                "guessed-outline",
                f"On layer {name}, a shape of {sheet.slab.show(wide[0].area, 'area')} at "
                f"{sheet.place(wide[0])} was taken as one solid column. If it is a drop panel or a grid, "
                "move it to another layer.",
            )
        if around:
            yield Caution(
                "guessed-outline",
                f"On layer {name}, {len(around)} of the loops lie round smaller ones, as at "
                f"{sheet.place(around[0])}. The inner ones were taken as the columns. Give a drop panel as "
                "a zone.",
            )

    def axes(self, name: str) -> list[Axis]:
        """A layer's walls or beams."""
        if name not in self._axes:
            found, point = centre_lines(self._linework(name), min(THICKEST, extent(self.sheet.outline) / 8))
            if point:
                raise self.sheet.refusal(
                    f"on layer {name}, the wall or beam near {self.sheet.place(point)} is drawn by two faces "
                    "that are not parallel, or curve tightly; draw its centre line"
                )
            self._axes[name] = found
        return self._axes[name]

    def thick_walls(self, name: str) -> Iterator[Caution]:
        """The warning for faces that may be two walls."""
        for line, thickness in [each for each in self.axes(name) if each.thickness > USUAL][:1]:
            place = self.sheet.place(line.interpolate(0.5, normalized=True))
            yield Caution(
                "guessed-outline",
                f"On layer {name}, two lines {self.sheet.slab.show(thickness, 'depth')} apart near {place} "
                "were taken as the faces of one wall or beam. If they are two, give them by their "
                "coordinates.",
            )

    @cached_property
    def roles(self) -> dict[str, str]:
        """Without the layers that hold nothing on this floor. One that `layers` names must hold something."""
        sheet, named = self.sheet, {name.lower() for name in self.sheet.slab.layers or ()}
        drawn = {name for name, entities in sheet.layers.items() if any(each.paths for each in entities)}
        drawn |= {name for name, _, _ in sheet.elsewhere}

        def holds(name: str, role: str) -> bool:
            group = self[name].shapes
            own = {"walls": [group.lines], "openings": [group.areas], "columns": [group.areas, group.points]}
            return not shapely.is_empty(own[role]).all() or (name not in drawn and is_among(name, named))

        return {
            name: role
            for name, role in sheet.roles.items()
            if role in ("outline", "ignore") or holds(name, role)
        }

    @cached_property
    def unused(self) -> list[str]:
        """The layers without a role that have something on the slab."""
        sheet = self.sheet
        if sheet.ignores_the_rest:
            return []

        def reaches(entity: Entity) -> bool:
            if not entity.paths:
                return entity.form == "unread"
            points = np.vstack([flatten(path[:, [0, 1, 3]], math.inf, math.pi / 8) for path in entity.paths])
            return bool(sheet.outline.intersects(shapely.multipoints(points).envelope))

        names = [name for name in sheet.layers if name not in (*sheet.roles, *sheet.borders)]
        return [
            name for name in names if name.lower() != "defpoints" and any(map(reaches, sheet.layers[name]))
        ]

    def place_of_loop(self, name: str, outline: BaseGeometry) -> str | None:
        """Where a loop of a layer runs through the slab, if any does. A frame round the slab does not."""
        if name not in self._loops:
            drawn = Linework.of(self.sheet.layers[name], self.sheet.tolerance)
            rough = [ring for ring, _ in rough_loops(drawn.loose)]
            self._loops[name] = [*shapely.get_rings([*drawn.loops, *drawn.fills]), *rough]
        inside = outline.buffer(-self.sheet.tolerance.near)
        shapely.prepare(inside)
        for ring in filter(inside.intersects, self._loops[name]):
            return self.sheet.place(ring.intersection(inside))
        return None


class _Reading:
    """A slab, which equals another if both read their drawing alike."""

    def __init__(self, slab: SlabKeys) -> None:
        names = frozenset(slab.names_used), frozenset(in_edges(slab)), frozenset(as_lines(slab))
        keys = slab.units, slab.layers, slab.inside, slab.level, slab.display, slab.columns
        self.slab, self._key = slab, (slab.drawing and slab.drawing.content, *keys, *names)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Reading) and self._key == other._key


@lru_cache(maxsize=2)
def _layers(reading: _Reading) -> DrawnLayers:
    return DrawnLayers(Sheet(reading.slab))


def layers_of(slab: SlabKeys) -> DrawnLayers:
    """Those of a slab with a drawing. The copies that a design or a study makes of it share them."""
    return _layers(_Reading(slab))


def trace_drawing(slab: SlabKeys) -> Tracing:
    """The outline of a slab's drawing, and its layers as groups."""
    layers = layers_of(slab)
    sheet = layers.sheet

    def read(name: str) -> NamedShapes:
        tracing.note(layers[name].warnings)
        return layers[name].shapes

    def axes(name: str) -> list[Axis]:
        tracing.note(layers.thick_walls(name))
        return layers.axes(name)

    tracing = Tracing(sheet.outline, "layer", list(sheet.layers), read, sheet.tolerance.near)
    tracing.roles = layers.roles
    tracing.unused = list(layers.unused)
    tracing.read_axes = axes
    tracing.place_of_loop = layers.place_of_loop
    tracing.note(sheet.warnings)
    for name in (name for name in sheet.roles if name not in layers.roles):
        read(name)
    return tracing
