"""The mechanism along a line: its deflection, its kinks, and the plastic strain under them."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import shapely
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from fem_slab.arrays import Floats
from fem_slab.errors import BadValueError
from fem_slab.models.fields import Fields
from fem_slab.models.surface import Surface
from fem_slab.results import Axes, Result, draw
from fem_slab.slab.base import Description
from fem_slab.slab.quantities import Point
from fem_slab.structure import Plan, Support, shapes

_STEPS = 400
_WINDOW = 16  # steps to each side, over which a change of slope counts as one kink
_SMALLEST_KINK = 0.2  # of the largest
Sign = Literal["sagging", "hogging"]
_SENSES: dict[Sign, int] = {"sagging": 1, "hogging": -1}


class Cut(Description):
    """The ends of a line across a slab."""

    start: Point
    end: Point

    def require_on(self, plan: Plan) -> None:
        """Refuse a line that misses the slab, or that is so long that the slab is lost on it."""
        line = shapely.LineString([self.start, self.end])
        if shapes.clip_line(line, plan.region).is_empty or line.length > 3 * plan.extent:
            x0, y0, x1, y1 = plan.outline.bounds
            reason = f"draw it across the slab, from ({x0:.8g}, {y0:.8g}) to ({x1:.8g}, {y1:.8g}) m"
            raise BadValueError("start and end", [self.start, self.end], f"this line does not fit; {reason}")


@dataclass(frozen=True)
class Kink:
    """A fold of the deflection, found from its slope alone."""

    distance: float  # m, from the start
    at: tuple[float, float]
    rotation: float  # the change of slope when the largest deflection is 1 m
    sign: Sign


def read_cut(plan: Plan, start: Any, end: Any) -> Cut | None:
    """The line that the user gave, if any."""
    if start is None and end is None:
        return None
    if start is None or end is None:
        raise BadValueError("", None, "give both start and end, or neither")
    cut = Cut(start=start, end=end)
    cut.require_on(plan)
    return cut


def profile(source: Result, fields: Fields, caption: str, start: Any, end: Any) -> "ProfileResult":
    """The profile of a result's fields. Without ends it runs through the largest deflection."""
    slab, surface = source.slab, Surface.of(fields)
    cut = read_cut(slab.plan, start, end) or _through_the_deepest(slab.plan, surface)
    first, last = np.array(cut.start), np.array(cut.end)
    # The samples run on past both ends, so that a kink at an end has two sides.
    shares = np.arange(-2 * _WINDOW, _STEPS + 2 * _WINDOW + 1) / _STEPS
    points, distance = first + shares[:, None] * (last - first), shares * np.linalg.norm(last - first)
    values = [fields.point_data["deflection"], surface.peaks(fields.cell_data["plastic_strain_increment"])]
    deflection, strain = surface.at(points, np.column_stack(values)).T
    shown = slice(2 * _WINDOW, -2 * _WINDOW)
    return ProfileResult(
        slab=slab,
        warnings=source.warnings,
        caption=caption,
        distance=distance[shown],
        points=points[shown],
        deflection=deflection[shown],
        plastic_strain_increment=strain[shown],
        kinks=_kinks(slab.plan, points, distance, deflection),
    )


def _through_the_deepest(plan: Plan, surface: Surface) -> Cut:
    """Along x or along y, whichever is steeper, through the middle of where the deflection is largest."""
    deflection = surface.fields.point_data["deflection"]
    deep = surface.fields.points[deflection > 0.99 * deflection.max(), :2]
    x, y = deep[np.linalg.norm(deep - deep.mean(axis=0), axis=1).argmin()]
    x0, y0, x1, y1 = plan.outline.bounds

    def steepness(cut: Cut) -> float:
        read = surface.at(np.linspace(cut.start, cut.end, _STEPS), deflection)
        return float(np.nansum(np.abs(np.diff(read))) / math.dist(cut.start, cut.end))

    along_x, along_y = Cut(start=(x0, y), end=(x1, y)), Cut(start=(x, y0), end=(x, y1))
    return along_y if steepness(along_y) > 1.05 * steepness(along_x) else along_x


def _kinks(plan: Plan, points: Floats, distance: Floats, deflection: Floats) -> tuple[Kink, ...]:
    slope = np.diff(deflection) / np.diff(distance)
    # Past a clamped edge or a column's face the slope is zero. Past any other edge there is none.
    clamps = plan.held_along(Support.clamps)
    for index in np.flatnonzero(np.isnan(deflection[:-1]) != np.isnan(deflection[1:])):
        if shapely.LineString(points[index : index + 2]).dwithin(clamps, 2 * plan.tolerance):
            slope[index] = 0.0
    turns = np.nan_to_num(-np.diff(slope))  # at distance[1:-1], sagging positive
    summed = uniform_filter1d(turns, 2 * _WINDOW + 1, mode="constant") * (2 * _WINDOW + 1)
    least = _SMALLEST_KINK * max(np.abs(summed).max(), 1 / plan.extent)
    kinks = []
    for sign, sense in _SENSES.items():
        for peak in find_peaks(sense * summed, least, distance=2 * _WINDOW, prominence=least)[0]:
            near = np.arange(max(peak - _WINDOW, 0), min(peak + _WINDOW + 1, len(turns)))
            weights = np.maximum(sense * turns[near], 0)
            along, x, y = np.average(np.column_stack([distance, points])[near + 1], axis=0, weights=weights)
            if distance[2 * _WINDOW - 1] <= along <= distance[-2 * _WINDOW]:
                kinks.append(Kink(float(along), (float(x), float(y)), float(abs(summed[peak])), sign))
    return tuple(sorted(kinks, key=lambda kink: kink.distance))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ProfileResult(Result):
    """Even samples along a line, for a largest deflection of 1. Off the slab they are nan.

    Examples:
        >>> import fem_slab as fs
        >>> profile = fs.collapse("floor-panel", accuracy="10%").profile()
        >>> round(float(profile.deflection.max()), 1)
        1.0
    """

    _keys = "distance points deflection plastic_strain_increment kinks"

    caption: str
    distance: Floats  # (samples,), in m from the start
    points: Floats  # (samples, 2), in m
    deflection: Floats  # (samples,), downward
    plastic_strain_increment: Floats  # (samples,), the largest through the thickness
    kinks: tuple[Kink, ...]

    @property
    def line(self) -> str:
        """The two ends, in words."""
        return f"from {self.slab.show.point(self.points[0])} to {self.slab.show.point(self.points[-1])}"

    def plot(self, ax: Axes | None = None) -> Axes:
        """The deflection with its kinks, over bands of plastic strain."""
        return draw("pictures.profile:draw_profile", self, ax)

    def strain_over_mean(self, kink: Kink) -> float:
        """The largest plastic strain at a kink, over the mean along the line."""
        strain = self.plastic_strain_increment
        near = np.abs(self.distance - kink.distance) <= self.distance[_WINDOW // 2]
        return float(np.nan_to_num(strain[near]).max() / (np.nanmean(strain) or 1.0))
