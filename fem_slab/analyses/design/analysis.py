"""The least steel that carries the loads."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fem_slab.analyses.collapse.analysis import conclude, require_analysable
from fem_slab.analyses.collapse.own_face import going_on
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.first_yield.analysis import first_yield
from fem_slab.analyses.design.reductions import (
    ShearLimitError,
    reduce_shear,
    reduce_tension,
    scaled,
    shear_scales,
    with_margin,
)
from fem_slab.analyses.design.result import DesignResult, LeastSteel
from fem_slab.analyses.design.trials import Trials
from fem_slab.analyses.inputs import choice, with_load_to_multiply
from fem_slab.analyses.methods import chosen_method
from fem_slab.analyses.worst.bending import Envelope, Solved, envelope, named
from fem_slab.arguments import callback, public
from fem_slab.cautions import Caution
from fem_slab.checks.ductility import with_least_steel
from fem_slab.display import rounded_up
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import Method
from fem_slab.models.criterion import bending_criterion
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES
from fem_slab.structure.stability import require_load, require_stable

_ROUNDS = 4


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
    """The least steel, in the proportions of the steel that is given, by strength reduction.

    The steel serves every load case, and meets a code's least steel.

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
        A `DesignResult`. Provide its `area_with_margin`, or build its `designed_with_margin`.

    Examples:
        >>> import fem_slab as fs
        >>> slab = fs.Slab(
        ...     size=("5 m", "5 m"), edges="simple", loads=[fs.Pressure("12 kPa")],
        ...     bottom=fs.Bars(moment="20 kN*m/m"), top=fs.Bars(moment="20 kN*m/m"),
        ... )
        >>> round(fs.design(slab).moment.bottom_x, -2)  # qL²/24, in N·m/m
        12500.0
    """
    slab, progress = analysable(slab), callback(progress)
    criterion = choice("criterion", criterion, ("collapse", "first-yield"))
    plain = choice("bisection", bisection, ("guided", "midpoint")) == "midpoint"
    held = None if hold is None else choice("hold", hold, FACES)
    faces = tuple(face for face in FACES if face != held)
    method = chosen_method(slab, model, accuracy, mesh_size, max_elements)
    slabs = loadings(slab, whole=bool(slab.code or slab.moves or len(slab.load_cases) > 1))
    for each in slabs:
        require_analysable(each)
        with named(each, silent):
            require_stable(each.plan, as_given=True)
    several = len(slabs) > 1 or slab.moves
    if criterion == "first-yield":
        if several:
            raise InputError(
                "The first-yield criterion takes one load case, with no load that moves. Use the collapse "
                "criterion."
            )
        require_load((loaded := with_load_to_multiply(slabs[0])).plan)
        return first_yield(slabs[0], loaded, faces, method, plain, search, progress)

    def size(loaded: Slab) -> _Sized:
        require_load((loaded := with_load_to_multiply(loaded)).plan)
        try:
            return _sized(slab, Trials(loaded, faces, method, progress), plain)
        except ShearLimitError as error:
            raise NoAnswerError(f"{error} {_way_out(loaded, faces, progress)}") from None

    sized = _for_all(slabs, size, method, progress) if several else size(slabs[0])
    trials, steel = sized.trials, sized.steel
    if several or slab.code:
        cases = envelope(
            loadings(steel.designed, whole=all(load.constant for load in slab.loads)), method, progress
        )
    elif sized.by_tension == sized.scales and steel.reduction_factor:
        cases = Envelope(
            (Solved(scaled(trials.slab, sized.scales), trials.refinements[steel.reduction_factor]),)
        )
    else:
        cases = envelope([scaled(trials.slab, sized.scales)], method, progress)
    checked = conclude(cases, search, progress, advise=True)
    own = steel if not (slab.counts_other_face or slab.given_by_moments) else None
    if slab.counts_other_face and not slab.given_by_moments:
        own = _own_face(slab, sized, cases, checked)
    return DesignResult(
        slab=slab.under(checked.slab.combination) if checked.slab.combination else slab,
        warnings=(*_cautions(steel, checked), *checked.warnings),
        fields=checked.fields,
        reduction_factor=steel.reduction_factor,
        shear_reduction_factor=sized.shear,
        governs="tension" if sized.scales == sized.by_tension else "shear",
        designed=steel.designed,
        designed_with_margin=steel.designed_with_margin,
        own_face=own,
        by_tension=sized.by_tension,
        by_shear=sized.by_shear,
        trials=tuple(trials.tension),
        shear_trials=tuple(trials.shear),
        collapse=checked,
    )


class _Sized(NamedTuple):
    """The steel for one loading, and how it was found."""

    trials: Trials
    steel: LeastSteel
    scales: dict[str, float]
    by_tension: dict[str, float]
    by_shear: dict[str, float]
    shear: float | None


def _way_out(slab: Slab, faces: tuple[str, ...], progress: Progress) -> str:
    """What a slab that shears off needs, once it has the steel that bending alone asks for."""
    progress("What would carry the load")
    trials = Trials(slab, faces, Method(PlateModel(bending_criterion), 0.05), silent)
    with suppress(NoAnswerError):
        scale = 1 / reduce_tension(trials, plain=False)
        cases = envelope([scaled(slab, dict.fromkeys(faces, scale))], trials.method, silent)
        if remedy := conclude(cases, False, silent, advise=True).remedy:
            return (
                f"Bending alone needs {rounded_up(scale, '.3g')} times the given steel. "
                f"{remedy.text(slab.show)}"
            )
    return "Thicken it, give it links or use a stronger concrete."


def _for_all(slabs: list[Slab], size: Callable[[Slab], _Sized], method: Method, progress: Progress) -> _Sized:
    """That of the loading which needs the most. Another may govern the slab once its steel has changed."""
    sized = size(
        worst := envelope(
            slabs, replace(method, accuracy=max(method.accuracy, 0.05)), progress
        ).governing.slab
    )
    done = [worst.combination]
    for _ in range(_ROUNDS):
        if not (provided := sized.steel.designed_with_margin):
            break
        closely = replace(method, accuracy=method.accuracy / 2)
        cases = envelope(
            loadings(provided, whole=True), closely, progress, lambda state, _: state.excludes_unity
        ).cases
        short = [each for each in cases if each.refinement.assured < 1 and each.slab.combination not in done]
        if not short:
            break
        combination = min(short, key=lambda each: each.refinement.assured).slab.combination
        assert combination
        done.append(combination)
        other = size(slabs[0].under(combination))
        if _weight(other.steel) > _weight(sized.steel):
            sized = other
        elif len(short) == 1:
            break
    return sized


def _weight(steel: LeastSteel) -> float:
    if not (slab := steel.designed_with_margin):
        return math.inf
    return sum(
        sum(face.area + face.moment)
        for part in slab.plan_of_all_cases.parts
        for face in (part.bottom, part.top)
    )


def _sized(slab: Slab, trials: Trials, plain: bool) -> _Sized:
    loaded, tension = trials.slab, reduce_tension(trials, plain)
    by_tension = _by_tension(trials, tension)
    shear, by_shear = None, dict.fromkeys(FACES, 0.0)
    if not slab.given_by_moments:
        # The shear reduction needs a slab that stands.
        standing = loaded if tension >= 1 else trials.reduced(tension)
        shear = reduce_shear(trials, standing, tension, plain)
        by_shear = {
            face: scale * (1.0 if tension >= 1 else by_tension[face])
            for face, scale in shear_scales(standing, shear).items()
        }
    return _Sized(trials, *_steel(slab, trials, tension, by_shear), by_tension, by_shear, shear)


def _by_tension(trials: Trials, tension: float) -> dict[str, float]:
    needed = tension < trials.limits()[1]
    return {face: needed / tension if face in trials.faces else 1.0 for face in FACES}


def _steel(
    slab: Slab, trials: Trials, tension: float, by_shear: dict[str, float]
) -> tuple[LeastSteel, dict[str, float]]:
    """The steel that the two reductions leave, and its share of each face's given steel."""
    faces, by_tension, emptiest = trials.faces, _by_tension(trials, tension), trials.limits()[1]
    scales = {face: max(by_tension[face], by_shear[face]) if face in faces else 1.0 for face in FACES}
    factor = tension if tension < emptiest else None
    return LeastSteel(
        reduction_factor=factor,
        designed=with_least_steel(scaled(slab, scales)),
        designed_with_margin=with_margin(slab, trials, tension, scales),
    ), scales


