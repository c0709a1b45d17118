"""The sliced section as the solver's blocks. Its forces are mx, my and mxy, then nx, ny and nxy."""

from collections.abc import Sequence

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.section.layered import LayeredSection
from fem_slab.solvers import cone
from fem_slab.solvers.problem import Blocks, Group, Kind, Limits, Problem, between


def sliced_limits(
    sections: Sequence[LayeredSection], part: Indices, reference_depth: float, carrying: Flags
) -> Limits:
    """Concrete slices with principal stresses in [−f, 0], plus bars between zero and yield.

    Only the (sections, x and y) that are `carrying` have any strength.
    """
    crush, pull, slice_depth, bar_depth = (
        np.array([getattr(section, name) for section in sections])
        for name in ("slice_strength", "bar_strength", "slice_depth", "bar_depth")
    )
    slices = crush[..., None, None] / 2 * resultants(slice_depth - reference_depth, np.eye(3))
    # Concrete that no bars tie cannot push, and would leave the solver no room inside its limits.
    slices *= np.column_stack([carrying, carrying.all(axis=1)])[:, None, None, :]
    along = resultants(bar_depth - reference_depth, np.eye(3)[[0, 1, 0, 1], :, None])[..., 0]
    bars = between(0 * pull, pull * np.tile(carrying, 2), along)
    offset = bars.offset - slices.sum(axis=1) @ [1, 1, 0]
    return Limits(part, offset, (Blocks(Kind.PRINCIPAL, slices), *bars.blocks))


def resultants(lever: Floats, stress: Floats) -> Floats:
    """The moments and then the forces that a unit stress makes at each distance below the reference."""
    lever = lever[..., None, None]
    return np.concatenate([lever * stress, np.ones_like(lever) * stress], axis=-2)


def most_work(section: LayeredSection, curvatures: Floats, gap: float) -> Floats:
    """The most work that the section can do on each of some (curvatures, 3), with no net force.

    One problem holds them all: each has three membrane strains of its own, and one load turns them together.
    """
    count, depth = len(curvatures), float(section.slice_thickness.sum())
    strain = np.zeros((count, 1, 6, 4))
    strain[:, 0, :3, 0], strain[:, 0, 3:, 1:] = curvatures, depth * np.abs(curvatures).max() * np.eye(3)
    dofs = np.pad(1 + np.arange(3 * count).reshape(count, 3), [(0, 0), (1, 0)])
    limits = sliced_limits([section], np.zeros(count, dtype=int), depth / 2, np.ones((1, 2), dtype=bool))
    load = np.eye(1, 3 * count + 1)[0]
    problem = Problem((Group(dofs, strain, np.ones((count, 1)), *limits),), load, 0 * load, load < 0)
    return np.asarray(np.sum(cone.solve(problem, gap=gap).forces[0][:, 0, :3] * curvatures, axis=1))
