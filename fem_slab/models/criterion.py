"""What a plate's sections can carry with no net force in their plane.

In bending that is Nielsen's criterion, −M′ ⪯ M ⪯ M⁺, where each face's tensor is Σ m·e⊗e over the directions
e of its bars. Heavy steel makes it too strong
in twisting, which compresses each face for the bars of both directions. The criterion is then the sum of
two smaller copies of Nielsen's, one of them flattened along mxy until the sum lies inside the sliced
section. That leaves the moment of every hinge as it was.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.models.slices import most_work
from fem_slab.section.capacities import hand_moments
from fem_slab.section.layered import LayeredSection, layered_sections
from fem_slab.section.plastic import plastic_moments
from fem_slab.solvers.problem import Blocks, Kind, Limits
from fem_slab.structure import Part
from fem_slab.structure.sections import squared

# The slices' strength is known to this share, which is the gap that they are solved to.
_SLICES_GAP = 1e-3
_ZOOMS, _NEAREST = 3, 12
_NOWHERE = shapely.Polygon()
_AROUND = np.array([[-1, -1], [-1, 0], [-1, 1], [0, -1], [0, 1], [1, -1], [1, 0], [1, 1]])


@dataclass(frozen=True, eq=False)
class Criterion:
    """The strengths of each part of a plan."""

    moments: Floats  # (parts, bottom and top, x and y), N·m/m
    shear: Floats | None = None  # (parts,), N/m. A thin plate has no limit.
    flattened: Floats | None = None  # (parts, 2): the flattened copy's share, and the mxy that it keeps
    neutral_axis: Floats | None = None  # shaped like the moments: its depth below the compressed face, in m
    directions: Floats = field(default_factory=lambda: np.eye(2))  # of the bars: to (parts, faces, sets, 2)

    @classmethod
    def of(cls, parts: tuple[Part, ...], shear_reduction: float = 1.0) -> "Criterion":
        """The given moments, or those of strain compatibility as far as the three layers allow them."""
        if not parts[0].materials:
            return cls.by_hand(parts)
        rows = [_strengths(replace(part, region=_NOWHERE, zone=None), shear_reduction) for part in parts]
        moments, shear, flattened, axis, directions = map(np.array, zip(*rows, strict=True))
        return cls(moments, shear, flattened if flattened[:, 0].any() else None, axis, directions)

    @classmethod
    def by_hand(cls, parts: tuple[Part, ...], shear_reduction: float = 1.0) -> "Criterion":
        """The thin plate with the hand method's moments, which no reduction of shear strength touches."""
        moments = np.reshape([hand_moments(part) for part in parts], (-1, 2, 2))
        return cls(moments, directions=np.array([part.directions for part in parts]))

    def thin(self) -> "Criterion":
        """Nielsen's criterion with the same moments, and no limit on shear."""
        return replace(self, shear=None, flattened=None)

    @cached_property
    def bars(self) -> Floats:
        """(parts, bottom and top, sets, 2): the directions."""
        return np.broadcast_to(self.directions, (*self.moments.shape, 2))

    @cached_property
    def tensors(self) -> Floats:
        """(parts, bottom and top, 3): the xx, yy and xy of each face's strength."""
        return np.asarray(np.sum(self.moments[..., None] * squared(self.bars), axis=2))

    @cached_property
    def centre(self) -> Floats:
        """(parts, 3): the mx, my and mxy in the middle of the criterion."""
        return np.asarray(self.tensors[:, 0] - self.tensors[:, 1]) / 2

    @cached_property
    def _factors(self) -> tuple[Floats, Floats]:
        """(parts, 2, 2) twice: the stronger face's bars as columns, and a lower triangle in their terms."""
        axes = self.bars[np.arange(len(self.bars)), self.moments.sum(axis=2).argmax(axis=1)].mT
        local = self.bars @ np.linalg.inv(axes).mT[:, None]
        local[np.abs(local) < 1e-12] = 0
        return axes, _triangle(np.sum(self.moments[..., None] * squared(local), axis=(1, 2)) / 2)

    @cached_property
    def frame(self) -> Floats:
        """(parts, 2, 2): L, such that M is the centre + L·X·Lᵀ for any X with eigenvalues from −1 to 1."""
        return np.asarray(self._factors[0] @ self._factors[1])

    @cached_property
    def one_way(self) -> Flags:
        """(parts,): those whose bars all run the same way."""
        return np.asarray(self._factors[1].diagonal(axis1=1, axis2=2).prod(axis=1) == 0)

    @cached_property
    def maps(self) -> Floats:
        """(parts, copies, 3, 3): what takes each copy's X to its moments."""
        whole = congruence(self.frame)[:, None]
        if self.flattened is None:
            return whole
        share, kept = self.flattened.T
        sizes = np.array([[1 - share] * 3, [share, share, share * kept]]).transpose(2, 0, 1)
        return np.asarray(whole * sizes[:, :, None])

    @cached_property
    def inscribed(self) -> Floats:
        """(parts,): what Nielsen's criterion must shrink by about its centre, to lie inside this one."""
        if self.flattened is None:
            return np.ones(len(self.moments))
        share, kept = self.flattened.T
        return np.asarray(1 - share * (1 - kept))

    def limits(self, part: Indices) -> Limits:
        """The solver's limits on mx, my and mxy in these parts."""
        return Limits(part, self.centre, (Blocks(Kind.PRINCIPAL, self.maps),))

    def hinge_moments(self, part: Indices, normals: Floats) -> Floats:
        """(sagging and hogging, hinges): Johansen's moments across (hinges, 2) normals."""
        cosines = np.einsum("hfai,hi->hfa", self.bars[part], normals)
        return np.asarray(np.einsum("hfa,hfa->fh", self.moments[part], cosines**2))

    def span_along(self, part: Indices, tangents: Floats, rounding: float) -> Floats:
        """How far a moment t⊗t can vary inside the criterion. Below `rounding`, an angle's square is zero."""
        axes, triangle = (each[part] for each in self._factors)
        along, across = np.linalg.solve(axes, tangents[..., None])[..., 0].T
        first = (along**2 > rounding) * along / np.maximum(triangle[:, 0, 0], 1e-100)
        across = across - triangle[:, 1, 0] * first
        second = (across**2 > rounding) * across / np.maximum(triangle[:, 1, 1], 1e-100)
        return np.asarray(2 / np.maximum(first**2 + second**2, 1e-300))

    def dissipation(self, part: Indices, curvatures: Floats) -> Floats:
        """The most work that moments can do on (len(part), ..., 3) values of κx, κy and 2κxy."""
        flat = curvatures.reshape(len(part), -1, 3)
        x, y, twist = np.moveaxis(flat[:, None] @ self.maps[part], -1, 0)
        most = np.maximum(np.abs(x + y), np.hypot(x - y, twist)).sum(axis=1)
        return np.reshape(most + np.sum(flat * self.centre[part, None], axis=2), curvatures.shape[:-1])


