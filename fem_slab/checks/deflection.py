"""Each panel's and each beam's deflection, against its own span."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.arrays import Floats, Indices
from fem_slab.checks.finding import Finding
from fem_slab.codes.service.rules import ServiceRules
from fem_slab.models.cracked.response import Reader, Varying
from fem_slab.slab.service import Service
from fem_slab.structure import Plan
from fem_slab.structure.spans import Span, Spans, beam_spans

_NAMES = {"total": "", "finishes": ", after finishes", "imposed": ", under the imposed load"}
_SLIGHT = 0.02  # of the largest deflection: a dip that is no deeper is no panel
_ALONG_A_BEAM = 21


class Sag(NamedTuple):
    """Where a panel or a beam goes down furthest, in m."""

    name: str
    at: tuple[float, float]
    span: float
    span_is: str
    deflection: float  # in the long term, from the supports round it
    by_kind: dict[str, float]  # the same and the parts of it that a code limits

    @property
    def ratio(self) -> float:
        """The span over the deflection."""
        return self.span / self.deflection if self.deflection > 0 else np.inf


@dataclass(frozen=True, eq=False)
class Deflections:
    """A slab's, at the nodes of its mesh. Each kind that a `Limit` may be of has its own."""

    reader: Reader
    by_kind: dict[str, Varying]

    @property
    def plan(self) -> Plan:
        """The whole slab's."""
        return self.reader.mesh.plan

    @cached_property
    def sags(self) -> list[Sag]:
        """Those of the panels, the deepest for their span first, and then those of the beams."""
        plan = self.plan
        ways = [Spans(plan, on_beams=False)] if plan.supports or plan.ground else []
        if any(run.is_deep for run in plan.beams):
            ways.append(Spans(plan, on_beams=True))
        depths = self.by_kind["total"].most
        panels: list[Sag] = []
        for node in self._lowest_nodes(depths):
            point = self.reader.nodes[node]
            # The floor of a long panel has many nodes that lie lowest.
            if any(
                np.hypot(*(point - sag.at)) < sag.span / 2 and _is_level(sag, depths[node]) for sag in panels
            ):
                continue
            name = f"the panel at {plan.show.point(point.tolist(), 1)}"
            sags = [self._sag(name, point[None], spans.at(point)) for spans in ways]
            panels += sorted((sag for sag in sags if sag.span > 0), key=lambda sag: sag.ratio)[:1]
        return [*sorted(panels, key=lambda sag: sag.ratio), *self._of_beams()]

    def _lowest_nodes(self, depths: Floats) -> Indices:
        """Those that lie below all their neighbours and off the ground, the lowest first."""
        cells = self.reader.cells
        around = np.full_like(depths, -np.inf)
        np.maximum.at(around, cells, depths[cells].max(axis=1, keepdims=True))
        nodes = np.flatnonzero((depths >= around) & (depths > _SLIGHT * np.abs(depths).max()))
        ground = shapely.union_all([each.area for each in self.plan.ground])
        nodes = nodes[~shapely.dwithin(ground, shapely.points(self.reader.nodes[nodes]), self.plan.tolerance)]
        return np.asarray(nodes[np.argsort(-depths[nodes], kind="stable")])

    def _of_beams(self) -> Iterator[Sag]:
        for run in self.plan.beams:
            for start, end, span in beam_spans(self.plan, run) if run.inertia else ():
                points = run.ends[0] + np.outer(np.linspace(start, end, _ALONG_A_BEAM), run.direction)
                middle = self.plan.show.point(points[_ALONG_A_BEAM // 2].tolist(), 1)
                yield self._sag(f"{run.name} at {middle}", points, span)

    def _sag(self, name: str, points: Floats, span: Span) -> Sag:
        """At the lowest of some points."""
        reading = self.reader.deflection_at(np.vstack([points, span.ends]))
        depths = {}
        for kind, field in self.by_kind.items():
            read = field.mapped(reading)
            datum = np.full(len(span.ends), 1 / max(len(span.ends), 1))
            depths[kind] = Varying(*(each[: len(points)] - datum @ each[len(points) :] for each in read)).most
        x, y = points[depths["total"].argmax()].tolist()
        by_kind = {kind: max(float(values.max()), 0.0) for kind, values in depths.items()}
        return Sag(name, (x, y), span.length, span.words, by_kind["total"], by_kind)

    def findings(self, rules: ServiceRules, service: Service, combination: str | None) -> Iterator[Finding]:
        """One for each sag and each limit."""
        show = self.plan.show
        for sag in self.sags:
            for kind, (limit, clause) in _limits(rules, service, sag.span).items():
                is_share = isinstance(limit, int)
                span = f" ({sag.span_is}, {show(sag.span, 'length', 3)})" if is_share else ""
                yield Finding(
                    kind="deflection",
                    place=f"{sag.name}{_NAMES[kind]}",
                    at=sag.at,
                    demand=sag.by_kind[kind],
                    resistance=sag.span / limit if is_share else limit,
                    unit="depth",
                    clause=clause,
                    formula=f"L/{limit}{span}" if is_share else "",
                    terms={"L": 1e3 * sag.span} if is_share else {},
                    combination=combination,
                )


def _is_level(sag: Sag, depth: float) -> bool:
    """Whether a nearby node belongs to the same panel, and not to a cantilever beside it."""
    return depth > 0.8 * sag.deflection


def _limits(rules: ServiceRules, service: Service, span: float) -> dict[str, tuple[int | float, str]]:
    """By what each limits: a whole number that divides the span, or a length."""
    limits: dict[str, tuple[int | float, str]] = {
        limit.of: (limit.divisor, limit.clause) for limit in rules.deflection_limits(span)
    }
    if service.deflection_limit:
        limits = {"total": (service.deflection_limit, "deflection_limit")}
    if service.finishes_limit is not None:
        limits["finishes"] = (service.finishes_limit, "finishes_limit")
    return {kind: limit for kind, limit in limits.items() if limit[0]}
