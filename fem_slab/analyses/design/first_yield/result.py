"""The result of a design by first yield."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from fem_slab.analyses.design.result import DesignResult
from fem_slab.analyses.viewable import HandLines, Panel
from fem_slab.results import Axes, draw
from fem_slab.sizing.trials import Trial


@dataclass(frozen=True, eq=False)
class FaceTrial(Trial):
    """A trial of one face. Its load factor is the least strength over stress in that face's layer."""

    _keys = f"{Trial._keys} face"

    face: str = ""


class FaceFactors(NamedTuple):
    """One face's own reductions, and its stresses once it is designed."""

    reduction_factor: float | None
    shear_reduction_factor: float | None
    largest_tension: float  # Pa
    shear_ratio: float  # the least


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FirstYieldResult(DesignResult):
    """The least steel with which no reinforced layer of the elastic solid yields.

    `reduction_factor` and `shear_reduction_factor` are the smaller of the two faces' own.
    """

    _measure: ClassVar[str] = "strength over stress"
    faces: dict[str, FaceFactors]
    """For each face that was reduced."""
    core_tension: float
    """The largest tension in the plain core, in Pa."""
    ratio_error: float
    elements: int
    """The bricks in the part of the slab that was analysed."""

    @property
    def error_estimate(self) -> float:
        """That of the ratios: their relative change from the mesh before, and at least 1 %."""
        return self.ratio_error

    def plot(
        self, ax: Axes | None = None, *, yield_lines: HandLines | bool = False, field: str | None = None
    ) -> Any:
        """Each face's tension and shear ratio, as a list of axes; or one `field`, on one axes."""
        if ax is None and field is None and not yield_lines:
            return draw("pictures.first_yield:draw_faces", self.slab.plan, self.fields, self._caption())
        hand = self._hand() if yield_lines is True else yield_lines or None
        return draw(
            "pictures.first_yield:draw_field",
            self.slab.plan,
            self.fields,
            field or "tension_over_strength",
            hand.lines if hand else (),
            self._caption(),
            ax,
        )

    def _named_trials(self) -> list[tuple[str, Trial]]:
        return [(f"{trial._values()['face']}, {name}", trial) for name, trial in super()._named_trials()]

    def _panels(self, hand: HandLines | None) -> list[Panel]:
        return [Panel(self.fields)]

    def _caption(self) -> str:
        return super()._caption().replace("the bending minimum", "the least steel by first yield")

    @property
    def first_yield(self) -> dict[str, Any]:
        faces = {face: each._asdict() for face, each in self.faces.items()}
        return {"faces": faces, "core_tension": self.core_tension, "elements": self.elements}
