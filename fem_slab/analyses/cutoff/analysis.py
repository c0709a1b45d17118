"""How far the top bars must reach from the clamped edges of a rectangle."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fem_slab import units
from fem_slab.analyses.inputs import (
    governing_combination,
    quantity,
    require_rectangle,
    require_still,
    require_uniform_load,
    screened,
)
from fem_slab.analytic.cutoff import AXIS, Curtailment, Lengths
from fem_slab.arguments import callback, public
from fem_slab.assess.requirements import require_strength
from fem_slab.cautions import Caution
from fem_slab.display import Display
from fem_slab.errors import InputError
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.results import Axes, Result, draw
from fem_slab.section.capacities import hand_moments
from fem_slab.slab.case import Case, analysable
from fem_slab.structure import FREE, Part, Plan, Support

# The load creeps up to that of the uncut slab as the bars grow, so the finite elements need a place to stop.
TOLERATED_LOSS = 0.01


@dataclass(frozen=True)
class CutoffCheck:
    """What the finite elements found: the lengths that they need in m, and collapse pressures in Pa."""

    length: Lengths
    pressure_uncut: float  # with top steel everywhere
    pressure_at_length: float  # with Liu's lengths
    pressure_crossing_only: float  # with their own lengths, and only the bars that cross each edge


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CutoffResult(Result):
    """Lengths in m from each clamped edge, by its name. Only `provide` includes the anchorage.

    Examples:
        >>> import fem_slab as fs
        >>> sorted(fs.cutoff("floor-panel", check=False).provide)
        ['east', 'north', 'south', 'west']
    """

    _keys = """length coefficient length_at_45 length_edge_by_edge anchorage provide yield_line_pressure
        finite_elements"""

    bars: Curtailment
    length: Lengths  # by Liu's exact patterns
    length_at_45: Lengths
    length_edge_by_edge: Lengths
    anchorage: Lengths
    provide: Lengths
    finite_elements: CutoffCheck | None

    @property
    def yield_line_pressure(self) -> float:
        """At collapse with top bars everywhere, in Pa."""
        return self.bars.pressure({})

    @property
    def coefficient(self) -> dict[str, float]:
        """Liu's ξ: `length` over the span, or over twice the span opposite a free edge."""
        return {edge: length / self.bars.gauge(edge) for edge, length in self.length.items()}

    def plot(self, ax: Axes | None = None) -> Axes:
        """The plan, with the top steel to provide and where each method lets it stop."""
        return draw("pictures.cutoff:draw_cutoff", self, ax)


_ANCHORAGE_DIAMETERS = 15
_RESOLUTION = 0.002  # of the span
_NEARLY_THROUGH = 0.9  # a narrower strip without top steel saves nothing
_NOTABLY_LONGER = 1.02
_NOTABLY_WEAKER = 0.95


@public
def cutoff(
    slab: Case, *, anchorage: float | str | None = None, check: bool = True, progress: ProgressOption = silent
) -> CutoffResult:
    """The least length of top bars at each clamped edge that leaves the collapse load as it is.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        anchorage: A length, in m or such as "300 mm". The default is 15 bar diameters.
        check: Let finite elements find the length that they need as well.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `CutoffResult`, with lengths in m.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.cutoff("floor-panel", anchorage="300 mm", check=False)
        >>> round(result.provide["west"] - result.length["west"], 3)
        0.3
    """
    slab = analysable(slab).tied_down()  # So that a wall or a column is refused by its own name.
    progress = callback(progress)
    require_still(slab, "The cut-off method")
    slab = governing_combination(slab, progress)
    require_strength(slab)
    plan = slab.plan
    rectangle = require_rectangle(plan, "cut-off", "Give the bars' extent as a [[zone]], and use collapse.")
    require_uniform_load(plan, "cut-off")
    free = [edge for edge, kind in rectangle.edges.items() if not kind.bears]
    if len(free) > 1:
        raise InputError(
            f"The cut-off method allows one free edge, and this slab has {len(free)}: {', '.join(free)}. "
            "Give the bars' extent as a [[zone]], and use collapse."
        )
    part = _part_at_the_edges(plan)
    bars = Curtailment(rectangle, hand_moments(part))
    if not all(bars.moments[:2]):
        raise InputError(
            "The cut-off method needs bottom bars in both x and y. Add them to [reinforcement.bottom]."
        )
    if anchorage is None:
        stated = float(np.max(slab.top.diameter)) if slab.top and slab.top.diameter else 0.0
        anchored = {e: _ANCHORAGE_DIAMETERS * (part.top.diameter[AXIS[e]] or stated) for e in bars.clamped}
    else:
        given = quantity("anchorage", anchorage, units.DEPTH, 0, min(plan.extent, 5))
        anchored = dict.fromkeys(bars.clamped, given)
    length, by_edge = bars.least_lengths(), bars.lengths_edge_by_edge()
    checked = _check(bars, length, by_edge, plan.show, progress) if check and any(length.values()) else None
    needed = {e: max(length[e], by_edge[e], checked.length[e] if checked else 0) for e in length}
    cautions = [*screened(slab, 1.0), *_cautions(bars, length, needed, checked, plan.show)]
    if anchorage is None and any(length[edge] and not anchored[edge] for edge in length):
        message = (
            "The top bars have no diameter, so no anchorage is added. Give their diameter, or the anchorage."
        )
        cautions.append(Caution("no-anchorage", message))
    if any(other.top != part.top for other in plan.parts):
        message = (
            "The lengths are for the top bars at the clamped edges. The zones' other top steel is left out."
        )
        cautions.append(Caution("zones-ignored", message))
    return CutoffResult(
        slab=slab,
        warnings=tuple(cautions),
        bars=bars,
        length=length,
        length_at_45=bars.lengths_at_45(),
        length_edge_by_edge=by_edge,
        anchorage=anchored,
        provide={e: min(needed[e] + anchored[e], bars.furthest(e)) if needed[e] else 0.0 for e in length},
        finite_elements=checked,
    )


