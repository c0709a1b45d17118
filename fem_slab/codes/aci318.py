"""ACI 318-19. Formulas are in N, mm and MPa."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.code import Band, DesignCode, Held, Joint, LoadRule, Strengths
from fem_slab.codes.rules import Cut, LinkLimits, PunchingSection, Resistance
from fem_slab.structure import BeamRun, Links

_KSI = 6.894757  # MPa
_CRUSHING = 0.003  # clause 22.2.2.1
_STRONGEST_LINKS = 420.0  # MPa, table 20.2.2.4(a)


def size_factor(d: Any) -> Any:
    """λs, eq. 22.5.5.1.3."""
    return np.minimum(np.sqrt(2 / (1 + 0.004 * d)), 1)


def lightness(density: float) -> float:
    """λ, table 19.2.4.1(a)."""
    return float(np.interp(density, [1600, 2160], [0.75, 1.0]))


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
    is_ductility_binding = True
    faces_share_distribution = True  # 24.4
    widens_slots = False
    legs_apart = 1.0  # 9.7.6.2.2
    whole_width = True  # 8.5.3.1.1

    @property
    def design(self) -> Strengths:
        """With φ on both the block of 0.85·fc and the steel, a plastic moment is φ·Mn."""
        fc, ft, fy = self.characteristic
        return Strengths(
            self.phi_bending * 0.85 * fc, self.phi_shear * self._lightness * ft, self.phi_bending * fy
        )

    @property
    def load_rules(self) -> list[LoadRule]:
        """Eq. 5.3.1a and 5.3.1b."""
        return [
            LoadRule(self.gamma_g_alone, self.gamma_g_alone, 0.0, 0.0),
            LoadRule(self.gamma_g, self.gamma_g, self.gamma_q, 1.0),
        ]

    @property
    def equilibrium_rule(self) -> LoadRule:
        """With the 0.9·D of eq. 5.3.1f on what holds the slab down."""
        return LoadRule(self.gamma_g, 0.9, self.gamma_q, 1.0)

    @property
    def _lightness(self) -> float:
        return lightness(self.density)

    @property
    def _fyt(self) -> float:
        return min(self.characteristic.fy / 1e6, _STRONGEST_LINKS)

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

    def least_steel(self, depth: float, thickness: float, main: float | None, held: Held) -> Resistance:
        clause = "7.6.1.1" if held.one_way else "8.6.1.1"
        if main is not None:
            clause = "24.4.3.2"
        return Resistance(0.0018 * thickness, f"{self.name} {clause}", "0.0018·h", {"h": 1e3 * thickness})

    @property
    def _least_links(self) -> float:
        """Their ratio, by table 9.6.3.4."""
        return max(0.062 * self._root, 0.35) / self._fyt

    def least_links(self, beam: BeamRun, thickness: float, stress: float) -> Resistance:
        """Clause 9.6.3.1, with its exceptions for shallow beams."""
        assert beam.size
        width, depth = beam.size
        is_shallow = depth <= 0.25 or depth <= min(max(2.5 * thickness, width / 2), 0.6)
        is_needed = stress > 1e6 * self.phi_shear * 0.083 * self._lightness * self._root and not is_shallow
        terms = {"√fc": self._root, "b": 1e3 * width, "fyt": self._fyt}
        area = self._least_links * width if is_needed else 0.0
        return Resistance(area, f"{self.name} 9.6.3", "max(0.062·√fc, 0.35)·b/fyt", terms)

    def over_a_column(self, joint: Joint) -> list[Band]:
        """Within bslab: enough bars for the shear, and for the share γf of the column's moment."""
        section = joint.section
        d = 1e3 * section.depth
        b0 = 1e3 * section.perimeter.length
        stress = section.force.item() / (b0 * d)
        alpha = 10 * section.perimeter.sides
        fy = self.characteristic.fy / 1e6
        is_sheared = stress > self.phi_shear * 0.17 * size_factor(d) * self._lightness * self._root
        bands = []
        for direction, share in enumerate(1 - section.shear_shares(joint.bars)):
            reach = np.minimum(joint.widths[direction] / 2 + 1.5 * section.thickness, joint.panels[direction])
            if is_sheared:
                terms = {"vuv": stress, "b0": b0, "φ": self.phi_shear, "αs": alpha, "fy": fy}
                area = 5e-3 * stress * b0 / (self.phi_shear * alpha * fy)
                rule = Resistance(area, f"{self.name} 8.6.1.2", "5·vuv·b0/(φ·αs·fy)", terms)
                bands.append(Band(direction, reach, rule))
            moment = joint.unbalanced[direction]
            terms = {"γf": share, "Msc": 1e3 * moment, "bslab": 1e3 * reach.sum()}
            area = self.area_for(share * moment / reach.sum(), section.depth)
            bands.append(
                Band(direction, reach, Resistance(area, f"{self.name} 8.4.2.2", "φ·Mn ≥ γf·Msc", terms))
            )
        return bands

    def allows_plastic_analysis(self, held: Held) -> bool:
        """Clause 8.2.1 does, for two-way slabs."""
        return not held.one_way

    def redistribution(self, axis: Floats) -> Resistance:
        strain = _CRUSHING * (1 / np.maximum(axis, 1e-9) - 1)
        share = np.where(strain >= 0.0075, 1 - np.minimum(10 * strain, 0.2), 1.0)
        return Resistance(share, f"{self.name} 6.6.5", "1 − min(10·εt, 0.2)", {})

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
        """Clauses 22.6.7.1 and 8.7.6.3 in punching, and table 9.7.6.2.2 in one-way shear."""
        if not punching:
            return LinkLimits(min(depth / 2, 0.6), math.inf)
        return LinkLimits(depth / 2, depth / 16) if depth >= 0.15 - 1e-9 else None

    def counted(self, links: Links, depth: float, thickness: float, *, punching: bool) -> Links:
        """Links carry over 0.33·√fc in one-way shear only at half that spacing."""
        links = super().counted(links, depth, thickness, punching=punching)
        if punching or links.spacing <= min(depth / 4, 0.3) * (1 + 1e-9):
            return links
        return links._replace(ratio=min(links.ratio, 0.33 * self._root / self._fyt))

    def crushing(self, cut: Cut) -> Resistance:
        """Eq. 22.5.1.2, with vc = 0.17·λ·√fc."""
        terms = {"φ": self.phi_shear, "λ": self._lightness, "√fc": self._root, "d": 1e3 * cut.depth}
        value = 1e6 * self.phi_shear * (0.17 * self._lightness + 0.66) * self._root * cut.depth
        return Resistance(value, f"{self.name} 22.5.1.2", "φ·(0.17·λ + 0.66)·√fc·d", terms)

    def one_way(self, cut: Cut) -> Resistance:
        d = 1e3 * cut.depth
        root = self._root
        ratio = cut.area / cut.depth
        terms = {
            "φ": self.phi_shear,
            "λs": size_factor(d),
            "λ": self._lightness,
            "ρ": ratio,
            "√fc": root,
            "d": d,
        }
        stress = np.minimum(0.66 * terms["λs"] * ratio ** (1 / 3), 0.42) * self._lightness * root
        formula, clause = "φ·min(0.66·λs·ρ^⅓, 0.42)·λ·√fc·d", "22.5.5.1(c)"
        if np.any(cut.links):
            linked = np.clip(0.66 * ratio ** (1 / 3), 0.17, 0.42) * self._lightness * root
            stress = np.where(cut.links >= self._least_links, linked, stress)
            stress = stress + np.minimum(cut.links * self._fyt, 0.66 * root)
            formula, clause = "φ·(vc + min(ρv·fyt, 0.66·√fc))·d", "22.5.5.1, 22.5.8.5.3"
            terms |= {"ρv": cut.links, "fyt": self._fyt}
        return Resistance(1e3 * self.phi_shear * stress * d, f"{self.name} {clause}", formula, terms)

    def punching(self, cone: PunchingSection) -> list[Resistance]:
        d, b0, root, peak = (
            1e3 * cone.depth,
            1e3 * cone.perimeter.length,
            self._root,
            cone.elastic_peak(product=True),
        )
        size, alpha = float(size_factor(d)), 10 * cone.perimeter.sides
        terms = {
            "φ": self.phi_shear,
            "λs": size,
            "λ": self._lightness,
            "√fc": root,
            "β": cone.aspect,
            "αs": alpha,
            "d": d,
            "b0": b0,
            "peak": peak,
        }
        concrete = size * self._lightness * root
        stress = concrete * min(1 / 3, (1 + 2 / cone.aspect) / 6, (2 + alpha * d / b0) / 12)
        formula, clause = "φ·λs·λ·√fc·min(1/3, (1 + 2/β)/6, (2 + αs·d/b0)/12)·b0·d/peak", "22.6.5.2"
        pull = 1e6 * cone.link_area(0, cone.depth) * self._fyt / (b0 * d)
        if pull:
            stress = max(stress, min(concrete / 6 + pull, root / 2))
            formula, clause = "φ·min(λs·λ·√fc/6 + vs, √fc/2)·b0·d/peak", "22.6.6"
            terms["vs"] = pull
        elif cone.beyond and cone.links.ratio:
            stress, formula, clause = concrete / 6, "φ·λs·λ·√fc/6·b0·d/peak", "22.6.6.1"
        return [Resistance(self.phi_shear * stress * b0 * d / peak, f"{self.name} {clause}", formula, terms)]
