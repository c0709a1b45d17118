"""A mesh file as a plan: its outline, its triangles and its groups, in the file's units."""

import warnings
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.errors import InputError
from fem_slab.files.cells import CellMesh, Cells
from fem_slab.files.groups import FURTHEST, NOTHING, NamedShapes, first_of_cluster

GAP = 1e-4  # Nodes and edges that are closer than this share of the mesh's size were meant to meet.
_STRAIGHT = 1e-6


@dataclass(frozen=True)
class MeshFile:
    """The plan that a mesh covers."""

    outline: BaseGeometry
    groups: dict[str, NamedShapes]
    triangles: tuple[Floats, Indices] | None  # None where they are not a conforming mesh of the outline
    repaired: bool  # whether elements overlapped, or met without sharing their nodes
    skipped: tuple[str, ...]  # the types of the elements that were left out
    aliases: frozenset[str]  # groups that are part of one with a shorter name


def read_mesh(content: bytes, suffix: str) -> MeshFile:
    """Read a Gmsh, Abaqus or VTK file. An error's message lacks the file's name and the full stop."""
    mesh = _parse(content, suffix)
    faces = [cells for cells in mesh.cells if cells.dimension == 2 and len(cells.corners)]
    if not faces:
        raise InputError(
            "it has no triangles or quadrilaterals; in Gmsh, put the surfaces in a physical group"
        )
    if any(((cells.paths < 0) | (cells.paths >= len(mesh.points))).any() for cells in mesh.cells):
        raise InputError("an element uses a node that the file does not define")
    used = np.unique(np.concatenate([cells.paths.ravel() for cells in faces]))
    size = _flat_size(mesh.points[used])
    points = np.nan_to_num(np.asarray(mesh.points[:, :2], dtype=float))
    lengths = np.linalg.norm(np.subtract(*points[np.vstack([_sides(c.paths) for c in faces]).T]), axis=1)
    merged = np.arange(len(points))
    merged[used] = used[
        first_of_cluster(points[used], min(GAP * size, lengths[lengths > 1e-9 * size].min() / 10))
    ]

    def renumbered(blocks: list[Cells]) -> list[Cells]:
        # Gmsh 2.2 lists an element once for each of its groups, in blocks that need not be neighbours.
        found = []
        for shape in dict.fromkeys((c.dimension, c.corners.shape[1], c.paths.shape[1]) for c in blocks):
            alike = [c for c in blocks if (c.dimension, c.corners.shape[1], c.paths.shape[1]) == shape]
            corners, paths = (
                merged[np.vstack([c.corners for c in alike])],
                merged[np.vstack([c.paths for c in alike])],
            )
            distinct = np.unique(np.sort(corners, axis=1), axis=0, return_index=True)[1]
            found.append(Cells(shape[0], corners, paths)[np.sort(distinct)])
        return found

    faces = renumbered(faces)
    outline, repaired = _cover(points, faces, size)
    if outline.is_empty:
        raise InputError("its elements have no area")
    groups = {
        name: _group(
            points,
            faces,
            renumbered(mesh.cell_sets.get(name, [])),
            merged[mesh.node_sets.get(name, [])],
            size,
        )
        for name in dict.fromkeys([*mesh.cell_sets, *mesh.node_sets])
    }
    return MeshFile(
        outline,
        groups,
        None if repaired else _triangles(points, faces, outline),
        repaired,
        mesh.skipped,
        mesh.aliases,
    )


def _parse(content: bytes, suffix: str) -> CellMesh:
    from fem_slab.files.abaqus import read_abaqus
    from fem_slab.files.gmsh import read_gmsh
    from fem_slab.files.vtk import read_vtk

    readers = {".msh": read_gmsh, ".inp": read_abaqus, ".vtk": read_vtk, ".vtu": read_vtk}
    if suffix not in readers:
        raise InputError(f"a mesh file's name must end in {', '.join(readers)}")
    try:
        with warnings.catch_warnings(action="ignore"):
            return readers[suffix](content.removeprefix(b"\xef\xbb\xbf"))
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # A damaged file raises nearly anything in a reader.
        cause = f"{type(error).__name__}: {error}"[:80].rstrip(": ")
        raise InputError(
            f"the file is damaged, or has a kind of grid or element that is not known ({cause}); "
            "save it again as an unstructured mesh of triangles or quadrilaterals"
        ) from None


def _flat_size(points: Floats) -> float:
    if not (np.abs(points) < FURTHEST).all():
        raise InputError("a node's coordinates are not finite, or are vast")
    spans = np.ptp(points, axis=0)
    if spans.max() == 0:
        raise InputError("its elements have no area")
    if spans[2:].sum() > GAP * spans.max():
        raise InputError(
            f"its z runs from {points[:, 2].min():g} to {points[:, 2].max():g}; "
            "put the slab in a plane of one z"
        )
    return float(spans[:2].max())


