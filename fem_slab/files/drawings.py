"""The curves of a DXF drawing by layer, in the drawing's units, with its blocks laid out."""

import logging
import math
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fem_slab.errors import InputError
from fem_slab.files.curves import Curve
from fem_slab.files.groups import FURTHEST

MAX_ENTITIES = 200_000
# The values of $INSUNITS that a slab can be drawn in, each with its name and its length in m.
_UNITS = {
    1: ("in", 0.0254),
    2: ("ft", 0.3048),
    4: ("mm", 1e-3),
    5: ("cm", 1e-2),
    6: ("m", 1.0),
    10: ("yards", 0.9144),
    14: ("dm", 0.1),
    21: ("US survey feet", 1200 / 3937),
}
_NOTES = {"TEXT", "MTEXT", "ATTRIB", "ATTDEF", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER"}


@dataclass
class DrawingLayer:
    """What is drawn on one layer."""

    curves: list[Curve] = field(default_factory=list)
    fills: list[Curve] = field(default_factory=list)  # the borders of hatches and solid fills
    points: list[tuple[float, float]] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)  # entities that cannot be read, by type


@dataclass(frozen=True)
class Drawing:
    """The model space of a DXF file."""

    layers: dict[str, DrawingLayer]
    unit: tuple[str, float] | None  # its name and its length in m, if the file states one


def read_drawing(content: bytes) -> Drawing:
    """Read a DXF file, as text or binary. An error's message lacks the file's name and the full stop."""
    import ezdxf

    if content.startswith(b"AC10"):
        raise InputError("this is a DWG file; save it as DXF")
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "drawing.dxf")
            copy.write_bytes(content.removeprefix(b"\xef\xbb\xbf"))
            document = ezdxf.readfile(copy)
        _count(document.modelspace(), document, {})
        layers: dict[str, DrawingLayer] = {}
        spelling: dict[str, str] = {}
        for name, entity in _entities(document.modelspace(), "0"):
            name = ezdxf.decode_dxf_unicode(name)
            _add(layers.setdefault(spelling.setdefault(name.lower(), name), DrawingLayer()), entity)
    except InputError:
        raise
    except Exception as error:  # A damaged file raises nearly anything in a reader.
        cause = "" if isinstance(error, OSError) else f" ({str(error)[:80].strip() or type(error).__name__})"
        raise InputError(f"this is not a whole DXF file{cause}; save the drawing as DXF again") from None
    if not all(
        (abs(curve) < FURTHEST).all() for layer in layers.values() for curve in layer.curves + layer.fills
    ):
        raise InputError("some of its coordinates are not finite, or are vast")
    # A file without a header gets ezdxf's own, which says metres.
    return Drawing(
        layers, _UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in content else None
    )


def _count(entities: Iterable[Any], document: Any, known: dict[str, int | None]) -> int:
    """How many entities these stand for. Blocks within blocks can make a small file a vast drawing."""
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT":
            if (name := entity.dxf.name) not in known:
                known[name] = None
                known[name] = _count(document.blocks.get(name) or (), document, known)
            if (inside := known[name]) is None:
                raise InputError(f"its block {name} contains itself")
            total += entity.mcount * (inside + 1) - 1
        if total > MAX_ENTITIES:
            raise InputError(f"it has more than {MAX_ENTITIES:,} entities; save the slab's layers alone")
    return total


def _entities(entities: Iterable[Any], outer: str) -> Iterator[tuple[str, Any]]:
    """Each entity with its layer. In a block, layer 0 stands for the layer that the block is placed on."""
    for entity in entities:
        layer = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = outer if layer == "0" else layer
        if entity.dxftype() in _NOTES or (entity.dxf.is_supported("invisible") and entity.dxf.invisible):
            continue
        if entity.dxftype() != "INSERT" or entity.block() is None or entity.block().block.is_xref:
            yield layer, entity
            continue
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            lost: list[Any] = []
            inner = insert.virtual_entities(skipped_entity_callback=lambda e, _, lost=lost: lost.append(e))
            yield from _entities(list(inner), layer)
            yield from ((name, None) for name, _ in _entities(lost, layer))


def _add(layer: DrawingLayer, entity: Any) -> None:
    from ezdxf import path

    kind = entity.dxftype() if entity is not None else "part of a stretched block"
    if kind == "POINT":
        layer.points.append((entity.dxf.location.x, entity.dxf.location.y))
    elif kind == "LINE":
        layer.curves.append(np.array([[end.x, end.y, 0.0] for end in (entity.dxf.start, entity.dxf.end)]))
    elif kind in ("LWPOLYLINE", "ARC", "CIRCLE") or (kind == "POLYLINE" and entity.is_2d_polyline):
        if len(curve := _in_own_plane(entity)) > 1:
            # A mirrored entity has its plane upside down, which turns its arcs the other way.
            plane = entity.ocs()
            world = [(point.x, point.y) for point in (plane.to_wcs((x, y, 0)) for x, y, _ in curve)]
            layer.curves.append(np.column_stack([world, curve[:, 2] * plane.uz.z]))
    elif kind in ("ELLIPSE", "SPLINE") or (kind == "POLYLINE" and entity.is_3d_polyline):
        layer.curves += _sampled([path.make_path(entity)])
    elif kind == "HATCH":
        layer.fills += _sampled(path.from_hatch(entity))
    elif kind in ("SOLID", "TRACE"):
        layer.fills += _sampled([path.make_path(entity)])
    else:
        layer.skipped["external reference" if kind == "INSERT" else kind] += 1


def _in_own_plane(entity: Any) -> Curve:
    kind = entity.dxftype()
    if kind in ("ARC", "CIRCLE"):
        start = math.radians(entity.dxf.start_angle) if kind == "ARC" else 0.0
        sweep = math.radians((entity.dxf.end_angle - entity.dxf.start_angle) % 360 if kind == "ARC" else 0)
        angles = np.linspace(start, start + (sweep or 2 * math.pi), 3)
        x, y = entity.dxf.center.x, entity.dxf.center.y
        radius, bulge = abs(entity.dxf.radius), math.tan((angles[1] - angles[0]) / 4)
        return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles), [bulge] * 3])
    if kind == "LWPOLYLINE":
        vertices = list(entity.get_points("xyb"))
    else:
        on_curve = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
        vertices = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in on_curve]
    return np.array(vertices + vertices[:1] * entity.is_closed, dtype=float).reshape(-1, 3)


def _sampled(paths: Iterable[Any]) -> list[Curve]:
    """Free-form curves as chords that stray by about a two-thousandth of each one's size."""
    curves = []
    for path in (part for whole in paths for part in whole.sub_paths() if len(part)):
        size = np.ptp([(point.x, point.y) for point in path.control_vertices()], axis=0).max()
        if size > 0:
            curves.append(np.array([(point.x, point.y, 0.0) for point in path.flattening(5e-4 * size, 2)]))
    return curves
