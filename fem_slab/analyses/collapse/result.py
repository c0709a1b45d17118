"""The result of a collapse analysis."""

from dataclasses import dataclass
from typing import NamedTuple

from fem_slab.analyses.assessed import AssessedResult
from fem_slab.analyses.collapse.comparison import Comparison, work_near_lines
from fem_slab.analyses.collapse.frame import BeamAction, beam_actions
from fem_slab.analyses.viewable import HandLines, Panel
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.assess.assessment import Assessment, Failure
from fem_slab.assess.once import once
from fem_slab.cautions import Caution
from fem_slab.checks.two_codes import ShearCheck, shear_checks
from fem_slab.display import factor_text, rounded_down
from fem_slab.models.fields import Fields
from fem_slab.models.plate.reactions import ColumnMoment, column_moments
from fem_slab.structure import BeamHinge


class OwnFace(NamedTuple):
    """The plastic limit's upper and lower bound with each face's own bars."""

    load_factor: float
    lower: float | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CollapseResult(AssessedResult):
    """The load that a slab carries, and how it breaks. Factors multiply the loads that are not constant.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.collapse("floor-panel", accuracy="10%")
        >>> result.load_factor <= result.failure.load_factor <= result.upper
        True
    """

    _keys = """load_factor verdict failure lower upper error_estimate envelope bending_alone own_face
        load_case cases placement governs shear_share model elements mirrors reactions total_load imbalance
        column_moments beams shear_checks brittle_checks comparison"""

    load_factor: float
    """What the slab carries: the lowest of the proven lower bound, shear and punching."""
    comparison: Comparison | None
    _about_the_pattern: tuple[Caution, ...]

    @property
    def failure(self) -> Failure:
        """What is expected to break first: its `load_factor`, `mode`, `place` and `method`."""
        return self._assessment.failure

    @property
    def lower(self) -> float | None:
        """The plastic limit's proven lower bound; None for MITC7 and the solid, which prove nothing."""
        return self._assessment.lower

    @property
    def upper(self) -> float:
        """The plastic limit's upper bound, or the figure that MITC7 or the solid gives."""
        return self._assessment.governing.upper

    @property
    def error_estimate(self) -> float:
        """The share by which `upper` may be too high: `upper / lower − 1`, or else an estimate."""
        return self.upper / self.lower - 1 if self.lower else self._assessment.governing.refinement.error

    @once
    def own_face(self) -> OwnFace | None:
        """The two bounds without the other face's bars or arching; None for a slab given by moments."""
        if self.slab.given_by_moments:
            return None
        plate = self._assessment.plate
        if plate and plate.slab.counts_other_face:
            slab = plate.slab.replace(other_face=False)
            plate = Assessment(slab, plate.method, whole=plate.whole).if_it_stands()
        return OwnFace(plate.governing.upper, plate.lower) if plate else OwnFace(0.0, 0.0)

    @once
    def shear_checks(self) -> tuple[ShearCheck, ...]:
        """The same sections under GB 50010 and EN 1992-1-1, for comparison."""
        worst = self._assessment.worst_in_shear
        return tuple(shear_checks(worst.slab, worst.brittle.forces)) if worst else ()

    @property
    def load_case(self) -> str | None:
        """The load case or the combination that sets `load_factor`, if there is a choice or a code."""
        return self._assessment.limit.combination

    @property
    def cases(self) -> dict[str, float]:
        """The load factor that the slab carries under each."""
        factors: dict[str, float] = {}
        for finding in self._assessment.limits:
            if name := finding.combination:
                factors[name] = min(finding.carried, factors.get(name, finding.carried))
        return factors

    @property
    def model(self) -> str:
        """ "plate", "mitc7" or "solid"."""
        return self._assessment.method.model.name

    @property
    def governs(self) -> str:
        """ "bending" or "shear", whichever does most of the plastic work."""
        return self._assessment.governing.mode

    @property
    def shear_share(self) -> float:
        """The share of the plastic work that is done in shear."""
        return self._assessment.governing.refinement.last.shear_share

    @property
    def meshes(self) -> tuple[tuple[int, float], ...]:
        """The elements and the upper bound of each mesh, coarsest first."""
        states = self._assessment.governing.refinement.states
        return tuple((state.mesh.elements, state.load_factor) for state in states)

    @property
    def elements(self) -> int:
        """The number of elements in the part of the slab that was analysed."""
        return self.meshes[-1][0]

    @property
    def mirrors(self) -> int:
        """The planes of symmetry that were used. Each halves the part of the slab that was analysed."""
        return len(self._assessment.governing.refinement.symmetry.mirrors)

    @property
    def reactions(self) -> dict[str, float]:
        """The upward force at each support at the plastic limit, in N."""
        return self._assessment.governing.statics.reactions

    @property
    def total_load(self) -> float:
        """The whole load at the plastic limit, in N."""
        return self._assessment.governing.statics.load

    @property
    def imbalance(self) -> float:
        """The share of that load by which the reactions miss it."""
        return self._assessment.governing.statics.imbalance

    @once
    def column_moments(self) -> dict[str, ColumnMoment] | None:
        """Those of the lower bound, by each column's name; None for MITC7 and the solid."""
        proof = self._assessment.governing.proof
        return column_moments(proof) if proof else None

    @once
    def beams(self) -> tuple[BeamAction, ...]:
        """Each beam's largest moments at the plastic limit, its strengths and its hinges."""
        case = self._assessment.governing
        return beam_actions(case.proof, case.refinement.symmetry.origin) if case.proof else ()

    def _hand(self) -> YieldLineResult | None:
        return self.comparison.hand if self.comparison else None

    def _hinges(self) -> list[BeamHinge]:
        return [hinge for beam in self.beams for hinge in beam.hinges]

    def _answer(self) -> str:
        failure = self.failure
        how = "tips or sinks" if failure.mode == "lifting" else f"breaks in {failure.mode.replace('-', ' ')}"
        return f"carries {rounded_down(self.load_factor, '.4g')}; {how} at {factor_text(failure.load_factor)}"

    def _caption(self) -> str:
        lines = [self._title("Collapse"), self._answer()]
        if self.failure.load_factor < self.upper:
            lines.insert(
                1, f"the mechanism at the plastic limit of {factor_text(self.upper)}, which it never reaches"
            )
        return "\n".join(lines)

    def _panels(self, hand: HandLines | None) -> list[Panel]:
        def note(fields: Fields, lead: str) -> str:
            if hand is None:
                return lead
            share = work_near_lines(self.slab.plan, hand, fields)
            return f"{lead}\n{100 * share:.0f} % of the work follows the hand lines".strip()

        if not (thin := self._assessment.governing.without_shear):
            return [Panel(self.fields, note(self.fields, ""), self._hinges())]
        in_shear = f"Shear does {100 * self.shear_share:.0f} % of the work"
        in_bending = f"In bending alone, at a load factor of {thin.upper:.4g}"
        return [
            Panel(self.fields, note(self.fields, in_shear), self._hinges()),
            Panel(thin.fields, note(thin.fields, in_bending)),
        ]
