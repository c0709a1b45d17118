"""What a slab may have besides its outline: openings, columns, walls, ground and zones.

On a slab from a mesh or a drawing, the name of a group or a layer may stand for any coordinates.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, PlainValidator, StrictBool, model_validator

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.slab.bars import Bars, LinksGiven, read_angle
from fem_slab.slab.base import Description
from fem_slab.slab.given import Keys, Pair, Points, Quantity
from fem_slab.slab.quantities import (
    AreaLoad,
    Label,
    OutlineOrName,
    PathOrName,
    PointOrName,
    Thickness,
    Width,
    Widths,
    within,
)


class Opening(Description):
    """A hole with free edges and no load inside.

    Parameters:
        outline: Its corners, in m.

    Examples:
        >>> import fem_slab as fs
        >>> hole = fs.Opening(outline=[(1, 1), (2, 1), (2, 2), (1, 2)])
        >>> fs.plan(fs.Slab(size=(6, 4), edges="simple", openings=[hole])).area
        23.0
    """

    outline: OutlineOrName

    if TYPE_CHECKING:

        def __init__(self, *, outline: Points) -> None: ...


def _column_moment(value: Any) -> float | str:
    if isinstance(value, str) and value.strip().lower() == "fixed":
        return "fixed"
    try:
        return float(within(units.WHOLE_MOMENT, 0, 1e12)(value))
    except ValueError as error:
        raise ValueError(f'{error}; or write "fixed" for no limit') from None


_ColumnMoment = Annotated[
    float | str, PlainValidator(_column_moment, json_schema_input_type=float | Literal["fixed"])
]


class Column(Description):
    """A column. With `size`, `diameter` or `outline` it has a rigid head; without, it is a point support.

    Parameters:
        at: Its centre (x, y), in m.
        size: The sides of a rectangular one, in m or such as "400 mm".
        diameter: That of a round one, in m.
        outline: The corners of any other, in m, in place of `at`.
        angle: Turns it about its centre, in radians or such as "30 deg".
        moment: The most that it takes from the slab about any axis, in N·m, or "fixed" for no limit.
            Without it the column is a pin in the plastic limit. While the slab is elastic the column bends,
            unless this is 0 or "fixed".
        resting: False vouches that it can pull the slab down. By default it cannot.
        height: Of a storey, in m. The column's far ends are fixed.
        above: Whether it goes on for a storey above the slab.
        name: What results call it.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Column(at=(6, 6), size=("400 mm", "400 mm"), moment="80 kN*m").moment
        80000.0
    """

    at: PointOrName | None = None
    size: Widths | None = None
    diameter: Width | None = None
    outline: OutlineOrName | None = None
    angle: Annotated[float, BeforeValidator(read_angle)] = 0.0
    moment: _ColumnMoment | None = None
    resting: StrictBool | None = None
    height: Annotated[float, BeforeValidator(within(units.LENGTH, 0.1, 100))] = 3.0
    above: StrictBool = True
    name: Label | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            at: Pair | None = None,
            size: Pair | None = None,
            diameter: Quantity | None = None,
            outline: Points | None = None,
            angle: Quantity = ...,
            moment: Quantity | None = None,
            resting: bool | None = None,
            height: Quantity = ...,
            above: bool = ...,
            name: str | int | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.size and self.diameter:
            raise BadValueError("", None, "give size or diameter, not both")
        if self.at is None and self.outline is None:
            raise BadValueError("at", None, "this key is required, unless the column has an outline")
        if self.outline is not None and (self.at is not None or self.size or self.diameter):
            raise BadValueError(
                "outline", self.outline, "this replaces at, size and diameter; leave them out"
            )
        return self


class Wall(Description):
    """A line support that the slab runs over.

    Parameters:
        along: Two or more points of its centre line, in m.
        resting: False vouches that it can pull the slab down. By default it cannot.
        thickness: In m. It only places the shear checks.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Wall(along=[(4, 0), (4, 5)], thickness="200 mm").thickness
        0.2
    """

    along: PathOrName
    resting: StrictBool | None = None
    thickness: Thickness | None = None

    if TYPE_CHECKING:

        def __init__(
            self, *, along: Points, resting: bool | None = None, thickness: Quantity | None = None
        ) -> None: ...


class Ground(Description):
    """Ground that pushes up on the slab. Where two overlap, the later one counts.

    Parameters:
        bearing: The most that it can push, in Pa or such as "300 kPa".
        outline: Its corners, in m. By default it lies under the whole slab.
        cavity: The corners of a hole in it, in m.
        modulus: Winkler's, for the elastic forces, in Pa/m or such as "20 MN/m^3". The default is `bearing`
            over 25 mm.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Ground(bearing="300 kPa", cavity=[(1, 1), (4, 1), (4, 3), (1, 3)]).bearing
        300000.0
    """

    bearing: AreaLoad
    outline: OutlineOrName | None = None
    cavity: OutlineOrName | None = None
    modulus: Annotated[float, BeforeValidator(within(units.SUBGRADE, 1e5, 1e13))] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            bearing: Quantity,
            outline: Points | None = None,
            cavity: Points | None = None,
            modulus: Quantity | None = None,
        ) -> None: ...


class Zone(Description):
    """An area whose thickness, bars or links replace the slab's. The later of two zones wins.

    Parameters:
        outline: Its corners, in m.
        thickness: In m, or such as "350 mm".
        bottom, top: Its `Bars`. Those that give no position lie like the slab's.
        links: Shear links, such as "10@200", or their share of the plan area.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Zone(outline=[(5, 5), (7, 5), (7, 7), (5, 7)], top=fs.Bars(bars="16@125")).top.bars.x
        '16@125'
    """

    outline: OutlineOrName
    thickness: Thickness | None = None
    bottom: Bars | None = None
    top: Bars | None = None
    links: LinksGiven | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            outline: Points,
            thickness: Quantity | None = None,
            bottom: Bars | Keys | None = None,
            top: Bars | Keys | None = None,
            links: Quantity | None = None,
        ) -> None: ...
