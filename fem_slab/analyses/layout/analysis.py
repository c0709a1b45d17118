"""The least steel that is proven to carry every load case."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fem_slab import units
from fem_slab.analyses.bounds import thin_method
from fem_slab.analyses.inputs import arching_left_out, quantity
from fem_slab.analyses.layout.optimum import Optimiser, load_cases
from fem_slab.analyses.layout.result import LayoutResult, zone_steel
from fem_slab.analyses.layout.rounding import DIAMETERS, SPACINGS, Stock, rounded_up, within_stock
from fem_slab.analyses.layout.zoning import Zoning
from fem_slab.arguments import callback, public
from fem_slab.assess.assessment import opinion_on
from fem_slab.assess.case import edges_that_pull
from fem_slab.assess.limits import plastic_limits, proven_plate
from fem_slab.assess.placement import spread
from fem_slab.assess.requirements import require_strength
from fem_slab.assess.worst_bending import worst_case
from fem_slab.cautions import Caution
from fem_slab.errors import InputError, SolverError
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import Method, Refinement, Start, refine_to_collapse
from fem_slab.models.plate.model import PlateState
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure.stability import OverloadedError, require_held, require_load, require_stable

_MINIMUM_RATIO = 0.0015
# The optimiser works to about this share, and so does the solver that confirms its answer.
_MARGIN = 0.002
_ATTEMPTS = 4
_PLACEMENTS, _HEAVIER = 8, 1.02


@public
def layout(
    slab: Case,
    *,
    minimum: float | str | None = None,
    strips: bool | None = None,
    diameters: Sequence[float | str] = DIAMETERS,
    spacings: Sequence[float | str] = SPACINGS,
    gap: float | str = 0.02,
    max_elements: int = MAX_ELEMENTS,
    progress: ProgressOption = silent,
) -> LayoutResult:
    """The lightest steel, with one amount for each zone, face and direction, under all load cases at once.

    The slab's own bars say where steel may go: a face that has none in a zone stays without. The amounts are
    rounded up to real bars, and the rounded slab is proven by a fresh lower bound.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        minimum: The least ratio, by default 0.15 % or a code's. For a slab that is given by moments, the
            least moment in N·m/m, by default 0.
        strips: Zone the rest of the slab along its supports. It is the default for a slab without zones.
        diameters: The bars to choose from, each in m or such as "12 mm".
        spacings: The spacings to choose from, likewise.
        gap: The mesh is refined until that saves less than this share of the steel.
        max_elements: The number of elements at which refinement stops, with a warning.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `LayoutResult`, whose `designed` is the slab with its new bars.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.layout("floor-panel", strips=False, gap="20%")
        >>> result.lower >= 1 and result.provided < result.given
        True
    """
    slab = analysable(slab)
    progress = callback(progress)
    method = thin_method(slab, gap, max_elements)
    stock = Stock.of(diameters, spacings)
    if strips not in (None, True, False):
        raise InputError(f"strips = {strips!r}: expected True or False.")
    require_strength(slab)
    require_held(slab.plan_of_all_cases)
    lightest = partial(
        _lightest, minimum=minimum, strips=strips, stock=stock, method=method, progress=progress
    )
    result = _for_every_loading(slab, lightest, progress) if slab.code or slab.moves else lightest(slab)
    designed = result.designed.described.replace(loads=slab.loads)
    progress("Checking the layout")
    opinion = opinion_on(designed, progress, whole=True)
    warnings = [*result.warnings, *slab.plan_of_all_cases.warnings, *arching_left_out(slab)]
    if opinion.assessment:  # Warnings about odd input do not apply to computed amounts.
        odd = designed.plan_of_all_cases.warnings
        warnings += [warning for warning in opinion.assessment.warnings if warning not in odd]
    return replace(result, slab=slab, designed=designed, warnings=tuple(warnings), _verdict=opinion.verdict)


def _for_every_loading(
    slab: Slab, lightest: Callable[[Slab], LayoutResult], progress: Progress
) -> LayoutResult:
    """Each combination is a load case. A placement that the layout does not carry becomes another."""
    method = Method(proven_plate(slab, thin=True), 0.01)
    slabs = loadings(slab, whole=True)
    chosen = [worst_case(loaded, method, progress).slab.combination for loaded in slabs]
    chosen += [combination for loaded in slabs for combination in spread(loaded)]
    has_placements = any(loaded.has_placements for loaded in slabs)
    for turn in range(_PLACEMENTS):
        named = []
        for index, combination in enumerate(filter(None, chosen)):
            placement = f", placement {index}" if has_placements else ""
            named.append(replace(combination, name=f"{combination.name or 'the loads'}{placement}"))
        result = lightest(slabs[0].under(*named))
        if not has_placements:
            return result
        designed = result.designed.described.replace(loads=slab.loads)
        cases = plastic_limits(
            loadings(designed, whole=True), method, progress, lambda state, _: state.excludes_unity
        )
        short = [case.slab.combination for case in cases if case.assured < 1]
        if not short:
            lowers = {f"{case.name or 'the loads'}, at the worst placement": case.assured for case in cases}
            return replace(result, lower_by_case=lowers)
        # Each new placement is made a little heavier, so that those beside it are carried too.
        for combination in filter(None, short):
            factors = {name: _HEAVIER ** (turn + 1) * factor for name, factor in combination.factors.items()}
            chosen.append(replace(combination, factors=factors))
    raise SolverError("No layout carried every placement of the loads. Try a larger minimum, or --no-strips.")


def _lightest(
    slab: Slab,
    minimum: float | str | None,
    strips: bool | None,
    stock: Stock,
    method: Method,
    progress: Progress,
) -> LayoutResult:
    for case in load_cases(slab).values():
        require_load(case.plan)
        require_stable(case.plan, as_given=True)
    zoning = Zoning.of(slab, not slab.zones if strips is None else strips)
    if not any(place.open.any() for place in zoning.places):
        raise InputError(
            "The slab has no bars to say where steel may go. Give each face some, in any amount."
        )
    least, most = zoning.limits(_minimum(slab, minimum))
    most = np.maximum(np.minimum(most, within_stock(zoning, stock)), least)
    optimiser = Optimiser(zoning, least, most, progress)
    optimum = settled = optimiser.settle(1 + _MARGIN, method.accuracy, method.max_elements)
    for _ in range(_ATTEMPTS):
        designed = rounded_up(zoning, optimum.amounts, least, stock)
        progress("Proving the rounded layout")
        cases = load_cases(designed)
        proofs = {name: _prove(case, optimiser, optimum.mesh, method) for name, case in cases.items()}
        pulling = [
            edge for name, proof in proofs.items() if proof for edge in edges_that_pull(cases[name], proof)
        ]
        if pulling:
            return _lightest(slab.letting_go(pulling), minimum, strips, stock, method, progress)
        lowest = min(proof.assured if proof else 0.0 for proof in proofs.values())
        if lowest >= 1:
            break
        optimum = optimiser.solve(
            optimum.mesh, optimum.factor * (1 + _MARGIN) / max(lowest, 0.95), optimum.amounts
        )
    else:
        raise SolverError(
            "No rounded layout passed its lower bound. Try a larger minimum, or bars in both faces."
        )
    states = {
        name: proof.last for name, proof in proofs.items() if proof and isinstance(proof.last, PlateState)
    }
    return LayoutResult(
        slab=slab,
        warnings=(_unsettled(settled.saved),) if settled.saved > method.accuracy else (),
        designed=designed,
        zones=zone_steel(zoning, optimum.amounts, designed),
        uniform=optimiser.uniform_total(optimum),
        given=zoning.given(),
        lower_by_case={name: state.lower for name, state in states.items()},
        residual=max(max(state.residuals.values()) for state in states.values()),
        elements=optimum.mesh.elements,
    )


def _minimum(slab: Slab, minimum: float | str | None) -> float:
    if slab.given_by_moments:
        value = quantity("minimum", minimum or 0, units.MOMENT, 0, 1e10)
        if 0 < value < 1:
            raise InputError(
                f'minimum = {minimum}: this slab is given by moments, so write one, such as "5 kN*m/m".'
            )
        return value
    return quantity(
        "minimum", _MINIMUM_RATIO * (not slab.code) if minimum is None else minimum, units.RATIO, 0, 0.02
    )


def _prove(case: Slab, optimiser: Optimiser, mesh: SlabMesh, method: Method) -> Refinement | None:
    """A lower bound from the slab's own description, or None if not even its constant load is proven."""
    start = Start(Symmetry.of(case.plan, optimiser.mirrors), mesh)
    most = min(method.max_elements, 2 * mesh.elements)
    closely = replace(method, accuracy=min(method.accuracy, 0.01), max_elements=most)
    try:
        return refine_to_collapse(case.plan, closely, silent, start, lambda state, _: state.excludes_unity)
    except OverloadedError:
        return None


def _unsettled(saved: float) -> Caution:
    last = "The mesh was not refined"
    if np.isfinite(saved):
        last = f"The last refinement still saved {100 * saved:.2g} %"
    message = f"{last}, so the layout is safe but may not be the lightest. Raise --max-elements to go on."
    return Caution("gap-not-reached", message)
