"""GB 50010, with GB 55001 and GB 55008. Formulas are in N, mm and MPa."""

import bisect
import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from fem_slab.codes.code import DesignCode, LoadRule, Strengths
from fem_slab.codes.rules import Cut, LinkLimits, PunchingSection, Resistance

_STRONGEST_LINKS = 360.0  # MPa, clause 4.2.3
# Each grade with its fck and ftk (table 4.1.3), and its fc and ft (table 4.1.4).
_CONCRETES = np.array(
    [
        (20, 13.4, 1.54, 9.6, 1.10),
        (25, 16.7, 1.78, 11.9, 1.27),
        (30, 20.1, 2.01, 14.3, 1.43),
        (35, 23.4, 2.20, 16.7, 1.57),
        (40, 26.8, 2.39, 19.1, 1.71),
        (45, 29.6, 2.51, 21.1, 1.80),
        (50, 32.4, 2.64, 23.1, 1.89),
        (55, 35.5, 2.74, 25.3, 1.96),
        (60, 38.5, 2.85, 27.5, 2.04),
    ]
)


@dataclass(frozen=True, kw_only=True)
class GB50010(DesignCode):
    """`fc` is the prism's strength. A material's factor, where one is given, replaces the code's tables."""

    gamma_c: float | None = None
    gamma_s: float | None = None
    gamma_0: float = 1.0  # of importance, on the loads
    gamma_g: float = 1.3
    gamma_g_favourable: float = 1.0
    gamma_q: float = 1.5
    psi_0: float = 0.7  # ψc

    name = "GB 50010"
    start, offset, beyond_links, square = 0.0, 0.5, 0.5, True
    concretes: ClassVar = {f"C{cube:.0f}": (fck, ftk) for cube, fck, ftk, _, _ in _CONCRETES.tolist()}
    steels: ClassVar = {"HPB300": 300.0, "HRB335": 335.0, "HRB400": 400.0, "HRB500": 500.0}
    bending_clause, lifting_clause = "GB 50010 5.6.3, 6.2.10", "GB 55001 3.1.13"

    @cached_property
    def _values(self) -> Strengths:
        """fc, ft and fy of tables 4.1.4 and 4.2.3."""
        (fck, ftk, fyk), (_, prism, tension, fc, ft) = self.characteristic, _CONCRETES.T
        by_table = np.interp(fck / 1e6, prism, prism / fc), np.interp(ftk / 1e6, tension, tension / ft)
        steel = np.interp(fyk / 1e6, [300, 335, 400, 500], [300 / 270, 335 / 300, 400 / 360, 500 / 435])
        return Strengths(
            fck / (self.gamma_c or float(by_table[0])),
            ftk / (self.gamma_c or float(by_table[1])),
            fyk / (self.gamma_s or float(steel)),
        )

    @property
    def design(self) -> Strengths:
        """With α₁ of clause 6.2.6."""
        return self._values._replace(
            fc=self._values.fc * float(np.interp(self.characteristic.fc / 1e6, [32.4, 50.2], [1, 0.94]))
        )

    @property
    def load_rules(self) -> list[LoadRule]:
        """GB 55001, 3.1.13."""
        imposed = self.gamma_0 * self.gamma_q
        return [
            LoadRule((self.gamma_0 * self.gamma_g, self.gamma_g_favourable), imposed, imposed * self.psi_0)
        ]

    def least_steel(self, depth: float, thickness: float, main: float | None) -> Resistance:
        if main is not None:
            terms = {"As": 1e3 * main, "h": 1e3 * thickness}
            return Resistance(
                max(0.15 * main, 0.0015 * thickness), f"{self.name} 9.1.7", "max(0.15·As, 0.0015·h)", terms
            )
        terms = {"ft": self._values.ft / 1e6, "fy": self._values.fy / 1e6, "h": 1e3 * thickness}
        ratio = max(0.002, 0.45 * terms["ft"] / terms["fy"])
        return Resistance(ratio * thickness, "GB 55008 4.4.6", "max(0.002, 0.45·ft/fy)·h", terms)

    def ductility(self, area: float, depth: float) -> tuple[float, Resistance]:
        fc, _, fy = self.design
        terms = {"As": 1e3 * area, "fy": fy / 1e6, "α1·fc": fc / 1e6, "h0": 1e3 * depth}
        return area * fy / (fc * depth), Resistance(
            0.35, f"{self.name} 5.4.3", "x/h0 = As·fy/(α1·fc·h0)", terms
        )

    def link_limits(self, depth: float, thickness: float, *, punching: bool) -> LinkLimits | None:
        """Clause 9.1.11 in punching, and table 9.2.9 in one-way shear."""
        if thickness < 0.15 - 1e-9:
            return None
        if punching:
            return LinkLimits(min(depth / 3, 0.1), math.inf)
        by_table = (0.15, 0.2, 0.25, 0.3)[bisect.bisect_left((0.3, 0.5, 0.8), thickness - 1e-9)]
        return LinkLimits(min(by_table, 0.75 * depth), math.inf)

    def one_way(self, cut: Cut) -> Resistance:
        h0, ft = 1e3 * cut.depth, self._values.ft / 1e6
        terms = {"βh": (800 / np.clip(h0, 800, 2000)) ** 0.25, "ft": ft, "h0": h0}
        plain = 0.7 * terms["βh"] * ft * h0
        if not np.any(cut.links):
            return Resistance(1e3 * plain + 0 * cut.shear, f"{self.name} 6.3.3", "0.7·βh·ft·h0", terms)
        fyv = min(self._values.fy / 1e6, _STRONGEST_LINKS)
        fc = self._values.fc / 1e6
        terms |= {"ρsv": cut.links, "fyv": fyv, "fc": fc}
        linked = np.minimum(0.7 * ft + cut.links * fyv, 0.25 * fc) * h0
        value = np.where(cut.links >= 0.24 * ft / fyv, linked, plain)  # the least ratio of 9.2.9
        return Resistance(
            1e3 * value, f"{self.name} 6.3.1, 6.3.4", "min(0.7·ft + ρsv·fyv, 0.25·fc)·h0", terms
        )

    def punching(self, cone: PunchingSection) -> list[Resistance]:
        h0 = 1e3 * cone.depth
        um = 1e3 * cone.perimeter.length
        ft = self._values.ft / 1e6
        peak = cone.elastic_peak()
        eta = min(0.4 + 1.2 / np.clip(cone.aspect, 2, 4), 0.5 + 10 * cone.perimeter.sides * h0 / (4 * um))
        size = np.interp(1e3 * cone.thickness, [800, 2000], [1, 0.9])
        terms = {"βh": size, "ft": ft, "η": eta, "um": um, "h0": h0, "β": peak}
        plain = 0.7 * size * ft * eta * um * h0
        if not (area := 1e6 * cone.link_area(0, cone.depth)):
            return [Resistance(plain / peak, f"{self.name} 6.5.1", "0.7·βh·ft·η·um·h0/β", terms)]
        terms |= {"fyv": min(self._values.fy / 1e6, _STRONGEST_LINKS), "Asvu": area}
        linked = np.clip(
            0.5 * ft * eta * um * h0 + 0.8 * terms["fyv"] * area, plain, 1.2 * ft * eta * um * h0
        )
        formula = "min(0.5·ft·η·um·h0 + 0.8·fyv·Asvu, 1.2·ft·η·um·h0)/β"
        return [Resistance(linked / peak, f"{self.name} 6.5.3", formula, terms)]
