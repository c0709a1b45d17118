"""The fields that show a plate's mechanism and its forces on even cells.

A plastic strain increment is the stretch at a face: the curvature times the depth from the neutral axis to
that face. Hinges and slips have no width, and are spread over the same gauge length as the curvatures.
"""

from collections.abc import Iterator

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.mesh.gauge import gauge_over
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.criterion import Criterion, congruence
from fem_slab.models.fields import Fields
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.check import eigenvalues
from fem_slab.models.plate.mechanism import DEGREE, Strains, dissipation
from fem_slab.models.plate.polynomials import lattice

# Strains need a depth. A slab that is given by moments alone is taken to be this slender.
_NOMINAL_SLENDERNESS = 30
_MOST_STEPS = 12  # into which a side is cut for sampling
_ODD = {"mxy": (0, 1), "nxy": (0, 1), "vx": (0,), "vy": (1,)}


def bracket_map(bracket: Bracket) -> Fields:
    """The upper bound's mechanism, with the lower bound's forces."""
    plate, mechanism = bracket.plate, bracket.mechanism
    slopes = np.einsum("eij,iap,epc->eacj", plate.gradients, bernstein.derivative(2), bracket.moments)
    shears = slopes[..., [0, 2], 0] + slopes[..., [2, 1], 1]
    forces = dict(zip(("mx", "my", "mxy", "vx", "vy"), (*bracket.moments.T, *shears.T), strict=True))
    if plate.thick:
        forces |= dict.fromkeys(("nx", "ny", "nxy"), np.zeros((1, plate.mesh.elements)))
    strains = mechanism.strains(plate)
    if not bracket.breaks:  # What strain there is would be the solver's noise.
        strains = Strains(*(0 * each for each in strains))
    return plate_map(plate.mesh, plate.criterion, mechanism.deflection, strains, forces)


def plate_map(
    mesh: SlabMesh,
    criterion: Criterion,
    deflection: Floats,
    strains: Strains,
    forces: dict[str, Floats],
    *,
    scaled: bool = True,
) -> Fields:
    """From control values of any degree: (elements, points) of the deflection, (points, elements) of a force.

    If the fields are `scaled`, the largest deflection is 1.
    """
    gauge = gauge_over(mesh.plan)
    cells = gauge.cells
    points, element, curvature, shear = map(
        np.concatenate, zip(*_samples(mesh, strains, gauge.length), strict=True)
    )
    amounts = _amounts(mesh, criterion, element, curvature, shear)
    bottom, top, sheared, sagging, hogging, shearing = gauge.spread(points, amounts).T

    moved = _at(mesh, cells.grid.p.T, [deflection])[0]
    scale = 1 / (np.abs(moved).max() or 1.0) if scaled else 1.0
    bottom, top, sheared = scale * np.array([bottom, top, sheared]) / cells.areas
    work = np.sum([sagging, hogging, shearing]) or 1.0
    cell_data = {
        "plastic_strain_increment": np.hypot(np.maximum(bottom, top), sheared),
        "plastic_strain_increment_bottom": bottom,
        "plastic_strain_increment_top": top,
        "plastic_shear_increment": sheared,
        "plastic_work": (sagging + hogging + shearing) / work,
        **dict(zip(forces, _at(mesh, cells.centres, [each.T for each in forces.values()]), strict=True)),
        "plastic_work_sagging": sagging / work,
        "plastic_work_hogging": hogging / work,
    }
    if all(part.thickness for part in mesh.plan.parts):
        cell_data["thickness"] = np.array([part.thickness for part in mesh.plan.parts])[cells.part]
    return Fields(
        points=np.pad(cells.grid.p.T, [(0, 0), (0, 1)]),
        cells=cells.anticlockwise,
        cell_type="triangle",
        point_data={"deflection": scale * moved, "displacement": np.outer(moved, [0, 0, -scale])},
        cell_data=cell_data,
        odd=dict(_ODD),
    )


def _samples(
    mesh: SlabMesh, strains: Strains, length: float
) -> Iterator[tuple[Floats, Indices, Floats, Floats]]:
    """Points half the gauge length apart, their elements, and the curvature and shear of each."""
    lengths = mesh.facet_lengths(np.arange(mesh.grid.nfacets))[mesh.grid.t2f.T]
    steps = np.minimum(np.ceil(2 * lengths.max(axis=1) / length), _MOST_STEPS).astype(int)
    for count in np.unique(steps).tolist():
        chosen = np.flatnonzero(steps == count)
        inside = lattice(count)[bernstein.small_triangles(count)].mean(axis=1)
        curvature, shear = (
            _basis(each.shape[1], inside) @ each[chosen] * mesh.areas[chosen, None, None] / count**2
            for each in (strains.curvature, strains.shear)
        )
        yield _flat(chosen, inside @ mesh.corners[chosen], curvature, np.linalg.norm(shear, axis=2))

        along = np.linspace([1, 0, 0], [0, 1, 0], 2 * count + 1)[1::2]
        hinge, slip = (
            bernstein.values((size := each.shape[2]) - 1, along)[:, :size] @ each[chosen]
            for each in (strains.hinge, strains.slip[..., None])
        )
        points, sizes = along[:, :2] @ mesh.corners[chosen][:, bernstein.SIDES], lengths[chosen] / count
        yield _flat(chosen, points, sizes[..., None, None] * hinge, sizes[..., None] * np.abs(slip[..., 0]))


