"""Whether the slab carries its loads."""

from collections.abc import Sequence
from typing import NamedTuple

from fem_slab.cautions import Caution, meanings
from fem_slab.display import rounded_down
from fem_slab.errors import SlabError
from fem_slab.section.capacities import OWN_BARS
from fem_slab.structure import Plan

OUTCOMES = ("fails", "unknown", "doubtful", "carries")
"""From the worst to the best."""
# Beyond this share of the strength from the other face's bars, the slab must also stand without them.
_MOST_FROM_THE_OTHER_FACE = 0.25
_BRITTLE = ("shear", "punching")


class Verdict(NamedTuple):
    """One of `OUTCOMES`, and a sentence that says so."""

    outcome: str
    sentence: str


def unknown(error: SlabError) -> Verdict:
    """For a slab that has no collapse load."""
    return Verdict("unknown", f"The slab is not shown to carry its loads. {error}")


def judge(
    plan: Plan,
    section: str,
    load_factor: float,
    lower: float | None,
    error: float,
    warnings: Sequence[Caution],
    accepted: Sequence[str] = (),
) -> Verdict:
    """A slab carries its loads if that is proven, or clear of the error, and nothing speaks against it.

    The engineer has vouched for what the `accepted` warnings doubt.
    """
    factor, section = factor_text(load_factor), f"with {section} " * plan.by_bars
    collapses = f"{section}it collapses at a load factor of {factor}."
    if load_factor < 1:
        return Verdict("fails", f"The slab does not carry its loads: {collapses}")
    weaker, doubts = _weaker(warnings, accepted), doubts_in(warnings, accepted)
    if lower is not None and lower < 1:
        doubts.insert(0, f"only {rounded_down(lower, '.4g')} is proven")
    elif lower is None and load_factor < 1 + error:
        doubts.insert(0, "its reserve is within the error estimate")
    if weaker.get("arching", 1 + error) < 1 + error:
        doubts.append(f"without arching it is {factor_text(weaker['arching'])}")
    beside = "".join(
        f" It may fail first in {code}, at {factor_text(weaker[code])}."
        for code in _BRITTLE
        if weaker.get(code, 0) >= 1
    )
    if (own := weaker.get("other-face")) is not None:
        carried = own and plan.total_load(own) / plan.total_load(load_factor)
        if own < 1 and carried < 1 - _MOST_FROM_THE_OTHER_FACE:
            doubts.append(f"with {OWN_BARS} it is only {factor_text(own)}")
        else:
            beside += f" With {OWN_BARS} the load factor is {factor_text(own)}."
    if doubts:
        reasons = f"{section}its load factor is {factor}, but {' and '.join(doubts)}"
        return Verdict("doubtful", f"The slab may not carry its loads: {reasons}.{beside}")
    proviso = " in bending" * (not plan.by_bars) + ", subject to the warnings" * bool(warnings)
    return Verdict("carries", f"The slab carries its loads{proviso}: {collapses}{beside}")


def _weaker(warnings: Sequence[Caution], accepted: Sequence[str]) -> dict[str, float]:
    """The least load factor of each kind of warning that counts, which is zero if it has none."""
    vouched = {*accepted, *["restrained"] * ("arching" in accepted)}
    counted = sorted(
        (each for each in warnings if each.decisive and each.code not in vouched),
        key=lambda each: -(each.load_factor or 0),
    )
    return {each.code: each.load_factor or 0 for each in counted}


def doubts_in(warnings: Sequence[Caution], accepted: Sequence[str]) -> list[str]:
    """The reasons why a slab with these warnings may not carry its loads."""
    weaker = _weaker(warnings, accepted)
    return [
        row.doubt + f" at {factor_text(weaker[code])}" * (code in _BRITTLE)
        for code, row in meanings().items()
        if row.doubt and weaker.get(code, 1) < 1
    ]


def factor_text(factor: float) -> str:
    """Four digits, and never a 1 for a slab that falls just short."""
    return f"{min(factor, 0.9999) if factor < 1 else factor:.4g}"
