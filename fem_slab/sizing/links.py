"""Real shear links, and the zones that need them."""

import bisect
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.checks.brittle import Brittle
from fem_slab.checks.rings import Ring
from fem_slab.display import Display
from fem_slab.records import Record
from fem_slab.slab.bars import read_links
from fem_slab.slab.callouts import read_callout
from fem_slab.slab.features import Zone
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES, Links, Plan

EVERYWHERE = "the whole slab"
# A zone of links changes no force, but its border adds sections, which may be used a little more.
_SPARE = 0.98
# Sizes and spacings. No code lets legs stand over 600 mm apart.
_METRIC = (("8", "10", "12", "16"), (*range(600, 100, -25), *range(100, 40, -10)))
_AMERICAN = (("#3", "#4", "#5"), range(24, 1, -1))
_CLOSE = 0.1  # m. Legs stand closer only where the rules leave little choice.
_REACHES = np.arange(1.5, 12, 0.25)  # in effective depths


class LinkZone(NamedTuple):
    """Single legs on a square grid, over a rectangle."""

    outline: list[tuple[float, float]]
    bars: str
    ratio: float  # their area over the plan's


class Reach(NamedTuple):
    """A support or a load, and how far from it links are needed, in m."""

    geometry: BaseGeometry
    distance: float


@dataclass(frozen=True)
class Remedy(Record):
    """The links that shear asks for. One size and spacing serves the whole slab."""

    _keys = "thickness links reach"

    bars: str
    places: dict[str, Reach]
    plan: Plan
    thickness = None
    """A design keeps the slab's thickness."""

    @property
    def links(self) -> float:
        """Their area over the plan's."""
        return read_links(self.bars).ratio

    @property
    def reach(self) -> dict[str, float]:
        """How far they reach from each support or load, in m."""
        return {name: reach.distance for name, reach in self.places.items()}

    @property
    def zones(self) -> list[LinkZone]:
        """A rectangle round each place, unless another holds it or several make up one."""
        boxes = [_box(reach).intersection(self.plan.outline.envelope) for reach in self.places.values()]
        # A gap that is no wider than the links' own spacing saves nothing.
        spacing = read_callout(self.bars).spacing
        if shapely.union_all(boxes).buffer(0.51 * spacing, join_style="mitre").covers(self.plan.outline):
            boxes = [self.plan.outline.envelope]
        for joined in shapely.get_parts(shapely.union_all(boxes)):
            if math.isclose(joined.area, joined.envelope.area):
                boxes.append(joined.envelope)
        kept: list[BaseGeometry] = []
        for box in sorted(boxes, key=lambda box: -round(box.area, 9)):
            if not any(other.covers(box) for other in kept):
                kept.append(box)
        zones = []
        for x0, y0, x1, y1 in shapely.bounds(kept).round(9).tolist():
            zones.append(LinkZone([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], self.bars, self.links))
        return zones

    @property
    def volume(self) -> float:
        """Of the legs, in m³."""
        area = shapely.union_all([shapely.Polygon(zone.outline) for zone in self.zones])
        return self.links * sum(
            part.depth(0) * part.region.intersection(area).area for part in self.plan.parts
        )

    def added_to(self, slab: Slab) -> Slab:
        """The slab with these links, as further zones."""
        zones = [Zone(outline=zone.outline, links=zone.bars) for zone in self.zones]
        return slab.replace(zones=[*slab.zones, *zones])

    def everywhere(self) -> "Remedy":
        """The same over the whole slab."""
        return replace(self, places={EVERYWHERE: Reach(self.plan.outline, 0.0)})


def _box(reach: Reach) -> BaseGeometry:
    return shapely.box(*(np.array(reach.geometry.bounds) + reach.distance * np.array([-1, -1, 1, 1])))


