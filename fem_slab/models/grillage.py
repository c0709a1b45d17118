"""Limit analysis of a waffle slab as a plate with torsion-free beams, or of the beams alone."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.linework import plan_points
from fem_slab.mesh.refining import settle
from fem_slab.mesh.slab_mesh import SlabMesh, lie_on
from fem_slab.mesh.symmetry import Mirror, fold, unfold_points
from fem_slab.mesh.triangulation import starting_size, triangulate
from fem_slab.models.mitc.problem import build_plate
from fem_slab.progress import Progress
from fem_slab.section.capacities import ByFace
from fem_slab.solvers.cone import solve
from fem_slab.solvers.problem import Group, Problem, between
from fem_slab.structure import PlacedLoad, Plan, Support
from fem_slab.structure.rib_grid import RibGrid

_ENDS = (("west", "east"), ("south", "north"))
# A segment's slope at each end, times its length, from w at its start, middle and end.
_START_SLOPE, _END_SLOPE = np.array([-3.0, 4.0, -1.0]), np.array([1.0, -4.0, 3.0])


@dataclass(frozen=True, eq=False)
class Beams:
    """The hinges that the beams may form. A hinge's strain is its rotation, and sagging is positive."""

    group: Group
    places: Floats  # (hinges, 2), m


def rib_nodes(nodes: Floats, axis: int, place: float, tolerance: float) -> Indices:
    """The nodes on the rib along x (0) or y (1) at this coordinate, in order."""
    on_rib = np.flatnonzero(np.abs(nodes[:, 1 - axis] - place) <= tolerance)
    return on_rib[np.argsort(nodes[on_rib, axis])]


def build_beams(grid: RibGrid, moments: ByFace, plan: Plan, nodes: Floats) -> Beams:
    """The beams among the `nodes` of a plan, which may be a half or a quarter of the grid's rectangle."""
    rectangle, tolerance = grid.rectangle, 2 * plan.tolerance
    whole, kept = np.add(rectangle.origin, (rectangle.lx, rectangle.ly)), np.array(plan.outline.bounds[2:])
    mirrored = kept < whole - tolerance
    pieces = []
    for axis in (0, 1):
        other = 1 - axis
        low, high = (rectangle.edges[side].clamps for side in _ENDS[axis])
        places, widths = grid.ribs_along(axis)
        for place, width in zip(places + rectangle.origin[other], widths, strict=True):
            chain = rib_nodes(nodes, axis, place, tolerance)
            if len(chain):
                dofs, strain, at = _hinges(chain, nodes, axis, low, high or mirrored[axis])
                share = 0.5 if mirrored[other] and place > kept[other] - tolerance else 1.0
                strength = share * width * np.array([moments[axis], moments[2 + axis]])
                pieces.append((dofs, strain, at, np.tile(strength, (len(at), 1))))
    dofs, strain, at, strength = (np.concatenate(arrays) for arrays in zip(*pieces, strict=True))
    limits = between(-strength[:, 1:], strength[:, :1], np.ones(1))
    return Beams(Group(dofs, strain[:, None, None, :], np.ones((len(dofs), 1)), *limits), at)


def _hinges(
    chain: Indices, nodes: Floats, axis: int, low: bool, high: bool
) -> tuple[Indices, Floats, Floats]:
    """Six dofs, their rotations and a place for each hinge of a beam whose `low` or `high` end is fixed."""
    segments = np.column_stack([chain[:-2:2], chain[1::2], chain[2::2]])
    length = np.diff(nodes[chain[::2], axis])[:, None]
    start, end, level = _START_SLOPE / length, _END_SLOPE / length, np.zeros((1, 3))
    joints = slice(0 if low else 1, None if high else -1)
    beside = np.hstack([np.vstack([segments[:1], segments]), np.vstack([segments, segments[-1:]])])
    kinks = np.hstack([np.vstack([level, end]), -np.vstack([start, level])])
    return (
        np.vstack([beside[joints], np.tile(segments, 2)]),
        np.vstack([kinks[joints], np.hstack([start, -end])]),
        nodes[np.concatenate([chain[::2][joints], chain[1::2]])],
    )


# A lone force may fold the plate into a cone, which needs a fan of triangles. Among many, none does.
_MOST_FANS = 8
_GAP = 1e-4
_ACCURACY = 0.02
_LEAST_ERROR = 0.3  # over √elements: about the error of a solid square on an even mesh
_MOST_ELEMENTS = 2000  # beyond the first two meshes


@dataclass(frozen=True, eq=False)
class GrillageCollapse:
    """The numerically weakest mechanism, over the whole slab."""

    load_factor: float
    error_estimate: float
    elements: int
    nodes: Floats  # (nodes, 2), m
    deflection: Floats  # (nodes,), at most 1
    hinges: Floats  # (hinges, 2), m
    rotation: Floats  # (hinges,), sagging positive


