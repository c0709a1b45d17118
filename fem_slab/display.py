"""Turning SI into what people read. No other module converts a unit for display."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal, localcontext


def rounded_up(value: float, spec: str) -> str:
    """`format(value, spec)` for an "f" or "g" format, but never below the value: for steel to provide."""
    return _rounded(value, spec, ROUND_CEILING)


def rounded_down(value: float, spec: str) -> str:
    """The same, but never above the value: for a load that is proven to be carried."""
    return _rounded(value, spec, ROUND_FLOOR)


def outward(lower: float, upper: float, digits: int = 4) -> str:
    """Two bounds, rounded away from each other so that they stay bounds."""
    spec = f".{max(digits - 1 - math.floor(math.log10(upper or 1)), 0)}f"
    return f"{rounded_down(lower, spec)} to {rounded_up(upper, spec)}"


def _rounded(value: float, spec: str, direction: str) -> str:
    # Ten digits drop the noise of the arithmetic, so that 0.1 + 0.2 is not rounded up to 0.31.
    with localcontext(rounding=direction):
        digits = format(Decimal(f"{value:.10g}"), spec)
    return format(float(digits.replace(",", "")), spec)
