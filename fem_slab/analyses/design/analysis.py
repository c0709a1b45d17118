"""The least steel that carries the loads, and the steel to provide."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fem_slab.analyses.collapse.analysis import collapse_of
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.first_yield.analysis import first_yield
from fem_slab.analyses.design.result import DesignResult, LeastSteel
from fem_slab.analyses.inputs import arching_left_out, choice
from fem_slab.analyses.methods import chosen_method
from fem_slab.arguments import callback, public
from fem_slab.assess.case import PlasticLimit, solved
from fem_slab.cautions import Caution
from fem_slab.errors import NoAnswerError
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import Method, rescaled
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress, ProgressOption, indented, silent
from fem_slab.sizing.least import Least
from fem_slab.sizing.minimum import with_least_steel
from fem_slab.sizing.provide import Provided
from fem_slab.sizing.reductions import scaled
from fem_slab.sizing.steel import Sizing
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES


@public
def design(
    slab: Case,
    *,
    model: str = "plate",
    criterion: str = "collapse",
    accuracy: float | str | None = None,
    hold: str | None = None,
    bisection: str = "guided",
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    search: bool = False,
    progress: ProgressOption = silent,
) -> DesignResult:
    """The steel to provide, and the least in bending, in the proportions of the steel that is given.

    What it says to provide passes `check` in strength and in least steel, with links where shear asks for
    them. If nothing can at this thickness, the `NoAnswerError` names the least thickness that works.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        model: "plate", which proves a lower and an upper bound, or "mitc7" or "solid", which estimate their
            error.
        criterion: "collapse", or "first-yield" for steel that nowhere yields in an elastic solid.
        accuracy: The gap between the bounds, or the error estimate, at which the mesh stops refining: a
            share, such as 0.02 or "2%". The default is 2 %, and 10 % for the solid.
        hold: A face, "bottom" or "top", that keeps its steel.
        bisection: "guided", or "midpoint" for the plain halving of 1 to 17.
        mesh_size: A length, in m or such as "250 mm". One mesh of this size is then used, and not refined.
        max_elements: The number of elements at which refinement stops, with a warning.
        search: Compare with searched yield lines where no closed form fits. It takes longer.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `DesignResult`. Provide its `area_with_margin` and its `links`, or build its `designed_with_margin`.

    Examples:
        >>> import fem_slab as fs
        >>> slab = fs.Slab(
        ...     size=("5 m", "5 m"), edges="simple", loads=[fs.Pressure("12 kPa")],
        ...     bottom=fs.Bars(moment="20 kN*m/m"), top=fs.Bars(moment="20 kN*m/m"),
        ... )
        >>> round(fs.design(slab).moment.bottom_x, -2)  # qL²/24, in N·m/m
        12500.0
    """
    slab = analysable(slab)
    progress = callback(progress)
    criterion = choice("criterion", criterion, ("collapse", "first-yield"))
    plain = choice("bisection", bisection, ("guided", "midpoint")) == "midpoint"
    held = None if hold is None else choice("hold", hold, FACES)
    faces = tuple(face for face in FACES if face != held)
    method = chosen_method(slab, model, accuracy, mesh_size, max_elements)
    if method.model.name == "plate":
        # The source method's plate limits shear under a code too.
        method = replace(method, model=PlateModel())
    sizing = Sizing(method, faces, plain)
    if criterion == "first-yield":
        return first_yield(slab, sizing, search, progress)
    least, provided = sizing.steel(slab, progress)
    steel = _steel(slab, least, provided)
    progress("The mechanism with the least steel")
    progress = indented(progress)
    collapse = collapse_of(
        sizing.assessment_of(steel.designed, progress, _known(steel.designed, least, provided, progress)),
        search=search,
    )
    combination = collapse.slab.combination
    return DesignResult(
        slab=slab.under(combination) if combination else slab,
        warnings=tuple(dict.fromkeys(_cautions(slab, least, provided, collapse))),
        fields=collapse.fields,
        **vars(steel),
        shear_reduction_factor=least.shear,
        governs="tension" if least.shares == least.by_tension else "shear",
        by_tension=least.by_tension,
        by_shear=least.by_shear,
        trials=tuple(least.trials.tension),
        shear_trials=tuple(least.trials.shear),
        collapse=collapse,
        _assessment=provided.assessment,
        _own_face=partial(_own_face, slab, sizing, steel),
    )


def _steel(slab: Slab, least: Least, provided: Provided) -> LeastSteel:
    # A code's least steel goes where a trace of the given bars is left.
    bars = scaled(slab, least.shares_with_margin if slab.code and not least.needs_steel else least.shares)
    return LeastSteel(
        reduction_factor=least.tension if least.needs_steel else None,
        remedy=provided.remedy,
        _least=with_least_steel(bars) if slab.code else bars,
        _provided=provided.bars,
    )


def _known(designed: Slab, least: Least, provided: Provided, progress: Progress) -> tuple[PlasticLimit, ...]:
    """The designed slab's plastic limits, from the last trial or from the meshes of the steel to provide."""
    trials = least.trials
    is_the_same = least.needs_steel and least.shares == least.by_tension and least.shear != 1
    if not (provided.remedy or designed.code or trials.slab.combination or not is_the_same):
        return (PlasticLimit(trials.reduced(least.tension), trials.refinements[least.tension]),)
    assessment = provided.assessment
    if not (isinstance(trials.method.model, PlateModel) and least.needs_steel) or assessment.whole:
        return ()
    cases = []
    for case in assessment.cases:
        loaded = designed.under(case.slab.combination) if case.slab.combination else designed
        refinement = case.refinement
        if case.rests_on_envelope or case.slab.released_supports or not refinement.last.lower:
            return ()
        if weaker := rescaled(refinement, loaded.plan):
            cases.append(PlasticLimit(loaded, weaker))
        else:
            cases.append(solved(loaded, refinement.method, progress, refinement.end))
    return tuple(cases)


def _own_face(slab: Slab, sizing: Sizing, steel: LeastSteel) -> LeastSteel | None:
    """The design with each face's own bars, on the proven plate."""
    if slab.given_by_moments:
        return None
    is_plate = sizing.method.model.name == "plate"
    if is_plate and not slab.counts_other_face:
        return steel
    slab = slab.sliding().replace(other_face=False)
    sizing = sizing if is_plate else replace(sizing, method=Method(PlateModel()))
    try:
        return _steel(slab, *sizing.at_its_thickness(slab, silent))
    except NoAnswerError:
        return None


def _cautions(slab: Slab, least: Least, provided: Provided, collapse: CollapseResult) -> Iterator[Caution]:
    """Those of the slab to provide, and of the comparison with the given pattern."""
    yield from provided.assessment.warnings
    if not provided.assessment.counts_arching:
        yield from arching_left_out(slab, "the steel to provide")
    yield from collapse._about_the_pattern
    if not least.needs_steel and slab.given_by_moments:
        yield Caution(
            "no-steel-needed",
            "In theory the slab stands without the steel that was reduced. Provide your code's minimum.",
        )
