"""Laying a slab's description out as a plan."""

import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError
from fem_slab.slab.edge_supports import edge_supports
from fem_slab.slab.inner_supports import (
    column_supports,
    ground_areas,
    placed_beams,
    require_heads_apart,
    require_own_names,
    wall_supports,
    with_shared_heads,
)
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.odd_values import ambiguous_loads, beyond_the_code, odd_values
from fem_slab.slab.parts import tile
from fem_slab.slab.placing import place_loads, require_on_the_slab, routes
from fem_slab.slab.snapping import closed_up, joined
from fem_slab.slab.tracing import Tracing, trace
from fem_slab.structure import Plan, shapes
from fem_slab.structure.placements import with_patterns
from fem_slab.structure.shapes import tolerance


def lay_out(slab: SlabKeys) -> Plan:
    """The plan of a slab, with the loads of all its cases. Raises InputError where the pieces do not fit."""
    if slab.drawing is None:
        tracing = trace(slab)
    else:
        from fem_slab.slab.drawn_layers import trace_drawing  # Few slabs need it.

        tracing = trace_drawing(slab)
    outline = _less_openings(slab, tracing)
    kinds = (edge_supports, column_supports, wall_supports)
    supports = joined([support for lay in kinds for support in lay(slab, tracing, outline)], outline)
    parts = tile(slab, tracing, outline)
    beams = placed_beams(slab, tracing, outline, supports, parts)
    ground = list(ground_areas(slab, tracing, outline))
    loads = tuple(place_loads(slab, tracing, outline, parts, beams))
    vehicles = tuple(routes(slab, tracing))
    if slab.mesh:
        _pass_over_repeats(tracing, [support.geometry for support in supports])
    tracing.note(tracing.about_unused(outline))
    warnings = (*tracing.warnings, *odd_values(slab, outline, parts))
    plan = Plan(
        outline,
        supports,
        parts,
        loads,
        slab.arches,
        warnings,
        tracing.given_mesh,
        slab.show,
        tuple(beams),
        tuple(ground[::-1]),
        routes=vehicles,
        refusals=(*tracing.refusals, *ambiguous_loads(slab), *beyond_the_code(slab)),
    )
    require_own_names(slab, plan)
    plan = with_shared_heads(slab, plan)
    plan = with_patterns(plan, slab.patterned_by_the_code)
    require_heads_apart(plan)
    require_on_the_slab(slab, plan)
    return plan


def _pass_over_repeats(tracing: Tracing, held: list[BaseGeometry]) -> None:
    """A group is not missed if supports, or groups that were asked for, cover it already."""
    used = [tracing.read(name) for name in tracing.names if name not in tracing.unused]
    known = shapely.union_all([*held, *(group.lines for group in used), *(group.points for group in used)])
    known = known.buffer(tracing.near, quad_segs=2)
    groups = {name: tracing.read(name) for name in tracing.unused}
    tracing.unused = [
        name for name, g in groups.items() if not g.lines.union(g.points).difference(known).is_empty
    ]


def _less_openings(slab: SlabKeys, tracing: Tracing) -> BaseGeometry:
    listed = [(f"openings[{index}].outline", opening.outline) for index, opening in enumerate(slab.openings)]
    listed += [("layers", name) for name, role in tracing.roles.items() if role == "openings"]
    holes = []
    for key, given in listed:
        drawn = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(tracing.area(key, given))))
        on_slab = shapely.area(shapely.intersection(drawn, tracing.outline)) > 0
        # A drawing may show an opening both as a loop of the outline and on a layer of its own.
        known = shapely.covers(tracing.outline.convex_hull, drawn) if isinstance(given, str) else on_slab
        if not (on_slab | known).any():
            raise BadValueError(key, given, "lies off the slab")
        if not (on_slab | known).all():
            tracing.warnings.append(Caution("off-the-slab", f"Some openings in {given} lie off the slab."))
        holes += list(drawn[on_slab])
    if not holes:
        return tracing.outline
    holes = closed_up(holes, tracing.outline)
    pieces = shapely.get_parts(tracing.outline.difference(shapely.union_all(holes)))
    # An opening that is flush with a skew edge misses it by rounding, and leaves a hair of slab.
    pieces = pieces[shapely.area(pieces) > tolerance(tracing.outline) * shapely.length(pieces)]
    if len(pieces) == 0:
        raise BadValueError(*listed[-1], "leaves nothing of the slab")
    return shapes.without_hairs(shapely.union_all(pieces))
