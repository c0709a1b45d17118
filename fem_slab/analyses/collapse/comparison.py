"""Finite elements beside the hand method: where the slab yields, and why the loads differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from fem_slab.analyses.viewable import HandLines
from fem_slab.analyses.yield_line.analysis import has_closed_form, yield_line
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.analytic.yield_lines.work import work_equation
from fem_slab.cautions import Caution
from fem_slab.errors import NoAnswerError, SlabError
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.models.adaptive import Method, Refinement, placed, refine_to_collapse
from fem_slab.models.criterion import Criterion
from fem_slab.models.fields import Fields
from fem_slab.models.model import State
from fem_slab.models.plate.model import PlateModel
from fem_slab.progress import Progress, silent
from fem_slab.results import Table
from fem_slab.section.capacities import OWN_BARS, ByFace
from fem_slab.slab.slab import Slab
from fem_slab.structure import Part, Plan

NOTABLE_SHEAR = 0.25
"""With this share of the work in shear, the mechanism is no longer that of bending."""


def _thin(parts: tuple[Part, ...], shear_reduction: float) -> Criterion:
    return Criterion.of(parts, shear_reduction).thin()


@dataclass(frozen=True, eq=False)
class InBending:
    """The thin plate with the slab's own plastic moments. It is solved when it is first asked for."""

    plan: Plan
    symmetry: Symmetry
    mesh: object | None  # one that is refined for this mechanism already

    @classmethod
    def of(cls, refinement: Refinement) -> "InBending":
        """For the slab of a refinement."""
        suits = refinement.last.lower is not None and refinement.last.shear_share < NOTABLE_SHEAR
        return cls(refinement.plan, refinement.symmetry, refinement.last.mesh if suits else None)

    @property
    def load_factor(self) -> float:
        """Its upper bound, which is zero if it cannot stand."""
        return self._solved[0].load_factor if self._solved else 0.0

    @cached_property
    def fields(self) -> Fields | None:
        """Its mechanism, if it can stand."""
        if not self._solved:
            return None
        state, symmetry = self._solved
        return placed(state.fields, symmetry).unfolded(symmetry.placed_mirrors)

    @cached_property
    def _solved(self) -> tuple[State, Symmetry] | None:
        method = Method(PlateModel(_thin))
        try:
            if self.mesh:
                return method.model.solve_from_above(self.mesh, method.accuracy), self.symmetry
            refinement = refine_to_collapse(self.plan, method, silent)
        except NoAnswerError:
            return None  # Only arching or a solid's struts held it up.
        return refinement.last, refinement.symmetry


@dataclass(frozen=True)
class Comparison:
    """A hand result, and the steps that lead from its load factor to the finite elements'."""

    hand: YieldLineResult
    steps: tuple[tuple[str, float], ...]
    band: float
    """A tenth of the slab's width, in m: how near a hand line counts as near."""
    work_near_lines: float
    """The share of all the plastic work that is bending near a hand line of the same sign."""
    area_near_lines: float
    """The share of the slab that is near any of the lines."""

    def items(self) -> list[Table | str]:
        """For a summary."""
        loads = [load for _, load in self.steps]
        changes = ["", *(f"{100 * (new / old - 1):+.1f} %" for old, new in pairwise(loads))]
        rows = [
            (cause, f"{load:#.4g}", change) for (cause, load), change in zip(self.steps, changes, strict=True)
        ]
        if not self.hand.slab.given_by_moments:
            rows[0] = (f"{rows[0][0]}, with {OWN_BARS}", *rows[0][1:])
        return [
            Table(rows, ("From the hand method to the finite elements", "load factor", "change")),
            f"{100 * self.work_near_lines:.0f} % of the plastic work is bending within "
            f"{self.hand.slab.plan.show(self.band, 'length', 2)} of a hand line of the same sign. The bands "
            f"cover {100 * self.area_near_lines:.0f} % of the slab.",
        ]

    def values(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "steps": [{"cause": cause, "load_factor": load} for cause, load in self.steps],
            "band": self.band,
            "work_near_lines": self.work_near_lines,
            "area_near_lines": self.area_near_lines,
        }


def compare(
    slab: Slab,
    refinement: Refinement,
    fields: Fields,
    in_bending: InBending,
    search: bool,
    progress: Progress,
) -> tuple[Comparison | None, list[Caution]]:
    """The comparison, and any warnings about the slab's own pattern, which is the hand method if it has one.

    There is no comparison if it needs a search that was not asked for, or if the hand method has no answer.
    """
    if not (slab.pattern or search or has_closed_form(slab)):
        return None, []
    try:
        hand = yield_line(slab, prove=False, progress=progress)
    except SlabError as error:
        if slab.pattern:
            return None, [
                Caution("pattern-unused", f"The result is not compared with the given pattern. {error}")
            ]
        return None, []  # The layered section can stand where the hand formula sees no tension steel.
    outline, band = slab.plan.outline, _band(slab.plan)
    area = _near(hand, band, "sagging", "hogging").intersection(outline).area / outline.area
    steps = tuple(_steps(hand, refinement, in_bending))
    warnings = [each for each in hand.warnings if each.code in ("weaker-pattern", "parameter-at-limit")]
    return Comparison(hand, steps, band, work_near_lines(slab.plan, hand, fields), area), warnings


def work_near_lines(plan: Plan, hand: HandLines, fields: Fields) -> float:
    """The share of all the plastic work that is bending near a hand line of the same sign."""
    cells = shapely.convex_hull(shapely.linestrings(fields.points[fields.cells][..., :2]))
    share = 0.0
    for sign in ("sagging", "hogging"):
        near = _near(hand, _band(plan), sign)
        shapely.prepare(near)
        inside = shapely.covers(near, cells).astype(float)
        cut = shapely.intersects(near, cells) & (inside == 0)
        inside[cut] = shapely.area(shapely.intersection(cells[cut], near)) / shapely.area(cells[cut])
        share += float(inside @ fields.cell_data[f"plastic_work_{sign}"])
    return share


def _band(plan: Plan) -> float:
    return float(shapely.maximum_inscribed_circle(plan.outline).length / 5)


def _near(hand: HandLines, band: float, *signs: str) -> shapely.Geometry:
    lines = [shapely.LineString([line.start, line.end]) for line in hand.lines if line.sign in signs]
    return shapely.union_all(shapely.buffer(lines, band, quad_segs=6))


def _steps(
    hand: YieldLineResult, refinement: Refinement, in_bending: InBending
) -> Iterator[tuple[str, float]]:
    slab, last, curved = hand.slab, refinement.last, "with corner fans and curved lines"
    yield "straight yield lines", hand.load_factor
    if slab.given_by_moments:
        yield curved, last.load_factor
        return
    moments = [ByFace(*np.ravel(each).tolist()) for each in Criterion.of(slab.plan.parts).moments]
    section = "with the other face's bars" if slab.counts_other_face else "by strain compatibility"
    yield section, work_equation(slab.plan, moments, hand.equation.mechanism).load_factor
    if in_bending.load_factor > 0:
        yield curved, in_bending.load_factor
    rest = "with shear" if last.shear_share > 0.01 else "with the layers' own strength in twisting"
    rest = "with arching" if slab.arches and last.shear_share <= 0.5 else rest
    yield "as a solid" if refinement.method.model.name == "solid" else rest, last.load_factor
