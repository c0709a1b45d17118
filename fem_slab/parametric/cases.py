"""Turning the values of each case into a slab and the options of its analysis."""

import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import fem_slab
from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError, InputError, listing, suggestion
from fem_slab.parametric.case_table import read_cases
from fem_slab.parametric.grid import Grid
from fem_slab.parametric.input_columns import input_cells
from fem_slab.parametric.paths import changed, edited_keys, steps, value_at
from fem_slab.slab.case import Case, as_slab
from fem_slab.slab.slab import Slab

Slabs = Case | Sequence[Case] | Callable[..., Slab]
Analysis = str | Callable[..., Any]
LOAD_CASE = "load_case"
_ANALYSES = [
    "bounds", "check", "collapse", "cutoff", "design", "elastic", "layout", "load_deflection", "materials",
    "membrane", "plan", "service", "waffle", "yield_line",
]  # fmt: skip
_NESTED = ("loads[0].pressure", "concrete.fc", "steel.fy", "bottom.ratio", "bottom.moment", "bottom.cover")


@dataclass(frozen=True)
class Planned:
    """The cells that name a case, and either its slab and options or what kept them from being made."""

    cells: dict[str, Any]
    slab: Slab | Exception
    options: dict[str, Any]


class Cases:
    """Every case of a study. Names that fit nothing are refused here, before any case runs."""

    def __init__(
        self,
        slabs: Slabs,
        analysis: Analysis,
        vary: Mapping[str, Any] | None,
        cases: Any,
        options: Mapping[str, Any] | None,
    ) -> None:
        self.function = analysis if callable(analysis) else named_analysis(analysis)
        self.is_built_in = _is_built_in(self.function)
        self._builder = slabs if callable(slabs) else None
        self._slabs = [None] if callable(slabs) else _listed(slabs)
        self._named = not (callable(slabs) or isinstance(slabs, Slab | str | os.PathLike))
        self._accepted, self._accepts_any = _keywords(self.function, skip=1)
        if not isinstance(options, Mapping | None):
            raise BadValueError(
                "options", options, 'expected names with a value each, as in {"accuracy": "5%"}'
            )
        self._options = {self._option(name): value for name, value in (options or {}).items()}
        self._table = None
        if isinstance(cases, str | os.PathLike) or hasattr(cases, "columns"):
            self._table = read_cases(cases, self._objection)
        self._grid = Grid.of(vary, self._table.cases if self._table else cases, len(self._slabs))
        self._roles = {name: self._role(name) for name in self._grid.names}
        self._check_paths([name for name, role in self._roles.items() if role == "path"])

    @property
    def display(self) -> str:
        """The units that the slabs are shown in, if they agree."""
        return "US" if all(slab and slab.display == "US" for slab in self._slabs) else "SI"

    def __len__(self) -> int:
        return len(self._slabs) * len(self._grid)

    def __iter__(self) -> Iterator[Planned]:
        for number, base in enumerate(self._slabs):
            for row, values in enumerate(self._grid):
                blanks = self._blanks(row)
                given: dict[str, dict[str, Any]] = {"argument": {}, "path": {}, "option": {}}
                for name, value in values.items():
                    role = self._roles[name]
                    if name not in blanks:
                        given[role][self._option(name) if role == "option" else name] = value
                options, slab = self._options | given["option"], self._slab(base, given)
                cells: dict[str, Any] = {"slab": base.name or str(number)} if base and self._named else {}
                cells |= self._table.notes[self._listed(row)] if self._table else {}
                for name, value in values.items():
                    role = self._roles[name]
                    is_ours = role == "path" or (role == "option" and self.is_built_in)
                    used = self._kept(name, slab) if name in blanks else value
                    cells |= input_cells(name, used, known=is_ours)
                options.pop(LOAD_CASE, None)
                yield Planned(cells, slab, options)

    def warnings(self, row: int) -> tuple[Caution, ...]:
        """One for the empty cells of a case."""
        blanks = [name for name in self._blanks(row % len(self._grid)) if name.lower() != "name"]
        message = f"The table has no value for {listing(blanks)}, so the study's own was used."
        return (Caution("blank-cell", message),) if blanks else ()

    def _listed(self, row: int) -> int:
        return row * len(self._grid.listed) // len(self._grid)

    def _blanks(self, row: int) -> list[str]:
        case = self._table.cases[self._listed(row)] if self._table else {}
        return [name for name, value in case.items() if value is None]

    def _kept(self, name: str, slab: Slab | Exception) -> Any:
        """The value that stands in for an empty cell."""
        if self._roles[name] == "path":
            return value_at(slab, name) if isinstance(slab, Slab) else None
        return self._options.get(self._option(name)) if self._roles[name] == "option" else None

    def _slab(self, base: Slab | None, given: dict[str, dict[str, Any]]) -> Slab | Exception:
        load_case = (self._options | given["option"]).get(LOAD_CASE)
        try:
            slab = changed(base or self._build(given["argument"]), given["path"])
            return slab if load_case is None else slab.for_case(str(load_case))
        except Exception as error:
            return error

    def _objection(self, name: str) -> InputError | None:
        try:
            self._role(name)
        except InputError as error:
            return error
        return None

    def _build(self, arguments: dict[str, Any]) -> Slab:
        assert self._builder is not None
        slab = self._builder(**arguments)
        if not isinstance(slab, Slab):
            raise InputError(
                f"The function that makes the slabs returned a {type(slab).__name__}, not a Slab."
            )
        return slab

    def _option(self, name: str) -> str:
        spelled = name if name in self._accepted or self._accepts_any else str(name).lower().replace("-", "_")
        if spelled not in (*self._accepted, LOAD_CASE) and not self._accepts_any:
            hint = suggestion(spelled, [*self._accepted, LOAD_CASE])
            raise BadValueError(str(name), None, f"the analysis has no such option; {hint}")
        return spelled

    def _role(self, name: str) -> str:
        """Whether a name is an argument of the function that makes slabs, a path in them, or an option."""
        arguments, takes_any = _keywords(self._builder) if self._builder else ([], False)
        route = steps(name)
        options = [*self._accepted, LOAD_CASE]
        if name in arguments or (takes_any and len(route) == 1 and route[0] not in options):
            return "argument"
        if route[0] in Slab.model_fields:
            return "path"
        if len(route) == 1 and (self._accepts_any or {name, route[0]} & set(options)):
            return "option"
        hints = [path for path in _NESTED if path.endswith(f".{route[0]}")]
        known = [*arguments, *Slab.model_fields, *options]
        hint = f"did you mean {hints[0]}" if hints else suggestion(str(route[0]), known)
        raise BadValueError(name, None, f"neither a key of the slab nor an option of the analysis; {hint}")

    def _check_paths(self, paths: list[str]) -> None:
        routes = {path: tuple(str(step).lower() for step in steps(path)) for path in paths}
        for path, route in routes.items():
            if twins := [other for other in paths if other != path and routes[other] == route]:
                raise BadValueError(path, None, f"this is the same as {twins[0]}; spell it one way")
            # What lies inside a value that is itself varied is known only case by case.
            if any(route[:length] in routes.values() for length in range(len(route))):
                continue
            errors = []
            for slab in filter(None, self._slabs):
                try:
                    edited_keys(slab, {path: None})
                    break
                except InputError as error:
                    errors.append(error)
            if len(errors) == len(self._slabs):
                raise errors[0]


