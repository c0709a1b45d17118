"""The table of checks, and its one verdict."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.analyses.viewable import MappedResult
from fem_slab.analyses.worst.moving import placement, placement_words
from fem_slab.checks.brittle.findings import Finding
from fem_slab.checks.rows import Check
from fem_slab.checks.verdict import Verdict, doubts_in
from fem_slab.errors import InputError
from fem_slab.results import Summary, Table, draw
from fem_slab.slab.slab import Slab

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_OF_A_KIND = 3
# Under a code these fail the slab. The others only take away what its analysis relies on.
_BINDING = ("shear", "punching", "minimum-steel")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CheckResult(MappedResult):
    """Its slab and its fields are those of the combination that governs in bending.

    Examples:
        >>> import fem_slab as fs
        >>> fs.check("floor-panel", accuracy="10%").verdict
        'carries'
    """

    checks: tuple[Check, ...]
    """The most highly used first."""
    brittle_checks: tuple[Finding, ...]
    """Those of shear and punching, with their geometry."""
    _upper: float
    _sheared: Slab | None

    @property
    def utilisation(self) -> float:
        """The largest."""
        return self.checks[0].utilisation

    @property
    def verdict(self) -> str:
        """ "carries", "doubtful" or "fails"."""
        return self.judgement.outcome

    @property
    def governing(self) -> list[Check]:
        """The most highly used check of each kind."""
        return sorted(
            {each.kind: each for each in reversed(self.checks)}.values(), key=lambda each: -each.utilisation
        )

    @property
    def placement(self) -> dict[str, Any] | None:
        """As for `collapse`."""
        found = placement(self.slab)
        return found and found | {"shear": self._sheared and placement(self._sheared)}

    @property
    def judgement(self) -> Verdict:
        """The verdict, with a sentence that says why."""
        code, failed = self.slab.code, [each for each in self.governing if not each.passes]
        rules = f" {code.name}" if code else ""
        binding = [
            each
            for each in failed
            if (self._upper < 1 if each.kind == "bending" else code and each.kind in _BINDING)
        ]
        if binding:
            return Verdict("fails", f"The slab fails{rules}: {' and '.join(map(_in_words, binding))}.")
        if doubts := [
            *map(_in_words, failed),
            *([] if failed else doubts_in(self.warnings, self.slab.accept)),
        ]:
            return Verdict("doubtful", f"The slab is not shown to pass{rules}: {' and '.join(doubts)}.")
        scope = " in bending" * self.slab.given_by_moments + ", subject to the warnings" * bool(self.warnings)
        return Verdict("carries", f"The slab passes{rules}{scope}. At the most, {_in_words(self.checks[0])}.")

    @property
    def _shown(self) -> tuple[list[Check], list[str]]:
        """The few most highly used checks of each kind, and their combinations."""
        shown = [
            each
            for kind in self.governing
            for each in [row for row in self.checks if row.kind == kind.kind][:_MOST_OF_A_KIND]
        ]
        names = list(dict.fromkeys(each.combination for each in shown if each.combination))
        return shown, names

    def table(self) -> Table:
        """Demand, resistance, utilisation and clause."""
        shown, names = self._shown
        rows = [
            (
                f"{each.kind}, {each.place}",
                *[str(names.index(each.combination) + 1) if each.combination else ""] * (len(names) > 1),
                *each.amounts(self._show),
                each.used + ("" if each.passes else " !"),
                each.clause,
            )
            for each in shown
        ]
        return Table(
            rows, ("Check", *["loads"] * (len(names) > 1), "demand", "resistance", "utilisation", "clause")
        )

    def loading_items(self) -> list[Table | str]:
        """The combinations in the table, and the placements."""
        names = self._shown[1]
        rows = [
            (f"Loads {number}" if len(names) > 1 else "Loads", name) for number, name in enumerate(names, 1)
        ]
        rows += [
            (f"Worst in {mode}", words)
            for mode, slab in (("bending", self.slab), ("shear", self._sheared))
            if slab and (words := placement_words(slab))
        ]
        return [Table(rows)] if rows else []

    @property
    def code(self) -> str | None:
        """The design code's name."""
        return self.slab.code.name if self.slab.code else None

    def summary(self) -> Summary:
        unchecked = (
            "Shear and punching are not checked, since the slab is given by moments. "
            * self.slab.given_by_moments
        )
        weight = f"Self-weight is {'' if self.slab.includes_self_weight else 'not '}included."
        note = (
            "Bending sets the whole load against the whole load that is proven to be carried. "
            f"{unchecked}Deflection, cracking, anchorage and the supports are not checked. {weight}"
        )
        return Summary(
            self._title("Check"), [self.judgement.sentence, self.table(), *self.loading_items(), note]
        )

    def plot_shear(self, ax: "Axes | None" = None) -> "Axes":
        """The control perimeters and the critical sections, coloured by their utilisation."""
        if not self._sheared:
            raise InputError("A slab that is given by moments has no shear checks to draw. Give its bars.")
        return draw(
            "pictures.shear:draw_checks",
            self._sheared.plan,
            self.brittle_checks,
            self._title("Shear and punching"),
            ax,
        )

    def _findings(self) -> tuple[Finding, ...]:
        return self.brittle_checks

    def _caption(self) -> str:
        bending = next(each for each in self.checks if each.kind == "bending")
        return f"{self._title('Check')}: {self.verdict}\nutilisation {bending.used} in bending"

    def _values(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "utilisation": self.utilisation,
            "code": self.code,
            "checks": [each.values() for each in self.checks],
            "placement": self.placement,
        }


def _in_words(check: Check) -> str:
    return f"the utilisation is {check.used} in {check.kind.replace('-', ' ')} ({check.place})".replace(
        "is no limit", "has no limit"
    )
