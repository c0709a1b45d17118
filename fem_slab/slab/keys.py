"""What a slab's description says, before any of it is laid out."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, StrictBool, model_validator

from fem_slab.codes.code import DesignCode, Strengths
from fem_slab.codes.service.rules import ServiceRules
from fem_slab.display import Display
from fem_slab.errors import BadValueError, listing, suggestion
from fem_slab.slab.bars import Bars, LinksGiven
from fem_slab.slab.base import Description
from fem_slab.slab.beams import Beam
from fem_slab.slab.codes import CODES, IN_SERVICE, Code, Project, by_name
from fem_slab.slab.edges import Edges
from fem_slab.slab.features import Column, Ground, Opening, Wall, Zone
from fem_slab.slab.loads import KINDS, Force, LineLoad, Load, Pressure, SelfWeight, Vehicle
from fem_slab.slab.materials import CONCRETE_DENSITY, Concrete, Steel
from fem_slab.slab.pattern import Pattern
from fem_slab.slab.quantities import MAX_CORNERS, Coordinate, Outline, Point, Spans, Thickness
from fem_slab.slab.ribs import Ribs
from fem_slab.slab.service import Service
from fem_slab.slab.sources import DrawingSource, FileUnit, Layers, MeshSource
from fem_slab.slab.stiffness import Stiffness
from fem_slab.structure import FACES, BarSteel, PlainConcrete
from fem_slab.units import is_in_feet_or_inches

_ACCEPTABLE = ["hold-down", "fixed-columns", "other-face", "arching"]
_ACCEPTABLE += ["minimum-steel", "detailing", "deflection", "cracking"]


def _accepted(value: Any) -> tuple[str, ...]:
    codes = [
        str(code).strip().lower().replace("_", "-")
        for code in (value if isinstance(value, list | tuple) else [value])
    ]
    for code in codes:
        if code not in _ACCEPTABLE:
            raise ValueError(f"{code} cannot be accepted; {suggestion(code, _ACCEPTABLE)}")
    return tuple(codes)


class SlabKeys(Description):
    """The keys of a `Slab`, each checked against the others."""

    name: str | None = None
    size: Spans | None = None
    outline: Outline | None = None
    mesh: MeshSource | None = None
    drawing: DrawingSource | None = None
    units: FileUnit | None = None
    layers: Layers | None = None
    inside: Point | None = None
    level: Coordinate | None = None
    display: Annotated[Literal["SI", "US"], BeforeValidator(lambda word: str(word).upper())] = "SI"
    thickness: Thickness | None = None
    edges: Edges
    restrained: StrictBool = False
    arching: StrictBool = False
    accept: Annotated[tuple[str, ...], BeforeValidator(_accepted)] = ()
    concrete: Concrete | None = None
    steel: Steel | None = None
    bottom: Bars | None = None
    top: Bars | None = None
    links: LinksGiven | None = None
    other_face: StrictBool | None = None
    loads: tuple[Load, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()
    openings: tuple[Opening, ...] = ()
    columns: tuple[Column, ...] = ()
    walls: tuple[Wall, ...] = ()
    beams: tuple[Beam, ...] = ()
    ground: tuple[Ground, ...] = ()
    zones: tuple[Zone, ...] = ()
    stiffness: Stiffness | None = None
    ribs: Ribs | None = None
    pattern: Pattern | None = None
    code: Annotated[Code, BeforeValidator(by_name, json_schema_input_type=Code | str)] | None = None
    project: Project | None = None
    service: Service | None = None

    @model_validator(mode="before")
    @classmethod
    def _shown_as_written(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        given = {str(key).lower(): value for key, value in data.items()}
        american = any(
            is_in_feet_or_inches(given.get(key)) for key in ("size", "outline", "thickness", "units")
        )
        return {**data, "display": "US"} if american and "display" not in given else data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SlabKeys) and self._physical == other._physical

    def __hash__(self) -> int:
        return hash(self._physical)

    @property
    def _physical(self) -> tuple[Any, ...]:
        """A slab is the same in whichever units it is shown."""
        return tuple(getattr(self, key) for key in SlabKeys.model_fields if key != "display")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("size", "outline", "mesh", "drawing")
        if self.units and not (self.mesh or self.drawing):
            raise BadValueError(
                "units", self.units, 'this is for a mesh or a drawing; write lengths as "6000 mm"'
            )
        if self.layers and not self.drawing:
            raise BadValueError("layers", self.layers, "only a drawing has layers")
        for key in ("inside", "level") if not self.drawing else ():
            if getattr(self, key) is not None:
                raise BadValueError(key, getattr(self, key), "this chooses among the floors of a drawing")
        corners = sum(np.size(given) // 2 for given in (self.outline or (), *self.geometries.values()))
        if corners > MAX_CORNERS:
            raise BadValueError(
                "", None, f"the slab has {corners:,} corners in all, and the limit is {MAX_CORNERS:,}"
            )
        by_bars = self.given_by_bars
        if by_bars and self.given_by_moments:
            raise BadValueError("", None, "give the reinforcement by moment everywhere or by bars everywhere")
        for key in ("thickness", "concrete", "steel") if by_bars else ():
            if getattr(self, key) is None:
                raise BadValueError(key, None, "this is required for a slab that is given by its bars")
        for key in ("restrained", "arching") if self.given_by_moments else ():
            if getattr(self, key):
                raise BadValueError(key, True, "arching needs a section; give bars in place of moments")
        if not by_bars and any(owner.links for owner in self._owners):
            raise BadValueError(
                "links",
                None,
                "links need a slab that is given by its bars, since no other has its shear checked",
            )
        cases = self.given_cases
        if len({case.lower() for case in cases}) < len(cases):
            raise BadValueError("case", cases, "two names differ only in capitals; spell them alike")
        if self.ribs:
            self.ribs.check_fit(self.thickness)
        self._check_code()
        return self

    def _check_code(self) -> None:
        for key, material, table in (
            ("concrete", self.concrete, "concretes"),
            ("steel", self.steel, "steels"),
        ):
            if material and material.grade and not self.code:
                raise BadValueError(
                    f"{key}.grade",
                    material.grade,
                    f"a grade needs [code]; name one of {listing(list(CODES))}",
                )
            if (
                material
                and material.grade
                and self.code
                and material.grade not in (grades := getattr(CODES[self.code.name], table))
            ):
                way_out = f"use one of {listing(list(grades))}" if grades else "give fc"
                raise BadValueError(
                    f"{key}.grade", material.grade, f"{self.code.name} has no such grade; {way_out}"
                )
        for key, actions in (("loads", self.loads), ("vehicles", self.vehicles)) if self.code else ():
            for index, action in enumerate(actions):
                if action.kind is None and not isinstance(action, SelfWeight):
                    raise BadValueError(
                        f"{key}[{index}].kind",
                        None,
                        f"a code needs this key; use one of {listing(list(KINDS))}",
                    )

    @property
    def _owners(self) -> "tuple[SlabKeys | Zone, ...]":
        return self, *self.zones

    def _all_bars(self) -> list[Bars]:
        return [bars for owner in (self, *self.zones) for face in FACES if (bars := getattr(owner, face))]

    @property
    def geometries(self) -> dict[str, Any]:
        """The coordinates or names that place each opening, support, zone and load, by description."""
        lists: dict[str, tuple[Any, ...]] = {
            "opening": self.openings,
            "column": self.columns,
            "wall": self.walls,
            "zone": self.zones,
        }
        lists |= {"beam": self.beams, "ground": self.ground, "vehicle": self.vehicles}
        return {
            f"{noun} of {kind} {index}": getattr(item, key)
            for kind, items in (*lists.items(), ("load", self.loads))
            for index, item in enumerate(items)
            for key, noun in {
                "outline": "outline",
                "cavity": "cavity",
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
    def given_by_bars(self) -> bool:
        """Whether there are bars, whose strength comes from the materials."""
        return any(bars.moment is None and not bars.is_empty for bars in self._all_bars())

    @property
    def rules(self) -> DesignCode | None:
        """The slab's code, for its materials. One that is given by moments has no use for them."""
        if self.code is None:
            return None
        concrete, steel = self.concrete or Concrete(fc=30e6), self.steel or Steel(fy=500e6)
        strengths = Strengths(concrete.strength, concrete.tensile_strength, steel.strength)
        is_class_a = (steel.grade or "").endswith("A")
        return self.code.rules(strengths, steel_modulus=steel.E, density=self.density, is_class_a=is_class_a)

    @property
    def service_rules(self) -> ServiceRules:
        """Those of the slab's code, or else of EN 1992. They have the modulus of every elastic analysis."""
        concrete, steel = self.concrete or Concrete(fc=30e6), self.steel or Steel(fy=500e6)
        return IN_SERVICE[self.code.name if self.code else "EN 1992"](
            characteristic=Strengths(concrete.strength, concrete.tensile_strength, steel.strength),
            steel_modulus=steel.E,
            density=self.density,
            exposure=(self.service or Service()).exposure,
            given_modulus=concrete.E,
            is_tension_given=concrete.ft is not None,
        )

    @property
    def materials(self) -> tuple[PlainConcrete, BarSteel] | None:
        """The values that are used, if both are given. Under a code, the strengths are its design values."""
        concrete, steel, rules = self.concrete, self.steel, self.rules
        if not (concrete and steel):
            return None
        fc, ft, fy = rules.design if rules else (concrete.strength, concrete.tensile_strength, steel.strength)
        return (
            PlainConcrete(fc, ft, concrete.modulus, concrete.poisson, self.density, concrete.aggregate),
            BarSteel(fy, steel.E, steel.poisson, steel.density),
        )

    @property
    def density(self) -> float:
        """That of the plain concrete, in kg/m³."""
        return (self.concrete and self.concrete.density) or CONCRETE_DENSITY

    @property
    def strengths(self) -> Strengths:
        """Those of the `materials`, which the slab must have."""
        materials = self.materials
        assert materials
        return Strengths(materials[0].fc, materials[0].tensile_strength, materials[1].fy)

    @property
    def counts_other_face(self) -> bool:
        """`other_face`. Without it, whether `accept` vouches for those bars or arching implies them."""
        if self.other_face is None:
            return "other-face" in self.accept or self.arches
        return self.other_face

    @property
    def named_loads(self) -> dict[str, Pressure | Force | LineLoad | SelfWeight]:
        """The loads that act. A code adds the slab's own weight to each case that does not mention it."""
        named = {f"load {index}": load for index, load in enumerate(self.loads)}
        mentioned = {load.case for load in self.loads if isinstance(load, SelfWeight)}
        if self.code and self.thickness and None not in mentioned:
            alike = [load for load in self.loads if load.kind == "permanent"] or self.loads
            constant = bool(alike) and all(load.constant for load in alike)
            if not mentioned:
                named["self-weight"] = SelfWeight(constant=constant)
            for case in self.given_cases if mentioned else ():
                if case not in mentioned:
                    named[f"self-weight in {case}"] = SelfWeight(constant=constant, case=case)
        return {name: load for name, load in named.items() if getattr(load, "self_weight", True)}

    @property
    def permanent_loads(self) -> list[str]:
        """Their names. A load without a `kind` is permanent if it is constant or the slab's own weight."""
        names = []
        for name, load in self.named_loads.items():
            lasts = load.constant or isinstance(load, SelfWeight)
            if load.kind == "permanent" or (load.kind is None and lasts):
                names.append(name)
        vehicles = [index for index, vehicle in enumerate(self.vehicles) if vehicle.kind == "permanent"]
        return names + [f"vehicle {index}" for index in vehicles]

    @property
    def patterned_by_the_code(self) -> list[str]:
        """The names of the imposed pressures that do not say whether they are patterned."""
        pressures = {name: load for name, load in self.named_loads.items() if isinstance(load, Pressure)}
        free = [name for name, load in pressures.items() if load.kind == "imposed" and load.patterned is None]
        return free if self.code else []

    @property
    def moves(self) -> bool:
        """Whether it has a vehicle, or asks for a load to be patterned."""
        return bool(self.vehicles) or self.loads_any_part

    @property
    def loads_any_part(self) -> bool:
        """Whether it asks for a load that may be absent from any part, and not only from whole bays."""
        return any(getattr(load, "patterned", False) for load in self.loads)

    @property
    def show(self) -> Display:
        """What writes values in the units of `display`."""
        return Display(american=self.display == "US")

    @property
    def arches(self) -> bool:
        """Whether forces in the slab's plane count, by `arching` or by `restrained`."""
        return self.arching or self.restrained

    @property
    def includes_self_weight(self) -> bool:
        """Whether the slab's own weight is among the loads."""
        return any(isinstance(load, SelfWeight) for load in self.named_loads.values())

    @property
    def load_cases(self) -> tuple[str, ...]:
        """The names of the load cases, in the order of their first loads."""
        return self.given_cases

    @property
    def given_cases(self) -> tuple[str, ...]:
        """The same as the user named them, whatever combinations an analysis has put in their place."""
        cases = [action.case for group in (self.loads, self.vehicles) for action in group]
        return tuple(dict.fromkeys(filter(None, cases)))
