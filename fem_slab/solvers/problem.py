"""The limit-analysis problem that the models state and the cone solvers solve.

Find the largest load factor for which forces inside their limits balance the load:

    maximise λ   such that   Σ weight · strainᵀ · force = λ · load + constant_load

at every degree of freedom that is not held. The force at a point is `offset + Σ map · x` over its
blocks, and each block's unknowns x lie in a unit set round zero. Strengths live in the maps, so a
strength of zero needs no special case. Any consistent units will do.
"""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices

UNBALANCED = "No forces within their limits balance the constant load, at any load factor."


class Kind(Enum):
    """The unit set of a block."""

    INTERVAL = "interval"
    """One unknown in [−1, 1]."""
    DISC = "disc"
    """Two unknowns with ‖x‖ ≤ 1."""
    PRINCIPAL = "principal"
    """A symmetric 2×2 tensor (xx, yy, xy) with both eigenvalues in [−1, 1]."""
    MOHR_COULOMB = "mohr-coulomb"
    """A stress σ (xx, yy, zz, xy, xz, yz) and a bound s on its largest eigenvalue, with a crushing strength
    of 1: s·I ⪰ σ ⪰ (k·s − 1)·I, and σ's in-plane part has no tension."""


@dataclass(frozen=True)
class Blocks:
    """The blocks of one kind that every point of a group has."""

    kind: Kind
    map: Floats  # (sections, blocks, components, unknowns of the kind)
    friction: Floats | None = None  # (sections, blocks): k = tan²(45° + φ/2), for Mohr–Coulomb
    start: float = 0.0  # of an interval's unknown, where the solver begins


@dataclass(frozen=True)
class Group:
    """Elements or edges that have the same number of points, force components and blocks."""

    dofs: Indices  # (elements, local dofs)
    strain: Floats  # (elements, points, components, local dofs)
    weight: Floats  # (elements, points), positive: the area or length that a point stands for
    section: Indices  # (elements,), the row of `offset` and of each map
    offset: Floats  # (sections, components)
    blocks: tuple[Blocks, ...]


@dataclass(frozen=True)
class Problem:
    """Groups of points, the loads on the degrees of freedom, and which of those are held."""

    groups: tuple[Group, ...]
    load: Floats  # (dofs,), multiplied by the load factor
    constant_load: Floats  # (dofs,)
    held: Flags  # (dofs,)
    eased: bool = False  # whether traces stand in for missing strengths, so that what they carry is nothing


@dataclass(frozen=True)
class Solution:
    """The collapse state. The tuples follow the problem's groups."""

    load_factor: float
    mechanism: Floats  # (dofs,), the equilibrium multipliers, scaled so that load · mechanism = 1
    forces: tuple[Floats, ...]  # each (elements, points, components)
    strains: tuple[Floats, ...]  # the same shapes: strain · mechanism, the plastic strain increments
    unknowns: tuple[tuple[Floats, ...], ...]  # for each Blocks, (elements, points, blocks, unknowns)
    unbalanced: Floats  # (dofs,), load less internal force: the reaction where held, the residual elsewhere
    iterations: int


class Limits(NamedTuple):
    """The last three fields of a solver's Group."""

    section: Indices
    offset: Floats
    blocks: tuple[Blocks, ...]


def between(low: Floats, high: Floats, direction: Floats) -> Limits:
    """Forces Σ s·direction, each s within [low, high].

    `low` and `high` are (rows, blocks), and `direction` broadcasts to (rows, blocks, components).
    """
    offset = ((low + high)[..., None] / 2 * direction).sum(axis=1)
    reach = ((high - low)[..., None] / 2 * direction)[..., None]
    return Limits(np.arange(len(low)), offset, (Blocks(Kind.INTERVAL, reach),))


def disc(section: Indices, radius: Floats) -> Limits:
    """Two forces whose resultant is at most the section's radius."""
    reach = radius[:, None, None, None] * np.eye(2)
    return Limits(section, np.zeros((len(radius), 2)), (Blocks(Kind.DISC, reach),))
