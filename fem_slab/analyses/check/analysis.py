"""Whether the slab passes, by how much, and under which clause."""

from collections.abc import Iterator
from dataclasses import replace

from fem_slab.analyses.check.result import CheckResult
from fem_slab.analyses.collapse.analysis import require_analysable
from fem_slab.analyses.collapse.first_failure import bending_strength, plastic_limit
from fem_slab.analyses.inputs import arching_left_out
from fem_slab.analyses.methods import chosen_method
from fem_slab.analyses.worst.bending import Envelope, Solved, envelope, placed_for_bending
from fem_slab.analyses.worst.shear import ShearEnvelope, shear_envelope
from fem_slab.arguments import callback, public
from fem_slab.cautions import Caution
from fem_slab.checks.assumptions import compression_only, support_warnings
from fem_slab.checks.brittle.findings import Finding
from fem_slab.checks.ductility import detailing_checks
from fem_slab.checks.rows import Check
from fem_slab.checks.screening import screen, screen_shear
from fem_slab.checks.shear import screening_rules
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.models.adaptive import Method, refine, refine_to_collapse
from fem_slab.models.criterion import bending_criterion
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.combinations import loadings

_SUPPORTS = ("hold-down", "fixed-columns")
_CLOSEST = 5e-4
_MORE_ELEMENTS = 8  # times those of the first answer, for a bracket that lies either side of 1


@public
def check(
    slab: Case,
    *,
    accuracy: float | str | None = None,
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    progress: ProgressOption = silent,
) -> CheckResult:
    """Bending, shear, punching, ductility, least steel and lifting, under every combination at its worst.

    With a `code` these are its clauses. Without, strengths and loads are used as given. Every load is
    multiplied, the constant ones too, and bending is judged on the proven lower bound.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        accuracy: The gap between the bounds at which the mesh stops refining, such as 0.02 or "2%", the
            default.
        mesh_size: A length, in m or such as "250 mm". One mesh of this size is then used, and not refined.
        max_elements: The number of elements at which refinement stops, with a warning.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `CheckResult`, whose `verdict` is "carries", "doubtful" or "fails".

    Examples:
        >>> import fem_slab as fs
        >>> loads = [fs.SelfWeight(), fs.Pressure("3 kPa", kind="imposed")]
        >>> slab = fs.read_case("floor-panel").replace(code="EN 1992", loads=loads)
        >>> result = fs.check(slab, accuracy="10%")
        >>> result.code, result.utilisation < 1
        ('EN 1992', True)
    """
    slab, progress = analysable(slab), callback(progress)
    sliding = slab.replace(arching=False, restrained=False)
    method = chosen_method(sliding, "plate", accuracy, mesh_size, max_elements)
    method = replace(method, model=PlateModel(bending_criterion)) if slab.code else method
    slabs = loadings(sliding, whole=True)
    for each in slabs:
        require_analysable(each)
    cases = Envelope(tuple(_decided(each, progress) for each in envelope(slabs, method, progress).cases))
    governing, sheared, shear = cases.governing, None, None
    fields = governing.refinement.fields()
    rows = [
        _bending(
            each,
            plastic_limit(each.refinement, fields if each is governing else each.refinement.fields()).place,
        )
        for each in cases.cases
    ]
    if not slab.given_by_moments:
        sheared = _sheared(cases, progress)
        shear = screen_shear(sheared.worst.slab, 1.0, sheared.worst.brittle.punching.demand, sheared.findings)
        rows += map(_brittle, sheared.findings)
        rows += detailing_checks(slab)
    progress("What the supports must do")
    screening = screen(governing.slab, governing.refinement, quick=False, shear=shear)
    relied_on = [(governing, each) for each in screening.warnings if each.code in _SUPPORTS]
    relied_on += [
        (case, each)
        for case in _lifting_cases(cases, method)
        for each in support_warnings(case.slab.plan, case.refinement, by_hand=False)
    ]
    weakest = {
        each.code: (case, each)
        for case, each in sorted(relied_on, key=lambda pair: -(pair[1].load_factor or 0))
    }
    if "hold-down" in weakest and "hold-down" not in slab.accept:
        rows.append(_lifting(*weakest["hold-down"]))
    warnings = [
        warning for each in cases.cases for warning in (*each.slab.plan.warnings, *each.refinement.warnings())
    ]
    warnings += [each for each in screening.warnings if each.code not in _SUPPORTS]
    warnings += [*(each for _, each in weakest.values()), *arching_left_out(slab)]
    return CheckResult(
        slab=governing.slab,
        warnings=tuple(dict.fromkeys(warnings)),
        checks=tuple(sorted(rows, key=lambda each: -each.utilisation)),
        fields=fields,
        _upper=governing.refinement.last.load_factor,
        _sheared=sheared.worst.slab if sheared else None,
        brittle_checks=tuple(sorted(sheared.findings, key=lambda each: -each.utilisation)) if sheared else (),
    )


