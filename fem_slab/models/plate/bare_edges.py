"""The moments that are possible at an edge where a face has no steel.

With no moment across such an edge and no strength to spare, only a moment along the edge is left. Saying so
outright keeps the lower bound exact. Left to the solver, these points have no room inside their limits, it
converges slowly, and a residual ε lets a twisting moment of √ε through. Narrowing the limits is always safe.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.plate import Plate
from fem_slab.structure import Support
from fem_slab.structure.sections import squared

# The square of an angle that is only rounding.
_PARALLEL = 1e-15


@dataclass(frozen=True)
class BareEdges:
    """The control points at which a face has nothing to spare but a moment along the edge."""

    places: tuple[Indices, ...]  # the face, the element and the control point of each
    tangents: Floats  # (places, 2); zero where two edges meet, since a moment along one lies across the other
    vectors: Floats
    """(elements, faces, fans, 2, corners, 2): beside a free edge, a multiple of its tangent t, and y·n, where
    y grows from 0 on the edge to 1 in the element. Elsewhere both are zero."""

    @property
    def fans(self) -> tuple[Indices, ...]:
        """The element, the face and the number of each fan that has `vectors`."""
        return np.nonzero(self.vectors.any(axis=(3, 4, 5)))

    def fan_controls(self) -> Floats:
        """(fans, control points, sizes, moments): t⊗t, y²·n⊗n and y·(t⊗n + n⊗t), negated at the bottom."""
        vectors, signs = self.vectors[self.fans], 2 * self.fans[1] - 1
        ends = np.array([np.repeat(np.arange(3), powers) for powers in bernstein.exponents(2)]).T
        products = np.einsum("fupi,fvpj->uvfpij", vectors[:, :, ends[0]], vectors[:, :, ends[1]])
        terms = np.stack([products[0, 0], products[1, 1], products[0, 1] + products[1, 0]], axis=2)
        return np.asarray(signs[:, None, None, None] * (terms + terms.mT)[..., [0, 1, 0], [0, 1, 1]] / 2)


def bare_edges(plate: Plate) -> BareEdges:
    """Those of a plate. Only which of its strengths are zero matters."""
    strengths = plate.criterion.tensors[plate.mesh.part]
    normals, vectors = np.zeros((2, len(strengths), 6, 2, 2)), np.zeros((len(strengths), 2, 2, 3, 2))
    for face in () if plate.strengths.all() else range(2):
        for element, control, normal, on_edge in _flat_directions(plate, strengths[:, face]):
            np.add.at(normals[face], (element, control), normal[:, :, None] * normal[:, None, :])
            if on_edge is not None:
                inward = (plate.mesh.corners[element] - on_edge[:, None]) @ normal[:, :, None]
                vectors[element, face, 0] = normal[:, None, ::-1] * [1, -1]
                vectors[element, face, 1] = inward / np.abs(inward).max(axis=1)[:, None] * normal[:, None]
    vectors[plate.criterion.one_way[plate.mesh.part]] = 0
    # A thick plate's twisting moment is continuous, so the fans must be able to change along the edge.
    scales = np.ones((4 if plate.thick else 1, 2, 3, 1))
    scales[1:, 0] = np.eye(3)[: len(scales) - 1, :, None]
    vectors = vectors[:, :, None] * scales
    places = np.nonzero(normals.any(axis=(3, 4)))
    single, x, y = _common_tangent(normals[places])
    return BareEdges(places, single[:, None] * np.column_stack([x, y]), vectors)


def pinch(plate: Plate, bare: BareEdges, offset: Floats, maps: Floats) -> None:
    """Narrow the solver's (elements, 6, 3) centres and (elements, 6, 3, 3) maps, in place."""
    (face, element, control), criterion = bare.places, plate.criterion
    part = plate.mesh.part[element]
    reach = squared(bare.tangents) * criterion.span_along(part, bare.tangents, _PARALLEL)[:, None] / 2
    limit = criterion.tensors[part, face]
    offset[element, control] = (1 - 2 * face)[:, None] * (limit - reach)
    maps[element, control] = reach[..., None] * [0.5, 0.5, 0]


def _flat_directions(
    plate: Plate, strength: Floats
) -> Iterator[tuple[Indices, Indices, Floats, Floats | None]]:
    """Elements, control points and normals across which the moment and this (elements, 3) strength vanish.

    At a free edge the shear vanishes too, so the moment starts flat. That takes in the next row of control
    points, also in the triangles that touch a straight stretch with one corner. Those come with a point
    of the edge.
    """
    mesh, grid = plate.mesh, plate.mesh.grid
    none = _PARALLEL * plate.strengths.max()
    held_facets, held_vertices = plate.borne
    element, side = np.nonzero((grid.f2t[1] < 0)[grid.t2f.T])
    facet, normal = grid.t2f[side, element], plate.normals[element, side]
    bare = ~plate.clamped[facet] & (np.sum(squared(normal) * [1, 1, 2] * strength[element], axis=1) <= none)
    if not bare.any():
        return
    free = bare & ~held_facets[facet]
    for chosen, row in ((bare, 0), (free, 1)):
        for control in bernstein.along_sides(2, row)[side[chosen]].T:
            yield (
                element[chosen],
                control,
                normal[chosen],
                grid.p.T[grid.facets[0, facet[chosen]]] if row else None,
            )

    mirror = np.isin(facet, mesh.facets(Support.is_mirror))
    normal = np.where(mirror[:, None], normal[:, ::-1] * [1, -1], normal)
    around = np.zeros((grid.nvertices, 2, 2))
    for ends in grid.facets[:, facet]:
        np.add.at(around, ends, normal[:, :, None] * normal[:, None, :])
    straight, x, y = _common_tangent(around)
    straight &= np.isin(np.arange(grid.nvertices), grid.facets[:, facet[free]]) & ~held_vertices
    straight[grid.facets[:, facet[~free & ~mirror]]] = False
    across = np.column_stack([y, -x])
    straight[grid.t[np.sum(squared(across[grid.t]) * [1, 1, 2] * strength, axis=2) > none]] = False
    for corner, vertex in enumerate(grid.t):
        touching = np.flatnonzero(straight[vertex])
        for control in np.flatnonzero(bernstein.exponents(2)[:, corner]):
            yield (
                touching,
                np.full_like(touching, control),
                across[vertex[touching]],
                grid.p.T[vertex[touching]],
            )


def _common_tangent(products: Floats) -> tuple[Flags, Floats, Floats]:
    """For (points, 2, 2) sums of n⊗n: whether the normals are parallel, and the x and y of their tangent."""
    values, vectors = np.linalg.eigh(products)
    return values[:, 0] <= 10 * _PARALLEL * values[:, 1], vectors[:, 0, 0], vectors[:, 1, 0]
