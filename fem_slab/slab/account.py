"""What became of every entity of a drawing."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.files.areas import Linework
from fem_slab.files.drawings import Entity
from fem_slab.files.groups import NOTHING
from fem_slab.records import Record
from fem_slab.slab.drawn_layers import DrawnLayers, layers_of
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.layers import in_edges, is_among

_NO_GEOMETRY = {
    "note": "text or a dimension",
    "hidden": "invisible or clipped away",
    "empty": "it has no length",
    "unread": "it cannot be read",
    "ignored": "its layer is ignored",
}
_UNNAMED = "nothing names its layer"
_NOUNS = {"outline": "the outline", "openings": "an opening", "columns": "a column", "walls": "a wall"}


@dataclass(frozen=True)
class Drawn(Record):
    """The entities of one type on one layer that shared one fate."""

    layer: str
    kind: str
    number: int
    used: bool
    words: str  # what they were used as, or why they were left out
    geometry: BaseGeometry
    in_use: bool  # whether their layer is

    def _values(self) -> dict[str, Any]:
        fate = {"used": self.used, "reason": self.words}
        return {"layer": self.layer, "type": self.kind, "count": self.number, **fate}


def account(slab: SlabKeys) -> list[Drawn]:
    """Every entity is in one of these."""
    sheet = (layers := layers_of(slab)).sheet
    found: dict[tuple[str, bool, str, str], list[BaseGeometry]] = {}
    fates = [(name, each, False, reason, NOTHING) for name, each, reason in sheet.elsewhere]
    names = in_edges(slab) | {each.lower() for each in slab.names_used}
    in_use = {
        name
        for name in sheet.layers
        if name in sheet.borders or sheet.roles.get(name) in _NOUNS or is_among(name, names)
    }
    fates += [(name, *fate) for name in sheet.layers for fate in _fates(layers, name, name in in_use)]
    for name, entity, used, words, shape in fates:
        found.setdefault((name, not used, words, entity.kind), []).append(shape)
    return [
        Drawn(
            name,
            kind,
            len(drawn),
            not left,
            words,
            shapely.GeometryCollection([part for each in drawn for part in shapely.get_parts(each)]),
            name in in_use,
        )
        for (name, left, words, kind), drawn in sorted(found.items())
    ]


def _fates(layers: DrawnLayers, name: str, in_use: bool) -> Iterator[tuple[Entity, bool, str, BaseGeometry]]:
    sheet = layers.sheet
    role, near = "outline" if name in sheet.borders else sheet.roles.get(name, ""), 2 * sheet.tolerance.near
    group = layers[name].shapes if role in ("openings", "columns") else None
    made = shapely.union_all([group.areas, group.points]) if group else sheet.outline.boundary
    made, slab = made.buffer(near, quad_segs=1), sheet.outline.buffer(near, quad_segs=1)
    shapely.prepare([made, slab])
    for entity in sheet.layers[name]:
        if not entity.paths:
            yield entity, False, _NO_GEOMETRY[entity.form], NOTHING
            continue
        drawn = Linework.of([entity], sheet.tolerance)
        shape = drawn.points[0] if drawn.points else drawn.lines
        if not in_use:
            yield entity, False, _NO_GEOMETRY["ignored"] if sheet.ignores_the_rest else _UNNAMED, shape
        elif shape.is_empty:
            yield entity, False, _NO_GEOMETRY["empty"], shape
        elif not slab.intersects(shape.convex_hull):
            yield entity, False, "it lies off the slab", shape
        elif drawn.points and role in ("outline", "openings", "walls"):
            yield entity, False, "it is a point", shape
        elif role in ("outline", "openings", "columns") and not (
            made.covers(shape)
            or (role == "outline" and not drawn.loose)
            or shape.intersection(made).length > shape.length / 2 > 0
        ):
            yield (
                entity,
                False,
                "a grid line, a drop panel or an open shape" if role == "columns" else "it bounds nothing",
                shape,
            )
        else:
            yield entity, True, _NOUNS.get(role, "named in the case"), shape
