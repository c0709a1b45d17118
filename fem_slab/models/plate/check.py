"""Checking a bracket afresh from its fields, on the whole slab.

Nothing here uses the solver or its matrices. The moments are differentiated and put into the equations of
equilibrium, and the mechanism into the work equation. Each residual is a share of the largest strength, of
the load, of the largest deflection or of the work.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import orth

from fem_slab.arrays import Flags, Floats
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bracket import TOLERANCE, Bracket
from fem_slab.models.plate.mechanism import SINKING, Mechanism
from fem_slab.models.plate.polynomials import Polynomials, lattice
from fem_slab.models.plate.reactions import Reactions
from fem_slab.models.plate.sides import Sides, side_points
from fem_slab.structure import Head, PlacedLoad, Support

_TENSOR = np.array([[0, 2], [2, 1]])


class Swing(NamedTuple):
    """Loads that any share from −1 to 1 of may join the plan's, and the forces that balance all of them."""

    loads: Sequence[PlacedLoad]
    forces: Bracket


def residuals(bracket: Bracket) -> dict[str, float]:
    """What the fields leave unsatisfied. Anything that is not a number counts as infinite."""
    sides = Sides(bracket.plate.mesh, bracket.plate.criterion)
    with np.errstate(all="ignore"):
        reactions = [Reactions.of(sides, bracket)]
        found = {
            "equilibrium": np.max(_equilibrium(reactions, [bracket])),
            "yield": np.max([*_excess(sides, bracket), *_beyond_supports(reactions, [bracket])]),
            "compatibility": np.max(_misfits(sides, bracket.mechanism)),
            "work": _work_left(sides, bracket.upper, bracket.mechanism),
        }
    return _finite(found)


def envelope_residuals(mean: Bracket, swings: Sequence[Swing]) -> dict[str, float]:
    """The most that a lower bound's forces leave unsatisfied, with any mixture of the swings added."""
    sides = Sides(mean.plate.mesh, mean.plate.criterion)
    forces = [mean, *(swing.forces for swing in swings)]
    with np.errstate(all="ignore"):
        reactions = [Reactions.of(sides, mean)]
        reactions += [Reactions.of(sides, swing.forces, swing.loads) for swing in swings]
        found = {
            "equilibrium": np.max(_equilibrium(reactions, forces)),
            "yield": np.max([*_swinging_excess(sides, forces), *_beyond_supports(reactions, forces)]),
        }
    return _finite(found)


def _finite(found: dict[str, float]) -> dict[str, float]:
    return {name: float(np.nan_to_num(value, nan=np.inf, posinf=np.inf)) for name, value in found.items()}


def _range(values: Sequence[Floats]) -> tuple[Floats, Floats]:
    """The least and the most that the first comes to, with any share from −1 to 1 of each of the others."""
    swing = sum(np.abs(value) for value in values[1:])
    return values[0] - swing, values[0] + swing


def _size(values: Sequence[Floats]) -> Floats:
    """The most that its absolute value comes to."""
    return np.asarray(sum(np.abs(value) for value in values))


def _equilibrium(reactions: Sequence[Reactions], forces: Sequence[Bracket]) -> list[float]:
    """The unbalanced forces all added up, the largest jumps of the moments, and stray load.

    Only the ground may push on a triangle, and only as hard as it can. A resting support may not pull. In a
    thick plate Mnt has no jumps, and V = div M. Any reactions after the first are those of swings.
    """
    sides = reactions[0].sides
    mesh = sides.mesh
    strength = sides.strengths.max()
    tilting = sides.vertices(Support.tilts)
    least, most = _range([each.inside for each in reactions])
    inside = np.maximum(-least, most - mesh.bearing * mesh.areas).clip(min=0)
    least, most = _range([each.along for each in reactions])
    along = np.maximum(-least, most * ~sides.resting[:, None])
    least, most = _range([each.corner for each in reactions])
    corner = np.maximum(-least, most * ~sides.vertices(Support.rests))
    joints = _size([each.joints for each in reactions]) * ~sides.beams.fixed
    joints[tilting[sides.beams.at_joints(sides.beams.vertices)]] = 0
    unbalanced = (
        inside.sum()
        + along[~sides.supported & ~sides.on_heads].mean(axis=1).sum()
        + corner[~sides.vertices(Support.holds) & ~tilting].sum()
        + joints.sum() / mesh.plan.extent
    )
    jump = (_size([each.across for each in reactions]).max(axis=1) - sides.edge_moments).max(initial=0)
    astray = sum(each.astray for each in reactions)
    left = [unbalanced / (abs(reactions[0].load) or strength), jump / strength, astray]
    if sides.shear is not None:
        left.append(_size([each.twist for each in reactions])[~sides.twist_held].max() / strength)
        pairs = zip(reactions, forces, strict=True)
        misfits = [each.divergence - bracket.shears[:, bernstein.SIDES] for each, bracket in pairs]
        left.append(_size(misfits).max() / sides.shear.max())
    return left


