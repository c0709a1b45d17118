"""The three layers of a slab and their equivalent materials, with the bars smeared.

Equation numbers are those of the strength-reduction paper (see docs/theory.md).
"""

import math
from dataclasses import dataclass

from fem_slab.records import Record
from fem_slab.structure import NONE, XY, BarSteel, Face, Part, PlainConcrete


@dataclass(frozen=True)
class Layer(Record):
    """One homogeneous layer, in SI."""

    _keys = "name thickness density E poisson cohesion tan_phi fc ft"

    name: str
    thickness: float
    density: float
    E: float
    poisson: float
    cohesion: float
    tan_phi: float
    fc: float
    ft: float
    """The weaker direction's r·fy in a reinforced layer, and the concrete's own in a plain one."""
    ratio: XY
    """r, the bar area over the layer's own thickness."""

    @property
    def reinforced(self) -> bool:
        """Whether the layer holds bars."""
        return any(self.ratio)

    @property
    def crushing_strength(self) -> float:
        """The matrix's strength in plane stress: 2c·tan(45° + φ/2), or `fc` if that is lower."""
        return min(2 * self.cohesion * (self.tan_phi + math.hypot(1, self.tan_phi)), self.fc)

    @property
    def shear_strength(self) -> float:
        """The matrix's strength in pure transverse shear, c·cos φ."""
        return self.cohesion / math.hypot(1, self.tan_phi)


def mohr_coulomb(fc: float, ft: float) -> tuple[float, float]:
    """Eq. 13, the tangent to both Mohr circles: c = √(fc·ft)/2 and tan φ = (fc − ft)/(2√(fc·ft))."""
    root = math.sqrt(fc * ft)
    return root / 2, (fc - ft) / (2 * root)


def shear_gain(ratio: float, concrete: PlainConcrete, steel: BarSteel) -> float:
    """Eq. 17: bars multiply both c and tan φ by 1 + (Gs/Gc − 1)·r, with Gc = 0.4·Ec."""
    return 1 + (steel.E / (2 * (1 + steel.poisson)) / (0.4 * concrete.modulus) - 1) * ratio


def ratio_for_shear_gain(gain: float, concrete: PlainConcrete, steel: BarSteel) -> float:
    """Eq. 20: equation 17 solved for r, and 0 where plain concrete is enough."""
    slope = shear_gain(1, concrete, steel) - 1
    return max(0.0, (gain - 1) / slope) if slope > 0 else 0.0


def mixture(ratio: float, concrete: float, steel: float) -> float:
    """Eq. 24, for density, E and the compressive strength: (1 − r)·concrete + r·steel."""
    # Twelve digits drop the noise of the product, so that a value on a half is printed rounded up.
    return float(f"{(1 - ratio) * concrete + ratio * steel:.12g}")


def layers(part: Part, shear_reduction: float = 1.0) -> tuple[Layer, Layer, Layer]:
    """The bottom layer, the core and the top layer of a part. The core may have no thickness.

    `shear_reduction` is Fs, which divides c and tan φ of the reinforced layers (eq. 19).
    """
    concrete, steel = part.concrete, part.steel
    cohesion, tan_phi = mohr_coulomb(concrete.fc, concrete.tensile_strength)

    def layer(name: str, depth: float, area: XY) -> Layer:
        ratio = XY(area.x / depth, area.y / depth) if any(area) else NONE
        least, mean = min(ratio), sum(ratio) / 2
        gain = shear_gain(least, concrete, steel) / shear_reduction if any(area) else 1.0
        return Layer(
            name=name,
            thickness=depth,
            density=mixture(mean, concrete.density, steel.density),
            E=mixture(mean, concrete.modulus, steel.E),
            poisson=concrete.poisson,
            cohesion=gain * cohesion,
            tan_phi=gain * tan_phi,
            fc=mixture(least, concrete.fc, steel.fy),
            ft=min(r for r in ratio if r) * steel.fy if any(area) else concrete.tensile_strength,  # eq. 18
            ratio=ratio,
        )

    bottom, core, top = layer_thicknesses(part)
    return (
        layer("bottom", bottom, part.bottom.area),
        layer("core", core, NONE),
        layer("top", top, part.top.area),
    )


def layer_thicknesses(part: Part) -> tuple[float, float, float]:
    """Those of the bottom layer, the core and the top layer. A bare face takes the other face's."""
    assert part.thickness
    own = [min(_twice_the_axis(face), part.thickness / 2) for face in (part.bottom, part.top)]
    bottom, top = (depth or max(own) or part.thickness / 4 for depth in own)
    return bottom, max(part.thickness - bottom - top, 0.0), top


def _twice_the_axis(face: Face) -> float:
    axes = [axis for axis, area in zip(face.axis, face.area, strict=True) if area]
    return 2 * sum(axes) / len(axes) if axes else 0.0
