"""The loads of a slab in service: all that may act together, the part that lasts, and what may be absent."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination, PlacedLoad, shapes
from fem_slab.structure.placements import bays, placed_loads, stands


class Shares(NamedTuple):
    """The factor on a load in each of the combinations."""

    characteristic: float
    lasting: float
    permanent: float


_PERMANENT = Shares(1.0, 1.0, 1.0)


@dataclass(frozen=True, eq=False)
class ServiceLoads:
    """Those of one load case, with one action leading. Loads that always act alike are one set."""

    name: str | None
    loads: tuple[PlacedLoad, ...]  # whose `case` is the number of its set
    shares: Floats  # (sets, 3), as in Shares
    options: Floats  # (options, sets): 1 for the sets that are absent together

    @classmethod
    def of(cls, slab: Slab) -> "ServiceLoads":
        """For one of `service_loadings`, with its vehicles where they stand."""
        combination = slab.combination
        assert combination
        plan = slab.unfactored
        cells = bays(plan) if any(load.patterned for load in plan.loads) else np.array([])
        numbers: dict[tuple[Shares, object], int] = {}
        loads = []
        for name, factor in combination.factors.items():
            shares = _shares(slab, name, factor)
            for load in placed_loads(plan, combination, name):
                pieces: list[tuple[object, PlacedLoad]] = [
                    (name if slab.code and shares != _PERMANENT else None, load)
                ]
                if load.patterned:
                    areas = enumerate(shapely.intersection(cells, load.geometry))
                    pieces = [
                        (bay, replace(load, geometry=shapes.areas(area)))
                        for bay, area in areas
                        if area.area > plan.tolerance * area.length
                    ]
                for option, piece in pieces:
                    number = numbers.setdefault((shares, option), len(numbers))
                    loads.append(replace(piece, case=str(number)))
        options = dict.fromkeys(option for _, option in numbers if option is not None)
        members = [[own == option for _, own in numbers] for option in options]
        return cls(
            combination.name,
            tuple(loads),
            np.array([shares for shares, _ in numbers]),
            np.reshape(members, (len(options), len(numbers))).astype(float),
        )

    @property
    def characteristic(self) -> Floats:
        """(sets,): the weights of all that may act together."""
        return self.shares[:, 0]

    @property
    def lasting(self) -> Floats:
        """The same for the quasi-permanent combination."""
        return self.shares[:, 1]

    @property
    def permanent(self) -> Floats:
        """The same for what lies on the slab before its finishes."""
        return self.shares[:, 2]

    def cases(self, weights: Floats) -> Floats:
        """(sets, 1 + options): the weights as they are, and then without each option."""
        return np.column_stack([weights, *(weights * (1 - option) for option in self.options)])


def _shares(slab: Slab, name: str, factor: float) -> Shares:
    """Without a code every load lasts."""
    if name in slab.permanent_loads:
        return _PERMANENT
    if slab.code is None:
        return Shares(1.0, 1.0, 0.0)
    own = getattr(_actions(slab)[name], "psi_2", None)
    lasting = next(each for each in (own, slab.code.psi_2, slab.service_rules.psi_2) if each is not None)
    return Shares(max(factor, lasting), lasting, 0.0)


def _actions(slab: Slab) -> dict[str, object]:
    return {**slab.named_loads, **{f"vehicle {index}": each for index, each in enumerate(slab.vehicles)}}


def service_loadings(slab: Slab) -> Iterator[Slab]:
    """The slab under each characteristic combination. Its vehicles stand anywhere."""
    plan = slab.plan_of_all_cases
    actions = _actions(slab)
    psi_0 = slab.rules.load_rules[0].psi_0 if slab.rules else 1.0
    for case in slab.load_cases or (None,):
        names = [name for name, action in actions.items() if getattr(action, "case", None) in (None, case)]
        imposed = {
            name: (getattr(actions[name], "action", None) or "imposed").lower()
            for name in names
            if slab.code and name not in slab.permanent_loads
        }
        leaders = list(dict.fromkeys(imposed.values())) or [""]
        for leader in leaders:
            factors = dict.fromkeys(names, 1.0)
            for name in (name for name, action in imposed.items() if action != leader):
                own = getattr(actions[name], "psi_0", None)
                factors[name] = psi_0 if own is None else own
            anywhere = {
                route.name: route.stand(stands(plan, route, plan.extent)[0][0])
                for route in plan.routes
                if route.name in factors
            }
            words = [
                case if len(slab.load_cases) > 1 else None,
                "in service",
                f"{leader} leading" if len(leaders) > 1 else None,
            ]
            yield slab.under(Combination(", ".join(filter(None, words)), factors, anywhere))
