"""What every code answers about a slab in service. All is in SI, and per width."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.code import Strengths

DAY = 86_400.0
YEAR = 365.25 * DAY


class Exposure(NamedTuple):
    """What the slab goes through. A `creep` or a `shrinkage` that is given replaces the code's."""

    creep: float | None = None
    shrinkage: float | None = None
    humidity: float = 0.5
    age: float = 28 * DAY  # at loading
    duration: float = 50 * YEAR


class Bent(NamedTuple):
    """Sections across one direction, with the bars of the face that is stretched. Each is an array."""

    moment: Floats  # positive
    cracking: Floats  # the moment at which it cracks
    heaviest: Floats  # the area of that face's heavier set of bars
    area: Floats
    depth: Floats
    thickness: Floats
    uncracked: Floats  # its bending stiffness
    largest: Callable[[Floats], Floats]
    """Gives each section the largest of some values over its stretch of one sign."""


class CrackedShare(NamedTuple):
    """ζ, the share of the curvature that is the cracked section's, and the moment g that goes with it.

    Under g the cracked section stores as much energy as its share has taken up: g·dg/dM = ζ·M.
    """

    share: Floats
    carried: Floats  # g/M

    @property
    def slope(self) -> Floats:
        """dg/dM."""
        return np.asarray(self.share / np.maximum(self.carried, 1e-6))


class Tension(NamedTuple):
    """Bars that are stretched across a crack. Each is an array."""

    stress: Floats
    area: Floats
    depth: Floats
    thickness: Floats
    diameter: Floats

    @property
    def cover(self) -> Floats:
        """To the bars' surface."""
        return self.thickness - self.depth - self.diameter / 2

    @property
    def spacing(self) -> Floats:
        """From one bar to the next."""
        return np.pi * self.diameter**2 / 4 / self.area


class Limit(NamedTuple):
    """One on a deflection."""

    of: str  # "total", "finishes" or "imposed"
    divisor: int  # of the span
    clause: str


@dataclass(frozen=True, kw_only=True)
class ServiceRules(ABC):
    """One code, for one concrete and one steel."""

    characteristic: Strengths
    steel_modulus: float
    density: float
    exposure: Exposure
    given_modulus: float | None = None
    is_tension_given: bool = False

    name: ClassVar[str]
    psi_2: ClassVar[float] = 0.3
    """The lasting share of an imposed load."""
    beta: ClassVar[float] = 0.5
    """In ζ = 1 − β·(Mcr/M)², under a lasting load."""
    first_beta: ClassVar[float] = 1.0
    """The same when the slab is first loaded."""
    counts_uncracked_bars: ClassVar[bool] = True
    cracks_under_lasting_load: ClassVar[bool] = False
    """Whether that sets the stiffness, in place of the characteristic load."""
    adds_passing_load: ClassVar[bool] = False
    """Whether the rest of the imposed load adds to the deflection after finishes."""
    limits_spacing: ClassVar[bool] = False
    """Whether it limits the bars' spacing under the characteristic load, in place of a crack width."""
    crack_limit: ClassVar[float] = 0.3e-3
    crack_clause: ClassVar[str]

    @property
    def modulus(self) -> float:
        """The concrete's, under a short load."""
        return self.given_modulus or self._own_modulus

    @property
    @abstractmethod
    def _own_modulus(self) -> float: ...

    @property
    @abstractmethod
    def cracking_stress(self) -> float:
        """At the face of an uncracked section."""

    def creep(self, size: float) -> float:
        """φ, for a notional size 2·A/u. A code that multiplies the deflection has none."""
        return self.exposure.creep or 0.0

    def shrinkage(self, size: float) -> float:
        """The free strain, likewise."""
        return self.exposure.shrinkage or 0.0

    def multiplier(self, stretched: Floats, compressed: Floats) -> Floats:
        """The long-term curvature over the first, by the ratios of steel, unless `creep` is given."""
        if self.exposure.creep is None:
            return self._multiplier(stretched, compressed)
        return np.ones_like(stretched)

    def _multiplier(self, stretched: Floats, compressed: Floats) -> Floats:
        return np.ones_like(stretched)

    def cracked_share(self, bent: Bent, beta: float) -> CrackedShare:
        """ζ = 1 − β·(Mcr/M)², and never below zero. β is for the bars' loss of bond, so a bare face has 1."""
        lasting = np.where(bent.heaviest > 0, beta, 1)
        stiffening = np.minimum(lasting * (bent.cracking / np.maximum(bent.moment, 1e-9)) ** 2, 1)
        stored = 1 - stiffening + stiffening * np.log(stiffening)
        return CrackedShare(1 - stiffening, np.sqrt(np.maximum(stored, 0)))

    def neutral_axis(self, area: Floats, depth: Floats) -> Floats:
        """The compressed depth of a cracked section under a short load."""
        ratio = self.steel_modulus / self.modulus * area / depth
        return np.asarray(depth * (np.sqrt(ratio**2 + 2 * ratio) - ratio))

    @abstractmethod
    def deflection_limits(self, span: float) -> list[Limit]:
        """For a span, which for a cantilever is twice its length."""

    @abstractmethod
    def crack_spacing(self, bars: Tension) -> Floats:
        """The length whose strain opens one crack."""

    @abstractmethod
    def crack_strain(self, bars: Tension) -> Floats:
        """That strain, less what the concrete takes between the cracks."""

    def widest_spacing(self, bars: Tension) -> Floats:
        """That of the bars, where the code limits it."""
        return np.full_like(bars.stress, np.inf)
