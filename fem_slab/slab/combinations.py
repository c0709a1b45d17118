"""The combinations that a slab's load cases and its code call for.

There is one for each of the code's expressions and each action that may lead. Which loads are absent, and
which permanent ones take their low factor, is left open in it: each check makes its own worst choice.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.codes.code import LoadRule
from fem_slab.errors import BadValueError
from fem_slab.slab.slab import Slab
from fem_slab.structure import Choice, Combination, PlacedLoad, Plan
from fem_slab.structure.placements import stands

MAX_COMBINATIONS = 200
_EVERYWHERE = "everywhere"


class _Load(NamedTuple):
    name: str
    permanent: bool
    constant: bool
    patterned: bool
    shape: object  # the same for loads that differ in size alone
    size: float
    action: str | None
    psi_0: float | None


def loadings(slab: Slab, *, whole: bool = False) -> list[Slab]:
    """The slab under each combination, with its loads at their fullest and its vehicles anywhere.

    If the loads are to be carried `whole`, none is constant, and those that were are a combination too.
    """
    given = slab
    if whole:
        slab = slab.all_variable()
    if slab.combination:
        return [slab]
    found: list[tuple[Combination, str | None]] = []
    for case in slab.load_cases or (None,):
        title = case if len(slab.load_cases) > 1 else None
        loads = _loads(slab, case)
        if slab.rules:
            combinations = _for_strength(slab.rules.load_rules, loads, title)
        else:
            combinations = _as_given(loads, _loads(given, case) if whole else [], title)
        found += [(combination, case) for combination in combinations]
    if len(found) > MAX_COMBINATIONS:
        reason = f"these call for {len(found):,} combinations, and the limit is {MAX_COMBINATIONS}"
        raise BadValueError("loads", None, f"{reason}; give fewer cases or actions")
    if len(found) == 1 and not (slab.code or slab.moves):
        return [slab]
    plan = slab.plan_of_all_cases
    anywhere = {route.name: route.stand(stands(plan, route, plan.extent)[0][0]) for route in plan.routes}
    slabs = []
    for combination, case in found:
        placed = {name: anywhere[name] for name in anywhere if combination.factors.get(name)}
        slabs.append(slab.under(replace(combination, stands=placed), notes=given.left_out_of(case)))
    return slabs


def for_equilibrium(slab: Slab) -> Iterator[Combination]:
    """Those with the code's factors for static equilibrium. Every load is in one of their choices."""
    assert slab.rules
    rule = slab.rules.equilibrium_rule
    for case in slab.load_cases or (None,):
        loads = _loads(slab, case)
        title = case if len(slab.load_cases) > 1 else None
        for combination in _by_one_rule(rule, loads, title):
            choices = [_choice(rule, [load], combination.factors) for load in loads]
            yield replace(combination, choices=tuple(choices))


def _loads(slab: Slab, case: str | None) -> list[_Load]:
    plan = slab.plan_of_all_cases
    given = {name: load for name, load in slab.named_loads.items() if load.case in (None, case)}
    permanent = [load for load in plan.loads if load.name in given and given[load.name].kind != "imposed"]
    loads = []
    for name, load in given.items():
        placed = [piece for piece in plan.loads if piece.name == name]
        is_permanent = load.kind != "imposed"
        loads.append(
            _Load(
                name,
                is_permanent,
                load.constant,
                placed[0].patterned,
                _shape(plan, placed, permanent if is_permanent else []),
                sum(piece.total for piece in placed),
                getattr(load, "action", None),
                getattr(load, "psi_0", None),
            )
        )
    for index, vehicle in enumerate(slab.vehicles):
        if vehicle.case in (None, case):
            name = f"vehicle {index}"
            is_permanent = vehicle.kind != "imposed"
            loads.append(_Load(name, is_permanent, False, False, name, 1.0, vehicle.action, vehicle.psi_0))
    return loads


def _shape(plan: Plan, pieces: list[PlacedLoad], others: list[PlacedLoad]) -> object:
    """Where a load lies, together with any of the `others` that continue it at the same intensity."""
    first = pieces[0]
    if first.self_weight:
        return _EVERYWHERE
    shapes = [piece.geometry for piece in pieces]
    alike = [
        other.geometry
        for other in others
        if other.kind == first.kind and np.isclose(other.intensity, first.intensity, rtol=1e-6)
    ]
    if len(alike) > len(shapes):
        joined = shapely.get_parts(shapely.union_all(shapely.buffer(alike, plan.tolerance)))
        own = shapely.union_all(joined[shapely.intersects(joined, shapely.union_all(shapes))])
        shapes = [shape for shape in alike if own.intersects(shape)]
    whole = shapely.union_all(shapes)
    return _EVERYWHERE if whole.area > (1 - 1e-6) * plan.outline.area else whole.normalize()


