"""The elements of all a problem's groups in flat arrays, which one compiled loop can run through."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats, Indices
from fem_slab.solvers.compiled import kernel
from fem_slab.solvers.lanes import every, fnmadd, load, store, total
from fem_slab.solvers.problem import Group

_OVERHANG = 8


@dataclass(frozen=True)
class Operator:
    """Strains at the points of some elements or facets, from their degrees of freedom."""

    dofs: Indices  # (elements, local dofs)
    strain: Floats  # (elements, points, components, local dofs)
    weight: Floats  # (elements, points), m² or m


class Elements(NamedTuple):
    """B, the strains times their weights. Its rows are the components at each point of each element."""

    shapes: Indices
    """For each: where its equations, strains and tangents start, and its points, components and dofs."""
    equations: Indices  # A held dof has the number after the last.
    strains: Floats

    @classmethod
    def of(cls, groups: Sequence[Group | Operator], numbers: Indices) -> "Elements":
        """Where `numbers` are the equations of the dofs."""
        sizes = np.repeat([g.strain.shape[1:] for g in groups], [len(g.dofs) for g in groups], axis=0)
        points, components, width = sizes.T
        lengths = np.column_stack([width, points * components * width, points * components**2])
        strains, start = np.zeros(lengths[:, 1].sum() + _OVERHANG), 0
        for group in groups:
            own = strains[start : (start := start + group.strain.size)].reshape(group.strain.shape)
            np.multiply(group.weight[:, :, None, None], group.strain, out=own)
        equations = numbers[np.concatenate([group.dofs.ravel() for group in groups])].astype(np.uint32)
        return cls(np.hstack([np.cumsum(lengths, axis=0) - lengths, sizes]), equations, strains)

    def matrix(self, tangents: Floats, size: int) -> sparse.csc_array:
        """Bᵀ·tangent·B, assembled."""
        points, components, width = self.shapes[:, 3:].T
        heights = points * components
        strains = _rows(self.strains, np.repeat(self.shapes[:, 0], heights), np.repeat(width, heights))
        strains.indices = self.equations[strains.indices].astype(strains.indices.dtype)
        strains = sparse.csr_array((strains.data, strains.indices, strains.indptr), (heights.sum(), size + 1))
        sides = np.repeat(components, points)
        blocks = _rows(tangents, np.repeat(np.cumsum(sides) - sides, sides), np.repeat(sides, sides))
        return sparse.csc_array(strains.T @ blocks @ strains)[:size, :size]


def runs(starts: Indices, lengths: Indices) -> Indices:
    """Runs of whole numbers, one after the other."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


def _rows(values: Floats, firsts: Indices, lengths: Indices) -> sparse.csr_array:
    """The matrix whose rows each hold a run of the values, from their first column on."""
    ends = np.append(0, np.cumsum(lengths))
    return sparse.csr_array((values[: ends[-1]], runs(firsts, lengths), ends))


@kernel
def strains_of(shapes: Indices, equations: Indices, strains: Floats, u: Floats, out: Floats) -> None:
    """out = B·u."""
    local, row = np.zeros(shapes[:, 5].max() + _OVERHANG), 0
    for element in range(len(shapes)):
        first, at, width = shapes[element, 0], shapes[element, 1], shapes[element, 5]
        store(local, width, every(0.0))
        for i in range(width):
            local[i] = -u[equations[np.uint64(first + i)]]
        for _ in range(shapes[element, 3] * shapes[element, 4]):
            value = every(0.0)
            for i in range(0, width, 4):
                value = fnmadd(value, load(local, i), load(strains, at + i))
            out[row] = total(value)
            row, at = row + 1, at + width


@kernel
def add_forces(shapes: Indices, equations: Indices, strains: Floats, forces: Floats, out: Floats) -> None:
    """out += Bᵀ·forces."""
    local, row = np.zeros(shapes[:, 5].max() + _OVERHANG), 0
    for element in range(len(shapes)):
        first, at, width = shapes[element, 0], shapes[element, 1], shapes[element, 5]
        height = shapes[element, 3] * shapes[element, 4]
        for i in range(0, width, 8):
            left = right = every(0.0)
            for k in range(height):
                force = every(forces[np.uint64(row + k)])
                left = fnmadd(left, force, load(strains, at + k * width + i))
                right = fnmadd(right, force, load(strains, at + k * width + i + 4))
            store(local, i, left)
            store(local, i + 4, right)
        for i in range(width):
            out[equations[np.uint64(first + i)]] -= local[i]
        row += height
