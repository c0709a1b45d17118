"""The work equation and the required steel, as tables to check with a calculator."""

from collections.abc import Callable

from fem_slab.analytic.yield_lines.work import WorkEquation
from fem_slab.results import Table, rounded_up
from fem_slab.section.capacities import QUARTET_LABELS, Quartet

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


def steel_table(given: dict[str, Quartet], reduction_factor: float) -> Table:
    """The given steel beside the required, which is rounded up."""
    columns = {
        f"{heading}, {_SHOWN[key][0]}": _figures(*amounts.times(_SHOWN[key][1] / divisor), show=show)
        for heading, divisor, show in (("Given", 1, format), ("Required", reduction_factor, rounded_up))
        for key, amounts in given.items()
    }
    return Table(list(zip(QUARTET_LABELS, *columns.values(), strict=True)), header=("Steel", *columns))


def _figures(*values: float, digits: int = 4, show: Callable[[float, str], str] = format) -> list[str]:
    return [show(value, ".0f" if abs(value) >= 10**digits - 1 else f".{digits}g") for value in values]


def _place(point: tuple[float, float]) -> str:
    return "({:.3f}, {:.3f})".format(*(round(value, 3) + 0.0 for value in point))
