"""What was understood of a slab, to check before any analysis."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import shapely
from shapely.geometry import mapping

from fem_slab.arguments import public
from fem_slab.cautions import Caution
from fem_slab.display import Display, Kind
from fem_slab.errors import NoAnswerError, listing
from fem_slab.results import Result, Summary, Table, draw
from fem_slab.slab.account import Drawn, account
from fem_slab.slab.case import Case, as_slab
from fem_slab.slab.combinations import loadings
from fem_slab.structure import SQUARE, Plan, Support
from fem_slab.structure.loading import PlacedLoad
from fem_slab.structure.sections import Face, Part
from fem_slab.structure.stability import require_held, require_stable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS, _MOST_FATES = 12, 30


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
        for each in loadings(slab):
            require_stable(each.plan)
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
            {"name": each.name, "kind": each.kind, "geometry": mapping(each.footprint or each.geometry)}
            for each in self._plan.supports
        ]

    @property
    def beams(self) -> list[dict[str, Any]]:
        """Each one's `name`, `sagging` and `hogging` moment in N·m, and `geometry`."""
        return [
            {
                "name": each.name,
                "sagging": each.sagging,
                "hogging": each.hogging,
                "geometry": mapping(each.line),
            }
            for each in self._plan.beams
        ]

    @property
    def ground(self) -> list[dict[str, Any]]:
        """Each piece's `name`, `bearing` in Pa and `geometry`."""
        return [
            {"name": each.name, "bearing": each.bearing, "geometry": mapping(each.area)}
            for each in self._plan.ground
        ]

    @property
    def loads(self) -> list[dict[str, Any]]:
        """Each one's `name`, `total` in N, `constant`, `case` and `geometry`."""
        keys = ("name", "total", "constant", "case")
        return [
            {key: getattr(load, key) for key in keys} | {"geometry": mapping(load.geometry)}
            for load in self._plan.loads
        ]

    @property
    def _plan(self) -> Plan:
        return self.slab.plan_of_all_cases

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """The plan with its supports, zones, loads and dimensions."""
        return draw("pictures.plan_sheet:plan_sheet", self._plan, self._title("Plan"), ax, self.entities)

    @cached_property
    def entities(self) -> list[Drawn]:
        """What became of each of a drawing's, by layer and type."""
        return account(self.slab) if self.slab.drawing else []

    def _entities(self) -> Table:
        """A layer that is not in use takes one row."""
        fates: dict[tuple[str, str], list[str]] = {}
        for each in sorted(self.entities, key=lambda each: not each.in_use):
            fate = each.words if each.used else f"left out: {each.words}"
            fates.setdefault((each.layer, fate), []).append(f"{each.number} × {each.kind}")
        rows = [(layer, listing(kinds, 3), fate) for (layer, fate), kinds in fates.items()]
        more = [(f"and {len(rows) - _MOST_FATES} more", "", "see --json")] * (len(rows) > _MOST_FATES)
        return Table(rows[:_MOST_FATES] + more, ("", "", ""), "The drawing's layers")

    def summary(self) -> Summary:
        x0, y0, x1, y1 = self._plan.outline.bounds
        holes = shapely.get_num_interior_rings(shapely.get_parts(self._plan.outline)).sum()
        overall = [
            ("Overall size", f"{self._show(x1 - x0, 'length', 5)} × {self._show(y1 - y0, 'length', 5)}"),
            ("Area", self._show(self.area, "area", 5)),
        ]
        overall += [("Openings", str(holes))] if holes else []
        tables = [
            Table(overall),
            self._supports(),
            self._beams(),
            self._parts(),
            self._loads(),
            self._entities(),
        ]
        return Summary(self._title("Plan"), [*(t for t in tables if t.rows), self._self_weight_note()])

    def _supports(self) -> Table:
        supports = self._plan.supports
        if len(supports) > _MOST_ROWS:
            counts = Counter(support.words for support in supports)
            rows = [[word, str(count), ""] for word, count in counts.items()]
        else:
            rows = [[support.name, support.words, _place(support, self._show)] for support in supports]
        rows += [
            [each.name, f"bearing {self._show(each.bearing, 'pressure')}", self._show(each.area.area, "area")]
            for each in self._plan.ground
        ]
        return Table(rows, title="Supports (all other edges are free)")

    def _beams(self) -> Table:
        rows = [
            (
                beam.name,
                *(self._show.point(end) for end in beam.ends),
                *(self._show(moment, "work") for moment in (beam.sagging, beam.hogging)),
            )
            for beam in self._plan.beams
        ]
        return Table(rows, ("", "from", "to", "sagging", "hogging"), "Beams")

    def _parts(self) -> Table:
        linked = any(part.links.ratio for part in self._plan.parts)
        rows = [
            (
                zone_name(part),
                self._show(part.region.area, "area"),
                self._show(part.thickness, "depth") if part.thickness else "-",
                steel_amount(part.bottom, self._show),
                steel_amount(part.top, self._show),
                *[self._show(part.links.ratio, "ratio", 3)] * linked,
            )
            for part in self._plan.parts
        ]
        return Table(
            rows, ("", "area", "thickness", "bottom (x / y)", "top (x / y)", *["links"] * linked), "Sections"
        )

    def _loads(self) -> Table:
        rows = [
            (
                load.name + ", self-weight" * load.self_weight + (f" ({load.case})" if load.case else ""),
                load_intensity(load, self._show),
                self._show(load.total, "force", 5),
                ("constant" if load.constant else "variable") + ", patterned" * load.moves,
            )
            for load in self._plan.loads
        ]
        rows += [
            (
                route.name + (f" ({route.case})" if route.case else ""),
                f"{len(route.wheels)} wheels",
                self._show(route.forces.sum(), "force", 5),
                "moves",
            )
            for route in self._plan.routes
        ]
        return Table(rows, ("", "intensity", "total", ""), "Loads")

    def _values(self) -> dict[str, Any]:
        entities = [
            {
                "layer": each.layer,
                "type": each.kind,
                "count": each.number,
                "used": each.used,
                "reason": each.words,
            }
            for each in self.entities
        ]
        keys = ("area", "outline", "supports", "beams", "ground", "loads")
        return {key: getattr(self, key) for key in keys} | {"entities": entities}


