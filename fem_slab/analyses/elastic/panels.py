"""Live load on some panels of a continuous floor and not on others."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.models.mitc.element import PlateSpace
from fem_slab.structure import SIMPLE, PlacedLoad, Plan, Support
from fem_slab.structure.placements import column_lines
from fem_slab.structure.stability import require_held, require_load

MOST_PANELS = 100


@dataclass(frozen=True)
class Floor:
    """The panels that take live load one by one.

    A single panel stands for a floor of its like, which goes on beyond its clamped edges.
    """

    plan: Plan  # with a load of zero along each column line, so that a mesh follows it
    panels: tuple[BaseGeometry, ...]

    def share_out(self, space: PlateSpace, forces: Floats) -> Floats:
        """(dofs, panels): each nodal force divided by the areas of the elements round its node."""
        mesh, nodes = space.mesh, space.deflection_basis.element_dofs
        panel = shapely.STRtree(self.panels).nearest(shapely.points(mesh.centres))
        entries = (np.tile(mesh.areas, len(nodes)), (nodes.ravel(), np.tile(panel, len(nodes))))
        areas = coo_array(entries, shape=(len(space.nodes), len(self.panels))).toarray()
        shares = np.pad(areas / areas.sum(axis=1, keepdims=True), [(0, space.size - len(areas)), (0, 0)])
        return np.asarray(forces[:, None] * shares)


def floor_of(plan: Plan) -> Floor:
    """The panels between the walls and the lines through the columns along x and y."""
    require_load(plan)
    if plan.support_keys:
        raise InputError(
            f"Chequerboard loading cannot take {' or '.join(plan.support_keys)}. Give each pattern as a "
            "load case."
        )
    lines = column_lines(plan)
    cuts = shapely.union_all([plan.held_along(Support.is_wall), *lines]).buffer(
        5 * plan.tolerance, cap_style="square"
    )
    pieces = shapely.get_parts(plan.outline.difference(cuts))
    panels = tuple(piece for piece in pieces if piece.intersection(plan.region).area > 0)
    if len(panels) > MOST_PANELS:
        raise InputError(
            f"The walls and column lines cut the slab into {len(panels)} panels, and chequerboard loading "
            f"allows {MOST_PANELS}. Line the columns up, or give each pattern as a load case."
        )
    if len(panels) == 1:
        _require_neighbours(plan)
    marks = tuple(PlacedLoad("column line", "line", line, 0.0) for line in lines if len(panels) > 1)
    return Floor(replace(plan, loads=plan.loads + marks), panels)


def alternating(dead: Floats, live: Floats, live_unclamped: Floats) -> Floats:
    """(..., 3): one panel's response to dead load, to live load on its own colour, and on the other colour.

    A chequerboard is half the live load everywhere, which leaves the supports level as if clamped, plus
    half of it up and down by turns, which leaves them free of moment as if simple.
    """
    return np.stack([dead, (live + live_unclamped) / 2, (live - live_unclamped) / 2], axis=-1)


def unclamped(plan: Plan) -> Plan:
    """The plan with simple edges in place of its clamped ones."""
    supports = [replace(each, restraint=SIMPLE) if each.is_clamped_edge() else each for each in plan.supports]
    return replace(plan, supports=tuple(supports))


def _require_neighbours(plan: Plan) -> None:
    if plan.held_along(Support.is_clamped_edge).is_empty:
        raise InputError(
            "Chequerboard loading needs more than one panel. Mark each edge where the floor goes on as "
            "clamped, or describe the whole floor with its walls and columns."
        )
    try:
        require_held(unclamped(plan))
    except NoAnswerError:
        raise InputError(
            "Under chequerboard loading a clamped edge is a support that the floor runs over, and this "
            "panel would turn about it. Describe the whole floor with its walls and columns."
        ) from None
