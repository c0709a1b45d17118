"""A study's cases from a table as people keep one: a .csv or .xlsx file, or a pandas table."""

import csv
import datetime
import io
import json
import math
import re
import zipfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from fem_slab.errors import BadValueError, InputError
from fem_slab.files.text import MEGABYTE, decode, read_bytes
from fem_slab.parametric.input_columns import is_text, quantity
from fem_slab.parametric.spreadsheet import FOR_PEOPLE, WHOLE
from fem_slab.parametric.table import CLOSING

Rows = list[list[Any]]
Objection = Callable[[str], InputError | None]
"""Why a name is no input of the study, if it is none."""

_MAX_MEGABYTES = 50
_TITLE_ROWS = 30
_HEADING = re.compile(r"(.*?)\s*[\[(]([^\[\]()]*[^\d\[\]()][^\[\]()]*)[\])]", re.DOTALL)
_LABEL = re.compile(
    r"(#|no|nr|id|row|index|number|ref|mark|slab|unnamed: \d+|(note|remark|comment).*)?\.?", re.IGNORECASE
)
_NUMBER = re.compile(r"([-+]?\d[\d.,]*|[-+]?[.,]\d+)([eE][-+]?\d+)?\s*(.*)", re.DOTALL)
_TOTAL = re.compile(r"((sub|grand )?totals?|sum|summe|average|合计|总计):?", re.IGNORECASE)
_GUARD = re.compile(r"""(?m)(^|[,;\t"])'(?=\s*[-=+@])""")  # which `write_table` puts before a formula
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class CaseTable(NamedTuple):
    """For each row its values, in which None is an empty cell, and its notes."""

    cases: list[dict[str, Any]]
    notes: list[dict[str, Any]]


def read_cases(table: Any, objection: Objection) -> CaseTable:
    """From a path or a pandas table."""
    if hasattr(table, "columns"):
        cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
        return _cases([str(name) for name in table.columns], cells, 0, "", objection)
    path = Path(table)
    try:
        if path.suffix.lower() not in (".csv", ".tsv", ".txt", ".xlsx", ".xlsm"):
            raise InputError("save the table as .csv or .xlsx")
        content = read_bytes(path, _MAX_MEGABYTES)
        is_workbook = path.suffix.lower().startswith(".xls")
        options = _sheets(content) if is_workbook else _splittings(decode(content))
        scores = {key: _header(rows, objection) for key, rows in options.items()}
        best = max(scores, key=lambda key: scores[key][0])
        if not scores[best][0]:
            raise InputError(
                "no row has a heading that the study knows, such as thickness or loads[0].pressure"
            )
        found = [key for key in scores if scores[key][0]]
        if is_workbook and len(found) > 1:
            raise InputError(f"the sheets {' and '.join(found)} all hold cases; keep one of them")
        rows, start = options[best], scores[best][1]
        headings = [str(name or "") for name in rows[start]]
        return _cases(headings, rows[start + 1 :], start + 2, best, objection)
    except (InputError, csv.Error) as error:
        raise BadValueError("cases", path.name, str(error).rstrip(".?")) from None


def _splittings(text: str) -> dict[str, Rows]:
    """The rows by each separator that the file may have."""
    text = _GUARD.sub(r"\1", text)
    marks = [mark for mark in ";\t" if mark in text]
    return {mark: list(csv.reader(io.StringIO(text), delimiter=mark)) for mark in (*marks, ",")}


def _sheets(content: bytes) -> dict[str, Rows]:
    from openpyxl import load_workbook

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > 4 * _MAX_MEGABYTES * MEGABYTE:
            raise InputError(f"unpacked, the workbook is larger than the limit of {4 * _MAX_MEGABYTES} MB")
        values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        formulas = load_workbook(io.BytesIO(content), read_only=True)
        found = {}
        for sheet in (each for each in values.worksheets if each.sheet_state == "visible"):
            for each in (sheet, formulas[sheet.title]):
                each.reset_dimensions()
            pairs = zip(sheet.iter_rows(), formulas[sheet.title].iter_rows(), strict=True)
            found[sheet.title] = [list(map(_workbook_value, *pair)) for pair in pairs]
    except InputError:
        raise
    except Exception:  # A damaged file raises nearly anything in a reader.
        raise InputError("this is not a whole .xlsx workbook; save it again") from None
    if WHOLE in found:  # A study's own workbook has the same cases twice.
        found.pop(FOR_PEOPLE, None)
    return found


def _workbook_value(cell: Any, written: Any) -> Any:
    if cell.value is None and written.data_type == "f" and cell.data_type != "str":
        raise InputError(
            f"the formula in cell {written.coordinate} has no saved value; open the workbook and save it"
        )
    if isinstance(cell.value, int | float) and re.search("[0#] ?%", cell.number_format):
        return f"{100 * cell.value:.12g}e0 %"
    return cell.value


def _split(heading: str) -> tuple[str, str]:
    """The name and the unit of "thickness [mm]" or "Thickness (mm)"."""
    match = _HEADING.fullmatch(heading := heading.strip())
    return (match[1], match[2].strip().strip("-")) if match else (heading, "")


