"""One check of one place: a demand against a resistance, under a clause."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.display import Kind, rounded_up
from fem_slab.records import Record
from fem_slab.structure import Combination

# A design meets a limit exactly, but for rounding.
_ROUNDING = 1e-9
BRITTLE = ("shear", "punching", "beam-shear")


class Wanted(NamedTuple):
    """The area that some bars would pass with, in m²/m."""

    zone: int | None
    number: int  # in the order of a ByFace
    area: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Finding(Record):
    """In SI, under the loads as given. The plastic limit sets the whole load against what is proven."""

    _keys = "kind place at combination demand resistance utilisation clause waived"

    kind: str
    """One of bending, lifting, shear, punching, beam-shear, minimum-steel, ductility, redistribution,
    detailing, deflection, cracking and bar-stress."""
    place: str
    at: tuple[float, float]
    demand: float
    resistance: float  # not a number where the input does not let it be judged
    unit: Kind | None  # of those two
    clause: str
    formula: str = ""
    terms: dict[str, float] = field(default_factory=dict)
    """Those of the formula, in N, mm and MPa."""
    combination: str | None = None
    load_factor: float = math.inf
    """At which the place is expected to break, with the constant loads held constant."""
    carried: float = math.inf
    """The same load factor on the safe side."""
    binding: bool = True
    """Whether the slab fails with it. If not, it only casts doubt on the analysis."""
    waived: bool = False
    owner: str = ""  # the support or the load that it lies beside
    geometry: BaseGeometry = field(default_factory=shapely.LineString)  # a perimeter or a section
    covers: Floats = field(default_factory=lambda: np.zeros((0, 2, 2)))
    """The straight pieces of all the sections that it is the worst of."""
    placed: Combination | None = None
    """Its combination, with the loads where they are worst for it."""
    wants: tuple[Wanted, ...] = ()

    @classmethod
    def unjudged(
        cls, kind: str, place: str, at: Sequence[float], why: str, demand: float = math.nan
    ) -> "Finding":
        """That of a place which cannot be checked."""
        return cls(
            kind=kind,
            place=place,
            at=(float(at[0]), float(at[1])),
            demand=demand,
            resistance=math.nan,
            unit="force",
            clause=why,
            binding=False,
        )

    def under(self, placed: Combination | None) -> "Finding":
        """The same with its combination."""
        return replace(self, placed=placed, combination=placed.name if placed else None)

    @property
    def mode(self) -> str:
        """Its kind, for people."""
        return self.kind.replace("-", " ")

    @property
    def is_judged(self) -> bool:
        """Whether its resistance is known."""
        return not math.isnan(self.resistance)

    @property
    def method(self) -> str:
        """The clause, or the theory that takes its place."""
        return self.clause

    @property
    def utilisation(self) -> float:
        """The demand over the resistance. Without one it is infinite, which JSON writes as null."""
        return self.demand / self.resistance if self.resistance > 0 else math.inf

    @property
    def passes(self) -> bool:
        """Whether the utilisation is 1 at most."""
        return self.utilisation <= 1 + _ROUNDING

    @property
    def used(self) -> str:
        """The utilisation for people, which is never 1 for a check that fails."""
        if not self.is_judged:
            return "not judged"
        if self.utilisation >= 1000:
            return "no limit"
        return f"{self.utilisation:.3f}" if self.passes else rounded_up(self.utilisation, ".3f")

    def _values(self) -> dict[str, Any]:
        if self.kind not in BRITTLE or not (self.owner or self.geometry):
            return super()._values()
        in_shear = {key: getattr(self, key) for key in ("method", "load_factor", "carried")}
        return super()._values() | in_shear | {"geometry": mapping(self.geometry)}


def where(place: str) -> str:
    """A place with its preposition."""
    if place.startswith("outside"):
        return place
    if place.startswith("the slab "):
        return place.removeprefix("the slab ")
    return f"at {place}"
