"""The collapse load by yield lines, and whether the slab really carries it."""

from collections.abc import Iterator
from dataclasses import replace

from fem_slab import units
from fem_slab.analyses.inputs import governing_combination, quantity, screened
from fem_slab.analyses.yield_line.patterns import SIMPLIFY, about_the_pattern, hand_result
from fem_slab.analyses.yield_line.result import Proof, YieldLineResult
from fem_slab.arguments import callback, public
from fem_slab.cautions import Caution
from fem_slab.errors import NoAnswerError
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.section.capacities import hand_moments
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.slab import Slab
from fem_slab.structure import FREE

_FREE_EDGE = Caution(
    "free-edge",
    "Beside a free edge, a hogging line across a supported corner can be far weaker than the closed forms. "
    "They can be 20 % too high with clamped edges, 45 % with light top steel, and twice the true load with "
    "none. Use --search, or search=True.",
)


@public
def yield_line(
    slab: Case,
    *,
    search: bool = False,
    simplify: float | str = SIMPLIFY,
    check: bool = True,
    prove: bool = True,
    lever_arm: float | None = None,
    progress: ProgressOption = silent,
) -> YieldLineResult:
    """The load and the steel by straight yield lines, which err on the unsafe side, and the slab's verdict.

    The pattern is the slab's own `pattern`, or else the closed form for a rectangle under uniform pressure.
    For any other slab it is searched for.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        search: Search for the pattern, even where there is a closed form or a given one.
        simplify: The share by which the load may rise for a searched pattern with fewer lines.
        check: Set the slab's own pattern against the search, and find what the slab is proven to carry.
        prove: False keeps the search of `check`, and leaves out the proof.
        lever_arm: γ in m = As·fy·γ·d, such as 0.9. By default it comes from the stress block.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `YieldLineResult`. Its `load_factor` is the pattern's, and `proven` is what the slab carries.

    Examples:
        >>> import fem_slab as fs
        >>> bars, load = fs.Bars(moment="10 kN*m/m"), fs.Pressure("10 kPa")
        >>> square = fs.Slab(size=(4, 4), edges="simple", bottom=bars, top=bars, loads=[load])
        >>> round(fs.yield_line(square).load_factor, 3)  # 24·m / (q·L²)
        1.5
    """
    slab = analysable(slab)
    progress = callback(progress)
    simplify = quantity("simplify", simplify, units.RATIO, 0, 0.5)
    if lever_arm is not None:
        lever_arm = quantity("lever_arm", lever_arm, units.RATIO, 0.5, 1)
    loaded = governing_combination(slab, progress)
    result = hand_result(loaded, progress, search=search, simplify=simplify, check=check, lever_arm=lever_arm)
    return beside(result, _proof(slab, progress) if check and prove else None)


def beside(result: YieldLineResult, proof: Proof | None) -> YieldLineResult:
    """The result with any proof beside it, and the warnings that go with both."""
    result = replace(result, _proof=proof)
    return replace(result, warnings=tuple(dict.fromkeys(_cautions(result))))


def _proof(slab: Slab, progress: Progress) -> Proof:
    """What `collapse` says of the slab and, where it does not carry its loads, what `design` does."""
    # A plain hand calculation need not load these.
    from fem_slab.assess.assessment import opinion_on
    from fem_slab.models.adaptive import Method
    from fem_slab.models.plate.model import PlateModel
    from fem_slab.sizing.steel import Sizing

    proof = Proof(opinion_on(slab, progress))
    if proof.opinion.verdict.outcome == "carries" or proof.opinion.load_factor is None:
        return proof
    try:
        provided = Sizing(Method(PlateModel())).steel(slab.sliding(), progress)[1]
    except NoAnswerError as error:
        return proof._replace(no_design=str(error))
    if provided.assessment.verdict.outcome != "carries" and proof.opinion.load_factor >= 1:
        return proof  # It is strong enough, and other amounts of the same bars would not settle the doubt.
    return proof._replace(provided=provided)


def _cautions(result: YieldLineResult) -> Iterator[Caution]:
    """Those about the slab, and then the limits of the method."""
    slab = result.slab
    assessment = result._proof.opinion.assessment if result._proof else None
    yield from screened(slab)
    if assessment:
        yield from assessment.warnings
    if result.reduction_factor is None:
        yield Caution(
            "no-steel-enough", "No amount of this steel that fits carries the loads. Thicken the slab."
        )
    if result.lever_arm and slab.given_by_moments:
        yield Caution("lever-arm-ignored", "The slab gives its moments, so the lever arm has no effect.")
    yield from about_the_pattern(result)
    if result.proven is not None:
        return
    if result.method == "closed form" and _corners_may_break_off(result):
        yield _FREE_EDGE
    yield Caution(
        "upper-bound",
        "A yield-line load errs on the unsafe side, and leaves out shear. It has not been checked against a "
        "proven load.",
    )


def _corners_may_break_off(result: YieldLineResult) -> bool:
    """Whether there is a free edge and a supported corner that is clamped or weak in hogging."""
    slab = result.slab
    assert slab.plan.rectangle
    edges = slab.plan.rectangle.edges
    if FREE not in edges.values() or not slab.plan.rectangle.corners(lambda edge: edge.bears):
        return False
    bars = hand_moments(slab.plan.parts[0], result.lever_arm)
    return (
        any(edge.clamps for edge in edges.values())
        or bars.top_x < bars.bottom_x
        or bars.top_y < bars.bottom_y
    )
