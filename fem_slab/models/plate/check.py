"""Checking a bracket afresh from its fields, on the whole slab.

Nothing here uses the solver or its matrices. The moments are differentiated and put into the equations of
equilibrium, and the mechanism into the work equation. Each residual is a share of the largest strength, of
the load, of the largest deflection or of the work.
"""

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import TOLERANCE, Bracket
from fem_slab.models.plate.mechanism import Mechanism
from fem_slab.models.plate.polynomials import Polynomials, lattice
from fem_slab.models.plate.sides import Sides, side_points

_TENSOR = np.array([[0, 2], [2, 1]])


def residuals(bracket: Bracket) -> dict[str, float]:
    """What the fields leave unsatisfied. Anything that is not a number counts as infinite."""
    sides = Sides(bracket.plate.mesh, bracket.plate.criterion)
    with np.errstate(all="ignore"):
        found = {
            "equilibrium": np.max(_equilibrium(sides, bracket.lower, bracket.moments, bracket.shears)),
            "yield": np.max(_excess(sides, bracket.moments, bracket.shears, bracket.squares)),
            "compatibility": np.max(_misfits(sides, bracket.mechanism)),
            "work": _work_left(sides, bracket.upper, bracket.mechanism),
        }
    return {name: float(np.nan_to_num(value, nan=np.inf, posinf=np.inf)) for name, value in found.items()}


def _equilibrium(sides: Sides, factor: float, controls: Floats, shears: Floats) -> list[float]:
    """The unbalanced forces all added up, the largest jumps of the moments, and stray load.

    In a triangle div div M + q = 0. On a side the Kirchhoff shears Vn + ∂Mnt/∂t add up to the line load, and
    at a vertex the jumps of Mnt add up to the force. In a thick plate Mnt has no jumps, and V = div M.
    """
    mesh, grid, strength = sides.mesh, sides.mesh.grid, sides.strengths.max()
    *forces, astray = sides.loads
    on_area, on_line, on_point = (np.array([factor, 1.0]) @ np.asarray(force) for force in forces)
    fields = [Polynomials.of(mesh.corners, controls[..., component]) for component in range(3)]
    slopes = [[field.derivative(axis) for axis in range(2)] for field in fields]
    inside = sum(slopes[_TENSOR[i, j]][i].derivative(j).means() for i in range(2) for j in range(2))

    n, t = sides.normals, sides.tangents
    moment = np.array([field.at(side_points(3)) for field in fields])[_TENSOR]
    gradient = np.array([[slope.at(side_points(2)) for slope in pair] for pair in slopes])[_TENSOR]
    divergence = np.einsum("ijjesp->espi", gradient)
    shear = np.einsum("espi,esi->esp", divergence, n) + np.einsum(
        "ijkesp,esi,esj,esk->esp", gradient, n, t, t
    )
    twist = np.einsum("ijesp,esi,esj->esp", moment, n, t)
    ends = (twist[..., ::2] * [1, -1]).ravel()
    corner = np.bincount(grid.t.T[:, bernstein.SIDES].ravel(), ends, grid.nvertices)
    along = sides.summed(shear * sides.lengths[..., None]) - on_line[:, None]
    unbalanced = (
        np.abs(inside * mesh.areas + on_area).sum()
        + np.abs(along[~sides.supported]).mean(axis=1).sum()
        + np.abs(corner - on_point)[~sides.held_vertices].sum()
    )
    load = on_area.sum() + on_line[~sides.supported].sum() + on_point[~sides.held_vertices].sum()
    jump = sides.jumps(np.einsum("ijesp,esi,esj->esp", moment, n, n))[~sides.clamped]
    found = [unbalanced / (abs(load) or strength), np.abs(jump).max(initial=0) / strength, astray]
    if sides.shear is not None:
        found.append(np.abs(sides.summed(twist)[~sides.twist_held]).max() / strength)
        found.append(np.abs(divergence - shears[:, bernstein.SIDES]).max() / sides.shear.max())
    return found