def _sides(rings: Indices) -> Indices:
    """(rings × corners, 2), each with its lower node first."""
    return np.sort(np.stack([rings, np.roll(rings, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)


def _cover(points: Floats, faces: list[Cells], size: float) -> tuple[BaseGeometry, bool]:
    """The area of some elements, with hairline cracks closed, and whether there were cracks or overlaps."""
    polygons = np.concatenate([shapely.polygons(points[cells.paths]) for cells in faces])
    polygons = polygons[shapely.area(shapely.convex_hull(polygons)) > (1e-9 * size) ** 2]
    if (twisted := ~shapely.is_valid(polygons)).any():
        centre = polygons[twisted][0].envelope.centroid
        raise InputError(
            f"the element near ({centre.x:g}, {centre.y:g}) crosses itself; list its nodes in order"
        )
    try:
        whole = shapely.coverage_union_all(polygons)
    except shapely.errors.GEOSException:
        whole = None
    if repaired := whole is None or not whole.is_valid:
        whole = shapely.union_all(polygons)
    whole = whole.simplify(_STRAIGHT * size)
    closed = whole.buffer(GAP * size / 2, join_style="mitre").buffer(-GAP * size / 2, join_style="mitre")
    if whole.length - closed.length > 20 * GAP * size:
        return closed.simplify(GAP * size), True
    return whole, repaired


def _triangles(points: Floats, faces: list[Cells], outline: BaseGeometry) -> tuple[Floats, Indices] | None:
    """The elements as triangles. A quadrilateral is cut along both diagonals, which favours no direction."""
    pieces = []
    for corners in (cells.corners for cells in faces):
        if corners.shape[1] > 3:
            centres = np.repeat(len(points) + np.arange(len(corners)), corners.shape[1])
            points = np.vstack([points, points[corners].mean(axis=1)])
            corners = np.column_stack([_sides(corners), centres])
        pieces.append(corners[np.diff(np.sort(corners, axis=1), axis=1).all(axis=1)])
    used, triangles = np.unique(np.vstack(pieces), return_inverse=True)
    points, triangles = points[used], triangles.reshape(-1, 3)
    areas = shapely.area(shapely.polygons(points[triangles]))
    # Curved sides and hollow quadrilaterals fail this, and the outline is then meshed afresh.
    if abs(areas.sum() / outline.area - 1) > 4 * _STRAIGHT or areas.min() < 1e-12 * outline.area:
        return None
    return points, triangles


def _group(
    points: Floats, faces: list[Cells], cells: list[Cells], nodes: Indices, size: float
) -> NamedShapes:
    areas = [block for block in cells if block.dimension == 2]
    lines = [
        line for block in cells if block.dimension == 1 for line in shapely.linestrings(points[block.paths])
    ]
    alone = [node for block in cells if block.dimension == 0 for node in block.corners.ravel()]
    # Abaqus and Gmsh write a group's nodes as a set of the same name, which then says nothing new.
    if not set(nodes) <= {node for block in cells for node in block.paths.ravel()} or _is_rim(nodes, cells):
        links = _links(points, faces, np.isin(np.arange(len(points)), nodes))
        lines += list(shapely.linestrings(points[links]))
        alone += list(np.setdiff1d(nodes, links))
    return NamedShapes(
        _cover(points, areas, size)[0] if areas else NOTHING,
        shapely.line_merge(shapely.union_all(lines)).simplify(_STRAIGHT * size) if lines else NOTHING,
        shapely.multipoints(points[np.unique(alone)]) if alone else NOTHING,
    )


def _is_rim(nodes: Indices, cells: list[Cells]) -> bool:
    """Whether the nodes are only some of the elements', as in a set that Abaqus makes of an edge."""
    own = [block.corners.ravel() for block in cells if block.dimension == 2]
    return len(nodes) > 0 and len(own) > 0 and not np.isin(np.concatenate(own), nodes).all()


def _links(points: Floats, faces: list[Cells], chosen: Flags) -> Indices:
    """(links, 2): the sides of elements that join a set's nodes, without short cuts across a corner."""
    sides, uses = np.unique(np.vstack([_sides(cells.paths) for cells in faces]), axis=0, return_counts=True)
    within = chosen[sides].all(axis=1)
    links, inner = (
        {tuple(side) for side in sides[within]},
        {tuple(side) for side in sides[within & (uses > 1)]},
    )
    for ring in (ring for cells in faces for ring in cells.paths[chosen[cells.paths].all(axis=1)]):
        if cuts := [side for side in map(tuple, _sides(ring[None])) if side in inner]:
            links.discard(
                max(cuts, key=lambda side: float(np.linalg.norm(points[side[0]] - points[side[1]])))
            )
    return np.array(sorted(side for side in links if side[0] != side[1]), dtype=int).reshape(-1, 2)
