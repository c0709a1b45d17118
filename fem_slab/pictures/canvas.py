"""Making and saving figures."""

import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.font_manager import fontManager
from matplotlib.ticker import MaxNLocator

from fem_slab.display import Display
from fem_slab.errors import BadValueError, suggestion
from fem_slab.files.writing import FilePath, replacing

_CHINESE = {"Microsoft YaHei", "Noto Sans CJK JP", "Noto Sans CJK SC", "PingFang SC", "WenQuanYi Zen Hei"}


def axes(ax: Axes | None, size: tuple[float, float] = (8.0, 5.0)) -> Axes:
    """The given axes, or those of a new pyplot figure of this size in inches."""
    if ax is not None:
        return ax
    return pyplot.subplots(figsize=size, layout="constrained")[1]


def new_maps(title: str, rows: int, columns: int, size: tuple[float, float]) -> list[Axes]:
    """The axes of a new figure of several maps, row by row."""
    figure, grid = pyplot.subplots(rows, columns, figsize=size, layout="compressed")
    figure.suptitle(literal(title), wrap=True)
    return list(grid.flat)


def titled(ax: Axes, title: str) -> Axes:
    """Give the axes a title that stays within the figure."""
    ax.set_title(literal(title), fontsize=11, wrap=True)
    return ax


def colour_bar(ax: Axes, shading: Any, label: str, **options: Any) -> None:
    """A bar beside a map, as tall as the map itself."""
    ax.figure.colorbar(shading, cax=ax.inset_axes((1.02, 0.06, 0.025, 0.88)), label=label, **options)


def require_field(field: str, known: Collection[str]) -> None:
    """Refuse a field that a picture does not have."""
    if field not in known:
        raise BadValueError("field", field, suggestion(str(field), list(known)))


class _InUnits(MaxNLocator):
    def __init__(self, scale: float, bins: Any) -> None:
        super().__init__(bins, steps=[1, 2, 2.5, 5, 10])
        self.scale = scale

    def tick_values(self, vmin: float, vmax: float) -> Any:
        return np.divide(super().tick_values(self.scale * vmin, self.scale * vmax), self.scale)


def in_lengths(axis: Axis, name: str, show: Display, bins: Any = "auto") -> None:
    """Label an axis whose data are in m with the reader's unit. Survey coordinates are written in full."""
    scale = show.value(1.0, "length")
    axis.set_major_locator(_InUnits(scale, bins))
    axis.set_major_formatter(lambda at, _: f"{round(scale * at, 6) + 0:.12g}".replace("-", "−"))
    axis.set_label_text(show.label(name, "length"))


def legend_below(ax: Axes, columns: int, handles: Sequence[Any] | None = None) -> None:
    """A legend under the axis label."""
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.6}
    ax.legend(handles=handles or ax.get_legend_handles_labels()[0], ncols=columns, frameon=False, **place)


def literal(text: str) -> str:
    """A user's text, safe from being read as a formula."""
    return text.replace("$", r"\$")


@contextmanager
def lettering() -> Iterator[None]:
    """Fall back on an installed font for Chinese names. Without one they are boxes, which need no warning."""
    families = [*matplotlib.rcParams["font.family"], *sorted(_CHINESE & set(fontManager.get_font_names()))]
    with matplotlib.rc_context({"font.family": families}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def save_picture(plot: Callable[[], Any], path: FilePath) -> None:
    """Draw off screen with a result's `plot`, which returns one Axes or several, and save the figure."""
    matplotlib.use("agg")
    with lettering(), replacing(path) as draft:
        drawn = plot()
        figure = (drawn if isinstance(drawn, Axes) else next(iter(drawn))).get_figure(root=True)
        assert figure is not None
        figure.savefig(draft, dpi=130, bbox_inches="tight")
    pyplot.close(figure)
