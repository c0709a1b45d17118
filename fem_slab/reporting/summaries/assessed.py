"""The sentences and tables that the views of an assessment share."""

import math
from collections.abc import Sequence

from fem_slab.assess.assessment import Assessment
from fem_slab.assess.placement import placement_words
from fem_slab.checks.finding import Finding, where
from fem_slab.display import Display, Kind, factor_text, rounded_down
from fem_slab.reporting.summaries.phrases import loads_note
from fem_slab.results import Table
from fem_slab.slab.loads import SelfWeight
from fem_slab.slab.slab import Slab

_MOST_ROWS = 6
_AMOUNTS: dict[str, tuple[str, Kind]] = {
    "pressure": ("pressure", "pressure"),
    "force": ("force", "force"),
    "line": ("line load", "line load"),
}


def answer(assessment: Assessment) -> str:
    """What the slab carries, which loads that multiplies, and where it is expected to break."""
    failure = assessment.failure
    at = f"at {factor_text(failure.load_factor)} times"
    if failure.mode == "lifting":
        return f"The slab {carries(assessment)}, and its supports give way {at}."
    mode = failure.mode.replace("-", " ")
    how = "reaches its design resistance" if assessment.slab.code else "is expected to break"
    return f"The slab {carries(assessment)}, and it {how} {at}, in {mode} {where(failure.place)}."


def carries(assessment: Assessment) -> str:
    """Such as "carries 1.4 times its load, so up to a pressure of 14 kPa"."""
    slab = assessment.slab.all_variable() if assessment.whole else assessment.slab
    factor = assessment.load_factor
    loads = list(slab.named_loads.values())
    varied = [load for load in loads if not load.constant]
    noun = "design load" if slab.code else "load"
    if len(varied) + len(slab.vehicles) > 1:
        noun += "s"
    if len(varied) < len(loads):
        noun = f"variable {noun} on top of the constant load"
    times = f"{'only ' if factor < 1 else ''}{rounded_down(factor, '.4g')} times its {noun}"
    if len(varied) != 1 or slab.vehicles or isinstance(varied[0], SelfWeight):
        return f"carries {times}"
    (load,) = varied
    key = next(key for key in _AMOUNTS if hasattr(load, key))
    name, unit = _AMOUNTS[key]
    name = {"imposed": "an imposed load", "permanent": "a permanent load"}.get(load.kind or "", f"a {name}")
    amount = slab.show(factor * getattr(load, key), unit, 3, rounded_down)
    return f"carries {times}, so up to {name} of {amount}{' before factoring' if slab.code else ''}"


def not_counted(assessment: Assessment) -> list[str]:
    """One sentence on the strength that nothing vouches for, if there is any."""
    slab = assessment.slab
    plate = assessment.plate or assessment
    plan = plate.slab.plan_of_all_cases
    defaults = [(support.restraint, support.as_built) for support in plan.supports if support.as_built]
    released = dict.fromkeys(name for case in plate.cases for name in case.slab.released_supports)
    pulling = ["walls and columns"] if any(counted.pull < built.pull for counted, built in defaults) else []
    pulling += released
    left_out = {}
    both_faces = any(any(part.bottom.area) and any(part.top.area) for part in plan.parts)
    if both_faces and not (plate.slab.counts_other_face or assessment.counts_arching):
        left_out["other-face"] = "the other face's bars"
    if any(counted.moment < built.moment for counted, built in defaults):
        left_out["fixed-columns"] = "moments in the columns"
    if pulling:
        left_out["hold-down"] = f"holding down by {', '.join(pulling)}"
    if assessment.counts_arching or not left_out:
        return []
    arching = "; and arching, which needs those supports" if slab.arches else ""
    keys = ", ".join(f'"{key}"' for key in left_out)
    lead = "Not counted" if assessment.is_proven else "Not counted in the proven plate"
    return [f"{lead}: {'; '.join(left_out.values())}{arching}. To vouch for that, set accept = [{keys}]."]


def amounts(finding: Finding, show: Display, digits: int = 4) -> list[str]:
    """The demand and the resistance."""
    values = (finding.demand, finding.resistance)
    texts = [show(value, finding.unit, digits) if finding.unit else f"{value:.3g}" for value in values]
    return ["unknown" if math.isnan(value) else text for value, text in zip(values, texts, strict=True)]


def brittle_tables(findings: Sequence[Finding], show: Display, title: str = "") -> list[Table]:
    """The sections and perimeters that fail first."""
    rows = []
    for finding in [finding for finding in findings if finding.is_judged][:_MOST_ROWS]:
        factors = ["any", "never"]
        if math.isfinite(finding.load_factor):
            factors = [rounded_down(finding.carried, ".4g"), factor_text(finding.load_factor)]
        rows.append((f"{finding.mode}, {finding.place}", *amounts(finding, show, 3), *factors))
    header = ("Shear and punching, under the given load", "demand", "resistance", "carries", "breaks at")
    return [Table(rows, header, title)] if rows else []


def placement_rows(assessment: Assessment) -> list[tuple[str, str]]:
    """Where the loads that move are at their worst."""
    placed: dict[str, Slab] = {"bending": assessment.governing.slab}
    if assessment.worst_in_shear:
        placed["shear"] = assessment.worst_in_shear.slab
    rows = [(f"Worst in {mode}", words) for mode, slab in placed.items() if (words := placement_words(slab))]
    if any(case.slab.has_placements for case in assessment.cases) and assessment.is_proven:
        rows.append(("Every placement", _proof_of_placements(assessment)))
    return rows


def _proof_of_placements(assessment: Assessment) -> str:
    if assessment.envelope is None:
        return "bending rests on a search, and no worse placement is ruled out"
    proven = f"a plastic limit of {rounded_down(assessment.envelope, '.4g')} is proven for all at once"
    if assessment.envelope < (assessment.lower or 0):
        return f"{proven}; the rest is by a search"
    return proven


def basis(assessment: Assessment) -> str:
    """The loads and the factors that the figures rest on."""
    slab = assessment.slab
    sentences = [loads_note(slab, assessment.limit.combination)]
    if not slab.code:
        sentences.append("No code is named, so no safety factor is applied.")
    if slab.given_by_moments:
        sentences.append("Shear is not checked, since the slab is given by its moments.")
    return " ".join(sentences)