def _beyond_supports(reactions: Sequence[Reactions], forces: Sequence[Bracket]) -> list[float]:
    """How far a beam or a column that tilts is overloaded, and how far one that rests would have to pull."""
    sides = reactions[0].sides
    scale = (abs(reactions[0].load) or sides.strengths.max()) * sides.mesh.plan.extent
    sagging, hogging = sides.beams.strengths.T[..., None]
    least, most = _range([bracket.given.get("beam", np.zeros(())) for bracket in forces])
    beyond = [np.maximum(most - sagging, -least - hogging).max(initial=0)]
    for head, faces in sides.heads:
        if head.support.tilts():
            on_head = np.array([each.on_head(head, faces & sides.on_heads) for each in reactions])
            slopes = orth(head.motions()[1:])
            beyond.append(np.linalg.norm(on_head[:, 1:] @ slopes, axis=1).sum() - head.moment)
            modes, work = head.modes()
            beyond.append(_range(list(on_head @ modes[work == 0].T))[1].max() if head.rests else 0.0)
    return [each / scale for each in beyond]


def _swinging_excess(sides: Sides, forces: Sequence[Bracket]) -> list[float]:
    """The most by which the first's moments and shears, with any mixture of the others', exceed a limit.

    L·|X|·Lᵀ lies above both L·X·Lᵀ and its opposite, whatever the frame L is.
    """
    frame = sides.criterion.frame[sides.mesh.part, None]
    inverse = np.linalg.pinv(frame, rcond=1e-7)
    reserve = np.zeros((*forces[0].moments.shape[:2], 2, 2))
    for swing in forces[1:]:
        moments = swing.moments[..., _TENSOR]
        values, axes = np.linalg.eigh(inverse @ moments @ inverse.mT)
        axes = frame @ axes
        missed = np.linalg.norm(moments - axes * values[..., None, :] @ axes.mT, axis=(2, 3), keepdims=True)
        reserve += axes * np.abs(values[..., None, :]) @ axes.mT + missed * np.eye(2)
    bottom, top = sides.strengths.swapaxes(0, 1)[:, :, None]
    room = sides.criterion.inscribed[sides.mesh.part, None, None] * (bottom + top) / 2
    room = room - reserve[..., [0, 1, 0], [0, 1, 1]]
    centred = forces[0].moments - (bottom - top) / 2
    found = [eigenvalues(np.array([centred, -centred]) - room).max() / sides.strengths.max()]
    if sides.shear is not None:
        shears = sum(np.linalg.norm(bracket.shears, axis=2) for bracket in forces)
        found.append((shears / sides.shear[:, None]).max() - 1)
    return found


def _excess(sides: Sides, bracket: Bracket) -> list[float]:
    """The most by which a control value exceeds the plastic moment across any direction, or another limit.

    A square v⊗v is nowhere negative, whatever v is. So moments that hold with it added hold without.
    """
    controls, shears = bracket.moments, bracket.shears
    x, y = np.moveaxis(lattice(2) @ bracket.squares, -1, 0)
    added = _to_controls(2) @ np.stack([x * x, y * y, x * y], axis=-1).sum(axis=2)
    limits = sides.strengths[:, :, None]
    beyond = eigenvalues(np.stack([controls, -controls], axis=1) + added - limits).max(initial=0)
    found = [beyond / sides.strengths.max()]
    if sides.shear is not None:
        found.append((np.linalg.norm(shears, axis=2) / sides.shear[:, None]).max() - 1)
    if (heavy := sides.flattened[:, 0] > 0).any():
        centred = (controls - (limits[:, 0] - limits[:, 1]) / 2)[heavy][..., _TENSOR]
        inverse = np.linalg.inv(sides.criterion.frame[sides.mesh.part[heavy]])[:, None]
        found.append(_beyond_flattened(inverse @ centred @ inverse.mT, sides.flattened[heavy]))
    return found


