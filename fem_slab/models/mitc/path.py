"""The elastic–plastic plate: its elasticity, and its path from no load to the plateau."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.errors import NoAnswerError
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.fields import Fields
from fem_slab.models.mitc.fields import plate_fields
from fem_slab.models.mitc.problem import MitcPlate, build_plate
from fem_slab.models.mitc.strengths import SlicedStrengths
from fem_slab.section.equivalent import layers
from fem_slab.section.rigidity import Rigidity
from fem_slab.solvers.stepping import Elasticity, Step, Stepper, constant_part

PLATEAU = 0.995
"""The path ends at this share of the collapse load, which it only approaches."""

_MOST_STEPS = 60
# A step's travel, as a share of what an elastic slab would need to reach the collapse load. Later steps
# grow with the distance covered.
_STRIDE, _GROWTH = 0.125, 0.2
# A smaller share of the work than this is the solver's gap, and not yielding.
_NOISE = 2e-3


@dataclass(frozen=True, eq=False)
class Stage:
    """One point of the path, on the folded plan."""

    load_factor: float
    nodes: Floats  # (deflection dofs, 2), in m
    deflection: Floats  # (deflection dofs,), in m
    plastic_share: float  # of the step's work
    fields: Fields


def follow(mesh: SlabMesh, collapse_factor: float, rigidities: list[Rigidity]) -> Iterator[Stage]:
    """The stage under the constant loads, and then one for each step of the others.

    Only parts that are given by moments need `rigidities`.
    """
    plate = build_plate(mesh, SlicedStrengths.of(mesh, sliced_core=True) if mesh.plan.by_bars else None)
    problem, laws = plate.problem, _elasticity(plate, rigidities)
    step = _settle(plate, laws) if problem.constant_load[~problem.held].any() else None
    stage = _stage(plate, step, np.zeros(len(plate.space.nodes))) if step else None
    if stage:
        yield (stage := replace(stage, load_factor=0.0))
    stepper = Stepper(problem, laws)
    travel, start = _first_travel(plate, problem.load), step
    for _ in range(12):
        step = stepper.step(travel, start)
        reached = step.solution.load_factor / collapse_factor / _STRIDE
        if 0.7 < reached < 1.2:
            break
        travel /= np.clip(reached**2 if reached > 5 else reached, 0.01, 100)
    assert step
    stride, covered = travel / max(reached, 0.7), travel
    for _ in range(_MOST_STEPS):
        # The slices let every bar yield, and so may rise past the load at which the concrete crushes.
        while step.solution.load_factor > collapse_factor * (2 - PLATEAU):
            before = stage.load_factor if stage else 0.0
            travel *= (collapse_factor - before) / (step.solution.load_factor - before)
            step = stepper.step(travel, start)
        yield (stage := _stage(plate, step, stage.deflection if stage else np.zeros(len(plate.space.nodes))))
        if stage.load_factor >= PLATEAU * collapse_factor:
            return
        travel = max(stride, _GROWTH * covered * (2 if stage.load_factor > 0.96 * collapse_factor else 1))
        start, step, covered = step, stepper.step(travel, step), covered + travel


def _first_travel(plate: MitcPlate, load: Floats) -> float:
    """A guess at a small step: a mean deflection of a five-thousandth of the slab's size."""
    return float(np.abs(load).sum() * np.sqrt(plate.space.mesh.areas.sum()) / 5000)


def _settle(plate: MitcPlate, laws: dict[tuple[int, int], Elasticity]) -> Step:
    """One step from rest to the full constant load. The curve is concave, so secants close in from below."""
    problem = constant_part(plate.problem)
    stepper, travel, known = Stepper(problem, laws), _first_travel(plate, problem.load), (0.0, 0.0)
    for _ in range(40):
        step = stepper.step(travel, None)
        factor = step.solution.load_factor
        if abs(factor - 1) < 1e-3:
            return step
        if factor <= known[1]:
            break
        secant = known[0] + (travel - known[0]) * (1 - known[1]) / (factor - known[1])
        if factor > 1:
            travel = secant if factor < 2 else (known[0] + secant) / 2
        else:
            travel, known = secant, (travel, factor)
    raise NoAnswerError("The constant loads alone bring the slab to collapse, so it has no curve to follow.")


