"""GB 50010, chapter 7."""

from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.service.rules import Bent, CrackedShare, Limit, ServiceRules, Tension

# Each grade's fck in MPa (table 4.1.3), and its Ec in GPa (table 4.1.5).
_PRISMS = [13.4, 16.7, 20.1, 23.4, 26.8, 29.6, 32.4, 35.5, 38.5]
_MODULI = [25.5, 28.0, 30.0, 31.5, 32.5, 33.5, 34.5, 35.5, 36.0]
_LEVER = 0.87  # of h0, eq. 7.1.4-3
_HARDLY_ANY = 5e-4  # of the thickness: a face with less steel is plain concrete, which the code leaves out


@dataclass(frozen=True, kw_only=True)
class GB50010Service(ServiceRules):
    """A section with bars has no uncracked branch. The floor of 0.01 on ρte holds for the stiffness too."""

    name = "GB 50010"
    psi_2 = 0.5
    first_beta = 0.5
    cracks_under_lasting_load = True
    crack_clause = "GB 50010 7.1.2"

    @property
    def _own_modulus(self) -> float:
        return 1e9 * float(np.interp(self.characteristic.fc / 1e6, _PRISMS, _MODULI))

    @property
    def cracking_stress(self) -> float:
        """ftk."""
        return self.characteristic.ft

    def _psi(self, stress: Floats, area: Floats, thickness: Floats) -> Floats:
        """Eq. 7.1.2-2."""
        stretched = _effective_ratio(area, thickness) * np.maximum(stress, 1.0)
        return np.asarray(np.clip(1.1 - 0.65 * self.cracking_stress / stretched, 0.2, 1))

    def cracked_share(self, bent: Bent, beta: float) -> CrackedShare:
        """That which gives Bs of eq. 7.2.3-1. A stretch takes the largest of its own (7.2.1)."""
        least = _HARDLY_ANY * bent.thickness
        area = np.maximum(bent.area, least)
        depth = bent.depth
        psi = self._psi(bent.moment / (_LEVER * depth * area), area, bent.thickness)
        steel = self.steel_modulus * area
        stiffness = steel * depth**2 / (1.15 * psi + 0.2 + 6 * steel / self.modulus / depth)
        axis = self.neutral_axis(area, depth)
        cracked = steel * (depth - axis) * (depth - axis / 3)
        softer = np.maximum(1 / cracked - 1 / bent.uncracked, 0.1 / cracked)
        own = np.maximum(1 / stiffness - 1 / bent.uncracked, 0) / softer
        share = bent.largest(own * (bent.area > least))
        plain = super().cracked_share(bent, beta)
        return CrackedShare(*np.where(bent.heaviest > least, [share, np.sqrt(share)], plain))

    def _multiplier(self, stretched: Floats, compressed: Floats) -> Floats:
        """θ, clause 7.2.5."""
        return np.asarray(2 - 0.4 * np.minimum(compressed / np.maximum(stretched, 1e-9), 1))

    def deflection_limits(self, span: float) -> list[Limit]:
        divisor = 200 if span < 7 else 250 if span <= 9 else 300
        return [Limit("total", divisor, "GB 50010 3.4.3")]

    def crack_spacing(self, bars: Tension) -> Floats:
        """The last factor of eq. 7.1.2-1, with αcr."""
        ratio = _effective_ratio(bars.area, bars.thickness)
        return np.asarray(1.9 * (1.9 * np.clip(bars.cover, 0.02, 0.065) + 0.08 * bars.diameter / ratio))

    def crack_strain(self, bars: Tension) -> Floats:
        """ψ·σs/Es, with the code's own lever arm in place of the cracked section's."""
        lever = bars.depth - self.neutral_axis(bars.area, bars.depth) / 3
        stress = bars.stress * lever / (_LEVER * bars.depth)
        return np.asarray(self._psi(stress, bars.area, bars.thickness) * stress / self.steel_modulus)


def _effective_ratio(area: Floats, thickness: Floats) -> Floats:
    """ρte, eq. 7.1.2-4."""
    return np.asarray(np.maximum(2 * area / thickness, 0.01))
