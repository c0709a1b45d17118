"""Punching: the worst control perimeter of each place, and those outside any step or links round it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.checks.beams import share_of_beams
from fem_slab.checks.rings import BeamsShare, Ring, link_area
from fem_slab.codes.rules import PunchingSection, ShearRules
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import Links, Part, Plan
from fem_slab.structure.perimeters import Perimeter, Shape, Surroundings
from fem_slab.structure.punching import ZONE, Place
from fem_slab.structure.rays import turned
from fem_slab.structure.shapes import areas, lumped, segments

_STEEL_WIDTH = 3  # effective depths round a footprint, over which its steel is averaged (EN 1992, 6.4.4)
_RAY = np.linspace(0, 1, 33) ** 2
_LONGEST = 2  # the reach in one direction over that in the other, as far as the Model Code 2010 goes
_LOPSIDED = 1.5  # a zone counts this many times as far in one direction as in any other, and a depth more
_GROUND_SAMPLES = 150
_AT_THE_FACE = 0.1  # effective depths from a wall's end, where the force into it is read


class BendingStrength(NamedTuple):
    """Where the slab fails in bending: the load factor, and each support's share of the whole load there."""

    load_factor: float
    shares: dict[str, float]


class _Around(NamedTuple):
    """What a perimeter goes round: a place's own footprint, or a zone of links or a step."""

    name: str
    footprint: BaseGeometry
    is_outer: bool = False
    is_links: bool = False


