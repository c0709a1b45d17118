"""What each support takes from the elastic slab, by kind of load and without any factor."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.assess.elastic import ElasticSlab
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.models.statics import head_areas
from fem_slab.slab.slab import Slab


class Action(NamedTuple):
    """A force down on a support in N, and that times its offset from the centre along x and y, in N·m."""

    force: float
    mx: float
    my: float


class Reaction(NamedTuple):
    """Under the permanent loads, and under all the imposed ones."""

    permanent: Action
    imposed: Action
    imposed_most: float  # the force under the worst placement of those, and under the best
    imposed_least: float


def reactions(elastic: ElasticSlab, slab: Slab, lasting: Sequence[str]) -> dict[str, Reaction]:
    """With the names of the permanent loads. The slab's combination says which loads act."""
    permanent = np.array([each.name in lasting for each in elastic.sets])
    acting = np.array(
        [not slab.combination or each.name in slab.combination.factors for each in elastic.sets]
    )
    lasting_alone, whole = (
        elastic.weighted(slab, np.outer(sets, [0.0, 1.0])) for sets in (acting & permanent, acting)
    )
    is_free = (
        np.array([bool(slab.code) or each.bay is not None for each in elastic.sets]) & acting & ~permanent
    )
    before = _on_supports(lasting_alone)
    found = {}
    for name, effects in _on_supports(whole).items():
        first = before[name] @ lasting_alone.fixed[:, 1]
        imposed = Action(*(effects @ whole.fixed[:, 1] - first).tolist())
        free = effects[0, np.flatnonzero(is_free)]
        most = imposed.force - float(free.clip(max=0).sum())
        least = imposed.force - float(free.clip(min=0).sum())
        found[name] = Reaction(Action(*first.tolist()), imposed, most, least)
    return found


def _on_supports(forces: ElasticForces) -> dict[str, Floats]:
    """(3, sets) for each, with the loads that stand on a column."""
    response = forces.response
    plan = response.plan
    heads = head_areas(plan)
    shapes = {each.name: each.footprint or each.geometry for each in plan.supports}
    shapes |= {each.name: each.area for each in plan.ground}
    found = {}
    for name, shape in shapes.items():
        centre = np.array(shape.centroid.coords[0])
        found[name] = response.from_the_slab([name], centre)
        if name in heads:
            found[name] += response.loads_on(heads[name], centre)
    return found
