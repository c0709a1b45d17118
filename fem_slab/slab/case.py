"""Case files: the TOML form of a slab."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from importlib import resources
from pathlib import Path
from typing import Any

from fem_slab.arguments import public
from fem_slab.errors import ArgumentError, BadValueError, InputError
from fem_slab.files.text import decode, read_bytes
from fem_slab.files.toml import parse_toml, toml_text
from fem_slab.files.writing import FilePath, replacing
from fem_slab.slab.base import match_keys
from fem_slab.slab.loads import SelfWeight
from fem_slab.slab.slab import Slab
from fem_slab.slab.written import with_units
from fem_slab.structure import FACES

Case = Slab | FilePath
"""A slab, the path of its case file, or the name of a shipped example."""
VERSION = 1
"""The newest form of case file. A file that states none is of version 1, now and in every later release."""
MAX_MEGABYTES = 1
_PLAN_FILES = {".dxf": "drawing", ".dwg": "drawing"} | dict.fromkeys((".msh", ".inp", ".vtk", ".vtu"), "mesh")
TABLES = ["concrete", "steel", "stiffness", "ribs", "pattern", "code", "service", "project"]
LISTS = {"load": "loads", "opening": "openings", "column": "columns", "wall": "walls", "zone": "zones"}
LISTS |= {"beam": "beams", "ground": "ground", "vehicle": "vehicles"}
REINFORCEMENT_KEYS = [*FACES, "links", "other_face"]
SLAB_KEYS = [key for key in Slab.model_fields if key not in (*TABLES, *LISTS.values(), *REINFORCEMENT_KEYS)]


def examples(suffix: str = ".toml") -> dict[str, str]:
    """The text of each case file that ships with the package, by name, or of each drawing."""
    files = sorted(resources.files("fem_slab").joinpath("examples").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".toml"): file.read_text("utf-8")
        for file in files
        if file.name.endswith(suffix)
    }


@public
def read_case(case: FilePath) -> Slab:
    """The slab in a case file, or the shipped example of that name.

    Parameters:
        case: The path of a .toml file, or an example's name, such as "floor-panel".

    Examples:
        >>> import fem_slab as fs
        >>> fs.read_case("karst-cover").thickness
        0.5
    """
    if not isinstance(case, str | os.PathLike):
        raise ArgumentError(f"Expected a case file's path or an example's name, not {type(case).__name__}.")
    path = Path(case)
    try:
        return from_tables(parse_toml(case_file_text(path)), name=path.stem, folder=path.parent)
    except InputError as error:
        raise InputError(f"{case}: {error}") from None


def as_slab(case: Case) -> Slab:
    """The slab itself, or that of a case file or a shipped example."""
    if isinstance(case, str | os.PathLike):
        return read_case(case)
    if not isinstance(case, Slab):
        hint = " For the slab with its new steel, pass its designed_with_margin." * hasattr(
            case, "designed_with_margin"
        )
        raise ArgumentError(
            f"Expected a Slab, a case file's path or an example's name, not {type(case).__name__}.{hint}"
        )
    return case


def analysable(case: Case) -> Slab:
    """The same for an analysis. Raises InputError where the input is too ambiguous for a safe answer."""
    slab = as_slab(case)
    if refusals := slab.plan_of_all_cases.refusals:
        raise InputError(" ".join(refusal.message for refusal in refusals))
    return slab


def case_file_text(path: Path) -> str:
    """The text of a case file or a shipped example, as it was written."""
    if not os.path.isfile(path) and str(path).lower() in examples():  # noqa: PTH113
        return examples()[str(path).lower()]
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(f"no such file. The examples are {', '.join(examples())}.")
    if key := _PLAN_FILES.get(path.suffix.lower()):
        raise InputError(
            f'this is a {key}, not a case file. Name it in one: {key} = "{path.name}" under [slab].'
        )
    try:
        return decode(read_bytes(path, MAX_MEGABYTES))
    except InputError as error:
        raise InputError(f"{error}.") from None


def from_tables(document: Mapping[str, Any], *, name: str | None = None, folder: FilePath = ".") -> Slab:
    """The slab that a case file's tables describe. Its paths start from `folder`."""
    _check_version(next((value for key, value in document.items() if key.lower() == "version"), 1))
    tables = match_keys(document, ["version", "slab", "reinforcement", "study", *TABLES, *LISTS])
    tables.pop("version", None)
    tables.pop("study", None)  # It is for the study command alone.
    keys: dict[str, Any] = {"name": name} | _table(tables.pop("slab", {}), "slab", SLAB_KEYS)
    for key in ("mesh", "drawing"):
        if isinstance(keys.get(key), str):
            keys[key] = Path(folder, keys[key].replace("\\", "/"))
    keys |= _table(tables.pop("reinforcement", {}), "reinforcement", REINFORCEMENT_KEYS)
    for table, value in tables.items():
        keys[LISTS.get(table, table)] = [value] if table in LISTS and isinstance(value, Mapping) else value
    if isinstance(keys.get("zones"), list):
        keys["zones"] = [_zone(zone, f"zone[{index}]") for index, zone in enumerate(keys["zones"])]
    if "pattern" in keys:
        keys["pattern"] = _pattern(keys["pattern"])
    try:
        return Slab(**keys)
    except BadValueError as error:
        raise BadValueError(_file_key(error.key), error.value, error.reason) from None


