"""Tensile membrane action in a simply supported rectangle, after Dong (2010).

The yield-line pattern stays as it is while the slab sags, and the bars that cross its lines do work as
they stretch. Equation numbers are Dong's.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem_slab.arrays import Floats
from fem_slab.structure import XY


def sag_at_strain(span: float, strain: float) -> float:
    """v = √(ε·3L²/8): the sag of a parabola that is longer than its span by this strain."""
    return math.sqrt(strain * 3 * span**2 / 8)


@dataclass(frozen=True)
class MembraneSlab:
    """A rectangle's spans, and the plastic moments and yield forces of its bottom bars per width, in SI."""

    span: XY
    moment: XY
    force: XY
    yield_strain: float

    @property
    def onset(self) -> float:
        """v₀, the deflection at which the yield lines have formed: a mean bar stress of 0.1·fy."""
        return sag_at_strain(max(self.span), 0.1 * self.yield_strain)

    @property
    def limit(self) -> float:
        """Bailey's limit on the deflection: a mean bar stress of 0.5·fy."""
        return sag_at_strain(max(self.span), 0.5 * self.yield_strain)

    @property
    def ridge_along_x(self) -> bool:
        """The ridge follows the long span unless the bars along that span are much the stronger."""
        return self.moment.x / self.span.x**2 <= self.moment.y / self.span.y**2

    def _ridge_first(self, pair: XY) -> tuple[float, float]:
        return (pair.x, pair.y) if self.ridge_along_x else (pair.y, pair.x)

    @property
    def alpha(self) -> float:
        """The share of the span between each end of the ridge and its edge, for the least yield-line load."""
        (along, across), (mx, my) = self._ridge_first(self.span), self._ridge_first(self.moment)
        k = mx * across**2 / (my * along**2)
        return (math.sqrt(k**2 + 3 * k) - k) / 2

    def pressure(self, deflection: ArrayLike) -> Floats:
        """The load at these central deflections, in Pa.

        Dong folds a square along its diagonals whatever its bars (eq. 21). Unequal bars give it a ridge,
        which is weaker at first and stronger later, so a square takes the lower of the two.
        """
        by_ridge = self._equation_14(self.alpha, deflection)
        if not math.isclose(*self.span, rel_tol=1e-6):
            return by_ridge
        return np.asarray(np.minimum(by_ridge, self._equation_14(0.5, deflection)))

    def _equation_14(self, alpha: float, deflection: ArrayLike) -> Floats:
        along, across = self._ridge_first(self.span)
        (mx, my), (tx, ty) = self._ridge_first(self.moment), self._ridge_first(self.force)
        v = np.asarray(deflection, dtype=float)
        end, side = alpha * along, across / 2
        bending = 2 * mx / (alpha * along**2) + 4 * my / across**2
        stretching = tx / ((np.hypot(end, v) + end) * along)
        stretching += 2 * ty * (1 - alpha) / ((np.hypot(side, v) + side) * across)
        return np.asarray(6 * (bending + stretching * np.maximum(v - self.onset, 0)) / (3 - 2 * alpha))
