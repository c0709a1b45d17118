"""One-way shear, on sections across the principal shear wherever that is worst."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.checks.finding import Finding
from fem_slab.checks.onset import Onset, judged_at, on_the_safe_side, onset
from fem_slab.checks.punching import outer_places
from fem_slab.codes.rules import Cut, ShearRules, cut_of, steel_across
from fem_slab.mesh.symmetry import unfold_points
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import Links, Plan, Support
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

    forces: ElasticForces
    points: Floats  # (sections, 2)
    ends: Floats  # (sections, 2, 2)
    part: Indices
    shear: Floats  # (sections, parts)
    moment: Floats
    steel: Floats  # (sections, bottom and top, 3): the depth, Σ As·cos² and Σ As·cos⁴
    links: Floats  # (sections,)

    @classmethod
    def of(cls, forces: ElasticForces, start: float, *, clear_of_loads: bool = False) -> "Sections":
        """From `start` effective depths beyond each support, and perhaps each load."""
        plan = forces.space.mesh.plan
        depths = np.array([min(part.depth(0), part.depth(1)) for part in plan.parts])
        points, part = _stations(forces, depths, start, clear_of_loads)
        _, shears, on_slab = forces.at(points)
        shears = shears * on_slab[:, None, None]
        # However small the variable loads are as given, their shear takes over as the load factor grows.
        mixes = [(1, 1)] if plan.loads_grow_alike else [(1, 1), (0, 1)]
        chosen = [_most_sheared(shears @ mix, part) for mix in mixes]
        kept, normals = map(np.concatenate, zip(*chosen, strict=True))
        points = points[kept]
        part = part[kept]

        # A section keeps its length beside an edge, by reaching further the other way.
        steps = ((np.arange(2 * _SAMPLES) + 0.5) / _SAMPLES - 1) * SPREAD
        steps = steps[np.argsort(np.abs(steps), kind="stable")]
        along = depths[part, None] * normals[:, ::-1] * [1, -1]
        samples = points[:, None] + steps[:, None] * along[:, None]
        moments, shears, on_slab = forces.at(samples)
        on_slab &= ~_beyond_a_line(forces.plan, points, samples)
        # A slab that is narrower than the samples lie apart has its section's middle alone.
        alone = ~on_slab.any(axis=1)
        moments[alone, 0], shears[alone, 0], on_slab[alone, 0] = forces.at(points[alone])
        used = on_slab & (np.cumsum(on_slab, axis=1) <= _SAMPLES)
        weights, across = used / used.sum(axis=1, keepdims=True), np.einsum("si,spic->spc", normals, shears)
        steel = steel_across(plan, part, normals)
        moment = _bending(plan, part, normals, np.einsum("sp,spijc->sijc", weights, moments), steel)
        reach = np.column_stack([np.where(used, steps, 0).min(axis=1), np.where(used, steps, 0).max(axis=1)])
        return cls(
            forces,
            points,
            points[:, None] + (reach + np.array([-1, 1]) * SPREAD / _SAMPLES / 2)[..., None] * along[:, None],
            part,
            np.einsum("sp,spc->sc", weights, across),
            moment,
            steel,
            np.array([each.links.ratio for each in plan.parts])[part],
        )

    def _cuts(self, constant: Floats, variable: Floats) -> Cut:
        """At (sections, n) factors on the two kinds of load."""
        shear = constant * self.shear[:, :1] + variable * self.shear[:, 1:]
        moment = constant * self.moment[:, :1] + variable * self.moment[:, 1:]
        return cut_of(np.abs(shear), moment, self.steel, self.links[:, None])

    def _usage(self, rules: ShearRules, constant: Floats, variable: Floats) -> Floats:
        cut = self._cuts(constant, variable)
        return np.asarray(cut.shear / rules.one_way(cut).value)

    def _judged(self, rules: ShearRules) -> Cut:
        factors = judged_at(partial(self._usage, rules), len(self.points), rules)
        return self._cuts(factors, factors)

    def onset(self, rules: ShearRules) -> Onset:
        """The load factors at which each section fails."""
        return onset(partial(self._usage, rules), len(self.points), rules)

    def utilisations(self, rules: ShearRules) -> Floats:
        """(sections,): under the loads as given."""
        resistances = rules.safe_share * rules.one_way(self._judged(rules)).value
        return np.asarray(np.abs(self.shear.sum(axis=1)) / resistances[:, 0])

    def chosen(self, which: Indices | Flags) -> "Sections":
        """Some of them."""
        arrays = ("points", "ends", "part", "shear", "moment", "steel", "links")
        return replace(self, **{name: getattr(self, name)[which] for name in arrays})

    def strengthened(self, steel: float, links: Links) -> "Sections":
        """The same with the bars multiplied, and with at least these links."""
        return replace(self, steel=self.steel * [1, steel, steel], links=np.maximum(self.links, links.ratio))

    def findings(self, rules: ShearRules) -> list[Finding]:
        """The sections that fail first and that are most used, beside each support and in each part."""
        factors = self.onset(rules)
        used = self.utilisations(rules)
        owners = np.array(self._beside())
        worst = set()
        for owner, part in set(zip(owners, self.part, strict=True)):
            own = np.flatnonzero((owners == owner) & (self.part == part))
            worst |= {own[values[own].argmin()] for values in (*factors, -used)}
        return [self.finding(rules, index) for index in sorted(worst)]

    def finding(self, rules: ShearRules, index: int) -> Finding:
        """That of one section, with its images in the mirrors."""
        section = self.chosen(np.array([index]))
        plan = self.forces.plan
        (owner,) = section._beside()
        x, y = self.points[index].tolist()
        point = plan.show.point((x, y), 2)
        factors = section.onset(rules)
        resistance = on_the_safe_side(rules.one_way(section._judged(rules)), rules)
        lines = shapely.multilinestrings(unfold_points(section.ends, self.forces.mirrors))
        return Finding(
            kind="shear",
            place=f"{owner} near {point}" if owner else f"the slab at {point}",
            at=(x, y),
            demand=float(abs(section.shear.sum())),
            resistance=resistance.value,
            unit="line load",
            clause=resistance.clause,
            formula=resistance.formula,
            terms=resistance.terms,
            load_factor=factors.breaks.item(),
            carried=factors.carried.item(),
            owner=owner,
            geometry=lines.intersection(plan.outline),
        )

    def _beside(self) -> list[str]:
        """The support or the beam that each section lies within its own length of, or else nothing."""
        plan = self.forces.plan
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


def _most_sheared(shear: Floats, part: Indices) -> tuple[Indices, Floats]:
    """Those of (points, 2) shears that could govern in their part, and their directions."""
    sizes = np.linalg.norm(shear, axis=1)
    peaks = np.zeros(part.max(initial=0) + 1)
    np.maximum.at(peaks, part, sizes)
    shares = sizes / np.maximum(peaks[part], 1e-300)
    kept = np.argsort(-shares)[: min((shares > _NEVER).sum(), _MOST_SECTIONS)]
    return kept, shear[kept] / sizes[kept, None]


def _stations(
    forces: ElasticForces, depths: Floats, start: float, clear_of_loads: bool
) -> tuple[Floats, Indices]:
    """(points, 2) and their parts: every element's centre, and rows along whatever makes the shear jump."""
    mesh, plan = forces.space.mesh, forces.plan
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
    jumps += [part.region.boundary for part in mesh.plan.parts]
    jumps += [ground.area.boundary for ground in plan.ground]
    steps = shapely.union_all(jumps).difference(mesh.plan.outline.boundary.buffer(plan.tolerance))
    close, far = _punching_areas(forces, clear_of_loads)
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
    beyond = np.zeros(samples.shape[:2], dtype=bool)
    near = shapely.intersects(lines, shapely.linestrings(samples[:, -2:]))
    paths = np.stack(np.broadcast_arrays(points[near, None], samples[near]), axis=2)
    beyond[near] = shapely.intersects(lines, shapely.linestrings(paths))
    return beyond


def _punching_areas(forces: ElasticForces, clear_of_loads: bool) -> tuple[BaseGeometry, BaseGeometry]:
    """Where the shear runs round a footprint: close to it, and then as far as a section is long.

    A footprint that takes up the slab's whole width has nothing to run round.
    """
    plan, close, far = forces.plan, [], []
    slab = Surroundings(plan).solid.difference(shapely.union_all(Surroundings(plan).holes))
    pieces = len(shapely.get_parts(slab))
    outers = [outer for place in forces.places for outer, _ in outer_places(plan, place)]
    for place in (*single_places(plan), *outers):
        depth, hull = place.depth(plan), place.footprint.convex_hull
        left = shapely.area(shapely.get_parts(slab.difference(hull.buffer(_PUNCHING * depth, quad_segs=4))))
        if place.walls is not None or (left > depth**2).sum() == pieces:
            corners = shapely.multipoints(shapely.get_coordinates(hull))
            close += [corners.buffer(_PUNCHING * depth, quad_segs=4)] * (clear_of_loads or not place.is_load)
            far.append(corners.buffer(SPREAD * depth, quad_segs=4))
    return shapely.union_all(close), shapely.union_all(far)
