"""The verdict and its figures, as they open a report."""

from dataclasses import dataclass

from fem_slab.analyses.calculation import Calculation
from fem_slab.analyses.design.result import LeastSteel
from fem_slab.analyses.inputs import section_name
from fem_slab.checks.verdict import factor_text
from fem_slab.display import Kind, outward, rounded_up
from fem_slab.errors import SlabError
from fem_slab.results import Table
from fem_slab.section.capacities import OWN_BARS


@dataclass(frozen=True)
class FirstPage:
    """Those of one load case."""

    outcome: str
    headline: str
    checks: list[Table | str]
    figures: Table

    @classmethod
    def of(cls, calculation: Calculation) -> "FirstPage":
        """With the name of the load case, if it has one."""
        (outcome, sentence), case = calculation.verdict, calculation.load_case
        found = calculation.check
        checks = [] if isinstance(found, SlabError) else [found.table(), *found.loading_items()]
        return cls(
            outcome,
            f"Load case {case}: {sentence}" if case else sentence,
            checks,
            Table(_figures(calculation)),
        )


def _figures(calculation: Calculation) -> list[tuple[str, str]]:
    """Those of the verdict's section come first, and then those of each face's own bars."""
    slab, collapse, design = calculation.slab, calculation.collapse, calculation.design
    hand, bounds = calculation.hand, calculation.bounds
    own = "" if slab.given_by_moments else f", with {OWN_BARS}"
    main = (
        own
        if slab.given_by_moments or slab.ribs
        else f", with {getattr(collapse, 'section', section_name(slab))}"
    )
    rows = {}
    if (failure := getattr(collapse, "failure", None)) and not slab.given_by_moments:
        rows["Fails first"] = f"at {factor_text(failure.load_factor)}, {failure.words} ({failure.method})"
    rows[f"Load factor{main}"] = "no answer"
    if not isinstance(collapse, SlabError):
        mode = f", in {collapse.governs}" if hasattr(collapse, "governs") else ""
        error = _reliability(collapse.load_factor, getattr(collapse, "lower", None), collapse.error_estimate)
        rows[f"Load factor{main}"] = f"{factor_text(collapse.load_factor)}{mode}; {error}"
    rows[f"Steel to provide{main}"] = "no answer" if isinstance(design, SlabError) else _steel(design)
    if not isinstance(design, SlabError) and design.warnings and design.designed_with_margin:
        rows[f"Steel to provide{main}"] += "; see its warnings"
    if main != own:
        if found := getattr(collapse, "own_face", None):
            proven = f"; {_reliability(found.load_factor, found.lower, 0)}" * bool(
                found.load_factor and found.lower is not None
            )
            rows[f"Load factor{own}"] = factor_text(found.load_factor) + proven
        if steel := getattr(design, "own_face", None):
            rows[f"Steel to provide{own}"] = _steel(steel)
    rows[f"By the hand method{own}"] = (
        "no answer"
        if isinstance(hand, SlabError)
        else f"{factor_text(hand.load_factor)}, an upper bound in bending"
    )
    rows[f"Proven bounds in bending alone{own}"] = (
        "no answer" if isinstance(bounds, SlabError) else outward(bounds.lower, bounds.upper)
    )
    loads = "included" if calculation.slab.includes_self_weight else "not included"
    rows["Self-weight"] = loads
    if calculation.slab.given_by_moments:
        rows["Shear and punching"] = "not checked, since the slab is given by its moments"
    if calculation.all_constant:
        rows["Constant loads"] = "every load is constant, so here the load factor multiplies them all"
    elif any(load.constant for load in calculation.slab.loads):
        rows["Constant loads"] = (
            "the load factors here do not multiply them, but the utilisations above are those of the whole "
            "load"
        )
    return list(rows.items())


def _reliability(factor: float, lower: float | None, error: float) -> str:
    return (
        f"it may be {100 * error:.2g} % too high"
        if lower is None
        else f"proven from {outward(lower, factor)}"
    )


def _steel(design: LeastSteel) -> str:
    if design.designed_with_margin is None:
        return "no amount covers the error estimate"
    if design.reduction_factor is None:
        return "none in theory; provide your code's minimum"
    kind: Kind = "moment" if design.designed.given_by_moments else "bar area"
    amounts, show = design.moment_with_margin or design.area_with_margin, design.designed.show
    assert amounts
    faces = [
        f"{face} " + " / ".join(dict.fromkeys(show.number(each, kind, 3, rounded_up) for each in pair))
        for face, pair in (("bottom", amounts[:2]), ("top", amounts[2:]))
    ]
    notes = " (x / y)" * any("/" in face for face in faces) + ", outside the zones" * bool(
        design.designed.zones
    )
    return f"{', '.join(faces)} {show.unit(kind)}{notes}"
