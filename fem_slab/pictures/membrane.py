"""The load–deflection curve of a sagging slab, and the tests behind the equation."""

from typing import Any

from matplotlib import pyplot
from matplotlib.axes import Axes

from fem_slab.analyses.membrane.analysis import MembraneResult
from fem_slab.pictures.canvas import titled

_NAMED_MISS = 0.2


def draw_membrane(result: MembraneResult, ax: Axes | None = None) -> Axes:
    """The curve. A new figure has the tests beside it."""
    if ax is None:
        ax, beside = pyplot.subplots(1, 2, figsize=(11, 4.6), width_ratios=(3, 2), layout="constrained")[1]
        _draw_tests(result, beside)
    assert ax is not None
    show = result.slab.plan.show

    def curve(sag: Any, load: Any, style: str, **keys: Any) -> None:
        ax.plot(show.value(sag, "depth"), show.value(load, "pressure"), style, **keys)

    curve(*result.curve, "C0-", label="Dong's equation")
    if result.finite_elements:
        curve(*result.finite_elements, "C1.-", lw=1, label="Finite elements")
    flat = show.value(result.yield_line_pressure, "pressure")
    limit = show.value(result.deflection_limit, "depth")
    ax.axhline(flat, color="0.4", ls="--", lw=1, label="Yield-line load")
    ax.axvline(limit, color="0.4", ls=":", lw=1, label="Deflection limit")
    sag, load = result.deflection, result.pressure
    curve(sag, load, "ko", label=f"{show(load, 'pressure')} at {show(sag, 'depth')}")
    ax.set(xlabel=show.label("Central deflection", "depth"), ylabel=show.label("Load", "pressure"))
    ax.set(xlim=(0, None), ylim=(0, 1.08 * ax.get_ylim()[1]))
    ax.legend(loc="lower center", ncols=2)
    return titled(ax, f"{result._title('Tensile membrane action')}\nenhancement {result.enhancement:.3f}")


def _draw_tests(result: MembraneResult, ax: Axes) -> None:
    show = result.slab.plan.show
    loads = {
        name: (show.value(test.measured_load, "pressure"), show.value(test.calculated_load, "pressure"))
        for name, test in result.tests.items()
    }
    top = 1.08 * max(map(max, loads.values()))
    ax.fill([0, 0, top], [0, top, top], color="C3", alpha=0.07, lw=0)
    ax.text(0.04, 0.96, "Unsafe", color="C3", va="top", transform=ax.transAxes)
    ax.plot([0, top], [0, top], color="0.4", lw=1)
    ax.plot(*zip(*loads.values(), strict=True), "o", color="C0", markersize=5)
    for name, (measured, calculated) in loads.items():
        if abs(calculated / measured - 1) > _NAMED_MISS:
            offset, side = ((-5, 3), "right") if calculated > measured else ((4, -9), "left")
            ax.annotate(name, (measured, calculated), offset, textcoords="offset points", ha=side, size=8)
    ax.set(xlim=(0, top), ylim=(0, top), aspect="equal", title="Tests by Bailey and Toh (2007)")
    ax.set(
        xlabel=show.label("Measured load", "pressure"), ylabel=show.label("Load by the equation", "pressure")
    )
