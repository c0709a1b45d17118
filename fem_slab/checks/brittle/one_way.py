"""One-way shear, on sections across the principal shear wherever that is worst."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.checks.brittle.demand import Demand
from fem_slab.checks.brittle.findings import Finding, first_failure
from fem_slab.checks.brittle.punching import outer_places
from fem_slab.codes.rules import Cut, ShearRules, cut_of, steel_across
from fem_slab.mesh.symmetry import unfold_points
from fem_slab.structure import Plan, Support
from fem_slab.structure.perimeters import Surroundings
from fem_slab.structure.punching import single_places
from fem_slab.structure.shapes import segments

SPREAD = 4
"""In effective depths: the length of a section, along which its forces are averaged."""
_PUNCHING = 2  # effective depths from a footprint, within which the slab punches instead
_SAMPLES, _MOST_STATIONS, _MOST_SECTIONS = 8, 3000, 1200
_NEVER = 0.2  # of a part's largest shear: no section with less can govern
_NUDGE = 1e-3  # of an effective depth


@dataclass(frozen=True, eq=False)
class Sections:
    """Those of the folded plan. Forces have a constant and a variable part, and steel has the two faces."""

    demand: Demand
    points: Floats  # (sections, 2)
    ends: Floats  # (sections, 2, 2)
    part: Indices
    shear: Floats  # (sections, parts)
    moment: Floats
    steel: Floats  # (sections, bottom and top, 3): the depth, Σ As·cos² and Σ As·cos⁴
    links: Floats  # (sections,)

    @classmethod
    def of(cls, demand: Demand, start: float, *, clear_of_loads: bool = False) -> "Sections":
        """From `start` effective depths beyond each support, and perhaps each load."""
        plan = demand.space.mesh.plan
        depths = np.array([min(part.depth(0), part.depth(1)) for part in plan.parts])
        points, part = _stations(demand, depths, start, clear_of_loads)
        _, shears, on_slab = demand.at(points)
        whole = shears.sum(axis=2)
        sizes, peaks = on_slab * np.linalg.norm(whole, axis=1), np.zeros(len(depths))
        np.maximum.at(peaks, part, sizes)
        shares = sizes / np.maximum(peaks[part], 1e-300)
        kept = np.argsort(-shares)[: min((shares > _NEVER).sum(), _MOST_SECTIONS)]
        points, part, normals = points[kept], part[kept], whole[kept] / sizes[kept, None]

        # A section keeps its length beside an edge, by reaching further the other way.
        steps = ((np.arange(2 * _SAMPLES) + 0.5) / _SAMPLES - 1) * SPREAD
        steps = steps[np.argsort(np.abs(steps), kind="stable")]
        along = depths[part, None] * normals[:, ::-1] * [1, -1]
        samples = points[:, None] + steps[:, None] * along[:, None]
        moments, shears, on_slab = demand.at(samples)
        on_slab &= ~_beyond_a_line(demand.plan, points, samples)
        # A slab that is narrower than the samples lie apart has its section's middle alone.
        alone = ~on_slab.any(axis=1)
        moments[alone, 0], shears[alone, 0], on_slab[alone, 0] = demand.at(points[alone])
        used = on_slab & (np.cumsum(on_slab, axis=1) <= _SAMPLES)
        weights, across = used / used.sum(axis=1, keepdims=True), np.einsum("si,spic->spc", normals, shears)
        steel = steel_across(plan, part, normals)
        moment = _bending(plan, part, normals, np.einsum("sp,spijc->sijc", weights, moments), steel)
        reach = np.column_stack([np.where(used, steps, 0).min(axis=1), np.where(used, steps, 0).max(axis=1)])
        return cls(
            demand,
            points,
            points[:, None] + (reach + np.array([-1, 1]) * SPREAD / _SAMPLES / 2)[..., None] * along[:, None],
            part,
            np.einsum("sp,spc->sc", weights, across),
            moment,
            steel,
            np.array([each.links.ratio for each in plan.parts])[part],
        )

    def cuts(self, factors: Floats, chosen: Indices | slice = slice(None)) -> Cut:
        """At (sections, factors)."""
        shear, moment = (each[chosen, :1] + factors * each[chosen, 1:] for each in (self.shear, self.moment))
        return cut_of(np.abs(shear), moment, self.steel[chosen], self.links[chosen, None])

    def load_factors(self, rules: ShearRules) -> Floats:
        """(sections,): at which each fails."""
        return first_failure(
            lambda factors: (cut := self.cuts(factors)).shear / rules.one_way(cut).value, len(self.points)
        )

    def utilisations(self, rules: ShearRules) -> Floats:
        """(sections,): under the loads as given."""
        given = self.cuts(np.ones((1, 1)))
        return np.asarray(given.shear / rules.one_way(given).value)[:, 0]

    def with_links(self, ratio: float) -> "Sections":
        """The same with at least this ratio of links everywhere."""
        return replace(self, links=np.maximum(self.links, ratio))

    def findings(self, rules: ShearRules) -> list[Finding]:
        """The section that fails first, and that which is most used, beside each support and in each part."""
        factors, used, names = self.load_factors(rules), self.utilisations(rules), self._beside()
        chosen = set()
        for key in set(zip(names, self.part.tolist(), strict=True)):
            own = np.flatnonzero((np.array(names) == key[0]) & (self.part == key[1]))
            chosen |= {own[factors[own].argmin()], own[used[own].argmax()]}
        return [self.finding(rules, index, factors[index], names[index]) for index in sorted(chosen)]

    def finding(self, rules: ShearRules, index: int, factor: float, beside: str | None = None) -> Finding:
        """That of one section, with its images in the mirrors."""
        cut, point = (
            self.cuts(np.ones((1, 1)), np.array([index])),
            self.demand.plan.show.point(self.points[index], 2),
        )
        beside = self._beside()[index] if beside is None else beside
        lines = shapely.multilinestrings(unfold_points(self.ends[index][None], self.demand.mirrors))
        place = f"{beside} near {point}" if beside else f"the slab at {point}"
        return Finding.of(
            "shear",
            place,
            cut.shear.item(),
            rules.one_way(cut),
            factor,
            lines.intersection(self.demand.plan.outline),
        )

    def _beside(self) -> list[str]:
        """The support or the beam that each section lies within its own length of, or else nothing."""
        plan = self.demand.plan
        names = [*(each.name for each in plan.supports), *(each.name for each in plan.beams)]
        shapes = [*(each.geometry for each in plan.supports), *(each.line for each in plan.beams)]
        if not shapes:
            return [""] * len(self.points)
        (_, nearest), distance = shapely.STRtree(shapes).query_nearest(
            shapely.points(self.points), return_distance=True, all_matches=False
        )
        return [
            names[index] if close else ""
            for index, close in zip(nearest, distance < SPREAD * self.steel[:, 0, 0], strict=True)
        ]


def _stations(demand: Demand, depths: Floats, start: float, clear_of_loads: bool) -> tuple[Floats, Indices]:
    """(points, 2) and their parts: every element's centre, and rows along whatever makes the shear jump."""
    mesh, plan = demand.space.mesh, demand.plan
    widths = [(each.geometry, each.thickness) for each in plan.supports if each.is_edge() or each.is_wall()]
    widths += [(beam.line, beam.size[0] if beam.size else 0.0) for beam in plan.beams]
    lines = shapely.union_all(
        [line.buffer(width / 2 + plan.tolerance / 100, cap_style="flat") for line, width in widths]
    )
    faces = [lines, *(each.footprint for each in plan.supports)]
    loads = [load.geometry for load in plan.loads if load.kind == "line" and not load.self_weight]
    loads += [each.footprint for each in single_places(plan) if each.is_load]
    kept_off = shapely.union_all([*faces, *loads] if clear_of_loads else faces)
    jumps = [
        load.geometry.boundary if load.kind == "area" else load.geometry
        for load in plan.loads
        if load.concentrated or load.kind == "line"
    ]
    steps = shapely.union_all(
        [
            *(part.region.boundary for part in mesh.plan.parts),
            *(each.area.boundary for each in plan.ground),
            *jumps,
        ]
    )
    steps = steps.difference(mesh.plan.outline.boundary.buffer(plan.tolerance))
    close, far = _punching_areas(demand, clear_of_loads)
    found = []
    for depth in np.unique(depths):
        rows = [
            shape.buffer((start + _NUDGE) * depth, quad_segs=2).boundary
            for shape in (kept_off, steps)
            if not shape.is_empty
        ]
        pieces = segments(
            shapely.get_parts(shapely.intersection(rows, mesh.plan.region.buffer(plan.tolerance)))
        )
        lengths = np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1)
        counts = np.ceil(lengths / max(depth, lengths.sum() / _MOST_STATIONS)).astype(int)
        piece = np.repeat(np.arange(len(pieces)), counts)
        share = (np.arange(len(piece)) - np.searchsorted(piece, piece) + 0.5) / counts[piece]
        points = np.vstack(
            [mesh.centres, pieces[piece, 0] + share[:, None] * (pieces[piece, 1] - pieces[piece, 0])]
        )
        # A load near a line support may shear the slab off that support instead of punching through.
        punching = far.difference(lines.buffer((start + 0.5) * depth, quad_segs=2)).union(close)
        clear = ~shapely.contains_xy(kept_off.buffer(start * depth, quad_segs=2).union(punching), *points.T)
        for index in np.flatnonzero(depths == depth):
            own = points[clear & shapely.contains_xy(mesh.plan.parts[index].region, *points.T)]
            found.append((own, np.full(len(own), index)))
    points, part = map(np.concatenate, zip(*found, strict=True))
    return points, part


