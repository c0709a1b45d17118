"""The result of a design."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

from fem_slab.analyses.assessed import AssessedResult
from fem_slab.analyses.collapse.result import CollapseResult
from fem_slab.analyses.viewable import HandLines, Panel, Snapshot
from fem_slab.analyses.yield_line.result import YieldLineResult
from fem_slab.assess.once import once
from fem_slab.checks.verdict import judge
from fem_slab.display import rounded_down, rounded_up
from fem_slab.records import Record
from fem_slab.results import Table
from fem_slab.section.capacities import AMOUNTS, ByFace, steel_amounts
from fem_slab.sizing.links import LinkZone, Remedy
from fem_slab.sizing.trials import Trial
from fem_slab.slab.slab import Slab
from fem_slab.structure import BeamHinge, Face


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LeastSteel(Record):
    """Amounts are for the slab outside its zones, whose steel is scaled alike."""

    _keys = "reduction_factor links beam_links zones"

    reduction_factor: float | None
    """Ft, the given steel over the least; None if the slab needs none."""
    remedy: Remedy | None
    """Any links that shear asks for: their ratio as `links`, and their `reach` from each place."""
    _least: Slab
    _provided: Slab

    @property
    def links(self) -> list[LinkZone]:
        """The `outline`, `bars` and `ratio` of each zone of links to provide."""
        return self.remedy.zones if self.remedy else []

    @property
    def beam_links(self) -> dict[str, str]:
        """By its name, the links to provide in each beam whose own fall short."""
        pairs = enumerate(zip(self._least.beams, self._provided.beams, strict=True))
        return {
            f"beam {index}": new.links for index, (old, new) in pairs if new.links and new.links != old.links
        }

    @property
    def designed(self) -> Slab:
        """The slab with the least steel in bending, and the links if it has any bars to hold them."""
        return self.remedy.added_to(self._least) if self.remedy and self._least.given_by_bars else self._least

    @property
    def designed_with_margin(self) -> Slab:
        """The slab to build. It passes `check` in strength and in least steel."""
        return self.remedy.added_to(self._provided) if self.remedy else self._provided

    @property
    def ratio(self) -> ByFace | None:
        """The least bar area over the whole thickness; None for a slab that is given by moments."""
        return amounts(self._least).get("ratio")

    @property
    def area(self) -> ByFace | None:
        """The least bar area, in m²/m."""
        return amounts(self._least).get("area")

    @property
    def moment(self) -> ByFace | None:
        """The least plastic moments of a slab that is given by them, in N·m/m."""
        return amounts(self._least).get("moment")

    @property
    def ratio_with_margin(self) -> ByFace | None:
        """The ratio to provide."""
        return amounts(self._provided).get("ratio")

    @property
    def area_with_margin(self) -> ByFace | None:
        """The bar area to provide, in m²/m."""
        return amounts(self._provided).get("area")

    @property
    def moment_with_margin(self) -> ByFace | None:
        """The plastic moments to provide, in N·m/m."""
        return amounts(self._provided).get("moment")

    @property
    def zones(self) -> list[dict[str, Any]]:
        """Each zone's number as `zone`, and its amounts under the same names as the slab's."""
        return [{"zone": zone, **self._steel(zone)} for zone in self._places if zone is not None]

    @property
    def _places(self) -> list[int | None]:
        return list(dict.fromkeys(part.zone for part in self._least.plan_of_all_cases.parts))

    def _values(self) -> dict[str, Any]:
        return super()._values() | self._steel(None)

    def _steel(self, zone: int | None) -> dict[str, Any]:
        provided = {f"{key}_with_margin": values for key, values in amounts(self._provided, zone).items()}
        return {key: values._asdict() for key, values in (amounts(self._least, zone) | provided).items()}


def amounts(slab: Slab, zone: int | None = None) -> dict[str, ByFace]:
    """The steel of a zone, or the slab's own even if zones cover all of it."""
    if zone is not None:
        return steel_amounts(next(part for part in slab.plan_of_all_cases.parts if part.zone == zone))
    bottom, top = (bars.face(slab.thickness) if bars else Face() for bars in (slab.bottom, slab.top))
    return steel_amounts(
        replace(slab.plan_of_all_cases.parts[0], thickness=slab.thickness, bottom=bottom, top=top)
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DesignResult(AssessedResult, LeastSteel):
    """The steel to provide, the least in bending, and how that was found.

    `verdict` and the checks of shear are those of the slab to provide. The fields are the least steel's.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.design("karst-cover", accuracy="10%")
        >>> result.area_with_margin.bottom_x > result.area.bottom_x
        True
    """

    _keys = """verdict load_factor reduction_factor links beam_links zones shear_reduction_factor governs
        own_face error_estimate trials shear_trials collapse load_case remedy first_yield in_service"""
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
    _own_face: Callable[[], LeastSteel | None]

    @property
    def load_factor(self) -> float:
        """What the slab to provide carries, which is at least 1."""
        return self._assessment.load_factor

    @property
    def in_service(self) -> str | None:
        """The verdict on the deflection and the cracks of the slab to provide; None without a code."""
        assessment = self._assessment
        return judge(assessment.slab, assessment.service_findings).outcome if self.slab.code else None

    @once
    def own_face(self) -> LeastSteel | None:
        """The steel with `other_face = false`; None for a slab given by moments, or if none is enough."""
        return self._own_face()

    @property
    def error_estimate(self) -> float:
        """That of the designed slab's plastic limit."""
        return self.collapse.error_estimate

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

    def trials_table(self) -> Table:
        """Every trial, in order."""
        rows = [
            (name, f"{trial.factor:.4g}", f"{trial.elements:,}", f"{trial.load_factor:.4g}", trial.outcome)
            for name, trial in self._named_trials()
        ]
        return Table(rows, ("Reduction", "factor", "elements", self._measure, "outcome"))

    def _named_trials(self) -> list[tuple[str, Trial]]:
        return [*(("Ft", trial) for trial in self.trials), *(("Fs", trial) for trial in self.shear_trials)]

    def _share(self, scales: dict[str, float]) -> ByFace:
        """The given ratio or moment, with each face's multiplied."""
        given = next(iter(amounts(self.slab).values()))
        return ByFace(*given.times(scales["bottom"])[:2], *given.times(scales["top"])[2:])

    def _values(self) -> dict[str, Any]:
        key = next(iter(amounts(self.slab)))
        names = [f"{key}_by_{way}" for way in ("tension", "shear", "hand")]
        return super()._values() | {name: getattr(self, name) for name in names}

    def _hand(self) -> YieldLineResult | None:
        return self.collapse._hand()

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

    def _answer(self) -> str:
        return f"with the steel to provide it carries {rounded_down(self.load_factor, '.4g')}"

    def _caption(self) -> str:
        links = f", and links {self.remedy.bars}" if self.remedy else ""
        return (
            f"{self._title('Design')}\nmap of the bending minimum, {self._in_words(self._least)}\n"
            f"provide {self._in_words(self._provided)}{links}"
        )

    def _in_words(self, slab: Slab) -> str:
        key, values = next(iter(amounts(slab).items()))
        texts = [self.slab.show(value, AMOUNTS[key], 4, rounded_up) for value in values]
        return f"{' / '.join(dict.fromkeys(texts[:2]))} bottom and {' / '.join(dict.fromkeys(texts[2:]))} top"
