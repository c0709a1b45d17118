"""A section's four plastic moments by strain compatibility."""

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.section.capacities import kept
from fem_slab.section.layered import LayeredSection
from fem_slab.structure import BarSteel, Part

CRUSHING_STRAIN = 0.0035  # EN 1992-1-1, table 3.1
BLOCK = 0.8
"""The depth of the stress block over that of the neutral axis (EN 1992-1-1, eq. 3.19)."""


def plastic_moments(part: Part, layered: LayeredSection | None) -> tuple[Floats, Floats]:
    """The moments in N·m/m and the depths of their neutral axes in m, each (bottom and top, x and y).

    With `other_face`, the bars of the face that is not stretched work too, at whatever strain they have.
    No moment exceeds that of any `layered` section, whose strength a shear reduction lowers.
    """
    assert part.thickness
    found = np.zeros((2, 2, 2))
    for face, (own, other) in enumerate(((part.bottom, part.top), (part.top, part.bottom))):
        # Bars that do not cross squarely share their compression zone.
        pull = (own.directions.T * own.area) @ own.directions
        fc = part.concrete.fc * max(own.area) / (np.linalg.eigvalsh(pull)[1] or 1.0) or part.concrete.fc
        helping, axes = part.other_face * np.array(other.area), np.array(other.axis)
        if any(helping) and any(own.area) and own.angle != other.angle:
            # The other face's bars then help only by what they have in every direction.
            least = np.linalg.eigvalsh((other.directions.T * helping) @ other.directions)[0]
            helping, axes = (
                np.full(2, max(least, 0) / (1 + abs(own.directions[0] @ own.directions[1]))),
                np.full(2, axes.min()),
            )
        for direction in range(2):
            areas = np.array([own.area[direction], helping[direction]])
            depths = np.array([part.thickness - own.axis[direction], axes[direction]])
            found[:, face, direction] = ultimate_moment(areas, depths, fc, part.steel)
            found[0, face, direction] *= kept(part, areas[0], depths[0])
    return np.minimum(found[0], layered.hinge_moments(np.eye(2)) if layered else np.inf), found[1]


def ultimate_moment(areas: Floats, depths: Floats, fc: float, steel: BarSteel) -> tuple[float, float]:
    """The moment and the neutral axis's depth x when the concrete crushes, with elastic–plastic bars.

    The bars' `areas` are in m²/m, at these `depths` below the compressed face.
    """
    from scipy.optimize import brentq  # which a hand calculation should not wait for

    if not (areas * depths).any():
        return 0.0, 0.0

    def pull(x: float) -> Floats:
        return np.asarray(areas * np.clip(steel.E * CRUSHING_STRAIN * (depths / x - 1), -steel.fy, steel.fy))

    x = brentq(lambda x: pull(x).sum() - BLOCK * x * fc, 1e-100, depths.max(), xtol=1e-100, rtol=1e-12)
    return float(pull(x) @ (depths - BLOCK * x / 2)), float(x)
