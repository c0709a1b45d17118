"""Placing a slab's loads on its plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.loads import Force, LineLoad, Pressure
from fem_slab.slab.snapping import onto_edges
from fem_slab.slab.tracing import Tracing
from fem_slab.structure import BeamRun, Part, PlacedLoad, Plan, Route, shapes
from fem_slab.structure.placements import stands
from fem_slab.structure.shapes import tolerance
from fem_slab.units import GRAVITY

_NOTICEABLE = 1e-3
_MOST_LINE_DROPPED = 0.01


def place_loads(
    slab: SlabKeys, tracing: Tracing, outline: BaseGeometry, parts: tuple[Part, ...], beams: Sequence[BeamRun]
) -> Iterator[PlacedLoad]:
    """Each load with the geometry that it acts on. Self-weight gives one for each part and beam."""
    for name, load in slab.named_loads.items():
        for placed in _as_written(slab, name, tracing, outline, parts, beams):
            yield replace(placed, intensity=load.factor * placed.intensity)


def routes(slab: SlabKeys, tracing: Tracing) -> Iterator[Route]:
    """Each vehicle's."""
    for index, vehicle in enumerate(slab.vehicles):
        key, wheels = f"vehicles[{index}]", np.array(vehicle.wheels)
        geometry = (
            tracing.line(f"{key}.along", vehicle.along)
            if vehicle.along
            else tracing.area(f"{key}.region", vehicle.region or ())
        )
        if not geometry.length:
            raise BadValueError(f"{key}.along", vehicle.along, "has no length")
        forces = vehicle.factor * np.broadcast_to(vehicle.force, len(wheels))
        yield Route(f"vehicle {index}", geometry, wheels, forces, vehicle.size, vehicle.case)


def require_on_the_slab(slab: SlabKeys, plan: Plan) -> None:
    """Refuse a vehicle that never touches it."""
    for index, (vehicle, route) in enumerate(zip(slab.vehicles, plan.routes, strict=True)):
        if not len(stands(plan, route, plan.extent)[0]):
            key = "along" if vehicle.along else "region"
            raise BadValueError(
                f"vehicles[{index}].{key}",
                getattr(vehicle, key),
                "no wheel ever touches the slab; wheels are offsets from a point of this",
            )


def _as_written(
    slab: SlabKeys,
    name: str,
    tracing: Tracing,
    outline: BaseGeometry,
    parts: tuple[Part, ...],
    beams: Sequence[BeamRun],
) -> Iterator[PlacedLoad]:
    load = slab.named_loads[name]
    key = f"loads[{name.removeprefix('load ')}]"
    placed = partial(PlacedLoad, name, constant=load.constant, case=load.case)
    if isinstance(load, Pressure):
        area = outline
        if load.region is not None:
            whole = onto_edges(tracing.area(f"{key}.region", load.region), outline)
            area = shapes.areas(whole.intersection(outline))
            if area.area and whole.area - area.area > _NOTICEABLE * whole.area:
                tracing.warnings.append(_dropped(slab, name, load.pressure, whole.area, area.area))
        if area.is_empty:
            raise BadValueError(f"{key}.region", load.region, "lies off the slab")
        is_patch = load.region is not None
        yield placed("area", area, load.pressure, concentrated=is_patch, patterned=bool(load.patterned))
    elif isinstance(load, LineLoad):
        path = tracing.line(f"{key}.along", load.along)
        # Clipping would merge the stretches of a path that doubles back.
        doubles_back = shapely.union_all(
            path, grid_size=tolerance(outline)
        ).length < path.length - 100 * tolerance(outline)
        runs = shapely.linestrings(shapes.segments(path)) if doubles_back else [path]
        wholes = [onto_edges(each, outline) for each in runs if each.length]
        lines = [line for each in wholes if not (line := shapes.clip_line(each, outline)).is_empty]
        if not lines:
            raise BadValueError(f"{key}.along", load.along, "lies off the slab or has no length")
        length, kept = shapely.length(wholes).sum(), shapely.length(lines).sum()
        if load.line and length - kept > _NOTICEABLE * length:
            notes = tracing.refusals if length - kept > _MOST_LINE_DROPPED * length else tracing.warnings
            notes.append(_dropped(slab, name, load.line, length, kept))
        yield from (placed("line", line, load.line) for line in lines)
    elif isinstance(load, Force):
        for place in tracing.places(f"{key}.at", load.at):
            # A footprint may lie round an opening, but its centre may not lie beyond the slab's edge.
            filled = (
                shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(outline)))
                if load.size
                else outline
            )
            place = place if place.area or load.size else onto_edges(place, outline)
            if not shapely.dwithin(place, filled, tolerance(outline)).any():
                raise BadValueError(f"{key}.at", load.at, "lies off the slab, or in an opening")
            if load.size is None and not place.area:
                yield placed("force", place, load.force, concentrated=True)
                continue
            # A footprint that overhangs an edge still brings its whole force.
            footprint = shapes.box(place.centroid.coords[0], load.size) if load.size else place
            if (area := shapes.areas(footprint.intersection(outline))).is_empty:
                raise BadValueError(f"{key}.at", load.at, "lies off the slab, or in an opening")
            yield placed("area", area, load.force / area.area, concentrated=True)
    else:
        for part in parts:
            yield placed("area", part.region, _weight(slab, part, key), self_weight=True)
        for beam in beams:
            if weight := _beam_weight(slab, beam):
                yield placed("line", shapes.clip_line(beam.line, outline), weight, self_weight=True)


def _dropped(slab: SlabKeys, name: str, intensity: float, whole: float, kept: float) -> Caution:
    force = slab.show(intensity * (whole - kept), "force", 3)
    return Caution(
        "load-dropped",
        f"Of {name}, {force} ({100 * (1 - kept / whole):.3g} %) lies off the slab or over an opening. If the "
        "slab carries that part, move it onto the slab. If not, end the load at the slab's edge.",
    )


def _code_weight(slab: SlabKeys) -> float | None:
    """The code's weight of reinforced concrete in N/m³, unless the slab gives its own density."""
    if slab.concrete and slab.concrete.density:
        return None
    return slab.rules.unit_weight if slab.rules else None


def _beam_weight(slab: SlabKeys, beam: BeamRun) -> float:
    """Per length, of the concrete below the slab."""
    width, depth = beam.size or (0.0, 0.0)
    unit_weight = _code_weight(slab) or GRAVITY * slab.density
    return unit_weight * width * max(depth - (slab.thickness or 0), 0.0)


def _weight(slab: SlabKeys, part: Part, key: str) -> float:
    """The weight per area: the code's, or the concrete's plus the excess of the steel in its layers."""
    if part.thickness is None:
        raise BadValueError(f"{key}.self_weight", True, "needs the slab's thickness")
    depth = slab.ribs.mean_thickness(part.thickness) if slab.ribs else part.thickness
    if unit_weight := _code_weight(slab):
        return unit_weight * depth
    steel = slab.steel.density if slab.steel else slab.density
    bar_area = (sum(part.bottom.area) + sum(part.top.area)) / 2
    return GRAVITY * (slab.density * depth + (steel - slab.density) * bar_area)
