"""The critical shear crack theory: the wider a bending crack opens, the less shear it carries.

These are mean strengths, with no partial factor. Links follow the fib Model Code 2010.
"""

from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.en1992 import least_stress
from fem_slab.codes.rules import NEXT_TO_NO_STEEL, Cut, PunchingSection, Resistance, ShearRules
from fem_slab.structure import BarSteel, PlainConcrete

_BOND = 3.0  # MPa, of ribbed links: Model Code 2010, 7.3.5.3
_SYSTEM = 2.0  # ksys, for links of no special kind


@dataclass(frozen=True)
class CrackTheory(ShearRules):
    """Formulas are in N, mm and MPa."""

    concrete: PlainConcrete
    steel: BarSteel

    name = "critical shear crack theory"
    start = offset = beyond_links = 0.5
    longest = 3.0  # Model Code 2010, 7.3.5.2
    mechanical = True
    safe_share = 0.85  # about the 5 % fractile of the tests in docs/laboratory.md
    widens_slots = False
    least_near_share = 0.5  # Model Code 2010, 7.3.1

    @property
    def _aggregate(self) -> float:
        """dg. A crack runs through lightweight aggregate."""
        return 0.0 if self.concrete.is_lightweight else 1e3 * self.concrete.aggregate

    def crushing(self, cut: Cut) -> Resistance:
        """Model Code 2010, eq. 7.3-26 with struts at 45° and the largest kε."""
        fc = self.concrete.fc / 1e6
        terms = {"ηfc": min((30 / fc) ** (1 / 3), 1), "fc": fc, "d": 1e3 * cut.depth}
        value = 0.65 * terms["ηfc"] * self.concrete.fc * 0.9 * cut.depth / 2
        return Resistance(value, "Model Code 2010, crushing", "0.65·ηfc·fc·0.9·d/2", terms)

    def one_way(self, cut: Cut) -> Resistance:
        """Muttoni and Fernández Ruiz (2008). Above 60 MPa the crack runs through the aggregate."""
        fc, es, d = self.concrete.fc / 1e6, self.steel.E / 1e6, 1e3 * cut.depth
        dg = self._aggregate if fc <= 60 else 0.0
        area = np.maximum(1e3 * cut.stiff_area, 1e-12)
        stiffness = area / d * self.steel.E / self.concrete.modulus
        x = d * stiffness * (np.sqrt(1 + 2 / stiffness) - 1)
        strain = np.maximum(cut.moment / (area * es * (d - x / 3)) * (0.6 * d - x) / (d - x), 0)
        value = d * np.sqrt(fc) / (3 * (1 + 120 * strain * d / (16 + dg)))
        # With next to no tension steel the crack has no limit, and the code's least strength is what is left.
        least = d * least_stress(fc, d)
        value = np.where(
            cut.stiff_area > NEXT_TO_NO_STEEL * cut.depth, value, np.maximum(least, value * (cut.area > 0))
        )
        terms = {"d": d, "fc": fc, "ε": strain, "dg": dg}
        if np.any(cut.links):
            value = np.maximum(value, self._with_links(cut))
        return Resistance(1e3 * value, self.name, "d·√fc / (3·(1 + 120·ε·d/(16 + dg)))", terms)

    def _with_links(self, cut: Cut) -> Floats:
        """Model Code 2010, 7.3.3, level III, in N/mm.

        Links below the least ratio of 7.13.5.2 do not count.
        """
        fc, fy, z, shear = self.concrete.fc / 1e6, self.steel.fy / 1e6, 900 * cut.depth, cut.shear / 1e3
        strain = np.minimum(
            (cut.moment / z + shear) / (2e-3 * self.steel.E * np.maximum(cut.area, 1e-15)), 0.0025
        )
        cot = 1 / np.tan(np.radians(20 + 10_000 * strain))
        softening = np.minimum(1 / (1.2 + 55 * (strain + (strain + 0.002) * cot**2)), 0.65)
        crushing = softening * min((30 / fc) ** (1 / 3), 1) * fc * z * cot / (1 + cot**2)
        concrete = np.maximum(0.4 / (1 + 1500 * strain) * (1 - shear / crushing), 0) * min(fc**0.5, 8) * z
        counts = (cut.links >= 0.08 * fc**0.5 / fy) & (cut.area > 0)
        return np.asarray(counts * np.minimum(concrete + cut.links * z * fy * cot, crushing))

    def punching(self, cone: PunchingSection) -> list[Resistance]:
        """Muttoni (2008). A moment shortens the perimeter by ke, as in the Model Code's eq. 7.3-59."""
        fc = self.concrete.fc / 1e6
        fy = self.steel.fy / 1e6
        es = self.steel.E / 1e6
        dg = self._aggregate
        d, rs, diameter = 1e3 * cone.depth, 1e3 * cone.reach, np.sqrt(4 / np.pi * cone.perimeter.inside.area)
        ke = 1 / (1 + np.linalg.norm(cone.eccentricity, axis=1) / diameter)
        b0, rotation = 1e3 * ke * cone.perimeter.length, 1.5 * rs / d * fy / es * cone.of_bending**1.5
        concrete = 0.75 * b0 * d * fc**0.5 / (1 + 15 * rotation * d / (16 + dg))
        formula = "0.75·b0·d·√fc / (1 + 15·ψ·d/(16 + dg))"
        terms = {"b0": b0, "d": d, "fc": fc, "ψ": rotation, "dg": dg}
        if not cone.ratio:
            b0 = b0 + ke * 1.5 * d * np.pi * cone.perimeter.sides / 2  # at 2·d, for d/2
            vmin = least_stress(fc, d)
            terms = {"b0": b0, "d": d, "vmin": vmin}
            return [Resistance(vmin * b0 * d, "EN 1992-1-1 least strength", "vmin·b0·d", terms)]
        if not (area := 1e6 * cone.link_area(0.35 * cone.depth, cone.depth)):
            return [Resistance(concrete, self.name, formula, terms)]
        bond = _BOND / fy * cone.depth / cone.links.diameter if cone.links.diameter else 0.0
        stress = np.minimum(es * rotation / 6 * (1 + bond), fy)
        crushing = np.maximum(np.minimum(_SYSTEM * concrete, b0 * d * fc**0.5), concrete)
        return [
            Resistance(
                concrete + ke * area * stress,
                f"{self.name}, with links",
                f"{formula} + ke·Asw·σsw",
                terms | {"ke": ke, "Asw": area, "σsw": stress},
            ),
            Resistance(crushing, f"{self.name}, crushing at the face", f"2·{formula}, up to b0·d·√fc", terms),
        ]
