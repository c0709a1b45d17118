"""From a bracket on the folded plan to one on the whole slab."""

import numpy as np
from skfem import MeshTri

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Mirror
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.mechanism import Mechanism
from fem_slab.models.plate.plate import Plate
from fem_slab.structure import Plan


def unfolded(bracket: Bracket, mirrors: tuple[Mirror, ...], plan: Plan, criterion: Criterion) -> Bracket:
    """The bracket on the whole `plan`, whose parts have this criterion."""
    grid, mechanism = bracket.plate.mesh.grid, bracket.mechanism
    moments, shears, squares = bracket.moments, bracket.shears, bracket.squares
    beams = np.zeros((grid.nfacets, 4))
    beams[bracket.plate.beams.facets] = bracket.given.get("beam", 0.0)
    for mirror in mirrors:
        flip = 1 - 2 * np.eye(2)[mirror.axis]
        new = grid.p[mirror.axis] != mirror.at
        twin = np.where(new, grid.nvertices + np.cumsum(new) - 1, np.arange(grid.nvertices))
        order = np.argsort(twin[grid.t.T], axis=1)
        whole = MeshTri(
            np.hstack([grid.p, mirror.reflect(grid.p.T[new]).T]),
            np.hstack([grid.t, np.sort(twin[grid.t], axis=0)]),
        )
        facets = np.hstack([grid.facets, twin[grid.facets]])
        moments, shears = _doubled(moments, order, np.array([1, 1, -1])), _doubled(shears, order, flip)
        squares = _doubled(squares.swapaxes(1, 3), order, flip).swapaxes(1, 3)
        # Halved, so that the whole load still does unit work.
        mechanism = Mechanism(
            _doubled(mechanism.deflection, order, 1.0) / 2,
            _doubled(mechanism.shear, order, flip) / 2,
            _on_lines(whole, facets, mechanism.line_deflection, 1.0) / 2,
            _on_lines(whole, facets, mechanism.line_rotation, flip) / 2,
        )
        # A beam in the mirror had half its strength.
        beams = _on_lines(whole, facets, beams * (2 - new[grid.facets].any(axis=0))[:, None], 1.0)
        grid = whole
    plate = Plate(SlabMesh(plan, grid), criterion)
    given = {"beam": beams[plate.beams.facets]}
    return Bracket(plate, bracket.upper, mechanism, bracket.lower, moments, shears, squares, given=given)


def _doubled(controls: Floats, order: Indices, signs: Floats | float) -> Floats:
    """The control values, followed by those of images whose corners come in another (elements, 3) order."""
    powers = bernstein.exponents(bernstein.degree_of(controls.shape[1]))[:, np.argsort(order, axis=1)]
    images = controls[np.arange(len(order))[:, None], bernstein.position(powers.transpose(1, 0, 2))]
    return np.concatenate([controls, signs * images])


def _on_lines(whole: MeshTri, facets: Indices, controls: Floats, signs: Floats | float) -> Floats:
    """The control values of the whole mesh's facets, from those of the first half of some (2, facets)."""
    both = np.concatenate([controls, signs * controls])
    backward = facets[0] > facets[1]
    both[backward] = both[backward, ::-1]
    keys, first = np.unique([whole.nvertices, 1] @ np.sort(facets, axis=0), return_index=True)
    return np.asarray(both[first[np.searchsorted(keys, [whole.nvertices, 1] @ whole.facets)]])
