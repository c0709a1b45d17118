"""The moment fields that the lower bound chooses among, and the extra ones beside a bare free edge.

Without top steel, a free edge is carried by strips that fan out from it: Mtt = c, Mnt = b·y and Mnn = a·y² at
a distance y, with a·c ≥ b². Their control values break the yield limit although the field does not. Without
them the edge would have to span alone, and the bound would stall there however fine the mesh. So the
triangles along such an edge get this field as a term of its own, and a further set of equations keeps the
sum within the other face's strength.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.models.criterion import nielsen
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bare_edges import BareEdges, bare_edges, pinch
from fem_slab.models.plate.lower import DEGREE, POINTS, Equations, equilibrium
from fem_slab.models.plate.mechanism import SHARING, Mechanism, Strains
from fem_slab.models.plate.plate import Plate
from fem_slab.solvers.operators import flat_maps
from fem_slab.solvers.problem import Blocks, Group, Kind, Problem, Solution
from fem_slab.structure.sections import squared

# An equation whose terms have shrunk to this share holds nothing but rounding, which the solver would chase.
_IDLE = 1e-9


class DualMechanism(NamedTuple):
    """The mechanism against which a mesh's moments give out, and the strains at their control points.

    The strains have the hinges spread over their triangles. Those of the mechanism itself would not do: a
    thick plate's equations leave the deflection of each vertex open, and any value folds the slivers there.
    """

    mechanism: Mechanism
    strains: Strains


@dataclass(frozen=True)
class MomentFields:
    """The lower bound's problem, and how to read its solution."""

    problem: Problem  # whose groups are those of the `places`, any for the fans, and the equations' others
    equations: Equations
    places: tuple[Flags, ...]  # the elements whose control values each of the first groups holds
    bare: BareEdges

    def read(self, solution: Solution) -> dict[str, Any]:
        """The forces of a Bracket."""
        own, elements = len(solution.forces) - len(self.equations.others), len(self.bare.vectors)
        forces, others = (
            solution.forces[:own],
            dict(zip(self.equations.others, solution.forces[own:], strict=True)),
        )
        moments, squares = np.zeros((elements, POINTS, 3)), np.zeros_like(self.bare.vectors)
        for place, found in zip(self.places, forces, strict=False):
            moments[place] = found.reshape(-1, POINTS, 3)
        if self.bare.vectors.any():
            where, sizes = self.bare.fans, forces[-1][:, 0]
            np.add.at(moments, where[0], np.einsum("fg,fpgc->fpc", sizes, self.bare.fan_controls()))
            values, axes = np.linalg.eigh(sizes[:, [[0, 2], [2, 1]]])
            roots = axes * np.sqrt(np.maximum(values, 0))[:, None]
            squares[where] = np.einsum("fvs,fvka->fska", roots, self.bare.vectors[where])
        return {
            "moments": moments,
            "shears": others.get("shear", np.zeros((elements, 3, 2))),
            "squares": squares.reshape(elements, 2, -1, 3, 2),
            "given": {name: others[name][..., 0] for name in SHARING if name in others},
        }

    def dual_mechanism(self, plate: Plate, solution: Solution) -> DualMechanism:
        """Where the mesh's moments give out, from the multipliers of their equations."""
        equations, multipliers = self.equations, solution.mechanism
        curvature, *sheared = (
            np.einsum("epcd,ed->epc", group.strain, multipliers[group.dofs])
            for group in equations.problem.groups[: 1 + plate.thick]
        )
        # On a bare edge only a moment along it is left, so any other strain there is arbitrary.
        points, along = self.bare.places[1:], squared(self.bare.tangents)
        curvature[points] = np.sum(curvature[points] * along, axis=1, keepdims=True) * along * [1, 1, 2]
        shear = sheared[0] if plate.thick else np.zeros((len(curvature), 3, 2))
        deflection = multipliers[equations.deflections.dofs] @ bernstein.elevation(DEGREE + 1).T
        return DualMechanism(
            Mechanism.joined(plate, deflection, shear), Strains.without_jumps(curvature, shear)
        )


