"""Concrete and steel. Strengths are used as given, and under a code they are characteristic values."""

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import BeforeValidator, model_validator

from fem_slab.errors import BadValueError
from fem_slab.slab.base import Description
from fem_slab.slab.codes import CONCRETES, STEELS, spelled
from fem_slab.slab.given import Quantity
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
    """Plain concrete. Only the compressive strength `fc` is required or, under a code, a `grade`.

    Parameters:
        fc: Compressive strength, in Pa or such as "30 MPa". It is used as given, and under a code it is the
            characteristic value.
        ft: Tensile strength, in Pa. The default is 0.21·fc^⅔, in MPa.
        E: Modulus, in Pa. The default is the secant modulus of EN 1992-1-1.
        poisson: Poisson's ratio, by default 0.2.
        density: In kg/m³, by default 2,400. Under a code the default is the code's weight of reinforced
            concrete.
        aggregate: The size of the largest, in m, by default 16 mm.
        grade: Such as "C30/37" or "C30", in place of `fc`.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Concrete(fc="30 MPa").fc
        30000000.0
    """

    fc: CompressiveStrength | None = None
    ft: TensileStrength | None = None
    E: Modulus | None = None
    poisson: Poisson = 0.2
    density: Density | None = None
    aggregate: Aggregate = 0.016
    grade: Annotated[str, BeforeValidator(lambda grade: spelled(grade, list(CONCRETES)))] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            fc: Quantity | None = None,
            ft: Quantity | None = None,
            E: Quantity | None = None,
            poisson: Quantity = ...,
            density: Quantity | None = None,
            aggregate: Quantity = ...,
            grade: str | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _weaker_in_tension(self) -> Self:
        _require(self, "fc")
        if self.tensile_strength >= self.strength:
            raise BadValueError("ft", f"{self.tensile_strength / 1e6:g} MPa", "must be below fc")
        return self

    @property
    def strength(self) -> float:
        """`fc`, or that of the grade."""
        return self.fc or 1e6 * CONCRETES[self.grade or ""][0]

    @property
    def tensile_strength(self) -> float:
        """`ft`, or the grade's, or else the lower characteristic value of EN 1992-1-1: 0.21·fc^⅔, in MPa."""
        graded = CONCRETES[self.grade][1] if self.grade else None
        return self.ft or 1e6 * (graded or 0.21 * (self.strength / 1e6) ** (2 / 3))

    @property
    def modulus(self) -> float:
        """`E`, or else the secant modulus of EN 1992-1-1: 22·((fc + 8)/10)^0.3 GPa, with fc in MPa."""
        return self.E or 22e9 * ((self.strength / 1e6 + 8) / 10) ** 0.3


class Steel(Description):
    """Reinforcing steel. Only the yield strength `fy` is required or, under a code, a `grade`.

    Parameters:
        fy: Yield strength, in Pa or such as "435 MPa". It is used as given, and under a code it is the
            characteristic value.
        E: Modulus, in Pa, by default 200 GPa.
        poisson: Poisson's ratio, by default 0.3.
        density: In kg/m³, by default 7,850.
        grade: Such as "B500", "HRB400" or "Grade 60", in place of `fy`.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Steel(grade="B500").strength
        500000000.0
    """

    fy: YieldStrength | None = None
    E: Modulus = 200e9
    poisson: Poisson = 0.3
    density: Density = 7850.0
    grade: Annotated[str, BeforeValidator(lambda grade: spelled(grade, list(STEELS)))] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            fy: Quantity | None = None,
            E: Quantity = ...,
            poisson: Quantity = ...,
            density: Quantity = ...,
            grade: str | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _has_strength(self) -> Self:
        _require(self, "fy")
        return self

    @property
    def strength(self) -> float:
        """`fy`, or that of the grade."""
        return self.fy or 1e6 * STEELS[self.grade or ""]


def _require(material: Concrete | Steel, key: str) -> None:
    if getattr(material, key) is None and material.grade is None:
        raise BadValueError(key, None, "this key is required")
    if getattr(material, key) is not None and material.grade is not None:
        raise BadValueError("grade", material.grade, f"give {key} or grade, not both")
