"""Shear forces that are in equilibrium with the loads, element by element.

The plate's own are in equilibrium only on average, and jump between elements. The nearest linear field that
does not is found by least squares. The force across any closed line is then exactly the load inside it.
"""

import numpy as np
from scipy import sparse

from fem_slab.arrays import Flags, Floats
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.solvers.stiffness import Stiffness, Term

_ROUNDING = (
    1e-11  # keeps the equations regular for a slab on ground alone, where one of them repeats the rest
)


def in_equilibrium(mesh: SlabMesh, shears: Floats, pressure: Floats, lines: Floats, borne: Flags) -> Floats:
    """(elements, 3 corners, 2, sets), from such `shears`.

    The net `pressure` is (elements, sets), and the line loads are (facets, sets). A facet that is `borne` by
    a support or a beam takes any force.
    """
    grid = mesh.grid
    corners = np.concatenate([np.ones((mesh.elements, 3, 1)), mesh.corners - mesh.centres[:, None]], axis=2)
    # The gradient of each corner's hat function, times the area: half the inward normal of the far side.
    inward = np.linalg.inv(corners)[:, 1:].transpose(0, 2, 1) * mesh.areas[:, None, None]
    unknowns = np.arange(6 * mesh.elements).reshape(-1, 3, 2)
    rows = [np.repeat(np.arange(mesh.elements), 6)]
    columns = [unknowns.ravel()]
    entries = [inward.ravel()]
    for side, ends in enumerate(grid.refdom.facets):
        facets = grid.t2f[side]
        for corner in ends:
            is_second = grid.t[corner] == grid.facets[1, facets]
            rows.append(np.repeat(mesh.elements + 2 * facets + is_second, 2))
            columns.append(unknowns[:, corner].ravel())
            entries.append(-inward[:, 3 - sum(ends)].ravel())
    balance = sparse.csr_array((np.concatenate(entries), (np.concatenate(rows), np.concatenate(columns))))
    on_lines = lines * mesh.facet_lengths(np.arange(grid.nfacets))[:, None] / 2
    loads = np.vstack([-pressure * mesh.areas[:, None], np.repeat(on_lines, 2, axis=0)])
    kept = np.append(np.ones(mesh.elements, dtype=bool), np.repeat(~borne, 2))
    balance = balance[kept]
    given = shears.reshape(6 * mesh.elements, -1)
    spreading = np.repeat(1 / mesh.areas, 6)
    diagonal = balance.power(2) @ spreading
    normal = Stiffness(
        [
            Term(sparse.csr_array(balance.T), unknowns.reshape(-1, 6), np.eye(6) / mesh.areas[:, None, None]),
            Term.springs(sparse.eye_array(len(diagonal)), _ROUNDING * diagonal),
        ]
    )
    change = spreading[:, None] * (balance.T @ normal.solve(loads[kept] - balance @ given))
    return np.asarray((given + change).reshape(shears.shape))
