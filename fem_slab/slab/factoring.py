"""Copies of a slab or a plan in which the load factor multiplies the constant loads too."""

from dataclasses import replace

from fem_slab.slab.slab import Slab
from fem_slab.structure.plan import Plan


def slab_as_variable(slab: Slab, *, only_constant: bool = False) -> Slab:
    """The slab with no load left constant. With `only_constant`, the loads that were not are dropped."""
    loads = (load for load in slab.loads if load.constant or not only_constant)
    return slab.replace(loads=[load.replace(constant=False) for load in loads])


def as_variable(plan: Plan, *, only_constant: bool = False) -> Plan:
    """The same for a plan, which may be folded."""
    loads = (load for load in plan.loads if load.constant or not only_constant)
    return replace(plan, loads=tuple(replace(load, constant=False) for load in loads))