def _flat(
    chosen: Indices, points: Floats, curvature: Floats, shear: Floats
) -> tuple[Floats, Indices, Floats, Floats]:
    element = np.repeat(chosen, shear.size // len(chosen))
    return points.reshape(-1, 2), element, curvature.reshape(-1, 3), shear.ravel()


def _amounts(
    mesh: SlabMesh, criterion: Criterion, element: Indices, curvature: Floats, shear: Floats
) -> Floats:
    """(points, 6): the stretch at each face, the shear, and the work in sagging, hogging and shear."""
    part, nominal = mesh.part[element], mesh.plan.extent / _NOMINAL_SLENDERNESS
    thickness = np.array([each.thickness or nominal for each in mesh.plan.parts])[:, None, None]
    axis = thickness / 2 + 0 * criterion.moments if criterion.neutral_axis is None else criterion.neutral_axis
    values, directions = np.linalg.eigh((curvature * [1, 1, 0.5])[:, [[0, 2], [2, 1]]])
    opening = np.maximum(values[:, None] * [[1], [-1]], 0)  # (points, bottom and top, principal direction)
    across = (criterion.bars[part] @ directions[:, None]) ** 2  # (points, faces, sets, principal direction)
    stretch = opening * np.sum((thickness - axis)[part, ..., None] * across, axis=2) / across.sum(axis=2)
    work = np.sum(opening[:, :, None] * criterion.moments[part, ..., None] * across, axis=(2, 3))
    work *= (np.maximum(criterion.dissipation(part, curvature), 0) / np.maximum(work.sum(axis=1), 1e-150))[
        :, None
    ]
    limit = 0.0 if criterion.shear is None else criterion.shear[part] * mesh.shear_gain[element]
    return np.column_stack([stretch.max(axis=2), shear, work, limit * shear])


def _at(mesh: SlabMesh, points: Floats, fields: list[Floats]) -> list[Floats]:
    """The values at some (points, 2) of each of some (elements, control points)."""
    element = mesh.elements_at(points)
    corners = mesh.corners[element]
    last = np.linalg.solve((corners[:, 1:] - corners[:, :1]).mT, (points - corners[:, 0])[..., None])[..., 0]
    local = np.clip(np.column_stack([1 - last.sum(axis=1), last]), 0, None)
    local /= local.sum(axis=1, keepdims=True)
    return [np.sum(_basis(each.shape[1], local) * each[element], axis=1) for each in fields]


def _basis(controls: int, points: Floats) -> Floats:
    return bernstein.values(bernstein.degree_of(controls), points)


_STEPS = 3
# A face without steel has no moment to compare with. It shows as unused, and not as noise over zero.
_LEAST_STRENGTH = 1e-5


def bracket_fields(bracket: Bracket, origin: Floats) -> Fields:
    """Each triangle cut into nine, with points of its own, since the moments jump from one to the next."""
    mesh, nodes = bracket.plate.mesh, lattice(_STEPS)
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
            "utilisation": utilisation(moments, bracket.plate.criterion, mesh.part).ravel(),
            "deflection": deflection,
            "curvature": np.where(high > -low, high, low).ravel() / largest,
            "displacement": np.outer(deflection, [0, 0, -1]),
        },
        cell_data={"plastic_work": np.repeat(work / (work.sum() or 1.0) / len(small), len(small))},
    )


def utilisation(moments: Floats, criterion: Criterion, part: Indices) -> Floats:
    """The least share of each element's plastic moments that would hold these (elements, points, 3)."""
    strengths = np.maximum(criterion.moments, _LEAST_STRENGTH * criterion.moments.max())
    scales = congruence(np.linalg.inv((np.sqrt(strengths)[..., None] * criterion.bars).mT))[part]
    return np.asarray(eigenvalues(np.array([moments, -moments]) @ scales.swapaxes(0, 1).mT).max(axis=(0, 1)))


def hinge_lines(bracket: Bracket, origin: Floats) -> tuple[Floats, Floats]:
    """The (facets, 2, 2) ends of each side, and its mean rotation at the scale of the fields."""
    grid, hinges = bracket.plate.mesh.grid, bracket.mechanism.strains(bracket.plate).hinge
    turned = np.bincount(grid.t2f.T.ravel(), hinges[..., :2].sum(axis=3).mean(axis=2).ravel())
    return grid.p.T[grid.facets.T] + origin, turned / _largest_deflection(bracket)


def _largest_deflection(bracket: Bracket) -> float:
    return float(np.abs(bracket.mechanism.deflection @ bernstein.values(DEGREE, lattice(_STEPS)).T).max())
