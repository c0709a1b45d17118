"""The two fields behind the bounds: the moments with their utilisation, and the mechanism."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fem_slab.arrays import Floats
from fem_slab.models.fields import Fields
from fem_slab.pictures.canvas import colour_bar, legend_below, literal, require_field
from fem_slab.pictures.plan import plan_axes, shade_mechanism
from fem_slab.structure import Plan

_TITLES = {
    "mx": "Lower bound: $m_x$",
    "my": "Lower bound: $m_y$",
    "mxy": "Lower bound: $m_{xy}$",
    "utilisation": "Lower bound: utilisation",
    "mechanism": "Upper bound: mechanism",
}
_HINGES = {"Sagging": (1, "crimson", "solid"), "Hogging": (-1, "darkorange", "dashed")}
# Yielding below this share of a full hinge would only clutter the picture.
_FAINTEST = 0.03
# A band is fully coloured if it turns as far as a full hinge within this share of area / perimeter.
_BAND = 0.5


@dataclass(frozen=True)
class BoundsMaps:
    """The maps of one bracket."""

    plan: Plan
    fields: Fields
    hinges: Floats  # (hinges, 2 ends, 2)
    rotations: Floats  # (hinges,), sagging positive

    def sheet(self, title: str) -> list[Axes]:
        """The three moments in a row, over larger maps of the utilisation and the mechanism."""
        shape = float(np.clip(self.plan.shape, 0.25, 1.4))
        heights = [2.9 * shape + 1.0, 4.6 * shape + 1.4]
        figure = pyplot.figure(figsize=(12.5, sum(heights) + 0.6), layout="constrained")
        rows: Any = figure.subfigures(2, 1, height_ratios=heights)
        panels = [*rows[0].subplots(1, 3), *rows[1].subplots(1, 2)]
        figure.suptitle(literal(title))
        return [self.draw(field, ax) for field, ax in zip(_TITLES, panels, strict=True)]

    def draw(self, field: str, ax: Axes | None = None) -> Axes:
        """One of the maps."""
        require_field(field, _TITLES)
        ax = plan_axes(self.plan, ax)
        mesh = Triangulation(self.fields.points[:, 0], self.fields.points[:, 1], self.fields.cells)
        ax.set_rasterization_zorder(0)
        ax.set_title(_TITLES[field])
        data = self.fields.point_data
        if field == "mechanism":
            shade_mechanism(ax, mesh, data["deflection"])
            self._draw_yielding(ax, mesh)
        elif field == "utilisation":
            _shade(ax, mesh, data[field], np.linspace(0, 1, 21), "viridis", "Moment over strength")
        else:
            show = self.plan.show
            reach = show.value(max(np.abs(data[name]).max() for name in ("mx", "my", "mxy")), "moment") or 1.0
            levels = np.linspace(-reach, reach, 22)
            _shade(ax, mesh, show.value(data[field], "moment"), levels, "RdBu_r", show.unit("moment"))
        return ax

    def _draw_yielding(self, ax: Axes, mesh: Triangulation) -> None:
        """Hinges as lines, and curvature as bands, both against the rotation of a hinge in mid-span."""
        width = self.plan.outline.area / self.plan.outline.length
        full = max(1 / width, np.quantile(np.abs(self.rotations), 0.99))
        bent = self.fields.point_data["curvature"] * _BAND * width / full
        entries = []
        for name, (sign, colour, dashes) in _HINGES.items():
            style: dict[str, Any] = {"color": colour, "linestyle": dashes}
            shares = np.minimum(sign * self.rotations / full, 1)
            if (hinged := shares > _FAINTEST).any():
                widths = 2.2 * shares[hinged] ** 0.7
                ax.add_collection(
                    LineCollection(list(self.hinges[hinged]), linewidths=widths, zorder=5.5, **style)
                )
            if (curved := sign * bent > _FAINTEST).any():
                levels = np.linspace(_FAINTEST, 1, 9)
                tints = to_rgba_array(colour, alpha=0.85 * levels[1:])
                ax.tricontourf(mesh, np.minimum(sign * bent, 0.999), levels=levels, colors=tints, zorder=-0.5)
            if hinged.any() or curved.any():
                entries.append(Line2D([], [], label=name, **style))
        if entries:
            legend_below(ax, 2, entries)


def _shade(ax: Axes, mesh: Triangulation, values: Floats, levels: Floats, colours: str, label: str) -> None:
    inside = np.clip(values, levels[0] + 1e-9, levels[-1] - 1e-9)
    shading = ax.tricontourf(mesh, inside, levels=levels, cmap=colours, zorder=-1)
    colour_bar(ax, shading, label, ticks=MaxNLocator(6, steps=[1, 2, 5, 10]))
