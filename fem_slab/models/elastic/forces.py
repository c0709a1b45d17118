"""The forces that brittle failure must stand: those of the elastic plate, since it allows no redistribution.

Each comes as a constant and a variable part, in the last axis.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats
from fem_slab.mesh.symmetry import Mirror, unfold_points
from fem_slab.models.elastic.plate import Bending, ElasticSpace
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.models.statics import statics
from fem_slab.structure import Plan, Support
from fem_slab.structure.punching import Place


@dataclass(frozen=True, eq=False)
class ElasticForces:
    """On the whole slab, from a solution on its folded plan."""

    plan: Plan
    places: list[Place]
    space: ElasticSpace
    mirrors: tuple[Mirror, ...]
    bending: Bending

    @cached_property
    def _triangles(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.space.mesh.corners))

    def at(self, points: Floats) -> tuple[Floats, Floats, Flags]:
        """At some points: the (..., 2, 2, parts) moments, the (..., 2, parts) shears, and which exist."""
        folded, signs = points.reshape(-1, 2).copy(), np.ones((points.size // 2, 2))
        for mirror in self.mirrors:
            signs[:, mirror.axis] = np.where(folded[:, mirror.axis] > mirror.at, -1, 1)
            # Rounding may leave a point on the mirror just beyond the mesh.
            folded[:, mirror.axis] = mirror.at - np.maximum(
                np.abs(folded[:, mirror.axis] - mirror.at), self.plan.tolerance
            )
        found, element = self._triangles.query(shapely.points(folded), "intersects")
        moments, shears = np.zeros((len(folded), 2, 2, 2)), np.zeros((len(folded), 2, 2))
        moments[found] = self.bending.at(folded[found], element)[:, [[1, 3], [3, 2]]]
        shears[found] = self.bending.shear_forces(folded[found], element)
        moments *= (signs[:, :, None] * signs[:, None])[..., None]
        on_slab, shape = np.bincount(found, minlength=len(folded)) > 0, points.shape[:-1]
        return (
            moments.reshape(*shape, 2, 2, 2),
            (signs[..., None] * shears).reshape(*shape, 2, 2),
            on_slab.reshape(shape),
        )

    @cached_property
    def nodes(self) -> tuple[Floats, Floats, Flags]:
        """The supported (nodes, 2), their (nodes, 3, parts) force and couple, and which are ground."""
        space, reactions, mesh = self.space, self.bending.reactions, self.space.mesh
        supported = supported_nodes(space, Support.bears)
        chosen = np.union1d(
            np.flatnonzero(supported), mesh.grid.nvertices + mesh.grid.t2f[:, mesh.bearing > 0]
        )
        forces = reactions[chosen[:, None] + [0, space.first_dof(0), space.first_dof(1)]]
        for mirror in self.mirrors:
            forces = np.concatenate([forces, forces * (1 - 2 * np.eye(3)[1 + mirror.axis, :, None])])
        return (
            unfold_points(space.nodes[chosen], self.mirrors),
            forces,
            np.tile(~supported[chosen], 2 ** len(self.mirrors)),
        )

    @cached_property
    def reactions(self) -> dict[str, Floats]:
        """(parts,) for each support."""
        points, forces, _ = self.nodes
        constant, whole = (
            statics(self.plan, points, forces[:, 0] @ [1, factor], (), factor).reactions for factor in (0, 1)
        )
        return {name: np.array([constant[name], whole[name] - constant[name]]) for name in whole}
