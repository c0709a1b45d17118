"""The layered solid as a limit-analysis problem.

The stress is the bars' plus the matrix's. The bars only pull, along x and y. The matrix obeys Mohr–Coulomb
in three dimensions and has no tension in the slab's plane.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.extrusion import SolidMesh
from fem_slab.models.mitc.problem import in_plane_pins
from fem_slab.models.solid.bricks import BrickSpace, Faces
from fem_slab.section.smeared import smeared_section
from fem_slab.solvers.problem import Blocks, Group, Kind, Limits, Problem, between
from fem_slab.structure import Face, Support

_LAP = 2  # thicknesses of the thicker part


@dataclass(frozen=True, eq=False)
class Solid:
    """A solid's problem. Its first groups are bricks, and the last holds the cracks if there are any."""

    space: BrickSpace
    problem: Problem
    bricks: tuple[Indices, ...]  # for each group, the brick of each row
    layer: Indices  # (elements,): 0 bottom, 1 core, 2 top

    def in_bricks(self, values: Sequence[Floats]) -> Floats:
        """(elements, 8, 6): a solution's forces or strains, in the order of the mesh."""
        gathered = np.empty((len(self.layer), 8, 6))
        for rows, each in zip(self.bricks, values, strict=True):
            if each.shape[2] == 6:
                gathered[rows] = each
        return gathered


def brick_limits(crushing: Floats, friction: Floats, bars: Floats) -> Limits:
    """Limits on σxx, σyy, σzz, σxy, σxz and σyz, from the strengths of some bricks."""
    section = np.arange(len(crushing))
    matrix = Blocks(Kind.MOHR_COULOMB, crushing[:, None, None, None] * np.eye(6, 7), friction[:, None])
    if not bars.any():
        return Limits(section, np.zeros((len(bars), 6)), (matrix,))
    pull = between(0 * bars, bars, np.eye(2, 6))
    return Limits(section, pull.offset, (matrix, *pull.blocks))


def build_solid(mesh: SolidMesh, *, shear_reduction: float = 1.0) -> Solid:
    """The problem of a slab on a mesh of bricks."""
    space = BrickSpace(mesh)
    sections = [smeared_section(part, mesh.depths, shear_reduction) for part in mesh.plan.parts]
    layer, crushing, friction, bars = (
        np.array([getattr(each, name) for each in sections])[mesh.part, mesh.bricks[1]]
        for name in ("layer", "crushing", "friction", "bars")
    )
    bars += _laps(mesh)
    strains, reinforced = space.strains(), bars.any(axis=1)
    bricks: list[Indices] = [np.flatnonzero(chosen) for chosen in (reinforced, ~reinforced) if chosen.any()]
    groups = [
        Group(
            strains.dofs[rows],
            strains.strain[rows],
            strains.weight[rows],
            *brick_limits(crushing[rows], friction[rows], bars[rows]),
        )
        for rows in bricks
    ]

    faces = space.faces_on(mesh.plan.held_along(Support.takes_moment))
    restrained = np.asarray(space.nodes_on(Support.takes_thrust)[faces.nodes].all(axis=1))
    slides = np.zeros(0, dtype=bool)
    if len(faces.brick):
        cracks, slides = _cracks(space, faces, restrained, crushing[faces.brick], bars[faces.brick])
        groups.append(cracks)
        bricks.append(faces.brick)

    held = np.zeros((len(space.nodes), 3), dtype=bool)
    held[:, 2] = space.nodes_on(Support.bears)
    for vertex, axis in in_plane_pins(mesh.flat, mesh.flat.facets(Support.takes_thrust)):
        held[np.linalg.norm(space.nodes - [*mesh.points[vertex], 0], axis=1).argmin(), axis] = True
    load, constant = (np.pad(space.loads(constant), (0, len(slides))) for constant in (False, True))
    problem = Problem(tuple(groups), load, constant, np.append(held, slides))
    return Solid(space, problem, tuple(bricks), layer)


def _laps(mesh: SolidMesh) -> Floats:
    """(elements, x and y): the bottom bars of each thinner part, run on into the thicker parts beside it.

    The plate takes this anchorage for granted. Without it no bar would cross a step in the soffit.
    """
    quad, level = mesh.bricks
    parts, laps = mesh.plan.parts, np.zeros((mesh.elements, 2))
    thickness = np.array([part.thickness for part in parts])[mesh.part]
    for part in parts:
        assert part.thickness
        if (rows := np.flatnonzero(thickness > 1.001 * part.thickness)).size:
            outlines = shapely.polygons(mesh.points[mesh.quads[quad[rows]]])
            rows = rows[shapely.dwithin(part.region, outlines, _LAP * thickness[rows])]
            bars = smeared_section(replace(part, top=Face()), mesh.depths).bars
            laps[rows] = np.maximum(laps[rows], bars[level[rows]])
    return laps


def _cracks(
    space: BrickSpace, faces: Faces, restrained: Flags, crushing: Floats, bars: Floats
) -> tuple[Group, Flags]:
    """The joints between faces and their supports, and which of the supports' slides are held.

    A face stays plane and upright against a support that may slide along its normal, but for a crack of no
    width with the strengths of the brick beside it. Without that crack, the first row of bricks would have
    to take the hinge, and the slab would come out too strong.
    """
    side, index = np.unique(4 * space.mesh.bricks[0][faces.brick] + faces.side, return_inverse=True)
    held = np.zeros((len(side), 2), dtype=bool)
    held[index] = restrained[:, None]
    moves = (3 * faces.nodes[:, :, None] + np.arange(2)).reshape(-1, 16)
    dofs = np.hstack([moves, space.size + 2 * index[:, None] + np.arange(2)])
    inward = -(faces.shapes[..., None] * faces.normal[:, None, None]).reshape(-1, 4, 16)
    slide = np.broadcast_to(np.tile(np.eye(2), (2, 1)), (len(dofs), 4, 2))
    opening = np.concatenate([inward, slide], axis=2)[:, :, None]
    pull = (bars * faces.normal**2).sum(axis=1)
    limits = between(-crushing[:, None], pull[:, None], np.ones(1))
    return Group(dofs, opening, faces.weight, *limits), held.ravel()
