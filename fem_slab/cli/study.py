"""fem-slab study"""

import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fem_slab.cli.common import force_option, quiet_option, spare_inputs, wants_progress
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.files.writing import check_writable

if TYPE_CHECKING:
    import pandas

_MOST_ROWS = 40
_MOST_RESULTS = 5


@click.command("study")
@click.argument("case")
@click.option("--analysis", metavar="NAME", help="Run this in place of the case file's, such as design.")
@click.option("--cases", metavar="FILE", help="Take the cases from the rows of this .csv or .xlsx file.")
@click.option("--output", metavar="FILE", help="Save the whole table as .csv or .xlsx.")
@click.option(
    "--store", metavar="FILE", help="Keep finished cases here. [CASE's name with .sqlite, beside the output]"
)
@click.option("--no-store", is_flag=True, help="Run every case afresh, and save none.")
@click.option(
    "--workers", type=click.IntRange(1), metavar="COUNT", help="Cases at a time. [one for each core]"
)
@click.option("--load-case", metavar="NAME", help="Use the loads of this load case alone.")
@click.option("--json", "as_json", is_flag=True, help="Print the table as one JSON object, in SI.")
@force_option
@quiet_option
def command(
    case: str,
    analysis: str | None,
    cases: str | None,
    output: str | None,
    store: str | None,
    no_store: bool,
    workers: int | None,
    load_case: str | None,
    as_json: bool,
) -> None:
    """How does the answer vary?

    CASE has a table [study.vary] with the values to try. Run it again after an interruption or an edit:
    finished cases are not repeated.
    """
    from fem_slab.parametric.spreadsheet import SUFFIXES, write_table
    from fem_slab.parametric.study import read_study, study
    from fem_slab.slab.case import read_case

    slab = read_case(case)
    folder = check_writable(output, SUFFIXES).parent if output is not None else Path()
    try:
        keys = read_study(case, cases)
        spare_inputs(output, keys["cases"])
        keys["analysis"] = analysis or keys["analysis"] or "collapse"
        table = study(
            slab.for_case(load_case) if load_case else slab,
            **keys,
            store=None if no_store else store or folder / f"{Path(case).stem}.sqlite",
            workers=workers,
            progress=wants_progress(),
        )
    except InputError as error:
        raise InputError(f"{case}: {error}") from None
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
        click.echo(f"\n{click.style('Warning:', fg='yellow', bold=True)} {warning['message']}", err=True)
    if output is not None:
        write_table(table, output)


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

    show, main = display_of(table), [name for name in table.attrs["main"] if table[name].notna().any()]
    # Results that belong together, such as the steel of each face, share one heading.
    shared, comma, _ = words(main[0]).partition(", ") if main else ("", "", "")
    main = [name for name in main if not comma or words(name).startswith(shared + comma)][:_MOST_RESULTS]
    main += [name for name in ("remedy.links", "verdict") if name in table.attrs["main"] and name not in main]
    columns = [*table.attrs["varied"], *main, "status", "warning_codes"]
    header = [
        "Row",
        *(words(name).removeprefix(shared + comma if comma else "") for name in columns[:-1]),
        "Warnings",
    ]
    rows = [["", *(usual_unit(name, show)[1] for name in columns)]]
    for number, row in table[columns].head(_MOST_ROWS).astype(object).iterrows():
        rows.append([str(number), *(shown(name, cell, show) for name, cell in row.items())])
    part = f"These are {len(rows) - 1} of {len(table):,} rows and {len(columns)} of {table.shape[1]} columns."
    whole = f"The whole table is in {output}." if output else "Save the whole table with --output."
    return Summary(title, [Table(rows, header, shared * bool(comma)), f"{part} {whole}"]).text()