def _decided(case: Solved, progress: Progress) -> Solved:
    """The case, refined further if its bracket lies either side of 1."""
    found = case.refinement
    if found.last.excludes_unity or found.method.mesh_size:
        return case
    most = min(found.method.max_elements, _MORE_ELEMENTS * max(found.last.mesh.elements, 250))
    closely = replace(found.method, accuracy=_CLOSEST, max_elements=most)
    try:
        closer = refine(found.plan, closely, progress, found.end, lambda state, _: state.excludes_unity)
    except SolverError:
        return case
    return case._replace(refinement=replace(closer, method=found.method))


def _bending(case: Solved, place: str) -> Check:
    rules, load, lower = case.slab.rules, case.slab.plan.total_load(), case.refinement.assured
    terms = {"lower bound": lower, "upper bound": case.refinement.last.load_factor}
    clause = rules.bending_clause if rules else "proven lower bound"
    return Check(
        "bending", place, case.name, load, lower * load, clause, "lower bound × the whole load", terms
    )


def _brittle(found: Finding) -> Check:
    return Check(
        found.kind,
        found.place,
        found.combination,
        found.demand,
        found.resistance,
        found.method,
        found.formula,
        found.terms,
    )


def _lifting(case: Solved, warning: Caution) -> Check:
    rules, load, factor = case.slab.rules, case.slab.plan.total_load(), warning.load_factor or 0.0
    clause = rules.lifting_clause if rules else "supports that cannot pull"
    return Check(
        "lifting",
        "the supports, if they cannot pull",
        case.name,
        load,
        factor * load,
        clause,
        "load factor × the whole load",
        {"load factor": factor},
    )


def _sheared(cases: Envelope, progress: Progress) -> ShearEnvelope:
    """By the code or, without one, by the worst of the crack theory and the screening's two codes."""
    strengths, slab = (
        [(each.slab, bending_strength(each.refinement)) for each in cases.cases],
        cases.governing.slab,
    )
    options = [
        shear_envelope(strengths, progress, rules)
        for rules in ([None] if slab.code else [None, *screening_rules(slab)])
    ]
    findings = []
    for kind in ("shear", "punching"):
        own = [[each for each in option.findings if each.kind == kind] for option in options]
        findings += max(own, key=lambda group: max((each.utilisation for each in group), default=0))
    return ShearEnvelope(
        max((each.worst for each in options), key=lambda each: each.utilisation), tuple(findings)
    )


def _lifting_cases(cases: Envelope, method: Method) -> Iterator[Solved]:
    """Each combination that does not govern, and each with its loads placed to lift the slab."""
    for case in cases.cases:
        if case is not cases.governing:
            yield case
        if case.slab.moves and any(
            each.restraint.pull and not each.is_clamped_edge() for each in case.slab.plan.supports
        ):
            slab = placed_for_bending(case.slab, method, silent, compression_only)
            if slab.combination != case.slab.combination:
                try:
                    yield Solved(slab, refine_to_collapse(slab.plan, method, silent))
                except NoAnswerError:
                    continue
