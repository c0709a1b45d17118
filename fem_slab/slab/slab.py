"""The description of a slab."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError, InputError, listing, suggestion
from fem_slab.files.writing import FilePath
from fem_slab.slab.bars import Bars
from fem_slab.slab.beams import Beam
from fem_slab.slab.codes import Code, Project
from fem_slab.slab.edges import Edge
from fem_slab.slab.features import Column, Ground, Opening, Wall, Zone
from fem_slab.slab.given import Keys, Pair, Points, Quantity
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.layout import lay_out
from fem_slab.slab.loads import Force, LineLoad, Pressure, SelfWeight, Vehicle
from fem_slab.slab.materials import Concrete, Steel
from fem_slab.slab.odd_values import permanent_cases
from fem_slab.slab.parts import require_bars_in_order
from fem_slab.slab.pattern import Pattern
from fem_slab.slab.quantities import OneCover
from fem_slab.slab.ribs import Ribs
from fem_slab.slab.service import Service
from fem_slab.slab.stiffness import Stiffness
from fem_slab.structure import FACES, Combination, Plan
from fem_slab.structure.placements import combined
from fem_slab.structure.punching import punching_zones


class Slab(SlabKeys):
    """A reinforced-concrete slab with its supports and loads.

    A bare number is SI, and a text carries its unit. A slab cannot be changed: `replace` makes a copy with
    other values. The keys are those of a case file.

    Parameters:
        size, outline: A rectangle (lx, ly) from the origin, or any corners, in m.
        mesh, drawing, units: Or a Gmsh, Abaqus, VTK or DXF file, and its unit of length.
        layers, inside, level: What a drawing's layers hold, and a point in or the height of its floor.
        edges: "simple", "clamped", "free", "resting" or an `Edge`: one for all, a list, or a dictionary by
            compass direction, group or layer.
        thickness: In m, or such as "200 mm".
        concrete, steel: A `Concrete` and a `Steel`. A slab that is given by moments needs neither.
        bottom, top: The `Bars` of each face.
        links: Shear links, such as "10@200", or their share of the plan area.
        other_face: Count the bars of the face that is not stretched. By default they do not count.
        loads, vehicles: Lists of `Pressure`, `Force`, `LineLoad` and `SelfWeight`, and of `Vehicle`.
        columns, walls, beams, ground: Lists of `Column`, `Wall`, `Beam` and `Ground`.
        openings, zones: Lists of `Opening` and `Zone`.
        arching, restrained: Count the forces in the plane, and also hold the clamped edges in it.
        code, accept: A `Code` or its name, and what you vouch for, such as "hold-down".
        service, stiffness, ribs, pattern: For `service`, `elastic`, `waffle` and `yield_line`.
        name, project, display: For headings, and "SI" or "US" for the units that are shown.

    Examples:
        >>> import fem_slab as fs
        >>> slab = fs.Slab(
        ...     size=("6 m", "4 m"), thickness="180 mm", edges="simple",
        ...     concrete=fs.Concrete(fc="20 MPa"), steel=fs.Steel(fy="435 MPa"),
        ...     bottom=fs.Bars(bars="10@150", cover="25 mm"),
        ...     loads=[fs.SelfWeight(constant=True), fs.Pressure("5 kPa")],
        ... )
        >>> slab.replace(thickness="200 mm").thickness
        0.2
    """

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            size: Pair | None = None,
            outline: Points | None = None,
            mesh: FilePath | None = None,
            drawing: FilePath | None = None,
            units: str | None = None,
            layers: Mapping[str, str] | None = None,
            inside: Pair | None = None,
            level: Quantity | None = None,
            edges: str | Edge | Sequence[str | Edge | Keys] | Keys,
            thickness: Quantity | None = None,
            concrete: Concrete | Keys | None = None,
            steel: Steel | Keys | None = None,
            bottom: Bars | Keys | None = None,
            top: Bars | Keys | None = None,
            links: Quantity | None = None,
            other_face: bool | None = ...,
            loads: Sequence[Pressure | Force | LineLoad | SelfWeight | Keys] = ...,
            vehicles: Sequence[Vehicle | Keys] = ...,
            columns: Sequence[Column | Keys] = ...,
            walls: Sequence[Wall | Keys] = ...,
            beams: Sequence[Beam | Keys] = ...,
            ground: Sequence[Ground | Keys] = ...,
            openings: Sequence[Opening | Keys] = ...,
            zones: Sequence[Zone | Keys] = ...,
            arching: bool = ...,
            restrained: bool = ...,
            code: str | Code | Keys | None = None,
            accept: Sequence[str] = ...,
            stiffness: Stiffness | Keys | None = None,
            ribs: Ribs | Keys | None = None,
            pattern: Pattern | Keys | None = None,
            name: str | None = None,
            project: Project | Keys | None = None,
            service: Service | Keys | None = None,
            display: str = ...,
        ) -> None: ...

    documented = ("replace", "for_case", "with_steel_scaled")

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
        slab = self.replace(**kept)
        notes = self.left_out_of(case)
        refusals = tuple(permanent_cases(self))
        return slab._chosen(notes=notes, refusals=refusals) if notes or refusals else slab

    def left_out_of(self, case: str | None) -> tuple[Caution, ...]:
        """A warning if a case has no lasting load of its own, and leaves out another's."""
        lasting = {
            name: load.case
            for name, load in self.named_loads.items()
            if load.constant or load.kind == "permanent" or isinstance(load, SelfWeight)
            if not (self.code and isinstance(load, SelfWeight))  # A code gives every case its self-weight.
        }
        others = [f"{name} of the case {own}" for name, own in lasting.items() if own not in (None, case)]
        if not others or case in lasting.values():
            return ()
        message = (
            f"The case {case} leaves out {listing(others)}, which is constant or permanent. If that always "
            "acts, take its case away."
        )
        return (Caution("load-left-out", message),)

    def under(self, *combinations: Combination, notes: tuple[Caution, ...] = ()) -> "Slab":
        """The slab under some combinations of its loads."""
        every_note = dict.fromkeys((*getattr(self, "notes", ()), *notes))
        return self._chosen(chosen=combinations, notes=tuple(every_note))

    def letting_go(self, names: Iterable[str]) -> "Slab":
        """The slab on which the supports of these names cannot pull either."""
        return self._chosen(released=(*self.released_supports, *names))

    def tied_down(self) -> "Slab":
        """The slab for a route that has only rigid supports: see `Plan.tied_down`."""
        if not any(support.as_built for support in self._laid_out.supports):
            return self
        return self._chosen(tied=True)

    def sliding(self) -> "Slab":
        """The slab without arching."""
        return self.replace(arching=False, restrained=False) if self.arches else self

    def all_variable(self) -> "Slab":
        """The slab in which a load factor multiplies the constant loads too."""
        if not any(load.constant for load in self.loads):
            return self
        return self.replace(loads=[load.replace(constant=False) for load in self.loads])

    def _chosen(self, **choices: Any) -> "Slab":
        """No choice changes the description, which is valid and laid out already."""
        keys = {name: getattr(self, name) for name in type(self).model_fields}
        loaded = Loaded.model_construct(**keys | choices)
        vars(loaded)["_laid_out"] = self._laid_out
        return loaded

    @property
    def released_supports(self) -> tuple[str, ...]:
        """The names of those that an analysis has let go, since their whole reaction would pull."""
        return ()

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
        return self._with_bars(lambda bars: bars.scaled(factor), faces)

    def with_steel_rounded_up(self, faces: tuple[str, ...]) -> "Slab":
        """The slab with the steel of these faces as it is written on a drawing."""
        return self._with_bars(lambda bars: bars.rounded_up(self.show), faces)

    def _with_bars(self, change: Callable[[Bars], Bars], faces: tuple[str, ...]) -> "Slab":
        def changed(owner: "Slab | Zone") -> dict[str, Bars]:
            return {face: change(bars) for face in faces if (bars := getattr(owner, face))}

        zones = [zone.replace(**changed(zone)) for zone in self._zones_with_their_covers(faces)]
        return self.replace(**changed(self), zones=zones)

    def _zones_with_their_covers(self, faces: tuple[str, ...]) -> Iterator[Zone]:
        """A zone's `bars` that inherit one cover are given their own, so that they stay where they lie."""
        for index, zone in enumerate(self.zones):
            for face in faces:
                own = getattr(zone, face)
                if not (own and own.bars) or own.cover or own.axis or own.is_empty:
                    continue
                under = [getattr(owner, face) for owner in (self, *self.zones[:index])]
                if any(bars and isinstance(bars.cover, OneCover) for bars in under):
                    axes = [getattr(part, face).axis for part in self._laid_out.parts if part.zone == index]
                    if axes:  # There are none if later zones cover this one.
                        own = own.replace(axis=np.max(axes, axis=0).tolist()).by_cover()
                    zone = zone.replace(**{face: own if axes else own.placed_like(under[0])})
            yield zone

    @cached_property
    def _laid_out(self) -> Plan:
        return lay_out(self)

    def _loaded(self, plan: Plan) -> Plan:
        return plan

    @property
    def unfactored(self) -> Plan:
        """The plan with the loads of every case as they are given, whatever combination it is under."""
        return replace(self.plan_of_all_cases, loads=self._laid_out.loads)

    @property
    def has_placements(self) -> bool:
        """Whether the combination that it is under leaves any load's place or factor open."""
        combination = self.combination
        if combination is None:
            return False
        patterned = [load for load in self._laid_out.loads if load.patterned]
        is_patterned = any(combination.factors.get(load.name) for load in patterned)
        return bool(combination.stands or combination.choices or is_patterned)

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
    """A slab as an analysis has set it up: under combinations of its loads, and on chosen supports.

    Each combination is factored and placed. Several count as load cases.
    """

    chosen: Annotated[tuple[Any, ...], Field(exclude=True)] = ()
    notes: Annotated[tuple[Any, ...], Field(exclude=True)] = ()
    refusals: Annotated[tuple[Any, ...], Field(exclude=True)] = ()
    released: Annotated[tuple[str, ...], Field(exclude=True)] = ()
    tied: Annotated[bool, Field(exclude=True)] = False

    if TYPE_CHECKING:

        def __init__(self, **keys: Any) -> None: ...

    @property
    def combination(self) -> Combination | None:
        return self.chosen[0] if len(self.chosen) == 1 else None

    @property
    def released_supports(self) -> tuple[str, ...]:
        return self.released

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
        if self.tied:
            plan = plan.tied_down()
        if self.released:
            plan = plan.compression_only(self.released)
        refusals = tuple(dict.fromkeys((*plan.refusals, *self.refusals)))
        return replace(plan, warnings=(*plan.warnings, *self.notes), refusals=refusals)
