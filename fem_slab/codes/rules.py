"""What a rule for brittle shear is asked, and what it answers. Arrays broadcast over load factors."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices
from fem_slab.structure import Links, Plan
from fem_slab.structure.perimeters import Perimeter, Shape

NEXT_TO_NO_STEEL = 0.001
"""A ratio of bars below any code's least."""


class Resistance(NamedTuple):
    """In SI, with the formula that gave it and its terms in N, mm and MPa."""

    value: Any
    clause: str
    formula: str
    terms: dict[str, Any]


class LinkLimits(NamedTuple):
    """The largest spacing and the largest diameter of links, in m."""

    spacing: float
    diameter: float


class Cut(NamedTuple):
    """A section across the principal shear, per unit width and in SI. The steel is the tension face's."""

    shear: Floats
    moment: Floats  # its magnitude
    depth: Floats
    area: Floats  # Σ As·cos², which resists that moment
    stiff_area: Floats  # Σ As·cos⁴, which holds a crack closed
    links: Floats  # their ratio
    slenderness: float = 0.0  # of a beam: its web's height over its width


@dataclass(frozen=True, eq=False)
class PunchingSection:
    """A control perimeter with the slab that it cuts and the force through it, in SI."""

    perimeter: Perimeter
    footprint: BaseGeometry
    force: Floats  # (factors,)
    acts_at: Floats  # (factors, 2)
    depth: float
    thickness: float
    face: int  # the stretched one: 0 for the bottom
    ratio: float  # of the tension steel to the depth: the geometric mean of its two directions
    links: Links
    link_area: Callable[[float, float], float]  # of the legs between two distances from the footprint
    is_column: bool
    is_wall: bool  # whether it goes round a wall's end or corner, whose force is measured just there
    beyond: bool  # whether it lies outside a drop panel or a zone of links
    reach: float  # from the centre to where the radial moment vanishes
    of_bending: Floats  # (factors,): the force over that at which the slab fails in bending
    offset: float  # from the footprint, in effective depths

    @property
    def widths(self) -> Floats:
        """(2,): the sides of the smallest rectangle round the footprint, the shorter first."""
        if not self.footprint.area:
            return np.zeros(2)
        corners = np.array(self.footprint.oriented_envelope.exterior.coords[:3])
        return np.sort(np.linalg.norm(np.diff(corners, axis=0), axis=1))

    @property
    def aspect(self) -> float:
        """The longer of them over the shorter."""
        return float(self.widths[1] / self.widths[0]) if self.footprint.area and not self.is_wall else 1.0

    @property
    def eccentricity(self) -> Floats:
        """(factors, 2): from the perimeter's centroid to the force."""
        return np.asarray((self.acts_at - self.perimeter.centre) * (not self.is_wall))

    @property
    def axes(self) -> Floats:
        """(2, 2): unit vectors along the sides of the footprint, or along the free edge beside it."""
        corners = shapely.get_coordinates(self.footprint.oriented_envelope)
        if len(self.perimeter.towards):
            along = self.perimeter.towards[0]
        elif self.footprint.area > 0.9 * self.footprint.oriented_envelope.area:
            along = (corners[1] - corners[0]) / np.linalg.norm(corners[1] - corners[0])
        else:
            along = np.array([1.0, 0.0])
        return np.array([along, along[::-1] * [-1, 1]])

    def shear_shares(self, axes: Floats) -> Floats:
        """(2,): γv = 1 − 1/(1 + ⅔·√(b₁/b₂)), for a force that is eccentric along each of the (2, 2) axes."""
        widths = np.ptp(self.perimeter.samples[0] @ axes.T, axis=0).clip(min=self.depth)
        return np.asarray(1 - 1 / (1 + 2 / 3 * np.sqrt(widths / widths[::-1])))

    def elastic_peak(self, *, product: bool) -> Floats:
        """(factors,): the largest shear on the perimeter over its mean, by the eccentric shear model.

        A share γv of the moment is carried by a shear that varies linearly. That is ACI 318-19 clause
        8.4.4.2, and appendix F of GB 50010, which has no `product` of inertia.
        """
        points, lengths = self.perimeter.samples
        axes = self.axes
        points = (points - self.perimeter.centre) @ axes.T
        inertia = (lengths * points.T) @ points
        if not product:
            inertia *= np.eye(2)
        inertia += np.eye(2) * lengths.sum() * self.depth**2 / 1e3  # A straight line has none across itself.
        slopes = (self.shear_shares(axes) * (self.eccentricity @ axes.T)) @ np.linalg.inv(inertia)
        return np.asarray(1 + lengths.sum() * (slopes @ points.T).max(axis=1))


