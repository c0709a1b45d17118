"""The combinations that a slab's load cases and its code call for."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from fem_slab.codes.code import LoadRule
from fem_slab.errors import BadValueError
from fem_slab.slab.loads import Pressure, SelfWeight
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination
from fem_slab.structure.placements import stands

MAX_COMBINATIONS = 200
_MOST_TRIED = 20_000
_EVERYWHERE = "everywhere"


class _Action(NamedTuple):
    name: str
    permanent: bool
    constant: bool
    patterned: bool
    shape: str  # the same for loads that differ in size alone
    size: float


def loadings(slab: Slab, *, whole: bool = False) -> list[Slab]:
    """The slab under each combination, with its patterns full and its vehicles anywhere.

    If the loads are to be carried `whole`, none is constant, and those that were are a combination too.
    """
    given = slab
    if whole:
        slab = slab.all_variable()
    if slab.combination:
        return [slab]
    found: list[tuple[Combination, str | None]] = []
    for case in slab.load_cases or (None,):
        actions = _actions(slab, case)
        options = (
            _by_the_code(slab, actions)
            if slab.code
            else [dict.fromkeys((each.name for each in actions), 1.0)]
        )
        names = [_name(actions, factors) if slab.code else None for factors in options]
        alone = {each.name: 1.0 for each in _actions(given, case) if each.constant}
        if (
            whole
            and not slab.code
            and 0 < len(alone) < len(actions)
            and len({each.shape for each in actions}) > 1
        ):
            options, names = [*options, alone], [*names, "the constant loads alone"]
        for factors, name in zip(options, names, strict=True):
            title = ": ".join(filter(None, [case if len(slab.load_cases) > 1 else None, name])) or None
            found.append((Combination(title, factors, {}), case))
        _require_few(len(found))
    if len(found) == 1 and not (slab.code or slab.moves):
        return [slab]
    plan = slab.plan_of_all_cases
    anywhere = {route.name: route.stand(stands(plan, route, plan.extent)[0][0]) for route in plan.routes}
    return [
        slab.under(
            Combination(
                each.name, each.factors, {name: anywhere[name] for name in anywhere if name in each.factors}
            ),
            notes=given.left_out_of(case),
        )
        for each, case in found
    ]


def _actions(slab: Slab, case: str | None) -> list[_Action]:
    totals: dict[str, float] = {}
    for placed in slab.plan_of_all_cases.loads:
        totals[placed.name] = totals.get(placed.name, 0.0) + placed.total
    found = []
    for name, load in slab.named_loads.items():
        if load.case in (None, case):
            patterned = isinstance(load, Pressure) and load.patterned
            everywhere = isinstance(load, SelfWeight) or (
                isinstance(load, Pressure) and not (load.region or patterned)
            )
            place = str([patterned, *(getattr(load, key, None) for key in ("region", "along", "at", "size"))])
            found.append(
                _Action(
                    name,
                    load.kind != "imposed",
                    load.constant,
                    patterned,
                    _EVERYWHERE if everywhere else place,
                    totals[name],
                )
            )
    for index, vehicle in enumerate(slab.vehicles):
        if vehicle.case in (None, case):
            found.append(
                _Action(name := f"vehicle {index}", vehicle.kind != "imposed", False, False, name, 1.0)
            )
    return found


def _by_the_code(slab: Slab, actions: list[_Action]) -> list[dict[str, float]]:
    """Each set of factors that could govern, with the heaviest first."""
    assert slab.rules
    if not actions:
        return [{}]
    factors = np.unique([each for rule in slab.rules.load_rules for each in _factors(rule, actions)], axis=0)
    keys = list(dict.fromkeys((each.shape, each.constant) for each in actions))
    sizes = factors @ np.array(
        [[each.size * ((each.shape, each.constant) == key) for key in keys] for each in actions]
    )
    sizes, first = np.unique(np.round(sizes / (sizes.max() or 1.0), 12), axis=0, return_index=True)
    kept = sizes.any(axis=1) | (len(sizes) == 1)
    # What a slab carries is convex, so a combination that lies between two others is carried with them.
    for axis in range(len(keys)):
        group = np.unique(np.delete(sizes, axis, axis=1), axis=0, return_inverse=True)[1].ravel()
        low, high = np.full(len(sizes), np.inf), np.zeros(len(sizes))
        np.minimum.at(low, group, sizes[:, axis])
        np.maximum.at(high, group, sizes[:, axis])
        # Where every load has one shape none relieves another, and a pattern may be absent by itself.
        only_high = len({shape for shape, _ in keys}) == 1 or all(
            each.patterned for each in actions if each.shape == keys[axis][0]
        )
        kept &= (sizes[:, axis] == high[group]) | ((sizes[:, axis] == low[group]) & (not only_high))
    if len({shape for shape, _ in keys}) == 1:
        more = sizes - sizes[:, None]
        kept &= ~np.any((more.min(axis=2) >= 0) & (more.max(axis=2) > 0), axis=1)
    rows = factors[first[kept]][np.argsort(-sizes[kept].sum(axis=1), kind="stable")]
    return [
        {each.name: factor for each, factor in zip(actions, row, strict=True) if factor}
        for row in rows.tolist()
    ]


def _factors(rule: LoadRule, actions: list[_Action]) -> Iterator[list[float]]:
    """Permanent loads of one shape share a factor. Each imposed load leads in turn, and any may be absent."""
    shapes = list(dict.fromkeys(each.shape for each in actions if each.permanent))
    imposed = [each for each in actions if not each.permanent]
    # Imposed loads of one shape come and go together.
    groups = list(dict.fromkeys(each.shape for each in imposed))
    leaders = imposed if rule.leading != rule.accompanying else imposed[:1]
    if (count := len(rule.permanent) ** len(shapes) * 2 ** len(groups) * max(len(leaders), 1)) > _MOST_TRIED:
        _require_few(count)
    for lasting, present in product(
        product(rule.permanent, repeat=len(shapes)), product((1, 0), repeat=len(groups))
    ):
        here = [each for each in imposed if present[groups.index(each.shape)]]
        for leader in (here if rule.leading != rule.accompanying else here[:1]) or actions[:1]:
            yield [
                lasting[shapes.index(each.shape)]
                if each.permanent
                else (each in here) * (rule.leading if each is leader else rule.accompanying)
                for each in actions
            ]


def _require_few(count: float) -> None:
    if count > MAX_COMBINATIONS:
        reason = (
            f"these call for {count:,} combinations or so, and the limit is {MAX_COMBINATIONS}; merge loads "
            "that act together, or give fewer cases"
        )
        raise BadValueError("loads", None, reason)


def _name(actions: list[_Action], factors: dict[str, float]) -> str:
    """Such as "1.35·G + 1.5·Q", with the loads' numbers where those of one kind differ."""
    terms = []
    for letter, permanent in (("G", True), ("Q", False)):
        own = {each.name: factors.get(each.name, 0.0) for each in actions if each.permanent == permanent}
        for factor in sorted(set(own.values()) - {0.0}, reverse=True):
            names = [
                name.replace("load ", "").replace("vehicle ", "V")
                for name in own
                if math.isclose(own[name], factor)
            ]
            terms.append(f"{factor:.4g}·{letter}" + f"({', '.join(names)})" * (len(names) < len(own)))
    return " + ".join(terms)
