"""A field's colours, in engineering units."""

from typing import Any

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.display import Display
from fem_slab.models.fields import kind_of
from fem_slab.pictures.strain_map import strain_cap


def colouring(grid: Any, field: str, layer: str | None, show: Display) -> tuple[Floats, dict[str, Any]]:
    """The values at a grid's points, and the arguments of `add_mesh` that show them."""
    sizes = grid.compute_cell_sizes(length=False).cell_data
    sizes = np.abs(sizes["Area"]) + np.abs(sizes["Volume"])
    nodes = grid.cell_connectivity.reshape(grid.n_cells, -1)
    if field in grid.cell_data:
        weights = np.repeat(sizes, nodes.shape[1])
        sums = np.bincount(nodes.ravel(), weights * np.repeat(grid.cell_data[field], nodes.shape[1]))
        values = sums / np.bincount(nodes.ravel(), weights)
    else:
        values = np.array(grid.point_data[field])
    name = field.removesuffix(f"_{layer}").replace("_", " ")
    scale, unit = 1.0, "relative" * field.startswith("deflection")
    if kind := "depth" if unit and "plastic_work" not in grid.cell_data else kind_of(field):
        scale, unit = show.value(1.0, kind), show.unit(kind)
    values[np.abs(values) < 1e-4 * np.abs(values).max()] = 0.0  # Noise would label the end of the scale.
    style: dict[str, Any] = {"cmap": "viridis"}
    if field.startswith("plastic"):
        if "layer" in grid.cell_data:  # The faces are what is seen, however thin their bricks are.
            sizes = sizes / np.linalg.norm(grid.points[nodes[:, 4]] - grid.points[nodes[:, 0]], axis=1)
        cap = strain_cap(values[nodes].mean(axis=1), sizes)
        if "increment" in field:  # A layer that hardly yields must not have its noise blown up.
            cap = max(cap, 0.1 * strain_cap(grid.cell_data["plastic_strain_increment"], sizes))
        scale, unit, style = 1 / (cap or 1.0), "relative", {"cmap": "magma_r", "clim": (0, 1)}
    elif values.min() < -0.02 * (reach := np.abs(values).max()):
        style = {"cmap": "RdBu_r", "clim": (-scale * reach, scale * reach)}
    title = name + (f", {layer} layer" if layer else "") + (f" ({unit})" if unit else "")
    style["scalar_bar_args"] = scalar_bar(title + "\n", 0.5, 0.44)
    return scale * values, style


def scalar_bar(title: str, left: float, width: float) -> dict[str, Any]:
    """The arguments for a bar along the foot of the window."""
    place = {"position_x": left, "position_y": 0.03, "width": width, "height": 0.07}
    lettering = {"title_font_size": 17, "label_font_size": 15, "fmt": "%.3g", "color": "k"}
    return {"title": title, **place, **lettering}
