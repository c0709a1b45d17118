"""The strengths of the three layers through the depth."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from fem_slab.display import Display
from fem_slab.pictures.canvas import axes, legend_below, titled
from fem_slab.section.equivalent import Layer


def draw_layers(layers: Sequence[Layer], title: str, show: Display, ax: Axes | None = None) -> Axes:
    """Compression to the left and tension to the right, each layer as thick as it is."""
    ax = axes(ax, (8.0, 4.0))
    thickness = np.array([show.value(layer.thickness, "depth") for layer in layers])
    middles = np.cumsum(thickness) - thickness / 2
    for label, colour, values in (
        ("Compressive strength fc", "#0072b2", [-show.value(layer.fc, "stress") for layer in layers]),
        ("Tensile strength ft", "#d55e00", [show.value(layer.ft, "stress") for layer in layers]),
    ):
        bars = ax.barh(middles, values, thickness, color=colour, edgecolor="w", label=label)
        texts = [f"{abs(value):.4g}" if depth else "" for value, depth in zip(values, thickness, strict=True)]
        ax.bar_label(bars, texts, padding=3)
    ax.secondary_yaxis("right").set_yticks(middles, [layer.name for layer in layers])
    ax.margins(x=0.12, y=0)
    ax.set(xlabel=show.label("Stress", "stress"), ylabel=show.label("Height above the soffit", "depth"))
    legend_below(ax, 2)
    return titled(ax, title)
