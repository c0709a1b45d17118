"""The finished cases of studies, in an SQLite file: one transaction for each, so a kill loses no other."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fem_slab.cautions import Caution
from fem_slab.errors import InputError
from fem_slab.files.writing import FilePath, check_writable
from fem_slab.parametric.outcome import Outcome

VERSION = 1
"""The newest form of store. Every later release must still open this one."""
_APPLICATION = int.from_bytes(b"slab")
_SETUP = f"""
BEGIN IMMEDIATE;
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
CREATE TABLE IF NOT EXISTS cases (key TEXT PRIMARY KEY, outcome TEXT NOT NULL);
COMMIT;
"""


class Store:
    """Outcomes as JSON, by the fingerprint of their input. Without a path it keeps nothing."""

    def __init__(self, path: FilePath | None) -> None:
        self._path = None if path is None else check_writable(path)
        self._file: sqlite3.Connection | None = None

    def __enter__(self) -> "Store":
        if self._path is not None:
            with self._plain_errors():
                self._open(self._path)
        return self

    def __exit__(self, *_: object) -> None:
        if self._file is not None:
            self._file.close()

    def get(self, key: str) -> Outcome | None:
        """The saved outcome, if there is one that can be read."""
        if self._file is None:
            return None
        with self._plain_errors():
            row = self._file.execute("SELECT outcome FROM cases WHERE key = ?", (key,)).fetchone()
        try:
            saved = json.loads(row[0])
            warnings = tuple(Caution(**warning) for warning in saved["warnings"])
            return Outcome(saved["status"], dict(saved["cells"]), warnings, saved["error"])
        except (TypeError, ValueError, KeyError):
            return None

    def put(self, key: str, outcome: Outcome) -> None:
        """Save an outcome, unless another run should try its case again."""
        if self._file is None or not outcome.lasting:
            return
        saved = {name: getattr(outcome, name) for name in ("status", "cells", "error")}
        saved["warnings"] = [warning.values() for warning in outcome.warnings]
        with self._plain_errors():
            self._file.execute("INSERT OR REPLACE INTO cases VALUES (?, ?)", (key, json.dumps(saved)))

    def _open(self, path: Path) -> None:
        # SQLite takes a file of one byte for an empty database, and would overwrite it.
        if path.is_file() and path.stat().st_size == 1:
            raise sqlite3.DatabaseError("file is not a database")
        self._file = file = sqlite3.connect(path.absolute(), timeout=60, isolation_level=None)
        application, version, tables = file.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if not (application or version or tables):
            file.executescript(_SETUP)
        elif application != _APPLICATION:
            raise sqlite3.DatabaseError("it belongs to another program")
        elif version > VERSION:
            raise sqlite3.DatabaseError(
                f"it is of version {version}, which needs a newer release of fem-slab; this one reads "
                f"up to version {VERSION}"
            )

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            self.__exit__()
            raise InputError(f"Cannot use the store {self._path}: {error}. Name another file.") from None
