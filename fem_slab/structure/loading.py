"""The loads of one combination: the variable ones that a load factor multiplies, and the constant ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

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
    patterned: bool = False  # a pressure that may be absent from any bay
    is_wheel: bool = False

    @property
    def moves(self) -> bool:
        """Whether it is placed at its worst."""
        return self.patterned or self.is_wheel

    @property
    def total(self) -> float:
        """The whole force, in N."""
        extent = {"area": self.geometry.area, "line": self.geometry.length, "force": 1.0}
        return float(self.intensity * extent[self.kind])


def resultants(loads: Sequence[PlacedLoad], area: BaseGeometry, centre: Floats) -> Floats:
    """(3, loads): the force of each load on an area, and its moments about a centre."""
    found = np.zeros((3, len(loads)))
    shapely.prepare(area)
    for index in np.flatnonzero(shapely.intersects(area, [load.geometry for load in loads])).tolist():
        inside = loads[index].geometry.intersection(area)
        if not inside.is_empty:
            offset = shapely.get_coordinates(inside.centroid)[0] - centre
            found[:, index] = replace(loads[index], geometry=inside).total * np.append(1, offset)
    return found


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
                is_wheel=True,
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


class Choice(NamedTuple):
    """Loads that take their high factors together, or else their low ones. Both are by name."""

    high: dict[str, float]
    low: dict[str, float]


@dataclass(frozen=True)
class Combination:
    """Some loads and vehicles by their names, each with its factor, and where those that move are placed."""

    name: str | None
    factors: dict[str, float]
    stands: dict[str, Stand]
    pattern: BaseGeometry | None = None  # where the patterned loads lie, if not everywhere
    choices: tuple[Choice, ...] = ()
    case: str | None = None  # the load case, if there are several
    letters: dict[str, str] = field(default_factory=dict)  # under a code: G or Q, for each load

    @property
    def chosen(self) -> tuple[bool, ...]:
        """For each choice, whether its loads are at their high factors."""
        return tuple(choice.high.items() <= self.factors.items() for choice in self.choices)

    def choosing(self, chosen: Sequence[bool]) -> "Combination":
        """The same with the high or the low factors of each choice, and the name that goes with them."""
        factors = dict(self.factors)
        for choice, is_high in zip(self.choices, chosen, strict=True):
            factors |= choice.high if is_high else choice.low
        combination = replace(self, factors=factors)
        return combination.named() if self.letters else combination

    def at_its_fullest(self) -> "Combination":
        """The same with every load at its high factor, and in every bay."""
        return replace(self.choosing([True] * len(self.choices)), pattern=None)

    def named(self) -> "Combination":
        """With a name such as "1.35·G + 1.5·Q", and the loads' numbers where those of one kind differ."""
        terms = []
        for letter in "GQ":
            own = {name: self.factors[name] for name in self.letters if self.letters[name] == letter}
            for factor in sorted(set(own.values()) - {0.0}, reverse=True):
                names = [name for name in own if math.isclose(own[name], factor)]
                numbers = ", ".join(names).replace("load ", "").replace("vehicle ", "V")
                terms.append(f"{factor:.4g}·{letter}" + (f"({numbers})" if len(names) < len(own) else ""))
        return replace(self, name=": ".join(filter(None, [self.case, " + ".join(terms)])) or None)
