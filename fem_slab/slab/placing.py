"""Placing a slab's loads on its plan."""

from collections.abc import Iterator, Sequence
from functools import partial

import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.loads import Force, LineLoad, Pressure
from fem_slab.slab.materials import CONCRETE_DENSITY
from fem_slab.slab.snapping import onto_edges
from fem_slab.slab.tracing import Tracing
from fem_slab.structure import BeamRun, Part, PlacedLoad, shapes
from fem_slab.structure.plan import tolerance
from fem_slab.units import GRAVITY

_NOTICEABLE = 1e-3


def place_loads(
    slab: SlabKeys, tracing: Tracing, outline: BaseGeometry, parts: tuple[Part, ...], beams: Sequence[BeamRun]
) -> Iterator[PlacedLoad]:
    """Each load with the geometry that it acts on. Self-weight gives one for each part and beam."""
    for index, load in enumerate(slab.loads):
        key = f"loads[{index}]"
        placed = partial(PlacedLoad, f"load {index}", constant=load.constant, case=load.case)
        if isinstance(load, Pressure):
            area = outline
            if load.region is not None:
                whole = onto_edges(tracing.area(f"{key}.region", load.region), outline)
                area = shapes.areas(whole.intersection(outline))
                tracing.warnings += _dropped(
                    slab, index, load.pressure * whole.area, load.pressure * area.area
                )
            if area.is_empty:
                raise BadValueError(f"{key}.region", load.region, "lies off the slab")
            yield placed("area", area, load.pressure, concentrated=load.region is not None)
        elif isinstance(load, LineLoad):
            whole = onto_edges(tracing.line(f"{key}.along", load.along), outline)
            line = shapes.clip_line(whole, outline)
            if line.is_empty:
                raise BadValueError(f"{key}.along", load.along, "lies off the slab or has no length")
            tracing.warnings += _dropped(slab, index, load.line * whole.length, load.line * line.length)
            yield placed("line", line, load.line)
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


def _dropped(slab: SlabKeys, index: int, whole: float, kept: float) -> Iterator[Caution]:
    if kept and whole - kept > _NOTICEABLE * whole:
        yield Caution(
            "load-dropped",
            f"Of load {index}, {slab.show(whole - kept, 'force', 3)} ({100 * (1 - kept / whole):.3g} %) "
            "lies off the slab or over an opening, and is left out. If the slab carries it, move it onto "
            "the slab.",
        )


def _beam_weight(slab: SlabKeys, beam: BeamRun) -> float:
    """Per length, of the concrete below the slab."""
    width, depth = beam.size or (0.0, 0.0)
    density = slab.concrete.density if slab.concrete else CONCRETE_DENSITY
    return GRAVITY * density * width * max(depth - (slab.thickness or 0), 0.0)


def _weight(slab: SlabKeys, part: Part, key: str) -> float:
    """The weight per area: the concrete's, plus the excess of the steel that the layers' densities hold."""
    if part.thickness is None:
        raise BadValueError(f"{key}.self_weight", True, "needs the slab's thickness")
    concrete = slab.concrete.density if slab.concrete else CONCRETE_DENSITY
    steel = slab.steel.density if slab.steel else concrete
    bar_area = (sum(part.bottom.area) + sum(part.top.area)) / 2
    depth = slab.ribs.mean_thickness(part.thickness) if slab.ribs else part.thickness
    return GRAVITY * (concrete * depth + (steel - concrete) * bar_area)
