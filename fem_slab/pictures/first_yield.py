"""Maps of how close each layer of the elastic solid is to yielding."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize

from fem_slab.analytic.yield_lines.work import Line
from fem_slab.display import Display
from fem_slab.models.fields import Fields
from fem_slab.pictures.canvas import new_maps, require_field, titled
from fem_slab.pictures.plan import plan_axes
from fem_slab.pictures.yield_lines import draw_lines
from fem_slab.structure import Plan

_FACES = {"Top": 2, "Bottom": 0}
_LABELS = {
    "tension_over_strength": "Tension over strength",
    "shear_ratio": "Shear ratio, failing at 1",
    "largest_tension": "Largest tension",
    "largest_compression": "Largest compression",
}


def draw_faces(plan: Plan, fields: Fields, title: str) -> list[Axes]:
    """The tension and the shear ratio, in the top layer and in the bottom one."""
    height = float(np.clip(4.0 * plan.shape, 1.2, 4.6)) + 0.8
    grid = new_maps(title, 2, 2, (11, 2 * height + 0.6))
    for ax, (face, field) in zip(grid, product(_FACES, list(_LABELS)[:2]), strict=True):
        _shade(plan_axes(plan, ax), fields, field, [_FACES[face]], plan.show)
        titled(ax, f"{face} layer")
    return grid


def draw_field(
    plan: Plan, fields: Fields, field: str, lines: Sequence[Line], title: str, ax: Axes | None
) -> Axes:
    """One field, with the worse of the two outer layers at each place."""
    require_field(field, _LABELS)
    ax = plan_axes(plan, ax)
    _shade(ax, fields, field, [0, 2], plan.show)
    draw_lines(ax, lines, color="#0072b2", label="Hand method, {sign}")
    return titled(ax, title)


def _shade(ax: Axes, fields: Fields, field: str, layers: list[int], show: Display) -> None:
    cells = np.flatnonzero(np.isin(fields.cell_data["layer"], layers))
    values, label = fields.cell_data[field][cells], _LABELS[field]
    if field.startswith("largest"):
        values, label = show.value(values, "stress"), show.label(label, "stress")
    is_ratio = field == "shear_ratio"
    # The worst is drawn last, over the bricks above and below it.
    order = np.argsort(-values if is_ratio else values)
    highest = values.max() if field.startswith("largest") else max(values.max(), 1)
    shading = PolyCollection(
        list(fields.points[fields.cells[cells[order], :4], :2]),
        array=values[order],
        cmap="magma" if is_ratio else "magma_r",
        norm=LogNorm(min(values.min(), 1), 10) if is_ratio else Normalize(0, highest),
        edgecolors="face",
        linewidths=0.3,
    )
    ax.add_collection(shading)
    bar = ax.figure.colorbar(shading, ax=ax, label=label, extend="max" if is_ratio else "neither")
    if is_ratio:
        bar.set_ticks([1, 2, 3, 5, 10], labels=["1", "2", "3", "5", "10"])
        bar.minorticks_off()