def _stage(plate: MitcPlate, step: Step, before: Floats) -> Stage:
    """A point's plastic strain is its strain increment times the share of its work that is dissipated.

    In a bar that is exact. In the concrete it leaves out the cracks that open while the bars are elastic.
    """
    solution, plastic, work, dissipated = step.solution, [], 0.0, 0.0
    for group, force, strain, stored in zip(
        plate.problem.groups, solution.forces, solution.strains, step.stored, strict=True
    ):
        done = (force * strain).sum(axis=2)
        share = np.clip((done - stored) / np.maximum(done, _NOISE * np.abs(done).mean() or 1.0), 0, 1)
        plastic.append(strain * np.where(share > 10 * _NOISE, share, 0)[..., None])
        work += (done * group.weight).sum()
        dissipated += ((done - stored) * group.weight).sum()
    whole = min(dissipated / work, 1.0) if dissipated > _NOISE * work > 0 else 0.0
    deflection = before + solution.mechanism[: len(before)]
    yielding = replace(
        solution,
        mechanism=bool(whole) * solution.mechanism,
        strains=tuple(bool(whole) * each for each in plastic),
    )
    fields = plate_fields(plate, yielding, deflection)()
    return Stage(solution.load_factor, plate.space.nodes, deflection, float(whole), fields)


def _elasticity(plate: MitcPlate, rigidities: list[Rigidity]) -> dict[tuple[int, int], Elasticity]:
    """The section's blocks are elastic. Hinges and slips at the supports have no width, and are rigid."""
    section, parts = plate.problem.groups[0], plate.space.mesh.plan.parts
    if not isinstance(plate.strengths, SlicedStrengths):
        reach = section.blocks[0].map
        compliance = np.linalg.inv([each.matrix for each in rigidities])
        rest = -np.linalg.pinv(reach) @ section.offset[:, None, :, None]
        return {(0, 0): Elasticity(np.linalg.cholesky(compliance).mT[:, None] @ reach, rest[..., 0])}

    nu, steel = parts[0].concrete.poisson, parts[0].steel
    plane_stress = np.linalg.cholesky([[1, -nu, 0], [-nu, 1, 0], [0, 0, 2 * (1 + nu)]]).T
    slices, bars, shear = [], [], []
    for part, each in zip(parts, plate.strengths.sections, strict=True):
        stack = layers(part)
        # Eq. 24's modulus, (1 − r)·Ec + r·Es, is shared out between the matrix and the bars.
        matrix = np.array([layer.E - steel.E * sum(layer.ratio) / 2 for layer in stack])[
            list(each.slice_layer)
        ]
        stiffness = matrix * each.slice_thickness
        slices.append(each.slice_strength / 2 / np.sqrt(np.where(stiffness > 0, stiffness, 1.0)))
        bars.append(np.sqrt(each.bar_strength * steel.fy / steel.E) / 2)
        sheared = 5 / 6 * sum(layer.thickness * layer.E for layer in stack) / (2 * (1 + nu))
        shear.append(1 / np.sqrt(sheared))
    in_shear = (
        plate.problem.groups[1].blocks[0].map * np.array(shear)[plate.space.mesh.part, None, None, None]
    )
    in_slices, in_bars = np.multiply.outer(slices, plane_stress), np.array(bars)[..., None, None]
    return {
        (0, 0): Elasticity(in_slices, np.broadcast_to([1.0, 1, 0], in_slices.shape[:3])),
        (0, 1): Elasticity(in_bars, np.full(in_bars.shape[:3], -1.0)),
        (1, 0): Elasticity(in_shear, np.zeros(in_shear.shape[:3])),
    }
