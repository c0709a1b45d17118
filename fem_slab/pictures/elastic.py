"""Maps of elastic deflections and moments."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.tri import Triangulation

from fem_slab.analyses.elastic.result import ElasticResult
from fem_slab.display import Kind
from fem_slab.errors import InputError
from fem_slab.pictures.bands import banded
from fem_slab.pictures.canvas import new_maps
from fem_slab.pictures.plan import plan_axes

_TITLES = {
    "deflection": "Deflection",
    "mxy": "Twisting moment mxy",
    "mx": "Moment mx, sagging positive",
    "my": "Moment my, sagging positive",
    "deflection_max": "Deflection, worst pattern",
    "mx_max": "mx, most sagging pattern",
    "my_max": "my, most sagging pattern",
    "mx_min": "mx, most hogging pattern",
    "my_min": "my, most hogging pattern",
    "mx_bottom": "Wood–Armer, bottom bars along x",
    "my_bottom": "Wood–Armer, bottom bars along y",
    "mx_top": "Wood–Armer, top bars along x",
    "my_top": "Wood–Armer, top bars along y",
}


def draw_fields(result: ElasticResult) -> list[Axes]:
    """The deflection and the moments side by side, or their envelopes under chequerboard loading."""
    names = ["deflection_max", "mxy", *list(_TITLES)[5:9]] if result.panels else list(_TITLES)[:4]
    height = float(np.clip(4.0 * result.slab.plan.shape, 1.2, 4.6)) + 0.8
    rows = len(names) // 2
    grid = new_maps(result._caption(), rows, 2, (11, rows * height + 0.3))
    return [draw_field(result, name, ax) for name, ax in zip(names, grid, strict=True)]


def draw_field(result: ElasticResult, name: str, ax: Axes | None = None) -> Axes:
    """Filled contours of one field over the plan."""
    fields = result.fields
    if name not in (known := [each for each in _TITLES if each in fields.point_data]):
        raise InputError(f"There is no field {name!r}; use one of {', '.join(known)}.")
    ax = plan_axes(result.plan, ax)
    deflects = name.startswith("deflection")
    kind: Kind = "depth" if deflects else "moment"
    values = result.slab.plan.show.value(fields.point_data[name], kind)
    values, levels = banded(values)
    limit = np.abs(levels).max()
    colours = {"cmap": "viridis"} if deflects else {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit}
    x, y, _ = fields.points.T
    filled = ax.tricontourf(Triangulation(x, y, fields.cells), values, levels, **colours)
    ax.figure.colorbar(filled, ax=ax, label=result.slab.plan.show.unit(kind))
    ax.set_title(_TITLES[name], fontsize="medium")
    return ax
