"""The equilibrium equations A·x = λ·load + constant, on the dofs that are not held.

x is one flat array of every block's unknowns, family by family. A is never formed: it is applied element by
element, in small matrix products that BLAS runs on one thread.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.solvers.compiled import kernel
from fem_slab.solvers.cone_family import Family, embedding
from fem_slab.solvers.double_cone import DoubleCones
from fem_slab.solvers.mohr_coulomb import MohrCoulombCones
from fem_slab.solvers.operators import block_friction, flat_maps, internal_force
from fem_slab.solvers.problem import Blocks, Group, Kind, Problem
from fem_slab.solvers.sparsity import pattern_of, scatter

# Element matrices are made this many numbers at a time, so that they stay in the processor's cache.
_BATCH = 2**16


@dataclass(frozen=True)
class Link:
    """One `Blocks` of one group, and its place in x."""

    family: int
    unknowns: slice  # of x
    rows: slice  # of the family's blocks
    embedding: Floats
    maps: Floats  # (elements or 1, components, family unknowns at a point)


@dataclass(frozen=True)
class _Part:
    """One group."""

    equations: Indices  # (elements, local dofs)
    strain: Floats  # (elements, points · components, local dofs), times the weight
    shape: tuple[int, int, int]  # elements, points, components
    links: dict[int, Link]  # by the place of the Blocks in the group


class Equilibrium:
    """A, its transpose, and the Newton matrix A·H⁻¹·Aᵀ."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.free = np.flatnonzero(~problem.held)
        self.size = len(self.free)
        numbers = np.full(len(problem.load), self.size, dtype=np.int64)
        numbers[self.free] = np.arange(self.size)
        self.load = problem.load[self.free].astype(float)
        self.constant = problem.constant_load[self.free].astype(float)
        self._parts = []
        for group in problem.groups:
            elements, points, components, width = group.strain.shape
            offset = group.offset[group.section][:, None, :]
            self.constant -= internal_force(group, offset, len(numbers))[self.free]
            strain = np.ascontiguousarray(group.weight[:, :, None, None] * group.strain, dtype=float)
            strain = strain.reshape(elements, points * components, width)
            equations = np.ascontiguousarray(numbers[group.dofs])
            self._parts.append(_Part(equations, strain, (elements, points, components), {}))
        self.pattern = pattern_of(self.size, [part.equations for part in self._parts])

        counts, friction = [0, 0], []
        for family, width in enumerate((3, 7)):
            for group, part in zip(problem.groups, self._parts, strict=True):
                for index, blocks in enumerate(group.blocks):
                    if (blocks.kind is Kind.MOHR_COULOMB) == bool(family):
                        link = _link(group, blocks, family, width, 3 * counts[0] * family, counts[family])
                        part.links[index], counts[family] = link, link.rows.stop
                        friction += [block_friction(group, blocks)] if family else []
        self.links = [part.links for part in self._parts]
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
        total = np.zeros(self.size + 1)
        for part in self._parts:
            elements, points, components = part.shape
            forces = np.zeros(part.shape)
            for link in part.links.values():
                forces += x[link.unknowns].reshape(elements, points, link.maps.shape[2]) @ link.maps.mT
            local = forces.reshape(elements, 1, points * components) @ part.strain
            total += np.bincount(part.equations.ravel(), local.ravel(), minlength=self.size + 1)
        return total[:-1]

    def work(self, u: Floats) -> Floats:
        """Aᵀ·u."""
        padded, work = np.append(u, 0.0), np.empty(self.unknowns)
        for part in self._parts:
            strains = (part.strain @ padded[part.equations][:, :, None]).reshape(part.shape)
            for link in part.links.values():
                np.matmul(
                    strains, link.maps, out=work[link.unknowns].reshape(*part.shape[:2], link.maps.shape[2])
                )
        return work

    def newton_matrix(self) -> Floats:
        """The values of A·H⁻¹·Aᵀ in the pattern's order."""
        values = np.zeros(self.pattern.entries + 1)
        for part, places in zip(self._parts, self.pattern.places, strict=True):
            elements, points, components = part.shape
            tangent = np.zeros((*part.shape, components))
            for link in part.links.values():
                _add_tangent(link.maps, self.families[link.family].root[link.rows], tangent)
            width = part.strain.shape[2]
            step = max(1, _BATCH // width**2)
            for batch in (slice(start, start + step) for start in range(0, elements, step)):
                strain = part.strain[batch]
                stress = tangent[batch] @ strain.reshape(-1, points, components, width)
                scatter(
                    strain.mT @ stress.reshape(strain.shape), part.equations[batch], places[batch], values
                )
        return values[:-1]

    def block_unknowns(self, x: Floats) -> tuple[tuple[Floats, ...], ...]:
        """x in the form of `Solution.unknowns`."""
        return tuple(
            tuple(
                (x[link.unknowns].reshape(*part.shape[:2], link.maps.shape[2]) @ link.embedding.T).reshape(
                    *part.shape[:2], blocks.map.shape[1], blocks.map.shape[3]
                )
                for blocks, link in ((each, part.links[index]) for index, each in enumerate(group.blocks))
            )
            for group, part in zip(self.problem.groups, self._parts, strict=True)
        )


def _link(group: Group, blocks: Blocks, family: int, width: int, start: int, row: int) -> Link:
    matrix = embedding(blocks)
    maps = flat_maps(blocks) @ matrix
    end = row + group.weight.size * matrix.shape[1] // width
    maps = np.ascontiguousarray(maps if len(maps) == 1 else maps[group.section])
    return Link(family, slice(start + width * row, start + width * end), slice(row, end), matrix, maps)


@kernel
def _add_tangent(maps: Floats, root: Floats, tangent: Floats) -> None:
    """Add map·H⁻¹·mapᵀ of each block to its point's tangent."""
    elements, points, components, _ = tangent.shape
    width, columns = root.shape[1], maps.shape[2]
    scaled = np.empty((components, columns))
    for element in range(elements):
        section = element if len(maps) > 1 else 0
        for point in range(points):
            first = (element * points + point) * (columns // width)
            for block in range(columns // width):
                at = block * width
                for i in range(components):
                    if width == 3:
                        a, b, c = maps[section, i, at], maps[section, i, at + 1], maps[section, i, at + 2]
                        row = first + block
                        scaled[i, at] = root[row, 0, 0] * a
                        scaled[i, at + 1] = root[row, 1, 0] * a + root[row, 1, 1] * b
                        scaled[i, at + 2] = root[row, 2, 0] * a + root[row, 2, 1] * b + root[row, 2, 2] * c
                        continue
                    for k in range(width):
                        total = 0.0
                        for m in range(k + 1):
                            total += root[first + block, k, m] * maps[section, i, at + m]
                        scaled[i, at + k] = total
            for i in range(components):
                for j in range(i + 1):
                    total = tangent[element, point, i, j]
                    for k in range(columns):
                        total += scaled[i, k] * scaled[j, k]
                    tangent[element, point, i, j] = tangent[element, point, j, i] = total
