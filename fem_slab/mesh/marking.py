"""Choosing the elements to refine."""

import numpy as np

from fem_slab.arrays import Floats, Indices


def largest_share(indicator: Floats, share: float) -> Indices:
    """The fewest elements that hold this share of the indicator."""
    order = np.argsort(-indicator, kind="stable")
    return order[: np.searchsorted(np.cumsum(indicator[order]), share * indicator.sum()) + 1]
