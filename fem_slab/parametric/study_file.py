"""The [study] table of a case file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fem_slab.errors import BadValueError, InputError
from fem_slab.files.toml import parse_toml
from fem_slab.files.writing import FilePath
from fem_slab.parametric.paths import steps
from fem_slab.slab.base import match_keys
from fem_slab.slab.case import case_file_text

_RANGE_KEYS = {"from", "to", "count", "step"}


def read_study(case: FilePath) -> dict[str, Any]:
    """The keywords for `study` that a case file gives."""
    path = Path(case)
    document = {key.lower(): value for key, value in parse_toml(case_file_text(path)).items()}
    try:
        keys = match_keys(_table(document.get("study", {}), ""), ["analysis", "options", "vary", "case"])
        vary, listed = _paths(_table(keys.get("vary", {}), "vary")), keys.get("case", [])
        cases = [_paths(_table(each, "case")) for each in (listed if isinstance(listed, list) else [listed])]
    except BadValueError as error:
        raise BadValueError(f"study.{error.key}".strip("."), error.value, error.reason) from None
    if not vary and not cases:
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
        "cases": cases or None,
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
