"""Supports that give way and beams, as forces between limits in the problem of either bound.

The solver takes bounded forces alone. So a force with no limit of its own, such as the push of a resting
edge, gets one that the slab beside it cannot reach. That keeps a lower bound safe, and a mechanism is put
back onto its supports exactly before its work is counted.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.slab_mesh import heights
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.plate import Deflections, Plate
from fem_slab.solvers.problem import Group, Problem, between, disc
from fem_slab.structure import Head, PlacedLoad

# Control values from −m to m give a shear force of at most this many m over a triangle's height, and a force
# of at most this many m at a vertex, which a whole fan of 4π·m stays under.
_STEEPEST = 16


def forces(dofs: Indices, strain: Floats, sizes: Floats, low: Floats, high: Floats) -> Group:
    """One force at each point of some (rows, dofs). The `strain` broadcasts to (rows, points, dofs)."""
    strain = np.broadcast_to(strain, (len(dofs), *strain.shape[-2:]))
    weight = np.repeat(sizes[:, None] / strain.shape[1], strain.shape[1], axis=1)
    return Group(dofs, strain[:, :, None], weight, *between(low[:, None], high[:, None], np.ones(1)))


def pushes(dofs: Indices, strain: Floats, sizes: Floats, most: Floats) -> Group:
    """The same for forces from zero to a limit that they cannot reach.

    The solver starts near zero. From halfway up, it takes twice the iterations to find their balance.
    """
    group = forces(dofs, strain, sizes, 0 * most, most)
    return replace(group, blocks=(replace(group.blocks[0], start=-0.99),))


@dataclass(eq=False)
class Supports:
    """Adds them to a problem whose first unknowns are the deflections."""

    plate: Plate
    space: Deflections
    turns: Indices  # (facets, control points): each line's slope along its outward normal, or −1
    twists: Indices  # the same along the line, where that is an unknown of a mechanism
    factor: float  # the largest load factor to allow for, in loads that stand on the supports
    first: int  # the number of unknowns before theirs
    lower: bool
    groups: dict[str, Group] = field(default_factory=dict)

    def added_to(self, problem: Problem) -> Problem:
        """The problem with their unknowns and groups at its end, which `groups` then names."""
        plate, size = self.plate, self.first + len(self.plate.beams.fixed) + 5 * len(self.plate.heads)
        load, constant = np.pad([problem.load, problem.constant_load], [(0, 0), (0, size - self.first)])
        held = np.pad(problem.held, (0, size - self.first))
        held[self.joints] = plate.beams.fixed
        found = {**self._beams(), **self._ground(), **self._resting(), **self._edges()}
        for index, (head, facets) in enumerate(plate.heads):
            dofs, motions = self._head_dofs[index], self._motions[index]
            load[dofs[:3]], constant[dofs[:3]] = plate.head_loads[index] @ motions
            yields = head.rests and head.moment < self._head_reach(facets) * np.abs(head.corners).max()
            held[dofs] = [*~motions.any(axis=0), not yields, not yields]
        found |= self._heads() if plate.heads else {}
        self.groups = {name: group for name, group in found.items() if len(group.dofs)}
        return Problem((*problem.groups, *self.groups.values()), load, constant, held)

    def add_head_loads(self, work: Floats, sets: Sequence[Sequence[PlacedLoad]]) -> None:
        """Add what some sets of loads do on the heads to their (sets, dofs) work."""
        for (head, _), dofs, motions in zip(self.plate.heads, self._head_dofs, self._motions, strict=True):
            work[:, dofs[:3]] += head.work_of(sets) @ motions

    @property
    def joints(self) -> Indices:
        """The unknowns of the beams' slopes."""
        return self.first + np.arange(len(self.plate.beams.fixed))

    @cached_property
    def resting(self) -> Flags:
        """Which deflections may only lift."""
        facets, vertices = self.plate.resting
        resting = np.zeros_like(self.space.held)
        resting[self.space.lines[facets]] = resting[self.space.vertices[vertices]] = True
        return resting & ~self.space.held

    @cached_property
    def bearing(self) -> Flags:
        """Which deflections any support works on, but for the ground."""
        bearing = self.space.held | self.resting
        for _, facets in self.plate.heads:
            bearing[self.space.lines[facets]] = True
        return np.asarray(bearing)

    def settle(self, unknowns: Floats) -> Floats:
        """A mechanism that keeps to the supports exactly, from the solver's, which nearly does."""
        unknowns, resting = unknowns.copy(), np.flatnonzero(self.resting)
        unknowns[resting] = np.minimum(unknowns[resting], 0)
        for index, (head, _) in enumerate(self.plate.heads):
            amounts, yielded = np.split(unknowns[self._head_dofs[index]], [3])
            plane, (tied, terms, _) = self._motions[index] @ amounts, self._ties[index]
            if head.rests:
                sunk = plane[0] + head.corners @ (plane[1:] - yielded)
                plane[0] -= np.append(sunk, terms[np.isin(tied, resting)] @ plane).max(initial=0)
            unknowns[tied] = terms @ plane
        return unknowns

    @cached_property
    def _reach(self) -> Floats:
        """(facets,): more than the whole force that the slab and the loads can put on each, in N."""
        plate, (element, _) = self.plate, self.plate.beside
        shear = 2 * plate.shear if plate.thick else _STEEPEST * plate.strongest / heights(plate.mesh.corners)
        reach = plate.lengths * shear[element].max(axis=0) * (1 + (element[0] != element[1]))
        reach[plate.beams.facets] += _STEEPEST * plate.beams.strengths.max(axis=1) / plate.beams.lengths
        return np.asarray(reach + np.array([self.factor, 1]) @ plate.loads[1])

    @cached_property
    def _node_reach(self) -> Floats:
        """The same for each of the deflections on lines."""
        plate, space = self.plate, self.space
        reach = self.factor * space.load + space.constant_load
        reach[space.vertices] += _STEEPEST * plate.strongest * (not plate.thick)
        near = np.zeros_like(reach)
        np.maximum.at(near, space.lines, plate.borne[0][:, None] * self._reach[:, None])
        return np.asarray(reach + near)

    def _head_reach(self, facets: Indices) -> float:
        ends = np.unique(self.space.lines[facets][:, [0, -1]])
        return float(self._node_reach[ends].sum())

    def _beams(self) -> dict[str, Group]:
        """A lower bound has cubic moments. An upper one has its curvatures, and a hinge at each end."""
        beams, degree = self.plate.beams, self.space.lines.shape[1] - 1
        (sagging, hogging), lengths = beams.strengths.T, beams.lengths[:, None, None]
        dofs = np.hstack([self.space.lines[beams.facets], self.joints[beams.joints]])
        unit = np.eye(degree + 1, degree + 3)
        curvature = -degree * (degree - 1) * np.diff(unit, 2, axis=0) / lengths**2
        kinks = -degree * (unit[[1, -2]] - unit[[0, -1]]) / lengths
        kinks[:, [0, 1], [-2, -1]] = beams.senses[:, None] * [1, -1]
        if not self.lower:
            return {
                "beam": forces(dofs, curvature, beams.lengths, -hogging, sagging),
                "kink": forces(dofs, kinks, np.full(len(dofs), 2.0), -hogging, sagging),
            }
        work = bernstein.mean_products(3, 1, 2) @ curvature
        work[:, [0, -1]] += kinks / lengths
        return {"beam": forces(dofs, 4 * work, beams.lengths, -hogging, sagging)}

    def _ground(self) -> dict[str, Group]:
        """A lower bound has one pressure in each triangle, and an upper one has it at each control point."""
        mesh, count = self.plate.mesh, self.space.dofs.shape[1]
        on = np.flatnonzero(mesh.bearing)
        if self.lower:
            dofs, strain, areas = self.space.dofs[on], np.full((1, count), 1 / count), mesh.areas[on]
            return {"ground": forces(dofs, strain, areas, 0 * areas, mesh.bearing[on])}
        dofs, bearing = self.space.dofs[on], mesh.bearing[on]
        return {"ground": forces(dofs, np.eye(count), mesh.areas[on], 0 * bearing, bearing)}

    def _resting(self) -> dict[str, Group]:
        plate, space, found = self.plate, self.space, {}
        nodes = space.vertices[plate.pushed] if self.lower else np.flatnonzero(self.resting)
        if self.lower:
            facets = np.flatnonzero(plate.resting[0])
            strain, lengths = 2 * bernstein.mean_products(1, 3, 2), plate.lengths[facets]
            found["line"] = pushes(space.lines[facets], strain, lengths, self._reach[facets] / lengths)
        most = self._node_reach[nodes]
        return found | {"push": pushes(nodes[:, None], np.ones((1, 1)), np.ones(len(nodes)), most)}

    def _edges(self) -> dict[str, Group]:
        facets = self.plate.limited
        limit, strain = self.plate.edge_moments[facets], np.eye(self.turns.shape[1])
        return {"edge": forces(self.turns[facets], strain, self.plate.lengths[facets], -limit, limit)}

    @cached_property
    def _head_dofs(self) -> Indices:
        """(heads, 5): the amounts of its motions, and the slopes by which a resting column's top yields."""
        return self.first + len(self.joints) + np.arange(5 * len(self.plate.heads)).reshape(-1, 5)

    @cached_property
    def _motions(self) -> Floats:
        """(heads, 3, 3), with columns of zeros for those that a head lacks."""
        motions = np.zeros((len(self.plate.heads), 3, 3))
        for own, (head, facets) in zip(motions, self.plate.heads, strict=True):
            if head.rests or head.moment < self._head_reach(facets) * np.abs(head.corners).max():
                allowed = head.motions(surely=not self.lower)
                own[:, : allowed.shape[1]] = allowed
        return motions

    @cached_property
    def _ties(self) -> list[tuple[Indices, Floats, Floats]]:
        """For each head: the unknowns that go with it, their (ties, 3) terms, and the reach of each."""
        return [self._tied(head, facets) for head, facets in self.plate.heads]

    def _tied(self, head: Head, facets: Indices) -> tuple[Indices, Floats, Floats]:
        plate, space, joints = self.plate, self.space, self.plate.beams.on_head(head)
        nodes = np.unique(space.lines[facets])
        nodes = nodes[~space.held[nodes]]
        found = [(nodes, head.terms(space.places[nodes]), self._node_reach[nodes])]
        # The multipliers of a lower bound's moments are the slopes turned round.
        normals = plate.outward[facets] * (-1 if self.lower else 1)
        for numbers, axes in ((self.turns, normals), (self.twists, normals[:, ::-1] * [-1, 1])):
            count = numbers.shape[1]
            terms = np.repeat(np.pad(axes, [(0, 0), (1, 0)]), count, axis=0)
            found.append(
                (numbers[facets].ravel(), terms, np.repeat(plate.strongest * plate.lengths[facets], count))
            )
        most = 4 * plate.beams.at_joints(np.repeat(plate.beams.strengths.max(axis=1)[:, None], 2, axis=1))
        found.append((self.joints[joints], np.pad(plate.beams.axes[joints], [(0, 0), (1, 0)]), most[joints]))
        tied, terms, reach = map(np.concatenate, zip(*found, strict=True))
        return tied, terms, reach

    def _heads(self) -> dict[str, Group]:
        """The ties, the pushes at the corners of columns that rest, and the columns' moments."""
        ties, corners, slopes, limits = [], [], np.zeros((len(self._head_dofs), 1, 2, 5)), []
        for index, (head, facets) in enumerate(self.plate.heads):
            dofs, motions, (tied, terms, reach) = (
                self._head_dofs[index],
                self._motions[index],
                self._ties[index],
            )
            own = np.column_stack([tied, np.tile(dofs[:3], (len(tied), 1))])
            ties.append((own, np.column_stack([np.ones(len(tied)), -terms @ motions]), reach))
            places = head.corners[: None if head.rests else 0]
            most = self._head_reach(facets) + self.plate.head_loads[index, :, 0] @ [self.factor, 1]
            strain = np.column_stack([head.terms(head.centre + places) @ motions, -places])
            corners.append((np.tile(dofs, (len(places), 1)), strain, np.full(len(places), most)))
            slopes[index, 0] = np.eye(2, 5, 3) if head.rests else np.pad(motions[1:], [(0, 0), (0, 2)])
            limits.append(min(head.moment, most * np.abs(head.corners).max()))
        dofs, strain, most = map(np.concatenate, zip(*ties, strict=True))
        found = {"tie": forces(dofs, strain[:, None], np.ones(len(dofs)), -most, most)}
        dofs, strain, most = map(np.concatenate, zip(*corners, strict=True))
        found["corner"] = pushes(dofs, strain[:, None], np.ones(len(dofs)), most)
        weight, section = np.ones((len(limits), 1)), np.arange(len(limits))
        return found | {"moment": Group(self._head_dofs, slopes, weight, *disc(section, np.array(limits)))}
