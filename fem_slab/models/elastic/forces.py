"""The forces that brittle failure must stand: those of the elastic plate, since it allows no redistribution.

The plate is solved once for some sets of loads. A combination is a sum of those, and each check chooses the
sum that is worst for itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry
from skfem import ElementTriP2

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Mirror, unfold_points
from fem_slab.models.statics import shares_of_supports
from fem_slab.structure import BeamRun, Combination, Plan
from fem_slab.structure.loading import resultants
from fem_slab.structure.punching import Place, places


class Effects(NamedTuple):
    """On a mesh. The sets of loads are the last axis of each."""

    moments: Floats  # (nodes, 3): mx, my and mxy
    shears: Floats  # (elements, 3 corners, 2)
    reactions: Floats  # (supported nodes, 3): the force, and the couples that go with its offsets in x and y
    ground: Floats  # (elements,): its pressure
    members: Floats  # (members of beams, 2 ends, 2): the moment and the shear


@dataclass(frozen=True, eq=False)
class Response:
    """That of the whole slab to some sets of loads, from a solution on its folded plan."""

    plan: Plan  # with the loads as they are given
    sets: Floats  # (loads, sets): 1 where a load belongs to a set
    mesh: SlabMesh
    mirrors: tuple[Mirror, ...]
    cells: Indices  # (elements, 6): the nodes of the moments
    supported: Floats  # (supported nodes, 2)
    effects: Effects

    def with_further(self, effects: Effects) -> "Response":
        """With more sets, which have no loads of their own."""
        joined = Effects(*(np.concatenate(pair, axis=-1) for pair in zip(self.effects, effects, strict=True)))
        return replace(self, sets=np.pad(self.sets, [(0, 0), (0, effects.ground.shape[-1])]), effects=joined)

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """The (points, 2, 2, sets) moments and the (points, 2, sets) shears. Off the slab they are zero."""
        return self.mean(points[:, None], np.ones((len(points), 1)))

    def mean(self, points: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The same, summed with (groups, samples) weights over some (groups, samples, 2) points."""
        groups, samples = weights.shape
        folded, signs = self._folded(points.reshape(-1, 2))
        point, element = self.mesh.locate(folded)
        local = np.einsum(
            "pai,pi->ap", self._to_reference[element], folded[point] - self.mesh.corners[element, 0]
        )

        def summed(shapes: Floats, nodes: Indices, values: Floats, signs: Floats) -> Floats:
            """(components, groups, sets), from (nodes, components, sets) and (points, components) signs."""
            count, components, sets = values.shape
            entries = (weights.ravel()[point, None] * signs)[..., None] * shapes.T[:, None]
            rows = groups * np.arange(components)[:, None] + (point // samples)[:, None, None]
            columns = components * nodes[:, None] + np.arange(components)[:, None]
            places = (np.broadcast_to(rows, entries.shape).ravel(), columns.ravel())
            summing = sparse.coo_array((entries.ravel(), places), (components * groups, components * count))
            return np.asarray(summing @ values.reshape(-1, sets)).reshape(components, groups, sets)

        linear = np.vstack([1 - local.sum(axis=0), local])
        quadratic = np.array([ElementTriP2().lbasis(local, node)[0] for node in range(6)])
        corners = 3 * element[:, None] + np.arange(3)
        shears = summed(
            linear, corners, self.effects.shears.reshape(3 * self.mesh.elements, 2, -1), signs[point]
        )
        twisting = np.column_stack([np.ones((len(point), 2)), signs[point].prod(axis=1)])
        mx, my, mxy = summed(quadratic, self.cells[element], self.effects.moments, twisting)
        return np.array([[mx, mxy], [mxy, my]]).transpose(2, 0, 1, 3), shears.swapaxes(0, 1)

    def ground_on(self, points: Floats, areas: Floats) -> Floats:
        """(sets,): the ground's push on these areas round some (points, 2)."""
        point, element = self.mesh.locate(self._folded(points)[0])
        return np.asarray(areas[point] @ self.effects.ground[element])

    def loads_on(self, area: BaseGeometry, centre: Floats, which: Flags | float = 1.0) -> Floats:
        """(3, sets): the force of some of the loads on an area, and its moments about a centre."""
        return np.asarray((resultants(self.plan.loads, area, centre) * which) @ self.sets)

    def from_the_slab(self, names: Sequence[str], centre: Floats) -> Floats:
        """(3, sets): what the slab and its beams put on some supports, with the moments about a centre."""
        points, forces, shares = self._at_supports
        own = np.sum([shares[name] for name in names], axis=0)
        nodes = np.flatnonzero(own)
        total = np.tensordot(own[nodes], forces[nodes], 1)
        total[1:] += (own[nodes] * (points[nodes] - centre).T) @ forces[nodes, 0]
        return np.asarray(total)

    def in_beam(self, run: BeamRun, distances: Floats) -> Floats:
        """(distances, 2, sets): the moment and the shear that a beam adds to the slab's, along its run."""
        if not run.inertia:
            return np.zeros((len(distances), 2, self.sets.shape[1]))
        members = self._members
        own = np.flatnonzero(members.run == self.plan.beams.index(run))
        ends = (self.mesh.grid.p.T[members.vertices[own]] - run.ends[0]) @ run.direction
        beyond = np.abs(distances[:, None] - ends.mean(axis=1)) - members.lengths[own] / 2
        nearest = beyond.argmin(axis=1)
        start, end = ends[nearest].T
        share = np.clip((distances - start) / (end - start), 0, 1)[:, None, None]
        values = self.effects.members[own[nearest]]
        values = (1 - share) * values[:, 0] + share * values[:, 1]
        values[:, 1] *= members.senses[own[nearest], None]
        return np.asarray(values)

    @cached_property
    def _members(self) -> Members:
        return Members.of(self.mesh)

    @cached_property
    def _to_reference(self) -> Floats:
        return np.linalg.inv((self.mesh.corners[:, 1:] - self.mesh.corners[:, :1]).transpose(0, 2, 1))

    @cached_property
    def _at_supports(self) -> tuple[Floats, Floats, dict[str, Floats]]:
        forces = self.effects.reactions
        for mirror in self.mirrors:
            forces = np.concatenate([forces, forces * (1 - 2 * np.eye(3)[1 + mirror.axis, :, None])])
        points = unfold_points(self.supported, self.mirrors)
        return points, forces, shares_of_supports(self.plan, points)

    def _folded(self, points: Floats) -> tuple[Floats, Floats]:
        """Some (points, 2) on the folded plan, and −1 along each axis in which they were mirrored."""
        folded = points.copy()
        signs = np.ones_like(points)
        for mirror in self.mirrors:
            beyond = points[:, mirror.axis] - mirror.at
            signs[beyond > 0, mirror.axis] = -1
            # Rounding may leave a point on the mirror just beyond the mesh.
            folded[:, mirror.axis] = mirror.at - np.maximum(np.abs(beyond), self.plan.tolerance)
        return folded, signs


@dataclass(frozen=True, eq=False)
class ElasticForces:
    """Those of one combination. It has options: its choices, and then the bays that a pattern may load.

    Weights on the sets of loads have a constant and a variable part, in their last axis.
    """

    plan: Plan  # under the combination, with every option taken
    response: Response
    combination: Combination | None
    fixed: Floats  # (sets, parts)
    options: Floats  # (options, sets, parts): what taking each adds
    bays: Sequence[BaseGeometry] = ()

    @cached_property
    def places(self) -> list[Place]:
        """Where the slab may punch."""
        return places(self.plan)

    @property
    def fullest(self) -> Floats:
        """(sets, parts): the weights with every option taken."""
        return np.asarray(self.fixed + self.options.sum(axis=0))

    def worst(self, effects: Floats) -> Flags:
        """(..., options): those to take, to make the most of some (..., sets) effects."""
        gains = effects @ self.options.sum(axis=2).T
        return np.asarray(gains >= -1e-9 * np.abs(gains).max(axis=-1, keepdims=True, initial=0))

    def weights(self, taken: Flags) -> Floats:
        """(..., sets, parts), for (..., options) that are taken."""
        return np.asarray(self.fixed + np.tensordot(taken.astype(float), self.options, 1))

    def most(self, effects: Floats) -> Floats:
        """(...,): the most that some (..., sets) effects come to, under the loads as given."""
        gains = effects @ self.options.sum(axis=2).T
        return np.asarray(effects @ self.fixed.sum(axis=1) + gains.clip(min=0).sum(axis=-1))

    def placed(self, taken: Flags) -> Combination | None:
        """The combination with these (options,) taken."""
        if self.combination is None or not len(taken):
            return self.combination
        choices, loaded = np.split(taken, [len(self.combination.choices)])
        pattern = None if loaded.all() else shapely.union_all(np.array(self.bays)[loaded])
        return replace(self.combination.choosing(choices.tolist()), pattern=pattern)
