"""The load factors at which sections fail in shear. Their forces have a constant and a variable part."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.codes.rules import Resistance, ShearRules

_FACTORS = np.append(0, np.geomspace(1e-3, 1e5, 17))
_ROUNDS = 3
_STEPS = np.linspace(0, 1, 7)

Usage = Callable[[Floats, Floats], Floats]
"""Force over strength, from the factors on the constant and on the variable loads. All are (sections, n)."""


class Onset(NamedTuple):
    """Each is (sections,)."""

    breaks: Floats  # the load factor at which the force meets the strength
    carried: Floats  # the same, with the force held to the rules' safe share of that


def onset(usage: Usage, count: int, rules: ShearRules) -> Onset:
    """With the constant loads held constant."""

    def at_share(share: float) -> Floats:
        return _first_failure(lambda factors: usage(np.full_like(factors, 1 / share), factors / share), count)

    breaks = at_share(1.0)
    if rules.safe_share == 1:
        return Onset(breaks, breaks)
    return Onset(breaks, np.minimum(at_share(rules.safe_share), breaks))


def judged_at(usage: Usage, count: int, rules: ShearRules) -> Floats:
    """(sections, 1): the factor on all the loads at which the strength is read.

    A code's strength does not depend on the load. A real crack's falls as it opens, so it is read at failure.
    """
    if not rules.mechanical:
        return np.ones((count, 1))
    factors = _first_failure(lambda factors: usage(factors, factors), count)
    return np.where(np.isfinite(factors) & (factors > 0), factors, 1.0)[:, None]


def on_the_safe_side(strength: Resistance, rules: ShearRules) -> Resistance:
    """The rules' safe share of a strength that holds one value, in plain numbers."""
    terms = {name: float(np.ravel(value)[0]) for name, value in strength.terms.items()}
    formula = strength.formula
    if rules.safe_share < 1:
        formula = f"{rules.safe_share:g}·[{formula}]"
    return Resistance(rules.safe_share * float(np.ravel(strength.value)[0]), strength.clause, formula, terms)


def _first_failure(usage: Callable[[Floats], Floats], count: int) -> Floats:
    """(count,): the least factor at which each usage reaches 1. It maps (count, factors) to the same."""
    rows = np.arange(count)[:, None]
    factors = np.tile(_FACTORS, (count, 1))
    used = usage(factors)
    at_once = used[:, 0] >= 1
    never = (used < 1).all(axis=1)
    for remaining in range(_ROUNDS, -1, -1):
        pair = np.maximum((used >= 1).argmax(axis=1), 1)[:, None] + [-1, 0]
        low, high = factors[rows, pair].T
        below, above = used[rows, pair].T
        if remaining:
            factors = low[:, None] + np.outer(high - low, _STEPS)
            used = usage(factors)
    between = low + (high - low) * np.clip((1 - below) / np.maximum(above - below, 1e-300), 0, 1)
    return np.select([at_once, never], [0.0, np.inf], between)
