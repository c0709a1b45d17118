"""The search for the weakest pattern of straight yield lines on any slab."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem_slab.analytic.yield_lines.domain import Domain
from fem_slab.analytic.yield_lines.member_adding import weakest_layout
from fem_slab.analytic.yield_lines.moving import moved
from fem_slab.analytic.yield_lines.network import Layout
from fem_slab.analytic.yield_lines.nodes import finer_nodes, first_nodes
from fem_slab.analytic.yield_lines.regions import mechanism_of
from fem_slab.analytic.yield_lines.tidying import merged, pruned
from fem_slab.analytic.yield_lines.work import WorkEquation, work_equation
from fem_slab.errors import InputError, SolverError
from fem_slab.mesh.symmetry import fold
from fem_slab.progress import Progress, silent
from fem_slab.section.capacities import ByFace
from fem_slab.structure import Plan, Support

MOST_CORNERS = 1000
_SHOWN, _UNSEEN = (280, 3), (170, 2)  # nodes on the first grid, and the most refinements
_WORTH_REFINING = 1e-3
_MOVES = 15
_TOLLS = (0.006, 0.02, 0.06, 0.2, 0.6, 2.0)  # of the mean resistance of a line
_MERGES = 150  # edits tried, and fewer beyond 100 corners, where each takes longer
_FIT = 1e-5  # of the largest deflection
_NO_LINES = np.empty((0, 2), dtype=int)


def search(
    plan: Plan, moments: Sequence[ByFace], simplify: float | None, progress: Progress = silent
) -> WorkEquation:
    """The plainest pattern found whose load is within the share `simplify` of the least found.

    With None it is the weakest pattern as it comes, for callers that show no lines.
    """
    half, mirrors = (plan, ()) if any(map(Support.tilts, plan.supports)) else fold(plan)
    sections = {part.section: own for part, own in zip(plan.parts, moments, strict=True)}
    domain = Domain(half, [sections[part.section] for part in half.parts])
    if len(domain.corners) > MOST_CORNERS:
        raise InputError(
            f"The search for yield lines takes {MOST_CORNERS:,} corners of edges, walls and columns, "
            f"and this slab has {len(domain.corners):,}. Draw its curves with fewer, or use collapse."
        )
    nodes, rounds = _UNSEEN if simplify is None else _SHOWN
    layouts = list(_refinements(domain, nodes, rounds, progress))
    best = min(layouts, key=lambda layout: layout.load)
    ceiling = best.load + ((simplify or 0) + 1e-6) * best.scale

    def rank(layout: Layout) -> tuple[float, int, float]:
        return max(layout.load, ceiling), layout.line_count, layout.load

    if simplify is not None:
        progress("Merging lines and moving nodes")
        layouts += _plainer(best, ceiling)
        plainest = merged(min(layouts, key=rank), ceiling, min(_MERGES, 100 * _MERGES // len(domain.corners)))
        layouts += [plainest, _polished(plainest)]
    fitting = []
    for layout in sorted(layouts, key=rank):
        # The regions and their work are found afresh, so a pattern that the optimiser got wrong cannot pass.
        equation = work_equation(plan, moments, mechanism_of(layout, mirrors))
        if equation.misfit < _FIT:
            fitting.append(equation)
            if equation.load_factor / domain.load_work.factor < layout.load + 0.01 * layout.scale:
                break
    if fitting:
        return min(fitting, key=lambda equation: equation.load_factor)
    raise SolverError("The search found no pattern whose regions fit together. Use collapse or bounds.")


def _refinements(domain: Domain, nodes: int, rounds: int, progress: Progress) -> Iterator[Layout]:
    """The best layout on a grid, and then on nodes that gather round the last one."""
    points, known, last = first_nodes(domain, nodes), _NO_LINES, np.inf
    for _ in range(1 + rounds):
        progress(f"Searching the lines between {len(points)} nodes")
        layout = pruned(weakest_layout(domain, points, known))
        yield layout
        layout = _polished(layout)
        yield layout
        if last - layout.load < _WORTH_REFINING * layout.scale:
            return
        points, known, last = finer_nodes(layout, nodes // 2), layout.network.lines, layout.load


def _plainer(layout: Layout, ceiling: float) -> Iterator[Layout]:
    """Layouts that pay ever more for each line, until one is too strong."""
    for toll in _TOLLS:
        network = layout.network
        if len(network.lines) < 2:
            return
        mean = layout.internal_work / np.abs(layout.amounts[network.resists]).sum()
        plainer = pruned(weakest_layout(network.domain, network.points, network.lines, toll * mean))
        if plainer.line_count < layout.line_count:
            layout = _polished(plainer)
            if layout.load > ceiling:
                return
            yield layout


def _polished(layout: Layout) -> Layout:
    return pruned(moved(layout, _MOVES))
