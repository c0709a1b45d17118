"""What is kept of one case: plain cells, its warnings, and how it ended."""

import traceback
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Any

import numpy as np

from fem_slab.cautions import Caution
from fem_slab.errors import InputError, SlabError, SolverError
from fem_slab.parametric.input_columns import heading
from fem_slab.results import Result
from fem_slab.slab.slab import Slab

_SHAPES = ("outline", "geometry", "supports", "wheels", "hinges", "yielding")
_CURVES = ("curve", "load_factors", "deflections", "plastic_shares")
_LONGEST_LIST = 4


@dataclass(frozen=True)
class Outcome:
    """`status` is "ok", "bad input", "no answer", "failed" or "killed"."""

    status: str
    cells: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[Caution, ...] = ()
    error: str = ""
    lasting: bool = True
    """False where the machine may be at fault and not the case, so that another run should try again."""
    result: Result | None = None
    """Kept only for pictures."""

    @classmethod
    def of_answer(cls, answer: Any, slab: Slab) -> "Outcome":
        """From a result, a single value, or a dictionary of values and results."""
        warnings = list(slab.plan_of_all_cases.warnings)
        cells = dict(_own_cells("", answer, warnings))
        return cls("ok", cells, tuple(dict.fromkeys(warnings)))

    @classmethod
    def of_error(cls, error: BaseException) -> "Outcome":
        """An error that nobody raised on purpose comes with the line that raised it."""
        if isinstance(error, SlabError):
            status = "bad input" if isinstance(error, InputError) else "no answer"
            return cls("failed" if isinstance(error, SolverError) else status, error=str(error))
        frames = traceback.extract_tb(error.__traceback__)[-1:]
        place = "".join(f" (in {frame.name}, line {frame.lineno})" for frame in frames)
        lasting = not isinstance(error, MemoryError | OSError | ImportError)
        return cls("failed", error=f"{type(error).__name__}: {error}{place}", lasting=lasting)


def _own_cells(name: str, value: Any, warnings: list[Caution]) -> Iterator[tuple[str, Any]]:
    """The cells of what a user's function returned, whose names may carry any unit."""
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    value = value._asdict() if hasattr(value, "_asdict") else value
    if isinstance(value, Result):
        warnings += value.warnings
        keys = {key: each for key, each in value.to_dict().items() if key != "warnings"}
        for key, cell in _result_cells("", keys):
            unit = None if isinstance(cell, str | bool) else result_unit(key, value.slab.given_by_moments)
            yield heading(_joined(name, key), unit or ""), cell
    elif isinstance(value, Mapping) or hasattr(value, "iloc"):
        for key, each in value.items():
            yield from _own_cells(_joined(name, str(key)), each, warnings)
    elif isinstance(value, list | tuple):
        for index, each in enumerate(value):
            yield from _own_cells(f"{name or 'value'}[{index}]", each, warnings)
    elif value is None or isinstance(value, str | int | float):
        yield name or "value", value
    else:
        raise InputError(
            f"The function returned a {type(value).__name__}{f' as {name}' if name else ''}, which does "
            "not fit in a table. Return a result, a number, a text, or a dictionary of those."
        )


def _result_cells(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The single values among a result's JSON keys. Lists of trials, lines and samples are left out."""
    if isinstance(value, dict):
        for key, each in value.items():
            if key not in _SHAPES + _CURVES:
                yield from _result_cells(_joined(name, key), each)
    elif not isinstance(value, list):
        yield name, value
    elif all(isinstance(each, int | float) for each in value):
        for index, each in enumerate(value if len(value) <= _LONGEST_LIST else ()):
            yield f"{name}[{index}]", each
    else:
        for each in value:
            for label in {"name", "zone"} & set(each if isinstance(each, dict) else ()):
                rest = {key: part for key, part in each.items() if key != label}
                yield from _result_cells(_joined(name, str(each[label])), rest)


def _joined(name: str, key: str) -> str:
    return f"{name}.{key}" if name else key


_FACTORS = "*load_factor *reduction_factor proven by_equation error_estimate"
_FACTORS += " elements mirrors imbalance *_share *_near_lines"
# The first pattern that fits decides. A ratio, a share and a factor have no unit.
_PATTERNS = [
    ("N*m", "reactions.*.m[xy]"),
    ("N", "reactions.* total_load loads.*.total"),
    ("m", "max_rise crack_width split.* panels.*.span panels.*.at*"),
    ("", "creep shrinkage panels.*.ratio envelope"),
    ("N*m/m", "design_moments.*"),
    ("m", "length*.* anchorage.* provide.* parameters.* extent*"),
    ("", "lower_by_case.* saving *.shear_ratio"),
    ("N*m/m", "edge_moments.*"),
    ("N*m", "column_moments.* beam_moments.* beams.*"),
    ("", "cases.* utilisation remedy.links"),
    ("m", "remedy.* placement.*.at*"),
    ("rad", "placement.*.heading"),
    ("m^2", "placement.*.area"),
    ("Pa", "ground.*.bearing"),
    ("", f"{_FACTORS} coefficient*.* ratio* least_total_ratio* lower upper gap excess residual* shares.*"),
    ("", "*poisson *tan_phi span_ratio panels difference enhancement zone"),
    ("m^2", "area"),
    ("m^2/m", "area*"),
    ("N*m/m", "moment* *_moment.* centre.m? sagging.* hogging.* twisting"),
    ("m", "*deflection deflection_* centre.w at[[]* averaging_length band *.thickness"),
    ("Pa", "*pressure pressure_* *_tension *.E *.cohesion *.fc *.ft"),
    ("kg/m^3", "*.density"),
    ("N/m", "shear_strength"),
    ("N*m", "stiffness.*"),
]
# These hold further keys of the same kinds.
_HOLDERS = ("collapse", "comparison", "check", "searched", "finite_elements", "first_yield", "own_face")


@lru_cache(maxsize=4096)
def result_unit(name: str, by_moments: bool) -> str | None:
    """The unit, which is "" for a pure number and None for a name that is not known."""
    head, _, rest = name.partition(".")
    if head in _HOLDERS and rest:
        return result_unit(rest, by_moments)
    if head == "zones":
        return result_unit(rest.partition(".")[2], by_moments)
    if head in ("required", "to_provide"):
        return "N*m/m" if by_moments else ""
    if head in ("least", "provided", "uniform", "given"):  # A layout's amounts in a zone, and its totals.
        return ("N*m/m" if by_moments else "m^2/m") if rest else "N*m^2" if by_moments else "m^3"
    fitting = (unit for unit, patterns in _PATTERNS for each in patterns.split() if fnmatchcase(name, each))
    return next(fitting, None)
