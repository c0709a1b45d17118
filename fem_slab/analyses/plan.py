"""What was understood of a slab, to check before any analysis."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import shapely
from shapely.geometry import mapping

from fem_slab.errors import Caution, NoAnswerError
from fem_slab.results import Result, Summary, Table
from fem_slab.slab.slab import Slab
from fem_slab.structure.labels import load_intensity, steel_amount, zone_name
from fem_slab.structure.plan import Plan, Support
from fem_slab.structure.stability import require_held

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 12
_SUPPORTS = {
    "simple": "simple edge",
    "clamped": "clamped edge",
    "wall": "wall",
    "column": "column",
    "point": "point support",
}


def plan(slab: Slab) -> "PlanResult":
    """The slab's outline, supports, zones and loads as the analyses will take them, with every load case."""
    layout = slab.plan_of_all_cases
    warnings = list(layout.warnings)
    try:
        require_held(layout)
    except NoAnswerError as error:
        warnings.append(Caution("not-held", str(error)))
    return PlanResult(slab=slab, warnings=tuple(warnings))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PlanResult(Result):
    """A slab laid out."""

    @property
    def area(self) -> float:
        """The slab's area less its openings, in m²."""
        return float(self._plan.outline.area)

    @property
    def _plan(self) -> Plan:
        return self.slab.plan_of_all_cases

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """The plan with its supports, zones, loads and dimensions."""
        from fem_slab.pictures.plan_sheet import plan_sheet

        return plan_sheet(self._plan, self._title("Plan"), ax)

    def summary(self) -> Summary:
        x0, y0, x1, y1 = self._plan.outline.bounds
        holes = shapely.get_num_interior_rings(shapely.get_parts(self._plan.outline)).sum()
        overall = [("Overall size", f"{x1 - x0:.5g} m × {y1 - y0:.5g} m"), ("Area", f"{self.area:.5g} m²")]
        overall += [("Openings", str(holes))] if holes else []
        tables = [Table(overall), self._supports(), self._parts(), self._loads()]
        return Summary(self._title("Plan"), [*(t for t in tables if t.rows), self._self_weight_note()])

    def _supports(self) -> Table:
        supports = self._plan.supports
        if len(supports) > _MOST_ROWS:
            counts = Counter(_SUPPORTS[support.kind] for support in supports)
            rows = [[word, str(count)] for word, count in counts.items()]
        else:
            rows = [[support.name, _SUPPORTS[support.kind], _place(support)] for support in supports]
        return Table(rows, title="Supports (all other edges are free)")

    def _parts(self) -> Table:
        rows = [
            (
                zone_name(part),
                f"{part.region.area:.4g} m²",
                f"{1e3 * part.thickness:.4g} mm" if part.thickness else "-",
                steel_amount(part.bottom),
                steel_amount(part.top),
            )
            for part in self._plan.parts
        ]
        return Table(rows, ("", "area", "thickness", "bottom (x / y)", "top (x / y)"), "Sections")

    def _loads(self) -> Table:
        rows = [
            (
                load.name + ", self-weight" * load.self_weight + (f" ({load.case})" if load.case else ""),
                load_intensity(load),
                f"{load.total / 1e3:,.5g} kN",
                "constant" if load.constant else "factored",
            )
            for load in self._plan.loads
        ]
        return Table(rows, ("", "intensity", "total", ""), "Loads")

    def _values(self) -> dict[str, Any]:
        return {
            "area": self.area,
            "outline": mapping(self._plan.outline),
            "supports": [
                {"name": s.name, "kind": s.kind, "geometry": mapping(s.footprint or s.geometry)}
                for s in self._plan.supports
            ],
            "loads": [
                {
                    "name": load.name,
                    "total": load.total,
                    "constant": load.constant,
                    "case": load.case,
                    "geometry": mapping(load.geometry),
                }
                for load in self._plan.loads
            ],
        }


def _place(support: Support) -> str:
    if support.kind in ("column", "point"):
        centre = (support.footprint or support.geometry).centroid
        return f"at ({round(centre.x, 4) + 0:.12g}, {round(centre.y, 4) + 0:.12g})"
    return f"{support.geometry.length:.4g} m long"