def _own_face(slab: Slab, sized: _Sized, cases: Envelope, checked: CollapseResult) -> LeastSteel | None:
    """The design with each face's own bars, on the proven plate. It goes on from the mesh of the other."""
    both, near = sized.trials, None
    both.progress("The least steel with each face's own bars")
    keys = {"other_face": False, "arching": False, "restrained": False}
    loaded = both.slab.replace(**keys)
    designed = cases.governing.refinement
    if designed.last.lower is None or cases.governing.slab.combination != loaded.combination:
        method = Method(PlateModel())
        start = method.start(loaded.plan)
    else:
        method, start = going_on(designed, loaded.plan)
        if (factor := sized.steel.reduction_factor) and checked.own_face and checked.own_face.load_factor:
            # The own face's share of the designed slab's load tells how much more steel it needs.
            share = loaded.plan.variable_share
            own, whole = (1 + share * (each.load_factor - 1) for each in (checked.own_face, checked))
            near = both.curve(factor * (own / whole) ** (1 / max(both.curve(factor).slope(), 0.5)))
    trials = Trials(loaded, both.faces, method, both.indented, start)
    try:
        steel = _steel(slab.replace(**keys), trials, reduce_tension(trials, False, near), sized.by_shear)[0]
    except NoAnswerError:
        return None
    # Where the other face adds next to nothing, the two margins can cross. This section takes the larger.
    if (provided := sized.steel.designed_with_margin) and _weight(steel) < _weight(sized.steel):
        return replace(steel, designed_with_margin=provided.replace(**keys))
    return steel


def _cautions(steel: LeastSteel, checked: CollapseResult) -> Iterator[Caution]:
    if checked.remedy:
        yield Caution(
            "steel-not-enough",
            f"Bending steel alone does not carry the load: the designed slab fails {checked.failure.words} "
            f"at a load factor of {checked.failure.load_factor:.3g}. "
            f"{checked.remedy.text(checked.slab.show)}",
        )
    if not (steel.reduction_factor or checked.slab.code):
        yield Caution(
            "no-steel-needed",
            "In theory the slab stands without the steel that was reduced. Provide your code's minimum.",
        )
    if not steel.designed_with_margin:
        yield Caution(
            "no-margin",
            "No amount of steel covers the error estimate, so the slab may not carry the load. "
            "Thicken it, or ask for a finer accuracy.",
        )
