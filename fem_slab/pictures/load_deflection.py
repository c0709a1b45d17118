"""The load–deflection curve, between its first stiffness and the collapse load."""

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes

from fem_slab.analyses.load_deflection import LoadDeflectionResult
from fem_slab.display import rounded_down
from fem_slab.pictures.canvas import titled
from fem_slab.structure import Plan


def sheet(plan: Plan) -> tuple[Axes, Axes]:
    """A new figure's axes for the curve and for a map of the plan."""
    width = float(np.clip(4 / plan.shape, 2.5, 6.5)) + 1
    curve, beside = pyplot.subplots(
        1, 2, figsize=(6 + width, 4.6), width_ratios=(6, width), layout="constrained"
    )[1]
    return curve, beside


def draw_curve(result: LoadDeflectionResult, ax: Axes) -> Axes:
    """The step whose fields the result holds is ringed."""
    show = result.slab.plan.show
    sag, load, top = show.value(result.deflections, "depth"), result.load_factors, result.load_factor
    ax.plot(sag, load, ".-", color="C0", label="Elastic–plastic steps")
    reach = sag[0] + (sag[1] - sag[0]) * top / load[1]
    ax.plot([sag[0], reach], [0, top], color="0.4", ls=":", lw=1, label="First stiffness")
    ax.axhline(top, color="0.4", ls="--", lw=1, label=f"Plateau, {top:.4g}")
    ax.axhline(
        result.proven, color="C2", lw=1, label=f"The slab carries {rounded_down(result.proven, '.4g')}"
    )
    ax.plot(
        sag[result.step], load[result.step], "o", ms=10, mfc="none", color="C3", label=f"Step {result.step}"
    )
    ax.set(xlabel=show.label(f"Deflection at {show.point(result.at, 2)}", "depth"), ylabel="Load factor")
    ax.set(ylim=(0, 1.08 * top), xlim=(0, None) if sag.min() >= 0 else None)
    ax.legend(loc="lower right" if sag[-1] > 0 else "lower left")
    return titled(ax, result._title("Load and deflection"))
