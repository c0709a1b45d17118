"""Concrete and steel. Strengths are used as given: the user applies the partial factors."""

from typing import Self

from pydantic import model_validator

from fem_slab.errors import BadValueError
from fem_slab.slab.base import Description
from fem_slab.slab.quantities import (
    Aggregate,
    CompressiveStrength,
    Density,
    Modulus,
    Poisson,
    TensileStrength,
    YieldStrength,
)

CONCRETE_DENSITY = 2400.0


class Concrete(Description):
    """Plain concrete. Only the compressive strength `fc` is required."""

    fc: CompressiveStrength
    ft: TensileStrength | None = None
    E: Modulus | None = None
    poisson: Poisson = 0.2
    density: Density = CONCRETE_DENSITY
    aggregate: Aggregate = 0.016

    @model_validator(mode="after")
    def _weaker_in_tension(self) -> Self:
        if self.tensile_strength >= self.fc:
            raise BadValueError("ft", f"{self.tensile_strength / 1e6:g} MPa", "must be below fc")
        return self

    @property
    def tensile_strength(self) -> float:
        """`ft`, or else the lower characteristic value of EN 1992-1-1: 0.21·fc^⅔, in MPa."""
        return self.ft or 0.21e6 * (self.fc / 1e6) ** (2 / 3)

    @property
    def modulus(self) -> float:
        """`E`, or else the secant modulus of EN 1992-1-1: 22·((fc + 8)/10)^0.3 GPa, with fc in MPa."""
        return self.E or 22e9 * ((self.fc / 1e6 + 8) / 10) ** 0.3


class Steel(Description):
    """Reinforcing steel. Only the yield strength `fy` is required."""

    fy: YieldStrength
    E: Modulus = 200e9
    poisson: Poisson = 0.3
    density: Density = 7850.0
