"""GB 50010, with GB 55001 and GB 55008. Formulas are in N, mm and MPa."""

import bisect
import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.code import DesignCode, Held, LoadRule, Strengths
from fem_slab.codes.rules import Cut, LinkLimits, PunchingSection, Resistance
from fem_slab.structure import BeamRun

_STRONGEST_LINKS = 360.0  # MPa, clause 4.2.3
_DEEPEST_HINGE = 0.35  # x/h0, clause 5.4.3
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
    legs_apart = math.inf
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
        permanent = self.gamma_0 * self.gamma_g
        return [LoadRule(permanent, self.gamma_g_favourable, self.gamma_0 * self.gamma_q, self.psi_0)]

    @property
    def equilibrium_rule(self) -> LoadRule:
        """The same factors serve."""
        return self.load_rules[0]

    @property
    def _fyv(self) -> float:
        return min(self._values.fy / 1e6, _STRONGEST_LINKS)

    def least_ratio(self, *, punching: bool) -> float:
        """Clause 9.2.9."""
        return 0.0 if punching else 0.24 * self._values.ft / 1e6 / self._fyv

    def least_links(self, beam: BeamRun, thickness: float, stress: float) -> Resistance:
        """A beam over 300 mm deep has links all along, of two legs of 6 mm at the least."""
        assert beam.size and beam.bars
        width, depth = beam.size
        clause = f"{self.name} 9.2.9"
        if stress > 0.7 * self._values.ft:
            terms = {"ft": self._values.ft / 1e6, "fyv": self._fyv, "b": 1e3 * width}
            return Resistance(self.least_ratio(punching=False) * width, clause, "0.24·ft/fyv·b", terms)
        spacing = (0.2, 0.3, 0.35, 0.4)[bisect.bisect_left((0.3, 0.5, 0.8), depth - 1e-9)]
        area = 2 * math.pi * 0.003**2 / spacing if depth > 0.3 else 0.0
        return Resistance(area, clause, "2φ6 at s", {"s": 1e3 * spacing})

    def allows_plastic_analysis(self, held: Held) -> bool:
        """Clause 5.6.3."""
        return held.as_a_panel

    def redistribution(self, axis: Floats) -> Resistance:
        share = np.where(axis <= _DEEPEST_HINGE, 0.8, 1.0)
        return Resistance(share, f"{self.name} 5.4.3", "0.8 up to x/h0 = 0.35, and else 1", {})

    def least_steel(self, depth: float, thickness: float, main: float | None, held: Held) -> Resistance:
        if main is not None:
            terms = {"As": 1e3 * main, "h": 1e3 * thickness}
            return Resistance(
                max(0.15 * main, 0.0015 * thickness), f"{self.name} 9.1.7", "max(0.15·As, 0.0015·h)", terms
            )
        terms = {"ft": self._values.ft / 1e6, "fy": self._values.fy / 1e6, "h": 1e3 * thickness}
        clause = "GB 55008 4.4.6"
        if held.on_ground:
            return Resistance(0.0015 * thickness, clause, "0.0015·h", {"h": terms["h"]})
        least = 0.0015 if self.characteristic.fy >= 500e6 and not held.on_columns else 0.002
        ratio = max(least, 0.45 * terms["ft"] / terms["fy"])
        return Resistance(ratio * thickness, clause, f"max({least:g}, 0.45·ft/fy)·h", terms)

    def ductility(self, area: float, depth: float) -> tuple[float, Resistance]:
        fc, _, fy = self.design
        terms = {"As": 1e3 * area, "fy": fy / 1e6, "α1·fc": fc / 1e6, "h0": 1e3 * depth}
        return area * fy / (fc * depth), Resistance(
            _DEEPEST_HINGE, f"{self.name} 5.4.3", "x/h0 = As·fy/(α1·fc·h0)", terms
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
        terms |= {"ρsv": cut.links, "fyv": self._fyv}
        linked = np.minimum((0.7 * ft + cut.links * self._fyv) * h0, self.crushing(cut).value / 1e3)
        value = np.where(cut.links >= self.least_ratio(punching=False) * (1 - 1e-9), linked, plain)
        formula = "(0.7·ft + ρsv·fyv)·h0, up to crushing"
        return Resistance(1e3 * value, f"{self.name} 6.3.1, 6.3.4", formula, terms)

    def crushing(self, cut: Cut) -> Resistance:
        beta = float(np.interp(self.characteristic.fc / 1e6, [32.4, 50.2], [1, 0.8]))  # C50 and C80
        share = float(np.interp(cut.slenderness, [4, 6], [0.25, 0.2]))
        terms = {"βc": beta, "fc": self._values.fc / 1e6, "h0": 1e3 * cut.depth}
        value = share * beta * self._values.fc * cut.depth
        return Resistance(value, f"{self.name} 6.3.1", f"{share:.3g}·βc·fc·h0", terms)

    def punching(self, cone: PunchingSection) -> list[Resistance]:
        h0 = 1e3 * cone.depth
        um = 1e3 * cone.perimeter.length
        ft = self._values.ft / 1e6
        peak = cone.elastic_peak(product=False)
        eta = min(0.4 + 1.2 / np.clip(cone.aspect, 2, 4), 0.5 + 10 * cone.perimeter.sides * h0 / (4 * um))
        size = np.interp(1e3 * cone.thickness, [800, 2000], [1, 0.9])
        terms = {"βh": size, "ft": ft, "η": eta, "um": um, "h0": h0, "β": peak}
        plain = 0.7 * size * ft * eta * um * h0
        if not (area := 1e6 * cone.link_area(0, cone.depth)):
            return [Resistance(plain / peak, f"{self.name} 6.5.1", "0.7·βh·ft·η·um·h0/β", terms)]
        terms |= {"fyv": self._fyv, "Asvu": area}
        linked = np.clip(
            0.5 * ft * eta * um * h0 + 0.8 * terms["fyv"] * area, plain, 1.2 * ft * eta * um * h0
        )
        formula = "min(0.5·ft·η·um·h0 + 0.8·fyv·Asvu, 1.2·ft·η·um·h0)/β"
        return [Resistance(linked / peak, f"{self.name} 6.5.3", formula, terms)]
