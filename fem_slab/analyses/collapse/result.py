"""The result of a collapse analysis."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.analyses.collapse.comparison import NOTABLE_SHEAR, Comparison, InBending, work_near_lines
from fem_slab.analyses.collapse.first_failure import PLASTIC
from fem_slab.analyses.collapse.frame import BeamAction, ColumnMoment, frame_tables
from fem_slab.analyses.collapse.own_face import OwnFace
from fem_slab.analyses.inputs import section_name
from fem_slab.analyses.viewable import HandLines, MappedResult, Panel
from fem_slab.analyses.worst.moving import placement, placement_words
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.checks.brittle.failure import Failure
from fem_slab.checks.brittle.findings import Finding, findings_table
from fem_slab.checks.brittle.remedy import Remedy
from fem_slab.checks.shear import ShearCheck, checks_table
from fem_slab.checks.statics import Statics
from fem_slab.display import outward
from fem_slab.errors import InputError
from fem_slab.models.fields import Fields
from fem_slab.results import Summary, Table, draw
from fem_slab.section.capacities import OWN_BARS
from fem_slab.slab.slab import Slab
from fem_slab.structure import BeamHinge

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CollapseResult(MappedResult):
    """The load at which a slab collapses, and its mechanism.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.collapse("floor-panel", accuracy="10%")
        >>> result.failure.load_factor <= result.load_factor
        True
    """

    model: str
    failure: Failure
    """What breaks first: its `load_factor`, `mode`, `place` and `method`."""
    load_factor: float
    """What the loads that are not constant may be multiplied by: the proven plate's upper bound."""
    lower: float | None
    """The load factor that is proven to be carried; None for MITC7 and the solid, which prove nothing."""
    error_estimate: float
    """The share by which `load_factor` may be too high: `load_factor / lower − 1`, or else an estimate."""
    own_face: OwnFace | None
    """The same two factors with `other_face = false` and no arching; None for a slab given by moments."""
    shear_share: float
    """The share of the plastic work that is done in shear."""
    meshes: tuple[tuple[int, float], ...]
    """The elements and the load factor of each mesh, coarsest first."""
    mirrors: int
    """The planes of symmetry that were used. Each halves the part of the slab that was analysed."""
    statics: Statics
    column_moments: dict[str, ColumnMoment] | None
    """Those of the lower bound, by each column's name; None for MITC7 and the solid."""
    beams: tuple[BeamAction, ...]
    shear_checks: tuple[ShearCheck, ...]
    comparison: Comparison | None
    load_case: str | None
    """The load case or the combination that governs, if there is a choice or a code."""
    cases: dict[str, float]
    """The load factor of each."""
    _in_bending: InBending
    _sheared: Slab | None  # under the loading that is worst for brittle shear
    brittle_checks: tuple[Finding, ...]
    """Every control perimeter and the critical sections behind `failure`, the first to fail first."""
    remedy: Remedy | None = None
    """In a design that fails in shear or punching below its loads: what would help."""

    @property
    def placement(self) -> dict[str, Any] | None:
        """Where the `vehicles` stand and the `patterns` lie at their worst, and the same for `shear`."""
        found = placement(self.slab)
        return found and found | {"shear": self._sheared and placement(self._sheared)}

    def loading_items(self) -> list[Table | str]:
        """The summary's combinations and placements."""
        rows = [
            (name, f"{factor:.4g}" + ", governs" * (name == self.load_case))
            for name, factor in self.cases.items()
        ]
        places = [
            (f"Worst in {mode}", words)
            for mode, slab in (("bending", self.slab), ("shear", self._sheared))
            if slab and (words := placement_words(slab))
        ]
        tables = [
            Table(rows * (len(rows) > 1), title="The load factor of each case"),
            Table(places, title="Placement, by a search"),
        ]
        return [table for table in tables if table.rows]

    def plot_shear(self, ax: "Axes | None" = None) -> "Axes":
        """Those in plan, coloured by their utilisation under the loads as given."""
        if self.slab.given_by_moments:
            raise InputError("A slab that is given by moments has no shear checks to draw. Give its bars.")
        return draw(
            "pictures.shear:draw_checks",
            (self._sheared or self.slab).plan,
            self.brittle_checks,
            f"{self._title('Shear and punching')}\n{self.headline}",
            ax,
        )

    @property
    def headline(self) -> str:
        """What breaks first, in a sentence."""
        failure = self.failure
        how = failure.words if self._breaks or failure.method != PLASTIC else "as its supports give way"
        unchecked = "; shear is not checked" * self.slab.given_by_moments
        return f"It fails at a load factor of {failure.load_factor:.4g}, {how} ({failure.method}{unchecked})."

    @property
    def governs(self) -> str:
        """ "bending" or "shear", whichever does most of the plastic work."""
        return "shear" if self.shear_share > 0.5 else "bending"

    @property
    def elements(self) -> int:
        """The number of elements in the part of the slab that was analysed."""
        return self.meshes[-1][0]

    @property
    def reactions(self) -> dict[str, float]:
        """The upward force at each support at collapse, in N."""
        return self.statics.reactions

    @property
    def total_load(self) -> float:
        """The whole load at collapse, in N."""
        return self.statics.load

    @property
    def imbalance(self) -> float:
        """The share of that load by which the reactions miss it."""
        return self.statics.imbalance

    def summary(self) -> Summary:
        own = self.own_face if self.slab.counts_other_face else None
        beside = [Table(self._load_rows(*own), title=self._own_title())] if own else []
        return Summary(
            self._title("Collapse load"),
            [
                self.headline,
                Table(
                    [*self._load_rows(self.load_factor, self.lower), *self.accuracy_rows()],
                    title=f"The plastic limit, with {self.section}",
                ),
                *beside,
                *self.details(),
                self.statics.table(self._show),
                *frame_tables(self.column_moments or {}, self.beams, self._show),
                self._self_weight_note(),
            ],
        )

    @property
    def section(self) -> str:
        """The strength that `load_factor` counts, in words."""
        return section_name(self.slab) + " and arching" * any(
            each.code == "arching" for each in self.warnings
        )

    @property
    def _breaks(self) -> bool:
        return all(each.code != "unbroken" for each in self.warnings)

    def _own_title(self) -> str:
        plate = ", on the proven plate" * (self.slab.arches or self.model == "solid")
        return f"With {OWN_BARS}, as in hand design{plate}"

    def _load_rows(self, factor: float, lower: float | None) -> list[tuple[str, str]]:
        rows = [("Load factor", f"{factor:.4g}")]
        if lower is not None and factor:
            rows.append(("Proven bounds", outward(lower, factor)))
        return rows + self._pressure_row(factor) * bool(factor)

    def accuracy_rows(self) -> list[tuple[str, str]]:
        """The summary's rows on how the load was found."""
        part = ("the slab", "half of the slab", "a quarter of the slab")[self.mirrors]
        share = (
            f", with {100 * self.shear_share:.0f} % of the work in shear" if self.shear_share > 0.005 else ""
        )
        error = f"{100 * self.error_estimate:.2g} %"
        why = " (the proven plate cannot arch)" * (self.model == "mitc7" and self.slab.arches)
        return [
            ("Error estimate", f"{error}, on the unsafe side")
            if self.lower is None
            else ("Gap between the bounds", error if self.lower else "no load is proven"),
            (
                "Mechanism",
                f"{self.governs}{share}"
                if self._breaks
                else "the slab stays whole, and its supports give way",
            ),
            ("Model", f"{self.model}{why}, {self.elements:,} elements on {part}"),
        ]

    def details(self) -> list[Table | str]:
        """The summary's comparison with the hand method, and its screening."""
        compared = self.comparison.items() if self.comparison else []
        checks = [
            findings_table(self.brittle_checks, self._show),
            checks_table(self.shear_checks, self._show),
        ]
        return [*self.loading_items(), *compared, *(table for table in checks if table.rows)]

    def _values(self) -> dict[str, Any]:
        return {
            "failure": self.failure._asdict(),
            "load_factor": self.load_factor,
            "lower": self.lower,
            "load_case": self.load_case,
            "cases": self.cases,
            "placement": self.placement,
            "error_estimate": None if self.lower == 0 else self.error_estimate,
            "own_face": self.own_face and self.own_face._asdict(),
            "governs": self.governs,
            "shear_share": self.shear_share,
            "model": self.model,
            "elements": self.elements,
            "mirrors": self.mirrors,
            **self.statics.values(),
            "column_moments": self.column_moments
            and {name: each._asdict() for name, each in self.column_moments.items()},
            "beams": [each.values() for each in self.beams],
            "shear_checks": [check.values() for check in self.shear_checks],
            "brittle_checks": [check.values() for check in self.brittle_checks],
            "comparison": self.comparison and self.comparison.values(),
        }

    def _hand(self) -> YieldLineResult | None:
        return self.comparison.hand if self.comparison else None

    def _findings(self) -> tuple[Finding, ...]:
        return self.brittle_checks

    def _hinges(self) -> list[BeamHinge]:
        return [hinge for beam in self.beams for hinge in beam.hinges]

    def _caption(self) -> str:
        how = f"in {self.governs}" if self._breaks else "as its supports give way"
        return f"{self._title('Collapse')}\nload factor {self.load_factor:.4g}, {how}{self._sooner}"

    @property
    def _sooner(self) -> str:
        """A line for a picture of the plastic limit, if the slab breaks before that."""
        first = self.failure
        return f"\nit fails first in {first.mode}, at {first.load_factor:.3g}" * (
            first.load_factor < self.load_factor
        )

    def _panels(self, hand: HandLines | None) -> list[Panel]:
        def note(fields: Fields, lead: str) -> Panel:
            share = (
                f"{100 * work_near_lines(self.slab.plan, hand, fields):.0f} % of the work follows the hand "
                "lines"
                if hand
                else ""
            )
            hinges = self._hinges() if fields is self.fields else ()
            return Panel(fields, f"{lead}\n{share}".strip(), hinges)

        if self.shear_share < NOTABLE_SHEAR or not (bending := self._in_bending.fields):
            return [note(self.fields, "")]
        verb = "Shear governs, and does" if self.governs == "shear" else "Shear does"
        return [
            note(self.fields, f"{verb} {100 * self.shear_share:.0f} % of the work"),
            note(bending, f"In bending alone, at a load factor of {self._in_bending.load_factor:.4g}"),
        ]
