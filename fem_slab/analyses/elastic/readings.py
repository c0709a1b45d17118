"""The numbers and the fields that the elastic analysis reports, whichever method found them.

Both methods give w, mx, my and mxy for sets of loads, as arrays (..., 4, sets). The first set always acts,
and each of the others acts wherever it makes things worse.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.analyses.elastic.wood_armer import FIELDS, wood_armer
from fem_slab.arrays import Floats, Indices
from fem_slab.models.fields import Fields
from fem_slab.records import Record
from fem_slab.structure import Plan, Support

# A small moment is judged against this share of the largest one, and not against itself.
_SMALL = 0.25


class Centre(NamedTuple):
    """The deflection in m and the moments in N·m/m at the middle of a rectangle."""

    w: float
    mx: float
    my: float


class Moments(NamedTuple):
    """In N·m/m, sagging positive."""

    mx: float
    my: float


class BeamMoments(NamedTuple):
    """The largest and the most negative, in N·m."""

    sagging: float
    hogging: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Readings(Record):
    """The values that a designer reads from an elastic slab, in SI."""

    _keys = "max_deflection max_rise centre sagging hogging twisting edge_moments beam_moments"

    max_deflection: float
    max_rise: float
    """The largest upward deflection."""
    sagging: Moments
    """The largest mx and my anywhere."""
    hogging: Moments
    """The most negative mx and my anywhere."""
    twisting: float
    """The largest magnitude of mxy."""
    centre: Centre | None
    edge_moments: dict[str, float]
    """The moment across the middle of each clamped edge of a rectangle."""
    beam_moments: dict[str, BeamMoments] = field(default_factory=dict)

    def difference(self, other: "Readings") -> float:
        """The largest relative difference in any reading."""
        gaps = [0.0]
        for mine, theirs in zip(self._by_kind(), other._by_kind(), strict=True):
            if (largest := np.abs([mine, theirs]).max()) > 0:
                gaps.append((np.abs(mine - theirs) / np.maximum(np.abs(mine), _SMALL * largest)).max())
        return float(max(gaps))

    def unsettled_extremes(self, other: "Readings", tolerance: float) -> Floats:
        """The highest mx, my and mxy and then the lowest, with zero for each that `other` agrees with."""
        mine, theirs = (
            np.array([*each.sagging, each.twisting, *each.hogging, -each.twisting]) for each in (self, other)
        )
        allowed = tolerance * np.maximum(np.abs(mine), _SMALL * np.abs(mine).max())
        return np.where(np.abs(mine - theirs) > allowed, mine, 0.0)

    def _by_kind(self) -> tuple[Floats, ...]:
        w, *central = self.centre or (0.0,)
        moments = [*self.sagging, *self.hogging, self.twisting, *central, *self.edge_moments.values()]
        return (
            np.array([self.max_deflection, self.max_rise, w]),
            np.array(moments),
            np.append(list(self.beam_moments.values()), 0),
        )


def landmarks(plan: Plan) -> dict[str, tuple[float, float]]:
    """The centre of a rectangular slab, and the middles of its clamped edges."""
    x0, y0, x1, y1 = plan.outline.bounds
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    if not plan.outline.buffer(plan.tolerance).covers(plan.outline.envelope.boundary):
        return {}
    places = {"centre": (x, y)} if plan.region.distance(shapely.Point(x, y)) <= plan.tolerance else {}
    middles = {"south": (x, y0), "east": (x1, y), "north": (x, y1), "west": (x0, y)}
    clamped = plan.held_along(Support.is_clamped_edge).intersection(plan.region.buffer(plan.tolerance))
    return places | {
        name: at for name, at in middles.items() if clamped.dwithin(shapely.Point(at), plan.tolerance)
    }


def highest(values: Floats) -> Floats:
    """The upper envelope over the sets of loads."""
    return np.asarray(values[..., 0] + np.maximum(values[..., 1:], 0).sum(axis=-1))


def lowest(values: Floats) -> Floats:
    """The lower envelope over the sets of loads."""
    return -highest(-values)


def read(nodes: Floats, samples: Floats, at: dict[str, Floats]) -> Readings:
    """Readings from the deflections of the `nodes`, the moments of the `samples` and both `at` landmarks."""
    high, low = highest(samples).max(axis=0, initial=0), lowest(samples).min(axis=0, initial=0) + 0.0
    return Readings(
        max_deflection=float(highest(nodes[:, 0]).max()),
        max_rise=max(0.0, -float(lowest(nodes[:, 0]).min())),
        sagging=Moments(*high[1:3].tolist()),
        hogging=Moments(*low[1:3].tolist()),
        twisting=float(max(high[3], -low[3])),
        centre=Centre(*highest(at["centre"])[:3].tolist()) if "centre" in at else None,
        edge_moments={
            name: float(lowest(values)[1 if name in ("west", "east") else 2])
            for name, values in at.items()
            if name != "centre"
        },
    )


def fields(points: Floats, triangles: Indices, values: Floats, readings: Readings) -> Fields:
    """The fields under the whole load, and any envelopes, with singular peaks cut off at the readings."""
    (ax, ay), (bx, by) = (points[triangles[:, 1:]] - points[triangles[:, :1]]).transpose(1, 2, 0)
    upward = np.where((ax * by > ay * bx)[:, None], triangles, triangles[:, ::-1])
    low, high = (
        [-np.inf, *readings.hogging, -readings.twisting],
        [np.inf, *readings.sagging, readings.twisting],
    )
    data = dict(zip(("deflection", "mx", "my", "mxy"), values.sum(axis=-1).clip(low, high).T, strict=True))
    data["displacement"] = np.outer(data["deflection"], [0, 0, -1])
    most, least = (each(values).clip(low, high).T for each in (highest, lowest))
    twist = np.maximum(most[3], -least[3])
    data |= zip(
        FIELDS, [*wood_armer(most[1], most[2], twist), *wood_armer(-least[1], -least[2], twist)], strict=True
    )
    if values.shape[-1] > 1:
        data |= zip(("deflection_max", "mx_max", "my_max"), most, strict=False)
        data |= zip(("mx_min", "my_min"), least[1:], strict=False)
    return Fields(np.pad(points, [(0, 0), (0, 1)]), upward, "triangle", data, {}, odd={"mxy": (0, 1)})
