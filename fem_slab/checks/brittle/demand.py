"""The forces that brittle failure must stand: those of the elastic plate, since it allows no redistribution.

Each comes as a constant and a variable part, in the last axis.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats
from fem_slab.checks.statics import statics
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Mirror, fold, unfold_points
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.elastic.plate import Bending, ElasticSpace, bend
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.section.rigidity import Rigidity
from fem_slab.slab.rigidity import rigidity
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan, Support
from fem_slab.structure.punching import Place, places
from fem_slab.structure.tipping import rigid_motion

_SHORT_OF_TIPPING = 0.98


@dataclass(frozen=True, eq=False)
class Demand:
    """On the whole slab, from a solution on its folded plan."""

    plan: Plan
    places: list[Place]
    space: ElasticSpace
    mirrors: tuple[Mirror, ...]
    bending: Bending

    @classmethod
    def of(cls, slab: Slab, factor: float = 1.0) -> "Demand":
        """Where supports give way the forces are not linear in the load, and are exact at this `factor`."""
        assert slab.concrete and slab.thickness
        usual, found = (2 * slab.thickness, 3 * slab.thickness), places(slab.plan)
        beams = tuple(replace(beam, size=beam.size or usual) for beam in slab.plan.beams)
        plan, mirrors = fold(replace(slab.plan, given_mesh=None, beams=beams, punching_zones=()))
        space, rigidities = ElasticSpace(_mesh(plan, found)), [rigidity(slab, part) for part in plan.parts]
        # Cracked concrete has no Poisson's ratio (EN 1992-1-1, 3.1.3).
        rigidities = [Rigidity.of_huber(each.Dx, each.Dy, 0.0) for each in rigidities]
        # 5/6·G·h, written with D. It evens out the peaks that a thin plate has at corners.
        shear = np.array(
            [
                5 * (each.H - each.D1) / (part.thickness or 1) ** 2
                for each, part in zip(rigidities, plan.parts, strict=True)
            ]
        )
        modulus, loads = (
            slab.concrete.modulus,
            np.column_stack([space.loads(constant=each) for each in (True, False)]),
        )
        if is_linear(plan):
            return cls(
                slab.plan, found, space, mirrors, bend(space, rigidities, loads, shear=shear, modulus=modulus)
            )

        def at(factor: float) -> Bending:
            loaded = ElasticSpace(replace(space.mesh, plan=plan.at_factor(factor)))
            return bend(loaded, rigidities, loads @ [[1], [factor]], shear=shear, modulus=modulus)

        if motion := rigid_motion(slab.plan):
            factor = min(factor, _SHORT_OF_TIPPING * motion.load_factor)
        whole, share = at(factor), plan.total_load(0) / plan.total_load(factor)
        alone = whole if plan.loads_grow_alike else at(0.0)
        parts: dict[str, Any] = {}
        for name in ("values", "reactions", "shears"):
            constant = getattr(alone, name) * (share if alone is whole else 1.0)
            parts[name] = np.concatenate([constant, (getattr(whole, name) - constant) / factor], axis=-1)
        return cls(slab.plan, found, space, mirrors, replace(whole, **parts))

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


def is_linear(plan: Plan) -> bool:
    """Whether no support lifts or yields."""
    return not replace(plan, beams=()).support_keys


def _mesh(plan: Plan, found: list[Place]) -> SlabMesh:
    """Halved along the line supports, and about an effective depth fine round each place."""
    mesh = triangulate(plan, spokes=8, max_elements=10**7)
    if (
        near := mesh.nodes_on(plan.held_along(Support.is_edge, Support.is_wall))[mesh.grid.t].any(axis=0)
    ).any():
        mesh = mesh.refined(np.flatnonzero(near))
    footprints, depths = (
        shapely.STRtree([each.footprint for each in found]),
        np.array([each.depth(plan) for each in found]),
    )
    while found:
        (_, nearest), distance = footprints.query_nearest(
            shapely.points(mesh.centres), return_distance=True, all_matches=False
        )
        if not (coarse := mesh.sizes > np.maximum(1.5 * depths[nearest], 0.8 * distance)).any():
            break
        mesh = mesh.refined(np.flatnonzero(coarse))
    return mesh
