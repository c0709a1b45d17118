"""Refining the elastic solid's mesh until the first-yield ratios settle."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from fem_slab.analyses.design.first_yield.state import LAYER, ElasticState, Stresses
from fem_slab.arrays import Flags, Indices
from fem_slab.errors import InputError, NoAnswerError, SolverError
from fem_slab.mesh.corners import singular_points
from fem_slab.mesh.refining import settle
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import starting_size, triangulate
from fem_slab.models.adaptive import Method
from fem_slab.models.elastic.solid import elastic_bricks, layer_borders
from fem_slab.progress import Progress
from fem_slab.sizing.reductions import scaled
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan, Support

ReductionLimits = dict[str, tuple[float, float]]
"""For each face that is reduced, the Ft that gives the most steel that fits, and next to none."""

_CLOSE = 5e-4
_MOST_STEPS = 40


@dataclass(frozen=True)
class SteelDemand:
    """Each face's steel as a multiple of the given steel, and the stresses with that steel."""

    scales: dict[str, float]
    stressed: ElasticState


def balance(
    slab: Slab,
    stresses: Stresses,
    limits: ReductionLimits,
    start: dict[str, float],
    *,
    shear: bool,
    only_add: bool = False,
) -> SteelDemand:
    """Give each face the steel that its stresses ask for, until that steel gives the same stresses again.

    Steel attracts little stress, so this settles in a few steps. With `only_add` it ends as soon as every
    face stands. Without `shear`, tension alone counts.
    """
    scales = dict(start)
    for _ in range(_MOST_STEPS):
        stressed = stresses(scaled(slab, scales))
        wanted = {face: _shortfall(stressed, face, shear) * scale for face, scale in scales.items()}
        if only_add:
            wanted = {
                face: scale if wanted[face] <= scale else wanted[face] * (1 + _CLOSE)
                for face, scale in scales.items()
            }
        for face, (least, most) in limits.items():
            if wanted[face] * least > 1 and scales[face] * least > 1 - 1e-9:
                raise _not_enough(stressed, face)
            wanted[face] = min(max(wanted[face], 1 / most), 1 / least)
        if all(
            abs(wanted[face] / scale - 1) <= (0 if only_add else _CLOSE) for face, scale in scales.items()
        ):
            return SteelDemand(scales, stressed)
        scales = wanted
    raise SolverError(f"The first-yield ratios did not settle in {_MOST_STEPS} steps.")


def _shortfall(stressed: ElasticState, face: str, shear: bool) -> float:
    """What a face's steel must be multiplied by if the stresses stay as they are."""
    return max(1 / stressed.tension_margin(face), stressed.shear_scale(face) if shear else 0.0)


def _not_enough(stressed: ElasticState, face: str) -> NoAnswerError:
    cause = "yields in tension" if stressed.tension_margin(face) < 1 else "crushes"
    return NoAnswerError(
        f"No amount of steel is enough: with the most that fits, the {face} layer still {cause}. "
        "Thicken the slab, or use the collapse criterion, which lets it redistribute."
    )


_CHEAP = 6000  # bricks. Up to here a whole mesh may be halved
_NEAR_THE_PEAK = 0.93
# A clamped face disturbs the stress within about a layer's thickness. Meshes that are too coarse to see that
# agree with each other, so elements there must come down to this many layer thicknesses.
_RESOLVING = 2.0
_LEAST_ERROR = 0.01
_UNTESTED_ERROR = 0.25  # until there are two different meshes to compare
_SMALL = 0.25  # A face that needs little steel is judged against this share of the other's.


@dataclass(frozen=True)
class Converged:
    """The last mesh, the steel that it asks for, and the relative change in that from the mesh before."""

    stresses: Stresses
    demand: SteelDemand
    errors: dict[str, float]
    marks: dict[str, Flags]  # for each face, the triangles that are still to be refined

    @property
    def error(self) -> float:
        """That of the worse face."""
        return max(*self.errors.values(), _LEAST_ERROR)

    @property
    def marked(self) -> Indices:
        """The triangles of either face."""
        return np.flatnonzero(np.any(list(self.marks.values()), axis=0))

    @property
    def resolved(self) -> bool:
        """Whether there are none."""
        return not len(self.marked)


