"""The plastic limit under every combination, each at its worst placement."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from fem_slab.assess.case import PlasticLimit, decided
from fem_slab.assess.worst_bending import worst_case
from fem_slab.errors import NoAnswerError, UnloadedError
from fem_slab.models.adaptive import Enough, Method
from fem_slab.models.criterion import Criterion, code_criterion, thin_criterion
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress, SoFar, silent
from fem_slab.slab.slab import Slab
from fem_slab.structure.stability import OverloadedError, require_load, require_stable


def proven_plate(slab: Slab, *, thin: bool = False) -> PlateModel:
    """The layered plate. It has no limit on shear if it is `thin`, or where a code's clauses set that."""
    if slab.code:
        return PlateModel(code_criterion)
    return PlateModel(thin_criterion if thin else Criterion.of)


def by_hand() -> Method:
    """The thin plate with the hand method's moments."""
    return Method(PlateModel(Criterion.by_hand))


def plastic_limits(
    loadings: Sequence[Slab],
    method: Method,
    progress: Progress,
    enough: Enough = lambda *_: False,
    find: Callable[[Slab, Method, Progress, Enough], PlasticLimit] = worst_case,
) -> tuple[PlasticLimit, ...]:
    """One for each of a slab's loadings, but for those whose variable loads do no work."""
    loaded = [slab for slab in loadings if slab.plan.variable_share]
    if not loaded:
        require_load(loadings[0].plan)
    cases = []
    for slab in loaded:
        with named(slab, progress), suppress(UnloadedError):
            cases.append(find(slab, method, _naming(slab, progress), enough))
    for slab in loadings:
        if slab.plan.loads and not slab.plan.variable_share:
            with named(slab, silent), suppress(UnloadedError):
                _require_carried(slab, method)
    if not cases:
        raise UnloadedError
    return tuple(cases)


def searched(case: PlasticLimit, loading: Slab, method: Method, progress: Progress) -> PlasticLimit:
    """A case that rests on its envelope, with the worst placement of its `loading` that a search finds."""
    with named(loading, progress):
        worst = worst_case(loading, method, _naming(loading, progress), known=case)
    holds = case.envelope and case.envelope <= worst.upper
    return replace(worst, envelope=case.envelope) if holds else worst


def governing(cases: Sequence[PlasticLimit]) -> PlasticLimit:
    """That with the least upper bound."""
    return min(cases, key=lambda case: case.upper)


def _require_carried(slab: Slab, method: Method) -> None:
    """For a combination of constant loads alone."""
    require_stable(slab.plan)
    case = worst_case(slab.all_variable(), method, silent, lambda state, _: state.excludes_unity)
    case = decided(case, silent)
    if case.refinement.assured < 1:
        raise OverloadedError(case.refinement.assured, case.upper)


def _naming(slab: Slab, progress: Progress) -> Progress:
    """An answer so far says which combination it belongs to."""
    name = slab.combination and slab.combination.name

    def tell(line: str) -> None:
        progress(SoFar(f"{line}, under {name}") if name and isinstance(line, SoFar) else line)

    return tell


@contextmanager
def named(slab: Slab, progress: Progress) -> Iterator[None]:
    """Say which combination is being solved, and which one an error belongs to."""
    name = slab.combination and slab.combination.name
    if name:
        progress(name)
    try:
        yield
    except NoAnswerError as error:
        if name:
            error.combination = name
        raise
