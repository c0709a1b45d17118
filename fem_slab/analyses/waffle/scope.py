"""Which slabs the waffle method covers: a rectangle on edges or corners, with uniform and nodal loads."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from fem_slab.analyses.ranges import require_rectangle
from fem_slab.cautions import Caution
from fem_slab.checks.assumptions import unheld_corners
from fem_slab.display import Display
from fem_slab.errors import InputError
from fem_slab.slab.ribs import Ribs
from fem_slab.slab.slab import Slab
from fem_slab.structure.loading import PlacedLoad
from fem_slab.structure.plan import Plan
from fem_slab.structure.rib_grid import RibGrid
from fem_slab.structure.supports import Support

_MOST_BAYS = 5_000
_WAY_OUT = "Its only other supports are columns without a size at the corners."


def grid_of(slab: Slab, ribs: Ribs) -> RibGrid:
    """The ribs' places, or an InputError if the slab's shape is outside the method."""
    plan = slab.plan
    if slab.zones:
        raise InputError("The waffle method needs the same section throughout. Remove each [[zone]].")
    corners = shapely.multipoints(shapely.get_coordinates(plan.outline.envelope))
    others = [s for s in plan.supports if not s.is_point() or s.geometry.distance(corners) > plan.tolerance]
    rectangle = require_rectangle(replace(plan, supports=tuple(others)), "waffle", _WAY_OUT)
    bays = np.array([rectangle.lx / ribs.spacing.y, rectangle.ly / ribs.spacing.x])
    if bays.min() < 1.5 or bays.prod() > _MOST_BAYS:
        raise InputError(
            f"ribs.spacing makes {bays[0]:.3g} by {bays[1]:.3g} bays. Choose a spacing that gives at least "
            f"two each way, and at most {_MOST_BAYS:,} in all."
        )
    return RibGrid.of(rectangle, ribs.spacing)


def point_supports(plan: Plan) -> tuple[frozenset[str], ...]:
    """The two sides that meet at each corner support."""
    middle = plan.outline.centroid
    points = [support.geometry for support in plan.supports if support.is_point()]
    return tuple(
        frozenset(("west" if point.x < middle.x else "east", "south" if point.y < middle.y else "north"))
        for point in points
    )


def with_nodal_loads(plan: Plan, ribs: Ribs, grid: RibGrid) -> Plan:
    """The plan with each force gathered at its node, less those that stand on a support."""
    whole = (1 - 1e-9) * plan.outline.area
    loads = [
        load if load.geometry.area > whole else _at_node(load, ribs, grid, plan.show) for load in plan.loads
    ]
    supports = plan.held_along(Support.bears)
    loads = [
        load for load in loads if load.kind == "area" or supports.distance(load.geometry) > plan.tolerance
    ]
    if not any(load.intensity and not load.constant for load in loads):
        raise InputError(
            "Every load that the load factor multiplies stands on a support. Put one on the slab."
        )
    return replace(plan, loads=tuple(loads), given_mesh=None).without_arching()


def _at_node(load: PlacedLoad, ribs: Ribs, grid: RibGrid, show: Display) -> PlacedLoad:
    """A force, or a patch no larger than a bay, as a force on the node under its centre.

    The virtual plate has a share of the whole section's strength. It says nothing of the topping under a
    load between the ribs, so such a load is refused.
    """
    x0, y0, x1, y1 = load.geometry.bounds
    if load.kind == "line" or max((x1 - x0) / ribs.spacing.y, (y1 - y0) / ribs.spacing.x) > 1 + 1e-6:
        raise InputError(
            f"The waffle method takes a uniform pressure and forces where ribs cross, and {load.name} is "
            f"{'a line load' if load.kind == 'line' else 'a patch larger than a bay'}. Share it among "
            "those nodes."
        )
    centre = shapely.get_coordinates(load.geometry.centroid)[0]
    node = grid.nearest_node(centre)
    if (np.abs(node - centre) > np.array([ribs.width.y, ribs.width.x]) / 2).any():
        raise InputError(
            f"The waffle method takes forces only where ribs cross, and {load.name} acts at "
            f"{show.point(centre)}. The nearest such node is {show.point(node)}."
        )
    return replace(load, kind="force", geometry=shapely.Point(node), intensity=load.total)


def grid_cautions(ribs: Ribs, grid: RibGrid, show: Display) -> Iterator[Caution]:
    """Warnings about ribs that are too few or do not fit the spans, and corners that would lift."""
    yield from unheld_corners(grid.rectangle) if ribs.topping else ()
    for axis, places, spacing in (("x", grid.x, ribs.spacing.y), ("y", grid.y, ribs.spacing.x)):
        span, bays = places[-1], np.diff(places)
        if bays.max() > span / 3 * (1 + 1e-6):
            yield Caution(
                "few-ribs",
                f"The ribs are {show(spacing, 'length')} apart over the span of {show(span, 'length')} in "
                f"{axis}. The split into a plate and beams holds only up to a third of the span.",
            )
        if np.ptp(bays) > 1e-6 * span:
            yield Caution(
                "uneven-bays",
                f"The span of {show(span, 'length')} in {axis} is not a whole number of "
                f"{show(spacing, 'length')} bays. The ribs are centred, with end bays of "
                f"{show(bays[0], 'length', 3)}.",
            )
