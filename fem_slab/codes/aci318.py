"""ACI 318-19, for normal-weight concrete. Formulas are in N, mm and MPa."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fem_slab.codes.code import DesignCode, LoadRule, Strengths
from fem_slab.codes.rules import Cut, LinkLimits, PunchingSection, Resistance

_KSI = 6.894757  # MPa
_CRUSHING = 0.003  # clause 22.2.2.1
_STRONGEST_LINKS = 420.0  # MPa, table 20.2.2.4(a)


def size_factor(d: Any) -> Any:
    """λs, eq. 22.5.5.1.3."""
    return np.minimum(np.sqrt(2 / (1 + 0.004 * d)), 1)


@dataclass(frozen=True, kw_only=True)
class ACI318(DesignCode):
    """`fc` is the cylinder's specified strength. φ acts on the resistances."""

    phi_bending: float = 0.9
    phi_compression: float = 0.65
    phi_shear: float = 0.75
    gamma_g: float = 1.2
    gamma_g_alone: float = 1.4
    gamma_q: float = 1.6

    name = "ACI 318-19"
    start, offset, beyond_links, square = 1.0, 0.5, 0.5, True
    unit_weight = 150 * 4.4482216152605 / 0.3048**3  # 150 pcf
    concretes: ClassVar = {}
    steels: ClassVar = {f"Grade {ksi}": _KSI * ksi for ksi in (40, 60, 80, 100)} | {
        f"Grade {fy}": float(fy) for fy in (280, 420, 550, 690)
    }
    bending_clause, lifting_clause = "ACI 318-19 8.2.1, 21.2.2, 22.2", "ACI 318-19 5.3.1"

    @property
    def design(self) -> Strengths:
        """With φ on both the block of 0.85·fc and the steel, a plastic moment is φ·Mn."""
        fc, ft, fy = self.characteristic
        return Strengths(self.phi_bending * 0.85 * fc, self.phi_shear * ft, self.phi_bending * fy)

    @property
    def load_rules(self) -> list[LoadRule]:
        """Eq. 5.3.1a and 5.3.1b."""
        return [
            LoadRule((self.gamma_g_alone,), 0.0, 0.0),
            LoadRule((self.gamma_g,), self.gamma_q, self.gamma_q),
        ]

    @property
    def _block(self) -> float:
        """β₁, table 22.2.2.4.3."""
        return float(np.clip(0.85 - 0.05 * (self.characteristic.fc / 1e6 - 28) / 7, 0.65, 0.85))

    @property
    def _root(self) -> float:
        """√fc, as far as clauses 22.5.3.1 and 22.6.3.1 let it count."""
        return float(min((self.characteristic.fc / 1e6) ** 0.5, 8.3))

    def moment_kept(self, block: float) -> float:
        """φ of table 21.2.2, over that of a tension-controlled section."""
        strain = _CRUSHING * (self._block / max(block, 1e-9) - 1)
        at_yield = self.characteristic.fy / self.steel_modulus
        return float(np.interp(strain - at_yield, [0, 0.003], [self.phi_compression / self.phi_bending, 1]))

    def least_steel(self, depth: float, thickness: float, main: float | None) -> Resistance:
        clause = "8.6.1.1" if main is None else "24.4.3.2"
        return Resistance(0.0018 * thickness, f"{self.name} {clause}", "0.0018·h", {"h": 1e3 * thickness})

    def ductility(self, area: float, depth: float) -> tuple[float, Resistance]:
        fc, _, fy = self.characteristic
        terms = {"As": 1e3 * area, "fy": fy / 1e6, "β1": self._block, "fc": fc / 1e6, "d": 1e3 * depth}
        limit = _CRUSHING / (_CRUSHING + fy / self.steel_modulus + 0.003)
        return area * fy / (0.85 * self._block * fc * depth), Resistance(
            limit, f"{self.name} 8.3.3.1", "c/d = As·fy/(0.85·β1·fc·d)", terms
        )

    def shadows(self, depth: float, thickness: float) -> float:
        """Clause 22.6.4.3."""
        return 4 * thickness

    def link_limits(self, depth: float, thickness: float, *, punching: bool) -> LinkLimits | None:
        """Clauses 22.6.7.1 and 8.7.6.3."""
        return LinkLimits(depth / 2, depth / 16) if depth >= 0.15 - 1e-9 else None

    def one_way(self, cut: Cut) -> Resistance:
        d, root, fyt = 1e3 * cut.depth, self._root, min(self.characteristic.fy / 1e6, _STRONGEST_LINKS)
        terms = {"φ": self.phi_shear, "λs": size_factor(d), "ρ": cut.area / cut.depth, "√fc": root, "d": d}
        stress = np.minimum(0.66 * terms["λs"] * terms["ρ"] ** (1 / 3), 0.42) * root
        formula, clause = "φ·min(0.66·λs·ρ^⅓, 0.42)·√fc·d", "22.5.5.1(c)"
        if np.any(cut.links):
            enough = cut.links * fyt >= max(0.062 * root, 0.35)  # table 9.6.3.4
            stress = np.where(enough, np.clip(0.66 * terms["ρ"] ** (1 / 3), 0.17, 0.42) * root, stress)
            stress = stress + np.minimum(cut.links * fyt, 0.66 * root)
            formula, clause = "φ·(vc + min(ρv·fyt, 0.66·√fc))·d", "22.5.5.1, 22.5.8.5.3"
            terms |= {"ρv": cut.links, "fyt": fyt}
        # With no tension steel the formula gives nothing, and a trace keeps the utilisation a number.
        return Resistance(
            1e3 * self.phi_shear * np.maximum(stress, 1e-6) * d, f"{self.name} {clause}", formula, terms
        )

    def punching(self, cone: PunchingSection) -> list[Resistance]:
        d, b0, root, peak = 1e3 * cone.depth, 1e3 * cone.perimeter.length, self._root, cone.elastic_peak()
        size, alpha = float(size_factor(d)), 10 * cone.perimeter.sides
        terms = {
            "φ": self.phi_shear,
            "λs": size,
            "√fc": root,
            "β": cone.aspect,
            "αs": alpha,
            "d": d,
            "b0": b0,
            "peak": peak,
        }
        stress = size * root * min(1 / 3, (1 + 2 / cone.aspect) / 6, (2 + alpha * d / b0) / 12)
        formula, clause = "φ·λs·√fc·min(1/3, (1 + 2/β)/6, (2 + αs·d/b0)/12)·b0·d/peak", "22.6.5.2"
        fyt = min(self.characteristic.fy / 1e6, _STRONGEST_LINKS)
        pull = 1e6 * cone.link_area(0, cone.depth) * fyt / (b0 * d)
        if pull:
            stress = max(stress, min(size * root / 6 + pull, root / 2))
            formula, clause = "φ·min(λs·√fc/6 + vs, √fc/2)·b0·d/peak", "22.6.6"
            terms["vs"] = pull
        elif cone.beyond and cone.links.ratio:
            stress, formula, clause = size * root / 6, "φ·λs·√fc/6·b0·d/peak", "22.6.6.1"
        return [Resistance(self.phi_shear * stress * b0 * d / peak, f"{self.name} {clause}", formula, terms)]
