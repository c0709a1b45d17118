"""Solving the elastic plate, whose forces the checks of brittle shear take."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.models.elastic.plate import Bending, ElasticSpace, bend
from fem_slab.section.rigidity import Rigidity
from fem_slab.slab.rigidity import rigidity
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan, Support
from fem_slab.structure.punching import Place, places
from fem_slab.structure.tipping import rigid_motion

_SHORT_OF_TIPPING = 0.98


def is_linear(plan: Plan) -> bool:
    """Whether no support lifts or yields while the slab is elastic."""
    return not replace(plan.tied_down(), beams=()).support_keys


def elastic_forces(slab: Slab, factor: float = 1.0) -> ElasticForces:
    """Where supports give way the forces are not linear in the load, and are exact at this `factor`."""
    assert slab.concrete and slab.thickness
    whole = slab.plan.tied_down()
    punched = places(whole)
    usual_size = (2 * slab.thickness, 3 * slab.thickness)
    beams = tuple(replace(beam, size=beam.size or usual_size) for beam in whole.beams)
    plan, mirrors = fold(replace(whole, given_mesh=None, beams=beams, punching_zones=()))
    space = ElasticSpace(_mesh(plan, punched))
    rigidities = []
    shear = []
    for part in plan.parts:
        uncracked = rigidity(slab, part)
        # Cracked concrete has no Poisson's ratio (EN 1992-1-1, 3.1.3).
        rigidities.append(Rigidity.of_huber(uncracked.Dx, uncracked.Dy, 0.0))
        # 5/6·G·h, written with D. It evens out the peaks that a thin plate has at corners.
        shear.append(5 * rigidities[-1].H / (part.thickness or 1) ** 2)
    modulus = slab.concrete.modulus
    loads = np.column_stack([space.loads(constant=True), space.loads(constant=False)])
    if is_linear(plan):
        bending = bend(space, rigidities, loads, shear=np.array(shear), modulus=modulus)
        return ElasticForces(whole, punched, space, mirrors, bending)

    def bent_at(factor: float) -> Bending:
        loaded = ElasticSpace(replace(space.mesh, plan=plan.at_factor(factor)))
        return bend(loaded, rigidities, loads @ [[1], [factor]], shear=np.array(shear), modulus=modulus)

    if motion := rigid_motion(whole):
        factor = min(factor, _SHORT_OF_TIPPING * motion.load_factor)
    loaded = bent_at(factor)
    if plan.loads_grow_alike:
        alone = loaded
        share = plan.total_load(0) / plan.total_load(factor)
    else:
        alone = bent_at(0.0)
        share = 1.0
    parts: dict[str, Any] = {}
    for name in ("values", "reactions", "shears"):
        constant = share * getattr(alone, name)
        parts[name] = np.concatenate([constant, (getattr(loaded, name) - constant) / factor], axis=-1)
    return ElasticForces(whole, punched, space, mirrors, replace(loaded, **parts))


def _mesh(plan: Plan, punched: list[Place]) -> SlabMesh:
    """Halved along the line supports, and about an effective depth fine round each place."""
    mesh = triangulate(plan, spokes=8, max_elements=10**7)
    on_lines = mesh.nodes_on(plan.held_along(Support.is_edge, Support.is_wall))[mesh.grid.t].any(axis=0)
    if on_lines.any():
        mesh = mesh.refined(np.flatnonzero(on_lines))
    footprints = shapely.STRtree([place.footprint for place in punched])
    depths = np.array([place.depth(plan) for place in punched])
    while punched:
        (_, nearest), distance = footprints.query_nearest(
            shapely.points(mesh.centres), return_distance=True, all_matches=False
        )
        coarse = mesh.sizes > np.maximum(1.5 * depths[nearest], 0.8 * distance)
        if not coarse.any():
            break
        mesh = mesh.refined(np.flatnonzero(coarse))
    return mesh
