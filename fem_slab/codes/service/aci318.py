"""ACI 318-19, chapter 24."""

from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.aci318 import lightness
from fem_slab.codes.service.rules import YEAR, Limit, ServiceRules, Tension


@dataclass(frozen=True, kw_only=True)
class ACI318Service(ServiceRules):
    """1/Ie of table 24.2.3.5 is ζ/Icr + (1 − ζ)/Ig, with β = (⅔)²."""

    name = "ACI 318-19"
    beta = first_beta = 4 / 9
    counts_uncracked_bars = False
    adds_passing_load = True
    limits_spacing = True
    crack_clause = "ACI 318-19 24.3.2"

    @property
    def _root(self) -> float:
        """√fc, in MPa."""
        return float(np.sqrt(self.characteristic.fc / 1e6))

    @property
    def _own_modulus(self) -> float:
        """Eq. 19.2.2.1."""
        return 1e6 * self._root * (4700 if lightness(self.density) == 1 else 0.043 * self.density**1.5)

    @property
    def cracking_stress(self) -> float:
        """fr, eq. 19.2.3.1."""
        if self.is_tension_given:
            return self.characteristic.ft / 0.7
        return 0.62e6 * lightness(self.density) * self._root

    def _multiplier(self, stretched: Floats, compressed: Floats) -> Floats:
        """1 + λΔ, eq. 24.2.4.1.1 with ξ of table 24.2.4.1.3."""
        xi = np.interp(12 * self.exposure.duration / YEAR, [0, 3, 6, 12, 60], [0, 1, 1.2, 1.4, 2])
        return np.asarray(1 + xi / (1 + 50 * compressed))

    def deflection_limits(self, span: float) -> list[Limit]:
        clause = "ACI 318-19 24.2.2"
        return [Limit("imposed", 360, clause), Limit("finishes", 480, clause)]

    def widest_spacing(self, bars: Tension) -> Floats:
        """Table 24.3.2. Clause 24.3.2.1 lets fs be taken as ⅔·fy."""
        share = 280e6 / np.clip(bars.stress, 1e6, 2 / 3 * self.characteristic.fy)
        return np.asarray(np.minimum(0.38 * share - 2.5 * bars.cover, 0.3 * share))

    def crack_spacing(self, bars: Tension) -> Floats:
        """Frosch's (1999), from which that table was derived. It serves where a `crack_limit` is given."""
        return np.asarray(2 * np.hypot(bars.thickness - bars.depth, bars.spacing / 2))

    def crack_strain(self, bars: Tension) -> Floats:
        """At the face, with no tension stiffening."""
        axis = self.neutral_axis(bars.area, bars.depth)
        return np.asarray(bars.stress / self.steel_modulus * (bars.thickness - axis) / (bars.depth - axis))
