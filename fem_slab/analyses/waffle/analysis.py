"""The collapse load of a waffle slab, as a virtual plate with torsion-free beams."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from fem_slab.analyses.inputs import arching_left_out, require_plain, require_rectangle, require_still
from fem_slab.analyses.waffle.result import WaffleResult
from fem_slab.analyses.waffle.sections import ductility_cautions, rib_findings, tee_moments
from fem_slab.analytic.waffle_roof import RoofLoads, SplitSlab
from fem_slab.analytic.waffle_section import beam_shares, stiffnesses
from fem_slab.arguments import callback, public
from fem_slab.assess.requirements import require_strength
from fem_slab.cautions import Caution
from fem_slab.checks.finding import Finding
from fem_slab.checks.verdict import judge
from fem_slab.display import Display
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.models.grillage import collapse_of_bare_grid, collapse_with_plate
from fem_slab.progress import ProgressOption, silent
from fem_slab.section.capacities import ByFace
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.combinations import loadings
from fem_slab.slab.materials import Concrete
from fem_slab.slab.ribs import Ribs
from fem_slab.slab.slab import Slab
from fem_slab.structure import XY, Face, PlacedLoad, Plan, Support
from fem_slab.structure.rib_grid import RibGrid
from fem_slab.structure.stability import require_held, require_load

_LARGEST_ERROR = 0.05
_NO_STRENGTH = 1e-4  # of the roof's load


@public
def waffle(slab: Case, *, progress: ProgressOption = silent) -> WaffleResult:
    """The collapse load of a rectangular slab with ribs, by Ni's split into a plate and beams.

    The load factor is the lowest of Ni's mechanism, a numerical limit analysis of the same plate and beams,
    and the ribs' strength in shear. The slab's `links` are the ribs' stirrups.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `WaffleResult`.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.waffle("waffle-floor")
        >>> result.load_factor <= result.roof_load_factor
        True
    """
    slab, progress = analysable(slab), callback(progress)
    require_still(slab, "The waffle method")
    if slab.code and not slab.combination and slab.plan.variable_share:
        results = [waffle(each, progress=progress) for each in loadings(slab) if each.plan.variable_share]
        return min(results, key=lambda each: each.load_factor)
    slab = slab.tied_down()
    ribs = slab.ribs
    if ribs is None or slab.thickness is None:
        raise InputError(
            "The slab has no ribs. Add [ribs] with their spacing, width and topping, or use collapse for "
            "a solid slab."
        )
    require_strength(slab.replace(ribs=None))
    grid = grid_of(slab, ribs)
    require_plain(slab.plan, "The waffle method", "Give it rigid supports, and bars along its ribs.")
    require_held(slab.plan)
    require_load(slab.plan)
    plan = with_nodal_loads(slab.plan, ribs, grid)

    moments, compressed = tee_moments(slab, ribs, slab.thickness)
    # The shares do not depend on the modulus, so a slab given by moments may do without its concrete.
    concrete = slab.concrete or Concrete(fc=30e6)
    depths = ribs.depths(slab.thickness)
    stiffness = stiffnesses(
        ribs.spacing, ribs.width, depths, ribs.topping, concrete.modulus, concrete.poisson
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
    cautions += ductility_cautions(compressed)
    if (error := numerical.error_estimate) > _LARGEST_ERROR:
        cautions.append(
            Caution("accuracy-not-reached", f"The numerical load factor may be {100 * error:.0f} % too high.")
        )
    upper = min(by_roof, numerical.load_factor)
    assured = min(by_roof, numerical.load_factor / (1 + error))
    findings = [_in_bending(plan, assured, upper), *rib_findings(slab, plan, ribs, grid)]
    doubts = ["its ribs may not be ductile enough"] if any(ductility_cautions(compressed)) else []
    return WaffleResult(
        slab=slab,
        warnings=tuple(cautions),
        load_factor=min(finding.load_factor for finding in findings),
        upper=upper,
        _findings=tuple(findings),
        _verdict=judge(slab, findings, doubts),
        roof_load_factor=by_roof,
        shares={"plate": {"x": 1 - share.x, "y": 1 - share.y}, "beams": share._asdict()},
        moment=moments,
        stiffness=stiffness if slab.concrete else None,
        grid=grid,
        roof=roof,
        numerical=numerical,
    )


def _in_bending(plan: Plan, assured: float, upper: float) -> Finding:
    return Finding(
        kind="bending",
        place="the ribs",
        at=plan.outline.centroid.coords[0],
        demand=plan.total_load(),
        resistance=plan.total_load(assured),
        unit="force",
        clause="the plate and beams, less the error estimate",
        load_factor=upper,
        carried=assured,
        binding=upper < 1,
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


_MOST_BAYS = 5_000
_WAY_OUT = "Its only other supports are columns without a size at the corners."


def grid_of(slab: Slab, ribs: Ribs) -> RibGrid:
    """The ribs' places, or an InputError if the slab's shape is outside the method."""
    plan = slab.plan
    if slab.zones:
        raise InputError("The waffle method needs the same section throughout. Remove each [[zone]].")
    corners = shapely.multipoints(shapely.get_coordinates(plan.outline.envelope))
    others = [s for s in plan.supports if not s.is_point() or s.geometry.distance(corners) > plan.tolerance]
    rectangle = require_rectangle(replace(plan, supports=tuple(others)), "waffle", _WAY_OUT)
    bays = np.array([rectangle.lx / ribs.spacing.y, rectangle.ly / ribs.spacing.x])
    if bays.min() < 1.5 or bays.prod() > _MOST_BAYS:
        raise InputError(
            f"ribs.spacing makes {bays[0]:.3g} by {bays[1]:.3g} bays. Choose a spacing that gives at least "
            f"two each way, and at most {_MOST_BAYS:,} in all."
        )
    return RibGrid.of(rectangle, ribs.spacing)


def point_supports(plan: Plan) -> tuple[frozenset[str], ...]:
    """The two sides that meet at each corner support."""
    middle = plan.outline.centroid
    points = [support.geometry for support in plan.supports if support.is_point()]
    return tuple(
        frozenset(("west" if point.x < middle.x else "east", "south" if point.y < middle.y else "north"))
        for point in points
    )


def with_nodal_loads(plan: Plan, ribs: Ribs, grid: RibGrid) -> Plan:
    """The plan with each force gathered at its node, less those that stand on a support."""
    whole = (1 - 1e-9) * plan.outline.area
    loads = [
        load if load.geometry.area > whole else _at_node(load, ribs, grid, plan.show) for load in plan.loads
    ]
    supports = plan.held_along(Support.bears)
    loads = [
        load for load in loads if load.kind == "area" or supports.distance(load.geometry) > plan.tolerance
    ]
    if not any(load.intensity and not load.constant for load in loads):
        raise InputError(
            "Every load that the load factor multiplies stands on a support. Put one on the slab."
        )
    return replace(plan, loads=tuple(loads), given_mesh=None).without_arching()


def _at_node(load: PlacedLoad, ribs: Ribs, grid: RibGrid, show: Display) -> PlacedLoad:
    """A force, or a patch no larger than a bay, as a force on the node under its centre.

    The virtual plate has a share of the whole section's strength. It says nothing of the topping under a
    load between the ribs, so such a load is refused.
    """
    x0, y0, x1, y1 = load.geometry.bounds
    if load.kind == "line" or max((x1 - x0) / ribs.spacing.y, (y1 - y0) / ribs.spacing.x) > 1 + 1e-6:
        raise InputError(
            f"The waffle method takes a uniform pressure and forces where ribs cross, and {load.name} is "
            f"{'a line load' if load.kind == 'line' else 'a patch larger than a bay'}. Share it among "
            "those nodes."
        )
    centre = shapely.get_coordinates(load.geometry.centroid)[0]
    node = grid.nearest_node(centre)
    if (np.abs(node - centre) > np.array([ribs.width.y, ribs.width.x]) / 2).any():
        raise InputError(
            f"The waffle method takes forces only where ribs cross, and {load.name} acts at "
            f"{show.point(centre)}. The nearest such node is {show.point(node)}."
        )
    return replace(load, kind="force", geometry=shapely.Point(node), intensity=load.total)


def grid_cautions(ribs: Ribs, grid: RibGrid, show: Display) -> Iterator[Caution]:
    """Warnings about ribs that are too few or do not fit the spans."""
    for axis, places, spacing in (("x", grid.x, ribs.spacing.y), ("y", grid.y, ribs.spacing.x)):
        span, bays = places[-1], np.diff(places)
        if bays.max() > span / 3 * (1 + 1e-6):
            yield Caution(
                "few-ribs",
                f"The ribs are {show(spacing, 'length')} apart over the span of {show(span, 'length')} in "
                f"{axis}. The split into a plate and beams holds only up to a third of the span.",
            )
        if np.ptp(bays) > 1e-6 * span:
            yield Caution(
                "uneven-bays",
                f"The span of {show(span, 'length')} in {axis} is not a whole number of "
                f"{show(spacing, 'length')} bays. The ribs are centred, with end bays of "
                f"{show(bays[0], 'length', 3)}.",
            )
