"""Turning SI into what people read. No other module converts a unit for display."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal, localcontext
from typing import Any, Literal

Kind = Literal[
    "length", "depth", "area", "stress", "modulus", "pressure", "force", "line load", "moment", "work",
    "bar area", "density", "mass", "moment volume", "ratio",
]  # fmt: skip
Rounding = Callable[[float, str], str]

_INCH, _FOOT, _POUND, _KIP = 0.0254, 0.3048, 0.45359237, 4448.2216152605
# Each kind's unit and that unit's size in SI, for metric readers and for American ones.
_UNITS: dict[Kind, tuple[tuple[str, float], tuple[str, float]]] = {
    "length": (("m", 1), ("ft", _FOOT)),
    "depth": (("mm", 1e-3), ("in", _INCH)),
    "area": (("m²", 1), ("ft²", _FOOT**2)),
    "stress": (("MPa", 1e6), ("psi", _KIP / 1e3 / _INCH**2)),
    "modulus": (("GPa", 1e9), ("ksi", _KIP / _INCH**2)),
    "pressure": (("kPa", 1e3), ("psf", _KIP / 1e3 / _FOOT**2)),
    "force": (("kN", 1e3), ("kip", _KIP)),
    "line load": (("kN/m", 1e3), ("kip/ft", _KIP / _FOOT)),
    "moment": (("kN·m/m", 1e3), ("kip·ft/ft", _KIP)),
    "work": (("kN·m", 1e3), ("kip·ft", _KIP * _FOOT)),  # and a whole moment, and a plate's stiffness
    "bar area": (("mm²/m", 1e-6), ("in²/ft", _INCH**2 / _FOOT)),
    "density": (("kg/m³", 1), ("pcf", _POUND / _FOOT**3)),
    "mass": (("kg", 1), ("lb", _POUND)),
    "moment volume": (("kN·m²", 1e3), ("kip·ft²", _KIP * _FOOT**2)),
    "ratio": (("%", 0.01), ("%", 0.01)),
}


@dataclass(frozen=True)
class Display:
    """The units that a slab's reader uses. Calling it writes a value with its unit."""

    american: bool = False

    def unit(self, kind: Kind) -> str:
        """Such as "kPa"."""
        return _UNITS[kind][self.american][0]

    def value(self, si: Any, kind: Kind) -> Any:
        """A number or an array in that unit."""
        return si / _UNITS[kind][self.american][1]

    def number(self, si: float, kind: Kind, digits: int = 4, rounding: Rounding = format) -> str:
        """The value to so many significant digits, or to a whole number if that has more."""
        value = float(f"{self.value(si, kind):.12g}")
        return rounding(value, ",.0f" if abs(value) >= 10**digits - 1 else f",.{digits}g")

    def __call__(self, si: float, kind: Kind, digits: int = 4, rounding: Rounding = format) -> str:
        return f"{self.number(si, kind, digits, rounding)} {self.unit(kind)}"

    def heading(self, name: str, kind: Kind) -> str:
        """For a table."""
        return f"{name}, {self.unit(kind)}"

    def label(self, name: str, kind: Kind) -> str:
        """For an axis."""
        return f"{name} ({self.unit(kind)})"

    def point(self, at: Any, decimals: int = 3) -> str:
        """A place in the plan, such as "(2, 3.5)"."""
        return "({:.12g}, {:.12g})".format(*(round(self.value(each, "length"), decimals) + 0 for each in at))


SI = Display()


def rounded_up(value: float, spec: str) -> str:
    """`format(value, spec)` for an "f" or "g" format, but never below the value: for steel to provide."""
    return _rounded(value, spec, ROUND_CEILING)


def rounded_down(value: float, spec: str) -> str:
    """The same, but never above the value: for a load that is proven to be carried."""
    return _rounded(value, spec, ROUND_FLOOR)


def factor_text(factor: float) -> str:
    """Four digits, and never a 1 for a slab that falls just short."""
    return f"{min(factor, 0.9999) if factor < 1 else factor:.4g}"


def outward(lower: float, upper: float, digits: int = 4) -> str:
    """Two bounds, rounded away from each other so that they stay bounds."""
    spec = f".{max(digits - 1 - math.floor(math.log10(upper or 1)), 0)}f"
    return f"{rounded_down(lower, spec)} to {rounded_up(upper, spec)}"


def _rounded(value: float, spec: str, direction: str) -> str:
    # Ten digits drop the noise of the arithmetic, so that 0.1 + 0.2 is not rounded up to 0.31.
    with localcontext(rounding=direction):
        digits = format(Decimal(f"{value:.10g}"), spec)
    return format(float(digits.replace(",", "")), spec)
