"""What may give in a linear program for a mechanism, and at what cost.

Some linear measures of a mechanism, such as a beam's kink or the ground's settlement, must each be made up
of modes in amounts that are not negative. A measure with no mode stays at zero.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem_slab.arrays import Floats
from fem_slab.structure import Head


class Allowance(NamedTuple):
    """(measures, modes), and the work of each mode."""

    modes: sparse.sparray
    work: Floats

    @classmethod
    def none(cls, count: int) -> "Allowance":
        """For measures that must vanish."""
        return cls(sparse.coo_array((count, 0)), np.zeros(0))

    @classmethod
    def lifting(cls, count: int) -> "Allowance":
        """For the deflections of resting supports."""
        return cls(-sparse.eye_array(count), np.zeros(count))

    @classmethod
    def either_way(cls, positive: Floats, negative: Floats) -> "Allowance":
        """For measures that cost this much work in each sense."""
        unit = sparse.eye_array(len(positive))
        return cls(sparse.hstack([unit, -unit]), np.append(positive, negative))

    @classmethod
    def of_head(cls, head: Head, terms: Floats) -> "Allowance":
        """For the measures that some (measures, 3) terms take of a head's plane."""
        modes, work = head.modes()
        return cls(sparse.coo_array(terms @ modes.T), work)

    @classmethod
    def joined(cls, parts: Sequence["Allowance"]) -> "Allowance":
        """For all their measures in turn."""
        return cls(
            sparse.block_diag([each.modes for each in parts], "csc"),
            np.concatenate([each.work for each in parts]),
        )