def moment_fields(plate: Plate, factor: float, *, fans: bool = True) -> MomentFields:
    """All the admissible moment fields of a mesh, up to a load factor.

    An interior-point method needs forces that balance strictly inside their limits, and a face without steel
    often has none. So away from the bare edges it gets a trace, which shows in the check's yield residual.
    Bars that all run one way need none: their moments have only that direction to lie in.
    """
    has_room = plate.strengths.all() or plate.criterion.one_way.any()
    equations = equilibrium(plate if has_room else plate.eased, factor)
    bare = bare_edges(plate)
    if not fans:
        bare = replace(bare, vectors=0 * bare.vectors)
    problem = equations.problem
    group, *others = problem.groups
    if plate.strengths.all():
        return MomentFields(problem, equations, (np.ones(len(group.dofs), dtype=bool),), bare)
    # A part with a bare face has Nielsen's criterion alone, which is the first block.
    offset = np.repeat(group.offset[group.section, None], POINTS, axis=1)
    maps = np.repeat(group.blocks[0].map[group.section, :1], POINTS, axis=1)
    pinch(plate, bare, offset, maps)
    pinched, fanned = (np.isin(np.arange(len(maps)), each) for each in (bare.places[1], bare.fans[0]))
    dofs = np.repeat(group.dofs[:, None], POINTS, axis=1)
    work = group.weight[..., None, None] * group.strain

    rest = replace(
        group, **{key: getattr(group, key)[~pinched] for key in ("dofs", "strain", "weight", "section")}
    )
    places = [~pinched, pinched & ~fanned]
    groups = [rest, _by_point(dofs[places[1]], work[places[1]], offset[places[1]], maps[places[1]])]
    size = len(problem.load)
    if fanned.any():
        links = size + np.arange(fanned.sum() * POINTS * 3).reshape(-1, POINTS, 3)
        size += links.size
        unit = np.broadcast_to(np.eye(3), (*links.shape, 3))
        linked = np.concatenate([dofs[fanned], links], axis=2), np.concatenate([work[fanned], unit], axis=3)
        places.append(fanned)
        groups.append(_by_point(*linked, offset[fanned], maps[fanned]))
        groups.append(_by_point(links, -unit, *_other_face(plate, bare.vectors, fanned)))
        groups.append(_fans(plate, bare, group.dofs, work, links[np.cumsum(fanned) - 1]))

    groups = [each for each in groups if len(each.dofs)]
    more = (0, size - len(problem.load))
    load, constant = np.pad(problem.load, more), np.pad(problem.constant_load, more)
    idle = _idle(groups, size, plate.strengths.max()) & (load == 0) & (constant == 0)
    for other in others:
        idle[other.dofs] = False
    problem = Problem((*groups, *others), load, constant, np.pad(problem.held, more) | idle, eased=True)
    return MomentFields(problem, equations, tuple(place for place in places if place.any()), bare)


def _by_point(dofs: Indices, work: Floats, offset: Floats, maps: Floats) -> Group:
    """A group with a row, and limits of its own, for each of some (elements, control points)."""
    count, width = len(dofs) * dofs.shape[1], dofs.shape[2]
    return Group(
        dofs.reshape(count, width),
        work.reshape(count, 1, 3, width),
        np.ones((count, 1)),
        np.arange(count),
        offset.reshape(count, 3),
        (Blocks(Kind.PRINCIPAL, maps.reshape(count, 1, 3, 3)),),
    )


def _fans(plate: Plate, bare: BareEdges, dofs: Indices, work: Floats, links: Indices) -> Group:
    """The group whose forces are c, a and b."""
    element, controls = bare.fans[0], bare.fan_controls()
    balance = np.einsum("fpgc,fpcd->fgd", controls, work[element])
    strain = np.concatenate([balance, controls.transpose(0, 2, 1, 3).reshape(len(element), 3, -1)], axis=2)
    half = plate.strengths.sum(axis=1).max(axis=1) / 2
    return Group(
        np.hstack([dofs[element], links[element].reshape(len(element), -1)]),
        strain[:, None],
        np.ones((len(element), 1)),
        plate.mesh.part[element],
        np.outer(half, [1, 1, 0]),
        (Blocks(Kind.PRINCIPAL, half[:, None, None, None] * np.eye(3)),),
    )


def _other_face(plate: Plate, vectors: Floats, fanned: Flags) -> tuple[Floats, Floats]:
    """The centres and maps of Nielsen's limits, with that of the bare face moved out of the way."""
    strengths = plate.criterion.tensors[plate.mesh.part[fanned]]
    bare = np.asarray(vectors[fanned].any(axis=(2, 3, 4, 5)))
    # With a fan on each face, neither limit may move.
    moved = bare & ~bare[:, ::-1]
    offset, maps = nielsen(
        *(strengths + moved[..., None] * strengths.sum(axis=1, keepdims=True)).swapaxes(0, 1)
    )
    return np.repeat(offset[:, None], POINTS, axis=1), np.repeat(maps[:, None], POINTS, axis=1)


def _idle(groups: list[Group], size: int, strength: float) -> Flags:
    """The equations that no unknown is left to enter."""
    entering, possible = np.zeros((2, size))
    for group in groups:
        work = group.weight[..., None, None] * group.strain
        maps = flat_maps(group.blocks[0])[group.section, None]
        for total, terms in ((entering, maps.mT @ work), (possible, strength * work)):
            total += np.bincount(group.dofs.ravel(), np.abs(terms).sum(axis=(1, 2)).ravel(), size)
    return np.asarray(entering <= _IDLE * possible)
