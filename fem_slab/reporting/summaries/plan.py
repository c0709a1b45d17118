"""The summary of what was understood of a slab."""

import math
from collections import Counter

import shapely

from fem_slab.analyses.plan import (
    PlanResult,
    load_intensity,
    load_kind,
    steel_amount,
    support_words,
    zone_name,
)
from fem_slab.display import Display
from fem_slab.errors import listing
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Summary, Table
from fem_slab.slab.account import Drawn
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan, Support

_MOST_SUPPORTS = 12
_MOST_LAYERS = 30


def summary(result: PlanResult) -> Summary:
    """The slab's size, and then a table for each kind of thing that it has."""
    plan = result.slab.plan_of_all_cases
    show = plan.show
    x0, y0, x1, y1 = plan.outline.bounds
    holes = shapely.get_num_interior_rings(shapely.get_parts(plan.outline)).sum()
    openings = {0: "", 1: " and one opening"}.get(holes, f" and {holes} openings")
    answer = (
        f"The slab measures {show(x1 - x0, 'length', 5)} × {show(y1 - y0, 'length', 5)} overall, with an "
        f"area of {show(result.area, 'area', 5)}{openings}."
    )
    tables = [_supports(plan), _beams(plan), _sections(plan), _loads(result.slab), _layers(result.entities)]
    notes = loads_note(result.slab)
    if any(support.as_built for support in plan.supports):
        notes += " To tie a wall or a column down, set resting = false. To fix a column, give its moment."
    return Summary(result._title("Plan"), [answer, *(table for table in tables if table.rows), notes])


def _supports(plan: Plan) -> Table:
    show = plan.show
    if len(plan.supports) > _MOST_SUPPORTS:
        counts = Counter(map(support_words, plan.supports))
        rows = [(words, str(count), "") for words, count in counts.items()]
    else:
        rows = [(support.name, support_words(support), _place(support, show)) for support in plan.supports]
    for ground in plan.ground:
        rows.append(
            (ground.name, f"bearing {show(ground.bearing, 'pressure')}", show(ground.area.area, "area"))
        )
    return Table(rows, title="Supports (all other edges are free)")


def _place(support: Support, show: Display) -> str:
    if support.is_column():
        text = f"at {show.point((support.footprint or support.geometry).centroid.coords[0], 4)}"
    else:
        text = f"{show(support.geometry.length, 'length')} long"
    if support.thickness:
        text += f", {show(support.thickness, 'depth')} thick"
    if 0 < support.restraint.moment < math.inf:
        text += f", up to {show(support.restraint.moment, 'work' if support.is_column() else 'moment')}"
    return text


def _beams(plan: Plan) -> Table:
    show = plan.show
    rows = [
        (beam.name, *map(show.point, beam.ends), show(beam.sagging, "work"), show(beam.hogging, "work"))
        for beam in plan.beams
    ]
    return Table(rows, ("", "from", "to", "sagging", "hogging"), "Beams")


def _sections(plan: Plan) -> Table:
    show = plan.show
    header = ["", "area", "thickness", "bottom (x / y)", "top (x / y)"]
    rows = []
    for part in plan.parts:
        thickness = show(part.thickness, "depth") if part.thickness else "-"
        steel = [steel_amount(face, show) for face in (part.bottom, part.top)]
        rows.append([zone_name(part), show(part.region.area, "area"), thickness, *steel])
    if any(part.links.ratio for part in plan.parts):
        header.append("links")
        for row, part in zip(rows, plan.parts, strict=True):
            row.append(show(part.links.ratio, "ratio", 3))
    return Table(rows, header, "Sections")


def _loads(slab: Slab) -> Table:
    plan = slab.plan_of_all_cases
    show = plan.show
    rows = []
    for load in plan.loads:
        name = load.name
        if load.self_weight and "self-weight" not in name:
            name += ", self-weight"
        if load.case:
            name += f" ({load.case})"
        if load.moves:
            name += ", patterned"
        kind = load_kind(slab, load) or "-"
        held = "yes" if load.constant else "no"
        rows.append((name, kind, load_intensity(load, show), show(load.total, "force", 5), held))
    kinds = {f"vehicle {index}": vehicle.kind for index, vehicle in enumerate(slab.vehicles)}
    for route in plan.routes:
        name = f"{route.name} ({route.case})" if route.case else route.name
        total = show(route.forces.sum(), "force", 5)
        rows.append((name, kinds[route.name] or "-", f"{len(route.wheels)} moving wheels", total, "no"))
    title = "Loads (a load factor multiplies all that are not held constant)"
    return Table(rows, ("", "kind", "intensity", "total", "held constant"), title)


def _layers(entities: list[Drawn]) -> Table:
    """A layer that is not in use takes one row."""
    fates: dict[tuple[str, str], list[str]] = {}
    for drawn in sorted(entities, key=lambda drawn: not drawn.in_use):
        fate = drawn.words if drawn.used else f"left out: {drawn.words}"
        fates.setdefault((drawn.layer, fate), []).append(f"{drawn.number} × {drawn.kind}")
    rows = [(layer, listing(kinds, 3), fate) for (layer, fate), kinds in fates.items()]
    if len(rows) > _MOST_LAYERS:
        rows[_MOST_LAYERS:] = [(f"and {len(rows) - _MOST_LAYERS} more", "", "see --json")]
    return Table(rows, ("", "", ""), "The drawing's layers")
