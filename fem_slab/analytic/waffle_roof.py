"""Ni's work equation: a virtual plate and virtual beams that fold together into a roof.

Each face of the roof turns about one side, w = distance from that side / its reach, and the lowest face
is the roof. That is the pyramid or the ridged roof on supported edges, and a fold across the span on
corner supports. The plate works along the yield lines, and each rib in a hinge where it crosses one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import minimize

from fem_slab.arrays import Floats
from fem_slab.section.capacities import ByFace
from fem_slab.structure.rib_grid import RibGrid

_SIDES = np.array([["west", "east"], ["south", "north"]])
_LARGEST_LOG_REACH = 12


@dataclass(frozen=True, eq=False)
class Roof:
    """A roof on a rectangle from (0, 0)."""

    span: Floats  # (2,), m
    reach: Floats  # (x and y, low and high side), m: zero for a side that no face turns about

    @property
    def slope(self) -> Floats:
        """Of each face, and zero where there is none."""
        return np.divide(1, self.reach, out=np.zeros((2, 2)), where=self.reach > 0)

    @property
    def height(self) -> float:
        """The largest deflection, at which the faces have used up one span."""
        return float(1 / (self.reach.sum(axis=1) / self.span).max())

    @property
    def volume(self) -> float:
        """∫ w dA: the sum of the level sections, which are rectangles."""
        (lx, ly), (rx, ry), z = self.span, self.reach.sum(axis=1), self.height
        return float(z * (lx * ly - z * (lx * ry + ly * rx) / 2 + z**2 * rx * ry / 3))

    def profile(self, axis: int, places: Floats) -> Floats:
        """The lower of the faces that slope along x (0) or y (1), at these places. Infinite with neither."""
        faces = np.stack([places, self.span[axis] - places], axis=-1) * self.slope[axis]
        return np.asarray(np.where(self.reach[axis] > 0, faces, np.inf).min(axis=-1))

    def deflection(self, points: Floats) -> Floats:
        """w at (points, 2)."""
        return np.asarray(np.minimum(self.profile(0, points[:, 0]), self.profile(1, points[:, 1])))

    def sagging_lines(self) -> Floats:
        """(lines, 2 ends, 2): the hips and the ridge."""
        sides = np.column_stack([np.zeros(2), self.span])
        top, faces = sides + self.height * self.reach * [1, -1], self.reach > 0
        lines = [
            [[sides[0, i], sides[1, j]], [top[0, i], top[1, j]]]
            for i, j in np.argwhere(np.outer(faces[0], faces[1]))
        ]
        if (faces.all(axis=1) & np.isclose(top[:, 0], top[:, 1], atol=1e-9 * self.span.max())).any():
            lines.append(top.T.tolist())
        return np.array(lines).reshape(-1, 2, 2)


@dataclass(frozen=True, eq=False)
class RoofLoads:
    """A uniform pressure in Pa, and forces in N at (forces, 2) points from the south-west corner."""

    pressure: float
    points: Floats
    forces: Floats

    def work(self, roof: Roof) -> float:
        """The work of all of them as the roof forms."""
        return self.pressure * roof.volume + float(self.forces @ roof.deflection(self.points))


@dataclass(frozen=True, eq=False)
class SplitSlab:
    """The plate's and the beams' plastic moments per width, on a grid with some of its corners held."""

    grid: RibGrid
    plate: ByFace
    beams: ByFace
    point_supports: tuple[frozenset[str], ...] = ()  # the two sides that meet at each corner support

    def dissipation(self, roof: Roof) -> tuple[float, float]:
        """The plastic work of the plate and of the beams.

        Along any line in x or y the roof is concave, so its hinges add up to the change in slope from one
        end to the other. A line that stays on one face up to a free edge has no hinge.
        """
        plate = beams = 0.0
        for axis, other in ((0, 1), (1, 0)):
            slope, width = roof.slope[axis], roof.span[other]
            sagging = slope.sum()
            hogging = slope @ [self.grid.rectangle.edges[side].clamps for side in _SIDES[axis]]
            end_height = np.inf if slope.all() else sagging * roof.span[axis]
            folded = width if slope.all() else min(width, end_height * roof.reach[other].sum())
            plate += self.plate[axis] * sagging * folded + self.plate[2 + axis] * hogging * width
            places, widths = self.grid.ribs_along(axis)
            level = roof.profile(other, places)
            moving = widths * (level > 0)
            beams += self.beams[axis] * sagging * moving[(level < end_height) | slope.all()].sum()
            beams += self.beams[2 + axis] * hogging * moving.sum()
        return float(plate), float(beams)

    def weakest_roof(self, load: RoofLoads, constant: RoofLoads) -> tuple[float, Roof]:
        """The least load factor among the roofs that the supports allow, and its roof."""
        return min(
            (self._weakest(faces, load, constant) for faces in self._faces()), key=lambda pair: pair[0]
        )

    def _faces(self) -> Iterator[np.ndarray]:
        """Each choice of sides to turn about that keeps the supported edges and corners at rest."""
        held = {side for side, kind in self.grid.rectangle.edges.items() if kind.bears}
        free = [side for side in _SIDES.flat if side not in held]
        for count in range(len(free) + 1):
            for extra in combinations(free, count):
                sides = held.union(extra)
                if sides and all(sides & corner for corner in self.point_supports):
                    yield np.isin(_SIDES, list(sides))

    def _weakest(self, faces: np.ndarray, load: RoofLoads, constant: RoofLoads) -> tuple[float, Roof]:
        span = np.array([self.grid.rectangle.lx, self.grid.rectangle.ly])

        def roof(logs: Floats) -> Roof:
            reach = np.zeros((2, 2))
            reach[faces] = np.exp(np.append(np.clip(logs, -_LARGEST_LOG_REACH, _LARGEST_LOG_REACH), 0))
            return Roof(span, reach)

        def load_factor(logs: Floats) -> float:
            shape = roof(logs)
            work = load.work(shape)
            return (sum(self.dissipation(shape)) - constant.work(shape)) / work if work > 0 else 1e300

        logs = np.zeros(faces.sum() - 1)
        # The load factor has creases where a hip passes a node. A simplex that starts afresh gets past them.
        for step in (1.0, -0.3, 0.03) if len(logs) else ():
            simplex = logs + step * np.eye(len(logs) + 1, len(logs), -1)
            options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": np.inf}
            logs = minimize(load_factor, logs, method="Nelder-Mead", options=options).x
        return load_factor(logs), roof(logs)
