"""A DXF file's entities and blocks as plain arrays, in the drawing's units."""

import logging
import math
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.errors import InputError
from fem_slab.files.drawings import MAX_ENTITIES, Drawing, Entity, Form, Insert, too_many
from fem_slab.files.groups import FURTHEST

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
_TEXT_BOX = 8  # among the flags of a hatch's boundary


def read_drawing(content: bytes) -> Drawing:
    """Read a DXF file, as text or binary. An error's message lacks the file's name and the full stop."""
    if content.startswith(b"AC10"):
        raise InputError("this is a DWG file; save it as DXF")
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        document, recovered = _opened(content)
        reader = _Reader(document)
        model = reader.items(document.modelspace())
        if recovered and not model:
            raise OSError
    except InputError:
        raise
    except Exception as error:  # A damaged file raises nearly anything in a reader.
        cause = "" if isinstance(error, OSError) else f" ({str(error)[:80].strip() or type(error).__name__})"
        raise InputError(f"this is not a whole DXF file{cause}; save the drawing as DXF again") from None
    # A file without a header gets ezdxf's own, which says metres.
    unit = _UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in content else None
    return Drawing(model, tuple(reader.layers.values()), unit, recovered)


def _opened(content: bytes) -> tuple[Any, bool]:
    """The document, and whether it had to be recovered."""
    import ezdxf
    from ezdxf import recover

    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "drawing.dxf")
        copy.write_bytes(content.removeprefix(b"\xef\xbb\xbf"))
        try:
            return ezdxf.readfile(copy), False
        except (ezdxf.DXFStructureError, OSError, StopIteration):
            return recover.readfile(copy)[0], True


class _Reader:
    """Reads each block once, however often it is placed."""

    def __init__(self, document: Any) -> None:
        self.layers: dict[str, str] = {}
        self._document = document
        self._blocks: dict[str, tuple[Entity | Insert, ...] | None] = {}
        self._count = 0

    def items(self, entities: Iterable[Any]) -> tuple[Entity | Insert, ...]:
        return tuple(self._item(entity) for entity in entities)

    def _item(self, entity: Any) -> Entity | Insert:
        kind, layer = entity.dxftype(), self._layer(entity)
        self._count += 1
        if self._count > MAX_ENTITIES:
            raise too_many(f"{MAX_ENTITIES:,} entities")
        if kind in _NOTES:
            return Entity((layer,), kind, "note")
        if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
            return Entity((layer,), kind, "hidden")
        if kind == "INSERT":
            block = entity.block()
            if block is None or block.block.is_xref:
                return Entity((layer,), "external reference", "unread")
            return self._insert(entity, layer, block)
        try:
            form, paths, width = _geometry(entity)
        except Exception:  # One damaged entity, perhaps on a layer of no interest, must not stop the rest.
            form, paths, width = "unread", [], 0.0
        if not all((np.abs(path) < FURTHEST).all() for path in paths) or not abs(width) < FURTHEST:
            form, paths, width = "unread", [], 0.0
        if form != "unread" and not paths:
            form = "empty"
        height = (
            entity.dxf.thickness * entity.dxf.extrusion.z
            if paths and entity.dxf.hasattr("thickness")
            else 0.0
        )
        return Entity((layer,), kind, form, tuple(paths), width, height)

    def _layer(self, entity: Any) -> str:
        from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

        if entity.dxf.is_supported("layer"):
            name = entity.dxf.layer
        else:
            name = (
                entity.graphic_properties().get("layer", "0")
                if hasattr(entity, "graphic_properties")
                else "0"
            )
        name = decode_mif_to_unicode(decode_dxf_unicode(name))
        return self.layers.setdefault(name.lower(), name)

    def _insert(self, entity: Any, layer: str, block: Any) -> Insert:
        if block.name not in self._blocks:
            self._blocks[block.name] = None
            self._blocks[block.name] = self.items(block)
        if (items := self._blocks[block.name]) is None:
            raise InputError(f"its block {block.name} contains itself")
        dxf, turn = entity.dxf, math.radians(entity.dxf.rotation)
        axes = [(math.cos(turn), math.sin(turn), 0), (-math.sin(turn), math.cos(turn), 0)]
        spacing = np.array([[dxf.column_spacing], [dxf.row_spacing]])
        steps = spacing * np.array([entity.ocs().to_wcs(axis).xyz for axis in axes])
        columns, rows = (
            max(n, 1) if step else 1
            for n, step in zip((dxf.column_count, dxf.row_count), spacing, strict=True)
        )
        matrix = np.array(list(entity.matrix44().rows()))
        if not (np.abs(np.append(matrix, steps)) < FURTHEST).all():
            raise InputError(f"its block {block.name} has a place or a scale that is not finite, or is vast")
        return Insert(layer, items, matrix, (columns, rows), steps, _window(entity))


