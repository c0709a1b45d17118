"""What lets a result with fields be seen in PyVista."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from fem_slab.analyses.profile import ProfileResult, profile
from fem_slab.analytic.yield_lines.work import Line
from fem_slab.checks.finding import Finding
from fem_slab.errors import InputError
from fem_slab.files.writing import FilePath
from fem_slab.models.fields import Fields
from fem_slab.results import Axes, Result, draw
from fem_slab.slab.slab import Slab
from fem_slab.structure import BeamHinge


@dataclass(frozen=True)
class Snapshot:
    """One stop of a view's slider. Its fields are unfolded only when it is shown."""

    caption: str
    fields: Callable[[], Fields]
    noun: str = "Trial"
    findings: Sequence[Finding] = ()
    hinges: Sequence[BeamHinge] = ()
    labels: Sequence[tuple[tuple[float, float], str]] = ()  # each at its place in the plan


@dataclass(frozen=True)
class Panel:
    """One map of a result, and what is said of it."""

    fields: Fields
    note: str = ""
    hinges: Sequence[BeamHinge] = ()


class HandLines(Protocol):
    """What a map needs of a result of `yield_line`."""

    @property
    def lines(self) -> tuple[Line, ...]: ...


class Viewable:
    """A base for any result that has a `slab`, and `fields` with a displacement."""

    slab: Slab
    fields: Fields

    def export(self, path: FilePath) -> None:
        """Write the fields to a .vtu file, which ParaView opens."""
        self.fields.export(path)

    def to_pyvista(self) -> Any:
        """The whole slab, undeformed, as a `pyvista.UnstructuredGrid` with every field by name, in SI."""
        return draw("pictures.view.grid:to_grid", self.fields)

    def view(
        self,
        *,
        field: str | None = None,
        layer: str = "all",
        clip: str | None = None,
        trial: int | None = None,
        yield_lines: HandLines | bool = True,
        shear: bool = False,
        screenshot: FilePath | None = None,
        plotter: Any = None,
    ) -> Any:
        """Show the deformed slab in a window or a notebook, or save it as a `screenshot`.

        `layer` is "all", "bottom", "core" or "top". `clip` is "x", "y" or a plane such as "y = 1.5 m".
        `trial` counts a design's trials from 1. `shear` lays the control perimeters and the critical sections
        on the slab, coloured by utilisation. Given a `plotter`, this draws on it and returns it unshown.
        """
        hand = self._hand() if yield_lines is True else yield_lines or None
        if shear and not self._findings():
            raise InputError(
                "This result has no shear checks to show. They come with collapse and design, for a slab "
                "that is given by bars."
            )
        own, *beside = self._panels(hand)
        snapshots = [
            *self._snapshots(),
            Snapshot(
                f"{self._caption()}\n{own.note}".strip(),
                lambda: own.fields,
                hinges=self._hinges(),
                labels=self._labels(),
                findings=self._findings() if shear else (),
            ),
        ]
        return draw("pictures.view.window:show",
            self.slab.plan_of_all_cases, snapshots, beside, hand.lines if hand else (),
            field=field, layer=layer, clip=clip, trial=trial, screenshot=screenshot, plotter=plotter,
        )  # fmt: skip

    def _snapshots(self) -> list[Snapshot]:
        """The trials that led to the result."""
        return []

    def _panels(self, hand: HandLines | None) -> list[Panel]:
        """The result's own map, and any that belongs beside it."""
        return [Panel(self.fields)]

    def _hand(self) -> HandLines | None:
        return None

    def _findings(self) -> Sequence[Finding]:
        """The checks of brittle shear."""
        return ()

    def _hinges(self) -> Sequence[BeamHinge]:
        """Those of the result's own mechanism."""
        return ()

    def _labels(self) -> Sequence[tuple[tuple[float, float], str]]:
        """What is written on the slab, and where."""
        return ()

    def _caption(self) -> str:
        return self.slab.name or ""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MappedResult(Result, Viewable):
    """A result with finite-element fields on the whole slab."""

    fields: Fields

    def plot(
        self,
        ax: Axes | None = None,
        *,
        yield_lines: HandLines | bool = True,
        field: str = "plastic_strain_increment",
    ) -> Axes:
        """The map of a field under a hand pattern.

        `yield_lines` is a result of `yield_line`, or False for none. True draws the pattern that the
        result was compared with, if there is one. Where shear does much of the work, a new figure of the
        plastic strain also shows the mechanism in bending alone.
        """
        hand = self._hand() if yield_lines is True else yield_lines or None
        noted = ax is None and field == "plastic_strain_increment"
        panels = self._panels(hand) if noted else [Panel(self.fields, hinges=self._hinges())]
        return draw(
            "pictures.strain_map:strain_maps",
            self.slab.plan,
            panels,
            field,
            hand.lines if hand else (),
            self._caption(),
            ax,
        )

    def profile(self, *, start: Any = None, end: Any = None) -> ProfileResult:
        """The deflection, its kinks and the plastic strain on a line from `start` to `end`, each (x, y).

        Without them the line runs along x or y, through the largest deflection.
        """
        return profile(self, self.fields, self._caption(), start, end)
