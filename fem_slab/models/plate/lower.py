"""The lower bound: moments and shear forces that balance the load exactly and nowhere exceed the strength.

The moments are quadratic in each triangle. A thin plate's equilibrium has one equation in each triangle, two
on each side and one at each vertex, just as many as a continuous cubic deflection has coefficients. So
virtual work on all those deflections is exact equilibrium, once the moment across each side is continuous.
A thick plate adds a continuous twisting moment, and linear shear forces V = div M with a limit of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.plate import Deflections, Plate
from fem_slab.models.plate.supports import Supports
from fem_slab.solvers.problem import Group, Problem, disc
from fem_slab.structure import PlacedLoad, Support

DEGREE = 2
POINTS = len(bernstein.exponents(DEGREE))
_PER_SIDE = DEGREE + 1


@dataclass(frozen=True)
class Equations:
    """A problem whose first group is the moments, and whose second is the shear forces of a thick plate."""

    problem: Problem
    supports: Supports

    @property
    def deflections(self) -> Deflections:
        """Those whose multipliers come first."""
        return self.supports.space

    @property
    def others(self) -> tuple[str, ...]:
        """The names of the problem's other groups: "shear", and those of the supports."""
        return (*["shear"] * self.supports.plate.thick, *self.supports.groups)

    def work_of(self, sets: Sequence[Sequence[PlacedLoad]]) -> Floats:
        """(sets, dofs): the problem's load for each of some other sets of loads, constant or not."""
        work = np.zeros((len(sets), len(self.problem.load)))
        for row, loads in zip(work, sets, strict=True):
            forces = [each.sum(axis=0) for each in self.supports.plate.forces_of(loads)]
            row[: len(self.deflections.held)] = self.deflections.work_of(forces)
        self.supports.add_head_loads(work, sets)
        return work


def equilibrium(plate: Plate, factor: float) -> Equations:
    """Σ ∫ M:κ(w) + Σ ∮ Mn·(∂w/∂n − θ) = the loads' work on w, for every deflection w and side rotation θ.

    The supports allow for load factors up to `factor`.
    """
    mesh, space = plate.mesh, plate.continuous(DEGREE + 1)
    inside = bernstein.mean_products(DEGREE, DEGREE - 1)
    work = np.einsum("e,pq,eqcd->epcd", mesh.areas, inside, plate.curvatures(DEGREE + 1), optimize=True)
    slopes = np.einsum("espid,esi->espd", plate.slopes(DEGREE + 1), plate.normals)
    turns = bernstein.mean_products(DEGREE, DEGREE, 2) @ slopes
    for side, controls in enumerate(bernstein.along_sides(DEGREE)):
        across = plate.lengths[mesh.grid.t2f[side], None] * plate.across[:, side]
        work[:, controls] += across[:, None, :, None] * turns[:, side, :, None, :]

    # Each set of equations: its numbers in each triangle, the moments' terms in them, and which are dropped.
    sets = [(space.dofs, work, space.held)]
    sets.append((*_continuity(plate, plate.across), np.repeat(plate.fixed, _PER_SIDE)))
    if plate.thick:
        sets.append((*_continuity(plate, plate.twisting), _implied_twists(plate, space).ravel()))
        local = np.arange(6 * mesh.elements)
        sets.append((local.reshape(-1, 6), _divergence(plate), local < 0))
    starts = np.cumsum([0, *(len(held) for _, _, held in sets)])
    dofs = [start + numbers for start, (numbers, _, _) in zip(starts, sets, strict=False)]

    weight = np.repeat(mesh.areas[:, None] / POINTS, POINTS, axis=1)
    strain = np.concatenate([terms for _, terms, _ in sets], axis=3) / weight[:, :, None, None]
    groups = [Group(np.hstack(dofs), strain, weight, *plate.criterion.limits(mesh.part))]
    if plate.thick:
        mean = np.kron(3 * bernstein.mean_products(1, 1), np.eye(2)).reshape(3, 2, 6)
        strain, weight = (
            np.tile(mean, (mesh.elements, 1, 1, 1)),
            np.repeat(mesh.areas[:, None] / 3, 3, axis=1),
        )
        groups.append(Group(dofs[-1], strain, weight, *disc(np.arange(mesh.elements), plate.shear)))
    load, constant = (np.pad(each, (0, starts[-1] - starts[1])) for each in (space.load, space.constant_load))
    problem = Problem(tuple(groups), load, constant, np.concatenate([held for _, _, held in sets]))
    turns = np.arange(starts[1], starts[2]).reshape(-1, _PER_SIDE)
    supports = Supports(plate, space, turns, turns[:, :0], factor, starts[-1], lower=True)
    return Equations(supports.added_to(problem), supports)


def _continuity(plate: Plate, component: Floats) -> tuple[Indices, Floats]:
    """The equations that make an (elements, sides, 3) component of the moment continuous."""
    grid = plate.mesh.grid
    first = grid.f2t[0, grid.t2f.T] == np.arange(grid.nelements)[:, None]
    signed = (np.where(first, 1.0, -1.0) * plate.lengths[grid.t2f.T] / _PER_SIDE)[..., None] * component
    terms = np.einsum("skp,esc->epcsk", np.eye(POINTS)[bernstein.along_sides(DEGREE)], signed)
    numbers = _PER_SIDE * grid.t2f.T[:, :, None] + np.arange(_PER_SIDE)
    return numbers.reshape(grid.nelements, -1), terms.reshape(grid.nelements, POINTS, 3, -1)


def _implied_twists(plate: Plate, space: Deflections) -> Flags:
    """(facets, control points): where the twisting moment needs no equation.

    A support may take it. And the jumps round a vertex that nothing else puts a force on add up to zero
    already, so one is implied.
    """
    ends = plate.mesh.grid.facets.T.ravel()
    vertex, first = np.unique(ends, return_index=True)
    forced = space.held[space.vertices] | plate.beams.touched
    forced[plate.mesh.grid.facets[:, plate.mesh.along(Support.tilts)]] = True
    first = first[~forced[vertex]]
    implied = np.repeat(plate.twist_held[:, None], _PER_SIDE, axis=1)
    implied[first // 2, DEGREE * (first % 2)] = True
    return implied


def _divergence(plate: Plate) -> Floats:
    """(elements, control points, 3, 6): −∫ div M·γ, for each control value of a linear γ."""
    means = np.einsum("ab,ibp->iap", bernstein.mean_products(1, 1), bernstein.derivative(DEGREE))
    slopes = np.einsum("e,eij,iap->epaj", -plate.mesh.areas, plate.gradients, means, optimize=True)
    tensor = np.eye(3)[[[0, 2], [2, 1]]]  # (row, column, component)
    return np.einsum("epaj,ijc->epcai", slopes, tensor).reshape(len(slopes), POINTS, 3, 6)