def _check_version(version: Any) -> None:
    if not isinstance(version, int) or isinstance(version, bool) or version < 1:
        raise BadValueError("version", version, f"expected a whole number, such as {VERSION}")
    if version > VERSION:
        reason = f"this release of fem-slab reads case files up to version {VERSION}; install a newer one"
        raise BadValueError("version", version, reason)


def _table(value: Any, key: str, names: list[str]) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise BadValueError(key, value, "expected a table")
    try:
        return match_keys(value, names)
    except BadValueError as error:
        raise BadValueError(f"{key}.{error.key}", error.value, error.reason) from None


def _zone(value: Any, key: str) -> dict[str, Any]:
    zone = _table(value, key, ["outline", "thickness", "reinforcement"])
    faces = _table(zone.pop("reinforcement", {}), f"{key}.reinforcement", [*FACES, "links"])
    return zone | faces


def _pattern(value: Any) -> dict[str, Any]:
    pattern = _table(value, "pattern", ["parameters", "points", "region"])
    regions = pattern.pop("region", [])
    return pattern | {"regions": [regions] if isinstance(regions, Mapping) else regions}


def _file_key(key: str) -> str:
    """A Python key such as zones[0].top.area as the case file spells it."""
    head = re.split(r"[.\[]", key)[0]
    if head in SLAB_KEYS:
        return f"slab.{key}"
    if head == "pattern":
        return key.replace("pattern.regions", "pattern.region", 1)
    singular = {plural: table for table, plural in LISTS.items()}.get(head, head)
    if head == "beams":
        return singular + key[len(head) :]
    return re.sub(
        r"\b(bottom|top|links|other_face)\b", r"reinforcement.\1", singular + key[len(head) :], count=1
    )


def case_text(slab: Slab, *, folder: FilePath = ".") -> str:
    """The case file of a slab, as it would stand in `folder`."""

    def nest_faces(table: dict[str, Any]) -> dict[str, Any]:
        faces = {key: table.pop(key) for key in REINFORCEMENT_KEYS if key in table}
        return table | ({"reinforcement": faces} if faces else {})

    keys = nest_faces(slab.model_dump(exclude_defaults=True))
    keys["zones"] = [nest_faces(zone) for zone in keys.get("zones", ())]
    keys["loads"] = [
        load.model_dump(exclude_defaults=True) | {"self_weight": load.self_weight}
        if isinstance(load, SelfWeight)
        else load.model_dump(exclude_defaults=True)
        for load in slab.loads
    ]
    if "pattern" in keys:
        keys["pattern"]["region"] = keys["pattern"].pop("regions")
    for key in keys.keys() & {"mesh", "drawing"}:
        with suppress(ValueError):  # Windows has no relative path to another drive.
            keys[key] = Path(os.path.relpath(keys[key], Path(folder).resolve())).as_posix()
    document = {"version": VERSION, "slab": {key: keys.pop(key) for key in SLAB_KEYS if key in keys}}
    lists = {table: items for table, plural in LISTS.items() if (items := keys.pop(plural, None))}
    headed = {
        "slab",
        "reinforcement",
        "pattern.region",
        *TABLES,
        *LISTS,
        *(f"reinforcement.{face}" for face in FACES),
    }
    headed |= {f"zone.{name}" for name in headed if name.startswith("reinforcement")}
    return toml_text(with_units(document | keys | lists, slab.show), headed)


@public
def write_case(slab: Case, path: FilePath) -> None:
    """Save a slab as a case file, with units, that `read_case` turns back into the same slab.

    A file that is there already keeps its permissions and its links.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        path: The file to write.

    Examples:
        >>> import fem_slab as fs
        >>> slab = fs.read_case("floor-panel").replace(thickness="220 mm")
        >>> fs.write_case(slab, "thicker.toml")
        >>> fs.read_case("thicker.toml") == slab
        True
    """
    slab = as_slab(slab)
    with replacing(path) as draft:
        draft.write_text(case_text(slab, folder=Path(path).parent), "utf-8")