def _excess(sides: Sides, controls: Floats, shears: Floats, squares: Floats) -> list[float]:
    """The most by which a control value exceeds the plastic moment across any direction, or another limit.

    A square v⊗v is nowhere negative, whatever v is. So moments that hold with it added hold without.
    """
    x, y = np.moveaxis(lattice(2) @ squares, -1, 0)
    added = _to_controls(2) @ np.stack([x * x, y * y, x * y], axis=-1).sum(axis=2)
    limits = np.pad(sides.strengths, [(0, 0), (0, 0), (0, 1)])[:, :, None]
    beyond = eigenvalues(np.stack([controls, -controls], axis=1) + added - limits).max(initial=0)
    found = [beyond / sides.strengths.max()]
    if sides.shear is not None:
        found.append((np.linalg.norm(shears, axis=2) / sides.shear[:, None]).max() - 1)
    if (heavy := sides.flattened[:, 0] > 0).any():
        found.append(_beyond_flattened(controls[heavy], sides.strengths[heavy], sides.flattened[heavy]))
    return found


def _beyond_flattened(controls: Floats, strengths: Floats, flattened: Floats) -> float:
    """How far the moments lie outside the criterion for heavy steel, in units of its half width.

    In those units, and at a mean moment p, the criterion is the sum of a circle and an ellipse.
    """
    (sagging, hogging), (share, kept) = strengths.transpose(1, 0, 2)[:, :, None], flattened.T[..., None]
    x, y = np.moveaxis((2 * controls[..., :2] - sagging + hogging) / (sagging + hogging), -1, 0)
    mean, along = np.abs(x + y) / 2, np.abs(x - y) / 2
    twist = np.abs(2 * controls[..., 2]) / np.sqrt((sagging + hogging).prod(axis=2))
    circle, ellipse = 1 - np.maximum(mean, share), np.maximum(share - mean, 0)
    # Bisect for the direction in which the point lies furthest beyond the ellipse.
    angle = np.full_like(mean, np.pi / 4)
    for step in np.pi / 8 * 0.5 ** np.arange(40):
        cos, sin = np.cos(angle), np.sin(angle)
        width = np.hypot(cos, kept * sin)
        angle += step * np.sign(twist * cos - along * sin + ellipse * (1 - kept**2) * cos * sin / width)
    return float((along * cos + twist * sin - ellipse * width - circle).max())


def _misfits(sides: Sides, mechanism: Mechanism) -> list[float]:
    """How far the supports move or turn, how far a thin plate tears or shears, and cracks in the mesh."""
    mesh, largest = sides.mesh, np.abs(mechanism.deflection).max()
    across = sides.summed(np.einsum("espi,esi->esp", mechanism.line_rotation[mesh.grid.t2f.T], sides.normals))
    at_corners = Polynomials.of(mesh.corners, mechanism.deflection).at(np.eye(3))
    moved = [mechanism.line_deflection[sides.supported], at_corners[sides.on_points[mesh.grid.t.T]]]
    turned = [across[sides.clamped]]
    if sides.shear is None:
        moved.append(_slips(sides, mechanism))
        turned.append(mechanism.shear)
    else:
        turned.append(mechanism.line_rotation[sides.twist_held])
    # A crack in the mesh would let the mechanism open for nothing.
    border = mesh.facet_lengths(np.flatnonzero(sides.border)).sum()
    cracks = max(border / mesh.plan.region.length - 1 - 100 * TOLERANCE, 0.0)
    misfits = [*moved, *(mesh.plan.extent * each for each in turned)]
    return [cracks, *(np.abs(misfit).max(initial=0) / largest for misfit in misfits)]


