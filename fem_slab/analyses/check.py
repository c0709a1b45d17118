"""Whether the slab passes, by how much, and under which clause."""

from dataclasses import dataclass

from fem_slab.analyses.assessed import AssessedResult
from fem_slab.analyses.inputs import arching_left_out
from fem_slab.analyses.methods import chosen_method
from fem_slab.arguments import callback, public
from fem_slab.assess.assessment import Assessment, as_checked
from fem_slab.assess.once import once
from fem_slab.assess.reactions import Reaction, reactions
from fem_slab.checks.finding import Finding
from fem_slab.checks.verdict import by_use, worst_of_each_kind
from fem_slab.mesh.triangulation import MAX_ELEMENTS
from fem_slab.progress import ProgressOption, silent
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.slab import Slab


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CheckResult(AssessedResult):
    """Its slab and its fields are those of the combination that governs in bending.

    Examples:
        >>> import fem_slab as fs
        >>> fs.check("floor-panel", accuracy="10%").verdict
        'carries'
    """

    _keys = "verdict utilisation code envelope placement checks reactions"

    checks: tuple[Finding, ...]
    """The most highly used first."""
    _permanent: tuple[str, ...]

    @property
    def utilisation(self) -> float:
        """The largest that is not waived, of those that could be judged."""
        return next(finding for finding in self.checks if not finding.waived).utilisation

    @once
    def reactions(self) -> dict[str, Reaction]:
        """By each support's name: its `permanent` and its `imposed` force and moments, without any factor."""
        return reactions(self._assessment.elastic(self.slab), self.slab, self._permanent)

    @property
    def governing(self) -> list[Finding]:
        """The most highly used check of each kind."""
        return worst_of_each_kind(self.checks)

    @property
    def code(self) -> str | None:
        """The design code's name."""
        return self.slab.code.name if self.slab.code else None

    def _answer(self) -> str:
        counted = [finding for finding in self.checks if not finding.waived]
        worst = next((finding for finding in counted if finding.binding and not finding.passes), counted[0])
        return f"{self.verdict}: utilisation {worst.used} in {worst.mode}"

    def _caption(self) -> str:
        return f"{self._title('Check')}\nthe mechanism at the plastic limit\n{self._answer()}"


@public
def check(
    slab: Case,
    *,
    accuracy: float | str | None = None,
    mesh_size: float | str | None = None,
    max_elements: int = MAX_ELEMENTS,
    progress: ProgressOption = silent,
) -> CheckResult:
    """Bending, shear, punching, equilibrium, least steel and ductility, each under its worst loads.

    With a `code` these are its clauses. Without, strengths and loads are used as given. Every load is
    multiplied, the constant ones too, and bending is judged on the proven lower bound.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        accuracy: The gap between the bounds at which the mesh stops refining, such as 0.02 or "2%", the
            default.
        mesh_size: A length, in m or such as "250 mm". One mesh of this size is then used, and not refined.
        max_elements: The number of elements at which refinement stops, with a warning.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `CheckResult`, whose `verdict` is "carries", "doubtful" or "fails".

    Examples:
        >>> import fem_slab as fs
        >>> loads = [fs.SelfWeight(), fs.Pressure("3 kPa", kind="imposed")]
        >>> slab = fs.read_case("floor-panel").replace(code="EN 1992", loads=loads)
        >>> result = fs.check(slab, accuracy="10%")
        >>> result.code, result.utilisation < 1
        ('EN 1992', True)
    """
    slab = analysable(slab)
    checked = as_checked(slab)
    method = chosen_method(checked, "plate", accuracy, mesh_size, max_elements)
    return check_of(slab, Assessment(checked, method, callback(progress)))


def check_of(slab: Slab, assessment: Assessment) -> CheckResult:
    """The result for a slab, from an assessment of it `as_checked`."""
    assessment = assessment.on_the_whole_load.judged
    case = assessment.governing
    findings = [*assessment.findings, *case.bending_alone()]
    return CheckResult(
        slab=case.slab,
        warnings=(*assessment.warnings, *(() if assessment.counts_arching else arching_left_out(slab))),
        fields=case.fields,
        checks=tuple(sorted(findings, key=by_use)),
        _assessment=assessment,
        _permanent=tuple(slab.permanent_loads),
    )
