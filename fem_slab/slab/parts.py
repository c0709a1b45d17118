"""Tiling a slab into parts that each have one thickness and one set of bars."""

from dataclasses import dataclass, replace
from itertools import compress

import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.errors import BadValueError, InputError
from fem_slab.slab.bars import Bars, read_links
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.tracing import Tracing
from fem_slab.structure import FACES, Face, Links, Part, shapes
from fem_slab.structure.shapes import tolerance


@dataclass(frozen=True)
class _Tile:
    region: BaseGeometry
    thickness: float | None
    bars: dict[str, tuple[str, Bars | None]]  # by face: the key that gave them, and the bars
    links: Links
    zone: int | None = None


def tile(slab: SlabKeys, tracing: Tracing, outline: BaseGeometry) -> tuple[Part, ...]:
    """Lay the zones over the slab in order, each replacing the keys that it gives."""
    tiles = [
        _Tile(
            outline,
            slab.thickness,
            {"bottom": ("bottom", slab.bottom), "top": ("top", slab.top)},
            read_links(slab.links or 0),
        )
    ]
    for index, zone in enumerate(slab.zones):
        shape = tracing.area(f"zones[{index}].outline", zone.outline)
        if shape.intersection(outline).area == 0:
            raise BadValueError(f"zones[{index}].outline", zone.outline, "lies off the slab")
        touched = shapely.intersects([old.region for old in tiles], shape)
        inside = []
        for old in compress(tiles, touched):
            bars = {
                face: (f"zones[{index}].{face}", own.placed_like(under)) if own else (key, under)
                for (face, (key, under)), own in zip(old.bars.items(), (zone.bottom, zone.top), strict=True)
            }
            region = shapes.areas(old.region.intersection(shape))
            inside.append(
                _Tile(
                    region,
                    zone.thickness or old.thickness,
                    bars,
                    old.links if zone.links is None else read_links(zone.links),
                    index,
                )
            )
        outside = [
            replace(old, region=shapes.areas(old.region.difference(shape))) if cut else old
            for old, cut in zip(tiles, touched, strict=True)
        ]
        regions = [new.region for new in outside + inside]
        tiles = list(
            compress(outside + inside, shapely.area(regions) > tolerance(outline) * shapely.length(regions))
        )
    materials = slab.materials if slab.thickness and not slab.given_by_moments else None
    rules = slab.rules
    parts = tuple(
        Part(
            new.region,
            new.thickness,
            _face(new, "bottom"),
            _face(new, "top"),
            new.zone,
            materials,
            slab.counts_other_face,
            new.links,
            rules.moment_kept if rules else None,
        )
        for new in tiles
    )
    return tuple(map(_bare_face_turned, parts))


def _bare_face_turned(part: Part) -> Part:
    """A face without bars can only borrow from the other's, and so takes their angles."""
    for face, other in (FACES, FACES[::-1]):
        if getattr(part, face) == Face():
            return replace(part, **{face: Face(angle=getattr(part, other).angle)})  # type: ignore[arg-type]
    return part


def require_bars_in_order(parts: tuple[Part, ...]) -> None:
    """Raise InputError where bars lie outside the slab, or bottom bars above their direction's top bars."""
    for part in parts:
        bottom, top, thickness = part.bottom, part.top, part.thickness
        place = "" if part.zone is None else f" in zone {part.zone}"
        for index, direction in enumerate("xy"):
            reach = max(face.axis[index] + face.diameter[index] / 2 for face in (bottom, top))
            if thickness and reach > thickness:
                raise InputError(
                    f"The bars in {direction}{place} lie behind the other layer of their face, and so "
                    f"outside a slab {1e3 * thickness:g} mm thick. Reduce cover, or give it as {{ x, y }}."
                )
            if not (thickness and bottom.area[index] and top.area[index]):
                continue
            if bottom.axis[index] + top.axis[index] > thickness * (1 + 1e-9):
                raise InputError(
                    f"The bottom bars in {direction} lie above the top bars{place}: their axes are "
                    f"{1e3 * bottom.axis[index]:g} mm and {1e3 * top.axis[index]:g} mm from their own faces, "
                    f"and the slab is {1e3 * thickness:g} mm thick. Reduce cover or axis: each is measured "
                    "from the bars' own face."
                )


def _face(tile: _Tile, face: str) -> Face:
    key, bars = tile.bars[face]
    try:
        return bars.face(tile.thickness) if bars else Face()
    except BadValueError as error:
        raise BadValueError(f"{key}.{error.key}".strip("."), error.value, error.reason) from None
