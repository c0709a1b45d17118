"""The result of a design."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.trials import Trial
from fem_slab.analyses.viewable import HandLines, MappedResult, Panel, Snapshot
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.checks.brittle.findings import Finding
from fem_slab.checks.brittle.remedy import Remedy
from fem_slab.display import Rounding, outward, rounded_up
from fem_slab.results import Summary, Table
from fem_slab.section.capacities import AMOUNTS, FACE_LABELS, OWN_BARS, ByFace, steel_amounts
from fem_slab.slab.slab import Slab
from fem_slab.structure import BeamHinge, Face

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LeastSteel:
    """Amounts are for the slab outside its zones, whose steel is scaled alike."""

    reduction_factor: float | None
    """Ft, the given steel over the least; None if the slab needs none."""
    designed: Slab
    designed_with_margin: Slab | None
    """The slab to build: its lower bound is 1 or, where none is proven, it covers the error estimate."""

    @property
    def ratio(self) -> ByFace | None:
        """The least bar area over the whole thickness; None for a slab that is given by moments."""
        return amounts(self.designed).get("ratio")

    @property
    def area(self) -> ByFace | None:
        """The least bar area, in m²/m."""
        return amounts(self.designed).get("area")

    @property
    def moment(self) -> ByFace | None:
        """The least plastic moments of a slab that is given by them, in N·m/m."""
        return amounts(self.designed).get("moment")

    @property
    def ratio_with_margin(self) -> ByFace | None:
        """The ratio to provide."""
        return amounts(self.designed_with_margin).get("ratio")

    @property
    def area_with_margin(self) -> ByFace | None:
        """The bar area to provide, in m²/m."""
        return amounts(self.designed_with_margin).get("area")

    @property
    def moment_with_margin(self) -> ByFace | None:
        """The plastic moments to provide, in N·m/m."""
        return amounts(self.designed_with_margin).get("moment")

    @property
    def zones(self) -> list[dict[str, Any]]:
        """Each zone's number as `zone`, and its amounts under the same names as the slab's."""
        return [{"zone": zone, **self._steel(zone)} for zone in self._places if zone is not None]

    @property
    def _places(self) -> list[int | None]:
        return list(dict.fromkeys(part.zone for part in self.designed.plan_of_all_cases.parts))

    def _steel_values(self) -> dict[str, Any]:
        return {"reduction_factor": self.reduction_factor, **self._steel(None), "zones": self.zones}

    def _steel(self, zone: int | None) -> dict[str, Any]:
        least, provide = amounts(self.designed, zone), amounts(self.designed_with_margin, zone)
        steel: dict[str, Any] = {key: values._asdict() for key, values in least.items()}
        return steel | {f"{key}_with_margin": provide[key]._asdict() if provide else None for key in least}


def amounts(slab: Slab | None, zone: int | None = None) -> dict[str, ByFace]:
    """The steel of a zone, or the slab's own even if zones cover all of it."""
    if slab is None:
        return {}
    if zone is not None:
        return steel_amounts(next(part for part in slab.plan_of_all_cases.parts if part.zone == zone))
    bottom, top = (bars.face(slab.thickness) if bars else Face() for bars in (slab.bottom, slab.top))
    return steel_amounts(
        replace(slab.plan_of_all_cases.parts[0], thickness=slab.thickness, bottom=bottom, top=top)
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DesignResult(MappedResult, LeastSteel):
    """The least steel, and how it was found.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.design("karst-cover", accuracy="10%")
        >>> result.area_with_margin.bottom_x > result.area.bottom_x
        True
    """

    _measure: ClassVar[str] = "load factor"
    shear_reduction_factor: float | None
    """Fs; None if the slab still stands at 100, or is given by moments."""
    governs: str
    """The reduction that asks for more steel: "tension" or "shear"."""
    by_tension: dict[str, float]
    by_shear: dict[str, float]
    """For each face, the share of its given steel that each reduction leaves."""
    trials: tuple[Trial, ...]
    shear_trials: tuple[Trial, ...]
    collapse: CollapseResult
    """The collapse of the designed slab."""
    own_face: LeastSteel | None = None
    """The steel with `other_face = false`; None for a slab that is given by moments, or if none is enough."""

    @property
    def error_estimate(self) -> float:
        """That of the designed slab's load factor."""
        return self.collapse.error_estimate

    @property
    def remedy(self) -> Remedy | None:
        """Where the designed slab fails in shear or punching below its loads: what would help."""
        return self.collapse.remedy

    @property
    def load_case(self) -> str | None:
        """The load case or the combination that governs, if there is a choice or a code."""
        return self.collapse.load_case

    @property
    def first_yield(self) -> dict[str, Any] | None:
        """For that criterion: its `faces`, `core_tension` in Pa and `elements`."""
        return None

    @property
    def ratio_by_tension(self) -> ByFace | None:
        """The ratio that the tension reduction alone asks for."""
        return None if self.slab.given_by_moments else self._share(self.by_tension)

    @property
    def ratio_by_shear(self) -> ByFace | None:
        """The ratio that the shear reduction alone asks for."""
        return None if self.slab.given_by_moments else self._share(self.by_shear)

    @property
    def ratio_by_hand(self) -> ByFace | None:
        """The ratio that the hand method asks for, if the design was compared with it."""
        return None if self.slab.given_by_moments else self._by_hand

    @property
    def moment_by_tension(self) -> ByFace | None:
        """The moment that the tension reduction alone asks for, in N·m/m."""
        return self._share(self.by_tension) if self.slab.given_by_moments else None

    @property
    def moment_by_shear(self) -> ByFace | None:
        """The moment that the shear reduction alone asks for, in N·m/m."""
        return self._share(self.by_shear) if self.slab.given_by_moments else None

    @property
    def moment_by_hand(self) -> ByFace | None:
        """The moment that the hand method asks for, in N·m/m, if the design was compared with it."""
        return self._by_hand if self.slab.given_by_moments else None

    @property
    def _by_hand(self) -> ByFace | None:
        return hand.required if (hand := self._hand()) else None

    def plot_shear(self, ax: "Axes | None" = None) -> "Axes":
        """The control perimeters and critical sections of the designed slab."""
        return self.collapse.plot_shear(ax)

    def summary(self) -> Summary:
        factors = [
            ("Tension reduction Ft", f"{self.reduction_factor:.4g}" if self.reduction_factor else "unlimited")
        ]
        if not self.slab.given_by_moments:
            shear = f"{self.shear_reduction_factor:.3g}" if self.shear_reduction_factor else "above 100"
            ratios = self._share(self.by_shear)
            bottom, top = (self._text("ratio", each) for each in (ratios.bottom_x, ratios.top_x))
            needs = f"{bottom} at the bottom and {top} at the top, in x" if any(ratios) else "no steel"
            factors.append(("Shear reduction Fs", f"{shear}; for shear the slab needs {needs}"))
        lower, upper = self.collapse.lower, self.collapse.load_factor
        factors += [
            ("Governs", f"the {self.governs} reduction"),
            (
                "Designed load factor",
                f"{upper:#.4g}" + (f", proven from {outward(lower, upper)}" if lower else ""),
            ),
        ]
        reason = "covers the error estimate" if lower is None else "is proven to carry the load"
        reason += ", and meets the code's least steel" * bool(
            self.slab.code and not self.slab.given_by_moments
        )
        beams = " The beams stay as they are given." * bool(self.slab.beams)
        return Summary(
            self._title("Least steel"),
            [
                *[f"With the least steel, i{self.collapse.headline[1:]}"] * (not self.slab.given_by_moments),
                *(table for zone in self._places for table in self._tables(zone)),
                f"Provide the steel with margin, which {reason}.{beams} {self._self_weight_note()}",
                Table(
                    [*factors, *self.collapse.accuracy_rows()],
                    title=f"The least steel, with {self.collapse.section}",
                ),
                *self._least_steel_formula(),
                *self.collapse.details(),
            ],
        )

    def trials_table(self) -> Table:
        """Every trial, in order."""
        rows = [
            (name, f"{trial.factor:.4g}", f"{trial.elements:,}", f"{trial.load_factor:.4g}", trial.outcome)
            for name, trial in self._named_trials()
        ]
        return Table(rows, ("Reduction", "factor", "elements", self._measure, "outcome"))

    def _named_trials(self) -> list[tuple[str, Trial]]:
        return [*(("Ft", trial) for trial in self.trials), *(("Fs", trial) for trial in self.shear_trials)]

    def _least_steel_formula(self) -> list[str]:
        hand = self._hand()
        if not (hand and hand.least_total_ratio and self.ratio):
            return []
        low, high = (100 * ratio for ratio in hand.least_total_ratio)
        return [
            f"Added up over both faces and directions the least steel is {100 * sum(self.ratio):.3f} %. "
            f"The hand formula, which takes {OWN_BARS} and picks the best split between x and y, "
            f"gives {low:.3f} % to {high:.3f} %."
        ]

    def _share(self, scales: dict[str, float]) -> ByFace:
        """The given ratio or moment, with each face's multiplied."""
        given = next(iter(amounts(self.slab).values()))
        return ByFace(*given.times(scales["bottom"])[:2], *given.times(scales["top"])[2:])

    def _tables(self, zone: int | None) -> Iterator[Table]:
        """One for each section. The hand method's steel stands with that of each face's own bars."""
        by_hand = self._by_hand if zone is None else None
        if self.slab.given_by_moments or not self.slab.counts_other_face:
            yield self._table(self, zone, f"With {self.collapse.section}", by_hand)
            return
        yield self._table(self, zone, f"With {self.collapse.section}")
        if self.own_face:
            yield self._table(self.own_face, zone, f"With {OWN_BARS}, as in hand design", by_hand)

    def _table(self, steel: LeastSteel, zone: int | None, title: str, by_hand: ByFace | None = None) -> Table:
        key, given = next(iter(amounts(self.slab, zone).items()))
        columns = [("least", key, amounts(steel.designed, zone)[key])]
        columns += [("with margin", *each) for each in amounts(steel.designed_with_margin, zone).items()]
        columns += [("by hand", key, by_hand)] if by_hand else []
        cells = [[self._text(kind, value) for value in values] for _, kind, values in columns]
        as_given = [self._text(key, value, format) for value in given]
        header = ["Steel" if zone is None else f"Zone {zone}", "given", *(name for name, _, _ in columns)]
        return Table(list(zip(FACE_LABELS, as_given, *cells, strict=True)), header, title)

    def _values(self) -> dict[str, Any]:
        key = next(iter(amounts(self.slab)))
        return {
            **self._steel_values(),
            "shear_reduction_factor": self.shear_reduction_factor,
            "governs": self.governs,
            f"{key}_by_tension": self._share(self.by_tension)._asdict(),
            f"{key}_by_shear": self._share(self.by_shear)._asdict(),
            f"{key}_by_hand": self._by_hand and self._by_hand._asdict(),
            "own_face": self.own_face and self.own_face._steel_values(),
            "error_estimate": self.error_estimate if math.isfinite(self.error_estimate) else None,
            "trials": [trial.values() for trial in self.trials],
            "shear_trials": [trial.values() for trial in self.shear_trials],
            "collapse": self.collapse._values(),
            "load_case": self.load_case,
            "remedy": self.remedy and self.remedy.values(),
            "first_yield": self.first_yield,
        }

    def _hand(self) -> YieldLineResult | None:
        return self.collapse._hand()

    def _findings(self) -> tuple[Finding, ...]:
        return self.collapse.brittle_checks

    def _hinges(self) -> list[BeamHinge]:
        return self.collapse._hinges()

    def _panels(self, hand: HandLines | None) -> list[Panel]:
        return self.collapse._panels(hand)

    def _snapshots(self) -> list[Snapshot]:
        return [
            Snapshot(
                f"{self._title('Trial')}\n{name} = {trial.factor:.4g}: {self._measure} "
                f"{trial.load_factor:.4g}, {trial.outcome}",
                partial(getattr, trial, "fields"),
            )
            for name, trial in self._named_trials()
        ]

    def _caption(self) -> str:
        key, least = next(iter(amounts(self.designed).items()))
        bottom, top = (
            " and ".join(dict.fromkeys(self._text(key, value) for value in face))
            for face in (least[:2], least[2:])
        )
        mode = "; breaks in shear" * (self.collapse.governs == "shear")
        return (
            f"{self._title('Least steel')}\n{bottom} at the bottom, {top} at the "
            f"top{mode}{self.collapse._sooner}"
        )

    def _text(self, key: str, value: float, rounding: Rounding = rounded_up) -> str:
        return self._show(value, AMOUNTS[key], 4 if key == "moment" else 3, rounding)
