"""Maps of a slab in service."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.tri import Triangulation

from fem_slab.analyses.service import ServiceResult
from fem_slab.models.fields import kind_of
from fem_slab.pictures.bands import banded
from fem_slab.pictures.canvas import new_maps, require_field
from fem_slab.pictures.plan import plan_axes
from fem_slab.structure import FACES

_TITLES = {"deflection": "Long-term deflection, and span ratios", "initial_deflection": "Deflection at first"}
for _face in FACES:
    _TITLES[f"cracked_{_face}"] = f"Cracked share ζ of the {_face}"
    _TITLES[f"crack_width_{_face}"] = f"Crack width in the {_face}"
    _TITLES[f"bar_stress_{_face}"] = f"Stress in the {_face} bars at a crack"


def draw_fields(result: ServiceResult) -> list[Axes]:
    """The two deflections and, for each face, its cracked area and its crack widths or its bars' stress."""
    known = result.fields.cell_data
    names = ["deflection", "initial_deflection"]
    if known:
        names += [f"cracked_{face}" for face in FACES]
        names += [
            f"crack_width_{face}" if f"crack_width_{face}" in known else f"bar_stress_{face}"
            for face in FACES
        ]
    height = float(np.clip(4.0 * result.slab.plan_of_all_cases.shape, 1.2, 4.2)) + 0.8
    rows = len(names) // 2
    grid = new_maps(result._caption(), rows, 2, (11, rows * height + 0.5))
    return [draw_field(result, name, ax) for name, ax in zip(names, grid, strict=True)]


def draw_field(result: ServiceResult, name: str, ax: Axes | None = None) -> Axes:
    """One field over the plan."""
    fields = result.fields
    data = fields.point_data | fields.cell_data
    require_field(name, [each for each in _TITLES if each in data])
    plan = result._worst.plan
    ax = plan_axes(plan, ax, placed=False)
    kind = "depth" if name in fields.point_data else kind_of(name)
    values = plan.show.value(data[name], kind) if kind else data[name]
    mesh = Triangulation(fields.points[:, 0], fields.points[:, 1], fields.cells)
    if name in fields.point_data:
        values, levels = banded(values)
        shading = ax.tricontourf(mesh, values, levels, cmap="viridis")
        ax.figure.colorbar(shading, ax=ax, label=plan.show.unit("depth"))
    elif values.any():
        top = values.max() if kind else 1.0
        coloured = ax.tripcolor(mesh, np.ma.masked_equal(values, 0), cmap="magma_r", vmin=0, vmax=top)
        ax.figure.colorbar(coloured, ax=ax, label=plan.show.unit(kind) if kind else "")
    else:
        ax.text(0.5, 0.5, "none", transform=ax.transAxes, ha="center", va="center", color="0.4")
    for at, label in result._labels() if name == "deflection" else ():
        box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
        ax.text(*at, label, ha="center", va="center", fontsize=8, bbox=box, zorder=7)
    ax.set_title(_TITLES[name], fontsize="medium")
    return ax
