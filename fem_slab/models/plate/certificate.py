"""A bracket's moments and mechanism just as they are, with their jumps, for the sheet of `bounds`."""

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.models.fields import Fields
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.check import eigenvalues
from fem_slab.models.plate.mechanism import DEGREE, dissipation
from fem_slab.models.plate.polynomials import lattice

_STEPS = 3
# A face without steel has no moment to compare with. It shows as unused, and not as noise over zero.
_LEAST_STRENGTH = 1e-5


def bracket_fields(bracket: Bracket, origin: Floats) -> Fields:
    """Each triangle cut into nine, with points of its own, since the moments jump from one to the next."""
    mesh, nodes = bracket.plate.mesh, lattice(_STEPS)
    strengths = bracket.plate.strengths[mesh.part]
    moments = bernstein.values(2, nodes) @ bracket.moments
    largest, strains = _largest_deflection(bracket), bracket.mechanism.strains(bracket.plate)
    deflection = (bracket.mechanism.deflection @ bernstein.values(DEGREE, nodes).T).ravel() / largest
    high, low = eigenvalues(bernstein.values(2, nodes) @ strains.curvature * [1, 1, 0.5])
    work = np.maximum(dissipation(bracket.plate, strains)[0], 0)
    small = bernstein.small_triangles(_STEPS)
    upright = (mesh.anticlockwise == mesh.grid.t.T).all(axis=1)[:, None, None]
    cells = len(nodes) * np.arange(mesh.elements)[:, None, None] + np.where(upright, small, small[:, ::-1])
    return Fields(
        points=np.pad((nodes @ mesh.corners).reshape(-1, 2) + origin, [(0, 0), (0, 1)]),
        cells=cells.reshape(-1, 3),
        cell_type="triangle",
        point_data={
            **dict(zip(("mx", "my", "mxy"), moments.reshape(-1, 3).T, strict=True)),
            "utilisation": utilisation(moments, strengths).ravel(),
            "deflection": deflection,
            "curvature": np.where(high > -low, high, low).ravel() / largest,
            "displacement": np.outer(deflection, [0, 0, -1]),
        },
        cell_data={"plastic_work": np.repeat(work / (work.sum() or 1.0) / len(small), len(small))},
    )


def utilisation(moments: Floats, strengths: Floats) -> Floats:
    """The least share of each element's plastic moments that would hold these (elements, points, 3)."""
    x, y = 1 / np.sqrt(np.maximum(strengths, _LEAST_STRENGTH * strengths.max())).T
    scales = np.stack([x * x, y * y, x * y], axis=2)[:, :, None]
    return np.asarray(eigenvalues(np.array([moments, -moments]) * scales).max(axis=(0, 1)))


def hinge_lines(bracket: Bracket, origin: Floats) -> tuple[Floats, Floats]:
    """The (facets, 2, 2) ends of each side, and its mean rotation at the scale of the fields."""
    grid, hinges = bracket.plate.mesh.grid, bracket.mechanism.strains(bracket.plate).hinge
    turned = np.bincount(grid.t2f.T.ravel(), hinges[..., :2].sum(axis=3).mean(axis=2).ravel())
    return grid.p.T[grid.facets.T] + origin, turned / _largest_deflection(bracket)


def _largest_deflection(bracket: Bracket) -> float:
    return float(np.abs(bracket.mechanism.deflection @ bernstein.values(DEGREE, lattice(_STEPS)).T).max())
