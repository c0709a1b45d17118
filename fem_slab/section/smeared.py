"""A section's strengths level by level, for the solid."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from fem_slab.arrays import Floats, Indices
from fem_slab.section.equivalent import layers
from fem_slab.structure import Part


@dataclass(frozen=True)
class SmearedSection:
    """One row for each level from the top. Levels below the part's soffit have no bars."""

    layer: Indices  # (levels,): 0 bottom, 1 core, 2 top
    crushing: Floats  # (levels,), Pa, the matrix's strength in plane stress
    friction: Floats  # (levels,), k = tan²(45° + φ/2)
    bars: Floats  # (levels, x and y), Pa, r·fy


def smeared_section(part: Part, depths: Floats, shear_reduction: float = 1.0) -> SmearedSection:
    """The strengths between each of the `depths` below the top face and the next."""
    assert part.thickness
    _, core, top = stack = layers(part, shear_reduction)
    middles = (depths[1:] + depths[:-1]) / 2
    layer = 2 - np.searchsorted([top.thickness, top.thickness + core.thickness], middles)
    crushing, shear = np.array([(each.crushing_strength, each.shear_strength) for each in stack])[layer].T
    inside = depths[: np.count_nonzero(middles < part.thickness) + 1]
    bars = np.zeros((len(middles), 2))
    for face, planes in ((part.top, inside), (part.bottom, part.thickness - inside)):
        for direction, (area, axis) in enumerate(zip(face.area, face.axis, strict=True)):
            if area:
                bars[: len(inside) - 1, direction] += (
                    part.steel.fy * area * _spread(planes, axis) / np.diff(inside)
                )
    # In pure shear Mohr–Coulomb gives f/(1 + k). So this k is tan²(45° + φ/2), unless the mixture's
    # compressive strength has capped f, and the shear strength is the plate's c·cos φ either way.
    return SmearedSection(layer, crushing, np.maximum(crushing / shear - 1, 1.0), bars)


def _spread(planes: Floats, axis: float) -> Floats:
    """Each level's share of some bars, given the planes' distances from their face.

    The bars fill a band twice as deep as their axis. Where its border is not on a plane, as when x and y
    have different axes, the shares are tilted until their centroid is on the axis and the lever arm is right.
    """
    middles = (planes[1:] + planes[:-1]) / 2
    overlap = np.abs(np.diff(np.clip(planes, 2 * axis - planes.max(), 2 * axis)))
    arms = middles / axis - 1
    if abs(overlap @ arms) < 1e-6 * overlap.sum():
        return np.where(overlap > 1e-6 * axis, overlap / overlap.sum(), 0.0)
    for beyond in (arms > 0, arms < 0):
        if beyond.any() and not overlap[beyond].any():
            overlap[np.where(beyond, np.abs(arms), np.inf).argmin()] = axis / 100
    used = overlap > 0

    def shares(tilt: float) -> Floats:
        weights = np.zeros_like(overlap)
        weights[used] = overlap[used] * np.exp(tilt * arms[used] - (tilt * arms[used]).max())
        return np.asarray(weights / weights.sum())

    if (shares(-200) @ arms) * (shares(200) @ arms) > 0:  # The axis is nearer a face than any level's middle.
        return np.eye(len(arms))[np.abs(arms).argmin()]
    return shares(brentq(lambda tilt: shares(tilt) @ arms, -200, 200))
