"""The reactions that a lower bound's moments call for, worked out afresh by differentiating them.

In a triangle div div M + q is the ground's push. On a side the Kirchhoff shears Vn + ∂Mnt/∂t, the line load
and a beam's M″ add up to the support's, and so do the jumps of Mnt and of the beams' shears at a vertex.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Flags, Floats
from fem_slab.mesh.slab_mesh import lie_on
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.polynomials import Polynomials
from fem_slab.models.plate.sides import Sides, side_points
from fem_slab.structure import Head, PlacedLoad, Support
from fem_slab.structure.loading import resultants

_TENSOR = np.array([[0, 2], [2, 1]])


@dataclass(frozen=True, eq=False)
class Reactions:
    """Upward, in N. Wherever nothing holds the slab, they are what is out of balance."""

    sides: Sides
    factor: float
    loads: Sequence[PlacedLoad]
    astray: float  # the share of the load that the mesh does not follow
    inside: Floats  # (elements,)
    along: Floats  # (facets, 2): the intensity at each end, times the length
    corner: Floats  # (vertices,)
    across: Floats  # (facets, 3): the control values of the jump in Mn, which on the border is Mn itself
    twist: Floats  # (facets, 3): the jump in Mnt
    divergence: Floats  # (elements, sides, ends, 2): div M
    joints: Floats  # (joints,): the moment that the beams put on each, along its axis
    load: float  # all that does not stand on a support which holds

    @classmethod
    def of(cls, sides: Sides, bracket: Bracket, loads: Sequence[PlacedLoad] | None = None) -> "Reactions":
        """At the bracket's lower bound, under the plan's loads unless others are given."""
        *forces, astray = sides.loads if loads is None else sides.forces_of(loads)
        mesh, grid, beams = sides.mesh, sides.mesh.grid, sides.beams
        on_area, on_line, on_point = (np.array([bracket.lower, 1.0]) @ force for force in forces)
        fields = [Polynomials.of(mesh.corners, bracket.moments[..., component]) for component in range(3)]
        slopes = [[field.derivative(axis) for axis in range(2)] for field in fields]
        inside = sum(slopes[_TENSOR[i, j]][i].derivative(j).means() for i in range(2) for j in range(2))

        n, t = sides.normals, sides.tangents
        moment = np.array([field.at(side_points(3)) for field in fields])[_TENSOR]
        gradient = np.array([[slope.at(side_points(2)) for slope in pair] for pair in slopes])[_TENSOR]
        divergence = np.einsum("ijjesp->espi", gradient)
        shear = np.einsum("espi,esi->esp", divergence, n)
        shear += np.einsum("ijkesp,esi,esj,esk->esp", gradient, n, t, t)
        twist = np.einsum("ijesp,esi,esj->esp", moment, n, t)
        ends = (twist[..., ::2] * [1, -1]).ravel()
        corner = on_point - np.bincount(grid.t.T[:, bernstein.SIDES].ravel(), ends, grid.nvertices)
        along = on_line[:, None] - sides.summed(shear * sides.lengths[..., None])

        bending, lengths = bracket.given.get("beam", np.zeros((len(beams.facets), 4))), beams.lengths[:, None]
        along[beams.facets] += 6 * np.diff(bending, 2) / lengths
        np.add.at(corner, beams.vertices, 3 * (bending[:, [1, 2]] - bending[:, [0, 3]]) / lengths)
        turning = beams.senses[:, None] * bending[:, [0, 3]] * [-1, 1]
        across = sides.jumps(np.einsum("ijesp,esi,esj->esp", moment, n, n))
        across[:, 1] = 2 * across[:, 1] - across[:, ::2].mean(axis=1)
        load = (
            on_area.sum() + on_line[~sides.supported].sum() + on_point[~sides.vertices(Support.holds)].sum()
        )
        return cls(
            sides=sides,
            factor=bracket.lower,
            loads=mesh.plan.loads if loads is None else loads,
            astray=astray,
            inside=inside * mesh.areas + on_area,
            along=along,
            corner=corner,
            across=across,
            twist=sides.summed(twist),
            divergence=divergence,
            joints=np.bincount(beams.joints.ravel(), turning.ravel()).astype(float),
            load=load,
        )

    def on_supports(self) -> tuple[Floats, Floats]:
        """The (points, 2) on the facets and the vertices that supports bear, and the force at each."""
        grid = self.sides.mesh.grid
        facets = self.sides.mesh.along(Support.bears)
        vertices = self.sides.vertices(Support.bears)
        points = np.vstack([grid.p.T[grid.facets[:, facets]].mean(axis=0), grid.p.T[vertices]])
        return points, np.append(self.along[facets].mean(axis=1), self.corner[vertices])

    def on_head(self, head: Head, faces: Flags) -> Floats:
        """(3,): the force that a column takes, and its moments about the centre with levers along x and y."""
        sides, grid = self.sides, self.sides.mesh.grid
        start, end = (head.terms(grid.p.T[each]) for each in grid.facets[:, faces])
        first, last = self.along[faces].T
        vertices = np.unique(grid.facets[:, faces])
        found = (2 * first + last) @ start / 6 + (first + 2 * last) @ end / 6
        found += self.corner[vertices] @ head.terms(grid.p.T[vertices])
        factors = [1.0 if load.constant else self.factor for load in self.loads]
        found += resultants(self.loads, head.area, head.centre) @ factors
        lengths = sides.mesh.facet_lengths(np.flatnonzero(faces))
        found[1:] += lengths * self.across[faces].mean(axis=1) @ sides.outward[faces]
        tied = lie_on(sides.beams.places, head.support.geometry, head.plan.tolerance)
        found[1:] += self.joints[tied] @ sides.beams.axes[tied]
        return np.asarray(found)


class ColumnMoment(NamedTuple):
    """In N·m, about the column's centre: its force times how far along x, and along y, that acts."""

    mx: float
    my: float


def column_moments(proof: Bracket) -> dict[str, ColumnMoment]:
    """For every column. One without a size takes none."""
    sides = Sides(proof.plate.mesh, proof.plate.criterion)
    found = {each.name: ColumnMoment(0.0, 0.0) for each in sides.mesh.plan.supports if each.is_column()}
    if sides.heads:
        reactions = Reactions.of(sides, proof)
        for head, faces in sides.heads:
            found[head.support.name] = ColumnMoment(*reactions.on_head(head, faces)[1:].tolist())
    return found