def _place(support: Support, show: Display) -> str:
    moment = support.restraint.moment
    kind: Kind = "work" if support.is_column() else "moment"
    limit = f", up to {show(moment, kind)}" if 0 < moment < math.inf else ""
    if support.is_column():
        return f"at {show.point((support.footprint or support.geometry).centroid.coords[0], 4)}{limit}"
    thick = f", {show(support.thickness, 'depth')} thick" if support.thickness else ""
    return f"{show(support.geometry.length, 'length')} long{thick}{limit}"


def zone_name(part: Part) -> str:
    """The zone that a part lies in."""
    return "slab" if part.zone is None else f"zone {part.zone}"


def steel_amount(face: Face, show: Display) -> str:
    """The steel of a face, as x / y where they differ."""
    kind: Kind = "moment" if any(face.moment) else "bar area"
    amounts = face.moment if any(face.moment) else face.area
    if not any(amounts):
        return "none"
    angles = " at " + " / ".join(f"{math.degrees(angle):.4g}°" for angle in face.angle)
    text = " / ".join(dict.fromkeys(show.number(amount, kind) for amount in amounts))
    return f"{text} {show.unit(kind)}{angles * (face.angle != SQUARE)}"


def load_intensity(load: PlacedLoad, show: Display) -> str:
    """A pressure, a force per length or a force."""
    return show(
        load.intensity, "pressure" if load.kind == "area" else "line load" if load.kind == "line" else "force"
    )
