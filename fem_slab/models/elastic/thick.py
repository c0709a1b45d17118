"""The elastic plate with its real thickness, under sets of loads, as the checks take it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from skfem import BilinearForm, ElementTriP0

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.elastic.forces import Effects
from fem_slab.models.elastic.forms import ElasticSpace
from fem_slab.models.elastic.plate import bend
from fem_slab.models.elastic.shear_flow import in_equilibrium
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.section.rigidity import Rigidity
from fem_slab.structure import Head, Plan, Support
from fem_slab.structure.loading import resultants

_pressing = BilinearForm(lambda pressure, v, _: pressure * v)


class MeshLoads(NamedTuple):
    """The sets of loads are the last axis of each."""

    pressure: Floats  # (elements,)
    lines: Floats  # (facets,)
    points: Floats  # (vertices,)
    heads: Floats  # (columns with a size, 3): the force on each, and its moments

    @classmethod
    def of(cls, mesh: SlabMesh, count: int) -> "MeshLoads":
        """From the mesh's plan, in which each load's `case` is the number of its set."""
        plan = mesh.plan
        sets = np.eye(count)[[int(load.case or 0) for load in plan.loads]]
        pressure = np.zeros((mesh.elements, count))
        lines = np.zeros((mesh.grid.nfacets, count))
        points = np.zeros((mesh.grid.nvertices, count))
        for load, number in zip(plan.loads, sets.argmax(axis=1), strict=True):
            if load.kind == "area":
                pressure[mesh.elements_in(load.geometry), number] += load.intensity
            elif load.kind == "line":
                lines[mesh.facets_on(load.geometry), number] += load.intensity
            else:
                points[np.flatnonzero(mesh.nodes_on(load.geometry))[:1], number] += load.intensity
        heads = [Head(plan, column) for column in plan.supports if column.footprint is not None]
        on_heads = [resultants(plan.loads, head.area, head.centre) @ sets for head in heads]
        return cls(pressure, lines, points, np.reshape(on_heads, (-1, 3, count)))

    def nodal(self, space: ElasticSpace) -> Floats:
        """(dofs, sets)."""
        basis = space.deflection_basis
        forces = np.zeros((space.size, self.pressure.shape[1]))
        forces[: basis.N] = _pressing.assemble(basis.with_element(ElementTriP0()), basis) @ self.pressure
        forces[: len(self.points)] += self.points
        for number in np.flatnonzero(self.lines.any(axis=0)):
            facets = np.flatnonzero(self.lines[:, number])
            forces[: basis.N, number] += space.tributary_lengths(facets, self.lines[facets, number])
        return forces

    def on_tilting_heads(self, plan: Plan) -> Floats:
        """(heads, 3, sets)."""
        tilts = [each.tilts() for each in plan.supports if each.footprint is not None]
        return np.asarray(self.heads[np.array(tilts, dtype=bool)])


@dataclass(frozen=True, eq=False)
class ThickPlate:
    """With one rigidity for each part, and Young's modulus for the beams and the columns."""

    mesh: SlabMesh
    rigidities: list[Rigidity]
    modulus: float

    def on(self, plan: Plan) -> "ThickPlate":
        """The same on other supports."""
        return replace(self, mesh=replace(self.mesh, plan=plan))

    @cached_property
    def _space(self) -> ElasticSpace:
        return ElasticSpace(self.mesh)

    @cached_property
    def _supported(self) -> Indices:
        grid = self.mesh.grid
        on_ground = grid.nvertices + grid.t2f[:, self.mesh.subgrade > 0]
        return np.union1d(np.flatnonzero(supported_nodes(self._space, Support.bears)), on_ground)

    @property
    def supported_points(self) -> Floats:
        """(supported nodes, 2)."""
        return np.asarray(self._space.nodes[self._supported])

    def effects(self, loads: MeshLoads) -> tuple[Indices, Effects]:
        """Those of each set, and the (elements, 6) nodes that the moments are numbered by."""
        space = self._space
        mesh = self.mesh
        plan = mesh.plan
        # 5/6·G·h, written with D. It evens out the peaks that a thin plate has at corners.
        thicknesses = np.array([part.thickness for part in plan.parts])
        shear = 5 * np.array([each.H for each in self.rigidities]) / thicknesses**2
        forces = loads.nodal(space)
        bending = bend(
            space,
            self.rigidities,
            forces,
            shear=shear,
            modulus=self.modulus,
            on_heads=loads.on_tilting_heads(plan),
        )

        ground = mesh.subgrade[:, None, None] * bending.values[bending.cells[:, 3:], 0]
        limits = mesh.bearing[:, None, None]
        ground = np.where(limits < np.inf, ground.clip(0, limits), ground).mean(axis=1)
        borne = mesh.along(Support.bears)
        borne[Members.of(mesh).facets] = True
        shears = in_equilibrium(mesh, bending.shears, loads.pressure - ground, loads.lines, borne)
        dofs = np.add.outer(self._supported, [0, space.first_dof(0), space.first_dof(1)]).astype(int)
        reactions = bending.reactions[dofs]
        moments = np.ascontiguousarray(bending.values[:, 1:])
        return bending.cells, Effects(moments, shears, reactions, ground, bending.members)

    def excess(self, loads: MeshLoads, linear: Effects, weights: Floats) -> Effects:
        """One set: what the effects of the loads with these (sets,) weights have over the `linear` ones."""
        exact = self.effects(MeshLoads(*(values @ weights[:, None] for values in loads)))[1]
        return Effects(*(own - values @ weights[:, None] for own, values in zip(exact, linear, strict=True)))
