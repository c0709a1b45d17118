"""The slab's sections in one-way shear, with the forces across them and the steel in them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.arrays import Floats, Indices
from fem_slab.checks.sections import Sections
from fem_slab.checks.stations import SPREAD, Site, Stations, furthest
from fem_slab.checks.stretched import HARDLY_STRETCHED
from fem_slab.codes.rules import NEXT_TO_NO_STEEL, steel_across
from fem_slab.mesh.symmetry import unfold_points
from fem_slab.structure import Plan
from fem_slab.structure.bearers import local_loads
from fem_slab.structure.punching import parts_at
from fem_slab.structure.rays import Obstacles, turned

_SHORT, _LONG = 12, 48  # the samples along a section
_CROWDING = 2  # the power with which a long one's gather toward its middle, where its shear is


class Cuts(NamedTuple):
    """Straight lines, each with the points at which it is read and their weights."""

    ends: Floats  # (lines, 2, 2)
    samples: Floats  # (lines, samples, 2)
    weights: Floats  # (lines, samples)

    @classmethod
    def of(cls, stations: Stations, obstacles: Obstacles, count: int, power: float = 1.0) -> "Cuts":
        """One that something cuts short keeps its length by reaching further the other way."""
        along = turned(stations.normals)
        length = stations.reach.sum(axis=1)
        left, right = (obstacles.reach(stations.points, way, length) for way in (along, -along))
        reach = np.column_stack(
            [np.minimum(left, stations.reach[:, 0]), np.minimum(right, stations.reach[:, 1])]
        )
        if power == 1:
            reach = np.minimum(np.column_stack([left, right]), length[:, None] - reach[:, ::-1])
        borders = np.linspace(0, 1, count // 2 + 1) ** power
        middles = (borders[1:] + borders[:-1]) / 2
        offsets = np.hstack([np.outer(reach[:, 0], middles), np.outer(-reach[:, 1], middles)])
        lengths = np.hstack([np.outer(side, np.diff(borders)) for side in reach.T])
        points = stations.points[:, None]
        ends = points + (reach * [1, -1])[..., None] * along[:, None]
        samples = points + offsets[..., None] * along[:, None]
        return cls(ends, samples, lengths / lengths.sum(axis=1, keepdims=True))

    def mean(self, values: Floats) -> Floats:
        """(lines, ...): the mean of (lines × samples, ...) values along each."""
        return np.asarray(
            np.einsum("lp,lp...->l...", self.weights, values.reshape(*self.weights.shape, *values.shape[1:]))
        )


def slab_sections(site: Site) -> Sections:
    """All of them."""
    stations = Stations.joined(
        [site.beside_supports(), site.beside_loads(), site.elsewhere(), site.across_the_width()]
    )
    part = parts_at(site.plan, stations.points)
    is_long = stations.reach.sum(axis=1) > 1.001 * SPREAD * site.depths[part]
    short = stations.chosen(~is_long)
    long = stations.chosen(is_long)
    read = [
        _read(site, short, Cuts.of(short, site.obstacles, _SHORT)),
        _read(site, long, Cuts.of(long, site.obstacles, _LONG, _CROWDING)),
    ]
    arrays = {name: np.concatenate([each[name] for each in read]) for name in read[0]}
    steel = arrays["steel"]
    depths = np.where(steel[:, 1, 1] > steel[:, 0, 1], steel[:, 1, 0], steel[:, 0, 0])
    counted = _counted(site, arrays["points"][:, 0], arrays["owners"][:, 0], depths)
    return _past_slight_moments(Sections.at_their_worst(site.forces, site.rules, counted, **arrays))


def _past_slight_moments(sections: Sections) -> Sections:
    """A face with next to no bars is passed over where it is hardly stretched, as least steel does too."""
    moments = np.abs(sections.moment.sum(axis=1))
    depths, areas, _ = sections.steel.transpose(2, 0, 1)
    is_passed = (areas < NEXT_TO_NO_STEEL * depths) & (areas < areas[:, ::-1])
    is_passed &= (moments < HARDLY_STRETCHED * moments.max(initial=0))[:, None]
    return replace(sections, steel=np.where(is_passed[..., None], sections.steel[:, ::-1], sections.steel))


def _read(site: Site, stations: Stations, cuts: Cuts) -> dict[str, np.ndarray]:
    plan = site.plan
    response = site.forces.response
    normals = stations.normals
    part = parts_at(plan, stations.points)
    moments, shears = response.mean(cuts.samples, cuts.weights)
    sampled = parts_at(plan, cuts.samples.reshape(-1, 2))
    steel = cuts.mean(steel_across(plan, sampled, np.repeat(normals, cuts.weights.shape[1], axis=0)))
    links = [
        site.rules.counted(each.links, depth, each.thickness or 0, punching=False).ratio
        for each, depth in zip(plan.parts, site.depths, strict=True)
    ]
    images = 2 ** len(response.mirrors)
    points = unfold_points(stations.points, response.mirrors)
    owners = _owners(site, points, np.tile(site.depths[part], images))
    return {
        "points": points.reshape(images, len(part), 2).swapaxes(0, 1),
        "ends": unfold_points(cuts.ends, response.mirrors).reshape(images, len(part), 2, 2).swapaxes(0, 1),
        "owners": owners.reshape(images, len(part)).T,
        "part": part,
        "whole": np.einsum("si,sic->sc", normals, shears),
        "moment": _bending(plan, part, normals, moments, steel, site.forces.fullest.sum(axis=1)),
        "steel": steel,
        "links": cuts.mean(np.array(links)[sampled]),
    }


def _owners(site: Site, points: Floats, depths: Floats) -> np.ndarray:
    """The support that each section lies within its own length of, or else such a load, or else nothing."""
    loads = [(load.name, load.geometry) for load in local_loads(site.plan)]
    supports = [(bearer.name, bearer.shape) for bearer in site.bearers]
    owners = np.full(len(points), "", dtype=object)
    for named in filter(None, (loads, supports)):
        names, shapes = zip(*named, strict=True)
        (point, nearest), distance = shapely.STRtree(shapes).query_nearest(
            shapely.points(points), return_distance=True, all_matches=False
        )
        is_close = distance < 1.001 * SPREAD * depths[point]
        owners[point[is_close]] = np.array(names, dtype=object)[nearest[is_close]]
    return owners.astype(str)


def _counted(site: Site, points: Floats, owners: np.ndarray, depths: Floats) -> Floats:
    """(sections, sets): the share av/(2·d) of a load that counts between it and a support.

    A code's rule is for a load across the whole width. One that the shear runs round is spread along the
    support already, so under a code its av is that of its far side.
    """
    response = site.forces.response
    counted = np.ones((len(points), response.sets.shape[1]))
    if site.rules.least_near_share == 1 or not len(points):
        return counted
    local = local_loads(response.plan)
    depth = float(depths.max())
    punching = shapely.union_all([ring.place.footprint for ring in site.round_about if ring.place.is_load])
    for number, members in enumerate(response.sets.T):
        loads = [response.plan.loads[index] for index in np.flatnonzero(members)]
        if not loads or any(load not in local for load in loads):
            continue
        shape = shapely.union_all([load.geometry for load in loads])
        for bearer in site.bearers:
            if not bearer.shape.dwithin(shape, 2 * depth):
                continue
            own = np.flatnonzero(owners == bearer.name)
            far = furthest(bearer, shape, depth)
            own = own[shapely.dwithin(bearer.shape, shapely.points(points[own]), far)]
            distance = np.maximum(bearer.shape.distance(shape), far - depths[own])
            if punching.intersects(shape.representative_point()):
                distance = np.full(len(own), bearer.shape.distance(shape) if site.rules.mechanical else far)
            counted[own, number] = np.clip(distance / (2 * depths[own]), site.rules.least_near_share, 1)
    return counted


def _bending(
    plan: Plan, part: Indices, normals: Floats, moments: Floats, steel: Floats, weights: Floats
) -> Floats:
    """(sections, sets): the moment across each, from (sections, 2, 2, sets) tensors.

    A face without bars cannot hold the twisting that the elastic plate finds, so there that is left out.
    """
    whole = np.einsum("si,sj,sijc->sc", normals, normals, moments)
    bars = np.array([each.bottom.directions for each in plan.parts])[part]
    shares = np.einsum("sbi,si->sb", bars, normals) ** 2
    along_bars = np.einsum(
        "sb,sbi,sbj,sijc->sc", shares / shares.sum(axis=1, keepdims=True), bars, bars, moments, optimize=True
    )
    bare = steel[np.arange(len(part)), (whole @ weights < 0).astype(int), 1] == 0
    return np.where(bare[:, None], along_bars, whole)
