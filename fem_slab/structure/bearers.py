"""What holds the slab up, each with the area that it takes up in plan."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.loading import PlacedLoad
from fem_slab.structure.plan import Plan
from fem_slab.structure.rays import Obstacles, turned
from fem_slab.structure.supports import Support


class Bearer(NamedTuple):
    """A supported edge, a wall, a column, or a beam that is deep enough to be one of those to the slab."""

    name: str
    kind: str  # "line", "column" or "beam"
    shape: BaseGeometry

    @property
    def is_column(self) -> bool:
        """Whether it stands in one place."""
        return self.kind == "column"


def bearers(plan: Plan) -> list[Bearer]:
    """One for each name."""
    shapes: dict[tuple[str, str], list[BaseGeometry]] = {}
    for support in plan.supports:
        if support.is_column():
            shapes.setdefault((support.name, "column"), []).append(footprint_of(plan, support))
        else:
            shapes.setdefault((support.name, "line"), []).append(
                strip(plan, support.geometry, support.thickness)
            )
    for beam in plan.beams:
        if beam.is_deep:
            shapes.setdefault((beam.name, "beam"), []).append(strip(plan, beam.line, beam.width))
    return [Bearer(name, kind, shapely.union_all(own)) for (name, kind), own in shapes.items()]


def strip(plan: Plan, line: BaseGeometry, width: float) -> BaseGeometry:
    """The area of a wall or a beam. One without a width is a hair wide."""
    return shapely.line_merge(line).buffer(
        max(width / 2, plan.tolerance), cap_style="flat", join_style="mitre"
    )


def footprint_of(plan: Plan, column: Support) -> BaseGeometry:
    """A column without a size is as wide as the widest beam on it."""
    if column.footprint is not None:
        return column.footprint
    widths = [beam.width for beam in plan.beams if beam.line.dwithin(column.geometry, 2 * plan.tolerance)]
    return column.geometry.buffer(max([2 * plan.tolerance, *widths]) / 2, cap_style="square")


def local_loads(plan: Plan) -> list[PlacedLoad]:
    """The forces, patches and line loads, but for the beams' own weight."""
    return [
        load for load in plan.loads if (load.concentrated or load.kind == "line") and not load.self_weight
    ]


def half_panels(plan: Plan, centre: Floats, directions: Floats, neighbours: Floats) -> Floats:
    """(directions,): how far the slab that belongs to a place reaches along each unit direction.

    That is to a free edge, or halfway to a line support or to the nearest of some (neighbours, 2) that way.
    """
    points = np.broadcast_to(centre, directions.shape)
    rim = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(plan.outline)))
    near = 10 * plan.tolerance
    reach = Obstacles.of(*shapely.buffer(rim, near, join_style="mitre")).reach(
        points, directions, 2 * plan.extent
    )
    lines = Obstacles.of(plan.held_along(Support.is_edge, Support.is_wall))
    to_lines = lines.reach(points + near * directions, directions, 4 * plan.extent)
    ahead = directions @ (neighbours - centre).T
    aside = np.abs(turned(directions) @ (neighbours - centre).T)
    to_neighbours = np.where(ahead > 2 * aside + near, ahead, np.inf).min(axis=1, initial=np.inf)
    return np.asarray(np.minimum(reach, np.minimum(to_lines, to_neighbours) / 2))
