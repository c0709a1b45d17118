"""A support is a geometry, with limits on the forces that it can put on the slab."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats
from fem_slab.structure.sections import Links

SIDES = ("south", "east", "north", "west")


@dataclass(frozen=True)
class Restraint:
    """The most that a support can give of each force.

    Vertical forces are none or have no limit. `moment` is in N·m/m along an edge, and in N·m for a column.
    """

    push: float = 0.0  # upward
    pull: float = 0.0
    moment: float = 0.0  # about the support's own line
    twist: float = 0.0  # about the normal to that line
    thrust: float = 0.0  # along that normal, in the slab's plane
    stiffness: float = inf  # of a column against turning, over its E·I, in 1/m

    @property
    def bears(self) -> bool:
        """Whether it holds the slab up."""
        return self.push > 0

    @property
    def clamps(self) -> bool:
        """Whether it also holds the slope."""
        return self.bears and self.moment > 0

    @property
    def hinged(self) -> bool:
        """Whether it holds the slab up and lets it turn."""
        return self.bears and not self.moment

    @property
    def word(self) -> str:
        """What people call an edge with these limits."""
        if self.clamps:
            return "clamped" if self.moment == inf else "partly fixed"
        return "free" if not self.bears else "simple" if self.pull else "resting"


USUAL_DEPTH = 0.9
"""A beam's effective depth over its whole depth, and its lever arm over that."""

FREE = Restraint()
SIMPLE = Restraint(push=inf, pull=inf)
RESTING = Restraint(push=inf)
CLAMPED = Restraint(push=inf, pull=inf, moment=inf)
COLUMN = Restraint(push=inf, pull=inf, moment=inf, twist=inf)
MIRROR = Restraint(moment=inf, thrust=inf)


@dataclass(frozen=True)
class Support:
    """A supported edge, a wall, a point, the faces of a column, or the cut along a plane of symmetry.

    Its methods pick supports out of a plan or a mesh, as in `plan.held_along(Support.clamps)`.
    """

    name: str
    restraint: Restraint
    geometry: BaseGeometry  # a point, or lines
    footprint: BaseGeometry | None = None  # the area of a column
    inner: bool = False  # whether the slab runs on over its lines
    thickness: float = 0.0  # of a wall, which places the shear checks
    as_built: Restraint | None = None  # the stronger restraint that it may have, but nothing vouches for
    stiffness: float = inf  # that of its restraint while the slab is elastic

    @property
    def kind(self) -> str:
        """What people call it."""
        named = {"mirror": self.is_mirror(), "point": self.is_point(), "column": self.footprint is not None}
        return next((word for word in named if named[word]), "wall" if self.inner else self.restraint.word)

    def bears(self) -> bool:
        """It holds the slab up."""
        return self.restraint.bears

    def clamps(self) -> bool:
        """It holds the slab up, and holds its slope."""
        return self.bears() and self.takes_moment()

    def takes_moment(self) -> bool:
        """The slab has a moment across its lines. Even a pinned column's head is rigid, and takes one."""
        return self.restraint.moment > 0 or self.footprint is not None

    def tilts(self) -> bool:
        """It is a column whose head can turn or lift."""
        restraint = self.restraint
        is_rigid = restraint.moment == inf and restraint.stiffness == inf and restraint.pull
        return self.footprint is not None and not is_rigid

    def holds(self) -> bool:
        """The slab can move neither down nor up on it."""
        return bool(self.restraint.pull) and not self.tilts()

    def holds_slope(self) -> bool:
        """It takes any moment."""
        return self.restraint.moment == inf and not self.tilts()

    def holds_beams(self) -> bool:
        """It takes any moment from a beam that meets it."""
        return self.bears() and self.holds_slope()

    def rests(self) -> bool:
        """It is an edge, a wall or a point that the slab can lift off."""
        return self.bears() and not self.restraint.pull and self.footprint is None

    def takes_twist(self) -> bool:
        """It holds the fibres upright along its line too."""
        return self.restraint.twist > 0

    def takes_thrust(self) -> bool:
        """It holds the slab in its plane."""
        return self.restraint.thrust > 0

    def is_mirror(self) -> bool:
        """The slab goes on beyond it as its own image."""
        return not self.bears()

    def is_point(self) -> bool:
        """It has no size."""
        return bool(self.geometry.geom_type == "Point")

    def is_column(self) -> bool:
        """It stands in one place, with a footprint or without."""
        return self.footprint is not None or self.is_point()

    def is_line(self) -> bool:
        """It bears along lines."""
        return self.bears() and not self.is_point()

    def is_wall(self) -> bool:
        """It bears along lines that the slab runs over."""
        return self.inner

    def is_border(self) -> bool:
        """It bears along lines at which the slab ends: an edge, or the faces of a column."""
        return self.is_line() and not self.inner

    def is_edge(self) -> bool:
        """It bears along the slab's outline."""
        return self.is_border() and self.footprint is None

    def is_hinged_edge(self) -> bool:
        """It is an edge that lets the slab turn."""
        return self.is_edge() and self.restraint.hinged

    def is_clamped_edge(self) -> bool:
        """It is an edge that holds the slope."""
        return self.is_edge() and self.clamps()


Which = Callable[[Support], bool]


@dataclass(frozen=True)
class Bearing:
    """An area that pushes up with any pressure from none to `bearing`, in Pa."""

    name: str
    area: BaseGeometry
    bearing: float
    modulus: float  # Winkler's, in Pa/m


class BeamBars(NamedTuple):
    """Each pair is of the bottom and the top."""

    areas: tuple[float, float]  # m²
    depths: tuple[float, float]  # m
    links: Links  # whose ratio is that of the web
    legs: int
    diameters: tuple[float, float] = (0.0, 0.0)  # m, zero where it is not known


@dataclass(frozen=True)
class BeamRun:
    """One straight run of a beam. It bends with the slab and does not twist. Its moments are in N·m."""

    name: str
    line: BaseGeometry
    sagging: float
    hogging: float
    size: tuple[float, float] | None = None  # its width and its overall depth, in m
    bars: BeamBars | None = None
    inertia: float = 0.0  # what it adds to the slab's second moment of area, in m⁴
    web: float = 0.0  # its area below the slab, in m²
    width: float = 0.0  # of that web, in m
    is_deep: bool = False  # whether the slab takes it for a support
    depth: float = 0.0  # of the T or the L that it makes with the slab, in m, as are the next three
    flange: float = 0.0
    slab_thickness: float = 0.0
    centroid: float = 0.0  # below the top

    def usual_bars(self, fy: float) -> BeamBars:
        """Those that would give its moments, if it has no others."""
        depth = USUAL_DEPTH * self.depth
        per_area = USUAL_DEPTH * depth * fy
        return BeamBars((self.sagging / per_area, self.hogging / per_area), (depth, depth), Links(), 0)

    @property
    def ends(self) -> Floats:
        """(2, 2), in m."""
        return np.asarray(shapely.get_coordinates(self.line)[[0, -1]])

    @property
    def direction(self) -> Floats:
        """Of unit length."""
        along = self.ends[1] - self.ends[0]
        return np.asarray(along / np.linalg.norm(along))


@dataclass(frozen=True)
class BeamHinge:
    """The middle of a stretch that yields, and its rotation when the largest deflection is 1 m."""

    at: tuple[float, float]
    sign: str
    rotation: float
