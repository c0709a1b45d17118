"""The design moments of Wood and Armer for bars along x and y, and their totals across a strip."""

from typing import Any, NamedTuple

import numpy as np

from fem_slab.analyses.profile import Cut
from fem_slab.arrays import Floats
from fem_slab.errors import BadValueError
from fem_slab.models.fields import Fields
from fem_slab.models.surface import Surface
from fem_slab.section.capacities import ByFace
from fem_slab.structure import Plan

FIELDS = ("mx_bottom", "my_bottom", "mx_top", "my_top")
_SAMPLES = 1000


class Strip(NamedTuple):
    """What crosses a line, in N·m."""

    start: tuple[float, float]
    end: tuple[float, float]
    width: float  # m: the line's length on the slab
    moment: float  # the bending moment across the line under the whole load, sagging positive
    design: ByFace  # for each set of bars, over the width that the line has at right angles to it


def wood_armer(mx: Floats, my: Floats, mxy: Floats) -> Floats:
    """(2, ...): the plastic moments along x and y, of least sum, that sagging moments ask for."""
    twist = np.abs(mxy)
    moments = np.array([mx, my])
    # Compression along one axis takes up some of the twisting, and spares the bars along the other.
    share = twist / np.maximum(np.maximum(-moments[::-1], twist), 1e-300)
    return np.asarray(np.maximum(moments + share * twist, 0))


def read_strips(plan: Plan, lines: Any) -> list[Cut]:
    """The lines that the user gave."""
    try:
        cuts = [Cut(start=start, end=end) for start, end in lines]
    except (TypeError, ValueError) as error:
        raise BadValueError("across", lines, "give a list of lines, such as [[(3, 0), (3, 6)]]") from error
    for cut in cuts:
        cut.require_on(plan)
    return cuts


def strip(fields: Fields, cut: Cut) -> Strip:
    """The totals along a line."""
    along = np.subtract(cut.end, cut.start)
    places = cut.start + np.outer((np.arange(_SAMPLES) + 0.5) / _SAMPLES, along)
    values = np.column_stack([fields.point_data[name] for name in ("mx", "my", "mxy", *FIELDS)])
    read = Surface.of(fields).at(places, values)
    mx, my, mxy, *design = np.nansum(read, axis=0) / _SAMPLES
    dx, dy = along
    length = np.hypot(dx, dy)
    return Strip(
        start=cut.start,
        end=cut.end,
        width=float(length * np.isfinite(read[:, 0]).mean()),
        moment=float((mx * dy**2 + my * dx**2 - 2 * mxy * dx * dy) / length),
        design=ByFace(*(design * np.abs([dy, dx, dy, dx])).tolist()),
    )
