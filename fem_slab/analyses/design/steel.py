"""The steel that a design finds, in the amounts that results report."""

from dataclasses import dataclass, replace
from typing import Any

from fem_slab.section.capacities import ByFace, steel_amounts
from fem_slab.slab.slab import Slab
from fem_slab.structure.sections import Face


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LeastSteel:
    """Amounts are for the slab outside its zones, whose steel is scaled alike."""

    reduction_factor: float | None
    """Ft, the given steel over the least; None if the slab needs none."""
    designed: Slab
    designed_with_margin: Slab | None
    """The slab to build: its lower bound is 1 or, where none is proven, it covers the error estimate."""

    @property
    def ratio(self) -> ByFace | None:
        """The least bar area over the whole thickness; None for a slab that is given by moments."""
        return amounts(self.designed).get("ratio")

    @property
    def area(self) -> ByFace | None:
        """The least bar area, in m²/m."""
        return amounts(self.designed).get("area")

    @property
    def moment(self) -> ByFace | None:
        """The least plastic moments of a slab that is given by them, in N·m/m."""
        return amounts(self.designed).get("moment")

    @property
    def ratio_with_margin(self) -> ByFace | None:
        """The ratio to provide."""
        return amounts(self.designed_with_margin).get("ratio")

    @property
    def area_with_margin(self) -> ByFace | None:
        """The bar area to provide, in m²/m."""
        return amounts(self.designed_with_margin).get("area")

    @property
    def moment_with_margin(self) -> ByFace | None:
        """The plastic moments to provide, in N·m/m."""
        return amounts(self.designed_with_margin).get("moment")

    @property
    def _places(self) -> list[int | None]:
        return list(dict.fromkeys(part.zone for part in self.designed.plan.parts))

    def _steel_values(self) -> dict[str, Any]:
        zones = [{"zone": zone, **self._steel(zone)} for zone in self._places if zone is not None]
        return {"reduction_factor": self.reduction_factor, **self._steel(None), "zones": zones}

    def _steel(self, zone: int | None) -> dict[str, Any]:
        least, provide = amounts(self.designed, zone), amounts(self.designed_with_margin, zone)
        steel: dict[str, Any] = {key: values._asdict() for key, values in least.items()}
        return steel | {f"{key}_with_margin": provide[key]._asdict() if provide else None for key in least}


def amounts(slab: Slab | None, zone: int | None = None) -> dict[str, ByFace]:
    """The steel of a zone, or the slab's own even if zones cover all of it."""
    if slab is None:
        return {}
    if zone is not None:
        return steel_amounts(next(part for part in slab.plan.parts if part.zone == zone))
    bottom, top = (bars.face(slab.thickness) if bars else Face() for bars in (slab.bottom, slab.top))
    return steel_amounts(replace(slab.plan.parts[0], thickness=slab.thickness, bottom=bottom, top=top))
