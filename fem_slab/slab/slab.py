"""The description of a slab."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError, InputError, listing, suggestion
from fem_slab.slab.bars import Bars
from fem_slab.slab.features import Zone
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.layout import lay_out
from fem_slab.slab.loads import SelfWeight
from fem_slab.slab.parts import require_bars_in_order
from fem_slab.structure import FACES, Combination, Plan
from fem_slab.structure.placements import combined
from fem_slab.structure.punching import punching_zones


class Slab(SlabKeys):
    """A reinforced-concrete slab with its supports and loads.

    A bare number is SI, and a string carries its unit. A slab cannot be changed: `replace` makes a
    copy with other values.
    """

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        _ = self._laid_out
        return self

    def for_case(self, case: str) -> "Slab":
        """The slab under the loads of one case and those that belong to every case."""
        case = next((known for known in self.load_cases if known.lower() == case.strip().lower()), case)
        if case not in self.load_cases:
            hint = suggestion(case, list(self.load_cases)) if self.load_cases else "this slab names none"
            raise BadValueError("load case", case, f"no load belongs to it; {hint}")
        kept = {
            key: [each for each in getattr(self, key) if each.case in (None, case)]
            for key in ("loads", "vehicles")
        }
        return self.replace(**kept).noting(self.left_out_of(case))

    def left_out_of(self, case: str | None) -> tuple[Caution, ...]:
        """A warning if a case has no lasting load of its own, and leaves out another's."""
        lasting = {
            index: load.case
            for index, load in enumerate(self.loads)
            if load.constant or load.kind == "permanent" or isinstance(load, SelfWeight)
        }
        others = [
            f"load {index} of the case {own}" for index, own in lasting.items() if own not in (None, case)
        ]
        if not others or case in lasting.values():
            return ()
        message = (
            f"The case {case} leaves out {listing(others)}, which is constant or permanent. If that always "
            "acts, take its case away."
        )
        return (Caution("load-left-out", message),)

    def noting(self, notes: tuple[Caution, ...]) -> "Slab":
        """The slab with more warnings on its plan."""
        return self.under(notes=notes) if notes else self

    def under(self, *combinations: Combination, notes: tuple[Caution, ...] = ()) -> "Slab":
        """The slab under some combinations of its loads."""
        keys = {name: getattr(self, name) for name in Slab.model_fields}
        return Loaded(
            **keys, chosen=combinations, notes=tuple(dict.fromkeys((*getattr(self, "notes", ()), *notes)))
        )

    @property
    def combination(self) -> Combination | None:
        """The one that the slab is under, if it is under one."""
        return None

    @property
    def described(self) -> "Slab":
        """The slab as a user would give it, with no combination chosen."""
        return self

    def with_steel_scaled(self, factor: float, *, faces: tuple[str, ...] = FACES) -> "Slab":
        """The slab with the steel of these faces multiplied, in its zones too."""

        def scaled(owner: "Slab | Zone") -> dict[str, Bars]:
            return {face: bars.scaled(factor) for face in faces if (bars := getattr(owner, face))}

        return self.replace(**scaled(self), zones=[zone.replace(**scaled(zone)) for zone in self.zones])

    @cached_property
    def _laid_out(self) -> Plan:
        return lay_out(self)

    def _loaded(self, plan: Plan) -> Plan:
        return plan

    @cached_property
    def plan_of_all_cases(self) -> Plan:
        """The plan with every load on it, whatever its case."""
        # Not checked on construction: release 0.1.0 could save such a slab, and its file must still open.
        require_bars_in_order(self._laid_out.parts)
        plan = self._loaded(self._laid_out)
        return replace(plan, punching_zones=punching_zones(plan)) if plan.by_bars else plan

    @property
    def plan(self) -> Plan:
        """The geometry, supports, parts and loads that the analyses work on."""
        if len(self.load_cases) > 1:
            raise InputError(
                f"The slab has several load cases ({', '.join(self.load_cases)}). "
                "Choose one with --load-case or slab.for_case(name)."
            )
        if self.vehicles and not self.combination:
            raise InputError(
                "This analysis cannot place a [[vehicle]]. Give its wheels as forces, or use collapse."
            )
        return self.plan_of_all_cases


class Loaded(Slab):
    """A slab under chosen combinations of its loads, each factored and placed.

    Several count as load cases.
    """

    chosen: Annotated[tuple[Any, ...], Field(exclude=True)] = ()
    notes: Annotated[tuple[Any, ...], Field(exclude=True)] = ()

    @property
    def combination(self) -> Combination | None:
        return self.chosen[0] if len(self.chosen) == 1 else None

    @property
    def described(self) -> Slab:
        return Slab(**{name: getattr(self, name) for name in Slab.model_fields})

    @property
    def load_cases(self) -> tuple[str, ...]:
        if not self.chosen:
            return super().load_cases
        return tuple(each.name for each in self.chosen) if len(self.chosen) > 1 else ()

    def for_case(self, case: str) -> Slab:
        chosen = [each for each in self.chosen if each.name == case]
        return self.under(*chosen) if chosen else super().for_case(case)

    def _loaded(self, plan: Plan) -> Plan:
        plan = combined(plan, self.chosen) if self.chosen else plan
        return replace(plan, warnings=(*plan.warnings, *self.notes))
