"""Whether the slab carries its loads."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fem_slab.checks.finding import Finding
from fem_slab.slab.odd_values import doubtful_input
from fem_slab.slab.slab import Slab

OUTCOMES = ("fails", "unknown", "doubtful", "carries")
"""From the worst to the best. A report says "unknown" of a slab that has no collapse load."""


class Verdict(NamedTuple):
    """One of `OUTCOMES`, and a sentence that says why."""

    outcome: str
    sentence: str


def by_use(finding: Finding) -> float:
    """For sorting: the most highly used come first, and those that cannot be judged last."""
    return -finding.utilisation if finding.is_judged else math.inf


def worst_of_each_kind(findings: Sequence[Finding]) -> list[Finding]:
    """The most highly used first."""
    worst: dict[str, Finding] = {}
    for finding in sorted(findings, key=by_use):
        worst.setdefault(finding.kind, finding)
    return list(worst.values())


def worst_of_each_place(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The same for each kind at each place."""
    worst: dict[tuple[str, str], Finding] = {}
    for finding in sorted(findings, key=by_use):
        worst.setdefault((finding.kind, finding.place), finding)
    return tuple(worst.values())


def waived(slab: Slab, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The findings, with those marked whose kind the slab accepts."""
    return tuple(replace(finding, waived=finding.kind in slab.accept) for finding in findings)


def judge(
    slab: Slab, findings: Sequence[Finding], doubts: Sequence[str] = (), *, in_service: bool = False
) -> Verdict:
    """A slab carries its loads if every finding passes or is waived, and nothing casts doubt on them."""
    counted = [finding for finding in findings if not finding.waived]
    failed = [finding for finding in counted if not finding.passes]
    binding = [finding for finding in failed if finding.binding]
    reasons = [
        *map(_in_words, worst_of_each_kind(failed)),
        *doubts,
        *doubtful_input(slab, slab.plan_of_all_cases.extent),
    ]
    code = f" {slab.code.name}" if slab.code else ""
    code += " in service" if in_service else ""
    if binding:
        outcome = "fails"
        sentence = f"The slab fails{code}: {' and '.join(map(_in_words, worst_of_each_kind(binding)))}."
    elif reasons:
        outcome = "doubtful"
        sentence = f"The slab is not shown to pass{code}: {' and '.join(reasons)}."
    else:
        outcome = "carries"
        scope = " in bending" if slab.given_by_moments else ""
        sentence = f"The slab passes{code}{scope}."
        if counted:
            sentence += f" At the most, {_in_words(worst_of_each_kind(counted)[0])}."
    if not (slab.code or in_service):
        sentence += " No code is named, so this holds no safety factors."
    return Verdict(outcome, sentence)


def _in_words(finding: Finding) -> str:
    if not finding.is_judged:
        return f"its {finding.mode} ({finding.place}) cannot be judged: {finding.clause}"
    amount = "has no limit" if finding.used == "no limit" else f"is {finding.used}"
    return f"the utilisation {amount} in {finding.mode} ({finding.place})"
