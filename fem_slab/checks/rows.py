"""One row of a check: a demand against a resistance, under a clause."""

from dataclasses import dataclass, field
from typing import Any

from fem_slab.display import Display, Kind, rounded_up

_KINDS: dict[str, Kind] = {
    "bending": "force",
    "lifting": "force",
    "shear": "line load",
    "punching": "force",
    "minimum-steel": "bar area",
}
# A design meets a limit exactly, but for rounding.
_ROUNDING = 1e-9
_NO_RESISTANCE = 1e6  # the utilisation where there is none


@dataclass(frozen=True)
class Check:
    """In SI. Bending and lifting set the whole load against the whole load that is carried."""

    kind: str  # "bending", "shear", "punching", "ductility", "minimum-steel" or "lifting"
    place: str
    combination: str | None
    demand: float
    resistance: float
    clause: str
    formula: str = ""
    terms: dict[str, float] = field(default_factory=dict)
    """Those of the formula, in N, mm and MPa."""

    @property
    def utilisation(self) -> float:
        """The demand over the resistance."""
        return (
            min(self.demand / max(self.resistance, 1e-300), _NO_RESISTANCE)
            if self.resistance
            else _NO_RESISTANCE
        )

    @property
    def passes(self) -> bool:
        """Whether that is 1 at most."""
        return self.utilisation <= 1 + _ROUNDING

    @property
    def used(self) -> str:
        """The utilisation for people, which is never 1 for a check that fails."""
        if self.utilisation >= 1000:
            return "no limit"
        return f"{self.utilisation:.3f}" if self.passes else rounded_up(self.utilisation, ".3f")

    def amounts(self, show: Display) -> list[str]:
        """The demand and the resistance."""
        kind = _KINDS.get(self.kind)
        return [show(value, kind) if kind else f"{value:.3g}" for value in (self.demand, self.resistance)]

    def values(self) -> dict[str, Any]:
        """For JSON."""
        return {
            name: getattr(self, name)
            for name in ("kind", "place", "combination", "demand", "resistance", "utilisation", "clause")
        }