@lru_cache(maxsize=256)
def _strengths(part: Part, shear_reduction: float) -> tuple[Any, ...]:
    """A row of a criterion. Every mesh asks again, and a floor's zones share a few sections."""
    (section,) = layered_sections((part,), shear_reduction)
    moments, axis = plastic_moments(part, section)
    return moments, section.shear_strength, _flattening(section, moments), axis, part.directions


def thin_criterion(parts: tuple[Part, ...], shear_reduction: float = 1.0) -> Criterion:
    """The layered section's in bending and twisting, with no limit on shear."""
    return replace(Criterion.of(parts), shear=None)


def code_criterion(parts: tuple[Part, ...], shear_reduction: float = 1.0) -> Criterion:
    """The same with the moments of a code's stress block. The code's own clauses then limit the shear."""
    thin = thin_criterion(parts)
    if not parts[0].materials:
        return thin
    return replace(thin, moments=np.array([plastic_moments(part, None)[0] for part in parts]))


def congruence(frames: Floats) -> Floats:
    """(..., 3, 3): X ↦ L·X·Lᵀ on xx, yy and xy, for (..., 2, 2) frames L."""
    first, second = frames[..., 0], frames[..., 1]
    mixed = first[..., [0, 1, 0]] * second[..., [0, 1, 1]] + second[..., [0, 1, 0]] * first[..., [0, 1, 1]]
    return np.stack([squared(first), squared(second), mixed], axis=-1)


def nielsen(sagging: Floats, hogging: Floats) -> tuple[Floats, Floats]:
    """The centres and the maps of the criterion between two faces' (sections, 3) tensors."""
    return (sagging - hogging) / 2, congruence(_triangle((sagging + hogging) / 2))


def _triangle(tensors: Floats) -> Floats:
    """Cholesky's factors of (sections, 3) tensors, which may be singular."""
    xx, yy, xy = tensors.T
    below = xy / np.sqrt(np.maximum(xx, 1e-300))
    left = yy - below**2
    return np.array([[np.sqrt(xx), 0 * xx], [below, np.sqrt(left * (left > 1e-14 * yy))]]).transpose(2, 0, 1)


def _flattening(section: LayeredSection, moments: Floats) -> tuple[float, float]:
    """The share and the kept twisting strength of the largest criterion that fits inside the slices.

    One convex set lies inside another if it does less work on every curvature. Only saddles need be tried,
    since the slices resist any other as their hinges do.
    """
    if section.is_light or not moments.all():
        return 0.0, 1.0
    plain, step = Criterion(moments[None]), np.array([0.225, np.pi / 8])
    new = (np.mgrid[-4:5, 1:8].T * step).reshape(-1, 2)  # the mean curvature, and the turn of the rest
    tried, allowed = np.zeros((0, 2)), np.zeros(0)
    for _ in range(_ZOOMS):
        mean, turn = new.T
        # On each of these, Nielsen's criterion does unit work beyond that of its centre.
        saddles = np.column_stack([(mean + np.cos(turn)) / 2, (mean - np.cos(turn)) / 2, np.sin(turn)])
        saddles /= plain.maps[0, 0].diagonal()
        work = most_work(section, saddles, _SLICES_GAP / 10) - saddles @ plain.centre[0]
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
