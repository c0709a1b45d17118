"""The description of a slab."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import StrictBool, model_validator

from fem_slab.errors import BadValueError, InputError, suggestion
from fem_slab.slab.bars import Bars
from fem_slab.slab.base import Description
from fem_slab.slab.edges import Edges
from fem_slab.slab.features import Column, Opening, Wall, Zone
from fem_slab.slab.layout import lay_out
from fem_slab.slab.loads import Load, SelfWeight
from fem_slab.slab.materials import Concrete, Steel
from fem_slab.slab.parts import require_bars_in_order
from fem_slab.slab.pattern import Pattern
from fem_slab.slab.quantities import MAX_CORNERS, Outline, Spans, Thickness
from fem_slab.slab.ribs import Ribs
from fem_slab.slab.sources import DrawingSource, FileUnit, Layers, MeshSource
from fem_slab.slab.stiffness import Stiffness
from fem_slab.structure.plan import Plan

FACES = ("bottom", "top")


class Slab(Description):
    """A reinforced-concrete slab with its supports and loads.

    A bare number is SI, and a string carries its unit. A slab cannot be changed: `replace` makes a
    copy with other values.
    """

    name: str | None = None
    size: Spans | None = None
    outline: Outline | None = None
    mesh: MeshSource | None = None
    drawing: DrawingSource | None = None
    units: FileUnit | None = None
    layers: Layers | None = None
    thickness: Thickness | None = None
    edges: Edges
    restrained: StrictBool = False
    arching: StrictBool = False
    concrete: Concrete | None = None
    steel: Steel | None = None
    bottom: Bars | None = None
    top: Bars | None = None
    other_face: StrictBool = True
    loads: tuple[Load, ...] = ()
    openings: tuple[Opening, ...] = ()
    columns: tuple[Column, ...] = ()
    walls: tuple[Wall, ...] = ()
    zones: tuple[Zone, ...] = ()
    stiffness: Stiffness | None = None
    ribs: Ribs | None = None
    pattern: Pattern | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("size", "outline", "mesh", "drawing")
        if self.units and not (self.mesh or self.drawing):
            raise BadValueError(
                "units", self.units, 'this is for a mesh or a drawing; write lengths as "6000 mm"'
            )
        if self.layers and not self.drawing:
            raise BadValueError("layers", self.layers, "only a drawing has layers")
        corners = sum(np.size(given) // 2 for given in (self.outline or (), *self.geometries.values()))
        if corners > MAX_CORNERS:
            raise BadValueError(
                "", None, f"the slab has {corners:,} corners in all, and the limit is {MAX_CORNERS:,}"
            )
        by_bars = [bars for bars in self._all_bars() if bars.moment is None and not bars.is_empty]
        if by_bars and self.given_by_moments:
            raise BadValueError("", None, "give the reinforcement by moment everywhere or by bars everywhere")
        for key in ("thickness", "concrete", "steel") if by_bars else ():
            if getattr(self, key) is None:
                raise BadValueError(key, None, "this is required for a slab that is given by its bars")
        for key in ("restrained", "arching") if self.given_by_moments else ():
            if getattr(self, key):
                raise BadValueError(key, True, "arching needs a section; give bars in place of moments")
        if len({case.lower() for case in self.load_cases}) < len(self.load_cases):
            raise BadValueError(
                "case", self.load_cases, "two names differ only in capitals; spell them alike"
            )
        if self.ribs:
            self.ribs.check_fit(self.thickness)
        _ = self._laid_out
        return self

    def _all_bars(self) -> list[Bars]:
        return [bars for owner in (self, *self.zones) for face in FACES if (bars := getattr(owner, face))]

    @property
    def geometries(self) -> dict[str, Any]:
        """The coordinates or names that place each opening, column, wall, zone and load, by description."""
        lists = {"opening": self.openings, "column": self.columns, "wall": self.walls, "zone": self.zones}
        return {
            f"{noun} of {kind} {index}": getattr(item, key)
            for kind, items in (*lists.items(), ("load", self.loads))
            for index, item in enumerate(items)
            for key, noun in {
                "outline": "outline",
                "region": "region",
                "along": "path",
                "at": "place",
            }.items()
            if getattr(item, key, None) is not None
        }

    @property
    def names_used(self) -> set[str]:
        """The groups or layers that stand for coordinates."""
        return {given for given in self.geometries.values() if isinstance(given, str)}

    @property
    def given_by_moments(self) -> bool:
        """Whether the reinforcement is given as plastic moments and not as bars."""
        return any(any(bars.moment) for bars in self._all_bars() if bars.moment)

    @property
    def arches(self) -> bool:
        """Whether forces in the slab's plane count, by `arching` or by `restrained`."""
        return self.arching or self.restrained

    @property
    def includes_self_weight(self) -> bool:
        """Whether the slab's own weight is among the loads."""
        return any(isinstance(load, SelfWeight) for load in self.loads)

    @property
    def load_cases(self) -> tuple[str, ...]:
        """The names of the load cases, in the order of their first loads."""
        return tuple(dict.fromkeys(load.case for load in self.loads if load.case is not None))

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
