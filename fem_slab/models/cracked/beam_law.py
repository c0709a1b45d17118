"""The curvature of a beam under the moment that it adds to the slab's. It cracks as a T or an L."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.codes.service.rules import Bent, ServiceRules
from fem_slab.models.cracked.slab_law import Law, largest_of_each
from fem_slab.structure import BeamRun

_HALVINGS = 30
_TRACE = 2e-4  # of the web's area: the steel of a face that has none, which makes its crack a soft hinge


class Sense(NamedTuple):
    """A beam in sagging or in hogging."""

    cracking: Floats  # the moment, in N·m
    inertia: Floats  # of the cracked section, in m⁴
    shrinking: Floats  # its curvature, sagging positive
    area: Floats  # of the stretched bars, in m²
    other: Floats
    depth: Floats
    lever: Floats  # the moment over those bars' force, in m


@dataclass(frozen=True, eq=False)
class BeamLaw:
    """That of some points on beams that reach below the slab."""

    runs: Sequence[BeamRun]
    run: Indices  # (points,)
    rules: ServiceRules
    modulus: float  # the concrete's, less any creep
    shrinkage: float
    cracks: bool = True

    @cached_property
    def senses(self) -> Sense:
        """Each field is (points, sagging and hogging)."""
        table = np.reshape([[self._sense(run, face) for face in range(2)] for run in self.runs], (-1, 2, 7))
        return Sense(*np.moveaxis(table[self.run], 2, 0))

    @cached_property
    def _sizes(self) -> Floats:
        """(3, points): the added inertia, the width and the depth."""
        sizes = [(run.inertia, run.width, run.depth) if run.inertia else (1e-12, 1, 1) for run in self.runs]
        return np.reshape(sizes, (-1, 3))[self.run].T

    @cached_property
    def uncracked(self) -> Law:
        """Its bars add nothing to the stiffness, but they hold back its shrinkage."""
        compliance = 1 / (self.modulus * self._sizes[0])
        shrinking = np.array([self._whole_shrinking(run) for run in self.runs])[self.run]
        none = np.zeros((1, len(self.run)))
        matrix = compliance[:, None, None]
        return Law(matrix, matrix, shrinking[:, None], none, np.ones(len(self.run)))

    def at(self, moments: Floats, beta: float) -> Law:
        """As `SlabLaw.at`, under (points, 1) moments."""
        moment = moments[:, 0]
        sense = Sense(*(np.where(moment > 0, values[:, 0], values[:, 1]) for values in self.senses))
        inertia, width, height = self._sizes
        bent = Bent(
            moment=np.abs(moment) / width,
            cracking=sense.cracking / width,
            heaviest=sense.area / width,
            area=sense.area / width,
            depth=sense.depth,
            thickness=height,
            uncracked=self.modulus * inertia / width,
            largest=partial(largest_of_each, 2 * self.run + (moment > 0)),
        )
        cracked = self.rules.cracked_share(bent, beta)
        share = self.cracks * cracked.share
        whole = self.uncracked
        softer = np.maximum(1 / (self.modulus * sense.inertia) - whole.secant[:, 0, 0], 0)
        ratios = np.array([sense.area, sense.other]) / (width * sense.depth)
        return Law(
            secant=whole.secant + (share * softer)[:, None, None],
            tangent=whole.secant + (self.cracks * cracked.slope**2 * softer)[:, None, None],
            shrinking=whole.shrinking + share[:, None] * (sense.shrinking[:, None] - whole.shrinking),
            share=(np.sign(moment) * share)[None],
            multiplier=self.rules.multiplier(*ratios),
        )

    def _whole_shrinking(self, run: BeamRun) -> float:
        """Eq. 7.21 of EN 1992-1-1."""
        if not (run.inertia and run.bars):
            return 0.0
        bottom, top = run.bars.areas
        levels = run.bars.depths[0] - run.centroid, run.depth - run.bars.depths[1] - run.centroid
        return self._shrinking(bottom * levels[0] + top * levels[1], run.inertia)

    def _shrinking(self, first_moment: float, inertia: float) -> float:
        return self.shrinkage * self.rules.steel_modulus / self.modulus * first_moment / inertia

    def _sense(self, run: BeamRun, face: int) -> tuple[float, ...]:
        """The fields of a Sense. With its own bars alone, since the slab's work in the slab."""
        if not run.inertia:
            return np.inf, 1e-12, 0.0, 0.0, 0.0, 1.0, 1.0
        bars = run.bars or run.usual_bars(self.rules.characteristic.fy)
        area = max(bars.areas[face], _TRACE * run.width * run.depth)
        other = bars.areas[1 - face]
        depth = bars.depths[face]
        near = run.depth - bars.depths[1 - face]
        ratio = self.rules.steel_modulus / self.modulus
        overhang = (run.flange - run.width) * (face == 0)

        def compressed(axis: float, power: int) -> float:
            """The first or the second moment of the compressed concrete about the axis."""
            below = max(axis - run.slab_thickness, 0) ** power
            return (run.width * axis**power + overhang * (axis**power - below)) / power

        low, high = 0.0, depth
        for _ in range(_HALVINGS):
            axis = (low + high) / 2
            if compressed(axis, 2) + ratio * other * (axis - near) < ratio * area * (depth - axis):
                low = axis
            else:
                high = axis
        inertia = compressed(axis, 3) + ratio * (other * (axis - near) ** 2 + area * (depth - axis) ** 2)
        shrinking = self._shrinking(bars.areas[face] * (depth - axis) - other * (axis - near), inertia)
        cracking = self.rules.cracking_stress * run.inertia / (run.depth - run.centroid, run.centroid)[face]
        lever = inertia / (ratio * area * (depth - axis))
        return cracking, inertia, (1 - 2 * face) * shrinking, bars.areas[face], other, depth, lever
