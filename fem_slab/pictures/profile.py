"""A deflection profile over the bands of plastic strain that it crosses."""

import numpy as np
from matplotlib.axes import Axes

from fem_slab.analyses.profile import ProfileResult
from fem_slab.pictures.canvas import axes, in_lengths, legend_below, titled


def draw_profile(profile: ProfileResult, ax: Axes | None = None) -> Axes:
    """The curve hangs downward, as the slab does."""
    ax = axes(ax, (8.5, 4.2))
    distance, deflection, strain = profile.distance, profile.deflection, profile.plastic_strain_increment
    top, bottom = np.nanmin([*deflection, 0]) - 0.12, np.nanmax([*deflection, 0.1]) + 0.12
    # A hinge at a support is far narrower and stronger than a band in the span, and would hide it.
    cap = max(np.nanquantile(strain, 0.95), 0.05 * np.nanmax(strain)) or 1.0
    bands = ax.imshow(
        strain[None] / cap, "magma_r", aspect="auto", vmin=0, vmax=1, alpha=0.7,
        extent=(0, distance[-1], bottom, top),
    )  # fmt: skip
    ax.figure.colorbar(bands, ax=ax, label="Plastic strain increment, relative", extend="max", pad=0.02)
    ax.axhline(0, color="0.4", linewidth=0.7)
    ax.plot(distance, deflection, color="w", linewidth=4)
    ax.plot(distance, deflection, color="#0072b2", linewidth=2, label="Deflection")
    on_slab = ~np.isnan(deflection)
    for sign, marker in (("sagging", "v"), ("hogging", "^")):
        if places := [kink.distance for kink in profile.kinks if kink.sign == sign]:
            depths = np.interp(places, distance[on_slab], deflection[on_slab])
            ax.plot(places, depths, marker, color="w", mec="k", ms=9, label=f"{sign.capitalize()} kink")
    ax.set(xlim=(-0.02 * distance[-1], 1.02 * distance[-1]), ylim=(bottom, top))
    in_lengths(ax.xaxis, f"Distance {profile.line}", profile.slab.plan.show)
    ax.set_ylabel("Deflection over the largest")
    legend_below(ax, 3)
    return titled(ax, profile.caption)