def converge(
    slab: Slab, limits: ReductionLimits, method: Method, most_bricks: int, progress: Progress
) -> Converged:
    """Compare a mesh with one of twice the size, and then refine where each face is about to yield.

    With a mesh size from the user, only the elements at edges are refined.
    """
    plan = fold(slab.plan)[0]
    # A plan with many features starts coarser, to leave room for refinement.
    for size in [method.mesh_size] if method.mesh_size else [starting_size(plan, each) for each in (8, 5, 3)]:
        mesh = _mesh(plan, size, method.max_elements)
        if _bricks(mesh) <= most_bricks / 2:
            break
    coarse = _mesh(plan, 2 * size, method.max_elements)
    if coarse.elements > mesh.elements / 1.5:
        # Small features set the elements' size, so both meshes would be much the same.
        coarse, mesh = mesh, (mesh.refined() if 4 * _bricks(mesh) < min(_CHEAP, most_bricks) else mesh)
    if _bricks(mesh) > most_bricks:
        raise InputError(
            f"The elastic solid needs {_bricks(mesh):,} bricks, and the limit is {most_bricks:,}. "
            "Choose a larger --mesh-size, raise --max-elements, or use the collapse criterion."
        )
    scales = {face: min(1.0, 1 / least) for face, (least, _) in limits.items()}
    scales = balance(slab, Stresses(slab, coarse), limits, scales, shear=True).scales

    def solved(mesh: SlabMesh, before: Converged | None) -> Converged:
        if before:
            before.stresses.solid.forget()  # Two factorisations at once would double the memory.
        start, known = (before.demand.scales, True) if before else (scales, coarse is not mesh)
        stresses = Stresses(scaled(slab, start), mesh)
        demand, errors, marks = balance(slab, stresses, limits, start, shear=True), {}, {}
        for face, change in _changes(slab, start, demand.scales).items():
            # A face's error is its change on the last mesh that was finer where its stress peaks.
            tested = before.marks[face].any() if before else known
            errors[face] = (
                change if tested else max(change, before.errors[face] if before else _UNTESTED_ERROR)
            )
            peak, unresolved = _peak(demand, face, size / 3)
            marks[face] = (
                peak if not known or (errors[face] > method.accuracy and not method.mesh_size) else unresolved
            )
        found = Converged(stresses, demand, errors, marks)
        progress(f"Elastic solid: {_bricks(mesh):,} bricks, with the ratios within {100 * found.error:.2g} %")
        return found

    return settle(
        solved(mesh, None),
        lambda last: None if last.resolved else last.stresses.mesh.refined(last.marked),
        solved,
        lambda finer: _bricks(finer) <= most_bricks,
    )[0]


def _mesh(plan: Plan, size: float, max_elements: int) -> SlabMesh:
    """Triangles of this size, and of a quarter of it at the corners where stress is infinite."""
    mesh = triangulate(plan, size, max_elements=max_elements)
    depths = np.array([part.thickness for part in plan.parts])
    corners = KDTree(singular_points(mesh, depths[mesh.part]))
    for limit in (size / 2, size / 4):
        touching = (corners.query(mesh.corners)[0] < 4 * plan.tolerance).any(axis=1)
        if len(marked := np.flatnonzero(touching & (mesh.sizes > limit))):
            mesh = mesh.refined(marked)
    return mesh


def _changes(slab: Slab, before: dict[str, float], after: dict[str, float]) -> dict[str, float]:
    areas = np.array([max(max(getattr(part, face).area) for part in slab.plan.parts) for face in after])
    old, new = (areas * [scales[face] for face in after] for scales in (before, after))
    return dict(zip(after, (np.abs(new - old) / np.maximum(new, _SMALL * new.max())).tolist(), strict=True))


def _peak(demand: SteelDemand, face: str, largest: float) -> tuple[Flags, Flags]:
    """The triangles where a face is close to yielding, and those of them too coarse for an edge."""
    stressed, mesh = demand.stressed, demand.stressed.places.mesh.flat
    use = np.maximum(stressed.tension_share, 1 / stressed.shear_ratio()) * stressed.bars.any(axis=2)
    high = use[stressed.places.of_quads, LAYER[face]].reshape(-1, 9).max(axis=1) > _NEAR_THE_PEAK
    plan, borders = mesh.plan, layer_borders(mesh.plan)[mesh.part]
    layer = np.minimum(borders[:, 0] - borders[:, 1], borders[:, 2])
    edges = shapely.union_all(
        [plan.held_along(Support.bears), *(part.region.boundary for part in plan.parts)]
    )
    edges = edges.difference(plan.held_along(Support.is_mirror).buffer(4 * plan.tolerance))
    beside = shapely.dwithin(edges, shapely.polygons(mesh.corners), layer)
    return high, high & beside & (mesh.sizes > np.minimum(_RESOLVING * layer, largest))


def _bricks(mesh: SlabMesh) -> int:
    return elastic_bricks(mesh).elements
