"""A section is a thickness, the bars of each face, and their materials."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats

FACES = ("bottom", "top")
LIGHTWEIGHT = 2200.0
"""The density below which concrete is lightweight, in kg/m³."""


class XY(NamedTuple):
    """One value for the bars that run along x and one for those along y."""

    x: float
    y: float


NONE = XY(0.0, 0.0)
SQUARE = XY(0.0, math.pi / 2)
"""The angles of bars that run along the axes."""


@dataclass(frozen=True)
class Face:
    """The steel of one face in SI. A slab given by moments has `moment`; any other has `area` and `axis`."""

    area: XY = NONE  # m²/m
    axis: XY = NONE  # m, from the face to the bars' axis
    moment: XY = NONE  # N·m/m
    diameter: XY = NONE  # m, zero where it is not known
    angle: XY = SQUARE  # of each set of bars from the x axis, in radians

    @property
    def directions(self) -> Floats:
        """(sets of bars, 2): unit vectors, exactly along the axes where the bars are."""
        vectors = np.column_stack([np.cos(self.angle), np.sin(self.angle)])
        return np.where(np.abs(vectors) < 1e-15, 0.0, vectors)


class PlainConcrete(NamedTuple):
    """The values that are used, in SI."""

    fc: float
    tensile_strength: float
    modulus: float
    poisson: float
    density: float
    aggregate: float  # the largest size

    @property
    def is_lightweight(self) -> bool:
        """By the limit of EN 1992-1-1 clause 11.1.1."""
        return self.density < LIGHTWEIGHT


class BarSteel(NamedTuple):
    """The values that are used, in SI."""

    fy: float
    E: float
    poisson: float
    density: float


class Links(NamedTuple):
    """Upright shear links of the bars' own steel."""

    ratio: float = 0.0  # their area over the plan's
    diameter: float = 0.0  # m, zero where it is not known
    spacing: float = 0.0  # likewise


@dataclass(frozen=True)
class Part:
    """An area with one section. The parts tile the slab, with their top faces flush."""

    region: BaseGeometry
    thickness: float | None
    bottom: Face
    top: Face
    zone: int | None = None  # the last of `slab.zones` that covers it
    materials: tuple[PlainConcrete, BarSteel] | None = None  # None unless the strength comes from bars
    other_face: bool = True  # whether bars work where their own face is not stretched
    links: Links = Links()  # noqa: RUF009
    moment_kept: Callable[[float], float] | None = (
        None  # under a code: by the stress block's share of the depth
    )

    @property
    def section(self) -> tuple[object, ...]:
        """Equal for parts that are equally strong in bending."""
        return self.thickness, self.bottom, self.top

    def depth(self, face: int) -> float:
        """The mean effective depth of the bottom (0) or the top (1), in m.

        A face without bars takes the other's, and a slab without any takes 0.9 of its thickness.
        """
        assert self.thickness
        for bars in (self.bottom, self.top)[:: 1 - 2 * face]:
            if axes := [axis for axis, area in zip(bars.axis, bars.area, strict=True) if area]:
                return self.thickness - sum(axes) / len(axes)
        return 0.9 * self.thickness

    @property
    def directions(self) -> Floats:
        """(bottom and top, sets of bars, 2): unit vectors."""
        return np.array([self.bottom.directions, self.top.directions])

    @property
    def concrete(self) -> PlainConcrete:
        """That of a section that is given by bars."""
        assert self.materials
        return self.materials[0]

    @property
    def steel(self) -> BarSteel:
        """That of a section that is given by bars."""
        assert self.materials
        return self.materials[1]


def squared(vectors: Floats) -> Floats:
    """(..., 3): the xx, yy and xy of v⊗v, for (..., 2) vectors."""
    return np.asarray(vectors[..., [0, 1, 0]] * vectors[..., [0, 1, 1]])
