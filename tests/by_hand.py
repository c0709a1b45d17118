"""The slabs in cases/faults, and formulas to work them by hand, in kN, m and MPa."""

import math
from functools import cache

from support import CASES

import fem_slab as fs
from fem_slab.checks.verdict import judge


def fault(name):
    return fs.read_case(CASES / "faults" / f"{name}.toml")


def checked(slab):
    return fs.check(slab, accuracy="5 %")


@cache
def result_of(name):
    return checked(fault(name))


def worst(result, *kinds):
    result = result_of(result) if isinstance(result, str) else result
    return next(row for row in result.checks if row.kind in kinds)


def en_stress(area, depth, fck=30):
    """vRd,c in kPa, for bars in mm²/m at a depth in m."""
    k = min(1 + math.sqrt(0.2 / depth), 2)
    return 1e3 * max(0.12 * k * (area / 1e4 / depth * fck) ** (1 / 3), 0.035 * k**1.5 * fck**0.5)


def bars(diameter, spacing):
    return 250 * math.pi * diameter**2 / spacing


def en_moment(area, depth, fck=30):
    force = area * 500 / 1.15 / 1e3
    return force * (depth - force / (2e3 * fck / 1.5))


def inner_column(area, depth, side=0.3):
    """The resistance of an inner column under EN 1992, with β = 1.15."""
    return en_stress(area, depth) * (4 * side + 4 * math.pi * depth) * depth / 1.15


# The share of a uniform load that a point takes at the centre of a simply supported square: the deflections
# 0.00406·q·a⁴/D over 0.0116·P·a²/D, in Timoshenko and Woinowsky-Krieger's tables 8 and 23.
CENTRE = 0.00406 / 0.0116


def in_strength(result):
    """The verdict of a check without its rows in service."""
    rows = [row for row in result.checks if row.kind not in ("deflection", "cracking", "bar-stress")]
    return judge(result.slab, rows).outcome
