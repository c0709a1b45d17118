"""EN 1992-1-1:2004 with EN 1990, and their recommended values. Formulas are in N, mm and MPa."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.codes.code import Band, DesignCode, Held, Joint, LoadRule, Strengths
from fem_slab.codes.rules import Cut, PunchingSection, Resistance
from fem_slab.structure import BeamRun
from fem_slab.structure.sections import LIGHTWEIGHT

_CLASSES = [(12, 15), (16, 20), (20, 25), (25, 30), (30, 37), (35, 45), (40, 50), (45, 55), (50, 60)]
_CLASSES += [(55, 67), (60, 75), (70, 85), (80, 95), (90, 105)]
_BETA = {4: 1.15, 3: 1.4, 2: 1.5}  # figure 6.21N, by the sides of a column that face the slab


def size_factor(d: Any) -> Any:
    """k of clause 6.2.2."""
    return np.minimum(1 + np.sqrt(200 / d), 2)


def least_stress(fck: float, d: Any) -> Any:
    """vmin, eq. 6.3N."""
    return 0.035 * size_factor(d) ** 1.5 * fck**0.5


@dataclass(frozen=True, kw_only=True)
class EN1992(DesignCode):
    """`fc` is the cylinder's strength."""

    gamma_c: float = 1.5
    gamma_s: float = 1.15
    alpha_cc: float = 1.0
    shear_factor: float = 0.18  # CRd,c times γc
    face_factor: float = 0.4  # of ν·fcd, in clause 6.4.5
    links_factor: float = 1.5  # kmax, of vRd,c

    gamma_g: float = 1.35
    gamma_g_favourable: float = 1.0
    gamma_q: float = 1.5
    psi_0: float = 0.7
    xi: float | None = None

    name = "EN 1992-1-1"
    start, offset, beyond_links = 1.0, 2.0, 1.5
    concretes: ClassVar = {f"C{cylinder}/{cube}": (float(cylinder), None) for cylinder, cube in _CLASSES}
    steels: ClassVar = {
        f"B{fy}{ductility}": float(fy)
        for fy in (500, 400, 450, 550, 600)
        for ductility in ("", "A", "B", "C")
    }
    bending_clause, lifting_clause = "EN 1992-1-1 5.6.2, 6.1", "EN 1990 6.4.2"
    support_ratio = (0.5, 2.0)
    distributes_top_bars = False  # 9.3.1.1(2)
    checks_rotation = True  # 5.6.3
    inner_offsets = (1.75, 1.5, 1.25, 1.0, 0.75, 0.5, 0.25)  # 6.4.4(2)
    least_near_share = 0.25  # 6.2.2(6)

    @property
    def fck(self) -> float:
        """In Pa."""
        return self.characteristic.fc

    @property
    def fyk(self) -> float:
        """In Pa."""
        return self.characteristic.fy

    @property
    def _is_light(self) -> bool:
        return self.density < LIGHTWEIGHT

    @property
    def _eta_1(self) -> float:
        """Eq. 11.1."""
        return min(0.4 + 0.6 * self.density / LIGHTWEIGHT, 1.0)

    @property
    def _fcd(self) -> float:
        """Eq. 3.15 and 11.3.15, in Pa."""
        return (min(self.alpha_cc, 0.85) if self._is_light else self.alpha_cc) * self.fck / self.gamma_c

    @property
    def design(self) -> Strengths:
        """Eq. 3.15 with η of 3.21 and 3.22, eq. 3.16, and figure 3.8."""
        eta = 1 - max(self.fck / 1e6 - 50, 0) / 200
        return Strengths(
            eta * self._fcd,
            self._eta_1 * self.characteristic.ft / self.gamma_c,
            self.fyk / self.gamma_s,
        )

    @property
    def load_rules(self) -> list[LoadRule]:
        """EN 1990, eq. 6.10, or else 6.10a and 6.10b."""
        rule = LoadRule(self.gamma_g, self.gamma_g_favourable, self.gamma_q, self.psi_0)
        if self.xi is None:
            return [rule]
        return [rule._replace(has_leader=False), rule._replace(unfavourable=self.xi * self.gamma_g)]

    @property
    def equilibrium_rule(self) -> LoadRule:
        """EN 1990, table A1.2(A)."""
        return LoadRule(1.1, 0.9, self.gamma_q, self.psi_0)

    def least_steel(self, depth: float, thickness: float, main: float | None, held: Held) -> Resistance:
        if main is not None:
            return Resistance(0.2 * main, f"{self.name} 9.3.1.1(2)", "0.2·As", {"As": 1e3 * main})
        fck, fyk = self.fck / 1e6, self.fyk / 1e6
        fctm = 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * np.log(1 + (fck + 8) / 10)  # table 3.1
        fctm *= self._eta_1
        terms = {"fctm": fctm, "fyk": fyk, "d": 1e3 * depth}
        ratio = max(0.26 * fctm / fyk, 0.0013)
        return Resistance(ratio * depth, f"{self.name} 9.2.1.1", "max(0.26·fctm/fyk, 0.0013)·d", terms)

    def least_ratio(self, *, punching: bool) -> float:
        """Eq. 9.5N, and eq. 9.11 for upright legs."""
        return float(0.08 * (self.fck / 1e6) ** 0.5 / (self.fyk / 1e6) / (1.5 if punching else 1.0))

    def least_links(self, beam: BeamRun, thickness: float, stress: float) -> Resistance:
        """Clause 6.2.1(4) asks for them even where the concrete carries the shear."""
        assert beam.size
        terms = {"fck": self.fck / 1e6, "fyk": self.fyk / 1e6, "b": 1e3 * beam.size[0]}
        area = self.least_ratio(punching=False) * beam.size[0]
        return Resistance(area, f"{self.name} 9.2.2(5)", "0.08·√fck/fyk·b", terms)

    def over_a_column(self, joint: Joint) -> list[Band]:
        """Half the top steel of two half panels lies within a quarter of their width."""
        if joint.section.perimeter.sides < 4:
            return []
        bands = []
        for direction, moment in enumerate(joint.hogging):
            mean = self.area_for(moment, joint.section.depth)
            area = Resistance(2 * mean, f"{self.name} 9.4.1(2)", "0.5·At/(0.25·b)", {"At/b": 1e3 * mean})
            bands.append(Band(direction, joint.panels[direction] / 4, area))
        return bands

    def edge_moment(self, width: float, depth: float) -> Resistance:
        """The most that an edge or a corner column may take from a slab, in N·m, for be of figure 9.9."""
        terms = {"be": 1e3 * width, "d": 1e3 * depth, "fck": self.fck / 1e6}
        return Resistance(
            0.17 * width * depth**2 * self.fck, f"{self.name} I.1.2(5)", "0.17·be·d²·fck", terms
        )

    def allows_plastic_analysis(self, held: Held) -> bool:
        """Clause 5.6.2 does, with bars of class B or C."""
        return not self.is_class_a

    def redistribution(self, axis: Floats) -> Resistance:
        """Eq. 5.10a and 5.10b, with εcu2 of table 3.1."""
        fck = self.fck / 1e6
        strain = 0.0035 if fck <= 50 else 0.0026 + 0.035 * ((90 - min(fck, 90)) / 100) ** 4
        k1 = 0.44 if fck <= 50 else 0.54
        k2 = 1.25 * (0.6 + 0.0014 / strain)
        least = 0.8 if self.is_class_a else 0.7
        formula = f"max({k1:g} + {k2:.3g}·x/d, {least:g})"
        return Resistance(np.clip(k1 + k2 * axis, least, 1), f"{self.name} 5.5(4)", formula, {})

    def ductility(self, area: float, depth: float) -> tuple[float, Resistance]:
        (fcd, _, fyd), block = self.design, 0.8 - max(self.fck / 1e6 - 50, 0) / 400  # eq. 3.19 and 3.20
        terms = {"As": 1e3 * area, "fyd": fyd / 1e6, "λ": block, "η·fcd": fcd / 1e6, "d": 1e3 * depth}
        limit = Resistance(
            0.25 if self.fck <= 50e6 else 0.15, f"{self.name} 5.6.2", "x/d = As·fyd/(λ·η·fcd·d)", terms
        )
        return area * fyd / (block * fcd * depth), limit

    def _concrete(self, d: Any, ratio: Any) -> tuple[Any, dict[str, Any]]:
        """vRd,c of eq. 6.2 and 6.47, and its terms."""
        fck = self.fck / 1e6
        factor = self.shear_factor / self.gamma_c
        ratio = np.minimum(ratio, 0.02)
        k = size_factor(d)
        vmin = least_stress(fck, d)
        if self._is_light:  # Eq. 11.6.2.
            factor *= self._eta_1 * 0.15 / 0.18
            vmin = vmin * self._eta_1 * 0.028 / 0.035
        terms = {"C": factor, "k": k, "ρ": ratio, "fck": fck, "vmin": vmin, "d": d}
        return np.maximum(factor * k * (100 * ratio * fck) ** (1 / 3), vmin), terms

    @property
    def _crushing(self) -> float:
        """ν·fcd, by eq. 6.6N and 11.6.6N."""
        return (0.5 * self._eta_1 if self._is_light else 0.6) * (1 - self.fck / 250e6) * self._fcd / 1e6

    def crushing(self, cut: Cut) -> Resistance:
        """Eq. 6.9 with struts at 45°, which is below eq. 6.5."""
        terms = {"d": 1e3 * cut.depth, "ν·fcd": self._crushing}
        return Resistance(0.45e6 * self._crushing * cut.depth, f"{self.name} 6.2.3(3)", "0.45·d·ν·fcd", terms)

    def one_way(self, cut: Cut) -> Resistance:
        d, formula = 1e3 * cut.depth, "max(C·k·(100·ρ·fck)^⅓, vmin)·d"
        stress, terms = self._concrete(d, cut.area / cut.depth)
        if not np.any(cut.links):
            return Resistance(1e3 * stress * d, f"{self.name} 6.2.2", formula, terms)
        # Eq. 6.8 and 6.9, with the strut at its best angle. Links below the least ratio of 9.5N do not count.
        counts = cut.links >= self.least_ratio(punching=False) * (1 - 1e-9)
        pull = np.where(counts, cut.links * self.fyk / 1e6 / self.gamma_s, 0.0)
        cot = np.sqrt(np.clip(self._crushing / np.maximum(pull, 1e-12) - 1, 1, 2.5**2))
        truss = 0.9 * np.minimum(pull * cot, self._crushing / (cot + 1 / cot))
        formula = f"max({formula}, 0.9·d·min(ρw·fywd·cot, ν·fcd/(cot + 1/cot)))"
        terms |= {"ρw·fywd": pull, "cot": cot, "ν·fcd": self._crushing}
        return Resistance(1e3 * np.maximum(stress, truss) * d, f"{self.name} 6.2.3", formula, terms)

    def punching(self, cone: PunchingSection) -> list[Resistance]:
        d, u1, beta = 1e3 * cone.depth, 1e3 * cone.perimeter.length, _beta(cone)
        stress, terms = self._concrete(d, cone.ratio)
        formula, clause = "max(C·k·(100·ρ·fck)^⅓, vmin)·u1·d/β", "6.4.4"
        if cone.offset < self.offset and not cone.beyond:  # Eq. 6.50.
            terms["2d/a"] = self.offset / cone.offset
            stress = stress * terms["2d/a"]
            formula, clause = f"2d/a·{formula}", "6.4.4(2)"
        if area := 1e6 * cone.link_area(0, min(1.5, cone.offset) * cone.depth):
            # Eq. 6.52, in which 1.5·(d/sr)·Asw is the area of all the legs within 1.5·d of the face.
            strength = min(250 + 0.25 * d, self.fyk / 1e6 / self.gamma_s)
            formula, clause = "min(0.75·vc·u1·d + Asw·f, kmax·vc·u1·d)/β", "6.4.5, eq. 6.52"
            terms = {"vc": stress, "d": d, "Asw": area, "f": strength, "kmax": self.links_factor}
            stress = np.clip(0.75 * stress + area * strength / (u1 * d), stress, self.links_factor * stress)
        terms |= {"u1": u1, "β": beta}
        on_the_perimeter = Resistance(stress * u1 * d / beta, f"{self.name} {clause}", formula, terms)
        if cone.beyond or cone.is_wall or not cone.footprint.area:
            return [on_the_perimeter]
        u0 = 1e3 * _face(cone)
        terms = {"kv": self.face_factor, "ν·fcd": self._crushing, "u0": u0, "d": d, "β": beta}
        face = self.face_factor * self._crushing * u0 * d / beta
        return [
            on_the_perimeter,
            Resistance(face, f"{self.name} 6.4.5, at the face", "kv·ν·fcd·u0·d/β", terms),
        ]