class ShearRules(ABC):
    """One-way shear and punching. Distances are in effective depths."""

    name: ClassVar[str]
    start: ClassVar[float]
    """How far from a support's face the first one-way section lies."""
    offset: ClassVar[float]
    """That of the control perimeter from a footprint."""
    beyond_links: ClassVar[float]
    """That of the perimeter outside a zone of links."""
    square: ClassVar[bool] = False
    """Whether a perimeter keeps the footprint's corners."""
    longest: ClassVar[float] = math.inf
    """How much of a long side of a footprint counts."""
    mechanical: ClassVar[bool] = False
    """Whether it follows a real crack, which keeps clear of loads and does not carry those inside it."""
    safe_share: ClassVar[float] = 1.0
    """The share of its strength that a slab is taken to carry."""
    inner_offsets: ClassVar[tuple[float, ...]] = ()
    """Those of further perimeters, for where the ground pushes back inside the first."""
    widens_slots: ClassVar[bool] = True
    """Whether an opening that points at a footprint counts as √(l₁·l₂) wide."""
    whole_width: ClassVar[bool] = False
    """Whether one-way shear that flows to a column is spread over the slab's whole width."""
    legs_apart: ClassVar[float] = 0.75
    """The most that the legs of a beam's links may be, across it."""
    least_near_share: ClassVar[float] = 1.0
    """A load at av from a support counts av/(2·d) of itself in one-way shear, and at least this."""

    def shadows(self, depth: float, thickness: float) -> float:
        """The distance from a footprint within which an opening counts, in m."""
        return 6 * depth

    def shape(self, depth: float, thickness: float) -> Shape:
        """How a control perimeter is drawn."""
        return Shape(self.square, self.shadows(depth, thickness), self.widens_slots)

    def link_limits(self, depth: float, thickness: float, *, punching: bool) -> LinkLimits | None:
        """None for a slab that is too thin for links. These are EN 1992-1-1's, clauses 9.3.2 and 9.4.3."""
        return LinkLimits(0.75 * depth, math.inf) if thickness >= 0.2 - 1e-9 else None

    def least_ratio(self, *, punching: bool) -> float:
        """That of links, below which they do not count."""
        return 0.0

    def objection(self, links: Links, depth: float, thickness: float, *, punching: bool) -> str | None:
        """Why some links do not count, if they do not."""
        limits = self.link_limits(depth, thickness, punching=punching)
        if limits is None:
            return "the section is too thin for links"
        if links.spacing > limits.spacing * (1 + 1e-9):
            return "they are too far apart"
        if links.diameter > limits.diameter * (1 + 1e-9):
            return "they are too thick to be anchored"
        if links.ratio < self.least_ratio(punching=punching) * (1 - 1e-9):
            return "they are below the least amount"
        return None

    def counted(self, links: Links, depth: float, thickness: float, *, punching: bool) -> Links:
        """As much of some links as counts."""
        return Links() if self.objection(links, depth, thickness, punching=punching) else links

    @abstractmethod
    def one_way(self, cut: Cut) -> Resistance:
        """In N/m."""

    @abstractmethod
    def crushing(self, cut: Cut) -> Resistance:
        """In N/m: what no links can raise that above. It holds at a support's face, under the whole load."""

    @abstractmethod
    def punching(self, cone: PunchingSection) -> list[Resistance]:
        """In N, for each way in which the cone can fail."""


def steel_across(plan: Plan, part: Indices, normals: Floats) -> Floats:
    """(sections, bottom and top, 3): the depth, Σ As·cos² and Σ As·cos⁴ across (sections, 2) normals."""
    areas, axes = (
        np.array([[getattr(each.bottom, name), getattr(each.top, name)] for each in plan.parts])[part]
        for name in ("area", "axis")
    )
    shares = np.einsum("sfbi,si->sfb", np.array([each.directions for each in plan.parts])[part], normals) ** 2
    means = np.array([(each.thickness, each.depth(0), each.depth(1)) for each in plan.parts])[part]
    area = np.sum(areas * shares, axis=2) * (np.sum(areas * shares, axis=2) > 1e-3 * areas.sum(axis=2))
    depth = np.where(
        area > 0,
        means[:, :1] - np.sum(areas * shares * axes, axis=2) / np.maximum(area, 1e-300),
        means[:, 1:],
    )
    return np.stack([depth, area, np.sum(areas * shares**2, axis=2)], axis=2)


def cut_of(shear: Floats, moment: Floats, steel: Floats, links: Floats) -> Cut:
    """For (sections, factors) forces.

    Within d/2 of where the moment changes sign, the face with more steel counts.
    """
    (bottom, top) = steel.transpose(1, 2, 0)[..., None]
    slight = np.abs(moment) < shear * bottom[0] / 2
    hogging = np.where(slight, top[1] > bottom[1], moment < 0)
    depth, area, stiff_area = np.where(hogging, top, bottom)
    return Cut(shear, np.abs(moment), depth, area, stiff_area, links)
