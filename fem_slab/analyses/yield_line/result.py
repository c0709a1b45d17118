"""A yield-line pattern with its work equation."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from fem_slab.analytic.yield_lines.giving import Yielding
from fem_slab.analytic.yield_lines.work import Line, Resultant, WorkEquation
from fem_slab.display import Display, rounded_up
from fem_slab.results import Result, Summary, Table, draw
from fem_slab.section.capacities import AMOUNTS, FACE_LABELS, ByFace, steel_amounts

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class YieldLineResult(Result):
    """An upper bound on the collapse load in bending, and the pattern that gives it.

    Examples:
        >>> import fem_slab as fs
        >>> sorted({line.sign for line in fs.yield_line("floor-panel").lines})
        ['hogging', 'sagging']
    """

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

    @property
    def loads(self) -> tuple[Resultant, ...]:
        """Each load on each rigid region, with its work."""
        return self.equation.resultants

    @property
    def yielding(self) -> tuple[Yielding, ...]:
        """The beams and supports that give way, with their work."""
        return self.equation.yielding

    def _given(self) -> dict[str, ByFace]:
        return steel_amounts(self.slab.plan.parts[0])

    def summary(self) -> Summary:
        """The load, the steel and the work equation."""
        rows = [("Load factor", f"{self.load_factor:.4g}, an upper bound: it errs on the unsafe side")]
        rows += self._pressure_row(self.load_factor)
        rows.append(("Pattern", self.name))
        if self.parameters:
            rows.append(
                ("Weakest at", ", ".join(f"{name} = {value:.4f}" for name, value in self.parameters.items()))
            )
        items = [Table(rows), *self._check(), *self._steel(), *self.work_tables(), self._self_weight_note()]
        return Summary(self._title("Yield lines"), items)

    def work_tables(self) -> list[Table | str]:
        """Both sides of the work equation, to check with a calculator."""
        return _work_tables(self.equation, self._show)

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
            items.append(_steel_table(self._given(), self.reduction_factor, self._show))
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
            "yielding": [asdict(each) for each in self.equation.yielding],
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
        return draw("pictures.yield_lines:draw_pattern", self, ax)


def _work_tables(equation: WorkEquation, show: Display) -> list[Table | str]:
    """The work in each line, the work of each load on each region, and their balance."""
    unit = 1 / show.value(1.0, "length")  # the largest deflection that is shown, in m

    def work(value: float, digits: int = 4) -> str:
        return show.number(unit * value, "work", digits)

    lines = [
        (
            f"{number} {line.sign}", show.point(line.start), show.point(line.end),
            show.number(line.length, "length"), f"{unit * line.rotation:.4g}",
            show.number(line.moment, "moment"), work(line.work),
        )
        for number, line in enumerate(equation.lines, 1)
    ]  # fmt: skip
    loads = [
        (
            each.load + ", constant" * each.constant, show.point(each.at), show.number(each.force, "force"),
            f"{each.deflection:.4g}", work(each.work),
        )
        for each in equation.resultants
    ]  # fmt: skip
    supports = [
        (
            f"{each.name}, {each.kind}" if each.kind.endswith("ing") else each.name, show.point(each.at),
            *(
                (show(each.resistance, "force"), show(unit * each.movement, "length"))
                if each.kind == "ground"
                else (show(each.resistance, "work"), f"{unit * each.movement:.4g}")
            ),
            work(each.work),
        )
        for each in equation.yielding
    ]  # fmt: skip
    inner, constant, variable = (
        work(each, 5) for each in (equation.internal_work, equation.constant_work, equation.variable_work)
    )
    resisted = f"({inner} − {constant})" if equation.constant_work else inner
    words = "(lines − constant loads) / variable loads" if equation.constant_work else "lines / loads"
    words = words.replace("lines", "resistance") if supports else words
    name, last = show.heading, show.heading("Work", "work")
    tables = [
        Table(
            lines,
            ("Line", "From", "To", name("Length", "length"), "Rotation", name("Moment", "moment"), last),
            f"Work in the lines, when the largest deflection is {show(unit, 'length')}",
        ),
        Table(
            supports,
            ("Beam or support", "At", "Resistance", "Movement", last),
            "Work in the beams and the supports",
        ),
        Table(
            loads,
            ("Load", "Centre", name("Force", "force"), name("Deflection", "length"), last),
            "Work of the loads, region by region",
        ),
    ]
    balance = f"Load factor = {words} = {resisted} / {variable} = {equation.load_factor:.4g}"
    return [*(table for table in tables if table.rows), balance]


def _steel_table(given: dict[str, ByFace], reduction_factor: float, show: Display) -> Table:
    """The given steel beside the required, which is rounded up."""
    columns = {
        show.heading(name, AMOUNTS[key]): [
            show.number(each / divisor, AMOUNTS[key], 4, rounding) for each in amounts
        ]
        for name, divisor, rounding in (("Given", 1, format), ("Required", reduction_factor, rounded_up))
        for key, amounts in given.items()
    }
    return Table(list(zip(FACE_LABELS, *columns.values(), strict=True)), header=("Steel", *columns))
