"""How a slab bends before it cracks: by Lévy's series where it applies, and by finite elements elsewhere."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from fem_slab import units
from fem_slab.analyses.elastic.panels import Floor, floor_of
from fem_slab.analyses.elastic.readings import Readings
from fem_slab.analyses.elastic.refinement import PlateProblem
from fem_slab.analyses.elastic.result import ElasticResult
from fem_slab.analyses.elastic.series import obstacle, series_of
from fem_slab.analyses.elastic.wood_armer import read_strips, strip
from fem_slab.analyses.inputs import quantity
from fem_slab.analytic.waffle_section import stiffnesses
from fem_slab.arguments import callback, public
from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError, InputError
from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import MAX_ELEMENTS, starting_size
from fem_slab.models.fields import Fields
from fem_slab.progress import ProgressOption, silent
from fem_slab.section.rigidity import Rigidity
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.rigidity import rigidity
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan
from fem_slab.structure.stability import require_held, require_stable

# Of the whole load. A smaller pull is within the error of the first mesh's reactions.
_LEAST_PULL = 1e-3


@public
def elastic(
    slab: Case,
    *,
    chequerboard: bool = False,
    table: bool = False,
    across: Sequence[Any] = (),
    check: bool = True,
    accuracy: float | str = 0.01,
    max_elements: int = MAX_ELEMENTS,
    progress: ProgressOption = silent,
) -> ElasticResult:
    """The deflections and moments of the uncracked slab, under all its loads as they are given.

    Walls are rigid, columns bend, and ground is Winkler's. A support whose whole reaction would pull is
    let go, unless the slab vouches that it is tied down.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        chequerboard: Put the loads that are not constant on whichever panels make each value worst.
            Every support is then tied down.
        table: Add the series' coefficients for these supports and stiffnesses at other span ratios.
        across: Lines, each a start and an end, across which the moments are added up.
        check: Solve a series' slab by finite elements too.
        accuracy: The share to which the finite elements are refined, such as 0.01 or "1%".
        max_elements: The number of elements at which refinement stops, with a warning.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        An `ElasticResult`, with deflections in m and moments in N·m/m.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.elastic(fs.read_case("floor-panel").replace(edges="simple"), check=False)
        >>> result.method, round(result.max_deflection, 4)  # 0.00406·qL⁴/D, in m
        ('series', 0.0029)
    """
    slab = analysable(slab)
    progress = callback(progress)
    plan = slab.plan.as_elastic() if slab.concrete else slab.plan.tied_down()
    accuracy = quantity("accuracy", accuracy, units.RATIO, 5e-4, 0.5)
    cuts = read_strips(plan, across)
    rigidities = _rigidities(slab, plan)
    _require_ready(slab, plan, chequerboard)
    cause = obstacle(plan, rigidities)
    if cause and table:
        raise InputError(
            f"A table of coefficients comes from the series, which cannot take this slab: {cause}."
        )
    series = None if cause else series_of(plan, rigidities[0])
    floor = floor_of(plan) if chequerboard else None
    problem = _problem(slab, plan, floor, max_elements)
    if not (series or chequerboard):
        problem = _on_supports_that_push(slab, problem)

    settled = problem.settle(accuracy, progress) if check or not series else None
    if series:
        readings, fields = series.solve(series.rigidity.matrix, chequerboard)
    else:
        assert settled
        readings = settled.readings
        fields = settled.fields
    result = ElasticResult(
        slab=slab,
        plan=problem.whole,
        method="series" if series else "finite elements",
        stiffness=rigidities[0],
        fields=fields,
        panels=len(floor.panels) if floor else None,
        strips=tuple(strip(fields, cut) for cut in cuts),
        _reactions=problem.reactions,
        **vars(readings),
    )
    if settled:
        result = replace(
            result,
            elements=settled.elements,
            error_estimate=settled.error_estimate,
            averaging_length=problem.averaging_length if len(problem.singular) else None,
            check=settled.readings if series else None,
        )
    if series:
        result = replace(
            result,
            coefficients=series.plate.coefficients(),
            table=series.table() if table else None,
            by_equation=series.solve(series.equation_32, chequerboard)[0].centre,
        )
    warnings = (
        *plan.warnings,
        *_inaccuracy(result, accuracy),
        *cracking(slab, fields),
        *shear_deformation(slab, problem, readings, solve=settled is not None),
    )
    return replace(result, warnings=warnings)


def _require_ready(slab: Slab, plan: Plan, chequerboard: bool) -> None:
    if slab.moves and not chequerboard:
        raise InputError(
            "The elastic analysis takes patterned loads only as a chequerboard. Use --chequerboard."
        )
    require_held(plan)
    if not any(load.total > 0 for load in plan.loads):
        raise InputError('The slab has no load. Add a [[load]], such as pressure = "10 kPa".')
    require_stable(plan, as_given=True)
    for index, beam in enumerate(slab.beams):
        if not (beam.width and slab.concrete):
            raise BadValueError(
                f"beams[{index}]", None, "its stiffness needs its width, its depth and [concrete]"
            )


def _problem(slab: Slab, plan: Plan, floor: Floor | None, max_elements: int) -> PlateProblem:
    folded, mirrors = (floor.plan, ()) if floor and len(floor.panels) > 1 else fold(plan)
    modulus = slab.service_rules.modulus if slab.concrete else 0.0
    return PlateProblem(plan, folded, mirrors, _rigidities(slab, folded), floor, max_elements, modulus)


def _on_supports_that_push(slab: Slab, problem: PlateProblem) -> PlateProblem:
    """Let go of each support that pulls as a whole and is not vouched for, until there is none.

    One that is let go still pushes wherever the slab touches it, so none need be taken back.
    """
    untied = {
        support.name for support in slab.plan.supports if support.as_built and not support.restraint.pull
    }
    # A wall that pushes as a whole may not hold the slab down at one end either.
    require_stable(problem.whole.compression_only(untied), as_given=True)
    if "hold-down" not in slab.accept:
        untied |= {support.name for support in slab.plan.supports if support.is_edge()}
    while True:
        plan = problem.whole
        held = untied & {support.name for support in plan.supports if support.restraint.pull}
        reactions = problem.reactions(rough=True) if held else {}
        pulling = [name for name in held if reactions[name] < -_LEAST_PULL * plan.total_load()]
        if not pulling:
            return problem
        plan = plan.compression_only(pulling)
        require_stable(plan, as_given=True)
        problem = _problem(slab, plan, None, problem.max_elements)


def _rigidities(slab: Slab, plan: Plan) -> list[Rigidity]:
    if slab.stiffness or not (slab.ribs and slab.concrete and slab.thickness):
        return [rigidity(slab, part) for part in plan.parts]
    if any(part.thickness != slab.thickness for part in plan.parts):
        raise InputError("A slab with [ribs] has one depth throughout. Remove the zones' thicknesses.")
    ribbed = stiffnesses(
        slab.ribs.spacing,
        slab.ribs.width,
        slab.ribs.depths(slab.thickness),
        slab.ribs.topping,
        slab.concrete.modulus,
        slab.concrete.poisson,
    )
    return [Rigidity(ribbed.Dx, ribbed.Dy, ribbed.D1, ribbed.H)] * len(plan.parts)


def _inaccuracy(result: ElasticResult, accuracy: float) -> Iterator[Caution]:
    if result.check:
        difference = result.difference(result.check)
        if difference > accuracy / 2:
            message = f"The finite elements differ from the series by {100 * difference:.1f} %."
            yield Caution("check-differs", message)
    elif result.error_estimate and result.error_estimate > accuracy:
        yield Caution(
            "accuracy-not-reached",
            f"The error estimate is {100 * result.error_estimate:.2g} %, and {100 * accuracy:g} % was asked "
            "for. A finer mesh would pass the limit on elements; raise --max-elements.",
        )


_NOTICEABLE = 0.05
_THICK = 1 / 10  # of the span


def cracking(slab: Slab, fields: Fields) -> Iterator[Caution]:
    """A warning if a principal moment passes ft·h²/6."""
    if slab.concrete is None or slab.thickness is None:
        return
    show = slab.plan.show
    data, worst = fields.point_data, np.zeros(len(fields.points))
    for suffix in ("", "_max", "_min") if "mx_max" in data else ("",):
        mx, my = data[f"mx{suffix}"], data[f"my{suffix}"]
        worst = np.maximum(worst, np.abs(mx + my) / 2 + np.hypot((mx - my) / 2, data["mxy"]))
    # A step's nodes hold the thicker side's moments too, so each node is judged by the thickest part at it.
    depth = np.zeros(len(worst))
    for part in slab.plan.parts:
        near = part.region.buffer(4 * slab.plan.tolerance)
        depth = np.maximum(depth, shapely.contains_xy(near, *fields.points[:, :2].T) * (part.thickness or 0))
    # A rib without its flange is the least that a ribbed section can be.
    width = min(slab.ribs.solidity) if slab.ribs else 1.0
    stress = (6 * worst / (width * np.where(depth > 0, depth, slab.thickness) ** 2)).max()
    if stress > (ft := slab.concrete.tensile_strength):
        yield Caution(
            "cracked",
            f"The bending stress reaches {show(stress, 'stress', 3)}, and ft is {show(ft, 'stress', 3)}. "
            "The slab cracks, so it will deflect more than an uncracked one, perhaps several times as much. "
            "Use `service` for that.",
        )


def shear_deformation(
    slab: Slab, problem: PlateProblem, readings: Readings, solve: bool
) -> Iterator[Caution]:
    """A warning if the plate deflects noticeably more with its real thickness. Without `solve`, by a rule."""
    plan, show = problem.whole, slab.plan.show
    if slab.ribs or not all(part.thickness for part in plan.parts) or readings.max_deflection <= 0:
        return
    if solve:
        deflection = problem.deflection_with_shear()
        if (extra := deflection / readings.max_deflection - 1) > _NOTICEABLE:
            yield Caution(
                "thick-plate",
                f"Thin-plate theory leaves out shear deformation. With it the slab deflects about "
                f"{show(deflection, 'depth', 3)}, which is {100 * extra:.0f} % more.",
            )
    elif (plan.parts[0].thickness or 0) > _THICK * starting_size(plan, across=1):
        yield Caution("thick-plate", "The slab is thick, and shear deformation will add to its deflection.")