@dataclass(frozen=True, eq=False)
class Punching:
    """The rings of a slab, by one set of rules."""

    forces: ElasticForces
    rules: ShearRules
    in_bending: BendingStrength = field(default_factory=lambda: BendingStrength(1.0, {}))

    @cached_property
    def _surroundings(self) -> Surroundings:
        return Surroundings(self.forces.plan)

    @cached_property
    def _regions(self) -> np.ndarray:
        return np.array([part.region for part in self.forces.plan.parts])

    @cached_property
    def rings(self) -> list[Ring]:
        """Those of every place that has any on the slab."""
        return [ring for place in self.forces.places for ring in self.rings_of(place)]

    def rings_of(self, place: Place) -> list[Ring]:
        """With the links round it, unless it stands better without them."""
        plan = self.forces.plan
        own = place.part(plan).thickness or 0
        arounds = [_Around(place.name, place.footprint)]
        for thickness in sorted({part.thickness or 0 for part in plan.parts if (part.thickness or 0) <= own})[
            1:
        ]:
            thick = [part.region for part in plan.parts if (part.thickness or 0) >= thickness]
            arounds += self._zone(place, thick, "drop panel")
        plain = self._worst_of_each(place, arounds, [])
        face = int(not place.is_load)
        linked = [
            part
            for part in plan.parts
            if part.links.ratio
            and self.rules.counted(part.links, part.depth(face), part.thickness or 0, punching=True).ratio
        ]
        reach = ZONE * place.depth(plan)
        if not any(part.region.dwithin(around.footprint, reach) for part in linked for around in arounds):
            return plain
        arounds += self._zone(place, [part.region for part in linked], "links")
        with_links = self._worst_of_each(place, arounds, linked)
        return min(plain, with_links, key=lambda rings: max((ring.utilisation for ring in rings), default=0))

    def outside(self, place: Place, zone: BaseGeometry, links: Links) -> Ring | None:
        """The ring outside a zone of these links round a place."""
        part = replace(place.part(self.forces.plan), region=zone, links=links)
        return next(iter(self._worst_of_each(place, list(self._zone(place, [zone], "links")), [part])), None)

    def _zone(self, place: Place, regions: Sequence[BaseGeometry], noun: str) -> Iterator[_Around]:
        """As much of some regions as lies round a place, unless they cover the slab.

        A zone that runs far on one side, as to another support, is of no more use for that.
        """
        plan = self.forces.plan
        whole = shapely.union_all([*regions, place.footprint]).buffer(plan.tolerance, join_style="mitre")
        depth = place.depth(plan)
        pieces = shapely.get_parts(whole)
        pieces = pieces[shapely.dwithin(pieces, place.footprint, ZONE * depth)]
        # Links may start a little way from the face, but a larger gap in a zone is a border of it.
        close = place.footprint.buffer(depth / 2, join_style="mitre")
        gaps = shapely.get_parts(plan.outline.difference(shapely.union_all(pieces)))
        rest = shapely.union_all(gaps[~shapely.covers(close, gaps)])
        if place.walls is not None:
            rest = rest.difference(place.walls)
        if rest.is_empty:
            return
        reach = _LOPSIDED * rest.distance(place.footprint) + depth
        if place.walls is not None:
            reach = rest.distance(place.footprint) + plan.tolerance
        zone = place.footprint.buffer(reach, join_style="mitre").intersection(plan.outline).difference(rest)
        pieces = shapely.get_parts(areas(zone))
        zone = shapely.union_all([place.footprint, *pieces[shapely.intersects(pieces, place.footprint)]])
        yield _Around(f"outside the {noun} of {place.name}", zone, is_outer=True, is_links=noun == "links")

    def _worst_of_each(self, place: Place, arounds: list[_Around], linked: list[Part]) -> list[Ring]:
        worst = []
        for around in arounds:
            rings = [ring.at_its_worst() for ring in self._candidates(place, around, linked)]
            if len(rings) > 1:
                rings = [max(rings, key=lambda ring: round(ring.utilisation, 6))]
            worst += rings
        return worst

    def _candidates(self, place: Place, around: _Around, linked: list[Part]) -> Iterator[Ring]:
        """A ring for each perimeter that could govern."""
        rules = self.rules
        plan = self.forces.plan
        force = self._force(place)
        pushes = force[0] @ self.forces.fullest.sum(axis=1) >= 0
        face = int(pushes and not place.is_load)
        beside = (
            around.footprint.buffer(100 * plan.tolerance).boundary
            if around.is_outer
            else place.footprint.centroid
        )
        distances = shapely.distance(self._regions, beside)
        depths = np.array([part.depth(face) for part in plan.parts])
        depth = depths[distances <= distances.min() + plan.tolerance].min()
        offset = rules.beyond_links if around.is_links else rules.offset
        perimeters = [(offset, each) for each in self._perimeters(place, around, offset, depth)]
        is_on_ground = any(ground.area.dwithin(place.footprint, offset * depth) for ground in plan.ground)
        if not around.is_outer and (is_on_ground or not perimeters):
            for inner in rules.inner_offsets:
                perimeters += [(inner, each) for each in self._perimeters(place, around, inner, depth)]
        for offset, perimeter in perimeters:
            # The thinnest slab that the crack passes through counts all round it.
            cracked = perimeter.lines
            if not around.is_outer:
                cracked = around.footprint.buffer(offset * depth).difference(
                    around.footprint.buffer(plan.tolerance)
                )
                cracked = cracked.union(perimeter.lines)
            thinnest = depths[shapely.intersects(self._regions, cracked)].min(initial=depth)
            cone = self._cone(place, around, perimeter, linked, face, float(thinnest), offset)
            if place.walls is not None:
                # Further out, more of what goes to the wall crosses the perimeter than reaches its end.
                through = self._through(place, perimeter.whole)
                force = max(force, through, key=lambda each: float(self.forces.most(each[0])))
            yield self._ring(place, around, cone, force)

    def _perimeters(self, place: Place, around: _Around, offset: float, depth: float) -> list[Perimeter]:
        plan = self.forces.plan
        surroundings = self._surroundings
        shape = self.rules.shape(depth, place.part(plan).thickness or 0)
        if place.walls is None:
            longest = np.inf if around.is_outer or place.joined else self.rules.longest * depth
            found = surroundings.perimeters(around.footprint, offset * depth, shape, longest)
        else:
            step = around.footprint.hausdorff_distance(place.footprint) / np.sqrt(2)
            perimeter = surroundings.round_a_wall(place.footprint, place.walls, offset * depth + step, shape)
            found = [perimeter] if surroundings.has_length(perimeter) else []
        for index, perimeter in enumerate(found):
            if perimeter.length < 100 * plan.tolerance:  # The openings' shadows leave nothing.
                speck = shapely.Point(perimeter.samples[0][0]).buffer(depth / 100)
                found[index] = replace(perimeter, lines=perimeter.whole.intersection(speck))
        return found

    def _cone(
        self,
        place: Place,
        around: _Around,
        perimeter: Perimeter,
        linked: list[Part],
        face: int,
        depth: float,
        offset: float,
    ) -> PunchingSection:
        plan = self.forces.plan
        own = place.part(plan)
        band = around.footprint.buffer(_STEEL_WIDTH * depth)
        if around.is_outer:
            band = band.difference(around.footprint)
        weights = shapely.area(shapely.intersection(self._regions, band))
        bars = np.average(
            [(part.bottom, part.top)[face].area for part in plan.parts], axis=0, weights=weights
        )
        near = [part for part in linked if part.region.dwithin(around.footprint, ZONE * depth)]
        counted = [] if around.is_links else [(part.region, part.links.ratio) for part in near]
        if around.is_links and self.rules.mechanical:
            # The crack outside the links starts at their ends, inside the cover.
            depth -= (own.thickness or 0) - own.depth(1 - face)
        return PunchingSection(
            perimeter=perimeter,
            footprint=around.footprint,
            force=np.zeros(1),
            acts_at=place.centre[None],
            depth=depth,
            thickness=own.thickness or 0,
            face=face,
            ratio=float(np.sqrt(bars.prod()) / depth),
            links=max((part.links for part in near), default=Links()),
            link_area=partial(link_area, counted, around.footprint),
            is_column=bool(place.columns),
            is_wall=place.walls is not None,
            beyond=around.is_outer,
            reach=max(self._reach(place, face), offset * depth) if self.rules.mechanical else 0.0,
            of_bending=np.zeros(1),
            offset=offset,
        )

    def _ring(self, place: Place, around: _Around, cone: PunchingSection, force: Floats) -> Ring:
        forces = self.forces
        beams = BeamsShare(0 * force)
        if place.columns:
            beams = share_of_beams(forces, self.rules, place)
        least = 0 * force[0]
        if self.rules.mechanical and not beams.width:
            share = sum(self.in_bending.shares.get(column.name, 0.0) for column in place.columns)
            least = share * self._whole_loads
        at_bending = forces.fullest @ [1, self.in_bending.load_factor]
        return Ring(
            rules=self.rules,
            forces=forces,
            name=around.name,
            place=place,
            outside_links=around.is_links,
            cone=cone,
            force=force,
            relief=self._relief(place, cone),
            beams=beams,
            least=least,
            in_bending=float(max(abs(at_bending @ force[0]), at_bending @ least)),
            taken=np.ones(len(forces.options), dtype=bool),
        )

    @cached_property
    def _whole_loads(self) -> Floats:
        """(sets,)."""
        response = self.forces.response
        return np.asarray(np.array([load.total for load in response.plan.loads]) @ response.sets)

    @cached_property
    def _is_concentrated(self) -> np.ndarray:
        return np.array([load.concentrated for load in self.forces.response.plan.loads])

    def _force(self, place: Place) -> Floats:
        """(3, sets): the force of a place, upward for a support, and its moments about the centre."""
        response = self.forces.response
        if place.is_load:
            return response.loads_on(place.footprint, place.centre, self._is_concentrated)
        if place.walls is not None:
            offset = _AT_THE_FACE * place.depth(self.forces.plan)
            face = self._surroundings.round_a_wall(place.footprint, place.walls, offset, Shape())
            return self._through(place, face.whole)
        force = response.from_the_slab([column.name for column in place.columns], place.centre)
        # A force or a wall that stands on a column does not pass through the slab.
        is_spread = np.array([load.kind == "area" for load in response.plan.loads]) & ~self._is_concentrated
        for column in place.columns:
            if column.footprint is not None:
                force[0] += response.loads_on(column.footprint, place.centre, is_spread)[0]
        return force

    def _through(self, place: Place, lines: BaseGeometry) -> Floats:
        """(3, sets): the force toward the end of a wall, across some lines round it."""
        pieces = segments(lines.segmentize(place.depth(self.forces.plan) / 50))
        middles = pieces.mean(axis=1)
        normals = turned(pieces[:, 1] - pieces[:, 0])
        to_wall = shapely.get_coordinates(shapely.shortest_line(place.footprint, shapely.points(middles)))
        normals *= np.sign(np.sum(normals * (middles - to_wall[::2]), axis=1))[:, None]
        force = np.einsum("pi,pis->s", normals, self.forces.response.at(middles)[1])
        return np.outer([1, 0, 0], force)

    def _relief(self, place: Place, cone: PunchingSection) -> Floats:
        """(sets,): what the ground and the loads inside a perimeter take off the force through it.

        A code gives a column nothing for the loads close round it.
        """
        response = self.forces.response
        inside = cone.perimeter.inside
        if place.walls is not None:
            return np.zeros(response.sets.shape[1])
        is_on_ground = any(ground.area.intersects(inside) for ground in response.plan.ground)
        pushed = response.ground_on(*lumped(inside, _GROUND_SAMPLES)) if is_on_ground else 0.0
        if place.is_load:
            pressed = response.loads_on(inside, place.centre, ~self._is_concentrated)[0]
            return np.asarray(pushed - pressed * (is_on_ground or self.rules.mechanical or cone.beyond))
        heads = shapely.union_all([column.footprint for column in place.columns if column.footprint])
        is_spread = np.array([load.kind == "area" for load in response.plan.loads]) & ~self._is_concentrated
        if self.rules.mechanical or cone.beyond:
            pressed = response.loads_on(inside.difference(heads), place.centre)[0]
            pressed += response.loads_on(heads, place.centre, is_spread)[0]
        else:
            close = cone.footprint.convex_hull.buffer(1.01 * cone.offset * cone.depth, join_style="mitre")
            pressed = response.loads_on(inside.difference(close), place.centre, is_spread)[0]
        return np.asarray(pressed - pushed)

    def _reach(self, place: Place, face: int) -> float:
        """How far along the bars the radial moment vanishes, or the slab ends."""
        plan: Plan = self.forces.plan
        centre = place.centre
        bars = place.part(plan).directions[face]
        directions = np.vstack([bars, -bars])
        rays = shapely.linestrings(centre + np.stack([0 * directions, 2 * plan.extent * directions], axis=1))
        on_slab = shapely.intersection(rays, plan.outline.union(place.footprint))
        ends = [
            min(shapely.get_parts(each), key=shapely.Point(centre).distance).length if each.length else 0.0
            for each in on_slab
        ]
        starts = np.minimum(shapely.length(shapely.intersection(rays, place.footprint.convex_hull)), ends)
        radii = starts[:, None] + np.outer(np.subtract(ends, starts), _RAY.clip(1e-3, 0.999))
        points = centre + radii[..., None] * directions[:, None]
        moments = self.forces.response.at(points.reshape(-1, 2))[0] @ self.forces.fullest.sum(axis=1)
        radial = (1 - 2 * face) * np.einsum(
            "ri,rj,rpij->rp", directions, directions, moments.reshape(4, -1, 2, 2)
        )
        turned_over = (radial <= 0) & shapely.contains_xy(plan.region, points[..., 0], points[..., 1])
        last = turned_over.argmax(axis=1)[:, None] - [1, 0]
        near, far = np.take_along_axis(radii, last.clip(0), axis=1).T
        before, after = np.take_along_axis(radial, last.clip(0), axis=1).T
        vanishes = near + (far - near) * before.clip(0) / np.maximum(before - after, 1e-300)
        reach = np.where(turned_over.any(axis=1), vanishes, ends)
        by_direction = reach.reshape(2, 2).max(axis=0)
        return float(min(by_direction.max(), _LONGEST * by_direction.min()))
