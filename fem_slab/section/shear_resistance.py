"""The shear that two codes allow in a slab without stirrups. Arguments are in SI, and results in N/m.

The case's `ft` serves as GB 50010's design strength. Its `fc` serves as EN 1992-1-1's fck, with γc = 1.5,
which errs low if the user has already divided `fc` by a partial factor.
"""

import math

from fem_slab.structure import Part


def gb50010(ft: float, depth: float) -> float:
    """Clause 6.3.3: V = 0.7·βh·ft·d, with βh = (0.8 m/d)^¼ for d from 0.8 m to 2 m."""
    return float(0.7 * (0.8 / min(max(depth, 0.8), 2.0)) ** 0.25 * ft * depth)


def gb50010_punching(ft: float, depth: float, perimeter: float, aspect: float, sides: float) -> float:
    """Clause 6.5.1, on the perimeter u at d/2: 0.7·βh·η·ft·d.

    η is the smaller of 0.4 + 1.2/βs and 0.5 + αs·d/(4u). βs is the loaded area's `aspect`, from 2 to 4,
    and αs is ten times the number of its `sides` that face the slab.
    """
    size_effect = 1 - 0.1 * (min(max(depth, 0.8), 2.0) - 0.8) / 1.2
    eta = min(0.4 + 1.2 / min(max(aspect, 2), 4), 0.5 + 10 * sides * depth / (4 * perimeter))
    return 0.7 * size_effect * eta * ft * depth


def en1992(fc: float, depth: float, ratio: float) -> float:
    """Equations 6.2 and 6.47: max(0.12·k·(100·ρ·fck)^⅓, 0.035·k^1.5·√fck)·d, in MPa.

    k = 1 + √(0.2 m/d) is at most 2, and ρ, the tension steel over d, counts up to 2 %.
    """
    fck, k = fc / 1e6, min(1 + math.sqrt(0.2 / depth), 2)
    stress = max(0.12 * k * (100 * min(ratio, 0.02) * fck) ** (1 / 3), 0.035 * k**1.5 * math.sqrt(fck))
    return float(1e6 * stress * depth)


def tension_steel(part: Part, normal: tuple[float, float], *, hogging: bool) -> tuple[float, float]:
    """The effective depth d and the ratio As/d of the tension face's bars across a unit normal.

    A face without bars takes the other face's depth, and a slab without any takes 0.9 of its thickness.
    """
    assert part.thickness
    face, other = (part.top, part.bottom) if hogging else (part.bottom, part.top)
    for bars in (face, other):
        areas = [
            area * float(cosine) ** 2
            for area, cosine in zip(bars.area, bars.directions @ normal, strict=True)
        ]
        if sum(areas):
            depth = part.thickness - (areas[0] * bars.axis.x + areas[1] * bars.axis.y) / sum(areas)
            return depth, sum(areas) / depth if bars is face else 0.0
    return 0.9 * part.thickness, 0.0
