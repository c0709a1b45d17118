"""Elastic sections in layers, with no net force in their plane: whole, or with no tension in the concrete.

Strains are εx, εy and γxy at mid-depth, followed by κx, κy and 2κxy. Depths are measured down from there.
Each set of bars works along its own direction, so twisting and skew bars need no rule of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.structure import Part
from fem_slab.structure.sections import squared

_DEPTHS, _WEIGHTS = np.polynomial.legendre.leggauss(12)  # They crowd toward the faces, as the stress does.
# A crack that no bar crosses is held by so much steel, over the thickness, which makes it a soft hinge.
_TRACE = 2e-4
_CRACKED_CONCRETE = 1e-5  # of its modulus, so that no matrix is singular
_ROUNDS, _SETTLED = 12, 2e-3


class Flexibility(NamedTuple):
    """κ = compliance·M + shrinking."""

    compliance: Floats  # (sections, 3, 3)
    shrinking: Floats  # (sections, 3)


@dataclass(frozen=True, eq=False)
class Layered:
    """Some sections. The sets of bars are the bottom's two and then the top's."""

    thickness: Floats  # (sections,)
    modulus: Floats  # the concrete's, less any creep
    shrinkage: Floats
    steel_modulus: Floats
    areas: Floats  # (sections, 4)
    levels: Floats  # (sections, 4)
    diameters: Floats  # (sections, 4)
    directions: Floats  # (sections, 4, 2)

    @classmethod
    def of(cls, parts: Sequence[Part], moduli: Floats, shrinkage: Floats, steel_modulus: float) -> "Layered":
        """One for each part. A set without bars lies a tenth of the thickness from its face."""
        thickness = np.array([part.thickness for part in parts])
        areas = np.array([(*part.bottom.area, *part.top.area) for part in parts])
        axes = np.array([(*part.bottom.axis, *part.top.axis) for part in parts])
        axes = np.where(areas > 0, axes, thickness[:, None] / 10)
        return cls(
            thickness=thickness,
            modulus=moduli,
            shrinkage=shrinkage,
            steel_modulus=np.full(len(parts), steel_modulus),
            areas=areas,
            levels=(thickness[:, None] / 2 - axes) * [1, 1, -1, -1],
            diameters=np.array([(*part.bottom.diameter, *part.top.diameter) for part in parts]),
            directions=np.array([part.directions.reshape(4, 2) for part in parts]),
        )

    def chosen(self, which: Indices | Flags) -> "Layered":
        """Some of them, which may repeat."""
        return Layered(*(getattr(self, field.name)[which] for field in fields(self)))

    def without_bars(self) -> "Layered":
        """The plain concrete."""
        return replace(self, areas=0 * self.areas)

    @cached_property
    def depths(self) -> Floats:
        """(sections, 4): the effective depth of each set."""
        return np.asarray(self.thickness[:, None] / 2 + self.levels * [1, 1, -1, -1])

    @cached_property
    def along_bars(self) -> Floats:
        """(sections, 4, 6): what takes the strains to that of each set."""
        along = squared(self.directions)
        return np.concatenate([along, self.levels[..., None] * along], axis=2)

    def across(self, normals: Floats, is_sagging: Flags) -> tuple[Floats, Floats, Floats]:
        """For (sections, 2) normals: the stretched face's Σ As·cos² and its depth, and the other's sum."""
        areas = self.areas * np.einsum("sbi,si->sb", self.directions, normals) ** 2
        is_stretched = is_sagging[:, None] == np.array([True, True, False, False])
        weights = (areas + 1e-15) * is_stretched
        depth = np.sum(weights * self.depths, axis=1) / weights.sum(axis=1)
        return np.sum(areas * is_stretched, axis=1), depth, np.sum(areas * ~is_stretched, axis=1)

    def heaviest(self, is_sagging: Flags) -> Floats:
        """The area of the stretched face's heavier set."""
        bottom, top = self.areas.reshape(-1, 2, 2).max(axis=2).T
        return np.where(is_sagging, bottom, top)

    def whole(self, poisson: float) -> Flexibility:
        """Uncracked. The bars take the place of concrete."""
        law = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]]) / (1 - poisson**2)
        stiffness = np.zeros((len(self.thickness), 6, 6))
        stiffness[:, :3, :3] = (self.modulus * self.thickness)[:, None, None] * law
        stiffness[:, 3:, 3:] = (self.modulus * self.thickness**3 / 12)[:, None, None] * law
        stiffness += self._of_bars((self.steel_modulus - self.modulus)[:, None] * self.areas)
        return self._flexibility(np.linalg.inv(stiffness))

    def cracked(self, moments: Floats, start: Floats | None = None) -> tuple[Flexibility, Floats]:
        """Under (sections, 3) moments, and the (sections, 6) strains then, which may `start` from others.

        The stresses are in proportion to the strains, so the tangent is the secant too.
        """
        strains = np.hstack([np.zeros_like(moments), moments * [1, 1, 2]])
        if start is not None:
            strains = np.where(start.any(axis=1, keepdims=True), start, strains)
        stiffness = self._cracked_stiffness(strains)
        inverse = np.empty_like(stiffness)
        energy = np.zeros(len(moments))
        open_ones = np.arange(len(moments))
        for number in range(_ROUNDS):
            inverse[open_ones] = np.linalg.inv(stiffness[open_ones])
            strains[open_ones] = np.einsum("sij,sj->si", inverse[open_ones, :, 3:], moments[open_ones])
            before = energy[open_ones]
            energy[open_ones] = np.sum(strains[open_ones, 3:] * moments[open_ones], axis=1)
            open_ones = open_ones[np.abs(energy[open_ones] - before) > _SETTLED * before]
            if not len(open_ones):
                break
            # A layer on the neutral axis may crack and close by turns, unless the later rounds are damped.
            share = 1.0 if number < _ROUNDS // 2 else 0.5
            new = self.chosen(open_ones)._cracked_stiffness(strains[open_ones])
            stiffness[open_ones] += share * (new - stiffness[open_ones])
        return self._flexibility(inverse), strains

    def _cracked_stiffness(self, strains: Floats) -> Floats:
        """(sections, 6, 6). The concrete is elastic along each principal strain that shortens it."""
        depths = np.outer(self.thickness / 2, _DEPTHS)
        x, y, shear = (strains[:, None, axis] + depths * strains[:, None, 3 + axis] for axis in range(3))
        mean = (x + y) / 2
        radius = np.maximum(np.hypot(x - y, shear) / 2, 1e-300)
        cos = (x - y) / 2 / radius
        sin = shear / 2 / radius
        is_compressed = mean + radius <= 0
        is_strut = (mean < radius) & ~is_compressed
        strut = np.stack([1 - cos, 1 + cos, -sin], axis=2) / 2
        # The strut turns with the strains, which gives it a stiffness in shear.
        turning = np.stack([-sin, sin, cos], axis=2)
        in_shear = np.where(is_strut, radius - mean, 0) / np.where(is_strut, 4 * radius, 1)
        stiffness = np.empty((len(strains), 6, 6))
        layers = np.outer(self.modulus * self.thickness / 2, _WEIGHTS)
        for power, (row, column) in enumerate([(0, 0), (0, 3), (3, 3)]):
            weights = layers * depths**power
            block = (strut * (weights * is_strut)[..., None]).mT @ strut
            block += (turning * (weights * in_shear)[..., None]).mT @ turning
            whole = np.sum(weights * (is_compressed + _CRACKED_CONCRETE), axis=1)
            block += whole[:, None, None] * np.diag([1, 1, 0.5])
            stiffness[:, row : row + 3, column : column + 3] = block
            stiffness[:, column : column + 3, row : row + 3] = block
        is_stretched = np.einsum("sbi,si->sb", self.along_bars, strains) > 0
        areas = np.where(is_stretched, np.maximum(self.areas, _TRACE * self.thickness[:, None]), self.areas)
        moduli = self.steel_modulus[:, None] - self.modulus[:, None] * ~is_stretched
        return np.asarray(stiffness + self._of_bars(moduli * areas))

    def _of_bars(self, stiffnesses: Floats) -> Floats:
        return np.asarray((self.along_bars * stiffnesses[..., None]).mT @ self.along_bars)

    def _flexibility(self, inverse: Floats) -> Flexibility:
        """The bars hold the shrinkage back, as if they had been stretched by it and let go."""
        forces = (self.shrinkage * self.steel_modulus)[:, None] * self.areas
        held_back = np.einsum("sb,sbi->si", forces, self.along_bars)
        return Flexibility(inverse[:, 3:, 3:], np.einsum("sij,sj->si", inverse[:, 3:], held_back))


def principal(moments: Floats) -> tuple[Floats, Floats]:
    """The (2, ...) principal values of (..., 3) tensors, the larger first, and their directions."""
    xx, yy, xy = np.moveaxis(moments, -1, 0)
    radius = np.hypot((xx - yy) / 2, xy)
    angle = np.arctan2(2 * xy, xx - yy) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    directions = np.array([np.stack([cos, sin], axis=-1), np.stack([-sin, cos], axis=-1)])
    return np.array([(xx + yy) / 2 + radius, (xx + yy) / 2 - radius]), directions
