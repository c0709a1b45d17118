"""The verdict and its figures, as they open a report."""

from collections.abc import Iterator
from dataclasses import dataclass

from fem_slab.analyses.check import CheckResult
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.result import DesignResult
from fem_slab.analyses.waffle.result import WaffleResult
from fem_slab.display import factor_text, rounded_down
from fem_slab.reporting.calculation import Calculation
from fem_slab.reporting.summaries.assessed import answer, not_counted
from fem_slab.reporting.summaries.check import worst_checks
from fem_slab.reporting.summaries.design import steel_to_provide
from fem_slab.reporting.summaries.phrases import limit_words
from fem_slab.results import Table


@dataclass(frozen=True)
class FirstPage:
    """Those of one load case."""

    outcome: str
    headline: str
    items: list[Table | str]

    @classmethod
    def of(cls, calculation: Calculation) -> "FirstPage":
        """With the name of the load case, if it has one."""
        outcome, sentence = calculation.verdict
        if calculation.load_case:
            sentence = f"Load case {calculation.load_case}: {sentence}"
        items: list[Table | str] = []
        if isinstance(calculation.collapse, CollapseResult):
            items.append(answer(calculation.collapse._assessment))
        if isinstance(calculation.check, CheckResult):
            items += [*worst_checks(calculation.check), *not_counted(calculation.check._assessment)]
        return cls(outcome, sentence, [*items, Table(list(_figures(calculation)))])


def _figures(calculation: Calculation) -> Iterator[tuple[str, str]]:
    slab = calculation.slab
    collapse = calculation.collapse
    if isinstance(collapse, CollapseResult):
        yield "Load factor", rounded_down(collapse.load_factor, ".4g")
        yield "Plastic limit", f"{limit_words(collapse.lower, collapse.upper)}, in {collapse.governs}"
    elif isinstance(collapse, WaffleResult):
        yield "Load factor", factor_text(collapse.load_factor)
    else:
        yield "Load factor", "no answer"
    design = calculation.design
    yield "Steel to provide", steel_to_provide(design) if isinstance(design, DesignResult) else "no answer"
    yield "Self-weight", "included" if slab.includes_self_weight else "not included"
    if slab.given_by_moments:
        yield "Shear and punching", "not checked, since the slab is given by its moments"
    if calculation.all_constant:
        yield "Constant loads", "every load is constant, so here the load factor multiplies them all"
    elif any(load.constant for load in slab.loads):
        yield "Constant loads", "a load factor leaves them as they are, and a utilisation includes them"
