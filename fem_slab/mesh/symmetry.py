"""Cutting a plan along its planes of symmetry.

The problems here are convex, so a symmetric slab has a symmetric answer, and a half or a quarter gives it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure import MIRROR, PlacedLoad, Plan, Support, shapes


@dataclass(frozen=True)
class Mirror:
    """The plane x = `at` (axis 0) or y = `at` (axis 1)."""

    axis: int
    at: float

    def reflect(self, points: Floats) -> Floats:
        """The images of (..., 2 or 3) points."""
        images = np.array(points, dtype=float)
        images[..., self.axis] = 2 * self.at - images[..., self.axis]
        return images


@lru_cache(maxsize=4)
def fold(plan: Plan) -> tuple[Plan, tuple[Mirror, ...]]:
    """The low side of each mirror plane, with a mirror support along the cut, and those planes.

    A mesh file's own triangles stay whole.
    """
    x0, y0, x1, y1 = plan.outline.bounds
    candidates = () if plan.given_mesh else (Mirror(0, (x0 + x1) / 2), Mirror(1, (y0 + y1) / 2))
    mirrors = tuple(mirror for mirror in candidates if _is_symmetric(plan, mirror))
    for mirror in mirrors:
        plan = halve(plan, mirror)
    return plan, mirrors


def unfold_points(points: Floats, mirrors: tuple[Mirror, ...]) -> Floats:
    """The points followed by their images, doubling once for each mirror."""
    for mirror in mirrors:
        points = np.concatenate([points, mirror.reflect(points)])
    return points


def _is_symmetric(plan: Plan, mirror: Mirror) -> bool:
    def image(geometry: BaseGeometry) -> BaseGeometry:
        return shapely.transform(geometry, mirror.reflect)

    def same(first: BaseGeometry, second: BaseGeometry) -> bool:
        margin = plan.tolerance
        if not np.abs(np.subtract(first.bounds, second.bounds)).max() <= margin:
            return False
        if shapely.equals_exact(first, second, margin / 2, normalize=True):
            return True
        return bool(first.buffer(margin).covers(second) and second.buffer(margin).covers(first))

    alike: dict[object, list[BaseGeometry]] = {"outline": [plan.outline], "region": [plan.region]}
    for support in plan.supports:
        alike.setdefault((support.restraint, support.inner, support.is_point()), []).append(support.geometry)
    for part in plan.parts:
        alike.setdefault((part.section, part.links), []).append(part.region)
    for ground in plan.ground:
        alike.setdefault((ground.bearing, ground.modulus), []).append(ground.area)
    for area, factor in plan.punching_zones:
        alike.setdefault(("zone", round(factor, 4)), []).append(area)
    if any(part.directions.prod(axis=2).any() for part in plan.parts) or not _beams_allow(plan, mirror):
        return False
    heads = [each.footprint for each in plan.supports if each.tilts()]
    if not all(any(same(image(head), other) for other in heads) for head in heads):
        return False
    if not all(same(whole, image(whole)) for whole in map(shapely.union_all, alike.values())):
        return False
    # Loads add up where they overlap, so each needs a partner of its own.
    unmatched = list(plan.loads)
    for load in plan.loads:
        key, wanted = (load.kind, load.intensity, load.constant, load.case), image(load.geometry)
        for other in unmatched:
            if (other.kind, other.intensity, other.constant, other.case) == key and same(
                other.geometry, wanted
            ):
                unmatched.remove(other)
                break
    return not unmatched


def _beams_allow(plan: Plan, mirror: Mirror) -> bool:
    """Whether each beam has an image, and any that meets the plane lies in it or runs squarely through."""
    near = plan.tolerance
    for beam in plan.beams:
        twins = [
            each.ends
            for each in plan.beams
            if (each.sagging, each.hogging, each.size) == (beam.sagging, beam.hogging, beam.size)
        ]
        image, offsets = mirror.reflect(beam.ends), beam.ends[:, mirror.axis] - mirror.at
        if not any(np.allclose(ends, image[::turn], rtol=0, atol=near) for ends in twins for turn in (1, -1)):
            return False
        on_plane = np.abs(offsets) <= near
        if on_plane.sum() == 1 and plan.region.dwithin(shapely.Point(beam.ends[on_plane][0]), near):
            return False
        is_square = abs(offsets.sum()) <= near and np.ptp(beam.ends[:, 1 - mirror.axis]) <= near
        if offsets.prod() < 0 and not on_plane.any() and not is_square:
            return False
    return True


def halve(plan: Plan, mirror: Mirror) -> Plan:
    bounds = np.array(plan.outline.bounds) + plan.extent * np.array([-1, -1, 1, 1])
    bounds[2 + mirror.axis] = mirror.at
    half = shapely.box(*bounds)
    bounds[mirror.axis] = mirror.at
    plane = shapely.LineString(bounds.reshape(2, 2))
    near_half = half.buffer(plan.tolerance / 10, join_style="mitre")

    def cut(geometry: BaseGeometry) -> BaseGeometry:
        if geometry.area:
            return shapes.areas(geometry.intersection(half))
        kept = geometry.intersection(near_half)
        return shapes.lines(kept, plan.tolerance) if geometry.length else kept

    # A column keeps its whole footprint, which may reach over the plane.
    def is_halved(geometry: BaseGeometry | None) -> bool:
        return geometry is not None and bool(plane.dwithin(geometry.centroid, plan.tolerance))

    supports = []
    for support in plan.supports:
        share = 0.5 if is_halved(support.footprint) else 1.0
        whole = support.restraint
        restraint = replace(whole, moment=share * whole.moment, stiffness=share * whole.stiffness)
        supports.append(replace(support, geometry=cut(support.geometry), restraint=restraint))
    beams = []
    for beam in plan.beams:
        share = 0.5 if shapely.dwithin(plane, shapely.points(beam.ends), plan.tolerance).all() else 1.0
        shares = {key: share * getattr(beam, key) for key in ("sagging", "hogging", "inertia", "web")}
        size = beam.size and (share * beam.size[0], beam.size[1])
        beams.append(replace(beam, line=cut(beam.line), size=size, **shares))
    ground = [replace(each, area=cut(each.area)) for each in plan.ground]
    supports.append(
        Support("plane of symmetry", MIRROR, shapes.lines(plane.intersection(plan.region), plan.tolerance))
    )
    parts = [replace(part, region=cut(part.region)) for part in plan.parts]
    loads = [replace(load, geometry=cut(load.geometry)) for load in plan.loads]
    return replace(
        plan,
        outline=cut(plan.outline),
        folds=(*plan.folds, mirror.axis),
        beams=tuple(beam for beam in beams if not beam.line.is_empty),
        ground=tuple(each for each in ground if each.area.area > plan.tolerance * each.area.length),
        supports=tuple(support for support in supports if not support.geometry.is_empty),
        parts=tuple(part for part in parts if part.region.area > plan.tolerance * part.region.length),
        loads=tuple(share for load in loads for share in _shares(load, plane, plan.tolerance)),
    )


def _shares(load: PlacedLoad, plane: BaseGeometry, tolerance: float) -> Iterator[PlacedLoad]:
    """The load, with half the intensity on whatever of it lies in the plane."""
    if load.geometry.is_empty:
        return
    if load.kind != "line":
        on_plane = load.kind == "force" and plane.distance(load.geometry) <= tolerance
        yield replace(load, intensity=load.intensity / 2) if on_plane else load
        return
    pieces = shapes.segments(load.geometry)
    along = shapely.dwithin(plane, shapely.points(pieces), tolerance).all(axis=1)
    for chosen, share in ((along, 0.5), (~along, 1.0)):
        if chosen.any():
            yield replace(
                load, geometry=shapely.multilinestrings(pieces[chosen]), intensity=share * load.intensity
            )


@dataclass(frozen=True, eq=False)
class Symmetry:
    """A plan moved to the origin, where survey coordinates keep their digits, and folded on its mirrors."""

    origin: Floats  # (2,), in the user's coordinates
    whole: Plan
    folded: Plan
    mirrors: tuple[Mirror, ...]

    @classmethod
    def of(
        cls, plan: Plan, mirrors: tuple[Mirror, ...] | None = None, *, given_mesh: bool = False
    ) -> "Symmetry":
        """A plan's, with all its mirrors or with some of them that were found before.

        A mesh file's own triangles are left out, unless the `given_mesh` is wanted.
        """
        origin = np.array(plan.outline.bounds[:2])

        def moved(geometry: BaseGeometry | None) -> BaseGeometry:
            return shapely.transform(geometry, lambda points: points - origin)

        triangles = plan.given_mesh if given_mesh else None
        whole = replace(
            plan,
            outline=moved(plan.outline),
            beams=tuple(replace(each, line=moved(each.line)) for each in plan.beams),
            ground=tuple(replace(each, area=moved(each.area)) for each in plan.ground),
            supports=tuple(
                replace(support, geometry=moved(support.geometry), footprint=moved(support.footprint))
                for support in plan.supports
            ),
            parts=tuple(replace(part, region=moved(part.region)) for part in plan.parts),
            loads=tuple(replace(load, geometry=moved(load.geometry)) for load in plan.loads),
            punching_zones=tuple((moved(area), factor) for area, factor in plan.punching_zones),
            given_mesh=(triangles[0] - origin, triangles[1]) if triangles else None,
        )
        if mirrors is None:
            return cls(origin, whole, *fold(whole))
        return cls(origin, whole, reduce(halve, mirrors, whole), mirrors)

    @property
    def placed_mirrors(self) -> tuple[Mirror, ...]:
        """The mirrors in the user's coordinates."""
        return tuple(Mirror(each.axis, each.at + float(self.origin[each.axis])) for each in self.mirrors)
