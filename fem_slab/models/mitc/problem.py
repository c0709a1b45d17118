"""The MITC7 plate as a limit-analysis problem."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space, qr
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem_slab.arrays import Flags, Indices
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.mitc.element import SIX_POINTS, THREE_POINTS, PlateSpace
from fem_slab.models.mitc.strengths import MomentStrengths, SlicedStrengths, carrying_directions, strengths_of
from fem_slab.section.capacities import direction_shares
from fem_slab.solvers.elements import Operator
from fem_slab.solvers.problem import Group, Limits, Problem, between, disc
from fem_slab.structure import Support, Which

# Where one direction has less than this share of the other's steel, the rotations find ways to bend
# between three points at next to no cost, and the load comes out too low.
_LOPSIDED = 0.05


@dataclass(frozen=True, eq=False)
class MitcPlate:
    """A plate's problem, and what its groups stand for."""

    space: PlateSpace
    strengths: MomentStrengths
    problem: Problem
    roles: tuple[str, ...]  # for each group: "section", "shear", "hinge" or "bearing"
    facets: dict[int, Indices]  # of each hinge group, by its place among the groups


def build_plate(mesh: SlabMesh, strengths: MomentStrengths | None = None) -> MitcPlate:
    """The problem of a slab on a mesh, with its own strengths unless others are given."""
    limits = strengths or strengths_of(mesh)
    sliced = limits if isinstance(limits, SlicedStrengths) else None
    lopsided = any(min(direction_shares(part)) < _LOPSIDED for part in mesh.plan.parts)
    order = SIX_POINTS if lopsided else THREE_POINTS
    space = PlateSpace(mesh, bool(sliced and sliced.arching), order)
    carrying = carrying_directions(mesh)[mesh.part]
    shear = space.strip_shear_strains(carrying)
    section = space.section_strains()
    if sliced and not sliced.arching:
        section = _with_own_stretch(section, space.size)
    groups = {
        "section": [_group(section, limits.section())],
        "shear": [_group(shear, disc(np.arange(mesh.elements), limits.shear()))],
        "hinge": [],
    }
    # A clamped edge is a hinge of no width. Holding its rotation would force the hinge into the first
    # row of elements and make the slab too strong.
    restrained = mesh.facets(Support.takes_thrust) if space.in_plane else np.zeros(0, dtype=int)
    # Without a shear limit, a held deflection keeps the face of a column from twisting.
    joints = mesh.facets(Support.takes_twist) if limits.criterion.shear is not None else restrained[:0]
    sliding = np.setdiff1d(mesh.facets(Support.takes_moment), np.append(restrained, joints))
    hinged: dict[int, Indices] = {}
    for facets, thrust in ((sliding, False), (restrained, True)):
        if len(facets):
            operator, normals = space.hinge_strains(facets, carrying, thrust=thrust)
            hinged[2 + len(hinged)] = facets
            part = mesh.part[mesh.grid.f2t[0, facets]]
            hinge = sliced.held_hinge if sliced and thrust else limits.hinge
            groups["hinge"].append(_group(operator, hinge(part, normals)))
    if len(joints):
        hinged[2 + len(hinged)] = joints
        part = mesh.part[mesh.grid.f2t[0, joints]]
        groups["hinge"].append(_group(space.joint_strains(joints), limits.carried.limits(part)))
    held = np.zeros(max(space.size, section.dofs.max() + 1), dtype=bool)
    held[: len(space.nodes)], groups["bearing"] = _bearings(space, limits)
    if space.in_plane:
        for vertex, axis in in_plane_pins(mesh, restrained):
            held[space.first_dof(2 + axis) + vertex] = True
    # A load that stands on a support goes straight into it, and must not help to shear the slab off it.
    supported = supported_nodes(space, Support.bears)
    load, constant = (
        np.pad(space.loads(constant, except_on=supported), (0, len(held) - space.size))
        for constant in (False, True)
    )
    problem = Problem(tuple(group for alike in groups.values() for group in alike), load, constant, held)
    return MitcPlate(
        space, limits, problem, tuple(role for role, alike in groups.items() for _ in alike), hinged
    )


