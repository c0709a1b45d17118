"""A yield-line pattern with its work equation."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from fem_slab.analytic.yield_lines.giving import Yielding
from fem_slab.analytic.yield_lines.work import Line, Resultant, WorkEquation
from fem_slab.results import Axes, Result, draw
from fem_slab.section.capacities import ByFace, steel_amounts

if TYPE_CHECKING:
    from fem_slab.assess.assessment import Opinion
    from fem_slab.sizing.links import LinkZone
    from fem_slab.sizing.provide import Provided


class Proof(NamedTuple):
    """What the proven plate says of the slab, and the steel that would carry its loads."""

    opinion: "Opinion"
    provided: "Provided | None" = None
    no_design: str = ""  # why there is none


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class YieldLineResult(Result):
    """An upper bound on the collapse load in bending, and the pattern that gives it.

    Examples:
        >>> import fem_slab as fs
        >>> sorted({line.sign for line in fs.yield_line("floor-panel").lines})
        ['hogging', 'sagging']
    """

    _keys = """verdict proven to_provide links load_factor lower excess method lines yielding loads
        required reduction_factor least_total_ratio parameters searched"""

    method: Literal["closed form", "search", "given"]
    name: str
    """The pattern in a few words."""
    equation: WorkEquation
    lever_arm: float | None
    reduction_factor: float | None
    """The given steel over the required, or None where no amount is enough."""
    least_total_ratio: tuple[float, float] | None = None
    """The range of the least-steel formula, for both faces and both directions added up."""
    parameters: dict[str, float] = field(default_factory=dict)
    """The values at which a given pattern is weakest."""
    searched: "YieldLineResult | None" = None
    """Beside a given pattern, the weakest that the search finds."""
    _proof: Proof | None = None

    @property
    def proven(self) -> float | None:
        """The load factor that the slab carries, by `collapse`; None if that was not checked."""
        return self._proof.opinion.load_factor if self._proof else None

    @property
    def verdict(self) -> str | None:
        """ "carries", "doubtful" or "fails"; None if that was not checked."""
        return self._proof.opinion.verdict.outcome if self._proof else None

    @property
    def to_provide(self) -> ByFace | None:
        """Where the slab does not carry its loads: the `ratio` or `moment` that does, with any `links`."""
        if not (self._proof and self._proof.provided):
            return None
        return next(iter(steel_amounts(self._proof.provided.bars.plan_of_all_cases.parts[0]).values()))

    @property
    def links(self) -> list["LinkZone"]:
        """Those that go with `to_provide`, as in `design`."""
        remedy = self._proof and self._proof.provided and self._proof.provided.remedy
        return remedy.zones if remedy else []

    @property
    def lower(self) -> float | None:
        """The plastic limit's proven lower bound; None if that was not checked."""
        assessment = self._proof.opinion.assessment if self._proof else None
        return assessment.lower if assessment else self.proven

    @property
    def load_factor(self) -> float:
        """The factor on the variable loads, from the work equation of `lines`."""
        return self.equation.load_factor

    @property
    def lines(self) -> tuple[Line, ...]:
        """The yield lines, each with `start`, `end`, `sign`, `length`, `rotation`, `moment` and `work`."""
        return self.equation.lines

    @property
    def required(self) -> ByFace | None:
        """The given `ratio` or `moment`, scaled until the weakest pattern just forms. Zones scale alike."""
        given = next(iter(self._given().values()))
        return given.times(1 / self.reduction_factor) if self.reduction_factor else None

    @property
    def excess(self) -> float | None:
        """The share by which the pattern's load lies above that lower bound."""
        return self.load_factor / self.lower - 1 if self.lower else None

    @property
    def loads(self) -> tuple[Resultant, ...]:
        """Each load on each rigid region, with its work."""
        return self.equation.resultants

    @property
    def yielding(self) -> tuple[Yielding, ...]:
        """The beams and supports that give way, with their work."""
        return self.equation.yielding

    def _given(self) -> dict[str, ByFace]:
        return steel_amounts(self.slab.plan.parts[0])

    def plot(self, ax: Axes | None = None) -> Axes:
        """The pattern over its deflection. A given pattern has the weakest found drawn with it."""
        return draw("pictures.yield_lines:draw_pattern", self, ax)