def collapse_with_plate(plan: Plan, grid: RibGrid, beams: ByFace, progress: Progress) -> GrillageCollapse:
    """The moments of the plan's parts, and the beams'."""
    part, mirrors = fold(plan)
    # A line load of nothing makes the mesh follow the ribs.
    lines = shapely.multilinestrings(np.vstack([grid.lines(0), grid.lines(1)]))
    ribs = PlacedLoad("ribs", "line", lines.intersection(shapely.box(*_snug(part))), 0.0)
    fanned = part.loads if len(plan_points(part)) <= _MOST_FANS else ()
    mesh = replace(triangulate(replace(part, loads=(*fanned, ribs)), starting_size(part, 8)), plan=part)

    def solved(
        mesh: SlabMesh, before: tuple[SlabMesh, GrillageCollapse] | None
    ) -> tuple[SlabMesh, GrillageCollapse]:
        progress(f"Plate and beams on {mesh.elements:,} triangles")
        plate = build_plate(mesh)
        nodes, coarser = plate.space.nodes, before[1] if before else None
        return mesh, _solve(
            plate.problem, build_beams(grid, beams, part, nodes), nodes, mirrors, mesh.elements, coarser
        )

    (_, found), _ = settle(
        solved(mesh, None),
        lambda last: last[0].refined() if last[1].error_estimate > _ACCURACY else None,
        solved,
        lambda finer: finer.elements <= max(_MOST_ELEMENTS, 4 * mesh.elements),
    )
    least = _LEAST_ERROR / np.sqrt(
        found.elements * 2 ** len(mirrors)
    )  # Two coarse meshes can agree by chance.
    return replace(found, error_estimate=max(found.error_estimate, float(least)))


def _snug(plan: Plan) -> Floats:
    """The plan's bounds, widened by rounding so that the ribs on its borders stay inside."""
    return np.array(plan.outline.bounds) + 0.01 * plan.tolerance * np.array([-1, -1, 1, 1])


def collapse_of_bare_grid(plan: Plan, grid: RibGrid, beams: ByFace, progress: Progress) -> GrillageCollapse:
    """The beams alone. Each bay hands its pressure to the nearest rib, as a deck laid over the grid would."""
    found = None
    for segments in (2, 4):
        progress(f"Beams with {segments} segments to a bay")
        x, y = (_divided(places, 2 * segments) for places in (grid.x, grid.y))
        points = [np.stack(np.meshgrid(*pair), axis=-1).reshape(-1, 2) for pair in ((x, grid.y), (grid.x, y))]
        local = np.unique(np.vstack(points), axis=0)
        nodes, area = local + grid.rectangle.origin, _tributary_areas(grid, local, plan.tolerance)
        loads = np.zeros((2, len(nodes)))
        for load in plan.loads:
            if load.kind == "force":
                at = np.linalg.norm(nodes - shapely.get_coordinates(load.geometry), axis=1).argmin()
                loads[int(load.constant), at] += load.intensity
            else:
                loads[int(load.constant)] += load.intensity * area
        held = lie_on(nodes, plan.held_along(Support.bears), plan.tolerance)
        elements = segments * ((len(grid.x) - 1) * len(grid.y) + (len(grid.y) - 1) * len(grid.x))
        problem = Problem((), loads[0], loads[1], held)
        found = _solve(problem, build_beams(grid, beams, plan, nodes), nodes, (), elements, found)
    assert found
    return found


def _divided(places: Floats, pieces: int) -> Floats:
    return np.interp(np.arange(pieces * (len(places) - 1) + 1) / pieces, np.arange(len(places)), places)


def _tributary_areas(grid: RibGrid, nodes: Floats, tolerance: float) -> Floats:
    """(nodes,), m²: the nodal forces of a unit pressure that reaches the ribs as triangles or trapezoids."""
    samples = (np.arange(64) + 0.5) / 64
    functions = np.array(
        [(1 - samples) * (1 - 2 * samples), 4 * samples * (1 - samples), samples * (2 * samples - 1)]
    )
    areas = np.zeros(len(nodes))
    for axis, (crossings, places) in enumerate(((grid.x, grid.y), (grid.y, grid.x))):
        half_bays = np.pad(np.diff(places) / 2, 1)
        for index, place in enumerate(places):
            chain = rib_nodes(nodes, axis, place, tolerance)
            start, length = nodes[chain[:-2:2], axis, None], np.diff(nodes[chain[::2], axis])[:, None]
            along = start + length * samples
            after = np.searchsorted(crossings, along)
            to_node = np.minimum(along - crossings[after - 1], crossings[after] - along)
            width = np.minimum(to_node[..., None], half_bays[index : index + 2]).sum(axis=-1)
            segments = np.column_stack([chain[:-2:2], chain[1::2], chain[2::2]])
            np.add.at(areas, segments, (length * width) @ functions.T / len(samples))
    return areas


def _solve(
    problem: Problem,
    beams: Beams,
    nodes: Floats,
    mirrors: tuple[Mirror, ...],
    elements: int,
    coarser: GrillageCollapse | None,
) -> GrillageCollapse:
    solution = solve(replace(problem, groups=(*problem.groups, beams.group)), gap=_GAP)
    factor, deflection = solution.load_factor, solution.mechanism[: len(nodes)]
    # At first order, halving the elements removes as much error as it leaves. Doubling that is for safety.
    error = 2 * abs(coarser.load_factor / factor - 1) + _GAP if coarser and factor else np.inf
    copies, largest = 2 ** len(mirrors), np.abs(deflection).max()
    return GrillageCollapse(
        factor,
        error,
        elements,
        unfold_points(nodes, mirrors),
        np.tile(deflection / largest, copies),
        unfold_points(beams.places, mirrors),
        np.tile(solution.strains[-1].ravel() / largest, copies),
    )