def _with_own_stretch(bending: Operator, first: int) -> Operator:
    """Three membrane strains at each point, which nothing else touches, so that it carries no net force."""
    elements, points, _, width = bending.strain.shape
    strain = np.zeros((elements, points, 6, width + 3 * points))
    strain[:, :, :3, :width], strain[:, :, 3:, width:] = (
        bending.strain,
        np.eye(3 * points).reshape(points, 3, -1),
    )
    own = first + np.arange(elements * points * 3).reshape(elements, -1)
    return Operator(np.hstack([bending.dofs, own]), strain, bending.weight)


def _group(operator: Operator, limits: Limits) -> Group:
    return Group(operator.dofs, operator.strain, operator.weight, *limits)


def supported_nodes(space: PlateSpace, *which: Which) -> Flags:
    """Which deflection dofs lie on the supports that these pick."""
    nodes = np.zeros(len(space.nodes), dtype=bool)
    nodes[space.facet_nodes(space.mesh.facets(*which))] = True
    points = space.mesh.plan.held_along(lambda each: each.is_point() and any(picks(each) for picks in which))
    nodes[: space.mesh.grid.nvertices] |= space.mesh.nodes_on(points)
    return nodes


def _bearings(space: PlateSpace, strengths: MomentStrengths) -> tuple[Flags, list[Group]]:
    """Which deflections are held, and the group of those that may slip.

    Where shear is limited, the slab slips past a support once the shear on its sides reaches that limit.
    As with the hinge, holding it would smear the slip over a row of elements and overstate the strength.
    """
    mesh, facets = space.mesh, space.mesh.facets(Support.is_border)
    supported = supported_nodes(space, Support.bears)
    moving = supported_nodes(space, Support.is_border) & ~supported_nodes(space, Support.is_wall)
    if strengths.criterion.shear is None or not moving.any():
        return supported, []
    nodes, upward = (
        np.flatnonzero(moving),
        space.tributary_lengths(facets, strengths.shear()[mesh.grid.f2t[0, facets]]),
    )
    weight = np.full((len(nodes), 1), np.sqrt(mesh.areas.mean()))
    limits = between(-upward[nodes, None] / weight, upward[nodes, None] / weight, np.ones(1))
    return supported & ~moving, [Group(nodes[:, None], np.ones((len(nodes), 1, 1, 1)), weight, *limits)]


def in_plane_pins(mesh: SlabMesh, restrained: Indices) -> list[tuple[int, int]]:
    """Just enough (vertex, axis) to stop the rigid sliding and turning that the restrained facets allow."""
    grid = mesh.grid
    links = coo_array((np.ones(grid.nfacets), tuple(grid.facets)), shape=(grid.nvertices, grid.nvertices))
    pieces, piece = connected_components(links, directed=False)
    x, y = (grid.p - grid.p.mean(axis=1, keepdims=True)) / mesh.plan.extent
    modes = np.array([[1 + 0 * x, 0 * x, -y], [0 * x, 1 + 0 * x, x]]).transpose(
        2, 0, 1
    )  # (vertex, axis, mode)
    pins = []
    for index in range(pieces):
        ends = grid.facets[:, restrained[piece[grid.facets[0, restrained]] == index]]
        tangents = (grid.p.T[ends[1]] - grid.p.T[ends[0]]) @ np.array([[0, 1], [-1, 0]])
        normals = tangents / np.linalg.norm(tangents, axis=1, keepdims=True)
        resisted = np.einsum("fa,efam->efm", normals, modes[ends]).reshape(-1, 3)
        free = null_space(resisted.T @ resisted, rcond=1e-9)
        vertices = np.flatnonzero(piece == index)
        if free.size:
            best = qr((modes[vertices] @ free).reshape(2 * len(vertices), -1).T, pivoting=True, mode="r")[1]
            pins += [(vertices[at // 2], at % 2) for at in best[: free.shape[1]]]
    return pins
