"""Every analysis that a report shows, each with its result or the reason that it has none."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import fem_slab
from fem_slab.analyses.bounds.analysis import BoundsResult
from fem_slab.analyses.check.result import CheckResult
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.result import DesignResult
from fem_slab.analyses.inputs import with_load_to_multiply
from fem_slab.analyses.waffle.result import WaffleResult
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.checks.verdict import Verdict, judge, unknown
from fem_slab.errors import SlabError
from fem_slab.progress import Progress
from fem_slab.results import Result
from fem_slab.section.capacities import OWN_BARS
from fem_slab.slab.slab import Slab

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Calculation:
    """The analyses of one load case."""

    load_case: str | None
    slab: Slab
    all_constant: bool
    """Whether every load was given as constant, so that the load factor here multiplies them all."""
    collapse: CollapseResult | WaffleResult | SlabError
    design: DesignResult | SlabError
    hand: YieldLineResult | SlabError
    bounds: BoundsResult | SlabError
    check: CheckResult | SlabError

    @property
    def verdict(self) -> Verdict:
        """On the slab as given."""
        if self.slab.code and isinstance(self.check, CheckResult):
            return self.check.judgement
        if isinstance(found := self.collapse, SlabError):
            return unknown(found)
        section, lower = getattr(found, "section", OWN_BARS), getattr(found, "lower", None)
        return judge(
            found.slab.plan,
            section,
            found.load_factor,
            lower,
            found.error_estimate,
            found.warnings,
            self.slab.accept,
        )

    @property
    def results(self) -> dict[str, Result]:
        """Those that have an answer, by the words that the report uses for them."""
        named = {
            "check": self.check,
            "as given": self.collapse,
            "least steel": self.design,
            "hand method": self.hand,
            "bounds": self.bounds,
        }
        return {name: each for name, each in named.items() if isinstance(each, Result)}


def calculate(
    slab: Slab, load_case: str | None, options: dict[str, Any], gap: float, progress: Progress
) -> Calculation:
    """Run them all. `options` are those of the finite elements."""
    slab = slab if load_case is None else slab.for_case(load_case)
    slab, all_constant = (loaded := with_load_to_multiply(slab)), loaded is not slab

    def run(name: str, subject: Slab = slab, **keys: Any) -> Any:
        stage = name.replace("_", " ") + (f", {load_case}" if load_case else "")
        progress(stage)
        analysis = getattr(fem_slab, name)
        return attempt(lambda: analysis(subject, progress=lambda line: progress(f"{stage}: {line}"), **keys))

    collapse = run("waffle") if slab.ribs else run("collapse", **options)
    lower = getattr(collapse, "lower", None)
    if (
        lower is not None
        and lower < 1 <= collapse.load_factor
        and collapse.error_estimate <= options["accuracy"]
    ):
        # The verdict hangs on which side of 1 the bracket lies.
        closely: dict[str, Any] = options | {"accuracy": max(options["accuracy"] / 4, 5e-4)}
        closer = run("collapse", **closely)
        collapse = collapse if isinstance(closer, SlabError) else closer
    # The hand method and the bounds take the loading that governs the collapse.
    placed = getattr(collapse, "slab", slab)
    return Calculation(
        load_case,
        slab,
        all_constant,
        collapse=collapse,
        design=run("design", **options),
        hand=run("yield_line", placed),
        bounds=run("bounds", placed, gap=gap, max_elements=options["max_elements"]),
        check=run("check", **options),
    )


def attempt(analysis: Callable[[], Answer]) -> Answer | SlabError:
    """The result, or the error that says why there is none."""
    try:
        return analysis()
    except SlabError as error:
        return error
