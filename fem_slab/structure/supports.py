"""A support is a geometry, with limits on the forces that it can put on the slab."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from shapely.geometry.base import BaseGeometry

SIDES = ("south", "east", "north", "west")


@dataclass(frozen=True)
class Restraint:
    """The most that a support can give of each force. Each is none, or has no limit."""

    push: float = 0.0  # upward
    pull: float = 0.0
    moment: float = 0.0  # about the support's own line
    twist: float = 0.0  # about the normal to that line
    thrust: float = 0.0  # along that normal, in the slab's plane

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
        return "clamped" if self.clamps else "simple" if self.bears else "free"


FREE = Restraint()
SIMPLE = Restraint(push=inf, pull=inf)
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
        return self.restraint.clamps

    def takes_moment(self) -> bool:
        """It holds the slope."""
        return self.restraint.moment > 0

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
