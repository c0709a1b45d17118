"""A yield-line pattern with its work equation."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from fem_slab.analytic.yield_lines.work import Line, WorkEquation
from fem_slab.display import rounded_up
from fem_slab.results import Result, Summary, Table
from fem_slab.section.capacities import FACE_LABELS, ByFace, steel_amounts

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class YieldLineResult(Result):
    """An upper bound on the collapse load in bending, and the pattern that gives it."""

    method: Literal["closed form", "search", "given"]
    name: str
    """The pattern in a few words."""
    equation: WorkEquation
    lever_arm: float | None
    reduction_factor: float | None
    """The given steel over the required, or None where no amount is enough."""
    least_total_ratio: tuple[float, float] | None = None
    """The range of the least-steel formula, for both faces and both directions added up."""
    parameters: dict[str, float] = field(default_factory=dict)
    """The values at which a given pattern is weakest."""
    searched: "YieldLineResult | None" = None
    """Beside a given pattern, the weakest that the search finds."""
    lower: float | None = None
    """Beside a given pattern, the load factor that the slab is proven to carry."""

    @property
    def load_factor(self) -> float:
        """The factor on the variable loads, from the work equation of `lines`."""
        return self.equation.load_factor

    @property
    def lines(self) -> tuple[Line, ...]:
        """The yield lines, each with `start`, `end`, `sign`, `length`, `rotation`, `moment` and `work`."""
        return self.equation.lines

    @property
    def required(self) -> ByFace | None:
        """The given `ratio` or `moment`, scaled until the load factor is 1. Zones scale alike."""
        given = next(iter(self._given().values()))
        return given.times(1 / self.reduction_factor) if self.reduction_factor else None

    @property
    def excess(self) -> float | None:
        """The share by which a given pattern's load lies above the proven one."""
        return self.load_factor / self.lower - 1 if self.lower else None

    def _given(self) -> dict[str, ByFace]:
        return steel_amounts(self.slab, self.slab.plan.parts[0])

    def summary(self) -> Summary:
        """The load, the steel and the work equation."""
        rows = [("Load factor", f"{self.load_factor:.4g}, an upper bound: it errs on the unsafe side")]
        if pressures := self.slab.plan.uniform_pressure:
            rows.append(
                ("Collapse pressure", f"{(self.load_factor * pressures[0] + pressures[1]) / 1e3:.4g} kPa")
            )
        rows.append(("Pattern", self.name))
        if self.parameters:
            rows.append(
                ("Weakest at", ", ".join(f"{name} = {value:.4f}" for name, value in self.parameters.items()))
            )
        items = [Table(rows), *self._check(), *self._steel(), *self.work_tables(), self._self_weight_note()]
        return Summary(self._title("Yield lines"), items)

    def work_tables(self) -> list[Table | str]:
        """Both sides of the work equation, to check with a calculator."""
        return work_tables(self.equation)

    def _check(self) -> list[Table | str]:
        if self.searched is None:
            return []
        loads = {"The weakest pattern found": self.searched.load_factor, "Proven to be carried": self.lower}
        rows = [
            (label, f"{load:.4g}", f"{100 * (self.load_factor / load - 1):+.1f} %" if load > 0 else "")
            for label, load in loads.items()
            if load is not None
        ]
        note = ["The proven load takes its lever arm from the compression zone."] * (
            self.lever_arm is not None and self.lower is not None
        )
        return [Table(rows, header=("Compared with", "Load factor", "The given pattern")), *note]

    def _steel(self) -> list[Table | str]:
        items: list[Table | str] = []
        if self.reduction_factor:
            items.append(steel_table(self._given(), self.reduction_factor))
            if len(self.slab.plan.parts) > 1:
                times = rounded_up(1 / self.reduction_factor, ".4g")
                items.append(f"Every zone needs {times} times its given steel too.")
        if self.least_total_ratio:
            ratios = (f"{rounded_up(100 * ratio, '.3f')} %" for ratio in self.least_total_ratio)
            span = " to ".join(dict.fromkeys(ratios))
            items.append(
                f"With the best split between x and y, the least-steel formula gives {span} "
                "for both faces and both directions added up."
            )
        return items

    def _values(self) -> dict[str, Any]:
        values = {
            "load_factor": self.load_factor,
            "method": self.method,
            "lines": [asdict(line) for line in self.lines],
            "loads": [asdict(each) for each in self.equation.resultants],
            "required": self.required._asdict() if self.required else None,
            "reduction_factor": self.reduction_factor,
            "least_total_ratio": self.least_total_ratio,
        }
        if self.method == "given":
            searched = self.searched._values() if self.searched else None
            values |= {
                "parameters": self.parameters,
                "lower": self.lower,
                "excess": self.excess,
                "searched": searched,
            }
        return values

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The pattern over its deflection. A given pattern has the weakest found drawn with it."""
        from fem_slab.pictures.yield_lines import draw_pattern

        return draw_pattern(self, ax)


_SHOWN = {"moment": ("kN·m/m", 1e-3), "ratio": ("%", 100), "area": ("mm²/m", 1e6)}


def work_tables(equation: WorkEquation) -> list[Table | str]:
    """The work in each line, the work of each load on each region, and their balance."""
    lines = [
        (
            f"{number} {line.sign}",
            _place(line.start),
            _place(line.end),
            *_figures(line.length, line.rotation, line.moment / 1e3, line.work / 1e3),
        )
        for number, line in enumerate(equation.lines, 1)
    ]
    loads = [
        (
            each.load + ", constant" * each.constant,
            _place(each.at),
            *_figures(each.force / 1e3, each.deflection, each.work / 1e3),
        )
        for each in equation.resultants
    ]
    inner, constant, variable = _figures(
        equation.internal_work / 1e3, equation.constant_work / 1e3, equation.variable_work / 1e3, digits=5
    )
    resisted = f"({inner} − {constant})" if equation.constant_work else inner
    words = "(lines − constant loads) / variable loads" if equation.constant_work else "lines / loads"
    return [
        Table(
            lines,
            header=("Line", "From", "To", "Length, m", "Rotation", "Moment, kN·m/m", "Work, kN·m"),
            title="Work in the lines, when the largest deflection is 1 m",
        ),
        Table(
            loads,
            header=("Load", "Centre", "Force, kN", "Deflection, m", "Work, kN·m"),
            title="Work of the loads, region by region",
        ),
        f"Load factor = {words} = {resisted} / {variable} = {equation.load_factor:.4g}",
    ]


def steel_table(given: dict[str, ByFace], reduction_factor: float) -> Table:
    """The given steel beside the required, which is rounded up."""
    columns = {
        f"{heading}, {_SHOWN[key][0]}": _figures(*amounts.times(_SHOWN[key][1] / divisor), show=show)
        for heading, divisor, show in (("Given", 1, format), ("Required", reduction_factor, rounded_up))
        for key, amounts in given.items()
    }
    return Table(list(zip(FACE_LABELS, *columns.values(), strict=True)), header=("Steel", *columns))


def _figures(*values: float, digits: int = 4, show: Callable[[float, str], str] = format) -> list[str]:
    return [show(value, ".0f" if abs(value) >= 10**digits - 1 else f".{digits}g") for value in values]


def _place(point: tuple[float, float]) -> str:
    return "({:.3f}, {:.3f})".format(*(round(value, 3) + 0.0 for value in point))
