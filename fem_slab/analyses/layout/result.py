"""The result of `layout`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from fem_slab.analyses.layout.zoning import Zoning
from fem_slab.arrays import Floats
from fem_slab.checks.verdict import Verdict
from fem_slab.display import SI, Display
from fem_slab.records import Record
from fem_slab.results import Axes, Result, draw
from fem_slab.section.capacities import ByFace
from fem_slab.slab.slab import Slab


@dataclass(frozen=True)
class ZoneSteel(Record):
    """The steel of one zone: bar areas in m²/m, or plastic moments in N·m/m for a slab given by them."""

    _keys = "zone least provided"

    zone: int | None
    """Its index in `designed.zones`, or None for the rest of the slab."""
    region: BaseGeometry
    least: ByFace
    provided: ByFace
    bars: tuple[str, ...] | None
    """Diameter@spacing in mm, or "0", in the order of a ByFace."""

    def labels(self, show: Display = SI) -> list[str]:
        """What is provided, as a drawing would call it out."""
        texts = self.bars or [show.number(moment, "moment", 6) for moment in self.provided]
        return ["–" if text == "0" else text for text in texts]

    def _values(self) -> dict[str, Any]:
        bars = self.bars and dict(zip(ByFace._fields, self.bars, strict=True))
        return super()._values() | {"extent": self.region.bounds, "bars": bars}


def zone_steel(zoning: Zoning, least: Floats, designed: Slab) -> tuple[ZoneSteel, ...]:
    """Each place's least amounts, beside what the designed slab has there."""
    parts = {part.zone: part for part in designed.plan_of_all_cases.parts}
    zones = []
    for place, amounts in zip(zoning.places, least, strict=True):
        part, owner = parts[place.zone], designed if place.zone is None else designed.zones[place.zone]
        provided = np.ravel(
            [face.moment if designed.given_by_moments else face.area for face in (part.bottom, part.top)]
        )
        bars = tuple(
            str(text) for face in (owner.bottom, owner.top) for text in (face and face.bars) or ("0", "0")
        )
        both = ByFace(*amounts.ravel().tolist()), ByFace(*provided.tolist())
        zones.append(ZoneSteel(place.zone, place.region, *both, None if designed.given_by_moments else bars))
    return tuple(zones)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LayoutResult(Result):
    """The lightest layout. Totals are m³ of steel, or N·m² of moment volume if the slab gives moments.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.layout("floor-panel", strips=False, gap="20%")
        >>> fs.write_case(result.designed, "laid-out.toml")
    """

    _keys = "amount verdict provided least uniform given saving lower lower_by_case residual elements zones"

    designed: Slab
    """The slab with the rounded steel."""
    zones: tuple[ZoneSteel, ...]
    uniform: float | None
    """The least total if every zone had the same amounts, before rounding. None if that cannot be done."""
    given: float
    """The total of the slab as it came."""
    lower_by_case: dict[str, float]
    """The designed slab's proven load factor in each load case."""
    residual: float
    """The largest that the checks of those bounds found."""
    elements: int
    _verdict: Verdict = Verdict("unknown", "")  # noqa: RUF009

    @property
    def verdict(self) -> str:
        """That of `check` on the designed slab, whose bars were chosen for bending alone."""
        return self._verdict.outcome

    @property
    def least(self) -> float:
        """The total before rounding."""
        return float(sum(zone.region.area * sum(zone.least) for zone in self.zones))

    @property
    def provided(self) -> float:
        """The total of the designed slab."""
        return float(sum(zone.region.area * sum(zone.provided) for zone in self.zones))

    @property
    def saving(self) -> float | None:
        """The share of the uniform layout's steel that zones save, both before rounding."""
        return max(1 - self.least / self.uniform, 0.0) if self.uniform else None

    @property
    def lower(self) -> float:
        """The load factor that the designed slab is proven to carry in every case: at least 1."""
        return min(self.lower_by_case.values())

    @property
    def amount(self) -> str:
        """What the zones' amounts are: "area" in m²/m, or "moment" in N·m/m."""
        return "moment" if self.slab.given_by_moments else "area"

    def plot(self, ax: Axes | None = None, *, field: str | None = None) -> Any:
        """One map of "bottom_x", "bottom_y", "top_x" or "top_y", on `ax` if it is given.

        With neither argument, a sheet of all four, whose list of axes is returned.
        """
        if ax is not None or field is not None:
            return draw("pictures.layout:layout_map", self, field or "bottom_x", ax)
        title = f"{self._title('Lightest layout')}\n{self._amount(self.provided)}"
        return draw("pictures.layout:layout_sheet", self, title)

    def _amount(self, total: float) -> str:
        if self.slab.given_by_moments or not self.slab.steel:
            return f"{self.slab.show(total, 'moment volume', 5)} of moment volume"
        return f"{self.slab.show(total * self.slab.steel.density, 'mass', 5)} of steel"
