"""A mechanism, its plastic strains, and the work that is done on them.

Each triangle has a quartic deflection w and a linear shear strain γ, and its fibres turn by ∇w − γ. Each
facet has a line with a deflection and a rotation of its own. A triangle's side is hinged to that line and
may slip past it. Supports hold the line, and line loads stand on it. A thin plate has no γ and no slip.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.models.plate import bernstein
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

    @classmethod
    def without_jumps(cls, curvature: Floats, shear: Floats) -> "Strains":
        """Those with no hinge and no slip."""
        count = len(curvature)
        return cls(curvature, np.zeros((count, 3, DEGREE, 3)), shear, np.zeros((count, 3, DEGREE + 1)))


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
        normal = plate.fixed[:, None] * plate.outward
        rotation -= rotation @ normal[:, :, None] * normal[:, None]
        rotation[plate.twist_held & plate.fixed & plate.thick] = 0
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

    def at_vertices(self, plate: Plate) -> Floats:
        """The deflection of each vertex, which is that of the beam where there is one."""
        found = np.zeros(plate.mesh.grid.nvertices)
        for facets in (slice(None), plate.beams.facets):
            found[plate.mesh.grid.facets.T[facets]] = self.line_deflection[facets][:, [0, -1]]
        return found

    def head_planes(self, plate: Plate) -> Floats:
        """(heads, 3): the planes that the lines on their faces lie in."""
        grid, planes = plate.mesh.grid, []
        for head, facets in plate.heads:
            size, normals = np.sqrt(head.footprint.area), plate.outward[facets]
            terms = [head.terms(grid.p.T[grid.facets[0, facets]]), size * np.pad(normals, [(0, 0), (1, 0)])]
            terms.append(head.terms(grid.p.T[grid.facets[1, facets]]))
            lines, slopes = (
                self.line_deflection[facets],
                np.sum(self.line_rotation[facets, 0] * normals, axis=1),
            )
            values = np.concatenate([lines[:, 0], size * slopes, lines[:, -1]])
            planes.append(np.linalg.lstsq(np.vstack(terms), values)[0])
        return np.reshape(planes, (-1, 3))

    def beam_rotations(self, plate: Plate) -> Floats:
        """(members, 5), sagging positive: a kink, a third of the curvature at each control point, a kink."""
        beams = plate.beams
        if not len(beams.facets):
            return np.zeros((0, DEGREE + 1))
        slopes = DEGREE * np.diff(self.line_deflection[beams.facets]) / beams.lengths[:, None]
        ends = (beams.senses[:, None] * slopes[:, [0, -1]]).ravel()
        joints = ~beams.fixed * np.bincount(beams.joints.ravel(), ends) / np.bincount(beams.joints.ravel())
        for (head, _), plane in zip(plate.heads, self.head_planes(plate), strict=True):
            tied = beams.on_head(head)
            joints[tied] = beams.axes[tied] @ plane[1:]
        first, last = (beams.senses[:, None] * joints[beams.joints]).T
        return -np.diff(np.column_stack([first, slopes, last]))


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
    inside = np.sum(strains.curvature * (means(DEGREE - 2, 2) @ moments), axis=(1, 2))
    inside += np.sum(strains.shear * (means(1, 1) @ shears), axis=(1, 2))
    on_sides = means(DEGREE - 1, 2, 2) @ moments[:, bernstein.along_sides(2)]
    across = means(DEGREE, 1, 2) @ shears[:, bernstein.SIDES] @ plate.normals[..., None]
    along = np.sum(strains.hinge * on_sides, axis=(2, 3)) + np.sum(strains.slip * across[..., 0], axis=2)
    work = plate.mesh.areas * inside + (lengths * along).sum(axis=1)
    return np.asarray(np.sum(dissipation(plate, strains), axis=0) - work)


SHARING = ("beam", "ground", "line", "push")
"""The groups of a lower bound whose forces have a share in the gap."""
SINKING = 1e-8
"""Of the largest deflection: how far rounding may leave a resting head below its column."""


def _yielding(plate: Plate, mechanism: Mechanism) -> tuple[Floats, Floats, Floats]:
    """The plastic work in the ground under each element, in each beam member and at each limited edge."""
    mesh, limited = plate.mesh, plate.limited
    ground = mesh.bearing * mesh.areas * np.maximum(mechanism.deflection, 0).mean(axis=1)
    turned, (sagging, hogging) = mechanism.beam_rotations(plate), plate.beams.strengths.T[..., None]
    slopes = np.abs(mechanism.line_rotation[limited] @ plate.outward[limited, :, None]).mean(axis=(1, 2))
    edges = plate.edge_moments[limited] * plate.lengths[limited] * slopes
    return ground, np.maximum(sagging * turned, -hogging * turned).sum(axis=1), edges


def support_work(plate: Plate, mechanism: Mechanism) -> float:
    """The plastic work in the beams, the ground, and the edges and columns that yield."""
    slack, planes = SINKING * np.abs(mechanism.deflection).max(), mechanism.head_planes(plate)
    heads = sum(head.work(plane, slack) for (head, _), plane in zip(plate.heads, planes, strict=True))
    return float(heads + sum(map(np.sum, _yielding(plate, mechanism))))


def support_gaps(
    plate: Plate, mechanism: Mechanism, moments: Floats, given: dict[str, Floats]
) -> tuple[Floats, Floats]:
    """The same as `gap_shares` for the supports under each element and along each facet, but for heads."""
    mesh, means, (element, side) = plate.mesh, bernstein.mean_products, plate.beside
    shares, in_beams, at_edges = _yielding(plate, mechanism)
    facets, limited = np.zeros(mesh.grid.nfacets), plate.limited
    if "ground" in given:
        on = mesh.bearing > 0
        shares[on] -= given["ground"][:, 0] * mesh.areas[on] * mechanism.deflection[on].mean(axis=1)
    if "beam" in given:
        spread = np.hstack([np.eye(4, 1), 3 * means(3, 2, 2), np.eye(4, 1, -3)])
        facets[plate.beams.facets] += in_beams - np.sum(
            given["beam"] @ spread * mechanism.beam_rotations(plate), 1
        )
    if "line" in given:
        on = plate.resting[0]
        facets[on] -= plate.lengths[on] * np.sum(
            given["line"] @ means(1, 4, 2) * mechanism.line_deflection[on], 1
        )
    if "push" in given:
        lifted = np.zeros(mesh.grid.nvertices)
        lifted[plate.pushed] = -given["push"][:, 0] * mechanism.at_vertices(plate)[plate.pushed]
        shares += (lifted / np.bincount(mesh.grid.t.ravel()))[mesh.grid.t].sum(axis=0)
    at = element[0, limited], side[0, limited]
    across = (moments[at[0][:, None], bernstein.along_sides(2)[at[1]]] @ plate.across[at][..., None])[..., 0]
    slopes = (mechanism.line_rotation[limited] @ plate.outward[limited, :, None])[..., 0]
    facets[limited] += at_edges - plate.lengths[limited] * np.sum(across @ means(2, 3, 2) * slopes, axis=1)
    return shares, facets