def _as_given(loads: list[_Load], before: list[_Load], title: str | None) -> list[Combination]:
    """Without a code: all the loads, and those alone that were constant `before`, if they could be worse."""
    combinations = [Combination(title, {load.name: 1.0 for load in loads}, {})]
    alone = {load.name: 1.0 for load in before if load.constant}
    if 0 < len(alone) < len(loads) and not _are_alike(loads):
        name = ": ".join(filter(None, [title, "the constant loads alone"]))
        combinations.append(Combination(name, alone, {}))
    return combinations


def _are_alike(loads: list[_Load]) -> bool:
    """Whether they have one shape, so that none relieves another."""
    return len({load.shape for load in loads}) == 1 and not any(load.patterned for load in loads)


def _for_strength(rules: Sequence[LoadRule], loads: list[_Load], title: str | None) -> list[Combination]:
    """Each that could govern, with the heaviest first."""
    combinations = [combination for rule in rules for combination in _by_one_rule(rule, loads, title)]
    factors = np.array([[each.factors[load.name] for load in loads] for each in combinations])
    sizes = factors * [load.size for load in loads]
    constant = np.array([load.constant for load in loads], dtype=bool)
    if _are_alike(loads):
        reach = np.column_stack([sizes[:, constant].sum(axis=1), sizes[:, ~constant].sum(axis=1)])
        combinations = [replace(combination, choices=()) for combination in combinations]
    else:
        # What a slab carries is convex, so it carries a combination whose choices lie within another's.
        lowest = [each.choosing([False] * len(each.choices)).factors for each in combinations]
        reach = np.hstack([factors, [[-low[load.name] for load in loads] for low in lowest]])
    kept: list[int] = []
    for index in np.argsort(-sizes.sum(axis=1), kind="stable"):
        is_empty = bool(kept) and not factors[index].any()
        if not (is_empty or any((reach[index] <= reach[other]).all() for other in kept)):
            kept.append(index)
    found = [combinations[index] for index in kept]
    if _may_fail_unloaded(loads) and all(_has_imposed(combination) for combination in found):
        heaviest = max(rules, key=lambda rule: rule.unfavourable)
        found += _by_one_rule(heaviest._replace(imposed=0.0), loads, title)[:1]
    return found


def _has_imposed(combination: Combination) -> bool:
    return any(combination.factors[name] for name, letter in combination.letters.items() if letter == "Q")


def _may_fail_unloaded(loads: list[_Load]) -> bool:
    """Whether the permanent loads alone, which no load factor multiplies, may be worse than with the rest."""
    permanent = [load for load in loads if load.permanent]
    is_covered = any(load.patterned and load.shape == _EVERYWHERE for load in loads)
    is_held = bool(permanent) and all(load.constant for load in permanent)
    return is_held and not (is_covered or _are_alike(loads))


def _by_one_rule(rule: LoadRule, loads: list[_Load], title: str | None) -> list[Combination]:
    """Each action leads in turn. Loads of one kind and one shape are high or low together."""
    actions = dict.fromkeys(_action(load) for load in loads if not load.permanent)
    groups: dict[object, list[_Load]] = {}
    for load in loads:
        if not load.patterned:
            groups.setdefault((load.shape, load.permanent), []).append(load)
    letters = {load.name: "G" if load.permanent else "Q" for load in loads}
    combinations = []
    for leader in actions or [""]:
        factors = {load.name: _factor(rule, load, leader) for load in loads}
        choices = [_choice(rule, group, factors) for group in groups.values()]
        open_ones = tuple(choice for choice in choices if choice.high != choice.low)
        combinations.append(Combination(None, factors, {}, None, open_ones, title, letters).named())
    return combinations


def _action(load: _Load) -> str:
    return (load.action or "imposed").lower()


def _factor(rule: LoadRule, load: _Load, leader: str) -> float:
    if load.permanent:
        return rule.unfavourable
    if rule.has_leader and _action(load) == leader:
        return rule.imposed
    return rule.imposed * (rule.psi_0 if load.psi_0 is None else load.psi_0)


def _choice(rule: LoadRule, loads: list[_Load], factors: dict[str, float]) -> Choice:
    high = {load.name: factors[load.name] for load in loads}
    low = {load.name: rule.favourable if load.permanent else 0.0 for load in loads}
    return Choice(high, low)
