"""Floors that punch well before they yield. Their plastic limit needs no limit on ductile shear."""

from collections.abc import Callable

from fem_slab.assess.case import bending_strength_of
from fem_slab.assess.elastic import ElasticSlab
from fem_slab.checks.punching import Punching
from fem_slab.codes.crack_theory import CrackTheory
from fem_slab.errors import NoAnswerError
from fem_slab.models.adaptive import Method
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan
from fem_slab.structure.stability import require_stable

_WELL_BEFORE = 0.8  # of the thin plate's whole load


def is_well_before(plan: Plan, punching: float, bending: float) -> bool:
    """Whether one load factor lies so far below the thin plate's that the thick plate's is above it too."""
    return plan.total_load(punching) <= _WELL_BEFORE * plan.total_load(bending)


def seems_to_punch_first(slab: Slab, thin: Method, elastic: Callable[[Slab], ElasticSlab]) -> bool:
    """By the thin plate's first mesh. The slab must stand on columns, with both faces' bars and no links."""
    plan = slab.plan
    is_plain = all(all(part.top.area + part.bottom.area) and not part.links.ratio for part in plan.parts)
    if not (is_plain and plan.variable_share and any(support.is_column() for support in plan.supports)):
        return False
    try:
        require_stable(plan)
        start = thin.start(plan)
        state = thin.model.solve_from_above(start.mesh, thin.accuracy)
    except NoAnswerError:
        return False
    if state.load_factor <= 0:
        return False
    strength = bending_strength_of(start.symmetry, state)
    rules = CrackTheory(plan.parts[0].concrete, plan.parts[0].steel)
    punching = Punching(elastic(slab).under(slab), rules, strength)
    columns = [place for place in punching.forces.places if place.columns]
    for place in sorted(columns, key=lambda place: -strength.shares[place.columns[0].name]):
        for ring in punching.rings_of(place):
            if is_well_before(plan, ring.finding().load_factor, state.load_factor):
                return True
    return False
