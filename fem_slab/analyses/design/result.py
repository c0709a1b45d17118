"""The result of a design."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.design.steel import LeastSteel, amounts
from fem_slab.analyses.design.trials import Trial
from fem_slab.analyses.viewable import HandLines, MappedResult, Panel, Snapshot
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.display import Rounding, outward, rounded_up
from fem_slab.results import Summary, Table
from fem_slab.section.capacities import AMOUNTS, FACE_LABELS, OWN_BARS, ByFace


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DesignResult(MappedResult, LeastSteel):
    """The least steel, and how it was found."""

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
        return Summary(
            self._title("Least steel"),
            [
                *(table for zone in self._places for table in self._tables(zone)),
                f"Provide the steel with margin, which {reason}. {self._self_weight_note()}",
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
            (name, f"{trial.factor:.4g}", f"{trial.elements:,}", f"{trial.load_factor:.4g}",
             "stands" if trial.stands else "fails")
            for name, trials in (("tension, Ft", self.trials), ("shear, Fs", self.shear_trials))
            for trial in trials
        ]  # fmt: skip
        return Table(rows, ("Reduction", "factor", "elements", "load factor", "outcome"))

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
        hand = self._hand()
        by_hand = hand.required if hand and zone is None else None
        if self.slab.given_by_moments or not self.slab.other_face:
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
        hand, key = self._hand(), next(iter(amounts(self.slab)))
        return {
            **self._steel_values(),
            "shear_reduction_factor": self.shear_reduction_factor,
            "governs": self.governs,
            f"{key}_by_tension": self._share(self.by_tension)._asdict(),
            f"{key}_by_shear": self._share(self.by_shear)._asdict(),
            f"{key}_by_hand": hand.required._asdict() if hand and hand.required else None,
            "own_face": self.own_face and self.own_face._steel_values(),
            "error_estimate": self.error_estimate if math.isfinite(self.error_estimate) else None,
            "trials": [trial.values() for trial in self.trials],
            "shear_trials": [trial.values() for trial in self.shear_trials],
            "collapse": self.collapse._values(),
            "first_yield": None,
        }

    def _hand(self) -> YieldLineResult | None:
        return self.collapse._hand()

    def _panels(self, hand: HandLines | None) -> list[Panel]:
        return self.collapse._panels(hand)

    def _snapshots(self) -> list[Snapshot]:
        return [
            Snapshot(
                f"{self._title('Trial')}\n{name} = {trial.factor:.4g}: load factor {trial.load_factor:.4g}, "
                f"{'stands' if trial.stands else 'fails'}",
                partial(getattr, trial, "fields"),
            )
            for name, trials in (("Ft", self.trials), ("Fs", self.shear_trials))
            for trial in trials
        ]

    def _caption(self) -> str:
        key, least = next(iter(amounts(self.designed).items()))
        bottom, top = (
            " and ".join(dict.fromkeys(self._text(key, value) for value in face))
            for face in (least[:2], least[2:])
        )
        mode = "; breaks in shear" * (self.collapse.governs == "shear")
        return f"{self._title('Least steel')}\n{bottom} at the bottom, {top} at the top{mode}"

    def _text(self, key: str, value: float, rounding: Rounding = rounded_up) -> str:
        return self._show(value, AMOUNTS[key], 4 if key == "moment" else 3, rounding)
