"""Solving the elastic plate, whose forces the checks take. One factorisation serves every load and bay."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.arrays import Floats
from fem_slab.assess.elastic_mesh import elastic_mesh
from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import starting_size
from fem_slab.models.elastic.forces import ElasticForces, Response
from fem_slab.models.elastic.thick import MeshLoads, ThickPlate
from fem_slab.section.rigidity import Rigidity
from fem_slab.slab.materials import Concrete
from fem_slab.slab.rigidity import rigidity
from fem_slab.slab.slab import Slab
from fem_slab.structure import Combination, PlacedLoad, Plan, shapes
from fem_slab.structure.bearers import bearers, local_loads
from fem_slab.structure.placements import bays, placed_loads
from fem_slab.structure.tipping import rigid_motion

_SHORT_OF_TIPPING = 0.98
_NEXT_TO_NONE = 1e-6  # a load factor
_USUAL_SLENDERNESS = 25  # the span over the thickness, where a slab that is given by moments has none
_USUAL_CONCRETE = Concrete(fc=30e6)


def is_linear(plan: Plan) -> bool:
    """Whether no support lifts or yields while the slab is elastic."""
    plan = plan.as_elastic()
    return not plan.ground and _bonded(plan).supports == plan.supports


def _bonded(plan: Plan) -> Plan:
    """The plan in which no support lifts or yields."""
    supports = []
    for support in plan.supports:
        restraint = support.restraint
        if support.bears():
            restraint = replace(restraint, pull=inf, moment=inf if restraint.moment else 0.0)
        supports.append(replace(support, restraint=restraint))
    ground = [replace(each, bearing=inf) for each in plan.ground if each.modulus]
    return replace(plan, supports=tuple(supports), ground=tuple(ground))


class LoadSet(NamedTuple):
    """Loads that always have the same factor. Any of their names serves for all."""

    name: str
    bay: int | None  # of a patterned load
    constant: bool


@dataclass(frozen=True, eq=False)
class ElasticSlab:
    """A slab's linear response to each of its loads, in all its cases, with its vehicles where they stand."""

    slab: Slab
    plate: ThickPlate
    loads: MeshLoads
    sets: list[LoadSet]
    bays: np.ndarray
    response: Response

    @classmethod
    def of(cls, slab: Slab) -> "ElasticSlab":
        """From the slab under any of its combinations."""
        whole = slab.unfactored.as_elastic()
        cells = bays(whole) if any(load.patterned for load in whole.loads) else np.array([])
        numbers: dict[object, int] = {}
        sets: list[LoadSet] = []
        loads = []
        for key, load_set, load in _in_sets(slab, whole, cells):
            if numbers.setdefault(key, len(sets)) == len(sets):
                sets.append(load_set)
            # Mirrors match loads case by case, so each set is folded only if it is its own image.
            loads.append(replace(load, case=str(numbers[key])))
        whole = replace(whole, loads=tuple(loads), given_mesh=None, punching_zones=())
        thickness = slab.thickness or starting_size(whole, _USUAL_SLENDERNESS)
        parts = [replace(part, thickness=part.thickness or thickness) for part in whole.parts]
        whole = replace(whole, parts=tuple(parts))
        folded, mirrors = (whole, ()) if any(beam.inertia for beam in whole.beams) else fold(whole)
        mesh = elastic_mesh(folded, whole)
        stiff = (
            slab
            if slab.concrete and slab.thickness
            else slab.replace(concrete=_USUAL_CONCRETE, stiffness=None)
        )
        # Cracked concrete has no Poisson's ratio (EN 1992-1-1, 3.1.3).
        uncracked = [rigidity(stiff, part) for part in mesh.plan.parts]
        plate = ThickPlate(
            mesh,
            [Rigidity.of_huber(each.Dx, each.Dy, 0.0) for each in uncracked],
            stiff.service_rules.modulus,
        )
        on_mesh = MeshLoads.of(mesh, len(sets))
        linear = plate if is_linear(whole) else plate.on(_bonded(mesh.plan))
        cells_of_moments, effects = linear.effects(on_mesh)
        members = np.eye(len(sets))[[int(load.case or 0) for load in loads]]
        response = Response(whole, members, mesh, mirrors, cells_of_moments, plate.supported_points, effects)
        return cls(slab, plate, on_mesh, sets, cells, response)

    @cached_property
    def is_linear(self) -> bool:
        """Whether superposition holds under any loads."""
        return is_linear(self.response.plan)

    def under(self, slab: Slab) -> ElasticForces:
        """The forces of the slab's combination with all its options open, as if the supports were linear."""
        combination = slab.combination
        if combination is None:
            return self._forces(slab, self.weights(None), [])
        if combination != combination.at_its_fullest():
            combination = combination.at_its_fullest()
            slab = slab.under(combination)
        fullest = self.weights(combination)
        count = len(combination.choices)
        options: list[Floats] = [
            fullest - self.weights(combination.choosing(each))
            for each in (~np.eye(count, dtype=bool)).tolist()
        ]
        for bay in range(len(self.bays)):
            options.append(fullest * [[each.bay == bay] for each in self.sets])
        return self._forces(slab, fullest - sum(options), options)

    def holds(self, forces: ElasticForces, factor: float = 1.0) -> bool:
        """Whether no support gives way under any of those options, at a load factor."""
        if self.is_linear:
            return True
        if not is_linear(replace(self.response.plan, ground=())):
            return False
        scaled = replace(forces, fixed=forces.fixed * [1, factor], options=forces.options * [1, factor])
        pressure = self.response.effects.ground
        is_within = scaled.most(pressure) <= self.plate.mesh.bearing
        return bool(is_within.all() and (scaled.most(-pressure) <= 0).all())

    def exactly(self, slab: Slab, factor: float = 1.0) -> ElasticForces:
        """The forces of the slab's own placement. Where supports give way, they are exact at this factor."""
        return self.weighted(slab, self.weights(slab.combination), factor)

    def weighted(self, slab: Slab, weights: Floats, factor: float = 1.0) -> ElasticForces:
        """The same for any (sets, 2) weights. A slab that would tip or sink is solved just short of that."""
        forces = self._forces(slab, weights, [])
        if self.holds(forces, factor):
            return forces
        plan = self.response.plan
        loads = [
            replace(load, intensity=weight * load.intensity, constant=not part)
            for load, pair in zip(plan.loads, self.response.sets @ weights, strict=True)
            for part, weight in enumerate(pair)
            if weight
        ]
        plan = replace(plan, loads=tuple(loads))
        if motion := rigid_motion(plan):
            factor = min(factor, _SHORT_OF_TIPPING * motion.load_factor)
        if factor < _NEXT_TO_NONE or not loads:
            return forces  # It has no state of its own but that in which its supports hold it down.
        excess = self.plate.excess(self.loads, self.response.effects, weights @ [1, factor])
        if plan.loads_grow_alike:
            share = plan.total_load(0) / plan.total_load(factor)
            further = np.array([[share, (1 - share) / factor]])
            response = self.response.with_further(excess)
        else:
            alone = self.plate.excess(self.loads, self.response.effects, weights[:, 0])
            further = np.array([[0, 1 / factor], [1, -1 / factor]])
            response = self.response.with_further(excess).with_further(alone)
        fixed = np.vstack([weights, further])
        return replace(forces, response=response, fixed=fixed, options=np.zeros((0, *fixed.shape)))

    def weights(self, combination: Combination | None) -> Floats:
        """(sets, constant and variable): each set's factor in a placed combination."""
        weights = np.zeros((len(self.sets), 2))
        pattern = combination.pattern if combination else None
        for index, each in enumerate(self.sets):
            factor = combination.factors.get(each.name, 0.0) if combination else 1.0
            if each.bay is not None and pattern is not None:
                factor *= pattern.intersection(self.bays[each.bay]).area > self.bays[each.bay].area / 2
            weights[index, int(not each.constant)] = factor
        return weights

    def _forces(self, slab: Slab, fixed: Floats, options: list[Floats]) -> ElasticForces:
        plan = slab.plan.as_elastic()
        stacked = np.reshape(options, (len(options), *fixed.shape))
        return ElasticForces(plan, self.response, slab.combination, fixed, stacked, list(self.bays))


