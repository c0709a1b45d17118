"""What the interior-point method needs from a family of blocks, and how each kind of block joins one."""

from typing import Protocol

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.solvers.problem import Blocks, Kind


class Family(Protocol):
    """Many blocks of one shape, with s = h − G·x in their cones. Arrays have one row for each block.

    `work` is the plastic work of a unit of each unknown, and H is the Hessian of the scaled barrier.
    """

    centre: Floats
    """A point well inside each set."""
    root: Floats
    """(blocks, unknowns, unknowns), lower triangular, with rootᵀ·root = H⁻¹."""

    def start(self, x: Floats, work: Floats, gap: float) -> None:
        """Choose the first multipliers, near the central path for this gap in each block."""

    def scale(self, x: Floats) -> float:
        """Find `root` at x, and aim at no gap. Returns the gap s·z."""

    def respond(self, work: Floats, out: Floats) -> None:
        """out = H⁻¹·work."""

    def measure(self, dx: Floats) -> tuple[float, float, float, float, float]:
        """The longest primal and dual steps (at most 2) along dx, then z·ds, s·dz and ds·dz."""

    def aim(self, gap: float, pull: Floats) -> None:
        """Mehrotra's correction of the direction last measured, toward this gap in each block.

        `pull` receives what it adds to the work.
        """

    def advance(self, dual: float) -> None:
        """Move the multipliers along the direction last measured."""

    def slack(self, x: Floats, work: Floats) -> float:
        """How much more work the best point of each set would do than x does, summed."""


# A kind's unknowns from its family's. Two intervals are the diagonal of one tensor, and a disc is the
# double cone's equator, so a single compiled kernel serves all three plane kinds.
_EMBEDDINGS = {
    Kind.PRINCIPAL: np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 1]]),
    Kind.INTERVAL: np.array([[1.0, 1, 0], [1, -1, 0]]),
    Kind.DISC: np.array([[0.0, 1, 0], [0, 0, 1]]),
    Kind.MOHR_COULOMB: np.eye(7),
}


def embedding(blocks: Blocks) -> Floats:
    """The matrix from the family's unknowns at a point to those of `blocks`, both flattened."""
    _, count, _, size = blocks.map.shape
    one = _EMBEDDINGS[blocks.kind]
    return np.kron(np.eye(-(-count * size // len(one))), one)[: count * size]
