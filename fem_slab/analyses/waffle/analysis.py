"""The collapse load of a waffle slab, as a virtual plate with torsion-free beams."""

import numpy as np
import shapely

from fem_slab.analyses.ranges import arching_left_out, require_strength
from fem_slab.analyses.waffle.result import WaffleResult
from fem_slab.analyses.waffle.scope import grid_cautions, grid_of, point_supports, with_nodal_loads
from fem_slab.analyses.waffle.sections import ductility_cautions, shear_cautions, tee_moments
from fem_slab.analytic.waffle_roof import RoofLoads, SplitSlab
from fem_slab.analytic.waffle_section import beam_shares, stiffnesses
from fem_slab.cautions import Caution
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.models.grillage import collapse_of_bare_grid, collapse_with_plate
from fem_slab.progress import Progress, silent
from fem_slab.section.capacities import ByFace
from fem_slab.slab.materials import Concrete
from fem_slab.slab.slab import Slab
from fem_slab.structure.plan import Plan
from fem_slab.structure.rib_grid import RibGrid
from fem_slab.structure.sections import XY, Face
from fem_slab.structure.stability import require_held, require_load

_LARGEST_ERROR = 0.05
_NO_STRENGTH = 1e-4  # of the roof's load


def waffle(slab: Slab, *, progress: Progress = silent) -> WaffleResult:
    """The collapse load of a rectangular slab with ribs, by Ni's split into a plate and beams.

    The load factor is the lower of Ni's mechanism and a numerical limit analysis of the same plate and beams.
    """
    ribs = slab.ribs
    if ribs is None or slab.thickness is None:
        raise InputError(
            "The slab has no ribs. Add [ribs] with their spacing, width and topping, or use collapse for "
            "a solid slab."
        )
    require_strength(slab.replace(ribs=None))
    grid = grid_of(slab, ribs)
    require_held(slab.plan)
    require_load(slab.plan)
    plan = with_nodal_loads(slab.plan, ribs, grid)

    moments, compressed = tee_moments(slab, ribs, slab.thickness)
    # The shares do not depend on the modulus, so a slab given by moments may do without its concrete.
    concrete = slab.concrete or Concrete(fc=30e6)
    stiffness = stiffnesses(
        ribs.spacing,
        ribs.width,
        ribs.depths(slab.thickness),
        ribs.topping,
        concrete.modulus,
        concrete.poisson,
    )
    share = beam_shares(stiffness, XY(*moments[:2])) if ribs.topping else XY(1.0, 1.0)
    beams = ByFace(*(np.multiply(moments, [*share, *share]).tolist()))
    plate = ByFace(*np.subtract(moments, beams).tolist())

    split = SplitSlab(grid, plate, beams, point_supports(plan))
    by_roof, roof = split.weakest_roof(_loading(plan, grid, False), _loading(plan, grid, True))
    _require_standing(by_roof, 0, plan)
    if ribs.topping:
        virtual = plan.with_sections(
            bottom=Face(moment=XY(*plate[:2])), top=Face(moment=XY(*plate[2:])), materials=None
        )
        numerical = collapse_with_plate(virtual, grid, beams, progress)
    else:
        numerical = collapse_of_bare_grid(plan, grid, beams, progress)
    _require_standing(numerical.load_factor, _NO_STRENGTH * by_roof, plan)

    cautions = [*slab.plan.warnings, *arching_left_out(slab), *grid_cautions(ribs, grid, plan.show)]
    cautions += [*ductility_cautions(compressed), *shear_cautions(slab, plan, ribs, grid)]
    if (error := numerical.error_estimate) > _LARGEST_ERROR:
        cautions.append(
            Caution("accuracy-not-reached", f"The numerical load factor may be {100 * error:.0f} % too high.")
        )
    return WaffleResult(
        slab=slab,
        warnings=tuple(cautions),
        load_factor=min(by_roof, numerical.load_factor),
        roof_load_factor=by_roof,
        shares={"plate": {"x": 1 - share.x, "y": 1 - share.y}, "beams": share._asdict()},
        moment=moments,
        stiffness=stiffness if slab.concrete else None,
        grid=grid,
        roof=roof,
        numerical=numerical,
    )


def _loading(plan: Plan, grid: RibGrid, constant: bool) -> RoofLoads:
    loads = [load for load in plan.loads if load.constant == constant]
    forces = [load for load in loads if load.kind == "force"]
    return RoofLoads(
        sum(load.intensity for load in loads if load.kind == "area"),
        shapely.get_coordinates([force.geometry for force in forces]) - grid.rectangle.origin,
        np.array([force.intensity for force in forces]),
    )


def _require_standing(load_factor: float, least: float, plan: Plan) -> None:
    if load_factor > least:
        return
    if any(load.constant and load.intensity for load in plan.loads):
        raise NoAnswerError("The constant load alone breaks the slab. Add steel or supports, or lighten it.")
    raise NoAnswerError(
        "The slab carries no load: it can fold or twist without straining a bar. Add steel or a support."
    )
