"""The lines and points that a mesh must follow, cleaned into segments that meet only at their ends."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices
from fem_slab.structure import Plan
from fem_slab.structure.shapes import segments


@dataclass(frozen=True)
class Linework:
    """A planar graph."""

    points: Floats  # (points, 2), in m
    edges: Indices  # (edges, 2)

    def lines(self) -> np.ndarray:
        """One shapely line for each edge."""
        return np.asarray(shapely.linestrings(self.points[self.edges]))

    def divided(self, size: float) -> "Linework":
        """The same graph with no edge longer than `size`."""
        start, end = self.points[self.edges.T]
        pieces = np.maximum(np.ceil(np.linalg.norm(end - start, axis=1) / size - 1e-6), 1).astype(int)
        edge = np.repeat(np.arange(len(pieces)), pieces - 1)
        along = (np.arange(len(edge)) - np.searchsorted(edge, edge) + 1) / pieces[edge]
        points = np.vstack([self.points, start[edge] + along[:, None] * (end - start)[edge]])
        return Linework(points, _split(self.edges, edge, len(self.points) + np.arange(len(edge)), along))


def plan_lines(plan: Plan) -> list[BaseGeometry]:
    """Every border, support line and load line of a plan."""
    shapes = [plan.region, *(part.region for part in plan.parts if len(plan.parts) > 1)]
    shapes += [load.geometry for load in plan.loads if not load.geometry.equals_exact(plan.outline, 0)]
    shapes += [support.geometry for support in plan.supports]
    shapes += [*(each.line for each in plan.beams), *(each.area for each in plan.ground)]
    return [shape.boundary if shape.area else shape for shape in shapes if shape.length]


def zone_lines(plan: Plan) -> list[BaseGeometry]:
    """The borders of the punching zones that reach the slab."""
    return [area.boundary for area, _ in plan.punching_zones if area.intersects(plan.region)]


def plan_points(plan: Plan) -> Floats:
    """(points, 2): the point supports and point loads on the part of the slab that can deflect."""
    shapes = [support.geometry for support in plan.supports] + [load.geometry for load in plan.loads]
    points = shapely.get_coordinates([shape for shape in shapes if not shape.length])
    points = points[shapely.dwithin(plan.region, shapely.points(points), plan.tolerance)]
    return points[np.unique(_clusters(points, plan.tolerance))] if len(points) else points


def clean(lines: list[BaseGeometry], extra_points: Floats, tolerance: float) -> Linework:
    """Cut lines where they cross or touch, and merge whatever is closer than the tolerance.

    The extra points keep their places and come first.
    """
    ends = segments(shapely.union_all(lines)).reshape(-1, 2)
    points = np.vstack([extra_points, ends])
    kept, index = np.unique(_clusters(points, tolerance), return_inverse=True)
    work = Linework(points[kept], _distinct(index[len(extra_points) :].reshape(-1, 2)))
    # A line that ends on a skew one misses it by rounding, and so does a border that runs along it.
    point, edge = shapely.STRtree(work.lines()).query(shapely.points(work.points), "dwithin", tolerance)
    start, end = work.points[work.edges[edge].T]
    along = np.sum((work.points[point] - start) * (end - start), axis=1) / np.sum((end - start) ** 2, axis=1)
    inner = (along > 0) & (along < 1) & (work.edges[edge] != point[:, None]).all(axis=1)
    return Linework(work.points, _split(work.edges, edge[inner], point[inner], along[inner]))


def _clusters(points: Floats, tolerance: float) -> Indices:
    """For each point, the first of those that it coincides with."""
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points), len(points)))
    labels = connected_components(graph, directed=False)[1]
    return np.asarray(np.unique(labels, return_index=True)[1][labels])


def _split(edges: Indices, edge: Indices, point: Indices, along: Floats) -> Indices:
    """The edges after each `edge` is cut at its `point`, which lies that far `along` it."""
    whole = np.arange(len(edges))
    edge = np.concatenate([whole, whole, edge])
    point = np.concatenate([edges[:, 0], edges[:, 1], point])
    order = np.lexsort((np.concatenate([0 * whole, 0 * whole + 1, along]), edge))
    edge, point = edge[order], point[order]
    return _distinct(np.column_stack([point[:-1], point[1:]])[edge[:-1] == edge[1:]])


def _distinct(edges: Indices) -> Indices:
    return np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)
