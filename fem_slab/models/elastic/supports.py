"""How the supports hold the elastic plate. Columns and ground are springs, and the others are rigid.

Each gives way at any limit on its force.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.corners import curved_simple_facets
from fem_slab.mesh.members import Members
from fem_slab.models.elastic.solving import Limited
from fem_slab.models.mitc.element import PlateSpace
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.solvers.elements import Operator
from fem_slab.solvers.stiffness import Term
from fem_slab.structure import Head, Support

_SAME_DIRECTION = 1e-4  # half the square of an angle, here 0.8°
# An eighth of a turn apart, limits of π/16 of a column's moment add up to its disc within 2 %.
_AXES = np.column_stack([np.cos(np.arange(8) * np.pi / 8), np.sin(np.arange(8) * np.pi / 8)])
_AMPLE = 30  # times the whole load: more than any support pushes with


class _HeldHead(NamedTuple):
    """A head that tilts, and its motions in its own unknowns."""

    head: Head
    nodes: Indices  # on its faces
    plane: Floats  # (3, unknowns)
    top: Floats  # (2, unknowns): the slopes of the column's top, which a head that rests can rock on
    bent: Floats  # (2, unknowns): the part of those that is elastic

    @classmethod
    def of(cls, head: Head, nodes: Indices) -> "_HeldHead":
        bends = head.moment > 0 and head.support.restraint.stiffness < np.inf
        yields = head.moment < np.inf
        rocks = head.rests and (bends or yields)
        motions = head.motions()
        own = motions.shape[1]
        count = own + 2 * rocks + 2 * (bends and yields)
        plane = np.pad(motions, [(0, 0), (0, count - own)])
        top = np.eye(2, count, own) * rocks if head.rests else plane[1:]
        bent = np.eye(2, count, count - 2) if yields else top
        return cls(head, nodes, plane, top, bent * bends)


@dataclass(frozen=True, eq=False)
class Holding:
    """The unknowns are the motions that are left free. Each head's come last."""

    space: PlateSpace
    thin: bool
    twists: bool  # whether the plate can twist on the edges and walls that hold it

    @cached_property
    def _heads(self) -> list[_HeldHead]:
        mesh = self.space.mesh
        return [
            _HeldHead.of(head, np.unique(self.space.facet_nodes(mesh.facets_on(head.support.geometry))))
            for head in Head.tilting(mesh.plan)
        ]

    @cached_property
    def _of_heads(self) -> list[sparse.csr_array]:
        """For each head, what picks its own unknowns out of all."""
        counts = [each.plane.shape[1] for each in self._heads]
        unknowns = self.motions.shape[1]
        firsts = unknowns - np.cumsum(counts[::-1], dtype=int)[::-1]
        return [
            sparse.eye_array(count, unknowns, k=first, format="csr")
            for count, first in zip(counts, firsts, strict=True)
        ]

    @cached_property
    def _held(self) -> Flags:
        space, held = self.space, supported_nodes(self.space, Support.holds)
        # Held along its sides, a thin polygon does not tend to the circle that it stands for (Babuška's
        # paradox): it stays 30 % too stiff. Held at its corners alone, it does.
        curved, corners = curved_simple_facets(space.mesh)
        held[space.facet_nodes(curved)] = not self.thin
        held[corners] = True
        held |= supported_nodes(space, lambda each: each.holds() and not each.is_edge())
        for each in self._heads:
            held[each.nodes] = True
        return held

    @cached_property
    def motions(self) -> sparse.csr_array:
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
        for head, nodes, motions, _, _ in self._heads:
            dofs = np.concatenate([nodes, space.first_dof(0) + nodes, space.first_dof(1) + nodes])
            terms = np.vstack([head.terms(space.nodes[nodes]), np.repeat(np.eye(3)[1:], len(nodes), axis=0)])
            free.append(self._picked(dofs).T @ sparse.csr_array(terms @ motions))
        found = sparse.hstack(free, format="csr")
        found.eliminate_zeros()
        return found

    def reduced(self, forces: Floats, on_heads: Floats | None) -> Floats:
        """The (dofs, sets) forces on the unknowns, with the (heads, 3, sets) loads on the heads that tilt.

        Without those, the first set takes all of the plan's.
        """
        found = self.motions.T @ forces
        for index, (each, own) in enumerate(zip(self._heads, self._of_heads, strict=True)):
            if on_heads is None:
                found[:, 0] += own.T @ (each.head.loads.sum(axis=0) @ each.plane)
            else:
                found += own.T @ (each.plane.T @ on_heads[index])
        return np.asarray(found)

    def springs(self, modulus: float) -> list[Term]:
        """The stiffness of the columns, with Young's `modulus`, and of any ground that has no limits."""
        middles, stiffness, most = self._ground
        bonded = self._picked(middles[most == np.inf]) @ self.motions
        terms = [Term.springs(bonded, stiffness[most == np.inf])]
        bending = [
            (each, own) for each, own in zip(self._heads, self._of_heads, strict=True) if each.bent.any()
        ]
        if bending:
            slopes = sparse.vstack([sparse.csr_array(each.bent) @ own for each, own in bending], format="csr")
            springs = modulus * np.array([each.head.spring for each, _ in bending])
            terms.append(Term(slopes, np.arange(2 * len(bending)).reshape(-1, 2), springs))
        return terms

    @cached_property
    def _ground(self) -> tuple[Indices, Floats, Floats]:
        """Its nodes, and its stiffness and its limit at each.

        A uniform pressure on a quadratic triangle works on the middles of its sides alone.
        """
        mesh = self.space.mesh
        stiffness, most = (
            np.bincount(mesh.grid.t2f.ravel(), np.tile(values * mesh.areas / 3, 3)).astype(float)
            for values in (mesh.subgrade, mesh.bearing)
        )
        facets = np.flatnonzero(stiffness)
        return mesh.grid.nvertices + facets, stiffness[facets], most[facets]

    def limited(self, load: float) -> Limited:
        """The forces of the supports that can give way, under loads that add up to this."""
        space = self.space
        mesh = space.mesh
        ample = _AMPLE * load
        resting = np.flatnonzero(supported_nodes(space, Support.rests) & ~self._held)
        middles, stiffness, most = self._ground
        gives = most < np.inf
        found = [
            _pushing(self._picked(resting) @ self.motions, ample),
            _pushing(
                self._picked(middles[gives]) @ self.motions, most[gives].clip(max=ample), 1 / stiffness[gives]
            ),
        ]
        for edge in mesh.plan.supports:
            if edge.is_clamped_edge() and not edge.holds_slope():
                facets = mesh.facets_on(edge.geometry)
                nodes = space.facet_nodes(facets).ravel()
                x, y = np.repeat(self._directions(facets, 1j), 3, axis=0).T[..., None]
                turns = x * self._picked(space.first_dof(0) + nodes) + y * self._picked(
                    space.first_dof(1) + nodes
                )
                lengths = np.outer(mesh.facet_lengths(facets), [1, 1, 4]).ravel() / 6
                found.append(_yielding(turns @ self.motions, min(edge.restraint.moment, ample) * lengths))
        for (head, _, plane, top, bent), own in zip(self._heads, self._of_heads, strict=True):
            if head.rests:
                corners = head.terms(head.centre + head.corners) @ plane - head.corners @ top
                found.append(_pushing(sparse.csr_array(corners) @ own, ample))
            if head.moment < np.inf:
                moment = min(head.moment, ample * mesh.plan.extent) * np.pi / 16
                found.append(_yielding(sparse.csr_array(_AXES @ (top - bent)) @ own, moment))
        rows = sparse.vstack([each.movements for each in found], format="csr")
        low, high, compliance = (np.concatenate([each[field] for each in found]) for field in (1, 2, 3))
        kept = (abs(rows).sum(axis=1) > 1e-9) & (high > 0)
        return Limited(rows[kept], low[kept], high[kept], compliance[kept])

    def _picked(self, dofs: Indices) -> sparse.csr_array:
        return sparse.csr_array(
            (np.ones(len(dofs)), dofs, np.arange(len(dofs) + 1)), shape=(len(dofs), self.space.size)
        )

    def _directions(self, facets: Indices, turn: complex) -> Floats:
        """(facets, 2): of unit length along each, or across it for a turn of 1j."""
        start, end = self.space.mesh.grid.p.T[self.space.mesh.grid.facets[:, facets]] @ np.array([1, 1j])
        direction = turn * (end - start) / np.abs(end - start)
        return np.column_stack([direction.real, direction.imag])


def _pushing(movements: sparse.sparray, most: Floats | float, compliance: Floats | float = 0.0) -> Limited:
    none = np.zeros(movements.shape[0])
    return Limited(movements, none, none + most, none + compliance)


def _yielding(movements: sparse.sparray, most: Floats | float) -> Limited:
    none = np.zeros(movements.shape[0])
    return Limited(movements, none - most, none + most, none)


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
