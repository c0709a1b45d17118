"""The collapse mechanism of a waffle slab, with the hinges in its ribs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.tri import Triangulation

from fem_slab.analyses.waffle.result import WaffleResult
from fem_slab.display import factor_text
from fem_slab.pictures.canvas import legend_below, titled
from fem_slab.pictures.plan import plan_axes, shade_mechanism
from fem_slab.pictures.yield_lines import draw_sign

_FAINTEST_HINGE = 0.03  # of the largest rotation


def draw_waffle(result: WaffleResult, ax: Axes | None = None) -> Axes:
    """The numerical deflection and hinges, whose areas follow their rotations, under Ni's lines."""
    grid, found = result.grid, result.numerical
    ax = plan_axes(result.slab.plan, ax)
    # Mirrored nodes come twice, and a triangulation far from zero loses its digits.
    local, once = np.unique((found.nodes - grid.rectangle.origin).round(7), axis=0, return_index=True)
    x, y = (local + grid.rectangle.origin).T
    mesh = Triangulation(x, y, Triangulation(local[:, 0], local[:, 1]).triangles)
    shade_mechanism(ax, mesh, found.deflection[once])
    ribs = np.vstack([grid.lines(0), grid.lines(1)])
    ax.add_collection(LineCollection(list(ribs), colors="0.45", linewidths=0.7, zorder=2))
    _draw_hinges(ax, result)
    sides = {
        "south": grid.lines(0)[0],
        "north": grid.lines(0)[-1],
        "west": grid.lines(1)[0],
        "east": grid.lines(1)[-1],
    }
    hogging = [ends for side, ends in sides.items() if grid.rectangle.edges[side].clamps]
    draw_sign(ax, list(result.roof.sagging_lines() + grid.rectangle.origin), "sagging", "Ni's lines, sagging")
    draw_sign(ax, hogging, "hogging", "Ni's lines, hogging")
    legend_below(ax, 2)
    bending = (
        f"in bending {found.load_factor:.4g} numerically, and {result.roof_load_factor:.4g} by Ni's lines"
    )
    answer = f"{result.verdict}: load factor {factor_text(result.load_factor)}"
    return titled(ax, f"{result._title('Waffle slab')}\n{bending}\n{answer}")


def _draw_hinges(ax: Axes, result: WaffleResult) -> None:
    if not any(result.shares["beams"].values()):
        return
    found = result.numerical
    share = found.rotation / max(np.abs(found.rotation).max(), np.finfo(float).tiny)
    largest = min(70.0, 900 / max(len(result.grid.x), len(result.grid.y)))
    for sign, face, marker, name in ((1, "k", "o", "Sagging"), (-1, "w", "D", "Hogging")):
        if (shown := sign * share > _FAINTEST_HINGE).any():
            x, y = found.hinges[shown].T
            sizes, label = largest * np.abs(share[shown]), f"{name} hinges in ribs"
            ax.scatter(x, y, sizes, face, marker=marker, edgecolors="k", lw=0.6, label=label, zorder=6)
