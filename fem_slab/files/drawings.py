"""A drawing's entities, and its blocks laid out."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely import affinity

from fem_slab.arrays import Floats
from fem_slab.errors import InputError
from fem_slab.files.curves import flatten

MAX_ENTITIES = 200_000
MAX_VERTICES = 2_000_000
_FINE = math.pi / 16

Form = Literal["line", "fill", "faces", "point", "note", "hidden", "empty", "unread", "ignored"]
"""The paths of a fill bound one area, and each of those of faces is an area. The last five have none."""


class Entity(NamedTuple):
    """One thing that is drawn."""

    layers: tuple[str, ...]  # its own, and then those of the blocks that it lies in
    kind: str  # as DXF names it
    form: Form
    paths: tuple[Floats, ...] = ()  # (vertices, 4): x, y, z and the bulge
    width: float = 0.0  # of its stroke
    height: float = 0.0  # to which it is extruded


@dataclass(frozen=True, eq=False)
class Insert:
    """A block, placed once or in rows and columns."""

    layer: str
    items: "tuple[Entity | Insert, ...]"
    matrix: Floats  # (4, 4), which multiplies a row of x, y, z and 1
    counts: tuple[int, int]
    steps: Floats  # (2, 3)
    window: shapely.Geometry | None  # what is left in sight, in the block's coordinates


Items = tuple[Entity | Insert, ...]


@dataclass(frozen=True, eq=False)
class Drawing:
    """The model space of a DXF file."""

    items: Items
    layers: tuple[str, ...]
    unit: tuple[str, float] | None  # its name and its length in m, if the file states one
    recovered: bool

    def laid_out(self, ignored: frozenset[str], scale: float) -> list[Entity]:
        """In metres. What lies on an ignored layer, or in a block that does, keeps no geometry."""
        sizes = _sizes(self.items, "0", ignored, {})
        for noun, limit in (("entities", MAX_ENTITIES), ("vertices", MAX_VERTICES)):
            own = Counter({layer: count for (counted, layer), count in sizes.items() if counted == noun})
            if own.total() > limit:
                raise too_many(f"{limit:,} {noun} once its blocks are laid out", own.most_common(1)[0][0])
        return list(_placed(self.items, (), np.diag([scale, scale, scale, 1]), None, ignored))


def too_many(what: str, layer: str | None = None) -> InputError:
    """The refusal of a drawing that is too large."""
    most = f', or leave out the fullest with layers = {{ "{layer}" = "ignore" }}' if layer else ""
    return InputError(f"it has more than {what}; save the slab's layers alone{most}")


def _layer(item: Entity | Insert, outer: str) -> str:
    """In a block, layer 0 stands for the layer that the block is placed on."""
    own = item.layer if isinstance(item, Insert) else item.layers[0]
    return outer if own == "0" else own


def _sizes(
    items: Items, outer: str, ignored: frozenset[str], known: dict[tuple[int, str], Counter[tuple[str, str]]]
) -> Counter[tuple[str, str]]:
    """The entities and the vertices on each layer.

    Blocks within blocks can make a small file a vast drawing.
    """
    if (key := (id(items), outer)) not in known:
        sizes = known[key] = Counter()
        for item in items:
            sizes["entities", layer := _layer(item, outer)] += 1
            if layer in ignored:
                continue
            if isinstance(item, Entity):
                sizes["vertices", layer] += sum(map(len, item.paths))
                continue
            sizes["entities", layer] += math.prod(item.counts) - 1
            for name, count in _sizes(item.items, layer, ignored, known).items():
                sizes[name] += math.prod(item.counts) * count
    return known[key]


def _placed(
    items: Items,
    outer: tuple[str, ...],
    matrix: Floats,
    window: shapely.Geometry | None,
    ignored: frozenset[str],
) -> Iterator[Entity]:
    for item in items:
        layers = (_layer(item, outer[0] if outer else "0"), *outer)
        if layers[0] in ignored:
            yield Entity(layers, item.kind if isinstance(item, Entity) else "INSERT", "ignored")
        elif isinstance(item, Entity):
            entity = _moved(item._replace(layers=layers), matrix)
            yield entity if window is None or not entity.paths else _clipped(entity, window)
        else:
            for place in product(*map(range, item.counts)):
                own = item.matrix.copy()
                own[3, :3] += np.array(place) @ item.steps
                own, seen = own @ matrix, window
                if item.window is not None:
                    seen = affinity.affine_transform(item.window, [*own[:2, :2].T.ravel(), *own[3, :2]])
                    seen = seen if window is None else seen.intersection(window)
                yield from _placed(item.items, layers, own, seen, ignored)


def _chords(path: Floats) -> Floats:
    """The same path with no arcs."""
    if not path[:, 3].any():
        return path
    flat = flatten(path[:, [0, 1, 3]], math.inf, _FINE)
    return np.column_stack([flat, np.tile([path[0, 2], 0], (len(flat), 1))])


def _moved(entity: Entity, matrix: Floats) -> Entity:
    (a, b), (c, d) = matrix[:2, :2].tolist()
    size = a * d - b * c
    keeps_circles = math.isclose(a * a + b * b + c * c + d * d, 2 * abs(size), rel_tol=1e-9)
    paths = [
        np.column_stack([path[:, :3] @ matrix[:3, :3] + matrix[3, :3], path[:, 3] * math.copysign(1, size)])
        for path in (entity.paths if keeps_circles else map(_chords, entity.paths))
    ]
    return entity._replace(
        paths=tuple(paths), width=entity.width * abs(size) ** 0.5, height=entity.height * matrix[2, 2]
    )


def _clipped(entity: Entity, window: shapely.Geometry) -> Entity:
    kept = []
    for path in entity.paths:
        points = _chords(path)[:, :2]
        shape = shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
        if window.covers(shape):
            kept.append(path)
            continue
        is_loop = len(points) > 3 and np.allclose(points[0], points[-1], rtol=0)
        seen = shapely.get_parts(
            window.intersection(shapely.make_valid(shapely.Polygon(points)) if is_loop else shape)
        )
        for piece in shapely.get_rings(seen) if is_loop else seen[shapely.length(seen) > 0]:
            kept.append(np.array([(x, y, path[0, 2], 0) for x, y in piece.coords]))
    return entity._replace(paths=tuple(kept), form=entity.form if kept else "hidden")
