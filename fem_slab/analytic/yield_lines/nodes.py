"""Where the search puts its nodes: a grid at first, and then round the pattern that it has found."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from fem_slab.analytic.yield_lines.domain import SAME, Domain
from fem_slab.analytic.yield_lines.network import Layout
from fem_slab.analytic.yield_lines.segments import crossings, left_of, lengths
from fem_slab.arrays import Floats, Indices

Group = tuple[Floats, float | Floats]  # points, and how far each keeps from the others

_FAN = 16  # rays round a force or a column


def first_nodes(domain: Domain, count: int) -> Floats:
    """About `count` nodes on a grid, with more along the edges and round forces and columns."""
    spacing = _spacing(domain, count)
    rings = [_rings(domain, centre, radius, spacing) for centre, radius in _hubs(domain)[: count // 12]]
    features = _features(domain)
    # A line across a narrow neck needs a node straight opposite the corner that makes it.
    _, feet, distance = _feet(domain, features, spacing)
    across = np.argsort(distance)[(distance < 5 * SAME).sum() :]
    edges, grid = _along(domain.guides.ends, 0.6 * spacing), _grid(domain, spacing)
    necks: Group = feet[across], 0.3 * distance[across]
    return _thinned(domain, features, [necks, (edges, 0.3 * spacing), *rings, (grid, 0.35 * spacing)])


def finer_nodes(layout: Layout, count: int) -> Floats:
    """The layout's own nodes first, then about `count` more: on and beside its lines, and a coarse grid."""
    network, domain = layout.network, layout.network.domain
    weight = np.abs(layout.amounts) * lengths(network.jumps.ends) * (network.kind < 2)
    ends = network.jumps.ends[np.argsort(-weight)[: (weight > 1e-9 * weight.max()).sum()]]
    inner = network.points[network.lines]
    middle, step = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
    size = np.minimum(lengths(ends), 0.25)
    aside = left_of(step) * (size / lengths(ends))[:, None]
    spots = [
        (0, 0),
        (-0.25, 0),
        (0.25, 0),
        (0, 0.2),
        (0, -0.2),
        (0.3, 0.12),
        (-0.3, 0.12),
        (0.3, -0.12),
        (-0.3, -0.12),
    ]
    local = np.concatenate([middle + along * step + across * aside for along, across in spots])
    coarse = _spacing(domain, count // 4)
    groups: list[Group] = [
        (_features(domain), 0.002),
        (crossings(inner, inner)[: count // 4], 0.004),
        (local, np.tile(0.1 * size, len(spots))),
    ]
    points = _thinned(domain, network.points, groups)[: len(network.points) + count]
    return _thinned(
        domain,
        points,
        [(_along(domain.guides.ends, coarse), 0.3 * coarse), (_grid(domain, coarse), 0.4 * coarse)],
    )


def _spacing(domain: Domain, count: int) -> float:
    """The grid that gives this many nodes, counting those along the edges of a narrow slab."""
    area, edge = domain.region.area, lengths(domain.rim.ends).sum()
    return float((edge + np.sqrt(edge**2 + 4 * count * area)) / (2 * count))


def _grid(domain: Domain, spacing: float) -> Floats:
    x, y = (np.linspace(0, side, max(2, round(side / spacing)) + 1) for side in domain.region.bounds[2:])
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)


def _along(ends: Floats, spacing: float) -> Floats:
    pieces = np.round(lengths(ends) / spacing).clip(1).astype(int)
    segment = np.repeat(np.arange(len(ends)), pieces)
    share = (np.arange(len(segment)) - (np.cumsum(pieces) - pieces)[segment]) / pieces[segment]
    return ends[segment, 0] + share[:, None] * (ends[segment, 1] - ends[segment, 0])


def _features(domain: Domain) -> Floats:
    """The corners, the forces, the ends and crossings of the guides, and the middles of patches."""
    guides = domain.guides.ends
    patches = shapely.get_coordinates(
        shapely.centroid([shape for load, shape in domain.loads if load.concentrated])
    )
    wanted = [
        (domain.forces, 5 * SAME),
        (guides.reshape(-1, 2), 1e-3),
        (crossings(guides, guides), 1e-3),
        (patches, 1e-3),
    ]
    return _thinned(domain, domain.corners, wanted)


def _hubs(domain: Domain) -> list[tuple[Floats, float]]:
    """The centre and the radius of each force and column, round which a fan may form."""
    shapes = [shape for load, shape in domain.loads if load.concentrated] + domain.columns
    radii = shapely.minimum_bounding_radius(shapes).tolist()
    fan_centres = zip(shapely.get_coordinates(shapely.centroid(shapes)), radii, strict=True)
    return [(centre, radius) for centre, radius in fan_centres if radius < 0.15]


def _rings(domain: Domain, centre: Floats, radius: float, spacing: float) -> tuple[Floats, float]:
    """A ring of nodes that keeps clear of the nearest edge, so that a fan can form at any scale."""
    gaps = shapely.distance(shapely.Point(centre), shapely.linestrings(domain.rim.ends))
    room = gaps[gaps > radius + SAME].min(initial=1.0)
    reach = min(0.9 * room, 3 * radius + spacing)
    angles = np.linspace(0, 2 * np.pi, _FAN, endpoint=False)
    return centre + reach * np.column_stack([np.cos(angles), np.sin(angles)]), 0.15 * reach


def _thinned(domain: Domain, points: Floats, groups: Sequence[Group]) -> Floats:
    """The points, then those of each group that lie on the slab and keep their distance from the rest."""
    for group, distance in groups:
        gap = np.maximum(np.broadcast_to(distance, len(group)), 5 * SAME)
        group = snapped(domain, group, gap)
        kept = shapely.dwithin(domain.region, shapely.points(group), SAME / 2) & (
            KDTree(points).query(group)[0] > gap
        )
        group, gap = group[kept], gap[kept]
        taken = np.ones(len(group), dtype=bool)
        for index, close in enumerate(KDTree(group).query_ball_point(group, gap)):
            taken[index] = not any(other < index and taken[other] for other in close)
        points = np.concatenate([points, group[taken]])
    return points


def snapped(domain: Domain, points: Floats, distance: Floats) -> Floats:
    """The points, each moved onto the nearest guide if that lies within its distance."""
    point, feet, gap = _feet(domain, points, distance)
    furthest_first, moved = np.argsort(-gap), points.copy()
    moved[point[furthest_first]] = feet[furthest_first]
    return moved


def _feet(domain: Domain, points: Floats, distance: float | Floats) -> tuple[Indices, Floats, Floats]:
    """For each guide near each point: the point, the nearest place on the guide, and its distance."""
    point, guide = domain.guides.near(points, distance)
    start, step = domain.guides.ends[guide, 0], np.diff(domain.guides.ends[guide], axis=1)[:, 0]
    share = ((points[point] - start) * step).sum(axis=1) / (step**2).sum(axis=1)
    feet = start + share.clip(0, 1)[:, None] * step
    return point, feet, np.hypot(*(feet - points[point]).T)
