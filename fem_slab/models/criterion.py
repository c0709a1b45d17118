"""What a plate's sections can carry with no net force in their plane.

In bending that is Nielsen's criterion, −diag(m′x, m′y) ⪯ M ⪯ diag(mx, my). Heavy steel makes it too strong
in twisting, which compresses each face for the bars of both directions. The criterion is then the sum of
two smaller copies of Nielsen's, one of them flattened along mxy until the sum lies inside the sliced
section. That leaves the moment of every hinge as it was.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.models.slices import most_work
from fem_slab.section.capacities import hand_moments
from fem_slab.section.layered import LayeredSection, layered_sections
from fem_slab.section.plastic import plastic_moments
from fem_slab.solvers.problem import Blocks, Kind, Limits
from fem_slab.structure import Part

# The slices' strength is known to this share, which is the gap that they are solved to.
_SLICES_GAP = 1e-3
_ZOOMS, _NEAREST = 3, 12
_AROUND = np.array([[-1, -1], [-1, 0], [-1, 1], [0, -1], [0, 1], [1, -1], [1, 0], [1, 1]])


@dataclass(frozen=True, eq=False)
class Criterion:
    """The strengths of each part of a plan."""

    moments: Floats  # (parts, bottom and top, x and y), N·m/m
    shear: Floats | None = None  # (parts,), N/m. A thin plate has no limit.
    flattened: Floats | None = None  # (parts, 2): the flattened copy's share, and the mxy that it keeps
    neutral_axis: Floats | None = None  # shaped like the moments: its depth below the compressed face, in m

    @classmethod
    def of(cls, parts: tuple[Part, ...], shear_reduction: float = 1.0) -> "Criterion":
        """The given moments, or those of strain compatibility as far as the three layers allow them."""
        if not parts[0].materials:
            return cls.by_hand(parts)
        rows = []
        for part in parts:
            (section,) = layered_sections((part,), shear_reduction)
            moments, axis = plastic_moments(part, section)
            rows.append((moments, section.shear_strength, _flattening(section, moments), axis))
        moments, shear, flattened, axis = map(np.array, zip(*rows, strict=True))
        return cls(moments, shear, flattened if flattened[:, 0].any() else None, axis)

    @classmethod
    def by_hand(cls, parts: tuple[Part, ...], shear_reduction: float = 1.0) -> "Criterion":
        """The thin plate with the hand method's moments, which no reduction of shear strength touches."""
        return cls(np.reshape([hand_moments(part) for part in parts], (-1, 2, 2)))

    def thin(self) -> "Criterion":
        """Nielsen's criterion with the same moments, and no limit on shear."""
        return replace(self, shear=None, flattened=None)

    @cached_property
    def centre(self) -> Floats:
        """(parts, 3): the mx, my and mxy in the middle of the criterion."""
        return np.pad(np.diff(-self.moments, axis=1)[:, 0] / 2, [(0, 0), (0, 1)])

    @cached_property
    def reach(self) -> Floats:
        """(parts, 3): how far Nielsen's criterion reaches from its centre along each of them."""
        half = self.moments.sum(axis=1) / 2
        return np.column_stack([half, np.sqrt(half.prod(axis=1))])

    @cached_property
    def _copies(self) -> Floats:
        """(parts, copies, 3): the reach of each copy."""
        if self.flattened is None:
            return self.reach[:, None]
        share, kept = self.flattened.T
        sizes = np.array([[1 - share] * 3, [share, share, share * kept]]).transpose(2, 0, 1)
        return np.asarray(sizes * self.reach[:, None])

    def limits(self, part: Indices) -> Limits:
        """The solver's limits on mx, my and mxy in these parts."""
        return Limits(part, self.centre, (Blocks(Kind.PRINCIPAL, self._copies[..., None] * np.eye(3)),))

    def hinge_moments(self, part: Indices, normals: Floats) -> Floats:
        """(sagging and hogging, hinges): Johansen's moments across (hinges, 2) normals."""
        return np.asarray(np.einsum("hfa,ha->fh", self.moments[part], normals**2))

    def dissipation(self, part: Indices, curvatures: Floats) -> Floats:
        """The most work that moments can do on (len(part), ..., 3) values of κx, κy and 2κxy."""
        flat = curvatures.reshape(len(part), -1, 3)
        x, y, twist = np.moveaxis(flat[:, :, None] * self._copies[part, None], -1, 0)
        most = np.maximum(np.abs(x + y), np.hypot(x - y, twist)).sum(axis=2)
        return np.reshape(most + np.sum(flat * self.centre[part, None], axis=2), curvatures.shape[:-1])


def _flattening(section: LayeredSection, moments: Floats) -> tuple[float, float]:
    """The share and the kept twisting strength of the largest criterion that fits inside the slices.

    One convex set lies inside another if it does less work on every curvature. Only saddles need be tried,
    since the slices resist any other as their hinges do.
    """
    if section.is_light or not moments.all():
        return 0.0, 1.0
    nielsen, step = Criterion(moments[None]), np.array([0.225, np.pi / 8])
    new = (np.mgrid[-4:5, 1:8].T * step).reshape(-1, 2)  # the mean curvature, and the turn of the rest
    tried, allowed = np.zeros((0, 2)), np.zeros(0)
    for _ in range(_ZOOMS):
        mean, turn = new.T
        # On each of these, Nielsen's criterion does unit work beyond that of its centre.
        saddles = np.column_stack([(mean + np.cos(turn)) / 2, (mean - np.cos(turn)) / 2, np.sin(turn)])
        saddles /= nielsen.reach
        work = most_work(section, saddles, _SLICES_GAP / 10) - saddles @ nielsen.centre[0]
        tried, allowed = np.vstack([tried, new]), np.append(allowed, work * (1 + _SLICES_GAP))
        share, kept, room = _largest_inside(tried, allowed)
        # Look more closely round the saddles on which the two sets come nearest.
        step, nearest = step / 2, tried[np.argsort(room)[:_NEAREST], None]
        new = np.unique((nearest + step * _AROUND).reshape(-1, 2), axis=0)
        new = new[np.abs(new[:, 0]) < 1]
    return (0.0, 1.0) if allowed.min() >= 1 else (share, kept)


def _largest_inside(saddles: Floats, allowed: Floats) -> tuple[float, float, Floats]:
    """The share and the kept twisting that do the most work within these limits, and the room left."""
    mean, along, twist = np.abs([saddles[:, 0], np.cos(saddles[:, 1]), np.sin(saddles[:, 1])])
    shares = np.linspace(0, 1, 501)[1:, None]
    left, untwisted = 1 + (allowed - 1) / shares, np.maximum(mean, along)
    kept = (np.sqrt(np.maximum(left**2 - along**2, 0)) / twist).min(axis=1, keepdims=True).clip(max=1)
    work = 1 - shares + shares * np.maximum(mean, np.hypot(along, kept * twist))
    best = np.where((left >= untwisted).all(axis=1), work.mean(axis=1), shares[:, 0] - 1).argmax()
    return float(shares[best, 0]), float(kept[best, 0]), allowed - work[best]
