"""What the results that are views of an assessment share."""

from dataclasses import dataclass
from typing import Any

from fem_slab.analyses.viewable import MappedResult
from fem_slab.assess.assessment import Assessment
from fem_slab.assess.placement import placement
from fem_slab.checks.finding import Finding
from fem_slab.errors import InputError
from fem_slab.results import Axes, draw


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AssessedResult(MappedResult):
    """A result with a verdict, and with checks of shear."""

    _assessment: Assessment

    @property
    def verdict(self) -> str:
        """ "carries", "doubtful" or "fails"."""
        return self._assessment.verdict.outcome

    @property
    def envelope(self) -> float | None:
        """The plastic limit's lower bound under every pattern at once; None if there is no such proof."""
        return self._assessment.envelope

    @property
    def bending_alone(self) -> bool:
        """Whether the plastic limit is the thin plate's, which leaves shear to the brittle checks."""
        return self._assessment.bending_alone

    @property
    def brittle_checks(self) -> tuple[Finding, ...]:
        """Every control perimeter and the critical sections, the first to break first."""
        return self._assessment.brittle_findings

    @property
    def placement(self) -> dict[str, Any] | None:
        """Where the `vehicles` stand and the `patterns` lie at their worst, and the same for `shear`."""
        in_bending = placement(self._assessment.governing.slab)
        in_shear = self._assessment.worst_in_shear
        return in_bending and in_bending | {"shear": in_shear and placement(in_shear.slab)}

    def plot_shear(self, ax: Axes | None = None) -> Axes:
        """The control perimeters and the critical sections in plan, coloured by their utilisation."""
        worst = self._assessment.worst_in_shear
        if worst is None:
            raise InputError("A slab that is given by moments has no shear checks to draw. Give its bars.")
        findings = sorted(self.brittle_checks, key=lambda finding: -finding.utilisation)
        title = f"{self._title('Shear and punching')}\n{self._answer()}"
        return draw("pictures.shear:draw_checks", worst.slab.plan, findings, title, ax)

    def _answer(self) -> str:
        """In one line, for a picture's title."""
        raise NotImplementedError

    def _findings(self) -> tuple[Finding, ...]:
        return self.brittle_checks
