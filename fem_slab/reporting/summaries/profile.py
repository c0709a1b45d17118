"""The summary of the mechanism along a line."""

import numpy as np

from fem_slab.analyses.profile import ProfileResult
from fem_slab.results import Summary, Table


def summary(result: ProfileResult) -> Summary:
    """The kinks, and how deep the line runs."""
    show = result.slab.show
    title = f"{result.caption}\nProfile {result.line}"
    largest = 1 / show.value(1.0, "length")  # the deflection that the rotations are for: 1 m or 1 ft
    kinks = {0: "no kink", 1: "one kink"}.get(len(result.kinks), f"{len(result.kinks)} kinks")
    answer = (
        f"The deflection has {kinks} on this line, and reaches {np.nanmax(result.deflection):.2f} of the "
        f"slab's largest, taken as {show(largest, 'length')}."
    )
    if not result.kinks:
        return Summary(title, [answer])
    rows = []
    for kink in result.kinks:
        distance = show(round(kink.distance, 2) + 0, "length")
        strain = f"{result.strain_over_mean(kink):.1f} × the mean"
        rows.append((kink.sign, distance, f"{largest * kink.rotation:.3g}", strain))
    return Summary(title, [answer, Table(rows, ("Kink", "distance", "rotation", "plastic strain there"))])
