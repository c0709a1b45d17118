"""Where the top bars of a rectangle may stop, after Liu Zhengbao, whose equation numbers these are.

A hogging line costs nothing where there is no top steel, so the slab inside the bars' ends is a smaller,
simply supported one. The bars are long enough when that slab is as strong as the whole.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

from scipy.optimize import brentq

from fem_slab.analytic.yield_lines.rectangle import rectangle_pattern
from fem_slab.section.capacities import ByFace
from fem_slab.structure import SIMPLE, Rectangle, Restraint

Lengths = dict[str, float]
Formula = Callable[[float, float, Mapping[str, Restraint], ByFace], float]

OPPOSITE = {"south": "north", "north": "south", "west": "east", "east": "west"}
AXIS = {"west": 0, "east": 0, "south": 1, "north": 1}
"""The direction of the bars that cross each edge: 0 for x and 1 for y."""


def exact_pressure(lx: float, ly: float, edges: Mapping[str, Restraint], moments: ByFace) -> float:
    """Equations 10, 14 and 17: the collapse pressure with the lines at their weakest angles."""
    return rectangle_pattern(lx, ly, edges, moments).pressure


def pressure_at_45(lx: float, ly: float, edges: Mapping[str, Restraint], moments: ByFace) -> float:
    """Equations 11, 18 and 19: the collapse pressure with every corner line at 45°.

    Each supported edge's region has a slope of one, and the roof rises until two regions, or one region
    and the free edge, use up a span.
    """
    spans = (lx, ly)
    held = [sum(AXIS[edge] == axis and kind.bears for edge, kind in edges.items()) for axis in (0, 1)]
    height = min(lx / held[0], ly / held[1])
    volume = height * (lx * ly - height * (lx * held[1] + ly * held[0]) / 2 + height**2 * math.prod(held) / 3)
    work = 0.0
    for edge, kind in edges.items():
        axis = AXIS[edge]
        length = spans[1 - axis]
        # Where a region runs out at the free edge, no sagging line bounds it.
        bounded = length if edges[OPPOSITE[edge]].bears else min(length, 2 * height)
        work += kind.bears * moments[axis] * bounded + kind.clamps * moments[2 + axis] * length
    return work / volume


@dataclass(frozen=True)
class Curtailment:
    """A rectangle with at most one free edge, its plastic moments, and the patterns that judge it."""

    rectangle: Rectangle
    moments: ByFace
    pattern: Formula = exact_pressure

    @property
    def clamped(self) -> list[str]:
        """The edges that need top bars."""
        return [edge for edge, kind in self.rectangle.edges.items() if kind.clamps]

    def span(self, edge: str) -> float:
        """The span across an edge."""
        return (self.rectangle.lx, self.rectangle.ly)[AXIS[edge]]

    def fixity(self, edge: str) -> float:
        """i = m′/m, of the bars that cross an edge."""
        return self.moments[2 + AXIS[edge]] / self.moments[AXIS[edge]]

    def gauge(self, edge: str) -> float:
        """The length that ξ multiplies: the span, or twice the span where the opposite edge is free."""
        return self.span(edge) * (1 if self.rectangle.edges[OPPOSITE[edge]].bears else 2)

    def furthest(self, edge: str) -> float:
        """The length at which the bars from an edge meet those from the other side, or end with the slab."""
        return self.span(edge) / (2 if OPPOSITE[edge] in self.clamped else 1)

    def pressure(self, cuts: Mapping[str, float]) -> float:
        """The collapse pressure with a free hinge this far from each of these edges, and from no other."""
        lx = self.rectangle.lx - cuts.get("west", 0) - cuts.get("east", 0)
        ly = self.rectangle.ly - cuts.get("south", 0) - cuts.get("north", 0)
        return self.pattern(lx, ly, self.rectangle.edges | dict.fromkeys(cuts, SIMPLE), self.moments)

    def least_lengths(self) -> Lengths:
        """Liu's lengths: the bars stop at every clamped edge together, and all edges share one ξ.

        He has one fixity. Where it differs between x and y, the two ξ keep the proportion of equation 24:
        ξ = ½(1 − 1/√(1 + i)), with i = m′/m.
        """
        xi = {edge: (1 - 1 / math.sqrt(1 + self.fixity(edge))) / 2 for edge in self.clamped}
        return self._stretched({edge: xi[edge] * self.gauge(edge) for edge in xi})

    def lengths_at_45(self) -> Lengths:
        """The same by the 45° patterns."""
        return replace(self, pattern=pressure_at_45).least_lengths()

    def lengths_edge_by_edge(self) -> Lengths:
        """Lengths that also hold when some hinges form at the bars' ends and the rest at the supports.

        One shared ξ lets long bars at one edge make up for short bars at another. The slab need not oblige:
        it can fold at the end of the short ones and at the support under the long ones.
        """
        lengths = {edge: self._stretched({edge: self.span(edge)})[edge] for edge in self.clamped}
        for count in range(2, len(lengths) + 1):
            for together in combinations(self.clamped, count):
                needed = self._stretched({edge: lengths[edge] for edge in together})
                lengths |= {edge: max(lengths[edge], needed[edge]) for edge in together}
        return lengths

    def _stretched(self, shape: Lengths) -> Lengths:
        """The multiple of these lengths at which the inner slab is just as strong as the whole."""
        whole = self.pressure({})

        def excess(scale: float) -> float:
            return 1 - whole / self.pressure({edge: scale * length for edge, length in shape.items()})

        if not any(shape.values()) or excess(0) >= 0:
            return dict.fromkeys(shape, 0.0)
        used_up = max((shape[edge] + shape.get(OPPOSITE[edge], 0)) / self.span(edge) for edge in shape)
        scale = brentq(excess, 0, (1 - 1e-9) / used_up, xtol=1e-13)
        return {edge: scale * length for edge, length in shape.items()}
