"""Gathering rows, which end in any order, into one table that does not depend on that order."""

import sys
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any

from fem_slab.parametric.input_columns import split_heading
from fem_slab.parametric.outcome import Outcome

if TYPE_CHECKING:
    import pandas

CLOSING = ("status", "warning_codes", "warnings", "error")
# The main results of each kind of analysis, by a key that tells it from those before.
_MAIN = {
    "shear_reduction_factor": "area_with_margin.* ratio_with_margin.* moment_with_margin.* verdict "
    "remedy.links reduction_factor shear_reduction_factor governs",
    "utilisation": "verdict utilisation",
    "provided": "verdict provided least saving lower",
    "gap": "lower upper gap",
    "load_factor": "load_factor verdict proven failure.load_factor failure.mode lower upper enhancement",
    "crack_width": "verdict max_deflection initial_deflection crack_width",
    "max_deflection": "max_deflection centre.*",
    "yield_line_pressure": "provide.*",
}


class _Columns:
    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._cells: dict[str, list[Any]] = {}
        self._first: dict[str, tuple[int, int]] = {}

    def add(self, row: int, cells: dict[str, Any]) -> None:
        for place, (name, cell) in enumerate(cells.items()):
            if name not in self._cells:
                self._cells[name] = [None] * self._rows
            self._cells[name][row] = sys.intern(cell) if type(cell) is str else cell
            self._first[name] = min(self._first.get(name, (row, place)), (row, place))

    def ordered(self) -> dict[str, list[Any]]:
        """Without an empty column that only stands for a group of others, as where one case has no margin."""
        names = sorted(self._cells, key=self._first.__getitem__)

        def is_placeholder(name: str) -> bool:
            bare = split_heading(name)[0]
            has_parts = any(
                other != name and other.startswith((f"{bare}.", f"{bare}[", f"{bare} [")) for other in names
            )
            return has_parts and all(cell is None for cell in self._cells[name])

        return {name: self._cells[name] for name in names if not is_placeholder(name)}


class Rows:
    """The varied values, then the main results and the others, then how each case ended."""

    def __init__(self, rows: int, *, built_in: bool) -> None:
        self._built_in = built_in
        self._inputs, self._results, self._closing = (_Columns(rows) for _ in range(3))

    def add(self, row: int, cells: dict[str, Any], outcome: Outcome) -> None:
        """Fill in one row."""
        codes = ", ".join(dict.fromkeys(warning.code for warning in outcome.warnings))
        messages = " ".join(warning.message for warning in outcome.warnings)
        self._inputs.add(row, cells)
        self._results.add(row, outcome.cells)
        self._closing.add(
            row, dict(zip(CLOSING, (outcome.status, codes, messages, outcome.error), strict=True))
        )

    def table(self) -> "pandas.DataFrame":
        """`attrs["varied"]` lists the columns that name the cases, and `attrs["main"]` the main results."""
        import pandas

        inputs = {
            f"varied.{name}" if name in CLOSING else name: cells
            for name, cells in self._inputs.ordered().items()
        }
        results = {
            f"result.{name}" if name in inputs or name in CLOSING else name: cells
            for name, cells in self._results.ordered().items()
        }
        main = _main(list(results)) if self._built_in else list(results)
        columns = inputs | {name: results[name] for name in main} | results | self._closing.ordered()
        table = pandas.DataFrame({name: _typed(cells) for name, cells in columns.items()})
        table.attrs.update(varied=list(inputs), main=main)
        return table


def _main(columns: list[str]) -> list[str]:
    bare = {column: split_heading(column)[0] for column in columns}
    patterns = next((_MAIN[key] for key in _MAIN if key in bare.values()), "*")
    return [
        column for pattern in patterns.split() for column in columns if fnmatchcase(bare[column], pattern)
    ]


def _typed(cells: list[Any]) -> list[Any]:
    """A column with no value at all is one of missing numbers, so that arithmetic on it works."""
    return [float("nan")] * len(cells) if all(cell is None for cell in cells) else cells
