"""The description of a slab."""

from functools import cached_property
from typing import Self

from pydantic import model_validator

from fem_slab.errors import BadValueError, InputError, suggestion
from fem_slab.slab.bars import Bars
from fem_slab.slab.features import Zone
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.layout import lay_out
from fem_slab.slab.parts import require_bars_in_order
from fem_slab.structure import FACES, Plan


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
        case = next((known for known in self.load_cases if known.lower() == case.lower()), case)
        if case not in self.load_cases:
            hint = suggestion(case, list(self.load_cases)) if self.load_cases else "this slab names none"
            raise BadValueError("load case", case, f"no load belongs to it; {hint}")
        return self.replace(loads=[load for load in self.loads if load.case in (None, case)])

    def with_steel_scaled(self, factor: float, *, faces: tuple[str, ...] = FACES) -> "Slab":
        """The slab with the steel of these faces multiplied, in its zones too."""

        def scaled(owner: "Slab | Zone") -> dict[str, Bars]:
            return {face: bars.scaled(factor) for face in faces if (bars := getattr(owner, face))}

        return self.replace(**scaled(self), zones=[zone.replace(**scaled(zone)) for zone in self.zones])

    @cached_property
    def _laid_out(self) -> Plan:
        return lay_out(self)

    @cached_property
    def plan_of_all_cases(self) -> Plan:
        """The plan with every load on it, whatever its case."""
        # Not checked on construction: release 0.1.0 could save such a slab, and its file must still open.
        require_bars_in_order(self._laid_out.parts)
        return self._laid_out

    @property
    def plan(self) -> Plan:
        """The geometry, supports, parts and loads that the analyses work on."""
        if len(self.load_cases) > 1:
            raise InputError(
                f"The slab has several load cases ({', '.join(self.load_cases)}). "
                "Choose one with --load-case or slab.for_case(name)."
            )
        return self.plan_of_all_cases
