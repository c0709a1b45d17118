"""Shear near the line supports and the columns' reactions, from the elastic plate.

The forces at collapse would not do: where the slab does not yield they are one choice among many.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from fem_slab.arrays import Floats
from fem_slab.checks.punching import punching_checks
from fem_slab.checks.shear import ShearCheck
from fem_slab.checks.statics import statics
from fem_slab.mesh.folding import fold
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.elastic.plate import Bending, ElasticSpace, bend
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.section.shear_resistance import en1992, gb50010, tension_steel
from fem_slab.slab.rigidity import rigidity
from fem_slab.slab.slab import Slab
from fem_slab.structure import Support
from fem_slab.structure.shapes import segments

_MOST_STATIONS = 2000


def elastic_checks(slab: Slab) -> Iterator[ShearCheck]:
    """The worst shear at d from any edge or wall, and punching at each column and concentrated load."""
    assert slab.concrete and slab.thickness
    usual = (2 * slab.thickness, 3 * slab.thickness)
    beams = tuple(replace(beam, size=beam.size or usual) for beam in slab.plan.beams)
    plan, mirrors = fold(replace(slab.plan, given_mesh=None, beams=beams))
    mesh = triangulate(plan, spokes=8, max_elements=10**7)
    near = mesh.nodes_on(plan.held_along(Support.is_edge, Support.is_wall))[mesh.grid.t].any(axis=0)
    space = ElasticSpace(mesh.refined(np.flatnonzero(near)) if near.any() else mesh)
    rigidities = [rigidity(slab, part) for part in plan.parts]
    # 5/6·G·h, written with D. The real shear stiffness evens out the peaks that a thin plate has at corners.
    stiffness = [
        5 * (each.H - each.D1) / (part.thickness or 1) ** 2
        for each, part in zip(rigidities, plan.parts, strict=True)
    ]
    loads = space.loads(constant=True) + space.loads(constant=False)
    bending = bend(
        space, rigidities, loads[:, None], shear=np.array(stiffness), modulus=slab.concrete.modulus
    )
    if along_lines := list(_line_checks(slab, bending)):
        yield max(along_lines, key=lambda check: check.utilisation)
    supported = supported_nodes(space, Support.bears)
    forces = bending.reactions[np.flatnonzero(supported), 0]
    yield from punching_checks(
        slab, statics(slab.plan, space.nodes[supported], forces, mirrors, 1.0).reactions
    )


def _line_checks(slab: Slab, bending: Bending) -> Iterator[ShearCheck]:
    """At stations d from each line support, with the shear averaged over 2d either way."""
    assert slab.concrete
    mesh = bending.mesh
    depth = min(tension_steel(part, (0.5**0.5, 0.5**0.5), hogging=False)[0] for part in mesh.plan.parts)
    lines = [support for support in mesh.plan.supports if support.is_edge() or support.is_wall()]
    spacing = max(depth, sum(support.geometry.length for support in lines) / _MOST_STATIONS)
    triangles = shapely.STRtree(shapely.polygons(mesh.corners))
    for support in lines:
        feet, normals = _stations(segments(support.geometry), spacing)
        for side in (normals, -normals):
            points = feet + depth * side
            found, element = triangles.query(shapely.points(points), "intersects")
            if not len(found):
                continue
            shear = np.sum(bending.shear_forces(points[found], element)[..., 0] * side[found], axis=1)
            tree = KDTree(points[found])
            window = tree.sparse_distance_matrix(tree, 2.01 * depth, output_type="ndarray")
            shear = np.abs(np.bincount(window["i"], shear[window["j"]]) / np.bincount(window["i"]))
            for index in _peak_of_each_part(mesh, element, shear):
                part = mesh.plan.parts[mesh.part[element[index]]]
                d, ratio = tension_steel(part, side[found[index]], hogging=not support.is_hinged_edge())
                place = f"{support.name} near {slab.plan.show.point(feet[found[index]], 1)}"
                limits = gb50010(slab.concrete.tensile_strength, d), en1992(slab.concrete.fc, d, ratio)
                yield ShearCheck("shear", place, float(shear[index]), *limits)


def _stations(pieces: Floats, spacing: float) -> tuple[Floats, Floats]:
    """Points along some straight (pieces, 2, 2), and the unit normal at each."""
    along = pieces[:, 1] - pieces[:, 0]
    lengths = np.linalg.norm(along, axis=1)
    counts = np.ceil(lengths / spacing).astype(int)
    piece = np.repeat(np.arange(len(pieces)), counts)
    share = (np.arange(len(piece)) - np.searchsorted(piece, piece) + 0.5) / counts[piece]
    normals = along[piece] @ np.array([[0, 1], [-1, 0]]) / lengths[piece, None]
    return pieces[piece, 0] + share[:, None] * along[piece], normals


def _peak_of_each_part(mesh: SlabMesh, element: np.ndarray, shear: Floats) -> list[int]:
    part = mesh.part[element]
    return [int(np.where(part == index, shear, -1).argmax()) for index in np.unique(part)]
