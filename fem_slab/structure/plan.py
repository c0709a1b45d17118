"""The slab as every analysis sees it: regions, supports and loads as shapely geometry, in SI."""

import math
from collections.abc import Callable, Collection
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from itertools import compress, product
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.cautions import Caution
from fem_slab.display import SI, Display
from fem_slab.structure.loading import PlacedLoad, Route
from fem_slab.structure.sections import SQUARE, Part
from fem_slab.structure.shapes import extent, tolerance
from fem_slab.structure.supports import FREE, SIDES, BeamRun, Bearing, Restraint, Support, Which


@dataclass(frozen=True)
class Rectangle:
    """A rectangle along the axes, with one restraint for each of south, east, north and west."""

    origin: tuple[float, float]
    lx: float
    ly: float
    edges: dict[str, Restraint]

    def corners(self, between: Callable[[Restraint], bool]) -> list[tuple[str, str]]:
        """The corners whose two edges are both of this kind."""
        pairs = product(("west", "east"), ("south", "north"))
        return [pair for pair in pairs if all(between(self.edges[side]) for side in pair)]


@dataclass(frozen=True, eq=False)
class Plan:
    """A slab laid out, in the user's coordinates. Edges that no support covers are free."""

    outline: BaseGeometry  # the slab less its openings
    supports: tuple[Support, ...]
    parts: tuple[Part, ...]
    loads: tuple[PlacedLoad, ...]
    arching: bool = False  # whether forces in the plane count
    warnings: tuple[Caution, ...] = ()
    given_mesh: tuple[Floats, Indices] | None = None  # a mesh file's (points, 2) and (triangles, 3)
    show: Display = SI  # for messages and pictures
    beams: tuple[BeamRun, ...] = ()
    ground: tuple[Bearing, ...] = ()  # whose areas do not overlap
    folds: tuple[int, ...] = ()  # the axes along which a mirror has cut away the high side
    punching_zones: tuple[
        tuple[BaseGeometry, float], ...
    ] = ()  # with what multiplies the shear limit in each
    routes: tuple[Route, ...] = ()  # of the vehicles, whose wheels are loads once they are placed
    refusals: tuple[Caution, ...] = ()  # input that is too ambiguous to analyse, each with the way out

    @cached_property
    def region(self) -> BaseGeometry:
        """The area that can deflect: the outline less the columns."""
        columns = [support.footprint for support in self.supports if support.footprint is not None]
        return less_columns(self.outline, shapely.union_all(columns)) if columns else self.outline

    @cached_property
    def body(self) -> BaseGeometry:
        """The area that can move: the region, and the heads of the columns that tilt."""
        fixed = [each.footprint for each in self.supports if each.footprint is not None and not each.tilts()]
        return less_columns(self.outline, shapely.union_all(fixed)) if fixed else self.outline

    @cached_property
    def support_keys(self) -> list[str]:
        """The keys of the supports that give way, which only some methods take."""
        edges = [each.restraint for each in self.supports if each.is_edge()]
        columns = [each.restraint for each in self.supports if each.footprint is not None]
        found = {
            "[[beam]]": self.beams,
            "[[ground]]": self.ground,
            "resting supports": any(each.bears() and not each.restraint.pull for each in self.supports),
            "an edge's moment": any(0 < each.moment < math.inf for each in edges),
            "a column's moment": any(each.moment < math.inf for each in columns),
        }
        return [key for key, present in found.items() if present]

    @property
    def has_turned_bars(self) -> bool:
        """Whether any bars leave x and y."""
        return any(face.angle != SQUARE for part in self.parts for face in (part.bottom, part.top))

    @cached_property
    def extent(self) -> float:
        """The longer side of the bounding box."""
        return extent(self.outline)

    @property
    def shape(self) -> float:
        """The height of that box over its width."""
        x0, y0, x1, y1 = self.outline.bounds
        return float((y1 - y0) / (x1 - x0))

    @cached_property
    def tolerance(self) -> float:
        """The distance below which two places are the same."""
        return tolerance(self.outline)

    @property
    def by_bars(self) -> bool:
        """Whether the strength comes from bars and materials, and not from given moments."""
        return self.parts[0].materials is not None

    def held_along(self, *which: Which) -> BaseGeometry:
        """The geometry of the supports that any of these picks."""
        picked = tuple(any(picks(support) for picks in which) for support in self.supports)
        if picked not in self._unions:
            self._unions[picked] = shapely.union_all(
                [each.geometry for each in compress(self.supports, picked)]
            )
        return self._unions[picked]

    @cached_property
    def _unions(self) -> dict[tuple[bool, ...], BaseGeometry]:
        return {}

    def with_sections(self, **changes: Any) -> "Plan":
        """The plan with the same change to every part."""
        return replace(self, parts=tuple(replace(part, **changes) for part in self.parts))

    def without_arching(self) -> "Plan":
        """The plan with no forces in its plane, and so with edges that slide."""
        return replace(self.with_restraints(lambda _: True, thrust=0.0), arching=False)

    def with_restraints(self, which: Which, **changes: float) -> "Plan":
        """The plan with other limits on the supports that `which` picks."""
        changed = (
            replace(each, restraint=replace(each.restraint, **changes)) if which(each) else each
            for each in self.supports
        )
        return replace(self, supports=tuple(changed))

    def compression_only(self, names: Collection[str]) -> "Plan":
        """The plan in which the supports of these names cannot pull."""
        supports = []
        for support in self.supports:
            if support.name in names:
                as_built = support.as_built and replace(support.as_built, pull=0.0)
                support = replace(support, restraint=replace(support.restraint, pull=0.0), as_built=as_built)
            supports.append(support)
        return replace(self, supports=tuple(supports))

    def tied_down(self) -> "Plan":
        """The plan in which the walls and columns that were left at their defaults are rigid and can pull.

        The plastic limit does not count on that.
        """
        if not any(support.as_built for support in self.supports):
            return self
        supports = [
            replace(support, restraint=support.as_built or support.restraint, as_built=None)
            for support in self.supports
        ]
        return replace(self, supports=tuple(supports))

    def as_elastic(self) -> "Plan":
        """The plan as it stands while the slab is elastic: tied down, and on columns that bend."""
        plan = self.tied_down()
        supports = [
            replace(support, restraint=replace(support.restraint, stiffness=support.stiffness))
            for support in plan.supports
        ]
        return replace(plan, supports=tuple(supports))

    def holds_level(self, points: Floats, directions: Floats) -> Flags:
        """Where a clamped edge, a fixed column or a mirror across it holds a beam level, for (points, 2)."""
        held = shapely.dwithin(
            self.held_along(Support.holds_beams), shapely.points(points), 2 * self.tolerance
        )
        for axis in self.folds:
            on_mirror = np.abs(points[:, axis] - self.outline.bounds[2 + axis]) < 4 * self.tolerance
            held |= on_mirror & (np.abs(directions[:, axis]) > 0.5)
        return np.asarray(held)

    def touching(self, column: Support) -> list[Support]:
        """The other supports that meet a column's footprint."""
        others = [each for each in self.supports if each is not column and each.bears()]
        near = shapely.dwithin(
            column.footprint, [each.footprint or each.geometry for each in others], 4 * self.tolerance
        )
        return list(compress(others, near))

    @cached_property
    def rectangle(self) -> Rectangle | None:
        """The slab as a rectangle on whole simple or clamped edges alone, or None. Loads may be any."""
        x0, y0, x1, y1 = self.outline.bounds
        if (x1 - x0) * (y1 - y0) - self.outline.area > 0.01 * self.tolerance * self.extent:
            return None
        if self.support_keys or not all(support.is_edge() for support in self.supports):
            return None
        corners = np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]])
        edges = dict.fromkeys(SIDES, FREE)
        for restraint in sorted({support.restraint for support in self.supports}, key=astuple):
            alike = [support.geometry for support in self.supports if support.restraint == restraint]
            held = shapely.union_all(alike).buffer(self.tolerance)
            for index, name in enumerate(SIDES):
                side = shapely.LineString(corners[index : index + 2])
                if held.covers(side):
                    edges[name] = restraint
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

    @property
    def has_closed_form(self) -> bool:
        """Whether it is a rectangle on whole edges, with one section, square bars and a uniform pressure."""
        is_even = len({part.section for part in self.parts}) == 1 and not self.has_turned_bars
        return is_even and self.rectangle is not None and self.uniform_pressure is not None

    @property
    def bare_point(self) -> Floats | None:
        """A point support or a point load that the slab itself must take, since no beam does."""
        shapes = [each.geometry for each in self.supports] + [each.geometry for each in self.loads]
        points = shapely.points(shapely.get_coordinates([shape for shape in shapes if not shape.length]))
        beams = shapely.union_all([beam.line for beam in self.beams])
        on_slab = shapely.dwithin(self.region, points, self.tolerance)
        bare = points[on_slab & ~shapely.dwithin(beams, points, 2 * self.tolerance)]
        return shapely.get_coordinates(bare[0])[0] if len(bare) else None

    def pressure_at(self, factor: float) -> float | None:
        """The whole pressure at a load factor, if every load covers the whole slab."""
        return self.uniform_pressure and factor * self.uniform_pressure[0] + self.uniform_pressure[1]

    def total_load(self, factor: float = 1.0) -> float:
        """The whole force at a load factor, in N."""
        return sum(load.total * (1 if load.constant else factor) for load in self.loads)

    @property
    def variable_share(self) -> float:
        """The share of the given load that a load factor multiplies."""
        return sum(load.total for load in self.loads if not load.constant) / (self.total_load() or 1.0)

    @property
    def loads_grow_alike(self) -> bool:
        """Whether the whole load has the same shape at every load factor, so that none relieves another."""
        return self.uniform_pressure is not None or not self.total_load(0)

    def at_factor(self, factor: float) -> "Plan":
        """The plan whose loads, all variable, are these at a load factor."""
        loads = (
            replace(load, intensity=load.intensity * (1 if load.constant else factor)) for load in self.loads
        )
        return replace(self, loads=tuple(loads)).as_variable()

    def as_variable(self) -> "Plan":
        """The plan in which a load factor multiplies every load."""
        return replace(self, loads=tuple(replace(load, constant=False) for load in self.loads))

    def constant_alone(self) -> "Plan":
        """The plan in which it multiplies the constant loads, without the others. It must reach 1 there."""
        return replace(self, loads=tuple(load for load in self.loads if load.constant)).as_variable()


def less_columns(outline: BaseGeometry, footprints: BaseGeometry) -> BaseGeometry:
    """An area less some footprints, with no hair left where one is flush with an edge but for rounding."""
    noded = shapely.snap(outline, footprints, tolerance(outline))
    return (noded if noded.is_valid else outline).difference(footprints)
