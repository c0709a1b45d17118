"""EN 1992-1-1:2004, section 7 and annex B, for cement of class N."""

from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.service.rules import DAY, Limit, ServiceRules, Tension
from fem_slab.structure.sections import LIGHTWEIGHT


@dataclass(frozen=True, kw_only=True)
class EN1992Service(ServiceRules):
    """These also serve a slab that names no code."""

    name = "EN 1992-1-1"
    crack_clause = "EN 1992-1-1 7.3.4"

    @property
    def _fcm(self) -> float:
        """Table 3.1, in MPa."""
        return self.characteristic.fc / 1e6 + 8

    @property
    def _lightness(self) -> float:
        return min(self.density / LIGHTWEIGHT, 1.0)

    @property
    def _own_modulus(self) -> float:
        """Ecm of table 3.1, with ηE of eq. 11.2."""
        return float(22e9 * (self._fcm / 10) ** 0.3 * self._lightness**2)

    @property
    def cracking_stress(self) -> float:
        """fctm of table 3.1, with η₁ of eq. 11.1."""
        if self.is_tension_given:
            return self.characteristic.ft / 0.7
        fck = self._fcm - 8
        mean = 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * np.log(1 + self._fcm / 10)
        return float(1e6 * mean * (0.4 + 0.6 * self._lightness))

    def creep(self, size: float) -> float:
        """Eq. B.1 to B.8."""
        if self.exposure.creep is not None:
            return self.exposure.creep
        h0 = 1e3 * size
        humidity = self.exposure.humidity
        days = self.exposure.duration / DAY
        alpha = min(35 / self._fcm, 1.0)
        of_humidity = (1 + alpha**0.7 * (1 - humidity) / (0.1 * h0 ** (1 / 3))) * alpha**0.2
        notional = of_humidity * 16.8 / np.sqrt(self._fcm) / (0.1 + (self.exposure.age / DAY) ** 0.2)
        beta_h = min(1.5 * (1 + (1.2 * humidity) ** 18) * h0 + 250 * alpha**0.5, 1500 * alpha**0.5)
        return float(notional * (days / (beta_h + days)) ** 0.3)

    def shrinkage(self, size: float) -> float:
        """Eq. 3.8 to 3.13 and B.11. The slab dries from the day that it is loaded."""
        if self.exposure.shrinkage is not None:
            return self.exposure.shrinkage
        h0 = 1e3 * size
        days = self.exposure.duration / DAY
        basic = 0.85e-6 * 660 * np.exp(-0.012 * self._fcm) * 1.55 * (1 - self.exposure.humidity**3)
        kh = np.interp(h0, [100, 200, 300, 500], [1, 0.85, 0.75, 0.7])
        drying = kh * basic * days / (days + 0.04 * h0**1.5)
        grown = 1 - np.exp(-0.2 * np.sqrt(days + self.exposure.age / DAY))
        autogenous = 2.5e-6 * max(self._fcm - 18, 0) * grown
        # Clause 11.3.3 has lightweight concrete dry by a fifth more.
        return float(drying * (1.2 if self._lightness < 1 else 1) + autogenous)

    def deflection_limits(self, span: float) -> list[Limit]:
        return [Limit("total", 250, "EN 1992-1-1 7.4.1(4)"), Limit("finishes", 500, "EN 1992-1-1 7.4.1(5)")]

    def _effective_ratio(self, bars: Tension) -> Floats:
        """ρp,eff, by clause 7.3.2(3)."""
        stretched = bars.thickness - self.neutral_axis(bars.area, bars.depth)
        return np.asarray(bars.area / np.minimum(2.5 * (bars.thickness - bars.depth), stretched / 3))

    def crack_spacing(self, bars: Tension) -> Floats:
        """Eq. 7.11, or 7.14 where the bars lie far apart."""
        close = 3.4 * bars.cover + 0.425 * 0.8 * 0.5 * bars.diameter / self._effective_ratio(bars)
        far = 1.3 * (bars.thickness - self.neutral_axis(bars.area, bars.depth))
        return np.where(bars.spacing <= 5 * (bars.thickness - bars.depth) * (1 + 1e-9), close, far)

    def crack_strain(self, bars: Tension) -> Floats:
        """Eq. 7.9, for a lasting load."""
        ratio = self._effective_ratio(bars)
        held = 0.4 * self.cracking_stress / ratio * (1 + self.steel_modulus / self.modulus * ratio)
        return np.asarray(np.maximum(bars.stress - held, 0.6 * bars.stress) / self.steel_modulus)
