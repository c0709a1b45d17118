"""Writing a table as CSV or Excel, in which no text can turn into a formula."""

import csv
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fem_slab.arguments import public
from fem_slab.files.writing import FilePath, replacing
from fem_slab.parametric.display import display_of, label, shown

if TYPE_CHECKING:
    import pandas

SUFFIXES = (".csv", ".xlsx")
WHOLE, FOR_PEOPLE = "Study", "Main results"
"""The sheet with the whole table, and the one that repeats a part of it in engineers' units and words."""
# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after those too.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@＝＋－＠])""")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_767


@public
def write_table(table: "pandas.DataFrame", path: FilePath) -> None:
    """Save a study's table as .csv or .xlsx, whole or not at all.

    A workbook opens on the inputs and the main results in engineers' units, beside a sheet with the whole
    table in SI. In CSV, which has no types, a text that a spreadsheet would run as a formula gets an
    apostrophe in front.

    Parameters:
        table: What `study` returned, or any other pandas table.
        path: The .csv or .xlsx file to write.

    Examples:
        >>> import fem_slab as fs
        >>> table = fs.study("floor-panel", "yield_line", vary={"thickness": ["160 mm", "200 mm"]}, workers=1)
        >>> fs.write_table(table, "study.xlsx")
    """
    with replacing(path, SUFFIXES) as draft:
        table = table.reset_index() if any(name is not None for name in table.index.names) else table
        (_write_csv if draft.suffix == ".csv" else _write_excel)(table, draft)


def _rows(table: "pandas.DataFrame") -> Iterator[list[Any]]:
    """The headings and the rows, as numbers, truth values, texts and None."""
    import pandas

    def plain(cell: Any) -> Any:
        if cell is None or cell is pandas.NA or (isinstance(cell, float) and math.isnan(cell)):
            return None
        cell = cell.item() if hasattr(cell, "item") else cell
        if isinstance(cell, int) or (isinstance(cell, float) and math.isfinite(cell)):
            return cell
        return _UNWRITABLE.sub("\ufffd", str(cell))

    yield [plain(str(name)) for name in table.columns]
    for row in table.itertuples(index=False, name=None):
        yield [plain(cell) for cell in row]


def _write_csv(table: "pandas.DataFrame", path: Path) -> None:
    # Without the byte-order mark, Excel reads the file in the system's code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(
            [_FORMULA_START.sub(r"\1'", cell) if isinstance(cell, str) else cell for cell in row]
            for row in _rows(table)
        )


def _write_excel(table: "pandas.DataFrame", path: Path) -> None:
    """Programs read the first sheet, which is the whole table. People open the second."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    whole, is_study = book.create_sheet(WHOLE), "main" in table.attrs
    whole.sheet_view.tabSelected = not is_study
    _fill(whole, _rows(table))
    if is_study:
        _fill(book.create_sheet(FOR_PEOPLE), _rows(_for_people(table)))
        book.active = 1
    book.save(path)


def _for_people(table: "pandas.DataFrame") -> "pandas.DataFrame":
    """The inputs and the main results, in their usual units and to four digits."""
    import pandas

    def rounded(column: str, cell: Any) -> Any:
        is_number = isinstance(cell, float) and math.isfinite(cell)
        return float(shown(column, cell, show).replace(",", "")) if is_number else cell

    show = display_of(table)
    wanted = (*table.attrs["varied"], *table.attrs["main"], "status", "warnings", "error")
    columns = [name for name in wanted if name in table]
    rows = [list(map(rounded, columns, row)) for row in table[columns].astype(object).to_numpy()]
    return pandas.DataFrame(rows, columns=[label(name, show) for name in columns], dtype=object)


def _fill(sheet: Any, rows: Iterator[list[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text(value: str, bold: bool) -> Any:
        cell = WriteOnlyCell(sheet, value[:_LONGEST_TEXT])
        cell.data_type = "s"
        cell.quotePrefix = True  # It stays text when somebody edits the cell, too.
        if bold:
            cell.font = Font(bold=True)
        return cell

    sheet.freeze_panes = "A2"
    for number, row in enumerate(rows):
        for column, name in enumerate(row if number == 0 else (), 1):
            sheet.column_dimensions[get_column_letter(column)].width = min(max(len(name) + 3, 12), 50)
        sheet.append([text(cell, number == 0) if isinstance(cell, str) and cell else cell for cell in row])
