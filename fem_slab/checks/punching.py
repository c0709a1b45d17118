"""Punching: each place on its control perimeter, and outside any drop panel or zone of links round it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.checks.finding import Finding
from fem_slab.checks.onset import judged_at, on_the_safe_side, onset
from fem_slab.codes.rules import PunchingSection, Resistance, ShearRules
from fem_slab.mesh.slab_mesh import lie_on
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import Links, PlacedLoad, Plan, Support
from fem_slab.structure.perimeters import Perimeter, Surroundings
from fem_slab.structure.punching import Place

_STEEL_WIDTH = 3  # effective depths round a footprint, over which its steel is averaged (EN 1992, 6.4.4)
_RAY = np.linspace(0, 1, 33) ** 2
_LONGEST = 2  # the reach in one direction over that in the other, as far as the Model Code 2010 goes


class BendingStrength(NamedTuple):
    """Where the slab fails in bending: the load factor, and each support's share of the whole load there."""

    load_factor: float
    shares: dict[str, float]


def outer_places(plan: Plan, place: Place) -> Iterator[tuple[Place, bool]]:
    """The drop panels and the zone of links round a place, and for each whether it is the links'.

    One that takes in another support as well is no cone's, and one-way sections guard its border.
    """
    own = place.part(plan)
    steps = sorted(
        {part.thickness or 0 for part in plan.parts if (part.thickness or 0) <= (own.thickness or 0)}
    )[1:]
    kinds = [([part for part in plan.parts if (part.thickness or 0) >= step], "drop panel") for step in steps]
    kinds += [([part for part in plan.parts if part.links.ratio], "links")] * bool(own.links.ratio)
    for parts, noun in kinds if place.walls is None and not place.joined else ():
        pieces = shapely.get_parts(
            shapely.union_all([part.region for part in parts]).buffer(plan.tolerance, join_style="mitre")
        )
        area = pieces[shapely.distance(pieces, place.footprint.centroid).argmin()]
        others = [each.geometry for each in plan.supports if each not in place.columns]
        if len(parts) < len(plan.parts) and not shapely.intersects(area, others).any():
            name = f"outside the {noun} of {place.name}"
            yield replace(place, name=name, footprint=area.intersection(plan.outline)), noun == "links"


@dataclass(frozen=True, eq=False)
class Ring:
    """One control perimeter of a place, by one set of rules."""

    rules: ShearRules
    name: str
    place: Place  # whose force it carries
    outside_links: bool
    cone: PunchingSection  # with no force yet
    force: Floats  # (3, parts): the place's force, and its moments about its centre
    relief: Floats  # (parts,): what acts against it inside the perimeter
    least: Floats  # (parts,): its share of the whole load in the plastic limit, which it is not below
    in_bending: float  # its force when the slab fails in bending

    def gross(self, weights: Floats) -> Floats:
        """The place's own force, at (n, parts) factors on the constant and on the variable loads."""
        return np.asarray(np.maximum(np.abs(weights @ self.force[0]), weights @ self.least))

    def _loaded(self, constant: Floats, variable: Floats) -> PunchingSection:
        weights = np.column_stack([constant.ravel(), variable.ravel()])
        moments = weights @ self.force[1:].T
        sign = np.where(weights @ self.force[0] < 0, -1, 1)
        # A column with a moment and next to no force still shears the slab round it.
        by_moment = 1e-3 * np.linalg.norm(moments, axis=1) / self.cone.depth + 1e-9
        gross = np.maximum(self.gross(weights), by_moment)
        net = np.maximum(gross - sign * (weights @ self.relief), 1e-3 * gross)
        acts_at = self.cone.acts_at + sign[:, None] * moments / net[:, None]
        of_bending = np.minimum(gross / max(self.in_bending, 1e-9), 1)
        return replace(self.cone, force=net, acts_at=acts_at, of_bending=of_bending)

    def _usage(self, constant: Floats, variable: Floats) -> Floats:
        cone = self._loaded(constant, variable)
        return np.max([cone.force / way.value for way in self.rules.punching(cone)], axis=0)[None]

    @cached_property
    def _resistance(self) -> Resistance:
        """By the weakest way to fail."""
        factor = judged_at(self._usage, 1, self.rules)
        ways = self.rules.punching(self._loaded(factor, factor))
        return on_the_safe_side(min(ways, key=lambda way: float(np.min(way.value))), self.rules)

    @property
    def _demand(self) -> float:
        return self._loaded(np.ones(1), np.ones(1)).force.item()

    @property
    def utilisation(self) -> float:
        """Under the loads as given."""
        return float(self._demand / self._resistance.value)

    def finding(self) -> Finding:
        """Under the loads as given."""
        factors = onset(self._usage, 1, self.rules)
        x, y = self.place.centre.tolist()
        return Finding(
            kind="punching",
            place=self.name,
            at=(x, y),
            demand=self._demand,
            resistance=self._resistance.value,
            unit="force",
            clause=self._resistance.clause,
            formula=self._resistance.formula,
            terms=self._resistance.terms,
            load_factor=factors.breaks.item(),
            carried=factors.carried.item(),
            owner=self.name,
            geometry=self.cone.perimeter.lines,
        )

    def strengthened(self, steel: float, links: Links, outline: BaseGeometry) -> "Ring":
        """The same with the slab's bars multiplied, and with at least these links within its `outline`."""
        cone = replace(self.cone, ratio=steel * self.cone.ratio)
        if links.ratio:
            area = partial(_link_area, [(outline, links.ratio)], cone.footprint)
            cone = replace(cone, links=links, link_area=area)
        return replace(self, cone=cone, in_bending=steel * self.in_bending)


