"""Finite elements beside the hand method: where the slab yields, and why the loads differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.analyses.viewable import HandLines
from fem_slab.analyses.yield_line.patterns import NOTABLY_ABOVE, about_the_pattern, hand_result
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.analytic.yield_lines.work import work_equation
from fem_slab.assess.case import PlasticLimit
from fem_slab.cautions import Caution
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.models.criterion import Criterion
from fem_slab.models.fields import Fields
from fem_slab.progress import Progress
from fem_slab.records import Record
from fem_slab.section.capacities import ByFace
from fem_slab.structure import Plan


class Step(NamedTuple):
    """An upper bound, and what sets it apart from the one before."""

    cause: str
    load_factor: float


@dataclass(frozen=True)
class Comparison(Record):
    """A hand result, and the steps that lead from its load factor to the plastic limit's upper bound."""

    _keys = "steps band work_near_lines area_near_lines"

    hand: YieldLineResult
    steps: tuple[Step, ...]
    band: float
    """A tenth of the slab's width, in m: how near a hand line counts as near."""
    work_near_lines: float
    """The share of all the plastic work that is bending near a hand line of the same sign."""
    area_near_lines: float
    """The share of the slab that is near any of the lines."""


def compare(case: PlasticLimit, search: bool, progress: Progress) -> tuple[Comparison | None, list[Caution]]:
    """The comparison, and any warnings about the slab's own pattern, which is the hand method if it has one.

    There is no comparison if it needs a search that was not asked for, or if the hand method has no answer.
    """
    slab = case.slab
    plan = slab.plan
    if not (slab.pattern or search or plan.has_closed_form):
        return None, []
    try:
        hand = hand_result(slab, progress)
    except (InputError, NoAnswerError) as error:
        if not slab.pattern:
            return None, []  # The other face's bars can hold a slab in which the hand formula sees no steel.
        return None, [
            Caution("pattern-unused", f"The result is not compared with the given pattern. {error}")
        ]
    band = _band(plan)
    area = _near(hand, band, "sagging", "hogging").intersection(plan.outline).area / plan.outline.area
    steps = tuple(map(Step._make, _steps(hand, case)))
    comparison = Comparison(hand, steps, band, work_near_lines(plan, hand, case.fields), area)
    return comparison, list(about_the_pattern(hand))


def work_near_lines(plan: Plan, hand: HandLines, fields: Fields) -> float:
    """The share of all the plastic work that is bending near a hand line of the same sign."""
    corners = fields.points[fields.cells][..., :2]
    # Halfway from each cell's centre to each of its corners.
    samples = (corners + corners.mean(axis=1, keepdims=True)) / 2
    share = 0.0
    for sign in ("sagging", "hogging"):
        inside = shapely.contains_xy(_near(hand, _band(plan), sign), samples[..., 0], samples[..., 1])
        share += float(inside.mean(axis=1) @ fields.cell_data[f"plastic_work_{sign}"])
    return share


def _band(plan: Plan) -> float:
    return float(shapely.maximum_inscribed_circle(plan.outline).length / 5)


def _near(hand: HandLines, band: float, *signs: str) -> shapely.Geometry:
    lines = [shapely.LineString([line.start, line.end]) for line in hand.lines if line.sign in signs]
    return shapely.union_all(shapely.buffer(lines, band, quad_segs=6))


def _steps(hand: YieldLineResult, case: PlasticLimit) -> Iterator[tuple[str, float]]:
    slab = case.slab
    yield "straight yield lines", hand.load_factor
    if hand.searched and hand.load_factor > NOTABLY_ABOVE * hand.searched.load_factor:
        hand = hand.searched
        yield "with a weaker pattern than the given one", hand.load_factor
    curved = "with corner fans and curved lines"
    if slab.given_by_moments:
        yield curved, case.upper
        return
    moments = [ByFace(*np.ravel(part).tolist()) for part in Criterion.of(slab.plan.parts).moments]
    section = "with the other face's bars" if slab.counts_other_face else "by strain compatibility"
    yield section, work_equation(slab.plan, moments, hand.equation.mechanism).load_factor
    if case.in_bending and case.in_bending.load_factor > 0:
        yield curved, case.in_bending.load_factor
    shear_share = case.refinement.last.shear_share
    if case.refinement.method.model.name == "solid":
        yield "as a solid", case.upper
    elif slab.arches and shear_share <= 0.5:
        yield "with arching", case.upper
    elif shear_share > 0.01:
        yield "with shear", case.upper
    else:
        yield "with the layers' own strength in twisting", case.upper
