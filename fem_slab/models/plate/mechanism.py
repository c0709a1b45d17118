"""A mechanism, its plastic strains, and the work that is done on them.

Each triangle has a quartic deflection w and a linear shear strain γ, and its fibres turn by ∇w − γ. Each
facet has a line with a deflection and a rotation of its own. A triangle's side is hinged to that line and
may slip past it. Supports hold the line, and line loads stand on it. A thin plate has no γ and no slip.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.models.plate import bernstein, lower
from fem_slab.models.plate.plate import Plate

DEGREE = 4
RAMP = np.linspace([1, 0], [0, 1], DEGREE)
"""The control values of a side's cubic rotation that a linear γ has, from those at its ends."""


class Strains(NamedTuple):
    """Control values in each triangle. The curvatures are κx, κy and 2κxy, sagging positive."""

    curvature: Floats  # (elements, 6, 3)
    hinge: Floats  # (elements, sides, 4, 3): sym(J⊗n), for a jump J in the rotation
    shear: Floats  # (elements, 3, 2)
    slip: Floats  # (elements, sides, 5): how far the line sinks below the side


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Control values, which run along a facet from its lower vertex number to its higher."""

    deflection: Floats  # (elements, 15)
    shear: Floats  # (elements, 3, 2)
    line_deflection: Floats  # (facets, 5)
    line_rotation: Floats  # (facets, 4, 2)

    @classmethod
    def joined(cls, plate: Plate, deflection: Floats, shear: Floats) -> "Mechanism":
        """The mechanism whose lines go with their triangles, as far as the supports let them.

        A hinge is shared between equal sections, and otherwise lies in the weaker.
        """
        element, side = plate.beside
        strength = plate.strengths.sum(axis=(1, 2))[plate.mesh.part[element]]
        shares = (1 + np.sign(strength - strength[::-1])) / 2
        rotation = np.einsum("af,afpi->fpi", shares, _rotations(plate, deflection, shear)[element, side])
        normal = plate.clamped[:, None] * plate.normals[element[0], side[0]]
        rotation -= rotation @ normal[:, :, None] * normal[:, None]
        rotation[plate.twist_held & plate.thick] = 0
        on_lines = deflection[element[0, :, None], bernstein.along_sides(DEGREE)[side[0]]]
        return cls(deflection, shear, ~plate.held[0][:, None] * on_lines, rotation)

    def strains(self, plate: Plate) -> Strains:
        """Those of this mechanism."""
        facets = plate.mesh.grid.t2f.T
        curvature = np.einsum("epcd,ed->epc", plate.curvatures(DEGREE), self.deflection)
        curvature += np.einsum("eaci,eai->ec", symmetric(plate.gradients), self.shear)[:, None]
        jump = _rotations(plate, self.deflection, self.shear) - self.line_rotation[facets]
        slip = self.line_deflection[facets] - self.deflection[:, bernstein.along_sides(DEGREE)]
        return Strains(curvature, jump @ symmetric(plate.normals).mT, self.shear, slip)


def symmetric(vectors: Floats) -> Floats:
    """(..., 3, 2): what takes any J to the xx, yy and 2·xy of sym(J⊗v), for (..., 2) vectors v."""
    return np.tensordot(vectors, [[[1, 0], [0, 0], [0, 1]], [[0, 0], [0, 1], [1, 0]]], 1)


def _rotations(plate: Plate, deflection: Floats, shear: Floats) -> Floats:
    """(elements, sides, 4, 2): ∇w − γ."""
    on_sides = bernstein.derivative(DEGREE)[:, bernstein.along_sides(DEGREE - 1)]
    slopes = np.einsum("eij,eisp->espj", plate.gradients, np.tensordot(deflection, on_sides, (1, 3)))
    return np.asarray(slopes - RAMP @ shear[:, bernstein.SIDES])


def dissipation(plate: Plate, strains: Strains) -> tuple[Floats, Floats]:
    """(elements,): the plastic work in bending, and that in shear.

    It is convex in the strains, so its sum at their control points can only overstate it.
    """
    mesh, lengths = plate.mesh, plate.lengths[plate.mesh.grid.t2f.T]
    inside, hinges = (plate.criterion.dissipation(mesh.part, each).mean(axis=-1) for each in strains[:2])
    sheared, slipped = np.linalg.norm(strains.shear, axis=2).mean(axis=1), np.abs(strains.slip).mean(axis=2)
    return (
        mesh.areas * inside + (lengths * hinges).sum(axis=1),
        plate.shear * (mesh.areas * sheared + (lengths * slipped).sum(axis=1)),
    )


def gap_shares(plate: Plate, strains: Strains, moments: Floats, shears: Floats) -> Floats:
    """(elements,): the dissipation less the work of a lower bound's moments and shear forces.

    No share is negative, and by virtual work they add up to the distance between the two bounds.
    """
    means, lengths = bernstein.mean_products, plate.lengths[plate.mesh.grid.t2f.T]
    inside = np.sum(strains.curvature * (means(DEGREE - 2, lower.DEGREE) @ moments), axis=(1, 2))
    inside += np.sum(strains.shear * (means(1, 1) @ shears), axis=(1, 2))
    on_sides = means(DEGREE - 1, lower.DEGREE, 2) @ moments[:, bernstein.along_sides(lower.DEGREE)]
    across = means(DEGREE, 1, 2) @ shears[:, bernstein.SIDES] @ plate.normals[..., None]
    along = np.sum(strains.hinge * on_sides, axis=(2, 3)) + np.sum(strains.slip * across[..., 0], axis=2)
    work = plate.mesh.areas * inside + (lengths * along).sum(axis=1)
    return np.asarray(np.sum(dissipation(plate, strains), axis=0) - work)
