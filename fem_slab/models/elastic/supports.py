"""How the supports hold the elastic plate. Each is rigid up to any limit on its force, and then gives way."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.corners import curved_simple_facets
from fem_slab.mesh.members import Members
from fem_slab.models.elastic.solving import Limited
from fem_slab.models.mitc.element import Operator, PlateSpace
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.structure import Head, Support

_SAME_DIRECTION = 1e-4  # half the square of an angle, here 0.8°
# An eighth of a turn apart, limits of π/16 of a column's moment add up to its disc within 2 %.
_AXES = np.column_stack([np.cos(np.arange(8) * np.pi / 8), np.sin(np.arange(8) * np.pi / 8)])
_AMPLE = 30  # times the whole load: more than any support pushes with


@dataclass(frozen=True, eq=False)
class Holding:
    """The unknowns are the motions that are left free. Each head's come last, with two for its yielding."""

    space: PlateSpace
    thin: bool
    twists: bool  # whether the plate can twist on the edges and walls that hold it

    @cached_property
    def _heads(self) -> list[tuple[Head, Indices, Floats]]:
        """Each head that tilts, the nodes on its faces, and its (3, unknowns) motions."""
        found = []
        for head in Head.tilting(self.space.mesh.plan):
            nodes = np.unique(self.space.facet_nodes(self.space.mesh.facets_on(head.support.geometry)))
            yields = 2 * (head.rests and head.moment < np.inf)
            found.append((head, nodes, np.pad(head.motions(), [(0, 0), (0, yields)])))
        return found

    @cached_property
    def _held(self) -> Flags:
        space, held = self.space, supported_nodes(self.space, Support.holds)
        # Held along its sides, a thin polygon does not tend to the circle that it stands for (Babuška's
        # paradox): it stays 30 % too stiff. Held at its corners alone, it does.
        curved, corners = curved_simple_facets(space.mesh)
        held[space.facet_nodes(curved)] = not self.thin
        held[corners] = True
        held |= supported_nodes(space, lambda each: each.holds() and not each.is_edge())
        for _, nodes, _ in self._heads:
            held[nodes] = True
        return held

    @cached_property
    def motions(self) -> sparse.csc_array:
        """(dofs, unknowns)."""
        space, mesh = self.space, self.space.mesh
        fixed = mesh.facets(Support.holds_beams, Support.tilts)
        level = (
            fixed if self.twists else np.setdiff1d(mesh.facets(Support.holds), curved_simple_facets(mesh)[0])
        )
        # Σ d·dᵀ over the directions d in which a node may not slope. Rotations are numbered like deflections.
        barred = np.zeros((space.vector_basis.N, 2, 2))
        for facets, turn in (
            (np.union1d(level, fixed), 1),
            (np.append(fixed, mesh.facets(Support.is_mirror)), 1j),
        ):
            vector = self._directions(facets, turn)
            for node in space.facet_nodes(facets).T:
                np.add.at(barred, node, vector[:, :, None] * vector[:, None])
        strength, directions = np.linalg.eigh(barred)
        node, which = np.nonzero(strength < _SAME_DIRECTION)
        rows = node + np.array([[0], [len(barred)]])
        entries = (directions[node, :, which].T.ravel(), (rows.ravel(), np.tile(np.arange(len(node)), 2)))
        rotations = sparse.coo_array(entries, shape=(2 * len(barred), len(node)))
        free = [
            sparse.block_diag([sparse.eye_array(len(space.nodes), format="csc")[:, ~self._held], rotations])
        ]
        for head, nodes, motions in self._heads:
            dofs = np.concatenate([nodes, space.first_dof(0) + nodes, space.first_dof(1) + nodes])
            terms = np.vstack([head.terms(space.nodes[nodes]), np.repeat(np.eye(3)[1:], len(nodes), axis=0)])
            free.append(self._picked(dofs).T @ sparse.csr_array(terms @ motions))
        found = sparse.hstack(free, format="csc")
        found.eliminate_zeros()
        return found

    def reduced(self, forces: Floats) -> Floats:
        """The (dofs, sets) forces on the unknowns. The first set has the loads on the heads too."""
        found = self.motions.T @ forces
        if on_heads := [head.loads().sum(axis=0) @ motions for head, _, motions in self._heads]:
            found[len(found) - sum(map(len, on_heads)) :, 0] += np.concatenate(on_heads)
        return np.asarray(found)

    def limited(self) -> Limited:
        """The forces of the supports that can give way."""
        space, mesh = self.space, self.space.mesh
        ample = _AMPLE * mesh.plan.total_load()
        resting = np.flatnonzero(supported_nodes(space, Support.rests) & ~self._held)
        # A uniform pressure on a quadratic triangle works on the middles of its sides alone.
        ground = np.bincount(mesh.grid.t2f.ravel(), np.tile(mesh.bearing * mesh.areas / 3, 3)).clip(max=ample)
        middles = np.flatnonzero(ground)
        found = [
            (self._picked(resting), np.full(len(resting), ample), 0),
            (self._picked(mesh.grid.nvertices + middles), ground[middles], 0),
        ]
        for edge in mesh.plan.supports:
            if edge.is_clamped_edge() and not edge.holds_slope():
                facets = mesh.facets_on(edge.geometry)
                nodes, normals = (
                    space.facet_nodes(facets).ravel(),
                    np.repeat(self._directions(facets, 1j), 3, axis=0),
                )
                turns = sum(
                    normals[:, [axis]] * self._picked(space.first_dof(axis) + nodes) for axis in (0, 1)
                )
                moment = min(edge.restraint.moment, ample)
                found.append(
                    (turns, np.outer(moment * mesh.facet_lengths(facets), [1, 1, 4]).ravel() / 6, -1)
                )
        found = [(rows @ self.motions, most, sign) for rows, most, sign in found]
        first = self.motions.shape[1] - sum(motions.shape[1] for _, _, motions in self._heads)
        for head, _, motions in self._heads:
            count = motions.shape[1]
            own = sparse.eye_array(count, self.motions.shape[1], k=first, format="csr")
            yielded = np.eye(2, count, count - 2) * (head.moment < np.inf) if head.rests else motions[1:]
            if head.rests:
                corners = head.terms(head.centre + head.corners) @ motions - head.corners @ yielded
                found.append((sparse.csr_array(corners) @ own, np.full(len(corners), ample), 0))
            moment = min(head.moment, ample * mesh.plan.extent) * np.pi / 16
            found.append((sparse.csr_array(_AXES @ yielded) @ own, np.full(len(_AXES), moment), -1))
            first += count
        rows = sparse.vstack([rows for rows, _, _ in found], format="csr")
        high, low = (
            np.concatenate([most for _, most, _ in found]),
            np.concatenate([sign * most for _, most, sign in found]),
        )
        kept = (abs(rows).sum(axis=1) > 1e-9) & (high > 0)
        return Limited(rows[kept], low[kept], high[kept])

    def _picked(self, dofs: Indices) -> sparse.csr_array:
        return sparse.csr_array(
            (np.ones(len(dofs)), dofs, np.arange(len(dofs) + 1)), shape=(len(dofs), self.space.size)
        )

    def _directions(self, facets: Indices, turn: complex) -> Floats:
        """(facets, 2): of unit length along each, or across it for a turn of 1j."""
        start, end = self.space.mesh.grid.p.T[self.space.mesh.grid.facets[:, facets]] @ np.array([1, 1j])
        direction = turn * (end - start) / np.abs(end - start)
        return np.column_stack([direction.real, direction.imag])


def beam_strains(space: PlateSpace, members: Members) -> Operator:
    """The curvature and the shear strain of each member, which turns with the slab, at two points."""
    nodes, at = space.facet_nodes(members.facets), 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)
    values = np.hstack([(1 - at) * (1 - 2 * at), at * (2 * at - 1), 4 * at * (1 - at)])
    slopes = np.hstack([4 * at - 3, 4 * at - 1, 4 - 8 * at]) / members.lengths[:, None, None]
    x, y = (members.senses * members.directions.T)[..., None, None]
    strain = np.stack(
        [np.block([0 * slopes, -x * slopes, -y * slopes]), np.block([slopes, -x * values, -y * values])],
        axis=2,
    )
    dofs = np.hstack([nodes, space.first_dof(0) + nodes, space.first_dof(1) + nodes])
    return Operator(dofs, strain, np.repeat(members.lengths[:, None] / 2, 2, axis=1))