class Shortfall:
    """The sections and control perimeters that fail, or nearly do, under one placed combination.

    Where bars are multiplied, it is those of `faces` alone.
    """

    def __init__(self, brittle: Brittle, faces: tuple[str, ...]) -> None:
        self.brittle = brittle
        self.faces = faces
        self.plan = brittle.forces.plan
        self.sections = brittle.sections.chosen(brittle.sections.utilisations > _SPARE)
        self.rings = [ring for ring in brittle.punching.rings if ring.utilisation > _SPARE]

    def is_cured(self, steel: float, links: Links) -> bool:
        """By the bars multiplied and these links. Links that reach further cure a perimeter outside them."""
        sections = self.sections.strengthened(steel, links)
        held = [face not in self.faces for face in FACES]
        sections.steel[:, held] = self.sections.steel[:, held]
        used = sections.utilisations.max(initial=0)
        rings = [ring for ring in self.rings if not (ring.outside_links and links.ratio)]
        return used <= _SPARE and all(self._stands(ring, steel, links) for ring in rings)

    def _stands(self, ring: Ring, steel: float, links: Links) -> bool:
        factor = steel if FACES[ring.cone.face] in self.faces else 1.0
        return ring.strengthened(factor, links, self.plan.outline).utilisation <= _SPARE

    def sizes(self) -> Iterator[tuple[float, float, bool]]:
        """The effective depth and the thickness at each place, and whether it punches."""
        for part in (self.plan.parts[index] for index in np.unique(self.sections.part)):
            yield min(part.depth(0), part.depth(1)), part.thickness or 0, False
        for ring in self.rings:
            yield ring.cone.depth, ring.cone.thickness, True

    def reaches(self, steel: float, links: Links) -> Iterator[tuple[str, Reach]]:
        """From each place whose perimeter fails, and from whatever lies nearest to each section that does."""
        for ring in self.rings:
            yield self._round(ring, steel, links)
        plan = self.plan
        sources = [(support.name, support.footprint or support.geometry) for support in plan.supports]
        sources += [(beam.name, beam.line) for beam in plan.beams]
        sources += [(ground.name, ground.area) for ground in plan.ground]
        loads = [load for load in plan.loads if load.concentrated or load.kind == "line"]
        sources += [(load.name, load.geometry) for load in loads]
        merged: dict[str, BaseGeometry] = {}
        for name, geometry in sources:
            merged[name] = geometry.union(merged.get(name, geometry))
        depths = np.repeat(self.sections.steel[:, 0, 0], self.sections.points.shape[1])
        points = shapely.points(self.sections.points.reshape(-1, 2))
        for point, depth in zip(points, depths, strict=True):
            name = min(merged, key=lambda name: point.distance(merged[name]))
            # A crack through the last section that fails runs on for about an effective depth.
            yield name, Reach(merged[name], point.distance(merged[name]) + depth)

    def _round(self, ring: Ring, steel: float, links: Links) -> tuple[str, Reach]:
        """As far as the slab stands without links on the perimeter outside them."""
        place = ring.place
        outline = self.plan.outline

        def stands(distance: float) -> bool:
            outside = self.brittle.punching.outside(place, _box(Reach(place.footprint, distance)), links)
            return outside is None or self._stands(outside, steel, Links())

        # That of a drop panel starts from the drop's edge.
        step = 0.0 if ring.outside_links else ring.cone.footprint.hausdorff_distance(place.footprint)
        distances = (step + ring.cone.depth * _REACHES).tolist()
        index = bisect.bisect_left(distances, True, key=stands)
        if index == len(distances):
            return EVERYWHERE, Reach(outline, 0.0)
        return place.name, Reach(place.footprint, distances[index])


def link_sizes(show: Display) -> tuple[Sequence[str], Sequence[int]]:
    """The sizes and the spacings that a reader of these units would order."""
    return _AMERICAN if show.american else _METRIC


def stock(shortfalls: Sequence[Shortfall], least: float) -> list[str]:
    """The links that the rules allow at every place, from a `least` ratio up. The lightest come first."""
    rules = shortfalls[0].brittle.rules
    plan = shortfalls[0].plan
    sizes = [size for shortfall in shortfalls for size in shortfall.sizes()]
    sizes = sizes or [(part.depth(0), part.thickness or 0, False) for part in plan.parts]
    limits = [rules.link_limits(depth, thickness, punching=punches) for depth, thickness, punches in sizes]
    if None in limits:
        return []
    widest, thickest = np.min(limits, axis=0) + 1e-9  # type: ignore[arg-type]
    least = max(least, *(part.links.ratio for part in plan.parts))
    least = max(least, rules.least_ratio(punching=False))
    marks, spacings = link_sizes(plan.show)
    closest = min(_CLOSE, widest / 2)
    ratios = {}
    for bars in (f"{mark}@{spacing}" for spacing in spacings for mark in marks):
        legs = read_callout(bars)
        with suppress(ValueError):  # They are too heavy to fit.
            if closest <= legs.spacing <= widest and legs.diameter <= thickest:
                ratios[bars] = round(read_links(bars).ratio, 9)
    return [bars for bars in sorted(ratios, key=ratios.__getitem__) if ratios[bars] >= round(least, 9)]


def cured(shortfalls: Sequence[Shortfall], steel: float, links: Links) -> bool:
    """Whether they all are, by the bars multiplied and these links."""
    return all(shortfall.is_cured(steel, links) for shortfall in shortfalls)


def links_for(shortfalls: Sequence[Shortfall], steel: float, earlier: Remedy | None) -> Remedy | None:
    """The lightest links that cure them all with the bars multiplied, and never less than `earlier` ones."""
    callouts = stock(shortfalls, earlier.links if earlier else 0.0)
    index = bisect.bisect_left(callouts, True, key=lambda bars: cured(shortfalls, steel, read_links(bars)))
    if index == len(callouts):
        return None
    plan = shortfalls[0].plan
    step = 0.0508 if plan.show.american else 0.05
    places = dict(earlier.places) if earlier else {}
    for shortfall in shortfalls:
        for name, reach in shortfall.reaches(steel, read_links(callouts[index])):
            before = places.get(name, reach)
            distance = math.ceil(max(before.distance, reach.distance) / step - 1e-6) * step
            # A wheel has the same name wherever it stands.
            places[name] = Reach(before.geometry.union(reach.geometry), round(distance, 6))
    return Remedy(callouts[index], places, plan)
