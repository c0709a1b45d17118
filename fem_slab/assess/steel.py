"""A code's rules on the amount of steel, under the elastic forces of every combination."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.assess.case import PlasticLimit
from fem_slab.assess.elastic import ElasticSlab
from fem_slab.assess.shear import Sheared
from fem_slab.checks.beams import least_links
from fem_slab.checks.finding import Finding
from fem_slab.checks.least_steel import least_steel, over_columns
from fem_slab.checks.redistribution import redistribution
from fem_slab.checks.stretched import Stretch
from fem_slab.codes.code import DesignCode
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.models.plate.reactions import column_moments


def steel_findings(
    code: DesignCode, cases: Sequence[PlasticLimit], shear: Sequence[Sheared]
) -> Iterator[Finding]:
    """Least steel, the bars over columns, the beams' least links, ductility and redistribution."""
    counted = _counted_moments(min(cases, key=lambda case: case.upper))
    checks = [brittle for placement in shear for brittle in placement.checks]
    for brittle in checks:
        yield from over_columns(brittle.punching.rings, code, counted)
    for forces in (*(brittle.forces for brittle in checks), *_under_vehicles(cases)):
        stretch = Stretch.of(forces)
        yield from least_steel(stretch, code)
        yield from redistribution(stretch, code)
    in_beams = [
        finding for placement in shear for finding in placement.findings if finding.kind == "beam-shear"
    ]
    yield from least_links(cases[0].slab.plan, code, in_beams)


def _under_vehicles(cases: Sequence[PlasticLimit]) -> Iterator[ElasticForces]:
    """Those at the stands that are worst in bending, since the worst for shear bend the slab little."""
    for case in cases:
        if case.slab.combination and case.slab.combination.stands:
            elastic = ElasticSlab.of(case.slab)
            forces = elastic.under(case.slab)
            yield forces if elastic.holds(forces) else elastic.exactly(case.slab)


def _counted_moments(case: PlasticLimit) -> dict[str, Floats]:
    """Those of the columns that are vouched to take one, in a lower bound under the loads as given."""
    plan = case.slab.plan
    names = [support.name for support in plan.supports if support.footprint and support.restraint.moment]
    if not (names and case.proof and case.assured):
        return {}
    moments = column_moments(case.proof)
    share = plan.total_load() / plan.total_load(case.assured)
    return {name: share * np.array(moments[name]) for name in names}
