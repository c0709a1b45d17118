"""What a slab in service does under loads that may come and go, as the checks read it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from skfem import ElementTriP2
from skfem.quadrature import get_quadrature
from skfem.refdom import RefTri

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.mitc.element import SHEAR_ORDER


class Varying(NamedTuple):
    """Some values under all the loads, and what each option adds to them. An option may be absent."""

    full: Floats
    options: Floats  # the same shape, with the options as a last axis

    @classmethod
    def of(cls, cases: Floats) -> "Varying":
        """From the values under all the loads, followed by those without each option."""
        return cls(cases[..., 0], cases[..., :1] - cases[..., 1:])

    @property
    def most(self) -> Floats:
        """Each value under its own worst options."""
        return np.asarray(self.full - self.options.clip(max=0).sum(axis=-1))

    @property
    def least(self) -> Floats:
        """The same the other way."""
        return np.asarray(self.full - self.options.clip(min=0).sum(axis=-1))

    def taking(self, taken: Flags) -> Floats:
        """With these options alone. They broadcast against those of the values."""
        return np.asarray(self.full - np.sum(self.options * ~taken, axis=-1))

    def most_along(self, weights: Floats) -> Floats:
        """(points, components): under the options that do most for each point's weighted sum."""
        return self.taking((np.einsum("pc,pco->po", weights, self.options) >= 0)[:, None])

    def plus(self, other: "Varying", factor: float = 1.0) -> "Varying":
        """The sum with a multiple of other values that have the same options."""
        return Varying(self.full + factor * other.full, self.options + factor * other.options)

    def mapped(self, matrix: sparse.sparray) -> "Varying":
        """The values at other points, which are sums of those along the first axis."""
        return Varying(
            *(
                (matrix @ each.reshape(len(each), each.size // len(each))).reshape(
                    matrix.shape[0], *each.shape[1:]
                )
                for each in self
            )
        )


@dataclass(frozen=True, eq=False)
class Reader:
    """Reads a mesh's fields anywhere."""

    mesh: SlabMesh
    nodes: Floats  # (nodes, 2): those of the deflection
    cells: Indices  # (elements, 6)

    def _local(self, points: Floats, element: Indices) -> Floats:
        corners = self.mesh.corners[element]
        return np.linalg.solve((corners[:, 1:] - corners[:, :1]).mT, (points - corners[:, 0])[..., None])[
            ..., 0
        ].T

    def deflection_at(self, points: Floats) -> sparse.csr_array:
        """(points, nodes). A point off the mesh, as in a column, takes the nearest node's."""
        element = self.mesh.elements_at(points)
        local = self._local(points, element).clip(min=0)
        local /= np.maximum(local.sum(axis=0), 1)
        shapes = np.array([ElementTriP2().lbasis(local, node)[0] for node in range(6)]).T
        rows = np.repeat(np.arange(len(points)), 6)
        return sparse.csr_array(
            (shapes.ravel(), (rows, self.cells[element].ravel())), (len(points), len(self.nodes))
        )

    @cached_property
    def _fitting(self) -> Floats:
        """(3, 6): the plane that best fits the values at an element's points."""
        places, weights = get_quadrature(RefTri, SHEAR_ORDER)
        linear = np.vstack([np.ones(len(weights)), places])
        return np.linalg.solve(linear * weights @ linear.T, linear * weights)

    def mean_of(self, samples: Floats, thickness: Floats) -> sparse.csr_array:
        """(groups, points of the laws): the mean over (groups, samples, 2) places of this thickness."""
        groups, count, _ = samples.shape
        sample, element = self.mesh.locate(samples.reshape(-1, 2))
        own = np.array([part.thickness for part in self.mesh.plan.parts])[self.mesh.part[element]]
        sample, element = (each[own == thickness[sample // count]] for each in (sample, element))
        group = sample // count
        local = self._local(samples.reshape(-1, 2)[sample], element)
        shares = np.vstack([np.ones(len(sample)), local]).T @ self._fitting
        shares /= np.bincount(group)[group, None]
        columns = 6 * element[:, None] + np.arange(6)
        return sparse.csr_array(
            (shares.ravel(), (np.repeat(group, 6), columns.ravel())), (groups, 6 * self.mesh.elements)
        )
