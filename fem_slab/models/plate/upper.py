"""The upper bound: the mechanism that needs the least load.

The bound holds for any mechanism at all, however well the solver converged. Most facets need no line of their
own: the deflection is continuous there, and one hinge takes the whole jump in rotation. Only the joints have
one, where a support holds the plate or where its strength or its load has a step.

An unloaded overhang without top steel can droop by any amount at no cost, and the solver would follow it
until rounding swamped the mechanism. So the mechanism is sought with a trace of each missing strength. Its
bound is then worked out with the true strengths.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.mechanism import DEGREE, RAMP, Mechanism, symmetric
from fem_slab.models.plate.plate import Deflections, Plate
from fem_slab.models.plate.supports import Supports
from fem_slab.solvers.operators import internal_force
from fem_slab.solvers.problem import Group, Limits, Problem, Solution, between, disc
from fem_slab.structure import Support

_SIDE = bernstein.along_sides(DEGREE)
# The rotation on a side depends on the coefficients of that side and of the next row alone.
_NEAR = np.hstack([_SIDE, bernstein.along_sides(DEGREE, 1)])


@dataclass(frozen=True, eq=False)
class Mechanisms:
    """All the mechanisms of a plate. The unknowns are w, γ, the joints' rotations, and the supports' own."""

    plate: Plate
    factor: float  # the largest load factor that the supports allow for

    @cached_property
    def supports(self) -> Supports:
        """Those that give way, and the beams."""
        turns = np.full((self.plate.mesh.grid.nfacets, DEGREE, 2), -1)
        turns[self._hinged, :, : self._turns.shape[2]] = self._turns
        first = len(self._space.held) + self._shears.size + self._turns.size
        twists = turns[:, : DEGREE * self.plate.thick, 1]
        return Supports(self.plate, self._space, turns[..., 0], twists, self.factor, first, lower=False)

    @cached_property
    def problem(self) -> Problem:
        """The problem whose multipliers are those unknowns."""
        plate, space = self.plate, self._space
        groups = [self._bending(), self._inner_hinges(), self._joint_hinges()]
        groups += [self._shearing(), self._slipping()] if plate.thick else []
        held = np.concatenate([space.held, np.zeros(self._shears.size + self._turns.size, dtype=bool)])
        upright = plate.twist_held & ~plate.mesh.along(Support.tilts)
        for axis, holds in zip(range(self._turns.shape[2]), (plate.fixed, upright), strict=False):
            held[self._turns[holds[self._hinged], :, axis]] = True
        load, constant = np.pad([space.load, space.constant_load], [(0, 0), (0, len(held) - len(space.held))])
        groups = [group for group in groups if len(group.dofs)]
        problem = self.supports.added_to(Problem(tuple(groups), load, constant, held))
        return replace(problem, eased=not plate.strengths.all())

    def read(self, unknowns: Floats) -> Mechanism:
        """The mechanism that these unknowns stand for."""
        plate, space = self.plate, self._space
        unknowns = self.supports.settle(np.where(self.problem.held, 0.0, unknowns))
        shear = unknowns[self._shears] if plate.thick else np.zeros((plate.mesh.elements, 3, 2))
        mechanism = Mechanism.joined(plate, unknowns[space.dofs], shear)
        axes, rotation = self._axes[self._hinged], mechanism.line_rotation[self._hinged]
        mechanism.line_rotation[self._hinged] += (unknowns[self._turns] - rotation @ axes.mT) @ axes
        return replace(mechanism, line_deflection=unknowns[space.lines])

    def reactions(self, solution: Solution) -> tuple[Floats, Floats]:
        """The (points, 2) on the supports and on the ground, and the upward force at each."""
        mesh, groups, bearing = self.plate.mesh, self.supports.groups, self.supports.bearing
        found = dict(zip(groups, solution.forces[len(solution.forces) - len(groups) :], strict=True))
        forces = solution.unbalanced + sum(
            internal_force(groups[name], found[name], len(solution.unbalanced))
            for name in {"push", "tie"} & {*groups}
        )
        on = mesh.bearing > 0
        pushes = mesh.areas[on] * found["ground"].mean(axis=(1, 2)) if on.any() else []
        points = np.vstack([self._space.places[bearing], mesh.centres[on]])
        return points, np.append(forces[: len(bearing)][bearing], pushes)

    @cached_property
    def _joints(self) -> Flags:
        """(facets,): the borders of parts and, where the plate can slip, its supports and steps of load."""
        plate, (element, _) = self.plate, self.plate.beside
        joints = np.not_equal(*plate.mesh.part[element])
        if plate.thick:
            pressures, line_loads, _ = plate.loads
            near, far = (pressures / plate.mesh.areas).T[element]
            steps = ~np.isclose(near, far, rtol=1e-9, atol=0).all(axis=1)
            joints |= plate.borne[0] | line_loads.any(axis=0) | steps
            joints |= np.not_equal(*plate.mesh.bearing[element]) | np.not_equal(*plate.shear[element])
        return np.asarray(joints)

    @cached_property
    def _hinged(self) -> Flags:
        """(facets,): those whose line has a rotation of its own."""
        return np.asarray(self.plate.clamped | (self._joints & (self.plate.mesh.grid.f2t[1] >= 0)))

    @cached_property
    def _space(self) -> Deflections:
        """Continuous deflections, which in a thick plate are cut along the joints."""
        plate, (element, side), joints = self.plate, self.plate.beside, self._joints
        if not plate.thick:
            return plate.continuous(DEGREE)
        own = np.arange(plate.mesh.elements * len(bernstein.exponents(DEGREE))).reshape(
            plate.mesh.elements, -1
        )
        tied = own[element[..., None], _SIDE[side]][:, ~joints].reshape(2, -1)
        graph = coo_array((np.ones(tied.shape[1]), tuple(tied)), shape=(own.size, own.size))
        count, labels = connected_components(graph, directed=False)
        dofs, vertices = labels[own].astype(int), np.zeros(plate.mesh.grid.nvertices, dtype=int)
        lines = dofs[element[0, :, None], _SIDE[side[0]]]
        vertices[plate.mesh.grid.facets] = lines[:, [0, -1]].T
        lines[joints] = count + np.arange(lines[joints].size).reshape(-1, DEGREE + 1)
        # A beam does not shear, and goes with whatever it meets.
        ends, touched = plate.mesh.grid.facets.T, plate.beams.touched
        vertices[touched] = count + lines[joints].size + np.arange(touched.sum())
        met = plate.borne[0][:, None] & touched[ends]
        lines[:, [0, -1]] = np.where(met, vertices[ends], lines[:, [0, -1]])
        used = np.unique(np.concatenate([dofs.ravel(), lines.ravel()]))
        return plate.deflections(*(np.searchsorted(used, each) for each in (dofs, lines, vertices)))

    @cached_property
    def _shears(self) -> Indices:
        """(elements, corners, x and y): the unknowns of γ. A thin plate has none for either direction."""
        shape = (self.plate.mesh.elements, 3, 2 * self.plate.thick)
        return len(self._space.held) + np.arange(np.prod(shape)).reshape(shape)

    @cached_property
    def _axes(self) -> Floats:
        """(facets, axes, 2): the normal and, in a thick plate, the tangent along which a line can turn."""
        normal = self.plate.outward
        return np.stack([normal, normal[:, ::-1] * [-1, 1]], axis=1)[:, : 1 + self.plate.thick]

    @cached_property
    def _turns(self) -> Indices:
        """(hinged facets, control points, axes): the unknowns of the lines' rotations."""
        shape = (self._hinged.sum(), DEGREE, self._axes.shape[1])
        return len(self._space.held) + self._shears.size + np.arange(np.prod(shape)).reshape(shape)

    @cached_property
    def _slopes(self) -> Floats:
        return np.take_along_axis(self.plate.slopes(DEGREE), _NEAR[None, :, None, None], axis=4)

    def _rotation(self, element: Indices, side: Indices) -> tuple[Indices, Floats]:
        """The unknowns that ∇w − γ depends on along these sides, and its (sides, 4, 2, unknowns) terms."""
        shears = self._shears[element[:, None], bernstein.SIDES[side]]
        by_shear = -np.kron(RAMP, np.eye(2)[:, : shears.shape[2]]).reshape(DEGREE, 2, 2 * shears.shape[2])
        return (
            np.hstack([self._space.dofs[element[:, None], _NEAR[side]], *shears.transpose(1, 0, 2)]),
            np.concatenate([self._slopes[element, side], np.tile(by_shear, (len(side), 1, 1, 1))], axis=3),
        )

    def _bending(self) -> Group:
        plate, mesh = self.plate, self.plate.mesh
        curvatures = plate.curvatures(DEGREE)
        by_shear = symmetric(plate.gradients)[..., : self._shears.shape[2]].transpose(0, 2, 1, 3)
        by_shear = np.repeat(by_shear.reshape(mesh.elements, 1, 3, -1), curvatures.shape[1], axis=1)
        dofs = np.hstack([self._space.dofs, self._shears.reshape(mesh.elements, -1)])
        strain = np.concatenate([curvatures, by_shear], axis=3)
        return _group(dofs, strain, mesh.areas, plate.eased.criterion.limits(mesh.part))

    def _inner_hinges(self) -> Group:
        facets = np.flatnonzero((self.plate.mesh.grid.f2t[1] >= 0) & ~self._hinged)
        element, side = (each[:, facets] for each in self.plate.beside)
        (dofs, near), (far_dofs, far) = map(self._rotation, element, side)
        shared = DEGREE + 1
        near[..., :shared] -= far[..., :shared]
        jump = np.concatenate([near, -far[..., shared:]], axis=3)
        return self._hinges(element[0], side[0], np.hstack([dofs, far_dofs[:, shared:]]), jump)

    def _joint_hinges(self) -> Group:
        facets = self.plate.mesh.grid.t2f.T
        element, side = np.nonzero(self._hinged[facets])
        facets, (dofs, rotation) = facets[element, side], self._rotation(element, side)
        turns, size = self._turns[np.cumsum(self._hinged)[facets] - 1], DEGREE * self._axes.shape[1]
        of_line = np.einsum("pq,fai->fpiqa", np.eye(DEGREE), self._axes[facets]).reshape(-1, DEGREE, 2, size)
        dofs = np.hstack([dofs, turns.reshape(-1, size)])
        return self._hinges(element, side, dofs, np.concatenate([rotation, -of_line], axis=3))

    def _hinges(self, element: Indices, side: Indices, dofs: Indices, jump: Floats) -> Group:
        """A thin plate's jump lies along the normal, so that one moment does all the work."""
        plate = self.plate
        normals, part = plate.normals[element, side], plate.mesh.part[element]
        if plate.thick:
            strain, limits = symmetric(normals)[:, None] @ jump, plate.eased.criterion.limits(part)
        else:
            sagging, hogging = plate.eased.criterion.hinge_moments(part, normals)[..., None]
            strain, limits = normals[:, None, None] @ jump, between(-hogging, sagging, np.ones(1))
        return _group(dofs, strain, plate.lengths[plate.mesh.grid.t2f[side, element]], limits)

    def _shearing(self) -> Group:
        mesh = self.plate.mesh
        strain = np.tile(np.eye(6).reshape(3, 2, 6), (mesh.elements, 1, 1, 1))
        limits = disc(np.arange(mesh.elements), self.plate.shear)
        return _group(self._shears.reshape(-1, 6), strain, mesh.areas, limits)

    def _slipping(self) -> Group:
        plate, space = self.plate, self._space
        element, side = np.nonzero(self._joints[plate.mesh.grid.t2f.T])
        facets, limit = plate.mesh.grid.t2f[side, element], plate.shear[element, None]
        dofs = np.hstack([space.lines[facets], space.dofs[element[:, None], _SIDE[side]]])
        strain = np.tile(np.kron([1.0, -1.0], np.eye(DEGREE + 1))[:, None], (len(facets), 1, 1, 1))
        return _group(dofs, strain, plate.lengths[facets], between(-limit, limit, np.ones(1)))


def _group(dofs: Indices, strain: Floats, sizes: Floats, limits: Limits) -> Group:
    """A group whose control points share each area or length equally."""
    points = strain.shape[1]
    return Group(dofs, strain, np.repeat(sizes[:, None] / points, points, axis=1), *limits)
