"""One floor of a drawing: its outline, and the entities that belong to it on each layer."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError, InputError, listing
from fem_slab.files.areas import Linework, Tolerance
from fem_slab.files.drawings import Drawing, Entity
from fem_slab.files.outlines import OVERSHOOT, open_outlines
from fem_slab.slab.floors import (
    chosen_floor,
    chosen_level,
    floors_of,
    is_at,
    levels_of,
    on_the_level,
    without_caps,
)
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.layers import holdings, in_edges, is_among, roles_of, what_to_name
from fem_slab.slab.odd_values import SMALL
from fem_slab.slab.sources import THE_REST, metres_in
from fem_slab.slab.tracing import LARGE, Refusal, check_size
from fem_slab.structure import shapes
from fem_slab.structure.shapes import extent


class Sheet:
    """The floor that a slab chooses, in metres."""

    def __init__(self, slab: SlabKeys) -> None:
        assert slab.drawing is not None
        drawing, self._file, self.slab = slab.drawing.content, slab.drawing.path.name, slab
        self._unit, self._scale, self.warnings = _unit(drawing, slab.units, self._file)
        self.roles = roles_of(slab, drawing.layers)
        self.ignores_the_rest = THE_REST in (slab.layers or ())
        self._named = {name.lower() for name in slab.names_used}
        self.layers = self._sorted(drawing)
        self.elsewhere: list[tuple[str, Entity, str]] = []
        """Those of other floors, each with its layer and the reason."""
        self.borders = self._outline_layers()
        self.tolerance = Tolerance.of(self._size(self.borders))
        self._keep_one_level()
        self.outline, notches = self._one_floor()
        self.warnings += self._about_the_outline(notches)
        if drawing.recovered:
            message = (
                "The drawing is damaged or cut short, and was read as far as it goes. Parts may be missing."
            )
            self.warnings.append(Caution("damaged-file", message))

    def refusal(self, reason: str) -> BadValueError:
        """An error about the drawing."""
        return BadValueError("drawing", self._file, reason)

    def _sorted(self, drawing: Drawing) -> dict[str, list[Entity]]:
        """An entity whose own layer means nothing counts on that of its block."""
        try:
            entities = drawing.laid_out(
                frozenset(name for name, role in self.roles.items() if role == "ignore"), self._scale
            )
        except InputError as error:
            raise self.refusal(str(error)) from None
        names = self._named | in_edges(self.slab)
        meant = {name for name in drawing.layers if name in self.roles or is_among(name, names)}
        layers: dict[str, list[Entity]] = {}
        for entity in entities:
            layers.setdefault(
                next((each for each in entity.layers if each in meant), entity.layers[0]), []
            ).append(entity)
        return layers | {name: [] for name in drawing.layers if name in meant - layers.keys()}

    def _entities(self, names: list[str]) -> list[Entity]:
        return [entity for name in names for entity in self.layers[name] if entity.paths]

    def _size(self, names: list[str]) -> float:
        points = [
            shapely.get_coordinates(Linework.of([each], Tolerance(0, math.inf)).lines)
            if any(path[:, 3].any() for path in each.paths)
            else np.vstack(each.paths)[:, :2]
            for each in self._entities(names)
        ]
        return float(np.ptp(np.vstack(points), axis=0).max() or 1.0) if points else 1.0

    def _outline_layers(self) -> list[str]:
        """The outline's own layers, with those in `edges` if it needs them, or else the only one left."""

        def closes(names: list[str]) -> bool:
            drawn = Linework.of(self._entities(names), Tolerance.of(self._size(names)))
            return bool(drawn.loops or drawn.fills or drawn.shells())

        own = [name for name, role in self.roles.items() if role == "outline"]
        if closes(own):
            return own
        edges = [name for name in self.layers if is_among(name, in_edges(self.slab)) and name not in own]
        if closes(own + edges) or own:
            return own + edges
        rest = [name for name in self.layers if any(each.form != "point" for each in self._entities([name]))]
        rest = [
            name for name in rest if name not in (*self.roles, *edges) and not is_among(name, self._named)
        ]
        if len(rest) > 1 or not rest + edges:
            raise self.refusal(what_to_name(self.layers, rest) if self.layers else "it is empty")
        return rest if closes(rest) else rest + edges

    def _set_aside(self, name: str, kept: list[bool], reason: str) -> None:
        pairs = list(zip(self.layers[name], kept, strict=True))
        self.layers[name] = [entity for entity, stays in pairs if stays]
        self.elsewhere += [(name, entity, reason) for entity, stays in pairs if not stays]

    def _keep_one_level(self) -> None:
        border = self._entities(self.borders)
        if not (levels := levels_of(border)):
            return
        areas = [
            Linework.of([each for each in border if is_at(each, level)], self.tolerance).area()[0].area
            if len(levels) > 1 or self.slab.level is not None
            else 0.0
            for level in levels
        ]
        level = chosen_level(self.slab, levels, areas)
        for name in (name for name, role in self.roles.items() if role in ("columns", "walls")):
            self._set_aside(name, without_caps(self.layers[name]), "the top or the foot of an upright body")
        for name, entities in self.layers.items():
            here = on_the_level(entities, level, alone=len(levels) == 1)
            astray = [
                each
                for each, stays in zip(entities, here, strict=True)
                if not stays and not any(is_at(each, other) for other in levels)
            ]
            if astray and (name in self.roles or is_among(name, self._named | in_edges(self.slab))):
                message = (
                    f"Layer {name} has entities ({holdings(astray)}) that lie at no floor's height, or "
                    "stand on a floor, and are left out."
                )
                self.warnings.append(Caution("skipped-entities", message))
            self._set_aside(name, here, "at another height")

    def _one_floor(self) -> tuple[BaseGeometry, list[BaseGeometry]]:
        """Its outline, and the voids in it that may be meant as slab."""
        drawn = Linework.of(self._entities(self.borders), self.tolerance)
        whole, notches = drawn.area()
        if whole.is_empty:
            loose = (
                shapely.get_coordinates(shapely.line_merge(shapes.lines(drawn.lines, 0)).boundary)
                / self._scale
            )
            where = f", and a line ends near ({loose[0, 0]:.8g}, {loose[0, 1]:.8g})" if len(loose) else ""
            unread = [each for name in self.borders for each in self.layers[name] if each.form == "unread"]
            where += f"; {holdings(unread)} cannot be read" * bool(unread)
            raise self.refusal(f"the outline on layer {listing(self.borders)} is not closed{where}")
        # In a wrong unit, the pieces of one floor lie far apart.
        check_size(
            "drawing", self._file, max(floors := floors_of(whole), key=lambda each: each.area), self._unit
        )
        outline = floors[index := chosen_floor(self.slab, floors)]
        for name, entities in self.layers.items() if len(floors) > 1 else ():
            boxes = [
                shapely.multipoints(np.vstack(each.paths)[:, :2]).envelope if each.paths else outline
                for each in entities
            ]
            distances = shapely.distance(np.array(boxes, dtype=object)[:, None], floors)
            self._set_aside(
                name,
                (distances[:, index] <= distances.min(axis=1, initial=np.inf)).tolist(),
                "on another floor",
            )
        check_size("drawing", self._file, outline, self._unit)
        return outline, [notch for notch in notches if notch.dwithin(outline, OVERSHOOT)]

    def _about_the_outline(self, notches: list[BaseGeometry]) -> Iterator[Caution]:
        outline = self.outline
        names, length = listing(self.borders), extent(outline)
        if self.slab.units is None and not SMALL <= length <= LARGE:
            fitting = {unit: length / self._scale * metres_in(unit) for unit in ("in", "mm", "cm", "ft", "m")}
            cures = [
                f'units = "{unit}" for {value:.3g} m'
                for unit, value in fitting.items()
                if 3 <= value <= LARGE
            ]
            message = f"The drawing says that it is in {self._unit}, so the slab is {length:.4g} m long."
            yield Caution(
                "odd-value",
                f"{message} If that is wrong, add {', or '.join(cures) or 'units'}.",
            )
        for notch in notches:
            yield Caution(
                "guessed-outline",
                f"The loop on layer {names} round {self.place(notch)} lies inside the outline, and was "
                "taken as an opening. If it is slab, move it to another layer.",
            )
        if "outline" not in self.roles.values() and shapes.has_holes(outline):
            message = f"Layer {names} was taken as the outline, and the loops inside it as openings."
            yield Caution("guessed-outline", f"{message} Check the plan, or name the layer in layers.")
        for name in self.borders:
            yield from self.unread(name)
        own = [name for name in self.borders if not is_among(name, in_edges(self.slab))]
        holes = [shapely.Polygon(ring) for piece in shapely.get_parts(outline) for ring in piece.interiors]
        used = shapely.union_all([outline.boundary.buffer(self.tolerance.gap), *holes, *notches])
        yield from self.unclosed(names, Linework.of(self._entities(own), self.tolerance).loose, used)
        # Where `edges` names the outline's own layer, a straight line across the slab is a wall.
        for name in self.borders:
            if name not in own and self.roles.get(name) == "outline":
                loose = Linework.of(self._entities([name]), self.tolerance).loose
                yield from (note for note in self.unclosed(name, loose, used) if isinstance(note, Refusal))

    def place(self, shape: BaseGeometry) -> str:
        """In the drawing's own coordinates."""
        x, y = np.array(shape.representative_point().coords[0]) / self._scale
        return f"({x:.8g}, {y:.8g})"

    def unread(self, name: str) -> Iterator[Caution]:
        """The warning for a layer's entities that cannot be read."""
        if unread := [each for each in self.layers[name] if each.form == "unread"]:
            yield Caution(
                "skipped-entities",
                f"Layer {name} has entities that were not read ({holdings(unread)}). Explode or bind them.",
            )

    def unclosed(self, name: str, lines: list[BaseGeometry], used: BaseGeometry) -> Iterator[Caution]:
        """The refusal of an outline that was left open at the slab, or else the warning for a stray line."""
        if not lines:
            return
        for line in open_outlines(lines, used, self.outline.boundary, self.tolerance):
            if line.convex_hull.dwithin(self.outline, OVERSHOOT):
                yield Refusal(
                    "open-outline",
                    f"The outline on layer {name} that ends near {self.place(shapely.get_point(line, 0))} is "
                    "open, so the piece of slab, opening, column or area that it shows would be lost. Close "
                    "it as a loop of its own, or move it to a layer that is ignored.",
                )
                return
        left = shapely.union_all(lines).difference(used.buffer(self.tolerance.near, quad_segs=1))
        left = shapes.lines(shapely.line_merge(shapes.lines(left, 0)), OVERSHOOT)
        for line in shapely.get_parts(left)[:1]:
            yield Caution(
                "open-outline",
                f"A line on layer {name}, through {self.place(line)}, bounds nothing and was left out. "
                "Close it as a loop of its own if it is a piece of slab, an opening or a column.",
            )


def _unit(drawing: Drawing, given: str | None, file: str) -> tuple[str, float, list[Caution]]:
    if given is None:
        if drawing.unit is None:
            raise BadValueError("drawing", file, 'it states no unit; add units = "mm", or whichever it is in')
        return *drawing.unit, []
    if drawing.unit is None or math.isclose(drawing.unit[1], metres_in(given)):
        return given, metres_in(given), []
    message = f"The drawing says that it is in {drawing.unit[0]}, and was read in {given} as units asks."
    return given, metres_in(given), [Caution("units-overridden", message)]