@dataclass(frozen=True, eq=False)
class Punching:
    """The rings of a slab."""

    forces: ElasticForces
    in_bending: BendingStrength = field(default_factory=lambda: BendingStrength(1.0, {}))

    @cached_property
    def _around(self) -> Surroundings:
        return Surroundings(self.forces.plan)

    def rings(self, rules: ShearRules) -> list[Ring]:
        """Each whose perimeter has any length on the slab."""
        rings = []
        for place in self.forces.places:
            rings.append(self.ring(rules, place, place))
            for outer, links in outer_places(self.forces.plan, place):
                rings.append(self.ring(rules, place, outer, links=links))
        return [ring for ring in rings if ring]

    def ring(self, rules: ShearRules, place: Place, outer: Place, *, links: bool = False) -> Ring | None:
        """That round a place itself, or round an `outer` footprint, which may be that of its `links`."""
        plan, force, beyond = self.forces.plan, self._force(place), outer is not place
        face = int(not place.is_load and force[0].sum() >= 0)
        regions = np.array([part.region for part in plan.parts])
        depths = np.array([part.depth(face) for part in plan.parts])
        beside = outer.footprint.buffer(100 * plan.tolerance).boundary if beyond else place.footprint.centroid
        distances = shapely.distance(regions, beside)
        depth = depths[distances <= distances.min() + plan.tolerance].min()
        thickness = place.part(plan).thickness or 0
        offset = (rules.beyond_links if links else rules.offset) * depth
        shadows = rules.shadows(depth, thickness)
        if place.walls is not None:
            reach = offset + outer.footprint.hausdorff_distance(place.footprint)
            perimeter = self._around.round_a_wall(
                place.footprint, place.walls, reach, square=rules.square, shadows=shadows
            )
        else:
            longest = np.inf if beyond or place.joined else rules.longest * depth
            perimeter = self._around.perimeter(
                outer.footprint, offset, square=rules.square, shadows=shadows, longest=longest
            )
        if not perimeter.whole.intersects(plan.outline) or perimeter.whole.length < 100 * plan.tolerance:
            return None
        if perimeter.length < 100 * plan.tolerance:  # The openings' shadows leave nothing.
            speck = shapely.Point(perimeter.samples[0][0]).buffer(depth / 100)
            perimeter = replace(perimeter, lines=perimeter.whole.intersection(speck))
        # The thinnest slab that the perimeter cuts counts all round it.
        depth = min(depth, depths[shapely.intersects(regions, perimeter.lines)].min(initial=np.inf))
        band = outer.footprint.buffer(_STEEL_WIDTH * depth)
        if beyond:
            band = band.difference(outer.footprint)
        weights = shapely.area(shapely.intersection(regions, band))
        bars = [(part.bottom, part.top)[face].area for part in plan.parts]
        areas = np.average(bars, axis=0, weights=weights)
        linked = [(part.region, part.links.ratio) for part in plan.parts if part.links.ratio and not links]
        if links and rules.mechanical:  # The crack outside the links starts at their ends, inside the cover.
            depth -= thickness - place.part(plan).depth(1 - face)
        cone = PunchingSection(
            perimeter=perimeter,
            footprint=outer.footprint,
            force=np.zeros(1),
            acts_at=place.centre[None],
            depth=float(depth),
            thickness=thickness,
            ratio=float(np.sqrt(areas.prod()) / depth),
            links=place.part(plan).links,
            link_area=partial(_link_area, linked, outer.footprint),
            is_column=bool(place.columns),
            is_wall=place.walls is not None,
            beyond=beyond,
            reach=max(self._reach(place, face), offset) if rules.mechanical else 0.0,
            of_bending=np.zeros(1),
        )
        share = sum(self.in_bending.shares.get(each.name, 0.0) for each in place.columns)
        relief = self._relief(place, perimeter, loads=rules.mechanical or beyond)
        constant = plan.total_load(0)
        least = share * np.array([constant, plan.total_load(1) - constant])
        at_bending = np.array([1, self.in_bending.load_factor])
        in_bending = float(max(abs(at_bending @ force[0]), at_bending @ least))
        return Ring(rules, outer.name, place, links, cone, force, relief, least, in_bending)

    def _force(self, place: Place) -> Floats:
        """(3, parts): the force of a place, upward for a support, and its moments about the centre."""
        plan = self.forces.plan
        if place.is_load:
            concentrated = [load for load in plan.loads if load.concentrated]
            return _resultant(concentrated, place.footprint, place.centre)
        points, forces, ground = self.forces.nodes
        if place.walls is not None:
            # A node stands for a length of wall, so those near the cut count in part.
            depth = place.depth(plan)
            near = place.footprint.buffer(depth)
            rest = place.walls.intersection(near).difference(place.footprint.buffer(10 * plan.tolerance))
            inside = shapely.distance(place.footprint, shapely.points(points))
            outside = shapely.distance(rest or near.boundary, shapely.points(points))
            on_wall = lie_on(points, plan.held_along(Support.is_edge, Support.is_wall), plan.tolerance)
            shares = np.clip(0.5 + (outside - inside) / depth, 0, 1) * (on_wall & (inside < depth))
            return np.outer([1, 0, 0], shares @ forces[:, 0])
        columns = shapely.union_all([column.geometry for column in place.columns])
        own = lie_on(points, columns, plan.tolerance) & ~ground
        moments = (points[own] - place.centre).T @ forces[own, 0]
        if any(column.footprint for column in place.columns):
            moments += forces[own, 1:].sum(axis=0)
        return np.vstack([sum(self.forces.reactions[each.name] for each in place.columns), moments])

    def _relief(self, place: Place, perimeter: Perimeter, *, loads: bool) -> Floats:
        """(parts,): the ground's push inside the perimeter of a load, and perhaps the `loads` inside any."""
        plan, (points, forces, ground) = self.forces.plan, self.forces.nodes
        pushed = forces[ground & shapely.contains_xy(perimeter.inside, *points.T), 0].sum(axis=0)
        others = [load for load in plan.loads if loads and not (place.is_load and load.concentrated)]
        pressed = _resultant(others if place.walls is None else [], perimeter.inside, place.centre)[0]
        return np.asarray(pushed - pressed if place.is_load else pressed - pushed)

    def _reach(self, place: Place, face: int) -> float:
        """How far along the bars the radial moment vanishes, or the slab ends."""
        plan, centre = self.forces.plan, place.centre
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
        moments, _, seen = self.forces.at(centre + radii[..., None] * directions[:, None])
        radial = (1 - 2 * face) * np.einsum("ri,rj,rpijc->rp", directions, directions, moments)
        turned = (radial <= 0) & seen
        last = turned.argmax(axis=1)[:, None] - [1, 0]
        near, far = np.take_along_axis(radii, last.clip(0), axis=1).T
        before, after = np.take_along_axis(radial, last.clip(0), axis=1).T
        vanishes = near + (far - near) * before.clip(0) / np.maximum(before - after, 1e-300)
        reach = np.where(turned.any(axis=1), vanishes, ends)
        by_direction = reach.reshape(2, 2).max(axis=0)
        return float(min(by_direction.max(), _LONGEST * by_direction.min()))


def _resultant(loads: list[PlacedLoad], area: BaseGeometry, centre: Floats) -> Floats:
    """(3, parts): the force of some loads on an area, and its moments about a centre."""
    found = np.zeros((3, 2))
    for load in loads:
        if not (inside := load.geometry.intersection(area)).is_empty:
            found[:, int(not load.constant)] += replace(load, geometry=inside).total * np.append(
                1, inside.centroid.coords[0] - centre
            )
    return found


def _link_area(
    linked: list[tuple[BaseGeometry, float]], footprint: BaseGeometry, inner: float, outer: float
) -> float:
    if not linked:
        return 0.0
    band = footprint.convex_hull.buffer(outer).difference(footprint.convex_hull.buffer(inner))
    return float(sum(ratio * band.intersection(region).area for region, ratio in linked))
