"""The bars of a slab, one face and direction at a time."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from fem_slab.checks.finding import Finding
from fem_slab.codes.code import Held
from fem_slab.codes.rules import Resistance
from fem_slab.section.capacities import FACE_LABELS
from fem_slab.section.plastic import BLOCK, CRUSHING_STRAIN
from fem_slab.structure import Part, Plan, Support
from fem_slab.structure.shapes import segments


class BarSet(NamedTuple):
    """The bars of one face and direction in one part. There may be none."""

    part: Part
    number: int  # in the order of a ByFace
    is_across: bool = False  # whether they only run across the bars that span

    @property
    def area(self) -> float:
        """In m²/m."""
        return (*self.part.bottom.area, *self.part.top.area)[self.number]

    @property
    def thickness(self) -> float:
        """The slab's."""
        return self.part.thickness or 0.0

    @property
    def depth(self) -> float:
        """Their effective depth, or that which they would have."""
        if not self.area:
            return self.part.depth(self.number // 2)
        return self.thickness - (*self.part.bottom.axis, *self.part.top.axis)[self.number]

    @property
    def main(self) -> float | None:
        """The area of the bars that span, if these only run across them."""
        return self._replace(number=self.number ^ 1).area if self.is_across else None

    @property
    def axis(self) -> float:
        """x/d, if the bars yield."""
        return self.area * self.part.steel.fy / (BLOCK * self.part.concrete.fc * self.depth)

    @property
    def balanced(self) -> float:
        """The x/d above which the concrete crushes before they yield."""
        return CRUSHING_STRAIN / (CRUSHING_STRAIN + self.part.steel.fy / self.part.steel.E)

    def finding(self, kind: str, demand: float, resistance: float, rule: Resistance, **more: Any) -> Finding:
        """One about these bars."""
        zone = "" if self.part.zone is None else f", zone {self.part.zone}"
        keys = {
            "place": FACE_LABELS[self.number] + zone,
            "at": self.part.region.representative_point().coords[0],
        }
        return Finding(
            kind=kind,
            demand=float(demand),
            resistance=float(resistance),
            unit="bar area" if kind == "minimum-steel" else None,
            clause=rule.clause,
            formula=rule.formula,
            terms=rule.terms,
            **keys | more,
        )


def bar_sets(plan: Plan) -> Iterator[BarSet]:
    """Every set that has bars, in every part."""
    across = across_the_span(plan)
    for part in plan.parts:
        for number in range(4):
            bars = BarSet(part, number, number % 2 == across)
            if bars.area and part.thickness:
                yield bars


def across_the_span(plan: Plan) -> int | None:
    """The axis along which every support runs, from one side of the slab to the other."""
    has_others = plan.ground or plan.beams or any(map(Support.is_column, plan.supports))
    if has_others or plan.has_turned_bars or not plan.supports:
        return None
    lines = shapely.line_merge(shapely.union_all([support.geometry for support in plan.supports]))
    runs = segments(lines.simplify(plan.tolerance))
    reach = np.abs(runs[:, 1] - runs[:, 0])
    width = np.ptp(np.reshape(plan.outline.bounds, (2, 2)), axis=0)
    for axis in range(2):
        if np.allclose(reach, np.eye(2)[axis] * width, atol=100 * plan.tolerance):
            return axis
    return None


def held(plan: Plan) -> Held:
    """How a slab spans, as far as its supports tell."""
    rectangle = plan.rectangle
    is_all_round = rectangle is not None and all(edge.bears for edge in rectangle.edges.values())
    lines = plan.held_along(Support.is_edge, Support.is_wall)
    spanned = shapely.union_all([lines, *(beam.line for beam in plan.beams)]).convex_hull
    has_columns = any(map(Support.is_column, plan.supports)) and not plan.beams
    return Held(
        one_way=across_the_span(plan) is not None,
        as_a_panel=is_all_round and plan.uniform_pressure is not None,
        on_ground=sum(ground.area.area for ground in plan.ground) > 0.999 * plan.outline.area,
        on_columns=has_columns or spanned.area < 0.95 * plan.outline.area,
    )