def _across(cone: PunchingSection, directions: Floats) -> Floats:
    """The footprint's width along each of some (directions, 2)."""
    return np.asarray(np.ptp(shapely.get_coordinates(cone.footprint) @ directions.T, axis=0))


def _face(cone: PunchingSection) -> float:
    """u₀ of clause 6.4.5, in m."""
    whole, towards = float(cone.footprint.convex_hull.length), cone.perimeter.towards
    if not (cone.is_column and len(towards)):
        return whole
    widths = _across(cone, np.vstack([towards, towards[:, ::-1] * [1, -1]]))
    if len(towards) == 2:
        return float(min(3 * cone.depth, widths[:2].sum(), whole))
    return float(min(widths[1] + min(3 * cone.depth, 2 * widths[0]), whole))


def _beta(cone: PunchingSection) -> Floats:
    """Clause 6.4.3 for the column's own moment, and never below the values of figure 6.21N."""
    perimeter, towards = cone.perimeter, cone.perimeter.towards
    offset = (cone.acts_at - cone.footprint.centroid.coords[0]) * (not cone.is_wall)
    points, lengths = perimeter.samples
    if not len(towards):  # Eq. 6.43.
        beta = 1 + 1.8 * np.linalg.norm(offset / np.ptp(points, axis=0)[::-1].clip(min=cone.depth), axis=1)
    else:  # Eq. 6.44 and 6.46, and 6.39 for a moment along the edge or toward it.
        widths, u1 = _across(cone, towards), lengths.sum()
        legs = (3 - len(towards)) * (widths - np.minimum(1.5 * cone.depth, widths / 2)).sum() * cone.is_column
        beta = np.full(len(offset), u1 / max(u1 - legs, u1 / 4))
        directions = [(toward, False) for toward in towards]
        if len(towards) == 1:
            directions.append((towards[0, ::-1] * [1, -1], True))
        for direction, both_ways in directions:
            lever = np.abs(offset @ direction) if both_ways else np.maximum(offset @ direction, 0)
            c1, c2 = _across(cone, np.array([direction, direction[::-1] * [1, -1]])) + 1e-9
            k = np.interp(c1 / c2 / (1 + both_ways), [0.5, 1, 2, 3], [0.45, 0.6, 0.7, 0.8])  # table 6.1
            w1 = max(lengths @ np.abs((points - perimeter.centre) @ direction), u1 * cone.depth / 4)
            beta += k * lever * u1 / w1
    return np.asarray(np.maximum(beta, _BETA[perimeter.sides] if cone.is_column else 1.0))
