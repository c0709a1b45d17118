"""What a rectangle loses, by finite elements, when its top bars stop short."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from skfem import MeshTri

from fem_slab.arrays import Floats
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import fold
from fem_slab.models.mitc.problem import build_plate
from fem_slab.section.capacities import ByFace
from fem_slab.slab.bars import Bars
from fem_slab.slab.features import Zone
from fem_slab.slab.loads import Pressure
from fem_slab.slab.slab import Slab
from fem_slab.solvers.cone import solve
from fem_slab.structure import XY, Plan, Rectangle

CORNER_MAT = 0.2
"""The side of the top steel that stays in a corner between simple edges, as a share of the short span."""

_PRESSURE = 1e3
_GAP = 1e-3
_CELLS = 10  # across the short span
_MOST_CELLS = 20  # along the long one
_NARROW = 8  # a cell's long side over its short one
_BARE_CELLS = 6  # across the zone without top steel, at least
_HINGE_WIDTH = 0.003  # of the span


def corner_mats(rectangle: Rectangle) -> list[BaseGeometry]:
    """Such a corner levers without top steel, however long the bars from a clamped edge are."""
    lx, ly, side = rectangle.lx, rectangle.ly, CORNER_MAT * min(rectangle.lx, rectangle.ly)
    at = {"west": 0, "south": 0, "east": lx - side, "north": ly - side}
    corners = rectangle.corners(lambda edge: edge.hinged)
    return [shapely.box(at[x], at[y], at[x] + side, at[y] + side) for x, y in corners]


@dataclass(frozen=True)
class CurtailedPlate:
    """A rectangle under Nielsen's criterion, whose top steel lies in bands along some edges."""

    rectangle: Rectangle
    moments: ByFace

    def pressures(self, lengths: Mapping[str, float], *, crossing_only: bool = False) -> tuple[float, float]:
        """The collapse pressure with bands of these widths, and with top steel everywhere.

        Both come from one mesh, so most of its error drops out of their ratio. A band has top steel in
        both directions, or with `crossing_only` just the bars that cross its edge.
        """
        slab = self._slab(lengths, crossing_only)
        plan = fold(slab.plan)[0]
        mesh = self._mesh(plan, lengths)
        assert slab.top
        uncut = replace(plan, parts=tuple(replace(part, top=slab.top.face(None)) for part in plan.parts))
        return _pressure(slab, mesh), _pressure(slab, replace(mesh, plan=uncut))

    def _mesh(self, plan: Plan, lengths: Mapping[str, float]) -> SlabMesh:
        """Rectangles cut along both diagonals, with a very narrow row just beyond the ends of the bars.

        The plate can only fold within an element. In one of ordinary size the hinge would lie well inside
        the bare zone, which then seems smaller and stronger than it is: by 9 % on 16 elements across.
        """
        lx, ly = self.rectangle.lx, self.rectangle.ly
        mats = np.reshape([mat.bounds for mat in corner_mats(self.rectangle)], (-1, 2))
        stations = []
        for axis, (span, low, high) in enumerate(((lx, "west", "east"), (ly, "south", "north"))):
            narrow, start, end = _HINGE_WIDTH * span, lengths.get(low, 0), span - lengths.get(high, 0)
            borders = [0, plan.outline.bounds[2 + axis], start, end]
            borders += [start + narrow] * (low in lengths) + [end - narrow] * (high in lengths)
            size = max(min(lx, ly) / _CELLS, span / _MOST_CELLS)
            if 0 < end - start < _BARE_CELLS * size:
                borders += np.linspace(start, end, _BARE_CELLS + 1).tolist()
            stations.append(_stations([*borders, *mats[:, axis]], size, narrow / 2))
        return SlabMesh(plan, _triangles(*stations))

    def _slab(self, lengths: Mapping[str, float], crossing_only: bool) -> Slab:
        lx, ly, (top_x, top_y) = self.rectangle.lx, self.rectangle.ly, self.moments[2:]
        x0, x1 = lengths.get("west", 0), lx - lengths.get("east", 0)
        y0, y1 = lengths.get("south", 0), ly - lengths.get("north", 0)
        areas = [((x0, 0, x1, ly), (0, top_y)), ((0, y0, lx, y1), (top_x, 0))] if crossing_only else []
        areas.append(((x0, y0, x1, y1), (0, 0)))
        shapes = [(shapely.box(*bounds), top) for bounds, top in areas]
        shapes += [(mat, (top_x, top_y)) for mat in corner_mats(self.rectangle)]
        return Slab(
            size=(lx, ly),
            edges={side: edge.word for side, edge in self.rectangle.edges.items()},
            bottom=Bars(moment=XY(*self.moments[:2])),
            top=Bars(moment=XY(top_x, top_y)),
            zones=tuple(
                Zone(outline=tuple(shape.exterior.coords), top=Bars(moment=XY(*top)))
                for shape, top in shapes
                if shape.area > 1e-5 * lx * ly
            ),
            loads=(Pressure(pressure=_PRESSURE),),
        )


def _pressure(slab: Slab, mesh: SlabMesh) -> float:
    return _PRESSURE * solve(build_plate(mesh).problem, gap=_GAP).load_factor


def _stations(borders: list[float], size: float, apart: float) -> Floats:
    """Places about `size` apart from the first border to the second, through the others that lie between.

    Of two borders that nearly coincide, the earlier one stays.
    """
    kept = borders[:2]
    for border in borders[2:]:
        if kept[0] < border < kept[1] and min(abs(border - other) for other in kept) > apart:
            kept.append(border)
    pieces = [np.linspace(a, b, 1 + max(1, round((b - a) / size)))[1:] for a, b in pairwise(sorted(kept))]
    return np.concatenate([kept[:1], *pieces])


def _triangles(x: Floats, y: Floats) -> MeshTri:
    """Four triangles to a cell. A narrow cell gets two, since four would have angles near 180°."""
    points = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    index = np.arange(len(points)).reshape(len(x), len(y))
    cells = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    sides = points[cells[:, 2]] - points[cells[:, 0]]
    narrow = sides.max(axis=1) > _NARROW * sides.min(axis=1)
    wide = cells[~narrow]
    centres = np.broadcast_to(len(points) + np.arange(len(wide))[:, None], wide.shape)
    quarters = np.stack([wide, np.roll(wide, -1, axis=1), centres], axis=-1).reshape(-1, 3)
    halves = cells[narrow][:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    points = np.vstack([points, points[wide].mean(axis=1)])
    return MeshTri(np.ascontiguousarray(points.T), np.ascontiguousarray(np.vstack([quarters, halves]).T))
