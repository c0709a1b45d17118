"""One analysis on many slabs."""

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from fem_slab.files.writing import FilePath
from fem_slab.parametric.cases import Analysis, Cases, Slabs
from fem_slab.parametric.running import run_cases
from fem_slab.parametric.table import Rows
from fem_slab.progress import Progress
from fem_slab.slab.slab import Slab

if TYPE_CHECKING:
    import pandas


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

    `slab` is a slab, a list of slabs, or a function that makes one from the varied values. `analysis` is
    an analysis, its name, or any function of a slab that returns a result, a value or a dictionary of them.

    `vary` maps names to lists of values, and every combination is a case. `cases` lists cases one by one,
    as dictionaries or as the rows of a pandas table. A name is a path in the slab, such as "bottom.ratio"
    or "loads[0].pressure", an option of the analysis, or "load_case". `options` go to every case.

    Each case is saved in the file `store` as it ends, and no later study with that store repeats it.
    The cases run on `workers` processes, by default one for each core, or on any `executor`.
    """
    planned = Cases(slab, analysis, vary, cases, options)
    rows = Rows(len(planned))
    run_cases(planned, rows.add, store=store, workers=workers, executor=executor, progress=progress)
    table = rows.table()
    table.attrs["display"] = slab.display if isinstance(slab, Slab) else "SI"
    return table