def _in_sets(slab: Slab, plan: Plan, cells: np.ndarray) -> Iterator[tuple[object, LoadSet, PlacedLoad]]:
    """Each load with the key of its set. Those that nothing tells apart share one."""
    reach = 2 * max(part.thickness or 0 for part in plan.parts)
    supports = shapely.union_all([bearer.shape for bearer in bearers(plan)])
    near = {load.name for load in local_loads(plan) if supports.dwithin(load.geometry, reach)}
    permanent = slab.permanent_loads
    is_one_shape = len({load.geometry for load in plan.loads if not load.self_weight}) <= 1
    for load in plan.loads:
        load_set = LoadSet(load.name, None, load.constant)
        if load.patterned:
            for bay, area in enumerate(shapely.intersection(cells, load.geometry)):
                if area.area > plan.tolerance * area.length:
                    piece = replace(load, geometry=shapes.areas(area))
                    yield (load.name, bay), load_set._replace(bay=bay), piece
        elif slab.combination or load.name in near or is_one_shape:
            yield load.name, load_set, load
        else:
            yield (load.constant, load.name in permanent), load_set, load
    for name in slab.combination.stands if slab.combination else ():
        assert slab.combination
        for wheel in placed_loads(plan, slab.combination, name):
            yield wheel.name, LoadSet(name, None, False), wheel
