"""One check of one place: a demand against a resistance, under a clause."""

import math
from dataclasses import dataclass, field
from typing import Any

import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from fem_slab.display import Kind, rounded_up
from fem_slab.records import Record

# A design meets a limit exactly, but for rounding.
_ROUNDING = 1e-9
_NO_RESISTANCE = 1e6  # the utilisation where there is none


@dataclass(frozen=True, kw_only=True, eq=False)
class Finding(Record):
    """In SI, under the loads as given. The plastic limit sets the whole load against what is proven."""

    _keys = "kind place at combination demand resistance utilisation clause waived"

    kind: str  # "bending", "lifting", "shear", "punching", "ductility" or "minimum-steel"
    place: str
    at: tuple[float, float]
    demand: float
    resistance: float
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

    @property
    def method(self) -> str:
        """The clause, or the theory that takes its place."""
        return self.clause

    @property
    def utilisation(self) -> float:
        """The demand over the resistance."""
        if self.resistance <= 0:
            return _NO_RESISTANCE
        return min(self.demand / self.resistance, _NO_RESISTANCE)

    @property
    def passes(self) -> bool:
        """Whether the utilisation is 1 at most."""
        return self.utilisation <= 1 + _ROUNDING

    @property
    def used(self) -> str:
        """The utilisation for people, which is never 1 for a check that fails."""
        if self.utilisation >= 1000:
            return "no limit"
        return f"{self.utilisation:.3f}" if self.passes else rounded_up(self.utilisation, ".3f")

    def _values(self) -> dict[str, Any]:
        if not self.owner and self.geometry.is_empty:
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
