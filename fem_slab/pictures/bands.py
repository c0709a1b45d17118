"""The bands of a filled contour map."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from fem_slab.arrays import Floats


def banded(values: Floats) -> tuple[Floats, Floats]:
    """The values to draw, and round levels that take in zero."""
    reach = float(np.abs(values).max()) or 1.0
    # Rounding along a support must not open a band of its own.
    values = np.where(np.abs(values) < 4e-3 * reach, 1e-9 * reach, values)
    levels = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(min(values.min(), 0), max(values.max(), 0))
    return values, np.array(levels)
