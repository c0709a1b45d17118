"""The loads of one combination: the variable ones that a load factor multiplies, and the constant ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.shapes import areas, segments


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
    moves: bool = False  # a wheel or a pattern, which is placed at its worst

    @property
    def total(self) -> float:
        """The whole force, in N."""
        extent = {"area": self.geometry.area, "line": self.geometry.length, "force": 1.0}
        return float(self.intensity * extent[self.kind])


Stand = tuple[float, float, float]
"""Where a vehicle's own point is, in m, and its heading from the x axis, in radians."""


@dataclass(frozen=True, eq=False)
class Route:
    """A vehicle, and the lines or the area that its own point keeps to."""

    name: str
    geometry: BaseGeometry
    wheels: Floats  # (wheels, 2): forward and to the left, in m
    forces: Floats  # (wheels,), in N
    size: tuple[float, float] | None
    case: str | None

    def stand(self, at: Floats) -> Stand:
        """The nearest to a point (2,) of an area, or that at a distance (1,) along the lines."""
        if self.geometry.area:
            x, y = shapely.shortest_line(self.geometry, shapely.Point(at)).coords[0]
            return x, y, 0.0
        x, y, heading = self.along(at)[0].tolist()
        return x, y, heading

    def along(self, distances: Floats) -> Floats:
        """(distances, 3): the stands on the lines."""
        pieces = segments(self.geometry) @ np.array([1, 1j])
        steps = pieces[:, 1] - pieces[:, 0]
        pieces, steps = pieces[steps != 0], steps[steps != 0]
        ends = np.cumsum(np.abs(steps))
        piece = np.searchsorted(ends, distances := np.clip(distances, 0, ends[-1]))
        points = pieces[piece, 1] - (ends[piece] - distances) * steps[piece] / np.abs(steps[piece])
        return np.column_stack([points.real, points.imag, np.angle(steps[piece])])

    def centres(self, stands: Stand | Floats) -> Floats:
        """(..., wheels, 2) for (..., 3) stands."""
        x, y, heading = np.asarray(stands).T[..., None]
        points = x + 1j * y + self.wheels @ np.array([1, 1j]) * np.exp(1j * heading)
        return np.stack([points.real, points.imag], axis=-1)

    def loads(self, stand: Stand, outline: BaseGeometry, near: float) -> Iterator[PlacedLoad]:
        """A wheel whose centre is on the slab brings its whole force, and any other none."""
        for index, (centre, force) in enumerate(zip(self.centres(stand), self.forces.tolist(), strict=True)):
            point = shapely.Point(centre)
            if not (force and outline.dwithin(point, near)):
                continue
            wheel = PlacedLoad(
                f"{self.name}, wheel {index}",
                "force",
                point,
                force,
                case=self.case,
                concentrated=True,
                moves=True,
            )
            if self.size:
                (x, y), (length, width) = centre, self.size
                footprint = affinity.rotate(
                    shapely.box(x - length / 2, y - width / 2, x + length / 2, y + width / 2),
                    stand[2],
                    use_radians=True,
                )
                area = areas(footprint.intersection(outline))
                wheel = replace(wheel, kind="area", geometry=area, intensity=force / area.area)
            yield wheel


@dataclass(frozen=True)
class Combination:
    """Some loads and vehicles by their names, each with its factor, and where those that move are placed."""

    name: str | None
    factors: dict[str, float]
    stands: dict[str, Stand]
    pattern: BaseGeometry | None = None  # where the patterned loads lie, if not everywhere
