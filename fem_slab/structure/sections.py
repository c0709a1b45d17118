"""A section is a thickness, the bars of each face, and their materials."""

from dataclasses import dataclass
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

FACES = ("bottom", "top")


class XY(NamedTuple):
    """One value for the bars that run along x and one for those along y."""

    x: float
    y: float


NONE = XY(0.0, 0.0)


@dataclass(frozen=True)
class Face:
    """The steel of one face in SI. A slab given by moments has `moment`; any other has `area` and `axis`."""

    area: XY = NONE  # m²/m
    axis: XY = NONE  # m, from the face to the bars' axis
    moment: XY = NONE  # N·m/m
    diameter: XY = NONE  # m, zero where it is not known


class PlainConcrete(NamedTuple):
    """The values that are used, in SI."""

    fc: float
    tensile_strength: float
    modulus: float
    poisson: float
    density: float


class BarSteel(NamedTuple):
    """The values that are used, in SI."""

    fy: float
    E: float
    poisson: float
    density: float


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
