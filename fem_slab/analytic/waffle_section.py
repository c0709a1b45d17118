"""The section of a waffle slab, split into a virtual plate and virtual beams after Ni Shaowen (1999).

Equation numbers are Ni's. Stiffnesses are those of the gross concrete, per width of slab.
"""

from dataclasses import dataclass

from fem_slab.structure import XY


@dataclass(frozen=True)
class Stiffnesses:
    """The waffle slab as an orthotropic plate, in N·m."""

    Dx: float
    Dy: float
    D1: float  # couples the two curvatures
    H: float  # the whole torsional term of the plate equation
    plate: float  # H* of the virtual isotropic plate


def stiffnesses(
    spacing: XY, width: XY, depths: XY, topping: float, modulus: float, poisson: float
) -> Stiffnesses:
    """Equations 3 to 6, and 18."""
    t, flange_modulus = topping, modulus / (1 - poisson**2)
    webs = [depth - t for depth in depths]
    topping_alone = flange_modulus * t**3 / 12
    bending, offsets = [], []
    for web, solidity in zip(webs, (width.x / spacing.x, width.y / spacing.y), strict=True):
        flange, rib, apart = flange_modulus * t, modulus * solidity * web, (t + web) / 2
        offset = apart * rib / (flange + rib)  # from the middle of the topping to the neutral axis
        bending.append(topping_alone + flange * offset**2 + rib * (web**2 / 12 + (apart - offset) ** 2))
        offsets.append(offset)
    plate = topping_alone + flange_modulus * t * offsets[0] * offsets[1]
    # The topping twists in both directions at once, so each has half of a thin strip's a·t³/3.
    torsion = sum(
        t**3 / 6 + _torsion_constant(wide, web) / pitch
        for wide, web, pitch in zip(width, webs, spacing, strict=True)
    )
    shear_modulus = modulus / (2 * (1 + poisson))
    coupling = poisson * plate
    return Stiffnesses(bending[0], bending[1], coupling, coupling + shear_modulus * torsion / 2, plate)


def _torsion_constant(width: float, depth: float) -> float:
    """J = α·b³·h of a rectangle, with the usual fit for α."""
    thin, wide = sorted((width, depth))
    return (1 / 3 - 0.21 * thin / wide * (1 - (thin / wide) ** 4 / 12)) * thin**3 * wide


def beam_shares(stiffness: Stiffnesses, moment: XY) -> XY:
    """β, the beams' share of each plastic moment. The plate has the rest.

    Equations 16 and 17 give the curvatures under both moments, and 13 and 14 the beams' moments at them:
    βx = (Dx − H*)·(Dy − D₁·My/Mx)/(Dx·Dy − D₁²), and likewise in y.
    """
    dx, dy, d1 = stiffness.Dx, stiffness.Dy, stiffness.D1

    def share(own: float, other: float, own_moment: float, other_moment: float) -> float:
        ratio = other_moment / own_moment if own_moment else 0.0
        return min(1.0, max(own - stiffness.plate, 0) * max(other - d1 * ratio, 0) / (dx * dy - d1**2))

    return XY(share(dx, dy, moment.x, moment.y), share(dy, dx, moment.y, moment.x))


def tee_moment(
    force: float, depth: float, fc: float, *, skin: float, widths: tuple[float, float]
) -> tuple[float, float]:
    """The plastic moment per width, and the depth of the compressed concrete, for bars at an effective depth.

    The concrete fills the first of `widths`, as a share of the slab's, down to `skin` from the compressed
    face, and the second below that. Steel beyond what puts the whole depth in compression adds nothing.
    """
    outer = min(skin, depth, force / (fc * widths[0]))
    inner = min(depth - outer, max(force / fc - outer * widths[0], 0) / widths[1])
    moment = fc * (widths[0] * outer * (depth - outer / 2) + widths[1] * inner * (depth - outer - inner / 2))
    return moment, outer + inner
