"""fem-slab study"""

import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import fem_slab as fs
from fem_slab.cli.common import (
    errors_in,
    flag,
    force_option,
    json_option,
    option,
    quiet_option,
    spare_inputs,
    wants_progress,
    warn,
)
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.files.writing import check_writable

if TYPE_CHECKING:
    import pandas

_MOST_ROWS = 40
_MOST_RESULTS = 5


@click.command("study")
@click.argument("case")
@option("--analysis", "NAME", "Run this in place of the case file's, such as design.")
@option("--cases", "FILE", "Take the cases from the rows of this .csv or .xlsx file.")
@option("--output", "FILE", "Save the whole table as .csv or .xlsx.")
@option("--store", "FILE", "Keep finished cases here. [CASE's name with .sqlite, beside the output]")
@flag("--no-store", "Run every case afresh, and save none.")
@click.option("--workers", type=click.IntRange(1), metavar="COUNT", help="Cases at a time. [one a core]")
@option("--load-case", "NAME", "Use the loads of this load case alone.")
@json_option
@force_option
@quiet_option
def command(case: str, output: str | None, load_case: str | None, as_json: bool, **options: Any) -> None:
    """How does the answer vary?

    CASE has a table [study.vary] with the values to try. Run it again after an interruption or an edit:
    finished cases are not repeated.
    """
    from fem_slab.parametric.spreadsheet import SUFFIXES
    from fem_slab.parametric.study import read_study

    slab = fs.read_case(case)
    folder = check_writable(output, SUFFIXES).parent if output is not None else Path()
    store = None if options["no_store"] else options["store"] or folder / f"{Path(case).stem}.sqlite"
    with errors_in(case):
        keys = read_study(case, options["cases"])
        spare_inputs(output, keys["cases"])
        keys["analysis"] = options["analysis"] or keys["analysis"] or "collapse"
        slab = slab.for_case(load_case) if load_case else slab
        table = fs.study(slab, **keys, store=store, workers=options["workers"], progress=wants_progress())
    if not (table["status"] == "ok").any():
        kind = InputError if (table["status"] == "bad input").all() else NoAnswerError
        raise kind(f"{case}: no case has an answer. The first says: {table['error'][0]}")
    warnings = _warnings(table)
    if as_json:
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        click.echo(json.dumps({"rows": rows, "warnings": warnings}, indent=2))
    else:
        click.echo(_text(table, f"Study: {slab.name}", output))
    for warning in warnings:
        warn(warning["message"])
    if output is not None:
        fs.write_table(table, output)


def _warnings(table: "pandas.DataFrame") -> list[dict[str, str]]:
    """One for the cases without an answer, and one for each kind of warning that the others have."""
    failed = table["error"][table["status"] != "ok"]
    messages = {}
    if len(failed):
        first = f"Row {failed.index[0]} says: {failed.iloc[0]}"
        messages["cases-failed"] = f"{len(failed):,} of {len(table):,} cases ended without an answer. {first}"
    codes = Counter(code for codes in table["warning_codes"] for code in codes.split(", ") if code)
    for code, count in codes.items():
        messages[code] = (
            f'{count:,} of {len(table):,} cases have the warning "{code}": see the column warnings.'
        )
    return [{"code": code, "message": message} for code, message in messages.items()]


def _text(table: "pandas.DataFrame", title: str, output: str | None) -> str:
    from fem_slab.parametric.display import display_of, shown, usual_unit, words
    from fem_slab.results import Summary, Table

    show = display_of(table)
    answered = [name for name in table.attrs["main"] if table[name].notna().any()]
    # Results that belong together, such as the steel of each face, share one heading.
    shared = words(answered[0]).rpartition(", ")[0] if answered else ""
    main = [name for name in answered if words(name).startswith(shared)][:_MOST_RESULTS]
    main += [name for name in ("remedy.links", "verdict") if name in answered and name not in main]
    columns = [*table.attrs["varied"], *main, "status", "warning_codes"]
    header = ["Row", *(words(name).removeprefix(f"{shared}, ") for name in columns[:-1]), "Warnings"]
    rows = [["", *(usual_unit(name, show)[1] for name in columns)]]
    for number, row in table[columns].head(_MOST_ROWS).astype(object).iterrows():
        rows.append([str(number), *(shown(name, cell, show) for name, cell in row.items())])
    part = f"These are {len(rows) - 1} of {len(table):,} rows and {len(columns)} of {table.shape[1]} columns."
    whole = f"The whole table is in {output}." if output else "Save the whole table with --output."
    return Summary(title, [Table(rows, header, shared), f"{part} {whole}"]).text()
