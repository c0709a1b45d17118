"""Loads. All act downward."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, PlainValidator, StrictBool, model_validator

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.slab.base import Description, match_keys
from fem_slab.slab.codes import Share, spelled
from fem_slab.slab.given import Pair, Points, Quantity
from fem_slab.slab.quantities import (
    GivenPressure,
    Label,
    LengthLoad,
    OutlineOrName,
    PathOrName,
    Point,
    PointLoad,
    PointOrName,
    Widths,
    within,
)

MAX_WHEELS = 100
KINDS = ("permanent", "imposed")


class _Action(Description):
    case: Annotated[str | None, AfterValidator(lambda name: name and (name.strip() or None))] = None
    factor: Annotated[float, BeforeValidator(within(units.FACTOR, 0, 1000))] = 1.0
    kind: Annotated[str, BeforeValidator(lambda kind: spelled(kind, list(KINDS)))] | None = None


class _MayBeImposed(_Action):
    action: Label | None = None
    psi_0: Share = None
    psi_2: Share = None

    @model_validator(mode="after")
    def _is_imposed(self) -> Self:
        for key in ("action", "psi_0", "psi_2"):
            if getattr(self, key) is not None and self.kind != "imposed":
                raise BadValueError(key, getattr(self, key), 'this is for a load with kind = "imposed"')
        return self


class _Load(_Action):
    constant: StrictBool = False


class Pressure(_Load, _MayBeImposed):
    """A uniform downward pressure on the whole slab, or on a part of it.

    Parameters:
        pressure: In Pa, or such as "5 kPa".
        region: The corners of the loaded part, in m.
        patterned: It may be absent from any part, and is placed at its worst. Under a code an imposed
            pressure may be absent from any bay, unless this is False.
        constant: The load factor does not multiply a constant load.
        case: The load case that it belongs to. Without one it belongs to every case.
        factor: Multiplies it, on top of any factor of a code.
        kind: Under a code: "permanent" or "imposed".
        action: Under a code, the imposed loads are one action, but for those that name another.
        psi_0, psi_2: Its share while another action leads, and its lasting share, in place of the code's.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Pressure("5 kPa").pressure
        5000.0
    """

    positional = ("pressure",)
    pressure: GivenPressure
    region: OutlineOrName | None = None
    patterned: StrictBool | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            pressure: Quantity,
            *,
            region: Points | None = None,
            patterned: bool | None = None,
            constant: bool = ...,
            case: str | None = None,
            factor: Quantity = ...,
            kind: str | None = None,
            action: str | None = None,
            psi_0: Quantity | None = None,
            psi_2: Quantity | None = None,
        ) -> None: ...


class Force(_Load, _MayBeImposed):
    """A downward force at a point, or spread evenly over a rectangle.

    Parameters:
        force: In N, or such as "50 kN".
        at: Its centre (x, y), in m.
        size: The sides of its footprint, in m. A slab that is given by bars needs them.
        constant: The load factor does not multiply a constant load.
        case: The load case that it belongs to. Without one it belongs to every case.
        factor: Multiplies it, on top of any factor of a code.
        kind: Under a code: "permanent" or "imposed".
        action: Under a code, the imposed loads are one action, but for those that name another.
        psi_0, psi_2: Its share while another action leads, and its lasting share, in place of the code's.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Force("50 kN", at=(2, 3), size=("300 mm", "300 mm")).size
        (0.3, 0.3)
    """

    positional = ("force",)
    force: PointLoad
    at: PointOrName
    size: Widths | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            force: Quantity,
            *,
            at: Pair,
            size: Pair | None = None,
            constant: bool = ...,
            case: str | None = None,
            factor: Quantity = ...,
            kind: str | None = None,
            action: str | None = None,
            psi_0: Quantity | None = None,
            psi_2: Quantity | None = None,
        ) -> None: ...


class LineLoad(_Load, _MayBeImposed):
    """A downward force per length along a path.

    Parameters:
        line: In N/m, or such as "8 kN/m".
        along: Two or more points, in m.
        constant: The load factor does not multiply a constant load.
        case: The load case that it belongs to. Without one it belongs to every case.
        factor: Multiplies it, on top of any factor of a code.
        kind: Under a code: "permanent" or "imposed".
        action: Under a code, the imposed loads are one action, but for those that name another.
        psi_0, psi_2: Its share while another action leads, and its lasting share, in place of the code's.

    Examples:
        >>> import fem_slab as fs
        >>> fs.LineLoad("8 kN/m", along=[(0, 2), (6, 2)]).line
        8000.0
    """

    positional = ("line",)
    line: LengthLoad
    along: PathOrName

    if TYPE_CHECKING:

        def __init__(
            self,
            line: Quantity,
            *,
            along: Points,
            constant: bool = ...,
            case: str | None = None,
            factor: Quantity = ...,
            kind: str | None = None,
            action: str | None = None,
            psi_0: Quantity | None = None,
            psi_2: Quantity | None = None,
        ) -> None: ...


class SelfWeight(_Load):
    """The slab's own weight. It always counts under a code, and otherwise only when it is listed.

    Parameters:
        self_weight: False leaves it out under a code, where another load holds it.
        constant: The load factor does not multiply a constant load.
        case: The load case that it belongs to. Without one it belongs to every case.
        factor: Multiplies it, on top of any factor of a code.
        kind: Under a code: "permanent" or "imposed".

    Examples:
        >>> import fem_slab as fs
        >>> fs.read_case("floor-panel").replace(loads=[fs.SelfWeight()]).includes_self_weight
        True
    """

    self_weight: StrictBool = True

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            self_weight: bool = ...,
            constant: bool = ...,
            case: str | None = None,
            factor: Quantity = ...,
            kind: str | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _is_permanent(self) -> Self:
        if self.kind == "imposed":
            raise BadValueError("kind", self.kind, "self-weight is permanent")
        return self


def _wheels(value: Any) -> Any:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__") or not len(value):
        raise ValueError("expected a list of offsets, each [x, y]")
    if len(value) > MAX_WHEELS:
        raise ValueError(f"has {len(value):,} wheels, and the limit is {MAX_WHEELS}")
    return tuple(value)


def _forces(value: Any) -> float | tuple[float, ...]:
    read = within(units.FORCE, 0, 1e11)
    return tuple(map(read, value)) if isinstance(value, list | tuple) else read(value)


class Vehicle(_MayBeImposed):
    """Wheels that move together, and are placed at their worst.

    Parameters:
        wheels: Each wheel's offset from the vehicle's own point, in m, with x forward.
        force: That of every wheel, or one for each, in N or such as "50 kN".
        size: The sides of a wheel's footprint, in m.
        along: The path that the vehicle's point travels, in m.
        region: Or the corners of an area in which it stands anywhere, without turning.
        case: The load case that it belongs to. Without one it belongs to every case.
        factor: Multiplies it, on top of any factor of a code.
        kind: Under a code: "permanent" or "imposed".
        action: Under a code, the imposed loads are one action, but for those that name another.
        psi_0, psi_2: Its share while another action leads, and its lasting share, in place of the code's.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Vehicle(wheels=[(0, 0), (1.2, 0)], force="60 kN", along=[(0, 2), (8, 2)]).force
        60000.0
    """

    wheels: Annotated[tuple[Point, ...], BeforeValidator(_wheels)]
    force: Annotated[
        float | tuple[float, ...], PlainValidator(_forces, json_schema_input_type=float | list[float])
    ]
    size: Widths | None = None
    along: PathOrName | None = None
    region: OutlineOrName | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            wheels: Points,
            force: Quantity | Sequence[Quantity],
            size: Pair | None = None,
            along: Points | None = None,
            region: Points | None = None,
            case: str | None = None,
            factor: Quantity = ...,
            kind: str | None = None,
            action: str | None = None,
            psi_0: Quantity | None = None,
            psi_2: Quantity | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("along", "region")
        if isinstance(self.force, tuple) and len(self.force) != len(self.wheels):
            raise BadValueError(
                "force", self.force, f"give one value, or one for each of the {len(self.wheels)} wheels"
            )
        return self


_KINDS: dict[str, type[_Load]] = {
    "pressure": Pressure,
    "force": Force,
    "line": LineLoad,
    "self_weight": SelfWeight,
}


def _choose(value: Any) -> Any:
    """Build the kind of load that a table's keys name, so that errors speak of that kind alone."""
    if isinstance(value, _Load):
        return value
    if not isinstance(value, Mapping):
        raise ValueError('expected a load, such as Pressure("10 kPa")')
    table = match_keys(value, list({key: 0 for kind in _KINDS.values() for key in kind.model_fields}))
    kinds = [kind for key, kind in _KINDS.items() if key in table]
    if len(kinds) != 1:
        raise BadValueError("", value, f"give exactly one of {', '.join(_KINDS)}")
    return kinds[0](**table)


Load = Annotated[Pressure | Force | LineLoad | SelfWeight, BeforeValidator(_choose)]
