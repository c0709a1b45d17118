"""Refining where the bounds disagree, and across the yield lines more than along them.

The bounds hold on triangles of any shape, and thin ones along a yield line or round a column's corner close
the gap with half as many elements. Each mesh contains the one before, so neither bound can get worse.
"""

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.mesh.cutting import largest_share, split
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.criterion import congruence
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.mechanism import Mechanism, Strains, dissipation, gap_shares, support_gaps
from fem_slab.models.plate.plate import Plate

# What a side's squared length counts for where it runs along a yield line, beside one that crosses it.
_ALONG = 0.03
# Supports and loads are found by distance, so a triangle stays this many plan tolerances high.
_LOWEST = 20
_WEAKNESS = 0.5


def refine(brackets: list[Bracket], share: float) -> SlabMesh:
    """The mesh with the triangles and the supports' facets cut that hold this share of each bracket's gap."""
    plate = brackets[0].plate
    mesh, grid = plate.mesh, plate.mesh.grid
    heights = 1 / np.linalg.norm(plate.gradients, axis=2).max(axis=1)
    roomy = heights > 4 * _LOWEST * mesh.plan.tolerance
    allowed = np.ones(grid.nfacets, dtype=bool)
    allowed[grid.t2f[:, ~roomy]] = False
    marked, lengths = np.zeros(mesh.elements + grid.nfacets, dtype=bool), np.zeros(grid.nfacets)
    for bracket in brackets:
        shares, symmetry = _needs(bracket)
        marked[largest_share(np.append(roomy, allowed) * shares, share)] = True
        lengths += _bent_lengths(plate, symmetry)

    longest_first = np.take_along_axis(grid.t2f, np.argsort(-lengths[grid.t2f], axis=0), axis=0)
    triangles, cut = np.split(marked, [mesh.elements])
    cut[longest_first[:2, triangles]] = True
    # A triangle that is cut at all is cut on its longest side too, or it would grow thin the wrong way.
    while not cut[needed := longest_first[0, cut[grid.t2f].any(axis=0)]].all():
        cut[needed] = True
    facets = np.flatnonzero(cut & allowed)
    return SlabMesh(mesh.plan, split(grid, facets, lengths[facets]))


def coarseness(bracket: Bracket) -> float:
    """The work that the lower bound's moments miss on their own mechanism. It shrinks as the gap does."""
    assert bracket.dual_mechanism
    strains = bracket.dual_mechanism.strains
    return float(gap_shares(bracket.plate, strains, bracket.moments, bracket.shears).sum())


def _needs(bracket: Bracket) -> tuple[Floats, Floats]:
    """Each triangle's share of the gap, followed by each facet's, and how each triangle folds.

    A beam or an edge that holds the gap needs its own facets cut, whichever way the slab beside them folds.
    The upper bound's mechanism alone would not do: a coarse patch elsewhere may hold the lower one down.
    """
    plate, shares, symmetry = bracket.plate, [], []
    mechanisms: list[tuple[Mechanism, Strains, float, Floats | float]] = []
    if bracket.upper < np.inf:
        mechanisms.append((bracket.mechanism, bracket.mechanism.strains(plate), 1.0, np.inf))
    if dual := bracket.dual_mechanism:
        mechanisms.append((*dual, _WEAKNESS, _work_done(bracket, *dual)))
    for mechanism, strains, weight, most in mechanisms:
        own = np.minimum(gap_shares(plate, strains, bracket.moments, bracket.shears), most)
        under, along = support_gaps(plate, mechanism, bracket.moments, bracket.given)
        own = np.maximum(np.append(own + under, along), 0)
        scale = weight / (own.sum() or 1.0)
        shares.append(scale * own)
        symmetry.append(scale * _folding(plate, strains))
    return np.sum(shares, axis=0), np.sum(symmetry, axis=0)


def _work_done(bracket: Bracket, mechanism: Mechanism, strains: Strains) -> Floats:
    """(elements,): the plastic work and that of the pressure, beyond which no triangle holds the bound down.

    Where a face has no steel, the lower bound can have strains of any size that do neither.
    """
    pressed = (
        np.array([bracket.lower, 1.0]) @ bracket.plate.loads[0] * np.abs(mechanism.deflection).mean(axis=1)
    )
    return np.asarray(np.sum(dissipation(bracket.plate, strains), axis=0) + pressed)


def _folding(plate: Plate, strains: Strains) -> Floats:
    """(elements, 2, 2): the integral of the curvature and the hinges' rotations, whatever their signs.

    Each direction counts by its strength, and shear and slip as the folds that would do the same work.
    """
    frame = plate.criterion.frame
    root = frame @ np.matmul(*np.linalg.svd(frame)[::2]).mT  # the symmetric one, whichever way the bars run
    weights = congruence(root / np.maximum(np.abs(root).max(axis=(1, 2), keepdims=True), 1e-150))[
        plate.mesh.part
    ]
    x, y, twist = np.moveaxis(strains.curvature @ weights, -1, 0)
    # The absolute value of a symmetric 2×2 matrix K is (K² + |det K|·I) / √(tr K² + 2·|det K|).
    matrix = np.array([[x, twist / 2], [twist / 2, y]]).transpose(2, 3, 0, 1)
    square = matrix @ matrix + np.abs(x * y - twist**2 / 4)[..., None, None] * np.eye(2)
    size = np.sqrt(np.trace(square, axis1=2, axis2=3))[..., None, None]
    inside = (square / np.maximum(size, 1e-300)).mean(axis=1)

    as_fold = plate.shear / plate.strengths.max()
    unit = strains.shear / np.maximum(np.linalg.norm(strains.shear, axis=2, keepdims=True), 1e-300)
    inside += as_fold[:, None, None] * (unit.mT @ strains.shear) / 3
    turned = np.linalg.norm(strains.hinge @ weights[:, None] * [1, 1, np.sqrt(0.5)], axis=3).mean(axis=2)
    turned += as_fold[:, None] * np.abs(strains.slip).mean(axis=2)
    along = np.einsum(
        "es,esi,esj->eij", turned * plate.lengths[plate.mesh.grid.t2f.T], plate.normals, plate.normals
    )
    return np.asarray(plate.mesh.areas[:, None, None] * inside + along)


def _bent_lengths(plate: Plate, symmetry: Floats) -> Floats:
    """(facets,): squared lengths, weighted by how squarely each facet crosses the folds beside it."""
    grid = plate.mesh.grid
    metric = np.where((grid.f2t >= 0)[..., None, None], symmetry[grid.f2t], 0).sum(axis=0)
    along = np.diff(grid.p.T[grid.facets], axis=0)[0]
    crossing = np.einsum("fi,fij,fj->f", along, metric, along) / np.maximum(np.trace(metric.T), 1e-300)
    return np.asarray(crossing + _ALONG * plate.lengths**2)