def _window(insert: Any) -> shapely.Geometry | None:
    """What XCLIP leaves in sight, in the block's own coordinates."""
    from ezdxf.xclip import XClip

    clip = XClip(insert)
    if not (insert.has_extension_dict and clip.has_clipping_path and clip.is_clipping_enabled):
        return None
    corners = [(point.x, point.y) for point in clip.get_block_clipping_path().vertices]
    return (
        shapely.make_valid(shapely.Polygon(corners))
        if len(corners) > 2
        else shapely.MultiPoint(corners).envelope
    )


def _geometry(entity: Any) -> tuple[Form, list[Floats], float]:
    """What an entity is, its (vertices, 4) paths of x, y, z and bulge, and the width of its stroke."""
    from ezdxf import path
    from ezdxf.render import MeshBuilder

    kind = entity.dxftype()
    if kind == "POINT":
        return "point", [_straight([entity.dxf.location])], 0.0
    if kind == "LINE":
        return "line", [_straight([entity.dxf.start, entity.dxf.end])], 0.0
    if kind in ("LWPOLYLINE", "ARC", "CIRCLE") or (kind == "POLYLINE" and entity.is_2d_polyline):
        return _in_own_plane(entity)
    if kind == "MLINE":
        return _multiline(entity)
    if kind in ("ELLIPSE", "SPLINE") or (kind == "POLYLINE" and entity.is_3d_polyline):
        return "line", list(_sampled([path.make_path(entity)])), 0.0
    if kind == "HATCH":
        loops = [each for each in entity.paths if not each.path_type_flags & _TEXT_BOX]
        plane, z = entity.ocs(), entity.dxf.elevation.z
        return "fill", list(_sampled(path.from_hatch_boundary_path(each, plane, z) for each in loops)), 0.0
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return "faces", [_straight(entity.wcs_vertices(close=True))], 0.0
    if kind in ("MESH", "POLYLINE"):
        mesh = MeshBuilder.from_mesh(entity) if kind == "MESH" else MeshBuilder.from_polyface(entity)
        return "faces", [_straight([*face, face[0]]) for face in mesh.faces_as_vertices()], 0.0
    return "unread", [], 0.0


def _straight(points: Iterable[Any]) -> Floats:
    return np.array([(*point.xyz, 0.0) for point in points])


def _in_own_plane(entity: Any) -> tuple[Form, list[Floats], float]:
    from ezdxf.math import arc_angle_span_deg

    kind, dxf, widths = entity.dxftype(), entity.dxf, [0.0]
    if kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        sweep, radius, z = math.radians(arc_angle_span_deg(start, end)), abs(dxf.radius), dxf.center.z
        points = complex(dxf.center.x, dxf.center.y) + radius * np.exp(
            1j * (math.radians(start) + np.linspace(0, sweep, 3))
        )
        vertices = [(each.real, each.imag, math.tan(sweep / 8)) for each in points] * bool(sweep * radius)
    else:
        if kind == "LWPOLYLINE":
            vertices, z = list(entity.get_points("xyb")), dxf.elevation
            widths = [dxf.const_width or width for (width,) in entity.get_points("s")]
        else:
            on_curve = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
            vertices, z = [(v.location.x, v.location.y, v.bulge) for v in on_curve], dxf.elevation.z
            widths = [v.start_width or dxf.default_start_width for v in on_curve]
        vertices += vertices[:1] * entity.is_closed
    if len(vertices) < 2:
        return "line", [], 0.0
    flat, plane = np.array(vertices, dtype=float), entity.ocs()
    axes = np.array([plane.ux.xyz, plane.uy.xyz, plane.uz.xyz])
    # A mirrored entity has its plane upside down, which turns its arcs the other way.
    return (
        "line",
        [np.column_stack([flat[:, :2] @ axes[:2] + z * axes[2], flat[:, 2] * axes[2, 2]])],
        float(widths[0]),
    )


def _multiline(entity: Any) -> tuple[Form, list[Floats], float]:
    """The line half way between its outermost two, and their distance."""
    centres, width = [], 0.0
    for vertex in entity.vertices:
        offsets = [parameters[0] for parameters in vertex.line_params]
        centres.append(vertex.location + vertex.miter_direction * (min(offsets) + max(offsets)) / 2)
        width = (max(offsets) - min(offsets)) * vertex.miter_direction.cross(vertex.line_direction).magnitude
    return "line", [_straight(centres + centres[:1] * entity.is_closed)] * (len(centres) > 1), width


def _sampled(paths: Iterable[Any]) -> Iterator[Floats]:
    """Free-form curves as chords that stray by about a two-thousandth of each one's size."""
    for path in (part for whole in paths for part in whole.sub_paths() if len(part)):
        size = np.ptp([(point.x, point.y) for point in path.control_vertices()], axis=0).max()
        if not size < FURTHEST:
            raise OverflowError
        if size > 0:
            yield _straight(path.flattening(5e-4 * size, 2))
