"""What was understood of a slab, to check before any analysis."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from fem_slab.arguments import public
from fem_slab.cautions import Caution
from fem_slab.display import Display, Kind
from fem_slab.errors import NoAnswerError
from fem_slab.results import Axes, Result, draw
from fem_slab.slab.account import Drawn, account
from fem_slab.slab.case import Case, as_slab
from fem_slab.slab.combinations import loadings
from fem_slab.slab.slab import Slab
from fem_slab.structure import SQUARE, Plan, Support
from fem_slab.structure.loading import PlacedLoad
from fem_slab.structure.sections import Face, Part
from fem_slab.structure.stability import require_held, require_stable


@public
def plan(slab: Case) -> "PlanResult":
    """The slab's outline, supports, zones and loads as the analyses will take them, with every load case.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.

    Returns:
        A `PlanResult`. Its `plot()` draws what was understood.

    Examples:
        >>> import fem_slab as fs
        >>> fs.plan(fs.Slab(size=("6 m", "4 m"), edges="simple")).area
        24.0
    """
    slab = as_slab(slab)
    layout = slab.plan_of_all_cases
    warnings = [*layout.refusals, *layout.warnings]
    try:
        require_held(layout)
        for loaded in loadings(slab):
            require_stable(loaded.plan)
    except NoAnswerError as error:
        warnings.append(Caution("not-held", str(error)))
    return PlanResult(slab=slab, warnings=tuple(warnings))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PlanResult(Result):
    """A slab laid out.

    Examples:
        >>> import fem_slab as fs
        >>> len(fs.plan("floor-panel").supports)
        4
    """

    _keys = "area outline supports beams ground loads entities"

    @property
    def area(self) -> float:
        """The slab's area less its openings, in m²."""
        return float(self._plan.outline.area)

    @property
    def outline(self) -> dict[str, Any]:
        """As a GeoJSON geometry in m, like each `geometry` below."""
        return dict(mapping(self._plan.outline))

    @property
    def supports(self) -> list[dict[str, Any]]:
        """Each one's `name`, `kind` and `geometry`."""
        return [
            _record(support, support.footprint or support.geometry, "kind") for support in self._plan.supports
        ]

    @property
    def beams(self) -> list[dict[str, Any]]:
        """Each one's `name`, `sagging` and `hogging` moment in N·m, and `geometry`."""
        return [_record(beam, beam.line, "sagging", "hogging") for beam in self._plan.beams]

    @property
    def ground(self) -> list[dict[str, Any]]:
        """Each piece's `name`, `bearing` in Pa and `geometry`."""
        return [_record(ground, ground.area, "bearing") for ground in self._plan.ground]

    @property
    def loads(self) -> list[dict[str, Any]]:
        """Each one's `name`, `total` in N, `constant`, `case`, `geometry` and `kind`."""
        return [
            _record(load, load.geometry, "total", "constant", "case") | {"kind": load_kind(self.slab, load)}
            for load in self._plan.loads
        ]

    @property
    def _plan(self) -> Plan:
        return self.slab.plan_of_all_cases

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """The plan with its supports, zones, loads and dimensions."""
        return draw("pictures.plan_sheet:plan_sheet", self.slab, self._title("Plan"), ax, self.entities)

    @cached_property
    def entities(self) -> list[Drawn]:
        """What became of each of a drawing's, by layer and type."""
        return account(self.slab) if self.slab.drawing else []


def _record(feature: object, geometry: BaseGeometry, *keys: str) -> dict[str, Any]:
    return {key: getattr(feature, key) for key in ("name", *keys)} | {"geometry": mapping(geometry)}


def support_words(support: Support) -> str:
    """What a support is and what it can give, such as "pinned column, cannot pull"."""
    if support.is_edge():
        return f"{support.restraint.word} edge"
    noun = "point support" if support.is_point() else support.kind
    if support.footprint is not None:
        noun = {0.0: "pinned", math.inf: "fixed"}.get(support.restraint.moment, "partly fixed") + " column"
    return f"{noun}, tied down" if support.restraint.pull else f"{noun}, cannot pull"


def load_kind(slab: Slab, load: PlacedLoad) -> str | None:
    """Whether a load is "permanent" or "imposed", if that is known."""
    given = slab.named_loads.get(load.name)
    if given and given.kind:
        return given.kind
    return "permanent" if load.self_weight else None


def zone_name(part: Part) -> str:
    """The zone that a part lies in."""
    return "slab" if part.zone is None else f"zone {part.zone}"


def steel_amount(face: Face, show: Display) -> str:
    """The steel of a face, as x / y where they differ."""
    kind: Kind = "moment" if any(face.moment) else "bar area"
    amounts = face.moment if any(face.moment) else face.area
    if not any(amounts):
        return "none"
    text = " / ".join(dict.fromkeys(show.number(amount, kind) for amount in amounts))
    if face.angle == SQUARE:
        return f"{text} {show.unit(kind)}"
    angles = " / ".join(f"{math.degrees(angle):.4g}°" for angle in face.angle)
    return f"{text} {show.unit(kind)} at {angles}"


def load_intensity(load: PlacedLoad, show: Display) -> str:
    """A pressure, a force per length or a force."""
    kinds: dict[str, Kind] = {"area": "pressure", "line": "line load", "force": "force"}
    return show(load.intensity, kinds[load.kind])
