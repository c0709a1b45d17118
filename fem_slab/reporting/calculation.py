"""Every analysis that a report shows, each with its result or the reason that it has none."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import fem_slab
from fem_slab.analyses.bounds import BoundsResult
from fem_slab.analyses.check import CheckResult, check_of
from fem_slab.analyses.collapse.analysis import collapse_of
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.result import DesignResult
from fem_slab.analyses.methods import chosen_method
from fem_slab.analyses.waffle.result import WaffleResult
from fem_slab.analyses.yield_line.analysis import beside
from fem_slab.analyses.yield_line.result import Proof, YieldLineResult
from fem_slab.assess.assessment import Assessment, Opinion, as_checked
from fem_slab.checks.verdict import Verdict
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.progress import Progress
from fem_slab.results import Result
from fem_slab.slab.slab import Slab

Answer = TypeVar("Answer")
Refusal = InputError | NoAnswerError


@dataclass(frozen=True)
class Calculation:
    """The analyses of one load case."""

    load_case: str | None
    slab: Slab
    all_constant: bool
    """Whether every load was given as constant, so that the load factor here multiplies them all."""
    collapse: CollapseResult | WaffleResult | Refusal
    check: CheckResult | Refusal
    design: DesignResult | Refusal
    hand: YieldLineResult | Refusal
    bounds: BoundsResult | Refusal

    @property
    def verdict(self) -> Verdict:
        """That of `check`, or of `waffle` for a slab with ribs."""
        if isinstance(self.collapse, WaffleResult):
            return self.collapse._verdict
        if isinstance(self.check, CheckResult):
            return self.check._assessment.verdict
        reason = self.collapse if self.slab.ribs else self.check
        return Verdict("unknown", f"The slab is not shown to carry its loads. {reason}")

    @property
    def results(self) -> dict[str, Result]:
        """Those that have an answer, by the words that the report uses for them."""
        named = {
            "check": self.check,
            "as given": self.collapse,
            "design": self.design,
            "hand method": self.hand,
            "bounds": self.bounds,
        }
        return {name: result for name, result in named.items() if isinstance(result, Result)}


def calculate(
    slab: Slab, load_case: str | None, options: dict[str, Any], gap: float, progress: Progress
) -> Calculation:
    """Run them all. `options` are those of the finite elements. One assessment serves collapse and check."""
    if load_case is not None:
        slab = slab.for_case(load_case)
    all_constant = bool(slab.loads) and not (slab.vehicles or slab.plan.variable_share)
    if all_constant:
        slab = slab.all_variable()
    checked = as_checked(slab)

    def stage(name: str) -> Progress:
        title = f"{name}, {load_case}" if load_case else name
        progress(title)
        return lambda line: progress(f"{title}: {line}")

    def run(name: str, subject: Slab, **keys: Any) -> Any:
        return attempt(
            lambda: getattr(fem_slab, name)(subject, progress=stage(name.replace("_", " ")), **keys)
        )

    assessment = Assessment(checked, chosen_method(checked, "plate", **options), stage("collapse"))
    collapse = run("waffle", slab) if slab.ribs else attempt(lambda: collapse_of(assessment))
    # The hand method and the bounds take the loading that governs the collapse.
    placed = getattr(collapse, "slab", checked)
    check = attempt(lambda: check_of(slab, assessment))
    hand = run("yield_line", placed, prove=False)
    if isinstance(hand, YieldLineResult) and isinstance(collapse, CollapseResult):
        judged = check._assessment if isinstance(check, CheckResult) else assessment
        hand = beside(hand, Proof(Opinion(collapse.load_factor, judged.verdict, assessment)))
    return Calculation(
        load_case,
        slab,
        all_constant,
        collapse=collapse,
        check=check,
        design=run("design", checked, **options),
        hand=hand,
        bounds=run("bounds", placed, gap=gap, max_elements=options["max_elements"]),
    )


def attempt(analysis: Callable[[], Answer]) -> Answer | Refusal:
    """The result, or the error that says why there is none. A solver that gives up says no such thing."""
    try:
        return analysis()
    except (InputError, NoAnswerError) as error:
        return error