def _part_at_the_edges(plan: Plan) -> Part:
    """The section along the clamped edges. Zones may have taken top steel away elsewhere."""
    clamped = plan.held_along(Support.is_clamped_edge)
    near = plan.tolerance
    along = [part for part in plan.parts if clamped.intersection(part.region.buffer(near)).length > 20 * near]
    first = (along or plan.parts)[0]
    if any((part.thickness, part.bottom) != (first.thickness, first.bottom) for part in plan.parts) or any(
        part.top != first.top for part in along
    ):
        raise InputError(
            "The cut-off method needs one thickness, one set of bottom bars, and the same top bars along all "
            "clamped edges, and a [[zone]] changes them. Remove the zone, or use collapse."
        )
    return first


def _check(
    bars: Curtailment, length: Lengths, shape: Lengths, show: Display, progress: Progress
) -> CutoffCheck:
    """Bisect on a common multiple of `shape`, and keep the end of the bracket that is strong enough."""
    from fem_slab.analyses.cutoff.curtailed_plate import CurtailedPlate

    plate = CurtailedPlate(bars.rectangle, bars.moments)
    edges = [edge for edge in shape if shape[edge]]

    def lengths(scale: float) -> Lengths:
        return {edge: min(scale * shape[edge], bars.furthest(edge)) for edge in shape}

    progress("Finite elements with the bars at Liu's length")
    at_length, uncut = plate.pressures(length)
    # Once the bars in one direction run through, no part of the slab is without top steel.
    through = min(bars.furthest(edge) / shape[edge] for edge in edges)
    short, long = 0.0, _NEARLY_THROUGH * through
    scale, found = min(1.0, long / 1.1), through
    while long - short > _RESOLUTION * min(bars.span(edge) / shape[edge] for edge in edges):
        progress(f"Finite elements with {edges[0]} bars of {show(lengths(scale)[edges[0]], 'length', 3)}")
        cut, whole = plate.pressures(lengths(scale))
        if cut >= (1 - TOLERATED_LOSS) * whole:
            long = found = scale
        else:
            short = scale
        # The answer is mostly near the hand length, so look there before halving.
        scale = min((short + long) / 2, 1.3 * short) if short else long * (0.97 if long >= 1 else 0.7)
    progress("Finite elements with only the bars that cross each edge")
    cut, whole = plate.pressures(lengths(found), crossing_only=True)
    return CutoffCheck(lengths(found), uncut, at_length, uncut * cut / whole)


def _cautions(
    bars: Curtailment, length: Lengths, needed: Lengths, checked: CutoffCheck | None, show: Display
) -> Iterator[Caution]:
    if not bars.clamped:
        yield Caution("no-clamped-edge", "No edge is clamped, so there are no top bars to cut off.")
    if bare := [edge for edge in bars.clamped if not bars.fixity(edge)]:
        yield Caution(
            "no-top-steel",
            f"No top bars cross these clamped edges, which act as simple ones: {', '.join(bare)}.",
        )
    if longer := [edge for edge in length if needed[edge] > _NOTABLY_LONGER * length[edge]]:
        figures = "; ".join(
            f"{edge} needs {show(needed[edge], 'length')}, not {show(length[edge], 'length')}"
            for edge in longer
        )
        yield Caution("length-too-short", f"Liu's patterns miss a weaker one. Before anchorage, {figures}.")
    if not checked and any(length.values()) and FREE in bars.rectangle.edges.values():
        yield Caution(
            "not-checked",
            "Beside a free edge the slab twists where it has no top steel, which these patterns miss. Run "
            "the finite-element check: it can need much longer bars.",
        )
    if checked and checked.pressure_crossing_only < _NOTABLY_WEAKER * checked.pressure_uncut:
        loss = 100 * (1 - checked.pressure_crossing_only / checked.pressure_uncut)
        yield Caution(
            "top-steel-both-ways",
            "Keep the top steel of both directions in the bands along the clamped edges. With only the bars "
            f"that cross each edge, the slab twists and carries {loss:.0f} % less.",
        )
