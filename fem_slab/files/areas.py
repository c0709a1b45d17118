"""What the loops, fills and loose lines of a layer enclose: a slab, openings or columns. Lengths are in m."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.files.curves import faces, flatten, joined
from fem_slab.files.drawings import Entity
from fem_slab.structure import shapes

THICKEST_COLUMN = 1.5  # of loose lines. Anything wider is a bay of the grid.
_MARK = 0.1  # A narrower shape in a column is a bar or a mark, and a narrower stroke is a pen's.
_SAME = 0.98  # A shape with this share of the area of one that covers it is the same shape.


class Tolerance(NamedTuple):
    """In m."""

    gap: float  # that is closed
    sag: float  # by which a chord may miss its arc

    @classmethod
    def of(cls, size: float) -> "Tolerance":
        """6 mm and 4 mm, and less on a small slab, so that a round one has 64 sides at least."""
        return cls(min(0.006, size / 500), min(0.004, 6.2e-4 * size))

    @property
    def near(self) -> float:
        """How far two tracings of one arc may lie apart."""
        return 2.5 * self.sag


@dataclass
class Linework:
    """Some entities as geometry."""

    tolerance: Tolerance
    loops: list[BaseGeometry] = field(default_factory=list)  # polygons
    fills: list[BaseGeometry] = field(default_factory=list)  # polygons
    loose: list[BaseGeometry] = field(default_factory=list)  # open lines
    strokes: list[tuple[BaseGeometry, float]] = field(default_factory=list)  # the wide ones among all lines
    points: list[BaseGeometry] = field(default_factory=list)

    @classmethod
    def of(cls, entities: Iterable[Entity], tolerance: Tolerance, *, columns: bool = False) -> "Linework":
        """A round column gets the corners of one that is given by its diameter."""
        found, gap, loose = cls(tolerance), tolerance.gap, []
        step = 2 * math.pi / shapes.CIRCLE_SIDES if columns else math.pi / 8
        for entity in entities:
            rings = []
            for path in entity.paths:
                points = flatten(path[:, [0, 1, 3]], tolerance.sag, step, inscribed=columns)
                closed = len(points) > 3 and (
                    entity.form != "line" or math.dist(points[0], points[-1]) <= gap
                )
                if closed and math.dist(points[0], points[-1]) <= gap:
                    points[-1] = points[0]
                area = shapes.areas(shapely.make_valid(shapely.Polygon(points))) if closed else None
                if entity.form == "point":
                    found.points.append(shapely.Point(points[0]))
                elif area is not None and area.area > gap * area.length / 4:
                    rings += list(shapely.get_parts(area))
                elif closed:  # a face that stands upright
                    loose += [
                        shapely.get_coordinates(each)
                        for each in shapely.get_parts(shapely.union_all(shapely.LineString(points)))
                    ]
                else:
                    loose.append(points)
                if entity.width >= _MARK * 0.999 and len(points) > 1:
                    found.strokes.append((shapely.LineString(points), entity.width))
            if entity.form == "line":
                found.loops += rings
            else:
                whole = nested(rings, tolerance)[0] if entity.form == "fill" else shapely.union_all(rings)
                found.fills += [each for each in shapely.get_parts(whole) if each.area]
        found.loose = list(shapely.get_parts(joined(loose, gap)))
        return found

    @property
    def lines(self) -> BaseGeometry:
        """Every line, and the border of each fill that repeats no loop."""
        drawn = shapely.union_all([*shapely.boundary(self.loops), *self.loose])
        near = drawn.buffer(self.tolerance.near, quad_segs=1) if self.fills else drawn
        borders = shapely.get_rings(shapely.get_parts(shapely.union_all(self.fills)))
        return shapely.union_all([drawn, *(each for each in borders if not near.covers(each))])

    def shells(self) -> list[BaseGeometry]:
        """What each cluster of loose lines closes, alone or against a loop that it does not merely divide."""
        found: list[BaseGeometry] = []
        gap, drawn = self.tolerance.gap, np.array([*self.loops, *self.fills], dtype=object)
        loose, borders = shapely.STRtree(self.loose), shapely.STRtree(shapely.boundary(drawn))
        for cluster in shapely.get_parts(shapely.union_all(shapely.buffer(self.loose, gap, quad_segs=2))):
            touched = drawn[borders.query(cluster, "intersects")]
            closed = faces(
                [*loose.geometries[loose.query(cluster, "intersects")], *shapely.boundary(touched)], gap
            )
            inside = shapely.union_all(touched).buffer(gap)
            own = [
                each
                for each in closed
                if not inside.covers(each) and each.exterior.intersection(cluster).length > 6 * gap
            ]
            found += map(_filled, shapely.get_parts(shapely.union_all(own)))
        return found

    def area(self) -> tuple[BaseGeometry, list[BaseGeometry]]:
        """Loops that touch or overlap are one, and a loop in another is a void. Also the doubtful voids."""
        loops = [
            *self.loops,
            *self.shells(),
            *(shapely.Polygon(ring) for fill in self.fills for ring in fill.interiors),
        ]
        # A hatch mostly repeats a loop, with other corners on its curves, and is never a void by itself.
        wider = shapely.STRtree(shapely.buffer(loops, self.tolerance.near, quad_segs=1))
        fills = [_filled(fill) for fill in self.fills if not len(wider.query(fill, "within"))]
        return nested([*loops, *shapely.get_parts(shapely.union_all(fills))], self.tolerance)

    def openings(self) -> BaseGeometry:
        """Everything that is enclosed or filled."""
        drawn = shapely.union_all([*self.loops, *self.shells()])
        wider = drawn.buffer(self.tolerance.near, quad_segs=1)
        return _one([drawn, *(fill for fill in self.fills if not wider.covers(fill))], self.tolerance.gap)

    def columns(self) -> tuple[BaseGeometry, list[BaseGeometry]]:
        """The columns among grid lines and marks, and the larger loops round them, such as drop panels."""
        gap, solid = self.tolerance.gap, []
        for line, width in self.strokes:
            if not line.is_closed:
                solid.append(line.buffer(width / 2, cap_style="flat", join_style="mitre"))
            elif (loop := shapely.Polygon(line.coords)).buffer(-width / 2 - gap).is_empty:
                solid.append(loop.buffer(width / 2, join_style="mitre"))
        small = [
            each
            for each in faces(_without_free_ends(self.loose, gap), gap)
            if not each.interiors and width_of(each) <= THICKEST_COLUMN
        ]
        drawn = [*self.loops, *shapely.get_parts(shapely.union_all(small))]
        covered = shapely.STRtree(shapely.buffer(drawn, self.tolerance.near, quad_segs=1))
        drawn += [
            fill
            for fill in shapely.get_parts(shapely.union_all(self.fills))
            if not any(fill.area > covered.geometries[i].area / 2 for i in covered.query(fill, "within"))
        ]
        found = np.array([*drawn, *solid], dtype=object)
        outer, inner = shapely.STRtree(shapely.centroid(found)).query(found, "dwithin", gap)
        around = {
            one
            for one, other in zip(outer, inner, strict=True)
            if one < len(drawn)
            and found[other].area < found[one].area / 2
            and width_of(found[other]) > _MARK
            # The halves of a hatched column, and the limbs of one that is drawn in pieces, reach its face.
            and not (
                found[one].boundary.dwithin(found[other], gap) and found[other].area > found[one].area / 5
            )
        }
        return _one(np.delete(found, list(around)), gap), list(found[list(around)])


def nested(loops: Sequence[BaseGeometry], tolerance: Tolerance) -> tuple[BaseGeometry, list[BaseGeometry]]:
    """The area of some loops, of which every other one from the outside is a void.

    Also the voids that touch an edge or leave only a rim, and so may be meant as slab.
    """
    found = np.array(sorted(loops, key=lambda each: -each.area), dtype=object)
    parents: dict[int, list[int]] = {index: [] for index in range(len(found))}
    wider = shapely.buffer(found, tolerance.near, join_style="mitre")
    for inner, outer in shapely.STRtree(wider).query(found, "within").T.tolist():
        parents[inner] += [outer] * (outer < inner)
    children: dict[int | None, list[int]] = {}
    for index, around in parents.items():
        if not any(found[index].area > _SAME * found[each].area for each in around):
            known = [each for each in around if each in children]
            children.setdefault(max(known, default=None), []).append(index)
            children[index] = []
    notches: list[BaseGeometry] = []

    def solid(index: int) -> BaseGeometry:
        whole, voids = found[index], children[index]
        if not voids:
            return whole
        left = whole.difference(shapely.union_all(found[voids]))
        if left.buffer(-tolerance.near).is_empty:  # They are its panels.
            return shapely.union_all([solid(each) for each in voids])
        at_edge = [each for each in found[voids] if each.dwithin(whole.boundary, tolerance.gap)]
        notches.extend(at_edge or [found[voids[0]]] * (left.area < whole.area / 4))
        if at_edge:
            left = left.buffer(-tolerance.gap / 2, join_style="mitre").buffer(
                tolerance.gap / 2, join_style="mitre"
            )
        return shapely.union_all([left, *(solid(island) for each in voids for island in children[each])])

    return _one([solid(each) for each in children.get(None, [])], tolerance.gap), notches


def _one(areas: Iterable[BaseGeometry], gap: float) -> BaseGeometry:
    """Their union, with any hairline between them closed."""
    whole = shapely.union_all(list(areas))
    closed = whole.buffer(gap / 2, join_style="mitre").buffer(-gap / 2, join_style="mitre")
    return shapes.areas((closed if whole.length - closed.length > 20 * gap else whole).simplify(gap / 100))


def _filled(area: BaseGeometry) -> BaseGeometry:
    return shapely.Polygon(area.exterior)


def width_of(area: BaseGeometry) -> float:
    """That of the largest circle inside."""
    return float(2 * shapely.maximum_inscribed_circle(area, _MARK / 20).length)


def _without_free_ends(lines: Sequence[BaseGeometry], gap: float) -> list[BaseGeometry]:
    """Without the long ones that stop in the open, as grid lines do."""
    tree = shapely.STRtree(lines)
    ends = shapely.points(np.reshape([(each.coords[0], each.coords[-1]) for each in lines], (-1, 2)))
    met = np.bincount(tree.query(ends, "dwithin", gap)[0], minlength=len(ends)).reshape(-1, 2).min(axis=1) > 1
    return [each for each, kept in zip(lines, met, strict=True) if kept or each.length <= THICKEST_COLUMN]
