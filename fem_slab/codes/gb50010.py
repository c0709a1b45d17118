"""GB 50010. Formulas are in N, mm and MPa."""

from dataclasses import dataclass

import numpy as np

from fem_slab.codes.rules import Cone, Cut, Resistance, ShearRules

_STRONGEST_LINKS = 360.0  # MPa, clause 4.2.3


@dataclass(frozen=True, kw_only=True)
class GB50010(ShearRules):
    """The strengths are design values, in Pa."""

    fc: float
    ft: float
    fy: float

    name = "GB 50010"
    start, offset, beyond_links, square = 0.0, 0.5, 0.5, True

    def one_way(self, cut: Cut) -> Resistance:
        h0, ft = 1e3 * cut.depth, self.ft / 1e6
        terms = {"βh": (800 / np.clip(h0, 800, 2000)) ** 0.25, "ft": ft, "h0": h0}
        plain = 0.7 * terms["βh"] * ft * h0
        if not np.any(cut.links):
            return Resistance(1e3 * plain + 0 * cut.shear, f"{self.name} 6.3.3", "0.7·βh·ft·h0", terms)
        terms |= {"ρsv": cut.links, "fyv": min(self.fy / 1e6, _STRONGEST_LINKS), "fc": self.fc / 1e6}
        linked = np.minimum(0.7 * ft + cut.links * terms["fyv"], 0.25 * terms["fc"]) * h0
        value = np.where(cut.links >= 0.24 * ft / terms["fyv"], linked, plain)  # the least ratio of 9.2.9
        return Resistance(
            1e3 * value, f"{self.name} 6.3.1, 6.3.4", "min(0.7·ft + ρsv·fyv, 0.25·fc)·h0", terms
        )

    def punching(self, cone: Cone) -> list[Resistance]:
        h0, um, ft, peak = 1e3 * cone.depth, 1e3 * cone.perimeter.length, self.ft / 1e6, cone.elastic_peak()
        eta = min(0.4 + 1.2 / np.clip(cone.aspect, 2, 4), 0.5 + 10 * cone.perimeter.sides * h0 / (4 * um))
        size = np.interp(1e3 * cone.thickness, [800, 2000], [1, 0.9])
        terms = {"βh": size, "ft": ft, "η": eta, "um": um, "h0": h0, "β": peak}
        plain = 0.7 * size * ft * eta * um * h0
        if not (area := 1e6 * cone.link_area(0, cone.depth)):
            return [Resistance(plain / peak, f"{self.name} 6.5.1", "0.7·βh·ft·η·um·h0/β", terms)]
        terms |= {"fyv": min(self.fy / 1e6, _STRONGEST_LINKS), "Asvu": area}
        linked = np.clip(
            0.5 * ft * eta * um * h0 + 0.8 * terms["fyv"] * area, plain, 1.2 * ft * eta * um * h0
        )
        return [
            Resistance(
                linked / peak,
                f"{self.name} 6.5.3",
                "min(0.5·ft·η·um·h0 + 0.8·fyv·Asvu, 1.2·ft·η·um·h0)/β",
                terms,
            )
        ]
