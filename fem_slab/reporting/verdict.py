"""Whether the slab carries its loads, in the words that open a report."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from fem_slab.analyses.calculation import Calculation
from fem_slab.display import outward, rounded_down, rounded_up
from fem_slab.errors import SlabError
from fem_slab.results import Table
from fem_slab.section.capacities import OWN_BARS, section_name
from fem_slab.slab.slab import Slab

if TYPE_CHECKING:
    from fem_slab.analyses.design.steel import LeastSteel

# From the worst to the best.
OUTCOMES = ("fails", "unknown", "doubtful", "carries")
_OVERRULING = {
    "shear": "the shear exceeds a code's resistance",
    "punching": "the punching force exceeds a code's resistance",
    "restrained": "the analysis relies on arching",
    "rib-shear": "the shear in the ribs exceeds a code's resistance",
    "low-ductility": "it may not be ductile enough for a mechanism to form",
    "bare-face": "a face is stretched where it has no bars",
    "one-way": "the mesh may hide a weak strip where the bars run one way only",
}
# Beyond this share of the strength from the other face's bars, the slab must also stand without them.
_MOST_FROM_THE_OTHER_FACE = 0.25


@dataclass(frozen=True)
class Verdict:
    """One of `OUTCOMES`, a sentence that says so, and the figures behind it."""

    load_case: str | None
    outcome: str
    sentence: str
    figures: Table

    @property
    def headline(self) -> str:
        """The sentence, with the name of its load case."""
        return f"Load case {self.load_case}: {self.sentence}" if self.load_case else self.sentence


def verdict(calculation: Calculation) -> Verdict:
    """A slab carries its loads if that is proven, or clear of the error, and nothing speaks against it."""
    outcome, sentence = _judged(calculation)
    return Verdict(calculation.load_case, outcome, sentence, Table(_figures(calculation)))


def _judged(calculation: Calculation) -> tuple[str, str]:
    collapse = calculation.collapse
    if isinstance(collapse, SlabError):
        return "unknown", f"The slab is not shown to carry its loads. {collapse}"
    slab, factor = calculation.slab, factor_text(collapse.load_factor)
    section = "" if slab.given_by_moments else f"with {getattr(collapse, 'section', OWN_BARS)} "
    if collapse.load_factor < 1:
        return (
            "fails",
            f"The slab does not carry its loads: {section}it collapses at a load factor of {factor}.",
        )
    warned = {each.code: each for each in collapse.warnings}
    doubts = [words for code, words in _OVERRULING.items() if code in warned]
    if (lower := getattr(collapse, "lower", None)) is not None and lower < 1:
        doubts.insert(0, f"only {rounded_down(lower, '.4g')} is proven")
    elif lower is None and collapse.load_factor < 1 + collapse.error_estimate:
        doubts.insert(0, "its reserve is within the error estimate")
    if "arching" in warned and (without := warned["arching"].load_factor or 0) < 1 + collapse.error_estimate:
        doubts.append(f"without arching it is {factor_text(without)}")
    beside = ""
    if "other-face" in warned:
        own = warned["other-face"].load_factor or 0
        if own < 1 and _total_load(slab, own) < (1 - _MOST_FROM_THE_OTHER_FACE) * _total_load(
            slab, collapse.load_factor
        ):
            doubts.append(f"with {OWN_BARS} it is only {factor_text(own)}")
        else:
            beside = f" With {OWN_BARS} the load factor is {factor_text(own)}."
    if doubts:
        reasons = " and ".join(doubts)
        return (
            "doubtful",
            f"The slab may not carry its loads: {section}its load factor is {factor}, but {reasons}.{beside}",
        )
    proviso = " in bending" * slab.given_by_moments + ", subject to the warnings" * bool(warned)
    return (
        "carries",
        f"The slab carries its loads{proviso}: {section}it collapses at a load factor of {factor}.{beside}",
    )


def _total_load(slab: Slab, factor: float) -> float:
    """What the slab carries at a load factor, and nothing if it breaks under its constant loads."""
    return factor and sum(load.total * (1 if load.constant else factor) for load in slab.plan.loads)


def factor_text(factor: float) -> str:
    """Four digits, and never a 1 for a slab that falls just short."""
    return f"{min(factor, 0.9999) if factor < 1 else factor:.4g}"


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
    rows = {f"Load factor{main}": "no answer"}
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
        rows["Constant loads"] = "the load factor does not multiply them"
    return list(rows.items())


def _reliability(factor: float, lower: float | None, error: float) -> str:
    return (
        f"it may be {100 * error:.2g} % too high"
        if lower is None
        else f"proven from {outward(lower, factor)}"
    )


def _steel(design: "LeastSteel") -> str:
    if design.designed_with_margin is None:
        return "no amount covers the error estimate"
    if design.reduction_factor is None:
        return "none in theory; provide your code's minimum"
    by_moments = design.designed.given_by_moments
    amounts = design.moment_with_margin or design.area_with_margin
    assert amounts
    scale, unit = (1e-3, "kN·m/m") if by_moments else (1e6, "mm²/m")
    faces = [
        f"{face} " + " / ".join(dict.fromkeys(_amount_text(scale * amount) for amount in pair))
        for face, pair in (("bottom", amounts[:2]), ("top", amounts[2:]))
    ]
    notes = " (x / y)" * any("/" in face for face in faces) + ", outside the zones" * bool(
        design.designed.zones
    )
    return f"{', '.join(faces)} {unit}{notes}"


def _amount_text(amount: float) -> str:
    return rounded_up(amount, ",.0f" if amount >= 100 else ".4g")
