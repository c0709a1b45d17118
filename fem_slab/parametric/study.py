"""One analysis on many slabs."""

from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fem_slab.arguments import public
from fem_slab.errors import BadValueError, InputError
from fem_slab.files.toml import parse_toml
from fem_slab.files.writing import FilePath
from fem_slab.parametric.cases import Analysis, Cases, Slabs
from fem_slab.parametric.paths import steps
from fem_slab.parametric.running import run_cases
from fem_slab.parametric.table import Rows
from fem_slab.progress import Progress
from fem_slab.slab.base import match_keys
from fem_slab.slab.case import case_file_text

if TYPE_CHECKING:
    import pandas


@public
def study(
    slab: Slabs,
    analysis: Analysis,
    *,
    vary: Mapping[str, Any] | None = None,
    cases: Any = None,
    options: Mapping[str, Any] | None = None,
    store: FilePath | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Progress = True,
) -> "pandas.DataFrame":
    """A table with one row for each case: its values, its results in SI, its warnings and its error.

    Parameters:
        slab: A slab or a case file, a list of them, or a function that makes a slab from the varied values.
        analysis: An analysis, its name, or any function of a slab that returns a result, a value or a
            dictionary of them.
        vary: Lists of values by name, of which every combination is a case. A name is a path in the slab,
            such as "bottom.ratio" or "loads[0].pressure", an option of the analysis, or "load_case".
        cases: Cases one by one: dictionaries, or the rows of a pandas table or of a .csv or .xlsx file.
        options: Options of the analysis, for every case.
        store: A file in which each case is saved as it ends. No later study with that store repeats it.
        workers: How many processes run the cases. The default is one for each core.
        executor: A `concurrent.futures` executor or a Dask client to run them instead.
        progress: Whether to show a bar in a terminal or a notebook, or a function that receives a line for
            each case.

    Returns:
        A pandas table. A case without an answer has its `status` and its `error`, and stops no other.

    Examples:
        >>> import fem_slab as fs
        >>> table = fs.study("floor-panel", "yield_line", vary={"thickness": ["160 mm", "200 mm"]}, workers=1)
        >>> table["thickness [m]"].tolist(), table["load_factor"].is_monotonic_increasing
        ([0.16, 0.2], True)
    """
    planned = Cases(slab, analysis, vary, cases, options)
    rows = Rows(len(planned), built_in=planned.is_built_in)
    run_cases(planned, rows.add, store=store, workers=workers, executor=executor, progress=progress)
    table = rows.table()
    table.attrs["display"] = planned.display
    return table


_RANGE_KEYS = {"from", "to", "count", "step"}


def read_study(case: FilePath, table: FilePath | None = None) -> dict[str, Any]:
    """The keywords for `study` that a case file gives, perhaps with another `table` of cases."""
    path = Path(case)
    document = {key.lower(): value for key, value in parse_toml(case_file_text(path)).items()}
    try:
        keys = match_keys(
            _table(document.get("study", {}), ""), ["analysis", "options", "vary", "case", "cases"]
        )
        vary, listed = _paths(_table(keys.get("vary", {}), "vary")), keys.get("case", [])
        cases = [_paths(_table(each, "case")) for each in (listed if isinstance(listed, list) else [listed])]
    except BadValueError as error:
        raise BadValueError(f"study.{error.key}".strip("."), error.value, error.reason) from None
    if not isinstance(keys.get("cases", ""), str):
        raise BadValueError("study.cases", keys["cases"], "expected the name of a .csv or .xlsx file")
    table = table or (Path(path.parent, keys["cases"].replace("\\", "/")) if "cases" in keys else None)
    if table and cases:
        raise InputError("it has both [[study.case]] and a file of cases; keep one.")
    if not (vary or cases or table):
        raise InputError(
            'there is nothing to vary. Add [study.vary], with lines such as thickness = ["0.4 m", "0.5 m"].'
        )

    def located(name: str, value: Any) -> Any:
        if steps(name) not in (("mesh",), ("drawing",)):
            return value
        if isinstance(value, list):
            return [located(name, each) for each in value]
        return Path(path.parent, value.replace("\\", "/")) if isinstance(value, str) else value

    vary, *cases = ({name: located(name, value) for name, value in each.items()} for each in (vary, *cases))
    return {
        "analysis": keys.get("analysis"),
        "vary": vary,
        "cases": table or cases or None,
        "options": keys.get("options"),
    }


def _table(value: Any, key: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise BadValueError(key, value, "expected a table")
    return value


def _paths(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads bottom.ratio without quotes as a table in a table; here it is one path again."""
    paths: dict[str, Any] = {}
    for key, value in table.items():
        is_inner = isinstance(value, Mapping) and value and not _RANGE_KEYS & {name.lower() for name in value}
        whole = isinstance(value, Mapping) and {name.lower() for name in value} == {"x", "y"}
        if is_inner and not (whole and not any(isinstance(each, list | Mapping) for each in value.values())):
            paths |= _paths(value, f"{prefix}{key}.")
        else:
            paths[prefix + key] = value
    return paths
