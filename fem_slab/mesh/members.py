"""Beams on a mesh: one member on each facet that a beam follows, and a joint at each of its vertices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh, lie_on
from fem_slab.structure import Head


@dataclass(frozen=True, eq=False)
class Members:
    """Each runs as its facet does, from the lower vertex number to the higher. Beams share no joint."""

    mesh: SlabMesh
    facets: Indices  # (members,)
    run: Indices  # (members,): its index in `plan.beams`
    joints: Indices  # (members, 2)

    @classmethod
    def of(cls, mesh: SlabMesh) -> "Members":
        """Those of a mesh."""
        found = [mesh.facets_on(beam.line) for beam in mesh.plan.beams]
        facets = np.concatenate([np.zeros(0, dtype=int), *found])
        run = np.repeat(np.arange(len(found)), np.array([len(each) for each in found], dtype=int))
        keys = run[:, None] * mesh.grid.nvertices + mesh.grid.facets.T[facets]
        return cls(mesh, facets, run, np.unique(keys, return_inverse=True)[1].reshape(-1, 2))

    @cached_property
    def vertices(self) -> Indices:
        """(members, 2)."""
        return np.asarray(self.mesh.grid.facets.T[self.facets])

    @cached_property
    def touched(self) -> Flags:
        """Which of the mesh's vertices lie on a beam."""
        return np.isin(np.arange(self.mesh.grid.nvertices), self.vertices)

    @cached_property
    def lengths(self) -> Floats:
        """(members,), in m."""
        return self.mesh.facet_lengths(self.facets)

    @cached_property
    def strengths(self) -> Floats:
        """(members, sagging and hogging), in N·m."""
        return np.reshape([(each.sagging, each.hogging) for each in self.mesh.plan.beams], (-1, 2))[self.run]

    @cached_property
    def directions(self) -> Floats:
        """(members, 2): those of their beams, along which a joint's slope is measured."""
        return np.reshape([each.direction for each in self.mesh.plan.beams], (-1, 2))[self.run]

    @cached_property
    def senses(self) -> Floats:
        """(members,): 1 for one that runs as its beam does, and otherwise −1."""
        start, end = self.mesh.grid.p.T[self.vertices.T]
        return np.asarray(np.sign(np.sum((end - start) * self.directions, axis=1)))

    def at_joints(self, values: np.ndarray) -> np.ndarray:
        """(joints, ...): from (members, 2, ...) values that agree wherever two members meet."""
        return values.reshape(-1, *values.shape[2:])[np.unique(self.joints, return_index=True)[1]]

    @cached_property
    def places(self) -> Floats:
        """(joints, 2), in m."""
        return self.at_joints(self.mesh.grid.p.T[self.vertices])

    @cached_property
    def axes(self) -> Floats:
        """(joints, 2): the direction of each one's beam."""
        return self.at_joints(np.repeat(self.directions[:, None], 2, axis=1))

    @cached_property
    def fixed(self) -> Flags:
        """(joints,): those that cannot turn."""
        return self.mesh.plan.holds_level(self.places, self.axes)

    def on_head(self, head: Head) -> Indices:
        """The other joints that turn with a column's head."""
        return np.flatnonzero(lie_on(self.places, head.support.geometry, head.plan.tolerance) & ~self.fixed)
