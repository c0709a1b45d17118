"""The slab as every analysis sees it: regions, supports and loads as shapely geometry, in SI."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices
from fem_slab.errors import Caution
from fem_slab.slab.bars import Face
from fem_slab.slab.edges import SIDES

SupportKind = Literal["simple", "clamped", "column", "wall", "point", "mirror"]


@dataclass(frozen=True)
class Support:
    """A supported edge, a wall, a point, the faces of a column, or the cut along a plane of symmetry."""

    name: str
    kind: SupportKind
    geometry: BaseGeometry  # a point for "point", and otherwise lines
    footprint: BaseGeometry | None = None  # the area of a "column"


@dataclass(frozen=True)
class PlacedLoad:
    """A load on an area (in Pa), along lines (in N/m) or at a point (in N)."""

    name: str
    kind: Literal["area", "line", "point"]
    geometry: BaseGeometry
    intensity: float
    constant: bool = False
    case: str | None = None
    concentrated: bool = False  # a force or a patch, which may punch through
    self_weight: bool = False

    @property
    def total(self) -> float:
        """The whole force, in N."""
        extent = {"area": self.geometry.area, "line": self.geometry.length, "point": 1.0}
        return float(self.intensity * extent[self.kind])


@dataclass(frozen=True)
class Part:
    """An area with one cross-section. The parts tile the slab, with their top faces flush."""

    region: BaseGeometry
    thickness: float | None
    bottom: Face
    top: Face
    zone: int | None = None  # the last of `slab.zones` that covers it


@dataclass(frozen=True)
class Rectangle:
    """A rectangle along the axes, with one support word for each of south, east, north and west."""

    origin: tuple[float, float]
    lx: float
    ly: float
    edges: dict[str, str]


@dataclass(frozen=True, eq=False)
class Plan:
    """A slab laid out, in the user's coordinates. Edges that no support covers are free."""

    outline: BaseGeometry  # the slab less its openings
    supports: tuple[Support, ...]
    parts: tuple[Part, ...]
    loads: tuple[PlacedLoad, ...]
    restrained: bool = False
    warnings: tuple[Caution, ...] = ()
    given_mesh: tuple[Floats, Indices] | None = None  # a mesh file's (points, 2) and (triangles, 3)

    @cached_property
    def region(self) -> BaseGeometry:
        """The area that can deflect: the outline less the columns."""
        columns = [support.footprint for support in self.supports if support.footprint is not None]
        return less_columns(self.outline, shapely.union_all(columns)) if columns else self.outline

    @property
    def extent(self) -> float:
        """The longer side of the bounding box."""
        return extent(self.outline)

    @property
    def tolerance(self) -> float:
        """The distance below which two places are the same."""
        return tolerance(self.outline)

    def held_along(self, *kinds: SupportKind) -> BaseGeometry:
        """The geometry of all supports of these kinds."""
        return shapely.union_all([support.geometry for support in self.supports if support.kind in kinds])

    @cached_property
    def rectangle(self) -> Rectangle | None:
        """The slab as a rectangle that rests on whole edges alone, or None. Zones and loads may be any."""
        x0, y0, x1, y1 = self.outline.bounds
        if (x1 - x0) * (y1 - y0) - self.outline.area > 0.01 * self.tolerance * self.extent:
            return None
        if any(support.kind not in ("simple", "clamped") for support in self.supports):
            return None
        corners = np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]])
        edges = dict.fromkeys(SIDES, "free")
        for kind in ("simple", "clamped"):
            held = self.held_along(kind).buffer(self.tolerance)
            for index, name in enumerate(SIDES):
                side = shapely.LineString(corners[index : index + 2])
                if held.covers(side):
                    edges[name] = kind
                elif held.intersection(side).length > 10 * self.tolerance:
                    return None
        return Rectangle((x0, y0), x1 - x0, y1 - y0, edges)

    @cached_property
    def uniform_pressure(self) -> tuple[float, float] | None:
        """The variable and the constant pressure if every load covers the whole slab, or else None."""
        if any(
            load.kind != "area" or load.geometry.area < (1 - 1e-9) * self.outline.area for load in self.loads
        ):
            return None
        variable = sum(load.intensity for load in self.loads if not load.constant)
        return float(variable), float(sum(load.intensity for load in self.loads if load.constant))


def less_columns(outline: BaseGeometry, footprints: BaseGeometry) -> BaseGeometry:
    """An area less some footprints, with no hair left where one is flush with an edge but for rounding."""
    noded = shapely.snap(outline, footprints, tolerance(outline))
    return (noded if noded.is_valid else outline).difference(footprints)


def extent(geometry: BaseGeometry) -> float:
    """The longer side of a geometry's bounding box."""
    x0, y0, x1, y1 = geometry.bounds
    return float(max(x1 - x0, y1 - y0))


def tolerance(geometry: BaseGeometry) -> float:
    """A millionth of the size: finer than any drawing, and coarser than rounding at survey coordinates."""
    return 1e-6 * extent(geometry)
