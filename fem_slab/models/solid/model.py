"""The solid as the analyses use it: solving it, judging its error and refining it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import InputError
from fem_slab.mesh.cutting import largest_share
from fem_slab.mesh.extrusion import SolidMesh, extrude
from fem_slab.mesh.seams import SeamedMesh, seamed
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.mesh.triangulation import starting_size, triangulate
from fem_slab.models.model import Model, State
from fem_slab.models.solid.fields import shear_share, solid_fields, support_forces
from fem_slab.models.solid.problem import Solid, build_solid
from fem_slab.solvers import cone
from fem_slab.solvers.problem import Solution

_GAP = 1e-3
# Thin rows save two refinements along a wall or a zone's border, but treble the bricks of an intricate plan.
_MOST_SEAMED = 1500


@dataclass(frozen=True, kw_only=True, eq=False)
class SolidState(State[SolidMesh]):
    """A state with what each triangle of the plan may have added to the load factor by its coarseness."""

    indicator: Floats


class SolidModel(Model[SolidMesh]):
    """The three-layer solid."""

    name = "solid"
    default_accuracy = 0.1
    element_cost = 5  # A brick takes about as much memory as five of the plate's triangles.

    def first_mesh(self, symmetry: Symmetry, size: float | None, accuracy: float, limit: int) -> SolidMesh:
        plan = symmetry.folded
        if not plan.by_bars:
            raise InputError(_NEEDS_BARS)
        # A brick is half as wide as its triangle. A mesh file's own triangles would give far too many.
        coarse = triangulate(plan, starting_size(plan, 3))
        flat = triangulate(plan, 2 * size) if size else coarse
        mesh = extrude(seamed(flat) if extrude(seamed(coarse)).elements <= _MOST_SEAMED else flat)
        if self.element_cost * mesh.elements > limit:
            raise InputError(
                f"The solid needs {mesh.elements:,} bricks, which count as {self.element_cost} elements "
                f"each, and the limit is {limit:,}. Use a coarser mesh or the plate, or raise "
                "--max-elements."
            )
        return mesh

    def solve(self, mesh: SolidMesh, accuracy: float, shear_reduction: float = 1.0) -> SolidState:
        solid = build_solid(mesh, shear_reduction=shear_reduction)
        solution = cone.solve(solid.problem, gap=min(max(accuracy / 200, 1e-4), _GAP))
        points, forces = support_forces(solid, solution)
        return SolidState(
            mesh=mesh,
            load_factor=solution.load_factor,
            shear_share=shear_share(solid, solution),
            indicator=roughness(solid, solution),
            support_points=points,
            support_forces=forces,
            fields=partial(replace, solid_fields(solid, solution)),
        )

    def assess(self, states: Sequence[State[SolidMesh]], accuracy: float) -> tuple[float, SolidMesh]:
        states = cast("Sequence[SolidState]", states)
        last = states[-1]
        mesh, indicator = last.mesh, last.indicator
        error = _effectivity(states) * indicator.sum() / last.load_factor + _GAP
        share = float(np.clip(2.5 * (1 - accuracy / error), 0.5, 0.7))
        source = replace(mesh.source or mesh.flat, plan=mesh.plan)
        if isinstance(source, SeamedMesh):
            indicator = np.bincount(source.parent, indicator).astype(float)
        return float(error), extrude(source.refined(largest_share(indicator, share)))


_NEEDS_BARS = 'The solid needs bars and materials. For a slab given by plastic moments use model = "plate".'


def _effectivity(states: Sequence[SolidState]) -> float:
    """The error over the indicator: how far the load fell as the indicator did, and a quarter more.

    Against the plate on thin slabs that ratio has lain between 1.2 and 1.9. Less is assumed only of a load
    that has hardly fallen in two refinements.
    """
    if len(states) == 1:
        return 2.0
    load, indicator = np.array([(state.load_factor, state.indicator.sum()) for state in states[-3:]]).T
    falls = -np.diff(load) / np.maximum(-np.diff(indicator), 1e-12 * load[-1])
    if len(falls) == 2 and falls.max() < 0.1:
        return 1.0
    return float(np.clip(1.25 * abs(falls[-1]), 1.5, 2))


def roughness(solid: Solid, solution: Solution) -> Floats:
    """(triangles,): ∫ |(stress − smoothed stress) · plastic strain|, in units of the load factor.

    Stresses are smoothed along the plan alone, since they truly jump from level to level.
    """
    mesh, basis = solid.space.mesh, solid.space.basis
    quad, level = mesh.bricks
    xi, eta, zeta = basis.X
    upper, column = (zeta > 0.5).astype(int), 2 * (xi > 0.5) + (eta > 0.5)
    stress, strain = solid.in_bricks(solution.forces), solid.in_bricks(solution.strains)
    means = np.stack([stress[:, upper == half].mean(axis=1) for half in (0, 1)], axis=1)
    _, corners, uses = np.unique(
        mesh.quads[quad] * len(mesh.depths) + level[:, None], return_inverse=True, return_counts=True
    )
    corners = corners.reshape(-1, 4)
    sums = np.zeros((len(uses), 2, 6))
    for corner in corners.T:
        np.add.at(sums, corner, means)
    shapes = np.array([(1 - xi) * (1 - eta), xi * (1 - eta), xi * eta, (1 - xi) * eta])
    smoothed = np.einsum("np,enpc->epc", shapes, (sums / uses[:, None, None])[corners][:, :, upper])
    swing = ((stress - smoothed) * strain).sum(axis=2) * basis.dx
    through = np.bincount((4 * quad[:, None] + column).ravel(), swing.ravel())
    return np.asarray(np.abs(through).reshape(-1, 12).sum(axis=1))