def _bending(plan: Plan, part: Indices, normals: Floats, moments: Floats, steel: Floats) -> Floats:
    """(sections, parts): the moment across each, from (sections, 2, 2, parts) tensors.

    A face without bars cannot hold the twisting that the elastic plate finds, so there that is left out.
    """
    whole = np.einsum("si,sj,sijc->sc", normals, normals, moments)
    bars = np.array([each.bottom.directions for each in plan.parts])[part]
    shares = np.einsum("sbi,si->sb", bars, normals) ** 2
    along_bars = np.einsum(
        "sb,sbi,sbj,sijc->sc", shares / shares.sum(axis=1, keepdims=True), bars, bars, moments
    )
    bare = steel[np.arange(len(part)), (whole.sum(axis=1) < 0).astype(int), 1] == 0
    return np.where(bare[:, None], along_bars, whole)


def _beyond_a_line(plan: Plan, points: Floats, samples: Floats) -> Flags:
    """Which samples a wall, a beam or a line load parts from their section's middle."""
    loads = [load.geometry for load in plan.loads if load.kind == "line"]
    lines = shapely.union_all([plan.held_along(Support.is_wall), *(each.line for each in plan.beams), *loads])
    shapely.prepare(lines)
    beyond, near = (
        np.zeros(samples.shape[:2], dtype=bool),
        shapely.intersects(lines, shapely.linestrings(samples[:, -2:])),
    )
    paths = np.stack(np.broadcast_arrays(points[near, None], samples[near]), axis=2)
    beyond[near] = shapely.intersects(lines, shapely.linestrings(paths))
    return beyond


def _punching_areas(demand: Demand, clear_of_loads: bool) -> tuple[BaseGeometry, BaseGeometry]:
    """Where the shear runs round a footprint: close to it, and then as far as a section is long.

    A footprint that takes up the slab's whole width has nothing to run round.
    """
    plan, close, far = demand.plan, [], []
    slab = Surroundings(plan).solid.difference(shapely.union_all(Surroundings(plan).holes))
    pieces = len(shapely.get_parts(slab))
    for place in (
        *single_places(plan),
        *(outer for each in demand.places for outer, _ in outer_places(plan, each)),
    ):
        depth, hull = place.depth(plan), place.footprint.convex_hull
        left = shapely.area(shapely.get_parts(slab.difference(hull.buffer(_PUNCHING * depth, quad_segs=4))))
        if place.walls is not None or (left > depth**2).sum() == pieces:
            corners = shapely.multipoints(shapely.get_coordinates(hull))
            close += [corners.buffer(_PUNCHING * depth, quad_segs=4)] * (clear_of_loads or not place.is_load)
            far.append(corners.buffer(SPREAD * depth, quad_segs=4))
    return shapely.union_all(close), shapely.union_all(far)
