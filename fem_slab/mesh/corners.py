"""The places on a plan where elastic plate theory misbehaves."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.linework import plan_points
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.triangulation import starting_size
from fem_slab.structure import Plan, Support

_FREE, _SIMPLE, _CLAMPED, _WALL, _STEP, _MIRROR = range(6)
_SLACK = np.radians(1)
# An outline that turns by less than this at corner after corner stands for a curve.
_GENTLE_TURN = np.radians(16)


def singular_points(mesh: SlabMesh, section: Indices, stretch: float = 1.0) -> Floats:
    """(points, 2): where elastic moments may be infinite. `section` tells the elements' stiffnesses apart.

    Those are point loads and supports, and the tips of wedges between edges, walls and steps in stiffness.
    By Williams's solutions a wedge is harmless if it is no wider than a right angle, if it is a straight
    run of one support, or if it is convex and both its sides are clamped or both are free. Angles are
    those of the equivalent isotropic plate, whose y is multiplied by `stretch`.
    """
    grid = mesh.grid
    kind = np.where(grid.f2t[1] < 0, _FREE, np.where(np.ptp(section[grid.f2t], axis=0) > 0, _STEP, -1))
    kind[Members.of(mesh).facets] = _WALL
    for which, code in (
        (Support.is_wall, _WALL),
        (Support.is_hinged_edge, _SIMPLE),
        (Support.clamps, _CLAMPED),
        (Support.is_mirror, _MIRROR),
    ):
        kind[mesh.facets(which)] = code
    curved = curved_simple_facets(mesh)[0]

    def corner(side: int, facets: Indices) -> Indices:
        """(2 ends, facets): numbers for the corners of the elements on one side."""
        elements = grid.f2t[side, facets]
        return 3 * elements + (grid.t[:, None, elements] == grid.facets[:, facets]).argmax(axis=0)

    plain = np.flatnonzero(kind < 0)
    links = (np.ones(2 * len(plain)), (corner(0, plain).ravel(), corner(1, plain).ravel()))
    count, wedge = connected_components(coo_array(links, shape=(3 * mesh.elements,) * 2), directed=False)
    places = mesh.corners @ np.array([1, 1j * stretch])
    angles = np.abs(np.angle((np.roll(places, 1, axis=1) - places) / (np.roll(places, -1, axis=1) - places)))
    angle = np.bincount(wedge, angles.ravel())
    low, high = np.full(count, _MIRROR), np.full(count, -1)
    for side in (0, 1):
        facets = np.flatnonzero((kind >= 0) & (grid.f2t[side] >= 0))
        for ends in corner(side, facets):
            np.minimum.at(low, wedge[ends], kind[facets])
            np.maximum.at(high, wedge[ends], kind[facets])
    halved = (high == _MIRROR) & (low < _MIRROR)
    angle, high = np.where(halved, 2 * angle, angle), np.where(halved, low, high)
    convex = np.isin(low, (_FREE, _CLAMPED)) & (angle < np.pi)
    # Where a free edge meets a held one squarely, moments stay finite but swing ever faster and never settle.
    restless = ((low == _FREE) & (high >= _CLAMPED)) | (high == _STEP)
    harmless = (high < 0) | (angle < np.where(restless, np.pi / 3, np.pi / 2) + _SLACK)
    harmless |= (low == high) & (convex | (np.abs(angle - np.pi) < _SLACK))
    harmless[wedge[corner(0, curved)]] |= (low == high)[wedge[corner(0, curved)]]
    tips = grid.p.T[np.unique(grid.t.T.ravel()[~harmless[wedge]])]
    return np.unique(np.vstack([tips, plan_points(mesh.plan)]), axis=0)


def chords(plan: Plan) -> Floats:
    """(chords, 2 ends, 2): the sides of the outline that stand for a curve.

    They are short, and the outline turns gently at both their ends, or at one with such a side beyond it.
    """
    found = [np.zeros((0, 2, 2))]
    for ring in shapely.get_rings(shapely.get_parts(plan.outline.simplify(plan.tolerance))):
        corners = shapely.get_coordinates(ring)
        sides = np.diff(corners, axis=0) @ np.array([1, 1j])
        starts_gently = np.abs(np.angle(sides / np.roll(sides, 1))) < _GENTLE_TURN
        ends_gently = np.roll(starts_gently, -1)
        short = np.abs(sides) < starting_size(plan, across=6)
        inner = short & starts_gently & ends_gently
        chord = short & ((starts_gently & np.roll(inner, 1)) | (ends_gently & np.roll(inner, -1)))
        found.append(np.stack([corners[:-1], corners[1:]], axis=1)[chord])
    return np.vstack(found)


def curved_simple_facets(mesh: SlabMesh) -> tuple[Indices, Indices]:
    """The facets of simple edges that lie on chords, and the vertices at those chords' ends."""
    ends = chords(mesh.plan)
    if not len(ends):
        return np.zeros(0, dtype=int), np.zeros(0, dtype=int)
    facets = np.intersect1d(
        mesh.facets(lambda each: each.is_hinged_edge() and each.holds()),
        mesh.facets_on(shapely.multilinestrings(ends)),
    )
    vertices, uses = np.unique(mesh.grid.facets[:, facets], return_counts=True)
    at_end = mesh.nodes_on(shapely.multipoints(ends.reshape(-1, 2)))[vertices] | (uses == 1)
    return facets, vertices[at_end]
