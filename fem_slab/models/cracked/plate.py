"""The Mindlin plate with a law of its own at each point, and Newton's method for its cracks.

The moments are the unknowns. They balance the loads after every step, so a slab that statics alone can solve
settles at once.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import SolverError
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.cracked.beam_law import BeamLaw
from fem_slab.models.cracked.slab_law import Law, SlabLaw
from fem_slab.models.elastic.forms import ElasticSpace
from fem_slab.models.elastic.plate import held_motion
from fem_slab.models.elastic.supports import Holding, beam_strains
from fem_slab.models.elastic.thick import MeshLoads
from fem_slab.solvers.elements import Operator
from fem_slab.solvers.stiffness import Term

_STEPS = 60
_SETTLED = 0.04  # a step of the moments over the moments, in energy. The deflections are then within 0.5 %.
_TRIES = 4  # of a step's length
_NEARLY_LEVEL = 0.5
_SHORTEST = 0.2  # of the length that was tried before


class Laws(NamedTuple):
    """Those of the slab's points and of the beams', and the concrete's modulus in shear and in columns."""

    slab: Law
    beams: Law
    modulus: float

    def lasting(self) -> "Laws":
        """With the code's multipliers for the long term."""
        slab, beams = (law._replace(secant=law.secant * law.multiplier[:, None, None]) for law in self[:2])
        return Laws(slab, beams, self.modulus / float(np.median(self.slab.multiplier)))


class Moments(NamedTuple):
    """At the points of the laws."""

    slab: Floats  # (points, 3), in N·m/m
    beams: Floats  # (points, 1), in N·m

    def plus(self, other: "Moments") -> "Moments":
        """The sum."""
        return Moments(self.slab + other.slab, self.beams + other.beams)

    def times(self, factor: float) -> "Moments":
        """A multiple."""
        return Moments(factor * self.slab, factor * self.beams)


class Deflected(NamedTuple):
    """Cases of load are the last axis of each."""

    deflection: Floats  # (nodes,), in m
    slab: Floats  # as in Moments
    beams: Floats
    reactions: Floats  # (nodes,), upward, in N


class Material(NamedTuple):
    """The concrete at one time, in the slab and in the beams."""

    slab: SlabLaw
    beams: BeamLaw

    @property
    def uncracked(self) -> Laws:
        """With no crack anywhere."""
        return Laws(self.slab.uncracked, self.beams.uncracked, self.beams.modulus)

    def at(self, moments: Moments, beta: float) -> Laws:
        """Cracked as these moments crack it."""
        return Laws(self.slab.at(moments.slab, beta), self.beams.at(moments.beams, beta), self.beams.modulus)


