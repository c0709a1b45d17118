"""The layered plate at large deflections, by one limit analysis after another.

Once the slab has a shape w₀, further deflection w stretches it by sym(∇w₀ ⊗ ∇w). Each step finds the
collapse load of the slab as it then hangs, and moves it some way along that mechanism. The edges slide, so
tension in the middle has to be balanced by a ring of compression within the slab itself.
"""

from dataclasses import replace

import numpy as np
from skfem import Basis, ElementTriP2

from fem_slab.arrays import Floats
from fem_slab.models.mitc.problem import MitcPlate
from fem_slab.progress import Progress, silent
from fem_slab.solvers.cone import solve
from fem_slab.solvers.problem import Problem


def sagged(plate: MitcPlate, shape: Floats) -> Problem:
    """The problem of a layered plate whose deflection dofs have already moved by `shape`, in m."""
    basis = Basis(plate.space.mesh.grid, ElementTriP2(), intorder=plate.space.section_order)
    dx, dy = np.stack([function[0].grad for function in basis.basis], axis=-1)
    sx, sy = basis.interpolate(shape).grad[..., None]
    stretch = np.stack([0 * dx, 0 * dx, 0 * dx, sx * dx, sy * dy, sx * dy + sy * dx], axis=2)
    groups = list(plate.problem.groups)
    flat = groups[index := plate.roles.index("section")]
    groups[index] = replace(
        flat,
        dofs=np.hstack([flat.dofs, basis.element_dofs.T]),
        strain=np.concatenate([flat.strain, stretch], axis=-1),
    )
    return replace(plate.problem, groups=tuple(groups))


def follow(plate: MitcPlate, deflections: Floats, progress: Progress = silent) -> Floats:
    """The load factor at each of these largest deflections, which rise from zero."""
    shape = np.zeros(len(plate.space.nodes))
    factors = []
    for deflection, following in zip(deflections, [*deflections[1:], deflections[-1]], strict=True):
        progress(f"Finite elements at a deflection of {plate.space.mesh.plan.show(deflection, 'depth', 3)}")
        solution = solve(sagged(plate, shape), gap=1e-3)
        factors.append(solution.load_factor)
        rate = solution.mechanism[: len(shape)]
        moving = rate > 1e-6 * rate.max()
        shape = shape + rate * ((following - shape[moving]) / rate[moving]).min()
    return np.array(factors)
