"""The loads of one combination: the variable ones that a load factor multiplies, and the constant ones."""

from dataclasses import dataclass
from typing import Literal

from shapely.geometry.base import BaseGeometry


@dataclass(frozen=True)
class PlacedLoad:
    """A load on an area (in Pa), along lines (in N/m) or at a point (in N)."""

    name: str
    kind: Literal["area", "line", "force"]
    geometry: BaseGeometry
    intensity: float
    constant: bool = False
    case: str | None = None
    concentrated: bool = False  # a force or a patch, which may punch through
    self_weight: bool = False

    @property
    def total(self) -> float:
        """The whole force, in N."""
        extent = {"area": self.geometry.area, "line": self.geometry.length, "force": 1.0}
        return float(self.intensity * extent[self.kind])
