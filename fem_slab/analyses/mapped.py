"""What the results that hold a collapse mechanism share: its map, and its export."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.analyses.viewable import Panel, Viewable
from fem_slab.files.writing import FilePath
from fem_slab.models.fields import Fields
from fem_slab.results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fem_slab.analyses.profile import ProfileResult
    from fem_slab.analyses.yield_line.result import YieldLineResult


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MappedResult(Result, Viewable):
    """A result with finite-element fields on the whole slab."""

    fields: Fields

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        yield_lines: "YieldLineResult | bool" = True,
        field: str = "plastic_strain_increment",
    ) -> "Axes":
        """The map of a field under a hand pattern.

        `yield_lines` is a result of `yield_line`, or False for none. True draws the pattern that the
        result was compared with, if there is one. Where shear does much of the work, a new figure of the
        plastic strain also shows the mechanism in bending alone.
        """
        from fem_slab.pictures.strain_map import strain_maps

        hand = self._hand() if yield_lines is True else yield_lines or None
        noted = ax is None and field == "plastic_strain_increment"
        panels = self._panels(hand) if noted else [Panel(self.fields)]
        return strain_maps(self.slab.plan, panels, field, hand.lines if hand else (), self._caption(), ax)

    def export(self, path: FilePath) -> None:
        """Write the fields to a .vtu file, which ParaView opens."""
        self.fields.export(path)

    def profile(self, *, start: Any = None, end: Any = None) -> "ProfileResult":
        """The deflection, its kinks and the plastic strain on a line from `start` to `end`, each (x, y).

        Without them the line runs along x or y, through the largest deflection.
        """
        from fem_slab.analyses.profile import profile

        return profile(self, self.fields, self._caption(), start, end)
