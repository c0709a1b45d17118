"""Links for the beams that need them. A design changes nothing else in a beam."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem_slab.assess.assessment import Assessment
from fem_slab.checks.beams import counted_links, least_links, objection_to_links
from fem_slab.checks.finding import where
from fem_slab.codes.code import DesignCode
from fem_slab.errors import NoAnswerError
from fem_slab.sizing.links import link_sizes
from fem_slab.slab.bars import MOST_LINKS
from fem_slab.slab.beams import read_beam_links
from fem_slab.slab.slab import Slab
from fem_slab.structure import BeamRun

_CLOSEST = 0.075  # m
_LEG_ROOM = 0.075  # m of a web's width, for each leg


def with_beam_links(slab: Slab, assessment: Assessment) -> Slab:
    """The slab with the lightest links that pass, in each beam that falls short in its assessment."""
    plan = assessment.slab.plan_of_all_cases
    findings = (*assessment.brittle_findings, *assessment.section_findings)
    failed = {finding.owner for finding in findings if finding.is_judged and not finding.passes}
    beams = list(slab.beams)
    for index, beam in enumerate(slab.beams):
        runs = [run for run in plan.beams if run.name == f"beam {index}" and run.bars and run.inertia]
        if runs and runs[0].name in failed and not _stands(assessment, runs[0]):
            beams[index] = beam.replace(links=_lightest(assessment, runs[0]))
    return slab if beams == list(slab.beams) else slab.replace(beams=beams)


def _lightest(assessment: Assessment, run: BeamRun) -> str:
    assert run.bars
    for callout in sorted(
        _stock(assessment.slab, run), key=lambda text: read_beam_links(text, run.width)[0].ratio
    ):
        links, legs = read_beam_links(callout, run.width)
        linked = replace(run, bars=run.bars._replace(links=links, legs=legs))
        rules = assessment.shear[0].brittle.rules
        if not objection_to_links(rules, linked) and _stands(assessment, linked):
            return callout
    own = [finding for finding in assessment.brittle_findings if finding.kind == "beam-shear"]
    worst = max(
        (finding for finding in own if finding.owner == run.name), key=lambda finding: finding.utilisation
    )
    raise NoAnswerError(
        f"No links carry the shear {where(worst.place)}, where the utilisation is {worst.used}. "
        "Make the beam wider or deeper."
    )


def _stock(slab: Slab, run: BeamRun) -> Iterator[str]:
    marks, spacings = link_sizes(slab.show)
    for legs in range(2, max(math.floor(run.width / _LEG_ROOM), 2) + 1):
        for callout in (
            f"{legs}{mark if slab.show.american else 'φ' + mark}@{spacing}"
            for mark in marks
            for spacing in spacings
        ):
            links = read_beam_links(callout, run.width)[0]
            if links.spacing >= _CLOSEST and links.ratio <= MOST_LINKS:
                yield callout


def _stands(assessment: Assessment, linked: BeamRun) -> bool:
    """Whether a beam passes with the links of this run."""
    rules = assessment.shear[0].brittle.rules
    ratio = counted_links(rules, linked)
    if isinstance(rules, DesignCode):
        plan = replace(assessment.slab.plan_of_all_cases, beams=(linked,))
        own = [finding for finding in assessment.brittle_findings if finding.kind == "beam-shear"]
        if not all(finding.passes for finding in least_links(plan, rules, own)):
            return False
    for placement in assessment.shear:
        for brittle in placement.checks:
            for sections in brittle.beams.get(linked.name, ()):
                if replace(sections, links=np.full_like(sections.links, ratio)).utilisations.max() > 1:
                    return False
    return True