def named_analysis(name: Any) -> Callable[..., Any]:
    """The analysis that a command or a function of the package is called."""
    spelled = str(name).strip().lower().replace("-", "_")
    if spelled not in _ANALYSES:
        raise BadValueError("analysis", name, suggestion(spelled, _ANALYSES))
    function: Callable[..., Any] = getattr(fem_slab, spelled)
    return function


def _is_built_in(function: Callable[..., Any]) -> bool:
    return str(getattr(function, "__module__", "")).startswith("fem_slab.")


def _listed(slabs: Any) -> list[Any]:
    listed = [slabs] if isinstance(slabs, Slab | str) or not hasattr(slabs, "__iter__") else list(slabs)
    if not listed or not all(isinstance(slab, Slab | str | os.PathLike) for slab in listed):
        raise InputError("A study takes a Slab or a case file, a list of them, or a function that makes one.")
    return [as_slab(each) for each in listed]


def _keywords(function: Callable[..., Any], skip: int = 0) -> tuple[list[str], bool]:
    """The keywords that a function takes after its first `skip` values, and whether it takes any other."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[skip:]
    except ValueError:
        return [], True
    named = [each.name for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
    hidden = ("progress",) if _is_built_in(function) else ()
    return [name for name in named if name not in hidden], any(p.kind is p.VAR_KEYWORD for p in parameters)