def _work_left(sides: Sides, factor: float, mechanism: Mechanism) -> float:
    """What the work equation leaves over."""
    grid, deflection = sides.mesh.grid, Polynomials.of(sides.mesh.corners, mechanism.deflection)
    at_vertices = np.zeros(grid.nvertices)
    at_vertices[grid.t.T] = deflection.at(np.eye(3))
    on_area, on_line, on_point, _ = sides.loads
    variable, constant = (
        on_area @ deflection.means()
        + on_line @ mechanism.line_deflection.mean(axis=1)
        + on_point @ at_vertices
    )
    dissipated = _dissipation(sides, mechanism, deflection)
    scale = max(dissipated, sides.strengths.max() * np.abs(mechanism.deflection).max())
    return float(abs(dissipated - factor * variable - constant) / scale) if variable > 0 else np.inf


def _dissipation(sides: Sides, mechanism: Mechanism, deflection: Polynomials) -> float:
    """Summed at the control points, which never understates it."""
    mesh = sides.mesh
    rotations = [
        deflection.derivative(axis) - Polynomials.of(mesh.corners, mechanism.shear[..., axis])
        for axis in range(2)
    ]
    gradient = -np.array([[each.derivative(axis).at(lattice(2)) for axis in range(2)] for each in rotations])
    on_sides = np.array([each.at(side_points(4)) for each in rotations]) @ _to_controls(3, side=True).T
    jump = on_sides - np.moveaxis(mechanism.line_rotation[mesh.grid.t2f.T], -1, 0)
    hinges = np.einsum("iesp,esj->ijesp", jump, sides.normals).reshape(2, 2, mesh.elements, -1)
    inside = _most_work(sides, gradient @ _to_controls(2).T).mean(axis=1)
    along = _most_work(sides, hinges).reshape(mesh.elements, 3, -1).mean(axis=2)
    if sides.shear is not None:
        inside += sides.shear * np.linalg.norm(mechanism.shear, axis=2).mean(axis=1)
        along += sides.shear[:, None] * np.abs(_slips(sides, mechanism)).mean(axis=2)
    return float(mesh.areas @ inside + np.sum(sides.lengths * along))


def _most_work(sides: Sides, gradients: Floats) -> Floats:
    """(elements, points): that of any moments within the criterion, on (2, 2, elements, points) tensors."""
    (xx, xy), (yx, yy) = gradients
    (x, y), (share, kept) = sides.strengths.sum(axis=1).T[..., None], sides.flattened.T[..., None]
    # M + diag(m′) lies between zero and diag(m + m′), and does its most work on the positive curvatures.
    scaled = np.stack([x * xx, y * yy, np.sqrt(x * y) * (xy + yx) / 2], axis=2)
    whole, flat = (
        np.maximum(eigenvalues(each), 0).sum(axis=0)
        for each in (scaled, scaled * np.stack(np.broadcast_arrays(1, 1, kept), axis=2))
    )
    hogging = sides.strengths[:, 1, :, None]
    return np.asarray((1 - share) * whole + share * flat - hogging[:, 0] * xx - hogging[:, 1] * yy)


def _slips(sides: Sides, mechanism: Mechanism) -> Floats:
    """(elements, sides, control points): how far each side lies from its line."""
    on_sides = Polynomials.of(sides.mesh.corners, mechanism.deflection).at(side_points(5))
    return on_sides @ _to_controls(4, side=True).T - mechanism.line_deflection[sides.mesh.grid.t2f.T]


def _to_controls(degree: int, *, side: bool = False) -> Floats:
    """The matrix that takes values in equal steps, over a triangle or along a side, to control values."""
    count = degree + 1 if side else None
    return np.linalg.inv(bernstein.values(degree, lattice(degree))[:count, :count])


def eigenvalues(tensors: Floats) -> Floats:
    """(2, ...), of (..., 3) tensors given as xx, yy and xy."""
    x, y, shear = np.moveaxis(tensors, -1, 0)
    radius = np.hypot((x - y) / 2, shear)
    return np.array([(x + y) / 2 + radius, (x + y) / 2 - radius])