@dataclass(frozen=True, eq=False)
class CrackedPlate:
    """A mesh with some sets of loads. Its points are the six of each element, and two of each beam member."""

    mesh: SlabMesh
    loads: MeshLoads
    poisson: float

    @cached_property
    def space(self) -> ElasticSpace:
        """Its degrees of freedom."""
        return ElasticSpace(self.mesh)

    @cached_property
    def members(self) -> Members:
        """The facets that beams follow."""
        return Members.of(self.mesh)

    @cached_property
    def _holding(self) -> Holding:
        return Holding(self.space, thin=False, twists=False)

    @cached_property
    def _in_beams(self) -> Operator:
        return beam_strains(self.space, self.members)

    @cached_property
    def _forces(self) -> Floats:
        return self.loads.nodal(self.space)

    def settle(self, material: Material, weights: Floats, beta: float) -> tuple[Moments, Laws]:
        """The state under the (sets,) weights. Raises SolverError if its cracks do not settle."""
        laws = material.uncracked
        moments = Moments(np.zeros_like(laws.slab.shrinking), np.zeros_like(laws.beams.shrinking))
        tangents = [law.tangent for law in laws[:2]]
        for number in range(_STEPS):
            slab, beams = map(_linearised, laws[:2], moments, tangents)
            linear = Laws(slab, beams, laws.modulus)
            found = self.respond(linear, weights[:, None], np.ones(1))
            step = Moments(found.slab[..., 0] - moments.slab, found.beams[..., 0] - moments.beams)
            start = moments
            gain = self._work(step, _curvatures(linear, step), _curvatures(linear, step.times(0)))
            stride = 1.0
            for _ in range(_TRIES):
                moments = start.plus(step.times(stride))
                laws = material.at(moments, beta)
                tangents = list(map(_softer, laws[:2], tangents))
                # The slope of the complementary energy along the step, which starts at −gain.
                slope = self._work(step, _curvatures(laws, moments), _curvatures(linear, moments))
                slope += (stride - 1) * gain
                if number == 0 or slope < _NEARLY_LEVEL * gain:
                    break
                stride *= max(gain / (gain + slope), _SHORTEST)
            is_whole = number == 0 and not (laws.slab.share.any() or laws.beams.share.any())
            stored = self._work(moments, _curvatures(laws, moments), _curvatures(laws, moments.times(0)))
            if is_whole or gain <= _SETTLED**2 * stored:
                return moments, laws
        raise SolverError(
            f"The cracks of the slab in service did not settle in {_STEPS} steps, so it has no deflection. "
            "Look for a face that cracks and has next to no bars."
        )

    def _work(self, moments: Moments, curvatures: list[Floats], less: list[Floats]) -> float:
        """That of some moments on the difference between two sets of curvatures."""
        sizes = self.space.rotation_basis.dx.ravel(), self._in_beams.weight.ravel()
        parts = zip(sizes, moments, curvatures, less, strict=True)
        return sum(float(size @ np.sum(own * (first - second), axis=1)) for size, own, first, second in parts)

    def respond(self, laws: Laws, weights: Floats, shrinks: Floats) -> Deflected:
        """By the secants, for (sets, cases) weights and the (cases,) share of the shrinking that each has."""
        space = self.space
        mesh = self.mesh
        members = self._in_beams
        stiffness = np.linalg.inv(laws.slab.secant).reshape(mesh.elements, -1, 3, 3)
        thickness = np.array([part.thickness for part in mesh.plan.parts])[mesh.part]
        shear = 5 / 6 * laws.modulus / (2 + 2 * self.poisson) * thickness
        webs = np.array([run.web for run in mesh.plan.beams])[self.members.run]
        in_beams = np.zeros((len(webs), 2, 2, 2))
        in_beams[..., 0, 0] = 1 / laws.beams.secant.reshape(-1, 2)
        in_beams[..., 1, 1] = laws.modulus * webs[:, None] / 3  # ⅚·G·A
        stressed = members.weight[..., None, None] * in_beams @ members.strain
        free = self._holding.motions
        own = [
            Term(free, space.dofs, space.matrices(stiffness, np.column_stack([shear, shear]))),
            Term(free, members.dofs, np.einsum("mpci,mpcj->mij", members.strain, stressed)),
        ]
        shrinking = laws.slab.shrinking.reshape(mesh.elements, -1, 3, 1)
        held_back = space.forces_of((stiffness @ shrinking)[..., 0])
        of_beams = laws.beams.shrinking.reshape(-1, 2, 1)
        np.add.at(held_back, members.dofs, np.sum(of_beams * stressed[:, :, 0], axis=1))
        forces = self._forces @ weights + np.outer(held_back, shrinks)
        reduced = self._holding.reduced(forces, self.loads.on_tilting_heads(mesh.plan) @ weights)
        motion = held_motion(self._holding, own, laws.modulus, reduced, float(stiffness.max()))

        slab = stiffness @ (space.curvatures(motion) - shrinking * shrinks)
        bent = (members.strain @ motion[members.dofs][:, None])[:, :, 0] - of_beams * shrinks
        beams = in_beams[..., 0, :1] * bent
        nodes = len(space.nodes)
        reactions = forces - sum(term.resisting(motion) for term in own)
        cases = len(shrinks)
        return Deflected(
            motion[:nodes], slab.reshape(-1, 3, cases), beams.reshape(-1, 1, cases), reactions[:nodes]
        )


def _curvature(law: Law, moments: Floats) -> Floats:
    return np.asarray(np.einsum("sij,sj->si", law.secant, moments) + law.shrinking)


def _curvatures(laws: Laws, moments: Moments) -> list[Floats]:
    return [_curvature(laws.slab, moments.slab), _curvature(laws.beams, moments.beams)]


def _softer(law: Law, before: Floats) -> Floats:
    """The tangent, with half of the softness that it had before. Cracks that come and go would else cycle."""
    values, vectors = np.linalg.eigh(before - law.tangent)
    return np.asarray(law.tangent + vectors * values.clip(min=0)[:, None] / 2 @ vectors.mT)


def _linearised(law: Law, moments: Floats, tangent: Floats) -> Law:
    """A tangent at these moments, as a secant with a curvature of its own."""
    offset = _curvature(law, moments) - np.einsum("sij,sj->si", tangent, moments)
    return law._replace(secant=tangent, shrinking=offset)