def _beyond_flattened(controls: Floats, flattened: Floats) -> float:
    """How far (elements, points, 2, 2) moments, in its own frame, lie outside the criterion for heavy steel.

    In that frame, and at a mean moment p, the criterion is the sum of a circle and an ellipse.
    """
    (share, kept), x, y = flattened.T[..., None], controls[..., 0, 0], controls[..., 1, 1]
    mean, along, twist = np.abs(x + y) / 2, np.abs(x - y) / 2, np.abs(controls[..., 0, 1])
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
    lines, at_vertices = mechanism.line_deflection, _at_vertices(sides, mechanism)
    moved = [lines[sides.supported], lines[sides.resting].clip(min=0)]
    # A thick plate slips past the supports, and a beam does not.
    bound = sides.beams.touched | (sides.shear is None)
    moved += [at_vertices[sides.vertices(Support.holds) & bound]]
    moved += [at_vertices[sides.vertices(Support.rests) & bound].clip(min=0)]
    moved += [lines[sides.beams.facets][:, [0, -1]] - at_vertices[sides.beams.vertices]]
    turned = [_edge_slopes(sides, mechanism)[(sides.edge_moments == np.inf) & ~sides.on_heads]]
    for head, faces, plane in _planes(sides, mechanism):
        start, end = mesh.grid.p.T[mesh.grid.facets[:, faces]]
        places = np.linspace(start, end, 5, axis=1).reshape(-1, 2)
        ends = np.unique(mesh.grid.facets[:, faces])
        allowed = orth(head.motions())
        misfits = [
            lines[faces].ravel() - head.terms(places) @ plane,
            (at_vertices[ends] - head.terms(mesh.grid.p.T[ends]) @ plane)[bound[ends]],
            plane - allowed @ (plane @ allowed),
        ]
        # A support that touches a head may miss it by a few tolerances.
        moved += [each / 10 for each in misfits]
        turned.append((mechanism.line_rotation[faces] - plane[1:]) / 10)
    if sides.shear is None:
        moved.append(_slips(sides, mechanism))
        turned.append(mechanism.shear)
    else:
        upright = sides.twist_held & ~sides.on_heads
        turned.append(mechanism.line_rotation[upright] @ (sides.outward[upright, ::-1] * [1, -1])[..., None])
    # A crack in the mesh would let the mechanism open for nothing.
    border = mesh.facet_lengths(np.flatnonzero(sides.border)).sum()
    cracks = max(border / mesh.plan.region.length - 1 - 100 * TOLERANCE, 0.0)
    misfits = [*moved, *(mesh.plan.extent * each for each in turned)]
    return [cracks, *(np.abs(misfit).max(initial=0) / largest for misfit in misfits)]


def _at_vertices(sides: Sides, mechanism: Mechanism) -> Floats:
    """The deflection of each vertex: a beam's where there is one, and otherwise a triangle's."""
    found = np.zeros(sides.mesh.grid.nvertices)
    found[sides.mesh.grid.t.T] = Polynomials.of(sides.mesh.corners, mechanism.deflection).at(np.eye(3))
    found[sides.beams.vertices] = mechanism.line_deflection[sides.beams.facets][:, [0, -1]]
    return found


def _edge_slopes(sides: Sides, mechanism: Mechanism) -> Floats:
    """(facets, control points): how the lines of the border turn about themselves."""
    return np.asarray(np.einsum("fpi,fi->fp", mechanism.line_rotation, sides.outward))


def _planes(sides: Sides, mechanism: Mechanism) -> Iterator[tuple[Head, Flags, Floats]]:
    """Each head that tilts, its faces, and the plane of the longest of them."""
    grid = sides.mesh.grid
    for head, faces in sides.heads:
        if (faces := faces & sides.on_heads).any():
            facets = np.flatnonzero(faces)
            longest = facets[sides.mesh.facet_lengths(facets).argmax()]
            slope, start = mechanism.line_rotation[longest].mean(axis=0), grid.p.T[grid.facets[0, longest]]
            yield (
                head,
                faces,
                np.append(mechanism.line_deflection[longest, 0] - slope @ (start - head.centre), slope),
            )


