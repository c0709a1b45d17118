"""The equilibrium equations A·x = λ·load + constant, on the dofs that are not held.

x is one flat array of every block's unknowns, family by family. A is never formed: the blocks' maps give the
forces at the points, and the elements take those to the equations.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.solvers.compiled import kernel
from fem_slab.solvers.cone_family import Family, embedding
from fem_slab.solvers.double_cone import DoubleCones
from fem_slab.solvers.elements import Elements, add_forces, strains_of
from fem_slab.solvers.frontal import Cholesky
from fem_slab.solvers.mohr_coulomb import MohrCoulombCones
from fem_slab.solvers.operators import block_friction, flat_maps
from fem_slab.solvers.problem import Blocks, Group, Kind, Problem


@dataclass(frozen=True)
class Link:
    """One `Blocks` of one group, and its place in x."""

    family: int
    unknowns: slice  # of x
    rows: slice  # of the family's blocks
    embedding: Floats
    maps: Floats  # (sections, components, family unknowns at a point)
    section: Indices  # of each of the group's points
    forces: slice  # the group's, of those at all points
    tangents: slice  # the same, of the tangents


class Equilibrium:
    """A, its transpose, and the parts of the Newton matrix A·H⁻¹·Aᵀ."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.free = np.flatnonzero(~problem.held)
        self.size = len(self.free)
        numbers = np.full(len(problem.load), self.size, dtype=np.int64)
        numbers[self.free] = np.arange(self.size)
        self.load = problem.load[self.free].astype(float)
        self.elements = Elements.of(problem.groups, numbers)
        offsets = [np.tile(group.offset[group.section], group.weight.shape[1]) for group in problem.groups]
        self._forces = sum(each.size for each in offsets)
        self.constant = problem.constant_load[self.free] - self._gathered(
            np.concatenate(offsets, None, dtype=float)
        )
        self.cholesky = Cholesky(self.size, self.elements)

        counts, friction = [0, 0], []
        # For each group, by the place of the Blocks in it.
        self.links: list[dict[int, Link]] = [{} for _ in problem.groups]
        for family, width in enumerate((3, 7)):
            forces = tangents = slice(0, 0)
            for group, links, offset in zip(problem.groups, self.links, offsets, strict=True):
                forces = slice(forces.stop, forces.stop + offset.size)
                tangents = slice(tangents.stop, tangents.stop + offset.size * group.offset.shape[1])
                section = np.repeat(group.section, group.weight.shape[1]).astype(np.uint32)
                for index, blocks in enumerate(group.blocks):
                    if (blocks.kind is Kind.MOHR_COULOMB) == bool(family):
                        matrix, first = embedding(blocks), 3 * counts[0] * family
                        rows = slice(counts[family], counts[family] + len(section) * matrix.shape[1] // width)
                        unknowns = slice(first + width * rows.start, first + width * rows.stop)
                        maps = np.ascontiguousarray(flat_maps(blocks) @ matrix)
                        links[index] = Link(family, unknowns, rows, matrix, maps, section, forces, tangents)
                        counts[family] = rows.stop
                        friction += [block_friction(group, blocks)] if family else []
        self._tangents, self._links = tangents.stop, [link for links in self.links for link in links.values()]
        self.plane = DoubleCones(counts[0])
        for group, links in zip(problem.groups, self.links, strict=True):
            for index, link in links.items():
                if start := group.blocks[index].start:
                    self.plane.centre[link.rows] = start * np.linalg.pinv(link.embedding).sum(axis=1)
        self.families: list[Family] = [self.plane]
        if friction:
            self.families.append(MohrCoulombCones(np.concatenate(friction)))
        self.unknowns = 3 * counts[0] + 7 * counts[1]

    def by_family(self, *arrays: Floats) -> Iterator[Any]:
        """Each family, followed by its views of the arrays."""
        return zip(self.families, *map(self.split, arrays), strict=True)

    def spread(self, u: Floats) -> Floats:
        """u on all dofs, held ones included."""
        whole = np.zeros(len(self.problem.load))
        whole[self.free] = u
        return whole

    def split(self, x: Floats) -> list[Floats]:
        """Views of x, of shape (blocks, unknowns), one for each family."""
        views, start = [], 0
        for family in self.families:
            views.append(x[start : start + family.centre.size].reshape(family.centre.shape))
            start += family.centre.size
        return views

    def force(self, x: Floats) -> Floats:
        """A·x."""
        forces = np.zeros(self._forces)
        for link in self._links:
            _add_mapped(link.maps, link.section, x[link.unknowns], forces[link.forces])
        return self._gathered(forces)

    def work(self, u: Floats) -> Floats:
        """Aᵀ·u."""
        strains, work = np.empty(self._forces), np.empty(self.unknowns)
        strains_of(*self.elements, np.append(u, 0.0), strains)
        for link in self._links:
            _project(link.maps, link.section, strains[link.forces], work[link.unknowns])
        return work

    def tangents(self) -> Floats:
        """Σ map·H⁻¹·mapᵀ over the blocks of each point, flat."""
        tangents = np.zeros(self._tangents)
        for link in self._links:
            root = self.families[link.family].root[link.rows]
            _add_tangent(link.maps, link.section, root, tangents[link.tangents])
        return tangents

    def block_unknowns(self, x: Floats) -> tuple[tuple[Floats, ...], ...]:
        """x in the form of `Solution.unknowns`."""

        def own(group: Group, blocks: Blocks, link: Link) -> Floats:
            values = x[link.unknowns].reshape(-1, link.maps.shape[2])
            shape = (*group.weight.shape, blocks.map.shape[1], blocks.map.shape[3])
            return np.asarray(np.einsum("pj,ij->pi", values, link.embedding).reshape(shape))

        return tuple(
            tuple(own(group, blocks, links[index]) for index, blocks in enumerate(group.blocks))
            for group, links in zip(self.problem.groups, self.links, strict=True)
        )

    def _gathered(self, forces: Floats) -> Floats:
        """What the forces at the points put into each equation."""
        total = np.zeros(self.size + 1)
        add_forces(*self.elements, forces, total)
        return total[:-1]


@kernel
def _add_mapped(maps: Floats, section: Indices, x: Floats, forces: Floats) -> None:
    """Add map·x to each point's forces."""
    _, components, columns = maps.shape
    for point in range(len(section)):
        own, at = section[point], point * columns
        for i in range(components):
            total = 0.0
            for j in range(0, columns - 2, 3):
                a, b, c = x[np.uint64(at + j)], x[np.uint64(at + j + 1)], x[np.uint64(at + j + 2)]
                total += maps[own, i, j] * a + maps[own, i, j + 1] * b + maps[own, i, j + 2] * c
            for j in range(columns - columns % 3, columns):
                total += maps[own, i, j] * x[at + j]
            forces[np.uint64(point * components + i)] += total


@kernel
def _project(maps: Floats, section: Indices, strains: Floats, work: Floats) -> None:
    """work = mapᵀ·strain at each point."""
    _, components, columns = maps.shape
    for point in range(len(section)):
        own, at = section[point], point * columns
        for j in range(0, columns - 2, 3):
            a = b = c = 0.0
            for i in range(components):
                strain = strains[np.uint64(point * components + i)]
                a += maps[own, i, j] * strain
                b += maps[own, i, j + 1] * strain
                c += maps[own, i, j + 2] * strain
            work[np.uint64(at + j)], work[np.uint64(at + j + 1)], work[np.uint64(at + j + 2)] = a, b, c
        for j in range(columns - columns % 3, columns):
            work[at + j] = 0.0
            for i in range(components):
                work[at + j] += maps[own, i, j] * strains[point * components + i]


@kernel
def _add_tangent(maps: Floats, section: Indices, root: Floats, tangents: Floats) -> None:
    """Add map·H⁻¹·mapᵀ of each block to its point's tangent."""
    _, components, columns = maps.shape
    width, blocks = root.shape[1], columns // root.shape[1]
    scaled = np.empty((components, width))
    for point in range(len(section)):
        own, first = section[point], point * components * components
        for block in range(blocks):
            at, row = block * width, point * blocks + block
            for i in range(components):
                if width == 3:
                    a, b, c = maps[own, i, at], maps[own, i, at + 1], maps[own, i, at + 2]
                    c = root[row, 2, 0] * a + root[row, 2, 1] * b + root[row, 2, 2] * c
                    a, b = root[row, 0, 0] * a, root[row, 1, 0] * a + root[row, 1, 1] * b
                    scaled[i, 0], scaled[i, 1], scaled[i, 2] = a, b, c
                    for j in range(i + 1):
                        total = a * scaled[j, 0] + b * scaled[j, 1] + c * scaled[j, 2]
                        tangents[np.uint64(first + i * components + j)] += total
                    continue
                for k in range(width):
                    total = 0.0
                    for m in range(k + 1):
                        total += root[row, k, m] * maps[own, i, at + m]
                    scaled[i, k] = total
                for j in range(i + 1):
                    total = 0.0
                    for k in range(width):
                        total += scaled[i, k] * scaled[j, k]
                    tangents[np.uint64(first + i * components + j)] += total
        for i in range(components):
            for j in range(i):
                tangents[first + j * components + i] = tangents[first + i * components + j]