def _header(rows: Rows, objection: Objection) -> tuple[int, int]:
    """How many inputs the likeliest row of headings names, and which row that is."""
    counts = [
        sum(isinstance(cell, str) and not objection(_split(cell)[0]) for cell in row[:1000])
        for row in rows[:_TITLE_ROWS]
    ]
    return max(counts, default=0), counts.index(max(counts)) if counts else 0


def _is_blank(cell: Any) -> bool:
    if isinstance(cell, float):
        return math.isnan(cell)
    return cell is None or not str(cell).strip()


def _cases(headings: list[str], rows: Rows, first: int, separator: str, objection: Objection) -> CaseTable:
    filled = {first + index: row for index, row in enumerate(rows) if not all(map(_is_blank, row))}
    if not filled:
        raise InputError("the table has no rows under its headings")
    for number, row in filled.items():
        if _TOTAL.fullmatch(str(next(cell for cell in row if not _is_blank(cell))).strip()):
            raise InputError(f"row {number} sums up the others, and is no case; delete it")
        if separator == "," and not all(map(_is_blank, row[len(headings) :])):
            raise InputError(
                f"row {number} has more cells than there are headings; a decimal comma needs ; between cells"
            )
    width = max(len(headings), *map(len, filled.values()))
    columns = [
        (heading, [row[index] if index < len(row) else None for row in filled.values()])
        for index, heading in enumerate(headings + [""] * (width - len(headings)))
    ]
    objections = [objection(_split(heading)[0]) for heading, _ in columns]
    if set(CLOSING) <= set(headings) and None in objections:
        # A study's own table has its notes, then its inputs, and then its results.
        start = objections.index(None)
        end = next(index for index in range(start, width) if objections[index] or headings[index] in CLOSING)
        columns, objections = columns[:end], objections[:end]
    inputs = [column for column, objected in zip(columns, objections, strict=True) if not objected]
    mark = _decimal_mark(
        (cell for heading, cells in inputs if not is_text(_split(heading)[0]) for cell in cells), separator
    )
    found = CaseTable([{} for _ in filled], [{} for _ in filled])
    for index, ((heading, cells), objected) in enumerate(zip(columns, objections, strict=True)):
        name, unit = _split(heading)
        if all(map(_is_blank, cells)) and objected:
            continue
        if objected and not _is_notes(heading, cells, objected):
            raise InputError(
                f"{str(objected).rstrip('.')}{'' if str(objected).endswith('?') else '.'} To carry the "
                "column along, begin its heading with Note."
            )
        if not objected and name in found.cases[0]:
            raise InputError(f"two columns are headed {name}; keep one")
        for number, cell, case, notes in zip(filled, cells, *found, strict=True):
            if objected:
                notes[heading.strip() or f"note {index + 1}"] = None if _is_blank(cell) else cell
                continue
            try:
                case[name] = _value(cell, name, unit, mark)
            except ValueError as error:
                raise InputError(f"row {number}, {heading}: {error}") from None
    return found


def _is_notes(heading: str, cells: list[Any], objected: InputError) -> bool:
    """A column of numbers, or one with nearly an input's name, is more likely a mistake."""
    if _LABEL.fullmatch(heading.strip()):
        return True
    values = [str(cell).replace(",", ".") for cell in cells if not _is_blank(cell)]
    numbers = [
        each
        for each in values
        if re.fullmatch(r"[-+.\d]+(e[-+]?\d+)?", each) or "@" in each or quantity("", each, False)
    ]
    return 2 * len(numbers) < len(values) and "did you mean" not in str(objected)


def _decimal_mark(cells: Iterable[Any], separator: str) -> str:
    """That which the numbers show, or else that which goes with the separator."""
    numbers = [
        match[1] for cell in cells if isinstance(cell, str) and (match := _NUMBER.fullmatch(cell.strip()))
    ]
    shown = {mark for each in numbers if not _THOUSANDS.fullmatch(each) for mark in ".," if mark in each}
    return "".join(sorted(shown)) or ("," if separator == ";" else ".")


def _value(cell: Any, name: str, unit: str, mark: str) -> Any:
    if _is_blank(cell):
        return None
    if isinstance(cell, datetime.date | datetime.time):
        raise ValueError(
            "this is a date, perhaps one that the spreadsheet made of a number; type the value again"
        )
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return f"{cell:g}" if is_text(name) else f"{cell!r} {unit}" if unit else cell
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    if is_text(name):
        return text
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    if not (match := _NUMBER.fullmatch(text)):
        return text
    digits, power, own = match[1], match[2] or "", match[3]
    marks = re.sub(r"[^.,]", "", digits)
    if len(marks) > 1 or (_THOUSANDS.fullmatch(digits) and marks != mark and not power):
        raise ValueError(
            f"in {digits}, a point or a comma may mark thousands or decimals; write it without thousands"
        )
    number = digits.replace(",", ".") + power
    if own or unit:
        return f"{number} {own or unit}"
    return int(number) if number.lstrip("+-").isdigit() else float(number)
