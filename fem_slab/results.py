"""What every result can do: summarise itself for people and turn into JSON for programs."""

import json
import pkgutil
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.cautions import Caution
from fem_slab.records import Record, plain
from fem_slab.slab.slab import Slab

if TYPE_CHECKING:
    from matplotlib.axes import Axes
else:
    Axes = Any  # Matplotlib is loaded only when something is drawn.

_WIDTH = 100


def wrapped(text: str) -> str:
    """A paragraph for a terminal, in which no line ends before a per cent sign or round an equals sign."""
    glued = re.sub(r" (?=[%=])|(?<==) ", "\N{NO-BREAK SPACE}", text)
    return textwrap.fill(glued, _WIDTH, break_on_hyphens=False).replace("\N{NO-BREAK SPACE}", " ")


def draw(picture: str, *arguments: Any, **options: Any) -> Any:
    """Call the function that is named as "module:function", and load its library only then.

    Pictures import results. This is how a result draws itself without importing its picture.
    """
    return pkgutil.resolve_name(f"fem_slab.{picture}")(*arguments, **options)


@dataclass(frozen=True)
class Table:
    """Rows of text in engineering units. Without a header it is a list of labels and values."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    title: str = ""

    def text(self) -> str:
        """Aligned columns. Under a header, all but the first are flush right."""
        rows = [self.header, *self.rows] if self.header else self.rows
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pads = [str.ljust] + [str.rjust if self.header else str.ljust] * (len(widths) - 1)
        lines = [
            "  " + "   ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True))
            for row in rows
        ]
        return "\n".join(line.rstrip() for line in ([self.title] if self.title else []) + lines)


@dataclass(frozen=True)
class Summary:
    """A result as people read it: a title, then tables and paragraphs in order."""

    title: str
    items: Sequence[Table | str]
    details: Callable[[], Sequence[Table | str]] = tuple
    """Makes the further items, which are shown on request."""

    def text(self) -> str:
        """Plain text for a terminal."""
        items = [item.text() if isinstance(item, Table) else wrapped(item) for item in self.items]
        return "\n\n".join([self.title, *items])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Record):
    """The answer to one question about a slab. Its numbers are in SI.

    Every JSON key is also an attribute. Printing a result gives its summary and its warnings, and a notebook
    shows them with its picture.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.yield_line("karst-cover")
        >>> result.to_dict()["load_factor"] == result.load_factor
        True
    """

    slab: Slab
    warnings: tuple[Caution, ...] = ()

    def summary(self, *, details: bool = False) -> Summary:
        """The result in engineering units, without its warnings. `details` adds the working."""
        # A YieldLineResult is worded by reporting/summaries/yield_line.py, and so on.
        module = "_".join(re.findall("[A-Z][a-z]+", type(self).__name__)[:-1]).lower()
        brief: Summary = draw(f"reporting.summaries.{module}:summary", self)
        return Summary(brief.title, [*brief.items, *brief.details()]) if details else brief

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints: plain lists and numbers, in SI, with ratios as fractions."""
        return {**plain(self), "warnings": [warning.values() for warning in self.warnings]}

    def to_json(self) -> str:
        """The same as text."""
        return json.dumps(self.to_dict(), indent=2)

    def _title(self, question: str) -> str:
        return f"{question}: {self.slab.name}" if self.slab.name else question

    def __repr__(self) -> str:
        warnings = [wrapped(f"Warning: {warning}") for warning in self.warnings]
        return "\n\n".join([self.summary().text(), *warnings])

    def _repr_html_(self) -> str:
        return str(draw("reporting.blocks:notebook_html", self))
