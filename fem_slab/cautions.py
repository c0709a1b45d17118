"""Warnings. `warnings.csv` is their one table, from which the manual's list is made."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import NamedTuple


class Meaning(NamedTuple):
    """One row of the table."""

    topic: str
    safety: bool  # whether the result may be on the unsafe side for it
    meaning: str


@cache
def meanings() -> dict[str, Meaning]:
    """Every warning, by its code."""
    rows = csv.DictReader(
        resources.files("fem_slab").joinpath("warnings.csv").read_text("utf-8").splitlines()
    )
    return {row["code"]: Meaning(row["topic"], row["safety"] == "yes", row["meaning"]) for row in rows}


@dataclass(frozen=True)
class Caution:
    """One entry of a result's `warnings`: a stable code for programs and a message for people.

    Examples:
        >>> import fem_slab as fs
        >>> "bending-only" in [warning.code for warning in fs.bounds("karst-cover", gap="20%").warnings]
        True
    """

    code: str
    message: str
    load_factor: float | None = None
    """For a warning that names a weaker way to fail, the load factor of that way."""

    @property
    def bears_on_safety(self) -> bool:
        """Whether the result may be on the unsafe side for this reason."""
        return meanings()[self.code].safety

    def values(self) -> dict[str, str | float]:
        """For JSON."""
        weaker = {} if self.load_factor is None else {"load_factor": self.load_factor}
        return {"code": self.code, "message": self.message, **weaker}

    def __str__(self) -> str:
        return self.message