def _in_supports(sides: Sides, mechanism: Mechanism) -> float:
    """The work in the ground, the edges and the columns that yield, and the beams."""
    mesh, beams, limited = sides.mesh, sides.beams, np.flatnonzero(np.isfinite(sides.edge_moments))
    work = (mesh.bearing * mesh.areas) @ mechanism.deflection.clip(min=0).mean(axis=1)
    turned = np.abs(_edge_slopes(sides, mechanism)[limited]).mean(axis=1)
    work += (sides.edge_moments[limited] * mesh.facet_lengths(limited)) @ turned
    slopes = 4 * np.diff(mechanism.line_deflection[beams.facets]) / beams.lengths[:, None]
    # A joint that nothing holds may go with either of its members.
    joints = ~beams.fixed * beams.at_joints(beams.senses[:, None] * slopes[:, [0, -1]])
    for head, _, plane in _planes(sides, mechanism):
        work += head.work(plane, SINKING * np.abs(mechanism.deflection).max())
        joints[beams.on_head(head)] = beams.axes[beams.on_head(head)] @ plane[1:]
    first, last = (beams.senses[:, None] * joints[beams.joints]).T
    turned = np.diff(np.column_stack([first, slopes, last]))
    sagging, hogging = beams.strengths.T
    return float(work + hogging @ turned.clip(min=0).sum(axis=1) - sagging @ turned.clip(max=0).sum(axis=1))


def _work_left(sides: Sides, factor: float, mechanism: Mechanism) -> float:
    """What the work equation leaves over."""
    deflection = Polynomials.of(sides.mesh.corners, mechanism.deflection)
    on_area, on_line, on_point, _ = sides.loads
    variable, constant = (
        on_area @ deflection.means()
        + on_line @ mechanism.line_deflection.mean(axis=1)
        + on_point @ _at_vertices(sides, mechanism)
        + sum(head.loads @ plane for head, _, plane in _planes(sides, mechanism))
    )
    dissipated = _dissipation(sides, mechanism, deflection) + _in_supports(sides, mechanism)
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
    frame, (share, kept) = sides.criterion.frame[sides.mesh.part], sides.flattened.T[..., None]
    curvatures = (gradients + gradients.swapaxes(0, 1)) / 2
    # M + M′ lies between zero and M⁺ + M′, and does its most work on the positive curvatures.
    scaled = 2 * np.einsum("eia,ijep,ejb->epab", frame, curvatures, frame)[..., [0, 1, 0], [0, 1, 1]]
    whole, flat = (
        np.maximum(eigenvalues(each), 0).sum(axis=0)
        for each in (scaled, scaled * np.stack(np.broadcast_arrays(1, 1, kept), axis=2))
    )
    hogging = np.einsum("eij,ijep->ep", sides.strengths[:, 1][:, _TENSOR], curvatures)
    return np.asarray((1 - share) * whole + share * flat - hogging)


def _slips(sides: Sides, mechanism: Mechanism) -> Floats:
    """(elements, sides, control points): how far each side lies from its line."""
    on_sides = Polynomials.of(sides.mesh.corners, mechanism.deflection).at(side_points(5))
    return on_sides @ _to_controls(4, side=True).T - mechanism.line_deflection[sides.mesh.grid.t2f.T]


@cache
def _to_controls(degree: int, *, side: bool = False) -> Floats:
    """The matrix that takes values in equal steps, over a triangle or along a side, to control values."""
    count = degree + 1 if side else None
    return np.linalg.inv(bernstein.values(degree, lattice(degree))[:count, :count])


def eigenvalues(tensors: Floats) -> Floats:
    """(2, ...), of (..., 3) tensors given as xx, yy and xy."""
    x, y, shear = np.moveaxis(tensors, -1, 0)
    radius = np.hypot((x - y) / 2, shear)
    return np.array([(x + y) / 2 + radius, (x + y) / 2 - radius])
