"""The reinforcement of one face, as the user gives it and as the analyses use it."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import PlainSerializer, PlainValidator, model_validator

from fem_slab import units
from fem_slab.display import Display, rounded_up
from fem_slab.errors import BadValueError
from fem_slab.section.capacities import AMOUNTS
from fem_slab.slab.base import Description
from fem_slab.slab.callouts import read_callout
from fem_slab.slab.given import ByDirection
from fem_slab.slab.quantities import (
    AS_TABLE,
    MAX_RATIO,
    Areas,
    Covers,
    Depths,
    Moments,
    OneCover,
    Ratios,
    by_direction,
    within,
)
from fem_slab.structure import NONE, SQUARE, XY, Face, Links

MOST_LINKS = 0.04
_SHARPEST = math.radians(10)


def _callout(value: Any) -> str:
    read_callout(value)
    return str(value).strip()


def read_angle(value: Any) -> float:
    """In radians. One in degrees may be up to a whole turn."""
    turns = 2 if isinstance(value, str) and re.search("deg|°", value, re.IGNORECASE) else 1
    return math.remainder(within(units.ANGLE, -turns * math.pi, turns * math.pi + 1e-12)(value), 2 * math.pi)


def _angles(value: Any) -> float | XY:
    if not isinstance(value, Mapping | list | tuple):
        return read_angle(value)
    angles = by_direction(read_angle)(value)
    if abs(math.sin(angles.y - angles.x)) < math.sin(_SHARPEST) - 1e-12:
        raise ValueError("the two sets of bars must cross at 10 deg or more; for one set, give the other 0")
    return angles


def _diameters(value: Any) -> float | XY:
    if not isinstance(value, Mapping | list | tuple):
        return within(units.DEPTH, 1e-5, 0.1)(value)
    both = by_direction(within(units.DEPTH, 0, 0.1))(value)
    return _diameters(both.x) if both.x == both.y else both


_ONE_OR_TWO = PlainSerializer(lambda value: value._asdict() if isinstance(value, XY) else value)


class Bars(Description):
    """The bars of one face: one of `ratio`, `area`, `bars` or `moment`, and where they lie.

    Each key takes one value for both directions, or {"x": ..., "y": ...}.

    Parameters:
        ratio: Bar area over the whole thickness, such as 0.005 or "0.5%".
        area: Bar area per width, in m²/m or such as "565 mm^2/m".
        bars: Diameter and spacing, such as "12@150" or "#5@12".
        moment: The plastic moment itself, in N·m/m or such as "25 kN*m/m". It needs no materials.
        cover: From the face to the bars' surface, in m. It needs `bars` or `diameter`. One value for both
            directions of `bars` is that of the layer with more steel, and the other lies inside that layer.
        diameter: In m, or such as "12 mm".
        axis: From the face to the bars' axis, in m, in place of `cover`.
        angle: In radians, or such as "30 deg". One value turns both sets, and two give each its own from the
            x axis.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Bars(bars="12@150", cover={"x": "25 mm", "y": "37 mm"}).cover
        XY(x=0.025, y=0.037)
    """

    ratio: Ratios | None = None
    area: Areas | None = None
    bars: Annotated[XY, PlainValidator(by_direction(_callout)), AS_TABLE] | None = None
    moment: Moments | None = None
    cover: Covers | None = None
    diameter: Annotated[float | XY, PlainValidator(_diameters), _ONE_OR_TWO] | None = None
    axis: Depths | None = None
    angle: Annotated[float | XY, PlainValidator(_angles), _ONE_OR_TWO] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            ratio: ByDirection | None = None,
            area: ByDirection | None = None,
            bars: ByDirection | None = None,
            moment: ByDirection | None = None,
            cover: ByDirection | None = None,
            diameter: ByDirection | None = None,
            axis: ByDirection | None = None,
            angle: ByDirection | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("ratio", "area", "bars", "moment")
        if self.axis is not None and self.cover is not None:
            raise BadValueError("", None, "give axis or cover, not both")
        return self

    @property
    def is_empty(self) -> bool:
        """Whether the face has no steel in either direction."""
        return not any(self.moment or self._area(1.0))

    def scaled(self, factor: float) -> "Bars":
        """The same bars in the same place, with their amount multiplied."""
        if self.bars is not None:
            return self.with_area([factor * area for area in self._area(1.0)])
        key = self.one_of("ratio", "area", "moment")
        return self.replace(**{key: [factor * amount for amount in getattr(self, key)]})

    def with_area(self, area: Sequence[float]) -> "Bars":
        """Bars of the same size in the same place, with these areas in x and y."""
        diameter = self._diameter()
        return self.replace(
            ratio=None,
            bars=None,
            area=area,
            diameter=diameter if any(diameter) else None,
            cover=self.layer_covers(),
        )

    def by_cover(self) -> "Bars":
        """The same, placed by their cover and not by their axis."""
        assert self.axis
        cover = [round(axis - size / 2, 9) for axis, size in zip(self.axis, self._diameter(), strict=True)]
        return self.replace(axis=None, cover=cover)

    def rounded_up(self, show: Display) -> "Bars":
        """The same with an amount of four digits in the reader's units."""
        key = self.one_of("ratio", "area", "bars", "moment")
        if key == "bars":
            return self
        kind = AMOUNTS[key]
        texts = [show(amount, kind, 4, rounded_up).replace(",", "") for amount in getattr(self, key)]
        return self.replace(**{key: texts})

    def placed_like(self, other: "Bars | None") -> "Bars":
        """These bars, at the depth and the angle of `other` if they state none of their own."""
        if other and other.angle is not None and self.angle is None:
            return self.replace(angle=other.angle).placed_like(other)
        if other is None or self.axis or self.moment:
            return self
        diameter = self.diameter or (None if self.bars else other.diameter)
        if self.cover:
            return self.replace(diameter=diameter)
        if other.cover and (diameter or self.bars):
            return self.replace(cover=other.cover if self.bars else other.layer_covers(), diameter=diameter)
        return self.replace(axis=other._axis())

    def face(self, thickness: float | None) -> Face:
        """The amounts and positions in a slab of this thickness."""
        if self.is_empty:
            return Face()
        turn = self.angle or 0.0
        angle = turn if isinstance(turn, XY) else XY(turn, turn + math.pi / 2)
        angle = SQUARE if all(map(partial(math.isclose, abs_tol=1e-12), angle, SQUARE)) else angle
        if self.moment is not None:
            return Face(moment=self.moment, angle=angle)
        assert thickness is not None
        area, axis = self._area(thickness), self._axis()
        if axis is None:
            raise BadValueError("", None, "say where the bars lie: give axis, or cover and diameter")
        key = self.one_of("ratio", "area", "bars")
        # An inner layer that finds no room is left to `require_bars_in_order`, so that its file still opens.
        as_given = self._axis_at(self.cover) or axis
        for amount, depth, diameter in zip(area, as_given, self._diameter(), strict=True):
            if not 0 < depth < thickness - diameter / 2 or depth < diameter / 2:
                reason = f"puts the bars outside a slab {1e3 * thickness:g} mm thick"
                place = "axis" if self.axis else "cover"
                given = depth if self.axis else depth - diameter / 2
                raise BadValueError(place, f"{1e3 * given:g} mm", reason)
            if amount > min(MAX_RATIO * thickness, 2 * depth) * (1 + 1e-9):
                reason = f"this much steel does not fit {1e3 * depth:g} mm from the face of this slab"
                raise BadValueError(key, f"{1e6 * amount:g} mm^2/m", reason)
        return Face(area=area, axis=axis, diameter=self._diameter(), angle=angle)

    def _area(self, thickness: float) -> XY:
        if self.bars is not None:
            return XY(*(read_callout(callout).area for callout in self.bars))
        return XY(*(thickness * ratio for ratio in self.ratio)) if self.ratio else self.area or NONE

    def _diameter(self) -> XY:
        if self.bars is not None:
            return XY(*(read_callout(callout).diameter for callout in self.bars))
        return self.diameter if isinstance(self.diameter, XY) else XY(*[self.diameter or 0.0] * 2)

    def layer_covers(self) -> XY | None:
        """With one cover for two layers of `bars`, the lighter lies inside, or else that along y."""
        area = self._area(1.0)
        if not (self.bars and isinstance(self.cover, OneCover) and all(area)):
            return self.cover
        cover, diameter = self.cover.x, self._diameter()
        if area.y > area.x:
            return XY(round(cover + diameter.y, 12), cover)
        return XY(cover, round(cover + diameter.x, 12))

    def _axis(self) -> XY | None:
        return self._axis_at(self.layer_covers())

    def _axis_at(self, covers: XY | None) -> XY | None:
        if covers is None or not any(self._diameter()):
            return self.axis
        return XY(*(cover + size / 2 for cover, size in zip(covers, self._diameter(), strict=True)))


def read_links(value: Any) -> Links:
    """From "10@200", which is single legs on a square grid, or from a ratio."""
    if isinstance(value, str) and "%" not in value and not re.fullmatch(r"[\d.eE+-]+", value.strip()):
        legs = read_callout(value)
        links = Links(legs.area / legs.spacing, legs.diameter, legs.spacing)
    else:
        links = Links(within(units.RATIO, 0, math.inf)(value))
    if links.ratio > MOST_LINKS:
        raise ValueError(
            f'links above {100 * MOST_LINKS:g} % of the plan area do not fit; write "0.3 %" or "10@200"'
        )
    return links


def _as_links(value: Any) -> str | float:
    links = read_links(value)
    return str(value).strip() if links.diameter else links.ratio


LinksGiven = Annotated[str | float, PlainValidator(_as_links, json_schema_input_type=str | float)]
