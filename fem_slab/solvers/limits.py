"""The commonest limits on a group's forces, as the solver's blocks."""

from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.solvers.problem import Blocks, Kind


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
